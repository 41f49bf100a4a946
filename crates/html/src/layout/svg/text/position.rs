//! The steps that move letters.

use std::ops::Range;

use kurbo::{Point, Vec2};
use multiplane_css::values::{Direction, TextAnchor};
use multiplane_geometry::sin_cos_degrees;

use super::{Letter, Line};
use crate::boxes::svg::{Fit, Length, TextPath, Track};
use crate::layout::svg::geometry;
use crate::measure::MeasuredPath;

/// Where something is put along the line and across it, as far as its attributes say.
#[derive(Default)]
struct Coordinates {
    along: Option<f64>,
    across: Option<f64>,
}

/// The path of a `<textPath>`.
struct Rail {
    path: MeasuredPath,
    start_offset: f64,
}

/// From the left edge of some letters to their right edge.
fn extent(letters: &[Letter]) -> Range<f64> {
    let mut extent = f64::INFINITY..f64::NEG_INFINITY;
    for letter in letters {
        let far_side = letter.origin.x + letter.width();
        extent.start = extent.start.min(letter.origin.x).min(far_side);
        extent.end = extent.end.max(letter.origin.x).max(far_side);
    }
    extent
}

fn shift(letters: &mut [Letter], by: Vec2) {
    for letter in letters {
        letter.origin += by;
    }
}

/// Whether a character stays upright in vertical text, by the main ranges of UAX #50.
fn is_upright(character: char) -> bool {
    matches!(
        character,
        '\u{1100}'..='\u{11ff}'
            | '\u{2e80}'..='\u{3007}'
            | '\u{3020}'..='\u{30fb}'
            | '\u{30fd}'..='\u{a4cf}'
            | '\u{ac00}'..='\u{d7ff}'
            | '\u{f900}'..='\u{faff}'
            | '\u{ff10}'..='\u{ff5a}'
            | '\u{1f000}'..='\u{3fffd}'
    )
}

impl Line<'_> {
    fn coordinates(&self, x: Option<Length>, y: Option<Length>) -> Coordinates {
        let viewport = self.scope.viewport;
        let x = x.map(|x| x.resolve(viewport.width));
        let y = y.map(|y| y.resolve(viewport.height));

        // A vertical line is a horizontal one, turned clockwise.
        if self.is_vertical {
            let across = x.map(|x| -x);
            return Coordinates { along: y, across };
        }
        Coordinates {
            along: x,
            across: y,
        }
    }

    /// `dx` and `dy`.
    fn nudge(&self, character: usize) -> Vec2 {
        let Some(position) = &self.text.characters[character].position else {
            return Vec2::ZERO;
        };
        let Coordinates { along, across } = self.coordinates(position.dx, position.dy);
        Vec2::new(along.unwrap_or(0.0), across.unwrap_or(0.0))
    }

    fn path_of(&self, character: usize) -> Option<usize> {
        self.styles[self.text.characters[character].span].path
    }

    /// How far `dy` has moved the line before each character, and after the last. It adds up in the
    /// order of the text, whichever way that runs.
    fn drifts(&self) -> Vec<f64> {
        let mut drifts = vec![0.0];
        for character in 0..self.text.characters.len() {
            drifts.push(drifts[character] + self.nudge(character).y);
        }
        drifts
    }

    pub(super) fn set_in_a_row(&mut self) {
        let drifts = self.drifts();
        let mut pen = Point::ZERO;
        for index in 0..self.letters.len() {
            // What is given to the middle of a ligature moves the letters after it.
            let mut characters = self.letters[index].characters.clone();
            if let Some(first) = characters.next() {
                pen.x += self.nudge(first).x;
                pen.y = drifts[first + 1];
            }
            self.letters[index].origin = pen;
            pen.x += self.letters[index].advance;
            for character in characters {
                pen += self.nudge(character);
            }
        }
    }

    pub(super) fn fit_to_lengths(&mut self) {
        if self.text.spans.iter().all(|span| span.fit.is_none()) {
            return;
        }

        // Inner spans come first, and each is then spaced as if it were one letter.
        let mut follows_in_unit = vec![false; self.letters.len()];
        for span in self.text.spans.iter().rev() {
            if let Some(fit) = span.fit
                && self
                    .scope
                    .context
                    .allowance
                    .content
                    .spend(self.letters.len())
            {
                let is_inside = |one: &Letter| span.characters.contains(&one.characters.start);
                if let Some(first) = self.letters.iter().position(is_inside)
                    && let Some(last) = self.letters.iter().rposition(is_inside)
                {
                    self.fit(first..last + 1, fit, &mut follows_in_unit);
                }
            }
        }
    }

    fn fit(&mut self, range: Range<usize>, fit: Fit, follows_in_unit: &mut [bool]) {
        let wanted = self.coordinates(Some(fit.length), Some(fit.length)).along;
        let wanted = wanted.unwrap_or(0.0);

        let letters = &mut self.letters[range.clone()];
        let follows_in_unit = &mut follows_in_unit[range.start + 1..range.end];
        let gaps = follows_in_unit.iter().filter(|&&follows| !follows).count();
        let Range { start, end } = extent(letters);
        if wanted <= 0.0 || end <= start || (gaps == 0 && !fit.stretches) {
            return;
        }

        let growth = wanted - (end - start);
        if fit.stretches {
            let factor = wanted / (end - start);
            for letter in letters {
                letter.origin.x = start + (letter.origin.x - start) * factor;
                letter.stretch *= factor;
            }
        } else {
            let mut added = 0.0;
            for (letter, &follows) in letters[1..].iter_mut().zip(&*follows_in_unit) {
                if !follows {
                    added += growth / gaps as f64;
                }
                letter.origin.x += added;
            }
        }

        follows_in_unit.fill(true);
        shift(&mut self.letters[range.end..], Vec2::new(growth, 0.0));
    }

    /// Applies `x` and `y`. Where a chunk lacks one, it goes on from the chunk before.
    pub(super) fn move_chunks(&mut self) {
        let drifts = self.drifts();
        let mut offset = Vec2::ZERO;
        let mut last_path = None;
        for chunk in &self.chunks {
            let first = chunk.first_character;
            let mut place = match &self.text.characters[first].position {
                Some(position) => self.coordinates(position.x, position.y),
                None => Coordinates::default(),
            };

            // A path starts coordinates of its own, and so does the text that follows it.
            let path = self.path_of(first);
            if path.is_some() {
                place.across = None;
            }
            if path != last_path {
                place.along.get_or_insert(0.0);
                place.across.get_or_insert(0.0);
            }
            last_path = path;

            let leftmost = &self.letters[chunk.letters.start];
            let mut unnudged = Point::new(leftmost.origin.x, drifts[first]);
            if let Some(character) = leftmost.characters.clone().next() {
                unnudged.x -= self.nudge(character).x;
            }
            if let Some(along) = place.along {
                offset.x = along - unnudged.x;
            }
            if let Some(across) = place.across {
                offset.y = across - unnudged.y;
            }
            shift(&mut self.letters[chunk.letters.clone()], offset);
        }
    }

    pub(super) fn anchor_chunks(&mut self) {
        for chunk in &self.chunks {
            let style = &self.text.spans[self.text.characters[chunk.first_character].span].style;
            let share_before_anchor = match (style.painting.text_anchor, style.text.direction) {
                (TextAnchor::Middle, _) => 0.5,
                (TextAnchor::Start, Direction::Ltr) | (TextAnchor::End, Direction::Rtl) => 0.0,
                _ => 1.0,
            };

            let letters = &mut self.letters[chunk.letters.clone()];
            let Range { start, end } = extent(letters);
            let by = letters[0].origin.x - start - (end - start) * share_before_anchor;
            shift(letters, Vec2::new(by, 0.0));
        }
    }

    /// Puts each letter on its alphabetic baseline, on its path or its line, and turns it.
    pub(super) fn move_to_user_space(&mut self) {
        let mut letters = std::mem::take(&mut self.letters);
        let mut last_path = None;
        let mut rail = None;
        let mut resumption = Vec2::ZERO;

        for chunk in &self.chunks {
            let path = self.path_of(chunk.first_character);
            if path != last_path {
                rail = path.and_then(|span| self.rail(self.text.spans[span].path.as_ref()?));
            }
            last_path = path;

            if let Some(position) = &self.text.characters[chunk.first_character].position {
                if position.x.is_some() {
                    resumption.x = 0.0;
                }
                if position.y.is_some() {
                    resumption.y = 0.0;
                }
            }
            // Text that follows a path goes on from its end.
            if let Some(Rail { path, .. }) = &rail {
                resumption = path.at(path.length()).point.to_vec2();
            }

            for letter in &mut letters[chunk.letters.clone()] {
                letter.origin.y += self.styles[letter.span].drop;
                match &rail {
                    Some(rail) => rail.carry(letter),
                    None if path.is_some() => letter.is_hidden = true,
                    None => self.leave_line(letter, resumption),
                }
                self.turn(letter);
            }
        }
        self.letters = letters;
    }

    fn leave_line(&self, letter: &mut Letter, resumption: Vec2) {
        if self.is_vertical {
            letter.origin = letter.origin.to_vec2().turn_90().to_point();
            letter.degrees = 90.0;
        }
        letter.origin += resumption;
    }

    fn turn(&self, letter: &mut Letter) {
        let character = &self.text.characters[letter.characters.start];

        // It is turned back about its centre.
        if self.is_vertical && is_upright(character.code) {
            let metrics = self.styles[letter.span].metrics;
            let half_height = (metrics.ascent - metrics.descent) / 2.0;
            let to_center = Vec2::new(letter.width() / 2.0, -half_height);
            letter.origin += turned(to_center, letter.degrees);
            letter.degrees -= 90.0;
            letter.origin -= turned(to_center, letter.degrees);
        }
        letter.degrees += character.rotation;
    }

    fn rail(&self, text_path: &TextPath) -> Option<Rail> {
        let context = self.scope.context;
        let (mut path, stated_length) = match &text_path.track {
            Track::Own(path) => ((**path).clone(), None),
            Track::Shape(id, length) => {
                let outline = geometry::placed_outline(*id, self.scope.viewport, context)?;
                (outline, *length)
            }
        };
        if !context.allowance.path_segments.spend(path.elements().len()) {
            return None;
        }
        if text_path.is_reversed {
            path = path.reverse_subpaths();
        }

        let path = MeasuredPath::new(&path);
        let mut start_offset = text_path
            .start_offset
            .resolve(stated_length.unwrap_or(path.length()));

        // A `pathLength` of zero scales every offset without end, but leaves zero as it is.
        if let Some(stated) = stated_length
            && start_offset != 0.0
        {
            start_offset *= path.length() / stated;
        }
        Some(Rail { path, start_offset })
    }
}

impl Rail {
    /// Puts the middle of a letter's baseline on the path, and turns it along the tangent there.
    fn carry(&self, letter: &mut Letter) {
        let half_width = letter.width() / 2.0;
        let distance = self.start_offset + letter.origin.x + half_width;
        letter.is_hidden = !(0.0..=self.path.length()).contains(&distance);
        if letter.is_hidden {
            return;
        }

        let stop = self.path.at(distance);
        letter.degrees = stop.degrees();
        letter.origin =
            stop.point + turned(Vec2::new(-half_width, letter.origin.y), letter.degrees);
    }
}

fn turned(vector: Vec2, degrees: f64) -> Vec2 {
    let (sin, cos) = sin_cos_degrees(degrees);
    vector * cos + vector.turn_90() * sin
}

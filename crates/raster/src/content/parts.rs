//! Cuts a picture into the parts that are projected together.
//!
//! A box and what lies inside it make one part, so that the box's edge is the part's outline and is
//! antialiased once. A shadow before it and overflow after it are parts of their own.

use std::ops::Range;
use std::sync::OnceLock;

use kurbo::{Affine, Rect, Vec2};
use smallvec::SmallVec;

use super::{Item, ItemKind, Paint};
use crate::fingerprint::{Fingerprint, Subject};
use crate::meter::Work;

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub fingerprint: Fingerprint,
    pub items: Range<usize>,
    pub bounds: Rect,
    /// Whether its ink ends sharply at the sides of its bounds.
    pub is_edged: bool,
    /// Whether it is edged, and its corners are sharp.
    pub is_square: bool,
    /// Whether it has a gradient of stripes, which is all edges.
    pub is_striped: bool,
    /// Whether a change to it can be told to lie in one place and not in another.
    pub is_divisible: bool,
    /// Its colour, if it is nothing but its bounds filled with one.
    pub solid: Option<u32>,
    /// The size of its cell, if it is nothing but its bounds filled with colours and one upright pattern.
    pub period: Option<Vec2>,
    /// The largest rectangle that one of its items fills opaquely, which may be empty.
    pub opaque: Rect,
    /// The price of painting all of it, once a meter has asked.
    pub work: OnceLock<Work>,
}

/// Blend modes must reach all that is behind them in the picture, so one that `blends` stays whole.
pub(super) fn cut(items: &[Item], blends: bool) -> SmallVec<[Part; 1]> {
    let main = if blends { 0..0 } else { main_box(items) };
    let before = 0..main.start;
    let after = main.end..items.len();

    let mut parts = SmallVec::new();
    for range in [before, main, after] {
        if !range.is_empty() {
            parts.push(Part::new(items, range));
        }
    }
    parts
}

/// The first edged item, together with those after it that stay inside it or enclose it.
fn main_box(items: &[Item]) -> Range<usize> {
    let Some(first) = items.iter().position(Item::is_edged) else {
        return 0..0;
    };

    let mut edge = items[first].bounds;
    for (index, item) in items.iter().enumerate().skip(first) {
        if item.bounds.contains_rect(edge) && item.is_edged() {
            edge = item.bounds;
        }
        if !edge.contains_rect(item.bounds) {
            return first..index;
        }
    }
    first..items.len()
}

impl Part {
    fn new(all: &[Item], range: Range<usize>) -> Self {
        let items = &all[range.clone()];
        let mut part = Self {
            fingerprint: Fingerprint::of(Subject::Items),
            items: range,
            bounds: items[0].bounds,
            is_edged: false,
            is_square: false,
            is_striped: false,
            is_divisible: items.len() > 1 || items[0].is_divisible,
            solid: None,
            period: None,
            opaque: Rect::ZERO,
            work: OnceLock::new(),
        };

        for item in items {
            part.include(item);
        }

        let outermost = || items.iter().filter(|item| item.bounds == part.bounds);
        part.is_edged = outermost().any(Item::is_edged);
        part.is_square = part.is_edged && !outermost().any(Item::has_round_corner);
        part.period = period(items, part.bounds);

        if let [only] = items
            && let Some((_, Paint::Solid(color))) = only.as_filled_rect()
        {
            part.solid = Some(*color);
        }
        part
    }

    #[inline]
    fn include(&mut self, item: &Item) {
        self.fingerprint = self.fingerprint.with(item.fingerprint);
        if !self.bounds.contains_rect(item.bounds) {
            self.bounds = self.bounds.union(item.bounds);
        }

        if let ItemKind::Fill(_, Paint::Gradient(ramp)) = &item.kind {
            self.is_striped |= ramp.is_striped();
        }

        if let Some(rect) = item.opaque_rect()
            && rect.area() > self.opaque.area()
        {
            self.opaque = rect;
        }
    }
}

fn period(items: &[Item], bounds: Rect) -> Option<Vec2> {
    let mut period = None;

    for item in items {
        let (rect, paint) = item.as_filled_rect()?;
        if rect != bounds {
            return None;
        }

        match paint {
            Paint::Solid(_) => {}
            Paint::Pattern(pattern) if period.is_none() => {
                if pattern.transform.with_translation(Vec2::ZERO) != Affine::IDENTITY {
                    return None;
                }
                period = Some(pattern.cell.size().to_vec2());
            }
            _ => return None,
        }
    }
    period
}

//! Text that is cut into runs with styles of their own: line breaks, `::first-letter` and small
//! capitals.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{
    Clear, Display, Float, FontVariantCaps, TextTransform, WhiteSpaceCollapse,
};

use super::{BoxId, BoxTree, Kind, Resolver};
use crate::lock::lock;
use crate::style::Key;

/// The size of a small capital, as Chromium makes one.
const SMALL_CAPS: f32 = 0.7;

impl Resolver<'_> {
    /// Whether the capitals that a style asks for must be made from smaller letters.
    pub(super) fn synthesizes_capitals(&self, style: &Style) -> bool {
        style.font.caps != FontVariantCaps::Normal
            && lock(&self.styles.document.fonts).synthesizes_capitals(&style.font)
    }
}

impl BoxTree {
    /// Adds the boxes of a text whose font has no small capitals, up to `room` of them.
    pub(super) fn add_small_caps(
        &mut self,
        text: &str,
        style: &Arc<Style>,
        room: usize,
        boxes: &mut Vec<BoxId>,
    ) {
        let is_small = |letter| is_small_capital(letter, style);

        let small_caps = small_caps_style(style);
        let characters: Vec<char> = text.chars().collect();
        let runs = characters.chunk_by(|&a, &b| is_small(a) == is_small(b));
        for run in runs.take(room) {
            let run_style = if is_small(run[0]) { &small_caps } else { style };
            let text = run.iter().collect();
            boxes.push(self.add(None, run_style.clone(), Kind::Text(text)));
        }
    }

    /// The box of a `<br>`: an inline box around a newline, whatever its `display`, `float` and
    /// margins say.
    pub(super) fn add_line_break(&mut self, key: Key, style: &Style) -> BoxId {
        let mut plain = style.inherit();
        Arc::make_mut(&mut plain.text).white_space_collapse = WhiteSpaceCollapse::PreserveBreaks;
        if style.flow.clear != Clear::None {
            Arc::make_mut(&mut plain.flow).clear = style.flow.clear;
        }
        let plain = Arc::new(plain);

        let id = self.add(Some(key), plain.clone(), Kind::Inline);
        let newline = self.add(None, plain, Kind::Text("\n".into()));
        self.adopt(id, vec![newline]);
        id
    }

    /// Moves the first letter among the descendants of `id`, with the punctuation around it, into a
    /// box of its own. Says whether the search is over.
    pub(super) fn split_first_letter(&mut self, id: BoxId, key: Key, style: &Arc<Style>) -> bool {
        for index in 0..self[id].children.len() {
            let child = self[id].children[index];
            let own = &mut self[child];

            if let Kind::Text(text) = &mut own.kind {
                let Some(letter) = take_first_letter(text) else {
                    continue;
                };
                let letter_box = self.add_first_letter(letter, key, style);
                self[letter_box].parent = Some(id);
                self[id].children.insert(index, letter_box);
                return true;
            }
            if !own.is_in_flow() || own.is_marker() {
                continue;
            }

            // Anything else that starts the line, such as an inline block, leaves it with no
            // first letter.
            let can_hold_it =
                matches!(own.kind, Kind::Inline | Kind::Lines) || own.is_display(Display::Block);
            if !can_hold_it || self.split_first_letter(child, key, style) {
                return true;
            }
        }
        false
    }

    /// The box of a `::first-letter`. One that floats is a block, and so needs lines of its own.
    fn add_first_letter(&mut self, letter: String, key: Key, style: &Arc<Style>) -> BoxId {
        let mut content = self.add(None, style.clone(), Kind::Text(letter));
        let mut kind = Kind::Inline;

        if style.flow.float != Float::None {
            let lines = self.add_anonymous(style, Display::Block, Kind::Lines);
            self.adopt(lines, vec![content]);
            content = lines;
            kind = Kind::Container;
        }

        let id = self.add(Some(key), style.clone(), kind);
        self.adopt(id, vec![content]);
        id
    }
}

/// Whether a letter is drawn in the [`small_caps_style`], where capitals are synthesized.
pub(super) fn is_small_capital(letter: char, style: &Style) -> bool {
    let is_lowercase = letter.is_lowercase() && style.text.transform != TextTransform::Uppercase;
    match style.font.caps {
        FontVariantCaps::AllSmallCaps | FontVariantCaps::AllPetiteCaps => true,
        FontVariantCaps::Unicase => !is_lowercase,
        _ => is_lowercase,
    }
}

/// The style that makes lower-case letters into small capitals.
pub(super) fn small_caps_style(style: &Style) -> Arc<Style> {
    let mut small = style.clone();
    Arc::make_mut(&mut small.font).size = (style.font.size * SMALL_CAPS).round();
    Arc::make_mut(&mut small.text).transform = TextTransform::Uppercase;
    Arc::new(small)
}

/// Removes the start of a text, up to and with its first letter, digit or symbol and the punctuation
/// after that (CSS Pseudo-Elements 4 §2.2).
fn take_first_letter(text: &mut String) -> Option<String> {
    let start = text.trim_start();
    if start.is_empty() {
        return None;
    }

    let mut rest = start.trim_start_matches(is_punctuation);
    if let Some(after) = rest.strip_prefix(|letter: char| !letter.is_whitespace()) {
        rest = after.trim_start_matches(|next| is_combining_mark(next) || is_punctuation(next));
    }
    let rest = text.split_off(text.len() - rest.len());
    Some(std::mem::replace(text, rest))
}

/// Brackets, quotation marks and stops. Dashes and connectors do not count.
fn is_punctuation(character: char) -> bool {
    matches!(
        character,
        '!'..='#' | '%'..='*' | ',' | '.' | '/' | ':' | ';' | '?' | '@' | '['..=']' | '{' | '}'
            | '¡' | '§' | '«' | '¶' | '·' | '»' | '¿'
            | '\u{2016}'..='\u{2027}' | '\u{2030}'..='\u{203e}'
            | '\u{3001}'..='\u{3003}' | '\u{3008}'..='\u{3011}' | '\u{3014}'..='\u{301b}'
    )
}

fn is_combining_mark(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{fe00}'..='\u{fe0f}')
}

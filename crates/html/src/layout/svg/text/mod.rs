//! SVG text, by the algorithm of SVG 2 §11.5.
//!
//! The characters are shaped and set on one endless line. Each attribute then moves some of the
//! letters, until each has a place and an angle of its own:
//!
//! ```text
//! shape ─▶ dx, dy ─▶ textLength ─▶ x, y ─▶ text-anchor ─▶ baselines, paths, rotate ─▶ runs
//! ```
//!
//! Up to the paths, x runs along the line and y across it, even in vertical text. A *chunk* is the
//! letters from one absolute position to the next: they are shaped, ordered and anchored together.

mod position;
mod runs;
mod shaping;
mod span;

use std::ops::Range;

use kurbo::{Point, Vec2};
use multiplane_css::values::WritingMode;

use super::Scope;
use super::element::Inside;
use crate::boxes::svg::Text;
use crate::text::Font;
use span::SpanStyle;

/// A typographic character: a grapheme or a ligature, whose glyphs move as one.
struct Letter {
    /// The characters that it stands for.
    characters: Range<usize>,
    span: usize,
    font: Font,
    /// In [`Line::glyphs`].
    glyphs: Range<usize>,
    origin: Point,
    /// Before it is stretched.
    advance: f64,
    stretch: f64,
    /// Clockwise, about its origin.
    degrees: f64,
    /// Whether it has fallen off the end of its path.
    is_hidden: bool,
}

impl Letter {
    fn width(&self) -> f64 {
        self.advance * self.stretch
    }
}

struct Glyph {
    id: u32,
    /// From the origin of its letter.
    offset: Vec2,
}

struct Chunk {
    first_character: usize,
    letters: Range<usize>,
}

/// A text on its way through the steps.
struct Line<'a> {
    scope: &'a Scope<'a>,
    text: &'a Text,
    /// By span.
    styles: Vec<SpanStyle>,
    is_vertical: bool,
    chunks: Vec<Chunk>,
    /// From left to right in each chunk.
    letters: Vec<Letter>,
    glyphs: Vec<Glyph>,
}

impl Scope<'_> {
    pub(super) fn text(&self, text: &Text) -> Inside {
        let is_vertical = text.spans[0].style.text.writing_mode != WritingMode::HorizontalTb;
        let mut line = Line {
            scope: self,
            text,
            styles: self.span_styles(text, is_vertical),
            is_vertical,
            chunks: Vec::new(),
            letters: Vec::new(),
            glyphs: Vec::new(),
        };

        line.shape();
        line.set_in_a_row();
        line.fit_to_lengths();
        line.move_chunks();
        line.anchor_chunks();
        line.move_to_user_space();
        line.into_content()
    }
}

//! Text that line layout adds to a paragraph's own: hyphens and ellipses.

use std::sync::Arc;

use kurbo::{Point, Rect, Size};

use crate::boxes::CssBox;
use crate::layout::{Context, LineFragment};
use crate::text::{Breaking, Shaped, StyledText};

/// Not U+2010, which many fonts lack.
pub(super) const HYPHEN: &str = "-";

/// One character, shaped by itself.
pub(super) struct Inserted(Arc<Shaped>);

impl Inserted {
    pub(super) fn new(character: &str, context: &Context<'_>, owner: &CssBox) -> Self {
        let mut text = StyledText {
            text: character.into(),
            ..StyledText::default()
        };
        text.end_span(&context.text_style(&owner.style), Breaking::Normal);
        Self(context.shape(&text, owner.markup.line))
    }

    pub(super) fn width(&self) -> f32 {
        match self.0.clusters.first() {
            Some(cluster) => cluster.advance,
            None => 0.0,
        }
    }

    pub(super) fn fragment(&self, left: f32, baseline: f32) -> Option<LineFragment> {
        let cluster = self.0.clusters.first()?;
        let mut glyphs = Vec::new();
        for glyph in self.0.glyphs_of(cluster) {
            glyphs.push((glyph.id, Point::ZERO));
        }

        let start = Point::new(left.into(), baseline.into());
        Some(LineFragment {
            rect: Rect::from_origin_size(start, Size::new(cluster.advance.into(), 0.0)),
            baseline: start.y,
            edges: [false; 2],
            glyphs: Some(self.0.fonts[cluster.font as usize].run(glyphs)),
        })
    }
}

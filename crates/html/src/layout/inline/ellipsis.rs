//! `text-overflow: ellipsis`, at the right end of a line (CSS Overflow 3).

use std::sync::Arc;

use kurbo::{Point, Rect, Size};
use multiplane_css::values::{Direction, Overflow, TextOverflow};

use super::paragraph::ItemKind;
use super::text_align::PlacedItem;
use super::{FIT_TOLERANCE, LineBox, Lines};
use crate::boxes::{CssBox, Kind};
use crate::layout::LineFragment;
use crate::layout::flow::Flow;
use crate::text::{Breaking, Shaped, StyledText};

impl Flow<'_> {
    /// If a line overflows and its block asks for an ellipsis, drops the text that leaves no space
    /// for one, and sets it after the rest.
    pub(super) fn apply_ellipsis(
        &mut self,
        lines: &Lines<'_>,
        line: &LineBox,
        baseline: f32,
        placed: &mut Vec<PlacedItem>,
    ) {
        let Some(block) = self.tree[lines.id].parent else {
            return;
        };
        let block = &self.tree[block];
        let overflows = line.content_width > line.width + FIT_TOLERANCE;
        if !overflows || !asks_for_ellipsis(block) {
            return;
        }

        let shaped = self.shape_ellipsis(block);
        let Some(ellipsis) = shaped.clusters.first() else {
            return;
        };

        let items = &lines.paragraph.items;
        let is_text = |placed: &PlacedItem| {
            let item = &items[placed.index];
            matches!(item.kind, ItemKind::Cluster { .. })
                && matches!(self.tree[item.owner].kind, Kind::Text(_))
        };
        let fits = |placed: &PlacedItem| placed.right + ellipsis.advance <= line.x + line.width;

        // If no text would be left, the line is only clipped.
        let Some(&last) = placed.iter().rfind(|item| is_text(item) && fits(item)) else {
            return;
        };
        placed.retain(|item| !is_text(item) || fits(item));

        // It becomes a fragment of the text before it, and is painted as that is.
        let mut glyphs = Vec::new();
        for glyph in shaped.glyphs_of(ellipsis) {
            glyphs.push((glyph.id, Point::ZERO));
        }
        let start = Point::new(last.right.into(), baseline.into());
        let text = self.tree.edit(items[last.index].owner);
        text.line_fragments.push(LineFragment {
            rect: Rect::from_origin_size(start, Size::new(ellipsis.advance.into(), 0.0)),
            baseline: start.y,
            edges: [false; 2],
            glyphs: Some(shaped.fonts[ellipsis.font as usize].run(glyphs)),
        });
    }

    fn shape_ellipsis(&self, block: &CssBox) -> Arc<Shaped> {
        let mut text = StyledText {
            text: "…".into(),
            ..StyledText::default()
        };
        text.end_span(&self.context.text_style(&block.style), Breaking::Normal);
        self.context.shape(&text, block.markup.line)
    }
}

fn asks_for_ellipsis(block: &CssBox) -> bool {
    let [horizontal, _] = block.overflow();
    block.style.flow.text_overflow == TextOverflow::Ellipsis
        && horizontal != Overflow::Visible
        && block.style.text.direction == Direction::Ltr
}

//! `text-overflow: ellipsis`, at the right end of a line.

use kurbo::{Point, Rect};
use multiplane_css::values::{Direction, Overflow, TextOverflow};

use super::line::Room;
use super::paragraph::Piece;
use super::{Lines, SLACK};
use crate::boxes::Kind;
use crate::layout::LineFragment;
use crate::layout::flow::Flow;
use crate::text::{Breaking, StyledText};

impl Flow<'_> {
    /// Drops the text that leaves no room for an ellipsis, if the line overflows and asks for one,
    /// and sets that after the rest. `placed` has the index, left edge and width of each unit.
    pub(super) fn elide(
        &mut self,
        lines: &Lines<'_>,
        room: &Room,
        baseline: f32,
        placed: &mut Vec<(usize, f32, f32)>,
    ) -> Option<()> {
        let block = &self.tree[self.tree[lines.id].parent?];
        let is_wanted = block.style.flow.text_overflow == TextOverflow::Ellipsis
            && block.overflow()[0] != Overflow::Visible
            && block.style.text.direction == Direction::Ltr;
        (is_wanted && room.used > room.width + SLACK).then_some(())?;

        let mut text = StyledText {
            text: "…".into(),
            ..StyledText::default()
        };
        text.end_span(&self.context.text_style(&block.style), Breaking::Normal);
        let (shaped, units) = (
            self.context.shape(&text, block.markup.line),
            &lines.paragraph.units,
        );
        let mark = shaped.clusters.first()?;
        let is_text = |index: usize| {
            matches!(
                (units[index].piece, &self.tree[units[index].owner].kind),
                (Piece::Cluster(..), Kind::Text(_))
            )
        };
        let fits =
            |&(_, x, width): &(usize, f32, f32)| x + width + mark.advance <= room.x + room.width;
        let &(last, x, width) = placed.iter().rfind(|unit| is_text(unit.0) && fits(unit))?;
        placed.retain(|unit| !is_text(unit.0) || fits(unit));

        let glyphs = shaped
            .glyphs_of(mark)
            .iter()
            .map(|glyph| (glyph.id, Point::ZERO))
            .collect();
        let start = Point::new((x + width).into(), baseline.into());
        self.tree
            .edit(units[last].owner)
            .line_fragments
            .push(LineFragment {
                rect: Rect::from_origin_size(start, (mark.advance.into(), 0.0)),
                baseline: start.y,
                edges: [false; 2],
                glyphs: Some(shaped.fonts[mark.font as usize].run(glyphs)),
            });
        Some(())
    }
}

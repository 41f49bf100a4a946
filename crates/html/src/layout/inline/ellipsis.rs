//! The ellipsis of `text-overflow` and of a line clamp (CSS Overflow 4 §4).

use multiplane_css::values::{Direction, Overflow, TextOverflow};

use super::inserted::Inserted;
use super::paragraph::ItemKind;
use super::text_align::PlacedItem;
use super::{FIT_TOLERANCE, LineBox, Lines};
use crate::layout::flow::Flow;

impl Flow<'_> {
    /// Whether a line overflows, in a block that asks for an ellipsis then.
    pub(super) fn overflows_into_ellipsis(&self, lines: &Lines<'_>, line: &LineBox) -> bool {
        let Some(block) = self.tree[lines.id].parent else {
            return false;
        };
        let block = &self.tree[block];
        let [horizontal, _] = block.overflow();
        block.style.flow.text_overflow == TextOverflow::Ellipsis
            && horizontal != Overflow::Visible
            && line.content_width > line.width + FIT_TOLERANCE
    }

    /// Drops the text at the end of a line that leaves no space for an ellipsis, and sets one after
    /// the rest. It is a fragment of the box of lines, so it has the block's style.
    pub(super) fn add_ellipsis(
        &mut self,
        lines: &Lines<'_>,
        line: &LineBox,
        baseline: f32,
        placed: &mut Vec<PlacedItem>,
    ) {
        let own = &self.tree[lines.id];
        let ellipsis = Inserted::new("…", self.context, own);
        let width = ellipsis.width();
        let is_ltr = own.style.text.direction == Direction::Ltr;

        let items = &lines.paragraph.items;
        let fits = |placed: &PlacedItem| {
            if is_ltr {
                placed.right + width <= line.x + line.width
            } else {
                placed.left - width >= line.x
            }
        };
        let mut kept = placed
            .iter()
            .filter(|placed| items[placed.index].is_content() && fits(placed));
        let last = if is_ltr {
            kept.next_back()
        } else {
            kept.next()
        };

        // If nothing would be left, the line is only clipped.
        let left = match last {
            Some(last) if is_ltr => last.right,
            Some(last) => last.left - width,
            None => return,
        };
        placed.retain(|placed| {
            fits(placed) || !matches!(items[placed.index].kind, ItemKind::Cluster { .. })
        });

        let fragment = ellipsis.fragment(left, baseline);
        self.tree.edit(lines.id).line_fragments.extend(fragment);
    }
}

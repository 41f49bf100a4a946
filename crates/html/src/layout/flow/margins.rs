//! Where a block will lie among floats, before it is laid out (CSS 2 §8.3.1).
//!
//! Lines need their place in the formatting context to go around floats, and that place depends on
//! margins that collapse out of blocks which have not been laid out yet. taffy guesses from a block's
//! own margin alone. The rest is found here, from the styles, as a correction to that guess.

use taffy::{BlockContext, CollapsibleMarginSet, FloatInsets, LayoutInput, LayoutOutput};

use super::Flow;
use crate::boxes::{BoxId, Kind};

/// A block's margins, with those of its descendants that collapse into them.
#[derive(Clone, Copy)]
pub(super) struct OuterMargins {
    top: CollapsibleMarginSet,
    bottom: CollapsibleMarginSet,
}

impl Flow<'_> {
    /// Finds the corrections for a box's descendants. Percentages count as zero.
    pub(super) fn predict_margins(&mut self, id: BoxId) -> OuterMargins {
        let edges = self.edges(id, None);
        let around = edges.border + edges.padding;
        let is_open = self.collapses_with_children(id);
        let is_open_above = is_open && around.top == 0.0;
        let is_open_below = is_open && around.bottom == 0.0 && self[id].style.size.height.is_auto();

        let mut outer = OuterMargins {
            top: CollapsibleMarginSet::from_margin(edges.margin.top),
            bottom: CollapsibleMarginSet::from_margin(edges.margin.bottom),
        };
        let mut previous = None;
        let first = usize::from(self.marker_before_blocks(id).is_some());
        for index in first..self.tree[id].children.len() {
            let child = self.tree[id].children[index];
            let margins = self.predict_margins(child);
            if !self.tree[child].is_in_flow() {
                continue;
            }

            let above = previous.unwrap_or(CollapsibleMarginSet::ZERO);
            let guess = above.collapse_with_margin(self.edges(child, None).margin.top);
            let mut gap = above.collapse_with_set(margins.top).resolve();
            if previous.is_none() && is_open_above {
                outer.top = outer.top.collapse_with_set(margins.top);
                gap = 0.0;
            }
            self[child].shift_among_floats = gap - guess.resolve();
            previous = Some(margins.bottom);
        }

        if is_open_below && let Some(last) = previous {
            outer.bottom = outer.bottom.collapse_with_set(last);
        }
        outer
    }

    fn collapses_with_children(&self, id: BoxId) -> bool {
        let own = &self.tree[id];
        let Some(parent) = own.parent else {
            return false;
        };
        matches!(own.kind, Kind::Container)
            && own.is_in_flow()
            && !self.avoids_floats(id)
            && !self.tree[parent].style.flow.display.is_flex_or_grid()
    }

    /// Lays out a block in the formatting context of its parent, at the place that taffy has guessed.
    pub(super) fn compute_among_floats(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
        floats: &mut BlockContext<'_>,
    ) -> LayoutOutput {
        // Clearance takes the place of the margins, and taffy has counted it.
        let shift = match floats.cleared_threshold(self[id].style.clear) {
            Some(below_floats) if below_floats >= 0.0 => 0.0,
            Some(below_floats) => self[id].shift_among_floats.max(below_floats),
            None => self[id].shift_among_floats,
        };
        if shift == 0.0 {
            return self.compute(id, inputs, Some(floats));
        }

        let mut shifted = floats.sub_context(shift, FloatInsets::new(0.0, 0.0));
        let output = self.compute(id, inputs, Some(&mut shifted));
        let below_floats = shifted.floated_content_height_contribution();
        floats.add_child_floated_content_height_contribution(below_floats);
        output
    }
}

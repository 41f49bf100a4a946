//! A list item that starts with a block, and has its marker outside (CSS Lists 3 §3.5).
//!
//! The marker is alone on a line that takes no room, so margins collapse through it. Once the blocks
//! are laid out, it and their first line are brought to one baseline, by moving the higher down.
//!
//! ```text
//!   •  ┌──────────┐           ┌──────────┐
//!      │          │   ──▶     │          │
//!      │  Title   │        •  │  Title   │
//!      └──────────┘           └──────────┘
//! ```

use taffy::{AbsoluteAxis, BlockContext, LayoutInput, LayoutOutput, RunMode};

use super::{BaselineSource, Flow};
use crate::boxes::{BoxId, Kind};

impl Flow<'_> {
    /// The marker of a list item, if it has no line of the item's to lie on.
    pub(super) fn marker_before_blocks(&self, id: BoxId) -> Option<BoxId> {
        let [lines, _, ..] = self.tree[id].children[..] else {
            return None;
        };
        let [marker] = self.tree[lines].children[..] else {
            return None;
        };
        if matches!(self.tree[lines].kind, Kind::Lines) && self.is_outside_marker(marker) {
            Some(marker)
        } else {
            None
        }
    }

    pub(super) fn lay_out_list_item(
        &mut self,
        id: BoxId,
        marker: BoxId,
        mut inputs: LayoutInput,
        floats: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        // The baseline is needed even if only the size is asked for.
        inputs.run_mode = RunMode::PerformLayout;
        let mut output = taffy::compute_block_layout(self, id.into(), inputs, floats);

        let lines = self.tree[id].children[0];
        let edges = self.edges(id, inputs.parent_size.width);
        let around = edges.border + edges.padding;
        let marker_height = self[marker].layout.size.height;
        let mut height = output.size.height;

        self[lines].layout.location.y = around.top;
        if let Some(content) = self.baseline_of_children(id, BaselineSource::First)
            && let Some(own) = self.baseline(marker, BaselineSource::First)
        {
            let drop = content - around.top - own;
            if drop >= 0.0 {
                self[lines].layout.location.y += drop;
            } else {
                for index in 1..self.tree[id].children.len() {
                    let block = self.tree[id].children[index];
                    self[block].layout.location.y -= drop;
                }
                height -= drop;
            }
        } else {
            height = height.max(marker_height + around.vertical_axis_sum());
            output.margins_can_collapse_through = false;
        }

        let heights = self.axis_sizes(id, &inputs, AbsoluteAxis::Vertical);
        if heights.settled(inputs.known_dimensions.height).is_none() {
            output.size.height = heights.clamp(height);
        }
        output
    }
}

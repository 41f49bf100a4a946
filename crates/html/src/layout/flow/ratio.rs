//! The height of a container that has an aspect ratio (CSS Sizing 4 §4.3).
//!
//! Unless it scrolls, such a box grows for content that does not fit. Most content can be measured
//! first. Content whose height follows the container's cannot: it is laid out in the height that the
//! ratio gives, and the box grows around the result.

use taffy::{AbsoluteAxis, BlockContext, LayoutInput, LayoutOutput, RunMode};

use super::Flow;
use crate::boxes::{BoxId, Kind};

impl Flow<'_> {
    /// Gives a container of known width the height that its aspect ratio asks for, unless
    /// [`Flow::lay_out_and_grow`] will.
    pub(super) fn apply_ratio(&mut self, id: BoxId, inputs: &mut LayoutInput, width: f32) {
        let Some(ratio) = self.ratio(id, inputs.parent_size.width) else {
            return;
        };
        inputs.known_dimensions_are_definite.height = true;

        let heights = self.axis_sizes(id, inputs, AbsoluteAxis::Vertical);
        if heights.settled(inputs.known_dimensions.height).is_some()
            || self.grows_after_layout(id, inputs)
        {
            return;
        }

        let mut height = ratio.height_for(width);
        if self.has_content_minimum(id) && !self.has_child_with_relative_height(id) {
            let of_content = LayoutInput {
                run_mode: RunMode::ComputeSize,
                ..*inputs
            };
            height = height.max(self.compute_cached(id, of_content).size.height);
        }
        inputs.known_dimensions.height = Some(heights.clamp(height));
        // §4.2: as under any height that is not automatic, the last child's margin stays inside.
        inputs.vertical_margins_are_collapsible.end = false;
    }

    /// Whether a box's height is to come from its ratio, and its content needs that height.
    pub(super) fn grows_after_layout(&self, id: BoxId, inputs: &LayoutInput) -> bool {
        if self.ratio(id, inputs.parent_size.width).is_none() || !self.has_content_minimum(id) {
            return false;
        }
        let heights = self.axis_sizes(id, inputs, AbsoluteAxis::Vertical);
        if heights.settled(inputs.known_dimensions.height).is_some() {
            return false;
        }

        match self[id].style.display {
            taffy::Display::Flex => self.is_single_row(id),
            taffy::Display::Grid => false,
            _ => self.has_child_with_relative_height(id),
        }
    }

    pub(super) fn lay_out_and_grow(
        &mut self,
        id: BoxId,
        mut inputs: LayoutInput,
        floats: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        let heights = self.axis_sizes(id, &inputs, AbsoluteAxis::Vertical);
        if let Some(ratio) = self.ratio(id, inputs.parent_size.width)
            && let Some(width) = inputs.known_dimensions.width
        {
            inputs.known_dimensions.height = Some(heights.clamp(ratio.height_for(width)));
        }
        inputs.run_mode = RunMode::PerformLayout;
        inputs.vertical_margins_are_collapsible.end = false;
        let mut output = self.lay_out_container(id, inputs, floats);

        let needed = heights.clamp(self.height_around_children(id, &inputs));
        if needed <= output.size.height {
            return output;
        }

        // The items of a row are aligned in its final height. Blocks stay where they are.
        if self.is_flex(id) {
            inputs.known_dimensions.height = Some(needed);
            return self.lay_out_container(id, inputs, None);
        }
        output.size.height = needed;
        output
    }

    /// The least height of a border box that holds the children as they have been laid out.
    fn height_around_children(&self, id: BoxId, inputs: &LayoutInput) -> f32 {
        let edges = self.edges(id, inputs.parent_size.width);
        let around = edges.border + edges.padding;

        let mut bottom = around.top;
        for &child in &self.tree[id].children {
            if !self.tree[child].is_in_flow() {
                continue;
            }

            let layout = &self[child].layout;
            let mut top = layout.location.y;
            if self.is_flex(id) {
                let margin = self.edges(child, self[id].content_size.width).margin;
                top = around.top + margin.vertical_axis_sum();
            }
            bottom = bottom.max(top + layout.size.height);
        }
        bottom + around.bottom
    }

    fn has_content_minimum(&self, id: BoxId) -> bool {
        let style = &self[id].style;
        style.min_size.height.is_auto()
            && !style.size.height.into_raw().uses_percentage()
            && !self.tree[id].is_scroll_container()
    }

    pub(in crate::layout) fn has_child_with_relative_height(&self, id: BoxId) -> bool {
        let mut children = self.tree[id].children.iter();
        children.any(|&child| self.has_relative_height(child))
    }

    /// Whether the height of a box in flow, or of one on its lines, is a percentage or has one as a
    /// limit.
    fn has_relative_height(&self, id: BoxId) -> bool {
        let style = &self[id].style;
        match self.tree[id].kind {
            _ if self.tree[id].position().is_out_of_flow() => false,
            Kind::Lines | Kind::Inline => self.has_child_with_relative_height(id),
            _ => {
                style.size.height.into_raw().uses_percentage()
                    || style.min_size.height.into_raw().uses_percentage()
                    || style.max_size.height.into_raw().uses_percentage()
            }
        }
    }
}

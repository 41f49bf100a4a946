//! The widths of boxes that are sized by their content (CSS Sizing 3 §2.1).

use multiplane_css::values as css;
use taffy::{AvailableSpace, LayoutInput, RequestedAxis, RunMode, Size};

use super::{Flow, full_layout};
use crate::boxes::{BoxId, Kind};

impl Flow<'_> {
    /// The width of a border box in the available space, or under a min-content or a max-content
    /// constraint.
    pub(in crate::layout) fn measure_width(
        &mut self,
        id: BoxId,
        parent_size: Size<Option<f32>>,
        available: AvailableSpace,
    ) -> f32 {
        let inputs = LayoutInput {
            run_mode: RunMode::ComputeSize,
            axis: RequestedAxis::Horizontal,
            ..full_layout(None, parent_size, available)
        };
        self.compute(id, inputs, None).size.width
    }

    /// The width of the border box of a float or an inline block (CSS 2 §10.3.5). `available` is
    /// the space for its margin box.
    pub(in crate::layout) fn shrink_to_fit_width(
        &mut self,
        id: BoxId,
        parent_size: Size<Option<f32>>,
        mut available: AvailableSpace,
    ) -> f32 {
        if let AvailableSpace::Definite(width) = &mut available {
            let margin = self.edges(id, parent_size.width).margin;
            *width -= margin.horizontal_axis_sum();
        }

        // Tables and replaced boxes shrink by their own rules.
        let own = &self.tree[id];
        if !matches!(own.kind, Kind::Container) {
            return self.measure_width(id, parent_size, available);
        }

        let constraint = match own.style.size.width {
            css::Size::MinContent => AvailableSpace::MinContent,
            css::Size::MaxContent => AvailableSpace::MaxContent,
            _ => available,
        };
        let AvailableSpace::Definite(available_width) = constraint else {
            return self.measure_width(id, parent_size, constraint);
        };
        if matches!(own.style.size.width, css::Size::Stretch) {
            return available_width.max(0.0);
        }

        // min(max-content, max(min-content, available)), with the second measurement only if needed.
        let max_content = self.measure_width(id, parent_size, AvailableSpace::MaxContent);
        if max_content <= available_width {
            return max_content;
        }
        let min_content = self.measure_width(id, parent_size, AvailableSpace::MinContent);
        min_content.max(available_width)
    }
}

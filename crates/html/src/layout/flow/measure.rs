//! The widths of boxes that their parents leave to size themselves (CSS Sizing 3 §2.1 and §3).

use multiplane_css::values as css;
use taffy::{
    AbsoluteAxis, AvailableSpace, Dimension, LayoutInput, RequestedAxis, RunMode, Size, SizingMode,
};

use super::sizes::asks_for_content;
use super::{Flow, full_layout};
use crate::boxes::{BoxId, Kind, Tag};

/// Asks for the width of a border box.
pub(super) fn width_question(
    parent_size: Size<Option<f32>>,
    available: AvailableSpace,
) -> LayoutInput {
    LayoutInput {
        run_mode: RunMode::ComputeSize,
        axis: RequestedAxis::Horizontal,
        ..full_layout(None, parent_size, available)
    }
}

impl Flow<'_> {
    /// The width of a border box in the available space, or under a min-content or a max-content
    /// constraint.
    pub(in crate::layout) fn measure_width(
        &mut self,
        id: BoxId,
        parent_size: Size<Option<f32>>,
        available: AvailableSpace,
    ) -> f32 {
        let inputs = width_question(parent_size, available);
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
        self.measure_width(id, parent_size, available)
    }

    /// The width that a box takes when it is asked this, and is not told one.
    pub(super) fn own_width(&mut self, id: BoxId, inputs: &LayoutInput) -> f32 {
        let own = &self.tree[id];
        match own.kind {
            Kind::Container => self.container_width(id, inputs),
            Kind::Lines if !own.is_vertical() => {
                self.content_width(id, inputs, inputs.available_space.width)
            }
            _ => {
                let mut question = width_question(inputs.parent_size, inputs.available_space.width);
                question.known_dimensions = inputs.known_dimensions;
                if asks_for_content(inputs, AbsoluteAxis::Horizontal) {
                    question.sizing_mode = SizingMode::ContentSize;
                }
                self.compute_cached(id, question).size.width
            }
        }
    }

    fn container_width(&mut self, id: BoxId, inputs: &LayoutInput) -> f32 {
        if asks_for_content(inputs, AbsoluteAxis::Horizontal) {
            // So a field that is as wide as a flex row still gives way to its siblings.
            if inputs.available_space.width == AvailableSpace::MinContent
                && self.tree[id].markup.is_squeezable
                && self.is_compressible(id)
            {
                let edges = self.edges(id, inputs.parent_size.width);
                return edges.border_and_padding().width;
            }
            return self.automatic_width(id, inputs);
        }

        let mut widths = self.axis_sizes(id, inputs, AbsoluteAxis::Horizontal);
        let available = inputs.available_space.width;
        if inputs.parent_size.width.is_none() {
            if available == AvailableSpace::MinContent && self.is_compressible(id) {
                return widths.min;
            }

            // With no containing block to fit, `fit-content` follows the constraint.
            let sizing = self.tree[id].style.size.clone();
            if sizing.min_width == css::Size::FitContent {
                widths.min = self.content_width(id, inputs, available);
            }
            if sizing.max_width == css::Size::FitContent {
                widths.max = self.content_width(id, inputs, available);
            }
        }

        let stated = self[id].style.size.width;
        let width = if let Some(preferred) = widths.preferred {
            preferred
        } else if stated == Dimension::min_content() {
            self.content_width(id, inputs, AvailableSpace::MinContent)
        } else if stated == Dimension::max_content() {
            self.content_width(id, inputs, AvailableSpace::MaxContent)
        } else if stated.is_stretch()
            && let AvailableSpace::Definite(width) = available
        {
            width
        } else {
            self.automatic_width(id, inputs)
        };
        widths.clamp(width)
    }

    /// Whether a percentage lets a box shrink to nothing while its containing block is measured
    /// (§5.2.2).
    pub(in crate::layout) fn is_compressible(&self, id: BoxId) -> bool {
        let own = &self.tree[id];
        let is_relative =
            |size: &css::Size| matches!(size, css::Size::Value(value) if value.has_percentage());

        if own.replaced().is_some() {
            return is_relative(&own.style.size.width) || is_relative(&own.style.size.max_width);
        }
        matches!(own.markup.tag, Tag::Field | Tag::Slider | Tag::OtherControl)
            && is_relative(&own.style.size.width)
    }

    /// The width of a container, apart from `width` and its limits.
    fn automatic_width(&mut self, id: BoxId, inputs: &LayoutInput) -> f32 {
        let available = inputs.available_space.width;
        let Some(ratio) = self.ratio(id, inputs.parent_size.width) else {
            return self.content_width(id, inputs, available);
        };

        let heights = self.axis_sizes(id, inputs, AbsoluteAxis::Vertical);
        if let Some(height) = heights.settled(inputs.known_dimensions.height) {
            let width = ratio.width_for(height);

            // CSS Sizing 4 §4.3: unless it scrolls, the box grows for content that does not fit.
            if self[id].style.min_size.width.is_auto() && !self.tree[id].is_scroll_container() {
                return width.max(self.content_width(id, inputs, AvailableSpace::MinContent));
            }
            return width;
        }

        let width = match available {
            AvailableSpace::Definite(width) if self[id].fills_its_width => width,
            _ => self.content_width(id, inputs, available),
        };
        ratio.limit_width(width, &heights)
    }

    /// The min-content or the max-content width of a border box, or the one between them that
    /// fits the available space.
    pub(super) fn content_width(
        &mut self,
        id: BoxId,
        inputs: &LayoutInput,
        available: AvailableSpace,
    ) -> f32 {
        if let AvailableSpace::Definite(available) = available {
            let max_content = self.content_width(id, inputs, AvailableSpace::MaxContent);
            if max_content <= available {
                return max_content;
            }
            let min_content = self.content_width(id, inputs, AvailableSpace::MinContent);
            return min_content.max(available);
        }

        let mut question = width_question(Size::NONE, available);
        question.sizing_mode = SizingMode::ContentSize;
        if matches!(self.tree[id].kind, Kind::Lines) {
            question.parent_size.height = inputs.parent_size.height;
        } else if inputs.known_dimensions_are_definite.height {
            let heights = self.axis_sizes(id, inputs, AbsoluteAxis::Vertical);
            question.known_dimensions.height = heights.settled(inputs.known_dimensions.height);
        }
        let width = self.compute_cached(id, question).size.width;

        // Percentages in the padding were left out, so that the answer suits any containing block.
        let left_out = self
            .edges(id, inputs.parent_size.width)
            .padding
            .horizontal_axis_sum()
            - self.edges(id, None).padding.horizontal_axis_sum();
        width + left_out
    }
}

//! What taffy's flex layout has to be told, or has left out of the questions that it asks.

use multiplane_css::values::{self as css, Align, FlexDirection, FlexWrap};
use taffy::{AbsoluteAxis, LayoutInput, LayoutOutput, MaybeMath, RequestedAxis, RunMode};

use super::Flow;
use super::sizes::asks_for_content;
use crate::boxes::BoxId;

impl Flow<'_> {
    pub(super) fn is_flex(&self, id: BoxId) -> bool {
        self[id].style.display == taffy::Display::Flex
    }

    pub(super) fn is_flex_row(&self, id: BoxId) -> bool {
        let direction = self.tree[id].style.flex.direction;
        self.is_flex(id) && matches!(direction, FlexDirection::Row | FlexDirection::RowReverse)
    }

    pub(super) fn is_single_row(&self, id: BoxId) -> bool {
        self.is_flex_row(id) && self.tree[id].style.flex.wrap == FlexWrap::NoWrap
    }

    pub(super) fn is_wrapping_column(&self, id: BoxId) -> bool {
        let wraps = self.tree[id].style.flex.wrap != FlexWrap::NoWrap;
        self.is_flex(id) && wraps && !self.is_flex_row(id)
    }

    /// A box's `align-self`, with `auto` resolved.
    pub(in crate::layout) fn self_alignment(&self, id: BoxId) -> Align {
        let own = &self.tree[id];
        match (own.style.flex.align_self.align, own.parent) {
            (Align::Auto, Some(parent)) => self.tree[parent].style.flex.align_items.align,
            (align, _) => align,
        }
    }

    /// Whether an item of a row takes the height of its line (CSS Flexbox §9.4, step 11).
    pub(super) fn is_stretched_item(&self, id: BoxId) -> bool {
        let style = &self[id].style;
        matches!(self.self_alignment(id), Align::Normal | Align::Stretch)
            && style.size.height.is_auto()
            && !style.margin.top.is_auto()
            && !style.margin.bottom.is_auto()
    }

    /// Adjusts the style of an item of the flex container `parent`.
    pub(super) fn adjust_flex_item(&mut self, id: BoxId, parent: BoxId) {
        let is_row = self.is_flex_row(parent);
        let is_stretch_aligned = matches!(self.self_alignment(id), Align::Normal | Align::Stretch);

        // taffy measures an item as if it were stretched even when a keyword sizes it.
        let style = &mut self[id].style;
        let cross_size = if is_row {
            style.size.height
        } else {
            style.size.width
        };
        if is_stretch_aligned && cross_size.is_sizing_keyword() && !cross_size.is_stretch() {
            style.align_self = Some(taffy::AlignSelf::FLEX_START);
        }

        if is_row && !self.is_single_row(parent) {
            self.round_percentages_down(id);
        }
    }

    /// Three items of 33.33333333% share a line in browsers, which round each down.
    fn round_percentages_down(&mut self, id: BoxId) {
        let style = self.tree[id].style.clone();
        let mut rounded = |size: &css::Size| match size {
            css::Size::Value(value) if value.has_percentage() => {
                Some(self.calculations.rounded_down(value))
            }
            _ => None,
        };
        let width = rounded(&style.size.width);
        let min_width = rounded(&style.size.min_width);
        let max_width = rounded(&style.size.max_width);
        let basis = style.flex.basis.as_ref().and_then(rounded);

        let converted = &mut self[id].style;
        if let Some(width) = width {
            converted.size.width = width.into();
        }
        if let Some(min_width) = min_width {
            converted.min_size.width = min_width.into();
        }
        if let Some(max_width) = max_width {
            converted.max_size.width = max_width.into();
        }
        if let Some(basis) = basis {
            converted.flex_basis = basis.into();
        }
    }

    pub(super) fn lay_out_flex(&mut self, id: BoxId, mut inputs: LayoutInput) -> LayoutOutput {
        let around = self
            .edges(id, inputs.parent_size.width)
            .border_and_padding();
        let known_width = &mut inputs.known_dimensions.width;
        *known_width = known_width.maybe_max(around.width);

        let heights = self.axis_sizes(id, &inputs, AbsoluteAxis::Vertical);
        let mut size = inputs.known_dimensions;
        size.height = heights.settled(size.height);
        if !inputs.known_dimensions_are_definite.height {
            size.height = None;
        }
        self[id].content_size = size.maybe_sub(around).maybe_max(taffy::Size::ZERO);

        if heights.settled(inputs.known_dimensions.height).is_none()
            && let Some(height) = self.automatic_column_height(id, inputs)
        {
            inputs.known_dimensions.height = Some(height);
            inputs.known_dimensions_are_definite.height = false;
        }

        let output = taffy::compute_flexbox_layout(self, id.into(), inputs);
        if inputs.run_mode == RunMode::PerformLayout {
            for item in self.children_in_layout(id) {
                self.drop_negative_automatic_margins(item, id);
            }
        }
        output
    }

    /// §9.9.1: the automatic height of a column is the sum of its items' hypothetical sizes. taffy
    /// lets an item that can grow count for more, so it is asked as if none could. `None` if that
    /// makes no difference.
    fn automatic_column_height(&mut self, id: BoxId, inputs: LayoutInput) -> Option<f32> {
        if self.is_flex_row(id) || self.is_wrapping_column(id) {
            return None;
        }

        let mut factors = Vec::new();
        for item in self.children_in_layout(id) {
            let style = &mut self[item].style;
            let has_length = style.size.height.into_option().is_some()
                || style.flex_basis.into_option().is_some();
            if has_length && style.flex_grow > 0.0 {
                factors.push((item, std::mem::take(&mut style.flex_grow)));
            }
        }
        if factors.is_empty() {
            return None;
        }

        let question = LayoutInput {
            run_mode: RunMode::ComputeSize,
            axis: RequestedAxis::Vertical,
            ..inputs
        };
        let output = taffy::compute_flexbox_layout(self, id.into(), question);
        for (item, factor) in factors {
            self[item].style.flex_grow = factor;
        }
        Some(output.size.height)
    }

    /// §8.1: an item that overflows its line ignores its automatic margins.
    fn drop_negative_automatic_margins(&mut self, id: BoxId, parent: BoxId) {
        let is_rtl = self[parent].style.direction == taffy::Direction::Rtl;
        let stated = self[id].style.margin;
        let layout = &mut self[id].layout;

        if stated.top.is_auto() && layout.margin.top < 0.0 {
            layout.location.y -= std::mem::take(&mut layout.margin.top);
        }
        if !is_rtl && stated.left.is_auto() && layout.margin.left < 0.0 {
            layout.location.x -= std::mem::take(&mut layout.margin.left);
        }
        if is_rtl && stated.right.is_auto() && layout.margin.right < 0.0 {
            layout.location.x += std::mem::take(&mut layout.margin.right);
        }
    }

    /// Completes a question from taffy, if it is about a flex item.
    pub(super) fn correct_flex_question(&self, id: BoxId, inputs: &mut LayoutInput) {
        let own = &self.tree[id];
        let Some(parent) = own.parent else {
            return;
        };
        if !self.is_flex(parent) || own.position().is_out_of_flow() {
            return;
        }

        // taffy leaves out the main size at first, and later gives one that is not definite.
        let content_size = self[parent].content_size;
        inputs.parent_size = content_size;

        // §9.8: stretching gives an item its cross size before its main size only in a single line
        // whose own cross size is definite.
        let wraps = self.tree[parent].style.flex.wrap != FlexWrap::NoWrap;
        if self.is_flex_row(parent) {
            let is_definite = !wraps && content_size.height.is_some();
            if !is_definite && asks_for_content(inputs, AbsoluteAxis::Horizontal) {
                inputs.known_dimensions.height = None;
            }
        } else if wraps && asks_for_content(inputs, AbsoluteAxis::Vertical) {
            inputs.known_dimensions.width = None;
        }
    }
}

//! A fieldset whose legend lies across its top border (HTML §15.3.12).
//!
//! ```text
//!        ┌────────┐             ─┬─ the fieldset's box starts with the legend,
//!   ┌────┤ legend ├─────────┐    │  and its border is drawn through the middle of that
//!   │    └────────┘         │   ─┴─
//!   │    content            │
//!   └───────────────────────┘
//! ```

use multiplane_css::values::{Align, Direction};
use taffy::{AbsoluteAxis, BoxSizing, LayoutInput, LayoutOutput, LengthPercentage, Point, Size};

use super::flow::{Flow, full_layout};
use crate::boxes::BoxId;

impl Flow<'_> {
    pub(super) fn lay_out_fieldset(&mut self, id: BoxId, mut inputs: LayoutInput) -> LayoutOutput {
        let legend = self.tree[id].children[0];
        let edges = self.edges(id, inputs.parent_size.width);
        let outer_width = inputs.known_dimensions.width.unwrap_or(0.0);
        let width = (outer_width - edges.border_and_padding().width).max(0.0);

        // 1. The legend fits its content, and is centred on the border.
        let parent_size = Size {
            width: Some(width),
            height: None,
        };
        let legend_edges = self.edges(legend, Some(width));
        let legend_width = self.shrink_to_fit_width(legend, parent_size, width.into());
        let legend_inputs = full_layout(Some(legend_width), parent_size, width.into());
        let size = self.compute(legend, legend_inputs, None).size;

        let margin = legend_edges.margin;
        let free_width = (width - size.width - margin.horizontal_axis_sum()).max(0.0);
        let location = Point {
            x: edges.border.left
                + edges.padding.left
                + margin.left
                + free_width * self.legend_left_share(legend, id),
            y: ((edges.border.top - size.height) / 2.0).max(0.0),
        };
        self.set_layout(legend, location, size, legend_edges);

        // 2. The content starts below both, as if the border were that thick.
        let top = edges
            .border
            .top
            .max(location.y + size.height + margin.bottom);
        let heights = self.axis_sizes(id, &inputs, AbsoluteAxis::Vertical);
        inputs.known_dimensions.height = heights.settled(inputs.known_dimensions.height);

        let stated = self[id].style.clone();
        let style = &mut self[id].style;
        style.border.top = LengthPercentage::length(top);
        style.box_sizing = BoxSizing::BorderBox;
        style.size = Size::auto();
        style.min_size = Size::auto();
        style.max_size = Size::auto();
        style.min_size.height = taffy::LengthPercentageAuto::length(heights.min);
        if heights.max.is_finite() {
            style.max_size.height = taffy::LengthPercentageAuto::length(heights.max);
        }
        let output = self.lay_out_container(id, inputs, None);
        self[id].style = stated;

        let above_border = ((size.height - edges.border.top) / 2.0).max(0.0);
        self.tree.edit(id).captions.y0 = above_border.into();
        output
    }

    /// The fraction of the free width that goes to the left of a legend.
    fn legend_left_share(&self, legend: BoxId, fieldset: BoxId) -> f32 {
        let at_start = match self.tree[fieldset].style.text.direction {
            Direction::Ltr => 0.0,
            Direction::Rtl => 1.0,
        };

        let style = &self.tree[legend].style;
        match (&style.margin.left, &style.margin.right) {
            (None, None) => 0.5,
            (None, _) => 1.0,
            (_, None) => 0.0,
            _ => match style.flex.justify_self.align {
                Align::Left => 0.0,
                Align::Center => 0.5,
                Align::Right => 1.0,
                Align::End | Align::FlexEnd | Align::SelfEnd => 1.0 - at_start,
                _ => at_start,
            },
        }
    }
}

//! The min-content and max-content widths of containers (CSS Sizing 3 §5).
//!
//! Those of blocks and flex containers are sums and maxima of their children's, so no height is
//! ever laid out to find a width.

use multiplane_css::values::{self as css, Clear, Float};
use taffy::{
    AbsoluteAxis, AvailableSpace, GridTemplateComponent, LayoutInput, MaxTrackSizingFunction, Size,
    SizingMode, TrackSizingFunction,
};

use super::Flow;
use super::measure::width_question;
use crate::boxes::{BoxId, Tag};

/// The widths of the floats that lie side by side.
#[derive(Default)]
struct FloatRow {
    left: f32,
    right: f32,
}

impl Flow<'_> {
    /// The width of a container's border box, under the constraint that `inputs` has.
    pub(super) fn intrinsic_width(&mut self, id: BoxId, inputs: LayoutInput) -> f32 {
        let markup = self.tree[id].markup;
        if let Some(width) = markup.field_width {
            return width + self.edges(id, None).border_and_padding().width;
        }

        let width = self.width_for_children(id, inputs);
        if markup.tag == Tag::Sizer {
            return width.ceil();
        }
        let Some(legend) = self.tree.rendered_legend(id) else {
            return width;
        };

        let for_legend = self.measure_width(legend, Size::NONE, inputs.available_space.width)
            + self.edges(legend, None).margin.horizontal_axis_sum()
            + self.edges(id, None).border_and_padding().width;
        width.max(for_legend)
    }

    fn width_for_children(&mut self, id: BoxId, inputs: LayoutInput) -> f32 {
        let around = self.edges(id, None).border_and_padding();
        if self.tree[id].containment().inline_size {
            return self.tree[id].style.size.contained_width + around.width;
        }

        let constraint = inputs.available_space.width;
        let height = inputs.known_dimensions.height;
        let content_size = Size {
            width: None,
            height: height.map(|height| (height - around.height).max(0.0)),
        };
        let of_child = width_question(content_size, constraint);

        let is_limited = height.is_some() || !self[id].style.max_size.height.is_auto();
        let has_columns =
            self.is_wrapping_column(id) && is_limited && constraint == AvailableSpace::MaxContent;
        let content = match self[id].style.display {
            taffy::Display::Grid => return self.grid_width(id, inputs),
            taffy::Display::Flex if has_columns => return self.lay_out_flex(id, inputs).size.width,
            taffy::Display::Flex if self.is_flex_row(id) => self.flex_row_width(id, of_child),
            _ => self.stack_width(id, of_child),
        };
        content.max(0.0) + around.width
    }

    fn grid_width(&mut self, id: BoxId, mut inputs: LayoutInput) -> f32 {
        if inputs.available_space.width == AvailableSpace::MaxContent {
            return taffy::compute_grid_layout(self, id.into(), inputs)
                .size
                .width;
        }

        // To browsers, a grid is narrowest when every column is at its base size. taffy gives that
        // if there is no room, and no column is flexible.
        inputs.available_space.width = AvailableSpace::Definite(0.0);
        let style = &mut self[id].style;
        let template = style.grid_template_columns.clone();
        let implicit = style.grid_auto_columns.clone();
        for component in &mut style.grid_template_columns {
            match component {
                GridTemplateComponent::Single(track) => stop_flexing(track),
                GridTemplateComponent::Repeat(repeated) => {
                    repeated.tracks.iter_mut().for_each(stop_flexing)
                }
            }
        }
        style.grid_auto_columns.iter_mut().for_each(stop_flexing);

        let width = taffy::compute_grid_layout(self, id.into(), inputs)
            .size
            .width;
        self[id].style.grid_template_columns = template;
        self[id].style.grid_auto_columns = implicit;
        width
    }

    /// The children that take room.
    pub(super) fn children_in_layout(&self, id: BoxId) -> Vec<BoxId> {
        let mut children = self.tree[id].children.clone();
        children.retain(|&child| self[child].style.position != taffy::Position::Absolute);
        children
    }

    /// For children that lie below one another, apart from floats and what avoids them.
    fn stack_width(&mut self, id: BoxId, of_child: LayoutInput) -> f32 {
        let sets_floats_side_by_side = self[id].style.display != taffy::Display::Flex
            && of_child.available_space.width == AvailableSpace::MaxContent;

        let mut widest = 0.0_f32;
        let mut floats = FloatRow::default();
        for child in self.children_in_layout(id) {
            let margin = self.edges(child, None).margin;
            let width = self.compute(child, of_child, None).size.width;
            let outer = width + margin.horizontal_axis_sum();
            widest = widest.max(outer);
            if !sets_floats_side_by_side {
                continue;
            }

            let own = &self.tree[child];
            if matches!(own.style.flow.clear, Clear::Left | Clear::Both) {
                floats.left = 0.0;
            }
            if matches!(own.style.flow.clear, Clear::Right | Clear::Both) {
                floats.right = 0.0;
            }

            match own.style.flow.float {
                Float::Left => floats.left += outer.max(0.0),
                Float::Right => floats.right += outer.max(0.0),
                _ => {
                    // A margin can lie under the floats on its side.
                    if self.avoids_floats(child) {
                        let left = margin.left.max(floats.left + margin.left.min(0.0));
                        let right = margin.right.max(floats.right + margin.right.min(0.0));
                        widest = widest.max(left + width + right);
                    }
                    floats = FloatRow::default();
                }
            }
            widest = widest.max(floats.left + floats.right);
        }
        widest
    }

    /// Whether a block's border box may not overlap floats (CSS 2 §9.5).
    pub(in crate::layout) fn avoids_floats(&self, id: BoxId) -> bool {
        let own = &self.tree[id];
        let style = &self[id].style;
        let containment = own.containment();
        style.display != taffy::Display::Block
            || style.item_is_table
            || style.item_is_replaced
            || style.align_content != taffy::AlignContent::NORMAL
            || own.is_scroll_container()
            || containment.layout
            || containment.paint
    }

    /// CSS Flexbox §9.9.1.2, the algorithm that browsers use.
    fn flex_row_width(&mut self, id: BoxId, of_child: LayoutInput) -> f32 {
        let wraps = self.tree[id].style.flex.wrap != css::FlexWrap::NoWrap;
        let has_one_item_to_a_line =
            wraps && of_child.available_space.width == AvailableSpace::MinContent;

        let items = self.children_in_layout(id);
        let mut widest = 0.0_f32;
        let mut sum = 0.0;
        for &item in &items {
            let margin = self.edges(item, None).margin;

            // §9.8: in a single line of definite height, the height of a stretched item is too.
            let mut question = of_child;
            if let Some(line_height) = of_child.parent_size.height
                && !wraps
                && self.is_stretched_item(item)
            {
                let heights = self.axis_sizes(item, &question, AbsoluteAxis::Vertical);
                let height = heights.clamp(line_height - margin.vertical_axis_sum());
                question.known_dimensions.height = Some(height);
            }

            let contribution = self.compute(item, question, None).size.width;
            widest = widest.max(contribution + margin.horizontal_axis_sum());
            sum += self.flexed_contribution(item, contribution, question);
            sum += margin.horizontal_axis_sum();
        }

        if has_one_item_to_a_line {
            return widest;
        }
        if let Some(gap) = &self.tree[id].style.flex.column_gap {
            sum += gap.resolve(0.0) * items.len().saturating_sub(1) as f32;
        }
        sum
    }

    /// An item that cannot flex from its basis toward its contribution stays at its basis.
    fn flexed_contribution(&mut self, id: BoxId, contribution: f32, inputs: LayoutInput) -> f32 {
        let style = &self[id].style;
        let axis = AbsoluteAxis::Horizontal;
        let Some(basis) = self.resolve_size(id, style.flex_basis, Size::NONE, axis) else {
            return contribution;
        };
        let is_stuck = (style.flex_shrink == 0.0 && basis > contribution)
            || (style.flex_grow == 0.0 && basis < contribution);
        if !is_stuck {
            return contribution;
        }

        // §4.5: the automatic minimum size.
        let mut widths = self.axis_sizes(id, &inputs, axis);
        if style.min_size.width.is_auto() && !style.overflow.x.is_scroll_container() {
            let mut question = inputs;
            question.sizing_mode = SizingMode::ContentSize;
            question.available_space.width = AvailableSpace::MinContent;
            let min_content = self.compute(id, question, None).size.width;
            let limit = widths.preferred.unwrap_or(widths.max).min(widths.max);
            widths.min = widths.min.max(min_content.min(limit));
        }
        widths.clamp(basis)
    }
}

fn stop_flexing(track: &mut TrackSizingFunction) {
    if track.max.is_fr() {
        track.max = MaxTrackSizingFunction::fr(0.0);
    }
}

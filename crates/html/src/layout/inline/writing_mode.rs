//! Lines in a vertical writing mode. They are laid out as horizontal ones, and turned when painted.
//!
//! The boxes on them stay upright. Each lies on its side while the lines are made, and is then stood
//! up again at the place to which the turn takes it.

use kurbo::{Affine, Vec2};
use multiplane_css::values::WritingMode;
use taffy::{AvailableSpace, LayoutInput, LayoutOutput, Point, Rect, Size};

use crate::boxes::{BoxId, Kind};
use crate::layout::BoxFragment;
use crate::layout::flow::{Flow, full_layout};

impl BoxFragment {
    /// If it is a box of vertical lines, the map from where they were laid out to where they belong,
    /// both from its corner.
    pub(crate) fn turn(&self) -> Option<Affine> {
        if !matches!(self.kind, Kind::Lines) {
            return None;
        }

        // Each is a quarter turn, written out so that it is exact.
        let coefficients = match self.style.text.writing_mode {
            WritingMode::HorizontalTb => return None,
            WritingMode::SidewaysLr => [0.0, -1.0, 1.0, 0.0, 0.0, self.rect.height()],
            WritingMode::VerticalRl => [0.0, 1.0, -1.0, 0.0, self.rect.width(), 0.0],
            WritingMode::VerticalLr => [0.0, 1.0, -1.0, 0.0, 0.0, 0.0],
        };
        Some(Affine::new(coefficients))
    }

    /// Whether it is a float or an atomic inline, which vertical lines place and do not turn.
    pub(crate) fn stays_upright(&self) -> bool {
        let is_atomic = self.is_inline_level() && !self.position().is_out_of_flow();
        !matches!(self.kind, Kind::Inline | Kind::Text(_)) && (is_atomic || self.is_floated())
    }
}

impl Flow<'_> {
    pub(in crate::layout) fn lay_out_vertical_lines(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
    ) -> LayoutOutput {
        // CSS Writing Modes 3 §7.3: with no height to go by, lines wrap at that of the viewport.
        let viewport_height = self.viewport.height as f32;
        let available = inputs.parent_size.height.unwrap_or(viewport_height);
        let length = self.vertical_line_length(id, &inputs);
        let length = length.map(|length| length.max(0.0));

        let as_horizontal = full_layout(length, Size::NONE, AvailableSpace::Definite(available));
        let size = self.lay_out_lines(id, as_horizontal, None).size;

        // Their baselines are of no use to the horizontal boxes around them.
        self[id].baselines = None;
        let size = Size {
            width: inputs.known_dimensions.width.unwrap_or(size.height),
            height: size.width,
        };
        let mode = self.tree[id].style.text.writing_mode;
        self.stand_boxes_up(id, mode, size);
        if mode == WritingMode::VerticalLr {
            self.stack_upward(id);
        }
        LayoutOutput::from_outer_size(size)
    }

    pub(super) fn is_on_vertical_lines(&self, id: BoxId) -> bool {
        matches!(self.tree[id].parent, Some(parent) if self.tree[parent].is_vertical())
    }

    /// Gives a box that has been laid out the size and the margins that it has along its line.
    pub(super) fn lay_on_its_side(&mut self, id: BoxId) {
        let Some(parent) = self.tree[id].parent else {
            return;
        };
        let mode = self.tree[parent].style.text.writing_mode;

        let layout = &mut self[id].layout;
        layout.size = transposed(layout.size);
        let Rect {
            left,
            right,
            top,
            bottom,
        } = layout.margin;
        layout.margin = match mode {
            WritingMode::VerticalLr => Rect::new(top, bottom, left, right),
            WritingMode::SidewaysLr => Rect::new(bottom, top, left, right),
            _ => Rect::new(top, bottom, right, left),
        };
    }

    /// Undoes [`Self::lay_on_its_side`] for the boxes in `parent`. `lines` is the size of theirs.
    fn stand_boxes_up(&mut self, parent: BoxId, mode: WritingMode, lines: Size<f32>) {
        for index in 0..self.tree[parent].children.len() {
            let id = self.tree[parent].children[index];
            if matches!(self.tree[id].kind, Kind::Inline) {
                self.stand_boxes_up(id, mode, lines);
            }
            if !self.tree[id].stays_upright() {
                continue;
            }

            let margin = self.edges(id, Some(lines.height)).margin;
            let layout = &mut self[id].layout;
            let Point {
                x: along,
                y: across,
            } = layout.location;
            layout.size = transposed(layout.size);
            layout.margin = margin;
            layout.location = Point {
                x: across,
                y: along,
            };
            if mode == WritingMode::VerticalRl {
                layout.location.x = lines.width - across - layout.size.width;
            } else if mode == WritingMode::SidewaysLr {
                layout.location.y = lines.height - along - layout.size.height;
            }
        }
    }

    /// The length of vertical lines, unless their content decides it.
    fn vertical_line_length(&self, id: BoxId, inputs: &LayoutInput) -> Option<f32> {
        if let Some(height) = inputs.known_dimensions.height {
            return Some(height);
        }

        // An item of a flex container or a grid need not fill it.
        let block = self.tree[id].parent?;
        if self.tree[block].style.flow.display.is_flex_or_grid() {
            return None;
        }

        // A box is asked for its width before it is told its height, so the style is read too.
        let style = &self[block].style;
        let Some(mut height) = style.size.height.into_option() else {
            return inputs.parent_size.height;
        };
        if style.box_sizing == taffy::BoxSizing::BorderBox {
            height -= self.edges(block, None).border_and_padding().height;
        }
        Some(height)
    }

    /// Moves what lies a distance below the top to as far above it. After a clockwise turn, the
    /// lines then run from left to right.
    fn stack_upward(&mut self, id: BoxId) {
        for fragment in &mut self.tree.edit(id).line_fragments {
            let shift = -(fragment.rect.y0 + fragment.rect.y1);
            fragment.rect = fragment.rect + Vec2::new(0.0, shift);
            fragment.baseline += shift;
        }

        for index in 0..self.tree[id].children.len() {
            let child = self.tree[id].children[index];
            if matches!(self.tree[child].kind, Kind::Inline | Kind::Text(_)) {
                self.stack_upward(child);
            } else if !self.tree[child].stays_upright() {
                let layout = &mut self[child].layout;
                layout.location.y = -layout.location.y - layout.size.height;
            }
        }
    }
}

fn transposed(size: Size<f32>) -> Size<f32> {
    Size {
        width: size.height,
        height: size.width,
    }
}

//! Lines in a vertical writing mode. They are laid out as horizontal ones, and turned when painted.

use kurbo::{Affine, Vec2};
use multiplane_css::values::WritingMode;
use taffy::{AvailableSpace, LayoutInput, LayoutOutput, Size};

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
        if self.tree[id].style.text.writing_mode == WritingMode::VerticalLr {
            self.stack_upward(id);
        }

        LayoutOutput::from_outer_size(Size {
            width: inputs.known_dimensions.width.unwrap_or(size.height),
            height: size.width,
        })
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
        for index in 0..self.tree[id].children.len() {
            let child = self.tree[id].children[index];

            let layout = &mut self[child].layout;
            layout.location.y = -layout.location.y - layout.size.height;

            for fragment in &mut self.tree.edit(child).line_fragments {
                let shift = -(fragment.rect.y0 + fragment.rect.y1);
                fragment.rect = fragment.rect + Vec2::new(0.0, shift);
                fragment.baseline += shift;
            }

            if matches!(self.tree[child].kind, Kind::Inline) {
                self.stack_upward(child);
            }
        }
    }
}

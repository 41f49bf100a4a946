//! Lines in a vertical writing mode. They are laid out as horizontal ones, and turned when painted.

use kurbo::Affine;
use multiplane_css::values::WritingMode;
use taffy::{AvailableSpace, LayoutInput, LayoutOutput, Size};

use super::BoxFragment;
use super::flow::{Flow, request};
use crate::boxes::{BoxId, Kind};

impl BoxFragment {
    /// If it is a box of vertical lines, the map from where they were laid out to where they belong,
    /// both from its corner.
    pub(crate) fn turn(&self) -> Option<Affine> {
        match self.style.text.writing_mode {
            _ if !matches!(self.kind, Kind::Lines) => None,
            WritingMode::HorizontalTb => None,
            WritingMode::SidewaysLr => {
                Some(Affine::new([0.0, -1.0, 1.0, 0.0, 0.0, self.rect.height()]))
            }
            WritingMode::VerticalRl => {
                Some(Affine::new([0.0, 1.0, -1.0, 0.0, self.rect.width(), 0.0]))
            }
            WritingMode::VerticalLr => Some(Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0])),
        }
    }
}

impl Flow<'_> {
    pub(super) fn lay_out_vertical_lines(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
    ) -> LayoutOutput {
        // A box is asked for its width before it is told its height, so this reads the style too.
        let block = self.tree[id]
            .parent
            .filter(|&parent| !self.tree[parent].style.flow.display.is_flex_or_grid());
        let declared = block.and_then(|block| {
            let (style, extra) = (&self[block].style, self.frame(block, None).extra()[1]);
            Some(
                style.size.height.into_option()?
                    - if style.box_sizing == taffy::BoxSizing::BorderBox {
                        extra
                    } else {
                        0.0
                    },
            )
        });
        let length = inputs
            .known_dimensions
            .height
            .or(declared)
            .or(block.and(inputs.parent_size.height));
        let room = AvailableSpace::Definite(
            inputs
                .parent_size
                .height
                .unwrap_or(self.viewport.height as f32),
        );
        let size = self
            .lay_out_lines(
                id,
                request(length.map(|length| length.max(0.0)), Size::NONE, room),
                None,
            )
            .size;
        self[id].baselines = None;
        if self.tree[id].style.text.writing_mode == WritingMode::VerticalLr {
            self.reverse_lines(id);
        }
        LayoutOutput::from_outer_size(Size {
            width: inputs.known_dimensions.width.unwrap_or(size.height),
            height: size.width,
        })
    }

    /// Moves what lies a distance below the top to as far above it, so that lines stack upward.
    fn reverse_lines(&mut self, id: BoxId) {
        for child in self.tree[id].children.clone() {
            let layout = &mut self[child].layout;
            layout.location.y = -layout.location.y - layout.size.height;
            for fragment in &mut self.tree.edit(child).line_fragments {
                let shift = -(fragment.rect.y0 + fragment.rect.y1);
                (fragment.rect, fragment.baseline) = (
                    fragment.rect + kurbo::Vec2::new(0.0, shift),
                    fragment.baseline + shift,
                );
            }
            if matches!(self.tree[child].kind, Kind::Inline) {
                self.reverse_lines(child);
            }
        }
    }
}

//! The width and the place of a block inside an inline box (CSS 2 §9.5 and §10.3.3).

use taffy::{AbsoluteAxis, BlockContext, Clear, Direction, FloatInsets, LayoutInput, LayoutOutput};

use super::{FIT_TOLERANCE, Lines};
use crate::boxes::{BoxId, Kind};
use crate::layout::flow::{Flow, full_layout};

pub(super) struct PlacedBlock {
    pub x: f32,
    /// Below where it was asked to be, if floats left it no room there.
    pub top: f32,
    pub output: LayoutOutput,
}

impl Flow<'_> {
    /// For a block whose own lines go around the floats.
    pub(super) fn lay_out_block_among_floats(
        &mut self,
        id: BoxId,
        lines: &Lines<'_>,
        top: f32,
        floats: &mut BlockContext<'_>,
    ) -> PlacedBlock {
        let margin = self.edges(id, Some(lines.width)).margin;
        let available = lines.width - margin.horizontal_axis_sum();
        let width = self.block_width(id, lines, available);
        let x = margin.left + self.offset_in_free_width(id, lines, available - width);

        let inputs = LayoutInput {
            vertical_margins_are_collapsible: taffy::Line::TRUE,
            ..full_layout(Some(width), lines.parent_size, available.into())
        };
        let mut inner = floats.sub_context(top, FloatInsets::new(x, lines.width - x - width));
        let output = self.compute(id, inputs, Some(&mut inner));

        let below_own_floats = top + inner.floated_content_height_contribution();
        floats.add_child_floated_content_height_contribution(below_own_floats);
        PlacedBlock { x, top, output }
    }

    /// For a block that starts a formatting context. It moves down until it has room.
    pub(super) fn lay_out_block_beside_floats(
        &mut self,
        id: BoxId,
        lines: &Lines<'_>,
        top: f32,
        floats: &BlockContext<'_>,
    ) -> PlacedBlock {
        let margin = self.edges(id, Some(lines.width)).margin;
        let margins = FloatInsets::new(margin.left, margin.right);
        let direction = self[lines.id].style.direction;

        let mut passed = None;
        let mut height = 0.0;
        loop {
            let mut slot =
                floats.find_bfc_slot(top, height, margins, direction, Clear::None, passed);
            if !floats.has_active_floats(top) {
                slot.segment_id = None;
                slot.x = margin.left;
                slot.y = top;
                slot.stretch_width = lines.width - margin.horizontal_axis_sum();
            }
            let is_beside_floats = slot.segment_id.is_some();

            let width = self.block_width(id, lines, slot.stretch_width);
            if is_beside_floats && width > slot.border_width + FIT_TOLERANCE {
                passed = slot.segment_id;
                height = 0.0;
                continue;
            }

            // It may reach down to floats that leave less room.
            let inputs = full_layout(Some(width), lines.parent_size, slot.stretch_width.into());
            let output = self.compute(id, inputs, None);
            if is_beside_floats && output.size.height > slot.height.max(height) {
                height = output.size.height;
                continue;
            }

            let x = slot.x + self.offset_in_free_width(id, lines, slot.stretch_width - width);
            return PlacedBlock {
                x,
                top: slot.y,
                output,
            };
        }
    }

    fn block_width(&mut self, id: BoxId, lines: &Lines<'_>, available: f32) -> f32 {
        if !matches!(self.tree[id].kind, Kind::Container) || !self[id].style.size.width.is_auto() {
            return self.measure_width(id, lines.parent_size, available.into());
        }
        let inputs = full_layout(None, lines.parent_size, available.into());
        self.axis_sizes(id, &inputs, AbsoluteAxis::Horizontal)
            .clamp(available)
    }

    /// How much of the width that a block leaves free lies to its left.
    fn offset_in_free_width(&self, id: BoxId, lines: &Lines<'_>, free_width: f32) -> f32 {
        let margin = self[id].style.margin;
        let from_start = match self[lines.id].style.direction {
            Direction::Ltr => 0.0,
            Direction::Rtl => free_width,
        };
        if free_width <= 0.0 {
            return from_start;
        }

        match (margin.left.is_auto(), margin.right.is_auto()) {
            (true, true) => free_width / 2.0,
            (true, false) => free_width,
            (false, true) => 0.0,
            (false, false) => from_start,
        }
    }
}

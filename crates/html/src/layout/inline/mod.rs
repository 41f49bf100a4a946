//! Inline layout: from a paragraph to lines.

mod ellipsis;
mod line;
mod paragraph;

use std::sync::Arc;

use multiplane_css::values::{Direction, OverflowWrap, WordBreak};
use taffy::{
    AvailableSpace, BlockContext, Clear, CollapsibleMarginSet, FloatDirection, LayoutInput,
    LayoutOutput, RequestedAxis, RunMode, Size,
};

pub(super) use paragraph::Paragraph;

use super::flow::{Flow, request};
use crate::boxes::{BoxId, Kind};
use paragraph::{Piece, Unit};

/// Text that is this much too wide still fits, since its width was once measured and handed back.
const SLACK: f32 = 1.0 / 64.0;

/// Lines that are being stacked.
struct Lines<'a> {
    id: BoxId,
    paragraph: &'a Paragraph,
    /// The advance of each unit.
    widths: Vec<f32>,
    width: f32,
    parent_size: Size<Option<f32>>,
    y: f32,
    /// The margins below the last block, if no line has come after it.
    margin: CollapsibleMarginSet,
    /// The margins above the first block, if no line came before it.
    top_margin: CollapsibleMarginSet,
    baselines: Option<[f32; 2]>,
    has_content: bool,
}

impl Flow<'_> {
    pub(super) fn lay_out_lines(
        &mut self,
        id: BoxId,
        inputs: LayoutInput,
        context: Option<&mut BlockContext<'_>>,
    ) -> LayoutOutput {
        let paragraph = self[id]
            .paragraph
            .clone()
            .unwrap_or_else(|| Arc::new(Paragraph::new(self.context, self.tree, id)));
        self[id].paragraph = Some(paragraph.clone());
        let width =
            inputs
                .known_dimensions
                .width
                .unwrap_or_else(|| match inputs.available_space.width {
                    AvailableSpace::Definite(room) => self
                        .content_width(id, &paragraph, AvailableSpace::MaxContent)
                        .min(room)
                        .max(self.content_width(id, &paragraph, AvailableSpace::MinContent)),
                    room => self.content_width(id, &paragraph, room),
                });
        if inputs.run_mode == RunMode::ComputeSize && inputs.axis == RequestedAxis::Horizontal {
            return LayoutOutput::from_outer_size(Size { width, height: 0.0 });
        }
        let parent_size = Size {
            width: Some(width),
            height: inputs.parent_size.height,
        };
        let widths = paragraph
            .units
            .iter()
            .map(|unit| self.advance(unit, parent_size, width.into(), true))
            .collect();
        let zero = CollapsibleMarginSet::ZERO;
        let mut lines = Lines {
            id,
            paragraph: &paragraph,
            widths,
            width,
            parent_size,
            y: 0.0,
            margin: zero,
            top_margin: zero,
            baselines: None,
            has_content: false,
        };
        paragraph
            .units
            .iter()
            .for_each(|unit| self.tree.edit(unit.owner).line_fragments.clear());
        let is_in_flow = context.is_some();
        match context {
            Some(context) => self.stack_lines(&mut lines, context),
            None => {
                let mut own = taffy::BlockFormattingContext::new();
                let mut context = own.root_block_context();
                context.set_width(width);
                self.stack_lines(&mut lines, &mut context);
            }
        }
        self[id].baselines = lines.baselines;
        let mut output = LayoutOutput::from_outer_size(Size {
            width,
            height: inputs.known_dimensions.height.unwrap_or(lines.y),
        });
        output.baselines.first = lines.baselines.map(|baselines| baselines[0]);
        (
            output.top_margin,
            output.bottom_margin,
            output.margins_can_collapse_through,
        ) = (
            lines.top_margin,
            lines.margin,
            is_in_flow && !lines.has_content,
        );
        output
    }

    /// How far a unit moves the pen. With `is_final`, a box in the line is laid out too.
    fn advance(
        &mut self,
        unit: &Unit,
        parent_size: Size<Option<f32>>,
        room: AvailableSpace,
        is_final: bool,
    ) -> f32 {
        let id = unit.owner;
        match unit.piece {
            Piece::Cluster(..) | Piece::Positioned => unit.advance,
            Piece::Edge(is_start) => {
                let frame = self.frame(id, parent_size.width);
                let (all, is_left) = (
                    frame.margin + frame.border + frame.padding,
                    is_start == (self.tree[id].style.text.direction == Direction::Ltr),
                );
                self.set_layout(id, [0.0; 2], Size::ZERO, frame);
                if is_left { all.left } else { all.right }
            }
            Piece::Block if is_final => 0.0,
            Piece::Atomic | Piece::Float | Piece::Block => {
                let is_marker = self.is_outside_marker(id);
                let (frame, width) = (
                    self.frame(id, parent_size.width),
                    self.fitted_width(
                        id,
                        parent_size,
                        if is_marker {
                            AvailableSpace::MaxContent
                        } else {
                            room
                        },
                    ),
                );
                let advance = width + frame.margin.horizontal_axis_sum();
                if is_final {
                    let size = self
                        .compute(id, request(Some(width), parent_size, room), None)
                        .size;
                    self.set_layout(id, [0.0; 2], size, frame);
                }
                if is_marker || (is_final && unit.piece == Piece::Float) {
                    0.0
                } else {
                    advance
                }
            }
        }
    }

    fn is_outside_marker(&self, id: BoxId) -> bool {
        self.tree[id].is_marker() && matches!(self.tree[id].kind, Kind::Container)
    }

    /// The width of the widest line when lines break wherever they may, or only where they must.
    fn content_width(&mut self, id: BoxId, paragraph: &Paragraph, room: AvailableSpace) -> f32 {
        let (mut widest, mut line, mut hanging) = (0.0_f32, self.indent(id, 0.0), 0.0);
        for unit in &paragraph.units {
            let breaks_anywhere = || {
                let text = &self.tree[unit.owner].style.text;
                unit.starts_grapheme
                    && (text.overflow_wrap == OverflowWrap::Anywhere
                        || text.word_break == WordBreak::BreakWord)
            };
            if unit.must_break_before
                || (room == AvailableSpace::MinContent
                    && (unit.can_break_before || unit.piece == Piece::Float || breaks_anywhere()))
            {
                (line, hanging) = (0.0, 0.0);
            }
            let advance = self.advance(unit, Size::NONE, room, false);
            hanging = if unit.hangs {
                hanging + advance
            } else if unit.is_content() {
                0.0
            } else {
                hanging
            };
            line += advance;
            widest = widest.max(line - hanging);
        }
        (widest * 64.0).ceil() / 64.0
    }

    fn indent(&self, id: BoxId, width: f32) -> f32 {
        let is_first = self.tree[id].parent.is_some_and(|parent| {
            self.tree[parent]
                .children
                .iter()
                .find(|&&child| self.tree[child].is_in_flow())
                == Some(&id)
        });
        if is_first {
            self.tree[id].style.text.indent.resolve(width)
        } else {
            0.0
        }
    }

    fn stack_lines(&mut self, lines: &mut Lines<'_>, context: &mut BlockContext<'_>) {
        let units = &lines.paragraph.units;
        let line_height = line::line_height(self.context, &self.tree[lines.id].style).max(1.0);
        // Floats before `floated` have been placed.
        let (mut start, mut floated, mut open) = (0, 0, Vec::new());
        while start < units.len() {
            if units[start].piece == Piece::Block {
                self.stack_block(lines, units[start].owner, context);
                start += 1;
                continue;
            }
            let (y, indent) = (
                lines.y + lines.margin.resolve(),
                if start == 0 {
                    self.indent(lines.id, lines.width)
                } else {
                    0.0
                },
            );
            let mut slot = context.find_content_slot(y, line_height, Clear::None, None);
            if !context.has_floats() {
                (slot.x, slot.y, slot.width) = (0.0, y, lines.width);
            }
            let (end, used) = loop {
                let (end, used) = self.break_line(lines, start, slot.width - indent);
                if used + indent <= slot.width + SLACK
                    || slot.segment_id.is_none()
                    || slot.width >= lines.width
                {
                    break (end, used);
                }
                slot = context.find_content_slot(y, line_height, Clear::None, slot.segment_id);
            };
            // A float that fits beside what comes before it goes on this line, which is then broken again.
            if let Some(index) =
                (floated.max(start)..end).find(|&index| units[index].piece == Piece::Float)
            {
                let before: f32 = lines.widths[start..index].iter().sum();
                if before == 0.0
                    || before + self.margin_size(units[index].owner).width <= slot.width
                {
                    self.place_float(units[index].owner, slot.y, context);
                    floated = index + 1;
                    continue;
                }
            }
            let is_ltr = self.tree[lines.id].style.text.direction == Direction::Ltr;
            let room = line::Room {
                x: slot.x + if is_ltr { indent } else { 0.0 },
                y: slot.y,
                width: slot.width - indent,
                used,
            };
            if let Some((height, baseline)) = self.place_line(lines, start..end, room, &mut open) {
                lines.baselines = Some([
                    lines.baselines.map_or(baseline, |baselines| baselines[0]),
                    baseline,
                ]);
                (lines.y, lines.margin, lines.has_content) =
                    (slot.y + height, CollapsibleMarginSet::ZERO, true);
            }
            for unit in units[floated.max(start).min(end)..end]
                .iter()
                .filter(|unit| unit.piece == Piece::Float)
            {
                self.place_float(unit.owner, lines.y, context);
            }
            (start, floated) = (end, floated.max(end));
            if let Some(parent) = self.tree[units[end - 1].owner]
                .parent
                .filter(|&parent| matches!(self.tree[parent].kind, Kind::Inline))
            {
                lines.y = lines.y.max(
                    context
                        .cleared_threshold(self[parent].style.clear)
                        .unwrap_or(0.0),
                );
            }
        }
    }

    /// Where the line that starts at `start` ends, and its width without the spaces that hang.
    fn break_line(&self, lines: &Lines<'_>, start: usize, room: f32) -> (usize, f32) {
        let units = &lines.paragraph.units;
        let (mut width, mut hanging, mut best, mut has_content) = (0.0, 0.0, None, false);
        for (index, unit) in units.iter().enumerate().skip(start) {
            if index > start && unit.must_break_before {
                return (index, width - hanging);
            }
            let here = (index, width - hanging);
            best = if unit.can_break_before && has_content {
                Some(here)
            } else {
                best
            };
            hanging = if unit.hangs {
                hanging + lines.widths[index]
            } else if unit.is_content() {
                0.0
            } else {
                hanging
            };
            width += lines.widths[index];
            if width - hanging > room + SLACK {
                let text = &self.tree[unit.owner].style.text;
                let breaks_word = unit.starts_grapheme
                    && has_content
                    && (text.overflow_wrap != OverflowWrap::Normal
                        || text.word_break == WordBreak::BreakWord);
                if let Some(end) = best.or(breaks_word.then_some(here)) {
                    return end;
                }
            }
            has_content |= unit.is_content() && !self.is_outside_marker(unit.owner);
        }
        (units.len(), width - hanging)
    }

    fn margin_size(&self, id: BoxId) -> Size<f32> {
        self[id].layout.size + self[id].layout.margin.sum_axes()
    }

    fn place_float(&mut self, id: BoxId, y: f32, context: &mut BlockContext<'_>) {
        let (style, size) = (&self[id].style, self.margin_size(id));
        let side = if style.float == taffy::Float::Left {
            FloatDirection::Left
        } else {
            FloatDirection::Right
        };
        let corner = context.place_floated_box(id.0 as u64, size, y, side, style.clear, false);
        let layout = &mut self[id].layout;
        layout.location = taffy::Point {
            x: corner.x + layout.margin.left,
            y: corner.y + layout.margin.top,
        };
    }

    /// Lays out a block inside an inline box, between two lines.
    fn stack_block(&mut self, lines: &mut Lines<'_>, id: BoxId, context: &mut BlockContext<'_>) {
        if let Some(below) = context.cleared_threshold(self[id].style.clear) {
            lines.y = lines.y.max(below);
        }
        let frame = self.frame(id, Some(lines.width));
        let (room, style) = (
            lines.width - frame.margin.horizontal_axis_sum(),
            &self[id].style,
        );
        let stretches = style.size.width.is_auto()
            && style.max_size.width.is_auto()
            && matches!(self.tree[id].kind, Kind::Container);
        let centering = match (style.margin.left.is_auto(), style.margin.right.is_auto()) {
            (true, is_centered) => {
                if is_centered {
                    0.5
                } else {
                    1.0
                }
            }
            _ => 0.0,
        };
        let width = if stretches {
            room.max(0.0)
        } else {
            self.intrinsic_width(id, lines.parent_size, room.into())
        };
        let inputs = LayoutInput {
            vertical_margins_are_collapsible: taffy::Line::TRUE,
            ..request(Some(width), lines.parent_size, room.into())
        };
        let meets_floats =
            context.has_floats() && stretches && self[id].style.display == taffy::Display::Block;
        let y = lines.y
            + lines
                .margin
                .collapse_with_margin(frame.margin.top)
                .resolve();
        let insets = taffy::FloatInsets::new(frame.margin.left, frame.margin.right);
        let mut inner = meets_floats.then(|| context.sub_context(y, insets));
        let output = self.compute(id, inputs, inner.as_mut());
        let above = lines
            .margin
            .collapse_with_set(output.top_margin)
            .collapse_with_margin(frame.margin.top);
        if lines.has_content {
            lines.y += above.resolve()
        } else {
            lines.top_margin = above
        }
        let (location, below) = (
            [
                frame.margin.left + (room - width).max(0.0) * centering,
                lines.y,
            ],
            output
                .bottom_margin
                .collapse_with_margin(frame.margin.bottom),
        );
        self.set_layout(id, location, output.size, frame);
        if let Some((first, last)) = self.baseline(id, false).zip(self.baseline(id, true)) {
            lines.baselines = Some([
                lines
                    .baselines
                    .map_or(lines.y + first, |baselines| baselines[0]),
                lines.y + last,
            ]);
        }
        (lines.y, lines.margin, lines.has_content) = (lines.y + output.size.height, below, true);
    }
}

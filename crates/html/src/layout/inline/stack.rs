//! Stacks line boxes from the top down, around floats and between blocks (CSS 2 §9.4.2 and §9.5).

use multiplane_css::values::{Direction, TextWrapMode};
use taffy::{BlockContext, Clear, CollapsibleMarginSet, ContentSlot, FloatDirection, Point};

use super::block::PlacedBlock;
use super::paragraph::{Item, ItemKind};
use super::vertical_align::line_height;
use super::{FIT_TOLERANCE, LineBox, Lines};
use crate::boxes::{BoxId, Tag};
use crate::layout::flow::{BaselineSource, Baselines, Flow};
use crate::limits::price;

/// The lines and blocks that have been stacked so far.
pub(super) struct Stack {
    pub height: f32,
    /// The margins above the first block, if no line came before it.
    pub top_margin: CollapsibleMarginSet,
    /// The margins below the last block, if no line has come after it.
    pub bottom_margin: CollapsibleMarginSet,
    pub baselines: Option<Baselines>,
    pub has_content: bool,
}

impl Stack {
    const EMPTY: Self = Self {
        height: 0.0,
        top_margin: CollapsibleMarginSet::ZERO,
        bottom_margin: CollapsibleMarginSet::ZERO,
        baselines: None,
        has_content: false,
    };

    /// Makes a line or a block the last thing in the stack.
    fn extend_to(&mut self, bottom: f32, bottom_margin: CollapsibleMarginSet) {
        self.height = bottom;
        self.bottom_margin = bottom_margin;
        self.has_content = true;
    }

    fn add_baselines(&mut self, first: f32, last: f32) {
        match &mut self.baselines {
            Some(baselines) => baselines.last = Some(last),
            None => {
                self.baselines = Some(Baselines {
                    first,
                    last: Some(last),
                })
            }
        }
    }
}

impl Flow<'_> {
    pub(super) fn stack_lines(
        &mut self,
        lines: &Lines<'_>,
        floats: &mut BlockContext<'_>,
    ) -> Stack {
        let items = &lines.paragraph.items;
        // A line's height depends on what fits on it, so floats are avoided at that of the strut.
        let strut_height = line_height(self.context, &self.tree[lines.id].style).max(1.0);

        if let Some(clamp) = &mut self[lines.id].clamped_lines {
            clamp.clear();
        }

        let mut stack = Stack::EMPTY;
        // The inline boxes that started on an earlier line and have not ended.
        let mut open_boxes = Vec::new();
        // The floats before this item have been placed.
        let mut next_float = 0;
        // The breaks that have been chosen ahead, the next one last.
        let mut planned = Vec::new();
        let mut start = 0;
        while start < items.len() {
            if items[start].kind == ItemKind::Block {
                if let Some(clamp) = &mut self[lines.id].clamped_lines {
                    clamp.add_block(items[start].owner);
                }
                self.stack_block(lines, items[start].owner, &mut stack, floats);
                start += 1;
                continue;
            }

            // 1. Find where the line goes, and what fits on it.
            let top = stack.height + stack.bottom_margin.resolve();
            let mut line = self.fit_line(lines, start, top, strut_height, floats);
            if start == 0 || lines.ends_paragraph(start) || items[start - 1].kind == ItemKind::Block
            {
                planned = self.plan_breaks(lines, start);
                planned.reverse();
            }
            match planned.last() {
                Some(line_break) if line.width_between_floats >= lines.width => {
                    line.items.end = line_break.end;
                    line.content_width = line_break.content_width;
                }
                _ => planned.clear(),
            }
            let end = line.items.end;

            // 2. A float that fits beside the line takes space from it, so it is broken again.
            next_float = next_float.max(start);
            if let Some(last) = self.place_floats_beside(lines, &line, next_float, floats) {
                next_float = last + 1;
                continue;
            }

            // 3. Place what is on the line.
            if let Some(placed) = self.place_line(lines, &line, &open_boxes) {
                if let Some(clamp) = &mut self[lines.id].clamped_lines {
                    clamp.add_line(line.y + placed.height);
                }
                stack.add_baselines(placed.baseline, placed.baseline);
                stack.extend_to(line.y + placed.height, CollapsibleMarginSet::ZERO);
            }
            update_open_boxes(&mut open_boxes, &items[start..end]);
            let work = open_boxes.len() as u64 * price::CONTINUED_BOX;
            if !self.context.allowance.meter.charge(work) {
                break;
            }

            // 4. Its other floats go below it.
            while next_float < end {
                if items[next_float].kind == ItemKind::Float {
                    self.place_float(items[next_float].owner, stack.height, floats);
                }
                next_float += 1;
            }

            // 5. If it ends in a `<br>` with `clear`, the next line starts below the floats.
            let clear = self.clear_after(&items[start..end]);
            if let Some(below_floats) = floats.cleared_threshold(clear) {
                stack.height = stack.height.max(below_floats);
            }
            planned.pop();
            start = end;
        }
        stack
    }

    /// The line box that starts with the item `start`. It moves down from `top` until its content
    /// fits, or no float is beside it.
    fn fit_line(
        &mut self,
        lines: &Lines<'_>,
        start: usize,
        top: f32,
        height: f32,
        floats: &BlockContext<'_>,
    ) -> LineBox {
        let indent = lines.indent_at(start);

        let mut slot = self.first_slot(top, height, floats);
        if !floats.has_floats() {
            slot.x = 0.0;
            slot.y = top;
            slot.width = lines.width;
        }

        // What overflows is the least that the line can hold, so narrower slots need no new try.
        let mut line_break = self.break_line(lines, start, slot.width - indent);
        let mut has_moved = false;
        // In browsers, the lines of a block that does not wrap overflow beside the floats.
        let wraps = self.tree[lines.id].style.text.wrap_mode == TextWrapMode::Wrap;
        loop {
            let fits = line_break.content_width + indent <= slot.width + FIT_TOLERANCE;
            let is_clear_of_floats = slot.segment_id.is_none() || slot.width >= lines.width;
            if fits || is_clear_of_floats || !wraps {
                break;
            }
            if !self.charge_for_bands_below(slot.y, floats) {
                break;
            }
            slot = floats.find_content_slot(top, height, Clear::None, slot.segment_id);
            has_moved = true;
        }
        if has_moved {
            line_break = self.break_line(lines, start, slot.width - indent);
        }

        let mut x = slot.x;
        if self.tree[lines.id].style.text.direction == Direction::Ltr {
            x += indent;
        }
        LineBox {
            items: start..line_break.end,
            x,
            y: slot.y,
            width: slot.width - indent,
            width_between_floats: slot.width,
            content_width: line_break.content_width,
        }
    }

    /// The space between the floats at `top`.
    ///
    /// taffy searches its bands of floats from the first, unless it is told one to start after. The
    /// last line's is a good guess, and was no overshoot if the search then passes over any.
    fn first_slot(&mut self, top: f32, height: f32, floats: &BlockContext<'_>) -> ContentSlot {
        let find = |after| floats.find_content_slot(top, height, Clear::None, after);

        let mut slot = find(self.last_float_band.checked_sub(2));
        if !matches!(slot.segment_id, Some(band) if band >= self.last_float_band) {
            slot = find(None);
        }

        if let Some(band) = slot.segment_id {
            self.last_float_band = band;
            self.charge_for_bands_below(top, floats);
        }
        slot
    }

    /// taffy's search for a slot also looks at the bands below it. Says whether layout may go on.
    fn charge_for_bands_below(&self, top: f32, floats: &BlockContext<'_>) -> bool {
        // There is seldom more than one to a pixel.
        let bottom = floats.cleared_threshold(Clear::Both).unwrap_or(top);
        let bands = ((bottom - top) as u64).min(self.tree.len() as u64);
        let meter = &self.context.allowance.meter;
        meter.charge(bands * price::FLOAT_BAND)
    }

    /// Places the line's floats from the item `from` on, for as long as each fits beside what comes
    /// before it. Returns the last one that did.
    fn place_floats_beside(
        &mut self,
        lines: &Lines<'_>,
        line: &LineBox,
        from: usize,
        floats: &mut BlockContext<'_>,
    ) -> Option<usize> {
        let mut last_placed = None;
        let mut before = lines.start_line(line.items.start);
        let mut room = line.width_between_floats;
        for index in line.items.clone() {
            let item = &lines.paragraph.items[index];
            if item.kind == ItemKind::Float && index >= from {
                room -= self.margin_box_size(item.owner).width;
                let width_before = before.without_hanging();
                if width_before != 0.0 && width_before > room + FIT_TOLERANCE {
                    break;
                }
                self.place_float(item.owner, line.y, floats);
                last_placed = Some(index);
            }
            before.add(item, lines.item_widths[index]);
        }
        last_placed
    }

    /// The `clear` of the `<br>` that ends a line, if one does.
    fn clear_after(&self, line: &[Item]) -> Clear {
        for item in line.iter().rev() {
            if item.kind != ItemKind::BoxEnd {
                break;
            }
            if self.tree[item.owner].markup.tag == Tag::Br {
                return self[item.owner].style.clear;
            }
        }
        Clear::None
    }

    /// Places a float that has been sized, no higher than `top`.
    fn place_float(&mut self, id: BoxId, top: f32, floats: &mut BlockContext<'_>) {
        let style = &self[id].style;
        let side = match style.float {
            taffy::Float::Left => FloatDirection::Left,
            _ => FloatDirection::Right,
        };
        let size = self.margin_box_size(id);
        let corner = floats.place_floated_box(id.0 as u64, size, top, side, style.clear, false);
        self.move_margin_box(id, corner);
    }

    /// Lays out a block inside an inline box, between two lines (§9.2.1.1).
    fn stack_block(
        &mut self,
        lines: &Lines<'_>,
        id: BoxId,
        stack: &mut Stack,
        floats: &mut BlockContext<'_>,
    ) {
        if let Some(below_floats) = floats.cleared_threshold(self[id].style.clear) {
            stack.height = stack.height.max(below_floats);
        }

        let edges = self.edges(id, Some(lines.width));
        let margin = edges.margin;
        let margin_above = stack.bottom_margin.collapse_with_margin(margin.top);
        let top = stack.height + margin_above.resolve();
        let block = if self.avoids_floats(id) {
            self.lay_out_block_beside_floats(id, lines, top, floats)
        } else {
            self.lay_out_block_among_floats(id, lines, top, floats)
        };
        let PlacedBlock { x, output, .. } = block;

        // §8.3.1: its top margin collapses with that of the block before it, or with the parent's.
        let margin_above = stack
            .bottom_margin
            .collapse_with_set(output.top_margin)
            .collapse_with_margin(margin.top);
        let mut y = stack.height;
        if block.top > top {
            y = block.top;
        } else if stack.has_content {
            y += margin_above.resolve();
        } else {
            stack.top_margin = margin_above;
        }
        self.set_layout(id, Point { x, y }, output.size, edges);

        if let Some(first) = self.baseline(id, BaselineSource::First)
            && let Some(last) = self.baseline(id, BaselineSource::Last)
        {
            stack.add_baselines(y + first, y + last);
        }
        let margin_below = output.bottom_margin.collapse_with_margin(margin.bottom);
        stack.extend_to(y + output.size.height, margin_below);
    }
}

fn update_open_boxes(open_boxes: &mut Vec<BoxId>, line: &[Item]) {
    for item in line {
        if item.kind == ItemKind::BoxStart {
            open_boxes.push(item.owner);
        } else if item.kind == ItemKind::BoxEnd {
            open_boxes.pop();
        }
    }
}

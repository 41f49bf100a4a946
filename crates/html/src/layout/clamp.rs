//! Line clamps (CSS Overflow 4 §5).
//!
//! A block that clamps is laid out whole, and the lines in its formatting context are counted. If
//! there are too many, it is laid out again: as high as the last that shows, and with an ellipsis
//! on that one.

use taffy::{AbsoluteAxis, LayoutInput, LayoutOutput};

use super::flow::Flow;
use crate::boxes::{BoxId, Kind};

/// What a box of lines keeps for the block that clamps it.
#[derive(Default)]
pub(super) struct ClampedLines {
    /// What has been stacked so far.
    stacked: Vec<Stacked>,
    /// The place in that of the line that has the ellipsis.
    last_shown: Option<usize>,
}

#[derive(Clone, Copy)]
enum Stacked {
    Line {
        bottom: f32,
    },
    /// A block inside an inline box, which has lines of its own.
    Block(BoxId),
}

impl ClampedLines {
    pub(super) fn clear(&mut self) {
        self.stacked.clear();
    }

    pub(super) fn add_line(&mut self, bottom: f32) {
        self.stacked.push(Stacked::Line { bottom });
    }

    pub(super) fn add_block(&mut self, id: BoxId) {
        self.stacked.push(Stacked::Block(id));
    }

    /// Whether the next line to be stacked has the ellipsis.
    pub(super) fn ends_next(&self) -> bool {
        self.last_shown == Some(self.stacked.len())
    }
}

/// A line, by its box of lines and its place in that.
#[derive(Clone, Copy)]
struct LinePlace {
    lines: BoxId,
    index: usize,
    /// From the top of the box of lines.
    bottom: f32,
}

impl Flow<'_> {
    /// How many lines a block shows at most.
    pub(super) fn line_limit(&self, id: BoxId) -> Option<usize> {
        let own = &self.tree[id];
        if !matches!(own.kind, Kind::Container) {
            return None;
        }
        let limit = own.style.old_line_clamp().or(own.style.flow.line_clamp)?;
        if own.style.flow.display.is_flex_or_grid() || own.is_vertical() {
            return None;
        }
        usize::try_from(limit).ok()
    }

    pub(super) fn lay_out_clamped(
        &mut self,
        id: BoxId,
        mut inputs: LayoutInput,
        limit: usize,
    ) -> LayoutOutput {
        self.start_counting(id);
        self.tree.edit(id).hides_clamped_lines = false;

        // Where the lines end is needed even if only the size is asked for.
        inputs.run_mode = taffy::RunMode::PerformLayout;
        let whole = taffy::compute_block_layout(self, id.into(), inputs, None);
        let Some(last) = self.last_shown_line(id, limit) else {
            return whole;
        };

        let heights = self.axis_sizes(id, &inputs, AbsoluteAxis::Vertical);
        let content = self.end_blocks_after(last, id, &inputs);
        let height = heights.settled(inputs.known_dimensions.height);
        inputs.known_dimensions.height = Some(height.unwrap_or(heights.clamp(content)));

        if let Some(clamp) = &mut self[last.lines].clamped_lines {
            clamp.last_shown = Some(last.index);
        }
        // The prefixed property leaves the other lines to `overflow`.
        self.tree.edit(id).hides_clamped_lines = self.tree[id].style.old_line_clamp().is_none();
        let clamped = taffy::compute_block_layout(self, id.into(), inputs, None);
        self.end_blocks_after(last, id, &inputs);
        clamped
    }

    /// Whether a box's lines are in the formatting context of its parent.
    fn shares_its_lines(&self, id: BoxId) -> bool {
        let own = &self.tree[id];
        match own.kind {
            Kind::Lines | Kind::Inline => true,
            Kind::Container => own.is_in_flow() && !self.avoids_floats(id),
            _ => false,
        }
    }

    /// Has each box of lines in a block's formatting context keep what it stacks.
    fn start_counting(&mut self, id: BoxId) {
        if matches!(self.tree[id].kind, Kind::Lines) {
            self[id].clamped_lines = Some(Box::default());
        }
        for index in 0..self.tree[id].children.len() {
            let child = self.tree[id].children[index];
            if self.shares_its_lines(child) {
                self.start_counting(child);
            }
        }
    }

    /// The lines that have been counted in a box, in order.
    fn collect_lines(&self, id: BoxId, found: &mut Vec<LinePlace>) {
        let Some(clamp) = &self[id].clamped_lines else {
            for &child in &self.tree[id].children {
                if self.shares_its_lines(child) {
                    self.collect_lines(child, found);
                }
            }
            return;
        };

        for (index, &stacked) in clamp.stacked.iter().enumerate() {
            match stacked {
                Stacked::Line { bottom } => found.push(LinePlace {
                    lines: id,
                    index,
                    bottom,
                }),
                Stacked::Block(block) if self.shares_its_lines(block) => {
                    self.collect_lines(block, found);
                }
                Stacked::Block(_) => {}
            }
        }
    }

    /// `None` if no line comes after the first `limit`.
    fn last_shown_line(&self, id: BoxId, limit: usize) -> Option<LinePlace> {
        let mut lines = Vec::new();
        self.collect_lines(id, &mut lines);
        if lines.len() <= limit {
            return None;
        }
        Some(lines[limit.checked_sub(1)?])
    }

    /// Ends the blocks around a line with it, and returns where `container` would then end.
    fn end_blocks_after(&mut self, line: LinePlace, container: BoxId, inputs: &LayoutInput) -> f32 {
        let mut blocks = Vec::from_iter(
            self.tree
                .ancestors(line.lines)
                .take_while(|&id| id != container),
        );
        blocks.retain(|&id| !matches!(self.tree[id].kind, Kind::Inline));

        let mut bottom = line.bottom + self[line.lines].layout.location.y;
        for block in blocks {
            let has_automatic_height = self[block].style.size.height.is_auto();
            let layout = &mut self[block].layout;
            bottom += layout.padding.bottom + layout.border.bottom;
            if has_automatic_height {
                layout.size.height = bottom;
            }
            bottom += layout.location.y;
        }

        let edges = self.edges(container, inputs.parent_size.width);
        bottom + edges.padding.bottom + edges.border.bottom
    }
}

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
    /// Where each of the lines ends that have been stacked so far.
    pub bottoms: Vec<f32>,
    /// The line that has the ellipsis.
    last_shown: Option<usize>,
}

impl ClampedLines {
    /// Whether the next line to be stacked has the ellipsis.
    pub(super) fn ends_next(&self) -> bool {
        self.last_shown == Some(self.bottoms.len())
    }
}

/// A line, by its box of lines and its place in that.
#[derive(Clone, Copy)]
struct LinePlace {
    lines: BoxId,
    index: usize,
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
        let mut counted = Vec::new();
        self.find_counted_lines(id, &mut counted);
        for &lines in &counted {
            self[lines].clamped_lines = Some(Box::default());
        }
        self.tree.edit(id).hides_clamped_lines = false;

        // Where the lines end is needed even if only the size is asked for.
        inputs.run_mode = taffy::RunMode::PerformLayout;
        let whole = taffy::compute_block_layout(self, id.into(), inputs, None);
        let Some(last) = self.last_shown_line(&counted, limit) else {
            return whole;
        };

        let heights = self.axis_sizes(id, &inputs, AbsoluteAxis::Vertical);
        let content = self.bottom_after(last, id, &inputs);
        let height = heights.settled(inputs.known_dimensions.height);
        inputs.known_dimensions.height = Some(height.unwrap_or(heights.clamp(content)));

        if let Some(clamp) = &mut self[last.lines].clamped_lines {
            clamp.last_shown = Some(last.index);
        }
        // The prefixed property leaves the other lines to `overflow`.
        self.tree.edit(id).hides_clamped_lines = self.tree[id].style.old_line_clamp().is_none();
        taffy::compute_block_layout(self, id.into(), inputs, None)
    }

    /// The boxes of lines in a block's formatting context, in order.
    fn find_counted_lines(&self, id: BoxId, found: &mut Vec<BoxId>) {
        for &child in &self.tree[id].children {
            let own = &self.tree[child];
            match own.kind {
                Kind::Lines => found.push(child),
                Kind::Container if own.is_in_flow() && !self.avoids_floats(child) => {
                    self.find_counted_lines(child, found);
                }
                _ => {}
            }
        }
    }

    /// `None` if no line comes after the first `limit`.
    fn last_shown_line(&self, counted: &[BoxId], limit: usize) -> Option<LinePlace> {
        let mut all = counted.iter().flat_map(|&lines| {
            let count = self.line_bottoms(lines).len();
            (0..count).map(move |index| LinePlace { lines, index })
        });
        let last = all.nth(limit.checked_sub(1)?)?;
        all.next()?;
        Some(last)
    }

    fn line_bottoms(&self, lines: BoxId) -> &[f32] {
        match &self[lines].clamped_lines {
            Some(clamp) => &clamp.bottoms,
            None => &[],
        }
    }

    /// Where `container` would end if this line were the last in it.
    fn bottom_after(&self, line: LinePlace, container: BoxId, inputs: &LayoutInput) -> f32 {
        let mut bottom = self.line_bottoms(line.lines)[line.index];
        bottom += self[line.lines].layout.location.y;
        for block in self.tree.ancestors(line.lines) {
            if block == container {
                break;
            }
            let layout = &self[block].layout;
            bottom += layout.location.y + layout.padding.bottom + layout.border.bottom;
        }

        let edges = self.edges(container, inputs.parent_size.width);
        bottom + edges.padding.bottom + edges.border.bottom
    }
}

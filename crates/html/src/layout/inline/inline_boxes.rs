//! The fragments of inline boxes, and their edges where a line cuts them (CSS Fragmentation 3 §5.4).
//!
//! ```text
//!   slice   ┌───────────        clone   ┌──────────┐
//!           │ to be or                  │ to be or │
//!           └───────────                └──────────┘
//!           ────────────┐               ┌───────────┐
//!             not to be │               │ not to be │
//!           ────────────┘               └───────────┘
//! ```

use std::ops::Range;

use kurbo::Rect;
use multiplane_css::values::{DecorationBreak, Direction};

use super::paragraph::{ItemKind, Paragraph};
use super::text_align::PlacedItem;
use super::{LineBox, Lines};
use crate::boxes::BoxId;
use crate::layout::LineFragment;
use crate::layout::flow::Flow;

/// The room that margins, borders and padding take at the two ends of a line or of a box.
#[derive(Clone, Copy, Default)]
pub(super) struct EdgeWidths {
    pub start: f32,
    pub end: f32,
}

/// For each place between items, the edges that a break there adds to the lines on both sides.
#[derive(Default)]
pub(super) struct ClonedEdges {
    /// Empty if no box clones its edges.
    before_items: Vec<EdgeWidths>,
}

impl ClonedEdges {
    pub(super) fn before(&self, item: usize) -> EdgeWidths {
        self.before_items.get(item).copied().unwrap_or_default()
    }
}

/// Some items of a line. A negative margin can put an item to the left of the one before it, so the
/// ends are told by the order of the items, and not by their places.
#[derive(Clone, Copy)]
struct Reach {
    /// The first and the last of them in visual order, by their ranks in it.
    first: usize,
    last: usize,
    left: f32,
    right: f32,
}

/// The part of an inline box that is on one line.
pub(super) struct BoxOnLine {
    pub id: BoxId,
    /// The items in it, by their indices in the paragraph.
    items: Range<usize>,
    /// With its margins. It has none if nothing of it is placed on this line.
    span: Option<Reach>,
    has_start_edge: bool,
    has_end_edge: bool,
}

impl BoxOnLine {
    fn new(id: BoxId, items: Range<usize>, has_start_edge: bool) -> Self {
        Self {
            id,
            items,
            span: None,
            has_start_edge,
            has_end_edge: false,
        }
    }

    fn reach_over(&mut self, other: Option<Reach>) {
        let Some(other) = other else {
            return;
        };
        let span = self.span.get_or_insert(other);
        if other.first < span.first {
            span.first = other.first;
            span.left = other.left;
        }
        if other.last > span.last {
            span.last = other.last;
            span.right = other.right;
        }
    }
}

impl Flow<'_> {
    /// The edges of the paragraph's inline boxes must have been laid out.
    pub(super) fn cloned_edges(&self, paragraph: &Paragraph) -> ClonedEdges {
        if !paragraph.clones_edges {
            return ClonedEdges::default();
        }

        let mut before_items = Vec::with_capacity(paragraph.items.len());
        let mut outside = Vec::new();
        let mut open = EdgeWidths::default();
        for item in &paragraph.items {
            before_items.push(open);
            if item.kind == ItemKind::BoxEnd {
                open = outside.pop().unwrap_or_default();
            } else if item.kind == ItemKind::BoxStart {
                outside.push(open);
                if self.clones_edges(item.owner) {
                    let own = self.edge_widths(item.owner);
                    open.start += own.start;
                    open.end += own.end;
                }
            }
        }
        ClonedEdges { before_items }
    }

    fn clones_edges(&self, id: BoxId) -> bool {
        self.tree[id].style.flow.decoration_break == DecorationBreak::Clone
    }

    pub(super) fn edge_widths(&self, id: BoxId) -> EdgeWidths {
        let layout = &self[id].layout;
        let total = layout.margin + layout.border + layout.padding;
        match self.tree[id].style.text.direction {
            Direction::Ltr => EdgeWidths {
                start: total.left,
                end: total.right,
            },
            Direction::Rtl => EdgeWidths {
                start: total.right,
                end: total.left,
            },
        }
    }

    /// The inline boxes on a line. Each reaches from the leftmost to the rightmost thing in it, and
    /// hands that on to its parent when it ends, so one pass over the items finds them all.
    pub(super) fn boxes_on_line(
        &self,
        lines: &Lines<'_>,
        line: &LineBox,
        open_boxes: &[BoxId],
        placed: &[PlacedItem],
    ) -> Vec<BoxOnLine> {
        let items = &lines.paragraph.items[line.items.clone()];
        let mut finished = Vec::new();
        if open_boxes.is_empty() && items.iter().all(|item| item.kind != ItemKind::BoxStart) {
            return finished;
        }

        let mut spans = vec![None; items.len()];
        for (rank, item) in placed.iter().enumerate() {
            spans[item.index - line.items.start] = Some(Reach {
                first: rank,
                last: rank,
                left: item.left,
                right: item.right,
            });
        }

        let mut open = Vec::with_capacity(open_boxes.len());
        for &id in open_boxes {
            open.push(BoxOnLine::new(id, line.items.clone(), false));
        }
        for (index, span) in line.items.clone().zip(spans) {
            let item = &lines.paragraph.items[index];
            if item.kind == ItemKind::BoxStart {
                open.push(BoxOnLine::new(item.owner, index..line.items.end, true));
            }
            let Some(innermost) = open.last_mut() else {
                continue;
            };
            innermost.reach_over(span);
            if item.kind == ItemKind::BoxEnd {
                innermost.has_end_edge = true;
                innermost.items.end = index + 1;
                finished.extend(self.close_innermost(&mut open));
            }
        }
        while let Some(cut) = self.close_innermost(&mut open) {
            finished.push(cut);
        }

        let level = items[0].bidi_level;
        if items.iter().all(|item| item.bidi_level == level) {
            return finished;
        }
        let mut pieces = Vec::with_capacity(finished.len());
        for own in finished {
            self.split_by_direction(own, placed, &mut pieces);
        }
        pieces
    }

    /// Reordering can put other text inside a box, which then has a piece on each side of that
    /// (CSS 2 §9.10).
    fn split_by_direction(
        &self,
        own: BoxOnLine,
        placed: &[PlacedItem],
        pieces: &mut Vec<BoxOnLine>,
    ) {
        let Some(whole) = own.span else {
            return;
        };
        let is_foreign = |item: &PlacedItem| !own.items.contains(&item.index);
        let runs = placed[whole.first..=whole.last].split(is_foreign);
        let runs = Vec::from_iter(runs.filter(|run| !run.is_empty()));
        let is_ltr = self.tree[own.id].style.text.direction == Direction::Ltr;

        for (number, run) in runs.iter().enumerate() {
            let is_leftmost = number == 0;
            let is_rightmost = number + 1 == runs.len();
            let mut span = whole;
            if !is_leftmost {
                span.left = run[0].left;
            }
            if !is_rightmost {
                span.right = run[run.len() - 1].right;
            }

            let is_first = if is_ltr { is_leftmost } else { is_rightmost };
            let is_last = if is_ltr { is_rightmost } else { is_leftmost };
            pieces.push(BoxOnLine {
                id: own.id,
                items: own.items.clone(),
                span: Some(span),
                has_start_edge: own.has_start_edge && is_first,
                has_end_edge: own.has_end_edge && is_last,
            });
        }
    }

    fn close_innermost(&self, open: &mut Vec<BoxOnLine>) -> Option<BoxOnLine> {
        let mut own = open.pop()?;
        if self.clones_edges(own.id) {
            self.add_cloned_edges(&mut own);
        }
        if let Some(parent) = open.last_mut() {
            parent.reach_over(own.span);
        }
        Some(own)
    }

    /// The line has left room for them.
    fn add_cloned_edges(&self, own: &mut BoxOnLine) {
        let Some(span) = &mut own.span else {
            return;
        };

        let mut missing = self.edge_widths(own.id);
        if std::mem::replace(&mut own.has_start_edge, true) {
            missing.start = 0.0;
        }
        if std::mem::replace(&mut own.has_end_edge, true) {
            missing.end = 0.0;
        }

        if self.tree[own.id].style.text.direction == Direction::Ltr {
            span.left -= missing.start;
            span.right += missing.end;
        } else {
            span.left -= missing.end;
            span.right += missing.start;
        }
    }

    /// Gives an inline box its fragment on a line.
    pub(super) fn add_box_fragment(&mut self, own: &BoxOnLine, baseline: f32, is_phantom: bool) {
        let Some(span) = own.span else {
            return;
        };
        let style = &self.tree[own.id].style;
        let layout = &self[own.id].layout;

        // CSS 2 §9.4.2: where a box is split, it has no margin, border or padding.
        let mut has_left_edge = own.has_start_edge;
        let mut has_right_edge = own.has_end_edge;
        if style.text.direction == Direction::Rtl {
            std::mem::swap(&mut has_left_edge, &mut has_right_edge);
        }

        let mut left = span.left;
        let mut right = span.right;
        if has_left_edge {
            left += layout.margin.left;
        }
        if has_right_edge {
            right -= layout.margin.right;
        }

        // CSS 2 §10.6.1: the content area is that of the font, whatever the `line-height`.
        let metrics = self.context.metrics(style);
        let around = layout.border + layout.padding;
        let top = baseline - metrics.ascent - around.top;
        let bottom = if is_phantom {
            top
        } else {
            baseline + metrics.descent + around.bottom
        };

        self.tree.edit(own.id).line_fragments.push(LineFragment {
            rect: Rect::new(
                left.into(),
                top.into(),
                right.max(left).into(),
                bottom.into(),
            ),
            baseline: baseline.into(),
            edges: [has_left_edge, has_right_edge],
            glyphs: None,
        });
    }
}

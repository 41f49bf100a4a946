//! Turns one line box into fragments, and places the boxes that are on it.

use kurbo::{Point, Rect};
use multiplane_css::values::{Direction, WhiteSpaceCollapse};
use rustc_hash::FxHashMap;
use taffy::{AxisStaticEdge, AxisStaticPosition};

use super::paragraph::{Item, ItemKind, Paragraph};
use super::text_align::{PlacedItem, align_horizontally};
use super::{LineBox, Lines};
use crate::boxes::{BoxId, Kind};
use crate::layout::LineFragment;
use crate::layout::flow::Flow;

pub(super) struct PlacedLine {
    pub height: f32,
    /// From the top of the box of lines.
    pub baseline: f32,
}

/// A stretch of a line.
#[derive(Clone, Copy)]
struct Span {
    left: f32,
    right: f32,
}

impl Span {
    fn of(run: &[PlacedItem]) -> Self {
        Self {
            left: run[0].left,
            right: run[run.len() - 1].right,
        }
    }
}

impl Flow<'_> {
    /// Places a line. `open_boxes` go on from the line before. A line with nothing to show is a
    /// phantom: its boxes are placed, but it takes no space and `None` is returned.
    pub(super) fn place_line(
        &mut self,
        lines: &Lines<'_>,
        line: &LineBox,
        open_boxes: &[BoxId],
    ) -> Option<PlacedLine> {
        let paragraph = lines.paragraph;
        let line_items = &paragraph.items[line.items.clone()];
        let is_phantom = !line
            .items
            .clone()
            .any(|index| self.keeps_line(lines, index));

        let aligned = self.align_vertically(lines.id, line_items, open_boxes);
        let height = if is_phantom { 0.0 } else { aligned.height };
        let baseline_of = |id: BoxId| line.y + aligned.baselines.get(&id).unwrap_or(&0.0);
        let baseline = baseline_of(lines.id);

        let mut placed = align_horizontally(lines, line, &self.tree[lines.id].style);
        self.apply_ellipsis(lines, line, baseline, &mut placed);

        // An inline box reaches from the leftmost to the rightmost thing in it.
        let mut inline_boxes = FxHashMap::default();
        for run in placed.chunk_by(|a, b| share_glyph_run(paragraph, a, b)) {
            let item = &paragraph.items[run[0].index];
            let id = item.owner;
            let span = Span::of(run);
            self.extend_inline_boxes(id, span, &mut inline_boxes);

            match item.kind {
                ItemKind::Cluster { .. } if matches!(self.tree[id].kind, Kind::Text(_)) => {
                    let parent = self.tree[id].parent.unwrap_or(lines.id);
                    self.add_text_fragment(id, paragraph, run, baseline_of(parent));
                }
                ItemKind::Atomic => self.place_atomic(id, lines, line, span, baseline_of(id)),
                ItemKind::Positioned => self.set_static_position(lines, line, run[0], height),
                _ => {}
            }
        }
        for (id, span) in inline_boxes {
            self.add_box_fragment(id, line_items, span, baseline_of(id), is_phantom);
        }

        if is_phantom {
            return None;
        }
        Some(PlacedLine { height, baseline })
    }

    /// Whether an item keeps its line from being a phantom (CSS 2 §9.4.2).
    fn keeps_line(&self, lines: &Lines<'_>, index: usize) -> bool {
        let item = &lines.paragraph.items[index];
        let has_width = lines.item_widths[index] != 0.0;
        match item.kind {
            ItemKind::Cluster {
                character: '\n', ..
            } => true,
            ItemKind::Cluster { .. } if item.hangs => {
                let collapse = self.tree[item.owner].style.text.white_space_collapse;
                collapse == WhiteSpaceCollapse::Preserve || !has_width
            }
            ItemKind::Cluster { .. } => item.is_content(),
            // A marker has a line to itself only in a list item that has no blocks.
            ItemKind::Atomic if self.is_outside_marker(item.owner) => {
                match self.tree[lines.id].parent {
                    Some(list_item) => self.tree[list_item].children.len() == 1,
                    None => false,
                }
            }
            ItemKind::Atomic => true,
            _ => has_width,
        }
    }

    /// Makes the inline boxes around `id`, and `id` itself if it is one, reach over `span`.
    fn extend_inline_boxes(&self, id: BoxId, span: Span, spans: &mut FxHashMap<BoxId, Span>) {
        for outer in std::iter::once(id).chain(self.tree.ancestors(id)) {
            match self.tree[outer].kind {
                Kind::Lines => break,
                Kind::Inline => {
                    let reach = spans.entry(outer).or_insert(span);
                    reach.left = reach.left.min(span.left);
                    reach.right = reach.right.max(span.right);
                }
                _ => {}
            }
        }
    }

    fn place_atomic(
        &mut self,
        id: BoxId,
        lines: &Lines<'_>,
        line: &LineBox,
        span: Span,
        baseline: f32,
    ) {
        // A marker takes no space, so at the right end of a line it is outside already.
        let is_ltr = self.tree[lines.id].style.text.direction == Direction::Ltr;
        let x = if is_ltr && self.is_outside_marker(id) {
            line.x - self.margin_box_size(id).width
        } else {
            span.left
        };
        let y = baseline - self.layout_bounds(id).above;
        self.move_margin_box(id, taffy::Point { x, y });
    }

    /// Records where an absolutely positioned box would have been in flow (CSS 2 §10.3.7).
    fn set_static_position(
        &mut self,
        lines: &Lines<'_>,
        line: &LineBox,
        placed: PlacedItem,
        line_height: f32,
    ) {
        let items = &lines.paragraph.items;
        let id = items[placed.index].owner;
        let is_rtl = self.tree[lines.id].style.text.direction == Direction::Rtl;

        let mut x = placed.left;
        let mut y = line.y;
        if !self.tree[id].style.was_inline() {
            // A block would have ended the line, and started below whatever is on it.
            x = if is_rtl { lines.width } else { 0.0 };
            let before = &items[line.items.start..placed.index];
            if before.iter().any(Item::is_content) {
                y += line_height;
            }
        }

        let horizontal_edge = if is_rtl {
            AxisStaticEdge::End
        } else {
            AxisStaticEdge::Start
        };
        self[id].static_position = Some(taffy::Point {
            x: AxisStaticPosition::from_edge(x, horizontal_edge),
            y: AxisStaticPosition::from_edge(y, AxisStaticEdge::Start),
        });
    }

    /// Gives a text a fragment for a run of its clusters, which are all in one font.
    fn add_text_fragment(
        &mut self,
        id: BoxId,
        paragraph: &Paragraph,
        run: &[PlacedItem],
        baseline: f32,
    ) {
        let shaped = &paragraph.shaped;
        let span = Span::of(run);

        let mut glyphs = Vec::with_capacity(run.len());
        let mut font = None;
        for placed in run {
            let ItemKind::Cluster { index, .. } = paragraph.items[placed.index].kind else {
                continue;
            };
            let cluster = &shaped.clusters[index];
            font = Some(&shaped.fonts[cluster.font as usize]);

            let mut pen = placed.left - span.left;
            for glyph in shaped.glyphs_of(cluster) {
                let position = Point::new((pen + glyph.x).into(), glyph.y.into());
                glyphs.push((glyph.id, position));
                pen += glyph.advance;
            }
        }

        let metrics = self.context.metrics(&self.tree[id].style);
        let top = baseline - metrics.ascent;
        let bottom = baseline + metrics.descent;
        self.tree.edit(id).line_fragments.push(LineFragment {
            rect: Rect::new(
                span.left.into(),
                top.into(),
                span.right.into(),
                bottom.into(),
            ),
            baseline: baseline.into(),
            edges: [false; 2],
            glyphs: font.map(|font| font.run(glyphs)),
        });
    }

    /// Gives an inline box its fragment on a line. `span` includes its margins.
    fn add_box_fragment(
        &mut self,
        id: BoxId,
        line_items: &[Item],
        span: Span,
        baseline: f32,
        is_phantom: bool,
    ) {
        let style = &self.tree[id].style;
        let layout = &self[id].layout;

        // CSS 2 §9.4.2: where a box is split, it has no margin, border or padding.
        let is_on_line = |kind| {
            let mut items = line_items.iter();
            items.any(|item| item.owner == id && item.kind == kind)
        };
        let mut has_left_edge = is_on_line(ItemKind::BoxStart);
        let mut has_right_edge = is_on_line(ItemKind::BoxEnd);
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

        self.tree.edit(id).line_fragments.push(LineFragment {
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

/// Whether two items are clusters of one text, in one font.
fn share_glyph_run(paragraph: &Paragraph, a: &PlacedItem, b: &PlacedItem) -> bool {
    let a = &paragraph.items[a.index];
    let b = &paragraph.items[b.index];
    let ItemKind::Cluster { index: first, .. } = a.kind else {
        return false;
    };
    let ItemKind::Cluster { index: second, .. } = b.kind else {
        return false;
    };

    let clusters = &paragraph.shaped.clusters;
    a.owner == b.owner && clusters[first].font == clusters[second].font
}

//! Turns one line box into fragments, and places the boxes that are on it.

use kurbo::{Point, Rect};
use multiplane_css::values::Direction;
use taffy::{AxisStaticEdge, AxisStaticPosition};

use super::inserted::{HYPHEN, Inserted};
use super::paragraph::{ItemKind, Paragraph, SOFT_HYPHEN};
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

        let aligned = self.align_vertically(lines.id, &paragraph.shaped, line_items, open_boxes);
        let height = if is_phantom { 0.0 } else { aligned.height };
        let baseline_of = |id: BoxId| line.y + aligned.baselines.get(&id).unwrap_or(&0.0);
        let baseline = baseline_of(lines.id);

        let mut placed = align_horizontally(lines, line, self.tree);
        let inline_boxes = self.boxes_on_line(lines, line, open_boxes, &placed);
        let is_last_shown =
            matches!(&self[lines.id].clamped_lines, Some(clamp) if clamp.ends_next());
        if (is_last_shown && !is_phantom) || self.overflows_into_ellipsis(lines, line) {
            self.add_ellipsis(lines, line, baseline, &mut placed);
        }

        let first_content = line_items
            .iter()
            .position(|item| item.is_content() && !self.is_outside_marker(item.owner));
        let content_start = line.items.start + first_content.unwrap_or(line_items.len());
        for run in placed.chunk_by(|a, b| share_glyph_run(paragraph, a, b)) {
            let item = &paragraph.items[run[0].index];
            let id = item.owner;
            let span = Span::of(run);

            match item.kind {
                ItemKind::Cluster { .. } if matches!(self.tree[id].kind, Kind::Text(_)) => {
                    let parent = self.tree[id].parent.unwrap_or(lines.id);
                    self.add_text_fragment(id, paragraph, run, baseline_of(parent));
                    self.add_hyphen(paragraph, run, baseline_of(parent));
                }
                ItemKind::Atomic => self.place_atomic(id, lines, line, span, baseline_of(id)),
                ItemKind::Positioned => {
                    let follows_content = run[0].index > content_start;
                    let height_before = if follows_content { height } else { 0.0 };
                    self.set_static_position(lines, line, run[0], height_before);
                }
                _ => {}
            }
        }
        for own in inline_boxes {
            self.add_box_fragment(&own, baseline_of(own.id), is_phantom);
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
            ItemKind::Cluster { .. } if item.hangs => self.preserves_spaces(item) || !has_width,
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
    /// `height_before` is that of the line, if something comes before the box on it.
    fn set_static_position(
        &mut self,
        lines: &Lines<'_>,
        line: &LineBox,
        placed: PlacedItem,
        height_before: f32,
    ) {
        let items = &lines.paragraph.items;
        let id = items[placed.index].owner;
        let is_rtl = self.tree[lines.id].style.text.direction == Direction::Rtl;

        let mut x = placed.left;
        let mut y = line.y;
        if !self.tree[id].style.was_inline() {
            // A block would have ended the line, and started below whatever is on it.
            x = if is_rtl { lines.width } else { 0.0 };
            y += height_before;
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

    /// Draws the soft hyphen that a run ends with, if the line has given that a width.
    fn add_hyphen(&mut self, paragraph: &Paragraph, run: &[PlacedItem], baseline: f32) {
        let [left_end, right_end] = [run[0], run[run.len() - 1]];
        let last = if left_end.index > right_end.index {
            left_end
        } else {
            right_end
        };

        let item = &paragraph.items[last.index];
        if item.is_character(SOFT_HYPHEN) && last.right > last.left {
            let hyphen = Inserted::new(HYPHEN, self.context, &self.tree[item.owner]);
            let fragment = hyphen.fragment(last.left, baseline);
            self.tree.edit(item.owner).line_fragments.extend(fragment);
        }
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

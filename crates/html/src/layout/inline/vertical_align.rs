//! The height of a line box, and the baseline of each box on it (CSS 2 §10.8).
//!
//! Most boxes are aligned to their parent's baseline, and so, in the end, to that of the line. A box
//! with `vertical-align: top` or `bottom` is aligned to the line box instead, whose height is not
//! known yet. So it is the root of an *aligned subtree*, which is measured by itself and fitted in
//! afterwards.
//!
//! ```text
//!   ┌───────────────────────┬─────┬──┐ ─┬─
//!   │        ┌───────┐      │ top │  │  │ above
//!   │ text ──┤ image ├──────│     │──│ ─┼─          the line's baseline
//!   │        └───────┘      │     │  │  │ below     grown to hold the subtree
//!   └───────────────────────┴─────┴──┘ ─┴─
//! ```

use multiplane_css::Style;
use multiplane_css::values::{Display, LineHeight, VerticalAlign};
use rustc_hash::FxHashMap;

use super::LAYOUT_UNIT;
use super::paragraph::{Item, ItemKind};
use crate::boxes::{BoxId, Face, Kind, Tag};
use crate::dom::Quirks;
use crate::layout::Context;
use crate::layout::flow::{BaselineSource, Flow};
use crate::text::{FontMetrics, Shaped};

/// The used `line-height`.
pub(super) fn line_height(context: &Context<'_>, style: &Style) -> f32 {
    match style.font.line_height {
        LineHeight::Normal => {
            let metrics = context.metrics(style);
            metrics.ascent + metrics.descent + metrics.line_gap
        }
        LineHeight::Number(factor) => {
            (factor * style.font.size / LAYOUT_UNIT).round() * LAYOUT_UNIT
        }
        LineHeight::Length(length) => length,
    }
}

/// How far something reaches above and below a baseline. Either can be negative.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub above: f32,
    pub below: f32,
}

impl Extent {
    const ZERO: Self = Self {
        above: 0.0,
        below: 0.0,
    };

    /// The extent of no boxes, which that of any box replaces.
    const EMPTY: Self = Self {
        above: f32::MIN,
        below: f32::MIN,
    };

    /// §10.8.1: half of the leading goes above. Rounded down, it leaves text on whole pixels.
    fn of_font(font: &FontMetrics, line_height: f32) -> Self {
        let leading = line_height - font.ascent - font.descent;
        let above = font.ascent + (leading / 2.0).floor();
        Self {
            above,
            below: line_height - above,
        }
    }

    fn height(self) -> f32 {
        self.above + self.below
    }
}

/// Where a box's baseline lies in its aligned subtree.
#[derive(Clone, Copy)]
struct Alignment {
    /// The box of lines, or a box that is aligned to the top or the bottom of the line.
    root: BoxId,
    /// How far below the root's baseline.
    shift: f32,
}

/// The boxes of one line that have been aligned so far.
#[derive(Default)]
struct Subtrees {
    alignments: FxHashMap<BoxId, Alignment>,
    /// The extent of each subtree, by its root.
    extents: FxHashMap<BoxId, Extent>,
}

impl Subtrees {
    fn include(&mut self, alignment: Alignment, extent: Extent) {
        let subtree = self.extents.entry(alignment.root).or_insert(Extent::EMPTY);
        subtree.above = subtree.above.max(extent.above - alignment.shift);
        subtree.below = subtree.below.max(extent.below + alignment.shift);
    }

    /// With `line-height: normal`, each font that some text is set in has its own line height
    /// (CSS Inline 3 §5.3).
    fn include_fallback_fonts(&mut self, alignment: Alignment, shaped: &Shaped, text: &[Item]) {
        for item in text {
            if let ItemKind::Cluster { index, .. } = item.kind
                && let Some(font) = &shaped.fallback_metrics[shaped.clusters[index].font as usize]
            {
                let height = font.ascent + font.descent + font.line_gap;
                self.include(alignment, Extent::of_font(font, height));
            }
        }
    }

    fn extent(&self, root: BoxId) -> Extent {
        let extent = self.extents[&root];
        if extent.above > Extent::EMPTY.above {
            extent
        } else {
            Extent::ZERO
        }
    }
}

/// The vertical layout of one line.
pub(super) struct AlignedLine {
    pub height: f32,
    /// The baseline of each box, from the top of the line.
    pub baselines: FxHashMap<BoxId, f32>,
}

impl Flow<'_> {
    /// Aligns the items of one line. `open_boxes` go on from the line before.
    pub(super) fn align_vertically(
        &self,
        lines: BoxId,
        shaped: &Shaped,
        items: &[Item],
        open_boxes: &[BoxId],
    ) -> AlignedLine {
        // 1. Align each box in its subtree. The box of lines is the strut.
        let mut subtrees = Subtrees::default();
        for &id in open_boxes {
            self.align_box(id, false, &mut subtrees);
        }
        self.align_box(lines, false, &mut subtrees);
        for run in items.chunk_by(|a, b| a.owner == b.owner) {
            let id = run[0].owner;
            let is_atomic = run[0].kind == ItemKind::Atomic;
            let own = &self.tree[id];
            if matches!(own.kind, Kind::Text(_)) {
                let has_content = run.iter().any(|item| !item.hangs);
                let parent = own.parent.unwrap_or(lines);
                let alignment = self.align_box(parent, has_content, &mut subtrees);
                if own.style.font.line_height == LineHeight::Normal {
                    subtrees.include_fallback_fonts(alignment, shaped, run);
                }
            } else if is_atomic || matches!(own.kind, Kind::Inline) {
                self.align_box(id, is_atomic, &mut subtrees);
            }
        }

        // 2. Make the line box high enough for every subtree.
        let line = self.line_extent(lines, &subtrees);

        // 3. Place the subtrees in it.
        let mut baselines = FxHashMap::default();
        baselines.reserve(subtrees.alignments.len());
        for (&id, alignment) in &subtrees.alignments {
            let root_baseline = if alignment.root == lines {
                line.above
            } else if self.is_aligned_to_top(alignment.root) {
                subtrees.extent(alignment.root).above
            } else {
                line.height() - subtrees.extent(alignment.root).below
            };
            baselines.insert(id, root_baseline + alignment.shift);
        }

        AlignedLine {
            height: line.height(),
            baselines,
        }
    }

    fn line_extent(&self, lines: BoxId, subtrees: &Subtrees) -> Extent {
        // The result depends on the order, which must not be that of a hash table.
        let others = subtrees.extents.keys().filter(|&&root| root != lines);
        let mut roots: Vec<BoxId> = others.copied().collect();
        roots.sort_by_key(|root| root.0);

        let mut line = subtrees.extent(lines);
        for root in roots {
            let missing = (subtrees.extent(root).height() - line.above - line.below).max(0.0);
            if self.is_aligned_to_top(root) {
                line.below += missing;
            } else {
                line.above += missing;
            }
        }
        line
    }

    fn is_aligned_to_top(&self, id: BoxId) -> bool {
        self.tree[id].style.flow.vertical_align == VerticalAlign::Top
    }

    /// Adds a box and its ancestors to their subtrees. `has_content` says that it is atomic, or has
    /// text of its own on this line.
    fn align_box(&self, id: BoxId, has_content: bool, subtrees: &mut Subtrees) -> Alignment {
        let extent = self.layout_bounds(id);
        let alignment = match subtrees.alignments.get(&id) {
            Some(&known) => known,
            None => self.align_in_parent(id, extent, subtrees),
        };
        subtrees.alignments.insert(id, alignment);

        // Quirks Mode, "the line height calculation quirk": a box without content has no height.
        if has_content || self.tree.quirks == Quirks::None {
            subtrees.include(alignment, extent);
        } else {
            subtrees.include(alignment, Extent::EMPTY);
        }
        alignment
    }

    /// Applies `vertical-align`.
    fn align_in_parent(&self, id: BoxId, extent: Extent, subtrees: &mut Subtrees) -> Alignment {
        let own = &self.tree[id];
        let as_root = Alignment {
            root: id,
            shift: 0.0,
        };
        let parent = match own.parent {
            Some(parent) if !matches!(own.kind, Kind::Lines) => parent,
            _ => return as_root,
        };

        let parent_alignment = self.align_box(parent, false, subtrees);
        let parent_style = &self.tree[parent].style;
        let parent_font = || self.context.metrics(parent_style);
        let shift = match &own.style.flow.vertical_align {
            VerticalAlign::Baseline => return parent_alignment,
            VerticalAlign::Top | VerticalAlign::Bottom => return as_root,
            // The spec leaves these two open. They are Chromium's.
            VerticalAlign::Sub => parent_style.font.size / 5.0 + 1.0,
            VerticalAlign::Super => -parent_style.font.size / 3.0 - 1.0,
            VerticalAlign::TextTop => extent.above - parent_font().ascent,
            VerticalAlign::TextBottom => parent_font().descent - extent.below,
            VerticalAlign::Middle => (extent.above - extent.below - parent_font().x_height) / 2.0,
            VerticalAlign::Raise(by) => -by.resolve(line_height(self.context, &own.style)),
        };
        Alignment {
            root: parent_alignment.root,
            shift: parent_alignment.shift + shift,
        }
    }

    /// What a box takes of the line: its font with the leading, or its margin box if it is atomic.
    pub(super) fn layout_bounds(&self, id: BoxId) -> Extent {
        let own = &self.tree[id];
        if matches!(own.kind, Kind::Inline | Kind::Lines) {
            let font = self.context.metrics(&own.style);
            return Extent::of_font(&font, line_height(self.context, &own.style));
        }

        let height = self.margin_box_size(id).height;
        let above = match self.atomic_baseline(id) {
            Some(baseline) => baseline + self[id].layout.margin.top,
            None => height,
        };
        Extent {
            above,
            below: height - above,
        }
    }

    /// From the top of the border box. A box that has none stands on its bottom margin edge.
    fn atomic_baseline(&self, id: BoxId) -> Option<f32> {
        let own = &self.tree[id];

        // CSS Writing Modes 3 §4.2: vertical lines align their boxes by the central baseline.
        if self.is_on_vertical_lines(id) {
            let font = self.context.metrics(&self.tree[own.parent?].style);
            let centre = self.margin_box_size(id).height / 2.0 - self[id].layout.margin.top;
            return Some(centre + (font.ascent - font.descent) / 2.0);
        }

        let is_toggle = matches!(
            own.markup.widget.face,
            Some(Face::Checkbox { .. } | Face::Radio { .. })
        );
        if is_toggle || own.markup.tag == Tag::Slider {
            return Some(self[id].layout.size.height);
        }
        if own.markup.tag == Tag::Button {
            // One with no text stands on the bottom of its content box.
            let layout = &self[id].layout;
            let bottom = layout.size.height - layout.border.bottom - layout.padding.bottom;
            let text = self.baseline(id, BaselineSource::Last);
            return text.or(Some(bottom));
        }

        // An inline block that scrolls has no baseline.
        if own.is_display(Display::InlineBlock) && own.is_scroll_container() {
            return None;
        }
        self.baseline(id, BaselineSource::Last)
    }
}

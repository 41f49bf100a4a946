//! Places what is on one line (CSS 2 §10.8).

use std::ops::Range;

use kurbo::{Point, Rect};
use multiplane_css::Style;
use multiplane_css::values::{Direction, Display, LineHeight, Overflow, TextAlign, VerticalAlign};
use rustc_hash::FxHashMap;
use taffy::{AxisStaticEdge, AxisStaticPosition};

use super::Lines;
use super::paragraph::{Piece, Unit};
use crate::boxes::{BoxId, Kind, Replaced, Tag};
use crate::dom::Quirks;
use crate::layout::flow::Flow;
use crate::layout::{Context, LineFragment};
use crate::text::reorder_visually;

/// The room that floats leave for a line, and how much of it is used.
pub(super) struct Room {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub used: f32,
}

pub(super) fn line_height(context: &Context<'_>, style: &Style) -> f32 {
    match style.font.line_height {
        LineHeight::Normal => {
            let metrics = context.metrics(style);
            metrics.ascent + metrics.descent + metrics.line_gap
        }
        LineHeight::Number(factor) => (factor * style.font.size * 64.0).round() / 64.0,
        LineHeight::Length(length) => length,
    }
}

/// Where a box's baseline lies on a line.
#[derive(Clone, Copy)]
struct Alignment {
    /// The box that it hangs from: the lines themselves, or one that is aligned to their top or bottom.
    anchor: BoxId,
    /// How far below the anchor's baseline.
    drop: f32,
}

/// The vertical layout of one line.
#[derive(Default)]
struct Vertical {
    boxes: FxHashMap<BoxId, Alignment>,
    /// How far each anchor's boxes reach above and below its baseline.
    extents: FxHashMap<BoxId, [f32; 2]>,
}

impl Flow<'_> {
    /// How far a box reaches above and below its baseline, with its leading or its margins.
    fn extent(&self, id: BoxId) -> [f32; 2] {
        let own = &self.tree[id];
        if matches!(own.kind, Kind::Inline | Kind::Lines) {
            let (metrics, height) = (
                self.context.metrics(&own.style),
                line_height(self.context, &own.style),
            );
            let above =
                metrics.ascent + ((height - metrics.ascent - metrics.descent) / 2.0).floor();
            return [above, height - above];
        }
        let (layout, height) = (&self[id].layout, self.margin_size(id).height);
        let is_field = matches!(own.markup.tag, Tag::Input | Tag::Select | Tag::Button);
        let baseline = match own.replaced() {
            Some(Replaced::Control(..)) => Some(layout.size.height),
            _ if own.is_display(Display::InlineBlock)
                && !is_field
                && own.overflow() != [Overflow::Visible; 2] =>
            {
                None
            }
            _ => self.baseline(id, true),
        };
        let above = baseline.map_or(height, |baseline| baseline + layout.margin.top);
        [above, height - above]
    }

    /// Aligns a box in its parent. With `counts`, it and the boxes around it make the line as high as they are.
    fn align(&self, id: BoxId, counts: bool, vertical: &mut Vertical) -> Alignment {
        let own = &self.tree[id];
        let [above, below] = self.extent(id);
        let alignment = match (
            vertical.boxes.get(&id),
            own.parent.filter(|_| !matches!(own.kind, Kind::Lines)),
        ) {
            (Some(&known), _) => known,
            (_, None) => Alignment {
                anchor: id,
                drop: 0.0,
            },
            (_, Some(parent)) => {
                let (base, style) = (
                    self.align(parent, false, vertical),
                    &self.tree[parent].style,
                );
                let lowered = |by: f32| Alignment {
                    drop: base.drop + by,
                    ..base
                };
                match &own.style.flow.vertical_align {
                    VerticalAlign::Baseline => base,
                    VerticalAlign::Top | VerticalAlign::Bottom => Alignment {
                        anchor: id,
                        drop: 0.0,
                    },
                    VerticalAlign::Sub => lowered(style.font.size / 5.0 + 1.0),
                    VerticalAlign::Super => lowered(-style.font.size / 3.0 - 1.0),
                    VerticalAlign::TextTop => lowered(above - self.context.metrics(style).ascent),
                    VerticalAlign::TextBottom => {
                        lowered(self.context.metrics(style).descent - below)
                    }
                    VerticalAlign::Middle => {
                        lowered((above - below - self.context.metrics(style).x_height) / 2.0)
                    }
                    VerticalAlign::Raise(by) => {
                        lowered(-by.resolve(line_height(self.context, &own.style)))
                    }
                }
            }
        };
        vertical.boxes.insert(id, alignment);
        let extent = vertical
            .extents
            .entry(alignment.anchor)
            .or_insert([f32::MIN; 2]);
        // In quirks mode only a box with text of its own counts.
        if counts || self.tree.quirks == Quirks::None {
            *extent = [
                extent[0].max(above - alignment.drop),
                extent[1].max(below + alignment.drop),
            ];
        }
        alignment
    }

    /// The height of a line, and the baseline of each box on it from its top.
    fn baselines(
        &self,
        lines: BoxId,
        units: &[Unit],
        open: &[BoxId],
    ) -> (f32, FxHashMap<BoxId, f32>) {
        let mut vertical = Vertical::default();
        open.iter()
            .chain([&lines])
            .for_each(|&id| _ = self.align(id, false, &mut vertical));
        for run in units.chunk_by(|a, b| a.owner == b.owner) {
            let (id, own) = (run[0].owner, &self.tree[run[0].owner]);
            match (&own.kind, run[0].piece) {
                (Kind::Text(_), _) => {
                    _ = self.align(
                        own.parent.unwrap_or(lines),
                        run.iter().any(|unit| !unit.hangs),
                        &mut vertical,
                    )
                }
                (Kind::Inline, _) | (_, Piece::Atomic) => {
                    _ = self.align(id, run[0].piece == Piece::Atomic, &mut vertical)
                }
                _ => {}
            }
        }
        let reach = |anchor| {
            Some(vertical.extents[&anchor])
                .filter(|extent| extent[0] > f32::MIN)
                .unwrap_or([0.0; 2])
        };
        let is_at_top =
            |anchor: BoxId| self.tree[anchor].style.flow.vertical_align == VerticalAlign::Top;
        let [mut above, mut below] = reach(lines);
        let mut anchors: Vec<_> = vertical
            .extents
            .keys()
            .copied()
            .filter(|&anchor| anchor != lines)
            .collect();
        anchors.sort_by_key(|anchor| anchor.0);
        for anchor in anchors {
            *(if is_at_top(anchor) {
                &mut below
            } else {
                &mut above
            }) += (reach(anchor).iter().sum::<f32>() - above - below).max(0.0);
        }
        let baseline = |anchor| {
            if anchor == lines {
                above
            } else if is_at_top(anchor) {
                reach(anchor)[0]
            } else {
                above + below - reach(anchor)[1]
            }
        };
        (
            above + below,
            vertical
                .boxes
                .iter()
                .map(|(&id, alignment)| (id, baseline(alignment.anchor) + alignment.drop))
                .collect(),
        )
    }

    /// The left edge and the width of each unit, in their order on the screen.
    fn arrange(
        &self,
        lines: &Lines<'_>,
        range: Range<usize>,
        room: &Room,
    ) -> Vec<(usize, f32, f32)> {
        let (units, text) = (&lines.paragraph.units, &self.tree[lines.id].style.text);
        let last = range
            .clone()
            .rfind(|&index| units[index].is_content() && !units[index].hangs);
        let is_dropped = |index: usize| units[index].hangs && last.is_none_or(|last| index > last);
        let (free, is_rtl) = (room.width - room.used, text.direction == Direction::Rtl);
        let is_last = units
            .get(range.end)
            .is_none_or(|next| next.must_break_before);
        let is_gap = |index: usize| {
            matches!(units[index].piece, Piece::Cluster(_, ' ' | '\u{a0}')) && !is_dropped(index)
        };
        let gaps = if text.align == TextAlign::Justify && !is_last && free > 0.0 {
            range.clone().filter(|&index| is_gap(index)).count()
        } else {
            0
        };
        let share = match text.align {
            _ if gaps > 0 => 0.0,
            _ if free < 0.0 => f32::from(is_rtl),
            TextAlign::Left | TextAlign::WebkitLeft => 0.0,
            TextAlign::Right | TextAlign::WebkitRight => 1.0,
            TextAlign::Center | TextAlign::WebkitCenter => 0.5,
            TextAlign::Start | TextAlign::Justify => f32::from(is_rtl),
            TextAlign::End => f32::from(!is_rtl),
        };
        let mut order: Vec<_> = range.filter(|&index| !is_dropped(index)).collect();
        reorder_visually(&mut order, |&index| units[index].level);
        let place = |x: &mut f32, index: usize| {
            let width = lines.widths[index]
                + if gaps > 0 && is_gap(index) {
                    free / gaps as f32
                } else {
                    0.0
                };
            Some((index, std::mem::replace(x, *x + width), width))
        };
        order
            .into_iter()
            .scan(room.x + free * share, place)
            .collect()
    }

    /// Places a line, and returns its height and baseline unless it is empty. `open` has the inline boxes that span lines.
    pub(super) fn place_line(
        &mut self,
        lines: &Lines<'_>,
        range: Range<usize>,
        room: Room,
        open: &mut Vec<BoxId>,
    ) -> Option<(f32, f32)> {
        let units = &lines.paragraph.units;
        let fills = |index: usize| match units[index].piece {
            Piece::Cluster(_, character) => {
                character == '\n'
                    || (units[index].is_content()
                        && (!units[index].hangs
                            || lines.widths[index] == 0.0
                            || self.keeps_spaces(units[index].owner)))
            }
            Piece::Atomic => {
                !self.is_outside_marker(units[index].owner)
                    || self.tree[lines.id]
                        .parent
                        .is_some_and(|item| self.tree[item].children.len() == 1)
            }
            _ => lines.widths[index] != 0.0,
        };
        let is_empty = !range.clone().any(fills);
        let (height, baselines) = self.baselines(lines.id, &units[range.clone()], open);
        let height = if is_empty { 0.0 } else { height };
        let mut placed = self.arrange(lines, range.clone(), &room);
        self.elide(lines, &room, room.y + baselines[&lines.id], &mut placed);

        let mut spans = FxHashMap::<BoxId, [f32; 2]>::default();
        let font = |index: usize| {
            if let Piece::Cluster(cluster, _) = units[index].piece {
                Some(lines.paragraph.shaped.clusters[cluster].font)
            } else {
                None
            }
        };
        for run in placed.chunk_by(|a, b| {
            units[a.0].owner == units[b.0].owner && font(a.0) == font(b.0) && font(a.0).is_some()
        }) {
            let (unit, x0, x1) = (
                &units[run[0].0],
                run[0].1,
                run[run.len() - 1].1 + run[run.len() - 1].2,
            );
            let id = unit.owner;
            for inline in [id]
                .into_iter()
                .chain(self.tree.ancestors(id))
                .take_while(|&id| id != lines.id)
                .filter(|&id| matches!(self.tree[id].kind, Kind::Inline))
            {
                let span = spans.entry(inline).or_insert([x0, x1]);
                *span = [span[0].min(x0), span[1].max(x1)];
            }
            match unit.piece {
                Piece::Cluster(..) if matches!(self.tree[id].kind, Kind::Text(_)) => self.add_text(
                    lines,
                    run,
                    room.y + baselines[&self.tree[id].parent.unwrap_or(lines.id)],
                ),
                Piece::Atomic => {
                    let hangs = self.is_outside_marker(id)
                        && self.tree[lines.id].style.text.direction == Direction::Ltr;
                    let (x, y) = (
                        if hangs {
                            room.x - self.margin_size(id).width
                        } else {
                            x0
                        },
                        room.y + baselines[&id] - self.extent(id)[0],
                    );
                    let layout = &mut self[id].layout;
                    layout.location = taffy::Point {
                        x: x + layout.margin.left,
                        y: y + layout.margin.top,
                    };
                }
                Piece::Positioned => {
                    let follows = units[range.start..run[0].0].iter().any(Unit::is_content);
                    self.set_static_position(
                        lines,
                        id,
                        [x0, room.y],
                        if follows { height } else { 0.0 },
                    );
                }
                _ => {}
            }
        }
        for (id, span) in spans {
            let has = |is_start| {
                units[range.clone()]
                    .iter()
                    .any(|unit| unit.owner == id && unit.piece == Piece::Edge(is_start))
            };
            let edges = if self.tree[id].style.text.direction == Direction::Ltr {
                [has(true), has(false)]
            } else {
                [has(false), has(true)]
            };
            self.add_inline(
                id,
                span,
                room.y + baselines.get(&id).copied().unwrap_or(0.0),
                edges,
                is_empty,
            );
        }
        for unit in &units[range] {
            match unit.piece {
                Piece::Edge(true) => open.push(unit.owner),
                Piece::Edge(false) => _ = open.pop(),
                _ => {}
            }
        }
        (!is_empty).then(|| (height, room.y + baselines[&lines.id]))
    }

    fn keeps_spaces(&self, id: BoxId) -> bool {
        self.tree[id].style.text.white_space_collapse
            == multiplane_css::values::WhiteSpaceCollapse::Preserve
    }

    /// A box that would have been inline stays where it is on the line, and a block goes `below` it.
    fn set_static_position(&mut self, lines: &Lines<'_>, id: BoxId, [x, y]: [f32; 2], below: f32) {
        let is_rtl = self.tree[lines.id].style.text.direction == Direction::Rtl;
        let (x, y) = if self.tree[id].style.was_inline() {
            (x, y)
        } else {
            (if is_rtl { lines.width } else { 0.0 }, y + below)
        };
        let x = AxisStaticPosition::from_edge(
            x,
            if is_rtl {
                AxisStaticEdge::End
            } else {
                AxisStaticEdge::Start
            },
        );
        self[id].static_position = Some(taffy::Point {
            x,
            y: AxisStaticPosition::from_edge(y, AxisStaticEdge::Start),
        });
    }

    fn add_text(&mut self, lines: &Lines<'_>, run: &[(usize, f32, f32)], baseline: f32) {
        let (units, shaped) = (&lines.paragraph.units, &lines.paragraph.shaped);
        let (id, x0, x1) = (
            units[run[0].0].owner,
            run[0].1,
            run[run.len() - 1].1 + run[run.len() - 1].2,
        );
        let (mut glyphs, mut font) = (Vec::with_capacity(run.len()), None);
        for &(index, x, _) in run {
            let Piece::Cluster(cluster, _) = units[index].piece else {
                continue;
            };
            let (cluster, mut pen) = (&shaped.clusters[cluster], x - x0);
            font = Some(&shaped.fonts[cluster.font as usize]);
            for glyph in shaped.glyphs_of(cluster) {
                glyphs.push((glyph.id, Point::new((pen + glyph.x).into(), glyph.y.into())));
                pen += glyph.advance;
            }
        }
        let metrics = self.context.metrics(&self.tree[id].style);
        let rect = Rect::new(
            x0.into(),
            (baseline - metrics.ascent).into(),
            x1.into(),
            (baseline + metrics.descent).into(),
        );
        self.tree.edit(id).line_fragments.push(LineFragment {
            rect,
            baseline: baseline.into(),
            edges: [false; 2],
            glyphs: font.map(|font| font.run(glyphs)),
        });
    }

    fn add_inline(
        &mut self,
        id: BoxId,
        [x0, x1]: [f32; 2],
        baseline: f32,
        edges: [bool; 2],
        is_empty: bool,
    ) {
        let (layout, metrics) = (self[id].layout, self.context.metrics(&self.tree[id].style));
        let around = layout.border + layout.padding;
        let (x0, x1) = (
            x0 + if edges[0] { layout.margin.left } else { 0.0 },
            x1 - if edges[1] { layout.margin.right } else { 0.0 },
        );
        let top = baseline - metrics.ascent - around.top;
        let rect = Rect::new(
            x0.into(),
            top.into(),
            x1.max(x0).into(),
            if is_empty {
                top
            } else {
                baseline + metrics.descent + around.bottom
            }
            .into(),
        );
        self.tree.edit(id).line_fragments.push(LineFragment {
            rect,
            baseline: baseline.into(),
            edges,
            glyphs: None,
        });
    }
}

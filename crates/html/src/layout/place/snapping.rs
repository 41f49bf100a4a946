//! Scroll snapping (CSS Scroll Snap 1).
//!
//! A scroll container that snaps does not wait to be scrolled: after layout it moves to the snap
//! position nearest to where it is. Each axis is snapped by itself.

use std::ops::RangeInclusive;

use kurbo::{Insets, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{Direction, SnapAlign, SnapAxis, SnapStrictness};
use rustc_hash::FxHashMap;

use crate::boxes::BoxId;
use crate::layout::{FragmentTree, inset};

/// How much of the snapport counts as near, for `proximity`. It is Chromium's figure.
const PROXIMITY: f64 = 1.0 / 3.0;

/// A box that its scroll container can snap to.
struct SnapArea {
    /// As it lies before any scrolling.
    rect: Rect,
    across: SnapAlign,
    down: SnapAlign,
}

#[derive(Clone, Copy)]
enum Axis {
    Across,
    Down,
}

impl Axis {
    fn of(self, rect: Rect) -> RangeInclusive<f64> {
        match self {
            Self::Across => rect.x0..=rect.x1,
            Self::Down => rect.y0..=rect.y1,
        }
    }
}

/// A scroll container, as snapping sees it.
struct Snapper<'a> {
    areas: &'a [SnapArea],
    snapport: Rect,
    /// The offsets that it can be scrolled to.
    range: Rect,
    strictness: SnapStrictness,
}

impl Snapper<'_> {
    /// Where it comes to rest along an axis, from the offset `current`.
    fn rest(&self, axis: Axis, current: f64) -> f64 {
        let (port_start, port_end) = axis.of(self.snapport).into_inner();
        let (least, most) = axis.of(self.range).into_inner();

        let mut best = current;
        let mut best_distance = match self.strictness {
            SnapStrictness::Mandatory => f64::INFINITY,
            SnapStrictness::Proximity => (port_end - port_start) * PROXIMITY,
        };

        for area in self.areas {
            let (start, end) = axis.of(area.rect).into_inner();
            let to_start = start - port_start;
            let to_end = end - port_end;

            let align = match axis {
                Axis::Across => area.across,
                Axis::Down => area.down,
            };
            let offset = match align {
                SnapAlign::None => continue,
                // §5.2.2: any offset will do at which a large area covers the snapport.
                _ if to_start < to_end => current.clamp(to_start, to_end),
                SnapAlign::Start => to_start,
                SnapAlign::End => to_end,
                SnapAlign::Center => to_start.midpoint(to_end),
            };

            let offset = offset.min(most).max(least);
            let distance = (offset - current).abs();
            if distance < best_distance {
                best = offset;
                best_distance = distance;
            }
        }
        best
    }
}

impl FragmentTree {
    /// Whether any box asks to be snapped to.
    pub(super) fn has_snap_areas(&self) -> bool {
        self.ids().any(|id| self.is_snap_area(id))
    }

    fn is_snap_area(&self, id: BoxId) -> bool {
        self[id].key.is_some() && self[id].style.scroll.snap_align != [SnapAlign::None; 2]
    }

    /// Moves each scroll container that snaps. `ranges` are the offsets that each can have.
    pub(super) fn snap_scroll_containers(&mut self, ranges: &[Rect]) {
        // Each container moves by its own areas alone, so their order does not matter.
        for (id, areas) in self.snap_areas() {
            let Some(snap_type) = self.scrolling_style(id).scroll.snap_type else {
                continue;
            };
            let snapper = Snapper {
                areas: &areas,
                snapport: self.snapport(id),
                range: ranges[id.0],
                strictness: snap_type.strictness,
            };

            let Vec2 { mut x, mut y } = self[id].scroll;
            if snap_type.axis != SnapAxis::Y {
                x = snapper.rest(Axis::Across, x);
            }
            if snap_type.axis != SnapAxis::X {
                y = snapper.rest(Axis::Down, y);
            }
            self.edit(id).scroll = Vec2::new(x, y);
            self.has_snapped = true;
        }
    }

    /// The areas of each scroll container, in tree order.
    fn snap_areas(&self) -> FxHashMap<BoxId, Vec<SnapArea>> {
        let mut areas = FxHashMap::<BoxId, Vec<SnapArea>>::default();
        for id in self.ids().filter(|&id| self.is_snap_area(id)) {
            let mut blocks = self.containing_blocks(id);
            let Some(container) = blocks.find(|&block| self.can_scroll(block)) else {
                continue;
            };

            let [down, inline] = self[id].style.scroll.snap_align;
            let across = match (inline, self.scrolling_style(container).text.direction) {
                (SnapAlign::Start, Direction::Rtl) => SnapAlign::End,
                (SnapAlign::End, Direction::Rtl) => SnapAlign::Start,
                (physical, _) => physical,
            };
            let bounds = self.transformed_bounds(id, self[id].rect);
            let rect = bounds.unwrap_or(self[id].rect) + self.scroll_margin(id);

            let area = SnapArea { rect, across, down };
            areas.entry(container).or_default().push(area);
        }
        areas
    }

    /// The style that says how a scroll container scrolls. The viewport takes the root's.
    fn scrolling_style(&self, id: BoxId) -> &Style {
        if id == BoxId::VIEWPORT
            && let Some(root) = self.ids().find(|&id| self[id].gave_overflow)
        {
            return &self[root].style;
        }
        &self[id].style
    }

    pub(super) fn scroll_margin(&self, id: BoxId) -> Insets {
        let scroll = &self[id].style.scroll;
        Insets::new(
            scroll.margin_left.into(),
            scroll.margin_top.into(),
            scroll.margin_right.into(),
            scroll.margin_bottom.into(),
        )
    }

    /// A scroll container's scrollport, less its `scroll-padding`.
    pub(super) fn snapport(&self, id: BoxId) -> Rect {
        let port = self[id].padding_box();
        let scroll = &self.scrolling_style(id).scroll;
        let padding = Insets::new(
            scroll.padding_left.resolve_f64(port.width()),
            scroll.padding_top.resolve_f64(port.height()),
            scroll.padding_right.resolve_f64(port.width()),
            scroll.padding_bottom.resolve_f64(port.height()),
        );
        inset(port, padding)
    }
}

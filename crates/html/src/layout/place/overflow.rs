//! Scrollable overflow: how far a box's content reaches (CSS Overflow 3 §2.2).

use kurbo::{Insets, Rect};
use multiplane_css::values::{Direction, FlexDirection, FlexWrap, Overflow};

use crate::boxes::BoxId;
use crate::layout::FragmentTree;

impl FragmentTree {
    /// All that the visitor can scroll the viewport to, from the corner of the viewport.
    pub(crate) fn scrollable_area(&self) -> Rect {
        let viewport = &self[BoxId::VIEWPORT];
        let range = self.scroll_ranges()[BoxId::VIEWPORT.0] - viewport.scroll;
        let mut area = viewport.rect + Insets::new(-range.x0, -range.y0, range.x1, range.y1);
        area = area.union(viewport.rect);

        // Pages hide the viewport's overflow to keep a closed drawer or a backdrop out of reach.
        let is_hidden = |overflow| matches!(overflow, Overflow::Hidden | Overflow::Clip);
        for id in self.ids().filter(|&id| self[id].gave_overflow) {
            let flow = &self[id].style.flow;
            if is_hidden(flow.overflow_x) {
                area.x0 = viewport.rect.x0;
                area.x1 = viewport.rect.x1;
            }
            if is_hidden(flow.overflow_y) {
                area.y0 = viewport.rect.y0;
                area.y1 = viewport.rect.y1;
            }
        }
        area
    }

    /// The furthest that any box which is at least this tall can be scrolled down.
    pub(crate) fn longest_inner_scroll(&self, least_height: f64) -> f64 {
        let ranges = self.scroll_ranges();

        let mut longest = 0.0_f64;
        for id in self.ids() {
            let [_, down] = self[id].overflow();
            let scrollport = self[id].padding_box();
            if matches!(down, Overflow::Auto | Overflow::Scroll)
                && scrollport.height() >= least_height
            {
                longest = longest.max(ranges[id.0].y1 - self[id].scroll.y);
            }
        }
        longest
    }

    /// For each box, the least and the greatest offsets that it can be scrolled to.
    pub(super) fn scroll_ranges(&self) -> Vec<Rect> {
        let mut areas: Vec<_> = self.ids().map(|id| self[id].padding_box()).collect();
        self.gather_overflow(BoxId::VIEWPORT, &mut areas);

        let mut ranges = vec![Rect::ZERO; self.len()];
        for id in self.ids().filter(|&id| self.can_scroll(id)) {
            let overflow = areas[id.0] - self[id].padding_box();
            let origin = self.scroll_origin(id);

            // What overflows behind the scroll origin is out of reach (§2.3).
            let range = &mut ranges[id.0];
            if origin.is_right {
                range.x0 = -overflow.x0;
            } else {
                range.x1 = overflow.x1;
            }
            if origin.is_bottom {
                range.y0 = -overflow.y0;
            } else {
                range.y1 = overflow.y1;
            }
        }
        ranges
    }

    /// Adds a box and its descendants to the overflow areas of their containing blocks, as those
    /// would lie if they were not scrolled.
    fn gather_overflow(&self, id: BoxId, areas: &mut [Rect]) {
        let own = &self[id];
        for &child in &own.children {
            self.gather_overflow(child, areas);
        }
        let Some(container) = own.containing_block else {
            return;
        };
        let unscrolled = self[container].scroll;
        let add = |areas: &mut [Rect], rect: Rect| {
            areas[container.0] = areas[container.0].union(rect + unscrolled);
        };

        // Past the content in flow, its margins and the scroller's padding can be reached too.
        if self.can_scroll(container) && !own.position().is_out_of_flow() {
            add(areas, own.rect + own.margin + self[container].padding);
        }

        // What overflows a box is transformed with it.
        let extent = own.rect.union(self.visible_overflow(id, areas[id.0]));
        if extent.is_zero_area() {
            return;
        }
        if let Some(bounds) = self.transformed_bounds(id, extent) {
            add(areas, bounds);
        }
    }

    /// The part of a box's overflow area that it does not clip.
    pub(in crate::layout) fn visible_overflow(&self, id: BoxId, mut area: Rect) -> Rect {
        let own = &self[id];
        let containment = own.containment();
        let mut edge = own.padding_box();
        if containment.layout && !containment.paint {
            return edge;
        }
        if let Some(margin) = own.clip_margin() {
            edge = edge.inflate(margin.offset.into(), margin.offset.into());
        }

        let clips = |overflow| overflow != Overflow::Visible || containment.paint;
        let [across, down] = own.overflow();
        if clips(across) {
            area.x0 = area.x0.max(edge.x0);
            area.x1 = area.x1.min(edge.x1);
        }
        if clips(down) {
            area.y0 = area.y0.max(edge.y0);
            area.y1 = area.y1.min(edge.y1);
        }
        area
    }

    /// The corner at which a scroller's content starts.
    fn scroll_origin(&self, id: BoxId) -> Corner {
        if id == BoxId::VIEWPORT {
            return Corner {
                is_right: self.principal_direction() == Direction::Rtl,
                is_bottom: false,
            };
        }

        let own = &self[id];
        let mut corner = Corner {
            is_right: own.style.text.direction == Direction::Rtl,
            is_bottom: false,
        };
        if own.style.flow.display.is_flex_or_grid() && !own.is_grid() {
            let flex = &own.style.flex;
            let wraps_backward = flex.wrap == FlexWrap::WrapReverse;
            if matches!(
                flex.direction,
                FlexDirection::Row | FlexDirection::RowReverse
            ) {
                corner.is_right ^= flex.direction == FlexDirection::RowReverse;
                corner.is_bottom = wraps_backward;
            } else {
                corner.is_right ^= wraps_backward;
                corner.is_bottom = flex.direction == FlexDirection::ColumnReverse;
            }
        }
        corner
    }

    /// That of the body, or else of the root (CSS Writing Modes 3 §8).
    fn principal_direction(&self) -> Direction {
        let principal = match self.root_and_body() {
            Some((_, body)) => body,
            None => *self[BoxId::VIEWPORT]
                .children
                .first()
                .unwrap_or(&BoxId::VIEWPORT),
        };
        self[principal].style.text.direction
    }
}

struct Corner {
    is_right: bool,
    is_bottom: bool,
}

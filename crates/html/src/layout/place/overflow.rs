//! Scrollable overflow: how far a box's content reaches (CSS Overflow 3 §2.2).

use kurbo::{Point, Rect};
use multiplane_css::values::Overflow;

use crate::boxes::BoxId;
use crate::layout::FragmentTree;

impl FragmentTree {
    /// All that the visitor can scroll the viewport to, from the corner of the viewport.
    pub(crate) fn scrollable_area(&self) -> Rect {
        let viewport = &self[BoxId::VIEWPORT];
        let reach = self.content_reach(BoxId::VIEWPORT);
        let mut area = viewport.rect.union_pt(reach);
        area = area.union_pt(viewport.rect.origin() - viewport.scroll);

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
        let mut longest = 0.0_f64;

        for id in self.ids() {
            let [_, down] = self[id].overflow();
            let scrollport = self[id].padding_box();
            if matches!(down, Overflow::Auto | Overflow::Scroll)
                && scrollport.height() >= least_height
            {
                longest = longest.max(self.content_reach(id).y - scrollport.y1);
            }
        }
        longest
    }

    /// The bottom right corner of what can be scrolled to in `scroller`.
    pub(crate) fn content_reach(&self, scroller: BoxId) -> Point {
        self.reach_of_descendants(scroller, scroller)
    }

    fn reach_of_descendants(&self, scroller: BoxId, id: BoxId) -> Point {
        let mut reach = self[id].rect.origin();
        let mut extend = |to: Point| reach = Point::new(reach.x.max(to.x), reach.y.max(to.y));

        for &child in &self[id].children {
            if !self.containing_blocks(child).any(|block| block == scroller) {
                continue;
            }

            // Past the content in flow, its margins and the scroller's padding can be reached too.
            let own = &self[child];
            let outer = if id == scroller && own.is_in_flow() {
                own.rect + own.margin + self[scroller].padding
            } else {
                own.rect
            };
            extend(Point::new(outer.x1, outer.y1));

            // What overflows a box is transformed with it.
            let mut corner = Point::new(own.rect.x1, own.rect.y1);
            let [shows_across, shows_down] = own.overflow().map(|axis| axis == Overflow::Visible);
            if shows_across || shows_down {
                let inner = self.reach_of_descendants(scroller, child);
                if shows_across {
                    corner.x = corner.x.max(inner.x);
                }
                if shows_down {
                    corner.y = corner.y.max(inner.y);
                }
            }
            extend(corner);

            let size = (corner - own.rect.origin()).to_size();
            let transformed = self.transformed_bounds(child, size);
            extend(Point::new(transformed.x1, transformed.y1));
        }
        reach
    }
}

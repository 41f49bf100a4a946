//! Sticky positioning (CSS Positioned Layout 3 §3.4).

use std::ops::Range;

use kurbo::{Rect, Vec2};
use multiplane_css::values::LengthPercentage;

use super::MAX_COORDINATE;
use crate::boxes::{BoxId, Kind};
use crate::layout::FragmentTree;

/// A sticky box and what constrains it, along one axis.
struct StickyAxis<'a> {
    start_inset: Option<&'a LengthPercentage>,
    end_inset: Option<&'a LengthPercentage>,
    border_box: Range<f64>,
    /// What it tries to stay in, by its insets.
    view: Range<f64>,
    /// What it may not be moved out of.
    limits: Range<f64>,
}

impl StickyAxis<'_> {
    /// The start wins if the box cannot keep to both insets.
    fn offset(&self) -> f64 {
        let view_size = self.view.end - self.view.start;

        if let Some(inset) = self.start_inset {
            let wanted = self.view.start + inset.resolve_f64(view_size) - self.border_box.start;
            let forward = wanted.min(self.limits.end - self.border_box.end);
            if forward > 0.0 {
                return forward;
            }
        }

        if let Some(inset) = self.end_inset {
            let wanted = self.view.end - inset.resolve_f64(view_size) - self.border_box.end;
            let backward = wanted.max(self.limits.start - self.border_box.start);
            if backward < 0.0 {
                return backward;
            }
        }
        0.0
    }
}

impl FragmentTree {
    /// How far a sticky box moves from `rect`, where scrolling has left it.
    pub(super) fn sticky_offset(&self, id: BoxId, rect: Rect) -> Vec2 {
        let is_block = |&id: &BoxId| matches!(self[id].kind, Kind::Container | Kind::Table);
        let block = self.ancestors(id).find(is_block).unwrap_or(BoxId::VIEWPORT);
        let scroller = self.ancestors(id).find(|&id| self.can_scroll(id));
        let scroller = scroller.unwrap_or(BoxId::VIEWPORT);

        let view = self[scroller].content_box();
        let limits = if block == scroller {
            // A scroller holds its own children for as long as it scrolls.
            rect.inflate(MAX_COORDINATE.into(), MAX_COORDINATE.into())
        } else {
            self[block].content_box() - self[id].margin
        };

        let inset = &self[id].style.inset;
        let horizontal = StickyAxis {
            start_inset: inset.left.as_ref(),
            end_inset: inset.right.as_ref(),
            border_box: rect.x0..rect.x1,
            view: view.x0..view.x1,
            limits: limits.x0..limits.x1,
        };
        let vertical = StickyAxis {
            start_inset: inset.top.as_ref(),
            end_inset: inset.bottom.as_ref(),
            border_box: rect.y0..rect.y1,
            view: view.y0..view.y1,
            limits: limits.y0..limits.y1,
        };
        Vec2::new(horizontal.offset(), vertical.offset())
    }
}

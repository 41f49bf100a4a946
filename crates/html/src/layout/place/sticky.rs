//! Sticky positioning (CSS Positioned Layout 3 §3.4).

use std::ops::Range;

use kurbo::{Rect, Vec2};
use multiplane_css::values::{LengthPercentage, Position};

use super::MAX_COORDINATE;
use crate::boxes::{BoxId, Kind};
use crate::layout::FragmentTree;
use crate::layout::flow::Flow;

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

impl Flow<'_> {
    /// If a box is a grid, notes the areas of its sticky items, which are their containing blocks.
    pub(super) fn record_sticky_areas(&mut self, id: BoxId) {
        let is_sticky = |&item: &BoxId| self.tree[item].position() == Position::Sticky;
        if !self.tree[id].is_grid() || !self.tree[id].children.iter().any(is_sticky) {
            return;
        }
        let areas = self.grid_areas(id);
        self.tree.grid_areas.extend(areas);
    }
}

impl FragmentTree {
    /// How far a sticky box moves from `rect`, where scrolling has left it.
    pub(super) fn sticky_offset(&self, id: BoxId, rect: Rect) -> Vec2 {
        // In a fixed box, it keeps to the viewport.
        let scroller = self.containing_blocks(id).find(|&id| self.can_scroll(id));
        let view = self[scroller.unwrap_or(BoxId::VIEWPORT)].content_box();
        let limits = self.sticky_limits(id);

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

    /// What a sticky box's border box may not be moved out of.
    fn sticky_limits(&self, id: BoxId) -> Rect {
        let is_block = |&id: &BoxId| matches!(self[id].kind, Kind::Container | Kind::Table);
        let block = &self[self.ancestors(id).find(is_block).unwrap_or(BoxId::VIEWPORT)];

        let containing_block = if let Some(&area) = self.grid_areas.get(&id) {
            area + block.rect.origin().to_vec2() - block.scroll
        } else if block.is_scroll_container() || block.parent.is_none() {
            // A scroller holds its own children for as long as it scrolls.
            block
                .rect
                .inflate(MAX_COORDINATE.into(), MAX_COORDINATE.into())
        } else {
            block.content_box()
        };

        // An automatic margin gives way.
        let stated = &self[id].style.margin;
        let mut margin = self[id].margin;
        for (used, stated) in [
            (&mut margin.x0, &stated.left),
            (&mut margin.y0, &stated.top),
            (&mut margin.x1, &stated.right),
            (&mut margin.y1, &stated.bottom),
        ] {
            if stated.is_none() {
                *used = 0.0;
            }
        }
        containing_block - margin
    }
}

//! Gives each box its rectangle on the canvas.
//!
//! Sizing leaves each box in flow with a location in its parent. One walk down the tree adds these
//! up. It lays out each absolutely positioned box as it comes to it, when the containing block is
//! final. If anything is scrolled or sticky, a second walk then moves the boxes.

mod absolute;
mod overflow;
mod relative;
mod scroll;
mod snapping;
mod sticky;

use kurbo::{Insets, Point, Rect, Size, Vec2};
use multiplane_css::values::Position;

use super::flow::Flow;
use super::{LineFragment, svg};
use crate::boxes::{BoxId, Kind};

/// Far beyond any canvas, and small enough that sums and products of it stay finite.
const MAX_COORDINATE: f32 = 1e9;

/// The containing blocks for out-of-flow boxes at some place in the tree (CSS 2 §10.1).
#[derive(Clone, Copy)]
struct ContainingBlocks {
    absolute: BoxId,
    /// `None` is the viewport itself, which does not scroll.
    fixed: Option<BoxId>,
}

impl Flow<'_> {
    pub(super) fn place_all(&mut self) {
        let initial = ContainingBlocks {
            absolute: BoxId::VIEWPORT,
            fixed: None,
        };
        self.place(BoxId::VIEWPORT, Point::ZERO, initial);

        // How far a box can scroll depends on transforms, which can depend on these.
        for id in self.tree.ids() {
            self.lay_out_motion_path(id);
        }

        self.tree.apply_scrolling();
    }

    /// Places the descendants of a box that contains them all, and has not moved.
    pub(super) fn place_inside(&mut self, boundary: BoxId, subtree: &[BoxId]) {
        let blocks = ContainingBlocks {
            absolute: boundary,
            fixed: Some(boundary),
        };
        let origin = self.tree[boundary].rect.origin();
        self.settle(boundary);
        for index in 0..self.tree[boundary].children.len() {
            self.place(self.tree[boundary].children[index], origin, blocks);
        }

        for &id in subtree {
            self.lay_out_motion_path(id);
        }
    }

    /// Places a box and its descendants. `origin` is what its location is measured from.
    fn place(&mut self, id: BoxId, mut origin: Point, mut blocks: ContainingBlocks) {
        let position = self.tree[id].position();
        self.tree.edit(id).containing_block = match position {
            Position::Absolute => Some(blocks.absolute),
            Position::Fixed => blocks.fixed,
            _ => self.tree[id].parent,
        };

        if position.is_out_of_flow() {
            self.lay_out_absolute(id, origin);
        } else if position == Position::Relative {
            origin += self.relative_offset(id);
        }
        self.settle(id);
        self.warn_of_full_grid(id);
        self.record_sticky_areas(id);
        let children_origin = self.write_fragment(id, origin);

        let role = self.tree[id].role;
        if role.contains_absolute {
            blocks.absolute = id;
        }
        if role.contains_fixed {
            blocks.fixed = Some(id);
        }
        for index in 0..self.tree[id].children.len() {
            let child = self.tree[id].children[index];
            self.place(child, children_origin, blocks);
        }
    }

    /// Copies a box's layout into its fragment, and returns what its children are measured from.
    fn write_fragment(&mut self, id: BoxId, origin: Point) -> Point {
        let layout = self[id].layout;
        let content_shift = Vec2::new(0.0, self[id].content_shift.into());
        let around_blocks = self.bounds_with_blocks(id);

        let own = self.tree.edit(id);
        own.margin = insets(layout.margin);
        own.border = insets(layout.border);
        own.padding = insets(layout.padding);

        // All that is on lines is measured from the box of lines, however deeply it is nested.
        if matches!(own.kind, Kind::Inline | Kind::Text(_)) {
            own.lines_origin = origin;
            let rect = around_blocks.unwrap_or_else(|| bounds(&own.line_fragments));
            own.rect = rect + origin.to_vec2();
            return origin;
        }

        let location = Vec2::new(finite(layout.location.x), finite(layout.location.y));
        let size = Size::new(finite(layout.size.width), finite(layout.size.height));
        own.rect = Rect::from_origin_size(origin + location, size);
        own.lines_origin = own.rect.origin();
        own.rect.origin() + content_shift
    }

    /// The bounds of an inline box that has blocks in it. They take in those blocks, each as wide
    /// as the lines, and not the empty fragments before and after them.
    fn bounds_with_blocks(&self, id: BoxId) -> Option<Rect> {
        let blocks = self.tree.blocks_in_inline(id).map(|block| {
            let layout = &self[block].layout;
            let top = finite(layout.location.y);
            Rect::new(0.0, top, 0.0, top + finite(layout.size.height))
        });

        let mut bounds = blocks.reduce(|all, block| all.union(block))?;
        let mut ancestors = self.tree.ancestors(id);
        let lines = ancestors.find(|&outer| matches!(self.tree[outer].kind, Kind::Lines))?;
        bounds.x1 = finite(self[lines].layout.size.width);

        for fragment in &self.tree[id].line_fragments {
            if fragment.rect.width() > 0.0 {
                bounds = bounds.union(fragment.rect);
            }
        }
        Some(bounds)
    }

    fn lay_out_motion_path(&mut self, id: BoxId) {
        let own = &self.tree[id];
        if own.references.motion_path().is_some() {
            let size = self.tree.motion_container(id, &own.style).rect.size();
            let path = svg::motion_path(&own.references, size, self.context);
            self.tree.edit(id).motion_path = path.map(Box::new);
        }
    }
}

/// As in `getBoundingClientRect()`, fragments of no width count only if all are so.
fn bounds(fragments: &[LineFragment]) -> Rect {
    let rects = fragments.iter().map(|fragment| fragment.rect);
    let with_width = rects.clone().filter(|rect| rect.width() > 0.0);
    let union = |all: Rect, rect: Rect| all.union(rect);

    match with_width.reduce(union) {
        Some(bounds) => bounds,
        None => rects.reduce(union).unwrap_or(Rect::ZERO),
    }
}

fn insets(sides: taffy::Rect<f32>) -> Insets {
    let sides = sides.map(f64::from);
    Insets::new(sides.left, sides.top, sides.right, sides.bottom)
}

/// Layout in single precision can overflow, and nothing after it should have to care.
fn finite(value: f32) -> f64 {
    if value.is_nan() {
        return 0.0;
    }
    value.clamp(-MAX_COORDINATE, MAX_COORDINATE).into()
}

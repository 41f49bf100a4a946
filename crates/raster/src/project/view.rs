//! What a layer takes from its ancestors.

use kurbo::Rect;
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::{ConvexPolygon, Projection};

use crate::Layer;
use crate::area::{Area, corners};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

#[derive(Clone)]
pub(super) struct View {
    /// What the layer's transform is multiplied onto.
    pub base: DMat4,
    /// The part of the screen that ancestors' clips and horizons leave.
    pub window: ConvexPolygon,
    /// Whether the layer is a plane of a 3D context.
    pub in_context: bool,
    /// Whether it or any of its ancestors is.
    pub below_context: bool,
    pub moving: bool,
    /// How many ancestors it has.
    pub nesting: usize,
}

impl View {
    /// A view of all the tiles that `area` touches, so that a pixel does not depend on the area.
    pub(super) fn of(area: Area, base: DMat4) -> Self {
        let tiles = area.rounded_out(TILE_WIDTH, TILE_HEIGHT);
        Self {
            base,
            window: ConvexPolygon::rectangle(tiles.min(), tiles.max()),
            in_context: false,
            below_context: false,
            moving: false,
            nesting: 0,
        }
    }

    /// What the children of a layer take, given its accumulated matrix.
    pub(super) fn inside(&self, layer: &Layer, matrix: &DMat4) -> Self {
        let in_context = layer.extends_context();
        Self {
            base: layer.base_for_children(matrix),
            window: self.window.clone(),
            in_context,
            below_context: self.below_context || in_context,
            moving: self.moving || layer.moving,
            nesting: self.nesting + 1,
        }
    }

    /// The pixels that the window's bounds touch.
    pub(super) fn area(&self) -> Area {
        Area::between(self.window.bounds())
    }

    /// Widens the window to whole pixels, and returns what it was. Nodes that are combined before
    /// they meet others are then cut to it together, so that its edge is antialiased once.
    pub(super) fn loosen(&mut self) -> ConvexPolygon {
        let area = self.area();
        let loose = ConvexPolygon::rectangle(area.min(), area.max());
        std::mem::replace(&mut self.window, loose)
    }

    /// The bounds of the part of `rect`, in a plane, that the window shows.
    pub(super) fn visible_part(&self, plane: &Projection, rect: Rect) -> Option<Rect> {
        let (screen_min, screen_max) = self.window.bounds();
        let (min, max) = corners(rect);
        let seen = plane.seen_in(screen_min, screen_max);
        bounds_of(&ConvexPolygon::rectangle(min, max).clipped(seen))
    }
}

/// Returns `None` if the polygon is empty.
pub(super) fn bounds_of(polygon: &ConvexPolygon) -> Option<Rect> {
    if polygon.is_empty() {
        return None;
    }

    let (min, max) = polygon.bounds();
    Some(Rect::new(min.x, min.y, max.x, max.y))
}

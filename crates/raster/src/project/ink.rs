//! Bounds a subtree without projecting its planes one by one.

use kurbo::Rect;
use multiplane_geometry::glam::{DMat4, DVec2};
use multiplane_geometry::{ConvexPolygon, Projection};

use crate::area::corners;
use crate::scene::Slot;
use crate::stack::descend;
use crate::{Entry, MAX_DEPTH, Scene};

/// How far from the origin ink is looked for.
const EXTENT: f64 = 1e6;

/// A rectangle around a layer's pictures and descendants, before its own effects, under `matrix`.
pub(super) fn of_content(scene: &Scene, slot: &Slot, matrix: &DMat4, depth: usize) -> Option<Rect> {
    let base = slot.layer.base_for_children(matrix);
    let ink = |entry: &Entry| match entry {
        Entry::Picture(picture) => projected(matrix, picture.bounds()),
        Entry::Layer(id) => {
            let child = scene.slot(*id).ok().filter(|_| depth < MAX_DEPTH)?;
            descend(|| of_layer(scene, child, &(base * child.layer.transform), depth + 1))
        }
    };
    slot.entries
        .iter()
        .filter_map(ink)
        .reduce(|a, b| a.union(b))
}

fn of_layer(scene: &Scene, slot: &Slot, matrix: &DMat4, depth: usize) -> Option<Rect> {
    let layer = &slot.layer;
    if layer.extends_context() {
        return of_content(scene, slot, matrix, depth);
    }
    let backdrop = layer
        .backdrop
        .as_ref()
        .map(|backdrop| backdrop.shape.bounds());
    let own = of_content(scene, slot, &DMat4::IDENTITY, depth)
        .into_iter()
        .chain(backdrop);
    projected(matrix, layer.effects.reach(own.reduce(|a, b| a.union(b))?))
}

fn projected(matrix: &DMat4, rect: Rect) -> Option<Rect> {
    let (min, max) = corners(rect);
    let polygon = ConvexPolygon::rectangle(DVec2::splat(-EXTENT), DVec2::splat(EXTENT))
        .clipped(Projection::new(matrix)?.rectangle(min, max));
    let (min, max) = polygon.bounds();
    Some(Rect::new(min.x, min.y, max.x, max.y))
        .filter(|rect| !polygon.is_empty() && rect.is_finite())
}

//! Bounds a subtree without projecting its planes one by one.

use kurbo::Rect;
use multiplane_geometry::glam::{DMat4, DVec2};
use multiplane_geometry::{ConvexPolygon, Projection};

use super::view::bounds_of;
use crate::area::corners;
use crate::scene::Slot;
use crate::stack::descend;
use crate::{Entry, MAX_DEPTH, Scene};

/// How far from the origin ink is looked for.
const EXTENT: f64 = 1e6;

/// A rectangle around a layer's pictures and descendants, before its own effects, under `matrix`.
pub(super) fn of_content(
    scene: &Scene,
    slot: &Slot,
    matrix: &DMat4,
    nesting: usize,
) -> Option<Rect> {
    let base = slot.layer.base_for_children(matrix);

    let mut ink = None;
    for entry in &slot.entries {
        let own = match entry {
            Entry::Picture(picture) => projected(matrix, picture.bounds()),
            Entry::Layer(id) => match scene.slot(*id) {
                Ok(child) if nesting < MAX_DEPTH => {
                    let matrix = base * child.layer.transform;
                    descend(|| of_layer(scene, child, &matrix, nesting + 1))
                }
                _ => None,
            },
        };
        ink = union(ink, own);
    }
    ink
}

/// The same, after its effects.
fn of_layer(scene: &Scene, slot: &Slot, matrix: &DMat4, nesting: usize) -> Option<Rect> {
    let layer = &slot.layer;
    if layer.extends_context() {
        return of_content(scene, slot, matrix, nesting);
    }

    let mut ink = of_content(scene, slot, &DMat4::IDENTITY, nesting);
    if let Some(backdrop) = &layer.backdrop {
        ink = union(ink, Some(backdrop.shape.bounds()));
    }

    // A filter graph can draw with no content.
    if ink.is_none() && layer.effects.filters.is_empty() {
        return None;
    }
    projected(matrix, layer.effects.reach(ink.unwrap_or_default()))
}

fn union(one: Option<Rect>, other: Option<Rect>) -> Option<Rect> {
    match (one, other) {
        (Some(one), Some(other)) => Some(one.union(other)),
        _ => one.or(other),
    }
}

fn projected(matrix: &DMat4, rect: Rect) -> Option<Rect> {
    let (min, max) = corners(rect);
    let sides = Projection::new(matrix)?.rectangle(min, max);
    let everywhere = ConvexPolygon::rectangle(DVec2::splat(-EXTENT), DVec2::splat(EXTENT));

    bounds_of(&everywhere.clipped(sides)).filter(Rect::is_finite)
}

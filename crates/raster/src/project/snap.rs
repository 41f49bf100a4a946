//! Rounds a plane's map to the simplest one that looks the same, so that equal pictures get equal bytes.

use kurbo::{Affine, Point, Rect};
use multiplane_geometry::glam::{DMat3, DVec2};
use multiplane_geometry::{HalfPlane, Projection};

use crate::affine::without_noise;
use crate::area::{corners, has_area};

/// How far rounding may move a corner, in pixels.
const TOLERANCE: f64 = 1.0 / 1024.0;

/// The simplest affine map that takes `rect` where `plane` does, if there is one.
pub(super) fn affine(plane: &Projection, rect: Rect) -> Option<Affine> {
    let (map, center) = (plane.map(), rect.center());
    let w = map.x_axis.z * center.x + map.y_axis.z * center.y + map.z_axis.z;
    if w <= 0.0
        || (map.x_axis.z * rect.width()).abs() + (map.y_axis.z * rect.height()).abs() > w * 1e-3
    {
        return None;
    }
    let fits = |affine: &Affine| {
        [
            (rect.x0, rect.y0),
            (rect.x1, rect.y0),
            (rect.x0, rect.y1),
            (rect.x1, rect.y1),
        ]
        .into_iter()
        .all(|(x, y)| {
            let Point { x: across, y: down } = *affine * Point::new(x, y);
            // The second term admits the rounding of corners that are very far away.
            plane.to_screen(DVec2::new(x, y)).is_some_and(|seen| {
                (seen - DVec2::new(across, down)).abs().max_element()
                    <= TOLERANCE + 1e-14 * seen.abs().max_element()
            })
        })
    };
    let general = [
        map.x_axis.x,
        map.x_axis.y,
        map.y_axis.x,
        map.y_axis.y,
        map.z_axis.x,
        map.z_axis.y,
    ]
    .map(|value| value / w);
    let [a, b, c, d, e, f] = general;
    let upright = if a.abs() + d.abs() > b.abs() + c.abs() {
        [a, 0.0, 0.0, d, e, f]
    } else {
        [0.0, b, c, 0.0, e, f]
    };
    let coarse = |step: f64| upright.map(|value| (value * step).round() / step + 0.0);
    let candidates = [coarse(1.0), coarse(64.0), upright, general]
        .into_iter()
        .map(Affine::new);
    candidates
        .filter(|affine| affine.determinant().is_normal())
        .find(fits)
        .map(without_noise)
}

pub(super) fn projection(affine: Affine) -> Option<Projection> {
    let [a, b, c, d, e, f] = affine.as_coeffs();
    Projection::from_map(DMat3::from_cols_array(&[a, b, 0.0, c, d, 0.0, e, f, 1.0]))
}

/// The outline of a rectangle in a plane, after rounding.
pub(super) fn sides(plane: &Projection, rect: Rect) -> Option<[HalfPlane; 4]> {
    let (min, max) = corners(rect);
    has_area(rect).then(|| {
        affine(plane, rect)
            .and_then(projection)
            .unwrap_or(*plane)
            .rectangle(min, max)
    })
}

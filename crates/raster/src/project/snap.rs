//! Rounds a plane's map to the simplest one that looks the same, so that equal pictures get equal bytes.

use kurbo::{Affine, Point, Rect};
use multiplane_geometry::glam::{DMat3, DVec2};
use multiplane_geometry::{HalfPlane, Projection};

use crate::affine::without_noise;
use crate::area::{corners, has_area};

/// How far rounding may move a corner, in pixels.
const TOLERANCE: f64 = 1.0 / 1024.0;

/// A corner that is very far away is itself rounded, by about this share of its distance.
const RELATIVE_TOLERANCE: f64 = 1e-14;

/// Where w varies by more than this share, no affine map is worth trying.
const MOST_FORESHORTENING: f64 = 1e-3;

/// The simplest affine map that takes `rect` where `plane` does, if there is one.
pub(super) fn affine(plane: &Projection, rect: Rect) -> Option<Affine> {
    let DMat3 {
        x_axis,
        y_axis,
        z_axis,
    } = *plane.map();

    let center = rect.center();
    let w = x_axis.z * center.x + y_axis.z * center.y + z_axis.z;
    let change_in_w = (x_axis.z * rect.width()).abs() + (y_axis.z * rect.height()).abs();
    if w <= 0.0 || change_in_w > w * MOST_FORESHORTENING {
        return None;
    }

    let general = [x_axis.x, x_axis.y, y_axis.x, y_axis.y, z_axis.x, z_axis.y];
    let general = general.map(|value| value / w);
    let [a, b, c, d, e, f] = general;
    let upright = if a.abs() + d.abs() > b.abs() + c.abs() {
        [a, 0.0, 0.0, d, e, f]
    } else {
        [0.0, b, c, 0.0, e, f]
    };

    // Adding zero turns −0 into 0, which has other bits.
    let rounded = |steps: f64| upright.map(|value| (value * steps).round() / steps + 0.0);

    for coefficients in [rounded(1.0), rounded(64.0), upright, general] {
        let candidate = Affine::new(coefficients);
        if candidate.determinant().is_normal() && agrees(candidate, plane, rect) {
            return Some(without_noise(candidate));
        }
    }
    None
}

/// Whether the two take each corner of `rect` to the same place.
fn agrees(affine: Affine, plane: &Projection, rect: Rect) -> bool {
    for y in [rect.y0, rect.y1] {
        for x in [rect.x0, rect.x1] {
            let Some(exact) = plane.to_screen(DVec2::new(x, y)) else {
                return false;
            };

            let rounded = affine * Point::new(x, y);
            let error = (exact - DVec2::new(rounded.x, rounded.y))
                .abs()
                .max_element();
            let is_close = error <= TOLERANCE + RELATIVE_TOLERANCE * exact.abs().max_element();
            if !is_close {
                return false;
            }
        }
    }
    true
}

pub(super) fn projection(affine: Affine) -> Option<Projection> {
    let [a, b, c, d, e, f] = affine.as_coeffs();
    Projection::from_map(DMat3::from_cols_array(&[a, b, 0.0, c, d, 0.0, e, f, 1.0]))
}

/// The outline of a rectangle in a plane, after rounding, unless it is empty.
pub(super) fn sides(plane: &Projection, rect: Rect) -> Option<[HalfPlane; 4]> {
    if !has_area(rect) {
        return None;
    }

    let rounded = affine(plane, rect).and_then(projection).unwrap_or(*plane);
    let (min, max) = corners(rect);
    Some(rounded.rectangle(min, max))
}

//! A plane as the eye sees it (§4.2).

use glam::{DMat3, DMat4, DVec2, DVec3};

use crate::matrix::plane_map;
use crate::{Depth, HalfPlane};

/// An entry of a map that is smaller than this is zero, but for rounding.
const NEGLIGIBLE: f64 = 1e-12;

/// The w that is given to a plane at the eye. It enlarges a hundredth of a pixel beyond any canvas.
const JUST_IN_FRONT: f64 = 1e-7;

/// The map between a plane and the screen.
///
/// Nothing is divided by w in order to clip. The sides of a rectangle are carried to the screen as
/// half-planes, and together they admit only what has w > 0. A plane that passes behind the eye
/// therefore needs no near limit, and reaches exactly as far as it should.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    forward: DMat3,
    inverse: DMat3,
}

impl Projection {
    /// The projection of the plane z = 0 under `matrix`, or `None` if it is seen edge-on.
    ///
    /// A plane that lies at the eye, with w = 0 everywhere, is taken to be just in front of it, and
    /// fills the view.
    pub fn new(matrix: &DMat4) -> Option<Self> {
        let mut map = plane_map(matrix);

        let is_at_the_eye = map.row(2).abs().max_element() < NEGLIGIBLE;
        let area_scale = map.x_axis.truncate().perp_dot(map.y_axis.truncate());
        if is_at_the_eye && area_scale.abs() > NEGLIGIBLE {
            map.x_axis.z = 0.0;
            map.y_axis.z = 0.0;
            map.z_axis.z = JUST_IN_FRONT;
        }

        Self::from_map(map)
    }

    /// The projection that takes (x, y, 1) to the screen's (x·w, y·w, w), or `None` if it is
    /// singular.
    pub fn from_map(forward: DMat3) -> Option<Self> {
        if !forward.determinant().is_normal() {
            return None;
        }

        let inverse = forward.inverse();
        if !inverse.is_finite() {
            return None;
        }
        Some(Self { forward, inverse })
    }

    /// The map to the screen.
    pub fn map(&self) -> &DMat3 {
        &self.forward
    }

    /// The map from the screen.
    pub fn inverse_map(&self) -> &DMat3 {
        &self.inverse
    }

    /// Where a point of the plane appears, or `None` if it is behind the eye.
    pub fn to_screen(&self, point: DVec2) -> Option<DVec2> {
        divide(self.forward * point.extend(1.0))
    }

    /// The point of the plane that is seen at `point`, or `None` if that is beyond its horizon.
    pub fn to_plane(&self, point: DVec2) -> Option<DVec2> {
        divide(self.inverse * point.extend(1.0))
    }

    /// The part of the screen that the whole plane covers.
    pub fn horizon(&self) -> HalfPlane {
        HalfPlane(self.inverse.row(2))
    }

    /// The half-planes that enclose what is seen of a rectangle in the plane.
    pub fn rectangle(&self, min: DVec2, max: DVec2) -> [HalfPlane; 4] {
        sides(&self.inverse, min, max)
    }

    /// The half-planes that enclose the part of the plane seen in a rectangle of the screen.
    pub fn seen_in(&self, min: DVec2, max: DVec2) -> [HalfPlane; 4] {
        sides(&self.forward, min, max)
    }

    /// The depth of the plane across the screen. `matrix` is the one that it was made from.
    pub fn depth(&self, matrix: &DMat4) -> Depth {
        // z is linear in (x, y, 1) of the plane, and the inverse map gives that over w. So z / w is
        // linear on the screen.
        let z = DVec3::new(matrix.x_axis.z, matrix.y_axis.z, matrix.w_axis.z);
        Depth(self.inverse.transpose() * z)
    }
}

/// The point that (x·w, y·w, w) stands for, if w is positive.
fn divide(point: DVec3) -> Option<DVec2> {
    let w = point.z;
    if w > 0.0 {
        Some(point.truncate() / w)
    } else {
        None
    }
}

/// The half-planes whose points `map` takes into a rectangle.
fn sides(map: &DMat3, min: DVec2, max: DVec2) -> [HalfPlane; 4] {
    let x = map.row(0);
    let y = map.row(1);
    let w = map.row(2);

    // Compared before dividing by w, which would turn a point behind the eye into one in front.
    [x - w * min.x, y - w * min.y, w * max.x - x, w * max.y - y].map(HalfPlane)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::TransformFunction::{RotateX, RotateY, TranslateY, TranslateZ};
    use crate::{ConvexPolygon, perspective};

    fn seen(matrix: DMat4) -> ConvexPolygon {
        let sides = Projection::new(&matrix)
            .unwrap()
            .rectangle(DVec2::splat(-200.0), DVec2::splat(200.0));
        ConvexPolygon::rectangle(DVec2::splat(-1000.0), DVec2::splat(1000.0)).clipped(sides)
    }

    #[test]
    fn a_floor_that_passes_the_eye_reaches_the_bottom_of_the_screen() {
        let floor =
            seen(perspective(100.0) * TranslateY(30.0).to_matrix() * RotateX(90.0).to_matrix());
        let (min, max) = floor.bounds();
        assert!(
            (min.y - 10.0).abs() < 1e-9,
            "its far edge is three times as far as the screen"
        );
        assert!((max.y - 1000.0).abs() < 1e-9);
    }

    #[test]
    fn nothing_is_seen_behind_the_eye_or_edge_on() {
        assert!(seen(perspective(100.0) * TranslateZ(150.0).to_matrix()).is_empty());
        assert_eq!(Projection::new(&RotateY(90.0).to_matrix()), None);
    }
}

//! A plane as the eye sees it (§4.2).

use glam::{DMat3, DMat4, DVec2, DVec3};

use crate::matrix::plane_map;
use crate::{Depth, HalfPlane};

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
    /// A plane that lies at the eye, with w = 0 everywhere, is taken to be just in front of it, and fills the view.
    pub fn new(matrix: &DMat4) -> Option<Self> {
        const AT_THE_EYE: f64 = 1e-12;
        const JUST_IN_FRONT: f64 = 1e-7;
        let mut map = plane_map(matrix);
        if map.row(2).abs().max_element() < AT_THE_EYE
            && map.x_axis.truncate().perp_dot(map.y_axis.truncate()).abs() > AT_THE_EYE
        {
            (map.x_axis.z, map.y_axis.z, map.z_axis.z) = (0.0, 0.0, JUST_IN_FRONT);
        }
        Self::from_map(map)
    }

    /// The projection that takes (x, y, 1) to the screen's (x·w, y·w, w), or `None` if it is singular.
    pub fn from_map(forward: DMat3) -> Option<Self> {
        let inverse = forward
            .determinant()
            .is_normal()
            .then(|| forward.inverse())?;
        inverse.is_finite().then_some(Self { forward, inverse })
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
        let z = DVec3::new(matrix.x_axis.z, matrix.y_axis.z, matrix.w_axis.z);
        Depth(self.inverse.transpose() * z)
    }
}

fn divide(point: DVec3) -> Option<DVec2> {
    (point.z > 0.0).then(|| point.truncate() / point.z)
}

fn sides(map: &DMat3, min: DVec2, max: DVec2) -> [HalfPlane; 4] {
    let [x, y, w] = [0, 1, 2].map(|row| map.row(row));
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

//! Decomposition and interpolation of matrices (§13).

use glam::{DMat4, DQuat, DVec3, DVec4};

use crate::rotation::slerp;
use crate::{is_2d, is_invertible};

/// A matrix as the product of perspective, translation, rotation, skew and scale, in that order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decomposed {
    /// The bottom row of the perspective factor.
    pub perspective: DVec4,
    /// The translation.
    pub translation: DVec3,
    /// The rotation.
    pub quaternion: DQuat,
    /// The XY, XZ and YZ shears.
    pub skew: DVec3,
    /// The scale.
    pub scale: DVec3,
}

impl Decomposed {
    /// The parts of `matrix`, within the plane if it is a 2D matrix. `None` if it is singular.
    pub fn new(matrix: &DMat4) -> Option<Self> {
        if is_2d(matrix) {
            Self::new_2d(matrix)
        } else {
            Self::new_3d(matrix)
        }
    }

    /// A reflection becomes a negative scale on one axis, so that nothing leaves the plane.
    fn new_2d(m: &DMat4) -> Option<Self> {
        let (x, y) = (
            m.x_axis.truncate().truncate(),
            m.y_axis.truncate().truncate(),
        );
        let determinant = Some(x.perp_dot(y)).filter(|d| d.is_normal())?;
        let scale_x = if determinant < 0.0 && x.x < y.y {
            -x.length()
        } else {
            x.length()
        };
        let (direction, scale_y) = (x / scale_x, determinant / scale_x);
        Some(Self {
            perspective: DVec4::W,
            translation: m.w_axis.truncate(),
            quaternion: DQuat::from_rotation_z(libm::atan2(direction.y + 0.0, direction.x)),
            skew: DVec3::X * (direction.dot(y) / scale_y),
            scale: DVec3::new(scale_x, scale_y, 1.0),
        })
    }

    /// The parts of `matrix` by the 3D algorithm of §13.1.1. `None` if it is singular.
    pub fn new_3d(matrix: &DMat4) -> Option<Self> {
        let m = *matrix / matrix.w_axis.w;
        let [mut x, mut y, mut z, translation] = [0, 1, 2, 3].map(|i| m.col(i).truncate());
        let affine = DMat4::from_cols(
            x.extend(0.0),
            y.extend(0.0),
            z.extend(0.0),
            translation.extend(1.0),
        );
        if !m.is_finite() || !is_invertible(&affine) {
            return None;
        }
        let perspective = if m.row(3) == DVec4::W {
            DVec4::W
        } else {
            affine.inverse().transpose() * m.row(3)
        };

        // Gram-Schmidt.
        let (mut scale, mut skew) = (DVec3::ONE, DVec3::ZERO);
        (x, scale.x) = x.normalize_and_length();
        skew.x = x.dot(y);
        (y, scale.y) = (y - x * skew.x).normalize_and_length();
        (skew.y, skew.z) = (x.dot(z), y.dot(z));
        (z, scale.z) = (z - x * skew.y - y * skew.z).normalize_and_length();
        skew /= DVec3::new(scale.y, scale.z, scale.z);
        if x.dot(y.cross(z)) < 0.0 {
            (x, y, z, scale) = (-x, -y, -z, -scale);
        }
        let quaternion = DQuat::from_rotation_axes(x, y, z);
        let quaternion = if quaternion.w < 0.0 {
            -quaternion
        } else {
            quaternion
        };
        Some(Self {
            perspective,
            translation,
            quaternion,
            skew,
            scale,
        })
    }

    /// The product of the parts (§13.1.3).
    pub fn recompose(&self) -> DMat4 {
        let perspective =
            DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::Z, self.perspective).transpose();
        let mut skew = DMat4::IDENTITY;
        (skew.y_axis.x, skew.z_axis.x, skew.z_axis.y) = self.skew.into();
        let mut rotation = DMat4::from_quat(self.quaternion);
        rotation.w_axis = self.translation.extend(1.0);
        perspective * rotation * skew * DMat4::from_diagonal(self.scale.extend(1.0))
    }

    fn pair(a: &DMat4, b: &DMat4) -> Option<(Self, Self)> {
        let decompose = if is_2d(a) && is_2d(b) {
            Self::new_2d
        } else {
            Self::new_3d
        };
        decompose(a).zip(decompose(b))
    }
}

/// The matrix `progress` of the way from `from` to `to`, or `None` if either is singular.
pub fn interpolate_matrices(from: &DMat4, to: &DMat4, progress: f64) -> Option<DMat4> {
    let (a, b) = Decomposed::pair(from, to)?;
    let between = Decomposed {
        perspective: a.perspective + (b.perspective - a.perspective) * progress,
        translation: a.translation.lerp(b.translation, progress),
        quaternion: slerp(a.quaternion, b.quaternion, progress),
        skew: a.skew.lerp(b.skew, progress),
        scale: a.scale + (b.scale - a.scale) * progress,
    };
    Some(between.recompose())
}

/// `b` accumulated onto `a` (§15), or `None` if either is singular.
pub fn accumulate_matrices(a: &DMat4, b: &DMat4) -> Option<DMat4> {
    let (a, b) = Decomposed::pair(a, b)?;
    let sum = Decomposed {
        perspective: a.perspective + b.perspective - DVec4::W,
        translation: a.translation + b.translation,
        quaternion: a.quaternion * b.quaternion,
        skew: a.skew + b.skew,
        scale: a.scale + b.scale - 1.0,
    };
    Some(sum.recompose())
}

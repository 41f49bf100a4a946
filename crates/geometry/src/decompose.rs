//! Decomposition and interpolation of matrices (§13).
//!
//! Mixing two matrices entry by entry would shrink a shape on its way through a turn, and at half a
//! turn would collapse it. So each is factored into parts that can be mixed by themselves, and the
//! mixed parts are multiplied together again:
//!
//! ```text
//! matrix = perspective × translation × rotation × skew × scale
//! ```
//!
//! The perspective comes from the bottom row and the translation from the last column. What is left
//! is a 3×3 matrix, whose columns Gram-Schmidt makes orthonormal. They are then the rotation, their
//! lengths were the scale, and how far they leaned on each other was the skew.
//!
//! A reflection is no rotation, and has to go into the scale. The 3D algorithm negates all three
//! axes, which would swing a flat shape out of its plane. Two 2D matrices therefore have an
//! algorithm of their own, which negates one.

use glam::{DMat4, DQuat, DVec3, DVec4, Vec4Swizzles};

use crate::rotation::{slerp, within_half_turn};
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

    fn new_2d(matrix: &DMat4) -> Option<Self> {
        let x = matrix.x_axis.xy();
        let y = matrix.y_axis.xy();
        let determinant = x.perp_dot(y);
        if !determinant.is_normal() {
            return None;
        }

        // A reflection negates the axis that has turned further from where it was.
        let mut scale_x = x.length();
        if determinant < 0.0 && x.x < y.y {
            scale_x = -scale_x;
        }
        let scale_y = determinant / scale_x;

        // Adding zero turns -0 into 0, so that half a turn always goes the same way round.
        let direction = x / scale_x;
        let angle = libm::atan2(direction.y + 0.0, direction.x);

        Some(Self {
            perspective: DVec4::W,
            translation: matrix.w_axis.xyz(),
            quaternion: DQuat::from_rotation_z(angle),
            skew: DVec3::X * (direction.dot(y) / scale_y),
            scale: DVec3::new(scale_x, scale_y, 1.0),
        })
    }

    /// The parts of `matrix` by the 3D algorithm of §13.1.1. `None` if it is singular.
    pub fn new_3d(matrix: &DMat4) -> Option<Self> {
        let matrix = *matrix / matrix.w_axis.w;
        let affine = DMat4::from_cols(
            matrix.x_axis.with_w(0.0),
            matrix.y_axis.with_w(0.0),
            matrix.z_axis.with_w(0.0),
            matrix.w_axis.with_w(1.0),
        );
        if !matrix.is_finite() || !is_invertible(&affine) {
            return None;
        }

        // Solves `perspective × affine = matrix`, in which only the bottom row is unknown.
        let bottom_row = matrix.row(3);
        let perspective = if bottom_row == DVec4::W {
            DVec4::W
        } else {
            affine.inverse().transpose() * bottom_row
        };

        // Gram-Schmidt: each axis loses what it has along the earlier ones.
        let (x, scale_x) = affine.x_axis.xyz().normalize_and_length();

        let y = affine.y_axis.xyz();
        let y_along_x = x.dot(y);
        let (y, scale_y) = (y - x * y_along_x).normalize_and_length();

        let z = affine.z_axis.xyz();
        let z_along_x = x.dot(z);
        let z_along_y = y.dot(z);
        let (z, scale_z) = (z - x * z_along_x - y * z_along_y).normalize_and_length();

        let is_reflection = x.dot(y.cross(z)) < 0.0;
        let sign = if is_reflection { -1.0 } else { 1.0 };

        Some(Self {
            perspective,
            translation: affine.w_axis.xyz(),
            quaternion: within_half_turn(DQuat::from_rotation_axes(x * sign, y * sign, z * sign)),
            skew: DVec3::new(
                y_along_x / scale_y,
                z_along_x / scale_z,
                z_along_y / scale_z,
            ),
            scale: DVec3::new(scale_x, scale_y, scale_z) * sign,
        })
    }

    /// The product of the parts (§13.1.3).
    pub fn recompose(&self) -> DMat4 {
        let perspective =
            DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::Z, self.perspective).transpose();

        let mut rigid_motion = DMat4::from_quat(self.quaternion);
        rigid_motion.w_axis = self.translation.extend(1.0);

        let mut skew = DMat4::IDENTITY;
        skew.y_axis.x = self.skew.x;
        skew.z_axis.x = self.skew.y;
        skew.z_axis.y = self.skew.z;

        let scale = DMat4::from_diagonal(self.scale.extend(1.0));
        perspective * rigid_motion * skew * scale
    }

    /// The parts of two matrices by one algorithm, so that they can be mixed.
    fn pair(a: &DMat4, b: &DMat4) -> Option<[Self; 2]> {
        if is_2d(a) && is_2d(b) {
            return Some([Self::new_2d(a)?, Self::new_2d(b)?]);
        }
        Some([Self::new_3d(a)?, Self::new_3d(b)?])
    }
}

/// The matrix `progress` of the way from `from` to `to`, or `None` if either is singular.
pub fn interpolate_matrices(from: &DMat4, to: &DMat4, progress: f64) -> Option<DMat4> {
    let [from, to] = Decomposed::pair(from, to)?;

    let between = Decomposed {
        perspective: from.perspective + (to.perspective - from.perspective) * progress,
        translation: from.translation.lerp(to.translation, progress),
        quaternion: slerp(from.quaternion, to.quaternion, progress),
        skew: from.skew.lerp(to.skew, progress),
        scale: from.scale + (to.scale - from.scale) * progress,
    };
    Some(between.recompose())
}

/// `b` accumulated onto `a` (§15), or `None` if either is singular.
pub fn accumulate_matrices(a: &DMat4, b: &DMat4) -> Option<DMat4> {
    let [a, b] = Decomposed::pair(a, b)?;

    // What adds up is how far each part is from doing nothing.
    let sum = Decomposed {
        perspective: a.perspective + b.perspective - DVec4::W,
        translation: a.translation + b.translation,
        quaternion: a.quaternion * b.quaternion,
        skew: a.skew + b.skew,
        scale: a.scale + b.scale - 1.0,
    };
    Some(sum.recompose())
}

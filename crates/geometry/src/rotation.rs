//! Rotations about an axis.

use glam::{DMat4, DQuat, DVec3};

/// The sine and cosine of an angle in degrees, exact at every quarter turn.
pub fn sin_cos_degrees(angle: f64) -> (f64, f64) {
    let angle = angle % 360.0;
    let quarters = (angle / 90.0).round();
    let (sin, cos) = libm::sincos((angle - quarters * 90.0).to_radians());
    match (quarters as i32).rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

/// `rotate3d()`, and the value of the `rotate` property.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rotation {
    /// The axis, of any length. A zero axis means no rotation.
    pub axis: DVec3,
    /// The angle, clockwise as seen from the tip of the axis.
    pub angle: f64,
}

impl Rotation {
    /// No rotation.
    pub const IDENTITY: Self = Self {
        axis: DVec3::Z,
        angle: 0.0,
    };

    /// The matrix of §16.
    pub fn to_matrix(self) -> DMat4 {
        let Some(axis) = self.axis.try_normalize() else {
            return DMat4::IDENTITY;
        };
        let (sin, cos) = sin_cos_degrees(self.angle);
        let turn = |v: DVec3| {
            let along = axis * axis.dot(v);
            (along + (v - along) * cos + axis.cross(v) * sin).extend(0.0)
        };
        DMat4::from_cols(
            turn(DVec3::X),
            turn(DVec3::Y),
            turn(DVec3::Z),
            glam::DVec4::W,
        )
    }

    /// The rotation `progress` of the way to `to`: by angle about a shared axis, else by slerp.
    pub fn interpolate(self, to: Self, progress: f64) -> Self {
        match self.on_common_axis(to) {
            Some((axis, from, to)) => Self {
                axis,
                angle: from + (to - from) * progress,
            },
            None => {
                Self::from_quaternion(slerp(self.to_quaternion(), to.to_quaternion(), progress))
            }
        }
    }

    /// This rotation and `other` as one, which is both their addition and their accumulation (§15).
    pub fn compose(self, other: Self) -> Self {
        match self.on_common_axis(other) {
            Some((axis, a, b)) => Self { axis, angle: a + b },
            None => {
                let product = self.to_quaternion() * other.to_quaternion();
                Self::from_quaternion(if product.w < 0.0 { -product } else { product })
            }
        }
    }

    /// An axis that serves for both, and the two angles about it.
    fn on_common_axis(self, other: Self) -> Option<(DVec3, f64, f64)> {
        let turning = |r: Self| r.axis.try_normalize().filter(|_| r.angle != 0.0);
        match (turning(self), turning(other)) {
            (None, None) => Some((self.axis.normalize_or(DVec3::Z), 0.0, 0.0)),
            (Some(axis), None) => Some((axis, self.angle, 0.0)),
            (None, Some(axis)) => Some((axis, 0.0, other.angle)),
            // Authors write the same axis to a few digits.
            (Some(a), Some(b)) => a
                .abs_diff_eq(b, 1e-4)
                .then_some((a, self.angle, other.angle)),
        }
    }

    fn to_quaternion(self) -> DQuat {
        let (sin, cos) = sin_cos_degrees(self.angle / 2.0);
        DQuat::from_vec4((self.axis.normalize_or_zero() * sin).extend(cos))
    }

    fn from_quaternion(q: DQuat) -> Self {
        let sin = q.xyz().length();
        if sin < 1e-9 {
            return Self::IDENTITY;
        }
        Self {
            axis: q.xyz() / sin,
            angle: 2.0 * libm::atan2(sin, q.w).to_degrees(),
        }
    }
}

/// Spherical interpolation along the shorter arc, which goes on past either end.
pub(crate) fn slerp(from: DQuat, to: DQuat, progress: f64) -> DQuat {
    // Half a turn apart both arcs are as short, and rounding must not choose between them.
    let from = if from.dot(to) < -1e-12 { -from } else { from };
    let cos = from.dot(to).min(1.0);
    let sin = (1.0 - cos * cos).sqrt();
    if sin < 1e-7 {
        return (from + (to - from) * progress).normalize();
    }
    let angle = libm::acos(cos);
    from * (libm::sin((1.0 - progress) * angle) / sin) + to * (libm::sin(progress * angle) / sin)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quarter_turns_are_exact_and_clockwise() {
        let turn = |axis, angle| Rotation { axis, angle }.to_matrix();
        assert_eq!(turn(DVec3::Z, 450.0).transform_point3(DVec3::X), DVec3::Y);
        assert_eq!(
            turn(DVec3::Y, 90.0).transform_point3(DVec3::X),
            DVec3::NEG_Z
        );
        assert_eq!(turn(DVec3::ZERO, 30.0), DMat4::IDENTITY);
    }

    #[test]
    fn a_shared_axis_keeps_whole_turns() {
        let to = Rotation {
            axis: DVec3::X * 3.0,
            angle: 720.0,
        };
        assert_eq!(
            Rotation::IDENTITY.interpolate(to, 0.75),
            Rotation {
                axis: DVec3::X,
                angle: 540.0
            }
        );
    }
}

//! Rotations about an axis.

use glam::{DMat4, DQuat, DVec3, DVec4};

/// Unit axes that differ by less than this are the same. Authors write an axis to a few digits.
const SAME_AXIS_TOLERANCE: f64 = 1e-4;

/// With a sine of half its angle below this, a rotation's axis is only rounding error.
const NO_ROTATION: f64 = 1e-9;

/// With a sine between them below this, the arc from one quaternion to another is as good as
/// straight, and dividing by that sine would lose all precision.
const STRAIGHT_ARC: f64 = 1e-7;

/// Half a turn apart, both arcs between two rotations are as short, and their quaternions' product
/// is zero. Rounding as small as this must not choose between the arcs.
const HALF_TURN_TOLERANCE: f64 = 1e-12;

/// The sine and cosine of an angle in degrees, exact at every quarter turn.
pub fn sin_cos_degrees(angle: f64) -> (f64, f64) {
    // Whole quarters are taken out while the angle is in degrees, where that is exact.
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

        // Rodrigues' formula: what lies along the axis stays, and the rest turns about it.
        let (sin, cos) = sin_cos_degrees(self.angle);
        let column = |basis: DVec3| {
            let along = axis * axis.dot(basis);
            let turned = along + (basis - along) * cos + axis.cross(basis) * sin;
            turned.extend(0.0)
        };
        DMat4::from_cols(
            column(DVec3::X),
            column(DVec3::Y),
            column(DVec3::Z),
            DVec4::W,
        )
    }

    /// The rotation `progress` of the way to `to`: by angle about a shared axis, else by slerp.
    pub fn interpolate(self, to: Self, progress: f64) -> Self {
        if let Some(Coaxial {
            axis,
            first,
            second,
        }) = Coaxial::new(self, to)
        {
            let angle = first + (second - first) * progress;
            return Self { axis, angle };
        }

        Self::from_quaternion(slerp(self.to_quaternion(), to.to_quaternion(), progress))
    }

    /// This rotation and `other` as one, which is both their addition and their accumulation (§15).
    pub fn compose(self, other: Self) -> Self {
        if let Some(Coaxial {
            axis,
            first,
            second,
        }) = Coaxial::new(self, other)
        {
            let angle = first + second;
            return Self { axis, angle };
        }

        let product = self.to_quaternion() * other.to_quaternion();
        Self::from_quaternion(within_half_turn(product))
    }

    /// The axis at unit length, unless nothing turns about it.
    fn turning_axis(self) -> Option<DVec3> {
        if self.angle == 0.0 {
            return None;
        }
        self.axis.try_normalize()
    }

    fn to_quaternion(self) -> DQuat {
        let (sin, cos) = sin_cos_degrees(self.angle / 2.0);
        DQuat::from_vec4((self.axis.normalize_or_zero() * sin).extend(cos))
    }

    fn from_quaternion(quaternion: DQuat) -> Self {
        let sin = quaternion.xyz().length();
        if sin < NO_ROTATION {
            return Self::IDENTITY;
        }

        Self {
            axis: quaternion.xyz() / sin,
            angle: 2.0 * libm::atan2(sin, quaternion.w).to_degrees(),
        }
    }
}

/// Two rotations as angles about one axis. Unlike quaternions, these keep whole turns.
struct Coaxial {
    axis: DVec3,
    first: f64,
    second: f64,
}

impl Coaxial {
    /// A rotation that does nothing takes the axis of the other.
    fn new(first: Rotation, second: Rotation) -> Option<Self> {
        let about = |axis, first, second| {
            Some(Self {
                axis,
                first,
                second,
            })
        };

        match (first.turning_axis(), second.turning_axis()) {
            (None, None) => about(first.axis.normalize_or(DVec3::Z), 0.0, 0.0),
            (Some(axis), None) => about(axis, first.angle, 0.0),
            (None, Some(axis)) => about(axis, 0.0, second.angle),
            (Some(axis), Some(other)) if axis.abs_diff_eq(other, SAME_AXIS_TOLERANCE) => {
                about(axis, first.angle, second.angle)
            }
            (Some(_), Some(_)) => None,
        }
    }
}

/// Of the two quaternions for a rotation, the one whose angle is at most half a turn.
pub(crate) fn within_half_turn(quaternion: DQuat) -> DQuat {
    if quaternion.w < 0.0 {
        -quaternion
    } else {
        quaternion
    }
}

/// Spherical interpolation along the shorter arc, which goes on past either end.
pub(crate) fn slerp(mut from: DQuat, to: DQuat, progress: f64) -> DQuat {
    if from.dot(to) < -HALF_TURN_TOLERANCE {
        from = -from;
    }

    let cos = from.dot(to).min(1.0);
    let sin = (1.0 - cos * cos).sqrt();
    if sin < STRAIGHT_ARC {
        return (from + (to - from) * progress).normalize();
    }

    let angle = libm::acos(cos);
    let from_weight = libm::sin((1.0 - progress) * angle) / sin;
    let to_weight = libm::sin(progress * angle) / sin;
    from * from_weight + to * to_weight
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

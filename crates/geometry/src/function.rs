//! Transform functions (§12) and their matrices (§16).

use std::mem::discriminant;

use glam::{DMat4, DVec3, DVec4};

use crate::{Rotation, accumulate_matrices, interpolate_matrices, perspective, sin_cos_degrees};

/// A transform function. `L` is the type of the lengths that may be percentages.
#[derive(Clone, Debug, PartialEq)]
#[expect(
    missing_docs,
    reason = "each variant is the function of that name, with its arguments"
)]
pub enum TransformFunction<L = f64> {
    Matrix([f64; 6]),
    Matrix3d(Box<DMat4>),
    Translate(L, L),
    Translate3d(L, L, f64),
    TranslateX(L),
    TranslateY(L),
    TranslateZ(f64),
    Scale(f64, f64),
    Scale3d(DVec3),
    ScaleX(f64),
    ScaleY(f64),
    ScaleZ(f64),
    Rotate(f64),
    Rotate3d(Rotation),
    RotateX(f64),
    RotateY(f64),
    RotateZ(f64),
    Skew(f64, f64),
    SkewX(f64),
    SkewY(f64),
    /// An infinite distance is `perspective(none)`.
    Perspective(f64),
}

use TransformFunction::*;

impl<L> TransformFunction<L> {
    /// The same function with its horizontal and vertical lengths converted.
    pub fn map_lengths<M>(
        &self,
        x: impl FnOnce(&L) -> M,
        y: impl FnOnce(&L) -> M,
    ) -> TransformFunction<M> {
        match *self {
            Translate(ref across, ref down) => Translate(x(across), y(down)),
            Translate3d(ref across, ref down, z) => Translate3d(x(across), y(down), z),
            TranslateX(ref across) => TranslateX(x(across)),
            TranslateY(ref down) => TranslateY(y(down)),
            TranslateZ(z) => TranslateZ(z),
            Matrix(m) => Matrix(m),
            Matrix3d(ref m) => Matrix3d(m.clone()),
            Scale(a, b) => Scale(a, b),
            Scale3d(s) => Scale3d(s),
            ScaleX(s) => ScaleX(s),
            ScaleY(s) => ScaleY(s),
            ScaleZ(s) => ScaleZ(s),
            Rotate(a) => Rotate(a),
            Rotate3d(r) => Rotate3d(r),
            RotateX(a) => RotateX(a),
            RotateY(a) => RotateY(a),
            RotateZ(a) => RotateZ(a),
            Skew(a, b) => Skew(a, b),
            SkewX(a) => SkewX(a),
            SkewY(a) => SkewY(a),
            Perspective(d) => Perspective(d),
        }
    }

    /// Whether this is one of the functions that Level 2 adds.
    pub fn is_3d(&self) -> bool {
        matches!(
            self,
            Matrix3d(_)
                | Translate3d(..)
                | TranslateZ(_)
                | Scale3d(_)
                | ScaleZ(_)
                | Rotate3d(_)
                | RotateX(_)
                | RotateY(_)
                | RotateZ(_)
                | Perspective(_)
        )
    }
}

impl TransformFunction {
    /// The function's matrix.
    pub fn to_matrix(&self) -> DMat4 {
        match self.primitive() {
            Matrix(m) => affine(m),
            Matrix3d(m) => *m,
            Translate3d(x, y, z) => DMat4::from_translation(DVec3::new(x, y, z)),
            Scale3d(scale) => DMat4::from_diagonal(scale.extend(1.0)),
            Rotate3d(rotation) => rotation.to_matrix(),
            Skew(x, y) => affine([1.0, tan_degrees(y), tan_degrees(x), 1.0, 0.0, 0.0]),
            SkewX(x) => Skew(x, 0.0).to_matrix(),
            SkewY(y) => Skew(0.0, y).to_matrix(),
            Perspective(distance) => perspective(distance),
            derived => unreachable!("{derived:?} has a primitive"),
        }
    }

    /// The 3D primitive that this function derives from (§12.3), or itself.
    fn primitive(&self) -> Self {
        let rotate = |axis, angle| Rotate3d(Rotation { axis, angle });
        match *self {
            Translate(x, y) => Translate3d(x, y, 0.0),
            TranslateX(x) => Translate3d(x, 0.0, 0.0),
            TranslateY(y) => Translate3d(0.0, y, 0.0),
            TranslateZ(z) => Translate3d(0.0, 0.0, z),
            Scale(x, y) => Scale3d(DVec3::new(x, y, 1.0)),
            ScaleX(x) => Scale3d(DVec3::ONE.with_x(x)),
            ScaleY(y) => Scale3d(DVec3::ONE.with_y(y)),
            ScaleZ(z) => Scale3d(DVec3::ONE.with_z(z)),
            RotateX(angle) => rotate(DVec3::X, angle),
            RotateY(angle) => rotate(DVec3::Y, angle),
            Rotate(angle) | RotateZ(angle) => rotate(DVec3::Z, angle),
            _ => self.clone(),
        }
    }

    /// The function of the same kind that does nothing: the neutral element of §15.
    pub fn neutral(&self) -> Self {
        match self {
            Matrix(_) => Matrix([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]),
            Matrix3d(_) => Matrix3d(Box::new(DMat4::IDENTITY)),
            Perspective(_) => Perspective(f64::INFINITY),
            Rotate3d(rotation) => Rotate3d(Rotation {
                angle: 0.0,
                ..*rotation
            }),
            Translate(..) => Translate(0.0, 0.0),
            Translate3d(..) => Translate3d(0.0, 0.0, 0.0),
            Scale(..) => Scale(1.0, 1.0),
            Scale3d(_) => Scale3d(DVec3::ONE),
            Skew(..) => Skew(0.0, 0.0),
            TranslateX(_) => TranslateX(0.0),
            TranslateY(_) => TranslateY(0.0),
            TranslateZ(_) => TranslateZ(0.0),
            ScaleX(_) => ScaleX(1.0),
            ScaleY(_) => ScaleY(1.0),
            ScaleZ(_) => ScaleZ(1.0),
            Rotate(_) => Rotate(0.0),
            RotateX(_) => RotateX(0.0),
            RotateY(_) => RotateY(0.0),
            RotateZ(_) => RotateZ(0.0),
            SkewX(_) => SkewX(0.0),
            SkewY(_) => SkewY(0.0),
        }
    }

    /// Whether the two can be combined without the rest of their lists (§14).
    pub(crate) fn matches(&self, other: &Self) -> bool {
        discriminant(&self.primitive()) == discriminant(&other.primitive())
    }

    /// Combines two functions of the same name, argument by argument.
    fn combine_arguments(&self, other: &Self, how: Combination) -> Option<Self> {
        let offset = |a, b| how.numbers(a, b, 0.0);
        let factor = |a, b| how.numbers(a, b, 1.0);

        Some(match (self, other) {
            (&Translate(ax, ay), &Translate(bx, by)) => Translate(offset(ax, bx), offset(ay, by)),
            (&Translate3d(ax, ay, az), &Translate3d(bx, by, bz)) => {
                Translate3d(offset(ax, bx), offset(ay, by), offset(az, bz))
            }
            (&TranslateX(a), &TranslateX(b)) => TranslateX(offset(a, b)),
            (&TranslateY(a), &TranslateY(b)) => TranslateY(offset(a, b)),
            (&TranslateZ(a), &TranslateZ(b)) => TranslateZ(offset(a, b)),
            (&Scale(ax, ay), &Scale(bx, by)) => Scale(factor(ax, bx), factor(ay, by)),
            (&Scale3d(a), &Scale3d(b)) => Scale3d(DVec3::new(
                factor(a.x, b.x),
                factor(a.y, b.y),
                factor(a.z, b.z),
            )),
            (&ScaleX(a), &ScaleX(b)) => ScaleX(factor(a, b)),
            (&ScaleY(a), &ScaleY(b)) => ScaleY(factor(a, b)),
            (&ScaleZ(a), &ScaleZ(b)) => ScaleZ(factor(a, b)),
            (&Rotate(a), &Rotate(b)) => Rotate(offset(a, b)),
            (&RotateX(a), &RotateX(b)) => RotateX(offset(a, b)),
            (&RotateY(a), &RotateY(b)) => RotateY(offset(a, b)),
            (&RotateZ(a), &RotateZ(b)) => RotateZ(offset(a, b)),
            (&Skew(ax, ay), &Skew(bx, by)) => Skew(offset(ax, bx), offset(ay, by)),
            (&SkewX(a), &SkewX(b)) => SkewX(offset(a, b)),
            (&SkewY(a), &SkewY(b)) => SkewY(offset(a, b)),
            // What adds up, and varies evenly, is the entry in the matrix.
            (&Perspective(a), &Perspective(b)) => {
                let strength = offset(1.0 / a.max(1.0), 1.0 / b.max(1.0));
                let distance = if strength > 0.0 {
                    1.0 / strength
                } else {
                    f64::INFINITY
                };
                Perspective(distance)
            }
            _ => return None,
        })
    }

    /// Combines two functions that [match](Self::matches). `None` if a matrix is singular.
    pub(crate) fn combine(&self, other: &Self, how: Combination) -> Option<Self> {
        if let Some(combined) = self.combine_arguments(other, how) {
            return Some(combined);
        }

        let from = self.primitive();
        let to = other.primitive();
        if let (Rotate3d(from), Rotate3d(to)) = (&from, &to) {
            return Some(Rotate3d(how.rotations(*from, *to)));
        }
        if let Some(combined) = from.combine_arguments(&to, how) {
            return Some(combined);
        }

        how.matrices(&from.to_matrix(), &to.to_matrix())
    }
}

/// The two ways of making one transform of two that go function by function.
#[derive(Clone, Copy)]
pub(crate) enum Combination {
    Interpolate(f64),
    Accumulate,
}

impl Combination {
    /// `neutral` is the argument with which their function does nothing.
    fn numbers(self, a: f64, b: f64, neutral: f64) -> f64 {
        match self {
            Self::Interpolate(progress) => a * (1.0 - progress) + b * progress,
            Self::Accumulate => a + b - neutral,
        }
    }

    fn rotations(self, a: Rotation, b: Rotation) -> Rotation {
        match self {
            Self::Interpolate(progress) => a.interpolate(b, progress),
            Self::Accumulate => a.compose(b),
        }
    }

    pub(crate) fn matrices(self, a: &DMat4, b: &DMat4) -> Option<TransformFunction> {
        let matrix = match self {
            Self::Interpolate(progress) => interpolate_matrices(a, b, progress),
            Self::Accumulate => accumulate_matrices(a, b),
        };
        Some(Matrix3d(Box::new(matrix?)))
    }
}

/// The matrix of `matrix()`.
fn affine([a, b, c, d, e, f]: [f64; 6]) -> DMat4 {
    DMat4::from_cols(
        DVec4::new(a, b, 0.0, 0.0),
        DVec4::new(c, d, 0.0, 0.0),
        DVec4::Z,
        DVec4::new(e, f, 0.0, 1.0),
    )
}

/// Exact at 45°, and large but finite at 90°.
fn tan_degrees(angle: f64) -> f64 {
    match angle.rem_euclid(180.0) {
        45.0 => 1.0,
        135.0 => -1.0,
        90.0 => libm::tan(angle.to_radians()),
        _ => {
            let (sin, cos) = sin_cos_degrees(angle);
            sin / cos
        }
    }
}

//! Transform functions (§12) and their matrices (§16).

use glam::{DMat4, DVec3};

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
            Translate(ref a, ref b) => Translate(x(a), y(b)),
            Translate3d(ref a, ref b, z) => Translate3d(x(a), y(b), z),
            TranslateX(ref a) => TranslateX(x(a)),
            TranslateY(ref b) => TranslateY(y(b)),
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
        let affine = |[a, b, c, d, e, f]: [f64; 6]| {
            DMat4::from_cols_array(&[a, b, 0., 0., c, d, 0., 0., 0., 0., 1., 0., e, f, 0., 1.])
        };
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
            _ => self
                .zip(self, |_, _| 0.0, |_, _| 1.0)
                .unwrap_or(Translate(0.0, 0.0)),
        }
    }

    /// Whether the two can be combined without the rest of their lists (§14).
    pub(crate) fn matches(&self, other: &Self) -> bool {
        std::mem::discriminant(&self.primitive()) == std::mem::discriminant(&other.primitive())
    }

    /// Combines two functions of the same name, argument by argument.
    fn zip(
        &self,
        other: &Self,
        offset: impl Fn(f64, f64) -> f64,
        factor: impl Fn(f64, f64) -> f64,
    ) -> Option<Self> {
        Some(match (self, other) {
            (&Translate(a, b), &Translate(c, d)) => Translate(offset(a, c), offset(b, d)),
            (&Translate3d(a, b, c), &Translate3d(d, e, f)) => {
                Translate3d(offset(a, d), offset(b, e), offset(c, f))
            }
            (&TranslateX(a), &TranslateX(b)) => TranslateX(offset(a, b)),
            (&TranslateY(a), &TranslateY(b)) => TranslateY(offset(a, b)),
            (&TranslateZ(a), &TranslateZ(b)) => TranslateZ(offset(a, b)),
            (&Scale(a, b), &Scale(c, d)) => Scale(factor(a, c), factor(b, d)),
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
            (&Skew(a, b), &Skew(c, d)) => Skew(offset(a, c), offset(b, d)),
            (&SkewX(a), &SkewX(b)) => SkewX(offset(a, b)),
            (&SkewY(a), &SkewY(b)) => SkewY(offset(a, b)),
            // What adds up, and varies evenly, is the entry in the matrix.
            (&Perspective(a), &Perspective(b)) => {
                let strength = offset(1.0 / a.max(1.0), 1.0 / b.max(1.0));
                Perspective(if strength > 0.0 {
                    1.0 / strength
                } else {
                    f64::INFINITY
                })
            }
            _ => return None,
        })
    }

    /// Combines two functions that [match](Self::matches). `None` if a matrix is singular.
    pub(crate) fn combine(&self, other: &Self, how: Combination) -> Option<Self> {
        let offset = |a: f64, b: f64| how.numbers(a, b, 0.0);
        let factor = |a: f64, b: f64| how.numbers(a, b, 1.0);
        self.zip(other, offset, factor)
            .or_else(|| match (self.primitive(), other.primitive()) {
                (Rotate3d(a), Rotate3d(b)) => Some(Rotate3d(match how {
                    Combination::Interpolate(progress) => a.interpolate(b, progress),
                    Combination::Accumulate => a.compose(b),
                })),
                (a, b) => a
                    .zip(&b, offset, factor)
                    .or_else(|| how.matrices(&a.to_matrix(), &b.to_matrix())),
            })
    }
}

/// The two ways of making one transform of two that go function by function.
#[derive(Clone, Copy)]
pub(crate) enum Combination {
    Interpolate(f64),
    Accumulate,
}

impl Combination {
    fn numbers(self, a: f64, b: f64, neutral: f64) -> f64 {
        match self {
            Self::Interpolate(progress) => a * (1.0 - progress) + b * progress,
            Self::Accumulate => a + b - neutral,
        }
    }

    pub(crate) fn matrices(self, a: &DMat4, b: &DMat4) -> Option<TransformFunction> {
        let matrix = match self {
            Self::Interpolate(progress) => interpolate_matrices(a, b, progress),
            Self::Accumulate => accumulate_matrices(a, b),
        };
        matrix.map(|matrix| Matrix3d(Box::new(matrix)))
    }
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

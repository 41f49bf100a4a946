//! Lists of transform functions: interpolation, addition and accumulation (§14, §15).

use glam::DMat4;

use crate::TransformFunction;
use crate::function::Combination;

/// The value of `transform`. The empty list is `none`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TransformList(Vec<TransformFunction>);

impl TransformList {
    /// The functions, outermost first.
    pub fn functions(&self) -> &[TransformFunction] {
        &self.0
    }

    /// The product of the functions.
    pub fn to_matrix(&self) -> DMat4 {
        product(&self.0)
    }

    /// The list `progress` of the way to `to`. If that takes a singular matrix, it is the nearer
    /// end.
    pub fn interpolate(&self, to: &Self, progress: f64) -> Self {
        match self.combine(to, Combination::Interpolate(progress)) {
            Some(between) => between,
            None if progress < 0.5 => self.clone(),
            None => to.clone(),
        }
    }

    /// This list followed by `other`.
    pub fn add(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    /// `other` accumulated onto this list. If that takes a singular matrix, it is `other`.
    pub fn accumulate(&self, other: &Self) -> Self {
        self.combine(other, Combination::Accumulate)
            .unwrap_or_else(|| other.clone())
    }

    /// This list as it stands after `iterations` of an accumulating animation that ends on `last`.
    pub fn accumulate_iterations(&self, last: &Self, iterations: u32) -> Self {
        let mut value = self.clone();
        for _ in 0..iterations {
            value = last.accumulate(&value);
        }
        value
    }

    /// Function by function while they match, padding the shorter list, and then as two matrices.
    fn combine(&self, other: &Self, how: Combination) -> Option<Self> {
        let mut combined = Vec::new();
        for index in 0.. {
            match (self.0.get(index), other.0.get(index)) {
                (None, None) => break,
                (Some(from), None) => combined.push(from.combine(&from.neutral(), how)?),
                (None, Some(to)) => combined.push(to.neutral().combine(to, how)?),
                (Some(from), Some(to)) if from.matches(to) => combined.push(from.combine(to, how)?),
                (Some(_), Some(_)) => {
                    let from = product(&self.0[index..]);
                    let to = product(&other.0[index..]);
                    combined.push(how.matrices(&from, &to)?);
                    break;
                }
            }
        }
        Some(Self(combined))
    }
}

fn product(functions: &[TransformFunction]) -> DMat4 {
    let mut matrix = DMat4::IDENTITY;
    for function in functions {
        matrix *= function.to_matrix();
    }
    matrix
}

impl FromIterator<TransformFunction> for TransformList {
    fn from_iter<I: IntoIterator<Item = TransformFunction>>(functions: I) -> Self {
        Self(functions.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Decomposed;
    use crate::TransformFunction::*;

    fn list<const N: usize>(functions: [TransformFunction; N]) -> TransformList {
        functions.into_iter().collect()
    }

    #[test]
    fn the_shorter_list_is_padded() {
        let half = list([ScaleX(3.0)]).interpolate(&list([ScaleX(5.0), Rotate(720.0)]), 0.5);
        assert_eq!(half, list([ScaleX(4.0), Rotate(360.0)]));
    }

    #[test]
    fn a_singular_matrix_makes_interpolation_discrete() {
        let from = list([Scale(0.0, 1.0)]);
        let to = list([Rotate(30.0)]);
        assert_eq!(from.interpolate(&to, 0.49), from);
        assert_eq!(from.interpolate(&to, 0.5), to);
    }

    #[test]
    fn scales_accumulate_from_one() {
        let double = list([ScaleX(2.0)]);
        assert_eq!(double.accumulate(&double), list([ScaleX(3.0)]));
        assert_eq!(
            double.accumulate_iterations(&double, 3),
            list([ScaleX(5.0)])
        );
        assert_eq!(double.add(&double).to_matrix(), ScaleX(4.0).to_matrix());
    }

    fn random_function(rng: &mut fastrand::Rng) -> TransformFunction {
        let amount = rng.f64() * 2.0 - 1.0;
        match rng.usize(..8) {
            0 => TranslateX(amount * 99.0),
            1 => TranslateZ(amount * 99.0),
            2 => ScaleY(amount + amount.signum()),
            3 => RotateX(amount * 400.0),
            4 => RotateY(amount * 400.0),
            5 => Rotate(amount * 400.0),
            6 => SkewX(amount * 60.0),
            _ => Perspective(2000.0 + amount * 99.0),
        }
    }

    fn random_list(rng: &mut fastrand::Rng) -> TransformList {
        (0..rng.usize(0..5)).map(|_| random_function(rng)).collect()
    }

    /// A multiple of a matrix is the same transform.
    fn normalized(matrix: DMat4) -> DMat4 {
        matrix / matrix.w_axis.w
    }

    #[test]
    fn interpolation_hits_both_ends() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let from = random_list(rng);
            let to = random_list(rng);

            for (progress, end) in [(0.0, &from), (1.0, &to)] {
                let got = normalized(from.interpolate(&to, progress).to_matrix());
                let want = normalized(end.to_matrix());
                assert!(got.abs_diff_eq(want, 1e-6), "{from:?} {to:?} {progress}");
            }
        }
    }

    #[test]
    fn recomposing_returns_the_matrix() {
        let rng = &mut fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let matrix = random_list(rng).to_matrix();
            for parts in [Decomposed::new_3d(&matrix), Decomposed::new(&matrix)] {
                let recomposed = parts.unwrap().recompose();
                assert!(recomposed.abs_diff_eq(normalized(matrix), 1e-8));
            }
        }
    }
}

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

    /// The list `progress` of the way to `to`. If that takes a singular matrix, it is the nearer end.
    pub fn interpolate(&self, to: &Self, progress: f64) -> Self {
        self.combine(to, Combination::Interpolate(progress))
            .unwrap_or_else(|| if progress < 0.5 { self } else { to }.clone())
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
        (0..iterations).fold(self.clone(), |value, _| last.accumulate(&value))
    }

    /// Function by function while they match, padding the shorter list, and then as two matrices.
    fn combine(&self, other: &Self, how: Combination) -> Option<Self> {
        let mut result = Vec::new();
        for index in 0.. {
            result.push(match (self.0.get(index), other.0.get(index)) {
                (None, None) => break,
                (Some(a), None) => a.combine(&a.neutral(), how)?,
                (None, Some(b)) => b.neutral().combine(b, how)?,
                (Some(a), Some(b)) if a.matches(b) => a.combine(b, how)?,
                _ => {
                    result.push(
                        how.matrices(&product(&self.0[index..]), &product(&other.0[index..]))?,
                    );
                    break;
                }
            });
        }
        Some(Self(result))
    }
}

fn product(functions: &[TransformFunction]) -> DMat4 {
    functions.iter().fold(DMat4::IDENTITY, |matrix, function| {
        matrix * function.to_matrix()
    })
}

impl FromIterator<TransformFunction> for TransformList {
    fn from_iter<I: IntoIterator<Item = TransformFunction>>(functions: I) -> Self {
        Self(functions.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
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
        let (from, to) = (list([Scale(0.0, 1.0)]), list([Rotate(30.0)]));
        assert_eq!(
            (from.interpolate(&to, 0.49), from.interpolate(&to, 0.5)),
            (from, to)
        );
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

    fn random_list(rng: &mut fastrand::Rng) -> TransformList {
        (0..rng.usize(0..5))
            .map(|_| {
                let n = rng.f64() * 2.0 - 1.0;
                let kinds = [
                    TranslateX(n * 99.0),
                    TranslateZ(n * 99.0),
                    ScaleY(n + n.signum()),
                    RotateX(n * 400.0),
                    RotateY(n * 400.0),
                    Rotate(n * 400.0),
                    SkewX(n * 60.0),
                    Perspective(2000.0 + n * 99.0),
                ];
                kinds[rng.usize(..kinds.len())].clone()
            })
            .collect()
    }

    #[test]
    fn interpolation_hits_both_ends() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (from, to) = (random_list(rng), random_list(rng));
            for (progress, end) in [(0.0, &from), (1.0, &to)] {
                let [got, want] = [from.interpolate(&to, progress).to_matrix(), end.to_matrix()]
                    .map(|m| m / m.w_axis.w);
                assert!(got.abs_diff_eq(want, 1e-6), "{from:?} {to:?} {progress}");
            }
        }
    }

    #[test]
    fn recomposing_returns_the_matrix() {
        let rng = &mut fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let matrix = random_list(rng).to_matrix();
            for parts in [
                crate::Decomposed::new_3d(&matrix),
                crate::Decomposed::new(&matrix),
            ] {
                assert!(
                    parts
                        .unwrap()
                        .recompose()
                        .abs_diff_eq(matrix / matrix.w_axis.w, 1e-8)
                );
            }
        }
    }
}

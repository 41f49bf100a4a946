//! Interpolation, addition and accumulation of computed values.
//!
//! A type says how its values are combined by implementing [`Combine`]. The functions here are the
//! ways of animating that the table of properties names, and add what depends on the property, such
//! as its range. `None` means that two values can only replace each other.

mod basic;
mod effects;
mod path;
mod shape;
mod transform;

use crate::calc::Calc;
use crate::values::{LengthPercentage, List};

/// Lists are not repeated beyond this length, which two long ones with no common factor would
/// otherwise far exceed.
const MAX_REPEATED_LENGTH: usize = 4096;

/// How two values are combined (Web Animations §5.4.4).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Procedure {
    /// With the progress, which an easing may take outside 0 to 1.
    Interpolate(f64),
    Add,
    Accumulate,
}

impl Procedure {
    /// How much of each of two values goes into a result that is their weighted sum.
    pub(crate) fn weights(self) -> [f64; 2] {
        match self {
            Self::Interpolate(progress) => [1.0 - progress, progress],
            Self::Add | Self::Accumulate => [1.0, 1.0],
        }
    }

    pub(super) fn weighted_sum(self, from: Calc, to: Calc) -> Calc {
        let [from_weight, to_weight] = self.weights();
        from.times(from_weight).plus(to.times(to_weight))
    }
}

pub(crate) trait Combine: Sized {
    /// In an addition or an accumulation, `self` is the underlying value.
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self>;
}

/// A value that `none` can stand in for.
pub(crate) trait Identity: Combine {
    const IDENTITY: Self;
}

pub(crate) trait AtLeastZero {
    fn at_least_zero(self) -> Self;
}

pub(crate) fn discrete<T>(_: &T, _: &T, _: Procedure) -> Option<T> {
    None
}

/// For a property that keyframes and transitions pass over.
pub(crate) use discrete as never;

pub(crate) fn by_value<T: Combine>(from: &T, to: &T, how: Procedure) -> Option<T> {
    from.combine(to, how)
}

pub(crate) fn non_negative<T: Combine + AtLeastZero>(
    from: &T,
    to: &T,
    how: Procedure,
) -> Option<T> {
    Some(from.combine(to, how)?.at_least_zero())
}

pub(crate) fn unit_interval(from: &f32, to: &f32, how: Procedure) -> Option<f32> {
    Some(from.combine(to, how)?.clamp(0.0, 1.0))
}

/// Both lists are repeated to a common length.
pub(crate) fn repeatable<T: Combine>(
    from: &List<T>,
    to: &List<T>,
    how: Procedure,
) -> Option<List<T>> {
    if from.is_empty() || to.is_empty() {
        return None;
    }

    let mut multiples = (from.len()..=MAX_REPEATED_LENGTH).step_by(from.len());
    let length = multiples.find(|length| length % to.len() == 0)?;

    (0..length)
        .map(|index| from.cycled(index).combine(to.cycled(index), how))
        .collect()
}

/// `none` stands for the identity, unless both are `none` (CSS Transforms 2 §5).
pub(crate) fn from_identity<T: Identity>(
    from: &Option<T>,
    to: &Option<T>,
    how: Procedure,
) -> Option<Option<T>> {
    let combined = match (from, to) {
        (None, None) => return Some(None),
        (Some(from), None) => from.combine(&T::IDENTITY, how),
        (None, Some(to)) => T::IDENTITY.combine(to, how),
        (Some(from), Some(to)) => from.combine(to, how),
    };
    combined.map(Some)
}

/// Lists of the same length, item by item.
fn pairwise<T: Combine>(from: &[T], to: &[T], how: Procedure) -> Option<Vec<T>> {
    if from.len() != to.len() {
        return None;
    }
    from.iter()
        .zip(to)
        .map(|(from, to)| from.combine(to, how))
        .collect()
}

impl<T: Combine> Combine for Option<T> {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Some(from), Some(to)) => from.combine(to, how).map(Some),
            (None, None) => Some(None),
            _ => None,
        }
    }
}

impl<T: Combine, const N: usize> Combine for [T; N] {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        pairwise(self, to, how)?.try_into().ok()
    }
}

impl AtLeastZero for f32 {
    fn at_least_zero(self) -> Self {
        self.max(0.0)
    }
}

impl AtLeastZero for f64 {
    fn at_least_zero(self) -> Self {
        self.max(0.0)
    }
}

impl AtLeastZero for LengthPercentage {
    fn at_least_zero(self) -> Self {
        self.at_least_zero()
    }
}

impl<T: AtLeastZero> AtLeastZero for Option<T> {
    fn at_least_zero(self) -> Self {
        self.map(T::at_least_zero)
    }
}

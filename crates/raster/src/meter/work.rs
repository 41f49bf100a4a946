//! A price that can be scaled.
//!
//! Some work is the same at any size, some grows with the length of edges, and some with area. Kept
//! apart, the three give the price at every scale.

use std::ops::{Add, AddAssign};

/// The price of some content, as a function of its scale.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub(super) fixed: f64,
    /// At a pixel to the unit.
    pub(super) by_length: f64,
    /// Likewise.
    pub(super) by_area: f64,
    pub(super) dependence: Dependence,
}

/// What a price was found for, and holds for alone. Each includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dependence {
    #[default]
    Nothing,
    /// A filter is computed in whole squares of pixels.
    Map,
    /// The cell of a pattern is painted whole, and only for its first use.
    OtherItems,
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            fixed: self.fixed + other.fixed,
            by_length: self.by_length + other.by_length,
            by_area: self.by_area + other.by_area,
            dependence: self.dependence.max(other.dependence),
        }
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Work {
    pub(super) fn fixed(fixed: f64) -> Self {
        Self {
            fixed,
            ..Self::default()
        }
    }

    pub(super) fn by_area(by_area: f64) -> Self {
        Self {
            by_area,
            ..Self::default()
        }
    }

    /// The price when areas are `ratio` times as large.
    pub(super) fn magnified(self, ratio: f64) -> Self {
        Self {
            by_length: self.by_length * ratio.sqrt(),
            by_area: self.by_area * ratio,
            ..self
        }
    }

    pub(super) fn units(self) -> f64 {
        self.fixed + self.by_length + self.by_area
    }

    pub(super) fn depending_on(self, dependence: Dependence) -> Self {
        Self {
            dependence: self.dependence.max(dependence),
            ..self
        }
    }
}

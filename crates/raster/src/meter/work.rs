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
    /// Whether it has a filter or a pattern. They are painted in whole squares or cells, so their
    /// price holds only for the map that it was found for.
    pub(super) is_for_one_scale: bool,
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            fixed: self.fixed + other.fixed,
            by_length: self.by_length + other.by_length,
            by_area: self.by_area + other.by_area,
            is_for_one_scale: self.is_for_one_scale || other.is_for_one_scale,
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

    pub(super) fn for_one_scale(self) -> Self {
        Self {
            is_for_one_scale: true,
            ..self
        }
    }
}

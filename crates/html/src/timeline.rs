//! When a page's transitions and finite animations run.

use std::ops::Range;

/// Decimal times are not exact in binary, so two this close, in seconds, are one instant.
const TOLERANCE: f64 = 1e-10;

/// How far a page's transitions and finite animations have got at some time.
///
/// An animation that is paused or repeats for ever has no end to wait for, and does not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// Some are still to run, and none has moved yet.
    Starting,
    /// Some have moved, and not all have finished.
    UnderWay,
    /// All have finished, or there are none.
    Still,
}

/// The active intervals that have an end, summed up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeline {
    start: f64,
    end: f64,
}

impl Timeline {
    pub(crate) const EMPTY: Self = Self {
        start: f64::INFINITY,
        end: 0.0,
    };

    pub(crate) fn add(&mut self, interval: Range<f64>) {
        // A negative delay can end one before the page is first seen.
        if interval.end.is_finite() && interval.end > 0.0 {
            self.start = self.start.min(interval.start);
            self.end = self.end.max(interval.end);
        }
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.add(other.start..other.end);
    }

    pub(crate) fn end(self) -> f64 {
        self.end
    }

    pub(crate) fn motion_at(self, time: f64) -> Motion {
        if time >= self.end - TOLERANCE {
            Motion::Still
        } else if time <= self.start + TOLERANCE {
            Motion::Starting
        } else {
            Motion::UnderWay
        }
    }
}

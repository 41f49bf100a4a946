//! Where an animation is at a given time (Web Animations §4).

use crate::values::{AnimationDirection, FillMode};

#[derive(Clone, Debug)]
pub(super) struct Timing {
    pub delay: f64,
    pub duration: f64,
    pub iterations: f64,
    pub direction: AnimationDirection,
    pub fill: FillMode,
    pub is_paused: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    Before,
    Active,
    After,
}

impl Timing {
    fn elapsed(&self, time: f64) -> f64 {
        (if self.is_paused { 0.0 } else { time }) - self.delay
    }

    pub(super) fn phase(&self, time: f64) -> Phase {
        let length = if self.duration == 0.0 {
            0.0
        } else {
            self.duration * self.iterations
        };
        match self.elapsed(time) {
            elapsed if elapsed < -NOISE => Phase::Before,
            elapsed if elapsed < length - NOISE => Phase::Active,
            _ => Phase::After,
        }
    }

    /// The directed progress and the flag that step easings need, or `None` if it is not in effect.
    pub(super) fn progress(&self, time: f64) -> Option<(f64, bool)> {
        let phase = self.phase(time);
        let overall = match (phase, self.fill) {
            (Phase::Active, _) => self.elapsed(time).max(0.0) / self.duration,
            (Phase::Before, FillMode::Backwards | FillMode::Both) => 0.0,
            (Phase::After, FillMode::Forwards | FillMode::Both) => self.iterations,
            _ => return None,
        };
        let overall = if overall.is_finite() { overall } else { 1.0 };
        let overall = if (overall - overall.round()).abs() < NOISE {
            overall.round()
        } else {
            overall
        };
        let iteration = if phase == Phase::After && overall > 0.0 {
            overall.ceil() - 1.0
        } else {
            overall.floor()
        };
        let is_forwards = match self.direction {
            AnimationDirection::Normal => true,
            AnimationDirection::Reverse => false,
            AnimationDirection::Alternate => iteration % 2.0 == 0.0,
            AnimationDirection::AlternateReverse => iteration % 2.0 != 0.0,
        };
        let simple = overall - iteration;
        Some(if is_forwards {
            (simple, phase == Phase::Before)
        } else {
            (1.0 - simple, phase == Phase::After)
        })
    }
}

/// Decimal times are not exact in binary: 0.3s is the end of three iterations of 0.1s.
const NOISE: f64 = 1e-10;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn phases_fills_and_directions() {
        let timing = |fill| Timing {
            delay: 1.0,
            duration: 2.0,
            iterations: 2.0,
            direction: AnimationDirection::Alternate,
            fill,
            is_paused: false,
        };
        let at = |fill| {
            [0.0, 1.5, 3.5, 5.0].map(|time| timing(fill).progress(time).map(|progress| progress.0))
        };
        assert_eq!(at(FillMode::None), [None, Some(0.25), Some(0.75), None]);
        assert_eq!(
            at(FillMode::Both),
            [Some(0.0), Some(0.25), Some(0.75), Some(0.0)]
        );
    }
}

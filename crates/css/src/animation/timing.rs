//! Where an animation is at a given time (Web Animations §4).

use std::ops::Range;

use crate::groups;
use crate::values::{AnimationDirection, FillMode, PlayState};

/// Times and counts of iterations this near are equal. Decimal times are not exact in binary, and
/// 0.3s must be the end of three iterations of 0.1s.
const TOLERANCE: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    delay: f64,
    /// That of one iteration.
    duration: f64,
    iterations: f64,
    direction: AnimationDirection,
    fill: FillMode,
    is_paused: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    Before,
    Active,
    After,
}

/// How far an animation is through its keyframes.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// From 0 to 1.
    pub fraction: f64,
    /// Whether it waits at offset 0, outside its active phase. A step there is then not taken.
    pub is_before: bool,
}

impl Timing {
    /// One iteration, forwards.
    pub(super) fn once(delay: f64, duration: f64, fill: FillMode) -> Self {
        Self {
            delay,
            duration,
            iterations: 1.0,
            direction: AnimationDirection::Normal,
            fill,
            is_paused: false,
        }
    }

    /// That of the animation at `index` in `animation-name`.
    pub(super) fn of_animation(lists: &groups::Timing, index: usize) -> Self {
        Self {
            delay: *lists.animation_delay.cycled(index),
            duration: *lists.animation_duration.cycled(index),
            iterations: *lists.animation_iterations.cycled(index),
            direction: *lists.animation_direction.cycled(index),
            fill: *lists.animation_fill_mode.cycled(index),
            is_paused: *lists.animation_play_state.cycled(index) == PlayState::Paused,
        }
    }

    /// The time since the delay ended. One that is paused has been so from the start.
    fn elapsed(&self, time: f64) -> f64 {
        let played = if self.is_paused { 0.0 } else { time };
        played - self.delay
    }

    fn active_duration(&self) -> f64 {
        // Zero times infinity would be NaN.
        if self.duration == 0.0 {
            return 0.0;
        }
        self.duration * self.iterations
    }

    /// `None` if it is paused.
    pub(super) fn active_interval(&self) -> Option<Range<f64>> {
        if self.is_paused {
            return None;
        }
        Some(self.delay..self.delay + self.active_duration())
    }

    pub(super) fn phase(&self, time: f64) -> Phase {
        let elapsed = self.elapsed(time);
        if elapsed < -TOLERANCE {
            Phase::Before
        } else if elapsed < self.active_duration() - TOLERANCE {
            Phase::Active
        } else {
            Phase::After
        }
    }

    pub(super) fn is_running(&self, time: f64) -> bool {
        !self.is_paused && self.phase(time) == Phase::Active
    }

    /// `None` if it is not in effect.
    pub(super) fn progress(&self, time: f64) -> Option<Progress> {
        let phase = self.phase(time);
        let overall = self.overall_progress(time, phase)?;

        // The end of the last iteration is not the start of another.
        let iteration = if phase == Phase::After && overall > 0.0 {
            overall.ceil() - 1.0
        } else {
            overall.floor()
        };
        let fraction = overall - iteration;

        Some(if self.runs_forwards(iteration) {
            Progress {
                fraction,
                is_before: phase == Phase::Before,
            }
        } else {
            Progress {
                fraction: 1.0 - fraction,
                is_before: phase == Phase::After,
            }
        })
    }

    /// How many iterations have been done.
    fn overall_progress(&self, time: f64, phase: Phase) -> Option<f64> {
        let overall = match (phase, self.fill) {
            (Phase::Active, _) => self.elapsed(time).max(0.0) / self.duration,
            (Phase::Before, FillMode::Backwards | FillMode::Both) => 0.0,
            (Phase::After, FillMode::Forwards | FillMode::Both) => self.iterations,
            _ => return None,
        };

        // Endless iterations that take no time finish as one does.
        if !overall.is_finite() {
            return Some(1.0);
        }
        if (overall - overall.round()).abs() < TOLERANCE {
            return Some(overall.round());
        }
        Some(overall)
    }

    fn runs_forwards(&self, iteration: f64) -> bool {
        let is_even = iteration % 2.0 == 0.0;
        match self.direction {
            AnimationDirection::Normal => true,
            AnimationDirection::Reverse => false,
            AnimationDirection::Alternate => is_even,
            AnimationDirection::AlternateReverse => !is_even,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn phases_fills_and_directions() {
        let fractions = |fill| {
            let timing = Timing {
                iterations: 2.0,
                direction: AnimationDirection::Alternate,
                ..Timing::once(1.0, 2.0, fill)
            };
            [0.0, 1.5, 3.5, 5.0].map(|time| Some(timing.progress(time)?.fraction))
        };

        assert_eq!(
            fractions(FillMode::None),
            [None, Some(0.25), Some(0.75), None]
        );
        assert_eq!(
            fractions(FillMode::Both),
            [Some(0.0), Some(0.25), Some(0.75), Some(0.0)]
        );
    }
}

//! CSS animations and transitions, as functions of time.
//!
//! Nothing here runs or keeps state. Every animation and transition starts at time 0, and is broken
//! into a [`Track`] for each property that it changes, whose keyframes hold computed values. Any
//! instant can then be sampled by itself, as Web Animations describes it:
//!
//! ```text
//! time ── timing ──▶ progress ── keyframes, easing ──▶ two values and a weight ── combine ──▶ value
//! ```
//!
//! An element's tracks are applied to its base style in order, the weakest first, and what the
//! earlier ones made is the underlying value of the next.

mod attribute;
pub(crate) mod combine;
mod keyframes;
mod timing;
mod track;
mod transition;
mod variable;

use std::ops::Range;

use crate::Style;
use crate::properties::{Longhand, Value};
use timing::Phase;
use track::{Target, Track};

/// The animations and transitions of one element.
#[derive(Clone, Debug, Default)]
pub struct Animations {
    /// The weakest first.
    tracks: Vec<Track>,
    /// Whether a keyframe has the parent's transform, offset or opacity.
    inherits_composited: bool,
    /// The same for any property that is not inherited.
    inherits_explicitly: bool,
}

impl Animations {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.tracks.is_empty()
    }

    /// How many keyframes they hold, counting one for each property that it sets.
    pub fn keyframe_count(&self) -> usize {
        self.tracks.iter().map(|track| track.keyframes.len()).sum()
    }

    /// Whether they only move and fade the element, so that its layout and paint can be kept.
    pub fn are_composited(&self) -> bool {
        // The parent's value may be animated too, and only the cascade can pass it on.
        if self.inherits_composited {
            return false;
        }

        self.tracks.iter().all(|track| match track.target {
            Target::Longhand(longhand) => longhand.is_composited(),
            Target::Custom(_) => false,
        })
    }

    /// Whether one of them changes `opacity`.
    pub fn affect_opacity(&self) -> bool {
        self.tracks
            .iter()
            .any(|track| track.target.is(Longhand::Opacity))
    }

    /// When each of them is in its active phase, in seconds, leaving out those that are paused. An
    /// end may be infinite.
    pub fn active_intervals(&self) -> impl Iterator<Item = Range<f64>> {
        self.tracks
            .iter()
            .filter_map(|track| track.timing.active_interval())
    }

    /// `base` as it is at `time`.
    pub fn apply(&self, base: &Style, time: f64) -> Style {
        let mut style = base.clone();
        for track in &self.tracks {
            let value = track.sample(&style, time);

            let is_over = value.is_none() && track.timing.phase(time) == Phase::After;
            if !is_over {
                add_side_effects(&mut style, track, time);
            }

            if let Some(value) = value {
                style.set(value);
            }
        }
        style
    }

    /// The properties that are on their way at `time` and change in one step, though browsers
    /// interpolate them.
    pub(crate) fn stepping_longhands(&self, time: f64) -> Vec<Longhand> {
        let mut longhands = Vec::new();
        for track in &self.tracks {
            if let Target::Longhand(longhand) = track.target
                && longhand.steps_unlike_browsers()
                && let Some(progress) = track.timing.progress(time)
                && progress.fraction.fract() != 0.0
            {
                longhands.push(longhand);
            }
        }
        longhands
    }

    /// Whether what they apply to, or their keyframes, can be different at another time although
    /// all that the element inherits is the same.
    pub(crate) fn need_the_cascade(&self) -> bool {
        self.inherits_explicitly || self.tracks.iter().any(is_cascade_input)
    }

    /// The values at `time` of the animated properties that others are computed from.
    pub(crate) fn cascade_inputs_at(&self, base: &Style, time: f64) -> Vec<Value> {
        let mut inputs = Self::default();
        for track in &self.tracks {
            if is_cascade_input(track) && track.timing.progress(time).is_some() {
                inputs.tracks.push(track.clone());
            }
        }
        if inputs.is_empty() {
            return Vec::new();
        }

        let style = inputs.apply(base, time);
        inputs
            .tracks
            .iter()
            .map(|track| track.target.value_in(&style))
            .collect()
    }
}

/// Whether other values are computed from the one that a track changes.
fn is_cascade_input(track: &Track) -> bool {
    matches!(
        track.target,
        Target::Custom(_) | Target::Longhand(Longhand::FontSize)
    )
}

/// Notes on a style what follows from a track that is current or in effect.
fn add_side_effects(style: &mut Style, track: &Track, time: f64) {
    let Target::Longhand(longhand) = track.target else {
        return;
    };
    let flags = &mut style.flags;

    // Only a property that a browser's compositor could animate acts as `will-change` does.
    if longhand.is_composited() || matches!(longhand, Longhand::Filter | Longhand::BackdropFilter) {
        flags.animation_effects = flags.animation_effects.union(longhand.will_change());
    }

    if longhand.is_composited() && longhand != Longhand::Opacity && track.timing.is_running(time) {
        flags.is_moving = true;
    }
}

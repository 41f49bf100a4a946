//! CSS transitions.

use rustc_hash::FxHashSet;

use super::combine::Procedure;
use super::timing::Timing;
use super::{Animations, Keyframe, Track};
use crate::properties::{Longhand, Named, Property};
use crate::values::{AnimationDirection, Composition, FillMode, TransitionBehavior};
use crate::{Style, Stylist};

impl Stylist {
    /// The transitions that start at time 0, when an element's style changes from `before` to `after`.
    pub fn transitions(&self, before: &Style, after: &Style) -> Animations {
        let (mut tracks, mut seen, lists) = (Vec::new(), FxHashSet::default(), &after.timing);
        if lists
            .transition_duration
            .iter()
            .chain(&lists.transition_delay)
            .all(|&time| time <= 0.0)
        {
            return Animations(tracks);
        }
        for (index, name) in lists.transition_property.iter().enumerate().rev() {
            let longhands = |longhands: &[Longhand]| {
                longhands
                    .iter()
                    .filter(|longhand| longhand.is_animatable())
                    .copied()
                    .map(Property::Longhand)
                    .collect::<Vec<_>>()
            };
            let properties = match &*name.to_ascii_lowercase() {
                "all" => longhands(Longhand::ALL)
                    .into_iter()
                    .chain(self.registered.keys().cloned().map(Property::Custom))
                    .collect(),
                _ if name.starts_with("--") => vec![Property::Custom(name.clone())],
                name => {
                    Named::find(name).map_or(Vec::new(), |named| longhands(named.0.longhands()))
                }
            };
            let (delay, duration) = (
                *lists.transition_delay.cycled(index),
                *lists.transition_duration.cycled(index),
            );
            let timing = Timing {
                delay,
                duration,
                iterations: 1.0,
                direction: AnimationDirection::Normal,
                fill: FillMode::Backwards,
                is_paused: false,
            };
            for property in properties
                .into_iter()
                .filter(|property| seen.insert(property.clone()) && delay + duration > 0.0)
            {
                let mut track = Track {
                    unset: self.unset_variable(&property),
                    property,
                    timing: timing.clone(),
                    keyframes: Vec::new(),
                };
                let (Some(from), Some(to)) = (track.underlying(before), track.underlying(after))
                else {
                    continue;
                };
                let allows_discrete =
                    *lists.transition_behavior.cycled(index) == TransitionBehavior::AllowDiscrete;
                if from != to
                    && (allows_discrete || from.combine(&to, Procedure::Interpolate(0.5)).is_some())
                {
                    let keyframe = |offset, value| Keyframe {
                        offset,
                        value: Some(value),
                        easing: lists.transition_easing.cycled(index).clone(),
                        composition: Composition::Replace,
                    };
                    track.keyframes = vec![keyframe(0.0, from), keyframe(1.0, to)];
                    tracks.push(track);
                }
            }
        }
        Animations(tracks)
    }
}

//! CSS transitions.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Animations;
use super::combine::Procedure;
use super::timing::Timing;
use super::track::{Keyframe, Target, Track};
use crate::properties::{Longhand, Property, PropertyName};
use crate::values::{Composition, FillMode, TransitionBehavior};
use crate::{Style, Stylist};

impl Stylist {
    /// The transitions that start at time 0, when an element's style changes from `before` to
    /// `after`.
    pub fn transitions(&self, before: &Style, after: &Style) -> Animations {
        let lists = &after.timing;
        let mut transitions = Animations::default();

        // Most elements have none, and `all` is the initial value.
        let mut times = lists
            .transition_duration
            .iter()
            .chain(&lists.transition_delay);
        if times.all(|&time| time <= 0.0) {
            return transitions;
        }

        // The last entry that covers a property is the one that counts.
        let mut covered = FxHashSet::default();
        for (index, name) in lists.transition_property.iter().enumerate().rev() {
            for property in self.transitioned_properties(name) {
                let target = Target::new(&property, self);
                if covered.insert(property) {
                    transitions
                        .tracks
                        .extend(start_transition(target, index, before, after));
                }
            }
        }
        transitions
    }

    /// The properties that an entry of `transition-property` covers.
    fn transitioned_properties(&self, name: &Arc<str>) -> Vec<Property> {
        if name.starts_with("--") {
            return vec![Property::Custom(name.clone())];
        }

        if name.eq_ignore_ascii_case("all") {
            let mut properties = animatable(Longhand::ALL);
            properties.extend(self.registrations.keys().cloned().map(Property::Custom));
            return properties;
        }

        match PropertyName::find(&name.to_ascii_lowercase()) {
            Some(property) => animatable(property.longhands()),
            None => Vec::new(),
        }
    }
}

fn animatable(longhands: &[Longhand]) -> Vec<Property> {
    let animatable = longhands.iter().filter(|longhand| longhand.is_animatable());
    animatable.copied().map(Property::Longhand).collect()
}

/// The transition that the entry at `index` in `transition-property` starts for `target`, if any.
fn start_transition(target: Target, index: usize, before: &Style, after: &Style) -> Option<Track> {
    let lists = &after.timing;
    let delay = *lists.transition_delay.cycled(index);
    let duration = *lists.transition_duration.cycled(index);
    if delay + duration <= 0.0 {
        return None;
    }

    let from = target.value_in(before);
    let to = target.value_in(after);
    if from == to {
        return None;
    }

    let allows_discrete =
        *lists.transition_behavior.cycled(index) == TransitionBehavior::AllowDiscrete;
    let steps = matches!(target, Target::Longhand(own) if own.steps_unlike_browsers());
    if !allows_discrete && !steps && from.combine(&to, Procedure::Interpolate(0.5)).is_none() {
        return None;
    }

    let keyframe = |offset, value| Keyframe {
        offset,
        value: Some(value),
        easing: lists.transition_easing.cycled(index).clone(),
        composition: Composition::Replace,
    };
    Some(Track {
        target,
        // The old value holds through the delay.
        timing: Timing::once(delay, duration, FillMode::Backwards),
        keyframes: vec![keyframe(0.0, from), keyframe(1.0, to)],
    })
}

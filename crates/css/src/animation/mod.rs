//! CSS animations and transitions, as functions of time.

mod attribute;
pub(crate) mod combine;
mod timing;
mod transition;
mod variable;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::cascade::physical;
use crate::declaration::{Declaration, Declared};
use crate::properties::{Longhand, Property, Syntax, Value, Variable};
use crate::stylist::Level;
use crate::values::{Composition, Easing, PlayState};
use crate::{Style, Stylist, Surroundings};
use combine::Procedure;
use timing::{Phase, Timing};

/// An element's animations beyond this many are ignored.
const MOST_ANIMATIONS: usize = 256;

#[derive(Clone, Debug)]
struct Keyframe {
    offset: f64,
    /// `None` is the underlying value.
    value: Option<Value>,
    easing: Easing,
    composition: Composition,
}

/// One property of one animation or transition.
#[derive(Clone, Debug)]
struct Track {
    property: Property,
    timing: Timing,
    /// In order, from offset 0 to offset 1.
    keyframes: Vec<Keyframe>,
    /// For a custom property, what it is when an element has no value for it.
    unset: Option<Variable>,
}

impl Track {
    fn underlying(&self, style: &Style) -> Option<Value> {
        match &self.property {
            Property::Longhand(longhand) => Some(longhand.get(style)),
            Property::Custom(name) => self.unset.clone().map(|unset| {
                Value::Custom(Variable {
                    tokens: style.extra.variables.get(name).cloned().or(unset.tokens),
                    ..unset
                })
            }),
        }
    }

    fn sample(&self, style: &Style, time: f64) -> Option<Value> {
        let (progress, is_before) = self.timing.progress(time)?;
        let next = self
            .keyframes
            .partition_point(|keyframe| keyframe.offset <= progress)
            .clamp(1, self.keyframes.len() - 1);
        let (from, to) = (&self.keyframes[next - 1], &self.keyframes[next]);
        let value = |keyframe: &Keyframe| {
            let (value, how) = match (&keyframe.value, keyframe.composition) {
                (None, _) => return self.underlying(style),
                (Some(value), Composition::Replace) => return Some(value.clone()),
                (Some(value), Composition::Add) => (value, Procedure::Add),
                (Some(value), Composition::Accumulate) => (value, Procedure::Accumulate),
            };
            self.underlying(style)?
                .combine(value, how)
                .or_else(|| Some(value.clone()))
        };
        let progress = from.easing.apply(
            (progress - from.offset) / (to.offset - from.offset),
            is_before,
        );
        let (from, to) = (value(from)?, value(to)?);
        let is_display = self.property == Property::Longhand(Longhand::Display)
            && progress > 0.0
            && progress < 1.0;
        let is_none =
            |value: &Value| is_display && *value == Value::Display(crate::values::Display::None);
        from.combine(&to, Procedure::Interpolate(progress)).or(Some(
            if (progress < 0.5 && !is_none(&from)) || is_none(&to) {
                from
            } else {
                to
            },
        ))
    }
}

/// The animations and transitions of one element, weakest first.
#[derive(Clone, Debug, Default)]
pub struct Animations(Vec<Track>);

impl Animations {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether they only move and fade the element, so that its layout and paint can be kept.
    pub fn are_composited(&self) -> bool {
        self.0.iter().all(|track| matches!(track.property, Property::Longhand(longhand) if longhand.is_composited()))
    }

    /// Whether one of them changes `opacity`.
    pub fn fade(&self) -> bool {
        self.0
            .iter()
            .any(|track| track.property == Property::Longhand(Longhand::Opacity))
    }

    /// `base` as it is at `time`.
    pub fn apply(&self, base: &Style, time: f64) -> Style {
        let mut style = base.clone();
        for track in &self.0 {
            let (value, phase) = (track.sample(&style, time), track.timing.phase(time));
            if let Property::Longhand(longhand) = track.property
                && (value.is_some() || phase != Phase::After)
            {
                let effects = style.extra.animated.with(longhand.name());
                // Only a property that the compositor could animate acts as `will-change` does.
                if longhand.is_composited()
                    || matches!(longhand, Longhand::Filter | Longhand::BackdropFilter)
                {
                    style.extra.animated = effects;
                }
                style.extra.is_moving |= longhand.is_composited()
                    && longhand != Longhand::Opacity
                    && phase == Phase::Active
                    && !track.timing.is_paused;
            }
            value.into_iter().for_each(|value| style.set(value));
        }
        style
    }

    /// The values at `time` of the animated properties that others are computed from.
    pub(crate) fn inputs_at(&self, base: &Style, time: f64) -> Vec<Value> {
        let is_input = |track: &&Track| {
            matches!(
                track.property,
                Property::Custom(_) | Property::Longhand(Longhand::FontSize)
            )
        };
        let inputs = Self(
            self.0
                .iter()
                .filter(is_input)
                .filter(|track| track.timing.progress(time).is_some())
                .cloned()
                .collect(),
        );
        if inputs.is_empty() {
            return Vec::new();
        }
        let style = inputs.apply(base, time);
        inputs
            .0
            .iter()
            .filter_map(|track| track.underlying(&style))
            .collect()
    }
}

impl Stylist {
    fn unset_variable(&self, property: &Property) -> Option<Variable> {
        let Property::Custom(name) = property else {
            return None;
        };
        let registration = self.registered.get(name);
        Some(Variable {
            name: name.clone(),
            tokens: registration.and_then(|found| found.initial.clone()),
            syntax: registration.map_or(Syntax::Any, |found| found.syntax),
        })
    }

    pub(crate) fn animations(
        &self,
        declarations: &[(Level, &Declaration)],
        style: &Style,
        around: Surroundings<'_>,
        transitions: Option<&Animations>,
    ) -> Animations {
        let (mut tracks, lists) = (Vec::new(), &style.timing);
        for (index, name) in lists
            .animation_name
            .iter()
            .enumerate()
            .take(MOST_ANIMATIONS)
        {
            let Some(keyframes) = name.as_ref().and_then(|name| self.keyframes.get(name)) else {
                continue;
            };
            let timing = Timing {
                delay: *lists.animation_delay.cycled(index),
                duration: *lists.animation_duration.cycled(index),
                iterations: *lists.animation_iterations.cycled(index),
                direction: *lists.animation_direction.cycled(index),
                fill: *lists.animation_fill_mode.cycled(index),
                is_paused: *lists.animation_play_state.cycled(index) == PlayState::Paused,
            };
            let neutral = Keyframe {
                offset: 0.0,
                value: None,
                easing: lists.animation_easing.cycled(index).clone(),
                composition: *lists.animation_composition.cycled(index),
            };
            for (property, mut keyframes) in
                self.keyframes_by_property(keyframes, &neutral, style, around)
            {
                if keyframes[0].offset > 0.0 {
                    keyframes.insert(0, neutral.clone());
                }
                if keyframes[keyframes.len() - 1].offset < 1.0 {
                    keyframes.push(Keyframe {
                        offset: 1.0,
                        ..neutral.clone()
                    });
                }
                tracks.push(Track {
                    unset: self.unset_variable(&property),
                    property,
                    timing: timing.clone(),
                    keyframes,
                });
            }
        }
        let important = || {
            declarations
                .iter()
                .map(|entry| entry.1)
                .take_while(|declaration| declaration.is_important)
        };
        tracks
            .retain(|track| important().all(|declaration| declaration.property != track.property));
        tracks.extend(
            transitions
                .into_iter()
                .flat_map(|transitions| transitions.0.iter().cloned()),
        );
        Animations(tracks)
    }

    fn keyframes_by_property(
        &self,
        blocks: &crate::sheet::Keyframes,
        neutral: &Keyframe,
        style: &Style,
        around: Surroundings<'_>,
    ) -> FxHashMap<Property, Vec<Keyframe>> {
        let mut found = FxHashMap::<Property, Vec<Keyframe>>::default();
        for (offset, block) in blocks {
            let mut keyframe = Keyframe {
                offset: *offset,
                ..neutral.clone()
            };
            let mut values = Vec::new();
            for declaration in block
                .declarations
                .iter()
                .filter(|declaration| !declaration.is_important)
            {
                let Some(longhand) = physical(declaration, style) else {
                    let tokens = if let Declared::Pending(tokens, _) = &declaration.value {
                        self.substituted(tokens, style).map(Arc::from)
                    } else {
                        None
                    };
                    values.extend(self.unset_variable(&declaration.property).map(|unset| {
                        (
                            declaration.property.clone(),
                            Value::Custom(Variable { tokens, ..unset }),
                        )
                    }));
                    continue;
                };
                match self.evaluate(longhand, declaration, around, &mut None, style) {
                    Value::AnimationTimingFunction(list) => keyframe.easing = list[0].clone(),
                    Value::AnimationComposition(list) => keyframe.composition = list[0],
                    value if longhand.is_animatable() => {
                        values.push((Property::Longhand(longhand), value))
                    }
                    _ => {}
                }
            }
            for (property, value) in values {
                let keyframes = found.entry(property).or_default();
                keyframes.pop_if(|last| last.offset == *offset);
                keyframes.push(Keyframe {
                    value: Some(value),
                    ..keyframe.clone()
                });
            }
        }
        found
    }
}

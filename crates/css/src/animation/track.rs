//! One property's values over time.

use super::combine::Procedure;
use super::timing::Timing;
use crate::properties::{Longhand, Property, Value, Variable};
use crate::values::{Composition, Display, Easing};
use crate::{Style, Stylist};

/// What a track changes.
#[derive(Clone, Debug)]
pub(super) enum Target {
    Longhand(Longhand),
    /// With the value that it has on an element that has none for it.
    Custom(Variable),
}

impl Target {
    pub(super) fn new(property: &Property, stylist: &Stylist) -> Self {
        match property {
            Property::Longhand(longhand) => Self::Longhand(*longhand),
            Property::Custom(name) => {
                Self::Custom(stylist.variable(name, stylist.initial_variable_value(name)))
            }
        }
    }

    pub(super) fn is(&self, longhand: Longhand) -> bool {
        matches!(self, Self::Longhand(own) if *own == longhand)
    }

    pub(super) fn value_in(&self, style: &Style) -> Value {
        match self {
            Self::Longhand(longhand) => longhand.get(style),
            Self::Custom(initial) => {
                let mut variable = initial.clone();
                if let Some(tokens) = style.variables.get(&variable.name) {
                    variable.tokens = Some(tokens.clone());
                }
                Value::Custom(variable)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Keyframe {
    pub offset: f64,
    /// `None` is the underlying value.
    pub value: Option<Value>,
    /// That of the interval which starts here.
    pub easing: Easing,
    pub composition: Composition,
}

/// One property of one animation or transition.
#[derive(Clone, Debug)]
pub(super) struct Track {
    pub target: Target,
    pub timing: Timing,
    /// In order, from offset 0 to offset 1.
    pub keyframes: Vec<Keyframe>,
}

impl Track {
    /// The value at `time`, over the one in `underlying`, or `None` if the track is not in effect.
    pub(super) fn sample(&self, underlying: &Style, time: f64) -> Option<Value> {
        let progress = self.timing.progress(time)?;

        let passed = self
            .keyframes
            .partition_point(|keyframe| keyframe.offset <= progress.fraction);
        let next = passed.clamp(1, self.keyframes.len() - 1);
        let from = &self.keyframes[next - 1];
        let to = &self.keyframes[next];

        let in_interval = (progress.fraction - from.offset) / (to.offset - from.offset);
        let eased = from.easing.apply(in_interval, progress.is_before);

        Some(interpolate(
            self.composite(from, underlying),
            self.composite(to, underlying),
            eased,
        ))
    }

    /// A keyframe's value, once it has been put on top of the underlying one.
    fn composite(&self, keyframe: &Keyframe, underlying: &Style) -> Value {
        let Some(value) = &keyframe.value else {
            return self.target.value_in(underlying);
        };

        let how = match keyframe.composition {
            Composition::Replace => return value.clone(),
            Composition::Add => Procedure::Add,
            Composition::Accumulate => Procedure::Accumulate,
        };
        let sum = self.target.value_in(underlying).combine(value, how);
        sum.unwrap_or_else(|| value.clone())
    }
}

/// Values that cannot be combined change over half way.
fn interpolate(from: Value, to: Value, progress: f64) -> Value {
    const HIDDEN: Value = Value::Display(Display::None);

    if let Some(between) = from.combine(&to, Procedure::Interpolate(progress)) {
        return between;
    }

    // An element that comes or goes is there all the way, so that it can be seen to fade.
    if 0.0 < progress && progress < 1.0 {
        if from == HIDDEN {
            return to;
        }
        if to == HIDDEN {
            return from;
        }
    }

    if progress < 0.5 { from } else { to }
}

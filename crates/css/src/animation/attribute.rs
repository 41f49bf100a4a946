//! The values of SVG's animation elements.

use super::timing::Timing;
use super::track::{Keyframe, Target, Track};
use crate::cascade::Evaluator;
use crate::properties::{Longhand, Value};
use crate::values::{Composition, Easing, FillMode};
use crate::{Block, Location, Style, Stylist, Surroundings};

impl Stylist {
    /// Sets a property to a value between two of its presentation attribute, as SVG's `<animate>`
    /// does.
    ///
    /// `None` stands for the value that `style` has. With `composition`, the result is added to
    /// that. Returns whether the values were valid.
    pub fn animate_attribute(
        &self,
        style: &mut Style,
        property: &str,
        values: [Option<&str>; 2],
        progress: f64,
        composition: Composition,
        location: &Location,
    ) -> bool {
        let Some(longhand) = Longhand::named(property) else {
            return false;
        };

        let mut keyframes = Vec::new();
        for (offset, text) in [0.0, 1.0].into_iter().zip(values) {
            let mut keyframe = Keyframe {
                offset,
                value: None,
                easing: Easing::Linear,
                composition,
            };
            if let Some(text) = text {
                keyframe.value = self.attribute_value(longhand, text, style, location);
                if keyframe.value.is_none() {
                    return false;
                }
            }
            keyframes.push(keyframe);
        }

        // The host has done the timing. In a track of one second, its progress is the time.
        let track = Track {
            target: Target::Longhand(longhand),
            timing: Timing::once(0.0, 1.0, FillMode::Both),
            keyframes,
        };
        if let Some(value) = track.sample(style, progress) {
            style.set(value);
        }
        true
    }

    /// The computed value of an attribute's text. What is relative in it refers to `style`.
    fn attribute_value(
        &self,
        longhand: Longhand,
        text: &str,
        style: &Style,
        location: &Location,
    ) -> Option<Value> {
        let mut block = Block::default();
        if !block.push_attribute(longhand.name(), text, location, &self.environment) {
            return None;
        }

        let around = Surroundings::of_child(style);
        Some(Evaluator::new(self, around).evaluate(longhand, &block.declarations[0], style))
    }
}

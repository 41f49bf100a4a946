//! The values of SVG's animation elements.

use super::timing::Timing;
use super::{Keyframe, Track};
use crate::properties::{Longhand, Property};
use crate::values::{AnimationDirection, Composition, Easing, FillMode};
use crate::{Style, Stylist, Surroundings};

impl Stylist {
    /// Sets a property to a value between two of its presentation attribute, as SVG's `<animate>` does.
    ///
    /// `None` stands for the value that `style` has. With `composition`, the result is added to that. Returns whether the values were valid.
    pub fn animate_attribute(
        &self,
        style: &mut Style,
        property: &str,
        values: [Option<&str>; 2],
        progress: f64,
        composition: Composition,
        location: &crate::Location,
    ) -> bool {
        let Some(longhand) = Longhand::named(property) else {
            return false;
        };
        let parse = |text: Option<&str>| {
            let (Some(text), mut block) = (text, crate::Block::default()) else {
                return Some(None);
            };
            let around = Surroundings {
                parent: style,
                root_font: None,
                is_item: false,
                sibling: [1; 2],
                metrics: &|_| Default::default(),
            };
            block
                .push_attribute(property, text, location, &self.environment)
                .then(|| {
                    Some(self.evaluate(longhand, &block.declarations[0], around, &mut None, style))
                })
        };
        let [Some(from), Some(to)] = values.map(parse) else {
            return false;
        };
        let keyframes = [(0.0, from), (1.0, to)]
            .map(|(offset, value)| Keyframe {
                offset,
                value,
                easing: Easing::Linear,
                composition,
            })
            .into();
        let timing = Timing {
            delay: 0.0,
            duration: 1.0,
            iterations: 1.0,
            direction: AnimationDirection::Normal,
            fill: FillMode::Both,
            is_paused: false,
        };
        Track {
            property: Property::Longhand(longhand),
            timing,
            keyframes,
            unset: None,
        }
        .sample(style, progress)
        .map(|value| style.set(value))
        .is_some()
    }
}

//! Makes tracks of the `@keyframes` rules that an element names.

use rustc_hash::FxHashMap;

use super::Animations;
use super::timing::Timing;
use super::track::{Keyframe, Target, Track};
use crate::cascade::Evaluator;
use crate::declaration::{CustomDeclaration, CustomValue};
use crate::matched::Candidate;
use crate::properties::{Property, Value};
use crate::sheet::KeyframeRule;
use crate::token::Tokens;
use crate::{Matched, Style, Stylist, Surroundings};

/// An element's animations beyond this many are ignored. Each has a track for every property that
/// it sets, on every element.
const MAX_ANIMATIONS: usize = 256;

impl Stylist {
    /// The animations of an element whose base style is `style`, and above them, `transitions`.
    /// `candidates` are the longhands of `matched`, in order of precedence.
    pub(crate) fn animations(
        &self,
        matched: &Matched,
        candidates: &[Candidate<'_>],
        style: &Style,
        around: Surroundings<'_>,
        transitions: Option<&Animations>,
    ) -> Animations {
        let lists = &style.timing;
        let mut evaluator = Evaluator::new(self, around);
        let mut tracks = Vec::new();

        for (index, name) in lists.animation_name.iter().enumerate().take(MAX_ANIMATIONS) {
            let Some(name) = name else {
                continue;
            };
            let Some(rules) = self.keyframes.get(name) else {
                continue;
            };

            let neutral = Keyframe {
                offset: 0.0,
                value: None,
                easing: lists.animation_easing.cycled(index).clone(),
                composition: *lists.animation_composition.cycled(index),
            };
            for (property, mut keyframes) in
                self.keyframes_by_property(rules, &neutral, style, &mut evaluator)
            {
                // An important declaration beats an animation, though not a transition.
                if is_important(&property, matched, candidates) {
                    continue;
                }

                add_missing_ends(&mut keyframes, &neutral);
                tracks.push(Track {
                    target: Target::new(&property, self),
                    timing: Timing::of_animation(lists, index),
                    keyframes,
                });
            }
        }

        if let Some(transitions) = transitions {
            tracks.extend_from_slice(&transitions.tracks);
        }
        Animations {
            tracks,
            inherits_composited: evaluator.has_inherited_composited,
            inherits_explicitly: evaluator.has_inherited_explicitly,
        }
    }

    /// `neutral` has the easing and the composition for a rule that sets neither.
    fn keyframes_by_property(
        &self,
        rules: &[KeyframeRule],
        neutral: &Keyframe,
        style: &Style,
        evaluator: &mut Evaluator<'_>,
    ) -> FxHashMap<Property, Vec<Keyframe>> {
        let mut by_property = FxHashMap::<Property, Vec<Keyframe>>::default();

        for rule in rules {
            let mut template = Keyframe {
                offset: rule.offset,
                ..neutral.clone()
            };
            let mut values = Vec::new();

            // Important declarations are ignored here (CSS Animations §3).
            for declaration in &rule.block.declarations {
                if declaration.is_important {
                    continue;
                }

                let longhand = declaration.physical_longhand(style.text.direction);
                match evaluator.evaluate(longhand, declaration, style) {
                    Value::AnimationTimingFunction(list) => template.easing = list[0].clone(),
                    Value::AnimationComposition(list) => template.composition = list[0],
                    value if longhand.is_animatable() => {
                        values.push((Property::Longhand(longhand), value))
                    }
                    _ => {}
                }
            }
            for declaration in rule.block.custom.all() {
                if !declaration.is_important {
                    let property = Property::Custom(declaration.name.clone());
                    let value = self.keyframe_variable(declaration, style, evaluator.around);
                    values.push((property, value));
                }
            }

            for (property, value) in values {
                // Of two values at one offset, the later wins.
                let keyframes = by_property.entry(property).or_default();
                keyframes.pop_if(|last| last.offset == rule.offset);
                keyframes.push(Keyframe {
                    value: Some(value),
                    ..template.clone()
                });
            }
        }
        by_property
    }

    fn keyframe_variable(
        &self,
        declaration: &CustomDeclaration,
        style: &Style,
        around: Surroundings<'_>,
    ) -> Value {
        let tokens = match &declaration.value {
            CustomValue::Tokens(tokens) => self.substitute(tokens, &style.variables),
            CustomValue::Keyword(_) => None,
        };
        let name = &declaration.name;
        let computed = tokens
            .and_then(|tokens| self.absolute_variable(name, &Tokens::from(tokens), style, around));
        Value::Custom(self.variable(name, computed))
    }
}

fn is_important(property: &Property, matched: &Matched, candidates: &[Candidate<'_>]) -> bool {
    match property {
        Property::Longhand(longhand) => {
            let mut important = candidates
                .iter()
                .take_while(|candidate| candidate.declaration.is_important);
            important.any(|candidate| candidate.declaration.longhand == *longhand)
        }
        Property::Custom(name) => matched
            .custom_blocks()
            .any(|matched| matched.block.custom.is_important(name)),
    }
}

/// A property that is not set at 0% or at 100% has its underlying value there.
fn add_missing_ends(keyframes: &mut Vec<Keyframe>, neutral: &Keyframe) {
    if keyframes[0].offset > 0.0 {
        keyframes.insert(
            0,
            Keyframe {
                offset: 0.0,
                ..neutral.clone()
            },
        );
    }
    if keyframes[keyframes.len() - 1].offset < 1.0 {
        keyframes.push(Keyframe {
            offset: 1.0,
            ..neutral.clone()
        });
    }
}

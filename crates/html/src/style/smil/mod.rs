//! SVG's `<animate>`, `<set>`, `<animateTransform>` and `<animateMotion>` (SMIL Animation).
//!
//! An animation is a function of time alone, in three steps:
//!
//! ```text
//! time ──schedule──▶ iteration, progress ──pacing──▶ two values, a share ──▶ a property,
//!                                                                            an attribute or a motion
//! ```
//!
//! Values stay text here. The stylist interpolates those of a property, and [`value::Value`] those
//! of any other attribute. Nobody clicks on a picture, so no event from a user ever starts one.

mod attribute;
mod motion;
mod pacing;
mod schedule;
mod timing;
mod value;

use std::ops::Range;

use multiplane_css::{Style, Stylist};
use rustc_hash::FxHashMap;

use attribute::AttributeAnimation;
use motion::MotionAnimation;
pub(crate) use motion::{MotionPath, MotionStep};
use schedule::Schedule;
use timing::{Position, Timing};

use crate::dom::{Document, Element, NodeId, Parsed};
use crate::resource::Loader;
use crate::warning::WarningKind;

/// Why an animation element has no effect.
#[derive(Clone, Copy, Debug)]
enum Unusable {
    /// A browser would ignore it too, because of this attribute.
    Invalid(&'static str),
    Unsupported,
}

enum Effect {
    Attribute(NodeId, AttributeAnimation),
    Motion(NodeId, MotionAnimation),
    /// It can still be a clock for others.
    None,
}

/// The animation elements of a document, which are known by their index in tree order.
pub(super) struct Animations {
    effects: Vec<Effect>,
    schedule: Schedule,
    finite_intervals: Vec<Range<f64>>,
}

/// An animation that has an effect at some time.
#[derive(Clone, Copy)]
struct Active {
    index: usize,
    position: Position,
}

/// A time, and what a document's animation elements do at it.
#[derive(Default)]
pub(super) struct Instant {
    pub time: f64,
    /// Whether the animations had restarted too often by then to be followed further.
    pub is_cut_short: bool,
    /// In each list, a later entry lies on top.
    properties: FxHashMap<NodeId, Vec<Active>>,
    motions: FxHashMap<NodeId, Vec<MotionStep>>,
    attributes: FxHashMap<NodeId, FxHashMap<String, String>>,
}

impl Instant {
    /// The elements that some animation acts on.
    pub(super) fn targets(&self) -> impl Iterator<Item = NodeId> {
        let targets = self.properties.keys().chain(self.motions.keys());
        targets.chain(self.attributes.keys()).copied()
    }

    pub(super) fn attribute(&self, node: NodeId, name: &str) -> Option<&str> {
        Some(self.attributes.get(&node)?.get(name)?)
    }

    pub(super) fn motions(&self, node: NodeId) -> &[MotionStep] {
        match self.motions.get(&node) {
            Some(steps) => steps,
            None => &[],
        }
    }

    pub(super) fn changes_style(&self, node: NodeId) -> bool {
        self.properties.contains_key(&node)
    }
}

impl Animations {
    pub(super) fn find(parsed: &Parsed, stylist: &Stylist, loader: &Loader) -> Self {
        let document = &parsed.document;
        let mut elements = Vec::new();
        for (node, element) in document.elements() {
            if let Some("animate" | "set" | "animateTransform" | "animateMotion") =
                element.svg_name()
                && element.passes_conditions()
            {
                elements.push((node, element));
            }
        }
        let index_of = |id: &str| {
            let wanted = document.element_by_id(id)?;
            let found = elements.binary_search_by_key(&wanted, |&(node, _)| node);
            found.ok()
        };

        let mut timings = Vec::new();
        let mut effects = Vec::new();
        for &(node, element) in &elements {
            let timing = Timing::new(element, &index_of);
            if let Some(flaw) = timing.flaw {
                warn(flaw, "a time of this animation", element, parsed, loader);
            }
            timings.push(timing);

            let effect = effect(node, element, parsed, stylist).unwrap_or_else(|flaw| {
                warn(flaw, "this animation", element, parsed, loader);
                Effect::None
            });
            effects.push(effect);
        }

        let schedule = Schedule::new(timings);
        Self {
            effects,
            finite_intervals: schedule.finite_intervals(),
            schedule,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.effects.is_empty()
    }

    /// The times at which they change something, apart from those that go on for ever.
    pub(super) fn finite_intervals(&self) -> &[Range<f64>] {
        &self.finite_intervals
    }

    pub(super) fn at(&self, time: f64, document: &Document) -> Instant {
        let moment = self.schedule.at(time);
        let mut instant = Instant {
            time,
            is_cut_short: moment.is_cut_short,
            ..Instant::default()
        };

        for active in moment.active {
            match &self.effects[active.index] {
                Effect::Attribute(target, animation) if animation.is_of_property => {
                    instant.properties.entry(*target).or_default().push(active);
                }
                Effect::Attribute(target, animation) => {
                    let name = &animation.name;
                    let values = instant.attributes.entry(*target).or_default();
                    let underlying = match values.get(name) {
                        Some(animated) => Some(animated.as_str()),
                        None => document.attribute(*target, name),
                    };
                    if let Some(value) = animation.text_at(active.position, underlying) {
                        values.insert(name.clone(), value);
                    }
                }
                Effect::Motion(target, animation) => {
                    let steps = instant.motions.entry(*target).or_default();
                    if !animation.is_additive {
                        steps.clear();
                    }
                    steps.push(animation.step_at(active.position));
                }
                Effect::None => {}
            }
        }
        instant
    }

    /// Applies the animations of an element's properties.
    pub(super) fn restyle(
        &self,
        node: NodeId,
        style: &mut Style,
        instant: &Instant,
        stylist: &Stylist,
    ) {
        for active in instant.properties.get(&node).into_iter().flatten() {
            if let Effect::Attribute(_, animation) = &self.effects[active.index] {
                animation.apply(active.position, style, stylist);
            }
        }
    }
}

fn effect(
    node: NodeId,
    element: &Element,
    parsed: &Parsed,
    stylist: &Stylist,
) -> Result<Effect, Unusable> {
    let document = &parsed.document;
    let target = match element.href() {
        Some(href) => local_element(document, href),
        None => document.parent(node),
    };
    let target = target.ok_or(Unusable::Invalid("href"))?;

    if element.svg_name() == Some("animateMotion") {
        let animation = MotionAnimation::new(node, element, document)?;
        return Ok(Effect::Motion(target, animation));
    }
    let Some(name) = trimmed(element, "attributeName") else {
        return Ok(Effect::None);
    };

    let animated = document.element(target).ok_or(Unusable::Invalid("href"))?;
    let animation = AttributeAnimation::new(element, name, animated, parsed.location(element))?;
    if !animation.is_understood(stylist) {
        return Err(Unusable::Unsupported);
    }
    Ok(Effect::Attribute(target, animation))
}

fn warn(flaw: Unusable, subject: &str, element: &Element, parsed: &Parsed, loader: &Loader) {
    let name = element.attribute("attributeName").unwrap_or("motion");
    let name = name.escape_debug().to_string();
    let (kind, reason) = match flaw {
        Unusable::Invalid(attribute) => {
            (WarningKind::Invalid, format!("has no valid `{attribute}`,"))
        }
        Unusable::Unsupported => (WarningKind::Unsupported, "is not supported".into()),
    };
    let message = format!("{subject} of `{name}` {reason} and was ignored");
    loader.warn_of_ignored(kind, &parsed.location(element), &name, message);
}

fn local_element(document: &Document, href: &str) -> Option<NodeId> {
    document.element_by_id(href.trim().strip_prefix('#')?)
}

fn trimmed<'a>(element: &'a Element, attribute: &str) -> Option<&'a str> {
    Some(element.attribute(attribute)?.trim())
}

/// The items of a list with semicolons.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let items = list.split(';').map(str::trim);
    items.filter(|item| !item.is_empty())
}

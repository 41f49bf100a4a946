//! SVG's `<animate>`, `<set>` and `<animateTransform>`, on attributes that are properties (§18).
//!
//! An animation is a function of time alone, in three steps:
//!
//! ```text
//! time ──Timing──▶ iteration, progress ──Keyframes──▶ two values, a share ──Stylist──▶ style
//! ```
//!
//! Values stay text here. The stylist parses and interpolates them as it does a property's. Events
//! and other animations never start one: `begin` counts only where it is a time.

use std::ops::Range;

use multiplane_css::values::{Composition, Easing};
use multiplane_css::{Location, Style, Stylist};
use rustc_hash::FxHashMap;

use super::hints::transform_attribute;
use crate::dom::{Document, Element, NodeId, Parsed};
use crate::resource::Loader;
use crate::warning::WarningKind;

/// An accumulating animation stops growing after this many iterations.
const MOST_ACCUMULATED: f64 = 200.0;

/// The seconds in each unit of a clock value. `ms` must be tried before `s`.
const CLOCK_UNITS: [(&str, f64); 4] = [("ms", 0.001), ("min", 60.0), ("h", 3600.0), ("s", 1.0)];

/// One animation element.
pub(super) struct Animation {
    property: String,
    location: Location,
    timing: Timing,
    keyframes: Keyframes,
    composition: Composition,
    /// Whether each iteration builds on the last value of the one before.
    accumulates: bool,
}

impl Animation {
    /// `None` if it has no attribute, no values or no time at which to begin.
    fn new(element: &Element, target_tag: &str, location: Location) -> Option<Self> {
        let mut property = trimmed(element, "attributeName")?;
        if property == transform_attribute(target_tag) {
            property = "transform";
        }
        let timing = Timing::new(element)?;
        let keyframes = Keyframes::new(element)?;

        // An animation that starts from the underlying value has nothing to add it to.
        let has_own_start = keyframes.values[0].is_some();
        let is_sum = |name| trimmed(element, name) == Some("sum") && has_own_start;
        let is_additive = is_by_animation(element) || (is_sum("additive") && !is_set(element));
        let composition = if is_additive {
            Composition::Add
        } else {
            Composition::Replace
        };

        Some(Self {
            property: property.into(),
            location,
            timing,
            keyframes,
            composition,
            accumulates: is_sum("accumulate"),
        })
    }

    /// Applies the animation as it is at `time`, and says whether its values were valid.
    pub(super) fn apply(&self, stylist: &Stylist, style: &mut Style, time: f64) -> bool {
        let Some(position) = self.timing.position(time) else {
            return true;
        };
        let mut compose = |segment: &Segment<'_>, composition| {
            stylist.animate_attribute(
                style,
                &self.property,
                [segment.from, segment.to],
                segment.share,
                composition,
                &self.location,
            )
        };

        if !compose(&self.keyframes.segment(position.progress), self.composition) {
            return false;
        }

        if self.accumulates {
            let earlier_iterations = position.iteration.min(MOST_ACCUMULATED) as u32;
            for _ in 0..earlier_iterations {
                if !compose(&self.keyframes.last(), Composition::Accumulate) {
                    return false;
                }
            }
        }
        true
    }

    /// The times at which it changes something. They have no end if it repeats for ever.
    pub(super) fn active_interval(&self) -> Range<f64> {
        let timing = &self.timing;

        // With no duration and no end, as is usual for `<set>`, it takes its value and keeps it.
        if timing.simple_duration.is_infinite() && timing.active_duration.is_infinite() {
            return timing.begin..timing.begin;
        }

        // Rounding must not leave it a hair short of its end at the time that is called its end.
        let mut end = timing.begin + timing.active_duration.max(0.0);
        if end - timing.begin < timing.active_duration {
            end = end.next_up();
        }
        timing.begin..end
    }

    /// Whether the stylist knows its property, and understands the values that it starts with.
    fn is_valid(&self, stylist: &Stylist) -> bool {
        // An indefinite start is infinite, and has no difference from itself.
        let start = self.timing.begin.min(f64::MAX);
        self.apply(stylist, &mut Style::initial().clone(), start)
    }
}

/// When an animation runs, in seconds. What is indefinite is infinite.
struct Timing {
    begin: f64,
    /// The length of one iteration.
    simple_duration: f64,
    /// How long it runs, with its repeats.
    active_duration: f64,
    /// Whether its last value stays when it ends.
    freezes: bool,
}

/// Where an animation is at some time.
struct Position {
    /// How many iterations came before this one.
    iteration: f64,
    /// From 0 to 1, within this iteration.
    progress: f64,
}

impl Timing {
    fn new(element: &Element) -> Option<Self> {
        let clock = |name| clock_value(element.attribute(name)?);

        let begin = match element.attribute("begin") {
            Some(list) => list.split(';').find_map(clock_value)?,
            None => 0.0,
        };
        let simple_duration = match clock("dur") {
            Some(duration) if duration > 0.0 => duration,
            _ => f64::INFINITY,
        };

        let mut active_duration = match (clock("repeatCount"), clock("repeatDur")) {
            (Some(count), Some(limit)) => (count * simple_duration).min(limit),
            (Some(count), None) => count * simple_duration,
            (None, Some(limit)) => limit,
            (None, None) => simple_duration,
        };
        let until_end = match clock("end") {
            Some(end) => end - begin,
            None => f64::INFINITY,
        };
        active_duration = active_duration.min(until_end);

        Some(Self {
            begin,
            simple_duration,
            active_duration,
            freezes: trimmed(element, "fill") == Some("freeze"),
        })
    }

    /// `None` when the animation has no effect.
    fn position(&self, time: f64) -> Option<Position> {
        let elapsed = time - self.begin;
        let has_ended = elapsed >= self.active_duration;
        if elapsed < 0.0 || (has_ended && !self.freezes) {
            return None;
        }

        // One that freezes after whole iterations stays at the end of the last, not at a new start.
        let iterations = elapsed.min(self.active_duration).max(0.0) / self.simple_duration;
        let iteration = if has_ended && iterations > 0.0 {
            iterations.ceil() - 1.0
        } else {
            iterations.floor()
        };

        Some(Position {
            iteration,
            progress: iterations - iteration,
        })
    }
}

/// The values that one iteration goes through.
struct Keyframes {
    /// At least one. `None` is the underlying value.
    values: Vec<Option<String>>,
    /// The progress at which each value is reached.
    key_times: Vec<f64>,
    /// The easing from each value to the next. It is linear where there is none.
    splines: Vec<Easing>,
    is_discrete: bool,
}

/// A share of the way from one value to another.
struct Segment<'a> {
    from: Option<&'a str>,
    to: Option<&'a str>,
    share: f64,
}

impl Keyframes {
    fn new(element: &Element) -> Option<Self> {
        let mut values = written_values(element)?;
        if values.is_empty() {
            return None;
        }
        if element.svg_name() == Some("animateTransform") {
            let function = trimmed(element, "type").unwrap_or("translate");
            for arguments in values.iter_mut().flatten() {
                *arguments = transform_function(function, arguments);
            }
        }

        let mode = trimmed(element, "calcMode");
        let is_discrete = is_set(element) || mode == Some("discrete");

        let mut key_times = numbers(element.attribute("keyTimes").unwrap_or(""));
        if key_times.len() != values.len() || !key_times.is_sorted() {
            key_times = even_key_times(values.len(), is_discrete);
        }

        let mut splines = Vec::new();
        if mode == Some("spline") {
            let coordinates = numbers(element.attribute("keySplines").unwrap_or(""));
            let (curves, _) = coordinates.as_chunks::<4>();
            for curve in curves {
                splines.push(Easing::CubicBezier(curve.map(|at| at.clamp(0.0, 1.0))));
            }
        }

        Some(Self {
            values,
            key_times,
            splines,
            is_discrete,
        })
    }

    fn segment(&self, progress: f64) -> Segment<'_> {
        let reached = self.key_times.partition_point(|&key| key <= progress);
        let from = reached.saturating_sub(1);
        let to = if self.is_discrete {
            from
        } else {
            (from + 1).min(self.values.len() - 1)
        };

        let start = self.key_times[from];
        let end = self.key_times[to];
        let mut share = 0.0;
        if end > start {
            share = ((progress - start) / (end - start)).max(0.0);
        }
        if let Some(spline) = self.splines.get(from) {
            share = spline.apply(share, false);
        }

        Segment {
            from: self.values[from].as_deref(),
            to: self.values[to].as_deref(),
            share,
        }
    }

    /// The value at the end of an iteration.
    fn last(&self) -> Segment<'_> {
        let value = self.values[self.values.len() - 1].as_deref();
        Segment {
            from: value,
            to: value,
            share: 0.0,
        }
    }
}

/// The values that `values`, or else `from` with `to` or `by`, stand for.
fn written_values(element: &Element) -> Option<Vec<Option<String>>> {
    let from = trimmed(element, "from");
    let to = trimmed(element, "to");

    if is_set(element) {
        return Some(vec![Some(to?.to_owned())]);
    }
    if let Some(list) = element.attribute("values") {
        let items = list
            .split(';')
            .map(str::trim)
            .filter(|item| !item.is_empty());
        return Some(items.map(|item| Some(item.to_owned())).collect());
    }
    if let Some(to) = to {
        return Some(vec![from.map(str::to_owned), Some(to.to_owned())]);
    }

    let starts = numbers(from.unwrap_or(""));
    let mut first = Vec::new();
    let mut last = Vec::new();
    for (index, step) in numbers(element.attribute("by")?).into_iter().enumerate() {
        let start = starts.get(index).unwrap_or(&0.0);
        first.push(start.to_string());
        last.push((start + step).to_string());
    }
    Some(vec![Some(first.join(" ")), Some(last.join(" "))])
}

/// Whether `by` alone gives its values, which are then offsets from the underlying one.
fn is_by_animation(element: &Element) -> bool {
    let is_absent = |name| element.attribute(name).is_none();
    is_absent("values") && is_absent("from") && is_absent("to")
}

fn is_set(element: &Element) -> bool {
    element.svg_name() == Some("set")
}

/// Discrete values each hold for an equal time. Any others stand at the ends of equal intervals.
fn even_key_times(count: usize, is_discrete: bool) -> Vec<f64> {
    let intervals = if is_discrete { count } else { count - 1 };
    let intervals = intervals.max(1) as f64;
    (0..count).map(|index| index as f64 / intervals).collect()
}

/// A value of `<animateTransform>` as a function with all its arguments, so that any two interpolate.
fn transform_function(function: &str, arguments: &str) -> String {
    match (function, numbers(arguments).as_slice()) {
        ("rotate", [angle]) => format!("rotate({angle} 0 0)"),
        _ => format!("{function}({arguments})"),
    }
}

fn trimmed<'a>(element: &'a Element, attribute: &str) -> Option<&'a str> {
    Some(element.attribute(attribute)?.trim())
}

/// The seconds in `2.5s`, `3min`, `01:30` or `indefinite`.
fn clock_value(text: &str) -> Option<f64> {
    let mut text = text.trim();
    if text == "indefinite" {
        return Some(f64::INFINITY);
    }

    let mut seconds_per_unit = 1.0;
    for (unit, seconds) in CLOCK_UNITS {
        if let Some(number) = text.strip_suffix(unit) {
            text = number;
            seconds_per_unit = seconds;
            break;
        }
    }

    let mut count = 0.0;
    for field in text.split(':') {
        count = count * 60.0 + field.parse::<f64>().ok()?;
    }
    Some(count * seconds_per_unit).filter(|seconds| seconds.is_finite())
}

/// The numbers in a list. Whatever else is in it is passed over.
fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', ',', ';', '\n', '\t'])
        .filter_map(|item| item.parse().ok())
        .filter(|number: &f64| number.is_finite())
        .collect()
}

/// The animations of each element, in the order in which they apply.
pub(super) fn find(
    parsed: &Parsed,
    stylist: &Stylist,
    loader: &Loader,
) -> FxHashMap<NodeId, Vec<Animation>> {
    let document = &parsed.document;
    let mut by_target = FxHashMap::<NodeId, Vec<Animation>>::default();

    for (node, element) in document.elements() {
        let Some("animate" | "set" | "animateTransform") = element.svg_name() else {
            continue;
        };
        let location = parsed.location(element);

        if let Some(target) = target(document, node, element)
            && let Some(target_tag) = document.svg_name(target)
            && let Some(animation) = Animation::new(element, target_tag, location.clone())
            && animation.is_valid(stylist)
        {
            by_target.entry(target).or_default().push(animation);
        } else {
            let attribute = element
                .attribute("attributeName")
                .unwrap_or("")
                .escape_debug()
                .to_string();
            let message =
                format!("this animation of `{attribute}` is not supported and was ignored");
            loader.warn_of_ignored(WarningKind::Unsupported, &location, &attribute, message);
        }
    }

    // One that begins later lies on top. The sort is stable, so tree order breaks ties.
    for animations in by_target.values_mut() {
        animations.sort_by(|a, b| a.timing.begin.total_cmp(&b.timing.begin));
    }
    by_target
}

/// The element that an animation's `href` names, or else its parent.
fn target(document: &Document, node: NodeId, animation: &Element) -> Option<NodeId> {
    match animation.href() {
        Some(href) => document.element_by_id(href.strip_prefix('#')?),
        None => document.parent(node),
    }
}

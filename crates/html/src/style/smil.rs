//! SVG's `<animate>`, `<set>` and `<animateTransform>`, on attributes that are properties (§18).

use multiplane_css::values::{Composition, Easing};
use multiplane_css::{Location, Style, Stylist};
use rustc_hash::FxHashMap;

use super::hints::transform_attribute;
use crate::WarningKind;
use crate::dom::{Element, NodeId};
use crate::resource::{Loader, Parsed};

/// An accumulating animation stops growing after this many iterations.
const MOST_ACCUMULATED: f64 = 200.0;

pub(super) struct Animation {
    property: String,
    location: Location,
    /// `None` is the underlying value.
    values: Vec<Option<String>>,
    key_times: Vec<f64>,
    splines: Vec<[f64; 4]>,
    is_discrete: bool,
    is_additive: bool,
    accumulates: bool,
    begin: f64,
    duration: f64,
    /// How long it runs, with its repeats.
    active: f64,
    freezes: bool,
}

/// A clock value, in seconds.
fn clock(text: &str) -> Option<f64> {
    let text = text.trim();
    let (number, worth) = [("ms", 0.001), ("min", 60.0), ("h", 3600.0), ("s", 1.0)]
        .into_iter()
        .find_map(|(unit, worth)| Some((text.strip_suffix(unit)?, worth)))
        .unwrap_or((text, 1.0));
    let seconds = number.split(':').try_fold(0.0, |sum, part| {
        Some(sum * 60.0 + part.parse::<f64>().ok()?)
    });
    if text == "indefinite" {
        Some(f64::INFINITY)
    } else {
        seconds
            .map(|seconds| seconds * worth)
            .filter(|seconds| seconds.is_finite())
    }
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', ',', ';', '\n', '\t'])
        .filter_map(|item| item.parse().ok())
        .filter(|number: &f64| number.is_finite())
        .collect()
}

/// A value of `<animateTransform>` as a function with all its arguments, so that any two interpolate.
fn transform_function(kind: &str, text: &str) -> String {
    match (kind, &numbers(text)[..]) {
        ("rotate", [angle]) => format!("rotate({angle} 0 0)"),
        _ => format!("{kind}({text})"),
    }
}

impl Animation {
    fn new(element: &Element, target: &str, location: Location) -> Option<Self> {
        let get = |name| element.attribute(name).map(str::trim);
        let (is_set, kind) = (
            element.svg_name() == Some("set"),
            (element.svg_name() == Some("animateTransform"))
                .then(|| get("type").unwrap_or("translate")),
        );
        let name = get("attributeName")?;
        let value =
            |text: &str| Some(kind.map_or(text.into(), |kind| transform_function(kind, text)));
        let (values, adds) = match (get("values"), get("from"), get("to"), get("by")) {
            (_, _, to, _) if is_set => (vec![value(to?)], false),
            (Some(values), ..) => (
                values
                    .split(';')
                    .map(str::trim)
                    .filter(|text| !text.is_empty())
                    .map(value)
                    .collect(),
                false,
            ),
            (_, from, Some(to), _) => (vec![from.and_then(value), value(to)], false),
            (_, from, None, by) => {
                let (start, step) = (numbers(from.unwrap_or("")), numbers(by?));
                let at = |share: f64| {
                    step.iter()
                        .enumerate()
                        .map(|(index, step)| {
                            (start.get(index).unwrap_or(&0.0) + step * share).to_string()
                        })
                        .collect::<Vec<_>>()
                        .join(" ")
                };
                (vec![value(&at(0.0)), value(&at(1.0))], from.is_none())
            }
        };
        let begin = get("begin").map_or(Some(0.0), |list| list.split(';').find_map(clock))?;
        let duration = get("dur")
            .and_then(clock)
            .filter(|&duration| duration > 0.0)
            .unwrap_or(f64::INFINITY);
        let repeats = [
            get("repeatCount")
                .and_then(clock)
                .map(|count| count * duration),
            get("repeatDur").and_then(clock),
        ]
        .into_iter()
        .flatten()
        .reduce(f64::min);
        let key_times = Some(numbers(get("keyTimes").unwrap_or("")))
            .filter(|times| times.len() == values.len() && times.is_sorted());
        let (is_discrete, count) = (is_set || get("calcMode") == Some("discrete"), values.len());
        let even = (0..count)
            .map(|index| index as f64 / (count - usize::from(!is_discrete)).max(1) as f64);
        (count > 0).then(|| Self {
            property: if name == transform_attribute(target) {
                "transform"
            } else {
                name
            }
            .into(),
            location,
            key_times: key_times.unwrap_or_else(|| even.collect()),
            splines: numbers(
                get("keySplines")
                    .filter(|_| get("calcMode") == Some("spline"))
                    .unwrap_or(""),
            )
            .as_chunks()
            .0
            .iter()
            .map(|spline: &[f64; 4]| spline.map(|value| value.clamp(0.0, 1.0)))
            .collect(),
            is_discrete,
            is_additive: adds || (get("additive") == Some("sum") && !is_set && values[0].is_some()),
            accumulates: get("accumulate") == Some("sum") && values[0].is_some(),
            begin,
            duration,
            active: repeats.unwrap_or(duration).min(
                get("end")
                    .and_then(clock)
                    .map_or(f64::INFINITY, |end| end - begin),
            ),
            freezes: get("fill") == Some("freeze"),
            values,
        })
    }

    /// Applies the animation as it is at `time`, and says whether its values were valid.
    pub(super) fn apply(&self, stylist: &Stylist, style: &mut Style, time: f64) -> bool {
        let elapsed = time - self.begin;
        if elapsed < 0.0 || (elapsed >= self.active && !self.freezes) {
            return true;
        }
        let overall = elapsed.min(self.active).max(0.0) / self.duration;
        let iteration = if elapsed >= self.active && overall > 0.0 {
            overall.ceil() - 1.0
        } else {
            overall.floor()
        };
        let (progress, last) = (overall - iteration, self.values.len() - 1);
        let index = self
            .key_times
            .partition_point(|&key| key <= progress)
            .saturating_sub(1);
        let next = if self.is_discrete {
            index
        } else {
            (index + 1).min(last)
        };
        let share = if self.key_times[next] > self.key_times[index] {
            ((progress - self.key_times[index]) / (self.key_times[next] - self.key_times[index]))
                .max(0.0)
        } else {
            0.0
        };
        let share = self.splines.get(index).map_or(share, |&spline| {
            Easing::CubicBezier(spline).apply(share, false)
        });
        let mut set = |from: usize, to: usize, share, how| {
            stylist.animate_attribute(
                style,
                &self.property,
                [from, to].map(|index| self.values[index].as_deref()),
                share,
                how,
                &self.location,
            )
        };
        let is_valid = set(
            index,
            next,
            share,
            if self.is_additive {
                Composition::Add
            } else {
                Composition::Replace
            },
        );
        let earlier = if self.accumulates {
            iteration.min(MOST_ACCUMULATED) as u32
        } else {
            0
        };
        (0..earlier).fold(is_valid, |is_valid, _| {
            is_valid && set(last, last, 0.0, Composition::Accumulate)
        })
    }
}

/// The animations of each element, in the order in which they apply.
pub(super) fn find(
    parsed: &Parsed,
    stylist: &Stylist,
    loader: &Loader,
) -> FxHashMap<NodeId, Vec<Animation>> {
    let (document, mut found) = (&parsed.document, FxHashMap::<_, Vec<Animation>>::default());
    for (node, element) in document.elements().filter(|entry| {
        matches!(
            entry.1.svg_name(),
            Some("animate" | "set" | "animateTransform")
        )
    }) {
        let target = element.href().map_or(document.parent(node), |href| {
            document.element_by_id(href.strip_prefix('#')?)
        });
        let animation = target.and_then(|target| {
            Animation::new(
                element,
                document.svg_name(target)?,
                parsed.location(element),
            )
        });
        match target.zip(animation.filter(|animation| {
            animation.apply(
                stylist,
                &mut Style::initial().clone(),
                animation.begin.min(f64::MAX),
            )
        })) {
            Some((target, animation)) => found.entry(target).or_default().push(animation),
            None => {
                let message = format!(
                    "this animation of `{}` is not supported and was ignored (see docs/support.md)",
                    element
                        .attribute("attributeName")
                        .unwrap_or("")
                        .escape_debug()
                );
                loader.warn(WarningKind::Unsupported, &parsed.location(element), message);
            }
        }
    }
    found
        .values_mut()
        .for_each(|animations| animations.sort_by(|a, b| a.begin.total_cmp(&b.begin)));
    found
}

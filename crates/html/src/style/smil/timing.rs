//! What an animation element says of when it runs. Times are seconds, and infinite if indefinite.

use std::ops::Range;

use super::{Unusable, items, trimmed};
use crate::dom::Element;

/// The seconds in each unit of a clock value. `ms` must be tried before `s`.
const CLOCK_UNITS: [(&str, f64); 4] = [("ms", 0.001), ("min", 60.0), ("h", 3600.0), ("s", 1.0)];

/// Decimal times are not exact in binary, so a count of iterations this near a whole one is whole.
const WHOLE_ITERATION_TOLERANCE: f64 = 1e-9;

/// A moment in each interval of an animation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Edge {
    Begin,
    End,
    /// The start of the iteration that this many come before.
    Repeat(f64),
}

/// A time that is counted from another animation, as `first.end + 1s` is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Syncbase {
    pub animation: usize,
    pub edge: Edge,
    pub offset: f64,
}

/// A `begin` or an `end`.
#[derive(Debug, Default)]
pub(super) struct TimeList {
    pub offsets: Vec<f64>,
    pub syncbases: Vec<Syncbase>,
    /// Whether it also waits for something that never comes, such as a click.
    pub has_events: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Restart {
    Always,
    WhenNotActive,
    Never,
}

#[derive(Debug)]
pub(super) struct Timing {
    pub begin: TimeList,
    pub end: TimeList,
    pub restart: Restart,
    /// The length of one iteration.
    pub simple_duration: f64,
    /// The length of all of them.
    repeat_duration: f64,
    min: f64,
    max: f64,
    /// Whether its last value stays when it ends.
    freezes: bool,
    /// What was wrong with a time that has been left out of its lists.
    pub flaw: Option<Unusable>,
}

/// Where an animation is at some time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    /// How many iterations came before this one.
    pub iteration: f64,
    /// From 0 to 1, within this iteration.
    pub progress: f64,
}

/// Finds the index of the animation that has an `id`.
type IndexOf<'a> = &'a dyn Fn(&str) -> Option<usize>;

impl Timing {
    pub(super) fn new(element: &Element, index_of: IndexOf<'_>) -> Self {
        let positive = |name| clock_value(element.attribute(name)?).filter(|&value| value > 0.0);

        let mut flaw = None;
        let mut list = |name, default| {
            let mut list = TimeList::default();
            for item in items(element.attribute(name).unwrap_or(default)) {
                if let Err(found) = list.add(item, name, index_of) {
                    flaw = Some(found);
                }
            }
            list
        };
        let begin = list("begin", "0");
        let end = list("end", "indefinite");

        let simple_duration = positive("dur").unwrap_or(f64::INFINITY);
        let repeat_duration = match (positive("repeatCount"), positive("repeatDur")) {
            (Some(count), Some(limit)) => (count * simple_duration).min(limit),
            (Some(count), None) => count * simple_duration,
            (None, Some(limit)) => limit,
            (None, None) => simple_duration,
        };

        // Bounds that cross are both ignored (SMIL Animation §3.3.3).
        let mut min = positive("min").unwrap_or(0.0);
        let mut max = positive("max").unwrap_or(f64::INFINITY);
        if min > max {
            min = 0.0;
            max = f64::INFINITY;
        }

        let restart = match trimmed(element, "restart") {
            Some("whenNotActive") => Restart::WhenNotActive,
            Some("never") => Restart::Never,
            _ => Restart::Always,
        };
        Self {
            begin,
            end,
            restart,
            simple_duration,
            repeat_duration,
            min,
            max,
            freezes: trimmed(element, "fill") == Some("freeze"),
            flaw,
        }
    }

    /// When an interval ends, given the first time of `end` that follows its begin (§3.3.4).
    pub(super) fn active_end(&self, begin: f64, stated_end: f64) -> f64 {
        let end = stated_end.min(begin + self.repeat_duration);
        end.max(begin + self.min).min(begin + self.max)
    }

    /// Where it is at a time, in the last interval that has begun. `None` if it has no effect.
    pub(super) fn position(&self, interval: &Range<f64>, time: f64) -> Option<Position> {
        let last_moment = interval.end.min(interval.start + self.repeat_duration);
        let has_ended = time >= last_moment;
        if has_ended && !self.freezes {
            return None;
        }

        let mut iterations = (time.min(last_moment) - interval.start) / self.simple_duration;
        let mut iteration = iterations.floor();

        // One that freezes after whole iterations stays at the end of the last, not at a new start.
        let whole = iterations.round();
        if has_ended && whole > 0.0 && (iterations - whole).abs() < WHOLE_ITERATION_TOLERANCE {
            iterations = whole;
            iteration = whole - 1.0;
        }

        Some(Position {
            iteration,
            progress: iterations - iteration,
        })
    }
}

impl TimeList {
    /// Whether a time that is not known yet may still come.
    pub(super) fn is_open(&self) -> bool {
        self.has_events || !self.syncbases.is_empty() || self.offsets.is_empty()
    }

    fn add(
        &mut self,
        item: &str,
        attribute: &'static str,
        index_of: IndexOf<'_>,
    ) -> Result<(), Unusable> {
        match signed_clock_value(item) {
            Some(f64::INFINITY) => self.has_events = true,
            Some(offset) => self.offsets.push(offset),
            None => {
                let (source, offset) = split_offset(item).ok_or(Unusable::Invalid(attribute))?;
                self.add_relative(&source, offset, index_of)?;
            }
        }
        Ok(())
    }

    /// `source` is an event, with an `id` and a dot in front if it is another element's.
    fn add_relative(
        &mut self,
        source: &str,
        offset: f64,
        index_of: IndexOf<'_>,
    ) -> Result<(), Unusable> {
        let (id, event) = source.rsplit_once('.').unwrap_or(("", source));
        let edge = match event {
            "begin" | "beginEvent" => Edge::Begin,
            "end" | "endEvent" => Edge::End,
            _ if let Some(count) = repeat_count(event) => Edge::Repeat(count),
            "load" | "repeat" | "repeatEvent" => return Err(Unusable::Unsupported),
            _ => {
                self.has_events = true;
                return Ok(());
            }
        };

        match index_of(id) {
            Some(animation) => self.syncbases.push(Syncbase {
                animation,
                edge,
                offset,
            }),
            None => self.has_events = true,
        }
        Ok(())
    }
}

/// Splits `first.end - 1s` at its sign. One in an `id` has a backslash in front.
fn split_offset(item: &str) -> Option<(String, f64)> {
    let mut source = String::new();
    let mut characters = item.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => source.push(characters.next()?.1),
            '+' | '-' => return Some((source, signed_clock_value(&item[at..])?)),
            _ if character.is_whitespace() => {}
            _ => source.push(character),
        }
    }
    Some((source, 0.0))
}

fn repeat_count(event: &str) -> Option<f64> {
    let count = event.strip_prefix("repeat(")?.strip_suffix(')')?;
    count.parse::<u32>().ok().map(f64::from)
}

fn signed_clock_value(text: &str) -> Option<f64> {
    match text.strip_prefix('-') {
        Some(magnitude) => Some(-clock_value(magnitude).filter(|value| value.is_finite())?),
        None => clock_value(text.trim_start_matches('+')),
    }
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

//! How the time of one iteration is shared among an animation's values.

use multiplane_css::values::Easing;

use super::value::Value;
use super::{Unusable, trimmed};
use crate::dom::Element;

/// `calcMode`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mode {
    Discrete,
    Linear,
    Paced,
    Spline,
}

impl Mode {
    pub(super) fn of(element: &Element) -> Option<Self> {
        Some(match trimmed(element, "calcMode")? {
            "discrete" => Self::Discrete,
            "linear" => Self::Linear,
            "paced" => Self::Paced,
            "spline" => Self::Spline,
            _ => return None,
        })
    }
}

pub(super) struct Pacing {
    /// The progress at which each value is reached. There is at least one.
    key_times: Vec<f64>,
    /// The easing from each value to the next. It is linear where there is none.
    splines: Vec<Easing>,
    is_discrete: bool,
}

/// A share of the way from one value to another, which are given by their indices.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub from: usize,
    pub to: usize,
    pub share: f64,
}

impl Pacing {
    /// The pacing of `count` values. `distance` is that from one of them to the next.
    pub(super) fn new(
        element: &Element,
        mode: Mode,
        count: usize,
        distance: impl Fn(usize) -> Option<f64>,
    ) -> Result<Self, Unusable> {
        let is_discrete = mode == Mode::Discrete;
        let key_times = match mode {
            Mode::Paced => shares_of_journey(count, distance),
            _ => stated_key_times(element, count, is_discrete)?,
        };

        let mut splines = Vec::new();
        if mode == Mode::Spline {
            let coordinates = Value::numbers_in(element, "keySplines");
            let (curves, _) = coordinates.as_chunks::<4>();
            if curves.len() + 1 != count {
                return Err(Unusable::Invalid("keySplines"));
            }
            for curve in curves {
                splines.push(Easing::CubicBezier(curve.map(|at| at.clamp(0.0, 1.0))));
            }
        }

        Ok(Self {
            key_times: key_times.unwrap_or_else(|| even_key_times(count, is_discrete)),
            splines,
            is_discrete,
        })
    }

    pub(super) fn segment(&self, progress: f64) -> Segment {
        let reached = self.key_times.partition_point(|&key| key <= progress);
        let from = reached.saturating_sub(1);
        let to = if self.is_discrete {
            from
        } else {
            (from + 1).min(self.key_times.len() - 1)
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
        Segment { from, to, share }
    }
}

fn stated_key_times(
    element: &Element,
    count: usize,
    is_discrete: bool,
) -> Result<Option<Vec<f64>>, Unusable> {
    let times = Value::numbers_in(element, "keyTimes");
    let (Some(&first), Some(&last)) = (times.first(), times.last()) else {
        return Ok(None);
    };

    let ends_well = last == 1.0 || ((is_discrete || count == 1) && last < 1.0);
    if times.len() != count || !times.is_sorted() || first != 0.0 || !ends_well {
        return Err(Unusable::Invalid("keyTimes"));
    }
    Ok(Some(times))
}

/// How much of the whole distance lies before each value. `None` if there is no such distance.
pub(super) fn shares_of_journey(
    count: usize,
    distance: impl Fn(usize) -> Option<f64>,
) -> Option<Vec<f64>> {
    let mut total = 0.0;
    let mut travelled = vec![total];
    for index in 0..count - 1 {
        total += distance(index)?;
        travelled.push(total);
    }

    if !total.is_normal() {
        return None;
    }
    Some(travelled.iter().map(|part| part / total).collect())
}

/// Discrete values each hold for an equal time. Any others stand at the ends of equal intervals.
fn even_key_times(count: usize, is_discrete: bool) -> Vec<f64> {
    let intervals = if is_discrete { count } else { count - 1 };
    let intervals = intervals.max(1) as f64;
    (0..count).map(|index| index as f64 / intervals).collect()
}

//! Animations, transitions and easing functions.

use std::sync::Arc;

use super::{
    Input, custom_ident, fraction, keyword, list, number, positive_integer, string, time, unsigned,
};
use crate::values::{Easing, List, StepPosition};

pub(crate) fn name(input: &mut Input<'_>) -> Option<Arc<str>> {
    string(input).or_else(|| custom_ident(input))
}

pub(crate) fn duration(input: &mut Input<'_>) -> Option<f64> {
    unsigned(input, time)
}

pub(crate) fn animation_duration(input: &mut Input<'_>) -> Option<f64> {
    input
        .word("auto")
        .then_some(0.0)
        .or_else(|| duration(input))
}

pub(crate) fn iterations(input: &mut Input<'_>) -> Option<f64> {
    input
        .word("infinite")
        .then_some(f64::INFINITY)
        .or_else(|| unsigned(input, number))
}

pub(crate) fn properties(input: &mut Input<'_>) -> Option<List<Arc<str>>> {
    list(custom_ident)(input)
}

pub(crate) fn easing(input: &mut Input<'_>) -> Option<Easing> {
    let named = input.choose(&[
        ("linear", Easing::Linear),
        ("ease", Easing::CubicBezier([0.25, 0.1, 0.25, 1.0])),
        ("ease-in", Easing::CubicBezier([0.42, 0.0, 1.0, 1.0])),
        ("ease-out", Easing::CubicBezier([0.0, 0.0, 0.58, 1.0])),
        ("ease-in-out", Easing::CubicBezier([0.42, 0.0, 0.58, 1.0])),
        ("step-start", Easing::Steps(1, StepPosition::Start)),
        ("step-end", Easing::Steps(1, StepPosition::End)),
    ]);
    named.or_else(|| {
        input.function(|name, input| match name {
            "linear" => points(input),
            "cubic-bezier" => {
                let handles: [f64; 4] = input.comma_separated(number)?.try_into().ok()?;
                [handles[0], handles[2]]
                    .iter()
                    .all(|x| (0.0..=1.0).contains(x))
                    .then_some(Easing::CubicBezier(handles))
            }
            "steps" => {
                let (count, position) = (
                    positive_integer(input)?,
                    if input.delim(',') {
                        keyword(input)?
                    } else {
                        StepPosition::End
                    },
                );
                (count > 1 || position != StepPosition::None)
                    .then_some(Easing::Steps(count as u32, position))
            }
            _ => None,
        })
    })
}

/// The arguments of `linear()`. Inputs that are left out are spread evenly between their neighbours.
fn points(input: &mut Input<'_>) -> Option<Easing> {
    let stops = input.comma_separated(|input| {
        let (before, output) = (input.repeated(fraction), number(input)?);
        Some((
            output,
            before
                .or_else(|| input.repeated(fraction))
                .unwrap_or_default(),
        ))
        .filter(|stop| stop.1.len() <= 2)
    })?;
    let (mut points, mut placed, mut floor) = (Vec::<[f64; 2]>::new(), 0, f64::MIN);
    for (index, (output, inputs)) in stops.iter().enumerate() {
        let default = (index == 0 || index + 1 == stops.len()).then_some(f64::from(index > 0));
        if inputs.is_empty() && default.is_none() {
            points.push([0.0, *output]);
        }
        for x in inputs
            .iter()
            .copied()
            .chain(default.filter(|_| inputs.is_empty()))
        {
            let (previous, gap) = (floor, (points.len() - placed) as f64);
            floor = floor.max(x);
            points
                .iter_mut()
                .skip(placed + 1)
                .zip(1..)
                .for_each(|(point, step)| {
                    point[0] = previous + (floor - previous) * f64::from(step) / gap
                });
            placed = points.len();
            points.push([floor, *output]);
        }
    }
    (stops.len() > 1).then(|| Easing::Points(points.into()))
}

//! Animations, transitions and easing functions.

use std::sync::Arc;

use super::{
    Input, custom_ident, fraction, keyword, list, number, positive_integer, string, time, unsigned,
};
use crate::values::{Easing, List, StepPosition};

/// A `<keyframes-name>`.
pub(crate) fn name(input: &mut Input<'_>) -> Option<Arc<str>> {
    string(input).or_else(|| custom_ident(input))
}

pub(crate) fn duration(input: &mut Input<'_>) -> Option<f64> {
    unsigned(input, time)
}

pub(crate) fn animation_duration(input: &mut Input<'_>) -> Option<f64> {
    if input.take_word("auto") {
        return Some(0.0);
    }
    duration(input)
}

pub(crate) fn iterations(input: &mut Input<'_>) -> Option<f64> {
    if input.take_word("infinite") {
        return Some(f64::INFINITY);
    }
    unsigned(input, number)
}

pub(crate) fn properties(input: &mut Input<'_>) -> Option<List<Arc<str>>> {
    list(custom_ident)(input)
}

pub(crate) fn easing(input: &mut Input<'_>) -> Option<Easing> {
    const NAMED: &[(&str, Easing)] = &[
        ("linear", Easing::Linear),
        ("ease", Easing::CubicBezier([0.25, 0.1, 0.25, 1.0])),
        ("ease-in", Easing::CubicBezier([0.42, 0.0, 1.0, 1.0])),
        ("ease-out", Easing::CubicBezier([0.0, 0.0, 0.58, 1.0])),
        ("ease-in-out", Easing::CubicBezier([0.42, 0.0, 0.58, 1.0])),
        ("step-start", Easing::Steps(1, StepPosition::Start)),
        ("step-end", Easing::Steps(1, StepPosition::End)),
    ];

    if let Some(easing) = input.choose(NAMED) {
        return Some(easing);
    }
    input.function(|name, input| match name {
        "linear" => linear(input),
        "cubic-bezier" => cubic_bezier(input),
        "steps" => steps(input),
        _ => None,
    })
}

fn cubic_bezier(input: &mut Input<'_>) -> Option<Easing> {
    let [x1, y1, x2, y2]: [f64; 4] = input.comma_separated(number)?.try_into().ok()?;

    // The curve could otherwise turn back, and have two outputs for one input.
    if !(0.0..=1.0).contains(&x1) || !(0.0..=1.0).contains(&x2) {
        return None;
    }
    Some(Easing::CubicBezier([x1, y1, x2, y2]))
}

fn steps(input: &mut Input<'_>) -> Option<Easing> {
    let count = positive_integer(input)?;
    let position = input.after_comma_or(StepPosition::End, keyword)?;

    if count == 1 && position == StepPosition::None {
        return None;
    }
    Some(Easing::Steps(count as u32, position))
}

/// An argument of `linear()`.
struct LinearStop {
    output: f64,
    /// None, one or two.
    inputs: Vec<f64>,
}

fn linear_stop(input: &mut Input<'_>) -> Option<LinearStop> {
    let inputs_before = input.repeated(fraction);
    let output = number(input)?;
    let inputs = inputs_before
        .or_else(|| input.repeated(fraction))
        .unwrap_or_default();

    if inputs.len() > 2 {
        return None;
    }
    Some(LinearStop { output, inputs })
}

fn linear(input: &mut Input<'_>) -> Option<Easing> {
    let mut stops = input.comma_separated(linear_stop)?;
    let [first, .., last] = &mut stops[..] else {
        return None;
    };

    if first.inputs.is_empty() {
        first.inputs.push(0.0);
    }
    if last.inputs.is_empty() {
        last.inputs.push(1.0);
    }
    Some(Easing::Points(control_points(&stops).into()))
}

/// The pairs of input and output. The first and the last stop have inputs.
fn control_points(stops: &[LinearStop]) -> Vec<[f64; 2]> {
    let mut points = Vec::new();
    let mut previous_input = f64::MIN;
    let mut unplaced_outputs = Vec::new();

    for stop in stops {
        if stop.inputs.is_empty() {
            unplaced_outputs.push(stop.output);
        }

        for &input in &stop.inputs {
            // Inputs never go back.
            let input = previous_input.max(input);

            // Stops with no input are spread evenly between their neighbours.
            let intervals = (unplaced_outputs.len() + 1) as f64;
            for (step, output) in (1..).zip(unplaced_outputs.drain(..)) {
                let advance = (input - previous_input) * f64::from(step) / intervals;
                points.push([previous_input + advance, output]);
            }

            points.push([input, stop.output]);
            previous_input = input;
        }
    }
    points
}

//! Numbers, lengths, angles and times.

use super::Input;
use crate::calc::{Calculator, finite, round_half_up};
use crate::token::Token;
use crate::unit::{Dimension, Unit};
use crate::values::{LengthPercentage, clamp_length};

/// A literal or a calculation that measures `dimension`, in the canonical unit.
pub(crate) fn quantity(input: &mut Input<'_>, dimension: Dimension) -> Option<f64> {
    input.attempt(|input| {
        let calc = Calculator::with_percent(Dimension::Percent).parse_as(input, dimension)?;
        Some(finite(calc.as_term()?.value))
    })
}

/// A literal below zero is invalid, and a calculation is clamped.
pub(crate) fn unsigned<'a>(
    input: &mut Input<'a>,
    parse: impl FnOnce(&mut Input<'a>) -> Option<f64>,
) -> Option<f64> {
    if is_negative_literal(input) {
        return None;
    }
    Some(parse(input)?.max(0.0))
}

fn is_negative_literal(input: &Input<'_>) -> bool {
    matches!(input.peek(), Some(Token::Numeric { value, .. }) if *value < 0.0)
}

pub(crate) fn number(input: &mut Input<'_>) -> Option<f64> {
    quantity(input, Dimension::Number)
}

pub(crate) fn non_negative_number(input: &mut Input<'_>) -> Option<f32> {
    Some(unsigned(input, number)? as f32)
}

/// A literal with a point is invalid, and a calculation is rounded.
pub(crate) fn integer(input: &mut Input<'_>) -> Option<i32> {
    if let Token::Numeric {
        is_integer: false, ..
    } = input.peek()?
    {
        return None;
    }
    Some(round_half_up(number(input)?) as i32)
}

pub(crate) fn positive_integer(input: &mut Input<'_>) -> Option<i32> {
    input.attempt(|input| integer(input).filter(|&value| value > 0))
}

/// A percentage, as a fraction of 1.
pub(crate) fn fraction(input: &mut Input<'_>) -> Option<f64> {
    Some(quantity(input, Dimension::Percent)? / 100.0)
}

/// A number, or a percentage of 1.
pub(crate) fn factor(input: &mut Input<'_>) -> Option<f64> {
    number(input).or_else(|| fraction(input))
}

pub(crate) fn alpha(input: &mut Input<'_>) -> Option<f32> {
    Some(factor(input)?.clamp(0.0, 1.0) as f32)
}

pub(crate) fn angle(input: &mut Input<'_>) -> Option<f64> {
    quantity(input, Dimension::Angle)
}

pub(crate) fn angle_or_zero(input: &mut Input<'_>) -> Option<f64> {
    bare_zero(input).or_else(|| angle(input))
}

pub(crate) fn time(input: &mut Input<'_>) -> Option<f64> {
    quantity(input, Dimension::Time)
}

/// A literal with no unit.
fn bare_number(input: &mut Input<'_>) -> Option<f64> {
    let &Token::Numeric {
        value,
        unit: Unit::NONE,
        ..
    } = input.peek()?
    else {
        return None;
    };
    input.next();
    Some(value)
}

fn bare_zero(input: &mut Input<'_>) -> Option<f64> {
    input.attempt(|input| bare_number(input).filter(|&value| value == 0.0))
}

/// A length with no unit, where that is allowed.
fn bare_length(input: &mut Input<'_>) -> Option<f64> {
    if input.unitless {
        Some(bare_number(input)? * input.context.zoom())
    } else {
        bare_zero(input)
    }
}

/// A length at full precision and range, for transforms.
pub(crate) fn exact_length(input: &mut Input<'_>) -> Option<f64> {
    bare_length(input).or_else(|| quantity(input, Dimension::Length))
}

pub(crate) fn length(input: &mut Input<'_>) -> Option<f32> {
    exact_length(input).map(clamp_length)
}

pub(crate) fn non_negative_length(input: &mut Input<'_>) -> Option<f32> {
    unsigned(input, exact_length).map(clamp_length)
}

pub(crate) fn length_percentage(input: &mut Input<'_>) -> Option<LengthPercentage> {
    if let Some(length) = bare_length(input) {
        return Some(LengthPercentage::px(length));
    }

    let calc = Calculator::with_percent(Dimension::Length).parse_as(input, Dimension::Length)?;
    Some(calc.into())
}

pub(crate) fn non_negative_length_percentage(input: &mut Input<'_>) -> Option<LengthPercentage> {
    if is_negative_literal(input) {
        return None;
    }
    Some(length_percentage(input)?.at_least_zero())
}

//! Numbers, lengths, angles and times.

use std::sync::Arc;

use super::Input;
use crate::calc::{Calc, Calculator, Typed, finite};
use crate::token::Token;
use crate::unit::{Dimension, Unit};
use crate::values::{LengthPercentage, MAX_LENGTH, Mix};

pub(crate) fn quantity(input: &mut Input<'_>, dimension: Dimension) -> Option<f64> {
    input.attempt(|input| {
        let Typed(calc, found) = Calculator::with_percent(Dimension::Percent).parse(input)?;
        calc.as_term()
            .filter(|_| found == dimension)
            .map(|term| finite(term.0))
    })
}

/// A literal below zero is invalid, and a calculation is clamped.
pub(crate) fn unsigned<'a>(
    input: &mut Input<'a>,
    parse: impl FnOnce(&mut Input<'a>) -> Option<f64>,
) -> Option<f64> {
    if is_negative(input) {
        None
    } else {
        parse(input).map(|value| value.max(0.0))
    }
}

fn is_negative(input: &Input<'_>) -> bool {
    matches!(input.peek(), Some(Token::Numeric(value, ..)) if *value < 0.0)
}

pub(crate) fn number(input: &mut Input<'_>) -> Option<f64> {
    quantity(input, Dimension::Number)
}

pub(crate) fn non_negative_number(input: &mut Input<'_>) -> Option<f32> {
    unsigned(input, number).map(|value| value as f32)
}

pub(crate) fn integer(input: &mut Input<'_>) -> Option<i32> {
    if matches!(input.peek()?, Token::Numeric(_, _, false)) {
        None
    } else {
        number(input).map(|value| (value + 0.5).floor() as i32)
    }
}

pub(crate) fn positive_integer(input: &mut Input<'_>) -> Option<i32> {
    input.attempt(|input| integer(input).filter(|&value| value > 0))
}

/// A percentage, as a fraction of 1.
pub(crate) fn fraction(input: &mut Input<'_>) -> Option<f64> {
    quantity(input, Dimension::Percent).map(|percent| percent / 100.0)
}

/// A number, or a percentage of 1.
pub(crate) fn factor(input: &mut Input<'_>) -> Option<f64> {
    number(input).or_else(|| fraction(input))
}

pub(crate) fn alpha(input: &mut Input<'_>) -> Option<f32> {
    factor(input).map(|value| value.clamp(0.0, 1.0) as f32)
}

pub(crate) fn angle(input: &mut Input<'_>) -> Option<f64> {
    quantity(input, Dimension::Angle)
}

/// A number with no unit, if it is zero or `any` is set.
fn bare(input: &mut Input<'_>, any: bool) -> Option<f64> {
    input.attempt(|input| match *input.next()? {
        Token::Numeric(value, Unit::NONE, _) if any || value == 0.0 => Some(value),
        _ => None,
    })
}

pub(crate) fn angle_or_zero(input: &mut Input<'_>) -> Option<f64> {
    bare(input, false).or_else(|| angle(input))
}

pub(crate) fn time(input: &mut Input<'_>) -> Option<f64> {
    quantity(input, Dimension::Time)
}

/// A length at full precision and range, for transforms.
pub(crate) fn exact_length(input: &mut Input<'_>) -> Option<f64> {
    bare(input, input.unitless).or_else(|| quantity(input, Dimension::Length))
}

pub(crate) fn length(input: &mut Input<'_>) -> Option<f32> {
    exact_length(input).map(|length| (length as f32).clamp(-MAX_LENGTH, MAX_LENGTH))
}

pub(crate) fn non_negative_length(input: &mut Input<'_>) -> Option<f32> {
    unsigned(input, |input| length(input).map(f64::from)).map(|length| length as f32)
}

pub(crate) fn length_percentage(input: &mut Input<'_>) -> Option<LengthPercentage> {
    bare(input, input.unitless)
        .map(LengthPercentage::px)
        .or_else(|| {
            input
                .attempt(|input| {
                    Calculator::with_percent(Dimension::Length)
                        .parse(input)
                        .filter(|typed| typed.1 == Dimension::Length)
                })
                .map(|typed| typed.0.into())
        })
}

pub(crate) fn non_negative_length_percentage(input: &mut Input<'_>) -> Option<LengthPercentage> {
    if is_negative(input) {
        None
    } else {
        length_percentage(input).map(LengthPercentage::at_least_zero)
    }
}

impl From<Calc> for LengthPercentage {
    fn from(calc: Calc) -> Self {
        match calc.as_term() {
            Some((percent, Unit::PERCENT)) => Self::percent(finite(percent)),
            Some((length, _)) => Self::px(finite(length)),
            None => Self(Mix::Calc(Arc::new(calc))),
        }
    }
}

impl LengthPercentage {
    pub(crate) fn to_calc(&self) -> Calc {
        match &self.0 {
            Mix::Length(length) => Calc::term(*length, Unit::PX),
            Mix::Percent(percent) => Calc::term(*percent, Unit::PERCENT),
            Mix::Calc(calc) => (**calc).clone(),
        }
    }

    pub(crate) fn at_least_zero(self) -> Self {
        match self.0 {
            Mix::Length(length) => Self::px(length.max(0.0)),
            Mix::Percent(percent) => Self::percent(percent.max(0.0)),
            Mix::Calc(_) => self.to_calc().at_least_zero().into(),
        }
    }

    /// `100%` less this.
    pub(crate) fn complement(&self) -> Self {
        Calc::term(100.0, Unit::PERCENT)
            .plus(self.to_calc().times(-1.0))
            .into()
    }
}

//! Animates custom properties that `@property` gave a type.
//!
//! Such a value is still only tokens. So both ends are parsed as whatever they turn out to be, and
//! the result is written as tokens again.

use super::combine::{Combine, Procedure};
use crate::calc::{Calc, Calculator, round_half_up};
use crate::parse::{Context, Input, color};
use crate::properties::{Syntax, Variable};
use crate::token::{Token, tokenize};
use crate::unit::{Dimension, Unit};

impl Variable {
    /// Combines two numbers, dimensions or colours.
    pub(crate) fn combine(&self, other: &Self, how: Procedure) -> Option<Self> {
        if self.syntax == Syntax::Any {
            return None;
        }
        let from = self.tokens.as_ref()?;
        let to = other.tokens.as_ref()?;

        let tokens = Context::detached(|context| {
            let from = Input::new(from, context);
            let to = Input::new(to, context);
            combine_colors(from, to, how).or_else(|| combine_quantities(from, to, how, self.syntax))
        })?;
        Some(Self {
            tokens: Some(tokens.into()),
            ..self.clone()
        })
    }
}

fn combine_colors(from: Input<'_>, to: Input<'_>, how: Procedure) -> Option<Vec<Token>> {
    let from = from.entirely(color::color)?;
    let to = to.entirely(color::color)?;
    let color = from.combine(&to, how)?.as_absolute()?.to_rgba();

    let [r, g, b] = [color.r, color.g, color.b].map(|channel| channel * 100.0);
    Some(tokenize(&format!("rgb({r}% {g}% {b}% / {})", color.a)))
}

fn combine_quantities(
    from: Input<'_>,
    to: Input<'_>,
    how: Procedure,
    syntax: Syntax,
) -> Option<Vec<Token>> {
    let calculator = Calculator::with_percent(Dimension::Length);
    let from = from.entirely(|input| calculator.parse(input))?.calc;
    let to = to.entirely(|input| calculator.parse(input))?.calc;

    let Some(unit) = common_unit(&from, &to) else {
        return Some(tokenize(&format!("calc({})", how.weighted_sum(from, to))));
    };

    let mut value = from.as_term()?.value.combine(&to.as_term()?.value, how)?;
    if syntax == Syntax::Integer {
        value = round_half_up(value);
    }
    Some(vec![Token::numeric(value, unit)])
}

/// The unit of both, if each is one term. A bare zero goes with any unit.
fn common_unit(from: &Calc, to: &Calc) -> Option<Unit> {
    let from = from.as_term()?;
    let to = to.as_term()?;

    if from.unit == to.unit || (to.unit == Unit::NONE && to.value == 0.0) {
        return Some(from.unit);
    }
    if from.unit == Unit::NONE && from.value == 0.0 {
        return Some(to.unit);
    }
    None
}

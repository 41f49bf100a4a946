//! Animates custom properties that `@property` gave a type.

use super::combine::{Combine, Procedure};
use crate::calc::Calculator;
use crate::parse::{Input, color};
use crate::properties::{Syntax, Variable, detached};
use crate::token::{Token, Tokens, tokenize};
use crate::unit::{Dimension, Unit};

impl Variable {
    /// Combines two numbers, dimensions or colours.
    pub(crate) fn combine(&self, other: &Self, how: Procedure) -> Option<Self> {
        let (from, to) = (
            self.tokens
                .as_ref()
                .filter(|_| self.syntax != Syntax::Any)?,
            other.tokens.as_ref()?,
        );
        let tokens = detached(|context| {
            let both = [from, to].map(|tokens| Input::new(tokens, context));
            if let [Some(from), Some(to)] = both.map(|input| input.entirely(color::color)) {
                let [r, g, b, a] = from.combine(&to, how)?.absolute.to_array();
                return Some(tokenize(&format!(
                    "rgb({}% {}% {}% / {a})",
                    r * 100.0,
                    g * 100.0,
                    b * 100.0
                )));
            }
            let calculator = Calculator {
                keeps_units: true,
                ..Calculator::with_percent(Dimension::Length)
            };
            let [from, to] = both.map(|input| {
                input
                    .entirely(|input| calculator.parse(input))
                    .map(|typed| typed.0)
            });
            let (from, to) = (from?, to?);
            let number = |value: f64, unit| {
                let value = if self.syntax == Syntax::Integer {
                    (value + 0.5).floor()
                } else {
                    value
                };
                vec![Token::Numeric(value, unit, true)]
            };
            match (from.as_term(), to.as_term()) {
                (Some((a, unit)), Some((b, other)))
                    if unit == other || (b, other) == (0.0, Unit::NONE) =>
                {
                    Some(number(a.combine(&b, how)?, unit))
                }
                (Some((0.0, Unit::NONE)), Some((b, unit))) => {
                    Some(number(0.0.combine(&b, how)?, unit))
                }
                _ => Some(tokenize(&format!(
                    "calc({})",
                    from.times(how.weights().0).plus(to.times(how.weights().1))
                ))),
            }
        })?;
        Some(Self {
            tokens: Some(Tokens::from(tokens)),
            ..self.clone()
        })
    }
}

//! What `element.style` gives back.
//!
//! Parsers go straight to computed values, which have lost their units and keywords. So a value is
//! parsed only to see that it is valid, and is then written from its tokens.

use multiplane_geometry::glam::DVec3;

use super::{Number, RotationAxis, shortest_scale, shortest_translate};
use crate::calc::Calculator;
use crate::parse::position::{Grammar, Parts};
use crate::parse::{self, Context, Input};
use crate::properties::{Group, Longhand};
use crate::token::{Token, tokenize};
use crate::unit::{Dimension, Unit};

/// How a value of one of the properties of CSS Transforms serializes when it is specified, or
/// `None` if it is invalid.
pub fn specified_transform_value(property: &str, text: &str) -> Option<String> {
    let longhand = Longhand::named(property)?;
    if longhand.group() != Group::Transforms {
        return None;
    }

    let tokens = tokenize(text);
    Context::detached(|context| {
        let input = Input::new(&tokens, context);
        input.entirely(|input| longhand.parse(input))?;
        valid_value(longhand, input)
    })
}

fn valid_value(longhand: Longhand, input: Input<'_>) -> Option<String> {
    if input.peek()?.is_ident("none") {
        return Some("none".into());
    }

    Some(match longhand {
        Longhand::Transform => transform(input)?,
        Longhand::Translate => shortest_translate(&components(input, Dimension::Length)),
        Longhand::Scale => shortest_scale(&components(input, Dimension::Number)),
        Longhand::Rotate => rotate(input)?,
        Longhand::TransformOrigin | Longhand::PerspectiveOrigin => origin(input)?,
        _ => components(input, Dimension::Length).join(" "),
    })
}

fn components(input: Input<'_>, expected: Dimension) -> Vec<String> {
    input
        .tokens
        .iter()
        .map(|token| component(token, expected, input.context))
        .collect()
}

/// A keyword, a number or a calculation. `expected` says what a bare zero or a percentage stands
/// for.
fn component(token: &Token, expected: Dimension, context: &Context<'_>) -> String {
    match *token {
        Token::Ident(ref name) => name.to_ascii_lowercase(),
        Token::Numeric { value, unit, .. } => match unit {
            Unit::PERCENT if expected == Dimension::Number => Number(value / 100.0).to_string(),
            Unit::NONE => format!("{}{}", Number(value), Unit::canonical(expected).name()),
            _ => format!("{}{}", Number(value), unit.name()),
        },
        _ => calculation(token, expected, context).unwrap_or_default(),
    }
}

fn calculation(token: &Token, expected: Dimension, context: &Context<'_>) -> Option<String> {
    let percent = match expected {
        Dimension::Length => Dimension::Length,
        _ => Dimension::Percent,
    };
    let calculator = Calculator {
        keeps_units: true,
        ..Calculator::with_percent(percent)
    };

    let typed = calculator.parse(&mut Input::new(std::slice::from_ref(token), context))?;
    Some(format!("calc({})", typed.calc))
}

fn transform(input: Input<'_>) -> Option<String> {
    let mut functions = Vec::new();
    for token in input.tokens {
        let Token::Function { name, arguments } = token else {
            return None;
        };

        let mut texts = Vec::new();
        let values = arguments.iter().filter(|token| **token != Token::COMMA);
        for (index, value) in values.enumerate() {
            texts.push(component(
                value,
                argument_dimension(name, index),
                input.context,
            ));
        }
        functions.push(format!("{}({})", with_capital_axis(name), texts.join(", ")));
    }
    Some(functions.join(" "))
}

fn argument_dimension(function: &str, index: usize) -> Dimension {
    match function {
        "rotate3d" if index < 3 => Dimension::Number,
        _ if function.starts_with("rotate") || function.starts_with("skew") => Dimension::Angle,
        _ if function.starts_with("translate") => Dimension::Length,
        "perspective" => Dimension::Length,
        _ => Dimension::Number,
    }
}

/// `scaleX` for `scalex`.
fn with_capital_axis(function: &str) -> String {
    let mut name = function.to_owned();
    if function != "matrix" && function.ends_with(['x', 'y', 'z']) {
        name[function.len() - 1..].make_ascii_uppercase();
    }
    name
}

fn rotate(mut input: Input<'_>) -> Option<String> {
    let axis_before = parse::transform::axis(&mut input);
    let angle = input.next()?;
    let axis = axis_before.or_else(|| parse::transform::axis(&mut input));

    let RotationAxis { text, sign } = RotationAxis::new(axis.unwrap_or(DVec3::Z));
    let angle = component(&times(angle, sign), Dimension::Angle, input.context);
    Some(text + &angle)
}

/// A multiple of a number or of a calculation.
fn times(token: &Token, factor: f64) -> Token {
    if let Token::Numeric { value, unit, .. } = *token {
        return Token::numeric(value * factor, unit);
    }

    let product = [
        Token::numeric(factor, Unit::NONE),
        Token::Delim('*'),
        token.clone(),
    ];
    Token::Function {
        name: "calc".into(),
        arguments: product.into(),
    }
}

/// The horizontal part first, then the vertical, and then any z.
fn origin(mut input: Input<'_>) -> Option<String> {
    let mut tokens = Parts::parse(&mut input, Grammar::Position)?
        .to_tokens()
        .concat();
    tokens.extend_from_slice(input.tokens);

    Some(components(input.with_tokens(&tokens), Dimension::Length).join(" "))
}

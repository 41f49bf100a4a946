//! `@media` and `@supports`.

use crate::Block;
use crate::parse::{Input, exact_length, layout, number, quantity};
use crate::token::Token;
use crate::unit::Dimension;

/// `not`, `and` and `or`, over whatever `leaf` accepts in brackets. Anything else in brackets is false.
fn condition(input: &mut Input<'_>, leaf: fn(&mut Input<'_>) -> Option<bool>) -> Option<bool> {
    let operand = |input: &mut Input<'_>| {
        let known = input
            .block('(', |input| condition(input, leaf))
            .or_else(|| input.block('(', leaf));
        known.or_else(|| match input.next()? {
            Token::Function(name, _) => Some(&**name == "selector"),
            token => matches!(token, Token::Block('(', _)).then_some(false),
        })
    };
    if input.word("not") {
        return operand(input).map(|holds| !holds);
    }
    let mut holds = operand(input)?;
    while let Some(is_and) = input.choose(&[("and", true), ("or", false)]) {
        holds = if is_and {
            operand(input)? & holds
        } else {
            operand(input)? | holds
        };
    }
    Some(holds)
}

fn declaration(input: &mut Input<'_>) -> Option<bool> {
    let name = input.ident()?;
    let tokens = std::mem::take(&mut input.expect(':')?.tokens);
    Some(
        Block::default()
            .push_declaration(name, tokens, "", input.context)
            .is_ok(),
    )
}

/// A condition of `@supports`, or the bare declaration that `@import` also allows.
pub(super) fn supports(input: Input<'_>) -> bool {
    input
        .entirely(|input| condition(input, declaration))
        .or_else(|| input.entirely(declaration))
        .unwrap_or(false)
}

/// A list of media queries, for a screen with a mouse and a light colour scheme.
pub(crate) fn media(input: Input<'_>) -> bool {
    let query = |input: &mut Input<'_>| {
        input
            .attempt(|input| condition(input, feature))
            .or_else(|| {
                let negated = input
                    .choose(&[("not", true), ("only", false)])
                    .unwrap_or(false);
                let is_screen = matches!(&*input.ident()?.to_ascii_lowercase(), "all" | "screen");
                Some(((!input.word("and") || condition(input, feature)?) && is_screen) != negated)
            })
    };
    input.is_empty()
        || input
            .tokens
            .split(|token| *token == Token::Delim(','))
            .any(|tokens| input.within(tokens, query) == Some(true))
}

fn feature(input: &mut Input<'_>) -> Option<bool> {
    let environment = input.context.environment;
    let value = |input: &mut Input<'_>| {
        let measured = quantity(input, Dimension::Resolution)
            .or_else(|| input.attempt(|input| layout::ratio(input).map(f64::from)));
        measured
            .or_else(|| exact_length(input))
            .or_else(|| number(input))
    };
    // Whether less, equal and greater are each accepted.
    let comparison = |input: &mut Input<'_>| {
        let (less, greater, equal) = (input.delim('<'), input.delim('>'), input.delim('='));
        (less || greater || equal).then_some([less, equal, greater])
    };
    let holds = |a: f64, accepted: [bool; 3], b: f64| {
        accepted[if (a - b).abs() < 1e-6 {
            1
        } else {
            2 * usize::from(a > b)
        }]
    };
    let before = input.attempt(|input| value(input).zip(comparison(input)));
    let name = input.ident()?.to_ascii_lowercase().replace("-webkit-", "");
    let (bare, accepted) = match name.split_once('-') {
        Some(("min", bare)) => (bare, [false, true, true]),
        Some(("max", bare)) => (bare, [true, true, false]),
        _ => (&*name, [false, true, false]),
    };
    let own = match bare.trim_start_matches("device-") {
        "width" => environment.width,
        "height" => environment.height,
        "aspect-ratio" => environment.width / environment.height,
        "resolution" | "pixel-ratio" => environment.scale,
        "color" => 8.0,
        "monochrome" | "color-index" | "grid" => 0.0,
        "transform-3d" => f64::from(!environment.only_2d),
        name => {
            let own = match name {
                "orientation" if environment.height >= environment.width => "portrait",
                "orientation" => "landscape",
                "hover" | "any-hover" => "hover",
                "pointer" | "any-pointer" => "fine",
                "prefers-color-scheme" => "light",
                "color-gamut" => "srgb",
                "scripting" | "forced-colors" | "inverted-colors" => "none",
                _ if name.starts_with("prefers-") => "no-preference",
                _ => return None,
            };
            return Some(if input.delim(':') {
                input.ident()?.eq_ignore_ascii_case(own)
            } else {
                !own.starts_with("no")
            });
        }
    };
    let accepted = if input.delim(':') {
        Some(accepted)
    } else {
        comparison(input)
    };
    let after = if let Some(accepted) = accepted {
        holds(own, accepted, value(input)?)
    } else {
        before.is_some() || own != 0.0
    };
    Some(after && before.is_none_or(|(bound, accepted)| holds(bound, accepted, own)))
}

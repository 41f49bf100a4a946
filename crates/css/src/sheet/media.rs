//! Media queries, answered for a screen with a mouse.

use super::condition::condition;
use crate::Environment;
use crate::parse::{Input, exact_length, layout, number, quantity, unsigned};
use crate::token::Token;
use crate::unit::Dimension;

/// Values this near are equal. A ratio such as `4/3` is parsed in single precision.
const TOLERANCE: f64 = 1e-6;

/// Whether a list of queries holds. One that is invalid is false, and spoils no other.
pub(crate) fn matches(input: Input<'_>) -> bool {
    if input.is_empty() {
        return true;
    }

    let mut queries = input.tokens.split(|token| *token == Token::COMMA);
    queries.any(|tokens| input.within(tokens, query) == Some(true))
}

/// The first length in a `sizes` attribute whose condition holds (HTML §4.8.4.3.11).
pub(crate) fn source_size(input: Input<'_>) -> Option<f64> {
    for entry in input.tokens.split(|token| *token == Token::COMMA) {
        let (media, length) = entry.split_at(entry.len().saturating_sub(1));
        let Some(size) = input.within(length, |input| unsigned(input, exact_length)) else {
            continue;
        };

        let holds = input.within(media, media_condition);
        if media.is_empty() || holds == Some(true) {
            return Some(size);
        }
    }
    None
}

fn query(input: &mut Input<'_>) -> Option<bool> {
    if let Some(holds) = input.attempt(media_condition) {
        return Some(holds);
    }

    let is_negated = input.take_word("not");
    if !is_negated {
        input.take_word("only");
    }

    let medium = input.ident()?;
    let mut holds = medium.eq_ignore_ascii_case("all") || medium.eq_ignore_ascii_case("screen");
    if input.take_word("and") {
        holds &= media_condition(input)?;
    }
    Some(holds != is_negated)
}

fn media_condition(input: &mut Input<'_>) -> Option<bool> {
    let environment = input.context.environment;
    condition(input, &|input| feature(input, environment), &|_, _| false)
}

/// What a query can ask about, by names in lower case with no prefix.
pub(crate) trait Features {
    /// The value of a feature that is a number.
    fn range(&self, name: &str) -> Option<f64>;
    /// The value of a feature that is a keyword.
    fn discrete(&self, name: &str) -> Option<&'static str>;
}

impl Features for Environment {
    fn range(&self, name: &str) -> Option<f64> {
        range_feature(name, self)
    }

    fn discrete(&self, name: &str) -> Option<&'static str> {
        discrete_feature(name, self)
    }
}

/// The orders of two values that satisfy it.
#[derive(Clone, Copy)]
struct Comparison {
    less: bool,
    equal: bool,
    greater: bool,
}

impl Comparison {
    const EQUAL: Self = Self {
        less: false,
        equal: true,
        greater: false,
    };
    const AT_LEAST: Self = Self {
        greater: true,
        ..Self::EQUAL
    };
    const AT_MOST: Self = Self {
        less: true,
        ..Self::EQUAL
    };

    fn parse(input: &mut Input<'_>) -> Option<Self> {
        let less = input.take_delim('<');
        let greater = input.take_delim('>');
        let equal = input.take_delim('=');

        if !(less || greater || equal) {
            return None;
        }
        Some(Self {
            less,
            equal,
            greater,
        })
    }

    fn holds(self, left: f64, right: f64) -> bool {
        if (left - right).abs() < TOLERANCE {
            self.equal
        } else if left > right {
            self.greater
        } else {
            self.less
        }
    }
}

/// A value that a feature is compared with.
struct Bound {
    value: f64,
    comparison: Comparison,
}

/// `name`, `name: value`, or a range such as `1px < name <= 2px`.
pub(crate) fn feature(input: &mut Input<'_>, features: &impl Features) -> Option<bool> {
    let left = input.attempt(|input| {
        let value = value(input)?;
        let comparison = Comparison::parse(input)?;
        Some(Bound { value, comparison })
    });

    let full_name = input.ident()?.to_ascii_lowercase();
    let mut name = full_name.trim_start_matches("-webkit-");
    let mut implied = Comparison::EQUAL;
    if let Some(rest) = name.strip_prefix("min-") {
        name = rest;
        implied = Comparison::AT_LEAST;
    } else if let Some(rest) = name.strip_prefix("max-") {
        name = rest;
        implied = Comparison::AT_MOST;
    }
    // The viewport is the whole screen.
    let name = name
        .trim_start_matches("-webkit-")
        .trim_start_matches("device-");

    let Some(actual) = features.range(name) else {
        return matches_keyword(input, features.discrete(name)?);
    };

    let comparison = if input.take_delim(':') {
        Some(implied)
    } else {
        Comparison::parse(input)
    };
    let mut holds = match comparison {
        Some(comparison) => comparison.holds(actual, value(input)?),
        None => left.is_some() || actual != 0.0,
    };
    if let Some(left) = left {
        holds &= left.comparison.holds(left.value, actual);
    }
    Some(holds)
}

fn value(input: &mut Input<'_>) -> Option<f64> {
    if let Some(resolution) = quantity(input, Dimension::Resolution) {
        return Some(resolution);
    }
    if let Some(ratio) = input.attempt(layout::ratio) {
        return Some(ratio.into());
    }
    exact_length(input).or_else(|| number(input))
}

/// What follows the name of a feature whose value is the keyword `actual`.
fn matches_keyword(input: &mut Input<'_>, actual: &str) -> Option<bool> {
    if !input.take_delim(':') {
        return Some(!matches!(actual, "none" | "no-preference"));
    }
    Some(input.ident()?.eq_ignore_ascii_case(actual))
}

fn range_feature(name: &str, environment: &Environment) -> Option<f64> {
    Some(match name {
        "width" => environment.width,
        "height" => environment.height,
        "aspect-ratio" => environment.width / environment.height,
        "resolution" | "pixel-ratio" => environment.scale,
        "color" => 8.0,
        "monochrome" | "color-index" | "grid" => 0.0,
        "transform-3d" => f64::from(!environment.only_2d),
        _ => return None,
    })
}

fn discrete_feature(name: &str, environment: &Environment) -> Option<&'static str> {
    Some(match name {
        "orientation" if environment.height >= environment.width => "portrait",
        "orientation" => "landscape",
        "hover" | "any-hover" => "hover",
        "pointer" | "any-pointer" => "fine",
        "prefers-color-scheme" if environment.prefers_dark => "dark",
        "prefers-color-scheme" => "light",
        "color-gamut" => "srgb",
        "dynamic-range" | "video-dynamic-range" => "standard",
        "display-mode" => "browser",
        "overflow-block" | "overflow-inline" => "scroll",
        "update" => "fast",
        "scripting" | "forced-colors" | "inverted-colors" => "none",
        _ if name.starts_with("prefers-") => "no-preference",
        _ => return None,
    })
}

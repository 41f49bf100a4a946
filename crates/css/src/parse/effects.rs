//! Shadows, filters, `clip` and `will-change`.

use super::{
    Input, angle_or_zero, auto_or, color, custom_ident, factor, length, non_negative_length,
    sequence, unsigned, url,
};
use crate::properties::{Longhand, PropertyName};
use crate::token::Token;
use crate::values::{Color, Filter, List, Shadow, WillChange};

#[derive(Clone, Copy, PartialEq)]
enum ShadowKind {
    /// It may have a spread, and be inset.
    Box,
    /// It has neither. `drop-shadow()` is written in the same way.
    Text,
}

pub(crate) fn box_shadows(input: &mut Input<'_>) -> Option<List<Shadow>> {
    shadows(input, ShadowKind::Box)
}

pub(crate) fn text_shadows(input: &mut Input<'_>) -> Option<List<Shadow>> {
    shadows(input, ShadowKind::Text)
}

fn shadows(input: &mut Input<'_>, kind: ShadowKind) -> Option<List<Shadow>> {
    if input.take_word("none") {
        return Some(List::default());
    }
    input
        .comma_separated(|input| shadow(input, kind))
        .map(List::from_iter)
}

fn shadow(input: &mut Input<'_>, kind: ShadowKind) -> Option<Shadow> {
    let mut lengths = None;
    let mut color = None;
    let mut inset = false;
    while input.fill(&mut lengths, |input| shadow_lengths(input, kind))
        || input.fill(&mut color, color::color)
        || (kind == ShadowKind::Box && input.fill_flag(&mut inset, "inset"))
    {}

    Some(Shadow {
        color: color.unwrap_or(Color::CURRENT),
        inset,
        ..lengths?
    })
}

/// A shadow of which only the lengths are set.
fn shadow_lengths(input: &mut Input<'_>, kind: ShadowKind) -> Option<Shadow> {
    let mut shadow = Shadow::NONE;
    shadow.x = length(input)?;
    shadow.y = length(input)?;

    if let Some(blur) = non_negative_length(input) {
        shadow.blur = blur;
        if kind == ShadowKind::Box {
            shadow.spread = length(input).unwrap_or(0.0);
        }
    }
    Some(shadow)
}

pub(crate) fn filters(input: &mut Input<'_>) -> Option<List<Filter>> {
    // In SVG's attribute, lengths need no unit inside the functions either.
    let unitless = input.unitless;
    let function = |name: &str, input: &mut Input<'_>| {
        input.unitless = unitless;
        filter(name, input)
    };

    sequence(input, |input: &mut Input<'_>| match input.attempt(url) {
        Some(url) => Some(Filter::Url(url)),
        None => input.function(function),
    })
}

fn filter(name: &str, input: &mut Input<'_>) -> Option<Filter> {
    let mut amount = || unsigned(input, factor).unwrap_or(1.0) as f32;

    Some(match name {
        "brightness" => Filter::Brightness(amount()),
        "contrast" => Filter::Contrast(amount()),
        "saturate" => Filter::Saturate(amount()),
        "grayscale" => Filter::Grayscale(amount().min(1.0)),
        "invert" => Filter::Invert(amount().min(1.0)),
        "opacity" => Filter::Opacity(amount().min(1.0)),
        "sepia" => Filter::Sepia(amount().min(1.0)),
        "blur" => Filter::Blur(non_negative_length(input).unwrap_or(0.0)),
        "hue-rotate" => Filter::HueRotate(angle_or_zero(input).unwrap_or(0.0) as f32),
        "drop-shadow" => Filter::DropShadow(shadow(input, ShadowKind::Text)?),
        _ => return None,
    })
}

/// `rect()` in `clip`, which has all of its commas or none.
pub(crate) fn clip_rect(input: &mut Input<'_>) -> Option<[Option<f32>; 4]> {
    // This is the one function that the quirk of unitless lengths reaches into.
    let unitless = input.unitless;
    input.call("rect", |input| {
        input.unitless = unitless;
        let edges = if input.tokens.contains(&Token::Delim(',')) {
            input.comma_separated(auto_or(length))?
        } else {
            input.repeated(auto_or(length))?
        };
        edges.try_into().ok()
    })
}

pub(crate) fn will_change(input: &mut Input<'_>) -> Option<WillChange> {
    let mut effects = WillChange::default();
    for name in input.comma_separated(custom_ident)? {
        // Of all that this property does, a still page shows only the group that it makes.
        if name.eq_ignore_ascii_case("view-transition-name") {
            effects = effects.union(Longhand::Opacity.will_change());
        }

        let Some(property) = PropertyName::find(&name.to_ascii_lowercase()) else {
            continue;
        };
        for longhand in property.longhands() {
            effects = effects.union(longhand.will_change());
        }
    }
    Some(effects)
}

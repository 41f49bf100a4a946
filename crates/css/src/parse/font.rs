//! Fonts and text.

use super::{
    Input, angle, custom_ident, fraction, keyword, length_percentage, list, non_negative_length,
    non_negative_length_percentage, non_negative_number, number, string, unsigned,
};
use crate::values::{
    DecorationLine, FontFamily, FontSetting, FontStyle, GenericFamily, LengthPercentage,
    LineHeight, List, MAX_LENGTH, TabSize, TextAlign,
};

pub(super) const MEDIUM_SIZE: f32 = 16.0;
pub(super) const NORMAL_WEIGHT: f32 = 400.0;
const BOLD_WEIGHT: f32 = 700.0;

/// The keywords of `<absolute-size>`.
pub(crate) const SIZE_KEYWORDS: &[(&str, f32)] = &[
    ("xx-small", 9.0),
    ("x-small", 10.0),
    ("small", 13.0),
    ("medium", MEDIUM_SIZE),
    ("large", 18.0),
    ("x-large", 24.0),
    ("xx-large", 32.0),
    ("xxx-large", 48.0),
];

/// The keywords of `<relative-size>`, as multiples of the parent's size.
const SIZE_FACTORS: &[(&str, f32)] = &[("larger", 1.2), ("smaller", 1.0 / 1.2)];

const STRETCH_KEYWORDS: &[(&str, f32)] = &[
    ("ultra-condensed", 50.0),
    ("extra-condensed", 62.5),
    ("condensed", 75.0),
    ("semi-condensed", 87.5),
    ("normal", 100.0),
    ("semi-expanded", 112.5),
    ("expanded", 125.0),
    ("extra-expanded", 150.0),
    ("ultra-expanded", 200.0),
];

/// The largest font size, which is Chromium's.
const MAX_SIZE: f32 = 10_000.0;

/// The largest multiple of the font size that a line can be high, so that the product stays a
/// length that layout can add up.
const MAX_LINE_HEIGHT_FACTOR: f32 = 10_000.0;

pub(crate) fn families(input: &mut Input<'_>) -> Option<List<FontFamily>> {
    list(family)(input)
}

pub(crate) fn family(input: &mut Input<'_>) -> Option<FontFamily> {
    if let Some(generic) = input.attempt(generic_family) {
        return Some(FontFamily::Generic(generic));
    }
    if let Some(name) = string(input) {
        return Some(FontFamily::Named(name));
    }

    let words = input.repeated(custom_ident)?;
    Some(FontFamily::Named(words.join(" ").into()))
}

fn generic_family(input: &mut Input<'_>) -> Option<GenericFamily> {
    let generic = keyword(input)?;

    // With another word after it, it is the start of a name, as in `Fantasy Sans`.
    if custom_ident(input).is_some() {
        return None;
    }
    Some(generic)
}

/// A length, or a percentage of the font size.
fn resolve_against_em(input: &Input<'_>, value: &LengthPercentage) -> f32 {
    // Asking for the font size would have the value parsed again for each element.
    match value.as_length() {
        Some(length) => length,
        None => value.resolve(input.context.font_size()),
    }
}

pub(crate) fn size(input: &mut Input<'_>) -> Option<f32> {
    let size = if let Some(size) = input.choose(SIZE_KEYWORDS) {
        size * input.context.zoom() as f32
    } else if let Some(factor) = input.choose(SIZE_FACTORS) {
        factor * input.context.font_size()
    } else {
        let size = non_negative_length_percentage(input)?;
        resolve_against_em(input, &size)
    };
    Some(size.min(MAX_SIZE))
}

pub(crate) fn weight(input: &mut Input<'_>) -> Option<f32> {
    // These two follow the table of CSS Fonts 4 §2.2.1.
    if input.take_word("bolder") {
        return Some(match input.context.parent_font_weight() {
            ..350.0 => NORMAL_WEIGHT,
            350.0..550.0 => BOLD_WEIGHT,
            inherited => inherited.max(900.0),
        });
    }
    if input.take_word("lighter") {
        return Some(match input.context.parent_font_weight() {
            750.0.. => BOLD_WEIGHT,
            550.0..750.0 => NORMAL_WEIGHT,
            inherited => inherited.min(100.0),
        });
    }

    if let Some(weight) = input.choose(&[("normal", NORMAL_WEIGHT), ("bold", BOLD_WEIGHT)]) {
        return Some(weight);
    }
    match number(input)? {
        weight @ 1.0..=1000.0 => Some(weight as f32),
        _ => None,
    }
}

pub(crate) fn style(input: &mut Input<'_>) -> Option<FontStyle> {
    const NAMED: &[(&str, FontStyle)] =
        &[("normal", FontStyle::Normal), ("italic", FontStyle::Italic)];

    if let Some(style) = input.choose(NAMED) {
        return Some(style);
    }
    input.expect_word("oblique")?;
    let angle = input.attempt(oblique_angle);
    Some(FontStyle::Oblique(angle.unwrap_or(FontStyle::USUAL_ANGLE)))
}

pub(crate) fn oblique_angle(input: &mut Input<'_>) -> Option<f32> {
    match angle(input)? {
        degrees @ -90.0..=90.0 => Some(degrees as f32),
        _ => None,
    }
}

/// `auto` or `none`.
pub(crate) fn is_auto(input: &mut Input<'_>) -> Option<bool> {
    input.choose(&[("auto", true), ("none", false)])
}

/// A percentage of the normal width.
pub(crate) fn stretch(input: &mut Input<'_>) -> Option<f32> {
    if let Some(percent) = input.choose(STRETCH_KEYWORDS) {
        return Some(percent);
    }
    Some(unsigned(input, fraction)? as f32 * 100.0)
}

/// `font-feature-settings` and `font-variation-settings`.
pub(crate) fn settings(input: &mut Input<'_>) -> Option<List<FontSetting>> {
    if input.take_word("normal") {
        return Some(List::default());
    }
    list(setting)(input)
}

fn setting(input: &mut Input<'_>) -> Option<FontSetting> {
    let tag = string(input)?.as_bytes().try_into().ok()?;
    let value = match input.choose(&[("on", 1.0), ("off", 0.0)]) {
        Some(value) => value,
        None => number(input).unwrap_or(1.0) as f32,
    };
    Some(FontSetting { tag, value })
}

pub(crate) fn line_height(input: &mut Input<'_>) -> Option<LineHeight> {
    if input.take_word("normal") {
        return Some(LineHeight::Normal);
    }
    if let Some(factor) = non_negative_number(input) {
        return Some(LineHeight::Number(factor.min(MAX_LINE_HEIGHT_FACTOR)));
    }

    let height = non_negative_length_percentage(input)?;
    Some(LineHeight::Length(resolve_against_em(input, &height)))
}

/// `letter-spacing` and `word-spacing`.
pub(crate) fn spacing(input: &mut Input<'_>) -> Option<f32> {
    if input.take_word("normal") {
        return Some(0.0);
    }

    let spacing = length_percentage(input)?;
    Some(resolve_against_em(input, &spacing))
}

pub(crate) fn decoration_line(input: &mut Input<'_>) -> Option<DecorationLine> {
    let mut lines = DecorationLine::default();
    if input.take_word("none") {
        return Some(lines);
    }

    input.repeated(|input| {
        if input.take_word("underline") {
            lines.underline = true;
        } else if input.take_word("overline") {
            lines.overline = true;
        } else if input.take_word("line-through") {
            lines.line_through = true;
        } else {
            // It is valid, and draws nothing.
            input.expect_word("blink")?;
        }
        Some(())
    })?;
    Some(lines)
}

/// `text-decoration-thickness`. `None` leaves it to the font.
pub(crate) fn thickness(input: &mut Input<'_>) -> Option<Option<LengthPercentage>> {
    if input.take_word("auto") || input.take_word("from-font") {
        return Some(None);
    }
    length_percentage(input).map(Some)
}

pub(crate) fn tab_size(input: &mut Input<'_>) -> Option<TabSize> {
    if let Some(count) = non_negative_number(input) {
        return Some(TabSize::Spaces(count.min(MAX_LENGTH)));
    }
    non_negative_length(input).map(TabSize::Length)
}

pub(crate) fn align_last(input: &mut Input<'_>) -> Option<TextAlign> {
    use TextAlign::*;

    keyword(input).filter(|align| matches!(align, Start | End | Left | Right | Center | Justify))
}

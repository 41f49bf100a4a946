//! Fonts and text.

use super::{
    Input, custom_ident, fraction, keyword, length_percentage, list,
    non_negative_length_percentage, non_negative_number, number, string, unsigned,
};
use crate::values::{
    DecorationLine, FontFamily, FontSetting, FontStyle, LengthPercentage, LineHeight, List,
};

#[rustfmt::skip]
pub(crate) const ABSOLUTE_SIZES: &[(&str, f32)] = &[
    ("xx-small", 9.0), ("x-small", 10.0), ("small", 13.0), ("medium", 16.0),
    ("large", 18.0), ("x-large", 24.0), ("xx-large", 32.0), ("xxx-large", 48.0),
];

/// The largest font size, which is Chromium's.
const LARGEST: f32 = 10_000.0;

pub(crate) fn family(input: &mut Input<'_>) -> Option<FontFamily> {
    let generic = input
        .attempt(|input| keyword(input).filter(|_| custom_ident(input).is_none()))
        .map(FontFamily::Generic);
    generic.or_else(|| {
        string(input)
            .or_else(|| Some(input.repeated(custom_ident)?.join(" ").into()))
            .map(FontFamily::Named)
    })
}

pub(crate) fn families(input: &mut Input<'_>) -> Option<List<FontFamily>> {
    list(family)(input)
}

/// The size of the font that `em` refers to, which for `font-size` is the parent's.
fn em(input: &Input<'_>) -> f32 {
    input
        .context
        .element()
        .map_or(16.0, |element| element.own.size)
}

fn of_em(input: &Input<'_>, value: &LengthPercentage) -> f32 {
    value
        .as_length()
        .unwrap_or_else(|| value.resolve(em(input)))
}

pub(crate) fn size(input: &mut Input<'_>) -> Option<f32> {
    let named = input.choose(ABSOLUTE_SIZES).or_else(|| {
        input
            .choose(&[("larger", 1.2), ("smaller", 1.0 / 1.2)])
            .map(|factor| factor * em(input))
    });
    named
        .or_else(|| non_negative_length_percentage(input).map(|size| of_em(input, &size)))
        .map(|size| size.min(LARGEST))
}

pub(crate) fn weight(input: &mut Input<'_>) -> Option<f32> {
    if let Some(bolder) = input.choose(&[("bolder", true), ("lighter", false)]) {
        return Some(
            match (
                bolder,
                input
                    .context
                    .element()
                    .map_or(400.0, |element| element.parent.weight),
            ) {
                (true, ..350.0) | (false, 550.0..750.0) => 400.0,
                (true, ..550.0) | (false, 750.0..) => 700.0,
                (true, inherited) => inherited.max(900.0),
                (false, inherited) => inherited.min(100.0),
            },
        );
    }
    input
        .choose(&[("normal", 400.0), ("bold", 700.0)])
        .or_else(|| {
            number(input)
                .filter(|weight| (1.0..=1000.0).contains(weight))
                .map(|weight| weight as f32)
        })
}

pub(crate) fn style(input: &mut Input<'_>) -> Option<FontStyle> {
    let style = keyword(input)?;
    Some(
        if style == FontStyle::Oblique && super::angle(input) == Some(0.0) {
            FontStyle::Normal
        } else {
            style
        },
    )
}

/// A percentage of the normal width.
pub(crate) fn stretch(input: &mut Input<'_>) -> Option<f32> {
    #[rustfmt::skip]
    const WIDTHS: &[(&str, f32)] = &[
        ("ultra-condensed", 50.0), ("extra-condensed", 62.5), ("condensed", 75.0),
        ("semi-condensed", 87.5), ("normal", 100.0), ("semi-expanded", 112.5), ("expanded", 125.0),
        ("extra-expanded", 150.0), ("ultra-expanded", 200.0),
    ];
    input
        .choose(WIDTHS)
        .or_else(|| unsigned(input, fraction).map(|share| share as f32 * 100.0))
}

pub(crate) fn settings(input: &mut Input<'_>) -> Option<List<FontSetting>> {
    let setting = |input: &mut Input<'_>| {
        let tag = string(input)?.as_bytes().try_into().ok()?;
        Some(FontSetting {
            tag,
            value: input
                .choose(&[("on", 1.0), ("off", 0.0)])
                .or_else(|| number(input))
                .unwrap_or(1.0) as f32,
        })
    };
    if input.word("normal") {
        Some(List::default())
    } else {
        list(setting)(input)
    }
}

pub(crate) fn line_height(input: &mut Input<'_>) -> Option<LineHeight> {
    let plain = input
        .word("normal")
        .then_some(LineHeight::Normal)
        .or_else(|| non_negative_number(input).map(|factor| LineHeight::Number(factor.min(1e4))));
    plain.or_else(|| {
        non_negative_length_percentage(input)
            .map(|height| LineHeight::Length(of_em(input, &height)))
    })
}

pub(crate) fn spacing(input: &mut Input<'_>) -> Option<f32> {
    input
        .word("normal")
        .then_some(0.0)
        .or_else(|| length_percentage(input).map(|spacing| of_em(input, &spacing)))
}

pub(crate) fn decoration_line(input: &mut Input<'_>) -> Option<DecorationLine> {
    if input.word("none") {
        return Some(DecorationLine::default());
    }
    let lines = input.repeated(|input| {
        input.choose(&[
            ("underline", 0),
            ("overline", 1),
            ("line-through", 2),
            ("blink", 3),
        ])
    })?;
    Some(DecorationLine {
        underline: lines.contains(&0),
        overline: lines.contains(&1),
        line_through: lines.contains(&2),
    })
}

pub(crate) fn thickness(input: &mut Input<'_>) -> Option<Option<LengthPercentage>> {
    if input.word("auto") || input.word("from-font") {
        Some(None)
    } else {
        length_percentage(input).map(Some)
    }
}

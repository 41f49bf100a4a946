//! Borders, outlines and border images.

use super::{
    Input, color, keyword, non_negative_length, non_negative_length_percentage,
    non_negative_number, pair, sides,
};
use crate::values::{BorderStyle, Color, ImageSide, ImageSlice, LengthPercentage, Radius};

pub(crate) fn thickness(input: &mut Input<'_>) -> Option<f32> {
    input
        .choose(&[("thin", 1.0), ("medium", 3.0), ("thick", 5.0)])
        .or_else(|| non_negative_length(input))
}

/// A line's width, snapped to device pixels (CSS Values 4 §6.1).
pub(crate) fn width(input: &mut Input<'_>) -> Option<f32> {
    let scale = input.context.environment.scale as f32;
    thickness(input).map(|width| {
        if width > 0.0 {
            (width * scale + 1e-3).floor().max(1.0) / scale
        } else {
            0.0
        }
    })
}

pub(crate) fn radius(input: &mut Input<'_>) -> Option<Radius> {
    pair(non_negative_length_percentage)(input).map(|[x, y]| Radius { x, y })
}

/// The value of `border-radius`.
pub(crate) fn radii(input: &mut Input<'_>) -> Option<[Radius; 4]> {
    let across = sides(input, non_negative_length_percentage)?;
    let down = if input.delim('/') {
        sides(input, non_negative_length_percentage)?
    } else {
        across.clone()
    };
    Some(std::array::from_fn(|corner| Radius {
        x: across[corner].clone(),
        y: down[corner].clone(),
    }))
}

pub(crate) fn outline_style(input: &mut Input<'_>) -> Option<BorderStyle> {
    input
        .word("auto")
        .then_some(BorderStyle::Solid)
        .or_else(|| keyword(input).filter(|&style| style != BorderStyle::Hidden))
}

pub(crate) fn outline_color(input: &mut Input<'_>) -> Option<Color> {
    input
        .word("invert")
        .then_some(Color::CURRENT)
        .or_else(|| color::color(input))
}

pub(crate) fn slice(input: &mut Input<'_>) -> Option<ImageSlice> {
    let offset = |input: &mut Input<'_>| {
        let number = non_negative_number(input).map(|number| LengthPercentage::px(number.into()));
        number.or_else(|| {
            non_negative_length_percentage(input).filter(|offset| offset.as_fraction().is_some())
        })
    };
    let (before, offsets) = (input.word("fill"), sides(input, offset)?);
    Some(ImageSlice {
        offsets,
        fill: before || input.word("fill"),
    })
}

fn side(input: &mut Input<'_>) -> Option<ImageSide> {
    non_negative_number(input)
        .map(ImageSide::Number)
        .or_else(|| non_negative_length_percentage(input).map(ImageSide::Value))
}

pub(crate) fn image_widths(input: &mut Input<'_>) -> Option<[ImageSide; 4]> {
    sides(input, |input| {
        input
            .word("auto")
            .then_some(ImageSide::Auto)
            .or_else(|| side(input))
    })
}

pub(crate) fn image_outsets(input: &mut Input<'_>) -> Option<[ImageSide; 4]> {
    sides(input, |input| {
        side(input)
            .filter(|side| !matches!(side, ImageSide::Value(value) if value.has_percentage()))
    })
}

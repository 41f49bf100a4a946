//! Borders, outlines and border images.

use super::{
    Input, color, keyword, non_negative_length, non_negative_length_percentage,
    non_negative_number, pair, sides,
};
use crate::values::{
    BorderStyle, Color, ImageSide, ImageSlice, LengthPercentage, OutlineStyle, Radius,
};

/// A width that falls short of a whole device pixel by no more than this is that pixel, and lost
/// the rest to rounding.
const SNAP_TOLERANCE: f32 = 1e-3;

/// A `<line-width>`.
pub(crate) fn thickness(input: &mut Input<'_>) -> Option<f32> {
    const NAMED: &[(&str, f32)] = &[("thin", 1.0), ("medium", 3.0), ("thick", 5.0)];

    match input.choose(NAMED) {
        Some(width) => Some(width * input.context.zoom() as f32),
        None => non_negative_length(input),
    }
}

pub(crate) fn width(input: &mut Input<'_>) -> Option<f32> {
    let width = thickness(input)?;
    Some(snap_width(width, input.context.environment.scale))
}

/// A line's width, snapped to device pixels (CSS Values 4 §6.1).
pub(crate) fn snap_width(width: f32, scale: f64) -> f32 {
    if width <= 0.0 {
        return 0.0;
    }

    let scale = scale as f32;
    let device_pixels = (width * scale + SNAP_TOLERANCE).floor().max(1.0);
    device_pixels / scale
}

pub(crate) fn radius(input: &mut Input<'_>) -> Option<Radius> {
    let [x, y] = pair(non_negative_length_percentage)(input)?;
    Some(Radius { x, y })
}

/// The value of `border-radius`.
pub(crate) fn radii(input: &mut Input<'_>) -> Option<[Radius; 4]> {
    let horizontal = sides(input, non_negative_length_percentage)?;
    let vertical = if input.take_delim('/') {
        sides(input, non_negative_length_percentage)?
    } else {
        horizontal.clone()
    };

    Some(std::array::from_fn(|corner| Radius {
        x: horizontal[corner].clone(),
        y: vertical[corner].clone(),
    }))
}

pub(crate) fn outline_style(input: &mut Input<'_>) -> Option<OutlineStyle> {
    if input.take_word("auto") {
        return Some(OutlineStyle::Auto);
    }
    let style = keyword(input).filter(|&style| style != BorderStyle::Hidden)?;
    Some(OutlineStyle::Line(style))
}

pub(crate) fn outline_color(input: &mut Input<'_>) -> Option<Color> {
    if input.take_word("invert") {
        return Some(Color::CURRENT);
    }
    color::color(input)
}

pub(crate) fn slice(input: &mut Input<'_>) -> Option<ImageSlice> {
    let starts_with_fill = input.take_word("fill");
    let offsets = sides(input, slice_offset)?;
    let fill = starts_with_fill || input.take_word("fill");
    Some(ImageSlice { offsets, fill })
}

/// A number of the image's own pixels, or a percentage.
fn slice_offset(input: &mut Input<'_>) -> Option<LengthPercentage> {
    if let Some(pixels) = non_negative_number(input) {
        return Some(LengthPercentage::px(pixels.into()));
    }
    non_negative_length_percentage(input).filter(|offset| offset.as_fraction().is_some())
}

fn image_side(input: &mut Input<'_>) -> Option<ImageSide> {
    if let Some(multiple) = non_negative_number(input) {
        return Some(ImageSide::Number(multiple));
    }
    non_negative_length_percentage(input).map(ImageSide::Value)
}

pub(crate) fn image_widths(input: &mut Input<'_>) -> Option<[ImageSide; 4]> {
    sides(input, |input| {
        if input.take_word("auto") {
            return Some(ImageSide::Auto);
        }
        image_side(input)
    })
}

pub(crate) fn image_outsets(input: &mut Input<'_>) -> Option<[ImageSide; 4]> {
    sides(input, |input| match image_side(input)? {
        ImageSide::Value(value) if value.has_percentage() => None,
        side => Some(side),
    })
}

//! The properties that only SVG has. Their lengths need no unit.

use super::{
    Input, color, keyword, length_percentage, non_negative_length_percentage, none_or, sequence,
    url,
};
use crate::values::{BaselineShift, LengthPercentage, List, Paint, PaintPart};

pub(crate) fn length(input: &mut Input<'_>) -> Option<LengthPercentage> {
    input.unitless = true;
    length_percentage(input)
}

pub(crate) fn non_negative_length(input: &mut Input<'_>) -> Option<LengthPercentage> {
    input.unitless = true;
    non_negative_length_percentage(input)
}

/// `stroke-dasharray`, whose commas may be left out.
pub(crate) fn dashes(input: &mut Input<'_>) -> Option<List<LengthPercentage>> {
    sequence(input, |input: &mut Input<'_>| {
        let dash = non_negative_length(input)?;
        input.take_delim(',');
        Some(dash)
    })
}

pub(crate) fn baseline_shift(input: &mut Input<'_>) -> Option<BaselineShift> {
    const NAMED: &[(&str, BaselineShift)] =
        &[("sub", BaselineShift::Sub), ("super", BaselineShift::Super)];

    if let Some(shift) = input.choose(NAMED) {
        return Some(shift);
    }
    if input.take_word("baseline") {
        return Some(BaselineShift::Length(LengthPercentage::px(0.0)));
    }
    length(input).map(BaselineShift::Length)
}

pub(crate) fn paint(input: &mut Input<'_>) -> Option<Paint> {
    const NAMED: &[(&str, Paint)] = &[
        ("none", Paint::None),
        ("context-fill", Paint::ContextFill),
        ("context-stroke", Paint::ContextStroke),
    ];

    if let Some(paint) = input.choose(NAMED) {
        return Some(paint);
    }
    if let Some(server) = url(input) {
        let fallback = none_or(color::color)(input).flatten();
        return Some(Paint::Server(server, fallback));
    }
    color::color(input).map(Paint::Color)
}

pub(crate) fn paint_order(input: &mut Input<'_>) -> Option<[PaintPart; 3]> {
    const NORMAL: [PaintPart; 3] = [PaintPart::Fill, PaintPart::Stroke, PaintPart::Markers];

    if input.take_word("normal") {
        return Some(NORMAL);
    }

    let mut order = input.repeated(keyword)?;
    for part in NORMAL {
        if !order.contains(&part) {
            order.push(part);
        }
    }

    // A part that was named twice has made the list too long.
    order.try_into().ok()
}

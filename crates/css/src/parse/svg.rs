//! The properties that only SVG has. Their lengths need no unit.

use super::{
    Input, color, keyword, length_percentage, non_negative_length_percentage, none_or, sequence,
    url,
};
use crate::values::{LengthPercentage, List, Paint, PaintPart};

pub(crate) fn length(input: &mut Input<'_>) -> Option<LengthPercentage> {
    input.unitless = true;
    length_percentage(input)
}

pub(crate) fn non_negative_length(input: &mut Input<'_>) -> Option<LengthPercentage> {
    input.unitless = true;
    non_negative_length_percentage(input)
}

pub(crate) fn dashes(input: &mut Input<'_>) -> Option<List<LengthPercentage>> {
    sequence(|input: &mut Input<'_>| non_negative_length(input).inspect(|_| _ = input.delim(',')))(
        input,
    )
}

pub(crate) fn paint(input: &mut Input<'_>) -> Option<Paint> {
    let named = input.choose(&[
        ("none", Paint::None),
        ("context-fill", Paint::ContextFill),
        ("context-stroke", Paint::ContextStroke),
    ]);
    named
        .or_else(|| {
            url(input).map(|url| Paint::Server(url, none_or(color::color)(input).flatten()))
        })
        .or_else(|| color::color(input).map(Paint::Color))
}

pub(crate) fn paint_order(input: &mut Input<'_>) -> Option<[PaintPart; 3]> {
    let first: Vec<PaintPart> = if input.word("normal") {
        Vec::new()
    } else {
        input.repeated(keyword)?
    };
    let rest = [PaintPart::Fill, PaintPart::Stroke, PaintPart::Markers]
        .into_iter()
        .filter(|part| !first.contains(part));
    Vec::from_iter(first.iter().copied().chain(rest))
        .try_into()
        .ok()
}

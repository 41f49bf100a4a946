//! `<image>`.

use std::sync::Arc;

use super::{
    Input, Parse, angle_or_zero, color, keyword, length_percentage, non_negative_length_percentage,
    once, position, string, url,
};
use crate::calc::Calculator;
use crate::unit::Dimension;
use crate::values::*;

pub(crate) fn image(input: &mut Input<'_>) -> Option<Image> {
    url(input).map(Image::Url).or_else(|| {
        input.function(|name, input| {
            let plain = name.strip_prefix("-webkit-");
            match plain.unwrap_or(name) {
                "image-set" => first_of_set(input),
                name => gradient(name, plain.is_some(), input)
                    .map(|gradient| Image::Gradient(Arc::new(gradient))),
            }
        })
    })
}

fn first_of_set(input: &mut Input<'_>) -> Option<Image> {
    let named = string(input).map(|text| {
        Image::Url(Url {
            text,
            location: input.context.location.clone(),
        })
    });
    named
        .or_else(|| image(input))
        .inspect(|_| input.tokens = &[])
}

fn gradient(name: &str, prefixed: bool, input: &mut Input<'_>) -> Option<Gradient> {
    let plain = name.strip_prefix("repeating-");
    let (before, mut mixing) = (input.tokens.len(), input.attempt(color::mixing));
    let kind = match plain.unwrap_or(name) {
        "linear-gradient" => GradientKind::Linear(
            input
                .attempt(|input| direction(input, prefixed))
                .unwrap_or(LineDirection::Angle(180.0)),
        ),
        "radial-gradient" if prefixed => {
            let center = position::position(input)
                .inspect(|_| _ = input.attempt(|input| radial_size(&mut { *input.expect(',')? })));
            GradientKind::Radial {
                size: radial_size(input).unwrap_or(FARTHEST),
                center: center.unwrap_or(Point::CENTER),
            }
        }
        "radial-gradient" => GradientKind::Radial {
            size: input.attempt(radial_size).unwrap_or(FARTHEST),
            center: position::at(input).unwrap_or(Point::CENTER),
        },
        "conic-gradient" => {
            let from = if input.word("from") {
                angle_or_zero(input)?
            } else {
                0.0
            };
            GradientKind::Conic {
                from: from as f32,
                center: position::at(input).unwrap_or(Point::CENTER),
            }
        }
        _ => return None,
    };
    once(input, &mut mixing, color::mixing);
    if input.tokens.len() < before {
        input.expect(',')?;
    }
    let items = if matches!(kind, GradientKind::Conic { .. }) {
        items(input, turn)?
    } else {
        items(input, length_percentage)?
    };
    let is_modern = items
        .iter()
        .any(|item| matches!(item, GradientItem::Stop(color, _) if !color.legacy));
    Some(Gradient {
        kind,
        repeating: plain.is_some(),
        items,
        mixing: mixing.unwrap_or(if is_modern {
            ColorMixing::OKLAB
        } else {
            ColorMixing::SRGB
        }),
    })
}

/// The prefixed syntax names where the line starts, and measures angles anticlockwise from the right.
fn direction(input: &mut Input<'_>, prefixed: bool) -> Option<LineDirection> {
    if let Some(angle) = angle_or_zero(input) {
        return Some(LineDirection::Angle(if prefixed {
            90.0 - angle
        } else {
            angle
        }));
    }
    (prefixed || input.word("to")).then_some(())?;
    let (mut right, mut bottom) = (None, None);
    while once(input, &mut right, |input| {
        input.choose(&[("left", prefixed), ("right", !prefixed)])
    }) || once(input, &mut bottom, |input| {
        input.choose(&[("top", prefixed), ("bottom", !prefixed)])
    }) {}
    Some(match (right, bottom) {
        (Some(right), Some(bottom)) => LineDirection::Corner { right, bottom },
        (Some(right), None) => LineDirection::Angle(if right { 90.0 } else { 270.0 }),
        (None, bottom) => LineDirection::Angle(if bottom? { 180.0 } else { 0.0 }),
    })
}

const FARTHEST: RadialSize = RadialSize::Ellipse(
    ShapeRadius::Extent(Extent::FarthestCorner),
    ShapeRadius::Extent(Extent::FarthestCorner),
);

fn radial_size(input: &mut Input<'_>) -> Option<RadialSize> {
    let (mut is_circle, mut extent, mut lengths) = (None, None, None);
    let extent_or_alias = |input: &mut Input<'_>| {
        keyword(input).or_else(|| {
            input.choose(&[
                ("cover", Extent::FarthestCorner),
                ("contain", Extent::ClosestSide),
            ])
        })
    };
    while once(input, &mut is_circle, |input| {
        input.choose(&[("circle", true), ("ellipse", false)])
    }) || once(input, &mut extent, extent_or_alias)
        || once(input, &mut lengths, |input| {
            input.repeated(non_negative_length_percentage)
        })
    {}
    let radius = ShapeRadius::Extent(extent.unwrap_or(Extent::FarthestCorner));
    match (is_circle, extent, lengths.as_deref()) {
        (None, None, None) => None,
        (Some(true), _, None) => Some(RadialSize::Circle(radius)),
        (_, _, None) => Some(RadialSize::Ellipse(radius.clone(), radius)),
        (Some(true) | None, None, Some([radius])) if !radius.has_percentage() => {
            Some(RadialSize::Circle(ShapeRadius::Value(radius.clone())))
        }
        (Some(false) | None, None, Some([x, y])) => Some(RadialSize::Ellipse(
            ShapeRadius::Value(x.clone()),
            ShapeRadius::Value(y.clone()),
        )),
        _ => None,
    }
}

/// An angle or a percentage, as a percentage of a turn.
fn turn(input: &mut Input<'_>) -> Option<LengthPercentage> {
    let mixed = |input: &mut Input<'_>| {
        Calculator::with_percent(Dimension::Angle)
            .parse(input)
            .filter(|typed| typed.1 == Dimension::Angle)
    };
    let degrees = angle_or_zero(input)
        .or_else(|| input.attempt(mixed).map(|typed| typed.0.resolve(360.0)))?;
    Some(LengthPercentage::percent(degrees / 3.6))
}

fn items(input: &mut Input<'_>, offset: impl Parse<LengthPercentage>) -> Option<Vec<GradientItem>> {
    let mut items = Vec::new();
    input.comma_separated(|input| {
        match color::color(input) {
            Some(color) => {
                items.push(GradientItem::Stop(color, offset(input)));
                items.extend(offset(input).map(|second| GradientItem::Stop(color, Some(second))));
            }
            None if matches!(items.last()?, GradientItem::Stop(..)) => {
                items.push(GradientItem::Hint(offset(input)?))
            }
            None => return None,
        }
        Some(())
    })?;
    matches!(items.last()?, GradientItem::Stop(..)).then_some(items)
}

//! `-webkit-gradient()`, the first syntax for gradients, which browsers still draw.
//!
//! ```text
//! -webkit-gradient(linear, POINT, POINT, STOP…)
//! -webkit-gradient(radial, POINT, RADIUS, POINT, RADIUS, STOP…)
//! ```

use crate::parse::{Input, color, factor, fraction, non_negative_number, number};
use crate::values::{
    Color, ColorMixing, Gradient, GradientCircle, GradientItem, GradientKind, LengthPercentage,
    LineDirection, Point,
};

pub(super) fn gradient(input: &mut Input<'_>) -> Option<Gradient> {
    let kind = if input.take_word("linear") {
        let from = input.after_comma(point)?;
        let to = input.after_comma(point)?;
        GradientKind::Linear(LineDirection::Between(from, to))
    } else {
        input.expect_word("radial")?;
        let from = input.after_comma(circle)?;
        let to = input.after_comma(circle)?;
        GradientKind::TwoCircles(from, to)
    };

    let mut stops = input
        .repeated(|input| input.after_comma(|input| input.function(stop)))
        .unwrap_or_default();
    if stops.is_empty() {
        return Some(Gradient::solid(Color::TRANSPARENT));
    }

    // Stops may come in any order here.
    stops.sort_by(|a, b| a.offset.total_cmp(&b.offset));
    let mut items = Vec::with_capacity(stops.len());
    for Stop { offset, color } in stops {
        let offset = LengthPercentage::percent(offset * 100.0);
        items.push(GradientItem::Stop(color, Some(offset)));
    }

    Some(Gradient {
        kind,
        repeating: false,
        items,
        mixing: ColorMixing::SRGB,
    })
}

fn point(input: &mut Input<'_>) -> Option<Point> {
    let x = coordinate(input, "left", "right")?;
    let y = coordinate(input, "top", "bottom")?;
    Some(Point { x, y })
}

/// A side, a percentage, or a bare number of pixels.
fn coordinate(input: &mut Input<'_>, start: &str, end: &str) -> Option<LengthPercentage> {
    if let Some(percent) = input.choose(&[(start, 0.0), ("center", 50.0), (end, 100.0)]) {
        return Some(LengthPercentage::percent(percent));
    }
    if let Some(pixels) = number(input) {
        return Some(LengthPercentage::px(pixels));
    }
    Some(LengthPercentage::percent(fraction(input)? * 100.0))
}

fn circle(input: &mut Input<'_>) -> Option<GradientCircle> {
    let center = point(input)?;
    let radius = input.after_comma(non_negative_number)?;
    Some(GradientCircle { center, radius })
}

struct Stop {
    offset: f64,
    color: Color,
}

fn stop(name: &str, input: &mut Input<'_>) -> Option<Stop> {
    let offset = match name {
        "from" => 0.0,
        "to" => 1.0,
        "color-stop" => input.before_comma(factor)?,
        _ => return None,
    };
    let color = color::color(input)?;
    Some(Stop { offset, color })
}

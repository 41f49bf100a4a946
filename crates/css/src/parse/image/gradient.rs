//! Linear, radial and conic gradients.

use crate::calc::Calculator;
use crate::parse::{
    Input, Parse, angle_or_zero, color, keyword, length_percentage, non_negative_length_percentage,
    position,
};
use crate::unit::Dimension;
use crate::values::{
    ColorMixing, Extent, Gradient, GradientItem, GradientKind, LengthPercentage, LineDirection,
    Point, RadialSize, ShapeRadius,
};

const DEFAULT_RADIAL_SIZE: RadialSize = RadialSize::Ellipse(
    ShapeRadius::Extent(Extent::FarthestCorner),
    ShapeRadius::Extent(Extent::FarthestCorner),
);

const DOWNWARDS: LineDirection = LineDirection::Angle(180.0);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Standard,
    /// That of the `-webkit-` functions, which follow an early draft.
    Prefixed,
}

pub(super) fn gradient(name: &str, dialect: Dialect, input: &mut Input<'_>) -> Option<Gradient> {
    let plain_name = name.strip_prefix("repeating-");
    let repeating = plain_name.is_some();

    // The colour space may come before the geometry or after it, and both may be left out.
    let all_tokens = input.tokens.len();
    let mut mixing = input.attempt(color::mixing);
    let kind = match plain_name.unwrap_or(name) {
        "linear-gradient" => linear(input, dialect),
        "radial-gradient" if dialect == Dialect::Prefixed => prefixed_radial(input),
        "radial-gradient" => radial(input),
        "conic-gradient" => conic(input)?,
        _ => return None,
    };
    input.fill(&mut mixing, color::mixing);
    if input.tokens.len() < all_tokens {
        input.expect_delim(',')?;
    }

    let items = match kind {
        GradientKind::Conic { .. } => stops_and_hints(input, part_of_turn)?,
        _ => stops_and_hints(input, length_percentage)?,
    };
    let mixing = mixing.unwrap_or_else(|| default_mixing(&items));
    Some(Gradient {
        kind,
        repeating,
        items,
        mixing,
    })
}

/// sRGB, unless a colour is written in a syntax that came with Oklab (CSS Color 4 §12.1).
fn default_mixing(items: &[GradientItem]) -> ColorMixing {
    let is_modern =
        |item: &GradientItem| matches!(item, GradientItem::Stop(color, _) if !color.is_legacy());
    if items.iter().any(is_modern) {
        ColorMixing::OKLAB
    } else {
        ColorMixing::SRGB
    }
}

fn linear(input: &mut Input<'_>, dialect: Dialect) -> GradientKind {
    let direction = input.attempt(|input| line_direction(input, dialect));
    GradientKind::Linear(direction.unwrap_or(DOWNWARDS))
}

/// The prefixed syntax names where the line starts, and measures angles anticlockwise from the
/// right.
fn line_direction(input: &mut Input<'_>, dialect: Dialect) -> Option<LineDirection> {
    let is_prefixed = dialect == Dialect::Prefixed;

    if let Some(angle) = angle_or_zero(input) {
        let angle = if is_prefixed { 90.0 - angle } else { angle };
        return Some(LineDirection::Angle(angle));
    }

    if !is_prefixed {
        input.expect_word("to")?;
    }
    let horizontal = [("left", is_prefixed), ("right", !is_prefixed)];
    let vertical = [("top", is_prefixed), ("bottom", !is_prefixed)];
    let mut ends_right = None;
    let mut ends_bottom = None;
    while input.fill_choice(&mut ends_right, &horizontal)
        || input.fill_choice(&mut ends_bottom, &vertical)
    {}

    Some(match (ends_right, ends_bottom) {
        (Some(right), Some(bottom)) if is_prefixed => diagonal(right, bottom),
        (Some(right), Some(bottom)) => LineDirection::Corner { right, bottom },
        (None, Some(false)) => LineDirection::Angle(0.0),
        (Some(true), None) => LineDirection::Angle(90.0),
        (None, Some(true)) => LineDirection::Angle(180.0),
        (Some(false), None) => LineDirection::Angle(270.0),
        (None, None) => return None,
    })
}

/// The line from corner to corner, which the prefixed syntax takes whatever the box's shape.
fn diagonal(ends_right: bool, ends_bottom: bool) -> LineDirection {
    let side = |is_far: bool| LengthPercentage::percent(if is_far { 100.0 } else { 0.0 });
    let corner = |right, bottom| Point {
        x: side(right),
        y: side(bottom),
    };
    LineDirection::Between(
        corner(!ends_right, !ends_bottom),
        corner(ends_right, ends_bottom),
    )
}

fn radial(input: &mut Input<'_>) -> GradientKind {
    let size = input.attempt(radial_size).unwrap_or(DEFAULT_RADIAL_SIZE);
    let center = position::at(input).unwrap_or(Point::CENTER);
    GradientKind::Radial { size, center }
}

/// The centre comes first here, and is an argument of its own.
fn prefixed_radial(input: &mut Input<'_>) -> GradientKind {
    let center = position::position(input);

    let mut size = None;
    if center.is_some() {
        size = input.attempt(|input| input.after_comma(radial_size));
    }
    if size.is_none() {
        size = radial_size(input);
    }

    GradientKind::Radial {
        size: size.unwrap_or(DEFAULT_RADIAL_SIZE),
        center: center.unwrap_or(Point::CENTER),
    }
}

#[derive(Clone, Copy)]
enum EndingShape {
    Circle,
    Ellipse,
}

fn radial_size(input: &mut Input<'_>) -> Option<RadialSize> {
    use EndingShape::{Circle, Ellipse};

    let mut shape = None;
    let mut extent = None;
    let mut lengths = None;
    while input.fill_choice(&mut shape, &[("circle", Circle), ("ellipse", Ellipse)])
        || input.fill(&mut extent, radial_extent)
        || input.fill(&mut lengths, |input| {
            input.repeated(non_negative_length_percentage)
        })
    {}

    let Some(lengths) = lengths else {
        let radius = ShapeRadius::Extent(extent.unwrap_or(Extent::FarthestCorner));
        return match (shape, extent) {
            (None, None) => None,
            (Some(Circle), _) => Some(RadialSize::Circle(radius)),
            _ => Some(RadialSize::Ellipse(radius.clone(), radius)),
        };
    };
    if extent.is_some() {
        return None;
    }

    let radius = |length: &LengthPercentage| ShapeRadius::Value(length.clone());
    match (shape, &lengths[..]) {
        (Some(Circle) | None, [length]) if !length.has_percentage() => {
            Some(RadialSize::Circle(radius(length)))
        }
        (Some(Ellipse) | None, [x, y]) => Some(RadialSize::Ellipse(radius(x), radius(y))),
        _ => None,
    }
}

fn radial_extent(input: &mut Input<'_>) -> Option<Extent> {
    const OLD_NAMES: &[(&str, Extent)] = &[
        ("cover", Extent::FarthestCorner),
        ("contain", Extent::ClosestSide),
    ];

    keyword(input).or_else(|| input.choose(OLD_NAMES))
}

fn conic(input: &mut Input<'_>) -> Option<GradientKind> {
    let mut from = 0.0;
    if input.take_word("from") {
        from = angle_or_zero(input)? as f32;
    }

    let center = position::at(input).unwrap_or(Point::CENTER);
    Some(GradientKind::Conic { from, center })
}

/// An angle or a percentage, as a percentage of a turn.
fn part_of_turn(input: &mut Input<'_>) -> Option<LengthPercentage> {
    const DEGREES_IN_A_PERCENT: f64 = 3.6;

    let degrees = match angle_or_zero(input) {
        Some(degrees) => degrees,
        None => {
            let calculator = Calculator::with_percent(Dimension::Angle);
            calculator.parse_as(input, Dimension::Angle)?.resolve(360.0)
        }
    };
    Some(LengthPercentage::percent(degrees / DEGREES_IN_A_PERCENT))
}

/// A `<color-stop-list>`, in which each hint lies between two stops.
fn stops_and_hints(
    input: &mut Input<'_>,
    offset: impl Parse<LengthPercentage>,
) -> Option<Vec<GradientItem>> {
    let ends_with_stop =
        |items: &[GradientItem]| matches!(items.last(), Some(GradientItem::Stop(..)));

    let mut items = Vec::new();
    loop {
        if let Some(color) = color::color(input) {
            items.push(GradientItem::Stop(color.clone(), offset(input)));
            if let Some(second_offset) = offset(input) {
                items.push(GradientItem::Stop(color, Some(second_offset)));
            }
        } else if ends_with_stop(&items) {
            items.push(GradientItem::Hint(offset(input)?));
        } else {
            return None;
        }

        if !input.take_delim(',') {
            break;
        }
    }

    if ends_with_stop(&items) {
        Some(items)
    } else {
        None
    }
}

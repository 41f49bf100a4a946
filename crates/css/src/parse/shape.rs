//! `<basic-shape>`, and the properties that take one.

use std::sync::Arc;

use super::path_commands::{self, coordinate_pair};
use super::{
    Input, auto_or, border, keyword, length_percentage, non_negative_length_percentage, position,
    sides, url,
};
use crate::values::{
    BasicShape, ClipPath, Extent, FillRule, GeometryBox, LengthPercentage, RadialSize, Radius,
    ShapeRadius, SvgPath,
};

const DEFAULT_RADIUS: ShapeRadius = ShapeRadius::Extent(Extent::ClosestSide);

pub(crate) fn clip_path(input: &mut Input<'_>) -> Option<ClipPath> {
    if let Some(url) = url(input) {
        return Some(ClipPath::Url(url));
    }

    let mut shape = None;
    let mut reference_box = None;
    while input.fill(&mut shape, basic_shape) || input.fill(&mut reference_box, keyword) {}

    Some(match shape {
        Some(shape) => ClipPath::Shape(shape, reference_box.unwrap_or(GeometryBox::BorderBox)),
        None => ClipPath::Box(reference_box?),
    })
}

/// `path()`, as the `d` property takes it.
pub(crate) fn path_data(input: &mut Input<'_>) -> Option<SvgPath> {
    input.call("path", path_commands::quoted).map(SvgPath::from)
}

pub(crate) fn basic_shape(input: &mut Input<'_>) -> Option<Arc<BasicShape>> {
    // In SVG's `clip-path` attribute, lengths need no unit even inside the function.
    let unitless = input.unitless;
    let shape = input.function(|name, input| {
        input.unitless = unitless;
        function(name, input)
    });
    shape.map(Arc::new)
}

fn function(name: &str, input: &mut Input<'_>) -> Option<BasicShape> {
    match name {
        "circle" => {
            let size = RadialSize::Circle(radius(input).unwrap_or(DEFAULT_RADIUS));
            Some(BasicShape::Round(size, position::at(input)))
        }
        "ellipse" => {
            let default = RadialSize::Ellipse(DEFAULT_RADIUS, DEFAULT_RADIUS);
            let size = input.attempt(ellipse_radii).unwrap_or(default);
            Some(BasicShape::Round(size, position::at(input)))
        }
        "polygon" => {
            let rule = fill_rule(input);
            Some(BasicShape::Polygon(
                rule,
                input.comma_separated(coordinate_pair)?,
            ))
        }
        "path" => {
            let rule = fill_rule(input);
            Some(BasicShape::Path(rule, path_commands::quoted(input)?))
        }
        "shape" => {
            let rule = keyword(input).unwrap_or(FillRule::NonZero);
            Some(BasicShape::Shape(rule, path_commands::shape(input)?))
        }
        "inset" => rounded(sides(input, length_percentage)?, input),
        "rect" => rounded(rect_insets(input)?, input),
        "xywh" => rounded(xywh_insets(input)?, input),
        _ => None,
    }
}

fn radius(input: &mut Input<'_>) -> Option<ShapeRadius> {
    if let Some(extent) = keyword(input) {
        return Some(ShapeRadius::Extent(extent));
    }
    non_negative_length_percentage(input).map(ShapeRadius::Value)
}

fn ellipse_radii(input: &mut Input<'_>) -> Option<RadialSize> {
    let x = radius(input)?;
    let y = radius(input)?;
    Some(RadialSize::Ellipse(x, y))
}

fn fill_rule(input: &mut Input<'_>) -> FillRule {
    input.before_comma(keyword).unwrap_or(FillRule::NonZero)
}

/// `rect()` measures all four edges from the top and the left. `auto` is the edge of the box.
fn rect_insets(input: &mut Input<'_>) -> Option<[LengthPercentage; 4]> {
    let edges = input.repeated(auto_or(length_percentage))?;
    let [top, right, bottom, left]: [_; 4] = edges.try_into().ok()?;

    let right = right.map(|edge| edge.complement());
    let bottom = bottom.map(|edge| edge.complement());
    Some([top, right, bottom, left].map(|inset| inset.unwrap_or(LengthPercentage::ZERO)))
}

fn xywh_insets(input: &mut Input<'_>) -> Option<[LengthPercentage; 4]> {
    let [left, top, width, height]: [_; 4] = input.repeated(length_percentage)?.try_into().ok()?;

    let right = left.plus(&width).complement();
    let bottom = top.plus(&height).complement();
    Some([top, right, bottom, left])
}

/// The rectangle with these insets, and with the corners that come next, if any do.
fn rounded(insets: [LengthPercentage; 4], input: &mut Input<'_>) -> Option<BasicShape> {
    let corners = if input.take_word("round") {
        border::radii(input)?
    } else {
        [Radius::ZERO; 4]
    };
    Some(BasicShape::Inset(insets, Box::new(corners)))
}

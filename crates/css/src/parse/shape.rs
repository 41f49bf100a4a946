//! `<basic-shape>` and SVG path data.

use std::sync::Arc;

use kurbo::{BezPath, Point as Place};

use super::{
    Input, auto_or, border, keyword, length_percentage, non_negative_length_percentage, once,
    position, sides, string, url,
};
use crate::values::*;

impl PathData {
    /// Reads SVG path data, as far as it is valid. The flag says whether all of it was.
    pub fn parse(text: &str) -> (Self, bool) {
        use svgtypes::SimplePathSegment as Segment;
        let (mut path, place) = (BezPath::new(), |x, y| {
            Place::new(crate::calc::finite(x), crate::calc::finite(y))
        });
        // An arc with an absurd radius is divided into billions of curves.
        let is_tame = |segment| match segment {
            Ok(svgtypes::PathSegment::EllipticalArc { rx, ry, x, y, .. }) => {
                [rx, ry, x, y].iter().all(|value: &f64| value.abs() < 1e12)
                    && (1e-9..1e9).contains(&((rx.abs() + 1e-300) / (ry.abs() + 1e-300)))
                    || rx * ry == 0.0
            }
            _ => true,
        };
        let mut is_valid = svgtypes::PathParser::from(text).all(is_tame);
        for segment in svgtypes::SimplifyingPathParser::from(if is_valid { text } else { "" }) {
            match segment {
                Ok(Segment::MoveTo { x, y }) => path.move_to(place(x, y)),
                Ok(Segment::LineTo { x, y }) => path.line_to(place(x, y)),
                Ok(Segment::Quadratic { x1, y1, x, y }) => path.quad_to(place(x1, y1), place(x, y)),
                Ok(Segment::CurveTo {
                    x1,
                    y1,
                    x2,
                    y2,
                    x,
                    y,
                }) => path.curve_to(place(x1, y1), place(x2, y2), place(x, y)),
                Ok(Segment::ClosePath) => path.close_path(),
                Err(_) => {
                    is_valid = false;
                    break;
                }
            }
        }
        (Self(Arc::new(path)), is_valid)
    }
}

fn quoted_path(input: &mut Input<'_>) -> Option<PathData> {
    let (data, is_valid) = PathData::parse(&string(input)?);
    (is_valid && !data.0.elements().is_empty()).then_some(data)
}

pub(crate) fn path_data(input: &mut Input<'_>) -> Option<PathData> {
    input.call("path", quoted_path)
}

fn radius(input: &mut Input<'_>) -> Option<ShapeRadius> {
    keyword(input)
        .map(ShapeRadius::Extent)
        .or_else(|| non_negative_length_percentage(input).map(ShapeRadius::Value))
}

fn function(name: &str, input: &mut Input<'_>) -> Option<BasicShape> {
    const CLOSEST: ShapeRadius = ShapeRadius::Extent(Extent::ClosestSide);
    let fill_rule = |input: &mut Input<'_>| {
        input
            .attempt(|input| keyword(input).filter(|_| input.delim(',')))
            .unwrap_or(FillRule::NonZero)
    };
    let insets = match name {
        "circle" => {
            return Some(BasicShape::Round(
                RadialSize::Circle(radius(input).unwrap_or(CLOSEST)),
                position::at(input),
            ));
        }
        "ellipse" => {
            let (x, y) = input
                .attempt(|input| radius(input).zip(radius(input)))
                .unwrap_or((CLOSEST, CLOSEST));
            return Some(BasicShape::Round(
                RadialSize::Ellipse(x, y),
                position::at(input),
            ));
        }
        "polygon" => {
            return Some(BasicShape::Polygon(
                fill_rule(input),
                input.comma_separated(|input| {
                    Some(Point {
                        x: length_percentage(input)?,
                        y: length_percentage(input)?,
                    })
                })?,
            ));
        }
        "path" => return Some(BasicShape::Path(fill_rule(input), quoted_path(input)?)),
        "inset" => sides(input, length_percentage)?,
        "rect" => {
            let edges: [_; 4] = input
                .repeated(auto_or(length_percentage))?
                .try_into()
                .ok()?;
            std::array::from_fn(|side| {
                edges[side].as_ref().map_or(LengthPercentage::ZERO, |edge| {
                    if matches!(side, 1 | 2) {
                        edge.complement()
                    } else {
                        edge.clone()
                    }
                })
            })
        }
        "xywh" => {
            let [x, y, width, height]: [_; 4] =
                input.repeated(length_percentage)?.try_into().ok()?;
            let far = |near: &LengthPercentage, size: LengthPercentage| {
                LengthPercentage::from(near.to_calc().plus(size.to_calc())).complement()
            };
            [y.clone(), far(&x, width), far(&y, height), x]
        }
        _ => return None,
    };
    Some(BasicShape::Inset(
        insets,
        Box::new(if input.word("round") {
            border::radii(input)?
        } else {
            [Radius::ZERO; 4]
        }),
    ))
}

pub(crate) fn basic_shape(input: &mut Input<'_>) -> Option<Arc<BasicShape>> {
    input.function(function).map(Arc::new)
}

pub(crate) fn clip_path(input: &mut Input<'_>) -> Option<ClipPath> {
    url(input).map(ClipPath::Url).or_else(|| {
        let (mut shape, mut area) = (None, None);
        while once(input, &mut shape, basic_shape) || once(input, &mut area, keyword) {}
        shape
            .map(|shape| ClipPath::Shape(shape, area.unwrap_or(GeometryBox::BorderBox)))
            .or(area.map(ClipPath::Box))
    })
}

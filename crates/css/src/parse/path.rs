//! SVG path data.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{BezPath, Point};
use svgtypes::{PathParser, PathSegment, SimplePathSegment, SimplifyingPathParser};

use crate::calc::finite;
use crate::values::PathData;

/// An arc is turned into more curves the larger and the flatter it is. Beyond these bounds on its
/// numbers, and on the ratio of its radii, that would be billions.
const MAX_ARC_COORDINATE: f64 = 1e12;
const ARC_ASPECTS: Range<f64> = 1e-9..1e9;

impl PathData {
    /// Reads path data as the `d` attribute does, which is drawn up to its first error.
    pub fn parse_until_error(text: &str) -> Self {
        let mut path = BezPath::new();
        if !has_absurd_arc(text) {
            let _ = append(&mut path, text);
        }
        Self(Arc::new(path))
    }
}

fn has_absurd_arc(text: &str) -> bool {
    PathParser::from(text).flatten().any(is_absurd_arc)
}

fn is_absurd_arc(segment: PathSegment) -> bool {
    let PathSegment::EllipticalArc { rx, ry, x, y, .. } = segment else {
        return false;
    };

    // Such an arc is a straight line.
    if rx * ry == 0.0 {
        return false;
    }

    let is_in_range = [rx, ry, x, y]
        .iter()
        .all(|value| value.abs() < MAX_ARC_COORDINATE);
    !is_in_range || !ARC_ASPECTS.contains(&(rx / ry).abs())
}

/// Adds the segments of `text`, up to the first error.
fn append(path: &mut BezPath, text: &str) -> Result<(), svgtypes::Error> {
    let point = |x, y| Point::new(finite(x), finite(y));

    for segment in SimplifyingPathParser::from(text) {
        match segment? {
            SimplePathSegment::MoveTo { x, y } => path.move_to(point(x, y)),
            SimplePathSegment::LineTo { x, y } => path.line_to(point(x, y)),
            SimplePathSegment::Quadratic { x1, y1, x, y } => {
                path.quad_to(point(x1, y1), point(x, y))
            }
            SimplePathSegment::CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
            } => {
                path.curve_to(point(x1, y1), point(x2, y2), point(x, y));
            }
            SimplePathSegment::ClosePath => path.close_path(),
        }
    }
    Ok(())
}

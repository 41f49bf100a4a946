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
    // An arc's radii grow until it reaches from wherever the path has got to.
    let mut may_be_far = false;
    for segment in PathParser::from(text).flatten() {
        may_be_far |= ends_far_away(segment);
        if is_absurd_arc(segment, may_be_far) {
            return true;
        }
    }
    false
}

fn ends_far_away(segment: PathSegment) -> bool {
    let distance = match segment {
        PathSegment::MoveTo { x, y, .. }
        | PathSegment::LineTo { x, y, .. }
        | PathSegment::CurveTo { x, y, .. }
        | PathSegment::SmoothCurveTo { x, y, .. }
        | PathSegment::Quadratic { x, y, .. }
        | PathSegment::SmoothQuadratic { x, y, .. }
        | PathSegment::EllipticalArc { x, y, .. } => x.abs().max(y.abs()),
        PathSegment::HorizontalLineTo { x, .. } => x.abs(),
        PathSegment::VerticalLineTo { y, .. } => y.abs(),
        PathSegment::ClosePath { .. } => 0.0,
    };
    distance >= MAX_ARC_COORDINATE
}

fn is_absurd_arc(segment: PathSegment, may_be_far: bool) -> bool {
    let PathSegment::EllipticalArc { rx, ry, .. } = segment else {
        return false;
    };

    // Such an arc is a straight line.
    if rx * ry == 0.0 {
        return false;
    }

    let is_vast = rx.abs().max(ry.abs()) >= MAX_ARC_COORDINATE;
    may_be_far || is_vast || !ARC_ASPECTS.contains(&(rx / ry).abs())
}

/// Adds the segments of `text`, up to the first error.
fn append(path: &mut BezPath, text: &str) -> Result<(), svgtypes::Error> {
    let point = |x, y| Point::new(finite(x), finite(y));

    // Only arcs that are millions of pixels wide can make so many curves.
    let most_segments = 2 * text.len() + 256;

    for segment in SimplifyingPathParser::from(text).take(most_segments) {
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

//! Has tiny-skia cut a path into dashes.

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Stroke, Vec2};
use tiny_skia::PathSegment;

use crate::path::to_skia;

/// A path with more dashes and gaps than this is stroked solid. That bounds the work that a tiny
/// pattern on a long path can ask for.
pub(crate) const MOST_INTERVALS: f64 = 100_000.0;

/// tiny-skia works in single precision to a fixed tolerance, so it is given the path at about this
/// size.
const STANDARD_SIZE: f64 = 4096.0;

/// A gap of no length still parts two dashes. It is given this length at the standard size, or
/// tiny-skia would join the last dash of a closed path to the first.
const SHORTEST_GAP: f32 = 1.0 / 256.0;

/// A path's dashes, each a subpath.
pub(super) struct Dashes {
    /// `None` if only a gap falls on the path.
    standard: Option<tiny_skia::Path>,
    origin: Point,
    zoom: f64,
}

/// Returns `None` if the stroke is to be solid: it has no pattern, one that is not valid, or too
/// many dashes. `bounds` are the path's.
pub(super) fn cut(path: &BezPath, bounds: Rect, stroke: &Stroke) -> Option<Dashes> {
    if stroke.dash_pattern.is_empty() {
        return None;
    }

    // A power of two rounds nothing, so a dash that ends at a corner does not turn it.
    let size = bounds.size().max_side() + stroke.width;
    let zoom = libm::exp2(libm::log2(STANDARD_SIZE / size).round());

    let origin = bounds.origin();
    let to_standard = Affine::scale(zoom) * Affine::translate(-origin.to_vec2());
    let line = to_skia(path, |point| to_standard * point)?;

    // A pattern of odd length starts on a gap the second time round.
    let twice = stroke.dash_pattern.iter().chain(&stroke.dash_pattern);
    let mut pattern: Vec<f32> = twice.map(|length| (length * zoom) as f32).collect();
    for [dash, gap] in pattern.as_chunks_mut().0 {
        if *gap == 0.0 && *dash > SHORTEST_GAP {
            *dash -= SHORTEST_GAP;
            *gap = SHORTEST_GAP;
        }
    }

    let period = f64::from(pattern.iter().sum::<f32>());
    let mut length = 0.0;
    for [from, to] in line.points().array_windows() {
        length += f64::from(from.distance(*to));
    }
    if length * pattern.len() as f64 > MOST_INTERVALS * period {
        return None;
    }

    let dash = tiny_skia::StrokeDash::new(pattern, (stroke.dash_offset * zoom) as f32)?;
    Some(Dashes {
        standard: line.dash(&dash, 1.0),
        origin,
        zoom,
    })
}

impl Dashes {
    /// The dashes in the coordinates of the path.
    pub(super) fn elements(&self) -> impl Iterator<Item = PathEl> {
        let back = |point: tiny_skia::Point| {
            self.origin + Vec2::new(point.x.into(), point.y.into()) / self.zoom
        };

        let segments = self.standard.iter().flat_map(tiny_skia::Path::segments);
        segments.map(move |segment| match segment {
            PathSegment::MoveTo(to) => PathEl::MoveTo(back(to)),
            PathSegment::LineTo(to) => PathEl::LineTo(back(to)),
            PathSegment::QuadTo(control, to) => PathEl::QuadTo(back(control), back(to)),
            PathSegment::CubicTo(first, second, to) => {
                PathEl::CurveTo(back(first), back(second), back(to))
            }
            PathSegment::Close => PathEl::ClosePath,
        })
    }
}

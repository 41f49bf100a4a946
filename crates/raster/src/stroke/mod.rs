//! The outline of what a pen covers as it follows a path.
//!
//! tiny-skia cuts the dashes. Each subpath then becomes a list of [`spans`], lines and gentle
//! curves, and its [`outline`] goes out along their left and back along their right.
//!
//! The outline is made of curves, so it holds at any scale. tiny-skia's stroker gives the same
//! picture, and a test holds this one to it, but at that precision it takes several times as long
//! as painting the result: see `docs/performance.md`.

mod dash;
mod outline;
mod spans;

use kurbo::{BezPath, Cap, Join, PathEl, Rect, Stroke};

use crate::fingerprint::{Fingerprint, Subject};
use crate::path::{PackedPath, PathSink};
use outline::Pen;
use spans::Stroker;

pub(crate) use dash::MOST_INTERVALS;

/// An outline strays by no more than this share of the stroke's size: a quarter of a pixel when the
/// stroke spans 2,048.
const TOLERANCE_BY_SIZE: f64 = 1.0 / 8192.0;

/// Nor by more than this share of its width, so that a long thin line keeps its weight.
const TOLERANCE_BY_WIDTH: f64 = 1.0 / 128.0;

/// A path and the pen that follows it. Its outline is found when it is drawn, on the threads that
/// draw. See [`Shape::stroked`](crate::Shape::stroked).
#[derive(Clone, Debug, PartialEq)]
pub struct StrokedPath {
    path: BezPath,
    stroke: Stroke,
    /// The bounds of the path itself, or `None` if the stroke draws nothing.
    path_bounds: Option<Rect>,
    fingerprint: Fingerprint,
}

impl StrokedPath {
    pub(crate) fn new(path: BezPath, stroke: &Stroke) -> Self {
        let packed = PackedPath::new(&path);
        let caps = (stroke.start_cap as u64) << 8 | stroke.end_cap as u64;
        let fingerprint = Fingerprint::of(Subject::Stroke)
            .with(packed.fingerprint())
            .with_pair(stroke.width, stroke.miter_limit)
            .with_words(caps, stroke.join as u64)
            .with_words(
                stroke.dash_offset.to_bits(),
                stroke.dash_pattern.len() as u64,
            )
            .with_numbers(&stroke.dash_pattern);

        Self {
            path_bounds: drawn_bounds(&packed, stroke),
            path,
            stroke: stroke.clone(),
            fingerprint,
        }
    }

    /// The path that the pen follows.
    pub fn path(&self) -> &BezPath {
        &self.path
    }

    /// The pen.
    pub fn stroke(&self) -> &Stroke {
        &self.stroke
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    /// A rectangle around the outline, which is found without it.
    pub(crate) fn bounds(&self) -> Rect {
        let Some(bounds) = self.path_bounds else {
            return Rect::ZERO;
        };
        let radius = self.stroke.width / 2.0;

        // A rule or the side of a border must not seem to reach out of its box.
        if let [PathEl::MoveTo(from), PathEl::LineTo(to)] = self.path.elements()
            && [self.stroke.start_cap, self.stroke.end_cap] == [Cap::Butt; 2]
            && from != to
        {
            let along = (*to - *from) * (radius / (*to - *from).hypot2().sqrt());
            return bounds.inflate(along.y.abs(), along.x.abs());
        }

        let reach = reach(&self.stroke);
        bounds.inflate(reach, reach)
    }

    /// Gives `sink` the outline, or at least those of its subpaths and dashes that touch `seen`.
    pub(crate) fn trace(&self, seen: Rect, sink: &mut impl PathSink) {
        if let Some(bounds) = self.path_bounds {
            trace(&self.path, bounds, &self.stroke, seen, sink);
        }
    }
}

/// A rectangle that leaves nothing out.
pub(crate) const EVERYWHERE: Rect = Rect::new(f64::MIN, f64::MIN, f64::MAX, f64::MAX);

/// The whole outline, to be filled by the non-zero rule.
pub(crate) fn outline_of(path: &BezPath, stroke: &Stroke) -> BezPath {
    let Some(bounds) = drawn_bounds(&PackedPath::new(path), stroke) else {
        return BezPath::new();
    };

    // Most joins take one element on the inside, and up to three on the outside.
    let mut outline = Vec::with_capacity(4 * path.elements().len() + 4);
    trace(path, bounds, stroke, EVERYWHERE, &mut outline);
    BezPath::from_vec(outline)
}

/// The bounds of a path's points, unless stroking it draws nothing.
fn drawn_bounds(path: &PackedPath, stroke: &Stroke) -> Option<Rect> {
    let has_width = stroke.width > 0.0 && stroke.width.is_finite();
    path.hull().filter(|_| has_width)
}

/// How far from its path a stroke can reach.
fn reach(stroke: &Stroke) -> f64 {
    let mut radii = 1.0_f64;
    if stroke.start_cap == Cap::Square || stroke.end_cap == Cap::Square {
        radii = std::f64::consts::SQRT_2;
    }
    if stroke.join == Join::Miter {
        radii = radii.max(Pen::miter_limit(stroke));
    }
    radii * stroke.width / 2.0
}

fn trace(path: &BezPath, bounds: Rect, stroke: &Stroke, seen: Rect, sink: &mut impl PathSink) {
    let size = bounds.size().max_side() + stroke.width;
    let tolerance = (size * TOLERANCE_BY_SIZE).min(stroke.width * TOLERANCE_BY_WIDTH);
    let reach = reach(stroke) + tolerance;

    let pen = Pen::new(stroke, tolerance);
    let mut stroker = Stroker::new(pen, seen.inflate(reach, reach), sink);
    match dash::cut(path, bounds, stroke) {
        Some(dashes) => stroker.add(dashes.elements()),
        None => stroker.add(path),
    }
    stroker.finish();
}

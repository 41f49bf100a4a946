//! From an element's coordinates to a sketch.
//!
//! Points are projected before anything is drawn, so a line keeps its weight and an arrow its head
//! however its plane is scaled or turned.

use multiplane_raster::geometry::glam::{DMat4, DVec3, DVec4};
use multiplane_raster::geometry::{ConvexPolygon, Projection};
use multiplane_raster::kurbo::{self, Affine, BezPath, PathEl, Point, Rect};

use super::{Sketch, corners};

/// How closely a curve is followed under perspective, in its own pixels.
pub(super) const FLATNESS: f64 = 0.05;

impl Sketch {
    /// Where a point appears, unless it is behind the eye or out of reach.
    pub(crate) fn locate(&self, matrix: &DMat4, point: DVec3) -> Option<Point> {
        let clip = *matrix * point.extend(1.0);
        let is_seen = clip.w > 0.0 && self.sides().iter().all(|side| side.dot(clip) >= 0.0);
        if !is_seen {
            return None;
        }
        Some(divided(clip))
    }

    /// What appears of a path in the plane z = 0.
    pub(crate) fn trace(&self, matrix: &DMat4, path: &BezPath) -> BezPath {
        // Curves are kept where they can be, since they take less room in an SVG file.
        if let Some(affine) = as_affine(matrix) {
            let mapped = affine * path;
            if self.limit.contains_rect(mapped.control_box()) {
                return mapped;
            }
        }

        // A vast curve is followed less closely, or it would take any number of lines.
        let flatness = FLATNESS.max(path.control_box().size().max_side() * 1e-5);
        let mut subpaths: Vec<Vec<DVec3>> = Vec::new();
        kurbo::flatten(path, flatness, |element| {
            if matches!(element, PathEl::MoveTo(_)) {
                subpaths.push(Vec::new());
            }
            if let Some(points) = subpaths.last_mut() {
                match element.end_point() {
                    Some(point) => points.push(DVec3::new(point.x, point.y, 0.0)),
                    None => points.extend(points.first().copied()),
                }
            }
        });

        let mut traced = BezPath::new();
        for points in subpaths {
            traced.extend(self.trace_points(matrix, &points));
        }
        traced
    }

    /// What appears of the lines through some points.
    pub(crate) fn trace_points(&self, matrix: &DMat4, points: &[DVec3]) -> BezPath {
        let mut path = BezPath::new();
        let mut is_joined = false;

        for &[from, to] in points.array_windows() {
            let from = *matrix * from.extend(1.0);
            let to = *matrix * to.extend(1.0);
            let Some(Span { start, end }) = self.span(from, to) else {
                is_joined = false;
                continue;
            };

            if !is_joined || start > 0.0 {
                path.move_to(divided(from.lerp(to, start)));
            }
            path.line_to(divided(from.lerp(to, end)));
            is_joined = end == 1.0;
        }
        path
    }

    /// The planes of clip space that bound the limit. Together they admit nothing behind the eye.
    fn sides(&self) -> [DVec4; 4] {
        let Rect { x0, y0, x1, y1 } = self.limit;
        [
            DVec4::new(1.0, 0.0, 0.0, -x0),
            DVec4::new(0.0, 1.0, 0.0, -y0),
            DVec4::new(-1.0, 0.0, 0.0, x1),
            DVec4::new(0.0, -1.0, 0.0, y1),
        ]
    }

    /// Liang and Barsky's clipping.
    fn span(&self, from: DVec4, to: DVec4) -> Option<Span> {
        let mut span = Span {
            start: 0.0,
            end: 1.0,
        };

        for side in self.sides() {
            let before = side.dot(from);
            let after = side.dot(to);
            let crossing = before / (before - after);
            match (before >= 0.0, after >= 0.0) {
                (true, true) => {}
                (true, false) => span.end = span.end.min(crossing),
                (false, true) => span.start = span.start.max(crossing),
                (false, false) => return None,
            }
        }

        let is_in_front = |share: f64| from.lerp(to, share).w > 0.0;
        if span.start >= span.end || !is_in_front(span.start) || !is_in_front(span.end) {
            return None;
        }
        Some(span)
    }

    /// What appears of a rectangle in the plane z = 0. It is empty if that is seen edge-on.
    pub(crate) fn quad(&self, matrix: &DMat4, rect: Rect) -> ConvexPolygon {
        let Some(plane) = Projection::new(matrix) else {
            return ConvexPolygon::default();
        };
        let [min, _, max, _] = corners(rect).map(DVec3::truncate);
        let [first, _, last, _] = corners(self.limit).map(DVec3::truncate);
        ConvexPolygon::rectangle(first, last).clipped(plane.rectangle(min, max))
    }
}

/// A part of a line, as shares of its length.
struct Span {
    start: f64,
    end: f64,
}

fn divided(clip: DVec4) -> Point {
    Point::new(clip.x / clip.w, clip.y / clip.w)
}

/// What a matrix does to the plane z = 0, unless that has perspective or is behind the eye.
fn as_affine(matrix: &DMat4) -> Option<Affine> {
    let [x, y, w] = [matrix.x_axis, matrix.y_axis, matrix.w_axis];
    if x.w.abs() + y.w.abs() > 1e-12 || w.w <= 0.0 {
        return None;
    }
    Some(Affine::new(
        [x.x, x.y, y.x, y.y, w.x, w.y].map(|entry| entry / w.w),
    ))
}

//! Paths, from a plane to the canvas.
//!
//! A path is first clipped in its own plane, to the part that the canvas shows. That takes off all
//! that is behind the eye, and keeps the numbers small. Lines then project to lines. A curve projects
//! to a rational one, which SVG lacks, so it is halved until an ordinary curve is near enough.

use kurbo::{
    Affine, BezPath, CubicBez, Line, ParamCurve, ParamCurveNearest, PathEl, PathSeg, Point,
    QuadBez, Rect,
};
use multiplane_geometry::glam::{DMat3, DVec2};
use multiplane_geometry::{ConvexPolygon, HalfPlane, Projection};

use crate::area::corners;
use crate::{FillRule, Shape};

/// How far a projected curve may stray, in units of the canvas.
const TOLERANCE: f64 = 0.03;

/// How often a curve is halved, at most.
const MOST_HALVINGS: u32 = 16;

/// Where w varies by less than this share over a shape, its map counts as affine.
const LEAST_FORESHORTENING: f64 = 1e-5;

/// Each side of a polygon is tried against all its corners, so one with more is not looked into.
const MOST_CORNERS: usize = 64;

pub(super) fn to_vector(point: Point) -> DVec2 {
    DVec2::new(point.x, point.y)
}

pub(super) fn to_point(vector: DVec2) -> Point {
    Point::new(vector.x, vector.y)
}

/// The projection of the canvas itself.
pub(super) fn canvas() -> Projection {
    Projection::from_map(DMat3::IDENTITY).expect("the identity has an inverse")
}

/// The projection of coordinates that `inner` takes to those of `plane`.
pub(super) fn within(plane: &Projection, inner: Affine) -> Option<Projection> {
    let [a, b, c, d, e, f] = inner.as_coeffs();
    let inner = DMat3::from_cols_array(&[a, b, 0.0, c, d, 0.0, e, f, 1.0]);
    Projection::from_map(*plane.map() * inner)
}

/// The projection as an affine map, if it is one within `bounds`.
pub(super) fn as_affine(plane: &Projection, bounds: Rect) -> Option<Affine> {
    let map = plane.map();
    let w = map.row(2).dot(to_vector(bounds.center()).extend(1.0));
    let change = (map.x_axis.z * bounds.width()).abs() + (map.y_axis.z * bounds.height()).abs();
    if w <= 0.0 || change > w * LEAST_FORESHORTENING {
        return None;
    }

    let [a, b, _, c, d, _, e, f, _] = (*map / w).to_cols_array();
    Some(Affine::new([a, b, c, d, e, f]))
}

/// What a window shows of a rectangle in a plane.
pub(super) fn seen(plane: &Projection, rect: Rect, window: &ConvexPolygon) -> ConvexPolygon {
    let (min, max) = corners(rect);
    window.clone().clipped(plane.rectangle(min, max))
}

/// The half-planes that enclose what is seen of a shape, if it is a convex polygon.
pub(super) fn convex_sides(shape: &Shape, plane: &Projection) -> Option<Vec<HalfPlane>> {
    const NOISE: f64 = 1e-9;

    let (min, max) = corners(shape.bounds());
    let mut sides = Vec::from(plane.rectangle(min, max));
    if shape.as_rect().is_some() {
        return Some(sides);
    }

    let Shape::Path(path, FillRule::NonZero) = shape else {
        return None;
    };
    if path.elements().len() > MOST_CORNERS {
        return None;
    }
    let [contour] = &contours(path)[..] else {
        return None;
    };

    let twice_area = |segment: &PathSeg| segment.start().to_vec2().cross(segment.end().to_vec2());
    let winding = contour.iter().map(twice_area).sum::<f64>().signum();

    for segment in contour {
        let PathSeg::Line(Line { p0, p1 }) = *segment else {
            return None;
        };
        let normal = (to_vector(p1) - to_vector(p0)).perp() * winding;
        let side = HalfPlane(normal.extend(-normal.dot(to_vector(p0))));

        let is_outside = |other: &PathSeg| side.at(to_vector(other.start())) < -NOISE;
        if contour.iter().any(is_outside) {
            return None;
        }
        sides.push(HalfPlane(plane.inverse_map().transpose() * side.0));
    }
    Some(sides)
}

/// How far inside a half-plane a point is.
pub(super) fn distance(side: HalfPlane, point: DVec2) -> f64 {
    side.at(point) / side.0.truncate().length()
}

pub(super) fn bounds(polygon: &ConvexPolygon) -> Rect {
    let (min, max) = polygon.bounds();
    Rect::from_points(to_point(min), to_point(max))
}

/// The rectangle of a plane around what is seen at some points, unless one is beyond its horizon.
pub(super) fn bounds_in(plane: &Projection, points: impl Iterator<Item = DVec2>) -> Option<Rect> {
    let mut bounds: Option<Rect> = None;
    for point in points {
        let point = to_point(plane.to_plane(point)?);
        let around = bounds.unwrap_or(Rect::from_points(point, point));
        bounds = Some(around.union_pt(point));
    }
    bounds
}

/// An area of a plane as it lies on the canvas. It is right within `limit`, and ends there.
pub(super) fn projected(path: &BezPath, plane: &Projection, limit: Rect) -> BezPath {
    let (min, max) = corners(limit);
    let sides = plane.seen_in(min, max);

    let mut result = BezPath::new();
    for mut contour in contours(path) {
        for side in sides {
            contour = clipped(&contour, side);
        }

        // The last line is left to the closing.
        if let Some(PathSeg::Line(_)) = contour.last() {
            contour.pop();
        }
        let Some(first) = contour.first() else {
            continue;
        };

        result.move_to(on_canvas(first.start(), plane));
        for segment in contour {
            project(segment, plane, MOST_HALVINGS, &mut result);
        }
        result.close_path();
    }
    result
}

/// The segments of each subpath, closed as filling takes it.
fn contours(path: &BezPath) -> Vec<Vec<PathSeg>> {
    let subpaths = path
        .elements()
        .chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));

    let mut contours = Vec::new();
    for subpath in subpaths {
        if let [PathEl::MoveTo(_), _, ..] = subpath {
            let mut contour: Vec<PathSeg> = kurbo::segments(subpath.iter().copied()).collect();
            close(&mut contour);
            contours.push(contour);
        }
    }
    contours
}

fn close(contour: &mut Vec<PathSeg>) {
    if let Some(first) = contour.first() {
        join(contour, first.start());
    }
}

/// Goes on to a point with a line, if the contour does not end there.
fn join(contour: &mut Vec<PathSeg>, to: Point) {
    if let Some(last) = contour.last()
        && last.end() != to
    {
        contour.push(Line::new(last.end(), to).into());
    }
}

/// Sutherland and Hodgman's clipping, for curves too: what is outside becomes a line along the border.
fn clipped(contour: &[PathSeg], side: HalfPlane) -> Vec<PathSeg> {
    let mut kept = Vec::with_capacity(contour.len());
    for &segment in contour {
        keep_inside(segment, side, MOST_HALVINGS, &mut kept);
    }
    close(&mut kept);
    kept
}

fn keep_inside(segment: PathSeg, side: HalfPlane, halvings: u32, kept: &mut Vec<PathSeg>) {
    let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
    let distances = [p0, p1, p2, p3].map(|point| side.at(to_vector(point)));

    if distances.iter().all(|&distance| distance >= 0.0) {
        join(kept, p0);
        kept.push(segment);
        return;
    }
    if !distances.iter().any(|&distance| distance > 0.0) {
        return;
    }

    if halvings > 0 && !matches!(segment, PathSeg::Line(_)) {
        let (first, second) = segment.subdivide();
        keep_inside(first, side, halvings - 1, kept);
        keep_inside(second, side, halvings - 1, kept);
        return;
    }

    let [from, .., to] = distances;
    let crossing = p0.lerp(p3, from / (from - to));
    let part = match (from > 0.0, to > 0.0) {
        (true, true) => Line::new(p0, p3),
        (true, false) => Line::new(p0, crossing),
        (false, true) => Line::new(crossing, p3),
        (false, false) => return,
    };
    join(kept, part.p0);
    kept.push(part.into());
}

/// Clipping has left only points that are in front of the eye.
fn on_canvas(point: Point, plane: &Projection) -> Point {
    to_point(plane.to_screen(to_vector(point)).unwrap_or_default())
}

fn project(segment: PathSeg, plane: &Projection, halvings: u32, path: &mut BezPath) {
    let map = |point| on_canvas(point, plane);
    let guess: PathSeg = match segment {
        PathSeg::Line(line) => return path.line_to(map(line.p1)),
        PathSeg::Quad(QuadBez { p0, p1, p2 }) => QuadBez::new(map(p0), map(p1), map(p2)).into(),
        PathSeg::Cubic(CubicBez { p0, p1, p2, p3 }) => {
            CubicBez::new(map(p0), map(p1), map(p2), map(p3)).into()
        }
    };

    let is_near = |t: f64| {
        let exact = map(segment.eval(t));
        let limit = TOLERANCE * TOLERANCE;
        exact.distance_squared(guess.eval(t)) <= limit
            || guess.nearest(exact, TOLERANCE / 4.0).distance_sq <= limit
    };
    if halvings == 0 || [0.25, 0.5, 0.75].into_iter().all(is_near) {
        path.push(guess.as_path_el());
        return;
    }

    let (first, second) = segment.subdivide();
    project(first, plane, halvings - 1, path);
    project(second, plane, halvings - 1, path);
}

#[cfg(test)]
mod tests {
    use kurbo::{Circle, Shape};

    use super::*;

    #[test]
    fn a_disc_that_passes_the_eye_covers_what_rays_meet() {
        // w = 1 − y/100, so all below y = 100 is behind the eye.
        let map = DMat3::from_cols_array(&[1.0, 0.0, 0.0, 0.0, 1.0, -0.01, 0.0, 0.0, 1.0]);
        let plane = Projection::from_map(map).unwrap();
        let disc = Circle::new((0.0, 50.0), 80.0);
        let limit = Rect::new(-400.0, -400.0, 400.0, 400.0);

        let outline = projected(&disc.to_path(1e-4), &plane, limit);

        for x in (-390..400).step_by(20) {
            for y in (-390..400).step_by(20) {
                let point = Point::new(x.into(), y.into());
                let met = plane.to_plane(to_vector(point));
                let is_hit = matches!(met, Some(met) if disc.contains(to_point(met)));
                assert_eq!(outline.contains(point), is_hit, "{point}");
            }
        }
    }
}

//! The exact coverage of convex polygons: turned rectangles, and the simplest glyphs.
//!
//! The general [scan converter](crate::path) can differ from this by one level. Boxes and text keep
//! this one, in double precision, since people have blessed their bytes.

use kurbo::{Affine, BezPath, PathEl, Point, Rect};

use crate::affine::to_subpixel;
use crate::area::Area;
use crate::path::PackedPath;

/// A polygon with more corners than this is not checked for being convex.
const MOST_CORNERS: usize = 32;

/// A corner that is brought nearer turns its sides, so this is as far as double precision allows.
const FURTHEST: f64 = 1e12;

/// A point under `map`, counted from the corner of `area` and rounded to the grid of 1/256 px.
pub(super) fn place(point: Point, map: Affine, area: Area) -> Point {
    let on_grid = |value: f64| {
        if value.abs() < 2e6 {
            to_subpixel(value)
        } else {
            value.clamp(-FURTHEST, FURTHEST)
        }
    };

    let offset = map * point - area.rect().origin();
    Point::new(on_grid(offset.x), on_grid(offset.y))
}

/// The upright rectangle that a path of four corners becomes under `map`, if it does.
#[inline]
pub(super) fn as_upright_rect(path: &PackedPath, map: Affine) -> Option<Rect> {
    let [a, b, c, d, closing @ ..] = path.as_quadrilateral()? else {
        return None;
    };

    let on_grid = |point: &Point| {
        let point = map * *point;
        Point::new(to_subpixel(point.x), to_subpixel(point.y))
    };
    let first = on_grid(a);
    let second = on_grid(b);
    if first.x != second.x && first.y != second.y {
        return None;
    }

    let opposite = on_grid(c);
    let beside = Point::new(opposite.x, first.y);
    let below = Point::new(first.x, opposite.y);
    let others = [second, on_grid(d)];
    let only_closes = closing
        .iter()
        .all(|&point| (map * point - first).hypot2() < 1e-4);

    if only_closes && (others == [beside, below] || others == [below, beside]) {
        return Some(Rect::from_points(first, opposite));
    }
    None
}

/// The corners of a path that is one convex polygon, each passed through `place`.
pub(super) fn convex_corners(path: &BezPath, place: impl Fn(Point) -> Point) -> Option<Vec<Point>> {
    let all = path.elements();
    let elements = all.strip_suffix(&[PathEl::ClosePath]).unwrap_or(all);

    let mut corners = Vec::new();
    for (index, element) in elements.iter().enumerate() {
        match (index, element) {
            (0, PathEl::MoveTo(point)) => corners.push(place(*point)),
            (1..MOST_CORNERS, PathEl::LineTo(point)) => corners.push(place(*point)),
            _ => return None,
        }
    }

    let mut has_left = false;
    let mut has_right = false;
    for (from, to) in sides(&corners) {
        for &corner in &corners {
            let side = (to - from).cross(corner - from);
            has_left |= side < 0.0;
            has_right |= side > 0.0;
        }
    }

    if has_left && has_right {
        return None;
    }
    Some(corners)
}

fn sides(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    let following = corners.iter().cycle().skip(1);
    corners.iter().copied().zip(following.copied())
}

/// A byte for each pixel of `area`, for a rectangle under any map.
pub(super) fn alphas_of_rect(rect: Rect, map: Affine, area: Area) -> Vec<u8> {
    let Rect { x0, y0, x1, y1 } = rect;
    let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)];
    alphas(&corners.map(|corner| place(corner.into(), map, area)), area)
}

/// A byte for each pixel of `area`, for a simple polygon whose corners are counted from the area's.
pub(super) fn alphas(corners: &[Point], area: Area) -> Vec<u8> {
    let width = area.width();
    let mut alphas = Vec::with_capacity(area.len());
    let mut steps = vec![0.0; width + 1];

    for row in 0..area.height() {
        steps.fill(0.0);
        for (from, to) in sides(corners) {
            add_side(from, to, row as f64, &mut steps);
        }

        let mut covered = 0.0_f64;
        alphas.extend(steps[..width].iter().map(|step| {
            covered += step;
            // The thousandth keeps rounding noise from deciding which way half a pixel goes.
            (covered.abs().min(1.0) * 255.0 + 0.501) as u8
        }));
    }
    alphas
}

/// Adds, for the pixels on a side's right, the signed height that it crosses in the row at `top`.
/// Each step is how much more a pixel is covered than the one before it.
fn add_side(from: Point, to: Point, top: f64, steps: &mut [f64]) {
    let start = from.y.clamp(top, top + 1.0);
    let end = to.y.clamp(top, top + 1.0);
    if start == end {
        return;
    }

    let x_at = |y: f64| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
    let left = x_at(start).min(x_at(end));
    let right = x_at(start).max(x_at(end));

    // The area between the side and an upright line at `x` on its right, for a height of 1.
    let swept = |x: f64| {
        if x >= right {
            x - (left + right) / 2.0
        } else if x <= left {
            0.0
        } else {
            (x - left) * (x - left) / (2.0 * (right - left))
        }
    };

    let width = steps.len() - 1;
    let first = (left as usize).min(width);
    let last = (right as usize).saturating_add(1).min(width);
    let mut before = 0.0;
    for (x, step) in (first..).zip(&mut steps[first..=last.max(first)]) {
        let share = swept(x as f64 + 1.0) - swept(x as f64);
        *step += (share - before) * (end - start);
        before = share;
    }
}

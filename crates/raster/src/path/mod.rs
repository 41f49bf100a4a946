//! The exact area of each pixel that a path covers.
//!
//! ```text
//! curves ── flatten ──▶ edges ── bin ──▶ the edges of each tile ── accumulate ──▶ coverage
//!                         └──────────── a small path skips the bins ───┘
//! ```
//!
//! An edge adds, to each pixel of each row that it crosses, the signed area between itself and that
//! pixel's right side. The sum over all edges is the pixel's mean winding number, which the fill
//! rule turns into coverage. That is exact wherever a pixel holds only two adjacent winding numbers.
//!
//! A pixel gets the same byte whatever tile or window it is computed in:
//!
//! - Corners lie on a grid of 1/256 px, so moving them to a tile's origin loses nothing.
//! - An edge is never cut at a tile's side. Each tile evaluates the whole edge at its own pixels.
//! - Areas are added as integers, so their order does not count.
//!
//! tiny-skia's scan converter is not used here. It resolves a pixel into 16 samples, so a line of
//! 1 px is 13 levels off and a thinner one breaks up, and its result depends on where a tile cuts.

mod accumulate;
mod bins;
mod flatten;
mod packed;
mod polyline;

use kurbo::{BezPath, CubicBez, PathEl, Point, QuadBez};

pub(crate) use accumulate::{Accumulator, TileEdges};
pub(crate) use bins::{Bin, BinnedPath, Binner};
pub(crate) use flatten::Flattener;
pub(crate) use packed::PackedPath;
pub(crate) use polyline::Polyline;

/// What takes a path, one element at a time.
pub(crate) trait PathSink {
    fn move_to(&mut self, to: Point);

    fn line_to(&mut self, to: Point);

    fn curve_to(&mut self, first: Point, second: Point, to: Point);

    fn close(&mut self);

    /// Takes a whole path. Its quadratic curves become cubic ones.
    #[inline]
    fn add(&mut self, elements: impl IntoIterator<Item = PathEl>) {
        let mut start = Point::ZERO;
        let mut current = Point::ZERO;

        for element in elements {
            match element {
                PathEl::MoveTo(to) => {
                    self.move_to(to);
                    start = to;
                    current = to;
                }
                PathEl::LineTo(to) => {
                    self.line_to(to);
                    current = to;
                }
                PathEl::QuadTo(control, to) => {
                    let cubic = QuadBez::new(current, control, to).raise();
                    self.curve_to(cubic.p1, cubic.p2, to);
                    current = to;
                }
                PathEl::CurveTo(first, second, to) => {
                    self.curve_to(first, second, to);
                    current = to;
                }
                PathEl::ClosePath => {
                    self.close();
                    current = start;
                }
            }
        }
    }
}

impl PathSink for Vec<PathEl> {
    #[inline(always)]
    fn move_to(&mut self, to: Point) {
        self.push(PathEl::MoveTo(to));
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        self.push(PathEl::LineTo(to));
    }

    #[inline(always)]
    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        self.push(PathEl::CurveTo(first, second, to));
    }

    #[inline(always)]
    fn close(&mut self) {
        self.push(PathEl::ClosePath);
    }
}

/// A bound on how far a cubic sags from its chord. Cutting it into n chords, by equal steps in t,
/// divides that by n² (Wang's formula).
#[inline(always)]
pub(crate) fn bend(curve: &CubicBez) -> f64 {
    let at_start = (curve.p0 - curve.p1) + (curve.p2 - curve.p1);
    let at_end = (curve.p1 - curve.p2) + (curve.p3 - curve.p2);
    0.75 * greater(at_start.hypot2(), at_end.hypot2()).sqrt()
}

/// About how far a line through `count` points goes across and down. A few of its segments stand
/// for all, so that a long path is measured as quickly as a box.
#[inline]
pub(crate) fn rough_length(count: usize, point: impl Fn(usize) -> Option<Point>) -> f64 {
    const SAMPLED_SEGMENTS: usize = 16;

    // With an odd stride, moves and the lines between them are both met.
    let stride = (count / SAMPLED_SEGMENTS) | 1;
    let mut length = 0.0;
    for index in (1..count).step_by(stride) {
        if let Some(from) = point(index - 1)
            && let Some(to) = point(index)
        {
            let step = to - from;
            length += step.x.abs() + step.y.abs();
        }
    }
    length * stride as f64
}

/// `min` in one instruction. If `one` is NaN, it gives `other`.
#[inline(always)]
pub(crate) fn lesser<T: PartialOrd>(one: T, other: T) -> T {
    if one < other { one } else { other }
}

/// `max` in one instruction. If `one` is NaN, it gives `other`.
#[inline(always)]
pub(crate) fn greater<T: PartialOrd>(one: T, other: T) -> T {
    if one > other { one } else { other }
}

/// The path in tiny-skia's terms, with each point passed through `place`.
pub(crate) fn to_skia(path: &BezPath, place: impl Fn(Point) -> Point) -> Option<tiny_skia::Path> {
    let place = |point| {
        let Point { x, y } = place(point);
        tiny_skia::Point::from_xy(x as f32, y as f32)
    };

    let mut builder = tiny_skia::PathBuilder::new();
    for element in path {
        match element {
            PathEl::MoveTo(to) => {
                let to = place(to);
                builder.move_to(to.x, to.y);
            }
            PathEl::LineTo(to) => {
                let to = place(to);
                builder.line_to(to.x, to.y);
            }
            PathEl::QuadTo(control, to) => {
                let [control, to] = [control, to].map(place);
                builder.quad_to(control.x, control.y, to.x, to.y);
            }
            PathEl::CurveTo(first, second, to) => {
                let [first, second, to] = [first, second, to].map(place);
                builder.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

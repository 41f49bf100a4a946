//! Turns a path into straight edges in pixels, with little work for what lies outside a window.

use kurbo::{Affine, CubicBez, ParamCurve, Point, Rect, Vec2};

use super::{PathSink, Polyline, bend, greater, lesser};
use crate::area::Area;

/// How far a chord may sag from its curve, in pixels. The corners are then moved outward, so that
/// the curve is about 1/60 px from its edges in the mean.
const SAG: f32 = 1.0 / 16.0;

/// A curve that becomes a single chord has no corner to move, so it must sag less.
const SAG_OF_ONE_CHORD: f32 = 1.0 / 40.0;

/// A longer edge is halved, since single precision could not place it well enough.
const LONGEST_EDGE: f64 = 2048.0;

/// A larger curve is halved, so that its parts outside the window can be passed over.
const LARGEST_CURVE: f64 = 512.0;

/// A corner further than this from the window is brought nearer, to where single precision is exact.
/// Its edges are short or wholly outside, so that changes no pixel.
const SURROUNDINGS: f64 = 2.0 * LONGEST_EDGE;

/// Coordinates are brought within this, which bounds how often anything is halved.
const FURTHEST: f64 = 1e12;

/// Takes a path and gives its edges. Each subpath is closed, as filling takes it.
pub(crate) struct Flattener<'a> {
    map: Affine,
    window: Rect,
    polyline: &'a mut Polyline,
    /// Both are in pixels, on the grid.
    start: Point,
    current: Point,
}

/// The nearest point of the grid of 1/256 px.
#[inline(always)]
fn on_grid(point: Point) -> Point {
    // The last bit of a sum of this size is worth 1/256.
    const ROUNDER: f64 = (3_u64 << 43) as f64;

    Point::new((point.x + ROUNDER) - ROUNDER, (point.y + ROUNDER) - ROUNDER)
}

impl<'a> Flattener<'a> {
    /// Replaces `polyline` with what `trace` gives, under `map`.
    #[inline]
    pub(crate) fn run(
        map: Affine,
        window: Area,
        polyline: &'a mut Polyline,
        trace: impl FnOnce(&mut Self),
    ) {
        polyline.clear();
        let mut flattener = Self {
            map,
            window: window.rect(),
            polyline,
            start: Point::ZERO,
            current: Point::ZERO,
        };

        trace(&mut flattener);
        flattener.close();
        flattener.polyline.finish();
    }

    /// NaN goes to one end of the range.
    #[inline(always)]
    fn in_pixels(&self, point: Point) -> Point {
        let point = self.map * point;
        let bounded = |value: f64| lesser(greater(value, -FURTHEST), FURTHEST);
        Point::new(bounded(point.x), bounded(point.y))
    }

    #[inline(always)]
    fn push(&mut self, point: Point) {
        let near =
            |offset: f64, side: f64| lesser(greater(offset, -SURROUNDINGS), side + SURROUNDINGS);

        let x = near(point.x - self.window.x0, self.window.width());
        let y = near(point.y - self.window.y0, self.window.height());
        self.polyline.push(x as f32, y as f32);
        self.current = point;
    }

    /// Goes on in a straight line to a point in pixels.
    #[inline(always)]
    fn edge_to(&mut self, to: Point) {
        let to = on_grid(to);
        let step = to - self.current;

        if greater(step.x.abs(), step.y.abs()) > LONGEST_EDGE {
            self.long_edge_to(to);
        } else {
            self.push(to);
        }
    }

    #[cold]
    fn long_edge_to(&mut self, to: Point) {
        if Rect::from_points(self.current, to).overlaps(self.window) {
            self.edge_to(self.current.midpoint(to));
            self.edge_to(to);
        } else {
            self.push(to);
        }
    }

    /// Goes on along a curve in pixels.
    #[inline(always)]
    fn add_curve(&mut self, curve: &CubicBez) {
        let CubicBez { p0, p1, p2, p3 } = *curve;
        let left = lesser(lesser(p0.x, p1.x), lesser(p2.x, p3.x));
        let top = lesser(lesser(p0.y, p1.y), lesser(p2.y, p3.y));
        let right = greater(greater(p0.x, p1.x), greater(p2.x, p3.x));
        let bottom = greater(greater(p0.y, p1.y), greater(p2.y, p3.y));

        // Seen from the window, a curve that stays outside it winds as its chord does.
        let near = self.window.inflate(1.0, 1.0);
        if (right < near.x0) | (left > near.x1) | (bottom < near.y0) | (top > near.y1) {
            return self.edge_to(p3);
        }
        if greater(right - left, bottom - top) > LARGEST_CURVE {
            return self.add_in_halves(curve);
        }

        let sag = bend(curve) as f32;
        if sag > SAG_OF_ONE_CHORD {
            let chords = ((sag / SAG).sqrt() as i32 + 1).max(2);
            self.add_inner_corners(curve, chords);
        }
        self.push(on_grid(p3));
    }

    #[inline(never)]
    fn add_in_halves(&mut self, curve: &CubicBez) {
        let (first, second) = curve.subdivide();
        self.add_curve(&first);
        self.add_curve(&second);
    }

    /// Adds the corners between a curve's chords, eight at a time. They are found as offsets from
    /// the current point, so that no rounding depends on the window.
    #[inline(always)]
    fn add_inner_corners(&mut self, curve: &CubicBez, chords: i32) {
        let linear = 3.0 * (curve.p1 - curve.p0);
        let quadratic = 3.0 * (curve.p2 - curve.p1) - linear;
        let cubic = (curve.p3 - curve.p0) - linear - quadratic;

        // Chords all lie on the inner side of a bend, and would make a disc too small. Taking this
        // much of the second derivative off each inner corner gives them the curve's own area.
        let correction = 1.0 / f64::from(12 * chords * (chords - 1));
        let constant = (curve.p0 - self.current) - 2.0 * correction * quadratic;
        let linear = linear - 6.0 * correction * cubic;

        let coefficients = [constant, linear, quadratic, cubic];
        let origin = self.current - self.window.origin();
        let across = Polynomial::new(origin, coefficients, |vector| vector.x);
        let down = Polynomial::new(origin, coefficients, |vector| vector.y);

        let step = 1.0 / chords as f32;
        for first in (1..chords).step_by(8) {
            let times = std::array::from_fn(|lane| (first as f32 + lane as f32) * step);
            let count = (chords - first) as usize;
            self.polyline
                .push_some(&across.at(&times), &down.at(&times), count);
        }
    }
}

/// One coordinate of a cubic, as an offset from a point on the grid.
struct Polynomial {
    origin: f32,
    /// Lowest power first.
    coefficients: [f32; 4],
}

impl Polynomial {
    #[inline(always)]
    fn new(origin: Vec2, coefficients: [Vec2; 4], coordinate: fn(Vec2) -> f64) -> Self {
        Self {
            origin: coordinate(origin) as f32,
            coefficients: coefficients.map(|vector| coordinate(vector) as f32),
        }
    }

    /// Its values, on the grid.
    #[inline(always)]
    fn at(&self, times: &[f32; 8]) -> [f32; 8] {
        // The last bit of a sum of this size is worth 1/256.
        const ROUNDER: f32 = (3 << 14) as f32;

        let [constant, linear, quadratic, cubic] = self.coefficients;
        let mut values = [0.0; 8];
        for (value, t) in values.iter_mut().zip(times) {
            let offset = ((cubic * t + quadratic) * t + linear) * t + constant;
            *value = ((offset + ROUNDER) - ROUNDER) + self.origin;
        }
        values
    }
}

impl PathSink for Flattener<'_> {
    #[inline]
    fn move_to(&mut self, to: Point) {
        if self.polyline.len() > 0 {
            self.close();
            self.polyline.push_gap();
        }

        self.start = on_grid(self.in_pixels(to));
        self.push(self.start);
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        self.edge_to(self.in_pixels(to));
    }

    #[inline]
    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        self.add_curve(&CubicBez {
            p0: self.current,
            p1: self.in_pixels(first),
            p2: self.in_pixels(second),
            p3: self.in_pixels(to),
        });
    }

    #[inline]
    fn close(&mut self) {
        if self.current != self.start {
            self.edge_to(self.start);
        }
    }
}

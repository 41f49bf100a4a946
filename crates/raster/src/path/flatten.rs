//! Turns a path into straight edges in pixels, and leaves out what cannot affect a window.

use kurbo::{Affine, CubicBez, ParamCurve, Point, Rect};

use super::{PathSink, chord_count};
use crate::area::Area;

/// How far a chord may sag from its curve, in pixels. The corners are then moved outward, so that
/// no point of an edge is more than two thirds of this from the curve: 1/40 px.
const SAG: f64 = 3.0 / 80.0;

/// A longer edge is halved, since single precision could not place it well enough.
const LONGEST_EDGE: f64 = 2048.0;

/// A larger curve is halved, so that its parts outside the window can be passed over.
const LARGEST_CURVE: f64 = 512.0;

/// Coordinates are brought within this, which bounds how often anything is halved.
const FURTHEST: f64 = 1e12;

/// A side of a polygon that is not horizontal. Its ends are multiples of 1/256 px, counted from the
/// corner of a window.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
    pub x0: f32,
    pub y0: f32,
    pub x1: f32,
    pub y1: f32,
}

impl Edge {
    /// The x of an edge that stands for any part of the path on the left of the window.
    const LEFT: f32 = -1.0;
}

/// Takes a path and gives its edges. Each subpath is closed, as filling takes it.
pub(crate) struct Flattener<'a> {
    map: Affine,
    window: Rect,
    edges: &'a mut Vec<Edge>,
    start: Point,
    current: Point,
}

/// Brings a coordinate within [`FURTHEST`]. NaN goes to one end.
#[inline(always)]
fn bounded(value: f64) -> f64 {
    let value = if value > -FURTHEST { value } else { -FURTHEST };
    if value < FURTHEST { value } else { FURTHEST }
}

/// The nearest point of the grid of 1/256 px.
#[inline(always)]
fn on_grid(point: Point) -> Point {
    // The last bit of a sum of this size is worth 1/256.
    const ROUNDER: f64 = (3_u64 << 43) as f64;

    Point::new((point.x + ROUNDER) - ROUNDER, (point.y + ROUNDER) - ROUNDER)
}

impl<'a> Flattener<'a> {
    /// Replaces `edges` with those that `trace` gives, under `map`.
    #[inline]
    pub(crate) fn run(
        map: Affine,
        window: Area,
        edges: &'a mut Vec<Edge>,
        trace: impl FnOnce(&mut Self),
    ) {
        edges.clear();
        let mut flattener = Self {
            map,
            window: window.rect(),
            edges,
            start: Point::ZERO,
            current: Point::ZERO,
        };

        trace(&mut flattener);
        flattener.close();
    }

    #[inline(always)]
    fn in_pixels(&self, point: Point) -> Point {
        let point = self.map * point;
        Point::new(bounded(point.x), bounded(point.y))
    }

    /// Goes on in a straight line to a point in pixels.
    #[inline(always)]
    fn edge_to(&mut self, to: Point) {
        let from = self.current;
        let to = on_grid(to);
        self.current = to;

        let window = self.window;
        let is_above = (from.y <= window.y0) & (to.y <= window.y0);
        let is_below = (from.y >= window.y1) & (to.y >= window.y1);
        let is_right = (from.x >= window.x1) & (to.x >= window.x1);
        if is_above | is_below | is_right | (from.y == to.y) {
            return;
        }

        if (from.x <= window.x0) & (to.x <= window.x0) {
            self.add_on_the_left(from.y, to.y);
        } else if ((to.x - from.x).abs() > LONGEST_EDGE) | ((to.y - from.y).abs() > LONGEST_EDGE) {
            self.add_in_halves(from, to);
        } else {
            self.edges.push(Edge {
                x0: (from.x - window.x0) as f32,
                y0: (from.y - window.y0) as f32,
                x1: (to.x - window.x0) as f32,
                y1: (to.y - window.y0) as f32,
            });
        }
    }

    /// On the left of the window only the rows that an edge crosses count, so a run of edges there
    /// becomes a single upright one.
    fn add_on_the_left(&mut self, from: f64, to: f64) {
        let row = |y: f64| (y.clamp(self.window.y0, self.window.y1) - self.window.y0) as f32;
        let edge = Edge {
            x0: Edge::LEFT,
            y0: row(from),
            x1: Edge::LEFT,
            y1: row(to),
        };

        if let Some(last) = self.edges.last_mut()
            && [last.x0, last.x1, last.y1] == [Edge::LEFT, Edge::LEFT, edge.y0]
        {
            last.y1 = edge.y1;
            if last.y0 == last.y1 {
                self.edges.pop();
            }
            return;
        }
        self.edges.push(edge);
    }

    #[cold]
    fn add_in_halves(&mut self, from: Point, to: Point) {
        self.current = from;
        self.edge_to(from.midpoint(to));
        self.edge_to(to);
    }

    /// Goes on along a curve in pixels.
    fn add_curve(&mut self, curve: CubicBez) {
        let hull = Rect::from_points(curve.p0, curve.p3);
        let hull = hull.union_pt(curve.p1).union_pt(curve.p2);

        // Seen from the window, a curve that stays outside it winds as its chord does.
        if !hull.inflate(SAG, SAG).overlaps(self.window) {
            return self.edge_to(curve.p3);
        }
        if hull.width() > LARGEST_CURVE || hull.height() > LARGEST_CURVE {
            let (first, second) = curve.subdivide();
            self.add_curve(first);
            self.add_curve(second);
            return;
        }

        let chords = chord_count(&curve, SAG);
        let step = 1.0 / f64::from(chords);
        let linear = 3.0 * (curve.p1 - curve.p0);
        let quadratic = 3.0 * (curve.p2 - curve.p1) - linear;
        let cubic = (curve.p3 - curve.p0) - linear - quadratic;

        // Chords all lie on the inner side of a bend, and would make a disc too small. Taking
        // step²/12 of the second derivative off each corner lets them cut off as much as they add.
        let correction = step * step / 12.0;
        let constant = curve.p0 - 2.0 * correction * quadratic;
        let linear = linear - 6.0 * correction * cubic;

        for corner in 1..chords {
            let t = f64::from(corner) * step;
            self.edge_to(constant + ((cubic * t + quadratic) * t + linear) * t);
        }
        self.edge_to(curve.p3);
    }
}

impl PathSink for Flattener<'_> {
    #[inline]
    fn move_to(&mut self, to: Point) {
        self.close();
        self.start = on_grid(self.in_pixels(to));
        self.current = self.start;
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        self.edge_to(self.in_pixels(to));
    }

    #[inline]
    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        self.add_curve(CubicBez {
            p0: self.current,
            p1: self.in_pixels(first),
            p2: self.in_pixels(second),
            p3: self.in_pixels(to),
        });
    }

    #[inline]
    fn close(&mut self) {
        self.edge_to(self.start);
    }
}

//! Cuts a path into spans that a pen can follow on both sides: lines, and gentle curves.
//!
//! The side of a stroke is c(t) ± r·n(t), for the curve c, its unit normal n and the pen's radius r.
//! Over a gentle curve, n is close to a cubic, so each side is itself a cubic. A curve that is not
//! gentle is halved. Where it bends more tightly than the pen is wide, as at a cusp, halving cannot
//! help: there it becomes short lines with round joins, which cover just what the pen would.

use kurbo::{CubicBez, ParamCurve, Point, Rect, Vec2};
use smallvec::SmallVec;

use super::outline::Pen;
use crate::path::{PathSink, bend};

/// A curve that is not gentle after this many halvings becomes lines.
const MOST_HALVINGS: u32 = 6;

/// Only a curve that is vastly larger than its tolerance asks for more lines than this. A half of
/// one gets half as many.
const MOST_CHORDS: u32 = 1024;

/// How many cuts all the curves of one stroke may take. That bounds its memory, since a tight curve
/// of a few bytes can take a hundred.
const MOST_CUTS: u32 = 1 << 20;

/// The cuts that a curve still gets when those are used up.
const FEWEST_CUTS: u32 = 3;

/// A control point is taken to be at its end if it is nearer than this share of the curve's chord.
const HAIR: f64 = 1.0 / 1000.0;

/// A normal that errs along the side only slides a point along it, so it may err this much more.
const SLIDE_ALLOWANCE: f64 = 8.0;

/// A place on a path, and the unit tangent there.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    pub point: Point,
    pub tangent: Vec2,
}

impl Heading {
    #[inline(always)]
    pub(super) fn reversed(self) -> Self {
        Self {
            point: self.point,
            tangent: -self.tangent,
        }
    }
}

/// A control point of a curve, and that of the cubic which stands for its normal.
#[derive(Clone, Copy)]
pub(super) struct Control {
    pub point: Point,
    pub normal: Vec2,
}

#[derive(Clone, Copy)]
pub(super) enum Course {
    Straight { length: f64 },
    Curved { first: Control, second: Control },
}

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: Heading,
    pub end: Heading,
    pub course: Course,
    /// Whether it starts at a corner of the path, and not inside one of its curves.
    pub starts_at_corner: bool,
}

/// The unit normal on the left of a unit tangent, with y pointing down.
#[inline(always)]
pub(super) fn normal_of(tangent: Vec2) -> Vec2 {
    Vec2::new(tangent.y, -tangent.x)
}

/// Takes a path, and gives `sink` its outline.
pub(super) struct Stroker<'a, S> {
    pen: Pen,
    /// A subpath that stays outside this is left out.
    seen: Rect,
    sink: &'a mut S,
    spans: SmallVec<[Span; 16]>,
    start: Point,
    current: Point,
    /// The bounds of the subpath's control points.
    hull: Rect,
    /// Whether the subpath is more than a move. If it has no length, it is then a dot.
    has_segment: bool,
    is_at_corner: bool,
    cuts_left: u32,
}

impl<'a, S: PathSink> Stroker<'a, S> {
    #[inline(always)]
    pub(super) fn new(pen: Pen, seen: Rect, sink: &'a mut S) -> Self {
        Self {
            pen,
            seen,
            sink,
            spans: SmallVec::new(),
            start: Point::ZERO,
            current: Point::ZERO,
            hull: Rect::ZERO,
            has_segment: false,
            is_at_corner: true,
            cuts_left: MOST_CUTS,
        }
    }

    pub(super) fn finish(&mut self) {
        self.end_subpath(false);
    }

    fn end_subpath(&mut self, is_closed: bool) {
        if self.has_segment && self.hull.overlaps(self.seen) {
            if self.spans.is_empty() {
                self.add_heading(Vec2::new(1.0, 0.0));
                self.pen.trace_open(&self.spans, self.sink);
            } else if is_closed {
                self.pen.trace_closed(&self.spans, self.sink);
            } else {
                self.pen.trace_open(&self.spans, self.sink);
            }
        }

        self.spans.clear();
        self.has_segment = false;
    }

    #[inline(always)]
    fn add_span(&mut self, start_tangent: Vec2, end: Heading, course: Course) {
        self.spans.push(Span {
            start: Heading {
                point: self.current,
                tangent: start_tangent,
            },
            end,
            course,
            starts_at_corner: std::mem::take(&mut self.is_at_corner),
        });
        self.current = end.point;
    }

    /// Adds a span of no length, which only turns the pen.
    fn add_heading(&mut self, tangent: Vec2) {
        let point = self.current;
        let course = Course::Straight { length: 0.0 };
        self.add_span(tangent, Heading { point, tangent }, course);
    }

    /// A step that is too short to have a reliable direction is left out.
    #[inline(always)]
    fn is_negligible(&self, step: Vec2) -> bool {
        let least = self.pen.tolerance / 1024.0;
        step.hypot2() <= least * least
    }

    #[inline(always)]
    fn add_line(&mut self, point: Point) {
        let step = point - self.current;
        if self.is_negligible(step) {
            return;
        }

        let length = step.hypot2().sqrt();
        let tangent = step * (1.0 / length);
        self.add_span(
            tangent,
            Heading { point, tangent },
            Course::Straight { length },
        );
    }

    /// It is already known how the curve turns at its start, its middle and its end.
    fn add_curve(&mut self, curve: CubicBez, [start, middle, end]: [Turning; 3], halvings: u32) {
        let early = Turning::at(&curve, 0.25, self.pen.radius);
        let late = Turning::at(&curve, 0.75, self.pen.radius);

        match Bend::of(&curve, [start, early, middle, late, end], &self.pen) {
            Bend::Gentle {
                start_tangent,
                end_tangent,
                course,
            } => {
                let end = Heading {
                    point: curve.p3,
                    tangent: end_tangent,
                };
                self.add_span(start_tangent, end, course);
            }
            Bend::Uneven if halvings < MOST_HALVINGS && self.cuts_left > 0 => {
                self.cuts_left -= 1;
                let (first, second) = curve.subdivide();
                self.add_curve(
                    first,
                    [start, early, middle].map(Turning::in_half),
                    halvings + 1,
                );
                self.add_curve(
                    second,
                    [middle, late, end].map(Turning::in_half),
                    halvings + 1,
                );
            }
            Bend::Uneven | Bend::Tight => self.add_as_lines(&curve, MOST_CHORDS >> halvings),
        }
    }

    fn add_as_lines(&mut self, curve: &CubicBez, most_cuts: u32) {
        let wanted = (bend(curve) / self.pen.tolerance).sqrt() as u32;
        let cuts = wanted.min(most_cuts).min(self.cuts_left.max(FEWEST_CUTS));
        self.cuts_left = self.cuts_left.saturating_sub(cuts);

        // Caps and joins follow the curve's own tangents, and not those of its chords.
        let leaving = [curve.p1, curve.p2, curve.p3].map(|point| point - curve.p0);
        let arriving = [curve.p2, curve.p1, curve.p0].map(|point| curve.p3 - point);

        self.turn_along(leaving);
        let chords = cuts + 1;
        for corner in 1..chords {
            self.add_line(curve.eval(f64::from(corner) / f64::from(chords)));
        }
        self.add_line(curve.p3);
        self.turn_along(arriving);
    }

    /// Turns the pen along the first of `steps` that has a direction.
    fn turn_along(&mut self, steps: [Vec2; 3]) {
        if let Some(step) = steps.into_iter().find(|&step| !self.is_negligible(step)) {
            self.add_heading(step / step.hypot2().sqrt());
        }
    }
}

impl<S: PathSink> PathSink for Stroker<'_, S> {
    #[inline]
    fn move_to(&mut self, to: Point) {
        self.end_subpath(false);
        self.start = to;
        self.current = to;
        self.hull = Rect::from_points(to, to);
    }

    #[inline]
    fn line_to(&mut self, to: Point) {
        self.hull = self.hull.union_pt(to);
        self.has_segment = true;
        self.is_at_corner = true;
        self.add_line(to);
    }

    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        self.hull = self.hull.union_pt(first).union_pt(second).union_pt(to);
        self.has_segment = true;
        self.is_at_corner = true;

        // A control point a hair from its end gives the curve a hook too small to see, around which
        // the whole pen would swing. Browsers draw no such swing.
        let hair = ((to - self.current).hypot2() * HAIR * HAIR)
            .min(self.pen.radius * self.pen.radius / 16.0);
        let unhooked = |control: Point, end: Point| {
            if (control - end).hypot2() < hair {
                end
            } else {
                control
            }
        };

        let curve = CubicBez::new(
            self.current,
            unhooked(first, self.current),
            unhooked(second, to),
            to,
        );
        let turning = |t| Turning::at(&curve, t, self.pen.radius);
        self.add_curve(curve, [turning(0.0), turning(0.5), turning(1.0)], 0);
    }

    fn close(&mut self) {
        self.line_to(self.start);
        self.end_subpath(true);
        self.move_to(self.start);
    }
}

/// How a curve turns at one point.
#[derive(Clone, Copy)]
struct Turning {
    tangent: Vec2,
    /// The angle that it turns through for each unit of t.
    rate: f64,
    /// Whether its radius of curvature is less than the pen's, or it stands still.
    is_tight: bool,
}

impl Turning {
    /// The same point in a half of the curve, along which t runs twice as fast.
    #[inline(always)]
    fn in_half(self) -> Self {
        Self {
            rate: self.rate / 2.0,
            ..self
        }
    }

    #[inline(always)]
    fn at(curve: &CubicBez, t: f64, pen_radius: f64) -> Self {
        let early = (curve.p1 - curve.p0).lerp(curve.p2 - curve.p1, t);
        let late = (curve.p2 - curve.p1).lerp(curve.p3 - curve.p2, t);
        let velocity = 3.0 * early.lerp(late, t);
        let acceleration = 6.0 * (late - early);

        let speed = velocity.hypot2().sqrt();
        let slowness = 1.0 / speed;
        let tangent = velocity * slowness;
        let rate = tangent.cross(acceleration) * slowness;

        // Standing still gives a rate of NaN, which compares as not less.
        let is_loose = pen_radius * rate.abs() < speed;
        Self {
            tangent,
            rate,
            is_tight: !is_loose,
        }
    }
}

enum Bend {
    Gentle {
        start_tangent: Vec2,
        end_tangent: Vec2,
        course: Course,
    },
    /// Its halves may be gentle.
    Uneven,
    /// It is too tight all along.
    Tight,
}

impl Bend {
    /// `turnings` are at the curve's ends, and at each quarter between.
    #[inline(always)]
    fn of(curve: &CubicBez, turnings: [Turning; 5], pen: &Pen) -> Self {
        match turnings.iter().filter(|turning| turning.is_tight).count() {
            0 => {}
            5 => return Self::Tight,
            _ => return Self::Uneven,
        }

        // The cubic that has the normal's value and derivative at both ends. Its arms are a little
        // longer than that, as 4/3 · tan(turn / 4) is than turn / 3, which suits an arc better.
        let [start, inner @ .., end] = turnings;
        let turn_squared = (end.tangent - start.tangent).hypot2();
        let arm = (1.0 + turn_squared / 40.0) / 3.0;
        let normals = CubicBez::new(
            normal_of(start.tangent).to_point(),
            (normal_of(start.tangent) + start.tangent * (start.rate * arm)).to_point(),
            (normal_of(end.tangent) - end.tangent * (end.rate * arm)).to_point(),
            normal_of(end.tangent).to_point(),
        );

        for (t, turning) in [0.25, 0.5, 0.75].into_iter().zip(inner) {
            let normal = normal_of(turning.tangent);
            let error = pen.radius * (normals.eval(t).to_vec2() - normal);
            if error.dot(normal).abs() > pen.tolerance
                || error.dot(turning.tangent).abs() > SLIDE_ALLOWANCE * pen.tolerance
            {
                return Self::Uneven;
            }
        }

        let control = |point: Point, normal: Point| Control {
            point,
            normal: normal.to_vec2(),
        };
        Self::Gentle {
            start_tangent: start.tangent,
            end_tangent: end.tangent,
            course: Course::Curved {
                first: control(curve.p1, normals.p1),
                second: control(curve.p2, normals.p2),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Stroke;

    use super::*;
    use crate::stroke::EVERYWHERE;

    #[test]
    fn tight_curves_take_few_spans_once_the_cuts_are_used_up() {
        const LOOPS: u32 = 3000;

        let mut outline = Vec::new();
        let pen = Pen::new(&Stroke::new(900.0), 1e-6);
        let mut stroker = Stroker::new(pen, EVERYWHERE, &mut outline);

        let add_loop = |stroker: &mut Stroker<'_, _>| {
            stroker.spans.clear();
            stroker.curve_to(Point::new(90.0, 0.0), Point::new(0.0, 90.0), Point::ZERO);
            stroker.spans.len()
        };
        stroker.move_to(Point::ZERO);
        let spans: Vec<usize> = (0..LOOPS).map(|_| add_loop(&mut stroker)).collect();

        assert!((500..2 * MOST_CHORDS as usize).contains(&spans[0]));
        assert!((4..10).contains(&spans[spans.len() - 1]));
    }
}

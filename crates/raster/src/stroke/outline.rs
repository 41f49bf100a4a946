//! Goes round a subpath's spans, with joins between them and caps at their ends.
//!
//! Only the left side is ever traced: the right is the left of the reversed spans.

use kurbo::{Cap, Join, Point, Stroke, Vec2};

use super::spans::{Control, Course, Heading, Span, normal_of};
use crate::path::PathSink;

/// A miter of more radii than this is a bevel whatever the limit, so that bounds stay of some use.
const LONGEST_MITER: f64 = 10_000.0;

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub radius: f64,
    /// How far the outline may stray.
    pub tolerance: f64,
    join: Join,
    /// A miter is within its limit where the cosine of the turn is at least this.
    least_miter_cosine: f64,
    /// Where the cosine of the turn is at least this, every kind of join looks the same.
    least_smooth_cosine: f64,
    start_cap: Cap,
    end_cap: Cap,
}

/// The cosine of the turn at which a miter is this many radii long.
fn cosine_for_miter(radii: f64) -> f64 {
    2.0 / (radii * radii) - 1.0
}

impl Pen {
    pub(super) fn new(stroke: &Stroke, tolerance: f64) -> Self {
        let radius = stroke.width / 2.0;
        Self {
            radius,
            tolerance,
            join: stroke.join,
            least_miter_cosine: cosine_for_miter(Self::miter_limit(stroke)),
            least_smooth_cosine: cosine_for_miter(1.0 + tolerance / radius),
            start_cap: stroke.start_cap,
            end_cap: stroke.end_cap,
        }
    }

    pub(super) fn miter_limit(stroke: &Stroke) -> f64 {
        if stroke.miter_limit >= 1.0 {
            stroke.miter_limit.min(LONGEST_MITER)
        } else {
            1.0
        }
    }

    /// One contour: out, round the end, back, and round the start.
    pub(super) fn trace_open(&self, spans: &[Span], sink: &mut impl PathSink) {
        let first = &spans[0];
        let last = &spans[spans.len() - 1];
        let mut contour = Contour::new(self, sink);

        contour.line_to(self.left_of(first.start));
        contour.follow_forward(spans);
        contour.cap(last, self.end_cap);
        contour.follow_backward(spans);
        contour.cap(&reversed(first), self.start_cap);
        contour.close();
    }

    /// Two contours, one on each side.
    pub(super) fn trace_closed(&self, spans: &[Span], sink: &mut impl PathSink) {
        let first = &spans[0];
        let last = &spans[spans.len() - 1];
        let mut contour = Contour::new(self, sink);

        contour.join(last, first, true);
        contour.follow_forward(spans);
        contour.close();

        contour.join(&reversed(first), &reversed(last), true);
        contour.follow_backward(spans);
        contour.close();
    }

    #[inline(always)]
    fn left_of(&self, heading: Heading) -> Point {
        heading.point + self.radius * normal_of(heading.tangent)
    }
}

#[inline(always)]
fn reversed(span: &Span) -> Span {
    let flipped = |control: Control| Control {
        point: control.point,
        normal: -control.normal,
    };
    let course = match span.course {
        Course::Straight { length } => Course::Straight { length },
        Course::Curved { first, second } => Course::Curved {
            first: flipped(second),
            second: flipped(first),
        },
    };

    Span {
        start: span.end.reversed(),
        end: span.start.reversed(),
        course,
        ..*span
    }
}

/// A contour that is being traced.
///
/// A curved span draws its own side. A straight one draws nothing, since the joins at its ends
/// decide where its side starts and stops.
struct Contour<'a, S> {
    pen: &'a Pen,
    sink: &'a mut S,
    has_begun: bool,
}

impl<'a, S: PathSink> Contour<'a, S> {
    fn new(pen: &'a Pen, sink: &'a mut S) -> Self {
        Self {
            pen,
            sink,
            has_begun: false,
        }
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        if self.has_begun {
            self.sink.line_to(to);
        } else {
            self.sink.move_to(to);
            self.has_begun = true;
        }
    }

    fn close(&mut self) {
        self.sink.close();
        self.has_begun = false;
    }

    fn follow_forward(&mut self, spans: &[Span]) {
        self.follow(&spans[0]);
        for [before, after] in spans.array_windows() {
            self.join(before, after, after.starts_at_corner);
            self.follow(after);
        }
    }

    fn follow_backward(&mut self, spans: &[Span]) {
        self.follow(&reversed(&spans[spans.len() - 1]));
        for [before, after] in spans.array_windows().rev() {
            let next = reversed(before);
            self.join(&reversed(after), &next, after.starts_at_corner);
            self.follow(&next);
        }
    }

    #[inline(always)]
    fn follow(&mut self, span: &Span) {
        if let Course::Curved { first, second } = span.course {
            let left = |control: Control| control.point + self.pen.radius * control.normal;
            let end = self.pen.left_of(span.end);
            self.sink.curve_to(left(first), left(second), end);
        }
    }

    /// Goes to the very end of a span's side, unless the span has done so itself.
    #[inline(always)]
    fn reach_end(&mut self, span: &Span) {
        if !self.has_begun || matches!(span.course, Course::Straight { .. }) {
            self.line_to(self.pen.left_of(span.end));
        }
    }

    #[inline(always)]
    fn join(&mut self, before: &Span, after: &Span, is_corner: bool) {
        let pen = self.pen;
        let pivot = after.start.point;
        let from = before.end.tangent;
        let to = after.start.tangent;
        let cosine = from.dot(to);
        let sine = from.cross(to);

        let is_outside = sine >= 0.0;
        let join = if is_corner { pen.join } else { Join::Round };
        let is_mitered = cosine >= pen.least_smooth_cosine
            || (join == Join::Miter && cosine >= pen.least_miter_cosine);
        let miter = || pivot + normal_of(from + to) * (pen.radius / (1.0 + cosine));

        // Two straight sides meet in one point. On the inside each must be long enough to give up
        // what lies beyond that point, which is radius · tan(turn / 2), at both of its ends.
        if let Course::Straight { length: one } = before.course
            && let Course::Straight { length: other } = after.course
        {
            let fits = 2.0 * pen.radius * -sine < one.min(other) * (1.0 + cosine);
            if (is_outside && is_mitered) || (!is_outside && fits) {
                return self.line_to(miter());
            }
        }

        self.reach_end(before);
        if cosine > 0.0 && pen.radius * sine.abs() <= pen.tolerance {
            return;
        }

        if !is_outside {
            // Through the pivot, each span keeps all of its own area, however short it is.
            self.line_to(pivot);
        } else if is_mitered {
            self.line_to(miter());
        } else if join == Join::Round {
            return self.arc(pivot, normal_of(from), normal_of(to));
        }
        self.line_to(pen.left_of(after.start));
    }

    /// Goes from the left of a span's end to its right.
    fn cap(&mut self, span: &Span, cap: Cap) {
        let left = self.pen.left_of(span.end);
        let right = self.pen.left_of(span.end.reversed());
        let ahead = self.pen.radius * span.end.tangent;

        self.reach_end(span);
        match cap {
            Cap::Butt => self.line_to(right),
            Cap::Square => {
                self.line_to(left + ahead);
                self.line_to(right + ahead);
                self.line_to(right);
            }
            Cap::Round => {
                let normal = normal_of(span.end.tangent);
                self.arc(span.end.point, normal, -normal);
            }
        }
    }

    /// Goes clockwise round `center`, by at most half a turn, from one unit vector to another.
    fn arc(&mut self, center: Point, from: Vec2, to: Vec2) {
        if from.dot(to) >= 0.0 {
            return self.short_arc(center, from, to);
        }

        // The sum of the two would point there as well, but it vanishes at half a turn.
        let halfway = normal_of(to - from);
        let halfway = halfway / halfway.hypot2().sqrt();
        self.short_arc(center, from, halfway);
        self.short_arc(center, halfway, to);
    }

    /// One cubic for at most a quarter turn. Its arms are 4/3 · tan(turn / 4) radii long.
    fn short_arc(&mut self, center: Point, from: Vec2, to: Vec2) {
        let half_cosine = ((1.0 + from.dot(to)) / 2.0).sqrt();
        let arm = (2.0 / 3.0) * from.cross(to) / (half_cosine * (1.0 + half_cosine));

        let radius = self.pen.radius;
        self.sink.curve_to(
            center + radius * (from - arm * normal_of(from)),
            center + radius * (to + arm * normal_of(to)),
            center + radius * to,
        );
    }
}

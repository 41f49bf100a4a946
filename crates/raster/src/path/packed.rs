//! A path in the form that pictures keep it, and what recording needs to know of it.

use std::sync::Arc;

use kurbo::{BezPath, CubicBez, PathEl, Point, Rect};
use smallvec::SmallVec;

use super::{PathSink, greater, lesser, rough_length};
use crate::fingerprint::{Fingerprint, Subject};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verb {
    Move,
    Line,
    Quad,
    Cubic,
    Close,
}

/// A kurbo path takes 56 bytes for each line, behind two pointers. A picture of many small paths is
/// painted as fast as they can be fetched from memory, so this takes 17, behind one.
#[derive(Clone, Debug)]
pub(crate) struct PackedPath {
    /// So many fit in the room that a box takes in an item anyway.
    verbs: SmallVec<[Verb; 48]>,
    /// Shared, since a host that keeps its items clones them for each frame.
    points: Arc<[Point]>,
    rough_length: f32,
}

impl PackedPath {
    #[inline]
    pub(crate) fn new(path: &BezPath) -> Self {
        let elements = path.elements();
        let mut verbs = SmallVec::from_elem(Verb::Close, elements.len());
        let mut count = 0;
        for (verb, element) in verbs.iter_mut().zip(elements) {
            *verb = match element {
                PathEl::MoveTo(_) => Verb::Move,
                PathEl::LineTo(_) => Verb::Line,
                PathEl::QuadTo(..) => Verb::Quad,
                PathEl::CurveTo(..) => Verb::Cubic,
                PathEl::ClosePath => Verb::Close,
            };
            count += [1, 1, 2, 3, 0][*verb as usize];
        }

        let mut points: Arc<[Point]> = std::iter::repeat_n(Point::ZERO, count).collect();
        let places = Arc::get_mut(&mut points).expect("nothing shares it yet");
        let mut next = 0;
        let mut push = |point: Point| {
            places[next] = point;
            next += 1;
        };
        for element in elements {
            match *element {
                PathEl::MoveTo(to) | PathEl::LineTo(to) => push(to),
                PathEl::QuadTo(control, to) => {
                    push(control);
                    push(to);
                }
                PathEl::CurveTo(first, second, to) => {
                    push(first);
                    push(second);
                    push(to);
                }
                PathEl::ClosePath => {}
            }
        }

        Self {
            rough_length: rough_length(count, |index| Some(points[index])) as f32,
            verbs,
            points,
        }
    }

    /// That of the line through all its points. It is found while they are in the processor's cache.
    #[inline]
    pub(crate) fn rough_length(&self) -> f64 {
        self.rough_length.into()
    }

    #[inline]
    pub(crate) fn points(&self) -> &[Point] {
        &self.points
    }

    #[inline]
    pub(crate) fn elements(&self) -> impl Iterator<Item = PathEl> {
        let mut points = self.points.iter().copied();

        self.verbs.iter().map_while(move |verb| {
            Some(match verb {
                Verb::Move => PathEl::MoveTo(points.next()?),
                Verb::Line => PathEl::LineTo(points.next()?),
                Verb::Quad => PathEl::QuadTo(points.next()?, points.next()?),
                Verb::Cubic => PathEl::CurveTo(points.next()?, points.next()?, points.next()?),
                Verb::Close => PathEl::ClosePath,
            })
        })
    }

    /// Its points, if it is a move and three or four lines, which may be closed.
    #[inline]
    pub(crate) fn as_quadrilateral(&self) -> Option<&[Point]> {
        use Verb::{Close, Line, Move};

        let [Move, Line, Line, Line, rest @ ..] = self.verbs.as_slice() else {
            return None;
        };
        match rest {
            [] | [Close] | [Line] | [Line, Close] => Some(&self.points),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        let mut print = Fingerprint::of(Subject::Path).with_word(self.verbs.len() as u64);
        for verbs in self.verbs.chunks(16) {
            let word = verbs.iter().fold(0, |word, &verb| word << 4 | verb as u64);
            print = print.with_word(word);
        }

        for &point in self.points() {
            print = print.with_point(point);
        }
        print
    }

    /// The bounds of all its points, or `None` unless it begins with a move and is finite.
    #[inline]
    pub(crate) fn hull(&self) -> Option<Rect> {
        if self.verbs.first() != Some(&Verb::Move) {
            return None;
        }
        hull_of(&self.points)
    }

    /// The tight bounds of its segments, or `None` if it has none, or has no [`hull`](Self::hull).
    #[inline]
    pub(crate) fn bounds(&self) -> Option<Rect> {
        let hull = self.hull()?;

        // Most paths are a polygon.
        if let [Verb::Move, Verb::Line, rest @ ..] = self.verbs.as_slice()
            && rest
                .iter()
                .all(|verb| matches!(verb, Verb::Line | Verb::Close))
        {
            return Some(hull);
        }

        let mut extent = Extent {
            rect: NOTHING,
            start: Point::ZERO,
            current: Point::ZERO,
            hull,
        };
        extent.add(self.elements());
        Some(extent.rect).filter(|rect| rect.x0 <= rect.x1)
    }
}

/// The bounds of no points.
const NOTHING: Rect = Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN);

#[inline(always)]
fn with_point(rect: Rect, point: Point) -> Rect {
    Rect {
        x0: lesser(rect.x0, point.x),
        y0: lesser(rect.y0, point.y),
        x1: greater(rect.x1, point.x),
        y1: greater(rect.y1, point.y),
    }
}

/// The bounds of some points, or `None` if one is not finite.
#[inline]
fn hull_of(points: &[Point]) -> Option<Rect> {
    let mut hull = NOTHING;
    let mut is_finite = true;
    for &point in points {
        hull = with_point(hull, point);
        is_finite &= point.is_finite();
    }

    if !is_finite {
        return None;
    }
    Some(hull)
}

/// Takes a path, and finds the bounds of its segments. A move counts once one starts from it.
struct Extent {
    rect: Rect,
    start: Point,
    current: Point,
    /// No curve reaches beyond this.
    hull: Rect,
}

impl PathSink for Extent {
    #[inline(always)]
    fn move_to(&mut self, to: Point) {
        self.start = to;
        self.current = to;
    }

    #[inline(always)]
    fn line_to(&mut self, to: Point) {
        self.rect = with_point(with_point(self.rect, self.current), to);
        self.current = to;
    }

    #[inline(always)]
    fn curve_to(&mut self, first: Point, second: Point, to: Point) {
        let CubicBez { p0, p1, p2, p3 } = CubicBez::new(self.current, first, second, to);
        self.line_to(to);
        if self.rect == self.hull {
            return;
        }

        // Solving for a curve's extremes is slow, and is needed only where a control point lies
        // outside the bounds so far.
        let Rect { x0, y0, x1, y1 } = &mut self.rect;
        if (lesser(p1.x, p2.x) < *x0) | (greater(p1.x, p2.x) > *x1) {
            add_extremes([p0.x, p1.x, p2.x, p3.x], x0, x1);
        }
        if (lesser(p1.y, p2.y) < *y0) | (greater(p1.y, p2.y) > *y1) {
            add_extremes([p0.y, p1.y, p2.y, p3.y], y0, y1);
        }
    }

    #[inline(always)]
    fn close(&mut self) {
        self.current = self.start;
    }
}

/// Widens a range to the extremes of one coordinate of a cubic, from its four control values.
#[inline]
fn add_extremes([p0, p1, p2, p3]: [f64; 4], least: &mut f64, greatest: &mut f64) {
    // The derivative is 3·(a·t² + 2·b·t + c). This form of its roots holds as `a` goes to zero.
    let c = p1 - p0;
    let b = (p2 - p1) - c;
    let a = (p3 - p2) - (p2 - p1) - b;
    let q = -(b + (b * b - a * c).sqrt().copysign(b));

    for root in [q / a, c / q] {
        let t = lesser(greater(root, 0.0), 1.0);
        let value = p0 + ((a * t + 3.0 * b) * t + 3.0 * c) * t;
        if t < 1.0 {
            *least = lesser(value, *least);
            *greatest = greater(value, *greatest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_those_that_kurbo_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || Point::new(random.f64() * 100.0, random.f64() * 100.0);

        for _ in 0..500 {
            let mut path = BezPath::new();
            path.move_to(point());
            path.curve_to(point(), point(), point());
            path.close_path();
            path.quad_to(point(), point());
            path.move_to(point());
            path.line_to(point());
            path.move_to(point());

            let expected = kurbo::Shape::bounding_box(&path);
            let found = PackedPath::new(&path).bounds().unwrap();
            assert!(expected.inflate(1e-9, 1e-9).contains_rect(found));
            assert!(found.inflate(1e-9, 1e-9).contains_rect(expected));
        }
    }

    #[test]
    fn a_path_with_any_point_that_is_not_finite_has_no_bounds() {
        let mut path = BezPath::new();
        path.move_to((0.0, 0.0));
        path.quad_to((f64::NAN, 1.0), (5.0, 5.0));

        assert_eq!(PackedPath::new(&path).bounds(), None);
    }
}

//! What recording needs to know of a path, found in one pass over it.

use kurbo::{BezPath, CubicBez, ParamCurveExtrema, PathEl, Point, QuadBez, Rect};

use super::{greater, lesser};
use crate::fingerprint::{Fingerprint, Subject};

pub(crate) struct Measures {
    /// The tight bounds of its segments, or `None` if it has no segment, does not begin with a
    /// move, or is not finite.
    pub bounds: Option<Rect>,
    pub fingerprint: Fingerprint,
}

/// Bounds that grow, and notice a point that is not finite.
struct Extent {
    rect: Rect,
    /// Zero, until an infinity or a NaN makes it NaN.
    poison: f64,
}

impl Extent {
    #[inline(always)]
    fn check(&mut self, point: Point) {
        self.poison += point.x * 0.0 + point.y * 0.0;
    }

    #[inline(always)]
    fn add(&mut self, point: Point) {
        self.rect.x0 = lesser(self.rect.x0, point.x);
        self.rect.y0 = lesser(self.rect.y0, point.y);
        self.rect.x1 = greater(self.rect.x1, point.x);
        self.rect.y1 = greater(self.rect.y1, point.y);
    }

    #[inline(always)]
    fn holds(&self, point: Point) -> bool {
        let Rect { x0, y0, x1, y1 } = self.rect;
        (point.x >= x0) & (point.x <= x1) & (point.y >= y0) & (point.y <= y1)
    }
}

pub(crate) fn measure(path: &BezPath) -> Measures {
    let mut fingerprint = Fingerprint::of(Subject::Path);
    let mut extent = Extent {
        rect: Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN),
        poison: 0.0,
    };
    let mut has_curves = false;

    // The point of a move counts only once a segment starts from it.
    let mut current = Point::ZERO;
    for element in path {
        // A line is the commonest element, so it alone goes without a mark of its kind.
        let end = match element {
            PathEl::MoveTo(to) => {
                fingerprint = fingerprint.with_word(MOVE).with_point(to);
                extent.check(to);
                current = to;
                continue;
            }
            PathEl::ClosePath => {
                fingerprint = fingerprint.with_word(CLOSE);
                continue;
            }
            PathEl::LineTo(to) => to,
            PathEl::QuadTo(control, to) => {
                fingerprint = fingerprint.with_word(QUAD).with_point(control);
                extent.check(control);
                has_curves = true;
                to
            }
            PathEl::CurveTo(first, second, to) => {
                fingerprint = fingerprint.with_word(CUBIC);
                fingerprint = fingerprint.with_point(first).with_point(second);
                extent.check(first);
                extent.check(second);
                has_curves = true;
                to
            }
        };

        fingerprint = fingerprint.with_point(end);
        extent.check(end);
        extent.add(current);
        extent.add(end);
        current = end;
    }

    let starts_with_move = matches!(path.elements().first(), Some(PathEl::MoveTo(_)));
    let has_segments = extent.rect.x0 <= extent.rect.x1;
    if !starts_with_move || !has_segments || extent.poison != 0.0 {
        return Measures {
            bounds: None,
            fingerprint,
        };
    }

    if has_curves {
        add_bulges(path, &mut extent);
    }
    Measures {
        bounds: Some(extent.rect),
        fingerprint,
    }
}

// As coordinates these would be NaNs, so no finite point is taken for one.
const MOVE: u64 = u64::MAX;
const QUAD: u64 = u64::MAX - 1;
const CUBIC: u64 = u64::MAX - 2;
const CLOSE: u64 = u64::MAX - 3;

/// Adds what curves reach beyond their ends. Solving for a curve's extremes is slow, and is needed
/// only for the few whose control points lie outside the bounds so far.
fn add_bulges(path: &BezPath, extent: &mut Extent) {
    let mut start = Point::ZERO;
    let mut current = Point::ZERO;

    for element in path {
        match element {
            PathEl::MoveTo(to) => start = to,
            PathEl::QuadTo(control, to) if !extent.holds(control) => {
                let bounds = QuadBez::new(current, control, to).bounding_box();
                extent.rect = extent.rect.union(bounds);
            }
            PathEl::CurveTo(first, second, to) if !extent.holds(first) || !extent.holds(second) => {
                let bounds = CubicBez::new(current, first, second, to).bounding_box();
                extent.rect = extent.rect.union(bounds);
            }
            _ => {}
        }
        current = element.end_point().unwrap_or(start);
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
            assert_eq!(measure(&path).bounds, Some(expected));
        }
    }

    #[test]
    fn a_path_with_any_point_that_is_not_finite_has_no_bounds() {
        let mut path = BezPath::new();
        path.move_to((0.0, 0.0));
        path.quad_to((f64::NAN, 1.0), (5.0, 5.0));

        assert_eq!(measure(&path).bounds, None);
    }
}

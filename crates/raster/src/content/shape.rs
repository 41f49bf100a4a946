//! Areas that can be filled, clipped to or hit.

use std::ops::Mul;
use std::sync::Arc;

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape as _, Stroke, Vec2};

use super::RoundedBox;
use crate::affine::is_upright;
use crate::path::PackedPath;
use crate::stroke::{self, StrokedPath};

/// One of kurbo's shapes becomes a path that strays by at most this share of its size.
const CONVERSION_TOLERANCE: f64 = 1.0 / 16384.0;

/// Which points are inside a path that crosses itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FillRule {
    /// Those that it winds around.
    #[default]
    NonZero,
    /// Those that it winds around an odd number of times.
    EvenOdd,
}

/// An area of a plane.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A rectangle, with round corners or not.
    Box(RoundedBox),
    /// What lies between an outer box and an inner one, as a border does.
    Ring(Box<[RoundedBox; 2]>),
    /// The inside of a path.
    Path(Arc<BezPath>, FillRule),
    /// What a pen covers as it follows a path.
    Stroked(Arc<StrokedPath>),
}

impl Shape {
    /// What is inside `outer` and not inside `inner`, which must lie within it.
    pub fn ring(outer: RoundedBox, inner: RoundedBox) -> Self {
        Self::Ring(Box::new([outer, inner]))
    }

    /// The inside of a path.
    pub fn path(path: BezPath, rule: FillRule) -> Self {
        Self::Path(Arc::new(path), rule)
    }

    /// The inside of any of kurbo's shapes. Rectangles, rounded ones and circles become boxes, which
    /// are quicker to draw.
    pub fn from_kurbo(shape: &impl kurbo::Shape, rule: FillRule) -> Self {
        if let Some(rect) = shape.as_rect() {
            return rect.abs().into();
        }
        if let Some(rounded) = shape.as_rounded_rect() {
            return rounded.into();
        }
        if let Some(circle) = shape.as_circle() {
            return circle.into();
        }
        if let Some(elements) = shape.as_path_slice() {
            return Self::path(elements.iter().copied().collect(), rule);
        }

        let size = shape.bounding_box().size().max_side();
        if !(size.is_normal() && size > 0.0) {
            return Rect::ZERO.into();
        }
        Self::path(shape.to_path(size * CONVERSION_TOLERANCE), rule)
    }

    /// What a pen covers as it follows `path`. The outline is found when it is drawn: in parallel,
    /// only for what shows, and not at all if the last frame showed the same.
    pub fn stroked(path: BezPath, stroke: &Stroke) -> Self {
        Self::Stroked(Arc::new(StrokedPath::new(path, stroke)))
    }

    /// The same area as [`stroked`](Self::stroked) gives, as a [`Shape::Path`] that is found now.
    pub fn stroke(path: &BezPath, stroke: &Stroke) -> Self {
        Self::path(stroke::outline_of(path, stroke), FillRule::NonZero)
    }

    /// A rectangle around the shape.
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Box(shape) => shape.rect(),
            Self::Ring(ring) => ring[0].rect(),
            Self::Path(path, _) => PackedPath::new(path).bounds().unwrap_or_default(),
            Self::Stroked(stroked) => stroked.bounds(),
        }
    }

    /// Whether `point` is inside.
    pub fn contains(&self, point: Point) -> bool {
        match self {
            Self::Box(shape) => shape.contains(point),
            Self::Ring(ring) => ring[0].contains(point) && !ring[1].contains(point),
            _ if !self.bounds().contains(point) => false,
            Self::Path(path, FillRule::NonZero) => winding(path, point) != 0,
            Self::Path(path, FillRule::EvenOdd) => winding(path, point) % 2 != 0,
            Self::Stroked(stroked) => {
                let mut near = Vec::new();
                stroked.trace(Rect::from_points(point, point), &mut near);
                near.as_slice().winding(point) != 0
            }
        }
    }

    /// The outline, and the rule that it is filled by.
    pub fn to_path(&self) -> (BezPath, FillRule) {
        match self {
            Self::Box(shape) => (shape.to_path(), FillRule::NonZero),
            Self::Ring(ring) => {
                // Were both wound the same way, a pixel that held both sides of a thin ring would
                // hold three winding numbers, and its coverage would not be exact.
                let mut path = ring[0].to_path();
                path.extend(ring[1].to_path().reverse_subpaths());
                (path, FillRule::EvenOdd)
            }
            Self::Path(path, rule) => (BezPath::clone(path), *rule),
            Self::Stroked(stroked) => {
                let outline = stroke::outline_of(stroked.path(), stroked.stroke());
                (outline, FillRule::NonZero)
            }
        }
    }

    /// The rectangle, if the shape is one.
    #[inline]
    pub(crate) fn as_rect(&self) -> Option<Rect> {
        match self {
            Self::Box(shape) if !shape.is_rounded() => Some(shape.rect()),
            _ => None,
        }
    }
}

/// How often a path winds around a point, with every subpath closed as filling takes it.
fn winding(path: &BezPath, point: Point) -> i32 {
    let mut closed = BezPath::new();
    for element in path {
        if matches!(element, PathEl::MoveTo(_)) && !closed.elements().is_empty() {
            closed.close_path();
        }
        closed.push(element);
    }

    closed.close_path();
    closed.winding(point)
}

impl Mul<Shape> for Affine {
    type Output = Shape;

    /// The shape under this map. A box stays one if its sides stay upright.
    fn mul(self, shape: Shape) -> Shape {
        match shape {
            _ if self == Self::IDENTITY => shape,
            // A box that is inside out is empty, and must not be turned the right way round.
            Shape::Box(_) | Shape::Ring(_) if !crate::area::has_area(shape.bounds()) => shape,
            Shape::Box(own) if is_upright(self) => own.mapped(self).into(),
            Shape::Ring(ring) if is_upright(self) && crate::area::has_area(ring[1].rect()) => {
                Shape::ring(ring[0].mapped(self), ring[1].mapped(self))
            }
            _ => {
                let (mut path, rule) = shape.to_path();
                path.apply_affine(self);
                Shape::path(path, rule)
            }
        }
    }
}

impl From<Rect> for Shape {
    #[inline]
    fn from(rect: Rect) -> Self {
        Self::Box(rect.into())
    }
}

impl From<RoundedBox> for Shape {
    fn from(shape: RoundedBox) -> Self {
        Self::Box(shape)
    }
}

impl From<BezPath> for Shape {
    fn from(path: BezPath) -> Self {
        Self::path(path, FillRule::NonZero)
    }
}

impl From<kurbo::RoundedRect> for Shape {
    fn from(rounded: kurbo::RoundedRect) -> Self {
        let radii = rounded.radii();
        let clockwise = [
            radii.top_left,
            radii.top_right,
            radii.bottom_right,
            radii.bottom_left,
        ];
        RoundedBox::new(rounded.rect(), clockwise.map(Vec2::splat)).into()
    }
}

impl From<kurbo::Circle> for Shape {
    fn from(circle: kurbo::Circle) -> Self {
        RoundedBox::uniform(circle.bounding_box(), circle.radius.abs()).into()
    }
}

impl From<kurbo::Ellipse> for Shape {
    fn from(ellipse: kurbo::Ellipse) -> Self {
        Self::from_kurbo(&ellipse, FillRule::NonZero)
    }
}

impl From<kurbo::Triangle> for Shape {
    fn from(triangle: kurbo::Triangle) -> Self {
        Self::from_kurbo(&triangle, FillRule::NonZero)
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Cap;

    use super::*;

    #[test]
    fn radii_that_overlap_shrink_together() {
        let pill = RoundedBox::uniform(Rect::new(0.0, 0.0, 100.0, 20.0), 999.0);

        assert!((pill.radii()[2] - Vec2::new(10.0, 10.0)).length() < 1e-9);
        assert!(pill.contains(Point::new(10.0, 1.0)));
        assert!(!pill.contains(Point::new(1.0, 1.0)));
    }

    #[test]
    fn a_dashed_stroke_has_gaps() {
        let line = kurbo::Line::new((0.0, 0.0), (100.0, 0.0)).to_path(0.1);
        let pen = Stroke::new(4.0)
            .with_caps(Cap::Butt)
            .with_dashes(0.0, [10.0]);

        for shape in [Shape::stroke(&line, &pen), Shape::stroked(line, &pen)] {
            let hits = [5.0, 15.0, 25.0].map(|x| shape.contains(Point::new(x, 1.0)));
            assert_eq!(hits, [true, false, true]);
        }
    }

    #[test]
    fn each_end_of_a_stroke_has_its_own_cap() {
        let line = kurbo::Line::new((0.0, 0.0), (100.0, 0.0)).to_path(0.1);
        let pen = Stroke::new(4.0)
            .with_start_cap(Cap::Butt)
            .with_end_cap(Cap::Square);

        let bounds = Shape::stroke(&line, &pen).bounds();
        assert_eq!(bounds, Rect::new(0.0, -2.0, 102.0, 2.0));
    }
}

//! Basic shapes.

use std::sync::Arc;

use kurbo::{BezPath, Rect, Vec2};

use super::keyword::keywords;
use super::{FillRule, LengthPercentage, Point, Radius, Url};

keywords! {
    /// A box that a shape or a mask refers to.
    GeometryBox {
        MarginBox = "margin-box", BorderBox = "border-box", PaddingBox = "padding-box",
        ContentBox = "content-box", FillBox = "fill-box", StrokeBox = "stroke-box",
        ViewBox = "view-box",
    }
    /// A distance from a point to the edge of a box.
    Extent {
        ClosestSide = "closest-side", FarthestSide = "farthest-side",
        ClosestCorner = "closest-corner", FarthestCorner = "farthest-corner",
    }
}

/// `clip-path`.
#[derive(Clone, Debug, PartialEq)]
pub enum ClipPath {
    /// An SVG `<clipPath>`.
    Url(Url),
    /// A shape in a box.
    Shape(Arc<BasicShape>, GeometryBox),
    /// The box itself, with its rounded corners.
    Box(GeometryBox),
}

/// An SVG path, in absolute coordinates and with arcs as curves.
#[derive(Clone, Debug, PartialEq)]
pub struct PathData(pub Arc<BezPath>);

/// A `<basic-shape>`. `rect()` and `xywh()` compute to `inset()`.
#[derive(Clone, Debug, PartialEq)]
pub enum BasicShape {
    /// Insets from the top, right, bottom and left, and corners clockwise from the top left.
    Inset([LengthPercentage; 4], Box<[Radius; 4]>),
    /// `circle()` or `ellipse()`, and its centre if one was given.
    Round(RadialSize, Option<Point>),
    /// `polygon()`.
    Polygon(FillRule, Vec<Point>),
    /// `path()`.
    Path(FillRule, PathData),
}

/// The size of a circle or an ellipse.
#[derive(Clone, Debug, PartialEq)]
pub enum RadialSize {
    /// A circle.
    Circle(ShapeRadius),
    /// An ellipse, by its horizontal and vertical radii.
    Ellipse(ShapeRadius, ShapeRadius),
}

/// A radius of a circle or an ellipse.
#[derive(Clone, Debug, PartialEq)]
pub enum ShapeRadius {
    /// A length or percentage.
    Value(LengthPercentage),
    /// As far as a side or a corner.
    Extent(Extent),
}

impl Extent {
    /// The horizontal and vertical distances from `center` to the nearer or farther sides.
    fn sides(self, center: kurbo::Point, area: Rect) -> Vec2 {
        let closest = matches!(self, Self::ClosestSide | Self::ClosestCorner);
        let pick = |a: f64, b: f64| {
            if closest {
                a.abs().min(b.abs())
            } else {
                a.abs().max(b.abs())
            }
        };
        Vec2::new(
            pick(center.x - area.x0, center.x - area.x1),
            pick(center.y - area.y0, center.y - area.y1),
        )
    }

    /// The distance from `center` to this part of `area`.
    pub fn distance(self, center: kurbo::Point, area: Rect) -> f64 {
        let sides = self.sides(center, area);
        match self {
            Self::ClosestSide => sides.x.min(sides.y),
            Self::FarthestSide => sides.x.max(sides.y),
            Self::ClosestCorner | Self::FarthestCorner => sides.hypot2().sqrt(),
        }
    }
}

impl RadialSize {
    /// The horizontal and vertical radii, around `center` in `area`.
    pub fn radii(&self, center: kurbo::Point, area: Rect) -> Vec2 {
        let size = area.size().to_vec2();
        let of_ellipse = |radius: &ShapeRadius, axis: fn(Vec2) -> f64| match radius {
            ShapeRadius::Value(value) => value.resolve_f64(axis(size)).max(0.0),
            ShapeRadius::Extent(side @ (Extent::ClosestSide | Extent::FarthestSide)) => {
                axis(side.sides(center, area))
            }
            ShapeRadius::Extent(corner) => {
                axis(corner.sides(center, area)) * std::f64::consts::SQRT_2
            }
        };
        match self {
            Self::Circle(ShapeRadius::Value(radius)) => {
                Vec2::splat(radius.resolve_f64((size.hypot2() / 2.0).sqrt()).max(0.0))
            }
            Self::Circle(ShapeRadius::Extent(extent)) => Vec2::splat(extent.distance(center, area)),
            Self::Ellipse(x, y) => Vec2::new(of_ellipse(x, |v| v.x), of_ellipse(y, |v| v.y)),
        }
    }
}

impl BasicShape {
    /// The outline in the reference box `area`. It starts and runs as a motion path does.
    pub fn to_path(&self, area: Rect) -> BezPath {
        let mut path = BezPath::new();
        match self {
            Self::Inset(insets, corners) => {
                let rect = inset_rect(insets, area);
                // Percentages refer to the reference box, but it is in the shape that radii fit.
                let corners = corners.each_ref().map(|corner| Radius {
                    x: LengthPercentage::px(corner.x.resolve_f64(area.width())),
                    y: LengthPercentage::px(corner.y.resolve_f64(area.height())),
                });
                return rounded_rect(rect, Radius::resolve(corners.each_ref(), rect.size()));
            }
            Self::Round(size, center) => {
                let center = center.as_ref().unwrap_or(&Point::CENTER).resolve(area);
                let radii = size.radii(center, area);
                path.move_to(center + Vec2::new(radii.x, 0.0));
                (0..4).for_each(|quadrant| push_quarter(&mut path, center, radii, quadrant));
            }
            Self::Polygon(_, points) => {
                let mut points = points.iter().map(|point| point.resolve(area));
                path.move_to(points.next().unwrap_or_default());
                points.for_each(|point| path.line_to(point));
            }
            Self::Path(_, data) => {
                return kurbo::Affine::translate(area.origin().to_vec2()) * &*data.0;
            }
        }
        path.close_path();
        path
    }

    /// Which points are inside.
    pub fn fill_rule(&self) -> FillRule {
        match self {
            Self::Polygon(rule, _) | Self::Path(rule, _) => *rule,
            Self::Inset(..) | Self::Round(..) => FillRule::NonZero,
        }
    }
}

/// Opposite insets that overlap shrink in proportion until they meet.
fn inset_rect([top, right, bottom, left]: &[LengthPercentage; 4], area: Rect) -> Rect {
    let span = |near: &LengthPercentage, far: &LengthPercentage, size: f64| {
        let (near, far) = (near.resolve_f64(size), far.resolve_f64(size));
        let scale = if near + far > size.max(0.0) {
            size / (near + far)
        } else {
            1.0
        };
        (near * scale, size - far * scale)
    };
    let ((x0, x1), (y0, y1)) = (
        span(left, right, area.width()),
        span(top, bottom, area.height()),
    );
    Rect::new(x0, y0, x1, y1) + area.origin().to_vec2()
}

/// The outline of `rect` with these corners, clockwise from the left end of its top edge.
pub fn rounded_rect(
    rect: Rect,
    [top_left, top_right, bottom_right, bottom_left]: [Vec2; 4],
) -> BezPath {
    let mut path = BezPath::new();
    path.move_to((rect.x0 + top_left.x, rect.y0));
    let corners = [
        ((rect.x1 - top_right.x, rect.y0 + top_right.y), top_right, 3),
        (
            (rect.x1 - bottom_right.x, rect.y1 - bottom_right.y),
            bottom_right,
            0,
        ),
        (
            (rect.x0 + bottom_left.x, rect.y1 - bottom_left.y),
            bottom_left,
            1,
        ),
        ((rect.x0 + top_left.x, rect.y0 + top_left.y), top_left, 2),
    ];
    for (center, radii, quadrant) in corners {
        let center = kurbo::Point::from(center);
        path.line_to(on_axis(center, radii, quadrant));
        if radii != Vec2::ZERO {
            push_quarter(&mut path, center, radii, quadrant);
        }
    }
    path.close_path();
    path
}

/// The point of an ellipse that is so many quarter turns clockwise from its rightmost.
fn on_axis(center: kurbo::Point, radii: Vec2, quarters: usize) -> kurbo::Point {
    let (x, y) = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)][quarters % 4];
    center + Vec2::new(x * radii.x, y * radii.y)
}

fn push_quarter(path: &mut BezPath, center: kurbo::Point, radii: Vec2, quadrant: usize) {
    // 4/3 × (√2 − 1): a cubic with handles this long meets the circle at its middle.
    const HANDLE: f64 = 0.552_284_749_830_793_4;
    let (from, to) = (
        on_axis(center, radii, quadrant),
        on_axis(center, radii, quadrant + 1),
    );
    path.curve_to(
        from + (to - center) * HANDLE,
        to + (from - center) * HANDLE,
        to,
    );
}

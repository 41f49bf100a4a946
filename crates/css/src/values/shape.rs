//! Basic shapes.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{BezPath, Rect, Vec2};

use super::keyword::keywords;
use super::{FillRule, LengthPercentage, PathCommands, Point, Radius, Url};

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
    Path(FillRule, PathCommands),
    /// `shape()`.
    Shape(FillRule, PathCommands),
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
        let left = (center.x - area.x0).abs();
        let right = (center.x - area.x1).abs();
        let top = (center.y - area.y0).abs();
        let bottom = (center.y - area.y1).abs();

        match self {
            Self::ClosestSide | Self::ClosestCorner => Vec2::new(left.min(right), top.min(bottom)),
            Self::FarthestSide | Self::FarthestCorner => {
                Vec2::new(left.max(right), top.max(bottom))
            }
        }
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

/// What a percentage with no direction is of: the side of the square that has the same diagonal.
pub(super) fn diagonal(area: Rect) -> f64 {
    (area.size().to_vec2().hypot2() / 2.0).sqrt()
}

impl ShapeRadius {
    fn of_circle(&self, center: kurbo::Point, area: Rect) -> f64 {
        match self {
            Self::Value(radius) => radius.resolve_f64(diagonal(area)).max(0.0),
            Self::Extent(extent) => extent.distance(center, area),
        }
    }

    /// What it comes to as the horizontal radius of an ellipse, and as the vertical one.
    fn of_ellipse(&self, center: kurbo::Point, area: Rect) -> Vec2 {
        match self {
            Self::Value(radius) => Vec2::new(
                radius.resolve_f64(area.width()).max(0.0),
                radius.resolve_f64(area.height()).max(0.0),
            ),
            Self::Extent(side @ (Extent::ClosestSide | Extent::FarthestSide)) => {
                side.sides(center, area)
            }
            // The ellipse through the corner has the proportions of the one that touches the sides.
            Self::Extent(corner) => corner.sides(center, area) * std::f64::consts::SQRT_2,
        }
    }
}

impl RadialSize {
    /// The horizontal and vertical radii, around `center` in `area`.
    pub fn radii(&self, center: kurbo::Point, area: Rect) -> Vec2 {
        match self {
            Self::Circle(radius) => Vec2::splat(radius.of_circle(center, area)),
            Self::Ellipse(horizontal, vertical) => Vec2::new(
                horizontal.of_ellipse(center, area).x,
                vertical.of_ellipse(center, area).y,
            ),
        }
    }
}

impl BasicShape {
    /// The outline in the reference box `area`. It starts and runs as a motion path does.
    pub fn to_path(&self, area: Rect) -> BezPath {
        match self {
            Self::Inset(insets, corners) => {
                let rect = inset_rect(insets, area);
                rounded_rect(rect, inset_radii(corners, rect, area))
            }
            Self::Round(size, center) => {
                let center = center.as_ref().unwrap_or(&Point::CENTER).resolve(area);
                let radii = size.radii(center, area);
                Ellipse { center, radii }.to_path()
            }
            Self::Polygon(_, vertices) => polygon(vertices, area),
            Self::Path(_, commands) | Self::Shape(_, commands) => commands.to_path(area),
        }
    }

    /// The shape as a rectangle and the radii of its corners, if it is one.
    pub fn to_rounded_rect(&self, area: Rect) -> Option<(Rect, [Vec2; 4])> {
        match self {
            Self::Inset(insets, corners) => {
                let rect = inset_rect(insets, area);
                Some((rect, inset_radii(corners, rect, area)))
            }
            Self::Round(size, center) => {
                let center = center.as_ref().unwrap_or(&Point::CENTER).resolve(area);
                let radii = size.radii(center, area);
                Some((
                    Rect::from_points(center - radii, center + radii),
                    [radii; 4],
                ))
            }
            Self::Polygon(..) | Self::Path(..) | Self::Shape(..) => None,
        }
    }

    /// Which points are inside.
    pub fn fill_rule(&self) -> FillRule {
        match self {
            Self::Polygon(rule, _) | Self::Path(rule, _) | Self::Shape(rule, _) => *rule,
            Self::Inset(..) | Self::Round(..) => FillRule::NonZero,
        }
    }
}

fn polygon(vertices: &[Point], area: Rect) -> BezPath {
    let mut points = vertices.iter().map(|vertex| vertex.resolve(area));

    let mut path = BezPath::new();
    path.move_to(points.next().unwrap_or_default());
    for point in points {
        path.line_to(point);
    }
    path.close_path();
    path
}

fn inset_rect([top, right, bottom, left]: &[LengthPercentage; 4], area: Rect) -> Rect {
    let x = inset_span(left, right, area.width());
    let y = inset_span(top, bottom, area.height());
    Rect::new(x.start, y.start, x.end, y.end) + area.origin().to_vec2()
}

/// Percentages refer to the reference box `area`, but it is in `rect` that the radii must fit.
fn inset_radii(corners: &[Radius; 4], rect: Rect, area: Rect) -> [Vec2; 4] {
    let corners = corners.each_ref().map(|corner| Radius {
        x: LengthPercentage::px(corner.x.resolve_f64(area.width())),
        y: LengthPercentage::px(corner.y.resolve_f64(area.height())),
    });
    Radius::resolve(corners.each_ref(), rect.size())
}

/// What two opposite insets leave of `size`. If they overlap, they shrink in proportion until they
/// meet.
fn inset_span(start: &LengthPercentage, end: &LengthPercentage, size: f64) -> Range<f64> {
    let start = start.resolve_f64(size);
    let end = end.resolve_f64(size);

    let scale = if start + end > size.max(0.0) {
        size / (start + end)
    } else {
        1.0
    };
    start * scale..size - end * scale
}

/// The outline of `rect` with these corners, clockwise from the left end of its top edge.
pub fn rounded_rect(
    rect: Rect,
    [top_left, top_right, bottom_right, bottom_left]: [Vec2; 4],
) -> BezPath {
    let mut path = BezPath::new();
    path.move_to((rect.x0 + top_left.x, rect.y0));

    let mut corner = |x, y, radii, quadrant: Quadrant| {
        let ellipse = Ellipse {
            center: kurbo::Point::new(x, y),
            radii,
        };
        path.line_to(ellipse.point(quadrant.from));
        if radii != Vec2::ZERO {
            ellipse.push_arc(&mut path, quadrant);
        }
    };
    corner(
        rect.x1 - top_right.x,
        rect.y0 + top_right.y,
        top_right,
        TOP_RIGHT,
    );
    corner(
        rect.x1 - bottom_right.x,
        rect.y1 - bottom_right.y,
        bottom_right,
        BOTTOM_RIGHT,
    );
    corner(
        rect.x0 + bottom_left.x,
        rect.y1 - bottom_left.y,
        bottom_left,
        BOTTOM_LEFT,
    );
    corner(
        rect.x0 + top_left.x,
        rect.y0 + top_left.y,
        top_left,
        TOP_LEFT,
    );

    path.close_path();
    path
}

/// A clockwise quarter turn, by the directions in which it starts and ends.
#[derive(Clone, Copy)]
struct Quadrant {
    from: Vec2,
    to: Vec2,
}

const UP: Vec2 = Vec2::new(0.0, -1.0);
const RIGHT: Vec2 = Vec2::new(1.0, 0.0);
const DOWN: Vec2 = Vec2::new(0.0, 1.0);
const LEFT: Vec2 = Vec2::new(-1.0, 0.0);

const TOP_RIGHT: Quadrant = Quadrant {
    from: UP,
    to: RIGHT,
};
const BOTTOM_RIGHT: Quadrant = Quadrant {
    from: RIGHT,
    to: DOWN,
};
const BOTTOM_LEFT: Quadrant = Quadrant {
    from: DOWN,
    to: LEFT,
};
const TOP_LEFT: Quadrant = Quadrant { from: LEFT, to: UP };

/// An upright ellipse.
#[derive(Clone, Copy)]
struct Ellipse {
    center: kurbo::Point,
    radii: Vec2,
}

impl Ellipse {
    fn point(self, direction: Vec2) -> kurbo::Point {
        self.center + Vec2::new(direction.x * self.radii.x, direction.y * self.radii.y)
    }

    fn push_arc(self, path: &mut BezPath, quadrant: Quadrant) {
        /// 4/3 × (√2 − 1): a cubic with handles this long meets the circle at its middle.
        const HANDLE: f64 = 0.552_284_749_830_793_4;

        let from = self.point(quadrant.from);
        let to = self.point(quadrant.to);
        path.curve_to(
            from + (to - self.center) * HANDLE,
            to + (from - self.center) * HANDLE,
            to,
        );
    }

    /// Clockwise from its rightmost point.
    fn to_path(self) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(self.center + Vec2::new(self.radii.x, 0.0));
        for quadrant in [BOTTOM_RIGHT, BOTTOM_LEFT, TOP_LEFT, TOP_RIGHT] {
            self.push_arc(&mut path, quadrant);
        }
        path.close_path();
        path
    }
}

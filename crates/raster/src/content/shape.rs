//! Areas that can be filled, clipped to or hit.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Cap, Join, PathEl, Point, Rect, Shape as _, Stroke, Vec2};

use crate::fingerprint::Fingerprint;

/// How far along its tangent a cubic's control point lies when it stands for a quarter of an ellipse.
const KAPPA: f64 = 0.552_284_749_830_793_4;

/// A path with more dashes than this is stroked solid.
const MAX_DASHES: f64 = 100_000.0;

/// A rectangle with elliptical corners.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RoundedBox {
    rect: Rect,
    radii: [Vec2; 4],
}

impl RoundedBox {
    /// The radii run clockwise from the top left. If they overlap, all shrink as in CSS.
    pub fn new(rect: Rect, radii: [Vec2; 4]) -> Self {
        let radii = radii.map(|r| {
            if r.x > 0.0 && r.y > 0.0 && r.is_finite() {
                r
            } else {
                Vec2::ZERO
            }
        });
        let [a, b, c, d] = radii;
        let (width, height) = (rect.width().max(0.0), rect.height().max(0.0));
        let sides = [
            (width, a.x + b.x),
            (width, c.x + d.x),
            (height, b.y + c.y),
            (height, a.y + d.y),
        ];
        let fit = sides
            .iter()
            .filter(|(side, sum)| sum > side)
            .fold(1.0_f64, |fit, (side, sum)| fit.min(side / sum));
        Self {
            rect,
            radii: radii.map(|radius| radius * fit),
        }
    }

    /// A box whose corners are all circular, with one radius.
    pub fn uniform(rect: Rect, radius: f64) -> Self {
        Self::new(rect, [Vec2::new(radius, radius); 4])
    }

    /// The rectangle.
    pub fn rect(&self) -> Rect {
        self.rect
    }

    /// The radii, clockwise from the top left.
    pub fn radii(&self) -> [Vec2; 4] {
        self.radii
    }

    /// Whether any corner is round.
    pub fn is_rounded(&self) -> bool {
        self.radii != [Vec2::ZERO; 4]
    }

    /// Each corner of the rectangle, the signs of the way inward from it, and its radii.
    pub(crate) fn corners(&self) -> [(Point, Vec2, Vec2); 4] {
        let Rect { x0, y0, x1, y1 } = self.rect;
        let places = [
            (x0, y0, 1.0, 1.0),
            (x1, y0, -1.0, 1.0),
            (x1, y1, -1.0, -1.0),
            (x0, y1, 1.0, -1.0),
        ];
        std::array::from_fn(|i| {
            (
                Point::new(places[i].0, places[i].1),
                Vec2::new(places[i].2, places[i].3),
                self.radii[i],
            )
        })
    }

    /// The box under a map that keeps its sides upright.
    pub(crate) fn mapped(&self, map: Affine) -> Self {
        let rect = map.transform_rect_bbox(self.rect);
        let mut radii = [Vec2::ZERO; 4];
        for (_, inward, radius) in self.corners() {
            let linear = |v: Vec2| (map.with_translation(Vec2::ZERO) * v.to_point()).to_vec2();
            let (inward, radius) = (linear(inward), linear(radius));
            radii[[[0, 1], [3, 2]][usize::from(inward.y < 0.0)][usize::from(inward.x < 0.0)]] =
                Vec2::new(radius.x.abs(), radius.y.abs());
        }
        Self { rect, radii }
    }

    /// The box with its sides moved outward and its radii kept.
    pub(crate) fn with_rect(&self, rect: Rect) -> Self {
        Self {
            rect,
            radii: self.radii,
        }
    }

    /// The outline, clockwise from the end of the top left corner.
    pub fn to_path(&self) -> BezPath {
        let mut path = BezPath::new();
        if !(self.rect.x0 <= self.rect.x1 && self.rect.y0 <= self.rect.y1) {
            return path;
        }
        path.move_to((self.rect.x0 + self.radii[0].x, self.rect.y0));
        for index in [1, 2, 3, 0] {
            let (corner, inward, radius) = self.corners()[index];
            let (across, down) = (
                corner + (inward.x * radius.x, 0.0),
                corner + (0.0, inward.y * radius.y),
            );
            let (from, to) = if index % 2 == 1 {
                (across, down)
            } else {
                (down, across)
            };
            path.line_to(from);
            if radius != Vec2::ZERO {
                path.curve_to(from.lerp(corner, KAPPA), to.lerp(corner, KAPPA), to);
            }
        }
        path.close_path();
        path
    }

    /// Whether `rect` lies wholly inside.
    pub fn contains_rect(&self, rect: Rect) -> bool {
        self.rect.contains_rect(rect)
            && Self::from(rect)
                .corners()
                .iter()
                .all(|corner| !self.cuts_off(corner.0))
    }

    fn cuts_off(&self, point: Point) -> bool {
        self.corners().iter().any(|&(corner, inward, radius)| {
            let x = 1.0 - (point.x - corner.x) * inward.x / radius.x;
            let y = 1.0 - (point.y - corner.y) * inward.y / radius.y;
            radius.x > 0.0 && x > 0.0 && y > 0.0 && x * x + y * y > 1.0
        })
    }

    fn contains(&self, point: Point) -> bool {
        self.rect.contains(point) && !self.cuts_off(point)
    }

    fn fingerprint(&self, seed: Fingerprint) -> Fingerprint {
        seed.with_numbers(
            self.corners()
                .into_iter()
                .flat_map(|(corner, _, radius)| [corner.x, corner.y, radius.x, radius.y]),
        )
    }
}

impl From<Rect> for RoundedBox {
    fn from(rect: Rect) -> Self {
        Self {
            rect,
            radii: [Vec2::ZERO; 4],
        }
    }
}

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

    /// What a pen covers as it follows `path`. Both ends take the stroke's `start_cap`.
    pub fn stroke(path: &BezPath, stroke: &Stroke) -> Self {
        Self::path(
            stroke_outline(path, stroke).unwrap_or_default(),
            FillRule::NonZero,
        )
    }

    /// A rectangle around the shape.
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Box(shape) => shape.rect,
            Self::Ring(ring) => ring[0].rect,
            Self::Path(path, _) if path.is_finite() && starts_well(path) => path.bounding_box(),
            Self::Path(..) => Rect::ZERO,
        }
    }

    /// Whether `point` is inside.
    pub fn contains(&self, point: Point) -> bool {
        match self {
            Self::Box(shape) => shape.contains(point),
            Self::Ring(ring) => ring[0].contains(point) && !ring[1].contains(point),
            Self::Path(..) if !self.bounds().contains(point) => false,
            Self::Path(path, FillRule::NonZero) => closed(path).winding(point) != 0,
            Self::Path(path, FillRule::EvenOdd) => closed(path).winding(point) % 2 != 0,
        }
    }

    /// The rectangle, if the shape is one.
    pub(crate) fn as_rect(&self) -> Option<Rect> {
        match self {
            Self::Box(shape) if !shape.is_rounded() => Some(shape.rect),
            _ => None,
        }
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        match self {
            Self::Box(shape) => shape.fingerprint(Fingerprint(1)),
            Self::Ring(ring) => ring[1].fingerprint(ring[0].fingerprint(Fingerprint(2))),
            Self::Path(path, rule) => path.iter().fold(
                Fingerprint(3 + *rule as u64),
                |print, element| match element {
                    PathEl::MoveTo(p) => print.with(0).with_numbers([p.x, p.y]),
                    PathEl::LineTo(p) => print.with(1).with_numbers([p.x, p.y]),
                    PathEl::QuadTo(a, p) => print.with(2).with_numbers([a.x, a.y, p.x, p.y]),
                    PathEl::CurveTo(a, b, p) => {
                        print.with(3).with_numbers([a.x, a.y, b.x, b.y, p.x, p.y])
                    }
                    PathEl::ClosePath => print.with(4),
                },
            ),
        }
    }
}

impl From<Rect> for Shape {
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

fn starts_well(path: &BezPath) -> bool {
    matches!(path.elements().first(), Some(PathEl::MoveTo(_)))
}

/// The path with every subpath closed, as filling takes it.
fn closed(path: &BezPath) -> BezPath {
    let closing = |(index, element)| {
        (index > 0 && matches!(element, PathEl::MoveTo(_)))
            .then_some(PathEl::ClosePath)
            .into_iter()
            .chain([element])
    };
    path.iter()
        .enumerate()
        .flat_map(closing)
        .chain([PathEl::ClosePath])
        .collect()
}

/// The path in tiny-skia's terms, with each point passed through `place`.
pub(crate) fn to_skia(
    path: impl IntoIterator<Item = PathEl>,
    place: impl Fn(Point) -> Point,
) -> Option<tiny_skia::Path> {
    let mut builder = tiny_skia::PathBuilder::new();
    let place = |point| {
        let Point { x, y } = place(point);
        (x as f32, y as f32)
    };
    for element in path {
        match element {
            PathEl::MoveTo(p) => builder.move_to(place(p).0, place(p).1),
            PathEl::LineTo(p) => builder.line_to(place(p).0, place(p).1),
            PathEl::QuadTo(a, p) => {
                let [a, p] = [a, p].map(place);
                builder.quad_to(a.0, a.1, p.0, p.1);
            }
            PathEl::CurveTo(a, b, p) => {
                let [a, b, p] = [a, b, p].map(place);
                builder.cubic_to(a.0, a.1, b.0, b.1, p.0, p.1);
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

fn stroke_outline(path: &BezPath, stroke: &Stroke) -> Option<BezPath> {
    if !(path.is_finite() && starts_well(path) && stroke.width > 0.0) {
        return None;
    }
    // The stroker works in f32 to a fixed tolerance, so it is given the path at a standard size.
    let bounds = path.control_box();
    let zoom = 4096.0 / (bounds.width().max(bounds.height()) + stroke.width);
    let standard = Affine::scale(zoom) * Affine::translate(-bounds.origin().to_vec2());
    let mut line = to_skia(path, |point| standard * point)?;
    let dashes: Vec<f32> = stroke
        .dash_pattern
        .repeat(2)
        .iter()
        .map(|length| (length * zoom) as f32)
        .collect();
    let length = line
        .points()
        .windows(2)
        .map(|pair| f64::from(pair[0].distance(pair[1])))
        .sum::<f64>();
    if length * dashes.len() as f64 <= MAX_DASHES * f64::from(dashes.iter().sum::<f32>())
        && let Some(dash) = tiny_skia::StrokeDash::new(dashes, (stroke.dash_offset * zoom) as f32)
    {
        line = line.dash(&dash, 1.0)?;
    }
    let pen = tiny_skia::Stroke {
        width: (stroke.width * zoom) as f32,
        miter_limit: stroke.miter_limit as f32,
        line_cap: match stroke.start_cap {
            Cap::Butt => tiny_skia::LineCap::Butt,
            Cap::Square => tiny_skia::LineCap::Square,
            Cap::Round => tiny_skia::LineCap::Round,
        },
        line_join: match stroke.join {
            Join::Bevel => tiny_skia::LineJoin::Bevel,
            Join::Miter => tiny_skia::LineJoin::Miter,
            Join::Round => tiny_skia::LineJoin::Round,
        },
        dash: None,
    };
    let back = |p: tiny_skia::Point| bounds.origin() + Vec2::new(p.x.into(), p.y.into()) / zoom;
    let outline = line.stroke(&pen, 1.0)?;
    let elements = outline.segments().map(|segment| match segment {
        tiny_skia::PathSegment::MoveTo(p) => PathEl::MoveTo(back(p)),
        tiny_skia::PathSegment::LineTo(p) => PathEl::LineTo(back(p)),
        tiny_skia::PathSegment::QuadTo(a, p) => PathEl::QuadTo(back(a), back(p)),
        tiny_skia::PathSegment::CubicTo(a, b, p) => PathEl::CurveTo(back(a), back(b), back(p)),
        tiny_skia::PathSegment::Close => PathEl::ClosePath,
    });
    Some(elements.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn radii_that_overlap_shrink_together() {
        let pill = RoundedBox::uniform(Rect::new(0.0, 0.0, 100.0, 20.0), 999.0);
        assert!((pill.radii()[2] - Vec2::new(10.0, 10.0)).length() < 1e-9);
        assert!(pill.contains(Point::new(10.0, 1.0)) && !pill.contains(Point::new(1.0, 1.0)));
    }

    #[test]
    fn a_dashed_stroke_has_gaps() {
        let line = kurbo::Line::new((0.0, 0.0), (100.0, 0.0)).to_path(0.1);
        let shape = Shape::stroke(
            &line,
            &Stroke::new(4.0)
                .with_caps(Cap::Butt)
                .with_dashes(0.0, [10.0]),
        );
        assert_eq!(
            [5.0, 15.0, 25.0].map(|x| shape.contains(Point::new(x, 1.0))),
            [true, false, true]
        );
    }
}

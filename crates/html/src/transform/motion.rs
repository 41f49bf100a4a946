//! The offset transform (Motion Path 1).

use kurbo::{BezPath, PathEl, Point, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{
    self as css, BasicShape, Extent, LengthPercentage, OffsetPath, OffsetPosition, OffsetShape,
    Ray, rounded_rect,
};
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::{TransformFunction, sin_cos_degrees};

use super::translation;
use crate::measure::{MeasuredPath, Stop};

/// What a motion path is drawn in.
pub(crate) struct Container<'a> {
    /// The reference box of the element's containing block, in the element's coordinates.
    pub rect: Rect,
    pub radii: [Vec2; 4],
    /// The outline of the SVG shape that `offset-path` names, if there is one.
    pub referenced_path: Option<&'a BezPath>,
}

/// An element's motion path and its place on it, in the element's coordinates.
#[derive(Clone, Debug)]
pub struct Track {
    /// The path. A ray runs to its 100%, or as far as the element is if that is further.
    pub path: BezPath,
    /// Where the path starts.
    pub start: Point,
    /// The length of a ray whose size does not depend on its angle.
    pub ray_radius: Option<f64>,
    /// The point of the element that is put on the path.
    pub anchor: Point,
    /// The box of the containing block that the path is drawn in.
    pub container: Rect,
    /// The step of §6 that puts the element there.
    pub matrix: DMat4,
}

/// What `offset-path` resolves to.
enum Route {
    Ray {
        start: Point,
        direction: Vec2,
        /// Its size, and what `contain` leaves of that.
        size: f64,
        length: f64,
    },
    Path(BezPath),
}

/// The step of §6 that puts an element on its path, to be applied around its transform origin.
pub(super) fn matrix(
    style: &Style,
    path: &OffsetPath,
    reference: Rect,
    origin: Point,
    container: &Container<'_>,
) -> DMat4 {
    let offset = &style.offset;
    let stop = Route::new(style, path, reference, container).stop_at(&offset.distance);

    let mut angle = offset.rotate.angle;
    if offset.rotate.auto {
        angle += stop.degrees();
    }
    translation(stop.point - origin)
        * TransformFunction::<f64>::Rotate(angle).to_matrix()
        * translation(origin - anchor(style, reference, origin))
}

/// An element's track, if it has an offset path.
pub(crate) fn track(
    style: &Style,
    reference: Rect,
    origin: Point,
    container: &Container<'_>,
) -> Option<Track> {
    let own = style.offset.path.as_ref()?;
    let route = Route::new(style, own, reference, container);
    let stop = route.stop_at(&style.offset.distance);

    let mut ray_radius = None;
    let path = match route {
        Route::Path(path) => path,
        Route::Ray {
            start,
            direction,
            size,
            ..
        } => {
            if matches!(&own.shape, OffsetShape::Ray(ray) if ray.size.is_some()) {
                ray_radius = Some(size);
            }
            let end = start + direction * size.max((stop.point - start).dot(direction));
            BezPath::from_vec(vec![PathEl::MoveTo(start), PathEl::LineTo(end)])
        }
    };

    let start = path.elements().first().and_then(PathEl::end_point);
    Some(Track {
        start: start.unwrap_or_default(),
        path,
        ray_radius,
        anchor: anchor(style, reference, origin),
        container: container.rect,
        matrix: matrix(style, own, reference, origin, container),
    })
}

fn anchor(style: &Style, reference: Rect, origin: Point) -> Point {
    match &style.offset.anchor {
        Some(anchor) => anchor.resolve(reference),
        None => origin,
    }
}

impl Route {
    fn new(style: &Style, path: &OffsetPath, reference: Rect, container: &Container<'_>) -> Self {
        let area = container.rect;
        let start = match &style.offset.position {
            OffsetPosition::Normal => area.center(),
            OffsetPosition::Auto => reference.origin(),
            OffsetPosition::At(position) => position.resolve(area),
        };

        Self::Path(match &path.shape {
            OffsetShape::Ray(ray) => return Self::of_ray(ray, start, reference, area),
            OffsetShape::Shape(shape) => match &**shape {
                // Browsers draw a `path()` from the element's own corner.
                BasicShape::Path(_, commands) => commands.to_path(Rect::ZERO),
                BasicShape::Round(size, None) => {
                    let center = css::Point {
                        x: LengthPercentage::px(start.x - area.x0),
                        y: LengthPercentage::px(start.y - area.y0),
                    };
                    BasicShape::Round(size.clone(), Some(center)).to_path(area)
                }
                shape => shape.to_path(area),
            },
            OffsetShape::Url(_) => container.referenced_path.cloned().unwrap_or_default(),
            OffsetShape::Box => rounded_rect(area, container.radii),
        })
    }

    fn of_ray(ray: &Ray, default_start: Point, reference: Rect, area: Rect) -> Self {
        let start = match &ray.at {
            Some(at) => at.resolve(area),
            None => default_start,
        };
        let (sin, cos) = sin_cos_degrees(ray.angle);
        let direction = Vec2::new(sin, -cos);

        let size = ray_length(ray, start, direction, area);
        let mut length = size;
        if ray.contain {
            length -= reference.size().max_side() / 2.0;
        }
        Self::Ray {
            start,
            direction,
            size,
            length: length.max(0.0),
        }
    }

    fn stop_at(&self, distance: &LengthPercentage) -> Stop {
        match *self {
            Self::Path(ref path) => stop_on_path(path, distance),
            Self::Ray {
                start,
                direction,
                length,
                ..
            } => Stop {
                point: start + direction * distance.resolve_f64(length),
                direction,
            },
        }
    }
}

fn ray_length(ray: &Ray, start: Point, direction: Vec2, area: Rect) -> f64 {
    if let Some(extent) = ray.size {
        return Extent::distance(extent, start, area);
    }

    // `sides`: as far as the edge that the ray meets.
    if !area.contains(start) {
        return 0.0;
    }
    let to_side = |from: f64, step: f64, low: f64, high: f64| {
        if step == 0.0 {
            f64::INFINITY
        } else if step > 0.0 {
            (high - from) / step
        } else {
            (low - from) / step
        }
    };
    let across = to_side(start.x, direction.x, area.x0, area.x1);
    let down = to_side(start.y, direction.y, area.y0, area.y1);
    across.min(down)
}

/// A closed path wraps around, and an open one stops at its ends.
fn stop_on_path(path: &BezPath, distance: &LengthPercentage) -> Stop {
    let measured = MeasuredPath::new(path);
    let mut distance = distance.resolve_f64(measured.length());
    if path.elements().last() == Some(&PathEl::ClosePath) {
        distance = distance.rem_euclid(measured.length());
    }
    measured.at(distance)
}

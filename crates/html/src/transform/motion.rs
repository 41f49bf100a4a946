//! The offset transform (Motion Path 1).

use kurbo::{BezPath, ParamCurve, ParamCurveArclen, PathEl, PathSeg, Point, Rect, Shape, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{
    self as css, BasicShape, Extent, LengthPercentage, OffsetPath, OffsetPosition, OffsetShape,
    Ray, rounded_rect,
};
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::{TransformFunction, sin_cos_degrees};

use super::translation;

/// How closely lengths along a path are measured, in pixels.
const ACCURACY: f64 = 1e-6;

/// Half the span, in a segment's parameter, of the chord that stands for its tangent.
const HALF_CHORD: f64 = 1e-7;

/// What a motion path is drawn in.
pub(crate) struct Container<'a> {
    /// The reference box of the element's containing block, in the element's coordinates.
    pub rect: Rect,
    pub radii: [Vec2; 4],
    /// The outline of the SVG shape that `offset-path` names, if there is one.
    pub referenced_path: Option<&'a BezPath>,
}

/// A point of a path, and the way that the path runs there.
struct Stop {
    point: Point,
    direction: Vec2,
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
    let area = container.rect;
    let start = match &offset.position {
        OffsetPosition::Normal => area.center(),
        OffsetPosition::Auto => reference.origin(),
        OffsetPosition::At(position) => position.resolve(area),
    };

    let distance = &offset.distance;
    let stop = match &path.shape {
        OffsetShape::Ray(ray) => stop_on_ray(ray, distance, start, reference, area),
        OffsetShape::Shape(shape) => match &**shape {
            // Browsers draw a `path()` from the element's own corner.
            BasicShape::Path(_, commands) => stop_on_path(&commands.to_path(Rect::ZERO), distance),
            BasicShape::Round(size, None) => {
                let center = css::Point {
                    x: LengthPercentage::px(start.x - area.x0),
                    y: LengthPercentage::px(start.y - area.y0),
                };
                let centered = BasicShape::Round(size.clone(), Some(center));
                stop_on_path(&centered.to_path(area), distance)
            }
            shape => stop_on_path(&shape.to_path(area), distance),
        },
        OffsetShape::Url(_) => match container.referenced_path {
            Some(outline) => stop_on_path(outline, distance),
            None => stop_on_path(&BezPath::new(), distance),
        },
        OffsetShape::Box => stop_on_path(&rounded_rect(area, container.radii), distance),
    };

    let mut angle = offset.rotate.angle;
    if offset.rotate.auto {
        angle += libm::atan2(stop.direction.y, stop.direction.x).to_degrees();
    }
    let anchor = match &offset.anchor {
        Some(anchor) => anchor.resolve(reference),
        None => origin,
    };
    translation(stop.point - origin)
        * TransformFunction::<f64>::Rotate(angle).to_matrix()
        * translation(origin - anchor)
}

fn stop_on_ray(
    ray: &Ray,
    distance: &LengthPercentage,
    default_start: Point,
    reference: Rect,
    area: Rect,
) -> Stop {
    let start = match &ray.at {
        Some(at) => at.resolve(area),
        None => default_start,
    };
    let (sin, cos) = sin_cos_degrees(ray.angle);
    let direction = Vec2::new(sin, -cos);

    let mut length = ray_length(ray, start, direction, area);
    if ray.contain {
        length -= reference.size().max_side() / 2.0;
    }
    Stop {
        point: start + direction * distance.resolve_f64(length.max(0.0)),
        direction,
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
    let mut measured = Vec::new();
    let mut total = 0.0;
    for segment in path.segments() {
        let length = segment.arclen(accuracy(&segment));
        if length > 0.0 {
            measured.push((segment, length));
            total += length;
        }
    }

    let distance = distance.resolve_f64(total);
    let mut left = if path.elements().last() == Some(&PathEl::ClosePath) {
        distance.rem_euclid(total)
    } else {
        distance.max(0.0)
    };
    for (index, (segment, length)) in measured.iter().enumerate() {
        let is_last = index + 1 == measured.len();
        if left <= *length || is_last {
            let t = segment.inv_arclen(left.min(*length), accuracy(segment));
            // A derivative can vanish at an end, and a chord cannot.
            let behind = segment.eval((t - HALF_CHORD).max(0.0));
            let ahead = segment.eval((t + HALF_CHORD).min(1.0));
            return Stop {
                point: segment.eval(t),
                direction: ahead - behind,
            };
        }
        left -= length;
    }

    let only_point = path.elements().first().and_then(PathEl::end_point);
    Stop {
        point: only_point.unwrap_or_default(),
        direction: Vec2::new(1.0, 0.0),
    }
}

/// A huge segment is measured less closely, or the measuring would not end.
fn accuracy(segment: &PathSeg) -> f64 {
    ACCURACY * (1.0 + segment.bounding_box().size().max_side() / 1000.0)
}

//! The offset transform (Motion Path 1).

use kurbo::{BezPath, ParamCurve, ParamCurveArclen, PathEl, Point, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{
    BasicShape, Extent, GeometryBox, OffsetPath, OffsetPosition, OffsetShape, Radius, Ray,
    rounded_rect,
};
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::{TransformFunction, sin_cos_degrees};

use crate::frame::View;
use crate::layout::{BoxId, Kind, Tree};
use crate::transform::translation;

/// How closely lengths along a path are measured, in pixels.
const ACCURACY: f64 = 1e-6;

/// The reference box of an element's containing block, in the element's coordinates.
pub(crate) struct Container {
    pub rect: Rect,
    pub radii: [Vec2; 4],
}

impl Container {
    pub(crate) fn of_box(tree: &Tree, id: BoxId) -> Self {
        let blocks =
            std::iter::successors(tree[id].containing_block, |&id| tree[id].containing_block);
        let block = &tree[blocks
            .into_iter()
            .find(|&id| tree[id].key.is_some() && !matches!(tree[id].kind, Kind::Inline))
            .unwrap_or(Tree::VIEWPORT)];
        let rect = match tree[id]
            .style
            .offset
            .path
            .as_ref()
            .map(|path| path.reference_box)
        {
            Some(GeometryBox::ContentBox | GeometryBox::FillBox) => block.content_box(),
            Some(GeometryBox::PaddingBox) => block.padding_box(),
            _ => block.rect,
        };
        Self {
            rect: rect - tree[id].rect.origin().to_vec2(),
            radii: Radius::resolve(block.style.border.radii(), rect.size()),
        }
    }
}

/// The step of §6 that puts an element on its path, to be applied around its transform origin.
pub(crate) fn matrix(
    view: View<'_>,
    style: &Style,
    path: &OffsetPath,
    reference: Rect,
    origin: Point,
    container: &Container,
) -> DMat4 {
    let (offset, area) = (&style.offset, container.rect);
    let start = match &offset.position {
        OffsetPosition::Normal => area.center(),
        OffsetPosition::Auto => reference.origin(),
        OffsetPosition::At(position) => position.resolve(area),
    };
    let along = |outline: &BezPath| point_on(outline, |length| offset.distance.resolve_f64(length));
    let (point, direction) = match &path.shape {
        OffsetShape::Ray(ray) => {
            let (start, (sin, cos)) = (
                ray.at.as_ref().map_or(start, |at| at.resolve(area)),
                sin_cos_degrees(ray.angle),
            );
            let direction = Vec2::new(sin, -cos);
            let inset = if ray.contain {
                reference.size().max_side() / 2.0
            } else {
                0.0
            };
            (
                start
                    + direction
                        * offset.distance.resolve_f64(
                            (ray_length(ray, start, direction, area) - inset).max(0.0),
                        ),
                direction,
            )
        }
        OffsetShape::Shape(shape) => match &**shape {
            // Browsers draw a `path()` from the element's own corner.
            BasicShape::Path(_, data) => along(&data.0),
            BasicShape::Round(size, None) => {
                let length = multiplane_css::values::LengthPercentage::px;
                along(
                    &BasicShape::Round(
                        size.clone(),
                        Some(multiplane_css::values::Point {
                            x: length(start.x - area.x0),
                            y: length(start.y - area.y0),
                        }),
                    )
                    .to_path(area),
                )
            }
            shape => along(&shape.to_path(area)),
        },
        OffsetShape::Url(url) => {
            along(&crate::svg::referenced_path(view, url, area.size()).unwrap_or_default())
        }
        OffsetShape::Box => along(&rounded_rect(area, container.radii)),
    };
    let angle = offset.rotate.angle
        + if offset.rotate.auto {
            libm::atan2(direction.y, direction.x).to_degrees()
        } else {
            0.0
        };
    let anchor = offset
        .anchor
        .as_ref()
        .map_or(origin, |anchor| anchor.resolve(reference));
    translation(point - origin)
        * TransformFunction::<f64>::Rotate(angle).to_matrix()
        * translation(origin - anchor)
}

fn ray_length(ray: &Ray, start: Point, direction: Vec2, area: Rect) -> f64 {
    let to_side = |from: f64, step: f64, low: f64, high: f64| {
        if step == 0.0 {
            f64::INFINITY
        } else {
            (if step > 0.0 { high } else { low } - from) / step
        }
    };
    match ray.size {
        Some(extent) => Extent::distance(extent, start, area),
        None if area.contains(start) => to_side(start.x, direction.x, area.x0, area.x1)
            .min(to_side(start.y, direction.y, area.y0, area.y1)),
        None => 0.0,
    }
}

/// The point and the direction at a distance along a path. A closed path wraps, and an open one stops at its ends.
fn point_on(path: &BezPath, distance: impl Fn(f64) -> f64) -> (Point, Vec2) {
    let accuracy = |segment: &kurbo::PathSeg| {
        ACCURACY * (1.0 + kurbo::Shape::bounding_box(segment).size().max_side() / 1000.0)
    };
    let segments: Vec<_> = path
        .segments()
        .map(|segment| (segment, segment.arclen(accuracy(&segment))))
        .filter(|entry| entry.1 > 0.0)
        .collect();
    let total: f64 = segments.iter().map(|entry| entry.1).sum();
    let is_closed = path.elements().last() == Some(&PathEl::ClosePath);
    let mut left = if is_closed {
        distance(total).rem_euclid(total)
    } else {
        distance(total).max(0.0)
    };
    for (index, (segment, length)) in segments.iter().enumerate() {
        if left <= *length || index + 1 == segments.len() {
            let t = segment.inv_arclen(left.min(*length), accuracy(segment));
            // A derivative can vanish at an end, and a chord cannot.
            return (
                segment.eval(t),
                segment.eval((t + 1e-7).min(1.0)) - segment.eval((t - 1e-7).max(0.0)),
            );
        }
        left -= length;
    }
    (
        path.elements()
            .first()
            .and_then(PathEl::end_point)
            .unwrap_or_default(),
        Vec2::new(1.0, 0.0),
    )
}

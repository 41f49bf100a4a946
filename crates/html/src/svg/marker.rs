//! Markers, such as arrowheads, on the vertices of a path.

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::Overflow;
use multiplane_raster::Effects;

use super::{Scope, attributes, reference};
use crate::dom::NodeId;
use crate::paint::Canvas;

/// A vertex, and the directions in which the path arrives and leaves. One that it lacks is zero.
struct Vertex {
    point: Point,
    arriving: Vec2,
    leaving: Vec2,
}

/// The unit vector toward the first of `points` that is not `from`.
fn toward(from: Point, points: impl IntoIterator<Item = Point>) -> Vec2 {
    let step = points
        .into_iter()
        .map(|point| point - from)
        .find(|step| *step != Vec2::ZERO);
    step.map_or(Vec2::ZERO, |step| step / step.hypot2().sqrt())
}

fn vertices(path: &BezPath) -> Vec<Vertex> {
    let (mut all, mut first) = (Vec::<Vertex>::new(), 0);
    for element in path {
        let points = match element {
            PathEl::MoveTo(point) => {
                first = all.len();
                all.push(Vertex {
                    point,
                    arriving: Vec2::ZERO,
                    leaving: Vec2::ZERO,
                });
                continue;
            }
            PathEl::LineTo(end) => [end; 3],
            PathEl::QuadTo(control, end) => [control, control, end],
            PathEl::CurveTo(one, other, end) => [one, other, end],
            PathEl::ClosePath => [all.get(first).map_or(Point::ZERO, |vertex| vertex.point); 3],
        };
        let Some(last) = all.last_mut() else { continue };
        last.leaving = toward(last.point, points);
        let mut vertex = Vertex {
            point: points[2],
            arriving: -toward(points[2], [points[1], points[0], last.point]),
            leaving: Vec2::ZERO,
        };
        if element == PathEl::ClosePath {
            (all[first].arriving, vertex.leaving) = (vertex.arriving, all[first].leaving);
        }
        all.push(vertex);
    }
    all
}

impl Scope<'_> {
    pub(super) fn markers(&self, path: &BezPath, style: &Style, canvas: &mut Canvas) {
        let (painting, all) = (&style.painting, vertices(path));
        let [first, .., last] = &all[..] else { return };
        let kinds = [
            (&painting.marker_start, std::slice::from_ref(first), true),
            (&painting.marker_mid, &all[1..all.len() - 1], false),
            (&painting.marker_end, std::slice::from_ref(last), false),
        ];
        for (url, vertices, is_start) in kinds {
            if let Some(node) = url
                .as_ref()
                .and_then(|url| reference::find_named(self.view, url, "marker"))
            {
                vertices
                    .iter()
                    .try_for_each(|vertex| self.marker(node, vertex, is_start, style, canvas));
            }
        }
    }

    fn marker(
        &self,
        node: NodeId,
        vertex: &Vertex,
        is_start: bool,
        host: &Style,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let mut scope = Scope {
            user: Some(host),
            ..Scope::new(self.view, self.viewport, self.nesting + 1)
        };
        let style = scope.style(node)?;
        let length = |name, default| {
            let text = self.attribute(node, name);
            text.and_then(|text| attributes::length(text, self.diagonal(), style.font.size.into()))
                .unwrap_or(default)
        };
        let viewport = Rect::new(
            0.0,
            0.0,
            length("markerWidth", 3.0),
            length("markerHeight", 3.0),
        );
        let fit = scope.enter_viewport(node, viewport);

        let bisector = toward(
            Point::ZERO,
            [
                vertex.arriving + vertex.leaving,
                vertex.arriving.turn_90(),
                Vec2::new(1.0, 0.0),
            ]
            .map(Vec2::to_point),
        );
        let along = match self.attribute(node, "orient").unwrap_or("0").trim() {
            "auto-start-reverse" if is_start => -bisector,
            "auto" | "auto-start-reverse" => bisector,
            angle => {
                let (sin, cos) = multiplane_geometry::sin_cos_degrees(
                    angle
                        .parse()
                        .map_or(0.0, |angle: svgtypes::Angle| angle.to_degrees()),
                );
                Vec2::new(cos, sin)
            }
        };
        let scales = self.attribute(node, "markerUnits") != Some("userSpaceOnUse");
        let Vec2 { x, y } = along
            * if scales {
                host.painting.stroke_width.resolve_f64(self.diagonal())
            } else {
                1.0
            };
        let anchor = fit * Point::new(length("refX", 0.0), length("refY", 0.0));
        let place = Affine::new([x, y, -y, x, vertex.point.x, vertex.point.y])
            * Affine::translate(-anchor.to_vec2());

        let (mut content, clips) = (
            Canvas::default(),
            !matches!(style.flow.overflow_x, Overflow::Visible | Overflow::Auto),
        );
        content.add_group(scope.children(node), fit, Effects::default());
        canvas.add_group(
            content,
            place,
            if clips {
                Effects::clipped(viewport)
            } else {
                Effects::default()
            },
        );
        Some(())
    }
}

//! Markers, such as arrowheads, on the vertices of a path.

use kurbo::{Affine, PathEl, Point, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::VectorEffect;
use multiplane_geometry::sin_cos_degrees;
use multiplane_raster::Shape;

use super::viewport::{diagonal, overflow_clip};
use super::{Drawing, Markers, Part, Scope, outline};
use crate::boxes::svg::{Definition, DefinitionId, Nesting, Orientation, Painting};
use crate::warning::WarningKind;

/// A vertex, and the directions in which the path arrives and leaves. One that it lacks is zero.
struct Vertex {
    point: Point,
    arriving: Vec2,
    leaving: Vec2,
}

impl Vertex {
    /// The unit vector that a marker's x axis lies along.
    fn direction(&self, orientation: Orientation, is_start: bool) -> Vec2 {
        // Where the path turns right back, the two cancel, and browsers turn to the left.
        let candidates = [
            self.arriving + self.leaving,
            -self.arriving.turn_90(),
            Vec2::new(1.0, 0.0),
        ];
        let bisector = toward(Point::ZERO, candidates.map(Vec2::to_point));

        match orientation {
            Orientation::AutoStartReverse if is_start => -bisector,
            Orientation::Auto | Orientation::AutoStartReverse => bisector,
            Orientation::Degrees(angle) => {
                let (sin, cos) = sin_cos_degrees(angle);
                Vec2::new(cos, sin)
            }
        }
    }
}

/// The unit vector toward the first of `points` that is not `from`.
fn toward(from: Point, points: [Point; 3]) -> Vec2 {
    for point in points {
        let step = point - from;
        if step != Vec2::ZERO {
            return step / step.hypot2().sqrt();
        }
    }
    Vec2::ZERO
}

fn vertices(path: &[PathEl]) -> Vec<Vertex> {
    let mut all = Vec::<Vertex>::new();
    let mut subpath_start = 0;
    for &element in path {
        // Each segment is taken as a cubic curve.
        let [first_control, last_control, end] = match element {
            PathEl::MoveTo(point) => {
                subpath_start = all.len();
                all.push(Vertex {
                    point,
                    arriving: Vec2::ZERO,
                    leaving: Vec2::ZERO,
                });
                continue;
            }
            PathEl::LineTo(end) => [end; 3],
            PathEl::QuadTo(control, end) => [control, control, end],
            PathEl::CurveTo(first, last, end) => [first, last, end],
            PathEl::ClosePath => match all.get(subpath_start) {
                Some(start) => [start.point; 3],
                None => continue,
            },
        };
        let Some(previous) = all.last_mut() else {
            continue;
        };

        // A segment with no length has no direction, and leaves those of its neighbours alone.
        let leaving = toward(previous.point, [first_control, last_control, end]);
        let has_length = leaving != Vec2::ZERO;
        if has_length {
            previous.leaving = leaving;
        }

        let mut vertex = Vertex {
            point: end,
            arriving: -toward(end, [last_control, first_control, previous.point]),
            leaving: Vec2::ZERO,
        };
        if element == PathEl::ClosePath {
            if has_length {
                all[subpath_start].arriving = vertex.arriving;
            }
            vertex.leaving = all[subpath_start].leaving;
        }
        all.push(vertex);
    }
    all
}

impl Scope<'_> {
    pub(super) fn add_markers(
        &self,
        shape: &Shape,
        bounds: Rect,
        style: &Style,
        painting: &Painting,
        parts: &mut Vec<Part>,
    ) {
        let markers = painting.markers;
        if markers.is_empty() {
            return;
        }
        let vertices = match &painting.skeleton {
            Some(skeleton) => vertices(skeleton),
            None => vertices(outline(shape).elements()),
        };
        let (first, middle, last) = match &vertices[..] {
            [] => return,
            [only] => (only, &[][..], only),
            [first, middle @ .., last] => (first, middle, last),
        };

        let mut add = |id: Option<DefinitionId>, vertices: &[Vertex], is_start| {
            let host = self.context_element(painting.paints);
            let lay_out = |scope: Scope<'_>| {
                let scope = Scope {
                    context_element: Some(&host),
                    ..scope
                };
                scope.markers(id?, vertices, is_start, style)
            };
            if let Some(id) = id
                && let Some(mut markers) = self.follow(id, lay_out)
            {
                markers.context_paints = self.context_paints(&host, bounds);
                parts.push(Part::Markers(Box::new(markers)));
            }
        };
        add(markers.start, std::slice::from_ref(first), true);
        add(markers.mid, middle, false);
        add(markers.end, std::slice::from_ref(last), false);
    }

    fn markers(
        &self,
        id: DefinitionId,
        vertices: &[Vertex],
        is_start: bool,
        host: &Style,
    ) -> Option<Markers> {
        let Definition::Marker(marker) = &self.context.definitions[id] else {
            return None;
        };
        let allowance = self.context.allowance;
        let before = allowance.balance();
        let mut scope = *self;
        if vertices.is_empty() || !scope.admits(marker.line, 1) {
            return None;
        }

        let width = marker.width.resolve(self.viewport.width);
        let height = marker.height.resolve(self.viewport.height);
        if width <= 0.0 || height <= 0.0 {
            return None;
        }
        let viewport = Rect::new(0.0, 0.0, width, height);
        let drawing = Drawing {
            transform: scope.enter_viewport(marker.view_box, viewport),
            children: scope.children(&marker.children).nodes,
        };
        let after = allowance.balance();

        let anchor = Point::new(
            marker.anchor.x.resolve(self.viewport.width),
            marker.anchor.y.resolve(self.viewport.height),
        );
        let scale = if marker.scales_with_stroke {
            host.painting
                .stroke_width
                .resolve_f64(diagonal(self.viewport))
        } else {
            1.0
        };

        let mut places = Vec::new();
        for vertex in vertices {
            // The content is laid out once, but each vertex draws it, and counts as a copy.
            if !places.is_empty() && !allowance.spend_again(before, after) {
                let kind = WarningKind::MissingResource;
                self.context.warn(kind, marker.line, Nesting::WARNING);
                break;
            }
            let Vec2 { x, y } = vertex.direction(marker.orientation, is_start) * scale;
            let on_vertex = Affine::new([x, y, -y, x, vertex.point.x, vertex.point.y]);
            places.push(on_vertex);
        }

        Some(Markers {
            anchor: drawing.transform * anchor,
            is_non_scaling: marker.scales_with_stroke
                && host.svg.vector_effect != VectorEffect::None,
            context_paints: None,
            drawing,
            clip: overflow_clip(&marker.style, viewport),
            places,
        })
    }
}

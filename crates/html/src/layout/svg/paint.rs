//! The fills and strokes of shapes, with their paint servers fitted to each.

use std::cell::Cell;

use kurbo::{Affine, Cap, Join, Point, Rect};
use multiplane_css::Style;
use multiplane_css::values::{LineCap, LineJoin, PaintPart, VectorEffect};
use multiplane_raster::{Color, Gradient, GradientKind, Shape};

use super::viewport::{diagonal, fit, unit_map};
use super::{
    ContextElement, ContextPaints, Drawing, Paint, Part, Pattern, ReferenceBoxes, Scope, Stroke,
    outline,
};
use crate::boxes::svg::{
    self as resolved, Definition, GradientShape, Length, Painting, Paints, Units,
};
use crate::measure;
use crate::style::faded;

/// How closely a path is measured for `pathLength`, in user units.
const LENGTH_ACCURACY: f64 = 0.01;

impl Scope<'_> {
    /// What is painted of a shape. `bounds` is the bounding box that paint servers refer to.
    pub(super) fn parts(
        &self,
        shape: &Shape,
        bounds: Rect,
        style: &Style,
        painting: &Painting,
    ) -> Vec<Part> {
        if self.is_clip {
            return vec![Part::Fill(Paint::Color(Color::WHITE))];
        }

        let paints = self.with_context_colors(painting.paints);
        let mut parts = Vec::new();
        for part in style.painting.paint_order {
            match part {
                PaintPart::Fill => {
                    let opacity = style.painting.fill_opacity;
                    let paint = self.paint(paints.fill, opacity, bounds);
                    parts.extend(paint.map(Part::Fill));
                }
                PaintPart::Stroke => {
                    let opacity = style.painting.stroke_opacity;
                    if let Some(paint) = self.paint(paints.stroke, opacity, bounds) {
                        parts.push(Part::Stroke(Box::new(Stroke {
                            paint,
                            pen: self.pen(shape, style, painting.path_length),
                            is_non_scaling: style.svg.vector_effect != VectorEffect::None,
                        })));
                    }
                }
                PaintPart::Markers => self.add_markers(shape, bounds, style, painting, &mut parts),
            }
        }
        parts
    }

    fn pen(&self, shape: &Shape, style: &Style, path_length: Option<f64>) -> kurbo::Stroke {
        let painting = &style.painting;
        let diagonal = diagonal(self.viewport);
        let cap = match painting.stroke_linecap {
            LineCap::Butt => Cap::Butt,
            LineCap::Round => Cap::Round,
            LineCap::Square => Cap::Square,
        };
        let join = match painting.stroke_linejoin {
            LineJoin::Miter => Join::Miter,
            LineJoin::Round => Join::Round,
            LineJoin::Bevel => Join::Bevel,
        };

        let pen = kurbo::Stroke::new(painting.stroke_width.resolve_f64(diagonal))
            .with_caps(cap)
            .with_join(join)
            .with_miter_limit(painting.stroke_miterlimit.into());

        let dash_unit = match path_length {
            // The first dash has no end.
            Some(0.0) => return pen,
            Some(stated) => measure::path_length(&outline(shape), LENGTH_ACCURACY) / stated,
            None => 1.0,
        };
        let dash_offset = painting.stroke_dashoffset.resolve_f64(diagonal) * dash_unit;
        let dashes = painting.stroke_dasharray.iter();
        let dashes = dashes.map(|length| length.resolve_f64(diagonal) * dash_unit);

        pen.with_dashes(dash_offset, dashes)
    }

    /// An element of this scope that has these paints, as its content sees it.
    pub(super) fn context_element(&self, paints: Paints) -> ContextElement {
        ContextElement {
            paints: self.with_context_colors(paints),
            lends_server: Cell::new(false),
        }
    }

    /// Replaces each context paint that stands for no paint server.
    pub(super) fn with_context_colors(&self, paints: Paints) -> Paints {
        let context = match self.context_element {
            Some(element) => element.paints,
            None => Paints::default(),
        };
        let replace = |own| {
            let lent = match own {
                resolved::Paint::ContextFill => context.fill,
                resolved::Paint::ContextStroke => context.stroke,
                _ => own,
            };
            match lent {
                resolved::Paint::None | resolved::Paint::Color(_) => lent,
                _ => own,
            }
        };
        Paints {
            fill: replace(paints.fill),
            stroke: replace(paints.stroke),
        }
    }

    /// The paints of a context element of this scope, if its content has taken a server from it.
    pub(super) fn context_paints(
        &self,
        element: &ContextElement,
        bounds: Rect,
    ) -> Option<Box<ContextPaints>> {
        if !element.lends_server.get() {
            return None;
        }
        let paints = element.paints;
        Some(Box::new(ContextPaints {
            fill: self.paint(paints.fill, 1.0, bounds),
            stroke: self.paint(paints.stroke, 1.0, bounds),
        }))
    }

    fn paint(&self, paint: resolved::Paint, opacity: f32, bounds: Rect) -> Option<Paint> {
        let of_context = |paint| {
            self.context_element?.lends_server.set(true);
            Some(paint)
        };
        let (server, fallback) = match paint {
            resolved::Paint::None => return None,
            resolved::Paint::Color(color) => return Some(Paint::Color(faded(color, opacity))),
            resolved::Paint::ContextFill => return of_context(Paint::ContextFill(opacity)),
            resolved::Paint::ContextStroke => return of_context(Paint::ContextStroke(opacity)),
            resolved::Paint::Server(server, fallback) => (server, fallback),
        };

        let boxes = ReferenceBoxes {
            object: bounds,
            stroke: None,
            viewport: self.viewport,
        };
        match server.map(|id| (id, &self.context.definitions[id])) {
            Some((_, Definition::Gradient(gradient))) => {
                if let Some(paint) = self.gradient(gradient, opacity, &boxes) {
                    return Some(paint);
                }
            }
            Some((id, Definition::Pattern(pattern))) => {
                if let Some(pattern) = self.follow(id, |scope| scope.pattern(pattern, &boxes)) {
                    return Some(Paint::Pattern(Box::new(pattern), opacity));
                }
            }
            _ => {}
        }
        Some(Paint::Fallback(fallback?, opacity))
    }

    /// `None` if its coordinates collapse, as they do in an empty bounding box.
    fn gradient(
        &self,
        server: &resolved::Gradient,
        opacity: f32,
        boxes: &ReferenceBoxes,
    ) -> Option<Paint> {
        let Some(&(_, last_color)) = server.stops.last() else {
            return Some(Paint::Color(Color::TRANSPARENT));
        };
        let transform = unit_map(server.units, boxes.object)
            * own_transform(server.transform.as_deref(), boxes);
        if !transform.determinant().is_normal() {
            return None;
        }
        let Some(kind) = self.gradient_kind(server) else {
            return Some(Paint::Fallback(last_color, opacity));
        };

        let mut gradient = Gradient::new(kind, server.stops.to_vec());
        gradient.transform = transform;
        gradient.extend = server.extend;
        Some(Paint::Gradient(Box::new(gradient), opacity))
    }

    /// `None` if the gradient has no length.
    fn gradient_kind(&self, server: &resolved::Gradient) -> Option<GradientKind> {
        let whole = self.whole(server.units);
        let length = |length: Option<Length>, whole: f64, default: f64| match length {
            Some(length) => length.resolve(whole),
            None => default,
        };
        let point = |x, y, default: Point| {
            Point::new(
                length(x, whole.width, default.x),
                length(y, whole.height, default.y),
            )
        };

        match server.shape {
            GradientShape::Linear { x1, y1, x2, y2 } => {
                let from = point(x1, y1, Point::ZERO);
                let to = point(x2, y2, Point::new(whole.width, 0.0));
                if from == to {
                    return None;
                }
                Some(GradientKind::Linear(from, to))
            }
            GradientShape::Radial {
                cx,
                cy,
                r,
                fx,
                fy,
                fr,
            } => {
                let diagonal = diagonal(whole);
                let center = point(cx, cy, whole.to_rect().center());
                let radius = length(r, diagonal, diagonal / 2.0);
                if radius <= 0.0 {
                    return None;
                }
                let focus = point(fx, fy, center);
                let focal_radius = length(fr, diagonal, 0.0);
                Some(GradientKind::Radial(
                    (focus, focal_radius),
                    (center, radius),
                ))
            }
        }
    }

    /// `None` if its cell is empty, or its transform has no inverse.
    fn pattern(&self, server: &resolved::Pattern, boxes: &ReferenceBoxes) -> Option<Pattern> {
        let mut cell = self.region(&server.cell);
        if server.cell.units == Units::ObjectBoundingBox {
            cell = unit_map(server.cell.units, boxes.object).transform_rect_bbox(cell);
        }
        let own = own_transform(server.transform.as_deref(), boxes);
        if cell.area() <= 0.0 || cell.is_nan() || !own.determinant().is_normal() {
            return None;
        }

        let content_transform = match server.view_box {
            Some(view_box) => fit(view_box.aspect, view_box.rect, cell.size().to_rect()),
            None => unit_map(server.content_units, boxes.object.size().to_rect()),
        };
        let drawing = Drawing {
            transform: content_transform,
            children: self.children(&server.children).nodes,
        };
        Some(Pattern {
            drawing,
            cell: cell.size(),
            transform: own * Affine::translate(cell.origin().to_vec2()),
        })
    }
}

/// A server's `gradientTransform` or `patternTransform`, given the style that has it.
fn own_transform(style: Option<&Style>, boxes: &ReferenceBoxes) -> Affine {
    match style {
        Some(style) => boxes.flat_matrix(style),
        None => Affine::IDENTITY,
    }
}

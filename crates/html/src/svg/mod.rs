//! Paints SVG, through the same cascade and into the same layers as HTML.

mod attributes;
mod geometry;
mod marker;
mod reference;
mod server;
mod text;

use std::sync::Arc;

use kurbo::{Affine, Cap, Join, Rect, Shape as _, Size, Stroke};
use multiplane_css::Style;
use multiplane_css::values::{
    BackfaceVisibility, Display, GeometryBox, LineCap, LineJoin, Overflow, PaintPart,
    PointerEvents, TransformStyle, VectorEffect, Visibility,
};
use multiplane_geometry::glam::DMat4;
use multiplane_raster::{Color, Effects, Layer, Shape};

pub(crate) use attributes::natural_size;
pub(crate) use reference::{clip_path, mask, referenced_path};

use crate::WarningKind;
use crate::dom::NodeId;
use crate::frame::View;
use crate::layout::Tree;
use crate::paint::{self, Canvas, Geometry, Probe, Purpose, to_affine, to_matrix};
use crate::transform;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Paint,
    /// Only geometry counts, as in a `<clipPath>`.
    Clip,
    Probe,
}

/// What an element takes from those around it.
#[derive(Clone, Copy)]
struct Scope<'a> {
    view: View<'a>,
    mode: Mode,
    /// What percentages refer to.
    viewport: Size,
    /// From here to the outermost `<svg>`, for strokes that do not scale.
    to_root: Affine,
    /// The parent's style, if that is not the one that the document gave it.
    restyled: Option<&'a Style>,
    /// The style of the nearest `<use>`, whose size and paints its content can take.
    user: Option<&'a Style>,
    /// The parent's perspective matrix.
    perspective: DMat4,
    in_context: bool,
    nesting: usize,
    depth: usize,
}

/// Paints the content of an outermost `<svg>` element, in a viewport of this size.
pub(crate) fn paint(view: View<'_>, node: NodeId, size: Size, is_probe: bool) -> Canvas {
    let (mut scope, mut canvas) = (Scope::new(view, size, 0), Canvas::default());
    scope.mode = if is_probe { Mode::Probe } else { Mode::Paint };
    let fit = scope.enter_viewport(node, size.to_rect());
    if let Some(style) = view.styles.of(node) {
        scope.perspective = to_matrix(fit.inverse())
            * transform::perspective_matrix(style, size.to_rect())
            * to_matrix(fit);
    }
    canvas.add_group(scope.children(node), fit, Effects::default());
    canvas
}

impl<'a> Scope<'a> {
    fn new(view: View<'a>, viewport: Size, nesting: usize) -> Self {
        Self {
            view,
            mode: Mode::Paint,
            viewport,
            to_root: Affine::IDENTITY,
            restyled: None,
            user: None,
            perspective: DMat4::IDENTITY,
            in_context: false,
            nesting,
            depth: nesting * 32,
        }
    }

    /// An element's style, unless it is not displayed, or is past a limit.
    fn style(&self, node: NodeId) -> Option<Arc<Style>> {
        let view = self.view;
        view.document.svg_name(node)?;
        let limits = &view.loader.options.limits;
        if self.nesting > limits.reference_depth
            || self.depth > limits.allowed_depth()
            || (self.nesting > 0 && !view.pass.copies.spend(1))
        {
            view.warn(WarningKind::MissingResource, node, "SVG references are nested or repeated past the limit, and the rest were left out (see docs/limits.md)");
            return None;
        }
        let style = match self.restyled {
            Some(parent) => view.frame.cascade.restyle(
                node,
                parent,
                &view.styles.of(view.document.root_element()?)?.font,
                view.pass.time,
                &|font| view.frame.metrics(font),
            ),
            None => view.styles.of(node).cloned(),
        };
        style.filter(|style| style.flow.display != Display::None)
    }

    /// The scope for the children of an element.
    fn inside<'b>(&self, style: &'b Style) -> Scope<'b>
    where
        'a: 'b,
    {
        Scope {
            restyled: self.restyled.map(|_| style),
            depth: self.depth + 1,
            ..*self
        }
    }

    fn children(&self, node: NodeId) -> Canvas {
        let mut canvas = Canvas::default();
        self.view
            .document
            .child_elements(node)
            .for_each(|child| self.element(child, &mut canvas));
        canvas
    }

    fn element(&self, node: NodeId, canvas: &mut Canvas) {
        let Some(name) = self
            .view
            .document
            .svg_name(node)
            .filter(|&name| self.is_rendered(name))
        else {
            return;
        };
        let Some(style) = self.style(node) else {
            return;
        };
        let (own, bounds) = (
            &style.transform,
            std::cell::LazyCell::new(|| self.bounds(node, &style).unwrap_or_default()),
        );
        let reference = || self.reference_box(&style, || *bounds);
        let preserves_3d =
            own.style == TransformStyle::Preserve3d && transform::group_effect(&style).is_none();
        // A perspective changes nothing for what stays in the plane, which can then stay in its picture.
        let mut matrix = self.matrix(&style, reference);
        if preserves_3d || !multiplane_geometry::is_2d(&matrix) {
            matrix = Some(self.perspective * matrix)
                .filter(DMat4::is_finite)
                .unwrap_or(DMat4::ZERO);
        }
        let mut inner = Scope {
            to_root: self.to_root * to_affine(&matrix),
            in_context: preserves_3d,
            ..self.inside(&style)
        };
        inner.perspective = own.perspective.map_or(DMat4::IDENTITY, |_| {
            transform::perspective_matrix(&style, reference())
        });

        let mut content = Canvas::default();
        if self.mode == Mode::Probe {
            let is_solid = style.inherited.visibility == Visibility::Visible
                && style.inherited.pointer_events == PointerEvents::Auto;
            let region = self.shape(node, &style).filter(|_| is_solid);
            content.add_probe(
                Probe {
                    key: (node, None),
                    id: None,
                    rect: *bounds,
                    reference: reference().size(),
                },
                region,
            );
        }
        inner.content(node, name, &style, self, &mut content);

        let shape_of = |kind| match kind {
            GeometryBox::ViewBox => self.viewport.to_rect().into(),
            GeometryBox::FillBox | GeometryBox::ContentBox | GeometryBox::PaddingBox => {
                (*bounds).into()
            }
            _ => self.stroke_box(&style, *bounds).into(),
        };
        let geometry = Geometry {
            reference: &shape_of,
            border: kurbo::Insets::ZERO,
            user_space: self.viewport.to_rect(),
            is_svg: true,
            nesting: self.nesting,
        };
        let mut effects = if transform::group_effect(&style).is_some() {
            paint::effects(self.view, &style, &geometry)
        } else {
            Effects::default()
        };
        effects.opacity = if self.mode == Mode::Paint {
            effects.opacity
        } else {
            1.0
        };
        if multiplane_geometry::is_2d(&matrix) && !preserves_3d {
            return if matrix == DMat4::IDENTITY && effects.is_none() && !self.in_context {
                canvas.append(content)
            } else {
                canvas.add_group(content, to_affine(&matrix), effects)
            };
        }
        let mut layer = Layer::default();
        (layer.transform, layer.effects, layer.preserve_3d) = (matrix, effects, preserves_3d);
        layer.backface_visible = own.backface_visibility == BackfaceVisibility::Visible;
        canvas.add_layer(layer, content, None);
    }

    fn is_rendered(&self, name: &str) -> bool {
        match name {
            "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon" | "path" | "text"
            | "use" => true,
            "g" | "a" | "switch" | "svg" | "image" | "foreignObject" => self.mode != Mode::Clip,
            "symbol" => {
                self.user.is_some()
                    && self.restyled.map(std::ptr::from_ref) == self.user.map(std::ptr::from_ref)
            }
            _ => false,
        }
    }

    /// Paints what is inside an element, in its own user space. `outer` is its parent's scope.
    fn content(
        &self,
        node: NodeId,
        name: &str,
        style: &Style,
        outer: &Scope<'_>,
        canvas: &mut Canvas,
    ) {
        let (view, is_visible) = (
            self.view,
            style.inherited.visibility == Visibility::Visible && self.mode != Mode::Probe,
        );
        let mut clipped = |content: Canvas, place: Affine, rect: Rect| {
            let mut placed = Canvas::default();
            placed.add_group(content, place, Effects::default());
            if matches!(style.flow.overflow_x, Overflow::Visible | Overflow::Auto) {
                canvas.append(placed)
            } else {
                canvas.add_clipped(placed, rect.into())
            }
        };
        match name {
            "g" | "a" => canvas.append(self.children(node)),
            "switch" => {
                let is_plain = |&child: &NodeId| {
                    ["requiredExtensions", "systemLanguage"]
                        .iter()
                        .all(|name| view.document.attribute(child, name).is_none())
                };
                view.document
                    .child_elements(node)
                    .find(is_plain)
                    .into_iter()
                    .for_each(|child| self.element(child, canvas));
            }
            "svg" | "symbol" => {
                let (rect, mut inner) = (
                    outer.viewport_rect(style),
                    Scope {
                        user: None,
                        ..*self
                    },
                );
                let fit = inner.enter_viewport(node, rect);
                clipped(inner.children(node), fit, rect);
            }
            "use" => {
                let Some((target, shift, scope)) = self.used(node, style) else {
                    return;
                };
                let mut copy = Canvas::default();
                Scope {
                    to_root: scope.to_root * shift,
                    ..scope
                }
                .element(target, &mut copy);
                if shift == Affine::IDENTITY {
                    canvas.append(copy)
                } else {
                    canvas.add_group(copy, shift, Effects::default())
                }
            }
            "foreignObject" => {
                let (rect, purpose) = (
                    self.rect(style, None),
                    if self.mode == Mode::Probe {
                        return;
                    } else {
                        Purpose::Inner
                    },
                );
                if view
                    .pass
                    .copies
                    .spend(view.document.descendants(node).count() as u64)
                {
                    clipped(
                        paint::paint(view, &Tree::new(view, node, rect.size()), purpose),
                        Affine::translate(rect.origin().to_vec2()),
                        rect,
                    );
                }
            }
            "image" if is_visible => {
                let Some((image, rect, natural)) = self.image(node, style) else {
                    return;
                };
                let mut picture = Canvas::default();
                paint::draw_image(
                    view,
                    &image,
                    self.fit(node, natural.to_rect(), rect)
                        .transform_rect_bbox(natural.to_rect()),
                    style,
                    &mut picture.picture,
                );
                clipped(picture, Affine::IDENTITY, rect);
            }
            "text" if self.mode != Mode::Probe => self.text(node, style, canvas),
            _ if is_visible && !self.view.pass.path_segments.is_exceeded() => {
                let Some(shape) = self.shape(node, style) else {
                    return;
                };
                let segments = if let Shape::Path(path, _) = &shape {
                    path.elements().len()
                } else {
                    1
                };
                if self.view.pass.path_segments.spend(segments) {
                    outer.fill_and_stroke(
                        node,
                        &shape,
                        shape.bounds(),
                        style,
                        self.to_root,
                        canvas,
                    );
                }
            }
            _ => {}
        }
    }

    /// `bounds` is the bounding box that paint servers refer to.
    fn fill_and_stroke(
        &self,
        node: NodeId,
        shape: &Shape,
        bounds: Rect,
        style: &Style,
        to_root: Affine,
        canvas: &mut Canvas,
    ) {
        let painting = &style.painting;
        if self.mode == Mode::Clip {
            return canvas.picture.fill(shape.clone(), Color::WHITE);
        }
        for part in painting.paint_order {
            match part {
                PaintPart::Fill => self.fill(
                    || shape.clone(),
                    &painting.fill,
                    painting.fill_opacity,
                    bounds,
                    style,
                    canvas,
                ),
                PaintPart::Stroke => self.fill(
                    || self.stroked(node, shape, style, to_root),
                    &painting.stroke,
                    painting.stroke_opacity,
                    bounds,
                    style,
                    canvas,
                ),
                PaintPart::Markers => {
                    let is_marked = [
                        &painting.marker_start,
                        &painting.marker_mid,
                        &painting.marker_end,
                    ]
                    .iter()
                    .any(|url| url.is_some());
                    if is_marked
                        && matches!(
                            self.view.document.svg_name(node),
                            Some("path" | "line" | "polyline" | "polygon")
                        )
                    {
                        self.markers(&geometry::outline(shape), style, canvas);
                    }
                }
            }
        }
    }

    fn stroked(&self, node: NodeId, shape: &Shape, style: &Style, to_root: Affine) -> Shape {
        let (painting, diagonal, path) =
            (&style.painting, self.diagonal(), geometry::outline(shape));
        let stated = self
            .attribute(node, "pathLength")
            .and_then(|text| text.trim().parse().ok());
        let unit = stated
            .filter(|&length: &f64| length > 0.0)
            .map_or(1.0, |length| path.perimeter(0.01) / length);
        let stroke = Stroke::new(painting.stroke_width.resolve_f64(diagonal))
            .with_caps(match painting.stroke_linecap {
                LineCap::Butt => Cap::Butt,
                LineCap::Round => Cap::Round,
                LineCap::Square => Cap::Square,
            })
            .with_join(match painting.stroke_linejoin {
                LineJoin::Miter => Join::Miter,
                LineJoin::Round => Join::Round,
                LineJoin::Bevel => Join::Bevel,
            })
            .with_miter_limit(painting.stroke_miterlimit.into())
            .with_dashes(
                painting.stroke_dashoffset.resolve_f64(diagonal) * unit,
                painting
                    .stroke_dasharray
                    .iter()
                    .map(|length| length.resolve_f64(diagonal) * unit)
                    .collect::<Vec<_>>(),
            );
        // In a 3D rendering context a stroke scales whatever it asks for (§11).
        if style.svg.vector_effect == VectorEffect::None || self.in_context {
            return Shape::stroke(&path, &stroke);
        }
        (to_root.inverse() * geometry::outline(&Shape::stroke(&(to_root * path), &stroke))).into()
    }
}

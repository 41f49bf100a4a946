//! The shapes, bounding boxes and matrices of SVG elements.

use kurbo::{Affine, BezPath, Line, Rect, Shape as _, Size, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{self as css, LengthPercentage, PathData, TransformBox};
use multiplane_geometry::glam::DMat4;
use multiplane_raster::{RoundedBox, Shape};

use super::{Mode, Scope, attributes};
use crate::dom::NodeId;
use crate::image::Image;
use crate::motion::Container;
use crate::paint::{fill_rule, to_affine};
use crate::transform;

/// A shape as a path that starts where SVG says, which matters for dashes and motion.
pub(super) fn outline(shape: &Shape) -> BezPath {
    match shape {
        Shape::Box(shape)
            if (shape.radii()[0] * 2.0 - shape.rect().size().to_vec2()).hypot2() < 1e-12 =>
        {
            let radius = |length| css::ShapeRadius::Value(LengthPercentage::px(length));
            css::BasicShape::Round(
                css::RadialSize::Ellipse(radius(shape.radii()[0].x), radius(shape.radii()[0].y)),
                None,
            )
            .to_path(shape.rect())
        }
        Shape::Box(shape) => shape.to_path(),
        Shape::Path(path, _) => (**path).clone(),
        _ => BezPath::new(),
    }
}

fn side(size: &css::Size, whole: f64) -> Option<f64> {
    if let css::Size::Value(value) = size {
        Some(value.resolve_f64(whole))
    } else {
        None
    }
}

impl<'a> Scope<'a> {
    /// The rectangle of `x`, `y`, `width` and `height`. A side that is `auto` comes from `auto`, or is zero.
    pub(super) fn rect(&self, style: &Style, auto: Option<Size>) -> Rect {
        let (Size { width, height }, auto) = (self.viewport, auto.unwrap_or_default());
        let size = (
            side(&style.size.width, width).unwrap_or(auto.width),
            side(&style.size.height, height).unwrap_or(auto.height),
        );
        Rect::from_origin_size(
            (
                style.svg.x.resolve_f64(width),
                style.svg.y.resolve_f64(height),
            ),
            size,
        )
    }

    /// The viewport of a nested `<svg>` or a `<symbol>`, whose size a `<use>` overrides.
    pub(super) fn viewport_rect(&self, style: &Style) -> Rect {
        let own = self.rect(style, Some(self.viewport));
        self.user.map_or(own, |user| {
            own.with_size(self.rect(user, Some(own.size())).size())
        })
    }

    pub(super) fn shape(&self, node: NodeId, style: &Style) -> Option<Shape> {
        let (svg, Size { width, height }) = (&style.svg, self.viewport);
        let rule = fill_rule(if self.mode == Mode::Clip {
            style.painting.clip_rule
        } else {
            style.painting.fill_rule
        });
        let (rx, ry) = (
            svg.rx.as_ref().map(|rx| rx.resolve_f64(width)),
            svg.ry.as_ref().map(|ry| ry.resolve_f64(height)),
        );
        let radii = Vec2::new(rx.or(ry).unwrap_or(0.0), ry.or(rx).unwrap_or(0.0));
        let rounded = |rect: Rect, radii: Vec2| {
            (rect.width() > 0.0 && rect.height() > 0.0).then(|| {
                RoundedBox::new(
                    rect,
                    [Vec2::new(
                        radii.x.min(rect.width() / 2.0),
                        radii.y.min(rect.height() / 2.0),
                    ); 4],
                )
                .into()
            })
        };
        let ellipse = |radii: Vec2| {
            rounded(
                Rect::from_center_size(
                    (svg.cx.resolve_f64(width), svg.cy.resolve_f64(height)),
                    (radii * 2.0).to_size(),
                ),
                radii,
            )
        };
        let coordinate = |name, whole| {
            self.attribute(node, name)
                .and_then(|text| attributes::length(text, whole, style.font.size.into()))
                .unwrap_or(0.0)
        };
        match self.view.document.svg_name(node)? {
            "rect" => rounded(self.rect(style, None), radii),
            "circle" => ellipse(Vec2::splat(svg.r.resolve_f64(self.diagonal()))),
            "ellipse" => ellipse(radii),
            "line" => Some(
                Line::new(
                    (coordinate("x1", width), coordinate("y1", height)),
                    (coordinate("x2", width), coordinate("y2", height)),
                )
                .to_path(0.1)
                .into(),
            ),
            name @ ("polyline" | "polygon") => {
                let (mut points, mut path) = (
                    svgtypes::PointsParser::from(self.attribute(node, "points")?),
                    BezPath::new(),
                );
                path.move_to(points.next()?);
                points.for_each(|point| path.line_to(point));
                if name == "polygon" {
                    path.close_path();
                }
                Some(Shape::path(path, rule))
            }
            "path" => Some(Shape::Path(
                svg.d
                    .clone()
                    .or_else(|| Some(PathData::parse(self.attribute(node, "d")?).0))?
                    .0,
                rule,
            )),
            _ => None,
        }
    }

    /// What an `<image>` shows, its viewport, and the size that it is fitted from.
    pub(super) fn image(&self, node: NodeId, style: &Style) -> Option<(Image, Rect, Size)> {
        let image = self.view.loader.image(
            self.view.document.element(node)?.href()?,
            &self.view.location(node),
        )?;
        let (natural, Size { width, height }) = (image.natural_size(), self.viewport);
        let size = natural.concrete(
            side(&style.size.width, width),
            side(&style.size.height, height),
            Size::new(300.0, 150.0),
        );
        Some((
            image,
            self.rect(style, Some(size)),
            natural.concrete(None, None, size),
        ))
    }

    /// What a `<use>` copies, how far it moves it, and the scope of the copy.
    pub(super) fn used<'b>(
        &self,
        node: NodeId,
        style: &'b Style,
    ) -> Option<(NodeId, Affine, Scope<'b>)>
    where
        'a: 'b,
    {
        let target = self
            .linked(node)
            .filter(|&target| !self.view.document.contains(target, node))?;
        let shift = Affine::translate(self.rect(style, None).origin().to_vec2());
        Some((
            target,
            shift,
            Scope {
                restyled: Some(style),
                user: Some(style),
                nesting: self.nesting + 1,
                ..*self
            },
        ))
    }

    /// The object bounding box of an element, in its own user space.
    pub(super) fn bounds(&self, node: NodeId, style: &Style) -> Option<Rect> {
        let (document, inner) = (self.view.document, self.inside(style));
        let of_children = |scope: &Scope<'_>| {
            document
                .child_elements(node)
                .filter_map(|child| scope.placed_bounds(child))
                .reduce(|a, b| a.union(b))
        };
        match document.svg_name(node)? {
            "g" | "a" | "switch" => of_children(&inner),
            "svg" | "symbol" => {
                let mut inner = Scope {
                    user: None,
                    ..inner
                };
                let fit = inner.enter_viewport(node, self.viewport_rect(style));
                of_children(&inner).map(|bounds| fit.transform_rect_bbox(bounds))
            }
            "use" => inner.used(node, style).and_then(|(target, shift, scope)| {
                Some(shift.transform_rect_bbox(scope.placed_bounds(target)?))
            }),
            "foreignObject" => Some(self.rect(style, None)),
            "image" => self.image(node, style).map(|image| image.1),
            "text" => inner.text_bounds(node, style),
            _ => self.shape(node, style).map(|shape| shape.bounds()),
        }
    }

    /// The bounding box of an element in its parent's user space.
    fn placed_bounds(&self, node: NodeId) -> Option<Rect> {
        self.view
            .document
            .svg_name(node)
            .filter(|name| self.is_rendered(name))?;
        let style = self.style(node)?;
        let bounds = self.bounds(node, &style)?;
        Some(
            to_affine(&self.matrix(&style, || self.reference_box(&style, || bounds)))
                .transform_rect_bbox(bounds),
        )
        .filter(Rect::is_finite)
    }

    pub(super) fn stroke_box(&self, style: &Style, bounds: Rect) -> Rect {
        let half = if style.painting.stroke == css::Paint::None {
            0.0
        } else {
            style.painting.stroke_width.resolve_f64(self.diagonal()) / 2.0
        };
        bounds.inflate(half, half)
    }

    pub(super) fn reference_box(&self, style: &Style, bounds: impl FnOnce() -> Rect) -> Rect {
        match style.transform.reference_box {
            TransformBox::ViewBox => self.viewport.to_rect(),
            TransformBox::FillBox | TransformBox::ContentBox => bounds(),
            TransformBox::StrokeBox | TransformBox::BorderBox => self.stroke_box(style, bounds()),
        }
    }

    pub(super) fn matrix(&self, style: &Style, reference: impl FnOnce() -> Rect) -> DMat4 {
        let container = || Container {
            rect: self.viewport.to_rect(),
            radii: [Vec2::ZERO; 4],
        };
        if transform::has_transform(style) {
            transform::matrix(self.view, style, reference(), container)
        } else {
            DMat4::IDENTITY
        }
    }

    /// The transform of a clip path, a gradient or a pattern, which is ignored whole if any of it is 3D (§11).
    pub(super) fn flat_matrix(&self, style: &Style, bounds: Rect) -> Affine {
        let reference = self.reference_box(style, || bounds);
        let (matrix, list) = (
            self.matrix(style, || reference),
            style.transform.transform.resolve(reference.size()),
        );
        if multiplane_geometry::is_2d(&matrix)
            && !list.functions().iter().any(|function| function.is_3d())
        {
            to_affine(&matrix)
        } else {
            Affine::IDENTITY
        }
    }
}

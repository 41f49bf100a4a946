//! The outlines, reference boxes and matrices of SVG elements.

use kurbo::{Affine, BezPath, Line, Point, Rect, Shape as _, Size, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{
    self as css, GeometryBox, LengthPercentage, TransformBox, VectorEffect,
};
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::is_2d;
use multiplane_raster::{FillRule, RoundedBox, Shape};

use super::Scope;
use super::viewport::diagonal;
use crate::boxes::References;
use crate::boxes::svg::{Definition, DefinitionId, Geometry, LengthPoint};
use crate::layout::Context;
use crate::style::used_fill_rule;
use crate::transform::{self, Container, to_affine};

/// The rectangles that an SVG element's properties can refer to, in its user space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReferenceBoxes {
    /// The object bounding box.
    pub object: Rect,
    /// The stroke bounding box, if its style refers to that.
    pub stroke: Option<Rect>,
    pub viewport: Size,
}

impl ReferenceBoxes {
    /// The box that `transform-box` chooses.
    pub(crate) fn of_transform(&self, style: &Style) -> Rect {
        match style.transform.reference_box {
            TransformBox::ViewBox => self.viewport.to_rect(),
            TransformBox::FillBox | TransformBox::ContentBox => self.object,
            // The extent of a stroke that does not scale would depend on the transform itself.
            _ if style.svg.vector_effect != VectorEffect::None => self.object,
            TransformBox::StrokeBox | TransformBox::BorderBox => self.stroke.unwrap_or(self.object),
        }
    }

    /// The box that a clip path or a mask layer names.
    pub(crate) fn get(&self, kind: GeometryBox) -> Rect {
        match kind {
            GeometryBox::ViewBox => self.viewport.to_rect(),
            GeometryBox::FillBox | GeometryBox::ContentBox | GeometryBox::PaddingBox => self.object,
            _ => self.stroke.unwrap_or(self.object),
        }
    }

    /// An element's transformation matrix. `motion_path` is what its `offset-path` names.
    pub(super) fn matrix(&self, style: &Style, motion_path: Option<&BezPath>) -> DMat4 {
        if !transform::has_transform(style) {
            return DMat4::IDENTITY;
        }
        transform::matrix(style, self.of_transform(style), || Container {
            rect: self.viewport.to_rect(),
            radii: [Vec2::ZERO; 4],
            referenced_path: motion_path,
        })
    }

    /// The transform of a clip path, a gradient or a pattern, which is ignored whole if any of it
    /// is 3D (CSS Transforms 2 §11).
    pub(super) fn flat_matrix(&self, style: &Style) -> Affine {
        let matrix = self.matrix(style, None);
        let size = self.of_transform(style).size();
        let list = style.transform.transform.resolve(size);
        if is_2d(&matrix) && !list.functions().iter().any(|function| function.is_3d()) {
            to_affine(&matrix)
        } else {
            Affine::IDENTITY
        }
    }
}

/// A shape as a path that starts where SVG says, which matters for dashes and motion.
pub(crate) fn outline(shape: &Shape) -> BezPath {
    match shape {
        Shape::Box(rounded) if is_ellipse(rounded) => {
            let radii = rounded.radii()[0];
            let radius = |length| css::ShapeRadius::Value(LengthPercentage::px(length));
            let size = css::RadialSize::Ellipse(radius(radii.x), radius(radii.y));
            css::BasicShape::Round(size, None).to_path(rounded.rect())
        }
        Shape::Box(rounded) => rounded.to_path(),
        Shape::Path(path, _) => (**path).clone(),
        _ => BezPath::new(),
    }
}

fn is_ellipse(rounded: &RoundedBox) -> bool {
    let straight_part = rounded.radii()[0] * 2.0 - rounded.rect().size().to_vec2();
    straight_part.hypot2() < 1e-12
}

/// The outline of the shape that an `offset-path` names.
pub(in crate::layout) fn motion_path(
    references: &References,
    viewport: Size,
    context: &Context<'_>,
) -> Option<BezPath> {
    let Definition::Shape(geometry, style) = &context.definitions[references.motion_path()?] else {
        return None;
    };
    let shape = shape(geometry, style, viewport, FillRule::NonZero)?;
    Some(outline(&shape))
}

/// The outline of the shape that a `<textPath>` names, under its own transform.
pub(super) fn placed_outline(
    id: DefinitionId,
    viewport: Size,
    context: &Context<'_>,
) -> Option<BezPath> {
    let Definition::Shape(geometry, style) = &context.definitions[id] else {
        return None;
    };
    let shape = shape(geometry, style, viewport, FillRule::NonZero)?;
    let boxes = ReferenceBoxes {
        object: shape.bounds(),
        stroke: None,
        viewport,
    };
    Some(boxes.flat_matrix(style) * outline(&shape))
}

/// `None` if the shape's size disables its rendering.
pub(super) fn shape(
    geometry: &Geometry,
    style: &Style,
    viewport: Size,
    rule: FillRule,
) -> Option<Shape> {
    let ellipse = |radii: Vec2| {
        let x = style.svg.cx.resolve_f64(viewport.width);
        let y = style.svg.cy.resolve_f64(viewport.height);
        rounded(
            Rect::from_center_size((x, y), (radii * 2.0).to_size()),
            radii,
        )
    };
    let point = |point: LengthPoint| {
        Point::new(
            point.x.resolve(viewport.width),
            point.y.resolve(viewport.height),
        )
    };

    match geometry {
        Geometry::Rect => rounded(rect(style, viewport, Size::ZERO), radii(style, viewport)),
        Geometry::Circle => ellipse(Vec2::splat(style.svg.r.resolve_f64(diagonal(viewport)))),
        Geometry::Ellipse => ellipse(radii(style, viewport)),
        Geometry::Line(ends) => {
            let line = Line::new(point(ends[0]), point(ends[1]));
            Some(line.to_path(0.1).into())
        }
        Geometry::Path(path) => Some(Shape::Path(path.clone()?, rule)),
    }
}

/// `rx` and `ry`. One that is `auto` is the same as the other.
fn radii(style: &Style, viewport: Size) -> Vec2 {
    match (&style.svg.rx, &style.svg.ry) {
        (Some(rx), Some(ry)) => Vec2::new(
            rx.resolve_f64(viewport.width),
            ry.resolve_f64(viewport.height),
        ),
        (Some(rx), None) => Vec2::splat(rx.resolve_f64(viewport.width)),
        (None, Some(ry)) => Vec2::splat(ry.resolve_f64(viewport.height)),
        (None, None) => Vec2::ZERO,
    }
}

fn rounded(rect: Rect, radii: Vec2) -> Option<Shape> {
    if !(rect.width() > 0.0 && rect.height() > 0.0) {
        return None;
    }
    let radii = Vec2::new(
        radii.x.min(rect.width() / 2.0),
        radii.y.min(rect.height() / 2.0),
    );
    Some(RoundedBox::new(rect, [radii; 4]).into())
}

/// `width` or `height`, unless it is `auto`.
pub(super) fn side(size: &css::Size, whole: f64) -> Option<f64> {
    match size {
        css::Size::Value(value) => Some(value.resolve_f64(whole)),
        _ => None,
    }
}

/// The rectangle of `x`, `y`, `width` and `height`. A side that is `auto` comes from `auto`.
pub(super) fn rect(style: &Style, viewport: Size, auto: Size) -> Rect {
    let x = style.svg.x.resolve_f64(viewport.width);
    let y = style.svg.y.resolve_f64(viewport.height);
    let width = side(&style.size.width, viewport.width).unwrap_or(auto.width);
    let height = side(&style.size.height, viewport.height).unwrap_or(auto.height);
    Rect::from_origin_size((x, y), (width, height))
}

impl Scope<'_> {
    pub(super) fn fill_rule(&self, style: &Style) -> FillRule {
        if self.is_clip {
            used_fill_rule(style.painting.clip_rule)
        } else {
            used_fill_rule(style.painting.fill_rule)
        }
    }
}

//! SVG layout: from a resolved SVG tree and the size of its viewport to a [`Drawing`].
//!
//! In a drawing every length is a number. Shapes are outlines, text is glyphs, and each use of a
//! paint server, marker, clip path or mask has content of its own, laid out for that use.
//!
//! It goes from the leaves up, because an element's transform can refer to its bounding box, which
//! is the union of its children's.

mod element;
mod geometry;
mod marker;
mod masking;
mod paint;
mod stroke_box;
mod text;
mod viewport;

use std::sync::Arc;

use kurbo::{Affine, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::BackfaceVisibility;
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::is_2d;
use multiplane_raster::{Brush, Color, GlyphRun, Layer};

pub(super) use geometry::motion_path;
pub(crate) use geometry::{ReferenceBoxes, outline};
pub(super) use masking::masking_of_box;
pub(crate) use masking::{Mask, Masking};
pub(crate) use viewport::unit_map;

use super::{Context, FragmentTree};
use crate::boxes::References;
use crate::boxes::svg::{Nesting, Paints, Svg};
use crate::dom::NodeId;
use crate::image::Image;
use crate::transform::{perspective_matrix, to_matrix};
use crate::warning::WarningKind;

/// Elements in a user space of their own.
#[derive(Debug)]
pub(crate) struct Drawing {
    /// From that user space to the space around it.
    pub transform: Affine,
    pub children: Vec<Node>,
}

/// An element that has been laid out.
#[derive(Debug)]
pub(crate) struct Node {
    /// The element of the document that this is, or is a copy of.
    pub element: NodeId,
    pub style: Arc<Style>,
    pub references: References,
    /// From its user space to its parent's, with its parent's perspective.
    pub matrix: DMat4,
    /// Whether the used value of `transform-style` is `preserve-3d`.
    pub preserves_3d: bool,
    pub boxes: ReferenceBoxes,
    pub masking: Masking,
    pub content: Content,
}

impl Node {
    pub(crate) fn is_transformed(&self) -> bool {
        self.matrix != DMat4::IDENTITY
    }

    /// The layer that it needs if it leaves its parent's plane, with no effects.
    pub(crate) fn layer(&self) -> Option<Layer> {
        if is_2d(&self.matrix) && !self.preserves_3d {
            return None;
        }
        let backface = self.style.transform.backface_visibility;
        let mut layer = Layer::default();
        layer.transform = self.matrix;
        layer.preserve_3d = self.preserves_3d;
        layer.backface_visible = backface == BackfaceVisibility::Visible;
        Some(layer)
    }
}

/// What an element shows. A `clip` is in the element's user space.
#[derive(Debug)]
pub(crate) enum Content {
    Nothing,
    Group(Vec<Node>),
    Viewport {
        drawing: Drawing,
        clip: Option<Rect>,
    },
    Use {
        shift: Affine,
        copy: Box<Node>,
    },
    Shape(Box<Shape>),
    Image {
        image: Image,
        rect: Rect,
        clip: Option<Rect>,
    },
    Text(Vec<TextRun>),
    ForeignObject {
        tree: Box<FragmentTree>,
        rect: Rect,
        clip: Option<Rect>,
    },
}

#[derive(Debug)]
pub(crate) struct Shape {
    pub outline: multiplane_raster::Shape,
    /// In the order that they are painted. A shape that is hidden has none.
    pub parts: Vec<Part>,
}

#[derive(Debug)]
pub(crate) enum Part {
    Fill(Paint),
    Stroke(Box<Stroke>),
    Markers(Box<Markers>),
}

#[derive(Debug)]
pub(crate) struct Stroke {
    pub paint: Paint,
    pub pen: kurbo::Stroke,
    /// Whether it asks to keep its width under transforms.
    pub is_non_scaling: bool,
}

/// One marker, on all the vertices that it marks.
#[derive(Debug)]
pub(crate) struct Markers {
    pub drawing: Drawing,
    /// In the marker's viewport.
    pub clip: Option<Rect>,
    /// For each vertex, the map from the marker's viewport to the shape's user space.
    pub places: Vec<Affine>,
}

#[derive(Debug)]
pub(crate) enum Paint {
    Color(Color),
    /// A gradient or its fallback, and an opacity.
    Brush(Box<Brush>, f32),
    /// A pattern, and an opacity.
    Pattern(Box<Pattern>, f32),
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub drawing: Drawing,
    pub cell: Size,
    /// From the cell to the user space of what is painted.
    pub transform: Affine,
}

#[derive(Debug)]
pub(crate) enum TextRun {
    /// Text that is only filled with a colour is drawn from the rasterizer's glyph masks.
    Glyphs(GlyphRun, Color),
    Outlines(Shape),
}

/// Lays out the content of an outermost `<svg>` element, in a viewport of this size.
pub(crate) fn lay_out(svg: &Svg, size: Size, nesting: Nesting, context: &Context<'_>) -> Drawing {
    let mut scope = Scope::new(context, size, nesting);
    let transform = scope.enter_viewport(svg.view_box, size.to_rect());
    let mut children = scope.children(&svg.children).nodes;

    // The element's perspective is in its box, and its children are in its user space.
    let in_box = perspective_matrix(&svg.style, size.to_rect());
    let perspective = to_matrix(transform.inverse()) * in_box * to_matrix(transform);
    element::apply_perspective(&mut children, &perspective);

    Drawing {
        transform,
        children,
    }
}

/// What an element takes from those around it.
#[derive(Clone, Copy)]
struct Scope<'a> {
    context: &'a Context<'a>,
    /// What percentages refer to.
    viewport: Size,
    /// Whether only geometry counts, as in a `<clipPath>`.
    is_clip: bool,
    context_element: Option<ContextElement<'a>>,
    nesting: Nesting,
}

/// The nearest `<use>`, or the shape that has the marker. Its content can take its size and paints.
#[derive(Clone, Copy)]
struct ContextElement<'a> {
    style: &'a Style,
    paints: Paints,
}

impl<'a> Scope<'a> {
    fn new(context: &'a Context<'a>, viewport: Size, nesting: Nesting) -> Self {
        Self {
            context,
            viewport,
            is_clip: false,
            context_element: None,
            nesting,
        }
    }

    /// The scope for the content of a paint server, marker, clip path or mask that is used here.
    fn of_definition(&self) -> Self {
        Self::new(self.context, self.viewport, self.nesting.of_definition())
    }

    /// Whether the limits let the element on `line` be laid out here. A definition is resolved once
    /// and laid out for each use, so its elements count as copies, `count` for this one.
    fn admits(&self, line: u32, count: usize) -> bool {
        let allowance = self.context.allowance;
        let is_admitted = self.nesting.is_within(allowance.limits)
            && (!self.nesting.is_in_definition() || allowance.copies.spend(count as u64));
        if !is_admitted {
            let kind = WarningKind::MissingResource;
            self.context.warn(kind, line, Nesting::WARNING);
        }
        is_admitted
    }
}

//! SVG layout: from a resolved SVG tree and the size of its viewport to a [`Drawing`].
//!
//! In a drawing every length is a number. Shapes are outlines, text is glyphs, and each use of a
//! paint server, marker, clip path or mask has content of its own, laid out for that use.
//!
//! It goes from the leaves up, because an element's transform can refer to its bounding box, which
//! is the union of its children's.

mod element;
mod filter;
mod geometry;
mod marker;
mod masking;
mod paint;
mod stroke_box;
mod text;
mod viewport;

use std::cell::Cell;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Size};
use multiplane_css::Style;
use multiplane_css::values::BackfaceVisibility;
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::is_2d;
use multiplane_raster::{Color, GlyphRun, Gradient, Layer};

pub(crate) use filter::{Filter, FilterImage};
pub(super) use geometry::motion_path;
pub(crate) use geometry::{ReferenceBoxes, outline};
pub(crate) use masking::{Mask, Masking, masking_of_box};
pub(crate) use viewport::{mean_scale, unit_map};

use super::{Context, FragmentTree};
use crate::boxes::References;
use crate::boxes::svg::{DefinitionId, Nesting, Paints, Svg};
use crate::dom::NodeId;
use crate::image::Image;
use crate::transform::{perspective_matrix, to_matrix};
use crate::warning::WarningKind;

/// Keeps the size at which a font is measured finite.
const GREATEST_MAGNIFICATION: f64 = 1e4;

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
        context_paints: Option<Box<ContextPaints>>,
    },
    Shape(Box<Shape>),
    Image {
        image: Image,
        rect: Rect,
        /// What takes `rect` to its place, where the image must not be laid out at that size.
        stretch: Affine,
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
    /// The point of that viewport which goes on a vertex.
    pub anchor: Point,
    /// For each vertex, the map from around the anchor to the shape's user space.
    pub places: Vec<Affine>,
    /// Whether its unit is the width of a stroke that does not scale.
    pub is_non_scaling: bool,
    pub context_paints: Option<Box<ContextPaints>>,
}

/// What `context-fill` and `context-stroke` mean inside a `<use>` or a marker. A paint server is
/// fitted to the `<use>` or the marked shape, in its user space, however the content is transformed.
#[derive(Debug)]
pub(crate) struct ContextPaints {
    pub fill: Option<Paint>,
    pub stroke: Option<Paint>,
}

#[derive(Debug)]
pub(crate) enum Paint {
    Color(Color),
    /// The colour that stands in for a paint server, and an opacity.
    Fallback(Color, f32),
    /// A gradient, and an opacity.
    Gradient(Box<Gradient>, f32),
    /// A pattern, and an opacity.
    Pattern(Box<Pattern>, f32),
    /// One of the nearest [`ContextPaints`], and an opacity.
    ContextFill(f32),
    ContextStroke(f32),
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
    Group(Box<TextGroup>),
}

/// Runs that are turned, faded or made a shadow.
#[derive(Debug)]
pub(crate) struct TextGroup {
    pub runs: Vec<TextRun>,
    pub transform: Affine,
    pub opacity: f32,
    /// The standard deviation of its blur.
    pub deviation: f64,
}

impl TextGroup {
    fn of(runs: Vec<TextRun>) -> Self {
        Self {
            runs,
            transform: Affine::IDENTITY,
            opacity: 1.0,
            deviation: 0.0,
        }
    }
}

/// Lays out the content of an outermost `<svg>` element, in a viewport of this size.
pub(crate) fn lay_out(svg: &Svg, size: Size, nesting: Nesting, context: &Context<'_>) -> Drawing {
    let mut scope = Scope::new(context, size, nesting);
    let mut transform = scope.enter_viewport(svg.view_box, size.to_rect());
    if let Some(view_transform) = svg.view_transform {
        transform *= view_transform;
    }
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
    /// About how many CSS pixels a user unit comes to.
    magnification: f64,
    /// The style of the `<use>` that names this very element, which can give it a size.
    user: Option<&'a Style>,
    context_element: Option<&'a ContextElement>,
    /// The innermost definition that is being laid out.
    trail: Option<&'a Trail<'a>>,
    nesting: Nesting,
}

/// The nearest `<use>`, or the shape that has the marker, whose content can take its paints.
struct ContextElement {
    paints: Paints,
    /// Whether the content has taken a paint server, which must then be fitted to this element.
    lends_server: Cell<bool>,
}

/// The definitions that led to an element.
struct Trail<'a> {
    id: DefinitionId,
    outer: Option<&'a Trail<'a>>,
}

impl<'a> Scope<'a> {
    fn new(context: &'a Context<'a>, viewport: Size, nesting: Nesting) -> Self {
        Self {
            context,
            viewport,
            is_clip: false,
            magnification: 1.0,
            user: None,
            context_element: None,
            trail: None,
            nesting,
        }
    }

    /// The scope for the content of a paint server, marker, clip path or mask that is used here.
    fn of_definition(&self) -> Self {
        Self {
            magnification: self.magnification,
            trail: self.trail,
            ..Self::new(self.context, self.viewport, self.nesting.of_definition())
        }
    }

    /// Lays out a definition in that scope. One that leads back to itself is ignored there.
    fn follow<T>(&self, id: DefinitionId, job: impl FnOnce(Scope<'_>) -> Option<T>) -> Option<T> {
        let mut entered = std::iter::successors(self.trail, |step| step.outer);
        if entered.any(|step| step.id == id) {
            return None;
        }

        let outer = self.trail;
        job(Scope {
            trail: Some(&Trail { id, outer }),
            ..self.of_definition()
        })
    }

    /// Notes that the user space is about to be mapped by `transform`.
    fn magnify(&mut self, transform: Affine) {
        // A rotation must not leave it a hair from 1.
        let product = f64::from((self.magnification * mean_scale(transform)) as f32);
        if product.is_normal() {
            self.magnification =
                product.clamp(1.0 / GREATEST_MAGNIFICATION, GREATEST_MAGNIFICATION);
        }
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

//! The resolved SVG tree.
//!
//! It holds only what is rendered, with its attributes parsed. A `<use>` holds its copy, styled as
//! its child, and a `<switch>` holds the child that it chose.
//!
//! What an element refers to (a paint server, marker, clip path, mask, filter or motion path) is resolved
//! once, into the document's [`Definitions`], and the element holds its [`DefinitionId`].
//! Definitions can refer to each other in a circle, so whoever follows them counts the [`Nesting`].

mod attributes;
mod definitions;
mod element;
mod filter;
mod links;
mod motion;
mod server;
mod text;
mod view;

use std::sync::Arc;

use kurbo::{Affine, BezPath, PathEl};
use multiplane_css::Style;
use multiplane_raster::Color;
use rustc_hash::FxHashSet;
use svgtypes::AspectRatio;

pub(crate) use attributes::{Length, Region, Units, ViewBox, has_empty_view_box, natural_size};
pub(crate) use definitions::{Definition, DefinitionId, Definitions, Orientation};
pub(crate) use filter::{Effect, Filter, FilterPrimitive};
pub(crate) use links::Styler;
pub(crate) use server::{Gradient, GradientShape, Pattern};
pub(crate) use text::{Fit, Span, Text, TextPath, Track};

use super::{BoxTree, References};
use crate::dom::NodeId;
use crate::image::Image;
use crate::limits::Limits;

/// The content of an outermost `<svg>` element.
#[derive(Debug)]
pub(crate) struct Svg {
    pub style: Arc<Style>,
    pub view_box: Option<ViewBox>,
    /// What the view in its URL applies inside the view box.
    pub view_transform: Option<Affine>,
    pub children: Vec<Element>,
}

#[derive(Debug)]
pub(crate) struct Element {
    /// The element of the document that this is, or is a copy of. What comes from another file goes
    /// by the `<use>` that brought it.
    pub node: NodeId,
    pub line: u32,
    pub style: Arc<Style>,
    pub references: References,
    /// What `<animateMotion>` puts in front of its transform.
    pub motion: Option<Box<Affine>>,
    pub kind: ElementKind,
}

#[derive(Debug)]
pub(crate) enum ElementKind {
    /// `<g>`, `<a>` or `<switch>`.
    Group(Vec<Element>),
    /// A nested `<svg>`, or the `<symbol>` that a `<use>` copies.
    Viewport {
        view_box: Option<ViewBox>,
        children: Vec<Element>,
    },
    Use {
        copy: Option<Box<Element>>,
        /// What `context-fill` and `context-stroke` mean in the copy.
        paints: Paints,
    },
    Shape(Shape),
    /// `None` if it could not be loaded.
    Image(Option<Image>, AspectRatio),
    Text(Box<Text>),
    ForeignObject(Box<BoxTree>),
}

#[derive(Debug)]
pub(crate) struct Shape {
    pub geometry: Geometry,
    pub painting: Painting,
}

/// How an outline is painted, where its style alone does not say.
#[derive(Debug, Default)]
pub(crate) struct Painting {
    pub paints: Paints,
    pub markers: Markers,
    /// What the markers of a `<path>` follow, which has one element for each of its commands.
    pub skeleton: Option<Box<[PathEl]>>,
    /// `pathLength`, which dashes are measured in.
    pub path_length: Option<f64>,
}

/// The sizes of rectangles, circles and ellipses are properties, so they are in the style.
#[derive(Clone, Debug)]
pub(crate) enum Geometry {
    Rect,
    Circle,
    Ellipse,
    Line(Box<[LengthPoint; 2]>),
    /// `<path>`, `<polyline>` or `<polygon>`, or `None` if it has no data.
    Path(Option<Arc<BezPath>>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LengthPoint {
    pub x: Length,
    pub y: Length,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Paint {
    #[default]
    None,
    Color(Color),
    /// A gradient or a pattern, and the colour to use if that turns out to paint nothing.
    Server(Option<DefinitionId>, Option<Color>),
    ContextFill,
    ContextStroke,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Paints {
    pub fill: Paint,
    pub stroke: Paint,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Markers {
    pub start: Option<DefinitionId>,
    pub mid: Option<DefinitionId>,
    pub end: Option<DefinitionId>,
}

impl Markers {
    pub(crate) fn is_empty(&self) -> bool {
        self.start.is_none() && self.mid.is_none() && self.end.is_none()
    }
}

/// How far from its outermost `<svg>` an element is, which limits bound.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Nesting {
    /// The references that led to it.
    references: usize,
    /// The elements around it.
    depth: usize,
    is_in_definition: bool,
}

impl Nesting {
    pub(crate) const WARNING: &str =
        "SVG references are nested or repeated past the limit, and the rest were left out";

    /// Following a reference to a definition takes the stack of about this many elements.
    const DEPTH_OF_A_REFERENCE: usize = 32;

    pub(crate) fn of_children(self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self
        }
    }

    /// That of what a `<use>` copies.
    pub(crate) fn of_copy(self) -> Self {
        Self {
            references: self.references + 1,
            ..self
        }
    }

    /// That of the content of a paint server, marker, clip path or mask.
    pub(crate) fn of_definition(self) -> Self {
        let references = self.references + 1;
        Self {
            references,
            depth: references * Self::DEPTH_OF_A_REFERENCE,
            is_in_definition: true,
        }
    }

    pub(crate) fn is_referenced(self) -> bool {
        self.references > 0
    }

    pub(crate) fn is_in_definition(self) -> bool {
        self.is_in_definition
    }

    pub(crate) fn is_within(self, limits: &Limits) -> bool {
        self.references <= limits.reference_depth && self.depth <= limits.allowed_depth()
    }
}

/// What the resolver keeps while it goes through a document's SVG.
#[derive(Default)]
pub(super) struct SvgState {
    /// Whether any style that was read is animated.
    pub is_animated: bool,
    /// The same for the styles of copies, which the document's own do not tell.
    pub has_animated_copies: bool,
    wanted: definitions::Wanted,
    templates: server::Templates,
    links: links::Links,
    tracks: motion::Tracks,
}

impl SvgState {
    /// The elements that references have led to so far.
    pub(super) fn take_named(&mut self) -> FxHashSet<NodeId> {
        self.links.named.take()
    }
}

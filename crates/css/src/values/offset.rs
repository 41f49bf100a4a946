//! Motion paths.

use std::sync::Arc;

use super::{BasicShape, Extent, GeometryBox, Point, Url};

/// `offset-path`.
#[derive(Clone, Debug, PartialEq)]
pub struct OffsetPath {
    /// The path.
    pub shape: OffsetShape,
    /// The box of the containing block that the path refers to.
    pub reference_box: GeometryBox,
}

/// What an element moves along.
#[derive(Clone, Debug, PartialEq)]
pub enum OffsetShape {
    /// `ray()`.
    Ray(Arc<Ray>),
    /// A basic shape.
    Shape(Arc<BasicShape>),
    /// An SVG shape.
    Url(Url),
    /// The edge of the reference box.
    Box,
}

/// `ray()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Ray {
    /// Clockwise from straight up.
    pub angle: f64,
    /// Where 100% lies. `None` is `sides`: where the ray leaves the box.
    pub size: Option<Extent>,
    /// Whether the ray is shortened by half of the element's larger side.
    pub contain: bool,
    /// Where the ray starts, if not at `offset-position`.
    pub at: Option<Point>,
}

/// `offset-rotate`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OffsetRotate {
    /// Whether the direction of the path is added.
    pub auto: bool,
    /// The angle.
    pub angle: f64,
}

/// `offset-position`.
#[derive(Clone, Debug, PartialEq)]
pub enum OffsetPosition {
    /// `normal`.
    Normal,
    /// The top left corner of the element's own box.
    Auto,
    /// A point in the containing block.
    At(Point),
}

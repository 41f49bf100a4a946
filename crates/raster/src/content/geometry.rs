//! Shapes, in the form that pictures keep them.

use std::sync::Arc;

use kurbo::{Point, Rect};

use super::{FillRule, RoundedBox, Shape};
use crate::fingerprint::{Fingerprint, Subject};
use crate::path::PackedPath;
use crate::stroke::StrokedPath;

#[derive(Clone, Debug)]
pub(crate) enum Geometry {
    Box(RoundedBox),
    Ring(Box<[RoundedBox; 2]>),
    Path(PackedPath, FillRule),
    Stroked(Arc<StrokedPath>),
}

impl From<Shape> for Geometry {
    #[inline]
    fn from(shape: Shape) -> Self {
        match shape {
            Shape::Box(shape) => Self::Box(shape),
            Shape::Ring(ring) => Self::Ring(ring),
            Shape::Path(path, rule) => Self::Path(PackedPath::new(&path), rule),
            Shape::Stroked(stroked) => Self::Stroked(stroked),
        }
    }
}

impl Geometry {
    pub(crate) fn to_shape(&self) -> Shape {
        match self {
            Self::Box(shape) => Shape::Box(*shape),
            Self::Ring(ring) => Shape::Ring(ring.clone()),
            Self::Path(path, rule) => Shape::path(path.elements().collect(), *rule),
            Self::Stroked(stroked) => Shape::Stroked(stroked.clone()),
        }
    }

    #[inline]
    pub(crate) fn bounds(&self) -> Rect {
        match self {
            Self::Box(shape) => shape.rect(),
            Self::Ring(ring) => ring[0].rect(),
            Self::Path(path, _) => path.bounds().unwrap_or_default(),
            Self::Stroked(stroked) => stroked.bounds(),
        }
    }

    #[inline]
    pub(super) fn fingerprint(&self) -> Fingerprint {
        match self {
            Self::Box(shape) => shape.fingerprint(),
            Self::Ring(ring) => Fingerprint::of(Subject::Ring)
                .with(ring[0].fingerprint())
                .with(ring[1].fingerprint()),
            Self::Path(path, rule) => path.fingerprint().with_word(*rule as u64),
            Self::Stroked(stroked) => stroked.fingerprint(),
        }
    }

    pub(crate) fn contains(&self, point: Point) -> bool {
        self.to_shape().contains(point)
    }

    /// The box, or a ring's outer one. The ink of these ends at the sides of their bounds.
    #[inline]
    pub(crate) fn outer_box(&self) -> Option<&RoundedBox> {
        match self {
            Self::Box(shape) => Some(shape),
            Self::Ring(ring) => Some(&ring[0]),
            Self::Path(..) | Self::Stroked(_) => None,
        }
    }

    pub(super) fn has_round_corner(&self) -> bool {
        self.outer_box().is_some_and(RoundedBox::is_rounded)
    }

    /// The rectangle, if it is one.
    #[inline]
    pub(crate) fn as_rect(&self) -> Option<Rect> {
        match self {
            Self::Box(shape) if !shape.is_rounded() => Some(shape.rect()),
            _ => None,
        }
    }
}

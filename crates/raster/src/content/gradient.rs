//! Gradients, as a host describes them.

use kurbo::{Affine, Point};

use super::Color;
use crate::fingerprint::{Fingerprint, Subject};

/// Where a gradient's offsets 0 and 1 lie.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum GradientKind {
    /// On the lines through these two points that are square to the line between them.
    Linear(Point, Point),
    /// On these two circles, each a centre and a radius.
    Radial((Point, f64), (Point, f64)),
    /// Straight up from this centre, and one clockwise turn later.
    Conic(Point),
}

/// What a gradient shows beyond its first and last stops, or an image beyond its sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extend {
    /// The nearest colour.
    #[default]
    Pad,
    /// The same again.
    Repeat,
    /// The same again, every other time in reverse.
    Reflect,
}

/// Colours that blend into each other, in premultiplied sRGB.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// Its geometry.
    pub kind: GradientKind,
    /// Offsets in rising order, which may lie outside 0 to 1. Two equal ones make a sharp edge.
    pub stops: Vec<(f64, Color)>,
    /// What lies beyond the stops.
    pub extend: Extend,
    /// From the gradient's coordinates to the shape's.
    pub transform: Affine,
}

impl Gradient {
    /// A padded gradient in the shape's own coordinates.
    pub fn new(kind: GradientKind, stops: impl Into<Vec<(f64, Color)>>) -> Self {
        Self {
            kind,
            stops: stops.into(),
            extend: Extend::Pad,
            transform: Affine::IDENTITY,
        }
    }

    /// Whether every point of the plane gets an opaque colour.
    pub(crate) fn is_opaque(&self) -> bool {
        // A radial gradient can leave points without a colour, and so can a line of no length.
        let has_colour_everywhere = match self.kind {
            GradientKind::Linear(from, to) => (1e-12..1e24).contains(&from.distance_squared(to)),
            GradientKind::Radial(..) | GradientKind::Conic(_) => false,
        };

        has_colour_everywhere
            && self.transform == Affine::IDENTITY
            && self.stops.iter().all(|(_, color)| color.0[3] >= 1.0)
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        let seed = Fingerprint::of(Subject::Gradient)
            .with_words(self.extend as u64, self.stops.len() as u64)
            .with_map(self.transform);

        let mut print = match self.kind {
            GradientKind::Linear(from, to) => seed.with_word(0).with_point(from).with_point(to),
            GradientKind::Radial((from, from_radius), (to, to_radius)) => seed
                .with_word(1)
                .with_point(from)
                .with_point(to)
                .with_pair(from_radius, to_radius),
            GradientKind::Conic(center) => seed.with_word(2).with_point(center),
        };

        for &(offset, color) in &self.stops {
            print = print.with_word(offset.to_bits()).with_color(color);
        }
        print
    }
}

//! What a shape is filled with.

use std::sync::Arc;

use kurbo::{Affine, Point, Rect};

use super::{Image, Picture, RoundedBox, Smoothing};
use crate::pixel;

/// An sRGB colour with straight alpha. Each channel runs from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Color(pub [f32; 4]);

impl Color {
    /// No colour at all.
    pub const TRANSPARENT: Self = Self([0.0; 4]);
    /// Opaque black.
    pub const BLACK: Self = Self([0.0, 0.0, 0.0, 1.0]);
    /// Opaque white.
    pub const WHITE: Self = Self([1.0; 4]);

    /// An opaque colour from channels between 0 and 255.
    pub const fn rgb8(red: u8, green: u8, blue: u8) -> Self {
        Self([
            red as f32 / 255.0,
            green as f32 / 255.0,
            blue as f32 / 255.0,
            1.0,
        ])
    }

    /// The same colour with another alpha.
    pub const fn with_alpha(self, alpha: f32) -> Self {
        Self([self.0[0], self.0[1], self.0[2], alpha])
    }

    /// Premultiplied channels between 0 and 255.
    pub(crate) fn premultiplied(self) -> [f32; 4] {
        let [r, g, b, a] = self
            .0
            .map(|value| if value > 0.0 { value.min(1.0) } else { 0.0 });
        [r * a, g * a, b * a, a].map(|value| value * 255.0)
    }

    pub(crate) fn pixel(self) -> u32 {
        pixel::pack(self.premultiplied())
    }
}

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

/// What a gradient shows before its first stop and after its last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extend {
    /// The colour of the nearest stop.
    #[default]
    Pad,
    /// The stops again.
    Repeat,
    /// The stops again, every other time in reverse.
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
}

/// A picture that repeats in both directions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pattern {
    /// What repeats.
    pub picture: Picture,
    /// The part of the picture that repeats.
    pub cell: Rect,
    /// From the picture's coordinates to the shape's.
    pub transform: Affine,
}

impl Pattern {
    /// A pattern in the shape's own coordinates.
    pub fn new(picture: Picture, cell: Rect) -> Self {
        Self {
            picture,
            cell,
            transform: Affine::IDENTITY,
        }
    }
}

/// A blurred box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shadow {
    /// The box before it is blurred.
    pub shape: RoundedBox,
    /// The standard deviation of the blur, which is half of CSS's blur radius.
    pub deviation: f64,
    /// Its colour.
    pub color: Color,
    /// Whether the colour lies outside the box instead.
    pub inverted: bool,
}

impl Shadow {
    /// The shadow that `shape` casts.
    pub fn new(shape: RoundedBox, deviation: f64, color: Color) -> Self {
        Self {
            shape,
            deviation,
            color,
            inverted: false,
        }
    }

    /// The rectangle outside which the blur has no effect.
    pub fn bounds(&self) -> Rect {
        self.shape
            .rect()
            .inflate(3.0 * self.deviation, 3.0 * self.deviation)
    }
}

/// A colour for every point of a plane. Make one from a [`Color`], [`Gradient`], [`Pattern`] or [`Shadow`].
#[derive(Clone, Debug)]
pub struct Brush(pub(crate) Paint);

#[derive(Clone, Debug)]
pub(crate) enum Paint {
    Solid(u32),
    Gradient(Arc<crate::paint::Ramp>),
    /// An image, and the map from its pixels to the shape's coordinates.
    Image(Arc<(Image, Affine, Smoothing)>),
    Pattern(Arc<Pattern>),
    Shadow(Arc<Shadow>),
}

impl Brush {
    /// An image stretched over `rect`. Its outermost pixels go on beyond that.
    pub fn image(image: Image, rect: Rect, smoothing: Smoothing) -> Self {
        let place = image.placed_over(rect);
        Self(Paint::Image(Arc::new((image, place, smoothing))))
    }
}

impl From<Color> for Brush {
    fn from(color: Color) -> Self {
        Self(Paint::Solid(color.pixel()))
    }
}

impl From<Gradient> for Brush {
    fn from(gradient: Gradient) -> Self {
        Self(
            crate::paint::Ramp::new(&gradient)
                .map_or(Paint::Solid(0), |ramp| Paint::Gradient(Arc::new(ramp))),
        )
    }
}

impl From<Pattern> for Brush {
    fn from(pattern: Pattern) -> Self {
        Self(Paint::Pattern(Arc::new(pattern)))
    }
}

impl From<Shadow> for Brush {
    fn from(shadow: Shadow) -> Self {
        Self(Paint::Shadow(Arc::new(shadow)))
    }
}

//! What a shape is filled with.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::{Color, Extend, Gradient, Image, Picture, RoundedBox, Smoothing};
use crate::affine::is_invertible;
use crate::fingerprint::{Fingerprint, Subject};
use crate::paint::Ramp;
use crate::pixel;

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
        let reach = 3.0 * self.deviation;
        self.shape.rect().inflate(reach, reach)
    }

    /// A rectangle outside which it has no colour, if there is one. A shadow is often filled into a
    /// shape that is far larger, such as all that lies outside the box that casts it.
    pub(super) fn ink(&self) -> Option<Rect> {
        /// A shape that is fitted to the shadow, and rounded out, keeps its own bounds within this.
        const MARGIN: f64 = 2.0;

        let reach = 3.0 * self.deviation.max(0.0) + MARGIN;
        let ink = self.shape.rect().abs().inflate(reach, reach);
        Some(ink).filter(|ink| !self.inverted && ink.is_finite())
    }
}

/// An image that covers the whole plane.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ImageBrush {
    /// The image.
    pub image: Image,
    /// From the image's pixels to the shape's coordinates.
    pub transform: Affine,
    /// From 0 to 1.
    pub alpha: f32,
    /// What lies to the left and the right of the image.
    pub extend_x: Extend,
    /// What lies above and below it.
    pub extend_y: Extend,
    /// How it is magnified.
    pub smoothing: Smoothing,
}

impl ImageBrush {
    /// A smooth, padded image at the origin, with a unit for each of its pixels.
    pub fn new(image: Image) -> Self {
        Self {
            image,
            transform: Affine::IDENTITY,
            alpha: 1.0,
            extend_x: Extend::Pad,
            extend_y: Extend::Pad,
            smoothing: Smoothing::Smooth,
        }
    }

    /// Sets [`transform`](Self::transform).
    #[must_use]
    pub fn with_transform(self, transform: Affine) -> Self {
        Self { transform, ..self }
    }

    /// Sets [`alpha`](Self::alpha).
    #[must_use]
    pub fn with_alpha(self, alpha: f32) -> Self {
        Self { alpha, ..self }
    }

    /// Sets [`extend_x`](Self::extend_x) and [`extend_y`](Self::extend_y).
    #[must_use]
    pub fn with_extend(self, extend_x: Extend, extend_y: Extend) -> Self {
        Self {
            extend_x,
            extend_y,
            ..self
        }
    }

    /// Sets [`smoothing`](Self::smoothing).
    #[must_use]
    pub fn with_smoothing(self, smoothing: Smoothing) -> Self {
        Self { smoothing, ..self }
    }

    /// The alpha, from 0 to 255.
    pub(crate) fn alpha_byte(&self) -> u32 {
        pixel::byte(self.alpha * 255.0)
    }

    /// A fingerprint of everything but the image.
    pub(crate) fn fingerprint_of_settings(&self) -> Fingerprint {
        Fingerprint::of(Subject::ImageBrush)
            .with_map(self.transform)
            .with_words(self.extend_x as u64, self.extend_y as u64)
            .with_words(self.smoothing as u64, self.alpha_byte().into())
    }
}

/// A colour for every point of a plane. Make one from a [`Color`], [`Gradient`], [`ImageBrush`],
/// [`Pattern`] or [`Shadow`].
#[derive(Clone, Debug)]
pub struct Brush(pub(crate) Paint);

#[derive(Clone, Debug)]
pub(crate) enum Paint {
    Solid(u32),
    Gradient(Arc<Ramp>),
    Image(Arc<ImageBrush>),
    Pattern(Arc<Pattern>),
    Shadow(Arc<Shadow>),
}

impl Paint {
    const NOTHING: Self = Self::Solid(0);

    pub(crate) fn is_nothing(&self) -> bool {
        matches!(self, Self::Solid(0))
    }

    /// Whether it is known to be opaque everywhere.
    #[inline]
    pub(crate) fn is_opaque(&self) -> bool {
        match self {
            Self::Solid(color) => pixel::alpha(*color) == 255,
            Self::Gradient(ramp) => ramp.is_opaque,
            Self::Image(brush) => brush.image.is_opaque() && brush.alpha_byte() == 255,
            Self::Pattern(_) | Self::Shadow(_) => false,
        }
    }

    #[inline]
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        match self {
            Self::Solid(color) => Fingerprint::of(Subject::Color).with_word((*color).into()),
            Self::Gradient(ramp) => ramp.fingerprint,
            Self::Image(brush) => brush
                .fingerprint_of_settings()
                .with(brush.image.fingerprint()),
            Self::Pattern(pattern) => Fingerprint::of(Subject::Pattern)
                .with(pattern.picture.fingerprint())
                .with_rect(pattern.cell)
                .with_map(pattern.transform),
            Self::Shadow(shadow) => Fingerprint::of(Subject::Shadow)
                .with(shadow.shape.fingerprint())
                .with_color(shadow.color)
                .with_words(shadow.deviation.to_bits(), shadow.inverted.into()),
        }
    }
}

impl Brush {
    /// An image stretched over `rect`. Its outermost pixels go on beyond that.
    pub fn image(image: Image, rect: Rect, smoothing: Smoothing) -> Self {
        let transform = image.placed_over(rect);
        ImageBrush::new(image)
            .with_transform(transform)
            .with_smoothing(smoothing)
            .into()
    }
}

impl From<Color> for Brush {
    #[inline]
    fn from(color: Color) -> Self {
        Self(Paint::Solid(color.pixel()))
    }
}

impl From<Gradient> for Brush {
    fn from(gradient: Gradient) -> Self {
        match Ramp::new(&gradient) {
            Some(ramp) => Self(Paint::Gradient(Arc::new(ramp))),
            None => Self(Paint::NOTHING),
        }
    }
}

impl From<ImageBrush> for Brush {
    fn from(brush: ImageBrush) -> Self {
        if !is_invertible(brush.transform) || brush.alpha_byte() == 0 {
            return Self(Paint::NOTHING);
        }
        Self(Paint::Image(Arc::new(brush)))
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

//! What is done to a group as a whole.

use kurbo::{Rect, Vec2};

use super::{Color, Picture, Shape};
use crate::fingerprint::Fingerprint;

/// How a group combines with what is behind it, as in Compositing and Blending Level 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the spec's")]
pub enum BlendMode {
    #[default]
    Normal,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
    /// The compositing operator that adds the two.
    PlusLighter,
    /// The compositing operator that erases what is behind.
    DestinationOut,
    /// The compositing operator that keeps each only where the other is not.
    Xor,
}

/// A filter function of Filter Effects Level 1. Lengths are in the group's coordinates.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Filter {
    /// A Gaussian blur with this standard deviation.
    Blur(f64),
    /// A shadow with this offset, standard deviation and colour.
    DropShadow(Vec2, f64, Color),
    /// Multiplies the colour channels.
    Brightness(f32),
    /// Multiplies the distance from mid grey.
    Contrast(f32),
    /// Moves toward grey, which it reaches at 1.
    Grayscale(f32),
    /// Turns the hue by this many degrees.
    HueRotate(f32),
    /// Moves toward the negative, which it reaches at 1.
    Invert(f32),
    /// Multiplies alpha.
    Opacity(f32),
    /// Multiplies the distance from grey.
    Saturate(f32),
    /// Moves toward sepia, which it reaches at 1.
    Sepia(f32),
}

impl Filter {
    /// The standard deviation of its blur, and the offset of its shadow. Neither is NaN or infinite.
    pub(crate) fn spread(&self) -> (f64, Vec2) {
        let (deviation, offset) = match *self {
            Self::Blur(deviation) => (deviation, Vec2::ZERO),
            Self::DropShadow(offset, deviation, _) => (deviation, offset),
            _ => (0.0, Vec2::ZERO),
        };
        let tame = |value: f64| {
            if value.is_nan() {
                0.0
            } else {
                value.clamp(-1e6, 1e6)
            }
        };
        (
            tame(deviation).max(0.0),
            Vec2::new(tame(offset.x), tame(offset.y)),
        )
    }

    /// The rectangle that content within `bounds` can reach after `filters`.
    pub(crate) fn reach(filters: &[Self], bounds: Rect) -> Rect {
        filters
            .iter()
            .map(Self::spread)
            .fold(bounds, |bounds, (deviation, offset)| {
                bounds.union(bounds.inflate(3.0 * deviation, 3.0 * deviation) + offset)
            })
    }

    pub(crate) fn fingerprint(filters: &[Self], seed: Fingerprint) -> Fingerprint {
        filters.iter().fold(seed, |print, filter| {
            let (deviation, offset) = filter.spread();
            let color = if let Self::DropShadow(.., color) = filter {
                1 << 32 | u64::from(color.pixel())
            } else {
                0
            };
            let matrix = crate::paint::color_matrix(filter)
                .into_iter()
                .flatten()
                .flatten()
                .map(f64::from);
            print
                .with(color)
                .with_numbers([deviation, offset.x, offset.y])
                .with_numbers(matrix)
        })
    }
}

/// What a mask's pixels stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaskMode {
    /// The group shows where the mask is opaque.
    #[default]
    Alpha,
    /// The group shows where the mask is white.
    Luminance,
}

/// A picture that says how much of a group shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mask {
    /// The picture, in the group's coordinates.
    pub picture: Picture,
    /// How it is read.
    pub mode: MaskMode,
}

impl Mask {
    /// A mask that reads `picture` as `mode` says.
    pub fn new(picture: Picture, mode: MaskMode) -> Self {
        Self { picture, mode }
    }
}

/// The effects on a group, which apply in the order of these fields. At most 16 filters count.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Effects {
    /// Filters, first to last.
    pub filters: Vec<Filter>,
    /// Nothing shows outside this shape.
    pub clip: Option<Shape>,
    /// A mask.
    pub mask: Option<Mask>,
    /// From 0 to 1.
    pub opacity: f32,
    /// How the result combines with its backdrop.
    pub blend: BlendMode,
    /// Keeps blend modes inside the group from reaching its backdrop. All effects but a clip do so anyway.
    pub isolate: bool,
}

impl Default for Effects {
    fn default() -> Self {
        Self {
            filters: Vec::new(),
            clip: None,
            mask: None,
            opacity: 1.0,
            blend: BlendMode::Normal,
            isolate: false,
        }
    }
}

impl Effects {
    /// A clip and nothing else.
    pub fn clipped(shape: impl Into<Shape>) -> Self {
        Self {
            clip: Some(shape.into()),
            ..Self::default()
        }
    }

    /// Whether there is no effect at all.
    pub fn is_none(&self) -> bool {
        self.clip.is_none() && !self.isolates()
    }

    /// Whether the group is drawn apart from its backdrop.
    pub(crate) fn isolates(&self) -> bool {
        self.isolate
            || self.opacity < 1.0
            || self.blend != BlendMode::Normal
            || self.mask.is_some()
            || !self.filters.is_empty()
    }

    /// The opacity, from 0 to 255.
    pub(crate) fn alpha(&self) -> u32 {
        crate::pixel::byte(self.opacity * 255.0)
    }

    /// The rectangle that content within `bounds` can show in.
    pub(crate) fn reach(&self, bounds: Rect) -> Rect {
        let limits = self
            .clip
            .iter()
            .map(Shape::bounds)
            .chain(self.mask.iter().map(|mask| mask.picture.bounds()));
        limits.fold(Filter::reach(&self.filters, bounds), |bounds, limit| {
            if limit.is_finite() {
                bounds.intersect(limit)
            } else {
                Rect::ZERO
            }
        })
    }
}

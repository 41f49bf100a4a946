//! What is done to a group as a whole.

use kurbo::{Rect, Vec2};

use super::{Color, Picture, Shape};
use crate::filter::{ColorMatrix, Graph, Plan};
use crate::fingerprint::{Fingerprint, Subject};

/// How a group combines with what is behind it, as in Compositing and Blending Level 1.
///
/// Six of the Porter-Duff operators change the backdrop even where the group is transparent:
/// `Clear`, `Copy`, `SourceIn`, `DestinationIn`, `SourceOut` and `DestinationAtop`. They act within
/// the group's clip, or within the bounds of its content if it has none.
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
    Clear,
    Copy,
    Destination,
    DestinationOver,
    SourceIn,
    DestinationIn,
    SourceOut,
    SourceAtop,
    DestinationAtop,
}

impl BlendMode {
    /// Whether it changes the backdrop even where the source is transparent.
    pub(crate) fn is_unbounded(self) -> bool {
        matches!(
            self,
            Self::Clear
                | Self::Copy
                | Self::SourceIn
                | Self::DestinationIn
                | Self::SourceOut
                | Self::DestinationAtop
        )
    }
}

/// A filter function of Filter Effects Level 1, or a graph. Lengths are in the group's coordinates.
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
    /// Any combination of SVG's filter primitives.
    Graph(Graph),
}

impl Filter {
    pub(crate) fn fingerprint(filters: &[Self], mut print: Fingerprint) -> Fingerprint {
        for filter in filters {
            print = match *filter {
                Self::Blur(deviation) => print.with_word(deviation.to_bits()),
                Self::DropShadow(offset, deviation, color) => print
                    .with_numbers(&[offset.x, offset.y, deviation])
                    .with_color(color),
                Self::Graph(ref graph) => print.with(graph.fingerprint()),
                _ => print,
            };
            if let Some(matrix) = ColorMatrix::of(filter) {
                print = matrix.fingerprint(print);
            }
        }
        print.with_word(filters.len() as u64)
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
    /// The same, with the mask's colours taken to linear light first, so that greys let less through.
    LinearLuminance,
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
    /// A blend mode that mixes its colours with the backdrop's first, for a group that has both a
    /// blend mode and a compositing operator. It counts only if `blend` is not `Normal`.
    pub mix: BlendMode,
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
            mix: BlendMode::Normal,
            isolate: false,
        }
    }
}

impl Effects {
    /// A clip and nothing else.
    pub fn clipped(shape: impl Into<Shape>) -> Self {
        Self::default().with_clip(shape)
    }

    /// Adds a filter after those that it has.
    #[must_use]
    pub fn with_filter(mut self, filter: Filter) -> Self {
        self.filters.push(filter);
        self
    }

    /// Sets [`clip`](Self::clip).
    #[must_use]
    pub fn with_clip(mut self, shape: impl Into<Shape>) -> Self {
        self.clip = Some(shape.into());
        self
    }

    /// Sets [`mask`](Self::mask).
    #[must_use]
    pub fn with_mask(mut self, mask: Mask) -> Self {
        self.mask = Some(mask);
        self
    }

    /// Sets [`opacity`](Self::opacity).
    #[must_use]
    pub fn with_opacity(self, opacity: f32) -> Self {
        Self { opacity, ..self }
    }

    /// Sets [`blend`](Self::blend).
    #[must_use]
    pub fn with_blend(self, blend: BlendMode) -> Self {
        Self { blend, ..self }
    }

    /// Sets [`mix`](Self::mix).
    #[must_use]
    pub fn with_mix(self, mix: BlendMode) -> Self {
        Self { mix, ..self }
    }

    /// Sets [`isolate`](Self::isolate).
    #[must_use]
    pub fn with_isolate(self, isolate: bool) -> Self {
        Self { isolate, ..self }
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

    /// Its [`mix`](Self::mix), if that counts.
    pub(crate) fn mix_before_operator(&self) -> Option<BlendMode> {
        if self.mix == BlendMode::Normal || self.blend == BlendMode::Normal {
            return None;
        }
        Some(self.mix)
    }

    /// The opacity, from 0 to 255.
    pub(crate) fn alpha(&self) -> u32 {
        crate::pixel::byte(self.opacity * 255.0)
    }

    /// Whether the group leaves its backdrop as it is, whatever its content.
    pub(crate) fn hides_everything(&self) -> bool {
        self.alpha() == 0 && !self.blend.is_unbounded()
    }

    /// The rectangle in which content within `bounds` can change its backdrop.
    pub(crate) fn reach(&self, bounds: Rect) -> Rect {
        self.reach_of_filtered(Plan::for_bounds(&self.filters, bounds).ink())
    }

    /// The same, for content that is within `reach` after the filters.
    pub(super) fn reach_of_filtered(&self, mut reach: Rect) -> Rect {
        let cut = |reach: Rect, limit: Rect| {
            if limit.is_finite() {
                reach.intersect(limit)
            } else {
                Rect::ZERO
            }
        };

        if let Some(clip) = &self.clip {
            if self.blend.is_unbounded() {
                return clip.bounds();
            }
            reach = cut(reach, clip.bounds());
        }
        if let Some(mask) = &self.mask
            && !self.blend.is_unbounded()
        {
            reach = cut(reach, mask.picture.bounds());
        }
        reach
    }

    /// A fingerprint of everything but the clip, whose own the caller has use for.
    pub(crate) fn fingerprint_without_clip(&self) -> Fingerprint {
        let mut print = Fingerprint::of(Subject::Effects)
            .with_words(self.alpha().into(), self.isolates().into())
            .with_words(self.blend as u64, self.mix as u64);

        if let Some(mask) = &self.mask {
            print = print.with(mask.picture.fingerprint());
            print = print.with_word(mask.mode as u64);
        }
        Filter::fingerprint(&self.filters, print)
    }
}

//! Colours.
//!
//! An [`AbsoluteColor`] stays in the space that it was written in, so that mixing it loses nothing
//! outside sRGB. It is clipped to an [`Rgba`] only to be drawn, as browsers do.

use color::{ColorSpaceTag, DynamicColor, Flags, HueDirection, Interpolator, Missing};

use crate::animation::combine::Procedure;

/// An sRGB colour with straight alpha. Every channel is between 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rgba {
    /// Red.
    pub r: f32,
    /// Green.
    pub g: f32,
    /// Blue.
    pub b: f32,
    /// Alpha.
    pub a: f32,
}

impl Rgba {
    /// `transparent`.
    pub const TRANSPARENT: Self = Self {
        r: 0.0,
        g: 0.0,
        b: 0.0,
        a: 0.0,
    };
    /// `black`.
    pub const BLACK: Self = Self {
        a: 1.0,
        ..Self::TRANSPARENT
    };

    /// The colour with these channels, each clamped into range.
    pub fn new(channels: [f32; 4]) -> Self {
        // Unlike `clamp`, this turns NaN into zero.
        let in_range = |channel: f32| if channel > 0.0 { channel.min(1.0) } else { 0.0 };
        let [r, g, b, a] = channels.map(in_range);
        Self { r, g, b, a }
    }

    pub(crate) fn from_bytes(rgb: [u8; 3], alpha: f32) -> Self {
        let [r, g, b] = rgb.map(|channel| f32::from(channel) / 255.0);
        Self::new([r, g, b, alpha])
    }

    /// Red, green, blue and alpha.
    pub fn to_array(self) -> [f32; 4] {
        [self.r, self.g, self.b, self.a]
    }

    /// Red, green, blue and alpha, each rounded to a byte.
    pub fn to_bytes(self) -> [u8; 4] {
        self.to_array().map(|channel| (channel * 255.0 + 0.5) as u8)
    }

    fn premultiplied(self) -> [f32; 4] {
        [self.r * self.a, self.g * self.a, self.b * self.a, self.a]
    }

    fn from_premultiplied([r, g, b, a]: [f32; 4]) -> Self {
        if a <= 0.0 {
            return Self::TRANSPARENT;
        }
        let a = a.min(1.0);
        Self::new([r / a, g / a, b / a, a])
    }
}

/// A colour that does not depend on `currentcolor`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AbsoluteColor {
    /// A channel that is missing is zero.
    pub(crate) value: DynamicColor,
    /// Colours in the older syntaxes are mixed in sRGB, and others in Oklab.
    pub(crate) is_legacy: bool,
}

impl AbsoluteColor {
    pub(crate) const TRANSPARENT: Self = Self::legacy(Rgba::TRANSPARENT);
    pub(crate) const BLACK: Self = Self::legacy(Rgba::BLACK);

    const fn legacy(Rgba { r, g, b, a }: Rgba) -> Self {
        Self {
            value: DynamicColor {
                cs: ColorSpaceTag::Srgb,
                flags: Flags::from_missing(Missing::EMPTY),
                components: [r, g, b, a],
            },
            is_legacy: true,
        }
    }

    pub(crate) fn modern(value: DynamicColor) -> Self {
        Self {
            value,
            is_legacy: false,
        }
    }

    /// The colour that is drawn.
    pub fn to_rgba(self) -> Rgba {
        Rgba::new(self.channels_in(ColorSpaceTag::Srgb))
    }

    /// The three channels in another space, and alpha. What is missing counts as zero.
    pub(crate) fn channels_in(self, space: ColorSpaceTag) -> [f32; 4] {
        let whole = DynamicColor {
            flags: Flags::default(),
            ..self.value
        };
        convert(whole, space).components
    }

    /// Whether a channel is `none`.
    pub(crate) fn has_missing_channel(self) -> bool {
        !self.value.flags.missing().is_empty()
    }

    /// Whether drawing it clips nothing that would show.
    pub(crate) fn is_in_gamut(self) -> bool {
        const HALF_A_LEVEL: f32 = 0.5 / 255.0;

        let range = -HALF_A_LEVEL..=1.0 + HALF_A_LEVEL;
        let channels = self.channels_in(ColorSpaceTag::Srgb);
        channels.iter().all(|channel| range.contains(channel))
    }

    /// Black or white, whichever has the greater contrast with it by WCAG 2.1.
    pub(crate) fn contrasting(self) -> Self {
        /// The light that a screen reflects, which is added to both sides of a contrast ratio.
        const FLARE: f32 = 0.05;

        let luminance = Self::legacy(self.to_rgba()).value.relative_luminance();
        let with_black = (luminance + FLARE) / FLARE;
        let with_white = (1.0 + FLARE) / (luminance + FLARE);
        if with_black > with_white {
            Self::BLACK
        } else {
            Rgba::new([1.0; 4]).into()
        }
    }

    /// What an animation makes of this colour and another.
    pub(crate) fn animated(self, to: Self, how: Procedure) -> Self {
        let is_legacy = self.is_legacy && to.is_legacy;
        if let Procedure::Interpolate(progress) = how
            && !is_legacy
        {
            return ColorMixing::OKLAB.between(self, to).at(progress as f32);
        }

        let [from_weight, to_weight] = how.weights();
        let from = self.to_rgba().premultiplied();
        let to = to.to_rgba().premultiplied();
        let sum = std::array::from_fn(|channel| {
            (f64::from(from[channel]) * from_weight + f64::from(to[channel]) * to_weight) as f32
        });
        Self {
            is_legacy,
            ..Rgba::from_premultiplied(sum).into()
        }
    }
}

impl From<Rgba> for AbsoluteColor {
    fn from(color: Rgba) -> Self {
        Self::legacy(color)
    }
}

/// A colour in another space. A grey has no hue there (CSS Color 4 §4.4.1).
fn convert(color: DynamicColor, space: ColorSpaceTag) -> DynamicColor {
    /// The part of its range below which a chroma is only the noise of single precision.
    const NOISE: f32 = 1e-4;

    if color.cs == space {
        return color;
    }

    let mut converted = color.convert(space);
    let [_, second, third, _] = converted.components;
    let (hue_channel, chroma) = match space {
        ColorSpaceTag::Hsl => (0, second / 100.0),
        ColorSpaceTag::Hwb => (0, 1.0 - (second + third) / 100.0),
        ColorSpaceTag::Lch => (2, second / 150.0),
        ColorSpaceTag::Oklch => (2, second / 0.4),
        _ => return converted,
    };

    if chroma < NOISE {
        let missing = converted.flags.missing() | Missing::single(hue_channel);
        converted.flags.set_missing(missing);
        converted.components[hue_channel] = 0.0;
    }
    converted
}

/// A `<color-interpolation-method>`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ColorMixing {
    pub(crate) space: ColorSpaceTag,
    pub(crate) hue: HueDirection,
}

impl ColorMixing {
    pub(crate) const SRGB: Self = Self {
        space: ColorSpaceTag::Srgb,
        hue: HueDirection::Shorter,
    };
    pub(crate) const OKLAB: Self = Self {
        space: ColorSpaceTag::Oklab,
        ..Self::SRGB
    };

    /// The way from one colour to another.
    pub(crate) fn between(self, from: AbsoluteColor, to: AbsoluteColor) -> ColorPath {
        let from = convert(from.value, self.space);
        let to = convert(to.value, self.space);
        ColorPath(from.interpolate(to, self.space, self.hue))
    }
}

/// The colours between two others.
pub(crate) struct ColorPath(Interpolator);

impl ColorPath {
    /// An easing may take `progress` outside 0 to 1.
    pub(crate) fn at(&self, progress: f32) -> AbsoluteColor {
        let color = self.0.eval(progress);
        let [.., alpha] = color.components;
        AbsoluteColor::modern(color.with_alpha(alpha.clamp(0.0, 1.0)))
    }
}

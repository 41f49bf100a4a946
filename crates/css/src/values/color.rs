//! Colours.

use color::{AlphaColor, ColorSpaceTag, DynamicColor, HueDirection, Srgb};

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

    /// Red, green, blue and alpha.
    pub fn to_array(self) -> [f32; 4] {
        [self.r, self.g, self.b, self.a]
    }

    /// Red, green, blue and alpha, each rounded to a byte.
    pub fn to_bytes(self) -> [u8; 4] {
        self.to_array().map(|channel| (channel * 255.0 + 0.5) as u8)
    }

    pub(crate) fn premultiplied(self) -> [f32; 4] {
        [self.r * self.a, self.g * self.a, self.b * self.a, self.a]
    }

    pub(crate) fn from_premultiplied([r, g, b, a]: [f32; 4]) -> Self {
        if a <= 0.0 {
            return Self::TRANSPARENT;
        }
        let a = a.min(1.0);
        Self::new([r / a, g / a, b / a, a])
    }
}

/// A colour that may depend on `currentcolor`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color {
    pub(crate) absolute: Rgba,
    /// How much of `currentcolor` is added to `absolute`, both premultiplied. Only an animation
    /// makes it anything but 0 or 1.
    pub(crate) current: f32,
    /// Colours in the older syntaxes are mixed in sRGB, and others in Oklab.
    pub(crate) legacy: bool,
}

impl Color {
    /// `currentcolor`.
    pub const CURRENT: Self = Self {
        absolute: Rgba::TRANSPARENT,
        current: 1.0,
        legacy: true,
    };
    /// `transparent`.
    pub const TRANSPARENT: Self = Self {
        current: 0.0,
        ..Self::CURRENT
    };

    /// The colour on an element whose `color` is `current`.
    pub fn resolve(self, current: Rgba) -> Rgba {
        if self.current == 0.0 {
            return self.absolute;
        }
        if self == Self::CURRENT {
            return current;
        }

        let mut sum = self.absolute.premultiplied();
        for (channel, current) in sum.iter_mut().zip(current.premultiplied()) {
            *channel += self.current * current;
        }
        Rgba::from_premultiplied(sum)
    }
}

impl From<Rgba> for Color {
    fn from(absolute: Rgba) -> Self {
        Self {
            absolute,
            ..Self::TRANSPARENT
        }
    }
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

    /// The colour `progress` of the way from `from` to `to`.
    pub(crate) fn mix(self, from: Rgba, to: Rgba, progress: f32) -> Rgba {
        let from = DynamicColor::from_alpha_color(AlphaColor::<Srgb>::new(from.to_array()));
        let to = DynamicColor::from_alpha_color(AlphaColor::<Srgb>::new(to.to_array()));

        let mixed = from.interpolate(to, self.space, self.hue).eval(progress);
        Rgba::new(mixed.to_alpha_color::<Srgb>().components)
    }
}

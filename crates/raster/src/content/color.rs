//! Colours.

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
        let [red, green, blue, _] = self.0;
        Self([red, green, blue, alpha])
    }

    /// Premultiplied channels between 0 and 255.
    #[inline]
    pub(crate) fn premultiplied(self) -> [f32; 4] {
        // Unlike `clamp`, this takes NaN to zero.
        let in_range = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };

        let [red, green, blue, alpha] = self.0.map(in_range);
        [red * alpha, green * alpha, blue * alpha, alpha].map(|value| value * 255.0)
    }

    #[inline]
    pub(crate) fn pixel(self) -> u32 {
        pixel::pack(self.premultiplied())
    }
}

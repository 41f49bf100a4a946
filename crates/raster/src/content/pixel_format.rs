//! The ways in which a host's bytes hold pixels.

use crate::pixel::{self, premultiply, swap_red_blue, unpremultiply};

/// The order and meaning of a pixel's four bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Red, green, blue and straight alpha, as in a PNG.
    #[default]
    Rgba,
    /// Red, green, blue and alpha, premultiplied.
    RgbaPremultiplied,
    /// Blue, green, red and straight alpha.
    Bgra,
    /// Blue, green, red and alpha, premultiplied.
    BgraPremultiplied,
    /// Blue, green, red and a zero: softbuffer's `0x00RRGGBB`. It is opaque when read.
    Bgr0,
}

const ALPHA: u32 = 0xff00_0000;

/// Blending trusts that no channel is above its alpha.
#[inline(always)]
pub(super) fn within_alpha(pixel: u32) -> u32 {
    let alpha = pixel::alpha(pixel) as u8;
    u32::from_le_bytes(pixel.to_le_bytes().map(|channel| channel.min(alpha)))
}

#[inline(always)]
pub(super) fn are_opaque(pixels: &[u32]) -> bool {
    pixels.iter().fold(ALPHA, |all, pixel| all & pixel) == ALPHA
}

#[inline(always)]
fn convert(pixels: &mut [u32], convert: impl Fn(u32) -> u32) {
    for pixel in pixels {
        *pixel = convert(*pixel);
    }
}

impl PixelFormat {
    /// Makes pixels of words that were read from bytes in this format.
    #[inline(always)]
    pub(crate) fn decode(self, words: &mut [u32]) {
        match self {
            Self::Rgba | Self::RgbaPremultiplied => {}
            Self::Bgra | Self::BgraPremultiplied => convert(words, swap_red_blue),
            Self::Bgr0 => return convert(words, |word| swap_red_blue(word) | ALPHA),
        }

        if are_opaque(words) {
            return;
        }
        match self {
            Self::Rgba | Self::Bgra => convert(words, |word| premultiply(word.to_le_bytes())),
            _ => convert(words, within_alpha),
        }
    }

    /// Writes pixels as bytes in this format.
    #[inline(always)]
    pub(crate) fn encode(self, pixels: &[u32], bytes: &mut [u8]) {
        #[inline(always)]
        fn each(pixels: &[u32], bytes: &mut [u8], convert: impl Fn(u32) -> u32) {
            let (words, _) = bytes.as_chunks_mut();
            for (word, &pixel) in words.iter_mut().zip(pixels) {
                *word = convert(pixel).to_le_bytes();
            }
        }

        match self {
            Self::Rgba if !are_opaque(pixels) => each(pixels, bytes, unpremultiply),
            Self::Bgra if !are_opaque(pixels) => {
                each(pixels, bytes, |pixel| swap_red_blue(unpremultiply(pixel)));
            }
            Self::Rgba | Self::RgbaPremultiplied => each(pixels, bytes, |pixel| pixel),
            Self::Bgra | Self::BgraPremultiplied => each(pixels, bytes, swap_red_blue),
            Self::Bgr0 => each(pixels, bytes, |pixel| swap_red_blue(pixel) & !ALPHA),
        }
    }
}

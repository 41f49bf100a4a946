//! The blend modes that need no division, in vector code.
//!
//! With premultiplied colours s and b, and their alphas S and B, §5.8's formula is
//!
//! ```text
//! s·(1 − B) + b·(1 − S) + S·B·blend(b/B, s/S)
//! ```
//!
//! For these modes the last term is a polynomial, so the whole is exact in 16 bits and is rounded
//! once. That gives the bytes of tiny-skia, which goes through floats.

use fearless_simd::{prelude::*, u16x16, u32x8};

use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::pixel::{in_both_halves, scale8};

#[derive(Clone, Copy, Debug)]
pub(super) enum Polynomial {
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    HardLight,
    Difference,
    Exclusion,
}

/// Two channels of eight pixels, and beside each the alpha of its pixel.
#[derive(Clone, Copy)]
struct Channels<S: Simd> {
    color: u16x16<S>,
    alpha: u16x16<S>,
}

impl<S: Simd> Channels<S> {
    /// Red and blue, and then green and alpha.
    #[inline(always)]
    fn of(pixels: u32x8<S>) -> [Self; 2] {
        let alpha = in_both_halves(pixels >> 24).bitcast();
        let channels: u16x16<S> = pixels.bitcast();
        let with = |color| Self { color, alpha };
        [with(channels & 0xff), with(channels >> 8)]
    }
}

impl Polynomial {
    /// Blends `area` of one bitmap into another, at an opacity from 0 to 255.
    #[inline(always)]
    pub(super) fn blend<S: Simd>(
        self,
        simd: S,
        source: &Bitmap,
        area: Area,
        opacity: u32,
        backdrop: &mut Bitmap,
    ) {
        for y in area.rows() {
            let (sources, last_sources) = source.row(area, y).as_chunks();
            let (pixels, last_pixels) = backdrop.row_mut(area, y).as_chunks_mut();
            for (source, pixels) in sources.iter().zip(pixels) {
                self.blend_octet(simd, source, opacity, pixels);
            }

            let count = last_pixels.len();
            if count > 0 {
                let mut source = [0; 8];
                let mut pixels = [0; 8];
                source[..count].copy_from_slice(last_sources);
                pixels[..count].copy_from_slice(last_pixels);
                self.blend_octet(simd, &source, opacity, &mut pixels);
                last_pixels.copy_from_slice(&pixels[..count]);
            }
        }
    }

    #[inline(always)]
    fn blend_octet<S: Simd>(self, simd: S, source: &[u32; 8], opacity: u32, pixels: &mut [u32; 8]) {
        let mut source = u32x8::from_slice(simd, source);
        if opacity < 255 {
            source = scale8(source, u32x8::splat(simd, opacity * 0x1_0001));
        }

        let backdrop = u32x8::from_slice(simd, pixels);
        let [even_source, odd_source] = Channels::of(source);
        let [even_backdrop, odd_backdrop] = Channels::of(backdrop);

        // Alpha is always that of source-over, whose last term is S·B.
        let term: u32x8<S> = self.last_term(odd_source, odd_backdrop).bitcast();
        let of_alpha: u32x8<S> = (odd_source.alpha * odd_backdrop.alpha).bitcast();
        let odd_term = ((term & 0xffff) | (of_alpha << 16)).bitcast();
        let even_term = self.last_term(even_source, even_backdrop);

        let even = whole(even_source, even_backdrop, even_term);
        let odd = whole(odd_source, odd_backdrop, odd_term);
        *pixels = (even | (odd << 8)).bitcast::<u32x8<S>>().to_array();
    }

    /// Sums may wrap on the way, but the result is in range.
    #[inline(always)]
    fn last_term<S: Simd>(self, source: Channels<S>, backdrop: Channels<S>) -> u16x16<S> {
        let product = source.color * backdrop.color;
        let of_source = source.color * backdrop.alpha;
        let of_backdrop = backdrop.color * source.alpha;

        match self {
            Self::Multiply => product,
            Self::Screen => of_source + of_backdrop - product,
            Self::Overlay => hard_light(backdrop, source),
            Self::Darken => of_source.min(of_backdrop),
            Self::Lighten => of_source.max(of_backdrop),
            Self::HardLight => hard_light(source, backdrop),
            Self::Difference => of_source.max(of_backdrop) - of_source.min(of_backdrop),
            Self::Exclusion => of_source + of_backdrop - (product << 1),
        }
    }
}

#[inline(always)]
fn hard_light<S: Simd>(light: Channels<S>, lit: Channels<S>) -> u16x16<S> {
    let multiplied = (light.color * lit.color) << 1;
    let complements = (light.alpha - light.color) * (lit.alpha - lit.color);
    let screened = light.alpha * lit.alpha - (complements << 1);

    let is_dark = (light.color << 1).simd_le(light.alpha);
    is_dark.select(multiplied, screened)
}

/// The formula, rounded to the nearest byte.
#[inline(always)]
fn whole<S: Simd>(source: Channels<S>, backdrop: Channels<S>, last_term: u16x16<S>) -> u16x16<S> {
    let apart = source.color * (backdrop.alpha ^ 255) + backdrop.color * (source.alpha ^ 255);

    // This divides by 255 exactly.
    let sum = apart + last_term + 128;
    (sum + (sum >> 8)) >> 8
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use tiny_skia::BlendMode as Skia;

    use super::*;
    use crate::paint::blend::blend_in_skia;
    use crate::pixel::premultiply;

    #[test]
    fn each_mode_has_the_bytes_of_tiny_skia() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut noise = || {
            let mut bitmap = Bitmap::new(Area::sized(0, 0, 203, 100));
            let mut level = || [0, 255, random.u8(..), random.u8(..)][random.usize(..4)];
            let pixel = || premultiply(std::array::from_fn(|_| level()));
            bitmap.pixels.fill_with(pixel);
            bitmap
        };
        let source = noise();
        let backdrop = noise();

        for (own, theirs) in [
            (Polynomial::Multiply, Skia::Multiply),
            (Polynomial::Screen, Skia::Screen),
            (Polynomial::Overlay, Skia::Overlay),
            (Polynomial::Darken, Skia::Darken),
            (Polynomial::Lighten, Skia::Lighten),
            (Polynomial::HardLight, Skia::HardLight),
            (Polynomial::Difference, Skia::Difference),
            (Polynomial::Exclusion, Skia::Exclusion),
        ] {
            let mut expected = backdrop.clone();
            blend_in_skia(&source, theirs, &mut expected);

            let mut result = backdrop.clone();
            dispatch!(Level::new(), simd => own.blend(simd, &source, source.area, 255, &mut result));
            assert!(result.pixels == expected.pixels, "{own:?}");
        }
    }
}

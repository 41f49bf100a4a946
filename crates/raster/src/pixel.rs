//! Arithmetic on premultiplied RGBA8 pixels, which are `u32`s with red in the low byte.
//!
//! Channels are worked on in pairs: the even ones, red and blue, and the odd ones, green and alpha.
//! Each then has 16 bits to itself, so one multiplication serves two. Nothing overflows, and
//! wrapping arithmetic only keeps a debug build's checks out of the loops.

use fearless_simd::{f32x8, prelude::*, u16x16, u32x8};

#[cfg(target_endian = "big")]
compile_error!("pixels are handed to tiny-skia as little-endian words");

/// Every other channel, each with room for a product.
pub(crate) const PAIR: u32 = 0x00ff_00ff;

/// Adding 2²³ to a small number leaves the nearest integer in the low bits of its mantissa.
const ROUNDER: f32 = (1 << 23) as f32;

#[inline(always)]
pub(crate) fn alpha(pixel: u32) -> u32 {
    pixel >> 24
}

/// Multiplies by `factor / 255`, rounding as tiny-skia does.
#[inline(always)]
pub(crate) fn scale(pixel: u32, factor: u32) -> u32 {
    let times = |pair: u32| (pair & PAIR).wrapping_mul(factor).wrapping_add(PAIR);

    let even = times(pixel) >> 8 & PAIR;
    let odd = times(pixel >> 8) & !PAIR;
    even | odd
}

/// Source-over.
#[inline(always)]
pub(crate) fn over(source: u32, backdrop: u32) -> u32 {
    source.wrapping_add(scale(backdrop, 255 - alpha(source)))
}

/// The colour `share / 256` of the way from one pixel to another.
#[inline(always)]
pub(crate) fn mix(from: u32, to: u32, share: u32) -> u32 {
    const HALVES: u32 = 0x0080_0080;

    let weighted_sum = |from: u32, to: u32| {
        let from = (from & PAIR).wrapping_mul(256 - share);
        let to = (to & PAIR).wrapping_mul(share);
        from.wrapping_add(to).wrapping_add(HALVES)
    };

    let even = weighted_sum(from, to) >> 8 & PAIR;
    let odd = weighted_sum(from >> 8, to >> 8) & !PAIR;
    even | odd
}

/// [`scale`] for eight pixels. Each factor stands in both halves of its lane.
#[inline(always)]
pub(crate) fn scale8<S: Simd>(pixels: u32x8<S>, factors: u32x8<S>) -> u32x8<S> {
    let pixels: u16x16<S> = pixels.bitcast();
    let factors: u16x16<S> = factors.bitcast();

    let even = ((pixels & 0xff) * factors + 0xff) >> 8;
    let odd = ((pixels >> 8) * factors + 0xff) & 0xff00;
    (even | odd).bitcast()
}

/// [`over`] for eight pixels.
#[inline(always)]
pub(crate) fn over8<S: Simd>(source: u32x8<S>, backdrop: u32x8<S>) -> u32x8<S> {
    let transparency = (source >> 24) ^ 0xff;
    source + scale8(backdrop, in_both_halves(transparency))
}

/// [`mix`] for eight pixels. Each share stands in both halves of its lane.
#[inline(always)]
pub(crate) fn mix8<S: Simd>(from: u32x8<S>, to: u32x8<S>, shares: u32x8<S>) -> u32x8<S> {
    let shares: u16x16<S> = shares.bitcast();
    let mut sum = WeightedSum::new(from.simd);
    sum.add(from, u16x16::splat(from.simd, 256) - shares);
    sum.add(to, shares);
    sum.get()
}

/// Eight sums of pixels, whose weights add up to 256.
#[derive(Clone, Copy)]
pub(crate) struct WeightedSum<S: Simd> {
    /// The sum of both channels as one number, which spares masking each pixel. It wraps.
    both: u16x16<S>,
    pub odd: u16x16<S>,
}

impl<S: Simd> WeightedSum<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        let half = u16x16::splat(simd, 128);
        Self {
            both: half + (half << 8),
            odd: half,
        }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, pixels: u32x8<S>, weights: u16x16<S>) {
        let channels: u16x16<S> = pixels.bitcast();
        self.both += channels * weights;
        self.odd += (channels >> 8) * weights;
    }

    #[inline(always)]
    pub(crate) fn even(self) -> u16x16<S> {
        self.both - (self.odd << 8)
    }

    #[inline(always)]
    pub(crate) fn get(self) -> u32x8<S> {
        ((self.even() >> 8) | (self.odd & 0xff00)).bitcast()
    }
}

/// Each lane's value in both of its halves, as [`scale8`] and [`mix8`] take it.
#[inline(always)]
pub(crate) fn in_both_halves<S: Simd>(values: u32x8<S>) -> u32x8<S> {
    values | (values << 16)
}

/// Eight bytes, one to a lane.
#[inline(always)]
pub(crate) fn widen8<S: Simd>(simd: S, bytes: &[u8; 8]) -> u32x8<S> {
    u32x8::from_fn(simd, |lane| bytes[lane].into())
}

/// [`byte`] for eight values, none of which is NaN.
#[inline(always)]
pub(crate) fn byte8<S: Simd>(values: f32x8<S>) -> u32x8<S> {
    let rounded: u32x8<S> = (values.max(0.0).min(255.0) + ROUNDER).bitcast();
    rounded & 0xff
}

/// Which of eight pixels are opaque.
#[inline(always)]
pub(crate) fn opaque8<S: Simd>(pixels: u32x8<S>) -> u8 {
    let white = u32x8::splat(pixels.simd, u32::MAX);
    (pixels | 0x00ff_ffff).simd_eq(white).to_bitmask() as u8
}

/// Rounds a value between 0 and 255 to the nearest byte, in a way that compilers can vectorize.
#[inline(always)]
pub(crate) fn byte(value: f32) -> u32 {
    // Unlike `clamp`, this takes NaN to zero.
    let value = if value > 0.0 { value } else { 0.0 };
    let value = if value < 255.0 { value } else { 255.0 };
    (value + ROUNDER).to_bits() & 0xff
}

/// [`byte`], for a value that must not come out above `limit`, which is no more than 255.
#[inline(always)]
pub(crate) fn byte_up_to(value: f32, limit: f32) -> u32 {
    let value = if value < limit { value } else { limit };
    let value = if value > 0.0 { value } else { 0.0 };
    (value + ROUNDER).to_bits() & 0xff
}

/// Packs premultiplied channels between 0 and 255. None comes out above the alpha.
#[inline(always)]
pub(crate) fn pack([red, green, blue, alpha]: [f32; 4]) -> u32 {
    let channel = |value: f32| byte(if value < alpha { value } else { alpha });
    channel(red) | channel(green) << 8 | channel(blue) << 16 | byte(alpha) << 24
}

#[inline(always)]
pub(crate) fn unpack(pixel: u32) -> [f32; 4] {
    pixel.to_le_bytes().map(f32::from)
}

pub(crate) fn premultiply([red, green, blue, alpha]: [u8; 4]) -> u32 {
    let channel = |value: u8| ((u32::from(value) * u32::from(alpha) + 127) / 255) as u8;
    u32::from_le_bytes([channel(red), channel(green), channel(blue), alpha])
}

pub(crate) fn unpremultiply(pixel: u32) -> u32 {
    let [red, green, blue, alpha] = pixel.to_le_bytes();
    if alpha == 0 || alpha == 255 {
        return pixel;
    }

    let divisor = u32::from(alpha);
    let channel = |value: u8| ((u32::from(value) * 255 + divisor / 2) / divisor) as u8;
    u32::from_le_bytes([channel(red), channel(green), channel(blue), alpha])
}

/// Exchanges red and blue.
#[inline(always)]
pub(crate) fn swap_red_blue(pixel: u32) -> u32 {
    (pixel & !PAIR) | (pixel & PAIR).rotate_left(16)
}

/// The mean of up to 256 pixels.
#[derive(Default)]
pub(crate) struct Mean {
    even: u32,
    odd: u32,
    count: u32,
}

impl Mean {
    pub(crate) fn add(&mut self, pixel: u32) {
        self.even += pixel & PAIR;
        self.odd += pixel >> 8 & PAIR;
        self.count += 1;
    }

    pub(crate) fn get(&self) -> u32 {
        let count = self.count.max(1);
        let divide = |sum: u32| ((sum & 0xffff) + count / 2) / count;

        let red = divide(self.even);
        let green = divide(self.odd);
        let blue = divide(self.even >> 16);
        let alpha = divide(self.odd >> 16);
        red | green << 8 | blue << 16 | alpha << 24
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_each_range_are_exact() {
        for level in 0..=255 {
            let pixel = level * 0x0101_0101;
            assert_eq!(scale(pixel, 255), pixel);
            assert_eq!(scale(pixel, 0), 0);
            assert_eq!(mix(pixel, 7, 0), pixel);
            assert_eq!(mix(7, pixel, 256), pixel);
            assert_eq!(over(pixel, u32::MAX), u32::MAX);
        }
    }

    #[test]
    fn straight_alpha_survives_a_round_trip_of_the_premultiplied_value() {
        for alpha in 0..=255 {
            for red in 0..=alpha {
                let pixel = u32::from_le_bytes([red, red / 2, 0, alpha]);
                assert_eq!(premultiply(unpremultiply(pixel).to_le_bytes()), pixel);
            }
        }
    }
}

//! Filters texels over a pixel's footprint.

use fearless_simd::{f32x8, i32x8, mask32x8, prelude::*, u16x16, u32x8, u64x4};
use multiplane_geometry::glam::{DVec2, DVec3};

use super::rows::{self, Rows};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::display::TILE_WIDTH;
use crate::pixel::scale8;

/// The most bilinear taps that a pixel takes along its footprint.
pub(super) const MAX_TAPS: usize = 4;

/// A level is used until its texels are this many times the size that the footprint asks for.
const COARSEST: f64 = std::f64::consts::SQRT_2;

/// The ellipse that a pixel covers in a plane.
pub(super) struct Footprint {
    /// Its long axis, from end to end.
    long: DVec2,
    length: f64,
    width: f64,
}

impl Footprint {
    /// From the steps in the plane for a pixel across and a pixel down.
    #[inline(always)]
    pub(super) fn new([across, down]: [DVec2; 2]) -> Self {
        let squares = across * across + down * down;
        let (skew, difference) =
            (across.x * across.y + down.x * down.y, (squares.x - squares.y) / 2.0);
        let root = (difference * difference + skew * skew).sqrt();
        let length = ((squares.x + squares.y) / 2.0 + root).sqrt();
        let direction = if difference >= 0.0 {
            DVec2::new(difference + root, skew)
        } else {
            DVec2::new(skew, root - difference)
        };
        Self {
            long: direction.normalize_or(DVec2::X) * length,
            length,
            width: across.perp_dot(down).abs() / length,
        }
    }

    /// The power of two of the texels in a unit of the plane.
    #[inline(always)]
    pub(super) fn level(&self) -> i32 {
        let texel = self.width.max(self.length / MAX_TAPS as f64) * COARSEST;
        (1023 - (texel.to_bits() >> 52 & 0x7ff) as i32).clamp(-200, 12)
    }

    /// How many taps to take at a level, and the step in texels from one to the next.
    #[inline(always)]
    pub(super) fn taps(&self, scale: DVec2) -> (usize, DVec2) {
        let long = self.long * scale;
        let length = long.length();
        let taps = ((length + 0.5) as usize).clamp(1, MAX_TAPS);
        // A bilinear tap is itself about a texel wide, so the taps span that much less than the footprint.
        (
            taps,
            if taps > 1 && length.is_finite() {
                long * ((1.0 - 1.0 / length) / (taps - 1) as f64)
            } else {
                DVec2::ZERO
            },
        )
    }
}

/// A rectangle of at least two texels each way.
pub(super) struct Window<'a> {
    /// The texels from the first on, and the same number from the second row on.
    upper: &'a [u32],
    lower: &'a [u32],
    stride: i32,
    width: i32,
    height: i32,
}

impl<'a> Window<'a> {
    #[inline(always)]
    pub(super) fn new(bitmap: &'a Bitmap, area: Area) -> Self {
        let stride = bitmap.area.width();
        let texels = &bitmap.pixels
            [(area.y0 - bitmap.area.y0) as usize * stride + (area.x0 - bitmap.area.x0) as usize..];
        let lower = &texels[stride..];
        Self {
            upper: &texels[..lower.len()],
            lower,
            stride: stride as i32,
            width: area.width() as i32,
            height: area.height() as i32,
        }
    }

    /// Eight bilinear taps at places in 256ths of a texel, as their even channels and their odd ones.
    #[inline(always)]
    fn tap<S: Simd>(&self, simd: S, x: f32x8<S>, y: f32x8<S>) -> [u16x16<S>; 2] {
        let ((column, right), (row, down)) =
            (split(simd, x, self.width), split(simd, y, self.height));
        let places = (row * self.stride + column).to_array();
        let (mut upper, mut lower) = ([0; 8], [0; 8]);
        for lane in 0..8 {
            let place = places[lane] as u32 as usize;
            let pair = |texels: &[u32]| {
                bytemuck::cast::<[u32; 2], u64>([texels[place], texels[place + 1]])
            };
            assert!(place + 1 < self.lower.len());
            (upper[lane], lower[lane]) = (pair(self.upper), pair(self.lower));
        }
        let (upper, lower) = (along(simd, upper, right), along(simd, lower, right));
        [lerp(upper[0], lower[0], down), lerp(upper[1], lower[1], down)]
    }
}

/// The texel before a place, and the share of the one after it, in both halves of each lane.
#[inline(always)]
fn split<S: Simd>(simd: S, place: f32x8<S>, length: i32) -> (i32x8<S>, u16x16<S>) {
    let place: i32x8<S> = place.to_int();
    let place = place.max(i32x8::splat(simd, 0)).min(i32x8::splat(simd, (length - 1) << 8));
    let texel = (place >> 8).min(i32x8::splat(simd, length - 2));
    let share = place - (texel << 8);
    (texel, (share | (share << 16)).bitcast())
}

/// Blends each pair of neighbouring texels.
#[inline(always)]
fn along<S: Simd>(simd: S, pairs: [u64; 8], share: u16x16<S>) -> [u16x16<S>; 2] {
    let (first, second): (u32x8<S>, u32x8<S>) = (
        u64x4::from_slice(simd, &pairs[..4]).bitcast(),
        u64x4::from_slice(simd, &pairs[4..]).bitcast(),
    );
    let (left, right) = first.deinterleave(second);
    let (left, right): (u16x16<S>, u16x16<S>) = (left.bitcast(), right.bitcast());
    [lerp(left & 0xff, right & 0xff, share), lerp(left >> 8, right >> 8, share)]
}

#[inline(always)]
fn lerp<S: Simd>(from: u16x16<S>, to: u16x16<S>, share: u16x16<S>) -> u16x16<S> {
    // The difference may wrap, and the sum wraps back.
    ((from << 8) + (to - from) * share + 128) >> 8
}

/// A square of pixels, and where its taps fall in a window.
pub(super) struct Block {
    pub area: Area,
    /// Where the centre of the square falls.
    pub origin: DVec2,
    /// The change in x·q, y·q and q for each pixel from the centre, where q is 1.
    pub across: DVec3,
    pub down: DVec3,
    pub taps: usize,
    pub stride: DVec2,
    pub opacity: u32,
}

impl Block {
    #[inline(always)]
    pub(super) fn shade<S: Simd>(
        &self,
        simd: S,
        window: &Window<'_>,
        wanted: &Rows,
        tile: &mut Bitmap,
    ) {
        let (columns, range) = rows::extent(self.area, tile.area);
        let center = (self.area.min() + self.area.max()) / 2.0 - tile.area.min() - 0.5;
        // These bounds keep every place within an `i32`, whose overflow differs between processors.
        let fixed =
            |value: f64| if value.is_nan() { 0.0 } else { (value * 256.0).clamp(-1e6, 1e6) as f32 };
        let first = self.origin - self.stride * ((self.taps - 1) as f64 / 2.0) + 0.5 / 256.0;
        let (across, down) =
            ([self.across.x, self.across.y].map(fixed), [self.down.x, self.down.y].map(fixed));
        let (first, stride) = (first.to_array().map(fixed), self.stride.to_array().map(fixed));
        let recedes = [self.across.z as f32, self.down.z as f32];
        let share = (256 + self.taps as u16 / 2) / self.taps as u16;
        let pixels = tile.pixels.as_chunks_mut::<TILE_WIDTH>().0;
        for octet in rows::octets(columns) {
            let x =
                f32x8::from_fn(simd, |lane| lane as f32) + ((octet * 8) as f64 - center.x) as f32;
            let (u, v, q) = (x * across[0], x * across[1], x * recedes[0] + 1.0);
            let lanes = mask32x8::from_bitmask(simd, columns >> (octet * 8));
            for y in range.clone().filter(|&y| (wanted[y] & columns) >> (octet * 8) & 0xff != 0) {
                let row = (y as f64 - center.y) as f32;
                let w = f32x8::splat(simd, 1.0) / (q + row * recedes[1]);
                let (mut u, mut v) =
                    ((u + row * down[0]) * w + first[0], (v + row * down[1]) * w + first[1]);
                let [mut even, mut odd] = window.tap(simd, u, v);
                if self.taps > 1 {
                    for _ in 1..self.taps {
                        (u, v) = (u + stride[0], v + stride[1]);
                        let tap = window.tap(simd, u, v);
                        (even, odd) = (even + tap[0], odd + tap[1]);
                    }
                    // A third is 85/256, and the 255 that are added make up for it.
                    let half = if self.taps == 3 { 255 } else { 128 };
                    (even, odd) = ((even * share + half) >> 8, (odd * share + half) >> 8);
                }
                let mut colors: u32x8<S> = (even | (odd << 8)).bitcast();
                if self.opacity < 255 {
                    colors = scale8(colors, u32x8::splat(simd, self.opacity * 0x1_0001));
                }
                let pixels = &mut pixels[y].as_chunks_mut::<8>().0[octet];
                *pixels = lanes.select(colors, u32x8::from_slice(simd, pixels)).to_array();
            }
        }
    }
}

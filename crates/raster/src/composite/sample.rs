//! Filters texels over a pixel's footprint.

use fearless_simd::{f32x8, i32x8, mask32x8, prelude::*, u8x32, u16x16, u32x8};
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
    /// The texels from the first on.
    texels: &'a [u32],
    stride: usize,
    width: usize,
    height: usize,
}

impl<'a> Window<'a> {
    #[inline(always)]
    pub(super) fn new(bitmap: &'a Bitmap, area: Area) -> Self {
        let stride = bitmap.area.width();
        let texels = &bitmap.pixels
            [(area.y0 - bitmap.area.y0) as usize * stride + (area.x0 - bitmap.area.x0) as usize..];
        Self { texels, stride, width: area.width(), height: area.height() }
    }

    /// Its colour, if it has only one.
    #[inline(always)]
    fn color<S: Simd>(&self, simd: S) -> Option<u32> {
        let first = self.texels[0];
        let (rows, mut differences) = (self.texels.chunks(self.stride).take(self.height), 0);
        // These loads do not wait for each other, so they also bring the window into the cache quickly.
        for row in rows.clone() {
            differences |=
                (row[0] ^ first) | (row[self.width / 2] ^ first) | (row[self.width - 1] ^ first);
        }
        (differences == 0).then_some(())?;
        let mut differences = u32x8::splat(simd, 0);
        for row in rows {
            let row = &row[..self.width];
            let Some(last) = row.last_chunk::<8>() else {
                row.iter().all(|&texel| texel == first).then_some(())?;
                continue;
            };
            differences |= u32x8::from_slice(simd, last) ^ first;
            for texels in row.as_chunks::<8>().0 {
                differences |= u32x8::from_slice(simd, texels) ^ first;
            }
        }
        differences.simd_eq(u32x8::splat(simd, 0)).all_true().then_some(first)
    }
}

/// The most groups of eight taps in one column of a block.
const BATCH: usize = 16 * MAX_TAPS;

/// Taps on their way. Finding, fetching and blending them are loops of their own, since together
/// they make one chain that is too long for a processor to overlap.
pub(super) struct Taps {
    places: [[u32; 8]; BATCH],
    /// The shares of the texels to the right and below, in 256ths, in both halves of each lane.
    shares: [[[u32; 8]; 2]; BATCH],
    /// Pairs of neighbouring texels, from the upper row and from the lower.
    pairs: [[[[u8; 8]; 8]; 2]; BATCH],
}

impl Default for Taps {
    fn default() -> Self {
        Self {
            places: [[0; 8]; BATCH],
            shares: [[[0; 8]; 2]; BATCH],
            pairs: [[[[0; 8]; 8]; 2]; BATCH],
        }
    }
}

impl Taps {
    /// Notes eight taps at places in 256ths of a texel.
    #[inline(always)]
    fn find<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        window: &Window<'_>,
        x: f32x8<S>,
        y: f32x8<S>,
    ) {
        let ((column, right), (row, down)) =
            (split(simd, x, window.width as i32), split(simd, y, window.height as i32));
        self.places[index % BATCH] = ((row * window.stride as u32 + column) << 2).to_array();
        self.shares[index % BATCH] = [right.to_array(), down.to_array()];
    }

    #[inline(never)]
    fn fetch(&mut self, count: usize, window: &Window<'_>) {
        let bytes: &[u8] = bytemuck::cast_slice(window.texels);
        let lower = &bytes[window.stride * 4..];
        let upper = &bytes[..lower.len()];
        let Some(last) = lower.len().checked_sub(8) else { return };
        for (places, [above, below]) in self.places[..count].iter().zip(&mut self.pairs) {
            for ((&place, above), below) in places.iter().zip(above).zip(below) {
                let place = (place as usize).min(last);
                above.copy_from_slice(&upper[place..place + 8]);
                below.copy_from_slice(&lower[place..place + 8]);
            }
        }
    }

    /// The colours of eight taps, as their even channels and their odd ones.
    #[inline(always)]
    fn blend<S: Simd>(&self, simd: S, index: usize) -> [u16x16<S>; 2] {
        let ([upper, lower], [right, down]) =
            (&self.pairs[index % BATCH], &self.shares[index % BATCH]);
        let (right, down) =
            (u32x8::from_slice(simd, right).bitcast(), u32x8::from_slice(simd, down).bitcast());
        let (upper, lower) = (along(simd, upper, right), along(simd, lower, right));
        [lerp(upper[0], lower[0], down), lerp(upper[1], lower[1], down)]
    }
}

/// The texel before a place, and the share of the one after it, in both halves of each lane.
#[inline(always)]
fn split<S: Simd>(simd: S, place: f32x8<S>, length: i32) -> (u32x8<S>, u32x8<S>) {
    let place: i32x8<S> = place.to_int();
    let place = place.max(i32x8::splat(simd, 0)).min(i32x8::splat(simd, (length - 1) << 8));
    let texel = (place >> 8).min(i32x8::splat(simd, length - 2));
    let share = place - (texel << 8);
    (texel.bitcast(), (share | (share << 16)).bitcast())
}

/// Blends each pair of neighbouring texels.
#[inline(always)]
fn along<S: Simd>(simd: S, pairs: &[[u8; 8]; 8], share: u16x16<S>) -> [u16x16<S>; 2] {
    let (first, second) = pairs.as_flattened().split_at(32);
    let (first, second): (u32x8<S>, u32x8<S>) =
        (u8x32::from_slice(simd, first).bitcast(), u8x32::from_slice(simd, second).bitcast());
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
        taps: &mut Taps,
        tile: &mut Bitmap,
    ) {
        let (columns, range) = rows::extent(self.area, tile.area);
        let center = ((self.area.min() + self.area.max()) / 2.0 - tile.area.min() - 0.5)
            .to_array()
            .map(|value| value as f32);
        let pixels = tile.pixels.as_chunks_mut::<TILE_WIDTH>().0;
        let plain = window.color(simd);
        for octet in rows::octets(columns) {
            let (lanes, mut rows) = (mask32x8::from_bitmask(simd, columns >> (octet * 8)), 0);
            for y in range.clone() {
                rows |= u64::from((wanted[y] & columns) >> (octet * 8) & 0xff != 0) << y;
            }
            if plain.is_none() {
                let count = self.find_taps(
                    simd,
                    window,
                    [(octet * 8) as f32 - center[0], -center[1]],
                    rows,
                    taps,
                );
                taps.fetch(count, window);
            }
            for (index, y) in rows::ones(rows).enumerate() {
                let mut colors = match plain {
                    Some(color) => u32x8::splat(simd, color),
                    None => self.mean(simd, taps, index * self.taps),
                };
                if self.opacity < 255 {
                    colors = scale8(colors, u32x8::splat(simd, self.opacity * 0x1_0001));
                }
                let pixels = &mut pixels[y].as_chunks_mut::<8>().0[octet];
                *pixels = if self.area.width() < 8 {
                    lanes.select(colors, u32x8::from_slice(simd, pixels))
                } else {
                    colors
                }
                .to_array();
            }
        }
    }

    /// Finds the taps of a column eight pixels wide, whose first row starts at `offset` from the centre.
    #[inline(always)]
    fn find_taps<S: Simd>(
        &self,
        simd: S,
        window: &Window<'_>,
        offset: [f32; 2],
        rows: u64,
        taps: &mut Taps,
    ) -> usize {
        // These bounds keep every place within an `i32`, whose overflow differs between processors.
        #[expect(clippy::manual_clamp, reason = "`clamp` would let NaN through")]
        let fixed = |value: f64| ((value * 256.0) as f32).max(-1e6).min(1e6);
        let first = self.origin - self.stride * ((self.taps - 1) as f64 / 2.0) + 0.5 / 256.0;
        let (first, stride, down) = (
            [fixed(first.x), fixed(first.y)],
            [fixed(self.stride.x), fixed(self.stride.y)],
            [fixed(self.down.x), fixed(self.down.y)],
        );
        let x = f32x8::from_fn(simd, |lane| lane as f32) + offset[0];
        let (u, v, q) =
            (x * fixed(self.across.x), x * fixed(self.across.y), x * self.across.z as f32 + 1.0);
        let mut count = 0;
        for y in rows::ones(rows) {
            let row = f32x8::splat(simd, y as i32 as f32 + offset[1]);
            let w = f32x8::splat(simd, 1.0) / (q + row * self.down.z as f32);
            let (mut u, mut v) =
                ((u + row * down[0]) * w + first[0], (v + row * down[1]) * w + first[1]);
            for _ in 0..self.taps {
                taps.find(simd, count, window, u, v);
                (u, v, count) = (u + stride[0], v + stride[1], count + 1);
            }
        }
        count
    }

    #[inline(always)]
    fn mean<S: Simd>(&self, simd: S, taps: &Taps, first: usize) -> u32x8<S> {
        let [mut even, mut odd] = taps.blend(simd, first);
        if self.taps > 1 {
            for index in first + 1..first + self.taps {
                let tap = taps.blend(simd, index);
                (even, odd) = (even + tap[0], odd + tap[1]);
            }
            // A third is 85/256, and the 255 that are added make up for it.
            let (share, half) = [(128, 128), (85, 255), (64, 128)][self.taps - 2];
            (even, odd) = ((even * share + half) >> 8, (odd * share + half) >> 8);
        }
        (even | (odd << 8)).bitcast()
    }
}

//! Filters texels over a pixel's footprint.

use fearless_simd::{f32x8, i32x8, mask32x8, prelude::*, u32x8};
use multiplane_geometry::glam::{DVec2, DVec3};

use super::rows;
use crate::area::Area;
use crate::bilinear::{RowPairs, TapMean, Taps};
use crate::bitmap::{Bitmap, View};
use crate::pixel::{opaque8, scale8};
use crate::tile::{OCTETS, ones};

/// The most bilinear taps that a pixel takes along its footprint.
pub(super) const MAX_TAPS: usize = 4;

/// A level is used until its texels are this many times the size that the footprint asks for.
const COARSEST: f64 = std::f64::consts::SQRT_2;

/// The same for stripes. Half a level finer costs twice the texels, and spares most of their wrong pixels.
const COARSEST_FOR_STRIPES: f64 = 1.0;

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
        let (skew, difference) = (
            across.x * across.y + down.x * down.y,
            (squares.x - squares.y) / 2.0,
        );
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
    pub(super) fn level(&self, striped: bool) -> i32 {
        let coarsest = if striped {
            COARSEST_FOR_STRIPES
        } else {
            COARSEST
        };
        let texel = self.width.max(self.length / MAX_TAPS as f64) * coarsest;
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

/// Asks for part of a page to be brought into the processor's cache, where that can be asked.
#[inline(always)]
pub(super) fn prefetch<S: Simd>(simd: S, page: &Bitmap, area: Area) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline]
            fn rows(_simd: Sse2, page: &Bitmap, area: Area) {
                let stride = page.area.width();
                let start =
                    (area.y0 - page.area.y0) as usize * stride + (area.x0 - page.area.x0) as usize;
                let mut row = page.pixels.as_ptr().wrapping_add(start);
                for _ in area.rows() {
                    _mm_prefetch::<_MM_HINT_T0>(row.wrapping_add(area.width() / 3).cast());
                    _mm_prefetch::<_MM_HINT_T0>(row.wrapping_add(area.width() - 1).cast());
                    row = row.wrapping_add(stride);
                }
            }
        );
        let area = area.intersect(page.area);
        if let Some(simd) = simd.level().as_sse2().filter(|_| !area.is_empty()) {
            rows(simd, page, area);
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, page, area);
}

/// The colour of a window of texels, if it has only one.
#[inline(always)]
fn only_color<S: Simd>(simd: S, window: &View<'_>) -> Option<u32> {
    let width = window.area.width();
    let first = window.pixels[0];
    let rows = window
        .pixels
        .chunks(window.stride)
        .take(window.area.height());

    // These loads do not wait for each other, so they also bring the window into the cache quickly.
    let mut differences = 0;
    for row in rows.clone() {
        differences |= (row[0] ^ first) | (row[width / 2] ^ first) | (row[width - 1] ^ first);
    }
    if differences != 0 {
        return None;
    }

    let mut differences = u32x8::splat(simd, 0);
    for row in rows {
        let row = &row[..width];
        let Some(last) = row.last_chunk::<8>() else {
            if row.iter().any(|&texel| texel != first) {
                return None;
            }
            continue;
        };

        differences |= u32x8::from_slice(simd, last) ^ first;
        for texels in row.as_chunks::<8>().0 {
            differences |= u32x8::from_slice(simd, texels) ^ first;
        }
    }

    if differences.simd_ne(0).any_true() {
        return None;
    }
    Some(first)
}

/// The most groups of eight taps in eight rows of a block.
const BATCH: usize = 16 * MAX_TAPS;

/// Taps on their way. Placing, indexing and reading them are loops of their own, since together they
/// make one chain that is too long for a processor to overlap.
pub(super) struct TapQueue {
    indexed: [Taps; BATCH],
    places: [[[f32; 8]; 2]; BATCH],
}

impl Default for TapQueue {
    fn default() -> Self {
        Self {
            indexed: [Taps::default(); BATCH],
            places: [[[0.0; 8]; 2]; BATCH],
        }
    }
}

/// A place in 256ths of a texel, moved to where it has a texel after it.
#[inline(always)]
fn within<S: Simd>(simd: S, places: &[f32; 8], length: usize) -> u32x8<S> {
    let places: i32x8<S> = f32x8::from_slice(simd, places).to_int();
    let last = ((length as i32 - 1) << 8) - 1;
    places.max(0).min(last).bitcast()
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

/// A tile that is being shaded.
pub(super) struct Shading<'a> {
    pub area: Area,
    /// The octets that are wanted, as [`rows::occupied`] gives them.
    pub wanted: [u64; OCTETS / 64],
    pub colors: &'a mut [[u32; 8]; OCTETS],
    /// The flags of the pixels that came out opaque.
    pub opaque: [u8; OCTETS],
}

impl Shading<'_> {
    /// The number of the first word of `wanted` that a block touches, and its octets in that and the next.
    #[inline(always)]
    pub(super) fn wanted_in(&self, block: Area) -> (usize, [u64; 2]) {
        let (x, y, side) = (
            (block.x0 - self.area.x0) as usize,
            (block.y0 - self.area.y0) as usize,
            block.width(),
        );
        let columns = 0x0101_0101_0101_0101 * (if side > 8 { 3 } else { 1 } << (x / 8));
        let rows = rows::span((y % 8 * 8) as u32, ((y % 8 + side.min(8)) * 8) as u32);
        let next = if side > 8 {
            self.wanted[y / 8 + 1] & columns
        } else {
            0
        };
        (y / 8, [self.wanted[y / 8] & columns & rows, next])
    }
}

impl Block {
    #[inline(always)]
    pub(super) fn shade<S: Simd>(
        &self,
        simd: S,
        window: &View<'_>,
        taps: &mut TapQueue,
        tile: &mut Shading<'_>,
    ) {
        let (first_word, words) = tile.wanted_in(self.area);
        if let Some(color) = only_color(simd, window) {
            let colors = u32x8::splat(simd, color);
            for (word, octets) in words.into_iter().enumerate() {
                for octet in ones(octets) {
                    self.put(colors, (first_word + word) * 64 + octet, tile);
                }
            }
            return;
        }
        let walk = Walk::new(simd, self, tile.area);
        let texels = RowPairs::new(window);
        for (word, octets) in words.into_iter().enumerate() {
            let first = (first_word + word) * 64;
            let mut count = 0;
            for octet in ones(octets) {
                let (mut x, mut y) = walk.first_taps(simd, first + octet);
                taps.places[count % BATCH] = [x.to_array(), y.to_array()];
                for tap in count + 1..count + self.taps {
                    (x, y) = (x + walk.stride[0], y + walk.stride[1]);
                    taps.places[tap % BATCH] = [x.to_array(), y.to_array()];
                }
                count += self.taps;
            }
            for (indexed, [x, y]) in taps.indexed.iter_mut().zip(&taps.places[..count]) {
                let x = within(simd, x, window.area.width());
                let y = within(simd, y, window.area.height());
                *indexed = Taps::new(x, y, window.stride);
            }
            if self.taps == 1 {
                for (octet, tap) in ones(octets).zip(&taps.indexed) {
                    self.put(tap.read(simd, texels).get(), first + octet, tile);
                }
                continue;
            }
            for (index, octet) in ones(octets).enumerate() {
                let mut mean = TapMean::new(simd);
                for tap in index * self.taps..(index + 1) * self.taps {
                    mean.add(taps.indexed[tap % BATCH].read(simd, texels));
                }
                self.put(mean.get(self.taps), first + octet, tile);
            }
        }
    }

    #[inline(always)]
    fn put<S: Simd>(&self, mut colors: u32x8<S>, octet: usize, tile: &mut Shading<'_>) {
        let (simd, pixels) = (colors.simd, &mut tile.colors[octet % OCTETS]);
        if self.opacity < 255 {
            colors = scale8(colors, u32x8::splat(simd, self.opacity * 0x1_0001));
        }
        if self.area.width() < 8 {
            let lanes = ((1 << self.area.width()) - 1) << self.area.x0.rem_euclid(8);
            colors =
                mask32x8::from_bitmask(simd, lanes).select(colors, u32x8::from_slice(simd, pixels));
        }
        (*pixels, tile.opaque[octet % OCTETS]) = (colors.to_array(), opaque8(colors));
    }
}

/// A block's map from its octets to their taps, in 256ths of a texel.
struct Walk<S: Simd> {
    /// x·q, y·q and q on the block's top row, for an even octet and for an odd one.
    columns: [[f32x8<S>; 3]; 2],
    down: [f32; 3],
    /// The row of the tile that is the block's top.
    top: usize,
    is_affine: bool,
    first: [f32; 2],
    stride: [f32; 2],
}

impl<S: Simd> Walk<S> {
    #[inline(always)]
    fn new(simd: S, block: &Block, tile: Area) -> Self {
        // These bounds keep every place within an `i32`, whose overflow differs between processors.
        #[expect(clippy::manual_clamp, reason = "`clamp` would let NaN through")]
        let fixed = |value: f64| ((value * 256.0) as f32).max(-1e6).min(1e6);
        let half = (block.area.width() - 1) as f32 / 2.0;
        let first = block.origin - block.stride * ((block.taps - 1) as f64 / 2.0) + 0.5 / 256.0;
        let even =
            f32x8::from_fn(simd, |lane| lane as f32) - (block.area.x0.rem_euclid(16) as f32 + half);
        let (across, odd) = (
            [
                fixed(block.across.x),
                fixed(block.across.y),
                block.across.z as f32,
            ],
            even + 8.0,
        );
        let down = [
            fixed(block.down.x),
            fixed(block.down.y),
            block.down.z as f32,
        ];
        let top = [-half * down[0], -half * down[1], 1.0 - half * down[2]];
        Self {
            columns: [
                [
                    even * across[0] + top[0],
                    even * across[1] + top[1],
                    even * across[2] + top[2],
                ],
                [
                    odd * across[0] + top[0],
                    odd * across[1] + top[1],
                    odd * across[2] + top[2],
                ],
            ],
            down,
            top: (block.area.y0 - tile.y0) as usize,
            is_affine: block.across.z == 0.0 && block.down.z == 0.0,
            first: [fixed(first.x), fixed(first.y)],
            stride: [fixed(block.stride.x), fixed(block.stride.y)],
        }
    }

    #[inline(always)]
    fn first_taps(&self, simd: S, octet: usize) -> (f32x8<S>, f32x8<S>) {
        let [u, v, q] = self.columns[octet % 2];
        // A table is quicker than a conversion, which starts the chain.
        const ROWS: [f32; 16] = [
            0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.,
        ];
        let row = f32x8::splat(simd, ROWS[(octet / 8 - self.top) % 16]);
        let (mut u, mut v) = (u + row * self.down[0], v + row * self.down[1]);
        if !self.is_affine {
            let w = f32x8::splat(simd, 1.0) / (q + row * self.down[2]);
            (u, v) = (u * w, v * w);
        }
        (u + self.first[0], v + self.first[1])
    }
}

//! Gives a block of pixels its colours from a window of texels, eight pixels at a time.
//!
//! A pixel's place in the window is a ratio of two linear functions, counted from the block's centre
//! so that single precision is enough. It becomes a whole number of 256ths of a texel, and from there
//! on everything is in integers. A band of the block goes through three loops:
//!
//! ```text
//! place the taps ──▶ find their texels' indices ──▶ read, weigh and average them
//! ```
//!
//! As one loop they would make a chain that is too long for a processor to overlap with the next.

use fearless_simd::{f32x8, i32x8, mask32x8, prelude::*, u32x8};
use multiplane_geometry::glam::{DVec2, DVec3};

use super::BLOCK;
use super::footprint::{MOST_TAPS, TapLine};
use crate::area::Area;
use crate::bilinear::{RowPairs, TapMean, Taps};
use crate::bitmap::{Bitmap, View};
use crate::composite::flags::{self, Flags, OCTETS_IN_A_BAND, OctetBits};
use crate::pixel::{opaque8, scale8};
use crate::tile::{OCTETS, OCTETS_IN_A_ROW, Octets, ones};

/// The most groups of eight taps in one band of a block. An index is taken modulo this, which
/// changes nothing, but shows the compiler that it needs no check.
const QUEUE_LENGTH: usize = BLOCK * MOST_TAPS;

/// Where eight taps fall in a window, in 256ths of a texel.
#[derive(Clone, Copy, Default)]
struct Places {
    x: [f32; 8],
    y: [f32; 8],
}

impl Places {
    #[inline(always)]
    fn new<S: Simd>(x: f32x8<S>, y: f32x8<S>) -> Self {
        Self {
            x: x.to_array(),
            y: y.to_array(),
        }
    }
}

/// Taps on their way from one loop to the next.
pub(super) struct TapQueue {
    indexed: [Taps; QUEUE_LENGTH],
    places: [Places; QUEUE_LENGTH],
}

impl Default for TapQueue {
    fn default() -> Self {
        Self {
            indexed: [Taps::default(); QUEUE_LENGTH],
            places: [Places::default(); QUEUE_LENGTH],
        }
    }
}

/// A tile that is being shaded.
pub(super) struct Shading<'a> {
    area: Area,
    wanted: OctetBits,
    colors: &'a mut Octets,
    /// For each octet, the flags of the pixels that came out opaque.
    opaque: [u8; OCTETS],
}

/// The octets of a block that are wanted. It lies in one band, or in two.
pub(super) struct WantedOctets {
    first_band: usize,
    bands: [u64; 2],
}

impl WantedOctets {
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.bands == [0; 2]
    }
}

impl<'a> Shading<'a> {
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, tile: &'a mut Bitmap, wanted: &Flags) -> Self {
        Self {
            area: tile.area,
            wanted: flags::occupied(simd, wanted),
            colors: tile.octets_mut(),
            opaque: [0; OCTETS],
        }
    }

    #[inline(always)]
    pub(super) fn wanted_in(&self, block: Area) -> WantedOctets {
        /// The first octet of each of a band's rows.
        const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;

        let x = (block.x0 - self.area.x0) as usize;
        let y = (block.y0 - self.area.y0) as usize;
        let side = block.width();
        let is_full_size = side > 8;

        let in_a_row = if is_full_size { 0b11 } else { 0b01 };
        let columns = FIRST_COLUMN * (in_a_row << (x / 8));
        let top = y % 8 * OCTETS_IN_A_ROW;
        let bottom = top + side.min(8) * OCTETS_IN_A_ROW;
        let rows = flags::span(top as u32, bottom as u32);

        let first_band = y / 8;
        let mut bands = [self.wanted[first_band] & columns & rows, 0];
        if is_full_size {
            bands[1] = self.wanted[first_band + 1] & columns;
        }
        WantedOctets { first_band, bands }
    }

    /// The pixels that came out opaque.
    #[inline(always)]
    pub(super) fn opaque(&self) -> Flags {
        bytemuck::cast(self.opaque)
    }
}

/// A square of pixels, and where its taps fall.
pub(super) struct Block {
    pub area: Area,
    /// Where the centre of the square falls, in texels from the first one's centre.
    pub center: DVec2,
    /// The change in x·q, y·q and q for each pixel from the centre, where q is 1.
    pub across: DVec3,
    pub down: DVec3,
    pub taps: TapLine,
    /// From 0 to 255.
    pub opacity: u32,
}

impl Block {
    #[inline(always)]
    pub(super) fn shade<S: Simd>(
        &self,
        simd: S,
        window: &View<'_>,
        queue: &mut TapQueue,
        tile: &mut Shading<'_>,
    ) {
        let WantedOctets { first_band, bands } = tile.wanted_in(self.area);

        // Most of a page of text or boxes is plain, and needs no taps.
        if let Some(color) = only_color(simd, window) {
            let colors = u32x8::splat(simd, color);
            for (band, octets) in bands.into_iter().enumerate() {
                let first = (first_band + band) * OCTETS_IN_A_BAND;
                for bit in ones(octets) {
                    self.put(colors, first + bit, tile);
                }
            }
            return;
        }

        let placer = TapPlacer::new(simd, self, tile.area);
        let texels = RowPairs::new(window);
        let taps = self.taps.count;

        for (band, octets) in bands.into_iter().enumerate() {
            let first = (first_band + band) * OCTETS_IN_A_BAND;

            let mut queued = 0;
            for bit in ones(octets) {
                placer.place(simd, first + bit, taps, queued, queue);
                queued += taps;
            }

            for (indexed, places) in queue.indexed.iter_mut().zip(&queue.places[..queued]) {
                let x = within(simd, &places.x, window.area.width());
                let y = within(simd, &places.y, window.area.height());
                *indexed = Taps::new(x, y, window.stride);
            }

            if taps == 1 {
                for (bit, tap) in ones(octets).zip(&queue.indexed) {
                    self.put(tap.read(simd, texels).get(), first + bit, tile);
                }
                continue;
            }
            for (index, bit) in ones(octets).enumerate() {
                let mut mean = TapMean::new(simd);
                for tap in index * taps..(index + 1) * taps {
                    mean.add(queue.indexed[tap % QUEUE_LENGTH].read(simd, texels));
                }
                self.put(mean.get(taps), first + bit, tile);
            }
        }
    }

    /// Gives the block's pixels in one octet their colours.
    #[inline(always)]
    fn put<S: Simd>(&self, mut colors: u32x8<S>, octet: usize, tile: &mut Shading<'_>) {
        let simd = colors.simd;
        let pixels = &mut tile.colors[octet % OCTETS];

        if self.opacity < 255 {
            colors = scale8(colors, u32x8::splat(simd, self.opacity * 0x1_0001));
        }

        // A narrow block shares its octets with its neighbours.
        if self.area.width() < 8 {
            let lanes = ((1 << self.area.width()) - 1) << self.area.x0.rem_euclid(8);
            let is_own = mask32x8::from_bitmask(simd, lanes);
            colors = is_own.select(colors, u32x8::from_slice(simd, pixels));
        }

        *pixels = colors.to_array();
        tile.opaque[octet % OCTETS] = opaque8(colors);
    }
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

/// Places in 256ths of a texel, each moved to where it has a texel after it.
#[inline(always)]
fn within<S: Simd>(simd: S, places: &[f32; 8], length: usize) -> u32x8<S> {
    let places: i32x8<S> = f32x8::from_slice(simd, places).to_int();
    let last = ((length as i32 - 1) << 8) - 1;
    places.max(0).min(last).bitcast()
}

/// The place (x/q, y/q), or a change in it.
#[derive(Clone, Copy)]
struct Homogeneous<T> {
    x: T,
    y: T,
    q: T,
}

impl Homogeneous<f32> {
    /// From a change in texels.
    #[inline(always)]
    fn of_step(step: DVec3) -> Self {
        Self {
            x: in_256ths(step.x),
            y: in_256ths(step.y),
            q: step.z as f32,
        }
    }

    /// Where eight numbers of steps lead from here.
    #[inline(always)]
    fn after<S: Simd>(self, counts: f32x8<S>, step: Self) -> Homogeneous<f32x8<S>> {
        Homogeneous {
            x: counts * step.x + self.x,
            y: counts * step.y + self.y,
            q: counts * step.q + self.q,
        }
    }
}

/// Its bounds keep every place within an `i32`, whose overflow differs between processors.
#[inline(always)]
#[expect(clippy::manual_clamp, reason = "`clamp` would let NaN through")]
fn in_256ths(texels: f64) -> f32 {
    ((texels * 256.0) as f32).max(-1e6).min(1e6)
}

/// A block's map from its octets to their taps, in 256ths of a texel.
struct TapPlacer<S: Simd> {
    /// The pixels of the block's top row, from its centre: those of an even octet, and of an odd one.
    top_row: [Homogeneous<f32x8<S>>; 2],
    down: Homogeneous<f32>,
    /// The row of the tile that is the block's top.
    top: usize,
    /// Whether q is 1 throughout.
    is_affine: bool,
    /// The first tap of a pixel at the block's centre.
    first_x: f32,
    first_y: f32,
    /// From one tap to the next.
    step_x: f32,
    step_y: f32,
}

impl<S: Simd> TapPlacer<S> {
    #[inline(always)]
    fn new(simd: S, block: &Block, tile: Area) -> Self {
        let across = Homogeneous::of_step(block.across);
        let down = Homogeneous::of_step(block.down);

        let half = (block.area.width() - 1) as f32 / 2.0;
        let top_middle = Homogeneous {
            x: -half * down.x,
            y: -half * down.y,
            q: 1.0 - half * down.q,
        };

        let center_column = block.area.x0.rem_euclid(BLOCK as i32) as f32 + half;
        let even = f32x8::from_fn(simd, |lane| lane as f32) - center_column;
        let odd = even + 8.0;

        // The half step makes the conversion to integers round to the nearest.
        let first = block.center - block.taps.half_span() + 0.5 / 256.0;
        Self {
            top_row: [
                top_middle.after(even, across),
                top_middle.after(odd, across),
            ],
            down,
            top: (block.area.y0 - tile.y0) as usize,
            is_affine: block.across.z == 0.0 && block.down.z == 0.0,
            first_x: in_256ths(first.x),
            first_y: in_256ths(first.y),
            step_x: in_256ths(block.taps.step.x),
            step_y: in_256ths(block.taps.step.y),
        }
    }

    /// Puts the places of an octet's taps in the queue, from `start` on.
    #[inline(always)]
    fn place(&self, simd: S, octet: usize, taps: usize, start: usize, queue: &mut TapQueue) {
        // A table is quicker than a conversion, which starts the chain.
        const ROWS: [f32; BLOCK] = [
            0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.,
        ];

        let above = self.top_row[octet % 2];
        let row = f32x8::splat(simd, ROWS[(octet / OCTETS_IN_A_ROW - self.top) % BLOCK]);
        let mut x = above.x + row * self.down.x;
        let mut y = above.y + row * self.down.y;
        if !self.is_affine {
            let w = f32x8::splat(simd, 1.0) / (above.q + row * self.down.q);
            x *= w;
            y *= w;
        }

        x += self.first_x;
        y += self.first_y;
        queue.places[start % QUEUE_LENGTH] = Places::new(x, y);
        for tap in start + 1..start + taps {
            x += self.step_x;
            y += self.step_y;
            queue.places[tap % QUEUE_LENGTH] = Places::new(x, y);
        }
    }
}

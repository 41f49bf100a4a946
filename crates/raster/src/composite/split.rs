//! Pixels on the outlines and crossings of a 3D context, which hold a colour for each sample.
//!
//! Two faces that meet in a pixel each cover half of it. Blended as two alphas, they would let a
//! quarter of the background through, as a seam. So such a pixel is split into its samples, each
//! face is blended into those that it covers, and at the end the pixel becomes their mean. This is
//! multisampling, paid for only in the few pixels that an edge crosses.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::flags::{self, Flags, NONE};
use super::scan::{EdgePixel, SAMPLES};
use crate::pixel::{PAIR, alpha, over, over8};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH, ones};

/// Room is made for this many pixels at a time.
const GROWTH: usize = 256;

/// The colours of one pixel's samples, as vectors.
type Samples = [[u32; 8]; SAMPLES / 8];

pub(super) struct SplitPixels {
    /// Which pixels are split.
    pub flags: Flags,
    /// The first `used` have been given out. A pixel that is whole again leaves its own behind.
    samples: Vec<Samples>,
    used: usize,
    /// Where each split pixel's samples are.
    indices: Box<[[u16; TILE_WIDTH]; TILE_HEIGHT]>,
}

impl Default for SplitPixels {
    fn default() -> Self {
        Self {
            flags: NONE,
            samples: Vec::new(),
            used: 0,
            indices: Box::new([[0; TILE_WIDTH]; TILE_HEIGHT]),
        }
    }
}

/// Which samples in one of a pixel's vectors are covered.
#[inline(always)]
fn covered_lanes<S: Simd>(simd: S, pixel: EdgePixel, vector: usize) -> mask32x8<S> {
    mask32x8::from_bitmask(simd, (pixel.samples >> (vector * 8)).into())
}

impl SplitPixels {
    /// Blends a colour over some samples of a pixel, which is `whole` if it is not split yet.
    #[inline(always)]
    pub(super) fn blend_part<S: Simd>(
        &mut self,
        simd: S,
        pixel: EdgePixel,
        color: u32,
        whole: u32,
    ) {
        if !flags::is_set(&self.flags, pixel.x(), pixel.y()) {
            return self.split(simd, pixel, over(color, whole), whole);
        }

        let source = u32x8::splat(simd, color);
        let index = usize::from(self.indices[pixel.y()][pixel.x()]);
        for (vector, samples) in self.samples[index].iter_mut().enumerate() {
            let before = u32x8::from_slice(simd, samples);
            let after = if alpha(color) == 255 {
                source
            } else {
                over8(source, before)
            };

            let is_covered = covered_lanes(simd, pixel, vector);
            *samples = is_covered.select(after, before).to_array();
        }
    }

    /// Splits a pixel into samples of two colours.
    #[inline(always)]
    fn split<S: Simd>(&mut self, simd: S, pixel: EdgePixel, covered: u32, uncovered: u32) {
        let covered = u32x8::splat(simd, covered);
        let uncovered = u32x8::splat(simd, uncovered);

        let mut samples = Samples::default();
        for (vector, samples) in samples.iter_mut().enumerate() {
            let is_covered = covered_lanes(simd, pixel, vector);
            *samples = is_covered.select(covered, uncovered).to_array();
        }

        self.flags[pixel.y()] |= 1 << pixel.x();
        self.indices[pixel.y()][pixel.x()] = self.used as u16;
        if self.used == self.samples.len() {
            self.samples.resize(self.used + GROWTH, Samples::default());
        }
        self.samples[self.used] = samples;
        self.used += 1;
    }

    /// Blends a colour over all the samples of a split pixel.
    #[inline(always)]
    pub(super) fn blend_all<S: Simd>(&mut self, simd: S, x: usize, y: usize, color: u32) {
        let source = u32x8::splat(simd, color);
        for samples in &mut self.samples[usize::from(self.indices[y][x])] {
            *samples = over8(source, u32x8::from_slice(simd, samples)).to_array();
        }
    }

    /// Gives each split pixel the mean of its samples, and makes it whole again.
    #[inline(always)]
    pub(super) fn resolve<S: Simd>(&mut self, simd: S, tile: &mut [[u32; TILE_WIDTH]]) {
        if self.is_empty() {
            return;
        }

        for ((row, pixels), indices) in self.flags.iter_mut().zip(tile).zip(self.indices.iter()) {
            for x in ones(std::mem::take(row)) {
                pixels[x] = mean(simd, &self.samples[usize::from(indices[x])]);
            }
        }
        self.used = 0;
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.used == 0
    }

    /// Whether one more step could split so many pixels that their indices no longer fit.
    #[inline(always)]
    pub(super) fn is_crowded(&self) -> bool {
        self.used > usize::from(u16::MAX) - TILE_WIDTH * TILE_HEIGHT
    }
}

#[inline(always)]
fn mean<S: Simd>(simd: S, samples: &Samples) -> u32 {
    const HALF_IN_EACH_CHANNEL: u32 = SAMPLES as u32 / 2 * 0x1_0001;

    let mut even = u32x8::splat(simd, 0);
    let mut odd = u32x8::splat(simd, 0);
    for vector in samples {
        let colors = u32x8::from_slice(simd, vector);
        even += colors & PAIR;
        odd += (colors >> 8) & PAIR;
    }

    let divided = |sums: u32| ((sums + HALF_IN_EACH_CHANNEL) / SAMPLES as u32) & PAIR;
    divided(even.reduce_sum()) | divided(odd.reduce_sum()) << 8
}

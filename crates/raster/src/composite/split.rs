//! Pixels on the outlines and crossings of a 3D context, which hold a colour for each sample.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::rows::{NONE, Rows};
use super::scan::EdgePixel;
use crate::pixel::{PAIR, alpha, over8};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH, ones};

pub(super) struct SplitPixels {
    /// Which pixels are split.
    pub rows: Rows,
    samples: Vec<[[u32; 8]; 4]>,
    used: usize,
    /// Where each split pixel's samples are.
    places: Box<[[u16; TILE_WIDTH]; TILE_HEIGHT]>,
}

impl Default for SplitPixels {
    fn default() -> Self {
        Self {
            rows: NONE,
            samples: Vec::new(),
            used: 0,
            places: Box::new([[0; TILE_WIDTH]; TILE_HEIGHT]),
        }
    }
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
        let (x, y) = (
            usize::from(pixel.x) % TILE_WIDTH,
            usize::from(pixel.y) % TILE_HEIGHT,
        );
        let (source, mut after) = (u32x8::splat(simd, color), [[0; 8]; 4]);
        let covered = |index: usize| u64::from(pixel.samples >> (index * 8));
        if self.rows[y] >> x & 1 == 0 {
            let (before, blended) = (
                u32x8::splat(simd, whole),
                u32x8::splat(simd, crate::pixel::over(color, whole)),
            );
            for (index, after) in after.iter_mut().enumerate() {
                *after = mask32x8::from_bitmask(simd, covered(index))
                    .select(blended, before)
                    .to_array();
            }
            self.rows[y] |= 1 << x;
            self.places[y][x] = self.used as u16;
            if self.used == self.samples.len() {
                self.samples.resize(self.used + 256, [[0; 8]; 4]);
            }
            self.samples[self.used] = after;
            self.used += 1;
            return;
        }
        for (index, samples) in self.samples[usize::from(self.places[y][x])]
            .iter_mut()
            .enumerate()
        {
            let before = u32x8::from_slice(simd, samples);
            let blended = if alpha(color) == 255 {
                source
            } else {
                over8(source, before)
            };
            *samples = mask32x8::from_bitmask(simd, covered(index))
                .select(blended, before)
                .to_array();
        }
    }

    /// Blends a colour over all the samples of a split pixel.
    #[inline(always)]
    pub(super) fn blend_all<S: Simd>(&mut self, simd: S, x: usize, y: usize, color: u32) {
        let source = u32x8::splat(simd, color);
        for samples in &mut self.samples[usize::from(self.places[y][x])] {
            *samples = over8(source, u32x8::from_slice(simd, samples)).to_array();
        }
    }

    /// Gives each split pixel the mean of its samples, and makes it whole again.
    #[inline(always)]
    pub(super) fn resolve<S: Simd>(&mut self, simd: S, tile: &mut [[u32; TILE_WIDTH]]) {
        if self.used == 0 {
            return;
        }
        for ((row, pixels), places) in self.rows.iter_mut().zip(tile).zip(self.places.iter()) {
            for x in ones(std::mem::take(row)) {
                let (mut even, mut odd) = (u32x8::splat(simd, 0), u32x8::splat(simd, 0));
                for samples in &self.samples[usize::from(places[x])] {
                    let samples = u32x8::from_slice(simd, samples);
                    (even, odd) = (even + (samples & PAIR), odd + ((samples >> 8) & PAIR));
                }
                let mean = |sum: u32| (sum + 0x0010_0010) >> 5 & PAIR;
                pixels[x] = mean(even.reduce_sum()) | mean(odd.reduce_sum()) << 8;
            }
        }
        self.used = 0;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.used == 0
    }

    /// Whether so many pixels have been split that their places no longer fit.
    pub(super) fn is_crowded(&self) -> bool {
        self.used > usize::from(u16::MAX) - TILE_WIDTH * TILE_HEIGHT
    }
}

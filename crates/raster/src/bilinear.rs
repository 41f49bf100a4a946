//! Bilinear taps, eight at a time. Pages and images are both sampled with these.

use fearless_simd::{prelude::*, u16x16, u32x8, u64x4};

use crate::bitmap::View;
use crate::pixel::{WeightedSum, in_both_halves};

/// Texels, as each one and the one below it.
#[derive(Clone, Copy)]
pub(crate) struct RowPairs<'a> {
    upper: &'a [u32],
    lower: &'a [u32],
    /// The last index that has a texel after it. The two slices are equally long, so one
    /// comparison with this serves for all four texels of a tap.
    last: usize,
}

impl<'a> RowPairs<'a> {
    /// `texels` has at least two rows and two columns.
    #[inline(always)]
    pub(crate) fn new(texels: &View<'a>) -> Self {
        let lower = &texels.pixels[texels.stride..];
        let upper = &texels.pixels[..lower.len()];
        let last = lower.len().checked_sub(2).expect("two columns");
        Self { upper, lower, last }
    }
}

/// Eight taps.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Taps {
    /// The index of each one's upper left texel.
    texels: [u32; 8],
    /// Their places in 256ths of a texel, of which only the low bytes are read.
    x: [u32; 8],
    y: [u32; 8],
}

/// Eight texels, and the eight on their right.
pub(crate) struct Neighbours<S: Simd> {
    pub left: u32x8<S>,
    pub right: u32x8<S>,
}

/// Eight pairs of neighbours, each loaded as one word: those of the even lanes, and of the odd ones.
#[derive(Clone, Copy, Default)]
pub(crate) struct LoadedPairs([[u64; 4]; 2]);

impl LoadedPairs {
    /// Loads a texel and the one on its right, for one lane.
    #[inline(always)]
    pub(crate) fn load(&mut self, lane: usize, texels: &[u32], index: usize) {
        let pair = &texels[index..index + 2];
        self.0[lane % 2][lane / 2] = bytemuck::cast([pair[0], pair[1]]);
    }

    #[inline(always)]
    pub(crate) fn neighbours<S: Simd>(&self, simd: S) -> Neighbours<S> {
        const LOW: u64 = 0xffff_ffff;

        let even = u64x4::from_slice(simd, &self.0[0]);
        let odd = u64x4::from_slice(simd, &self.0[1]);
        Neighbours {
            left: ((even & LOW) | (odd << 32)).bitcast(),
            right: ((even >> 32) | (odd & !LOW)).bitcast(),
        }
    }
}

impl Taps {
    /// Taps at places in 256ths of a texel, counted from the first texel's centre. Each must have a
    /// texel on its right and a row below it.
    #[inline(always)]
    pub(crate) fn new<S: Simd>(x: u32x8<S>, y: u32x8<S>, stride: usize) -> Self {
        Self {
            texels: ((y >> 8) * stride as u32 + (x >> 8)).to_array(),
            x: x.to_array(),
            y: y.to_array(),
        }
    }

    #[inline(always)]
    pub(crate) fn read<S: Simd>(&self, simd: S, texels: RowPairs<'_>) -> WeightedSum<S> {
        let mut upper = LoadedPairs::default();
        let mut lower = LoadedPairs::default();
        for (lane, &index) in self.texels.iter().enumerate() {
            let index = index as usize;
            assert!(index <= texels.last, "a tap lies within its texels");
            upper.load(lane, texels.upper, index);
            lower.load(lane, texels.lower, index);
        }

        let right = fractions(simd, &self.x);
        let down = fractions(simd, &self.y);
        let both = (right * down + 128) >> 8;
        let neither = u16x16::splat(simd, 256) - right - down + both;

        let upper = upper.neighbours(simd);
        let lower = lower.neighbours(simd);
        let mut sum = WeightedSum::new(simd);
        sum.add(upper.left, neither);
        sum.add(upper.right, right - both);
        sum.add(lower.left, down - both);
        sum.add(lower.right, both);
        sum
    }
}

/// How far each place is past its texel, in 256ths, in both halves of its lane.
#[inline(always)]
fn fractions<S: Simd>(simd: S, places: &[u32; 8]) -> u16x16<S> {
    in_both_halves(u32x8::from_slice(simd, places) & 0xff).bitcast()
}

/// The mean of two to four taps for each of eight pixels.
pub(crate) struct TapMean<S: Simd> {
    even: u16x16<S>,
    odd: u16x16<S>,
}

impl<S: Simd> TapMean<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        let zero = u16x16::splat(simd, 0);
        Self {
            even: zero,
            odd: zero,
        }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, tap: WeightedSum<S>) {
        self.even += tap.even() >> 8;
        self.odd += tap.odd >> 8;
    }

    #[inline(always)]
    pub(crate) fn get(&self, count: usize) -> u32x8<S> {
        // A third is taken as 85/256, and rounding up makes up for the rest.
        let share = [128, 85, 64][count - 2];
        let rounding = [128, 255, 128][count - 2];

        let even = (self.even * share + rounding) >> 8;
        let odd = (self.odd * share + rounding) & 0xff00;
        (even | odd).bitcast()
    }
}

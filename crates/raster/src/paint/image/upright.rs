//! Resamples under a map that only scales and moves, which is how images are reduced too.
//!
//! A pixel is the mean of the texels under it, each by its area. Where a pixel is smaller than a
//! texel it is taken to be as large as one, which is the same as a bilinear tap.
//!
//! All pixels of a row read the same rows of texels, so those are blended into one line first, in
//! plain vector code. Only the second pass, along that line, has to pick texels one by one.

use fearless_simd::{Level, dispatch, prelude::*, u16x16, u32x8};
use smallvec::SmallVec;

use crate::area::{Area, ceil, floor};
use crate::bilinear::{Neighbours, pair_at};
use crate::bitmap::{Bitmap, View};
use crate::content::Smoothing;
use crate::pixel::WeightedSum;

/// The weights of a pixel's texels add up to this.
const WHOLE: i32 = 256;

/// One axis of the map from pixels to texels.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    scale: f64,
    /// Where the footprint of pixel 0 starts.
    offset: f64,
    /// The length of a footprint, in texels.
    length: f64,
    is_sharp: bool,
}

/// The texels under one pixel, along one axis.
#[derive(Clone, Copy)]
struct Footprint {
    /// Where it starts, in 256ths of a texel.
    start: i32,
    /// The weight that 1/256 of a texel has.
    density: f32,
}

impl Footprint {
    #[inline(always)]
    fn first_texel(self) -> i32 {
        self.start >> 8
    }

    /// The weight of its first `count` texels together. Rounding these, and not each texel's own,
    /// makes the weights add up exactly.
    #[inline(always)]
    fn weight_of_first(self, count: i32) -> i32 {
        let covered = (count * 256 - (self.start & 255)).max(0);
        ((covered as f32 * self.density + 0.5) as i32).min(WHOLE)
    }

    /// The weight of the texel that is `index` after its first.
    #[inline(always)]
    fn weight(self, index: i32) -> u16 {
        (self.weight_of_first(index + 1) - self.weight_of_first(index)) as u16
    }
}

impl Axis {
    /// The axis on which the edge of pixel p falls at the texel coordinate `scale · p + offset`.
    pub(super) fn new(scale: f64, offset: f64, smoothing: Smoothing) -> Self {
        let is_sharp = smoothing == Smoothing::Pixelated && scale.abs() <= 1.0;
        let length = if is_sharp { 0.0 } else { scale.abs().max(1.0) };

        Self {
            scale,
            offset: offset + (scale - length) / 2.0,
            length,
            is_sharp,
        }
    }

    /// The most texels that a footprint touches.
    fn span(&self) -> i32 {
        ceil(self.length) + 1
    }

    #[inline(always)]
    fn footprint(&self, pixel: i32) -> Footprint {
        let start = (self.scale * f64::from(pixel) + self.offset) * 256.0;
        if self.is_sharp {
            return Footprint {
                start: floor(start) & !255,
                density: 1.0,
            };
        }

        Footprint {
            start: floor(start + 0.5),
            density: 1.0 / self.length as f32,
        }
    }

    /// The first texel that a range of pixels may read, and the one after the last.
    fn texels(&self, from: i32, to: i32) -> (i32, i32) {
        let first = self.footprint(from).first_texel();
        let last = self.footprint(to - 1).first_texel();
        (first.min(last), first.max(last) + self.span())
    }
}

/// The texels that the pixels of `area` may read.
pub(super) fn texels_under([across, down]: [Axis; 2], area: Area) -> Area {
    let (x0, x1) = across.texels(area.x0, area.x1);
    let (y0, y1) = down.texels(area.y0, area.y1);

    // Rows are blended eight texels at a time.
    let x1 = x1.max(x0 + 8);
    Area { x0, y0, x1, y1 }
}

/// Two neighbouring texels for each pixel of an octet.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Pairs {
    /// The index in the line of each left one.
    texels: [u32; 8],
    /// The weights of the left ones and of the right ones, each in both halves of its lane.
    weights: [[u32; 8]; 2],
}

/// One thread's working memory for resampling.
#[derive(Default)]
pub(super) struct Resampler {
    /// For each octet of a row, as many as it takes to span a footprint.
    columns: Vec<Pairs>,
    /// Reading pairs from a line that was only just written would stall, so one is a row ahead.
    lines: [Vec<u32>; 2],
}

impl Resampler {
    /// Gives the pixels of `area` their colours. `window` has the [`texels_under`] it.
    pub(super) fn resample(
        &mut self,
        level: Level,
        [across, down]: [Axis; 2],
        window: View<'_>,
        area: Area,
        target: &mut Bitmap,
    ) {
        for line in &mut self.lines {
            // A last pair may reach beyond the window, with no weight.
            line.resize(window.area.width() + 1, 0);
        }

        dispatch!(level, simd => {
            let pairs = self.plan_columns(across, window.area, area);
            self.blend(simd, down, pairs, &window, area, target);
        });
    }

    /// Says how many pairs each octet has.
    #[inline(always)]
    fn plan_columns(&mut self, across: Axis, window: Area, area: Area) -> usize {
        let count = (across.span() as usize).div_ceil(2);
        self.columns.clear();

        for left in (area.x0..area.x1).step_by(8) {
            let footprints: [Footprint; 8] =
                std::array::from_fn(|lane| across.footprint((left + lane as i32).min(area.x1 - 1)));

            for index in (0..2 * count as i32).step_by(2) {
                let mut pairs = Pairs::default();
                for (lane, footprint) in footprints.into_iter().enumerate() {
                    pairs.texels[lane] = (footprint.first_texel() + index - window.x0) as u32;
                    pairs.weights[0][lane] = u32::from(footprint.weight(index)) * 0x1_0001;
                    pairs.weights[1][lane] = u32::from(footprint.weight(index + 1)) * 0x1_0001;
                }
                self.columns.push(pairs);
            }
        }
        count
    }

    #[inline(always)]
    fn blend<S: Simd>(
        &mut self,
        simd: S,
        down: Axis,
        pairs: usize,
        window: &View<'_>,
        area: Area,
        target: &mut Bitmap,
    ) {
        let [line, next_line] = &mut self.lines;
        blend_rows(simd, down.footprint(area.y0), window, next_line);

        for y in area.rows() {
            std::mem::swap(line, next_line);
            if y + 1 < area.y1 {
                blend_rows(simd, down.footprint(y + 1), window, next_line);
            }

            let (octets, rest) = target.row_mut(area, y).as_chunks_mut();
            let mut columns = self.columns.chunks_exact(pairs);
            for (octet, pairs) in octets.iter_mut().zip(columns.by_ref()) {
                *octet = blend_columns(simd, pairs, line).to_array();
            }
            if let Some(pairs) = columns.next() {
                rest.copy_from_slice(&blend_columns(simd, pairs, line).to_array()[..rest.len()]);
            }
        }
    }
}

/// Blends the rows of texels under one row of pixels.
#[inline(always)]
fn blend_rows<S: Simd>(simd: S, footprint: Footprint, window: &View<'_>, line: &mut [u32]) {
    let mut rows = SmallVec::<[(&[u32], u16); 8]>::new();
    let mut index = 0;
    while footprint.weight_of_first(index) < WHOLE {
        let weight = footprint.weight(index);
        if weight > 0 {
            rows.push((
                window.row(window.area, footprint.first_texel() + index),
                weight,
            ));
        }
        index += 1;
    }

    match *rows.as_slice() {
        [(only, _)] => line[..only.len()].copy_from_slice(only),
        [first, second] => add_rows(simd, &[first, second], line),
        [first, second, third] => add_rows(simd, &[first, second, third], line),
        _ => add_rows(simd, &rows, line),
    }
}

/// It is inlined for each common number of rows, which unrolls its inner loop.
#[inline(always)]
fn add_rows<S: Simd>(simd: S, rows: &[(&[u32], u16)], line: &mut [u32]) {
    let width = rows[0].0.len();

    for octet in 0..width.div_ceil(8) {
        // The last eight overlap those before them.
        let start = (8 * octet).min(width - 8);

        let mut sum = WeightedSum::new(simd);
        for &(row, weight) in rows {
            let texels = u32x8::from_slice(simd, &row[..width][start..start + 8]);
            sum.add(texels, u16x16::splat(simd, weight));
        }
        sum.get().store_slice(&mut line[start..start + 8]);
    }
}

#[inline(always)]
fn blend_columns<S: Simd>(simd: S, all_pairs: &[Pairs], line: &[u32]) -> u32x8<S> {
    let mut sum = WeightedSum::new(simd);
    assert!(!line.is_empty());

    for pairs in all_pairs {
        let mut words = [[0; 4]; 2];
        for (lane, &index) in pairs.texels.iter().enumerate() {
            assert!((index as usize) < line.len() - 1);
            words[lane % 2][lane / 2] = pair_at(line, index as usize);
        }

        let texels = Neighbours::from_pairs(simd, &words);
        let [left, right] = &pairs.weights;
        sum.add(texels.left, u32x8::from_slice(simd, left).bitcast());
        sum.add(texels.right, u32x8::from_slice(simd, right).bitcast());
    }
    sum.get()
}

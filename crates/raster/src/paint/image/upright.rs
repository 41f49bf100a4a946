//! Resamples under a map that only scales and moves, which is how images are reduced too.
//!
//! A pixel is the mean of the texels under it, each by its area. Where a pixel is smaller than a
//! texel it is taken to be as large as one, which is the same as a bilinear tap.
//!
//! All pixels of a row read the same rows of texels, so those are blended into one line first, in
//! plain vector code. Only the second pass, along that line, has to pick texels one by one.
//! Where there are far fewer rows of texels than of pixels, that pass comes first.

use fearless_simd::{Level, dispatch, f32x8, i32x8, prelude::*, u16x16, u32x8};
use smallvec::SmallVec;

use crate::area::{Area, ceil, floor};
use crate::bilinear::LoadedPairs;
use crate::bitmap::{Bitmap, View};
use crate::content::Smoothing;
use crate::pixel::{WeightedSum, in_both_halves, mix8};

/// The weights of a pixel's texels add up to this.
const WHOLE: i32 = 256;

/// With no more texels than this from one row of pixels to the next, columns are blended first.
const ENLARGING_STEP: f64 = 0.6;

/// One axis of the map from pixels to texels.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    scale: f64,
    offset: f64,
    /// The length of a footprint, in texels.
    length: f64,
    is_sharp: bool,
    /// Known where the axis enlarges by a power of two, as a blur's does.
    steps: Option<Steps>,
}

/// Footprints that are one texel long and evenly spaced in 256ths, and so need no floating point.
#[derive(Clone, Copy)]
struct Steps {
    /// Where that of pixel 0 starts. Far from it the sum may wrap, and come right again.
    first: i32,
    step: i32,
}

impl Steps {
    fn new(scale: f64, offset: f64) -> Option<Self> {
        /// With no finer fractions than this, the arithmetic in floating point is exact too.
        const FINEST: f64 = (1 << 16) as f64;

        let step = scale * 256.0;
        let is_exact = step == step.trunc() && offset * FINEST == (offset * FINEST).trunc();
        if !is_exact || scale.abs() > 1.0 || offset.abs() > FINEST {
            return None;
        }

        Some(Self {
            first: floor((scale / 2.0 + offset - 0.5) * 256.0 + 0.5),
            step: step as i32,
        })
    }

    #[inline(always)]
    fn start(self, pixel: i32) -> i32 {
        self.first.wrapping_add(self.step.wrapping_mul(pixel))
    }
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
}

impl Axis {
    /// The axis on which the edge of pixel p falls at the texel coordinate `scale · p + offset`.
    pub(super) fn new(scale: f64, offset: f64, smoothing: Smoothing) -> Self {
        let is_sharp = smoothing == Smoothing::Pixelated && scale.abs() <= 1.0;
        let length = if is_sharp { 0.0 } else { scale.abs().max(1.0) };

        Self {
            scale,
            offset,
            length,
            is_sharp,
            steps: Steps::new(scale, offset).filter(|_| !is_sharp),
        }
    }

    /// The most texels that a footprint touches.
    fn span(&self) -> i32 {
        ceil(self.length) + 1
    }

    #[inline(always)]
    fn footprint(&self, pixel: i32) -> Footprint {
        if let Some(steps) = self.steps {
            return Footprint {
                start: steps.start(pixel),
                density: 1.0,
            };
        }

        let center = self.scale * (f64::from(pixel) + 0.5) + self.offset;
        let start = (center - self.length / 2.0) * 256.0;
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
    /// Two rows are done at once, so that they share the work of picking texels.
    lines: [Vec<u32>; 2],
    /// The rows of texels, at the width of the pixels.
    widened: Bitmap,
}

impl Resampler {
    /// Gives the pixels of `area` their colours. `window` has the [`texels_under`] it, except that
    /// it may end early on the right and below, where its last texels then go on.
    pub(super) fn resample(
        &mut self,
        level: Level,
        [across, down]: [Axis; 2],
        window: View<'_>,
        area: Area,
        target: &mut Bitmap,
    ) {
        for line in &mut self.lines {
            // A last pair may reach beyond the window.
            line.resize(window.area.width() + 1, 0);
        }

        dispatch!(level, simd => {
            let pairs = self.plan_columns(simd, across, window.area, area);
            if down.scale.abs() <= ENLARGING_STEP {
                self.blend_columns_first(simd, down, pairs, &window, area, target);
            } else {
                self.blend_rows_first(simd, down, pairs, &window, area, target);
            }
        });
    }

    /// Says how many pairs each octet has.
    #[inline(always)]
    fn plan_columns<S: Simd>(&mut self, simd: S, across: Axis, window: Area, area: Area) -> usize {
        let count = (across.span() as usize).div_ceil(2);
        let density = across.footprint(0).density;
        self.columns.clear();

        for left in (area.x0..area.x1).step_by(8) {
            let pixels = (i32x8::from_fn(simd, |lane| lane as i32) + left).min(area.x1 - 1);
            let starts = match across.steps {
                Some(Steps { first, step }) => pixels * step + first,
                None => i32x8::from_fn(simd, |lane| across.footprint(pixels[lane]).start),
            };
            let mut texels = (starts >> 8) - window.x0;

            // As in `Footprint::weight_of_first`, for one texel more each time.
            let mut covered: f32x8<S> = (-(starts & 255)).to_float();
            let mut before = i32x8::splat(simd, 0);
            for _ in 0..count {
                let mut pairs = Pairs::default();
                let in_window: u32x8<S> = texels.min(window.width() as i32 - 1).bitcast();
                pairs.texels = in_window.to_array();
                texels += 2;

                for weights in &mut pairs.weights {
                    covered += 256.0;
                    let so_far: i32x8<S> = (covered * density + 0.5).min(WHOLE as f32).to_int();
                    *weights = in_both_halves((so_far - before).bitcast()).to_array();
                    before = so_far;
                }
                self.columns.push(pairs);
            }
        }
        count
    }

    #[inline(always)]
    fn blend_columns_first<S: Simd>(
        &mut self,
        simd: S,
        down: Axis,
        pairs: usize,
        window: &View<'_>,
        area: Area,
        target: &mut Bitmap,
    ) {
        let texels = window.area;
        let width = area.width().next_multiple_of(8);
        self.widened
            .reuse_for(Area::sized(area.x0, texels.y0, width, texels.height()));

        for upper in texels.rows().step_by(2) {
            let rows = [upper, (upper + 1).min(texels.y1 - 1)];
            for (y, line) in rows.into_iter().zip(&mut self.lines) {
                line[..texels.width()].copy_from_slice(window.row(texels, y));
                repeat_last_texel(line);
            }
            put_columns(
                simd,
                &self.columns,
                pairs,
                &self.lines,
                rows,
                self.widened.area,
                &mut self.widened,
            );
        }

        let widened = self.widened.view();
        if let Some(steps) = down.steps
            && area.width() == width
        {
            return mix_rows(simd, steps, &widened, area, target);
        }

        let [line, _] = &mut self.lines;
        line.resize(width, 0);
        for y in area.rows() {
            if area.width() == width {
                blend_rows(simd, down.footprint(y), &widened, target.row_mut(area, y));
            } else {
                blend_rows(simd, down.footprint(y), &widened, line);
                target
                    .row_mut(area, y)
                    .copy_from_slice(&line[..area.width()]);
            }
        }
    }

    #[inline(always)]
    fn blend_rows_first<S: Simd>(
        &mut self,
        simd: S,
        down: Axis,
        pairs: usize,
        window: &View<'_>,
        area: Area,
        target: &mut Bitmap,
    ) {
        for upper in area.rows().step_by(2) {
            let rows = [upper, (upper + 1).min(area.y1 - 1)];
            for (y, line) in rows.into_iter().zip(&mut self.lines) {
                blend_rows(simd, down.footprint(y), window, line);
                repeat_last_texel(line);
            }
            put_columns(simd, &self.columns, pairs, &self.lines, rows, area, target);
        }
    }
}

/// Gives each row of `area`, which is whole octets wide, its mix of two rows of `window`.
#[inline(always)]
fn mix_rows<S: Simd>(simd: S, steps: Steps, window: &View<'_>, area: Area, target: &mut Bitmap) {
    let last = window.area.y1 - 1;

    for y in area.rows() {
        let start = steps.start(y);
        let (upper, _) = window.row(area, (start >> 8).min(last)).as_chunks::<8>();
        let (lower, _) = window
            .row(area, ((start >> 8) + 1).min(last))
            .as_chunks::<8>();
        let (pixels, _) = target.row_mut(area, y).as_chunks_mut::<8>();

        let shares = in_both_halves(u32x8::splat(simd, start as u32 & 255));
        for (pixels, (upper, lower)) in pixels.iter_mut().zip(upper.iter().zip(lower)) {
            let upper = u32x8::from_slice(simd, upper);
            let lower = u32x8::from_slice(simd, lower);
            *pixels = mix8(upper, lower, shares).to_array();
        }
    }
}

/// Fills the one place that a line has beyond its window.
#[inline(always)]
fn repeat_last_texel(line: &mut [u32]) {
    if let [.., last, beyond] = line {
        *beyond = *last;
    }
}

/// Resamples two lines into two `rows` of `area`. Each octet has so many `pairs` of the `columns`.
#[inline(always)]
fn put_columns<S: Simd>(
    simd: S,
    columns: &[Pairs],
    pairs: usize,
    lines: &[Vec<u32>; 2],
    rows: [i32; 2],
    area: Area,
    target: &mut Bitmap,
) {
    for (left, pairs) in (area.x0..).step_by(8).zip(columns.chunks_exact(pairs)) {
        let octet = Area::sized(left, rows[0], 8, 1).intersect(area);

        for (y, colors) in rows.into_iter().zip(blend_columns(simd, pairs, lines)) {
            let pixels = target.row_mut(octet, y);
            match pixels.first_chunk_mut() {
                Some(all) => *all = colors.to_array(),
                None => pixels.copy_from_slice(&colors.to_array()[..pixels.len()]),
            }
        }
    }
}

/// Blends the rows of texels under one row of pixels.
#[inline(always)]
fn blend_rows<S: Simd>(simd: S, footprint: Footprint, window: &View<'_>, line: &mut [u32]) {
    let row = |count: i32| {
        let y = (footprint.first_texel() + count).min(window.area.y1 - 1);
        window.row(window.area, y)
    };

    // Enlarging always has two rows, which need no list.
    if footprint.weight_of_first(2) == WHOLE {
        let first = footprint.weight_of_first(1);
        let rows = [(row(0), first as u16), (row(1), (WHOLE - first) as u16)];
        return add_rows(simd, &rows, line);
    }

    let mut rows = SmallVec::<[(&[u32], u16); 8]>::new();
    let mut count = 0;
    let mut before = 0;
    while before < WHOLE {
        let so_far = footprint.weight_of_first(count + 1);
        if so_far > before {
            rows.push((row(count), (so_far - before) as u16));
        }
        before = so_far;
        count += 1;
    }

    match *rows.as_slice() {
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
fn blend_columns<S: Simd>(simd: S, all_pairs: &[Pairs], lines: &[Vec<u32>; 2]) -> [u32x8<S>; 2] {
    let upper = lines[0].as_slice();
    let lower = &lines[1][..upper.len()];

    let mut sums = [WeightedSum::new(simd); 2];
    for pairs in all_pairs {
        let mut words = [LoadedPairs::default(); 2];
        for (lane, &index) in pairs.texels.iter().enumerate() {
            let index = index as usize;
            words[0].load(lane, upper, index);
            words[1].load(lane, lower, index);
        }

        let [left, right] = &pairs.weights;
        for (sum, words) in sums.iter_mut().zip(&words) {
            let texels = words.neighbours(simd);
            sum.add(texels.left, u32x8::from_slice(simd, left).bitcast());
            sum.add(texels.right, u32x8::from_slice(simd, right).bitcast());
        }
    }
    [sums[0].get(), sums[1].get()]
}

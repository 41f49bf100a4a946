//! The weights of a blur, and the convolution with them.
//!
//! It is done in integers, so that a pixel does not depend on where its bitmap starts. Since a wide
//! blur is reduced first, a kernel is short, and is applied as it is: down, and then across.

use fearless_simd::{Level, dispatch, prelude::*, u16x16};

use crate::area::Area;
use crate::bitmap::{Bitmap, View};

/// From this deviation on, three box blurs stand for the Gaussian, as Filter Effects §9.14 allows
/// and as browsers have it.
const BOXES_FROM: f64 = 2.0;

/// Up to this deviation, a neighbour's weight rounds to nothing.
const NEGLIGIBLE: f64 = 0.05;

/// A blur is reduced for as long as its deviation stays this many texels. Enlarging it then errs by
/// up to four levels at the peak of a white bar on black.
const LEAST_DEVIATION: f64 = 2.3;

/// The first halving errs less for the same deviation, and saves the most, so it comes sooner.
const LEAST_DEVIATION_WHEN_HALVED: f64 = 1.9;

/// What reducing and enlarging are taken to add to the variance, in square texels. At an edge that
/// lies on the grid, as the content's own sides do, they add about twice that. The blur so errs on
/// the wide side, toward the true Gaussian, which the three boxes fall 6% short of.
const RESAMPLING_VARIANCE: f64 = 1.0 / 24.0;

/// No kernel reads further than this many texels.
pub(super) const LONGEST_RADIUS: usize = 13;

/// What the weights of one side of a kernel add up to, with half of the middle one.
const HALF_OF_THE_WEIGHT: u32 = 1 << 15;

/// The bits of fraction in a channel between the two passes. The sum of two still fits 16 bits.
const FRACTION_BITS: u32 = 7;

/// How many channels are summed at once, which is few enough for the sums to stay in registers.
const LANES: usize = VECTORS * 16;
const VECTORS: usize = 4;

/// How many pixels make a texel, for a standard deviation in pixels. It is a power of two.
pub(super) fn reduction(deviation: f64) -> usize {
    let actual = Boxes::for_deviation(deviation).variance().sqrt();

    if actual < LEAST_DEVIATION_WHEN_HALVED * 2.0 {
        return 1;
    }

    let mut reduction = 2;
    while actual >= LEAST_DEVIATION * (2 * reduction) as f64 {
        reduction *= 2;
    }
    reduction
}

/// A blur along one axis, for the texels that [`reduction`] chooses.
pub(super) struct Kernel {
    /// In 65,536ths, for the two texels at each distance. At distance 0 those are the same one.
    weights: Vec<u16>,
}

impl Kernel {
    /// For a standard deviation in pixels.
    pub(super) fn new(deviation: f64) -> Self {
        if deviation.is_nan() || deviation <= NEGLIGIBLE {
            return Self::from_heights(&[1.0]);
        }
        if deviation < BOXES_FROM {
            return Self::from_heights(&gaussian(deviation));
        }

        let boxes = Boxes::for_deviation(deviation);
        let texel = reduction(deviation) as f64;
        if texel == 1.0 {
            return Self::from_heights(&boxes.heights());
        }

        let variance = boxes.variance() / (texel * texel) - RESAMPLING_VARIANCE;
        Self::from_heights(&spline(variance))
    }

    /// From the kernel's height at each distance, in any unit.
    fn from_heights(heights: &[f64]) -> Self {
        let total = 2.0 * heights.iter().sum::<f64>() - heights[0];

        let mut weights = vec![0];
        for height in &heights[1..] {
            weights.push((height / total * f64::from(2 * HALF_OF_THE_WEIGHT) + 0.5) as u16);
        }
        while weights.len() > 1 && weights.last() == Some(&0) {
            weights.pop();
        }

        // The middle takes up the rounding, so that a plain colour stays exactly as it is.
        let sides: u32 = weights.iter().copied().map(u32::from).sum();
        weights[0] = (HALF_OF_THE_WEIGHT - sides) as u16;
        Self { weights }
    }

    /// How many texels away it reads.
    fn radius(&self) -> usize {
        self.weights.len() - 1
    }
}

fn gaussian(deviation: f64) -> Vec<f64> {
    let radius = (3.0 * deviation).ceil() as i32;

    let mut heights = Vec::new();
    for distance in 0..=radius {
        let x = f64::from(distance) / deviation;
        heights.push(libm::exp(-x * x / 2.0));
    }
    heights
}

/// Three equal box blurs whose width need not be whole, which make a quadratic B-spline.
fn spline(variance: f64) -> Vec<f64> {
    let width = 2.0 * variance.sqrt();
    let radius = (1.5 * width) as i32;

    let mut heights = Vec::new();
    for distance in 0..=radius {
        let x = f64::from(distance) / width;
        let outer = (1.5 - x).max(0.0);
        let inner = (0.5 - x).max(0.0);
        heights.push(outer * outer - 3.0 * inner * inner);
    }
    heights
}

/// The widths of the spec's three box blurs.
struct Boxes([usize; 3]);

impl Boxes {
    /// Beyond this width, nothing that a canvas can hold would show.
    const WIDEST: f64 = (1 << 28) as f64;

    /// One of even width has no middle, so the first two lean opposite ways, and the third is wider.
    fn for_deviation(deviation: f64) -> Self {
        let width = deviation.max(0.0) * 3.0 * std::f64::consts::TAU.sqrt() / 4.0 + 0.5;
        let width = (width.min(Self::WIDEST) as usize).max(1);
        Self([width, width, width | 1])
    }

    fn variance(&self) -> f64 {
        let of_one = |width: usize| (width as f64 * width as f64 - 1.0) / 12.0;
        self.0.into_iter().map(of_one).sum()
    }

    fn heights(&self) -> Vec<f64> {
        let mut whole = vec![1.0];
        for width in self.0 {
            let mut wider = vec![0.0; whole.len() + width - 1];
            for (start, height) in whole.into_iter().enumerate() {
                for sum in &mut wider[start..start + width] {
                    *sum += height;
                }
            }
            whole = wider;
        }
        whole.split_off(whole.len() / 2)
    }
}

/// The texels that blurring `area` reads.
pub(super) fn read_for(area: Area, across: &Kernel, down: &Kernel) -> Area {
    Area {
        x0: area.x0 - across.radius() as i32,
        y0: area.y0 - down.radius() as i32,
        x1: area.x1 + across.radius() as i32,
        y1: area.y1 + down.radius() as i32,
    }
}

/// The texels of `area` after a blur. `source` has those that are [read for](read_for) it.
pub(super) fn convolve(
    level: Level,
    source: View<'_>,
    across: &Kernel,
    down: &Kernel,
    area: Area,
) -> Bitmap {
    let read = read_for(area, across, down);
    let mut result = Bitmap::new(area);

    // Both passes work in whole runs of lanes, so their lines have room for a last one to run over.
    let channels = (4 * area.width()).next_multiple_of(LANES);
    let mut line = vec![0; channels + 8 * across.radius() + LANES];
    let mut blurred = vec![0; channels];
    let mut rows: Vec<&[u8]> = Vec::with_capacity(read.height());
    for y in read.rows() {
        rows.push(bytemuck::cast_slice(source.row(read, y)));
    }

    for (y, rows) in area.rows().zip(rows.windows(2 * down.radius() + 1)) {
        let pixels = bytemuck::cast_slice_mut(result.row_mut(area, y));
        dispatch!(level, _simd => convolve_down(rows, &down.weights, &mut line));
        dispatch!(level, simd => convolve_across(simd, &line, &across.weights, &mut blurred));
        dispatch!(level, _simd => round_to_bytes(&blurred, across.radius(), pixels));
    }
    result
}

/// `value` times a weight in 65,536ths. Every vector instruction set has this as one instruction.
#[inline(always)]
fn weighted(value: u16, weight: u16) -> u16 {
    (u32::from(value).wrapping_mul(weight.into()) >> 16) as u16
}

/// Blends an odd number of rows into one line, with fractions.
#[inline(always)]
fn convolve_down(rows: &[&[u8]], weights: &[u16], line: &mut [u16]) {
    let length = rows[0].len();
    if length < LANES {
        for start in 0..length {
            convolve_columns::<1>(rows, weights, start, line);
        }
        return;
    }

    for start in (0..length).step_by(LANES) {
        // The last run overlaps the one before it.
        convolve_columns::<LANES>(rows, weights, start.min(length - LANES), line);
    }
}

/// No sum overflows. Wrapping only keeps a debug build's checks out of the loop.
#[inline(always)]
fn convolve_columns<const COUNT: usize>(
    rows: &[&[u8]],
    weights: &[u16],
    start: usize,
    line: &mut [u16],
) {
    let middle = weights.len() - 1;

    let mut sums = [0_u16; COUNT];
    for (distance, &weight) in weights.iter().enumerate() {
        let above = &rows[middle - distance][start..][..COUNT];
        let below = &rows[middle + distance][start..][..COUNT];

        for lane in 0..COUNT {
            let pair = u16::from(above[lane]).wrapping_add(below[lane].into());
            sums[lane] = sums[lane].wrapping_add(weighted(pair << FRACTION_BITS, weight));
        }
    }
    line[start..][..COUNT].copy_from_slice(&sums);
}

/// Blends each pixel of a line with its neighbours, which start with the first of the line.
#[inline(always)]
fn convolve_across<S: Simd>(simd: S, line: &[u16], weights: &[u16], result: &mut [u16]) {
    let radius = weights.len() - 1;

    let (runs, _) = result.as_chunks_mut::<LANES>();
    for (index, run) in runs.iter_mut().enumerate() {
        let middle = index * LANES + 4 * radius;

        let mut sums = [u16x16::splat(simd, 0); VECTORS];
        for (distance, &weight) in weights.iter().enumerate() {
            let left = &line[middle - 4 * distance..][..LANES];
            let right = &line[middle + 4 * distance..][..LANES];

            for (vector, sum) in sums.iter_mut().enumerate() {
                let load = |side: &[u16]| u16x16::from_slice(simd, &side[16 * vector..][..16]);
                let pair = (load(left) + load(right)).to_array();
                *sum += u16x16::from_fn(simd, |lane| weighted(pair[lane], weight));
            }
        }

        for (sum, lanes) in sums.into_iter().zip(run.chunks_exact_mut(16)) {
            sum.store_slice(lanes);
        }
    }
}

#[inline(always)]
fn round_to_bytes(sums: &[u16], radius: usize, bytes: &mut [u8]) {
    // Each product of both passes was rounded down, by half a unit on average.
    let rounding = (1 << (FRACTION_BITS - 1)) + radius as u16;

    for (byte, sum) in bytes.iter_mut().zip(sums) {
        *byte = (sum.wrapping_add(rounding) >> FRACTION_BITS) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Blurs `area` of a picture that is given pixel by pixel.
    fn blurred(kernel: &Kernel, area: Area, pixel: impl Fn(i32, i32) -> u32) -> Bitmap {
        let read = read_for(area, kernel, kernel);
        let pixels = read.cells(1, 1).map(|at| pixel(at.x0, at.y0)).collect();
        let source = Bitmap { area: read, pixels };
        convolve(Level::new(), source.view(), kernel, kernel, area)
    }

    #[test]
    fn a_plain_color_stays_as_it_is_under_every_kernel() {
        for tenths in 0..200 {
            let kernel = Kernel::new(f64::from(tenths) / 10.0);
            assert!(kernel.radius() <= LONGEST_RADIUS, "{tenths}");

            for color in [u32::MAX, 0x8040_0100, 0xfe7f_fe01] {
                let result = blurred(&kernel, Area::sized(0, 0, 19, 1), |_, _| color);
                assert_eq!(result.pixels, [color; 19], "{tenths}");
            }
        }
    }

    #[test]
    fn a_pixel_does_not_depend_on_the_area_around_it() {
        let kernel = Kernel::new(1.3);
        let noise = |x: i32, y: i32| fastrand::Rng::with_seed((x * 999 + y) as u64).u32(..);

        let part = Area::sized(17, 3, 2, 2);
        let whole = blurred(&kernel, Area::sized(0, 0, 50, 9), noise);
        assert_eq!(
            blurred(&kernel, part, noise).pixels,
            whole.cropped(part).pixels
        );
    }
}

//! The convolution of texels with a blur's kernels.
//!
//! It is done in integers, so that a pixel does not depend on where its bitmap starts. Since a wide
//! blur is reduced first, a kernel is short, and is applied as it is: down, and then across.

use fearless_simd::{Level, dispatch, prelude::*, u16x16};

use super::kernel::Kernel;
use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::pixel::{PAIR, alpha};

/// The bits of fraction in a channel between the two passes. The sum of two still fits 16 bits.
const FRACTION_BITS: u32 = 7;

/// How many channels are summed at once, which is few enough for the sums to stay in registers.
const LANES: usize = VECTORS * 16;
const VECTORS: usize = 4;

/// The colour of content that has only one, as that of a shadow does. Its alpha alone is then
/// blurred, which is a quarter of the work.
#[derive(Clone, Copy)]
pub(super) struct Tint {
    /// Each channel's share of the alpha, in 256ths: red and blue, and green and alpha.
    even: u32,
    odd: u32,
}

impl Tint {
    pub(super) fn of(color: u32) -> Self {
        let opacity = alpha(color).max(1);
        let share = |channel: u8| (u32::from(channel) * 256 + opacity / 2) / opacity;

        let [red, green, blue, _] = color.to_le_bytes();
        Self {
            even: share(red) | share(blue) << 16,
            odd: share(green) | 256 << 16,
        }
    }

    /// No product overflows. Wrapping only keeps a debug build's checks out of the loop.
    #[inline(always)]
    fn at(self, alpha: u8) -> u32 {
        const HALVES: u32 = 0x0080_0080;

        let times = |pair: u32| pair.wrapping_mul(alpha.into()).wrapping_add(HALVES);
        (times(self.even) >> 8 & PAIR) | (times(self.odd) & !PAIR)
    }
}

/// Both passes of a blur.
pub(super) struct Convolution {
    pub level: Level,
    pub across: Kernel,
    pub down: Kernel,
    pub tint: Option<Tint>,
}

impl Convolution {
    /// The texels that blurring `area` reads.
    pub(super) fn read_for(&self, area: Area) -> Area {
        Area {
            x0: area.x0 - self.across.radius() as i32,
            y0: area.y0 - self.down.radius() as i32,
            x1: area.x1 + self.across.radius() as i32,
            y1: area.y1 + self.down.radius() as i32,
        }
    }

    /// The texels of `area` after the blur. `source` has those that are [read for](Self::read_for) it.
    pub(super) fn apply(&self, source: View<'_>, area: Area) -> Bitmap {
        let source = source.cropped(self.read_for(area));
        let mut result = Bitmap::new(area);

        match self.tint {
            Some(tint) => self.of_alphas(source, tint, &mut result),
            None => self.of_colors(source, &mut result),
        }
        result
    }

    fn of_colors(&self, source: View<'_>, result: &mut Bitmap) {
        let mut rows: Vec<&[u8]> = Vec::with_capacity(source.area.height());
        for y in source.area.rows() {
            rows.push(bytemuck::cast_slice(source.row(source.area, y)));
        }

        let area = result.area;
        let mut lines = RowSums::new(rows[0].len());
        for (y, rows) in area.rows().zip(rows.windows(2 * self.down.radius() + 1)) {
            let channels = bytemuck::cast_slice_mut(result.row_mut(area, y));
            self.of_row(rows, 4, &mut lines, channels);
        }
    }

    fn of_alphas(&self, source: View<'_>, tint: Tint, result: &mut Bitmap) {
        let width = source.area.width();
        let mut alphas = vec![0; source.area.len()];
        for (y, alphas) in source.area.rows().zip(alphas.chunks_exact_mut(width)) {
            let pixels = source.row(source.area, y);
            dispatch!(self.level, _simd => for (byte, &pixel) in alphas.iter_mut().zip(pixels) {
                *byte = alpha(pixel) as u8;
            });
        }
        let rows: Vec<&[u8]> = alphas.chunks_exact(width).collect();

        let area = result.area;
        let mut lines = RowSums::new(width);
        let mut blurred = vec![0; area.width()];
        for (y, rows) in area.rows().zip(rows.windows(2 * self.down.radius() + 1)) {
            self.of_row(rows, 1, &mut lines, &mut blurred);

            let pixels = result.row_mut(area, y);
            dispatch!(self.level, _simd => for (pixel, &alpha) in pixels.iter_mut().zip(&blurred) {
                *pixel = tint.at(alpha);
            });
        }
    }

    /// Blurs the middle one of `rows`, whose texels have so many `channels` each.
    fn of_row(&self, rows: &[&[u8]], channels: usize, lines: &mut RowSums, result: &mut [u8]) {
        let Self { across, down, .. } = self;
        let blurred = &mut lines.across[..result.len().next_multiple_of(LANES)];
        let line = &mut lines.down;

        dispatch!(self.level, _simd => convolve_down(rows, &down.weights, line));
        dispatch!(self.level, simd => convolve_across(simd, line, &across.weights, channels, blurred));
        dispatch!(self.level, _simd => round_to_bytes(blurred, across.radius(), result));
    }
}

/// A row after each pass, with fractions.
struct RowSums {
    down: Vec<u16>,
    across: Vec<u16>,
}

impl RowSums {
    /// Both passes work in whole runs of lanes, so there is room for a last one to run over.
    fn new(length: usize) -> Self {
        Self {
            down: vec![0; length + LANES],
            across: vec![0; length + LANES],
        }
    }
}

/// `value` times a weight in 65,536ths. Every vector instruction set has this as one instruction.
#[inline(always)]
fn weighted(value: u16, weight: u16) -> u16 {
    (u32::from(value).wrapping_mul(weight.into()) >> 16) as u16
}

/// Blends an odd number of rows into one line, with fractions.
#[inline(always)]
fn convolve_down(rows: &[&[u8]], weights: &[u16], line: &mut [u16]) {
    match rows[0].len() {
        LANES.. => convolve_runs::<LANES>(rows, weights, line),
        16.. => convolve_runs::<16>(rows, weights, line),
        _ => convolve_runs::<1>(rows, weights, line),
    }
}

/// The rows are at least `COUNT` long.
#[inline(always)]
fn convolve_runs<const COUNT: usize>(rows: &[&[u8]], weights: &[u16], line: &mut [u16]) {
    let length = rows[0].len();
    for start in (0..length).step_by(COUNT) {
        // The last run overlaps the one before it.
        convolve_columns::<COUNT>(rows, weights, start.min(length - COUNT), line);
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
fn convolve_across<S: Simd>(
    simd: S,
    line: &[u16],
    weights: &[u16],
    channels: usize,
    result: &mut [u16],
) {
    let radius = weights.len() - 1;

    let (runs, _) = result.as_chunks_mut::<LANES>();
    for (index, run) in runs.iter_mut().enumerate() {
        let middle = index * LANES + channels * radius;

        let mut sums = [u16x16::splat(simd, 0); VECTORS];
        for (distance, &weight) in weights.iter().enumerate() {
            let left = &line[middle - channels * distance..][..LANES];
            let right = &line[middle + channels * distance..][..LANES];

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
    use super::super::kernel::LONGEST_RADIUS;
    use super::*;
    use crate::pixel::scale;

    /// Blurs `area` of a picture that is given pixel by pixel.
    fn blurred(
        deviation: f64,
        tint: Option<Tint>,
        area: Area,
        pixel: impl Fn(i32, i32) -> u32,
    ) -> Bitmap {
        let convolution = Convolution {
            level: Level::new(),
            across: Kernel::new(deviation),
            down: Kernel::new(deviation),
            tint,
        };

        let read = convolution.read_for(area);
        let pixels = read.cells(1, 1).map(|at| pixel(at.x0, at.y0)).collect();
        convolution.apply(Bitmap { area: read, pixels }.view(), area)
    }

    fn noise(x: i32, y: i32) -> u32 {
        fastrand::Rng::with_seed((x * 999 + y) as u64).u32(..)
    }

    #[test]
    fn a_plain_color_stays_as_it_is_under_every_kernel() {
        for tenths in 0..200 {
            let deviation = f64::from(tenths) / 10.0;
            assert!(
                Kernel::new(deviation).radius() <= LONGEST_RADIUS,
                "{tenths}"
            );

            for color in [u32::MAX, 0x8040_0100, 0xfe7f_fe01] {
                for tint in [None, Some(Tint::of(color))] {
                    let result = blurred(deviation, tint, Area::sized(0, 0, 19, 1), |_, _| color);
                    assert_eq!(result.pixels, [color; 19], "{tenths}");
                }
            }
        }
    }

    #[test]
    fn a_pixel_does_not_depend_on_the_area_around_it() {
        let part = Area::sized(17, 3, 2, 2);
        let whole = blurred(1.3, None, Area::sized(0, 0, 50, 9), noise);
        assert_eq!(
            blurred(1.3, None, part, noise).pixels,
            whole.cropped(part).pixels
        );
    }

    #[test]
    fn a_tint_has_the_alpha_of_the_whole_blur_and_its_color_within_two_levels() {
        const ORANGE: u32 = 0xc010_80c0;

        let area = Area::sized(0, 0, 90, 9);
        let speckles = |x, y| scale(ORANGE, noise(x, y) & 0xff);
        let whole = blurred(2.5, None, area, speckles);
        let tinted = blurred(2.5, Some(Tint::of(ORANGE)), area, speckles);

        for (whole, tinted) in whole.pixels.into_iter().zip(tinted.pixels) {
            assert_eq!(alpha(whole), alpha(tinted));
            for (one, other) in whole.to_le_bytes().into_iter().zip(tinted.to_le_bytes()) {
                assert!(one.abs_diff(other) <= 2, "{whole:x} {tinted:x}");
            }
        }
    }
}

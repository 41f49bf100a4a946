//! Gaussian blur, in integers, so that a pixel does not depend on where its bitmap starts.
//!
//! Only columns are ever blurred. That combines whole rows, byte by byte, which vectorizes. The
//! other direction is the same again between two transpositions.

use crate::area::Area;
use crate::bitmap::Bitmap;

/// From this deviation on, three box blurs stand for the Gaussian, as Filter Effects §9.14 allows.
const BOXES_FROM: f64 = 2.0;

/// Up to this deviation, a neighbour's weight rounds to nothing.
const NEGLIGIBLE: f64 = 0.05;

/// How many pixels away a blur reads.
pub(super) fn reach(deviation: f64) -> i32 {
    if deviation > 0.0 {
        (3.0 * deviation).ceil() as i32 + 1
    } else {
        0
    }
}

/// Blurs by a deviation along x and one along y. Everything outside the bitmap counts as transparent.
#[inline(always)]
pub(super) fn blur(mut bitmap: Bitmap, across: f64, down: f64) -> Bitmap {
    for deviation in [down, across] {
        if deviation >= BOXES_FROM {
            for window in Window::three_for(deviation) {
                average_columns(&mut bitmap, window);
            }
        } else if deviation > NEGLIGIBLE {
            convolve_columns(&mut bitmap, &gaussian_weights(deviation));
        }
        bitmap = transposed(&bitmap);
    }
    bitmap
}

/// The rows that a box blur takes the mean of, beside a pixel's own.
#[derive(Clone, Copy)]
struct Window {
    above: usize,
    below: usize,
}

impl Window {
    /// The spec's three boxes. One of even size has no middle, so the first two lean opposite ways,
    /// and the third is a row larger.
    fn three_for(deviation: f64) -> [Self; 3] {
        let size = (deviation * 3.0 * std::f64::consts::TAU.sqrt() / 4.0 + 0.5) as usize;
        let short = (size - 1) / 2;
        let long = size / 2;

        let window = |above, below| Self { above, below };
        [window(short, long), window(long, short), window(long, long)]
    }
}

/// Keeps a running sum for each column, so that the time does not depend on the window's size.
#[inline(always)]
fn average_columns(bitmap: &mut Bitmap, window: Window) {
    /// With this many bits of fraction, 255 and its rounding still fit a word.
    const FRACTION_BITS: u32 = 23;
    const HALF: u32 = 1 << (FRACTION_BITS - 1);

    let stride = bitmap.area.width() * 4;
    let original = bitmap.pixels.clone();
    let source: &[u8] = bytemuck::cast_slice(&original);
    let target: &mut [u8] = bytemuck::cast_slice_mut(&mut bitmap.pixels);
    let row = |y: usize| source.get(y * stride..(y + 1) * stride).unwrap_or(&[]);

    let share = (1 << FRACTION_BITS) / (window.above + window.below + 1) as u32;
    let mut sums = vec![0_u32; stride];
    for y in 0..window.below {
        add_row(&mut sums, row(y), 1);
    }

    for (y, means) in target.chunks_exact_mut(stride).enumerate() {
        add_row(&mut sums, row(y + window.below), 1);

        for (mean, sum) in means.iter_mut().zip(&sums) {
            *mean = (sum.wrapping_mul(share).wrapping_add(HALF) >> FRACTION_BITS) as u8;
        }

        if y >= window.above {
            for (sum, &value) in sums.iter_mut().zip(row(y - window.above)) {
                *sum = sum.wrapping_sub(value.into());
            }
        }
    }
}

/// No sum overflows. Wrapping only keeps a debug build's checks out of the loop.
#[inline(always)]
fn add_row(sums: &mut [u32], row: &[u8], weight: u32) {
    for (sum, &value) in sums.iter_mut().zip(row) {
        *sum = sum.wrapping_add(weight.wrapping_mul(value.into()));
    }
}

/// The bits of fraction in a weight.
const WEIGHT_BITS: u32 = 16;

/// An odd number of weights, which add up to about one.
fn gaussian_weights(deviation: f64) -> Vec<u32> {
    let radius = (3.0 * deviation).ceil() as i32;

    let mut bell = Vec::new();
    for offset in -radius..=radius {
        let x = f64::from(offset) / deviation;
        bell.push(libm::exp(-x * x / 2.0));
    }

    let total: f64 = bell.iter().sum();
    let to_weight = |height: &f64| (height / total * f64::from(1 << WEIGHT_BITS) + 0.5) as u32;
    bell.iter().map(to_weight).collect()
}

#[inline(always)]
fn convolve_columns(bitmap: &mut Bitmap, weights: &[u32]) {
    let radius = weights.len() / 2;
    let stride = bitmap.area.width() * 4;
    let original = bitmap.pixels.clone();
    let source: &[u8] = bytemuck::cast_slice(&original);
    let target: &mut [u8] = bytemuck::cast_slice_mut(&mut bitmap.pixels);

    let mut sums = vec![0_u32; stride];
    for (y, results) in target.chunks_exact_mut(stride).enumerate() {
        // Starting from a half rounds the result.
        sums.fill(1 << (WEIGHT_BITS - 1));

        // Near the top, the first weights have no row.
        let rows = source.chunks_exact(stride).skip(y.saturating_sub(radius));
        for (row, &weight) in rows.zip(&weights[radius.saturating_sub(y)..]) {
            add_row(&mut sums, row, weight);
        }

        for (result, sum) in results.iter_mut().zip(&sums) {
            *result = (sum >> WEIGHT_BITS) as u8;
        }
    }
}

fn transposed(bitmap: &Bitmap) -> Bitmap {
    let old = bitmap.area;
    let area = Area {
        x0: old.y0,
        y0: old.x0,
        x1: old.y1,
        y1: old.x1,
    };

    let mut pixels = Vec::with_capacity(bitmap.pixels.len());
    for x in 0..old.width() {
        pixels.extend(bitmap.pixels.chunks_exact(old.width()).map(|row| row[x]));
    }
    Bitmap { area, pixels }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_falls_to_a_sixth_at_one_deviation() {
        for deviation in [1.5, 4.5, 9.5] {
            let mut bitmap = Bitmap::new(Area::sized(0, 0, 100, 1));
            bitmap.pixels[..50].fill(u32::MAX);

            let level = blur(bitmap, deviation, 0.0).pixels[50 + deviation as usize] >> 24;
            assert!(level.abs_diff(40) <= 4, "{deviation}: {level}");
        }
    }
}

//! Gaussian blur, in integers, so that a pixel does not depend on where its bitmap starts.

use crate::area::Area;
use crate::bitmap::Bitmap;

/// From this deviation on, three box blurs stand for the Gaussian, as Filter Effects §9.14 allows.
const BOXES_FROM: f64 = 2.0;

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
    // Rows are combined whole, which vectorizes; so the other direction goes through a transposition.
    for deviation in [down, across] {
        if deviation >= BOXES_FROM {
            let size = (deviation * 3.0 * std::f64::consts::TAU.sqrt() / 4.0 + 0.5) as usize;
            let (low, high) = ((size - 1) / 2, size / 2);
            for (before, after) in [(low, high), (high, low), (high, high)] {
                box_columns(&mut bitmap, before, after);
            }
        } else if deviation > 0.05 {
            weigh_columns(&mut bitmap, deviation);
        }
        bitmap = transposed(&bitmap);
    }
    bitmap
}

#[inline(always)]
fn box_columns(bitmap: &mut Bitmap, before: usize, after: usize) {
    let (stride, source) = (bitmap.area.width() * 4, bitmap.pixels.clone());
    let row = |y: usize| {
        bytemuck::cast_slice::<_, u8>(&source)
            .get(y * stride..(y + 1) * stride)
            .unwrap_or(&[])
    };
    let (mut sums, share) = (vec![0_u32; stride], (1 << 23) / (before + after + 1) as u32);
    for y in 0..after {
        sums.iter_mut()
            .zip(row(y))
            .for_each(|(sum, &value)| *sum += u32::from(value));
    }
    for (y, out) in bytemuck::cast_slice_mut::<_, u8>(&mut bitmap.pixels)
        .chunks_exact_mut(stride)
        .enumerate()
    {
        sums.iter_mut()
            .zip(row(y + after))
            .for_each(|(sum, &value)| *sum = sum.wrapping_add(value.into()));
        out.iter_mut().zip(&sums).for_each(|(out, sum)| {
            *out = (sum.wrapping_mul(share).wrapping_add(1 << 22) >> 23) as u8
        });
        if y >= before {
            sums.iter_mut()
                .zip(row(y - before))
                .for_each(|(sum, &value)| *sum = sum.wrapping_sub(value.into()));
        }
    }
}

#[inline(always)]
fn weigh_columns(bitmap: &mut Bitmap, deviation: f64) {
    let radius = (3.0 * deviation).ceil() as usize;
    let bell: Vec<f64> = (0..=2 * radius)
        .map(|tap| (tap as f64 - radius as f64) / deviation)
        .map(|x| libm::exp(-x * x / 2.0))
        .collect();
    let total: f64 = bell.iter().sum();
    let (stride, source) = (bitmap.area.width() * 4, bitmap.pixels.clone());
    let mut sums = vec![0_u32; stride];
    for (y, out) in bytemuck::cast_slice_mut::<_, u8>(&mut bitmap.pixels)
        .chunks_exact_mut(stride)
        .enumerate()
    {
        sums.fill(1 << 15);
        let rows = bytemuck::cast_slice::<_, u8>(&source)
            .chunks_exact(stride)
            .skip(y.saturating_sub(radius));
        for (row, weight) in rows.zip(&bell[radius.saturating_sub(y)..]) {
            let weight = (weight / total * 65536.0 + 0.5) as u32;
            sums.iter_mut().zip(row).for_each(|(sum, &value)| {
                *sum = sum.wrapping_add(weight.wrapping_mul(value.into()))
            });
        }
        out.iter_mut()
            .zip(&sums)
            .for_each(|(out, sum)| *out = (sum >> 16) as u8);
    }
}

fn transposed(bitmap: &Bitmap) -> Bitmap {
    let Area { x0, y0, x1, y1 } = bitmap.area;
    let width = bitmap.area.width();
    let mut pixels = Vec::with_capacity(bitmap.pixels.len());
    for x in 0..width {
        pixels.extend(bitmap.pixels.chunks_exact(width).map(|row| row[x]));
    }
    Bitmap {
        area: Area {
            x0: y0,
            y0: x0,
            x1: y1,
            y1: x1,
        },
        pixels,
    }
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

//! Convolution with a small kernel.

use super::color::pack_straight;
use super::stage::Stride;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::filter::Convolution;
use crate::pixel::{alpha, pack, unpremultiply};

/// The pixels that lie under one weight, for each pixel of `area`.
fn neighbours(kernel: &Convolution, column: usize, row: usize, stride: Stride, area: Area) -> Area {
    let x = column as i32 - kernel.target_x as i32;
    let y = row as i32 - kernel.target_y as i32;
    area.moved(x * stride.x, y * stride.y)
}

/// The pixels that are read to fill `area`.
pub(super) fn reads(kernel: &Convolution, stride: Stride, area: Area) -> Area {
    let first = neighbours(kernel, 0, 0, stride, area);
    let last = neighbours(kernel, kernel.columns - 1, kernel.rows() - 1, stride, area);
    first.union(last)
}

#[inline(always)]
pub(super) fn convolve(
    mut source: Bitmap,
    kernel: &Convolution,
    stride: Stride,
    area: Area,
) -> Bitmap {
    if kernel.preserves_alpha {
        for pixel in &mut source.pixels {
            *pixel = unpremultiply(*pixel);
        }
    }

    let mut result = source.cropped(area);
    let mut sums = vec![[0.0_f32; 4]; area.width()];
    for line in area.rows() {
        let line = Area::sized(area.x0, line, area.width(), 1);
        sums.fill([0.0; 4]);

        // Whole rows are added at a time, which vectorizes.
        for (index, &weight) in kernel.weights.iter().rev().enumerate() {
            if weight == 0.0 {
                continue;
            }
            let under = neighbours(
                kernel,
                index % kernel.columns,
                index / kernel.columns,
                stride,
                line,
            );
            let levels: &[u8] = bytemuck::cast_slice(source.row(under, under.y0));
            for (sum, &level) in sums.as_flattened_mut().iter_mut().zip(levels) {
                *sum += weight * f32::from(level);
            }
        }

        for (pixel, &sum) in result.row_mut(line, line.y0).iter_mut().zip(&sums) {
            *pixel = finish(sum, *pixel, kernel);
        }
    }
    result
}

/// The pixel for a weighted sum, where the input had `own`.
#[inline(always)]
fn finish(sum: [f32; 4], own: u32, kernel: &Convolution) -> u32 {
    if kernel.preserves_alpha {
        let mut color = sum.map(|level| level / 255.0 + kernel.bias);
        color[3] = alpha(own) as f32 / 255.0;
        return pack_straight(color);
    }

    // The bias is a straight colour, so it is multiplied by the alpha that comes out.
    let alpha = (sum[3] + kernel.bias * 255.0).clamp(0.0, 255.0);
    let mut color = sum.map(|level| level + kernel.bias * alpha);
    color[3] = alpha;
    pack(color)
}

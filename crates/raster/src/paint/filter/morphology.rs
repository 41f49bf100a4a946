//! Erosion and dilation, in time that grows with the logarithm of the radius.
//!
//! The extreme of a run of pixels is that of two shorter runs which cover it, even if they overlap.
//! So each pass combines the bitmap with a shifted copy of itself, and doubles the length of the
//! run that a pixel stands for.

use crate::area::Area;
use crate::bitmap::Bitmap;

/// Gives each pixel of `area` the extreme of each channel in a rectangle around it. That reaches as
/// far each way as `source` does beyond the area.
#[inline(always)]
pub(super) fn extremes(
    mut source: Bitmap,
    area: Area,
    choose: impl Fn(u8, u8) -> u8 + Copy,
) -> Bitmap {
    let width = source.area.width();
    let across = width - area.width() + 1;
    let down = source.area.height() - area.height() + 1;

    // A run that goes past the end of its row is wrong, but starts outside what is kept.
    combine_runs(&mut source.pixels, down, width, choose);
    source.pixels.truncate(width * area.height());
    combine_runs(&mut source.pixels, across, 1, choose);

    // Each result stands at the top left of its rectangle.
    source.area = Area::sized(area.x0, area.y0, width, area.height());
    source.cropped(area)
}

/// Replaces each pixel with the extreme of `length` pixels from it on, which lie `step` apart.
#[inline(always)]
fn combine_runs(pixels: &mut [u32], length: usize, step: usize, choose: impl Fn(u8, u8) -> u8) {
    let mut shifted = Vec::new();
    let mut covered = 1;

    while covered < length {
        let shift = covered.min(length - covered);
        shifted.clear();
        shifted.extend_from_slice(&pixels[shift * step..]);

        let own: &mut [u8] = bytemuck::cast_slice_mut(pixels);
        let later: &[u8] = bytemuck::cast_slice(&shifted);
        for (own, &later) in own.iter_mut().zip(later) {
            *own = choose(*own, later);
        }
        covered += shift;
    }
}

//! Undoes oversampling.

use fearless_simd::{Level, dispatch};

use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::pixel::pack;

/// A bitmap of `area`, each pixel of which is the mean of a block of `fine`, whose sides are whole
/// multiples of the area's.
pub(crate) fn shrink(level: Level, fine: &Bitmap, area: Area) -> Bitmap {
    let mut bitmap = Bitmap::new(area);
    dispatch!(level, _simd => fill_with_means(fine, &mut bitmap));
    bitmap
}

#[inline(always)]
fn fill_with_means(fine: &Bitmap, bitmap: &mut Bitmap) {
    let fine_width = fine.area.width();
    let across = fine_width / bitmap.area.width();
    let down = fine.area.height() / bitmap.area.height();
    let share = 1.0 / (across * down) as f32;

    let bands = fine.pixels.chunks(fine_width * down);
    let mut columns = vec![[0_u32; 4]; fine_width];
    for (row, band) in bitmap.pixels.chunks_mut(bitmap.area.width()).zip(bands) {
        columns.fill([0; 4]);
        for fine_row in band.chunks(fine_width) {
            let channels: &[u8] = bytemuck::cast_slice(fine_row);
            for (sum, &channel) in columns.as_flattened_mut().iter_mut().zip(channels) {
                *sum += u32::from(channel);
            }
        }

        for (pixel, block) in row.iter_mut().zip(columns.chunks(across)) {
            let mut sums = [0; 4];
            for column in block {
                sums = std::array::from_fn(|channel| sums[channel] + column[channel]);
            }
            *pixel = pack(sums.map(|sum| sum as i32 as f32 * share));
        }
    }
}

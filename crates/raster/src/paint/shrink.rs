//! Reduces a bitmap by whole factors: to undo oversampling, and before a wide blur.

use fearless_simd::{Level, dispatch};

use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::pixel::pack;

/// The sum of this many bytes fits 16 bits, with room to round it.
const MOST_IN_A_WORD: usize = 256;

/// A bitmap of `area`, each pixel of which is the mean of a block of `fine`, whose sides are whole
/// multiples of the area's.
pub(crate) fn shrink(level: Level, fine: View<'_>, area: Area) -> Bitmap {
    let mut bitmap = Bitmap::new(area);
    let count = fine.area.len() / area.len();

    if count.is_power_of_two() && count <= MOST_IN_A_WORD {
        Halver::default().shrink(level, fine, area, &mut bitmap);
    } else {
        dispatch!(level, _simd => fill_with_means(fine, &mut bitmap));
    }
    bitmap
}

/// Working memory for blocks of up to 256 pixels, whose sides are powers of two.
#[derive(Default)]
struct Halver {
    /// A sum for each column, with 16 bits for each channel.
    sums: Vec<u64>,
    halved: Vec<u64>,
}

impl Halver {
    /// Gives each pixel in `area` of `target` the mean of its block of `fine`.
    fn shrink(&mut self, level: Level, fine: View<'_>, area: Area, target: &mut Bitmap) {
        self.sums.resize(fine.area.width(), 0);
        self.halved.resize(fine.area.width(), 0);
        dispatch!(level, _simd => self.fill(fine, area, target));
    }

    /// No sum overflows. Wrapping only keeps a debug build's checks out of the loops.
    #[inline(always)]
    fn fill(&mut self, fine: View<'_>, area: Area, target: &mut Bitmap) {
        let down = fine.area.height() / area.height();
        let count = (fine.area.len() / area.len()) as u16;

        for (y, top) in area.rows().zip(fine.area.rows().step_by(down)) {
            let channels: &mut [u16] = bytemuck::cast_slice_mut(&mut self.sums);
            let row = |y| bytemuck::cast_slice::<u32, u8>(fine.row(fine.area, y));
            for (sum, &channel) in channels.iter_mut().zip(row(top)) {
                *sum = channel.into();
            }
            for y in top + 1..top + down as i32 {
                for (sum, &channel) in channels.iter_mut().zip(row(y)) {
                    *sum = sum.wrapping_add(channel.into());
                }
            }

            let mut width = fine.area.width();
            while width > area.width() {
                let (pairs, _) = self.sums[..width].as_chunks();
                for (sum, &[left, right]) in self.halved.iter_mut().zip(pairs) {
                    *sum = u64::wrapping_add(left, right);
                }
                std::mem::swap(&mut self.sums, &mut self.halved);
                width /= 2;
            }

            let means: &mut [u8] = bytemuck::cast_slice_mut(target.row_mut(area, y));
            for (mean, &sum) in means.iter_mut().zip(bytemuck::cast_slice(&self.sums)) {
                *mean = divided(sum, count);
            }
        }
    }
}

/// Divides by a power of two. A half goes to the even side, as it does in [`pack`].
#[inline(always)]
fn divided(sum: u16, count: u16) -> u8 {
    let shift = count.trailing_zeros();
    let is_odd = (sum >> shift) & u16::from(count > 1);
    (sum.wrapping_add((count - 1) / 2).wrapping_add(is_odd) >> shift) as u8
}

#[inline(always)]
fn fill_with_means(fine: View<'_>, bitmap: &mut Bitmap) {
    let fine_width = fine.area.width();
    let across = fine_width / bitmap.area.width();
    let down = fine.area.height() / bitmap.area.height();
    let share = 1.0 / (across * down) as f32;

    let tops = fine.area.rows().step_by(down);
    let mut columns = vec![[0_u32; 4]; fine_width];
    for (row, top) in bitmap.pixels.chunks_mut(bitmap.area.width()).zip(tops) {
        columns.fill([0; 4]);
        for y in top..top + down as i32 {
            let channels: &[u8] = bytemuck::cast_slice(fine.row(fine.area, y));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halving_gives_the_bytes_of_the_general_mean() {
        let mut random = fastrand::Rng::with_seed(1);
        let area = Area::sized(3, -2, 21, 5);

        for [across, down] in [[1, 1], [2, 1], [1, 4], [2, 2], [8, 4], [16, 16]] {
            let mut fine = Bitmap::new(Area::sized(0, 0, 21 * across, 5 * down));
            fine.pixels.fill_with(|| random.u32(..) | 0xff00_0000);

            let mut expected = Bitmap::new(area);
            fill_with_means(fine.view(), &mut expected);
            assert_eq!(
                shrink(Level::new(), fine.view(), area).pixels,
                expected.pixels
            );
        }
    }
}

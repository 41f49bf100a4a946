//! The operations that make a pixel from the same pixel of their inputs.

use crate::bitmap::Bitmap;
use crate::filter::{ColorMatrix, Tables};
use crate::pixel::{byte_up_to, pack, premultiply, unpack, unpremultiply};

#[inline(always)]
pub(super) fn recolor(pixels: &mut [u32], matrix: &ColorMatrix) {
    if matrix.only_mixes_colors() {
        recolor_by_weights(pixels, &matrix.0);
    } else if matrix.keeps_alpha_apart() {
        recolor_premultiplied(pixels, &matrix.0);
    } else {
        recolor_straight(pixels, &matrix.0);
    }
}

/// It gives the bytes of [`recolor_premultiplied`] in two thirds of the time.
#[inline(always)]
fn recolor_by_weights(pixels: &mut [u32], rows: &[[f32; 5]; 4]) {
    for pixel in pixels {
        let [red, green, blue, alpha] = unpack(*pixel);
        let channel = |row: &[f32; 5]| {
            let value = row[0] * red + row[1] * green + row[2] * blue;
            byte_up_to(value, alpha)
        };

        let color = channel(&rows[0]) | channel(&rows[1]) << 8 | channel(&rows[2]) << 16;
        *pixel = color | (*pixel & 0xff00_0000);
    }
}

#[inline(always)]
fn recolor_premultiplied(pixels: &mut [u32], rows: &[[f32; 5]; 4]) {
    let fade = rows[3][3];

    for pixel in pixels {
        // Premultiplied colour goes through the same matrix if the offset is multiplied too.
        let [red, green, blue, alpha] = unpack(*pixel);
        let channel = |row: &[f32; 5]| {
            (row[0] * red + row[1] * green + row[2] * blue + row[4] * alpha) * fade
        };

        *pixel = pack([
            channel(&rows[0]),
            channel(&rows[1]),
            channel(&rows[2]),
            alpha * fade,
        ]);
    }
}

#[inline(always)]
fn recolor_straight(pixels: &mut [u32], rows: &[[f32; 5]; 4]) {
    for pixel in pixels {
        // A transparent pixel is black, whatever it is divided by.
        let [red, green, blue, alpha] = unpack(*pixel);
        let divisor = alpha.max(1.0);
        let channel = |row: &[f32; 5]| {
            (row[0] * red + row[1] * green + row[2] * blue) / divisor
                + row[3] * alpha / 255.0
                + row[4]
        };

        *pixel = pack_straight([
            channel(&rows[0]),
            channel(&rows[1]),
            channel(&rows[2]),
            channel(&rows[3]),
        ]);
    }
}

/// The pixel for channels that are not premultiplied, each cut to the range from 0 to 1.
#[inline(always)]
pub(super) fn pack_straight([red, green, blue, alpha]: [f32; 4]) -> u32 {
    let alpha = alpha.clamp(0.0, 1.0) * 255.0;
    pack([red * alpha, green * alpha, blue * alpha, alpha])
}

pub(super) fn look_up(pixels: &mut [u32], tables: &Tables) {
    let convert = |pixel: u32| {
        let levels = unpremultiply(pixel).to_le_bytes();
        premultiply(std::array::from_fn(|channel| {
            tables[channel][usize::from(levels[channel])]
        }))
    };

    // Drawings are mostly runs of one colour.
    for run in pixels.chunk_by_mut(|one, next| one == next) {
        run.fill(convert(run[0]));
    }
}

/// Replaces `second` with the result.
#[inline(always)]
pub(super) fn arithmetic(first: &Bitmap, second: &mut Bitmap, [k1, k2, k3, k4]: [f32; 4]) {
    let k1 = k1 / 255.0;
    let k4 = k4 * 255.0;

    second.combine(first.view(), |first, second| {
        let first = unpack(first);
        let second = unpack(second);
        let channel = |i: usize| k1 * first[i] * second[i] + k2 * first[i] + k3 * second[i] + k4;
        pack([channel(0), channel(1), channel(2), channel(3)])
    });
}

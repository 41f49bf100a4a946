//! The image data of a PNG: filtered rows in one zlib stream, made in parallel.
//!
//! Strips of rows are deflated apart. Each ends on a byte boundary, so that laid end to end they
//! are one stream. Their height depends only on the picture, and so do the bytes.
//!
//! The png crate's own compressor runs on one thread. `Fast` uses the same coder, fdeflate, on every
//! core. For four pages at 1920×1080, our `Small` gave files 2% to 28% smaller than its `High`.

use std::ops::Range;

use rayon::prelude::*;
use zlib_rs::adler32::{adler32, adler32_combine};
use zlib_rs::{Deflate, DeflateFlush};

use super::Compression;
use super::palette::Palette;
use crate::Picture;

const ZLIB_HEADER: &[u8] = &[0x78, 0x01];

/// Where an Adler-32 checksum starts.
const ADLER_OF_NOTHING: u32 = 1;

/// How a pixel is stored.
pub(super) enum Format {
    Rgb,
    Rgba,
    Indexed(Palette),
}

impl Format {
    /// The smaller of the formats that need no palette.
    pub(super) fn direct(is_opaque: bool) -> Self {
        if is_opaque { Self::Rgb } else { Self::Rgba }
    }

    fn bytes_per_pixel(&self) -> usize {
        match self {
            Self::Rgb => 3,
            Self::Rgba => 4,
            Self::Indexed(_) => 1,
        }
    }

    fn pack(&self, pixels: &[[u8; 4]], row: &mut Vec<u8>) {
        row.clear();
        match self {
            Self::Rgb => {
                // Whole words are faster to store than triples; each overwrites the last's alpha.
                row.resize(pixels.len() * 3 + 1, 0);
                for (x, pixel) in pixels.iter().enumerate() {
                    row[x * 3..x * 3 + 4].copy_from_slice(pixel);
                }
                row.pop();
            }
            Self::Rgba => row.extend_from_slice(pixels.as_flattened()),
            Self::Indexed(palette) => palette.append_indices(pixels, row),
        }
    }
}

/// The filter types of the PNG specification, with their numbers.
#[derive(Clone, Copy)]
enum Filter {
    None = 0,
    Sub = 1,
    Up = 2,
    Paeth = 4,
}

impl Filter {
    /// Appends a filtered row to `out`. `step` is the number of bytes in a pixel.
    fn apply(self, row: &[u8], above: &[u8], step: usize, out: &mut Vec<u8>) {
        out.push(self as u8);

        // The first pixel has nothing to its left, which counts as zero.
        let (first, rest) = row.split_at(step);
        match self {
            Self::None => out.extend_from_slice(row),
            Self::Sub => {
                out.extend_from_slice(first);
                append_residuals(rest, row.iter().copied(), out);
            }
            Self::Up => append_residuals(row, above.iter().copied(), out),
            Self::Paeth => {
                append_residuals(first, above.iter().copied(), out);
                let neighbours = row.iter().zip(&above[step..]).zip(above);
                let predictions =
                    neighbours.map(|((&left, &above), &corner)| paeth(left, above, corner));
                append_residuals(rest, predictions, out);
            }
        }
    }
}

fn append_residuals(bytes: &[u8], predictions: impl Iterator<Item = u8>, out: &mut Vec<u8>) {
    let pairs = bytes.iter().zip(predictions);
    out.extend(pairs.map(|(byte, prediction)| byte.wrapping_sub(prediction)));
}

/// The neighbour that is nearest to the plane through all three.
fn paeth(left: u8, above: u8, corner: u8) -> u8 {
    let estimate = i16::from(left) + i16::from(above) - i16::from(corner);
    let to_left = (estimate - i16::from(left)).abs();
    let to_above = (estimate - i16::from(above)).abs();
    let to_corner = (estimate - i16::from(corner)).abs();

    if to_left <= to_above && to_left <= to_corner {
        left
    } else if to_above <= to_corner {
        above
    } else {
        corner
    }
}

/// What a level of [`Compression`] spends.
struct Effort {
    deflate: fn(&[u8]) -> Strip,
    strip_pixels: u32,
    /// Each strip is tried with each of these, and keeps the best.
    filters: &'static [Filter],
}

const FAST: Effort = Effort {
    deflate: deflate_quickly,
    // Small enough to stay in the cache between filtering and deflating.
    strip_pixels: 1 << 16,
    filters: &[Filter::Up],
};

const SMALL: Effort = Effort {
    deflate: deflate_thoroughly,
    // Large enough that starting afresh costs a negligible share of a strip's bytes.
    strip_pixels: 1 << 19,
    // Which filter suits a drawing is hard to predict.
    filters: &[Filter::None, Filter::Sub, Filter::Up, Filter::Paeth],
};

struct Strip {
    deflated: Vec<u8>,
    /// The checksum of the filtered rows.
    adler: u32,
    filtered_bytes: u64,
}

/// The zlib stream of `picture`.
pub(super) fn compress(picture: &Picture, format: &Format, compression: Compression) -> Vec<u8> {
    let effort = match compression {
        Compression::Fast => FAST,
        Compression::Small => SMALL,
    };
    let rows_per_strip = effort.strip_pixels.div_ceil(picture.width());

    let compress_strip = |index: u32| {
        let top = index * rows_per_strip;
        let bottom = picture.height().min(top + rows_per_strip);
        let attempt = |&filter| {
            let rows = filter_rows(picture, top..bottom, format, filter);
            (effort.deflate)(&rows)
        };

        let attempts: Vec<Strip> = effort.filters.par_iter().map(attempt).collect();
        attempts
            .into_iter()
            .min_by_key(|strip| strip.deflated.len())
    };

    let indices = 0..picture.height().div_ceil(rows_per_strip);
    let strips: Vec<Strip> = indices.into_par_iter().filter_map(compress_strip).collect();
    join(&strips)
}

fn filter_rows(picture: &Picture, rows: Range<u32>, format: &Format, filter: Filter) -> Vec<u8> {
    let row_bytes = picture.width() as usize * format.bytes_per_pixel();
    let mut out = Vec::with_capacity(rows.len() * (row_bytes + 1));

    let mut above = vec![0; row_bytes];
    if rows.start > 0 {
        format.pack(picture.row(rows.start - 1), &mut above);
    }

    let mut row = Vec::new();
    for y in rows {
        format.pack(picture.row(y), &mut row);
        filter.apply(&row, &above, format.bytes_per_pixel(), &mut out);
        std::mem::swap(&mut row, &mut above);
    }
    out
}

/// fdeflate writes a whole zlib stream of one block, which is then opened up so that more can follow.
fn deflate_quickly(filtered: &[u8]) -> Strip {
    const IS_FINAL_BLOCK: u8 = 1;
    const BLOCK_HEADER_BITS: u32 = 3;
    /// A stored block's length, and its complement.
    const NO_BYTES: [u8; 4] = [0x00, 0x00, 0xff, 0xff];

    let stream = fdeflate::compress_to_vec(filtered);
    let (block, adler) = stream[ZLIB_HEADER.len()..]
        .split_last_chunk()
        .expect("a zlib stream ends with its checksum");

    let mut deflated = block.to_vec();
    deflated[0] &= !IS_FINAL_BLOCK;

    // An empty stored block ends on a byte boundary. Its header is all zeros, and so is the padding
    // after fdeflate's last code, which ends in a one.
    let padding_bits = block[block.len() - 1].leading_zeros();
    if padding_bits < BLOCK_HEADER_BITS {
        deflated.push(0);
    }
    deflated.extend(NO_BYTES);

    Strip {
        deflated,
        adler: u32::from_be_bytes(*adler),
        filtered_bytes: filtered.len() as u64,
    }
}

fn deflate_thoroughly(filtered: &[u8]) -> Strip {
    const LEVEL: i32 = 8;
    /// The bound leaves out the empty block that a flush adds.
    const FLUSH_BYTES: usize = 16;
    /// The strips share one header, which [`join`] writes.
    const HAS_ZLIB_HEADER: bool = false;
    /// The largest window that zlib has.
    const WINDOW_BITS: u8 = 15;

    let mut deflated = vec![0; zlib_rs::compress_bound(filtered.len()) + FLUSH_BYTES];
    let mut stream = Deflate::new(LEVEL, HAS_ZLIB_HEADER, WINDOW_BITS);
    stream
        .compress(filtered, &mut deflated, DeflateFlush::SyncFlush)
        .expect("a new stream with room for the worst case cannot fail");

    Strip {
        deflated: deflated[..stream.total_out() as usize].to_vec(),
        adler: adler32(ADLER_OF_NOTHING, filtered),
        filtered_bytes: filtered.len() as u64,
    }
}

fn join(strips: &[Strip]) -> Vec<u8> {
    const EMPTY_FINAL_BLOCK: &[u8] = &[0x03, 0x00];

    let mut parts = vec![ZLIB_HEADER];
    let mut adler = ADLER_OF_NOTHING;
    for strip in strips {
        parts.push(&strip.deflated);
        adler = adler32_combine(adler, strip.adler, strip.filtered_bytes);
    }

    let trailer = adler.to_be_bytes();
    parts.extend([EMPTY_FINAL_BLOCK, &trailer]);
    parts.concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_strips_join_at_whatever_bit_they_end() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut all = Vec::new();
        let mut strips = Vec::new();

        for length in 1..200 {
            let bytes: Vec<u8> = (0..length).map(|_| random.u8(..4)).collect();
            strips.push(deflate_quickly(&bytes));
            all.extend(bytes);
        }
        assert_eq!(fdeflate::decompress_to_vec(&join(&strips)).unwrap(), all);
    }
}

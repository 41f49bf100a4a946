//! The image data of a PNG: filtered rows in one zlib stream, made in parallel.
//!
//! Strips of rows are deflated apart. Each ends on a byte boundary, so that laid end to end they
//! are one stream. Their height depends only on the picture, and so do the bytes.

use std::ops::Range;

use rayon::prelude::*;
use zlib_rs::adler32::{adler32, adler32_combine};
use zlib_rs::{Deflate, DeflateFlush};

use super::Compression;
use super::palette::Palette;
use crate::Picture;

/// Small enough to stay in the cache between filtering and deflating.
const FAST_STRIP_PIXELS: u32 = 1 << 16;
/// Large enough that starting afresh costs a negligible share of a strip's bytes.
const SMALL_STRIP_PIXELS: u32 = 1 << 19;

/// How a pixel is stored.
pub(super) enum Format {
    Rgb,
    Rgba,
    Indexed(Palette),
}

impl Format {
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
    fn apply(self, row: &[u8], above: &[u8], step: usize, out: &mut Vec<u8>) {
        fn subtract(bytes: &[u8], guesses: impl Iterator<Item = u8>, out: &mut Vec<u8>) {
            out.extend(
                bytes
                    .iter()
                    .zip(guesses)
                    .map(|(byte, guess)| byte.wrapping_sub(guess)),
            );
        }
        out.push(self as u8);
        let (first, rest) = row.split_at(step);
        match self {
            Self::None => out.extend_from_slice(row),
            Self::Sub => {
                out.extend_from_slice(first);
                subtract(rest, row.iter().copied(), out);
            }
            Self::Up => subtract(row, above.iter().copied(), out),
            Self::Paeth => {
                subtract(first, above.iter().copied(), out);
                let neighbours = row.iter().zip(&above[step..]).zip(above);
                subtract(rest, neighbours.map(|((&a, &b), &c)| paeth(a, b, c)), out);
            }
        }
    }
}

fn paeth(left: u8, above: u8, corner: u8) -> u8 {
    let estimate = i16::from(left) + i16::from(above) - i16::from(corner);
    let [a, b, c] = [left, above, corner].map(|byte| (estimate - i16::from(byte)).abs());
    if a <= b && a <= c {
        left
    } else if b <= c {
        above
    } else {
        corner
    }
}

struct Strip {
    deflated: Vec<u8>,
    adler: u32,
    filtered_bytes: u64,
}

/// The zlib stream of `picture`.
pub(super) fn compress(picture: &Picture, format: &Format, compression: Compression) -> Vec<u8> {
    // Which filter suits a drawing is hard to predict, so where size counts they all compete.
    let (level, strip_pixels, filters): (_, _, &[Filter]) = match compression {
        Compression::Fast => (1, FAST_STRIP_PIXELS, &[Filter::Up]),
        Compression::Small => (
            8,
            SMALL_STRIP_PIXELS,
            &[Filter::None, Filter::Sub, Filter::Up, Filter::Paeth],
        ),
    };
    let rows_per_strip = strip_pixels.div_ceil(picture.width());
    let strips: Vec<Strip> = (0..picture.height().div_ceil(rows_per_strip))
        .into_par_iter()
        .filter_map(|strip| {
            let top = strip * rows_per_strip;
            let rows = top..picture.height().min(top + rows_per_strip);
            let attempt =
                |&filter| deflate(&filtered(picture, rows.clone(), format, filter), level);
            let attempts: Vec<Strip> = filters.par_iter().map(attempt).collect();
            attempts
                .into_iter()
                .min_by_key(|strip| strip.deflated.len())
        })
        .collect();
    join(&strips)
}

fn filtered(picture: &Picture, rows: Range<u32>, format: &Format, filter: Filter) -> Vec<u8> {
    let row_bytes = picture.width() as usize * format.bytes_per_pixel();
    let mut out = Vec::with_capacity(rows.len() * (row_bytes + 1));
    let (mut row, mut above) = (Vec::new(), vec![0; row_bytes]);
    if rows.start > 0 {
        format.pack(picture.row(rows.start - 1), &mut above);
    }
    for y in rows {
        format.pack(picture.row(y), &mut row);
        filter.apply(&row, &above, format.bytes_per_pixel(), &mut out);
        std::mem::swap(&mut row, &mut above);
    }
    out
}

fn deflate(filtered: &[u8], level: i32) -> Strip {
    // The bound leaves out the empty block that a flush adds.
    const FLUSH_BYTES: usize = 16;
    let mut deflated = vec![0; zlib_rs::compress_bound(filtered.len()) + FLUSH_BYTES];
    let mut stream = Deflate::new(level, false, 15);
    stream
        .compress(filtered, &mut deflated, DeflateFlush::SyncFlush)
        .expect("a new stream with room for the worst case cannot fail");
    Strip {
        deflated: deflated[..stream.total_out() as usize].to_vec(),
        adler: adler32(1, filtered),
        filtered_bytes: filtered.len() as u64,
    }
}

fn join(strips: &[Strip]) -> Vec<u8> {
    const ZLIB_HEADER: &[u8] = &[0x78, 0x01];
    const EMPTY_FINAL_BLOCK: &[u8] = &[0x03, 0x00];
    let adler = strips.iter().fold(1, |sum, strip| {
        adler32_combine(sum, strip.adler, strip.filtered_bytes)
    });
    let trailer = adler.to_be_bytes();
    let mut parts = vec![ZLIB_HEADER];
    parts.extend(strips.iter().map(|strip| strip.deflated.as_slice()));
    parts.extend([EMPTY_FINAL_BLOCK, &trailer]);
    parts.concat()
}

//! Resamples under a map that turns or skews.
//!
//! A tap's place is the sum of a term for its column and one for its row. Each is rounded to fixed
//! point by itself, so that the sum is the same in whatever tile the pixel lies.

use fearless_simd::{i32x8, prelude::*, u32x8};

use super::sampler::tap_offset;
use super::{Sampler, TexelReader};
use crate::area::Area;
use crate::bilinear::{RowPairs, TapMean, Taps};
use crate::bitmap::Bitmap;
use crate::content::Smoothing;
use crate::coverage::{BANDS, OctetSet};
use crate::tile::{OCTETS_IN_A_ROW, TILE_HEIGHT, TILE_WIDTH};

/// Places are in these parts of a texel, which leaves 15 bits for the texel in the window.
const FRACTION_BITS: u32 = 16;

/// One coordinate of the taps of a tile, counted from the first texel of its window.
struct Coordinate<const TAPS: usize> {
    by_column: [[i32; TILE_WIDTH]; TAPS],
    by_row: [[i32; TILE_HEIGHT]; TAPS],
    /// The first texel that the taps read, and the one after the last.
    start: i32,
    end: i32,
}

impl<const TAPS: usize> Coordinate<TAPS> {
    /// The coordinate `across · x + down · y + offset`, for the pixels of `area` of a tile.
    #[inline(always)]
    fn new([across, down, offset]: [f64; 3], area: Area, tile: Area) -> Self {
        let term = |slope: f64, pixel: i32, tap: usize, offset: f64| {
            let value = slope * (f64::from(pixel) + tap_offset::<TAPS>(tap)) + offset;
            (value * f64::from(1 << FRACTION_BITS)) as i64
        };
        let column = |x: i32, tap: usize| term(across, x, tap, 0.0);
        let row = |y: i32, tap: usize| term(down, y, tap, offset);

        let columns = [column(area.x0, 0), column(area.x1 - 1, TAPS - 1)];
        let rows = [row(area.y0, 0), row(area.y1 - 1, TAPS - 1)];
        let least_column = columns[0].min(columns[1]);
        let start = (least_column + rows[0].min(rows[1])) >> FRACTION_BITS;
        let last = (columns[0].max(columns[1]) + rows[0].max(rows[1])) >> FRACTION_BITS;

        let mut coordinate = Self {
            by_column: [[0; TILE_WIDTH]; TAPS],
            by_row: [[0; TILE_HEIGHT]; TAPS],
            start: start as i32,
            end: last as i32 + 2,
        };
        for tap in 0..TAPS {
            for x in area.x0..area.x1 {
                let term = column(x, tap) - least_column;
                coordinate.by_column[tap][(x - tile.x0) as usize] = term as i32;
            }
            for y in area.rows() {
                let term = row(y, tap) + least_column - (start << FRACTION_BITS);
                coordinate.by_row[tap][(y - tile.y0) as usize] = term as i32;
            }
        }
        coordinate
    }

    /// The places, in 256ths of a texel, of one tap of each pixel of an octet.
    #[inline(always)]
    fn places<S: Simd>(&self, simd: S, octet: usize, tap: usize) -> u32x8<S> {
        let left = octet % OCTETS_IN_A_ROW * 8;
        let columns = i32x8::from_slice(simd, &self.by_column[tap % TAPS][left..left + 8]);
        let row = self.by_row[tap / TAPS][octet / OCTETS_IN_A_ROW];
        ((columns + row) >> (FRACTION_BITS - 8)).bitcast()
    }
}

/// Gives the `wanted` octets of a tile their colours, from `TAPS`×`TAPS` taps for each pixel.
#[inline(always)]
pub(super) fn shade<S: Simd, const TAPS: usize>(
    simd: S,
    sampler: &Sampler<'_>,
    reader: &mut TexelReader<'_>,
    wanted: OctetSet,
    colors: &mut Bitmap,
) {
    // A smooth tap is counted from a texel's centre. A sharp one drops its fraction instead.
    let (shift, kept_bits) = match sampler.smoothing {
        Smoothing::Smooth => (-127.5 / 256.0, u32::MAX),
        Smoothing::Pixelated => (0.0, !255),
    };

    let tile = colors.area;
    let area = wanted.bounds().moved(tile.x0, tile.y0);
    let [a, b, c, d, e, f] = sampler.map.as_coeffs();
    let x = Coordinate::<TAPS>::new([a, c, e + shift], area, tile);
    let y = Coordinate::<TAPS>::new([b, d, f + shift], area, tile);

    let needed = Area {
        x0: x.start,
        y0: y.start,
        x1: x.end,
        y1: y.end,
    };
    let window = sampler.window(reader, needed);
    let texels = RowPairs::new(&window);

    // Placing taps and reading them are loops of their own, since together they make one chain that
    // is too long for a processor to overlap.
    let mut placed = [[Taps::default(); 4]; 64];
    let colors = colors.octets_mut();
    for band in 0..BANDS {
        for (octet, placed) in wanted.in_band(band).zip(&mut placed) {
            for (tap, placed) in placed[..TAPS * TAPS].iter_mut().enumerate() {
                let across = x.places(simd, octet.in_pixels(), tap) & kept_bits;
                let down = y.places(simd, octet.in_pixels(), tap) & kept_bits;
                *placed = Taps::new(across, down, window.stride);
            }
        }

        for (octet, placed) in wanted.in_band(band).zip(&placed) {
            let pixels = &mut colors[octet.in_pixels()];
            if TAPS == 1 {
                *pixels = placed[0].read(simd, texels).get().to_array();
                continue;
            }

            let mut mean = TapMean::new(simd);
            for taps in placed {
                mean.add(taps.read(simd, texels));
            }
            *pixels = mean.get(placed.len()).to_array();
        }
    }
}

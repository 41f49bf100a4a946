//! Resamples under a map that only scales and moves.
//!
//! All pixels of a row then read the same rows of texels, so those are blended into one line first,
//! in plain vector code. Only the second pass, along that line, has to pick texels one by one.

use fearless_simd::{prelude::*, u16x16, u32x8};

use super::sampler::{LONGEST_STEP, tap_offset};
use super::{Sampler, TexelReader};
use crate::area::Area;
use crate::bilinear::{Neighbours, pair_at};
use crate::bitmap::{Bitmap, View};
use crate::pixel::WeightedSum;
use crate::tile::{OCTETS_IN_A_ROW, TILE_WIDTH};

/// A power of two that is more than the texels under a row of a tile.
const LINE: usize = 2 * TILE_WIDTH * LONGEST_STEP as usize;

/// Texels that were blended from several rows. The one beyond [`LINE`] spares a check of each index.
type Line = [u32; LINE + 1];

/// One tap for each pixel of an octet.
#[derive(Clone, Copy, Default)]
struct ColumnTaps {
    /// The index in the line of the texel on the left.
    texels: [u16; 8],
    /// The weight of the texel on the right, twice for each pixel.
    weights: [u16; 16],
}

/// The places of the taps along one axis.
struct Axis<'a, const TAPS: usize> {
    sampler: &'a Sampler<'a>,
    scale: f64,
    offset: f64,
}

impl<const TAPS: usize> Axis<'_, TAPS> {
    /// The weights of one tap's two texels add up to this, so those of all taps add up to 256.
    const WEIGHT: u16 = 256 / TAPS as u16;

    #[inline(always)]
    fn place(&self, pixel: i32, tap: usize) -> i32 {
        let position = f64::from(pixel) + tap_offset::<TAPS>(tap);
        self.sampler.place(self.scale * position + self.offset)
    }

    /// The weight of the second texel of a tap at `place`.
    #[inline(always)]
    fn weight(place: i32) -> u16 {
        ((place as u16 & 255) + TAPS as u16 / 2) / TAPS as u16
    }

    /// The first texel that a range of pixels reads, and the one after the last.
    #[inline(always)]
    fn texels(&self, from: i32, to: i32) -> (i32, i32) {
        let first = self.place(from, 0) >> 8;
        let last = self.place(to - 1, TAPS - 1) >> 8;
        (first.min(last), first.max(last) + 2)
    }
}

/// Gives the pixels of `area`, a whole number of octets wide, their colours.
#[inline(always)]
pub(super) fn shade<S: Simd, const TAPS: usize>(
    simd: S,
    sampler: &Sampler<'_>,
    reader: &mut TexelReader<'_>,
    area: Area,
    colors: &mut Bitmap,
) {
    let [a, _, _, d, e, f] = sampler.map.as_coeffs();
    let axis = |scale, offset| Axis::<TAPS> {
        sampler,
        scale,
        offset,
    };
    let across = axis(a, e);
    let down = axis(d, f);

    // The rows are blended eight texels at a time.
    let (x0, x1) = across.texels(area.x0, area.x1);
    let (y0, y1) = down.texels(area.y0, area.y1);
    let x1 = x1.max(x0 + 8);
    let window = sampler.window(reader, Area { x0, y0, x1, y1 });

    let mut columns = [[ColumnTaps::default(); TAPS]; OCTETS_IN_A_ROW];
    for (index, x) in (area.x0..area.x1).enumerate() {
        for (tap, taps) in columns[index / 8].iter_mut().enumerate() {
            let place = across.place(x, tap);
            taps.texels[index % 8] = ((place >> 8) - x0) as u16;
            taps.weights[index % 8 * 2..][..2].fill(Axis::<TAPS>::weight(place));
        }
    }

    // Reading pairs from a line that was only just written would stall, so it is written a row ahead.
    let mut lines = [[0; LINE + 1]; 2];
    blend_rows(simd, &down, area.y0, &window, &mut lines[0]);
    for (index, y) in area.rows().enumerate() {
        if y + 1 < area.y1 {
            blend_rows(simd, &down, y + 1, &window, &mut lines[(index + 1) % 2]);
        }

        let (octets, _) = colors.row_mut(area, y).as_chunks_mut();
        for (octet, taps) in octets.iter_mut().zip(&columns) {
            *octet = blend_columns(simd, taps, &lines[index % 2]).to_array();
        }
    }
}

/// Blends the rows of texels under the row `y` of pixels.
#[inline(always)]
fn blend_rows<S: Simd, const TAPS: usize>(
    simd: S,
    down: &Axis<'_, TAPS>,
    y: i32,
    window: &View<'_>,
    line: &mut Line,
) {
    let mut rows = [[&[][..]; 2]; TAPS];
    let mut weights = [[u16x16::splat(simd, 0); 2]; TAPS];
    for tap in 0..TAPS {
        let place = down.place(y, tap);
        let weight = Axis::<TAPS>::weight(place);

        rows[tap][0] = window.row(window.area, place >> 8);
        rows[tap][1] = window.row(window.area, (place >> 8) + 1);
        weights[tap][0] = u16x16::splat(simd, Axis::<TAPS>::WEIGHT - weight);
        weights[tap][1] = u16x16::splat(simd, weight);
    }

    let width = window.area.width();
    for octet in 0..width.div_ceil(8) {
        // The last eight overlap those before them.
        let start = (8 * octet).min(width - 8);

        let mut sum = WeightedSum::new(simd);
        for (row, weight) in rows.as_flattened().iter().zip(weights.as_flattened()) {
            sum.add(u32x8::from_slice(simd, &row[start..start + 8]), *weight);
        }
        sum.get().store_slice(&mut line[start..start + 8]);
    }
}

#[inline(always)]
fn blend_columns<S: Simd, const TAPS: usize>(
    simd: S,
    all_taps: &[ColumnTaps; TAPS],
    line: &Line,
) -> u32x8<S> {
    let mut sum = WeightedSum::new(simd);

    for taps in all_taps {
        let mut pairs = [[0; 4]; 2];
        for (lane, &index) in taps.texels.iter().enumerate() {
            pairs[lane % 2][lane / 2] = pair_at(line, usize::from(index) % LINE);
        }

        let texels = Neighbours::from_pairs(simd, &pairs);
        let weights = u16x16::from_slice(simd, &taps.weights);
        sum.add(
            texels.left,
            u16x16::splat(simd, Axis::<TAPS>::WEIGHT) - weights,
        );
        sum.add(texels.right, weights);
    }
    sum.get()
}

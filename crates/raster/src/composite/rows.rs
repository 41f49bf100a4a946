//! A flag for each pixel of a tile.

use fearless_simd::{prelude::*, u8x32};

use crate::area::Area;
use crate::tile::{OCTETS, TILE_HEIGHT, TILE_WIDTH};

/// Bit `x` of word `y` is the pixel at (`x`, `y`) from the tile's corner.
pub(super) type Rows = [u64; TILE_HEIGHT];

pub(super) const NONE: Rows = [0; TILE_HEIGHT];

/// The bits from `start` up to `end`, neither of which is above the tile's width.
#[inline(always)]
pub(super) fn span(start: u32, end: u32) -> u64 {
    u64::MAX.unbounded_shl(start) & u64::MAX.unbounded_shr(TILE_WIDTH as u32 - end)
}

/// The columns and the rows of `area`, counted from the corner of `tile`.
#[inline(always)]
pub(super) fn extent(area: Area, tile: Area) -> (u64, std::ops::Range<usize>) {
    let area = area.intersect(tile).moved(-tile.x0, -tile.y0);
    if area.is_empty() {
        (0, 0..0)
    } else {
        (
            span(area.x0 as u32, area.x1 as u32),
            area.y0 as usize..area.y1 as usize,
        )
    }
}

/// Whether every pixel of `area` in the tile is flagged.
#[inline(always)]
pub(super) fn cover(rows: &Rows, area: Area, tile: Area) -> bool {
    let (columns, range) = extent(area, tile);
    rows[range].iter().all(|row| row & columns == columns)
}

/// The flags of each octet: eight pixels of a row, which make one vector. They are numbered row by row.
#[inline(always)]
pub(super) fn flags(rows: &Rows) -> &[u8; OCTETS] {
    bytemuck::cast_ref(rows)
}

/// A tile's pixels, as octets.
#[inline(always)]
pub(super) fn octets_mut(pixels: &mut [u32]) -> &mut [[u32; 8]; OCTETS] {
    pixels
        .as_chunks_mut()
        .0
        .first_chunk_mut()
        .expect("a whole tile")
}

/// A bit for each octet that has a flag, in a word for each eight rows. A loop over these bits ends
/// four times in a tile, where a loop over rows would end, unpredictably, 32 times.
#[inline(always)]
pub(super) fn occupied<S: Simd>(simd: S, rows: &Rows) -> [u64; OCTETS / 64] {
    let mut words = [0; OCTETS / 64];
    for (index, flags) in flags(rows).as_chunks::<32>().0.iter().enumerate() {
        let empty = u8x32::from_slice(simd, flags)
            .simd_eq(u8x32::splat(simd, 0))
            .to_bitmask();
        words[index / 2] |= u64::from(!(empty as u32)) << (index % 2 * 32);
    }
    words
}

/// Whether no pixel is flagged. Unlike `==`, this is inlined.
#[inline(always)]
pub(super) fn is_empty(rows: &Rows) -> bool {
    rows.iter().fold(0, |any, row| any | row) == 0
}

#[inline(always)]
pub(super) fn is_full(rows: &Rows) -> bool {
    rows.iter().fold(u64::MAX, |all, row| all & row) == u64::MAX
}

//! A flag for each pixel of a tile.

use crate::area::Area;
use crate::display::{TILE_HEIGHT, TILE_WIDTH};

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
        (span(area.x0 as u32, area.x1 as u32), area.y0 as usize..area.y1 as usize)
    }
}

/// Whether every pixel of `area` in the tile is flagged.
#[inline(always)]
pub(super) fn cover(rows: &Rows, area: Area, tile: Area) -> bool {
    let (columns, range) = extent(area, tile);
    rows[range].iter().all(|row| row & columns == columns)
}

/// The places of the bits that are set, lowest first.
#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize % TILE_WIDTH);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// The groups of eight pixels from the first that has a flag to the last.
#[inline(always)]
pub(super) fn octets(bits: u64) -> std::ops::Range<usize> {
    bits.trailing_zeros() as usize / 8..8 - bits.leading_zeros() as usize / 8
}

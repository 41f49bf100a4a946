//! A flag for each pixel of a tile.
//!
//! A tile is 64 pixels wide, so a row of flags is one word, and a set of pixels takes 32. Asking
//! what a node covers that nothing hides is then 32 bitwise operations, and touches no pixel.
//!
//! ```text
//! a row       ········ ····████ ████████ ██······ ········ ········ ········ ········   one u64
//! by octet    0x00     0xf0     0xff     0x03     0x00     0x00     0x00     0x00       8 bytes
//! occupied    0        1        1        1        0        0        0        0          8 bits
//! ```
//!
//! The same memory is also a byte for each octet of pixels, which is the mask of a vector's lanes.
//! Loops over pixels visit only the octets that are [`occupied`].

use std::ops::Range;

use fearless_simd::{prelude::*, u8x32};

use crate::area::Area;
use crate::tile::{OCTETS, TILE_HEIGHT, TILE_WIDTH};

/// Bit `x` of word `y` is the pixel at (`x`, `y`) from the tile's corner.
pub(super) type Flags = [u64; TILE_HEIGHT];

pub(super) const NONE: Flags = [0; TILE_HEIGHT];

/// A band is eight rows, so that a bit for each of its octets makes one word.
pub(super) const OCTETS_IN_A_BAND: usize = 64;

/// A bit for each octet of a tile, in a word for each band.
pub(super) type OctetBits = [u64; OCTETS / OCTETS_IN_A_BAND];

/// The pixels of a tile that are known to be opaque, and those that are known to be transparent.
#[derive(Default)]
pub(super) struct Alphas {
    pub opaque: Flags,
    pub transparent: Flags,
}

/// The pixels of a rectangle in a tile.
pub(super) struct Extent {
    /// The flags of each of its rows.
    pub columns: u64,
    pub rows: Range<usize>,
}

impl Extent {
    /// The part of `area` that lies in `tile`.
    #[inline(always)]
    pub(super) fn of(area: Area, tile: Area) -> Self {
        let area = area.intersect(tile).relative_to(tile);
        if area.is_empty() {
            return Self {
                columns: 0,
                rows: 0..0,
            };
        }

        Self {
            columns: span(area.x0 as u32, area.x1 as u32),
            rows: area.y0 as usize..area.y1 as usize,
        }
    }

    #[inline(always)]
    pub(super) fn to_flags(&self) -> Flags {
        let mut flags = NONE;
        flags[self.rows.clone()].fill(self.columns);
        flags
    }

    #[inline(always)]
    pub(super) fn add_to(&self, flags: &mut Flags) {
        for row in &mut flags[self.rows.clone()] {
            *row |= self.columns;
        }
    }
}

/// The bits from `start` up to `end`, neither of which is above the tile's width.
#[inline(always)]
pub(super) fn span(start: u32, end: u32) -> u64 {
    u64::MAX.unbounded_shl(start) & u64::MAX.unbounded_shr(TILE_WIDTH as u32 - end)
}

#[inline(always)]
pub(super) fn is_set(flags: &Flags, x: usize, y: usize) -> bool {
    flags[y] >> x & 1 == 1
}

/// Whether every pixel of `area` in the tile is flagged.
#[inline(always)]
pub(super) fn cover(flags: &Flags, area: Area, tile: Area) -> bool {
    let Extent { columns, rows } = Extent::of(area, tile);
    flags[rows].iter().all(|row| row & columns == columns)
}

/// Whether any pixel of `area` in the tile is flagged.
#[inline(always)]
pub(super) fn meet(flags: &Flags, area: Area, tile: Area) -> bool {
    let Extent { columns, rows } = Extent::of(area, tile);
    flags[rows].iter().any(|row| row & columns != 0)
}

/// The flags of each octet. Octets are numbered row by row.
#[inline(always)]
pub(super) fn by_octet(flags: &Flags) -> &[u8; OCTETS] {
    bytemuck::cast_ref(flags)
}

/// The octets that have a flag. A loop over these bits ends four times in a tile, where a loop over
/// rows would end, unpredictably, 32 times.
#[inline(always)]
pub(super) fn occupied<S: Simd>(simd: S, flags: &Flags) -> OctetBits {
    let (half_bands, _) = by_octet(flags).as_chunks::<32>();
    let zero = u8x32::splat(simd, 0);

    let mut bands = OctetBits::default();
    for (index, octets) in half_bands.iter().enumerate() {
        let empty = u8x32::from_slice(simd, octets).simd_eq(zero).to_bitmask() as u32;
        bands[index / 2] |= u64::from(!empty) << (index % 2 * 32);
    }
    bands
}

/// Calls `visit` with the column and the row of each pixel that is flagged. It is one loop, which
/// ends once, where a loop for each row would end unpredictably 32 times.
#[inline(always)]
pub(super) fn for_each_pixel(mut flags: Flags, mut visit: impl FnMut(usize, usize)) {
    let mut rows = 0_u32;
    for (y, &row) in flags.iter().enumerate() {
        rows |= u32::from(row != 0) << y;
    }

    while rows != 0 {
        // The remainders change nothing, but show the compiler that indexing needs no check.
        let y = rows.trailing_zeros() as usize % TILE_HEIGHT;
        let x = flags[y].trailing_zeros() as usize % TILE_WIDTH;
        flags[y] &= flags[y].wrapping_sub(1);
        rows &= rows - u32::from(flags[y] == 0);
        visit(x, y);
    }
}

/// The pixels that are flagged in both.
#[inline(always)]
pub(super) fn both(one: &Flags, other: &Flags) -> Flags {
    std::array::from_fn(|y| one[y] & other[y])
}

/// Whether no pixel is flagged. Unlike `==`, this is inlined.
#[inline(always)]
pub(super) fn is_empty(flags: &Flags) -> bool {
    flags.iter().fold(0, |any, row| any | row) == 0
}

#[inline(always)]
pub(super) fn is_full(flags: &Flags) -> bool {
    flags.iter().fold(u64::MAX, |all, row| all & row) == u64::MAX
}

//! Which octets of a block are to be shaded.

use super::BLOCK;
use crate::area::Area;
use crate::composite::flags::{self, OctetBits};
use crate::tile::{OCTETS_IN_A_ROW, ones};

/// The first octet of each of a band's rows.
const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;

/// For each bit of a [`BlockOctets`], its octet's row. A table takes fewer instructions than the sum.
const ROWS: [u8; 64] = {
    let mut rows = [0; 64];
    let mut bit = 0;
    while bit < 64 {
        rows[bit] = (bit / 8 + (bit & 2) * 4) as u8;
        bit += 1;
    }
    rows
};

/// Likewise, how far its octet's number is from that of the block's first.
const OFFSETS: [u8; 64] = {
    let mut offsets = [0; 64];
    let mut bit = 0;
    while bit < 64 {
        offsets[bit] = ROWS[bit] * OCTETS_IN_A_ROW as u8 + (bit & 1) as u8;
        bit += 1;
    }
    offsets
};

/// Some octets of a block, as one word, so that one loop visits them all.
///
/// Byte n has the two octets of row n in its lowest bits, and those of row n + 8 in the next two.
#[derive(Clone, Copy)]
pub(super) struct BlockOctets {
    bits: u64,
    /// The tile's number for the octet at the block's corner.
    first: usize,
}

/// An octet of a block.
#[derive(Clone, Copy)]
pub(super) struct BlockOctet {
    pub row: usize,
    /// 0 or 1.
    pub column: usize,
    /// The tile's number for it.
    pub index: usize,
}

impl BlockOctets {
    /// Those of a tile's octets that lie in a block, which is counted from the tile's corner.
    #[inline(always)]
    pub(super) fn of(octets: &OctetBits, block: Area) -> Self {
        let top = block.y0 as usize;
        let first = top * OCTETS_IN_A_ROW + block.x0 as usize / 8;
        let from_corner = |band: usize| octets[band] >> (first % 64);

        let bits = if block.width() == BLOCK {
            let upper = from_corner(top / 8) & (FIRST_COLUMN * 0b11);
            let lower = from_corner(top / 8 + 1) & (FIRST_COLUMN * 0b11);
            upper | lower << 2
        } else {
            let rows = flags::span(0, (block.width() * OCTETS_IN_A_ROW) as u32);
            from_corner(top / 8) & FIRST_COLUMN & rows
        };
        Self { bits, first }
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.bits == 0
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.bits.count_ones() as usize
    }

    #[inline(always)]
    pub(super) fn iter(self) -> impl Iterator<Item = BlockOctet> {
        ones(self.bits).map(move |bit| BlockOctet {
            row: usize::from(ROWS[bit]) % BLOCK,
            column: bit & 1,
            index: self.first + usize::from(OFFSETS[bit]),
        })
    }
}

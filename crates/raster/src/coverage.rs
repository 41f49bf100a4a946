//! How much of each pixel of a tile a shape covers.
//!
//! A tile is four bands of eight blocks, and a block is 8×8 pixels: eight octets, one above another.
//! Each octet is flagged as full, partial or neither, and only a partial one has bytes that count.
//! So a thin line costs the octets that it crosses, and the inside of a shape costs only its flags.

use fearless_simd::{prelude::*, u32x8};

use crate::area::Area;
use crate::tile::{OCTETS, OCTETS_IN_A_ROW, TILE_HEIGHT, TILE_WIDTH, ones};

pub(crate) const BANDS: usize = TILE_HEIGHT / 8;
pub(crate) const BLOCKS_IN_A_BAND: usize = TILE_WIDTH / 8;
const BLOCKS: usize = BANDS * BLOCKS_IN_A_BAND;

/// All of a tile, counted from its corner.
pub(crate) const WHOLE_TILE: Area = Area::sized(0, 0, TILE_WIDTH, TILE_HEIGHT);

/// A set of a tile's octets: a byte for each block, with a bit for each of its rows.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct OctetSet([u8; BLOCKS]);

/// One octet of a tile.
#[derive(Clone, Copy)]
pub(crate) struct Octet {
    band: usize,
    /// Eight times its block's place in the band, plus its row in the block.
    place: usize,
}

impl Octet {
    /// Its index among a tile's pixels, which are numbered row by row.
    #[inline(always)]
    pub(crate) fn in_pixels(self) -> usize {
        (self.band * 64 + self.place % 8 * OCTETS_IN_A_ROW + self.place / 8) % OCTETS
    }

    #[inline(always)]
    fn in_blocks(self) -> usize {
        (self.band * 64 + self.place) % OCTETS
    }
}

/// The bits from `start` up to `end` of a byte. Either may lie outside it.
#[inline(always)]
fn bit_range(start: i32, end: i32) -> u64 {
    let below = |place: i32| (1_u64 << place.clamp(0, 8)) - 1;
    below(end) & !below(start)
}

/// The bytes from `start` up to `end` of a word. Either may lie outside it.
#[inline(always)]
pub(crate) fn byte_range(start: i32, end: i32) -> u64 {
    let from = |place: i32| u64::MAX.unbounded_shl(8 * place.clamp(0, 8) as u32);
    from(start) & !from(end)
}

impl OctetSet {
    pub(crate) const ALL: Self = Self([u8::MAX; BLOCKS]);

    /// The octets that `area`, counted from the tile's corner, touches.
    #[inline(always)]
    pub(crate) fn touching(area: Area) -> Self {
        if area.is_empty() {
            return Self::default();
        }

        let blocks = byte_range(area.x0 >> 3, (area.x1 + 7) >> 3);
        Self::from_words(std::array::from_fn(|band| {
            let top = 8 * band as i32;
            let rows = bit_range(area.y0 - top, area.y1 - top);
            (rows * 0x0101_0101_0101_0101) & blocks
        }))
    }

    /// The octets that lie wholly inside `area`.
    #[inline(always)]
    pub(crate) fn inside(area: Area) -> Self {
        Self::touching(Area {
            x0: (area.x0 + 7) & !7,
            x1: area.x1 & !7,
            ..area
        })
    }

    #[inline(always)]
    fn from_words(words: [u64; BANDS]) -> Self {
        Self(bytemuck::cast(words))
    }

    #[inline(always)]
    fn words(self) -> [u64; BANDS] {
        bytemuck::cast(self.0)
    }

    #[inline(always)]
    fn zip(self, other: Self, join: impl Fn(u64, u64) -> u64) -> Self {
        let own = self.words();
        let other = other.words();
        Self::from_words(std::array::from_fn(|band| join(own[band], other[band])))
    }

    #[inline(always)]
    pub(crate) fn union(self, other: Self) -> Self {
        self.zip(other, |own, other| own | other)
    }

    #[inline(always)]
    pub(crate) fn intersection(self, other: Self) -> Self {
        self.zip(other, |own, other| own & other)
    }

    #[inline(always)]
    pub(crate) fn without(self, other: Self) -> Self {
        self.zip(other, |own, other| own & !other)
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self == Self::default()
    }

    #[inline(always)]
    fn has(&self, octet: Octet) -> bool {
        self.0[octet.in_blocks() / 8] >> (octet.place % 8) & 1 == 1
    }

    /// Its octets in one band. A loop over bands and then over these ends unpredictably only four
    /// times in a tile.
    #[inline(always)]
    pub(crate) fn in_band(&self, band: usize) -> impl Iterator<Item = Octet> + use<> {
        let (words, _) = self.0.as_chunks();
        ones(u64::from_le_bytes(words[band])).map(move |place| Octet { band, place })
    }

    /// Whether it has every octet of a band.
    #[inline(always)]
    pub(crate) fn fills_band(&self, band: usize) -> bool {
        let (words, _) = self.0.as_chunks();
        words[band] == [u8::MAX; 8]
    }

    /// The numbers of the blocks that have any of its octets.
    #[inline(always)]
    pub(crate) fn blocks(self) -> impl Iterator<Item = usize> {
        let mut bits = 0_u32;
        for (block, rows) in self.0.into_iter().enumerate() {
            bits |= u32::from(rows != 0) << block;
        }
        ones(bits.into())
    }

    /// The pixels of a rectangle around its octets, counted from the tile's corner.
    #[inline]
    pub(crate) fn bounds(self) -> Area {
        let mut blocks = 0_u64;
        let mut rows = 0_u32;
        for (band, word) in self.words().into_iter().enumerate() {
            blocks |= word;
            let any_block = word
                .to_le_bytes()
                .into_iter()
                .fold(0, |any, rows| any | rows);
            rows |= u32::from(any_block) << (8 * band);
        }

        Area {
            x0: blocks.trailing_zeros() as i32 & !7,
            y0: rows.trailing_zeros() as i32,
            x1: 64 - (blocks.leading_zeros() as i32 & !7),
            y1: 32 - rows.leading_zeros() as i32,
        }
    }
}

/// The pixels of a block, counted from the tile's corner.
#[inline(always)]
pub(crate) fn block_area(block: usize) -> Area {
    let x = block % BLOCKS_IN_A_BAND * 8;
    let y = block / BLOCKS_IN_A_BAND * 8;
    Area::sized(x as i32, y as i32, 8, 8)
}

#[repr(align(32))]
pub(crate) struct Coverage {
    /// A byte for each pixel of each partial octet, block by block.
    alphas: [u64; OCTETS],
    pub full: OctetSet,
    pub partial: OctetSet,
}

impl Default for Coverage {
    fn default() -> Self {
        Self {
            alphas: [0; OCTETS],
            full: OctetSet::default(),
            partial: OctetSet::default(),
        }
    }
}

impl Coverage {
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.full = OctetSet::default();
        self.partial = OctetSet::default();
    }

    /// Covers the pixels of `area`, counted from the tile's corner, and no others.
    #[inline]
    pub(crate) fn set_area(&mut self, area: Area) {
        self.full = OctetSet::ALL;
        self.partial = OctetSet::default();
        self.cut_to(area);
    }

    /// The octets that it covers at all.
    #[inline(always)]
    pub(crate) fn touched(&self) -> OctetSet {
        self.full.union(self.partial)
    }

    /// The bytes of an octet that is partial.
    #[inline(always)]
    pub(crate) fn partial_alphas(&self, octet: Octet) -> &[u8; 8] {
        bytemuck::cast_ref(&self.alphas[octet.in_blocks()])
    }

    /// The bytes of any octet.
    #[inline(always)]
    pub(crate) fn alphas(&self, octet: Octet) -> [u8; 8] {
        if self.partial.has(octet) {
            *self.partial_alphas(octet)
        } else if self.full.has(octet) {
            [u8::MAX; 8]
        } else {
            [0; 8]
        }
    }

    /// Sets a block from its eight columns, whose lanes are its rows.
    #[inline(always)]
    pub(crate) fn set_columns<S: Simd>(&mut self, block: usize, columns: &[u32x8<S>; 8]) {
        let left = columns[0] | (columns[1] << 8) | (columns[2] << 16) | (columns[3] << 24);
        let right = columns[4] | (columns[5] << 8) | (columns[6] << 16) | (columns[7] << 24);
        self.set_block(block, left, right);
    }

    /// Sets a block from the four bytes on the left of each of its rows, and the four on the right.
    #[inline(always)]
    pub(crate) fn set_block<S: Simd>(&mut self, block: usize, left: u32x8<S>, right: u32x8<S>) {
        let block = block % BLOCKS;
        let full = (left & right).simd_eq(u32::MAX).to_bitmask() as u8;
        let empty = (left | right).simd_eq(0).to_bitmask() as u8;
        self.full.0[block] = full;
        self.partial.0[block] = !(full | empty);

        let (upper, lower) = left.interleave(right);
        let rows: [u64; 8] = bytemuck::cast([upper.to_array(), lower.to_array()]);
        self.alphas[block * 8..][..8].copy_from_slice(&rows);
    }

    /// Sets the pixels of `area` from a byte for each, row by row, and clears the others.
    pub(crate) fn set_bytes(&mut self, area: Area, bytes: &[u8]) {
        self.clear();
        for (y, source) in area.rows().zip(bytes.chunks(area.width().max(1))) {
            let mut row = [0; TILE_WIDTH];
            row[area.x0 as usize..area.x1 as usize].copy_from_slice(source);

            let y = y as usize;
            let (octets, _) = row.as_chunks();
            for (column, &alphas) in octets.iter().enumerate() {
                let block = y / 8 * BLOCKS_IN_A_BAND + column;
                let alphas = u64::from_le_bytes(alphas);
                self.alphas[block * 8 + y % 8] = alphas;
                self.full.0[block] |= u8::from(alphas == u64::MAX) << (y % 8);
                self.partial.0[block] |= u8::from(alphas != 0) << (y % 8);
            }
        }
        self.partial = self.partial.without(self.full);
    }

    /// Clears every pixel outside `area`, which is counted from the tile's corner.
    #[inline]
    pub(crate) fn cut_to(&mut self, area: Area) {
        if area == WHOLE_TILE {
            return;
        }

        let kept = self.touched().intersection(OctetSet::touching(area));
        let cut = kept.without(OctetSet::inside(area));
        for band in 0..BANDS {
            for octet in cut.in_band(band) {
                let left = (octet.place & !7) as i32;
                let columns = byte_range(area.x0 - left, area.x1 - left);
                self.alphas[octet.in_blocks()] = u64::from_le_bytes(self.alphas(octet)) & columns;
            }
        }

        self.full = self.full.intersection(kept).without(cut);
        self.partial = kept.without(self.full);
    }

    /// Takes away the coverage of a shape that lies within this one.
    pub(crate) fn subtract(&mut self, hole: &Self) {
        let kept = self.touched().without(hole.full);
        let reduced = kept.intersection(hole.partial);
        for band in 0..BANDS {
            for octet in reduced.in_band(band) {
                let mut alphas = self.alphas(octet);
                for (own, &other) in alphas.iter_mut().zip(hole.partial_alphas(octet)) {
                    *own = own.saturating_sub(other);
                }
                self.alphas[octet.in_blocks()] = u64::from_le_bytes(alphas);
            }
        }

        self.full = self.full.without(hole.touched());
        self.partial = kept.without(self.full);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_covers_its_own_pixels_and_no_others() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let x = random.i32(0..64);
            let y = random.i32(0..32);
            let area = Area::sized(x, y, random.usize(1..64), random.usize(1..32));
            let area = area.intersect(WHOLE_TILE);

            let mut coverage = Coverage::default();
            coverage.set_area(area);

            for octet in (0..BANDS).flat_map(|band| OctetSet::ALL.in_band(band)) {
                for (lane, alpha) in coverage.alphas(octet).into_iter().enumerate() {
                    let index = (octet.in_pixels() * 8 + lane) as i32;
                    let pixel = Area::sized(index % 64, index / 64, 1, 1);
                    assert_eq!(alpha, if area.contains(pixel) { 255 } else { 0 });
                }
            }
            assert_eq!(coverage.touched().bounds(), area.rounded_out(8, 1));
        }
    }
}

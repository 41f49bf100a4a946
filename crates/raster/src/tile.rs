//! The unit of work: 64×32 pixels, which are handled in octets of eight pixels in a row.

use crate::area::Area;
use crate::bitmap::Bitmap;

/// A row of a tile is one `u64` of flags.
pub(crate) const TILE_WIDTH: usize = 64;

/// A tile then fills a quarter of a first-level cache.
pub(crate) const TILE_HEIGHT: usize = 32;

/// How many octets a tile has. An octet is one vector.
pub(crate) const OCTETS: usize = TILE_WIDTH * TILE_HEIGHT / 8;

/// How many octets a row of a tile has.
pub(crate) const OCTETS_IN_A_ROW: usize = TILE_WIDTH / 8;

/// A tile's pixels, as octets that are numbered row by row.
pub(crate) type Octets = [[u32; 8]; OCTETS];

/// A tile's pixels, row by row.
pub(crate) type Rows = [[u32; TILE_WIDTH]; TILE_HEIGHT];

/// These are for a bitmap that is one tile.
impl Bitmap {
    #[inline(always)]
    pub(crate) fn rows(&self) -> &Rows {
        bytemuck::cast_ref(self.octets())
    }

    #[inline(always)]
    pub(crate) fn rows_mut(&mut self) -> &mut Rows {
        bytemuck::cast_mut(self.octets_mut())
    }

    #[inline(always)]
    pub(crate) fn octets(&self) -> &Octets {
        let (octets, _) = self.pixels.as_chunks();
        octets.first_chunk().expect("a whole tile")
    }

    #[inline(always)]
    pub(crate) fn octets_mut(&mut self) -> &mut Octets {
        let (octets, _) = self.pixels.as_chunks_mut();
        octets.first_chunk_mut().expect("a whole tile")
    }
}

/// Tiles that are not in use, so that a thread allocates only as many as it needs at once.
#[derive(Default)]
pub(crate) struct SpareTiles(Vec<Bitmap>);

impl SpareTiles {
    /// A tile with anything in it.
    pub(crate) fn take(&mut self, area: Area) -> Bitmap {
        match self.0.pop() {
            Some(tile) => Bitmap { area, ..tile },
            None => Bitmap::new(area),
        }
    }

    pub(crate) fn take_transparent(&mut self, area: Area) -> Bitmap {
        let mut tile = self.take(area);
        tile.pixels.fill(0);
        tile
    }

    pub(crate) fn take_copy(&mut self, original: &Bitmap) -> Bitmap {
        let mut tile = self.take(original.area);
        tile.pixels.copy_from_slice(&original.pixels);
        tile
    }

    pub(crate) fn put_back(&mut self, tile: Bitmap) {
        self.0.push(tile);
    }
}

/// The places of the bits that are set, lowest first.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if bits == 0 {
            return None;
        }

        // The remainder changes nothing, but shows the compiler that indexing needs no check.
        let place = bits.trailing_zeros() as usize % 64;
        bits &= bits - 1;
        Some(place)
    })
}

//! Finds where translucent planes have piled up so thickly that nothing shows through them.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::rows::{self, Rows};
use crate::tile::{OCTETS, ones};

/// With no more planes than this in a tile, keeping count costs more than it saves.
pub(super) const FEW_PLANES: usize = 24;

const CLEAR: u32 = 1 << 16;

/// What is behind a pixel that lets less than this through changes it by under a quarter of a level.
const DARK: u32 = CLEAR >> 10;

/// How much of what is behind it each pixel of a tile lets through.
#[derive(Default)]
pub(super) struct Haze {
    is_wanted: bool,
    /// Empty until a translucent plane comes.
    shares: Vec<[u32; 8]>,
}

impl Haze {
    /// Starts a tile, for which it keeps count only if `is_wanted`.
    pub(super) fn reset(&mut self, is_wanted: bool) {
        self.shares.clear();
        self.is_wanted = is_wanted;
    }

    /// Adds a plane, and flags the pixels that it makes as good as opaque. `colors` has one octet
    /// for each of the tile's, or one for all.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        inside: &Rows,
        colors: &[[u32; 8]],
        hidden: &mut Rows,
    ) {
        if !self.is_wanted {
            return;
        }
        self.shares.resize(OCTETS, [CLEAR; 8]);
        let (flags, hidden): (_, &mut [u8; OCTETS]) =
            (rows::flags(inside), bytemuck::cast_mut(hidden));
        for (word, octets) in rows::occupied(simd, inside).into_iter().enumerate() {
            for octet in ones(octets).map(|octet| word * 64 + octet) {
                let clearness =
                    (u32x8::from_slice(simd, &colors[octet.min(colors.len() - 1)]) >> 24) ^ 0xff;
                let before = u32x8::from_slice(simd, &self.shares[octet]);
                let after = mask32x8::from_bitmask(simd, flags[octet].into())
                    .select((before * (clearness + 1)) >> 8, before);
                self.shares[octet] = after.to_array();
                hidden[octet] |= after.simd_lt(u32x8::splat(simd, DARK)).to_bitmask() as u8;
            }
        }
    }
}

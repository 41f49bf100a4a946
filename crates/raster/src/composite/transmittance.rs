//! Finds where translucent planes have piled up so thickly that nothing shows through them.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::flags::{self, Flags, OCTETS_IN_A_BAND};
use crate::tile::{OCTETS, ones};

/// With no more planes than this in a tile, keeping count costs more than it saves.
const FEW_PLANES: usize = 24;

/// The transmittance of a pixel with nothing in it.
const CLEAR: u32 = 1 << 16;

/// What is behind a pixel that lets less than this through changes it by under a quarter of a level.
const NEGLIGIBLE: u32 = CLEAR >> 10;

/// How much of what is behind it each pixel of a tile lets through.
#[derive(Default)]
pub(super) struct Transmittance {
    is_tracked: bool,
    /// Empty until a translucent plane comes.
    octets: Vec<[u32; 8]>,
}

impl Transmittance {
    /// Starts a tile that so many planes touch.
    pub(super) fn reset(&mut self, planes: usize) {
        self.octets.clear();
        self.is_tracked = planes > FEW_PLANES;
    }

    /// Adds a plane, and flags the pixels that it makes as good as opaque. `colors` has one octet
    /// for each of the tile's, or one for all.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        inside: &Flags,
        colors: &[[u32; 8]],
        hidden: &mut Flags,
    ) {
        if !self.is_tracked {
            return;
        }
        self.octets.resize(OCTETS, [CLEAR; 8]);

        let lanes = flags::by_octet(inside);
        let hidden: &mut [u8; OCTETS] = bytemuck::cast_mut(hidden);
        let negligible = u32x8::splat(simd, NEGLIGIBLE);

        for (band, octets) in flags::occupied(simd, inside).into_iter().enumerate() {
            for bit in ones(octets) {
                let octet = band * OCTETS_IN_A_BAND + bit;
                let colors = u32x8::from_slice(simd, &colors[octet.min(colors.len() - 1)]);

                // In 256ths, and rounded up, so that nothing is hidden too soon.
                let let_through = ((colors >> 24) ^ 0xff) + 1;
                let before = u32x8::from_slice(simd, &self.octets[octet]);
                let is_inside = mask32x8::from_bitmask(simd, lanes[octet].into());
                let after = is_inside.select((before * let_through) >> 8, before);

                self.octets[octet] = after.to_array();
                hidden[octet] |= after.simd_lt(negligible).to_bitmask() as u8;
            }
        }
    }
}

//! A step's colours, and blending them into the pixels that are flagged.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::flags::{self, Flags, OCTETS_IN_A_BAND};
use crate::bitmap::Bitmap;
use crate::pixel::over8;
use crate::tile::{Octets, ones};

/// The colours of a node in a tile.
#[derive(Clone, Copy)]
pub(super) enum Colors<'a> {
    Solid(u32),
    Shaded(&'a Bitmap),
}

impl Colors<'_> {
    #[inline(always)]
    pub(super) fn at(self, x: usize, y: usize) -> u32 {
        match self {
            Self::Solid(color) => color,
            Self::Shaded(tile) => tile.rows()[y][x],
        }
    }

    /// Blends them over the `wanted` pixels, of which some are known to be `opaque`.
    #[inline(always)]
    pub(super) fn blend<S: Simd>(
        self,
        simd: S,
        wanted: &Flags,
        opaque: &Flags,
        pixels: &mut Octets,
    ) {
        match self {
            Self::Solid(color) => {
                let colors = u32x8::splat(simd, color);
                blend_octets(simd, wanted, opaque, pixels, |_| colors);
            }
            Self::Shaded(tile) => {
                let octets = tile.octets();
                blend_octets(
                    simd,
                    wanted,
                    opaque,
                    pixels,
                    #[inline(always)]
                    |octet| u32x8::from_slice(simd, &octets[octet]),
                );
            }
        }
    }
}

/// It is inlined for each kind of source, so that one colour is prepared only once.
#[inline(always)]
fn blend_octets<S: Simd>(
    simd: S,
    wanted: &Flags,
    opaque: &Flags,
    pixels: &mut Octets,
    source: impl Fn(usize) -> u32x8<S>,
) {
    let lanes = flags::by_octet(wanted);

    for (band, octets) in flags::occupied(simd, wanted).into_iter().enumerate() {
        if octets == 0 {
            continue;
        }

        let mut missing = 0;
        let mut translucent = 0;
        for y in band * 8..band * 8 + 8 {
            missing |= !wanted[y];
            translucent |= wanted[y] & !opaque[y];
        }

        // A whole band needs no masks.
        let first = band * OCTETS_IN_A_BAND;
        let all = (first..).zip(&mut pixels[first..first + OCTETS_IN_A_BAND]);
        if missing == 0 && translucent == 0 {
            for (octet, pixels) in all {
                *pixels = source(octet).to_array();
            }
            continue;
        }
        if missing == 0 {
            for (octet, pixels) in all {
                *pixels = over8(source(octet), u32x8::from_slice(simd, pixels)).to_array();
            }
            continue;
        }

        for bit in ones(octets) {
            let octet = first + bit;
            let before = u32x8::from_slice(simd, &pixels[octet]);
            let after = if translucent == 0 {
                source(octet)
            } else {
                over8(source(octet), before)
            };

            let is_wanted = mask32x8::from_bitmask(simd, lanes[octet].into());
            pixels[octet] = is_wanted.select(after, before).to_array();
        }
    }
}

//! Blends a colour, or a tile of colours, into a tile through a coverage.

use fearless_simd::{prelude::*, u32x8};

use crate::coverage::{BANDS, Coverage};
use crate::pixel::{alpha, in_both_halves, over8, scale8, widen8};
use crate::tile::{OCTETS, Octets};

const OCTETS_IN_A_BAND: usize = OCTETS / BANDS;

/// Source-over of colours that are scaled by a byte each.
#[inline(always)]
pub(super) fn over_through<S: Simd>(colors: u32x8<S>, alphas: &[u8; 8], pixels: &mut [u32; 8]) {
    let simd = colors.simd;
    let source = scale8(colors, in_both_halves(widen8(simd, alphas)));
    *pixels = over8(source, u32x8::from_slice(simd, pixels)).to_array();
}

#[inline(always)]
fn over<S: Simd>(colors: u32x8<S>, pixels: &mut [u32; 8]) {
    *pixels = over8(colors, u32x8::from_slice(colors.simd, pixels)).to_array();
}

#[inline(always)]
pub(super) fn solid<S: Simd>(simd: S, coverage: &Coverage, color: u32, tile: &mut Octets) {
    let colors = u32x8::splat(simd, color);
    let is_opaque = alpha(color) == 255;

    for band in 0..BANDS {
        if coverage.full.fills_band(band) {
            let octets = &mut tile[band * OCTETS_IN_A_BAND..][..OCTETS_IN_A_BAND];
            if is_opaque {
                octets.fill([color; 8]);
            } else {
                for pixels in octets {
                    over(colors, pixels);
                }
            }
            continue;
        }

        if is_opaque {
            for octet in coverage.full.in_band(band) {
                tile[octet.in_pixels()] = [color; 8];
            }
        } else {
            for octet in coverage.full.in_band(band) {
                over(colors, &mut tile[octet.in_pixels()]);
            }
        }

        for octet in coverage.partial.in_band(band) {
            let alphas = coverage.partial_alphas(octet);
            over_through(colors, alphas, &mut tile[octet.in_pixels()]);
        }
    }
}

/// `colors` need be right only in the octets that the coverage touches.
#[inline(always)]
pub(super) fn shaded<S: Simd>(
    simd: S,
    coverage: &Coverage,
    colors: &Octets,
    are_opaque: bool,
    tile: &mut Octets,
) {
    for band in 0..BANDS {
        if are_opaque && coverage.full.fills_band(band) {
            let octets = band * OCTETS_IN_A_BAND..(band + 1) * OCTETS_IN_A_BAND;
            tile[octets.clone()].copy_from_slice(&colors[octets]);
            continue;
        }

        for octet in coverage.full.in_band(band) {
            let index = octet.in_pixels();
            over(u32x8::from_slice(simd, &colors[index]), &mut tile[index]);
        }

        for octet in coverage.partial.in_band(band) {
            let index = octet.in_pixels();
            let colors = u32x8::from_slice(simd, &colors[index]);
            over_through(colors, coverage.partial_alphas(octet), &mut tile[index]);
        }
    }
}

//! Gives a block of pixels its colours from a window of texels, eight pixels at a time.
//!
//! A block goes through two loops:
//!
//! ```text
//! place the taps ──▶ read, weigh and average them
//! ```
//!
//! As one loop they would make a chain that is too long for a processor to overlap with the next.
//! Each is also a function of its own. Inlined into the walk over a tile, they run out of registers,
//! and take half as many instructions again.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::BLOCK;
use super::footprint::MOST_TAPS;
use super::place::{Block, place};
use super::wanted::BlockOctets;
use crate::area::Area;
use crate::bilinear::{RowPairs, TapMean, Taps};
use crate::bitmap::{Bitmap, View};
use crate::composite::flags::{self, Alphas, Extent, Flags, NONE, OCTETS_IN_A_BAND, OctetBits};
use crate::pixel::{opaque8, scale8};
use crate::prefetch::Lines;
use crate::tile::{OCTETS, Octets, ones};

/// Taps on their way from one loop to the next.
pub(super) struct TapQueue([Taps; BLOCK * BLOCK / 8 * MOST_TAPS]);

impl Default for TapQueue {
    fn default() -> Self {
        Self([Taps::default(); _])
    }
}

/// A tile that is being shaded.
pub(super) struct Shading<'a> {
    area: Area,
    wanted: OctetBits,
    colors: &'a mut Octets,
    alphas: &'a mut Alphas,
}

/// Where shaded octets go.
struct Output<'a> {
    colors: &'a mut Octets,
    /// For each octet, the flags of the pixels that came out opaque.
    opaque: &'a mut [u8; OCTETS],
}

impl Output<'_> {
    /// The remainders change nothing, but show the compiler that indexing needs no check.
    #[inline(always)]
    fn put<S: Simd>(&mut self, colors: u32x8<S>, octet: usize) {
        self.colors[octet % OCTETS] = colors.to_array();
        self.opaque[octet % OCTETS] = opaque8(colors);
    }
}

impl<'a> Shading<'a> {
    #[inline(always)]
    pub(super) fn new<S: Simd>(
        simd: S,
        tile: &'a mut Bitmap,
        wanted: &Flags,
        alphas: &'a mut Alphas,
    ) -> Self {
        Self {
            area: tile.area,
            wanted: flags::occupied(simd, wanted),
            colors: tile.octets_mut(),
            alphas,
        }
    }

    #[inline(always)]
    fn output(&mut self) -> Output<'_> {
        Output {
            colors: self.colors,
            opaque: bytemuck::cast_mut(&mut self.alphas.opaque),
        }
    }

    #[inline(always)]
    pub(super) fn wanted_in(&self, block: Area) -> BlockOctets {
        BlockOctets::of(&self.wanted, block.relative_to(self.area))
    }

    /// Gives the colours an opacity from 0 to 255.
    #[inline(always)]
    pub(super) fn finish<S: Simd>(&mut self, simd: S, opacity: u32) {
        if opacity == 255 {
            return;
        }
        self.alphas.opaque = NONE;

        let factors = u32x8::splat(simd, opacity * 0x1_0001);
        for (band, octets) in self.wanted.into_iter().enumerate() {
            for bit in ones(octets) {
                let colors = &mut self.colors[band * OCTETS_IN_A_BAND + bit];
                *colors = scale8(u32x8::from_slice(simd, colors), factors).to_array();
            }
        }
    }

    /// Meanwhile it asks for some of the lines `ahead`.
    #[inline(always)]
    pub(super) fn shade<S: Simd>(
        &mut self,
        simd: S,
        block: &Block,
        window: &View<'_>,
        queue: &mut TapQueue,
        ahead: &mut Lines,
    ) {
        let octets = self.wanted_in(block.area);
        if block.area.width() >= 8 {
            return self.shade_octets(simd, block, octets, window, queue, ahead);
        }

        // A narrow block shares its octets with its neighbours.
        let mut before = [[0; 8]; 4];
        for (octet, colors) in octets.iter().zip(&mut before) {
            *colors = self.colors[octet.index];
        }
        self.shade_octets(simd, block, octets, window, queue, ahead);

        let lanes = ((1 << block.area.width()) - 1) << block.area.x0.rem_euclid(8);
        let is_own = mask32x8::from_bitmask(simd, lanes);
        for (octet, before) in octets.iter().zip(&before) {
            let own = u32x8::from_slice(simd, &self.colors[octet.index]);
            let colors = is_own.select(own, u32x8::from_slice(simd, before));
            self.output().put(colors, octet.index);
        }
    }

    #[inline(always)]
    fn shade_octets<S: Simd>(
        &mut self,
        simd: S,
        block: &Block,
        octets: BlockOctets,
        window: &View<'_>,
        queue: &mut TapQueue,
        ahead: &mut Lines,
    ) {
        // Most of a page of text or boxes is plain, and needs no taps.
        if let Some(color) = only_color(simd, window) {
            let mut output = self.output();
            for octet in octets.iter() {
                output.put(u32x8::splat(simd, color), octet.index);
            }
            if color == 0 {
                Extent::of(block.area, self.area).add_to(&mut self.alphas.transparent);
            }
            return;
        }

        let count = block.taps.count;
        let taps = &mut queue.0[..octets.len() * count];
        out_of_line(
            simd,
            #[inline(always)]
            || place(simd, block, octets, window, taps),
        );
        out_of_line(
            simd,
            #[inline(always)]
            || read(simd, octets, taps, count, window, self.output(), ahead),
        );
    }
}

/// Each octet has `count` of the `taps`.
#[inline(always)]
fn read<S: Simd>(
    simd: S,
    octets: BlockOctets,
    taps: &[Taps],
    count: usize,
    window: &View<'_>,
    mut output: Output<'_>,
    ahead: &mut Lines,
) {
    let texels = RowPairs::new(window);

    if count == 1 {
        for (octet, taps) in octets.iter().zip(taps) {
            output.put(taps.read(simd, texels).get(), octet.index);
            ahead.fetch_row(simd);
        }
        return;
    }

    for (octet, all) in octets.iter().zip(taps.chunks_exact(count)) {
        let mut mean = TapMean::new(simd);
        for taps in all {
            mean.add(taps.read(simd, texels));
        }
        output.put(mean.get(count), octet.index);
        ahead.fetch_row(simd);
    }
}

/// Runs vector code in a function of its own.
#[inline(never)]
fn out_of_line<S: Simd>(simd: S, work: impl FnOnce()) {
    simd.vectorize(work);
}

/// The colour of a window of texels, if it has only one.
#[inline(always)]
fn only_color<S: Simd>(simd: S, window: &View<'_>) -> Option<u32> {
    let width = window.area.width();
    let last_row = (window.area.height() - 1) * window.stride;
    let first = window.pixels[0];

    // Most windows that are not plain show it in their corners or their middle.
    let middle = window.area.height() / 2 * window.stride + width / 2;
    let probes = [width - 1, middle, last_row, last_row + width - 1];
    if probes.iter().any(|&index| window.pixels[index] != first) {
        return None;
    }

    for row in window.pixels[..last_row + width].chunks(window.stride) {
        let row = &row[..width];
        let Some(last) = row.last_chunk::<8>() else {
            if row.iter().any(|&texel| texel != first) {
                return None;
            }
            continue;
        };

        let mut differences = u32x8::from_slice(simd, last) ^ first;
        for texels in row.as_chunks::<8>().0 {
            differences |= u32x8::from_slice(simd, texels) ^ first;
        }
        if differences.simd_ne(0).any_true() {
            return None;
        }
    }
    Some(first)
}

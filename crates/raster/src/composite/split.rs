//! Pixels on the outlines and crossings of a 3D context, which hold a colour for each sample.
//!
//! Two faces that meet in a pixel each cover half of it. Blended as two alphas, they would let a
//! quarter of the background through, as a seam. So such a pixel is split into its samples, each
//! face is blended into those that it covers, and at the end the pixel becomes their mean. This is
//! multisampling, paid for only in the few pixels that an edge crosses.
//!
//! Most such pixels are crossed by one line, and so have two colours. One stays in the tile, and the
//! other is kept in a second tile, with a mask of its samples. Only a pixel with more colours than
//! that holds all 32.

use fearless_simd::{mask32x8, prelude::*, u32x8};

use super::colors::Colors;
use super::flags::{self, Flags, NONE, OCTETS_IN_A_BAND};
use super::gather::Step;
use super::scan::{EdgePixel, SAMPLES};
use crate::bitmap::Bitmap;
use crate::pixel::{PAIR, in_both_halves, mix8, over, over8};
use crate::tile::{OCTETS, Octets, Rows, TILE_HEIGHT, TILE_WIDTH, ones};

/// The colours of one pixel's samples, as vectors.
type Samples = [[u32; 8]; SAMPLES / 8];

/// A word for each pixel of a tile, which means something only where that is split.
type Plane = Box<Rows>;

pub(super) struct SplitPixels {
    /// Which pixels are split.
    pub flags: Flags,
    /// How many have been, since all were last whole.
    count: usize,
    /// The second colour of a pixel that has two.
    second_colors: Plane,
    /// A bit for each sample that has it. For a pixel of many colours, its index in `samples`.
    masks: Plane,
    /// Which pixels have many colours.
    of_many_colors: Flags,
    /// A pixel that is whole again leaves its own behind.
    samples: Vec<Samples>,
}

impl Default for SplitPixels {
    fn default() -> Self {
        let plane = || Box::new([[0; TILE_WIDTH]; TILE_HEIGHT]);
        Self {
            flags: NONE,
            count: 0,
            second_colors: plane(),
            masks: plane(),
            of_many_colors: NONE,
            samples: Vec::new(),
        }
    }
}

/// Which samples in one of a pixel's vectors are in a mask.
#[inline(always)]
fn lanes_of<S: Simd>(simd: S, mask: u32, vector: usize) -> mask32x8<S> {
    mask32x8::from_bitmask(simd, (mask >> (vector * 8)).into())
}

/// Whether an edge covers some of a set of samples, and not all.
#[inline(always)]
fn divides(edge: EdgePixel, samples: u32) -> bool {
    (edge.samples & samples != 0) & (!edge.samples & samples != 0)
}

impl SplitPixels {
    /// Blends a colour over some samples of a pixel, whose place in the tile is `own`.
    #[inline(always)]
    pub(super) fn blend_part<S: Simd>(
        &mut self,
        simd: S,
        edge: EdgePixel,
        color: u32,
        own: &mut u32,
    ) {
        let x = edge.x();
        let y = edge.y();
        if !flags::is_set(&self.flags, x, y) {
            self.flags[y] |= 1 << x;
            self.count += 1;
            self.second_colors[y][x] = over(color, *own);
            self.masks[y][x] = edge.samples;
            return;
        }

        if !flags::is_set(&self.of_many_colors, x, y) {
            let mask = self.masks[y][x];
            if !(divides(edge, mask) | divides(edge, !mask)) {
                // Blending a transparent colour changes nothing, and spares a branch.
                let color_in = |samples: u32| color * u32::from(edge.samples & samples != 0);
                let second = &mut self.second_colors[y][x];
                *second = over(color_in(mask), *second);
                *own = over(color_in(!mask), *own);
                return;
            }
            self.give_samples(simd, x, y, *own);
        }

        let source = u32x8::splat(simd, color);
        let index = self.masks[y][x] as usize;
        for (vector, samples) in self.samples[index].iter_mut().enumerate() {
            let before = u32x8::from_slice(simd, samples);
            let is_covered = lanes_of(simd, edge.samples, vector);
            *samples = is_covered.select(over8(source, before), before).to_array();
        }
    }

    /// Makes a pixel of two colours one of many.
    #[inline(always)]
    fn give_samples<S: Simd>(&mut self, simd: S, x: usize, y: usize, own: u32) {
        let second = u32x8::splat(simd, self.second_colors[y][x]);
        let own = u32x8::splat(simd, own);

        let mut samples = Samples::default();
        for (vector, samples) in samples.iter_mut().enumerate() {
            let is_second = lanes_of(simd, self.masks[y][x], vector);
            *samples = is_second.select(second, own).to_array();
        }

        self.of_many_colors[y] |= 1 << x;
        self.masks[y][x] = self.samples.len() as u32;
        self.samples.push(samples);
    }

    /// Blends a step over the split pixels that it covers wholly. It is already in the tile.
    #[inline(always)]
    pub(super) fn blend_inside<S: Simd>(&mut self, simd: S, step: &Step, colors: Colors<'_>) {
        if self.is_empty() {
            return;
        }

        // A pixel under an opaque colour is whole again.
        for y in 0..TILE_HEIGHT {
            self.flags[y] &= !step.opaque[y];
            self.of_many_colors[y] &= !step.opaque[y];
        }

        let covered = flags::both(&self.flags, &step.inside);
        if flags::is_empty(&covered) {
            return;
        }
        let second_colors = bytemuck::cast_mut(&mut *self.second_colors);
        colors.blend(simd, &covered, &NONE, second_colors);

        flags::for_each_pixel(
            flags::both(&self.of_many_colors, &covered),
            #[inline(always)]
            |x, y| {
                let source = u32x8::splat(simd, colors.at(x, y));
                for samples in &mut self.samples[self.masks[y][x] as usize] {
                    *samples = over8(source, u32x8::from_slice(simd, samples)).to_array();
                }
            },
        );
    }

    /// Gives each split pixel the mean of its samples, and makes it whole again.
    #[inline(always)]
    pub(super) fn resolve<S: Simd>(&mut self, simd: S, tile: &mut Bitmap) {
        if self.is_empty() {
            return;
        }

        // What this makes of a pixel of many colours is then replaced.
        self.mix_two_colors(simd, tile.octets_mut());

        let pixels = tile.rows_mut();
        flags::for_each_pixel(
            self.of_many_colors,
            #[inline(always)]
            |x, y| pixels[y][x] = mean(simd, &self.samples[self.masks[y][x] as usize]),
        );

        self.flags = NONE;
        self.of_many_colors = NONE;
        self.count = 0;
        self.samples.clear();
    }

    #[inline(always)]
    fn mix_two_colors<S: Simd>(&self, simd: S, pixels: &mut Octets) {
        const SHARE_OF_A_SAMPLE: u32 = 256 / SAMPLES as u32;

        let lanes = flags::by_octet(&self.flags);
        let masks: &Octets = bytemuck::cast_ref(&*self.masks);
        let second_colors: &Octets = bytemuck::cast_ref(&*self.second_colors);

        for (band, octets) in flags::occupied(simd, &self.flags).into_iter().enumerate() {
            for bit in ones(octets) {
                let octet = (band * OCTETS_IN_A_BAND + bit) % OCTETS;
                let shares =
                    u32x8::from_slice(simd, &masks[octet]).count_ones() * SHARE_OF_A_SAMPLE;

                let own = u32x8::from_slice(simd, &pixels[octet]);
                let second = u32x8::from_slice(simd, &second_colors[octet]);
                let mixed = mix8(own, second, in_both_halves(shares));

                let is_split = mask32x8::from_bitmask(simd, lanes[octet].into());
                pixels[octet] = is_split.select(mixed, own).to_array();
            }
        }
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Whether so many pixels have been split that their samples should be let go.
    #[inline(always)]
    pub(super) fn is_crowded(&self) -> bool {
        self.count > usize::from(u16::MAX) - TILE_WIDTH * TILE_HEIGHT
    }
}

#[inline(always)]
fn mean<S: Simd>(simd: S, samples: &Samples) -> u32 {
    const HALF_IN_EACH_CHANNEL: u32 = SAMPLES as u32 / 2 * 0x1_0001;

    let mut even = u32x8::splat(simd, 0);
    let mut odd = u32x8::splat(simd, 0);
    for vector in samples {
        let colors = u32x8::from_slice(simd, vector);
        even += colors & PAIR;
        odd += (colors >> 8) & PAIR;
    }

    let divided = |sums: u32| ((sums + HALF_IN_EACH_CHANNEL) / SAMPLES as u32) & PAIR;
    divided(even.reduce_sum()) | divided(odd.reduce_sum()) << 8
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::gather::Source;
    use super::*;
    use crate::area::Area;
    use crate::pixel::{Mean, alpha, premultiply};

    /// Blends random planes over one pixel, and gives it beside the mean of 32 plain samples.
    #[inline(always)]
    fn pile<S: Simd>(simd: S, random: &mut fastrand::Rng) -> [u32; 2] {
        let mut tile = Bitmap::new(Area::sized(0, 0, TILE_WIDTH, TILE_HEIGHT));
        let mut split = SplitPixels::default();
        let mut samples = [0; SAMPLES];

        let line = random.u32(1..u32::MAX);
        let mut only_pixel = NONE;
        only_pixel[5] = 1 << 13;

        for _ in 0..random.u32(1..7) {
            let opacity = [random.u8(..), 255][random.usize(..2)];
            let color = premultiply([random.u8(..), random.u8(..), random.u8(..), opacity]);
            let covered = [line, !line, u32::MAX, random.u32(1..)][random.usize(..4)];

            if covered == u32::MAX && random.bool() {
                let step = Step {
                    node: 0,
                    source: Source::Solid(color),
                    inside: only_pixel,
                    opaque: if alpha(color) == 255 {
                        only_pixel
                    } else {
                        NONE
                    },
                    edges: 0..0,
                };
                let colors = Colors::Solid(color);
                colors.blend(simd, &step.inside, &step.opaque, tile.octets_mut());
                split.blend_inside(simd, &step, colors);
            } else {
                let edge = EdgePixel::new(13, 5, covered);
                split.blend_part(simd, edge, color, &mut tile.rows_mut()[5][13]);
            }

            for sample in ones(covered.into()) {
                samples[sample] = over(color, samples[sample]);
            }
        }
        split.resolve(simd, &mut tile);

        let mut expected = Mean::default();
        samples.into_iter().for_each(|sample| expected.add(sample));
        [tile.rows()[5][13], expected.get()]
    }

    #[test]
    fn a_pixel_is_the_mean_of_its_samples_however_it_holds_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..3000 {
            let [found, expected] = dispatch!(Level::new(), simd => pile(simd, &mut random));
            assert_eq!(found, expected, "round {round}");
        }
    }
}

//! Finds the pixels that an outline covers, and which samples it covers of those on its edge.
//!
//! An outline is convex, so in each row it covers one span of pixels wholly, inside a wider span
//! that it may touch. Both are found in single precision, for eight rows at a time, with some slack.
//!
//! ```text
//! ····▒▒██████████▒····     █ inside
//! ··▒▒█████████████▒···     ▒ crossed
//! ```
//!
//! Only the pixels between the two are then sampled, in exact integers. Two faces with a side in
//! common therefore share each sample out to just one of them.

use fearless_simd::{f32x8, i32x8, prelude::*};
use multiplane_geometry::HalfPlane;
use multiplane_geometry::glam::DVec2;
use smallvec::SmallVec;

use super::flags::{self, Extent, Flags, NONE};
use crate::area::Area;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// How many samples a pixel has: one for each bit of a word.
pub(super) const SAMPLES: usize = 32;

pub(super) const ALL_SAMPLES: u32 = u32::MAX;

/// The row of the sample in each of a pixel's 32 columns. No two share a row, so upright edges get
/// 33 levels, and a half turn leaves them as they are. The order was found by annealing: no straight
/// edge is more than 7% off its true area.
const SAMPLE_ROWS: [i32; SAMPLES] = [
    26, 12, 6, 17, 29, 3, 22, 10, 16, 0, 30, 23, 11, 7, 18, 27, 4, 13, 24, 20, 8, 1, 31, 15, 21, 9,
    28, 2, 14, 25, 19, 5,
];

/// Samples lie on the odd lines of a grid with this many steps to a pixel.
const GRID: i32 = 64;

/// How many steps the outermost samples are from their pixel's centre.
const OUTERMOST: i32 = GRID / 2 - 1;

/// The greater of an edge's two slopes, for each step of the grid. Values in a tile then fit 30 bits.
const SLOPE: i32 = 1 << 15;

/// More than single precision can lose of a value in a tile.
const SLACK: f32 = 512.0;

const HALF_WIDTH: i32 = TILE_WIDTH as i32 / 2;
const HALF_HEIGHT: i32 = TILE_HEIGHT as i32 / 2;

/// A pixel that an outline crosses.
#[derive(Clone, Copy)]
pub(super) struct EdgePixel {
    x: u8,
    y: u8,
    /// A bit for each sample that is inside.
    pub samples: u32,
}

impl EdgePixel {
    /// The place is counted from the tile's corner.
    #[inline(always)]
    pub(super) fn new(x: usize, y: usize, samples: u32) -> Self {
        Self {
            x: x as u8,
            y: y as u8,
            samples,
        }
    }

    // The remainders change nothing, but show the compiler that indexing needs no check.

    #[inline(always)]
    pub(super) fn x(self) -> usize {
        usize::from(self.x) % TILE_WIDTH
    }

    #[inline(always)]
    pub(super) fn y(self) -> usize {
        usize::from(self.y) % TILE_HEIGHT
    }

    /// How much of it is inside, in 256ths.
    #[inline(always)]
    pub(super) fn share(self) -> u32 {
        self.samples.count_ones() * (256 / SAMPLES as u32)
    }
}

/// A half-plane in integers, so that it and its flipped twin share every sample out exactly. A
/// sample is inside where the value is not negative.
#[derive(Clone, Copy)]
struct Edge {
    /// How much the value grows with each step of the grid to the right.
    across: i32,
    /// The same, downward.
    down: i32,
    /// The value at the centre of the tile's first pixel.
    first: i32,
    /// The most that a sample's value differs from that of its pixel's centre.
    reach: i32,
}

impl Edge {
    /// From a half-plane that crosses the tile, and its value at the tile's centre.
    #[inline(always)]
    fn new(cut: HalfPlane, at_center: f64) -> Self {
        let unit = f64::from(SLOPE) / cut.0.x.abs().max(cut.0.y.abs());
        let fixed = |value: f64| (value * unit).clamp(-1e9, 1e9).round_ties_even() as i32;
        let across = fixed(cut.0.x).clamp(-SLOPE, SLOPE);
        let down = fixed(cut.0.y).clamp(-SLOPE, SLOPE);

        // A sample exactly on the line goes to one side only.
        let loses_ties = across < 0 || (across == 0 && down < 0);
        let first = fixed(at_center * f64::from(GRID))
            - across * (HALF_WIDTH * GRID - GRID / 2)
            - down * (HALF_HEIGHT * GRID - GRID / 2)
            - i32::from(loses_ties);

        Self {
            across,
            down,
            first,
            reach: (across.abs() + down.abs()) * OUTERMOST,
        }
    }

    /// The value at a pixel's centre.
    #[inline(always)]
    fn at(&self, pixel: EdgePixel) -> i32 {
        (self.across * i32::from(pixel.x) + self.down * i32::from(pixel.y)) * GRID + self.first
    }

    /// For each sample, the least value at its pixel's centre that has it inside.
    #[inline(always)]
    fn thresholds<S: Simd>(&self, simd: S) -> [i32x8<S>; SAMPLES / 8] {
        let mut thresholds = [i32x8::splat(simd, 0); SAMPLES / 8];

        for (vector, threshold) in thresholds.iter_mut().enumerate() {
            let columns = i32x8::from_fn(simd, |lane| (vector * 8 + lane) as i32);
            let rows = i32x8::from_slice(simd, &SAMPLE_ROWS[vector * 8..][..8]);
            let x = (columns << 1) - OUTERMOST;
            let y = (rows << 1) - OUTERMOST;
            *threshold = x * -self.across - y * self.down;
        }
        thresholds
    }
}

/// A span of pixels in each of eight rows, before its ends are rounded down.
#[derive(Clone, Copy)]
struct Spans<S: Simd> {
    starts: f32x8<S>,
    ends: f32x8<S>,
}

/// The same, in whole pixels of the tile.
struct WholeSpans {
    starts: [i32; 8],
    ends: [i32; 8],
}

impl<S: Simd> Spans<S> {
    #[inline(always)]
    fn across_the_tile(simd: S) -> Self {
        Self {
            starts: f32x8::splat(simd, 0.0),
            ends: f32x8::splat(simd, TILE_WIDTH as f32),
        }
    }

    #[inline(always)]
    fn rounded(self) -> WholeSpans {
        let tile = Self::across_the_tile(self.starts.simd);
        let starts: i32x8<S> = self.starts.max(tile.starts).min(tile.ends).to_int();
        let ends: i32x8<S> = self.ends.max(tile.starts).min(tile.ends).to_int();

        WholeSpans {
            starts: starts.to_array(),
            ends: ends.to_array(),
        }
    }
}

impl WholeSpans {
    #[inline(always)]
    fn flags(&self, y: usize) -> u64 {
        flags::span(self.starts[y % 8] as u32, self.ends[y % 8] as u32)
    }
}

/// The pixels of an outline.
pub(super) struct Scan {
    /// Those that are wholly inside.
    pub inside: Flags,
    /// Those that may be partly so.
    pub crossed: Flags,
}

/// The edges that cross a tile.
#[derive(Default)]
pub(super) struct Outline {
    edges: SmallVec<[Edge; 8]>,
}

impl Outline {
    /// Returns `None` if the tile is wholly outside.
    #[inline(always)]
    pub(super) fn new(cuts: impl Iterator<Item = HalfPlane>, tile: Area) -> Option<Self> {
        let half = DVec2::new(HALF_WIDTH.into(), HALF_HEIGHT.into());
        let center = tile.min() + half;

        let mut edges = SmallVec::new();
        for cut in cuts {
            let at_center = cut.at(center);
            let to_corner = cut.0.x.abs() * half.x + cut.0.y.abs() * half.y;

            // NaN fails both comparisons, and so counts as outside.
            if at_center >= to_corner {
                continue;
            } else if at_center > -to_corner {
                edges.push(Edge::new(cut, at_center));
            } else {
                return None;
            }
        }
        Some(Self { edges })
    }

    /// Its pixels within `area`.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(&self, simd: S, area: Area, tile: Area) -> Scan {
        /// A level edge is given this slight slope, which puts its crossing far to one side.
        const NEARLY_LEVEL: f32 = 1e-3;

        let extent = Extent::of(area, tile);
        if self.edges.is_empty() {
            return Scan {
                inside: extent.to_flags(),
                crossed: NONE,
            };
        }

        let Extent { columns, rows } = extent;
        let mut inside = NONE;
        let mut crossed = NONE;

        for top in (rows.start / 8 * 8..rows.end).step_by(8) {
            let ys = f32x8::from_fn(simd, |lane| lane as f32) + top as f32;
            let mut inner = Spans::across_the_tile(simd);
            let mut outer = inner;

            for edge in &self.edges {
                let per_pixel = if edge.across == 0 {
                    NEARLY_LEVEL
                } else {
                    (edge.across * GRID) as f32
                };
                let run = -1.0 / per_pixel;
                let values = ys * (edge.down * GRID) as f32 + edge.first as f32;
                let reach = edge.reach as f32 + SLACK;

                // The columns from which, or up to which, all samples are inside, and any is.
                let all = (values - reach) * run + 1.0;
                let any = (values + reach) * run + 1.0;
                if edge.across >= 0 {
                    inner.starts = inner.starts.max(all);
                    outer.starts = outer.starts.max(any);
                } else {
                    inner.ends = inner.ends.min(all);
                    outer.ends = outer.ends.min(any);
                }
            }

            let inner = inner.rounded();
            let outer = outer.rounded();
            for y in top.max(rows.start)..(top + 8).min(rows.end) {
                inside[y] = inner.flags(y) & columns;
                crossed[y] = outer.flags(y) & columns & !inside[y];
            }
        }
        Scan { inside, crossed }
    }

    /// Takes away from each pixel the samples that are outside.
    #[inline(always)]
    pub(super) fn sample<S: Simd>(&self, simd: S, pixels: &mut [EdgePixel]) {
        for edge in &self.edges {
            let thresholds = edge.thresholds(simd);

            for pixel in pixels.iter_mut() {
                let value = edge.at(*pixel);
                if value >= edge.reach {
                    continue;
                }

                let value = i32x8::splat(simd, value);
                let mut outside = 0;
                for (vector, threshold) in thresholds.iter().enumerate() {
                    outside |= (threshold.simd_gt(value).to_bitmask() as u32) << (vector * 8);
                }
                pixel.samples &= !outside;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use multiplane_geometry::glam::DVec3;

    use super::*;

    const TILE: Area = Area::sized(64, 32, TILE_WIDTH, TILE_HEIGHT);

    /// The samples of each pixel. It checks that scanning agrees with them.
    fn samples(cut: HalfPlane) -> Vec<u32> {
        let Some(outline) = Outline::new([cut].into_iter(), TILE) else {
            return vec![0; TILE.len()];
        };

        let whole = |index| EdgePixel::new(index % TILE_WIDTH, index / TILE_WIDTH, ALL_SAMPLES);
        let mut pixels: Vec<_> = (0..TILE.len()).map(whole).collect();
        dispatch!(Level::new(), simd => outline.sample(simd, &mut pixels));
        let scan = dispatch!(Level::new(), simd => outline.scan(simd, TILE, TILE));

        for pixel in &pixels {
            if flags::is_set(&scan.inside, pixel.x(), pixel.y()) {
                assert_eq!(pixel.samples, ALL_SAMPLES);
            } else if !flags::is_set(&scan.crossed, pixel.x(), pixel.y()) {
                assert_eq!(pixel.samples, 0);
            }
        }
        pixels.iter().map(|pixel| pixel.samples).collect()
    }

    #[test]
    fn the_two_sides_of_a_line_share_out_every_sample() {
        let mut random = fastrand::Rng::with_seed(1);

        for round in 0..300 {
            // With whole numbers, lines run exactly through samples.
            let mut number = |limit: f64| {
                let value = random.f64() * limit;
                if round % 2 == 0 { value.round() } else { value }
            };
            let normal = DVec2::new(number(4.0), number(4.0)) - 2.0;
            let through = TILE.min() + DVec2::new(number(64.0), number(32.0));
            if normal == DVec2::ZERO {
                continue;
            }

            let cut = HalfPlane(DVec3::new(normal.x, normal.y, -normal.dot(through)));
            for (one, other) in samples(cut).into_iter().zip(samples(cut.flipped())) {
                assert_eq!(one ^ other, ALL_SAMPLES, "{cut:?}");
            }
        }
    }
}

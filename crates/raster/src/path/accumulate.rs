//! Adds up the signed areas of a tile's edges, and turns the sums into coverage.
//!
//! The lanes of a vector are the eight rows of a band. An edge is then followed column by column,
//! and the running sum along the rows is one addition for each column.

use fearless_simd::{Level, dispatch, f32x8, i32x8, prelude::*, u32x8};

use super::Edge;
use crate::content::FillRule;
use crate::coverage::{BANDS, BLOCKS_IN_A_BAND, Coverage};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// The area of a pixel, in the units of the sums.
pub(super) const PIXEL: i32 = 1 << 16;

/// More than single precision can misplace an edge by. Beyond this distance from the edge, a pixel
/// gets exactly nothing or exactly the edge's height, whether or not it is evaluated.
pub(super) const MARGIN: f32 = 1.0 / 256.0;

/// The rows that an upright edge crosses in one pixel's width. Any number that large would do.
const STEEPEST: f32 = 1e12;

/// A winding number, times [`PIXEL`], for each row of a tile.
pub(crate) type Windings = [[i32; 8]; BANDS];

/// An edge from its top to its bottom, counted from a tile's corner.
#[derive(Clone, Copy)]
pub(super) struct Slope {
    /// The x of its top.
    pub x: f32,
    pub top: f32,
    pub bottom: f32,
    pub x_per_row: f32,
    /// [`PIXEL`] if the edge ran downward, and its negative if not.
    signed_pixel: f32,
}

impl Slope {
    #[inline(always)]
    pub(super) fn new(edge: &Edge, tile_x: f32, tile_y: f32) -> Self {
        let height = edge.y1 - edge.y0;
        let is_downward = height > 0.0;

        Self {
            x: if is_downward { edge.x0 } else { edge.x1 } - tile_x,
            top: if is_downward { edge.y0 } else { edge.y1 } - tile_y,
            bottom: if is_downward { edge.y1 } else { edge.y0 } - tile_y,
            x_per_row: (edge.x1 - edge.x0) / height,
            signed_pixel: (PIXEL as f32).copysign(height),
        }
    }

    /// The least and the greatest x between two heights, with the [`MARGIN`].
    #[inline(always)]
    pub(super) fn extent(&self, top: f32, bottom: f32) -> (f32, f32) {
        let upper = (greater(top, self.top) - self.top) * self.x_per_row;
        let lower = (lesser(bottom, self.bottom) - self.top) * self.x_per_row;

        let left = self.x + lesser(upper, lower) - MARGIN;
        let right = self.x + greater(upper, lower) + MARGIN;
        (left, right)
    }
}

/// `min`, for numbers that cannot be NaN.
#[inline(always)]
pub(super) fn lesser(one: f32, other: f32) -> f32 {
    if one < other { one } else { other }
}

/// `max`, for numbers that cannot be NaN.
#[inline(always)]
pub(super) fn greater(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}

/// The whole part of a number, after it is brought between 0 and `most`.
#[inline(always)]
pub(super) fn index_of(value: f32, most: usize) -> usize {
    // Adding 2²³ leaves the nearest integer in the mantissa, with none of the checks that `as` makes.
    // The offset makes that a floor for multiples of 1/256, and is too small to matter for the rest.
    const ROUNDER: f32 = (1 << 23) as f32 + 1.0;
    const OFFSET: f32 = 0.5 - 1.0 / 1024.0;

    let value = lesser(greater(value, 0.0), most as f32);
    (((value - OFFSET) + ROUNDER).to_bits() - ROUNDER.to_bits()) as usize
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Band {
    /// How much greater each column's sum is than that of the column before. The last takes what
    /// falls beyond the tile, and is never read.
    steps: [[i32; 8]; TILE_WIDTH + 1],
    /// A bit for each block of eight columns that has steps.
    touched: u32,
}

/// One thread's sums. They are all zero between two paths.
pub(crate) struct Accumulator {
    bands: [Band; BANDS],
}

impl Default for Accumulator {
    fn default() -> Self {
        let band = Band {
            steps: [[0; 8]; TILE_WIDTH + 1],
            touched: 0,
        };
        Self {
            bands: [band; BANDS],
        }
    }
}

/// The edges that a tile needs.
#[derive(Clone, Copy)]
pub(crate) struct TileEdges<'a> {
    pub edges: &'a [Edge],
    /// The tile's corner, in the coordinates of the edges.
    pub x: f32,
    pub y: f32,
    /// What enters from edges on the left that are not among these.
    pub entering: &'a Windings,
}

impl<'a> TileEdges<'a> {
    /// The edges of a path that was flattened with the tile as its window.
    pub(crate) fn all(edges: &'a [Edge]) -> Self {
        Self {
            edges,
            x: 0.0,
            y: 0.0,
            entering: &[[0; 8]; BANDS],
        }
    }
}

impl Accumulator {
    /// Replaces `coverage` with what the edges enclose.
    pub(crate) fn cover(
        &mut self,
        level: Level,
        tile: TileEdges<'_>,
        rule: FillRule,
        coverage: &mut Coverage,
    ) {
        dispatch!(level, simd => self.add_and_sweep(simd, tile, rule, coverage));
    }

    #[inline(always)]
    fn add_and_sweep<S: Simd>(
        &mut self,
        simd: S,
        tile: TileEdges<'_>,
        rule: FillRule,
        coverage: &mut Coverage,
    ) {
        for edge in tile.edges {
            self.add(simd, Slope::new(edge, tile.x, tile.y));
        }

        coverage.clear();
        for (index, band) in self.bands.iter_mut().enumerate() {
            let entering = i32x8::from_slice(simd, &tile.entering[index]);
            band.sweep(entering, rule, index * BLOCKS_IN_A_BAND, coverage);
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, slope: Slope) {
        let first = index_of(slope.top, TILE_HEIGHT - 1) / 8;
        let last = index_of(slope.bottom - MARGIN, TILE_HEIGHT - 1) / 8;

        let rows_per_x = lesser(1.0 / slope.x_per_row.abs(), STEEPEST);
        for index in first..last + 1 {
            self.bands[index % BANDS].add(simd, &slope, rows_per_x, BAND_TOPS[index % BANDS]);
        }
    }
}

const BAND_TOPS: [f32; BANDS] = [0.0, 8.0, 16.0, 24.0];

impl Band {
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, slope: &Slope, rows_per_x: f32, band_top: f32) {
        let (left, right) = slope.extent(band_top, band_top + 8.0);
        let first = index_of(left, TILE_WIDTH);
        let end = index_of(right + 1.0, TILE_WIDTH);

        // The piece of the edge in each row: its height, and the x of its left end. Every x from
        // here on is counted from the edge's top, so that no rounding depends on the tile.
        let zero = f32x8::splat(simd, 0.0);
        let rows = f32x8::from_fn(simd, |lane| lane as f32) + band_top;
        let tops = rows.max(slope.top) - slope.top;
        let bottoms = (rows + 1.0).min(slope.bottom) - slope.top;
        let heights = (bottoms - tops).max(zero);
        let lefts = (tops * slope.x_per_row).min(bottoms * slope.x_per_row);
        let half_run = 0.5 * slope.x_per_row.abs();

        let mut side = f32x8::splat(simd, first as f32 - slope.x);
        let mut passed = ((side - lefts) * rows_per_x).max(zero).min(heights);
        let mut previous = i32x8::splat(simd, 0);
        for column in first..end {
            // The height that is passed on the left of this pixel covers it from side to side. The
            // height that is passed inside it covers a trapezoid, up to its right side.
            side += 1.0;
            let reach = side - lefts;
            let passed_after = (reach * rows_per_x).max(zero).min(heights);
            let mean_width = reach - (passed + passed_after) * half_run;
            let area = passed + (passed_after - passed) * mean_width;

            let area: i32x8<S> = (area * slope.signed_pixel).to_int();
            self.step(column % TILE_WIDTH, area - previous);
            previous = area;
            passed = passed_after;
        }

        let whole: i32x8<S> = (heights * slope.signed_pixel).to_int();
        self.step(end.min(TILE_WIDTH), whole - previous);
        self.touched |= (2 << (end / 8)) - (1 << (first / 8));
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, column: usize, by: i32x8<S>) {
        let steps = &mut self.steps[column];
        *steps = (i32x8::from_slice(by.simd, steps) + by).to_array();
    }

    /// Sums the steps from left to right, and leaves them zero.
    #[inline(always)]
    fn sweep<S: Simd>(
        &mut self,
        entering: i32x8<S>,
        rule: FillRule,
        first_block: usize,
        coverage: &mut Coverage,
    ) {
        let simd = entering.simd;
        let mut touched = std::mem::take(&mut self.touched) | 1 << BLOCKS_IN_A_BAND;
        let mut sums = entering;
        let mut block = 0;

        loop {
            // Up to the next block with steps, each row keeps its coverage.
            let next = touched.trailing_zeros() as usize;
            if next > block && sums.simd_ne(0).any_true() {
                let alphas = to_alpha(sums, rule) * 0x0101_0101;
                for block in block..next {
                    coverage.set_block(first_block + block, alphas, alphas);
                }
            }
            if next >= BLOCKS_IN_A_BAND {
                return;
            }

            let mut columns = [u32x8::splat(simd, 0); 8];
            for (alphas, steps) in columns.iter_mut().zip(&mut self.steps[next * 8..][..8]) {
                sums += i32x8::from_slice(simd, steps);
                *steps = [0; 8];
                *alphas = to_alpha(sums, rule);
            }
            coverage.set_columns(first_block + next, &columns);

            touched &= touched - 1;
            block = next + 1;
        }
    }
}

/// Coverage from 0 to 255, for mean winding numbers.
#[inline(always)]
fn to_alpha<S: Simd>(sums: i32x8<S>, rule: FillRule) -> u32x8<S> {
    let area: u32x8<S> = match rule {
        FillRule::NonZero => sums.unsigned_abs().min(PIXEL as u32),
        // The distance to the nearest even number.
        FillRule::EvenOdd => (((sums + PIXEL) & (2 * PIXEL - 1)) - PIXEL).unsigned_abs(),
    };

    // Half a pixel is 127.5. It rounds up even if the areas of its edges were rounded down.
    const HALF_AND_A_BIT: u32 = PIXEL as u32 / 2 + 512;
    ((area << 8) - area + HALF_AND_A_BIT) >> 16
}

//! Adds up the signed areas of a tile's edges, and turns the sums into coverage.
//!
//! The lanes of a vector are the eight rows of a band. An edge is then followed column by column,
//! and the running sum along the rows is one addition for each column.
//!
//! A remainder in an index never changes it here. It shows the compiler that no check is needed.

use fearless_simd::{Level, dispatch, f32x8, i32x8, prelude::*, u32x8};

use super::polyline::{Edges, Polyline};
use crate::content::FillRule;
use crate::coverage::{BANDS, BLOCKS_IN_A_BAND, Coverage};
use crate::tile::{TILE_WIDTH, ones};

/// The area of a pixel, in the units of the sums.
pub(super) const PIXEL: i32 = 1 << 16;

/// More than single precision can misplace an edge by. Beyond this distance from the edge, a pixel
/// gets exactly nothing or exactly the edge's height, whether or not it is evaluated.
pub(super) const MARGIN: f32 = 1.0 / 256.0;

/// The rows that an upright edge crosses in one pixel's width. Any number that large would do.
const STEEPEST: f32 = 1e12;

/// A winding number, times [`PIXEL`], for each row of a tile.
pub(crate) type Windings = [[i32; 8]; BANDS];

/// Columns are evaluated this many at a time. That is all that most edges need in a band, so their
/// loop ends predictably, and a column too many only adds zero.
const COLUMNS_AT_ONCE: usize = 3;

/// Eight edges, each from its top to its bottom, counted from a tile's corner.
struct Slopes<S: Simd> {
    /// The x of each top.
    x: f32x8<S>,
    top: f32x8<S>,
    bottom: f32x8<S>,
    x_per_row: f32x8<S>,
    rows_per_x: f32x8<S>,
    /// [`PIXEL`] if the edge ran downward, and its negative if not.
    signed_pixel: f32x8<S>,
    /// A bit for each that is an edge at all, and is not level.
    are_real: u64,
}

impl<S: Simd> Slopes<S> {
    /// The edges from `first` on.
    #[inline(always)]
    fn new(simd: S, tile: &TileEdges<'_>, first: usize) -> Self {
        let xs = &tile.edges.xs[first..first + 9];
        let ys = &tile.edges.ys[first..first + 9];
        let x0 = f32x8::from_slice(simd, &xs[..8]) - tile.x;
        let y0 = f32x8::from_slice(simd, &ys[..8]) - tile.y;
        let x1 = f32x8::from_slice(simd, &xs[1..]) - tile.x;
        let y1 = f32x8::from_slice(simd, &ys[1..]) - tile.y;

        let is_downward = y1.simd_gt(y0);
        let present = (1 << (tile.edges.count - first).min(8)) - 1;
        Self {
            x: is_downward.select(x0, x1),
            top: is_downward.select(y0, y1),
            bottom: is_downward.select(y1, y0),
            x_per_row: (x1 - x0) / (y1 - y0),
            rows_per_x: ((y1 - y0) / (x1 - x0)).abs().min(STEEPEST),
            signed_pixel: f32x8::splat(simd, PIXEL as f32).copysign(y1 - y0),
            are_real: (is_downward | y1.simd_lt(y0)).to_bitmask() & present,
        }
    }
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Band {
    /// How much greater each column's sum is than that of the column before. The last few take what
    /// falls beyond the tile, and are never read.
    steps: [[i32; 8]; TILE_WIDTH + COLUMNS_AT_ONCE],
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
            steps: [[0; 8]; TILE_WIDTH + COLUMNS_AT_ONCE],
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
    pub edges: Edges<'a>,
    /// The tile's corner, in the coordinates of the edges.
    pub x: f32,
    pub y: f32,
    /// What enters from edges on the left that are not among these.
    pub entering: &'a Windings,
}

impl<'a> TileEdges<'a> {
    /// The edges of a path that was flattened with the tile as its window.
    pub(crate) fn all(polyline: &'a Polyline) -> Self {
        Self {
            edges: polyline.edges(),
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
        for first in (0..tile.edges.count).step_by(8) {
            let slopes = Slopes::new(simd, &tile, first);
            for (index, band) in self.bands.iter_mut().enumerate() {
                band.add(simd, &slopes, 8.0 * index as f32);
            }
        }

        coverage.clear();
        for (index, band) in self.bands.iter_mut().enumerate() {
            let entering = i32x8::from_slice(simd, &tile.entering[index]);
            band.sweep(entering, rule, index * BLOCKS_IN_A_BAND, coverage);
        }
    }
}

impl Band {
    /// Adds what eight edges do in the band whose first row is `top`.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, slopes: &Slopes<S>, top: f32) {
        let from = slopes.top.max(top);
        let to = slopes.bottom.min(top + 8.0);
        let crossing = from.simd_lt(to).to_bitmask() & slopes.are_real;
        if crossing == 0 {
            return;
        }

        // The columns that each crosses, and one more, which gets the edge's whole height.
        let upper = (from - slopes.top) * slopes.x_per_row;
        let lower = (to - slopes.top) * slopes.x_per_row;
        let left = (slopes.x + upper.min(lower) - MARGIN).max(0.0);
        let right = (slopes.x + upper.max(lower) + (MARGIN + 1.0)).max(0.0);
        let firsts: i32x8<S> = left.to_int();
        let lasts: i32x8<S> = right.min(TILE_WIDTH as f32 - 1.0).to_int();

        let rows = f32x8::from_fn(simd, |lane| lane as f32) + top;
        for lane in ones(crossing & left.simd_lt(TILE_WIDTH as f32).to_bitmask()) {
            let lane = lane % 8;
            self.add_edge(slopes, lane, rows, firsts[lane], lasts[lane]);
        }
    }

    /// Adds one of the edges, from its first column to its last. In one row, for the middle pixel:
    ///
    /// ```text
    ///       left            side
    ///  ┌─────┬───┬─────────┬─────────┐
    ///  │      ╲  │▒▒▒▒▒▒▒▒▒│         │   ┬ passed          ┬
    ///  │        ╲│▒▒▒▒▒▒▒▒▒│         │   ┴                 │ passed_after
    ///  │         │  ╲▒▒▒▒▒▒│         │                     │
    ///  │         │      ╲▒▒│         │                     ┴
    ///  └─────────┴─────────┴─╲───────┘
    ///        ├─── reach ───┤
    /// ```
    #[inline(always)]
    fn add_edge<S: Simd>(
        &mut self,
        slopes: &Slopes<S>,
        lane: usize,
        rows: f32x8<S>,
        first: i32,
        last: i32,
    ) {
        let simd = rows.simd;
        let top = slopes.top[lane];
        let x_per_row = f32x8::splat(simd, slopes.x_per_row[lane]);
        let rows_per_x = slopes.rows_per_x[lane];
        let half_run = x_per_row.abs() * 0.5;

        // The piece of the edge in each row: its height, and the x of its left end. Every x from
        // here on is counted from the edge's top, so that no rounding depends on the tile.
        let tops = rows.max(top) - top;
        let bottoms = (rows + 1.0).min(slopes.bottom[lane]) - top;
        let heights = (bottoms - tops).max(0.0);
        let lefts = (tops * x_per_row).min(bottoms * x_per_row);

        let mut side = i32x8::splat(simd, first).to_float::<f32x8<S>>() - slopes.x[lane];
        let mut passed = ((side - lefts) * rows_per_x).max(0.0).min(heights);
        let mut previous = i32x8::splat(simd, 0);
        let mut column = first as usize;
        loop {
            for steps in &mut self.steps[column % TILE_WIDTH..][..COLUMNS_AT_ONCE] {
                // The height that is passed on the left of this pixel covers it from side to side.
                // The height that is passed inside it covers a trapezoid, up to its right side.
                side += 1.0;
                let reach = side - lefts;
                let passed_after = (reach * rows_per_x).max(0.0).min(heights);
                let mean_width = reach - (passed + passed_after) * half_run;
                let area = passed + (passed_after - passed) * mean_width;

                let area: i32x8<S> = (area * slopes.signed_pixel[lane]).to_int();
                *steps = (i32x8::from_slice(simd, steps) + (area - previous)).to_array();
                previous = area;
                passed = passed_after;
            }

            column += COLUMNS_AT_ONCE;
            if column > last as usize {
                break;
            }
        }

        let up_to_last = (2 << block_of(last)) - 1;
        let before_first = (1 << block_of(first)) - 1;
        self.touched |= up_to_last & !before_first;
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

        // The bit beyond the last block stops the search for the next one at the tile's side.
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

/// The block of its band that a column is in.
#[inline(always)]
fn block_of(column: i32) -> usize {
    column as usize / 8 % BLOCKS_IN_A_BAND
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
    let times_255 = (area << 8) - area;
    (times_255 + HALF_AND_A_BIT) >> 16
}

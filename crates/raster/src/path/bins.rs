//! Sorts the edges of a large path by tile, so that each tile sees only its own.
//!
//! ```text
//! ┌───────┬───────┬───────┬───────┐
//! │       │   ╱▒▒▒│▒▒▒▒▒▒▒│▒▒╲    │   A bin with edges also keeps, for each of its rows, the
//! │       │  ╱▒▒▒▒│▒▒▒▒▒▒▒│▒▒▒╲   │   winding number that enters it from the left.
//! └───────┴───────┴───────┴───────┘
//!  Outside  Crossed Inside  Crossed
//! ```

use std::ops::Range;

use fearless_simd::{f32x8, i32x8, prelude::*};

use super::accumulate::{MARGIN, PIXEL, TileEdges, Windings};
use super::polyline::Edges;
use super::{Polyline, greater, lesser};
use crate::area::Area;
use crate::cache::Cached;
use crate::content::FillRule;
use crate::coverage::BANDS;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// What a path does in one tile.
pub(crate) enum Bin<'a> {
    Outside,
    Inside,
    Crossed(TileEdges<'a>),
}

/// The values of [`BinnedPath::bins`]. Each greater one is that of a [`Crossing`].
const OUTSIDE: u32 = 0;
const INSIDE: u32 = 1;
const FIRST_CROSSING: u32 = 2;

struct Crossing {
    corners: Range<u32>,
    entering: Windings,
}

/// A path under one map, for the tiles of one window.
pub(crate) struct BinnedPath {
    /// A whole number of tiles.
    window: Area,
    /// A value for each tile, row by row.
    bins: Vec<u32>,
    crossings: Vec<Crossing>,
    /// The edges of each crossed bin in turn.
    polyline: Polyline,
}

impl Cached for BinnedPath {
    fn bytes(&self) -> usize {
        size_of_val(self.bins.as_slice())
            + size_of_val(self.crossings.as_slice())
            + self.polyline.bytes()
    }
}

impl BinnedPath {
    /// The bin of a tile that is on the window's grid.
    #[inline]
    pub(crate) fn bin(&self, tile: Area) -> Bin<'_> {
        if !self.window.contains(tile) {
            return Bin::Outside;
        }

        let place = tile.relative_to(self.window);
        let row = place.y0 as usize / TILE_HEIGHT;
        let column = place.x0 as usize / TILE_WIDTH;
        match self.bins[row * (self.window.width() / TILE_WIDTH) + column] {
            OUTSIDE => Bin::Outside,
            INSIDE => Bin::Inside,
            value => {
                let Crossing { corners, entering } =
                    &self.crossings[(value - FIRST_CROSSING) as usize];
                Bin::Crossed(TileEdges {
                    edges: self
                        .polyline
                        .edges_in(corners.start as usize..corners.end as usize),
                    x: place.x0 as f32,
                    y: place.y0 as f32,
                    entering,
                })
            }
        }
    }
}

/// Edges in a row that all touch one bin.
#[derive(Clone, Copy, Default)]
struct Run {
    bin: u32,
    first_corner: u32,
    last_corner: u32,
    /// Whether they reach no further right in this row of tiles.
    is_last: bool,
}

/// The tiles of a window.
#[derive(Clone, Copy)]
struct Grid {
    columns: usize,
    rows: usize,
}

impl Grid {
    /// The nearest column to `x`.
    #[inline(always)]
    fn column(self, x: f32) -> usize {
        (greater(x, 0.0) as i32 as usize / TILE_WIDTH).min(self.columns - 1)
    }

    /// The nearest row to `y`.
    #[inline(always)]
    fn row(self, y: f32) -> usize {
        (greater(y, 0.0) as i32 as usize / TILE_HEIGHT).min(self.rows - 1)
    }
}

/// One thread's working memory for binning.
#[derive(Default)]
pub(crate) struct Binner {
    runs: Vec<Run>,
    sorted: Vec<Run>,
}

impl Binner {
    /// Bins a polyline that was flattened for `window`.
    #[inline(always)]
    pub(crate) fn bin<S: Simd>(
        &mut self,
        simd: S,
        polyline: &Polyline,
        window: Area,
        rule: FillRule,
    ) -> BinnedPath {
        let grid = Grid {
            columns: window.width() / TILE_WIDTH,
            rows: window.height() / TILE_HEIGHT,
        };
        self.find_runs(polyline, grid);

        let mut bins = vec![0; grid.columns * grid.rows];
        let crossed = self.sort(&mut bins);

        // Each run takes its corners and a gap.
        let lengths = self
            .runs
            .iter()
            .map(|run| run.last_corner - run.first_corner + 2);
        let mut path = BinnedPath {
            window,
            bins,
            crossings: Vec::with_capacity(crossed),
            polyline: Polyline::with_capacity(lengths.sum::<u32>() as usize),
        };
        self.fill_bins(simd, polyline, rule, &mut path);
        path
    }

    #[inline(always)]
    fn find_runs(&mut self, polyline: &Polyline, grid: Grid) {
        let Edges { xs, ys, count } = polyline.edges();
        self.runs.clear();

        let mut corner = 0;
        while corner < count {
            // Most edges stay inside the bin that they start in.
            let column = grid.column(xs[corner]);
            let row = grid.row(ys[corner]);
            let left = (column * TILE_WIDTH) as i32 as f32;
            let top = (row * TILE_HEIGHT) as i32 as f32;
            let is_inside = |corner: usize| {
                let x = xs[corner] - left;
                let y = ys[corner] - top;
                (x > 0.0) & (x < TILE_WIDTH as f32) & (y >= 0.0) & (y <= TILE_HEIGHT as f32)
            };

            if is_inside(corner) {
                let first = corner;
                while is_inside(corner + 1) {
                    corner += 1;
                }
                if corner > first {
                    self.add_run(row * grid.columns + column, first..corner, true);
                }
            }

            let edge = [corner, corner + 1].map(|corner| [xs[corner], ys[corner]]);
            self.add_crossing_edge(edge, corner, grid);
            corner += 1;
        }
    }

    /// Adds an edge, which starts at this corner, to each bin that it touches.
    #[inline(always)]
    fn add_crossing_edge(
        &mut self,
        [[x0, y0], [x1, y1]]: [[f32; 2]; 2],
        corner: usize,
        grid: Grid,
    ) {
        let top = lesser(y0, y1);
        let bottom = greater(y0, y1);
        let is_beside = lesser(x0, x1) >= (grid.columns * TILE_WIDTH) as f32;
        let is_above_or_below = bottom <= 0.0 || top >= (grid.rows * TILE_HEIGHT) as f32;

        // This also leaves out gaps and level edges.
        if !(top < bottom && !is_beside && !is_above_or_below) {
            return;
        }

        let x_per_row = (x1 - x0) / (y1 - y0);
        for row in grid.row(top)..grid.row(bottom - MARGIN) + 1 {
            let row_top = (row * TILE_HEIGHT) as i32 as f32;
            let upper = x0 + (greater(top, row_top) - y0) * x_per_row;
            let lower = x0 + (lesser(bottom, row_top + TILE_HEIGHT as f32) - y0) * x_per_row;

            // Far from the window's corner, single precision loses part of one margin.
            let first = grid.column(lesser(upper, lower) - 2.0 * MARGIN);
            let last = grid.column(greater(upper, lower) + 2.0 * MARGIN);
            for column in first..last + 1 {
                self.add_run(
                    row * grid.columns + column,
                    corner..corner + 1,
                    column == last,
                );
            }
        }
    }

    /// Adds the edges that start at a range of corners.
    #[inline(always)]
    fn add_run(&mut self, bin: usize, edges: Range<usize>, is_last: bool) {
        let run = Run {
            bin: bin as u32,
            first_corner: edges.start as u32,
            last_corner: edges.end as u32,
            is_last,
        };

        match self.runs.last_mut() {
            Some(before)
                if before.bin == run.bin
                    && before.last_corner == run.first_corner
                    && before.is_last == is_last =>
            {
                before.last_corner = run.last_corner;
            }
            _ => self.runs.push(run),
        }
    }

    /// A counting sort of the runs. It leaves in each bin where its runs end, and says how many
    /// bins have any.
    #[inline(always)]
    fn sort(&mut self, bins: &mut [u32]) -> usize {
        for run in &self.runs {
            bins[run.bin as usize] += 1;
        }

        let mut start = 0;
        let mut crossed = 0;
        for bin in bins.iter_mut() {
            let count = std::mem::replace(bin, start);
            start += count;
            crossed += usize::from(count > 0);
        }

        self.sorted.resize(self.runs.len(), Run::default());
        for run in &self.runs {
            let next = &mut bins[run.bin as usize];
            self.sorted[*next as usize] = *run;
            *next += 1;
        }
        crossed
    }

    /// Walks each row of tiles from the left, and gives each bin its edges and its final value.
    #[inline(always)]
    fn fill_bins<S: Simd>(
        &self,
        simd: S,
        source: &Polyline,
        rule: FillRule,
        path: &mut BinnedPath,
    ) {
        let columns = path.window.width() / TILE_WIDTH;
        let mut start = 0;

        for (row, bins) in path.bins.chunks_mut(columns).enumerate() {
            let rows = f32x8::from_fn(simd, |lane| lane as f32) + (row * TILE_HEIGHT) as f32;
            let mut windings = [i32x8::splat(simd, 0); BANDS];
            // The value of the bins without edges, until the next bin with some.
            let mut between = Some(OUTSIDE);

            for bin in bins {
                let runs = start as usize..*bin as usize;
                start = *bin;
                if runs.is_empty()
                    && let Some(value) = between
                {
                    *bin = value;
                    continue;
                }

                let entering = [0, 1, 2, 3].map(|band| windings[band].to_array());
                let first_corner = path.polyline.len() as u32;
                for run in &self.sorted[runs.clone()] {
                    let first = run.first_corner as usize;
                    let last = run.last_corner as usize;
                    path.polyline.push_range(source, first..last + 1);
                    path.polyline.push_gap();
                    if run.is_last {
                        pass(rows, source.ys[first], source.ys[last], &mut windings);
                    }
                }

                *bin = FIRST_CROSSING + path.crossings.len() as u32;
                path.crossings.push(Crossing {
                    corners: first_corner..path.polyline.len() as u32,
                    entering,
                });

                // A level side has no edge, but it crosses all of the next bins alike.
                between = if runs.is_empty() {
                    Some(*bin)
                } else {
                    uniform_value(&windings, rule)
                };
            }
        }
        path.polyline.finish();
    }
}

/// Adds the height that a run crosses in each row of a tile, whose first eight are `rows`. Only its
/// ends count, since whatever it goes up between them it also comes down.
#[inline(always)]
fn pass<S: Simd>(mut rows: f32x8<S>, from: f32, to: f32, windings: &mut [i32x8<S>; BANDS]) {
    for band in windings {
        let start = rows.max(from).min(rows + 1.0);
        let end = rows.max(to).min(rows + 1.0);
        *band += ((end - start) * PIXEL as f32).to_int::<i32x8<S>>();
        rows += 8.0;
    }
}

/// [`INSIDE`] or [`OUTSIDE`], if all rows have the same whole winding number.
#[inline(always)]
fn uniform_value<S: Simd>(windings: &[i32x8<S>; BANDS], rule: FillRule) -> Option<u32> {
    let first = windings[0][0];
    let mut differences = windings[0] & (PIXEL - 1);
    for &band in windings {
        differences |= band ^ first;
    }
    if differences.simd_ne(0).any_true() {
        return None;
    }

    let is_inside = match rule {
        FillRule::NonZero => first != 0,
        FillRule::EvenOdd => first & PIXEL != 0,
    };
    Some(if is_inside { INSIDE } else { OUTSIDE })
}

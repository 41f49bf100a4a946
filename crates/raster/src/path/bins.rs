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

use super::Edge;
use super::accumulate::{MARGIN, PIXEL, Slope, TileEdges, Windings, greater, index_of, lesser};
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
    edges: Range<u32>,
    entering: Windings,
}

/// A path under one map, for the tiles of one window.
pub(crate) struct BinnedPath {
    /// A whole number of tiles.
    window: Area,
    /// A value for each tile, row by row.
    bins: Vec<u32>,
    crossings: Vec<Crossing>,
    edges: Vec<Edge>,
}

impl Cached for BinnedPath {
    const IS_TRANSIENT: bool = true;

    fn bytes(&self) -> usize {
        size_of_val(self.bins.as_slice())
            + size_of_val(self.crossings.as_slice())
            + size_of_val(self.edges.as_slice())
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
                let Crossing { edges, entering } =
                    &self.crossings[(value - FIRST_CROSSING) as usize];
                Bin::Crossed(TileEdges {
                    edges: &self.edges[edges.start as usize..edges.end as usize],
                    x: place.x0 as f32,
                    y: place.y0 as f32,
                    entering,
                })
            }
        }
    }
}

/// An edge's visit to a bin.
#[derive(Clone, Copy)]
struct Visit {
    bin: u32,
    edge: u32,
    /// Whether the edge reaches no further right in this row of tiles.
    is_last: bool,
}

/// One thread's working memory for binning.
#[derive(Default)]
pub(crate) struct Binner {
    visits: Vec<Visit>,
    /// [`Visit::is_last`], in the order of [`BinnedPath::edges`].
    are_last: Vec<bool>,
}

impl Binner {
    /// Bins edges that were flattened for `window`.
    #[inline(always)]
    pub(crate) fn bin<S: Simd>(
        &mut self,
        simd: S,
        edges: &[Edge],
        window: Area,
        rule: FillRule,
    ) -> BinnedPath {
        let columns = window.width() / TILE_WIDTH;
        let rows = window.height() / TILE_HEIGHT;
        let mut path = BinnedPath {
            window,
            bins: vec![0; columns * rows],
            crossings: Vec::new(),
            edges: Vec::new(),
        };

        self.find_visits(edges, columns, rows);
        self.sort(edges, &mut path);
        self.find_windings(simd, rule, &mut path);
        path
    }

    #[inline(always)]
    fn find_visits(&mut self, edges: &[Edge], columns: usize, rows: usize) {
        let row_of = |y: f32| index_of(y, rows * TILE_HEIGHT - 1) / TILE_HEIGHT;
        let column_of = |x: f32| index_of(x, columns * TILE_WIDTH - 1) / TILE_WIDTH;

        self.visits.clear();
        for (index, edge) in (0..).zip(edges) {
            let first_row = row_of(lesser(edge.y0, edge.y1));
            let last_row = row_of(greater(edge.y0, edge.y1) - MARGIN);

            for row in first_row..last_row + 1 {
                let (left, right) = if first_row == last_row {
                    let left = lesser(edge.x0, edge.x1) - MARGIN;
                    (left, greater(edge.x0, edge.x1) + MARGIN)
                } else {
                    let top = (row * TILE_HEIGHT) as f32;
                    Slope::new(edge, 0.0, 0.0).extent(top, top + TILE_HEIGHT as f32)
                };

                // Far from the window's corner, single precision loses some of the margin.
                let last_column = column_of(right + MARGIN);
                for column in column_of(left - MARGIN)..last_column + 1 {
                    self.visits.push(Visit {
                        bin: (row * columns + column) as u32,
                        edge: index,
                        is_last: column == last_column,
                    });
                }
            }
        }
    }

    /// A counting sort, which leaves in each bin where its edges end.
    #[inline(always)]
    fn sort(&mut self, edges: &[Edge], path: &mut BinnedPath) {
        for visit in &self.visits {
            path.bins[visit.bin as usize] += 1;
        }

        let mut start = 0;
        let mut visited = 0;
        for bin in &mut path.bins {
            let count = std::mem::replace(bin, start);
            start += count;
            visited += usize::from(count > 0);
        }
        path.crossings.reserve_exact(visited);

        path.edges.resize(self.visits.len(), Edge::default());
        self.are_last.resize(self.visits.len(), false);
        for visit in &self.visits {
            let next = &mut path.bins[visit.bin as usize];
            path.edges[*next as usize] = edges[visit.edge as usize];
            self.are_last[*next as usize] = visit.is_last;
            *next += 1;
        }
    }

    /// Walks each row of tiles from the left, and gives each bin its final value.
    #[inline(always)]
    fn find_windings<S: Simd>(&self, simd: S, rule: FillRule, path: &mut BinnedPath) {
        let columns = path.window.width() / TILE_WIDTH;
        let mut start = 0;

        for (row, bins) in path.bins.chunks_mut(columns).enumerate() {
            let mut windings = [i32x8::splat(simd, 0); BANDS];
            // The value of the bins without edges, until the next bin with some.
            let mut between = Some(OUTSIDE);

            for bin in bins {
                let edges = start..*bin;
                start = *bin;
                if edges.is_empty()
                    && let Some(value) = between
                {
                    *bin = value;
                    continue;
                }

                *bin = FIRST_CROSSING + path.crossings.len() as u32;
                path.crossings.push(Crossing {
                    edges: edges.clone(),
                    entering: windings.map(|band| band.to_array()),
                });

                // A level side has no edge, but it crosses all of these bins alike.
                if edges.is_empty() {
                    between = Some(*bin);
                    continue;
                }

                for index in edges.start as usize..edges.end as usize {
                    if self.are_last[index] {
                        pass(simd, &path.edges[index], row * TILE_HEIGHT, &mut windings);
                    }
                }
                between = uniform_value(&windings, rule);
            }
        }
    }
}

/// Adds the height that an edge crosses in each row of pixels from `top` down.
#[inline(always)]
fn pass<S: Simd>(simd: S, edge: &Edge, top: usize, windings: &mut [i32x8<S>; BANDS]) {
    let mut rows = f32x8::from_fn(simd, |lane| lane as f32) + top as f32;

    for band in windings {
        let from = rows.max(edge.y0).min(rows + 1.0);
        let to = rows.max(edge.y1).min(rows + 1.0);
        *band += ((to - from) * PIXEL as f32).to_int::<i32x8<S>>();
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

//! The parts of a picture that changed, so that a reviewer can be taken to each.
//!
//! The picture is cut into square cells, and cells with a changed pixel that touch each other make
//! one region. The letters of a changed word are then one region, and not one each. If that leaves
//! more regions than anyone would visit, the cells are made larger.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Picture;

/// The side of a cell at first, in pixels: wider than a space between words.
const FINEST_CELL: u32 = 16;

const MAX_REGIONS: usize = 24;

/// The bounds of some changed pixels. `right` and `bottom` are just past the last of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Region {
    left: u32,
    top: u32,
    right: u32,
    bottom: u32,
    /// One of them, for a magnifier to start on.
    sample: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Point {
    x: u32,
    y: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell {
    row: u32,
    column: u32,
}

/// The bounds of the changed pixels in each cell that has any.
type Grid = BTreeMap<Cell, Region>;

impl Region {
    fn include(&mut self, other: Self) {
        self.left = self.left.min(other.left);
        self.top = self.top.min(other.top);
        self.right = self.right.max(other.right);
        self.bottom = self.bottom.max(other.bottom);
    }
}

/// The regions that a difference picture marks, from the top down.
pub(crate) fn changed(difference: &Picture) -> Vec<Region> {
    let mut grid = finest_grid(difference);
    loop {
        let regions = join_neighbours(grid.clone());
        if regions.len() <= MAX_REGIONS {
            return regions;
        }
        grid = coarser(grid);
    }
}

/// A difference picture is grey where nothing changed, and has no blue where something did.
fn is_changed(&[_, _, blue, _]: &[u8; 4]) -> bool {
    blue == 0
}

fn finest_grid(difference: &Picture) -> Grid {
    let mut grid = Grid::new();
    let rows = difference.pixels().chunks(difference.size().width as usize);

    for (y, row) in (0..).zip(rows) {
        for (column, pixels) in (0..).zip(row.chunks(FINEST_CELL as usize)) {
            let Some(first) = pixels.iter().position(is_changed) else {
                continue;
            };
            let last = pixels.iter().rposition(is_changed).unwrap_or(first);

            let cell = Cell {
                row: y / FINEST_CELL,
                column,
            };
            let left = column * FINEST_CELL + first as u32;
            let run = Region {
                left,
                top: y,
                right: column * FINEST_CELL + last as u32 + 1,
                bottom: y + 1,
                sample: Point { x: left, y },
            };
            grid.entry(cell).or_insert(run).include(run);
        }
    }
    grid
}

/// The same changes, in cells of twice the side.
fn coarser(fine: Grid) -> Grid {
    let mut coarse = Grid::new();
    for (cell, region) in fine {
        let parent = Cell {
            row: cell.row / 2,
            column: cell.column / 2,
        };
        coarse.entry(parent).or_insert(region).include(region);
    }
    coarse
}

fn join_neighbours(mut grid: Grid) -> Vec<Region> {
    let mut regions = Vec::new();

    while let Some((first, mut region)) = grid.pop_first() {
        let mut to_visit = vec![first];
        while let Some(cell) = to_visit.pop() {
            for row in cell.row.saturating_sub(1)..=cell.row + 1 {
                for column in cell.column.saturating_sub(1)..=cell.column + 1 {
                    let neighbour = Cell { row, column };
                    if let Some(part) = grid.remove(&neighbour) {
                        region.include(part);
                        to_visit.push(neighbour);
                    }
                }
            }
        }
        regions.push(region);
    }
    regions
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDE: u32 = 640;

    fn regions_of(is_marked: impl Fn(u32, u32) -> bool) -> Vec<[u32; 4]> {
        let mut rgba = Vec::new();
        for y in 0..SIDE {
            for x in 0..SIDE {
                let blue = if is_marked(x, y) { 0 } else { 255 };
                rgba.extend([255, 255, blue, 255]);
            }
        }

        changed(&Picture::from_rgba(SIDE, SIDE, rgba).unwrap())
            .iter()
            .map(|region| [region.left, region.top, region.right, region.bottom])
            .collect()
    }

    #[test]
    fn near_changes_are_one_region_and_far_ones_are_two() {
        let marked = [(14, 3), (29, 17), (639, 639)];
        assert_eq!(
            regions_of(|x, y| marked.contains(&(x, y))),
            [[14, 3, 30, 18], [639, 639, 640, 640]]
        );
        assert!(regions_of(|_, _| false).is_empty());
    }

    #[test]
    fn changes_all_over_are_one_region() {
        assert_eq!(
            regions_of(|x, y| x % 64 == 0 && y % 64 == 0),
            [[0, 0, 577, 577]]
        );
    }
}

//! Joins damaged tiles into the rectangles that a host presents.

use crate::area::Area;

/// A rectangle of a target, in pixels from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PixelRect {
    /// The left side.
    pub x: u32,
    /// The top.
    pub y: u32,
    /// The width.
    pub width: u32,
    /// The height.
    pub height: u32,
}

/// Joins tiles, which come row by row, into rectangles of `target`.
pub(crate) fn rectangles(tiles: impl Iterator<Item = Area>, target: Area) -> Vec<PixelRect> {
    let mut runs: Vec<Area> = Vec::new();
    for tile in tiles {
        let tile = tile.intersect(target).relative_to(target);
        match runs.last_mut() {
            Some(run) if run.y0 == tile.y0 && run.x1 == tile.x0 => run.x1 = tile.x1,
            _ => runs.push(tile),
        }
    }

    // Runs with the same columns then follow each other from the top down.
    runs.sort_unstable_by_key(|run| (run.x0, run.x1, run.y0));
    let mut stacks: Vec<Area> = Vec::new();
    for run in runs {
        match stacks.last_mut() {
            Some(stack) if stack.x0 == run.x0 && stack.x1 == run.x1 && stack.y1 == run.y0 => {
                stack.y1 = run.y1;
            }
            _ => stacks.push(run),
        }
    }

    let to_rect = |stack: Area| PixelRect {
        x: stack.x0 as u32,
        y: stack.y0 as u32,
        width: stack.width() as u32,
        height: stack.height() as u32,
    };
    stacks.into_iter().map(to_rect).collect()
}

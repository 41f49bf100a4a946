//! The price of ordering the planes of a 3D context.
//!
//! Planes that do not cross cost little to order, however many lie on one another. Those that do
//! are cut, and each piece is compared with the other planes. How many cross is estimated from some
//! of the planes in some of the tiles.

use multiplane_geometry::glam::DVec2;
use smallvec::SmallVec;

use crate::area::Area;
use crate::display::{List, Node};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// Comparing two fragments, with its share of cutting and scanning them.
const COMPARISON: f64 = 25.0;

/// Where the sorter stops cutting, in one tile.
const MOST_COMPARISONS: f64 = 250_000.0;

/// Ordering no more planes than this costs no more than drawing them.
const FEW_PLANES: usize = 16;

const SAMPLED_TILES: usize = 12;
const SAMPLED_PLANES: usize = 24;

pub(super) fn of_context(planes: &List, area: Area) -> f64 {
    if planes.nodes.len() <= FEW_PLANES {
        return 0.0;
    }

    let grid = area.rounded_out(TILE_WIDTH, TILE_HEIGHT);
    let columns = grid.width() / TILE_WIDTH;
    let rows = grid.height() / TILE_HEIGHT;

    // The samples lie in three rows, since a row must be binned before it is asked.
    let mut comparisons = 0.0;
    for sample in 0..SAMPLED_TILES {
        let column = columns * (2 * sample + 1) / (2 * SAMPLED_TILES);
        let row = rows * (2 * (sample % 3) + 1) / 6;
        let x = grid.x0 + (column * TILE_WIDTH) as i32;
        let y = grid.y0 + (row * TILE_HEIGHT) as i32;
        comparisons += comparisons_in(planes, Area::sized(x, y, TILE_WIDTH, TILE_HEIGHT));
    }
    COMPARISON * comparisons / SAMPLED_TILES as f64 * (columns * rows) as f64
}

fn comparisons_in(planes: &List, tile: Area) -> f64 {
    let count = planes.at(tile).count();
    if count <= FEW_PLANES {
        return 0.0;
    }

    let sampled = planes.at(tile).step_by(count.div_ceil(SAMPLED_PLANES));
    let sampled: SmallVec<[&Node; SAMPLED_PLANES]> =
        sampled.map(|index| &planes.nodes[index]).collect();

    let mut pairs = 0.0;
    let mut crossing = 0.0;
    for (index, one) in sampled.iter().enumerate() {
        for other in &sampled[..index] {
            pairs += 1.0;
            if do_cross(one, other, tile) {
                crossing += 1.0;
            }
        }
    }

    let count = count as f64;
    let cuts = crossing / pairs * count * count / 2.0;
    (cuts * count).min(MOST_COMPARISONS)
}

/// Whether each is in front of the other somewhere in the part of a tile that both touch.
fn do_cross(one: &Node, other: &Node, tile: Area) -> bool {
    let shared = one.area.intersect(other.area).intersect(tile);
    if shared.is_empty() {
        return false;
    }

    let center = (shared.min() + shared.max()) / 2.0;
    let lead = one.depth.at(center) - other.depth.at(center);
    let slope: DVec2 = (one.depth.0 - other.depth.0).truncate();
    let spread = slope.abs().dot(shared.max() - center);
    spread - lead.abs() > one.depth.tolerance(center.abs().max_element())
}

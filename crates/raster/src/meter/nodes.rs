//! The price of drawing a display list.

use super::content::{self, GROUP, SOLID};
use super::window::{Cells, Window, area_ratio};
use super::{pages, sorting};
use crate::area::Area;
use crate::composite::{CELL_HEIGHT, CELL_WIDTH};
use crate::display::{Direct, Group, Kind, Node};
use crate::paint::seen_from;
use crate::pixel::alpha;
use crate::stack::descend;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// Binning, comparing and scanning a node, for each tile that it touches.
const NODE_IN_A_TILE: f64 = 150.0;

/// A pixel of an image that is drawn ahead of the tiles. Its price is that of its memory.
const HELD_PIXEL: f64 = 16.0;

/// The price of drawing `window` of some nodes.
pub(crate) fn of_nodes(nodes: &[Node], window: Area) -> u64 {
    sum(nodes, window) as u64
}

/// The price of holding an image of `area`.
pub(crate) fn of_image(area: Area) -> u64 {
    (HELD_PIXEL * area.len() as f64) as u64
}

fn sum(nodes: &[Node], window: Area) -> f64 {
    let mut units = 0.0;
    for node in nodes.iter().rev() {
        let area = node.area.intersect(window);
        if !area.is_empty() {
            // One node whose size overflows to NaN must not make the others free.
            units += of_node(node, area, window).max(0.0);
        }

        // Otherwise a stack of glass panes would cost the square of their number.
        if is_filtered_backdrop_over(node, window) && is_opaque_ground(&nodes[0], window) {
            break;
        }
    }
    units
}

/// Whether a node has been made from all that lies behind it in `window`, and takes its place.
fn is_filtered_backdrop_over(node: &Node, window: Area) -> bool {
    match &node.kind {
        Kind::Group(group) => {
            is_filtered(group) && group.is_laid_over() && node.area.contains(window)
        }
        _ => false,
    }
}

fn is_filtered(group: &Group) -> bool {
    group.shows_backdrop && group.backdrop_filters.is_empty()
}

fn is_opaque_ground(node: &Node, window: Area) -> bool {
    matches!(node.kind, Kind::Solid(color) if alpha(color) == 255) && node.area.contains(window)
}

fn of_node(node: &Node, area: Area, window: Area) -> f64 {
    let tiles = area.rounded_out(TILE_WIDTH, TILE_HEIGHT).len() / (TILE_WIDTH * TILE_HEIGHT);

    let shading = match &node.kind {
        Kind::Solid(_) => SOLID * area.len() as f64,
        Kind::Direct(direct) => of_direct(direct, area),
        Kind::Paged(paged) => pages::of_plane(paged, area, window),
        Kind::Group(group) => descend(|| of_group(group, area)),
        Kind::Context(list) => descend(|| sum(&list.nodes, area)) + sorting::of_context(list, area),
    };
    NODE_IN_A_TILE * tiles as f64 + shading
}

fn of_direct(direct: &Direct, area: Area) -> f64 {
    // It may be painted in whole cells, with whatever lies just outside the window.
    let area = direct.in_content(area).rounded_out(CELL_WIDTH, CELL_HEIGHT);
    let map = direct.map.rest;
    let seen = seen_from(map, area);

    let cells = Cells::default();
    let mut units = 0.0;
    for part in direct.parts() {
        let ratio = area_ratio(map, seen.intersect(part.bounds), area.rect());
        let window = Window::new(seen, Some(&cells)).through(map, ratio);
        let work = content::of_part(&direct.picture, part, window);
        units += work.magnified(ratio).units();
    }
    units
}

fn of_group(group: &Group, area: Area) -> f64 {
    let mut per_pixel = content::compositing(group.blend);
    per_pixel += content::filtering(&group.backdrop_filters);

    // Its filters were charged for while they were still to be applied, and their result is kept.
    let mut units = 0.0;
    if is_filtered(group) {
        per_pixel += SOLID;
    } else {
        units += sum(&group.list.nodes, area);
    }

    for mask in &group.masks {
        per_pixel += GROUP;
        units += sum(&mask.list.nodes, area);
    }
    units + per_pixel * area.len() as f64
}

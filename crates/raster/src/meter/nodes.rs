//! The price of drawing a display list.

use kurbo::Rect;
use multiplane_geometry::ConvexPolygon;

use super::content::{self, GROUP, SOLID, area_ratio};
use super::sorting;
use crate::area::{Area, corners};
use crate::display::{Direct, Group, Kind, Node, Paged};
use crate::paint::seen_from;
use crate::pixel::alpha;
use crate::stack::descend;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// Binning, comparing and scanning a node, for each tile that it touches.
const NODE_IN_A_TILE: f64 = 150.0;

/// A pixel that is sampled from pages.
const SAMPLE: f64 = 3.0;

/// Pages are painted at the next power of two, which on average takes twice the pixels.
const TEXELS_PER_PIXEL: f64 = 2.0;

/// About how much of a plane's pages may lie beyond the window.
const SPARE_TEXELS: f64 = 4.0 * 256.0 * 256.0;

/// A far part of it is painted with this many times the texels, but with no more than it has units.
const OVERSAMPLED: f64 = 16.0;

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
        Kind::Paged(paged) => of_paged(paged, area, !window.contains(area.grown(1))),
        Kind::Group(group) => descend(|| of_group(group, area)),
        Kind::Context(list) => descend(|| sum(&list.nodes, area)) + sorting::of_context(list, area),
    };
    NODE_IN_A_TILE * tiles as f64 + shading
}

fn of_direct(direct: &Direct, area: Area) -> f64 {
    let map = direct.map.rest;
    let seen = seen_from(map, direct.in_content(area));

    let mut units = 0.0;
    for part in direct.parts() {
        let ratio = area_ratio(map, seen.intersect(part.bounds), area.rect());
        let work = content::of_part(&direct.picture, part, seen);
        units += work.magnified(ratio).units();
    }
    units
}

/// Its scale differs from pixel to pixel, and the mean stands for all.
fn of_paged(paged: &Paged, area: Area, may_be_cut: bool) -> f64 {
    let part = paged.part();
    let mut seen = part.bounds;
    let mut work = content::of_whole_part(&paged.picture, part);

    if !work.is_of_few_items() {
        seen = seen_of(paged, area);
        work = content::of_part(&paged.picture, part, seen);
    }

    let pixels = area.len() as f64;
    let mut texels = TEXELS_PER_PIXEL * pixels;
    if may_be_cut {
        texels += unseen_texels(paged, area, texels);
    }

    let painting = work.magnified(texels / seen.area());
    SAMPLE * pixels + painting.units().max(0.0)
}

/// A rectangle around what `area` shows of a plane, in its own coordinates.
fn seen_of(paged: &Paged, area: Area) -> Rect {
    let (min, max) = corners(paged.part().bounds);
    let sides = paged.projection.seen_in(area.min(), area.max());
    let (min, max) = ConvexPolygon::rectangle(min, max).clipped(sides).bounds();
    Rect::new(min.x, min.y, max.x, max.y)
}

/// Pages are painted whole, so a plane that is cut takes more than the `seen_texels`.
fn unseen_texels(paged: &Paged, area: Area, seen_texels: f64) -> f64 {
    let whole = paged.part().bounds.area();
    let seen = seen_of(paged, area).area();
    let unseen = (whole - seen).max(0.0);

    let mut texels = (seen_texels * unseen / seen).min(SPARE_TEXELS);
    let map = paged.projection.map();
    let recedes = map.x_axis.z != 0.0 || map.y_axis.z != 0.0;
    if recedes && paged.part().items.len() > 1 {
        texels += unseen.min(OVERSAMPLED * SPARE_TEXELS);
    }
    texels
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

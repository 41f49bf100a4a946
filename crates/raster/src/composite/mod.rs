//! Draws a display list, one tile at a time.
//!
//! Each list is walked twice. From front to back, each node is scanned and shaded where nothing
//! opaque hides it. From back to front, what was found is blended into the tile.

mod blend;
mod colors;
mod direct;
mod flags;
mod gather;
mod pages;
mod plain;
mod scan;
mod split;
mod transmittance;

use fearless_simd::dispatch;
use rayon::prelude::*;

use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::display::{Group, Kind, List, Mask, Node};
use crate::paint::{self, Painter, Resources, fade_by_alpha, to_alpha_mask};
use crate::pixel::{alpha, mix};
use crate::stack::descend;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use direct::Copies;
use gather::Plan;
use pages::Pages;

pub(crate) use direct::{CELL_HEIGHT, CELL_WIDTH};
pub(crate) use pages::{PagesAround, pages_around, region_read};

/// One thread's working memory.
pub(crate) struct Compositor<'a> {
    painter: Painter<'a>,
    pages: Pages,
    copies: Copies,
    #[expect(
        clippy::vec_box,
        reason = "a plan is large, and is taken and put back for each tile"
    )]
    spare_plans: Vec<Box<Plan>>,
}

impl<'a> Compositor<'a> {
    pub(crate) fn new(resources: &'a Resources) -> Self {
        Self {
            painter: Painter::new(resources),
            pages: Pages::default(),
            copies: Copies::default(),
            spare_plans: Vec::new(),
        }
    }

    /// Draws some cells of the tile grid, and lends them to `read`.
    pub(crate) fn draw_tiles(&mut self, list: &List, areas: &[Area], read: impl FnOnce(&[Bitmap])) {
        let tiles: Vec<Bitmap> = areas.iter().map(|&area| self.drawn(list, area)).collect();
        read(&tiles);

        for tile in tiles {
            self.painter.tiles.put_back(tile);
        }
    }

    /// A spare tile with a list drawn in it.
    fn drawn(&mut self, list: &List, area: Area) -> Bitmap {
        let mut tile = self.painter.tiles.take_transparent(area);
        self.draw_list(list, false, &mut tile);
        tile
    }

    fn draw_list(&mut self, list: &List, is_context: bool, tile: &mut Bitmap) {
        if self.painter.resources.is_stopped() {
            return;
        }
        if !is_context && descend(|| self.draw_if_plain(list, tile)) {
            return;
        }

        let mut plan = self.spare_plans.pop().unwrap_or_default();
        let level = self.painter.resources.level;

        descend(|| {
            dispatch!(level, simd => self.gather(simd, list, is_context, tile.area, &mut plan));
            dispatch!(level, simd => self.blend(simd, list, is_context, &mut plan, tile));
        });

        for shaded in plan.shaded.drain(..) {
            self.painter.tiles.put_back(shaded.colors);
        }
        self.spare_plans.push(plan);
    }

    /// Draws a node that has its own way to its pixels, ignoring its outline.
    #[inline(never)]
    fn draw_unclipped(&mut self, node: &Node, tile: &mut Bitmap) {
        match &node.kind {
            Kind::Direct(direct) => self.draw_direct(direct, node.area, tile),
            Kind::Group(group) => self.draw_group(group, node.area.intersect(tile.area), tile),
            Kind::Context(list) => self.draw_list(list, true, tile),
            Kind::Solid(_) | Kind::Paged(_) => {}
        }
    }

    fn draw_group(&mut self, group: &Group, area: Area, tile: &mut Bitmap) {
        let cell = tile.area;
        let chooses = |mask: &&Mask| group.is_chosen_by(mask) && !mask.shows_all_of(cell);
        let mut backdrop = None;
        if group.masks.iter().any(|mask| chooses(&mask)) {
            backdrop = Some(self.painter.tiles.take_copy(tile));
        }

        if group.is_isolated {
            let mut source = self.faded(group, cell);
            let level = self.painter.resources.level;
            if let Some(mode) = group.mix {
                paint::mix_colors(level, &mut source, area, mode, tile);
            }
            paint::blend(level, &source, area, group.opacity, group.blend, tile);
            self.painter.tiles.put_back(source);
        } else {
            self.draw_list(&group.list, false, tile);
        }

        if let Some(backdrop) = backdrop {
            for mask in group.masks.iter().filter(chooses) {
                self.restore(mask, &backdrop, tile);
            }
            self.painter.tiles.put_back(backdrop);
        }
    }

    /// A spare tile with an isolated group in it, after the masks that fade it.
    #[inline(never)]
    fn faded(&mut self, group: &Group, area: Area) -> Bitmap {
        let mut source = self.drawn(&group.list, area);
        for mask in &group.masks {
            if !group.is_chosen_by(mask) && !mask.shows_all_of(area) {
                self.fade(mask, &mut source);
            }
        }
        source
    }

    /// A spare tile whose alphas are what a mask lets through.
    fn drawn_mask(&mut self, mask: &Mask, area: Area) -> Bitmap {
        let mut drawn = self.drawn(&mask.list, area);
        to_alpha_mask(self.painter.resources.level, &mut drawn.pixels, mask.mode);
        drawn
    }

    fn fade(&mut self, mask: &Mask, source: &mut Bitmap) {
        let drawn = self.drawn_mask(mask, source.area);
        fade_by_alpha(self.painter.resources.level, &drawn, source);
        self.painter.tiles.put_back(drawn);
    }

    /// Brings the backdrop back, as far as a mask does not cover it.
    fn restore(&mut self, mask: &Mask, backdrop: &Bitmap, tile: &mut Bitmap) {
        let drawn = self.drawn_mask(mask, tile.area);
        dispatch!(self.painter.resources.level, _simd => mix_by_alpha(backdrop, &drawn, tile));
        self.painter.tiles.put_back(drawn);
    }
}

#[inline(always)]
fn mix_by_alpha(backdrop: &Bitmap, mask: &Bitmap, tile: &mut Bitmap) {
    let others = backdrop.pixels.iter().zip(&mask.pixels);

    for (pixel, (&before, &mask)) in tile.pixels.iter_mut().zip(others) {
        // From 255ths to 256ths.
        let share = alpha(mask);
        *pixel = mix(before, *pixel, share + (share >> 7));
    }
}

/// Draws `area` of a list into a bitmap of its own.
pub(crate) fn draw_bitmap(
    resources: &Resources,
    list: &List,
    area: Area,
    is_parallel: bool,
) -> Bitmap {
    let mut bitmap = Bitmap::new(area);

    // Each row of tiles is a job, which gets its own rows of the bitmap.
    let mut jobs = Vec::new();
    let mut rest = bitmap.pixels.as_mut_slice();
    for y in area.rounded_out(1, TILE_HEIGHT).rows().step_by(TILE_HEIGHT) {
        let band = Area::sized(area.x0, y, area.width(), TILE_HEIGHT).intersect(area);
        let (pixels, below) = rest.split_at_mut(band.len());
        jobs.push((band, pixels));
        rest = below;
    }

    let draw = |compositor: &mut Compositor<'_>, (band, pixels): (Area, &mut [u32])| {
        for cell in band.cells(TILE_WIDTH, TILE_HEIGHT) {
            let tile = compositor.drawn(list, cell);
            copy_into_band(&tile, band, pixels);
            compositor.painter.tiles.put_back(tile);
        }
    };
    if is_parallel {
        let new_compositor = || Compositor::new(resources);
        jobs.into_par_iter().for_each_init(new_compositor, draw);
    } else {
        let mut compositor = Compositor::new(resources);
        jobs.into_iter().for_each(|job| draw(&mut compositor, job));
    }
    bitmap
}

fn copy_into_band(tile: &Bitmap, band: Area, pixels: &mut [u32]) {
    let shared = tile.area.intersect(band);
    let left = (shared.x0 - band.x0) as usize;

    for (y, row) in shared.rows().zip(pixels.chunks_mut(band.width())) {
        row[left..][..shared.width()].copy_from_slice(tile.row(shared, y));
    }
}

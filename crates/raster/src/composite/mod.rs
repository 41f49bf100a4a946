//! Draws a display list, one tile at a time.
//!
//! Each list is walked twice. From front to back, each node is scanned and shaded where nothing
//! opaque hides it. From back to front, what was found is blended into the tile.

mod blend;
mod gather;
mod haze;
mod pages;
mod rows;
mod sample;
mod scan;
mod split;

use fearless_simd::dispatch;
use rayon::prelude::*;

use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::display::{Group, Kind, List, Node, TILE_HEIGHT, TILE_WIDTH};
use crate::paint::{self, Placement, Resources, mask_value};
use crate::pixel::{mix, scale};
use crate::stack::descend;
use gather::Plan;

pub(crate) use pages::region_read;

/// One thread's working memory.
pub(crate) struct Compositor<'a> {
    resources: &'a Resources,
    pages: pages::Pages,
    spare_tiles: Vec<Bitmap>,
    #[expect(
        clippy::vec_box,
        reason = "a plan is large, and is taken and put back for each tile"
    )]
    spare_plans: Vec<Box<Plan>>,
}

impl<'a> Compositor<'a> {
    pub(crate) fn new(resources: &'a Resources) -> Self {
        Self {
            resources,
            pages: pages::Pages::default(),
            spare_tiles: Vec::new(),
            spare_plans: Vec::new(),
        }
    }

    /// Draws one cell of the tile grid, and lends it to `read`.
    pub(crate) fn draw_tile(&mut self, list: &List, area: Area, read: impl FnOnce(&Bitmap)) {
        let tile = self.drawn(list, area);
        read(&tile);
        self.spare_tiles.push(tile);
    }

    /// A tile with anything in it.
    fn borrow_tile(&mut self, area: Area) -> Bitmap {
        self.spare_tiles
            .pop()
            .map_or_else(|| Bitmap::new(area), |tile| Bitmap { area, ..tile })
    }

    fn blank_tile(&mut self, area: Area) -> Bitmap {
        let mut tile = self.borrow_tile(area);
        tile.pixels.fill(0);
        tile
    }

    fn drawn(&mut self, list: &List, area: Area) -> Bitmap {
        let mut tile = self.blank_tile(area);
        self.draw_list(list, false, &mut tile);
        tile
    }

    fn draw_list(&mut self, list: &List, is_context: bool, tile: &mut Bitmap) {
        let mut plan = self.spare_plans.pop().unwrap_or_default();
        let level = self.resources.level;
        descend(|| {
            dispatch!(level, simd => self.gather(simd, list, is_context, tile.area, &mut plan));
            dispatch!(level, simd => self.blend(simd, list, is_context, &mut plan, tile));
        });
        self.spare_tiles
            .extend(plan.shaded.drain(..).map(|shaded| shaded.1));
        self.spare_plans.push(plan);
    }

    /// Draws a node that has its own way to its pixels, ignoring its outline.
    #[inline(never)]
    fn draw_unclipped(&mut self, node: &Node, tile: &mut Bitmap) {
        match &node.kind {
            Kind::Direct {
                content,
                map,
                bleeds,
            } => {
                let at = Placement {
                    map: *map,
                    scissor: node.area,
                    bleed: bleeds.then_some(content.part().bounds),
                };
                self.resources
                    .paint_part(&content.picture, content.part(), at, tile);
            }
            Kind::Group(group) => self.draw_group(group, tile),
            Kind::Context(list) => self.draw_list(list, true, tile),
            Kind::Solid(_) | Kind::Paged { .. } => {}
        }
    }

    fn draw_group(&mut self, group: &Group, tile: &mut Bitmap) {
        let mut source = self.blank_tile(tile.area);
        if !group.isolated {
            source.copy_from(tile);
        }
        self.draw_list(&group.list, false, &mut source);
        for (list, mode) in &group.masks {
            let mask = self.drawn(list, tile.area);
            for ((source, &mask), &backdrop) in
                source.pixels.iter_mut().zip(&mask.pixels).zip(&tile.pixels)
            {
                let share = mask_value(mask, *mode);
                *source = if group.isolated {
                    scale(*source, share)
                } else {
                    mix(backdrop, *source, share + (share >> 7))
                };
            }
            self.spare_tiles.push(mask);
        }
        if group.isolated {
            paint::blend(
                self.resources.level,
                &mut source,
                group.opacity,
                group.blend,
                tile,
            );
        } else {
            std::mem::swap(tile, &mut source);
        }
        self.spare_tiles.push(source);
    }
}

/// Draws `area` of a list into a bitmap of its own.
pub(crate) fn draw_bitmap(
    resources: &Resources,
    list: &List,
    area: Area,
    parallel: bool,
) -> Bitmap {
    let bands: Vec<_> = Area {
        x0: 0,
        x1: 1,
        ..area
    }
    .cells(1, TILE_HEIGHT)
    .collect();
    let draw = |band: &Area| {
        let mut bitmap = Bitmap::new(
            Area {
                x0: area.x0,
                x1: area.x1,
                ..*band
            }
            .intersect(area),
        );
        let mut compositor = Compositor::new(resources);
        for cell in bitmap.area.cells(TILE_WIDTH, TILE_HEIGHT) {
            compositor.draw_tile(list, cell, |tile| bitmap.copy_from(tile));
        }
        bitmap.pixels
    };
    let bands: Vec<_> = if parallel {
        bands.par_iter().map(draw).collect()
    } else {
        bands.iter().map(draw).collect()
    };
    Bitmap {
        area,
        pixels: bands.concat(),
    }
}

//! Draws affine content at its exact place: by painting it, or by copying what was painted before.
//!
//! Content is painted in pixels of its own, which differ from the screen's by a whole number. What
//! lasts is kept in cells on a grid in those pixels, so after a scroll the cells still fit.
//!
//! Blending rounds, so painting on nothing and then compositing is not quite painting in place. A
//! cell is therefore painted on the very colour that the tile has behind the content. Where that is
//! not one colour, the content is painted after all. Either way the bytes are the same.

use std::sync::Arc;

use fearless_simd::dispatch;

use super::Compositor;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::cache::Recent;
use crate::damage::of_direct_items;
use crate::display::{Direct, painted_area};
use crate::fingerprint::{Fingerprint, Subject};
use crate::paint::{Painter, Placement, SHARED_WINDOW};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// A tile then needs two or three cells, and a scroll paints little that does not show yet.
pub(crate) const CELL_WIDTH: usize = 2 * TILE_WIDTH;
pub(crate) const CELL_HEIGHT: usize = 2 * TILE_HEIGHT;

/// Several times the cells under one row of tiles.
const RECENT_CELLS: usize = 256;

pub(super) type Copies = Recent<Bitmap, RECENT_CELLS>;

impl Compositor<'_> {
    /// Draws the pixels of `area` that lie in a tile.
    pub(super) fn draw_direct(&mut self, direct: &Direct, area: Area, tile: &mut Bitmap) {
        let on_screen = tile.area;
        let scissor = direct.in_content(area.intersect(on_screen));
        tile.area = direct.in_content(on_screen);

        let mut backdrop = None;
        if direct.is_lasting {
            backdrop = dispatch!(self.painter.resources.level, _simd => only_color(tile, scissor));
        }

        if let Some(backdrop) = backdrop {
            self.copy(direct, backdrop, scissor, tile);
        } else {
            let window = direct.in_content(area.rounded_out(TILE_WIDTH, TILE_HEIGHT));
            let at = Placement::new(direct.map.rest, window);
            paint(&mut self.painter, direct, &at.cut_to(scissor), tile);
        }
        tile.area = on_screen;
    }

    fn copy(&mut self, direct: &Direct, backdrop: u32, scissor: Area, tile: &mut Bitmap) {
        let conditions = Fingerprint::of(Subject::Copy)
            .with_map(direct.map.rest)
            .with_words(backdrop.into(), direct.bleeds.into());

        // Finding a cell's items takes time, so a thread remembers its cells by the whole picture.
        let whole = conditions
            .with(direct.picture.fingerprint())
            .with_words(direct.parts.start as u64, direct.parts.end as u64);

        for cell in scissor.cells(CELL_WIDTH, CELL_HEIGHT) {
            let fetch = || shared_cell(&mut self.painter, direct, conditions, backdrop, cell);
            let copy = self.copies.get(whole.with_area(cell), fetch);
            tile.copy_from(copy.view().cropped(cell.intersect(scissor)));
        }
    }
}

#[inline(never)]
fn shared_cell(
    painter: &mut Painter<'_>,
    direct: &Direct,
    conditions: Fingerprint,
    backdrop: u32,
    cell: Area,
) -> Arc<Bitmap> {
    let key = conditions
        .with_area(cell)
        .with(of_direct_items(direct, cell));

    painter.resources.cache.get(key, || {
        let window = cell.rounded_out(SHARED_WINDOW, SHARED_WINDOW);
        let at = Placement::new(direct.map.rest, window);
        painter.by_tiles(cell, backdrop, |painter, scissor, tile| {
            paint(painter, direct, &at.cut_to(scissor), tile);
        })
    })
}

fn paint(painter: &mut Painter<'_>, direct: &Direct, at: &Placement, tile: &mut Bitmap) {
    for part in direct.parts() {
        let mut own = at.cut_to(painted_area(part, at.map));
        if direct.bleeds && part.is_square {
            own.bleed = Some(part.bounds);
        }
        painter.paint(&direct.picture, part.items.clone(), &own, tile);
    }
}

/// The colour of an area of a tile, if it has only one.
#[inline(always)]
fn only_color(tile: &Bitmap, area: Area) -> Option<u32> {
    let first = *tile.row(area, area.rows().next()?).first()?;
    let differences = |pixels: &[u32]| pixels.iter().fold(0, |any, pixel| any | (pixel ^ first));

    let any = if area == tile.area {
        differences(&tile.pixels)
    } else {
        area.rows()
            .fold(0, |any, y| any | differences(tile.row(area, y)))
    };

    if any != 0 {
        return None;
    }
    Some(first)
}

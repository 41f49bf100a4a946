//! Repeats a picture, by painting it once for each scale and copying that.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size, Vec2};

use super::image::{Sampler, Texels, resolution};
use super::{Painter, Placement, shrink};
use crate::affine::{is_invertible, is_upright, without_noise};
use crate::area::{Area, has_area};
use crate::bitmap::Bitmap;
use crate::content::{BlendMode, Effects, Extend, Group, Pattern, Smoothing};
use crate::coverage::{OctetSet, WHOLE_TILE};
use crate::fingerprint::{Fingerprint, Subject};
use crate::stack::descend;

/// A cached cell has no more texels than a square of this side.
pub(crate) const LARGEST_CELL_SIDE: f64 = 1024.0;

/// A cell is painted with at least this many texels a side, so that a far one has its true mean colour.
pub(crate) const SMALLEST_CELL_SIDE: f64 = 16.0;

/// The most cells that are painted one by one into a tile.
const MOST_CELLS: usize = 1024;

impl Painter<'_> {
    /// Gives at least the `wanted` octets of a tile the colours of a pattern.
    pub(super) fn shade_pattern(
        &mut self,
        pattern: &Pattern,
        at: &Placement,
        wanted: OctetSet,
        colors: &mut Bitmap,
    ) {
        let cell = pattern.cell;
        let to_corner = Affine::translate(cell.origin().to_vec2());
        let map = without_noise(at.map * pattern.transform * to_corner);
        if !has_area(cell) || !is_invertible(map) {
            return colors.pixels.fill(0);
        }

        let mut texels = resolution(cell.size(), map);
        if texels.area() > LARGEST_CELL_SIDE * LARGEST_CELL_SIDE {
            if cells_under(WHOLE_TILE, cell, map.with_translation(Vec2::ZERO)).len() <= MOST_CELLS {
                return descend(|| self.paint_cells(pattern, map, at, colors));
            }
            texels = texels.min(Size::new(LARGEST_CELL_SIDE, LARGEST_CELL_SIDE));
        }

        let bitmap = descend(|| self.cached_cell(pattern, texels));
        let texel =
            Affine::scale_non_uniform(cell.width() / texels.width, cell.height() / texels.height);
        let extend = [Extend::Repeat; 2];
        let sampler = Sampler::new(
            Texels::Bitmap(&bitmap),
            map * texel,
            extend,
            Smoothing::Smooth,
        );
        self.sample(&sampler, wanted, colors);
    }

    /// One cell, in this many texels.
    fn cached_cell(&mut self, pattern: &Pattern, texels: Size) -> Arc<Bitmap> {
        let Pattern { picture, cell, .. } = pattern;
        let resources = self.resources;
        resources.cache.hold(cell_key(pattern, texels), || {
            let mut fine = texels;
            if texels.width < cell.width() || texels.height < cell.height() {
                fine.width *= (SMALLEST_CELL_SIDE / texels.width).ceil();
                fine.height *= (SMALLEST_CELL_SIDE / texels.height).ceil();
            }

            let zoom =
                Affine::scale_non_uniform(fine.width / cell.width(), fine.height / cell.height());
            let map = without_noise(zoom * Affine::translate(-cell.origin().to_vec2()));
            let bitmap =
                self.paint_bitmap(picture, picture.all(), map, Area::around(fine.to_rect()));

            if fine == texels {
                return bitmap;
            }
            shrink(
                resources.level,
                bitmap.view(),
                Area::around(texels.to_rect()),
            )
        })
    }

    /// Paints each cell that shows, for cells too large to keep. `map` has a cell's corner as its origin.
    fn paint_cells(&mut self, pattern: &Pattern, map: Affine, at: &Placement, colors: &mut Bitmap) {
        let Pattern { picture, cell, .. } = pattern;
        colors.pixels.fill(0);

        // Where two antialiased sides meet, only adding them leaves no seam.
        let effects = Effects::clipped(*cell).with_blend(BlendMode::PlusLighter);
        let Some(clipped) = Group::new(picture.clone(), effects) else {
            return;
        };

        for place in cells_under(at.scissor, *cell, map).cells(1, 1) {
            let x = f64::from(place.x0) * cell.width() - cell.x0;
            let y = f64::from(place.y0) * cell.height() - cell.y0;
            let mut own = at.with_map(without_noise(map * Affine::translate((x, y))));

            if is_upright(own.map) {
                // Here each pixel can simply go to one cell.
                own = own.cut_to(Area::around(own.map.transform_rect_bbox(*cell).round()));
                own.bleed = Some(*cell);
                self.paint(picture, picture.all(), &own, colors);
            } else {
                self.paint_group(&clipped, &own, colors);
            }
        }
    }
}

/// The same for patterns whose cells have the same pixels at a size of `texels`.
pub(crate) fn cell_key(pattern: &Pattern, texels: Size) -> Fingerprint {
    Fingerprint::of(Subject::PatternCell)
        .with(pattern.picture.fingerprint())
        .with_rect(pattern.cell)
        .with_pair(texels.width, texels.height)
}

/// The columns and rows of the cells that may touch the pixels of `area`.
fn cells_under(area: Area, cell: Rect, map: Affine) -> Area {
    let to_pixels = map * Affine::scale_non_uniform(cell.width(), cell.height());
    let cells = to_pixels
        .inverse()
        .transform_rect_bbox(area.grown(1).rect());
    Area::around(cells).grown(1)
}

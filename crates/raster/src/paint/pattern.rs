//! Repeats a picture, by painting it once for each scale and copying that.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use super::image::{Sampler, Wrap, reduce, resolution};
use super::{Placement, Resources, is_upright, tidy};
use crate::area::{Area, is_solid};
use crate::bitmap::Bitmap;
use crate::content::{Effects, Group, Pattern, Smoothing};

/// The most texels that a cached cell has.
const LARGEST_CELL: f64 = 1024.0 * 1024.0;

/// A cell is painted with at least this many texels a side, so that a far one has its true mean colour.
const SMALLEST_SIDE: f64 = 16.0;

/// The most cells that are painted one by one into a tile or a page.
const MOST_CELLS: usize = 1024;

impl Resources {
    /// A sampler for at least the pixels of `area`.
    pub(super) fn pattern_sampler(&self, pattern: &Pattern, map: Affine, area: Area) -> Sampler {
        let cell = pattern.cell;
        let map = tidy(map * pattern.transform * Affine::translate(cell.origin().to_vec2()));
        let once = |bitmap| {
            Sampler::new(
                Arc::new(bitmap),
                Affine::IDENTITY,
                Wrap::Clamp,
                Smoothing::Smooth,
            )
        };
        if !(is_solid(cell) && map.is_finite() && map.determinant().is_normal()) {
            return once(Bitmap::new(area));
        }
        let [mut width, mut height] = resolution(cell.size().to_vec2(), map);
        if width * height > LARGEST_CELL {
            if let Some(bitmap) = self.paint_cells(pattern, map, area) {
                return once(bitmap);
            }
            [width, height] = [width, height].map(|side| side.min(LARGEST_CELL.sqrt()));
        }
        let key = pattern
            .picture
            .fingerprint()
            .with_numbers([cell.x0, cell.y0, cell.x1, cell.y1, width, height]);
        let bitmap = self.cache.get(key, || {
            let shrinks = width < cell.width() || height < cell.height();
            let [across, down] = [width, height].map(|side| {
                if shrinks {
                    side * (SMALLEST_SIDE / side).ceil()
                } else {
                    side
                }
            });
            let mut bitmap = Bitmap::new(Area::sized(0, 0, across as usize, down as usize));
            let map = Affine::scale_non_uniform(across / cell.width(), down / cell.height())
                * Affine::translate(-cell.origin().to_vec2());
            self.paint_items(
                pattern.picture.items(),
                Placement::new(tidy(map), bitmap.area),
                &mut bitmap,
            );
            if (across, down) == (width, height) {
                bitmap
            } else {
                reduce(&bitmap, width as usize, height as usize)
            }
        });
        Sampler::new(
            bitmap,
            map * Affine::scale_non_uniform(cell.width() / width, cell.height() / height),
            Wrap::Repeat,
            Smoothing::Smooth,
        )
    }

    /// Paints each cell that `area` shows, unless there are too many. `map` has a cell's corner as its origin.
    fn paint_cells(&self, pattern: &Pattern, map: Affine, area: Area) -> Option<Bitmap> {
        let cell = pattern.cell;
        let cells = Area::around(
            (map * Affine::scale_non_uniform(cell.width(), cell.height()))
                .inverse()
                .transform_rect_bbox(area.grown(1).rect()),
        )
        .grown(1);
        if cells.len() > MOST_CELLS {
            return None;
        }
        let mut bitmap = Bitmap::new(area);
        for place in cells.cells(1, 1) {
            let (x, y) = (
                f64::from(place.x0) * cell.width() - cell.x0,
                f64::from(place.y0) * cell.height() - cell.y0,
            );
            let map = tidy(map * Affine::translate((x, y)));
            if is_upright(map) {
                // Each pixel goes to one cell, since two antialiased edges would leave a seam.
                let scissor = Area::around(Rect::round(map.transform_rect_bbox(cell)));
                self.paint_items(
                    pattern.picture.items(),
                    Placement {
                        map,
                        scissor,
                        bleed: Some(cell),
                    },
                    &mut bitmap,
                );
            } else {
                let effects = Effects {
                    blend: crate::BlendMode::PlusLighter,
                    ..Effects::clipped(cell)
                };
                self.paint_group(
                    &Group {
                        picture: pattern.picture.clone(),
                        transform: Affine::IDENTITY,
                        effects,
                    },
                    Placement::new(map, area),
                    &mut bitmap,
                );
            }
        }
        Some(bitmap)
    }
}

//! The coverage of one small glyph at one fraction of a pixel, which tiny-skia draws.

use fearless_simd::{prelude::*, u32x8};
use kurbo::{Affine, Point, Rect};

use super::{fill, polygon};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::cache::Cached;
use crate::content::{Geometry, Outline};
use crate::coverage::byte_range;
use crate::path::to_skia;
use crate::pixel::byte;
use crate::tile::TILE_WIDTH;

/// tiny-skia resolves four rows in each pixel. Masks are drawn this many times as tall, and reduced.
const OVERSAMPLING: usize = 4;

/// Coordinates within this suit tiny-skia's fixed-point numbers.
const FURTHEST_IN_SKIA: f64 = 1e7;

/// Bytes before the first row and after the last, so that any eight near a row can be loaded at once.
const PADDING: usize = 8;

pub(super) struct GlyphMask {
    /// Counted from the pixel that holds the glyph's origin.
    area: Area,
    /// A byte for each pixel, row by row, between the padding.
    alphas: Vec<u8>,
}

impl Cached for GlyphMask {
    fn bytes(&self) -> usize {
        self.alphas.len()
    }
}

impl GlyphMask {
    pub(super) fn new(outline: &Outline, map: Affine) -> Self {
        let area = Area::around(map.transform_rect_bbox(outline.bounds));
        let tall = Area {
            y0: area.y0 * OVERSAMPLING as i32,
            y1: area.y1 * OVERSAMPLING as i32,
            ..area
        };
        let stretch = Affine::scale_non_uniform(1.0, OVERSAMPLING as f64);
        let fine = scan(outline, stretch * map, tall).unwrap_or_default();

        let width = area.width().max(1);
        let mut alphas = vec![0; area.len() + 2 * PADDING];
        let rows = alphas[PADDING..].chunks_mut(width);
        for (row, fine_rows) in rows.zip(fine.chunks_exact(width * OVERSAMPLING)) {
            for (x, alpha) in row.iter_mut().enumerate() {
                let mut sum = OVERSAMPLING / 2;
                for fine_row in 0..OVERSAMPLING {
                    sum += usize::from(fine_rows[fine_row * width + x]);
                }
                *alpha = (sum / OVERSAMPLING) as u8;
            }
        }

        Self { area, alphas }
    }

    /// Blends a colour into a tile through the mask, whose origin is in the pixel (`x`, `y`).
    #[inline(always)]
    pub(super) fn paint<S: Simd>(
        &self,
        color: u32x8<S>,
        [x, y]: [i32; 2],
        scissor: Area,
        tile: &mut Bitmap,
    ) {
        let placed = self.area.moved(x, y).relative_to(tile.area);
        let shown = placed.intersect(scissor.relative_to(tile.area));
        if shown.is_empty() {
            return;
        }

        let width = placed.width();
        for left in (shown.x0..shown.x1).step_by(8) {
            // Near the tile's right side the eight pixels start earlier, and the first are masked.
            let start = left.min(TILE_WIDTH as i32 - 8);
            let columns = byte_range(left - start, shown.x1 - start);

            let rows_above = (shown.y0 - placed.y0) as usize;
            let mut source = rows_above * width + (PADDING as i32 + start - placed.x0) as usize;
            let mut target = shown.y0 as usize * TILE_WIDTH + start as usize;
            for _ in shown.rows() {
                let alphas = self.alphas[source..].first_chunk().expect("padding");
                let alphas = (u64::from_le_bytes(*alphas) & columns).to_le_bytes();
                let pixels = tile.pixels[target..].first_chunk_mut().expect("a tile");
                fill::over_through(color, &alphas, pixels);

                source += width;
                target += TILE_WIDTH;
            }
        }
    }
}

/// A byte for each pixel of `area`. Stems, dashes and slashes get their exact area.
fn scan(outline: &Outline, map: Affine, area: Area) -> Option<Vec<u8>> {
    if let Geometry::Path(packed, _) = &outline.geometry
        && let Some(rect) = polygon::as_upright_rect(packed, map)
    {
        return Some(scan_rect(rect, area));
    }

    let path = &outline.path;
    let place = |point| polygon::place(point, map, area);
    if let Some(corners) = polygon::convex_corners(path, place) {
        return Some(polygon::alphas(&corners, area));
    }

    let place_for_skia = |point| {
        let Point { x, y } = place(point);
        let [x, y] = [x, y].map(|value| value.clamp(-FURTHEST_IN_SKIA, FURTHEST_IN_SKIA));
        Point::new(x, y)
    };

    let mut mask = tiny_skia::Mask::new(area.width() as u32, area.height() as u32)?;
    let rule = tiny_skia::FillRule::Winding;
    let identity = tiny_skia::Transform::identity();
    mask.fill_path(&to_skia(path, place_for_skia)?, rule, true, identity);
    Some(mask.take())
}

fn scan_rect(rect: Rect, area: Area) -> Vec<u8> {
    let coverage = |pixel: Area| {
        let inside = rect.intersect(pixel.rect());
        byte(255.0 * inside.width() as f32 * inside.height() as f32) as u8
    };
    area.cells(1, 1).map(coverage).collect()
}

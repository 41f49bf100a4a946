//! Paints text: from cached masks at the usual sizes, as paths when it is large, and as mere ink
//! when it is too small to read.

use fearless_simd::{dispatch, prelude::*, u32x8};
use kurbo::{Affine, Rect};

use super::glyph_mask::GlyphMask;
use super::shapes::Figure;
use super::{Painter, Placement, seen_from};
use crate::affine::{rough_bounds, to_subpixel};
use crate::area::{Area, floor};
use crate::bitmap::Bitmap;
use crate::content::{Paint, PlacedGlyph, Text};
use crate::coverage::WHOLE_TILE;
use crate::fingerprint::{Fingerprint, Subject};
use crate::pixel::{alpha, byte, over, scale};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// Glyphs with a longer side than this, in pixels, are filled as paths and not cached.
const LARGEST_MASK: f64 = 160.0;

/// Text with a smaller em than this, in pixels, is too fine for the scan converter to weigh.
const SMALLEST_EM: f64 = 2.5;

/// A glyph's origin is rounded to this many places in each pixel, each way.
const PHASES: i32 = 4;

/// What the glyphs of a run have in common under one placement.
struct Style {
    /// From a glyph's coordinates to pixels, without the move. It is rounded, so that sizes which
    /// are all but equal share their masks.
    shape: Affine,
    fingerprint: Fingerprint,
    size: f64,
    color: u32,
}

impl Painter<'_> {
    pub(super) fn paint_text(
        &mut self,
        text: &Text,
        paint: &Paint,
        at: &Placement,
        tile: &mut Bitmap,
    ) {
        if at.scissor.is_empty() {
            return;
        }
        if let Paint::Solid(color) = *paint {
            return self.paint_in_color(text, color, at, tile);
        }

        let mut stencil = self.tiles.take_transparent(tile.area);
        self.paint_in_color(text, u32::MAX, at, &mut stencil);
        let alphas: [u8; TILE_WIDTH * TILE_HEIGHT] =
            std::array::from_fn(|index| alpha(stencil.pixels[index]) as u8);
        self.tiles.put_back(stencil);

        let mut coverage = self.take_coverage();
        coverage.set_bytes(WHOLE_TILE, &alphas);
        self.fill_coverage(&coverage, paint, at, tile);
        self.coverages.push(coverage);
    }

    fn paint_in_color(&mut self, text: &Text, color: u32, at: &Placement, tile: &mut Bitmap) {
        let [a, b, c, d, ..] = at.map.as_coeffs();
        let [a, b, c, d] = [a, b, c, d].map(|value| to_subpixel(value * text.size));
        if (a * a + b * b).max(c * c + d * d) < SMALLEST_EM * SMALLEST_EM {
            return paint_as_ink(text, color, at, tile);
        }

        let style = Style {
            shape: Affine::new([a, b, c, d, 0.0, 0.0]),
            fingerprint: Fingerprint::of(Subject::GlyphMask).with_numbers(&[a, b, c, d]),
            size: text.size,
            color,
        };

        text.for_each_meeting(seen_from(at.map, at.scissor), |glyph| {
            let bounds = rough_bounds(style.shape, glyph.outline.bounds);
            if bounds.width() > LARGEST_MASK || bounds.height() > LARGEST_MASK {
                self.paint_as_path(glyph, &style, at, tile);
            } else {
                self.paint_from_mask(glyph, &style, at, tile);
            }
        });
    }

    #[inline(never)]
    fn paint_as_path(
        &mut self,
        glyph: &PlacedGlyph,
        style: &Style,
        at: &Placement,
        tile: &mut Bitmap,
    ) {
        let origin = at.map * glyph.origin;
        let map = (at.map * Affine::scale(style.size)).with_translation(origin.to_vec2());

        let outline = &glyph.outline;
        let reach = rough_bounds(map, outline.bounds);
        let figure = Figure::new(&outline.geometry, outline.fingerprint, reach);
        self.fill(&figure, &Paint::Solid(style.color), &at.with_map(map), tile);
    }

    #[inline]
    fn paint_from_mask(
        &mut self,
        glyph: &PlacedGlyph,
        style: &Style,
        at: &Placement,
        tile: &mut Bitmap,
    ) {
        let origin = at.map * glyph.origin;
        let [x, y] = [origin.x, origin.y].map(in_phases);
        let pixel = [x, y].map(|phases| phases.div_euclid(PHASES));
        let [across, down] = [x, y].map(|phases| phases.rem_euclid(PHASES));

        let key = style.fingerprint.with(glyph.outline.fingerprint);
        let key = key.with_words(across as u64, down as u64);
        let mask = self.glyph_masks.get(key, || {
            let offset = kurbo::Vec2::new(across.into(), down.into()) / f64::from(PHASES);
            let draw = || GlyphMask::new(&glyph.outline, style.shape.with_translation(offset));
            self.resources.cache.get(key, draw)
        });

        let level = self.resources.level;
        dispatch!(level, simd => mask.paint(u32x8::splat(simd, style.color), pixel, at.scissor, tile));
    }
}

/// The nearest number of [`PHASES`], by way of the 256ths that all places are rounded to.
#[inline(always)]
fn in_phases(pixels: f64) -> i32 {
    const STEP: i32 = 256 / PHASES;

    (floor(pixels * 256.0 + 0.5) + STEP / 2).div_euclid(STEP)
}

/// Shares each glyph's ink among the four pixels around its centre, so that far text keeps its tone.
fn paint_as_ink(text: &Text, color: u32, at: &Placement, tile: &mut Bitmap) {
    let pixels_per_em = (at.map.determinant() * text.size * text.size).abs();
    let mut inked = Area::default();
    let mut sums = Vec::new();

    text.for_each_meeting(seen_from(at.map, at.scissor), |glyph| {
        let outline = &glyph.outline;
        let center = at.map * (glyph.origin + outline.bounds.center().to_vec2() * text.size);
        let center = (to_subpixel(center.x), to_subpixel(center.y));
        let square = Rect::from_center_size(center, (1.0, 1.0));

        let reach = Area::around(square).intersect(at.scissor);
        inked = inked.union(reach);
        sums.resize(at.scissor.len(), 0.0);
        for pixel in reach.cells(1, 1) {
            let share = square.intersect(pixel.rect()).area();
            sums[index_in(at.scissor, pixel)] += share * outline.ink * pixels_per_em;
        }
    });

    for pixel in inked.cells(1, 1) {
        let alpha = byte(255.0 * sums[index_in(at.scissor, pixel)] as f32);
        let target = &mut tile.row_mut(pixel, pixel.y0)[0];
        *target = over(scale(color, alpha), *target);
    }
}

fn index_in(area: Area, pixel: Area) -> usize {
    let place = pixel.relative_to(area);
    place.y0 as usize * area.width() + place.x0 as usize
}

//! Paints text from cached masks.

use std::sync::Arc;

use kurbo::{Affine, Point, Rect};

use super::coverage::{Coverage, settle};
use super::{Placement, Resources};
use crate::area::{Area, floor};
use crate::bitmap::Bitmap;
use crate::content::{FillRule, Outline, Paint};
use crate::pixel::{byte, over, scale};

/// Glyphs with a longer side than this, in pixels, are filled as paths and not cached.
const LARGEST_MASK: f64 = 160.0;

/// Text with a smaller em than this, in pixels, is too fine for the scan converter to weigh.
const SMALLEST_EM: f64 = 2.5;

/// A glyph's origin is rounded to this many places in each pixel, each way.
const PHASES: i32 = 4;

/// tiny-skia resolves four rows in each pixel. Masks are drawn this many times as tall, and reduced.
const OVERSAMPLING: usize = 4;

impl Resources {
    pub(super) fn paint_glyphs(
        &self,
        glyphs: &[(Arc<Outline>, Point)],
        size: f64,
        color: u32,
        at: Placement,
        target: &mut Bitmap,
    ) {
        let [a, b, c, d, ..] = at.map.as_coeffs().map(|value| settle(value * size));
        let shape = Affine::new([a, b, c, d, 0.0, 0.0]);
        if (a * a + b * b).max(c * c + d * d) < SMALLEST_EM * SMALLEST_EM {
            return paint_specks(glyphs, size, color, at, target);
        }
        let key = crate::fingerprint::Fingerprint(0).with_numbers([a, b, c, d]);
        for (outline, origin) in glyphs {
            let (origin, bounds) = (at.map * *origin, shape.transform_rect_bbox(outline.bounds));
            let reach = Area::around(bounds + origin.to_vec2())
                .grown(1)
                .intersect(at.scissor);
            if reach.is_empty() {
                continue;
            }
            if bounds.width().max(bounds.height()) > LARGEST_MASK {
                let map = (at.map * Affine::scale(size)).with_translation(origin.to_vec2());
                if let Some(coverage) =
                    Coverage::of_path(&outline.path, FillRule::NonZero, map, reach)
                {
                    self.fill(&coverage, &Paint::Solid(color), map, target);
                }
                continue;
            }
            let [x, y] =
                [origin.x, origin.y].map(|value| floor(settle(value) * f64::from(PHASES) + 0.5));
            let phase = [x, y].map(|value| value.rem_euclid(PHASES));
            let mask = self
                .cache
                .get(key.with(outline.id.0).with_pair(phase[0], phase[1]), || {
                    let [x, y] = phase.map(|phase| f64::from(phase) / f64::from(PHASES));
                    draw_mask(outline, shape.with_translation((x, y).into()))
                });
            let (x, y) = (x.div_euclid(PHASES), y.div_euclid(PHASES));
            let area = mask.area.moved(x, y).intersect(at.scissor);
            for row in area.rows() {
                for (pixel, &mask) in target
                    .row_mut(area, row)
                    .iter_mut()
                    .zip(mask.row(area.moved(-x, -y), row - y))
                {
                    *pixel = over(scale(color, mask), *pixel);
                }
            }
        }
    }
}

/// Shares each glyph's ink among the four pixels around its centre, so that far text keeps its tone.
fn paint_specks(
    glyphs: &[(Arc<Outline>, Point)],
    size: f64,
    color: u32,
    at: Placement,
    target: &mut Bitmap,
) {
    let specks = glyphs.iter().map(|(outline, origin)| {
        let center = at.map * (*origin + outline.bounds.center().to_vec2() * size);
        let square = Rect::from_center_size((settle(center.x), settle(center.y)), (1.0, 1.0));
        (
            square,
            Area::around(square).intersect(at.scissor),
            outline.ink,
        )
    });
    let specks: Vec<_> = specks.filter(|speck| !speck.1.is_empty()).collect();
    let area = specks
        .iter()
        .fold(Area::default(), |area, speck| area.union(speck.1));
    let (mut sums, weight) = (
        vec![0.0; area.len()],
        (at.map.determinant() * size * size).abs(),
    );
    for (square, reach, ink) in specks {
        for pixel in reach.cells(1, 1) {
            sums[(pixel.y0 - area.y0) as usize * area.width() + (pixel.x0 - area.x0) as usize] +=
                square.intersect(pixel.rect()).area() * ink * weight;
        }
    }
    for (y, sums) in area.rows().zip(sums.chunks(area.width().max(1))) {
        for (pixel, &sum) in target.row_mut(area, y).iter_mut().zip(sums) {
            *pixel = over(scale(color, byte(255.0 * sum as f32)), *pixel);
        }
    }
}

/// A bitmap whose values are coverage, from 0 to 255.
fn draw_mask(outline: &Outline, map: Affine) -> Bitmap {
    let mut mask = Bitmap::new(Area::around(map.transform_rect_bbox(outline.bounds)));
    let tall = Area {
        y0: mask.area.y0 * OVERSAMPLING as i32,
        y1: mask.area.y1 * OVERSAMPLING as i32,
        ..mask.area
    };
    let map = Affine::scale_non_uniform(1.0, OVERSAMPLING as f64) * map;
    if let Some(coverage) = Coverage::of_path(&outline.path, FillRule::NonZero, map, tall) {
        for y in coverage.area.rows() {
            let sums = mask.row_mut(coverage.area, y.div_euclid(OVERSAMPLING as i32));
            match coverage.row(y) {
                Some(row) => sums
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, &value)| *sum += u32::from(value)),
                None => sums.iter_mut().for_each(|sum| *sum += 255),
            }
        }
    }
    mask.pixels
        .iter_mut()
        .for_each(|sum| *sum = (*sum + OVERSAMPLING as u32 / 2) / OVERSAMPLING as u32);
    mask
}

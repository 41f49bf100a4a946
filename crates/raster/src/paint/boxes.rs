//! The coverage of an upright box.
//!
//! Straight sides get their exact area, as the product of a pixel's share of the box's columns and
//! its share of the rows. A round corner then lowers that by the pixel's distance from the curve.

use fearless_simd::{f32x8, prelude::*, u32x8};
use kurbo::{Point, Rect, Vec2};
use smallvec::SmallVec;

use crate::affine::to_subpixel;
use crate::area::Area;
use crate::content::{Corner, RoundedBox};
use crate::coverage::{Coverage, OctetSet, block_area};
use crate::pixel::byte8;

/// Replaces `coverage` with that of a box in pixels. It is right at least within the scissor.
#[inline(always)]
pub(super) fn cover<S: Simd>(
    simd: S,
    shape: &RoundedBox,
    scissor: Area,
    tile: Area,
    coverage: &mut Coverage,
) {
    let Rect { x0, y0, x1, y1 } = shape.rect();
    let [x0, y0, x1, y1] = [x0, y0, x1, y1].map(to_subpixel);
    let rect = Rect::new(x0, y0, x1, y1) - tile.rect().origin().to_vec2();
    let area = Area::around(rect).intersect(scissor.relative_to(tile));

    let mut arcs = SmallVec::<[Arc; 4]>::new();
    let mut full = OctetSet::inside(Area::inside(rect));
    if shape.is_rounded() {
        for corner in shape.with_rect(rect).corners() {
            if let Some(arc) = Arc::new(corner, area) {
                full = full.without(OctetSet::touching(arc.quadrant));
                arcs.push(arc);
            }
        }
    }

    let touched = OctetSet::touching(area);
    coverage.clear();
    coverage.full = full.intersection(touched);

    for block in touched.without(full).blocks() {
        let pixels = block_area(block);
        let mut columns = straight_block(simd, rect, pixels);
        for arc in &arcs {
            if arc.quadrant.meets(pixels) {
                arc.round_off(simd, pixels, &mut columns);
            }
        }
        coverage.set_columns(block, &columns);
    }
}

/// How much of each of eight pixels from `first` on lies between two places.
#[inline(always)]
fn shares<S: Simd>(simd: S, first: i32, from: f64, to: f64) -> f32x8<S> {
    // Rounding touches only places that are far outside the tile, so each share is exact.
    let starts = f32x8::from_fn(simd, |lane| lane as f32) + first as f32;
    ((starts + 1.0).min(to as f32) - starts.max(from as f32)).max(0.0)
}

/// The columns of a block, for a rectangle with sharp corners.
#[inline(always)]
fn straight_block<S: Simd>(simd: S, rect: Rect, block: Area) -> [u32x8<S>; 8] {
    let rows = shares(simd, block.y0, rect.y0, rect.y1);
    let widths = (shares(simd, block.x0, rect.x0, rect.x1) * 255.0).to_array();

    let mut columns = [u32x8::splat(simd, 0); 8];
    for (column, width) in columns.iter_mut().zip(widths) {
        *column = byte8(rows * width);
    }
    columns
}

/// The quarter of an ellipse that makes a corner.
struct Arc {
    center: Point,
    /// The radii, each with the sign of the way into the box.
    inward_radius: Vec2,
    /// The pixels between the centre and the corner.
    quadrant: Area,
}

impl Arc {
    /// Returns `None` if the corner is sharp, or lies outside `area`.
    #[inline(always)]
    fn new(mut corner: Corner, area: Area) -> Option<Self> {
        corner.radius = Vec2::new(to_subpixel(corner.radius.x), to_subpixel(corner.radius.y));
        let center = corner.center();
        let quadrant = Area::around(Rect::from_points(corner.point, center)).intersect(area);
        if !corner.is_round() || quadrant.is_empty() {
            return None;
        }

        Some(Self {
            center,
            inward_radius: center - corner.point,
            quadrant,
        })
    }

    /// Lowers the columns of a block to the coverage of the ellipse.
    #[inline(always)]
    fn round_off<S: Simd>(&self, simd: S, block: Area, columns: &mut [u32x8<S>; 8]) {
        // Each pixel's centre is taken to (u, v) in the unit circle, where both are positive in
        // this quarter.
        let to_unit = |first: i32, center: f64, radius: f64| -> [f32; 8] {
            let offset = center - f64::from(first) - 0.5;
            std::array::from_fn(|lane| ((offset - lane as f64) / radius) as f32)
        };
        let us = to_unit(block.x0, self.center.x, self.inward_radius.x);
        let vs = to_unit(block.y0, self.center.y, self.inward_radius.y);
        let v = f32x8::from_slice(simd, &vs);

        let radius_x = self.inward_radius.x.abs() as f32;
        let radius_y = self.inward_radius.y.abs() as f32;
        let slope_y = v / radius_y;

        // A pixel whose centre is a whole pixel inside is covered, and one as far outside is not.
        let pixel = 1.0 / radius_x.min(radius_y);
        let inner = (1.0 - pixel).max(0.0);
        let outer = 1.0 + pixel;

        for (column, u) in columns.iter_mut().zip(us) {
            let square = v * v + u * u;
            let is_affected = square.simd_gt(inner * inner) & v.simd_ge(0.0);
            if u < 0.0 || !is_affected.any_true() {
                continue;
            }

            let mut alphas = u32x8::splat(simd, 0);
            if (is_affected & square.simd_lt(outer * outer)).any_true() {
                // The distance from the curve, to first order: the level over its gradient.
                let length = square.sqrt();
                let slope_x = u / radius_x;
                let gradient = (slope_y * slope_y + slope_x * slope_x).sqrt();
                let distance = (length - 1.0) * length / gradient;
                alphas = byte8((-distance + 0.5) * 255.0);
            }
            *column = is_affected.select(column.min(alphas), *column);
        }
    }
}

//! Gradients, interpolated in premultiplied colour and antialiased at sharp stops.
//!
//! tiny-skia's do neither, and CSS needs the first. A pixel's offset, and how far that spreads
//! across the pixel, decide: if no sharp stop is within the spread, the pixel has the colour at its
//! centre, and otherwise the mean of sixteen samples.

mod offsets;
mod ramp;

use fearless_simd::{f32x8, mask32x8, prelude::*, u32x8};
use kurbo::{Affine, Vec2};

use crate::affine::{pixel_size, without_noise};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::{Extend, GradientKind};
use crate::coverage::{BANDS, OctetSet};
use crate::pixel::Mean;
use crate::tile::{OCTETS_IN_A_ROW, Octets, TILE_HEIGHT};
use offsets::{Located, Points, Terms};
use ramp::Segment;

pub(crate) use ramp::Ramp;

/// How many samples a pixel takes when a sharp stop crosses it. No two share a row or a column.
const SAMPLES: usize = 16;

/// A pixel that spans more of the ramp than this is sampled even where the ramp is smooth.
const WIDEST_SPREAD: f32 = 0.25;

pub(super) struct Shader<'a> {
    ramp: &'a Ramp,
    /// From pixels to a space in which the gradient starts at the origin.
    map: Affine,
    /// How far the offset changes from a pixel's centre to its corner; for a cone, at a distance of 1.
    spread: f32,
    /// The colours before the first stop and after the last, if the ramp between them is so short
    /// that its pixels are sampled. Those that lie clear of it need not be.
    plain_ends: Option<[u32; 2]>,
}

impl<'a> Shader<'a> {
    pub(super) fn new(ramp: &'a Ramp, map: Affine) -> Self {
        let own = match ramp.kind {
            GradientKind::Linear(from, to) => {
                let Vec2 { x, y } = to - from;
                Affine::new([x, y, -y, x, from.x, from.y])
            }
            GradientKind::Radial((center, _), _) | GradientKind::Conic(center) => {
                Affine::translate(center.to_vec2())
            }
        };
        let to_pixels = without_noise(map * ramp.transform * own);
        let map = to_pixels.inverse();

        let pixel = pixel_size(to_pixels);
        let to_corner = pixel.x.max(pixel.y) * std::f64::consts::FRAC_1_SQRT_2;
        let spread = match ramp.kind {
            GradientKind::Linear(..) => {
                // A little less than half, so that a stop between two pixels crosses neither.
                let [across, _, down, ..] = map.as_coeffs();
                0.49 * (across.abs() + down.abs())
            }
            GradientKind::Radial((from, from_radius), (to, to_radius)) => {
                let growth = (to_radius - from_radius).abs();
                to_corner / growth.max((to - from).hypot2().sqrt())
            }
            GradientKind::Conic(_) => to_corner / std::f64::consts::TAU,
        };

        let spread = (spread * ramp.density) as f32;

        let mut plain_ends = None;
        let is_conic = matches!(ramp.kind, GradientKind::Conic(_));
        if spread >= WIDEST_SPREAD && ramp.extend == Extend::Pad && !is_conic {
            plain_ends = Some([-1.0, 2.0].map(|offset| ramp.segment_at(offset).color_at(offset)));
        }

        Self {
            ramp,
            map,
            spread,
            plain_ends,
        }
    }

    /// Gives at least the `wanted` octets of a tile their colours.
    #[inline(always)]
    pub(super) fn shade<S: Simd>(&self, simd: S, wanted: OctetSet, colors: &mut Bitmap) {
        let tile = colors.area;
        let colors = colors.octets_mut();
        let mut segment = self.ramp.segment_at(0.0);

        // A gradient that runs along an axis is shaded for one column or one row, and copied.
        let [across, _, down, ..] = self.map.as_coeffs();
        let is_linear = matches!(self.ramp.kind, GradientKind::Linear(..));
        let (rows, _) = colors.as_chunks_mut::<OCTETS_IN_A_ROW>();
        if is_linear && across == 0.0 {
            for top in (0..TILE_HEIGHT).step_by(8) {
                let column = Points::column(tile.x0, tile.y0 + top as i32);
                let shaded = self.colors_at(simd, &column, &mut segment);
                for (row, color) in rows[top..].iter_mut().zip(shaded) {
                    row.fill([color; 8]);
                }
            }
            return;
        }
        if is_linear && down == 0.0 {
            for (x, octet) in (tile.x0..).step_by(8).zip(&mut rows[0]) {
                *octet = self.colors_at(simd, &Points::row(x, tile.y0), &mut segment);
            }
            return rows.fill(rows[0]);
        }

        self.shade_any(simd, wanted, tile, colors);
    }

    #[inline(always)]
    fn shade_any<S: Simd>(&self, simd: S, wanted: OctetSet, tile: Area, colors: &mut Octets) {
        let mut segment = self.ramp.segment_at(0.0);

        // Locating and colouring are loops of their own, since together they make one chain that is
        // too long for a processor to overlap.
        let centers = |index: usize| {
            let x = tile.x0 + (index % OCTETS_IN_A_ROW * 8) as i32;
            Points::row(x, tile.y0 + (index / OCTETS_IN_A_ROW) as i32)
        };
        let terms = Terms::new(self.map, tile);
        let mut all_located = [Located::default(); 64];
        for band in 0..BANDS {
            self.locate_octets(simd, &terms, wanted.in_band(band), &mut all_located);

            for (octet, located) in wanted.in_band(band).zip(&all_located) {
                let index = octet.in_pixels();
                colors[index] = self.colors_of(simd, located, || centers(index), &mut segment);
            }
        }
    }

    #[inline(always)]
    fn colors_at<S: Simd>(&self, simd: S, centers: &Points, segment: &mut &'a Segment) -> [u32; 8] {
        self.colors_of(simd, &self.locate(simd, centers), || *centers, segment)
    }

    /// The colours of eight pixels. `segment` is the one that was used last, and so is tried first.
    #[inline(always)]
    fn colors_of<S: Simd>(
        &self,
        simd: S,
        located: &Located,
        centers: impl Fn() -> Points,
        segment: &mut &'a Segment,
    ) -> [u32; 8] {
        let offsets = f32x8::from_slice(simd, &located.offsets);
        let spreads = f32x8::from_slice(simd, &located.spreads);

        let mut colors = colors_in(segment, offsets);
        let mut missing = !is_smooth_in(segment, offsets, spreads).to_bitmask() as u8;
        if missing != 0
            && let Some([first, last]) = self.plain_ends
        {
            // Twice the spread, which falls short of a pixel's corners under a skew.
            let is_before = (offsets + spreads * 2.0).simd_lt(0.0);
            let is_after = (offsets - spreads * 2.0).simd_gt(1.0);
            colors = is_before.select(u32x8::splat(simd, first), colors);
            colors = is_after.select(u32x8::splat(simd, last), colors);
            missing &= !((is_before | is_after).to_bitmask() as u8);
        }

        while missing != 0 {
            let lane = missing.trailing_zeros() as usize % 8;
            *segment = self.ramp.segment_at(located.offsets[lane]);

            let is_smooth = is_smooth_in(segment, offsets, spreads);
            colors = is_smooth.select(colors_in(segment, offsets), colors);
            if is_smooth.to_bitmask() >> lane & 1 == 0 {
                let mean = self.mean_color(simd, &centers(), located.spreads[lane], lane);
                let is_own = mask32x8::from_bitmask(simd, 1 << lane);
                colors = is_own.select(u32x8::splat(simd, mean), colors);
            }
            missing &= !(is_smooth.to_bitmask() as u8 | 1 << lane);
        }
        colors.to_array()
    }

    /// The colour of one of eight pixels, which its centre cannot stand for.
    #[inline(always)]
    fn mean_color<S: Simd>(&self, simd: S, centers: &Points, spread: f32, lane: usize) -> u32 {
        if spread > 1.0 && spread.is_finite() && self.ramp.extend != Extend::Pad {
            return self.ramp.mean;
        }

        let along = |index: usize| (index as f64 + 0.5) / SAMPLES as f64 - 0.5;
        let mut mean = Mean::default();
        for first in (0..SAMPLES).step_by(8) {
            let sample = |index: usize| first + index;
            let samples = Points {
                xs: std::array::from_fn(|index| centers.xs[lane] + along(sample(index))),
                ys: std::array::from_fn(|index| {
                    centers.ys[lane] + along((sample(index) * 5 + 2) % SAMPLES)
                }),
            };

            for offset in self.locate(simd, &samples).offsets {
                if offset.is_nan() {
                    mean.add(0);
                } else {
                    mean.add(self.ramp.segment_at(offset).color_at(offset));
                }
            }
        }
        mean.get()
    }
}

/// Which pixels have their centres in a segment, and no sharp stop inside them.
#[inline(always)]
fn is_smooth_in<S: Simd>(segment: &Segment, offsets: f32x8<S>, spreads: f32x8<S>) -> mask32x8<S> {
    offsets.simd_ge(segment.from)
        & offsets.simd_lt(segment.to)
        & (offsets - spreads).simd_ge(segment.sharp_before)
        & (offsets + spreads).simd_le(segment.sharp_after)
        & spreads.simd_lt(WIDEST_SPREAD)
}

/// [`Segment::color_at`] for eight offsets. Only those inside the segment get a useful colour.
#[inline(always)]
fn colors_in<S: Simd>(segment: &Segment, offsets: f32x8<S>) -> u32x8<S> {
    // Inside a segment no channel leaves its range. Adding this then leaves it, rounded, in the
    // lowest byte of the sum.
    const ROUNDER: f32 = (3 << 22) as f32;

    let along = offsets - segment.anchor;
    let alpha = along * segment.slope[3] + segment.color[3];

    let rounded: u32x8<S> = (alpha + ROUNDER).bitcast();
    let mut colors = rounded << 24;
    for channel in 0..3 {
        let value = along * segment.slope[channel] + segment.color[channel];
        let rounded: u32x8<S> = (value.min(alpha) + ROUNDER).bitcast();
        colors |= (rounded & 0xff) << (8 * channel as u32);
    }
    colors
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::coverage::WHOLE_TILE;
    use crate::{Color, Gradient};

    /// The pixels of a gradient that is four pixels long.
    fn row(stops: &[(f64, Color)]) -> Vec<u32> {
        let line = GradientKind::Linear((0.0, 0.0).into(), (4.0, 0.0).into());
        let ramp = Ramp::new(&Gradient::new(line, stops)).unwrap();
        let shader = Shader::new(&ramp, Affine::IDENTITY);

        let mut tile = Bitmap::new(WHOLE_TILE);
        dispatch!(Level::new(), simd => shader.shade(simd, OctetSet::ALL, &mut tile));
        tile.pixels[..4].to_vec()
    }

    #[test]
    fn a_sharp_stop_is_antialiased_only_inside_a_pixel() {
        let between_pixels = row(&[(0.5, Color::BLACK), (0.5, Color::WHITE)]);
        assert_eq!(
            between_pixels,
            [0xff00_0000, 0xff00_0000, u32::MAX, u32::MAX]
        );

        let inside_a_pixel = row(&[(0.375, Color::BLACK), (0.375, Color::WHITE)]);
        assert_eq!(inside_a_pixel[1], 0xff80_8080);
    }

    #[test]
    fn a_ramp_inside_one_pixel_leaves_the_others_plain() {
        let steep = row(&[(0.3125, Color::BLACK), (0.4375, Color::WHITE)]);
        assert_eq!(steep, [0xff00_0000, 0xff80_8080, u32::MAX, u32::MAX]);
    }

    #[test]
    fn fading_to_transparent_does_not_darken() {
        let fade = row(&[(0.0, Color::WHITE), (1.0, Color::TRANSPARENT)]);
        assert_eq!(fade[0], 0xdfdf_dfdf);
    }
}

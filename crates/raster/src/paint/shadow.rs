//! The blur of a rounded box, in closed form.
//!
//! A blurred rectangle is the product of two blurred intervals. Each round corner is taken away from
//! it as a staircase of thin rectangles. No bitmap is blurred, so there is nothing to cache, and a
//! tile looks only at the steps whose blur reaches it.

use fearless_simd::{f32x8, prelude::*, u32x8};
use kurbo::{Affine, Rect};
use multiplane_geometry::sin_cos_degrees;
use smallvec::SmallVec;

use crate::affine::{pixel_size, rough_bounds, without_noise};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::{Corner, Shadow};
use crate::coverage::{BANDS, OctetSet};
use crate::pixel::byte8;
use crate::tile::{OCTETS, OCTETS_IN_A_ROW, TILE_HEIGHT, ones};

/// How far the blur reaches, in units of twice its deviation.
const REACH: f32 = 1.5;

/// A pixel is itself a box blur, of about this deviation. That keeps a sharp shadow antialiased.
const PIXEL_DEVIATION: f64 = 0.3;

/// How many steps a corner has for each unit of its radius, and the fewest and the most.
const STEPS_PER_UNIT: f64 = 3.0;
const FEWEST_STEPS: f64 = 4.0;
const MOST_STEPS: f64 = 256.0;

/// A rectangle that is blurred, and then added or taken away.
#[derive(Clone, Copy)]
struct Term {
    across: Interval,
    down: Interval,
    sign: f32,
}

#[derive(Clone, Copy)]
struct Interval {
    from: f32,
    to: f32,
}

impl Interval {
    /// Its blur, at eight places.
    #[inline(always)]
    fn blurred<S: Simd>(self, places: f32x8<S>) -> f32x8<S> {
        below(-places + self.to) - below(-places + self.from)
    }

    /// Whether its blur is anything but zero at one of eight places that rise or fall in order.
    #[inline(always)]
    fn reaches<S: Simd>(self, places: f32x8<S>) -> bool {
        let is_before = places.simd_le(self.from - REACH).all_true();
        let is_after = places.simd_ge(self.to + REACH).all_true();
        !is_before && !is_after
    }
}

/// The share of the kernel below `x`. The kernel is three box blurs, as for `blur()`.
#[inline(always)]
fn below<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let outer = (-x.abs() + REACH).max(0.0);
    let inner = (-x.abs() + 0.5).max(0.0);
    let tail = (outer * outer * outer - inner * inner * inner * 3.0) * (1.0 / 6.0);
    x.simd_lt(0.0).select(tail, -tail + 1.0)
}

/// Single precision, with no infinity and no NaN, whose vector arithmetic differs between processors.
fn finite(value: f64) -> f32 {
    const FURTHEST: f64 = 1e30;

    if value > -FURTHEST {
        value.min(FURTHEST) as f32
    } else {
        -FURTHEST as f32
    }
}

impl Term {
    fn new(rect: Rect, sign: f32) -> Self {
        let interval = |from, to| Interval {
            from: finite(from),
            to: finite(to),
        };

        Self {
            across: interval(rect.x0, rect.x1),
            down: interval(rect.y0, rect.y1),
            sign,
        }
    }
}

/// A shadow, for one tile.
pub(super) struct Shader {
    /// From pixels to the shadow's coordinates, in units of twice its deviation.
    map: Affine,
    terms: SmallVec<[Term; 24]>,
    color: [f32; 4],
    is_inverted: bool,
}

/// How much of the shadow's colour each pixel of a tile gets.
type Shares = [[f32; 8]; OCTETS];

impl Shader {
    pub(super) fn new(shadow: &Shadow, map: Affine, tile: Area) -> Self {
        let pixel = pixel_size(map);
        let deviation = shadow.deviation.max(PIXEL_DEVIATION * pixel.x.min(pixel.y));
        let center = shadow.shape.rect().center();
        let to_units = Affine::scale(0.5 / deviation) * Affine::translate(-center.to_vec2());
        let shape = shadow.shape.mapped(to_units);

        let mut shader = Self {
            map: to_units * without_noise(map).inverse(),
            terms: SmallVec::new(),
            color: shadow.color.premultiplied(),
            is_inverted: shadow.inverted,
        };
        shader.terms.push(Term::new(shape.rect(), 1.0));

        let reach = f64::from(REACH);
        let near = rough_bounds(shader.map, tile.rect()).inflate(reach, reach);
        for corner in shape.corners() {
            if corner.is_round() && Rect::from_points(corner.point, corner.center()).overlaps(near)
            {
                shader.add_staircase(corner, near);
            }
        }
        shader
    }

    fn add_staircase(&mut self, corner: Corner, near: Rect) {
        let Corner {
            point,
            inward,
            radius,
        } = corner;
        let steps = (radius.x.max(radius.y) * STEPS_PER_UNIT).ceil();
        let steps = steps.clamp(FEWEST_STEPS, MOST_STEPS);
        let on_curve = |step: f64| {
            let (sin, cos) = sin_cos_degrees(90.0 * step / steps);
            point
                + (
                    inward.x * radius.x * (1.0 - sin),
                    inward.y * radius.y * (1.0 - cos),
                )
        };

        let mut top = on_curve(0.0).y;
        for step in (0..steps as u32).map(f64::from) {
            let bottom = on_curve(step + 1.0).y;
            let rect = Rect::new(point.x, top, on_curve(step + 0.5).x, bottom).abs();
            if rect.overlaps(near) {
                self.terms.push(Term::new(rect, -1.0));
            }
            top = bottom;
        }
    }

    /// Gives at least the `wanted` octets of a tile their colours.
    #[inline(always)]
    pub(super) fn shade<S: Simd>(&self, simd: S, wanted: OctetSet, colors: &mut Bitmap) {
        let mut shares = [[0.0; 8]; OCTETS];
        let [_, b, c, ..] = self.map.as_coeffs();
        if b == 0.0 && c == 0.0 {
            self.add_upright(simd, wanted.bounds(), colors.area, &mut shares);
        } else {
            self.add_turned(simd, wanted, colors.area, &mut shares);
        }

        let colors = colors.octets_mut();
        for band in 0..BANDS {
            for octet in wanted.in_band(band) {
                let index = octet.in_pixels();
                colors[index] = self
                    .colors(f32x8::from_slice(simd, &shares[index]))
                    .to_array();
            }
        }
    }

    #[inline(always)]
    fn colors<S: Simd>(&self, mut shares: f32x8<S>) -> u32x8<S> {
        if self.is_inverted {
            shares = -shares + 1.0;
        }

        let [red, green, blue, alpha] = self.color;
        let alphas = byte8(shares * alpha) << 24;
        if [red, green, blue] == [0.0; 3] {
            return alphas;
        }
        alphas | byte8(shares * red) | (byte8(shares * green) << 8) | (byte8(shares * blue) << 16)
    }

    /// Each column has one place across and each row one place down, so a term's two blurred
    /// intervals are found once for the tile. `area` is counted from the tile's corner.
    #[inline(always)]
    fn add_upright<S: Simd>(&self, simd: S, area: Area, tile: Area, shares: &mut Shares) {
        let [a, _, _, d, e, f] = self.map.as_coeffs();
        let mut columns = [f32x8::splat(simd, 0.0); OCTETS_IN_A_ROW];
        let mut rows = [f32x8::splat(simd, 0.0); BANDS];
        for (x, column) in (tile.x0..).step_by(8).zip(&mut columns) {
            *column = places(simd, x, a, e);
        }
        for (y, band) in (tile.y0..).step_by(8).zip(&mut rows) {
            *band = places(simd, y, d, f);
        }

        for term in &self.terms {
            let mut across = columns;
            let mut reached = 0;
            for octet in area.x0 as usize / 8..area.x1 as usize / 8 {
                if term.across.reaches(columns[octet]) {
                    across[octet] = term.across.blurred(columns[octet]) * term.sign;
                    reached |= 1 << octet;
                }
            }

            let mut down = [0.0; TILE_HEIGHT];
            for (band, down) in rows.iter().zip(down.as_chunks_mut().0) {
                *down = term.down.blurred(*band).to_array();
            }

            for y in area.y0 as usize..area.y1 as usize {
                if down[y] == 0.0 {
                    continue;
                }
                for octet in ones(reached) {
                    let product = across[octet % OCTETS_IN_A_ROW] * down[y];
                    add(product, &mut shares[(y * OCTETS_IN_A_ROW + octet) % OCTETS]);
                }
            }
        }
    }

    #[inline(always)]
    fn add_turned<S: Simd>(&self, simd: S, wanted: OctetSet, tile: Area, shares: &mut Shares) {
        let [a, b, c, d, e, f] = self.map.as_coeffs();

        for band in 0..BANDS {
            for octet in wanted.in_band(band) {
                let index = octet.in_pixels();
                let x = tile.x0 + (index % OCTETS_IN_A_ROW * 8) as i32;
                let y = f64::from(tile.y0 + (index / OCTETS_IN_A_ROW) as i32) + 0.5;
                let across = places(simd, x, a, c * y + e);
                let down = places(simd, x, b, d * y + f);

                for term in &self.terms {
                    if term.across.reaches(across) && term.down.reaches(down) {
                        let signed = term.across.blurred(across) * term.sign;
                        add(signed * term.down.blurred(down), &mut shares[index]);
                    }
                }
            }
        }
    }
}

/// `slope · centre + offset`, for the centres of eight pixels from `first` on.
#[inline(always)]
fn places<S: Simd>(simd: S, first: i32, slope: f64, offset: f64) -> f32x8<S> {
    let first = f64::from(first) + 0.5;
    f32x8::from_fn(simd, |lane| finite(slope * (first + lane as f64) + offset))
}

#[inline(always)]
fn add<S: Simd>(term: f32x8<S>, sums: &mut [f32; 8]) {
    *sums = (f32x8::from_slice(term.simd, sums) + term).to_array();
}

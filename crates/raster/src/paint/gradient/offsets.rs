//! Where points lie along a gradient, eight at a time.

use std::array::from_fn;

use fearless_simd::{f32x8, f64x8, prelude::*};
use kurbo::{Affine, Vec2};

use super::{Ramp, Shader};
use crate::area::Area;
use crate::content::{Extend, GradientKind};
use crate::coverage::Octet;
use crate::tile::{OCTETS_IN_A_ROW, TILE_HEIGHT, TILE_WIDTH};

/// Eight points, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Points {
    pub xs: [f64; 8],
    pub ys: [f64; 8],
}

impl Points {
    /// The centres of eight pixels from (`x`, `y`) to the right.
    #[inline(always)]
    pub(super) fn row(x: i32, y: i32) -> Self {
        Self {
            xs: from_fn(|lane| f64::from(x) + (lane as f64 + 0.5)),
            ys: [f64::from(y) + 0.5; 8],
        }
    }

    /// The centres of eight pixels from (`x`, `y`) downward.
    #[inline(always)]
    pub(super) fn column(x: i32, y: i32) -> Self {
        let Self { xs, ys } = Self::row(y, x);
        Self { xs: ys, ys: xs }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Located {
    /// In the ramp, or NaN where the gradient has no colour.
    pub offsets: [f32; 8],
    /// How far the offset changes from the centre of a pixel at that point to its corner.
    pub spreads: [f32; 8],
}

/// What each column and each row of a tile adds to a pixel's place in the gradient's own space.
pub(super) struct Terms {
    /// Those of x, and those of y.
    by_column: [[f64; TILE_WIDTH]; 2],
    by_row: [[f64; TILE_HEIGHT]; 2],
    offset: [f64; 2],
}

impl Terms {
    #[inline(always)]
    pub(super) fn new(map: Affine, tile: Area) -> Self {
        let [a, b, c, d, e, f] = map.as_coeffs();
        let center = |first: i32, index: usize| f64::from(first + index as i32) + 0.5;

        Self {
            by_column: [a, b].map(|slope| from_fn(|column| center(tile.x0, column) * slope)),
            by_row: [c, d].map(|slope| from_fn(|row| center(tile.y0, row) * slope)),
            offset: [e, f],
        }
    }

    /// The x, for axis 0, or the y of the pixels of an octet.
    #[inline(always)]
    fn places<S: Simd>(&self, simd: S, axis: usize, octet: Octet) -> f64x8<S> {
        let index = octet.in_pixels();
        let columns = &self.by_column[axis][index % OCTETS_IN_A_ROW * 8..][..8];
        f64x8::from_slice(simd, columns)
            + self.by_row[axis][index / OCTETS_IN_A_ROW]
            + self.offset[axis]
    }
}

impl Shader<'_> {
    /// [`locate`](Self::locate) for some octets of a tile. The two common kinds have loops of their own.
    #[inline(always)]
    pub(super) fn locate_octets<S: Simd>(
        &self,
        simd: S,
        terms: &Terms,
        octets: impl Iterator<Item = Octet>,
        all_located: &mut [Located],
    ) {
        let scale = Scale::of(self.ramp);
        let spreads = [self.spread; 8];

        match self.ramp.kind {
            GradientKind::Linear(..) => {
                for (octet, located) in octets.zip(all_located) {
                    let offsets = scale.apply(terms.places(simd, 0, octet)).to_array();
                    *located = Located { offsets, spreads };
                }
            }
            GradientKind::Radial((from, from_radius), (to, to_radius)) if from == to => {
                let radii = Radii::new(from_radius, to_radius);
                for (octet, located) in octets.zip(all_located) {
                    let own =
                        radii.offsets(terms.places(simd, 0, octet), terms.places(simd, 1, octet));
                    let offsets = scale.apply(own).to_array();
                    *located = Located { offsets, spreads };
                }
            }
            GradientKind::Radial(..) | GradientKind::Conic(_) => {
                for (octet, located) in octets.zip(all_located) {
                    *located = self
                        .locate_places(terms.places(simd, 0, octet), terms.places(simd, 1, octet));
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn locate<S: Simd>(&self, simd: S, points: &Points) -> Located {
        let [a, b, c, d, e, f] = self.map.as_coeffs();
        let across = f64x8::from_slice(simd, &points.xs);
        let down = f64x8::from_slice(simd, &points.ys);
        self.locate_places(across * a + down * c + e, across * b + down * d + f)
    }

    /// For points in the gradient's own space.
    #[inline(always)]
    fn locate_places<S: Simd>(&self, xs: f64x8<S>, ys: f64x8<S>) -> Located {
        let simd = xs.simd;
        let mut spreads = [self.spread; 8];
        let own_offsets = match self.ramp.kind {
            GradientKind::Linear(..) => xs,
            GradientKind::Radial((from, from_radius), (to, to_radius)) if from == to => {
                Radii::new(from_radius, to_radius).offsets(xs, ys)
            }
            GradientKind::Radial((from, from_radius), (to, to_radius)) => {
                let cone = Cone {
                    radius: from_radius,
                    shift: to - from,
                    growth: to_radius - from_radius,
                };
                f64x8::from_fn(simd, |lane| cone.offset_at(Vec2::new(xs[lane], ys[lane])))
            }
            GradientKind::Conic(_) => {
                let turns = self.turns_and_spreads(&xs.to_array(), &ys.to_array(), &mut spreads);
                f64x8::from_slice(simd, &turns)
            }
        };

        Located {
            offsets: Scale::of(self.ramp).apply(own_offsets).to_array(),
            spreads,
        }
    }

    #[inline(always)]
    fn turns_and_spreads(&self, xs: &[f64; 8], ys: &[f64; 8], spreads: &mut [f32; 8]) -> [f64; 8] {
        let mut offsets = [0.0; 8];

        for lane in 0..8 {
            let across = xs[lane] as f32;
            let up = -ys[lane] as f32;
            let turn = turns(across, up);
            offsets[lane] = turn.into();

            // The end of the turn meets its start, which is sharp whatever the stops are.
            let spread = spreads[lane] / (across * across + up * up).sqrt();
            let to_seam = (0.5 - (turn - 0.5).abs()) * self.ramp.density as f32;
            spreads[lane] = if to_seam < spread {
                f32::INFINITY
            } else {
                spread
            };
        }
        offsets
    }
}

/// The circles of a radial gradient that are all centred on the origin.
#[derive(Clone, Copy)]
struct Radii {
    start: f64,
    offsets_per_unit: f64,
}

impl Radii {
    #[inline(always)]
    fn new(from: f64, to: f64) -> Self {
        Self {
            start: from,
            offsets_per_unit: 1.0 / (to - from),
        }
    }

    #[inline(always)]
    fn offsets<S: Simd>(self, xs: f64x8<S>, ys: f64x8<S>) -> f64x8<S> {
        let (low, high) = narrowed(xs * xs + ys * ys).sqrt().widen();
        (low.combine(high) - self.start) * self.offsets_per_unit
    }
}

/// Takes a gradient's own offsets to those of its ramp.
#[derive(Clone, Copy)]
struct Scale {
    start: f64,
    density: f64,
    extend: Extend,
}

impl Scale {
    #[inline(always)]
    fn of(ramp: &Ramp) -> Self {
        Self {
            start: ramp.start,
            density: ramp.density,
            extend: ramp.extend,
        }
    }

    #[inline(always)]
    fn apply<S: Simd>(self, own: f64x8<S>) -> f32x8<S> {
        const FURTHEST: f32 = 1e30;

        let scaled = (own - self.start) * self.density;
        match self.extend {
            Extend::Pad => {
                // Unlike `min` and `max`, choosing keeps a NaN on every processor.
                let offsets = narrowed(scaled);
                let furthest = f32x8::splat(own.simd, FURTHEST).copysign(offsets);
                offsets.abs().simd_gt(FURTHEST).select(furthest, offsets)
            }
            Extend::Repeat => narrowed(scaled - scaled.floor()),
            Extend::Reflect => {
                let there_and_back = scaled - (scaled * 0.5).floor() * 2.0;
                narrowed(-(there_and_back - 1.0).abs() + 1.0)
            }
        }
    }
}

#[inline(always)]
fn narrowed<S: Simd>(values: f64x8<S>) -> f32x8<S> {
    let (low, high) = values.split();
    low.narrow(high)
}

/// The circles of a radial gradient. The one at offset 0 is centred on the origin.
struct Cone {
    radius: f64,
    /// How far the centre moves and the radius grows, from offset 0 to offset 1.
    shift: Vec2,
    growth: f64,
}

impl Cone {
    /// The greatest offset whose circle passes through `point` and has a radius that is not negative.
    #[inline(always)]
    fn offset_at(&self, point: Vec2) -> f64 {
        // The offsets solve a·t² − 2·b·t + c = 0.
        let a = self.shift.hypot2() - self.growth * self.growth;
        let b = point.dot(self.shift) + self.radius * self.growth;
        let c = point.hypot2() - self.radius * self.radius;

        let root = (b * b - a * c).sqrt();
        let [one, other] = if a.abs() < 1e-12 * self.growth * self.growth {
            [c / (2.0 * b); 2]
        } else {
            [(b + root) / a, (b - root) / a]
        };

        for offset in [one.max(other), one.min(other)] {
            if self.radius + offset * self.growth >= 0.0 {
                return offset;
            }
        }
        f64::NAN
    }
}

/// The clockwise angle from straight up, in turns from 0 to 1.
#[inline(always)]
fn turns(across: f32, up: f32) -> f32 {
    let x = across.abs();
    let y = up.abs();
    let ratio = if x < y {
        x / y
    } else if x > 0.0 {
        y / x
    } else {
        0.0
    };

    // The half-angle formula, twice, brings the tangent below 0.2, where four terms of the series
    // for the arc tangent are enough.
    let halve = |tangent: f32| tangent / (1.0 + (1.0 + tangent * tangent).sqrt());
    let tangent = halve(halve(ratio));
    let square = tangent * tangent;
    let series = tangent * (1.0 - square * (1.0 / 3.0 - square * (1.0 / 5.0 - square / 7.0)));

    let in_eighth = series * (4.0 / std::f32::consts::TAU);
    let in_quarter = if x < y { in_eighth } else { 0.25 - in_eighth };
    let in_half = if up < 0.0 {
        0.5 - in_quarter
    } else {
        in_quarter
    };
    if across < 0.0 { 1.0 - in_half } else { in_half }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_are_right_all_the_way_round() {
        for degrees in 0..360 {
            let (sin, cos) = multiplane_geometry::sin_cos_degrees(degrees.into());
            let found = turns(sin as f32, cos as f32) * 360.0;
            assert!((found - degrees as f32).abs() < 1e-3, "{degrees}");
        }
    }
}

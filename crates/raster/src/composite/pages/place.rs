//! Finds where the taps of a block's pixels fall among the texels, eight pixels at a time.
//!
//! A pixel's place is a ratio of two linear functions, counted from the block's centre so that
//! single precision is enough. It becomes a whole number of 256ths of a texel, and from there on
//! everything is in integers.

use fearless_simd::{f32x8, f32x16, i32x8, prelude::*};
use multiplane_geometry::glam::{DVec2, DVec3};

use super::BLOCK;
use super::footprint::TapLine;
use super::wanted::BlockOctets;
use crate::area::Area;
use crate::bilinear::Taps;
use crate::bitmap::View;

/// A square of pixels, and where its taps fall.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub area: Area,
    /// Where the centre of the square falls, in texels from the first one's centre.
    pub center: DVec2,
    /// The change in x·q, y·q and q for each pixel from the centre, where q is 1.
    pub across: DVec3,
    pub down: DVec3,
    pub taps: TapLine,
}

/// The place (x/q, y/q), or a change in it.
#[derive(Clone, Copy)]
struct Homogeneous<T> {
    x: T,
    y: T,
    q: T,
}

impl Homogeneous<f32> {
    /// From a change in texels.
    #[inline(always)]
    fn of_step(step: DVec3) -> Self {
        Self {
            x: in_256ths(step.x),
            y: in_256ths(step.y),
            q: step.z as f32,
        }
    }

    /// Where eight numbers of steps lead from here.
    #[inline(always)]
    fn after<S: Simd>(self, counts: f32x8<S>, step: Self) -> Homogeneous<f32x8<S>> {
        Homogeneous {
            x: counts * step.x + self.x,
            y: counts * step.y + self.y,
            q: counts * step.q + self.q,
        }
    }
}

/// Its bounds keep every place within an `i32`, whose overflow differs between processors.
#[inline(always)]
#[expect(clippy::manual_clamp, reason = "`clamp` would let NaN through")]
fn in_256ths(texels: f64) -> f32 {
    ((texels * 256.0) as f32).max(-1e6).min(1e6)
}

/// Eight places, or a step for all of them, in 256ths of a texel.
#[derive(Clone, Copy)]
struct Places<S: Simd> {
    x: f32x8<S>,
    y: f32x8<S>,
}

impl<S: Simd> Places<S> {
    #[inline(always)]
    fn splat(simd: S, texels: DVec2) -> Self {
        Self {
            x: f32x8::splat(simd, in_256ths(texels.x)),
            y: f32x8::splat(simd, in_256ths(texels.y)),
        }
    }

    #[inline(always)]
    fn moved(self, step: Self) -> Self {
        Self {
            x: self.x + step.x,
            y: self.y + step.y,
        }
    }
}

/// The bounds of a window of texels.
#[derive(Clone, Copy)]
struct Bounds<S: Simd> {
    /// The last place that has a texel after it, each way.
    last_x: i32x8<S>,
    last_y: i32x8<S>,
    stride: usize,
}

impl<S: Simd> Bounds<S> {
    #[inline(always)]
    fn of(simd: S, window: &View<'_>) -> Self {
        let last = |length: usize| i32x8::splat(simd, ((length as i32 - 1) << 8) - 1);
        Self {
            last_x: last(window.area.width()),
            last_y: last(window.area.height()),
            stride: window.stride,
        }
    }

    /// Taps at some places, each moved within the bounds.
    #[inline(always)]
    fn taps(self, places: Places<S>) -> Taps {
        let x = places.x.to_int::<i32x8<S>>().max(0).min(self.last_x);
        let y = places.y.to_int::<i32x8<S>>().max(0).min(self.last_y);
        Taps::new(x.bitcast(), y.bitcast(), self.stride)
    }
}

/// A block's map from its pixels to their first taps.
struct Placer<S: Simd> {
    /// The pixels of the block's top row, from its centre: those of its left octet and of its right.
    top_row: [Homogeneous<f32x8<S>>; 2],
    /// What each row adds to those.
    down: Homogeneous<[f32; BLOCK]>,
    /// Whether q is 1 throughout.
    is_affine: bool,
    /// The first tap of a pixel at the block's centre.
    first: Places<S>,
}

impl<S: Simd> Placer<S> {
    #[inline(always)]
    fn new(simd: S, block: &Block) -> Self {
        let across = Homogeneous::of_step(block.across);
        let down = Homogeneous::of_step(block.down);

        let half = (block.area.width() - 1) as f32 / 2.0;
        let top_middle = Homogeneous {
            x: -half * down.x,
            y: -half * down.y,
            q: 1.0 - half * down.q,
        };

        // A narrow block starts in the middle of its octet.
        let center_column = block.area.x0.rem_euclid(8) as f32 + half;
        let left = f32x8::from_fn(simd, |lane| lane as f32) - center_column;
        let right = left + 8.0;

        // The half step makes the conversion to integers round to the nearest.
        let first = block.center - block.taps.half_span() + 0.5 / 256.0;
        Self {
            top_row: [
                top_middle.after(left, across),
                top_middle.after(right, across),
            ],
            down: Homogeneous {
                x: multiples(simd, down.x),
                y: multiples(simd, down.y),
                q: multiples(simd, down.q),
            },
            is_affine: block.across.z == 0.0 && block.down.z == 0.0,
            first: Places::splat(simd, first),
        }
    }

    #[inline(always)]
    fn first_taps(&self, simd: S, row: usize, column: usize) -> Places<S> {
        let above = &self.top_row[column];
        let mut x = above.x + self.down.x[row];
        let mut y = above.y + self.down.y[row];
        if !self.is_affine {
            let w = f32x8::splat(simd, 1.0) / (above.q + self.down.q[row]);
            x *= w;
            y *= w;
        }
        Places { x, y }.moved(self.first)
    }
}

/// A step, times the number of each row of a block.
#[inline(always)]
fn multiples<S: Simd>(simd: S, step: f32) -> [f32; BLOCK] {
    (f32x16::from_fn(simd, |row| row as f32) * step).to_array()
}

/// Fills `queue` with the taps of some octets of a block, octet by octet.
#[inline(always)]
pub(super) fn place<S: Simd>(
    simd: S,
    block: &Block,
    octets: BlockOctets,
    window: &View<'_>,
    queue: &mut [Taps],
) {
    let placer = Placer::new(simd, block);
    let bounds = Bounds::of(simd, window);

    if block.taps.count == 1 {
        for (octet, taps) in octets.iter().zip(queue) {
            let places = placer.first_taps(simd, octet.row, octet.column);
            *taps = bounds.taps(places);
        }
        return;
    }

    let step = Places::splat(simd, block.taps.step);
    for (octet, all) in octets.iter().zip(queue.chunks_exact_mut(block.taps.count)) {
        let mut places = placer.first_taps(simd, octet.row, octet.column);
        for taps in all {
            *taps = bounds.taps(places);
            places = places.moved(step);
        }
    }
}

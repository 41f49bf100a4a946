//! Finds the pixels that an outline covers, and which samples it covers of those on its edge.

use fearless_simd::{f32x8, i32x8, prelude::*};
use multiplane_geometry::HalfPlane;
use smallvec::SmallVec;

use super::rows::{self, NONE, Rows};
use crate::area::Area;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};

/// The row of the sample in each of a pixel's 32 columns. No two share a row, so upright edges get
/// 33 levels, and a half turn leaves them as they are. The order was found by annealing: no straight
/// edge is more than 7% off its true area.
const SAMPLE_ROWS: [i32; 32] = [
    26, 12, 6, 17, 29, 3, 22, 10, 16, 0, 30, 23, 11, 7, 18, 27, 4, 13, 24, 20, 8, 1, 31, 15, 21, 9,
    28, 2, 14, 25, 19, 5,
];

/// Samples lie on a grid with this many steps to a pixel.
const GRID: i32 = 64;

/// The greater of an edge's two slopes, for each step of the grid. Values in a tile then fit 30 bits.
const SLOPE: f64 = 32768.0;

/// More than single precision can lose of a value in a tile.
const SLACK: f32 = 512.0;

/// A pixel that an outline crosses.
#[derive(Clone, Copy)]
pub(super) struct EdgePixel {
    pub x: u8,
    pub y: u8,
    /// A bit for each sample that is inside.
    pub samples: u32,
}

/// A half-plane in integers, so that it and its flipped twin share every sample out exactly.
#[derive(Clone, Copy)]
struct Edge {
    a: i32,
    b: i32,
    /// The value at the centre of the tile's first pixel.
    c: i32,
    /// The most that a sample's value differs from that of its pixel's centre.
    reach: i32,
}

/// The edges that cross a tile.
#[derive(Default)]
pub(super) struct Outline(SmallVec<[Edge; 8]>);

impl Outline {
    /// Returns `None` if the tile is wholly outside.
    #[inline(always)]
    pub(super) fn new(cuts: impl Iterator<Item = HalfPlane>, tile: Area) -> Option<Self> {
        let (half_width, half_height) = (TILE_WIDTH as i32 / 2, TILE_HEIGHT as i32 / 2);
        let center = tile.min()
            + multiplane_geometry::glam::DVec2::new(half_width.into(), half_height.into());
        let mut edges = SmallVec::new();
        for cut in cuts {
            let (value, extent) = (
                cut.at(center),
                cut.0.x.abs() * f64::from(half_width) + cut.0.y.abs() * f64::from(half_height),
            );
            if value >= extent {
                continue;
            }
            (value > -extent).then_some(())?;
            let unit = SLOPE / cut.0.x.abs().max(cut.0.y.abs());
            let [a, b, c] = [cut.0.x, cut.0.y, value * f64::from(GRID)]
                .map(|value| (value * unit).clamp(-1e9, 1e9).round_ties_even() as i32);
            let (a, b) = (a.clamp(-32768, 32768), b.clamp(-32768, 32768));
            // A sample exactly on the line goes to one side only.
            let tie = i32::from((a, b) < (0, 0));
            let c =
                c - a * (half_width * GRID - GRID / 2) - b * (half_height * GRID - GRID / 2) - tie;
            edges.push(Edge {
                a,
                b,
                c,
                reach: (a.abs() + b.abs()) * (GRID / 2 - 1),
            });
        }
        Some(Self(edges))
    }

    /// The pixels of `area` that are wholly inside, and those that may be partly so.
    #[inline(always)]
    pub(super) fn scan<S: Simd>(&self, simd: S, area: Area, tile: Area) -> (Rows, Rows) {
        let (columns, range) = rows::extent(area, tile);
        let (mut inside, mut crossed) = (NONE, NONE);
        if self.0.is_empty() {
            inside[range].fill(columns);
            return (inside, crossed);
        }
        for first in (range.start / 8 * 8..range.end).step_by(8) {
            let y = f32x8::from_fn(simd, |lane| lane as f32) + first as f32;
            let (zero, width) = (
                f32x8::splat(simd, 0.0),
                f32x8::splat(simd, TILE_WIDTH as f32),
            );
            // Where the inner span starts and ends, and then the outer one.
            let mut ends = [zero, width, zero, width];
            for edge in &self.0 {
                let run = -1.0
                    / if edge.a == 0 {
                        1e-3
                    } else {
                        (edge.a * GRID) as f32
                    };
                let (value, reach) = (
                    y * (edge.b * GRID) as f32 + edge.c as f32,
                    edge.reach as f32 + SLACK,
                );
                let (inner, outer) = ((value - reach) * run + 1.0, (value + reach) * run + 1.0);
                if edge.a >= 0 {
                    (ends[0], ends[2]) = (ends[0].max(inner), ends[2].max(outer));
                } else {
                    (ends[1], ends[3]) = (ends[1].min(inner), ends[3].min(outer));
                }
            }
            let mut whole = [[0; 8]; 4];
            for (whole, end) in whole.iter_mut().zip(ends) {
                *whole = end.max(zero).min(width).to_int::<i32x8<S>>().to_array();
            }
            for y in first.max(range.start)..(first + 8).min(range.end) {
                let span = |start: usize| {
                    rows::span(whole[start][y % 8] as u32, whole[start + 1][y % 8] as u32) & columns
                };
                inside[y] = span(0);
                crossed[y] = span(2) & !inside[y];
            }
        }
        (inside, crossed)
    }

    /// Takes away from each pixel the samples that are outside.
    #[inline(always)]
    pub(super) fn sample<S: Simd>(&self, simd: S, pixels: &mut [EdgePixel]) {
        for edge in &self.0 {
            let mut offsets = [i32x8::splat(simd, 0); 4];
            for (index, offset) in offsets.iter_mut().enumerate() {
                let columns = i32x8::from_fn(simd, |lane| (index * 8 + lane) as i32);
                let rows = i32x8::from_slice(simd, &SAMPLE_ROWS[index * 8..][..8]);
                *offset = ((columns << 1) - (GRID / 2 - 1)) * -edge.a
                    - ((rows << 1) - (GRID / 2 - 1)) * edge.b;
            }
            for pixel in pixels.iter_mut() {
                let value =
                    (edge.a * i32::from(pixel.x) + edge.b * i32::from(pixel.y)) * GRID + edge.c;
                if value < edge.reach {
                    let value = i32x8::splat(simd, value);
                    let mut outside = 0;
                    for (index, offset) in offsets.iter().enumerate() {
                        outside |= (offset.simd_gt(value).to_bitmask() as u32) << (index * 8);
                    }
                    pixel.samples &= !outside;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use multiplane_geometry::glam::DVec3;

    use super::*;

    fn samples(cut: HalfPlane) -> Vec<u32> {
        let tile = Area::sized(64, 32, TILE_WIDTH, TILE_HEIGHT);
        let mut all = vec![0; tile.len()];
        let Some(outline) = Outline::new([cut].into_iter(), tile) else {
            return all;
        };
        fearless_simd::dispatch!(fearless_simd::Level::new(), simd => {
            let (inside, crossed) = outline.scan(simd, tile, tile);
            for (index, samples) in all.iter_mut().enumerate() {
                let (x, y) = (index % TILE_WIDTH, index / TILE_WIDTH);
                let mut pixel = [EdgePixel { x: x as u8, y: y as u8, samples: u32::MAX }];
                outline.sample(simd, &mut pixel);
                *samples = pixel[0].samples;
                if crossed[y] >> x & 1 == 0 {
                    assert_eq!(*samples, if inside[y] >> x & 1 == 1 { u32::MAX } else { 0 });
                }
            }
        });
        all
    }

    #[test]
    fn the_two_sides_of_a_line_share_out_every_sample() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let mut number = |limit: f64| {
                if round % 2 == 0 {
                    (random.f64() * limit).round()
                } else {
                    random.f64() * limit
                }
            };
            let (a, b) = (number(4.0) - 2.0, number(4.0) - 2.0);
            let cut = HalfPlane(
                DVec3::new(a, b, 0.0)
                    - DVec3::Z * (a * (64.0 + number(64.0)) + b * (32.0 + number(32.0))),
            );
            if (a, b) != (0.0, 0.0) {
                assert!(
                    samples(cut)
                        .iter()
                        .zip(samples(cut.flipped()))
                        .all(|(one, other)| one ^ other == u32::MAX),
                    "{cut:?}"
                );
            }
        }
    }
}

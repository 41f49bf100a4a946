//! Gives each operation its inputs.

use fearless_simd::dispatch;
use kurbo::Vec2;

use super::stage::Stride;
use super::{Stage, color, convolve, displace, lighting, morphology, turbulence};
use crate::affine::{is_invertible, without_noise};
use crate::area::{Area, ceil};
use crate::bitmap::Bitmap;
use crate::content::{BlendMode, Picture};
use crate::filter::{Channel, Operation, SQUARE};
use crate::paint::blur::Demand;
use crate::paint::{Painter, blend};
use crate::pixel::over;

/// An operation that reads further than this many pixels is done at a lower resolution.
const LONGEST_REACH: f64 = SQUARE as f64;

impl Painter<'_> {
    /// Computes a stage's step in an area that is not empty.
    pub(super) fn operate(&mut self, stage: Stage<'_>, area: Area) -> Bitmap {
        let level = self.resources.level;
        let operation = &stage.step().operation;

        if let Some(coarse) = stage.coarser(stage.in_pixels(reach(operation)) / LONGEST_REACH) {
            return self.resampled(coarse.enlarge, area, |painter, area| {
                painter.operate(coarse.stage, area)
            });
        }

        match operation {
            Operation::Source => self.painted(stage.content, stage, area),
            Operation::Picture(picture) => self.painted(picture, stage, area),
            Operation::Flood(color) => Bitmap {
                area,
                pixels: vec![*color; area.len()],
            },
            Operation::Turbulence(own, tile) => {
                dispatch!(level, _simd => turbulence::noise(own, *tile, stage.map, area))
            }

            Operation::Copy => self.pixels_of(stage.input(0), area),
            Operation::Transform(transform) => {
                let map = without_noise(stage.map * *transform);
                self.under_any_map(stage.input(0).under(map), area)
            }
            Operation::Offset(offset) => {
                self.resampled(stage.shift_by(*offset), area, |painter, area| {
                    painter.pixels_of(stage.input(0), area)
                })
            }
            Operation::Extend(cell, mode) => self.extended(stage.input(0), *cell, *mode, area),

            Operation::Matrix(matrix) => {
                let mut bitmap = self.pixels_of(stage.input(0), area);
                dispatch!(level, _simd => color::recolor(&mut bitmap.pixels, matrix));
                bitmap
            }
            Operation::Lookup(tables) => {
                let mut bitmap = self.pixels_of(stage.input(0), area);
                color::look_up(&mut bitmap.pixels, tables);
                bitmap
            }

            Operation::Merge => self.merged(stage, area),
            Operation::Blend(mode) => self.blended(stage, *mode, area),
            Operation::Arithmetic(factors) => {
                let first = self.pixels_of(stage.input(0), area);
                let mut second = self.pixels_of(stage.input(1), area);
                dispatch!(level, _simd => color::arithmetic(&first, &mut second, *factors));
                second
            }

            Operation::Blur(deviation) => {
                let mut bitmap = Bitmap::new(area);
                self.blur_into(
                    stage.input(0),
                    *deviation,
                    Demand::anywhere(area),
                    &mut bitmap,
                );
                bitmap
            }
            Operation::DropShadow {
                offset,
                deviation,
                color,
            } => self.with_shadow(stage.input(0), *offset, *deviation, *color, area),
            Operation::Erode(radius) => self.morphed(stage, *radius, u8::min, area),
            Operation::Dilate(radius) => self.morphed(stage, *radius, u8::max, area),
            Operation::Displace { scale, channels } => {
                self.displaced(stage, *scale, *channels, area)
            }
            Operation::Convolve(kernel) => {
                let stride = stage.stride(kernel.spacing);
                let source = self.pixels_of(stage.input(0), convolve::reads(kernel, stride, area));
                dispatch!(level, _simd => convolve::convolve(source, kernel, stride, area))
            }
            Operation::Lighting(own) => {
                let stride = stage.stride(own.spacing);
                let heights = self.pixels_of(stage.input(0), stride.around(area));
                lighting::light(&heights, own, stride, stage.map, area)
            }
        }
    }

    fn painted(&mut self, picture: &Picture, stage: Stage<'_>, area: Area) -> Bitmap {
        if !is_invertible(stage.map) {
            return Bitmap::new(area);
        }
        if let Some(texels) = self.laid_on_pixels(picture, stage.map, area) {
            let mut copy = Bitmap::new(area);
            copy.copy_from(texels);
            return copy;
        }
        self.paint_bitmap(picture, picture.all(), stage.map, area)
    }

    fn merged(&mut self, stage: Stage<'_>, area: Area) -> Bitmap {
        let mut pile = Bitmap::new(area);
        for position in 0..stage.step().inputs.len() {
            self.put_over(stage.input(position), &mut pile);
        }
        pile
    }

    fn put_over(&mut self, stage: Stage<'_>, backdrop: &mut Bitmap) {
        let source = self.pixels_of(stage, backdrop.area.intersect(stage.ink()));
        dispatch!(self.resources.level, _simd => backdrop.combine(source.view(), over));
    }

    fn blended(&mut self, stage: Stage<'_>, mode: BlendMode, area: Area) -> Bitmap {
        let mut backdrop = self.pixels_of(stage.input(1), area);
        if mode == BlendMode::Normal {
            self.put_over(stage.input(0), &mut backdrop);
        } else {
            let source = self.pixels_of(stage.input(0), area);
            blend(
                self.resources.level,
                &source,
                area,
                255,
                mode,
                &mut backdrop,
            );
        }
        backdrop
    }

    fn morphed(
        &mut self,
        stage: Stage<'_>,
        radius: Vec2,
        choose: impl Fn(u8, u8) -> u8 + Copy,
        area: Area,
    ) -> Bitmap {
        let pixels = stage.in_pixels(radius).round();
        let radius = Stride {
            x: pixels.x as i32,
            y: pixels.y as i32,
        };

        let source = self.pixels_of(stage.input(0), radius.around(area));
        dispatch!(self.resources.level, _simd => morphology::extremes(source, area, choose))
    }

    fn displaced(
        &mut self,
        stage: Stage<'_>,
        scale: Vec2,
        channels: [Channel; 2],
        area: Area,
    ) -> Bitmap {
        let scale = stage.shift_by(scale).translation();
        let reach = Stride {
            x: ceil(scale.x.abs() / 2.0),
            y: ceil(scale.y.abs() / 2.0),
        };

        let input = stage.input(0);
        let source = self.pixels_of(input, reach.around(area).intersect(input.ink()));
        let mut offsets = self.pixels_of(stage.input(1), area);
        displace::displace(&source, &mut offsets, scale, channels);
        offsets
    }
}

/// How far an operation reads around a pixel, if nothing else limits that. A blur has its own limit.
fn reach(operation: &Operation) -> Vec2 {
    match operation {
        Operation::Erode(radius) | Operation::Dilate(radius) => *radius,
        Operation::Displace { scale, .. } => *scale / 2.0,
        Operation::Lighting(lighting) => lighting.spacing.unwrap_or_default(),
        Operation::Convolve(kernel) => {
            let side = kernel.columns.max(kernel.rows());
            kernel.spacing.unwrap_or_default() * side as f64
        }
        _ => Vec2::ZERO,
    }
}

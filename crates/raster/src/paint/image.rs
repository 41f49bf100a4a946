//! Resamples images under an affine map.

use std::sync::Arc;

use kurbo::{Affine, Point, Vec2};

use super::{Resources, is_upright, stretch, tidy};
use crate::area::{Area, floor};
use crate::bitmap::Bitmap;
use crate::content::{Image, Smoothing};
use crate::pixel::{Mean, mix, pack, unpack};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wrap {
    Clamp,
    Repeat,
}

pub(super) struct Sampler {
    bitmap: Arc<Bitmap>,
    /// From pixels to texels, counted from the bitmap's corner.
    map: Affine,
    wrap: Wrap,
    smoothing: Smoothing,
    /// How many samples a pixel takes each way.
    grid: u8,
}

impl Sampler {
    /// `map` takes the bitmap's coordinates to pixels.
    pub(super) fn new(bitmap: Arc<Bitmap>, map: Affine, wrap: Wrap, smoothing: Smoothing) -> Self {
        let map = tidy(map * Affine::translate(bitmap.area.rect().origin().to_vec2()));
        let Vec2 { x, y } = stretch(map);
        let is_rough = smoothing == Smoothing::Pixelated && !is_upright(map);
        Self {
            bitmap,
            map: tidy(map.inverse()),
            wrap,
            smoothing,
            grid: if x.min(y) < 0.8 || is_rough { 2 } else { 1 },
        }
    }

    #[inline(always)]
    fn index(&self, coordinate: i32, length: usize) -> usize {
        match self.wrap {
            _ if (coordinate as usize) < length => coordinate as usize,
            Wrap::Clamp => coordinate.clamp(0, length as i32 - 1) as usize,
            Wrap::Repeat => coordinate.rem_euclid(length as i32) as usize,
        }
    }

    #[inline(always)]
    fn row(&self, y: i32) -> &[u32] {
        let (width, height) = (self.bitmap.area.width(), self.bitmap.area.height());
        &self.bitmap.pixels[self.index(y, height) * width..][..width]
    }

    #[inline(always)]
    fn sample(&self, x: f64, y: f64) -> u32 {
        let (point, width) = (self.map * Point::new(x, y), self.bitmap.area.width());
        if self.smoothing == Smoothing::Pixelated {
            return self.row(floor(point.y))[self.index(floor(point.x), width)];
        }
        let [x, y] = [point.x, point.y].map(|value| floor(value * 256.0 - 127.5));
        let (left, right) = (self.index(x >> 8, width), self.index((x >> 8) + 1, width));
        let along = |row: &[u32]| mix(row[left], row[right], (x & 255) as u32);
        mix(
            along(self.row(y >> 8)),
            along(self.row((y >> 8) + 1)),
            (y & 255) as u32,
        )
    }

    #[inline(always)]
    pub(super) fn shade(&self, x: i32, y: i32, out: &mut [u32]) {
        if let [1.0, 0.0, 0.0, 1.0, right, down] = self.map.as_coeffs()
            && [right, down] == [right, down].map(|value| f64::from(floor(value)))
        {
            return self.copy(x + right as i32, y + down as i32, out);
        }
        for (x, out) in (x..).zip(out) {
            let (x, y) = (f64::from(x), f64::from(y));
            *out = if self.grid == 1 {
                self.sample(x + 0.5, y + 0.5)
            } else {
                let mut mean = Mean::default();
                for (across, down) in [(0.25, 0.25), (0.75, 0.25), (0.25, 0.75), (0.75, 0.75)] {
                    mean.add(self.sample(x + across, y + down));
                }
                mean.get()
            };
        }
    }

    #[inline(always)]
    fn copy(&self, mut x: i32, y: i32, mut out: &mut [u32]) {
        let row = self.row(y);
        while !out.is_empty() {
            let start = self.index(x, row.len());
            let run = if self.wrap == Wrap::Clamp && start as i32 != x {
                1
            } else {
                out.len().min(row.len() - start)
            };
            out[..run].copy_from_slice(&row[start..start + run]);
            (x, out) = (x + run as i32, &mut out[run..]);
        }
    }
}

/// How many texels each way a cell of `size` should have under `map`: one for each pixel if they
/// then coincide, and otherwise two, which keeps it sharp when it is resampled.
pub(super) fn resolution(size: Vec2, map: Affine) -> [f64; 2] {
    let Vec2 { x, y } = stretch(map);
    let pixels = [size.x * x, size.y * y];
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-6;
    let aligned = is_upright(map)
        && pixels
            .into_iter()
            .chain([map.translation().x, map.translation().y])
            .all(is_whole);
    pixels.map(|pixels| {
        if aligned {
            pixels.round()
        } else {
            (2.0 * pixels - 1e-6).ceil()
        }
        .max(1.0)
    })
}

impl Resources {
    /// `map` takes the image's pixels to the target's.
    pub(super) fn image_sampler(
        &self,
        image: &Image,
        map: Affine,
        smoothing: Smoothing,
    ) -> Sampler {
        let size = image.bitmap.area.rect().size().to_vec2();
        let [width, height] = resolution(size, map);
        let (width, height) = (width.min(size.x), height.min(size.y));
        if Vec2::new(width, height) == size {
            return Sampler::new(image.bitmap.clone(), map, Wrap::Clamp, smoothing);
        }
        let reduced = self.cache.get(image.id.with_numbers([width, height]), || {
            reduce(&image.bitmap, width as usize, height as usize)
        });
        Sampler::new(
            reduced,
            map * Affine::scale_non_uniform(size.x / width, size.y / height),
            Wrap::Clamp,
            smoothing,
        )
    }
}

/// A smaller bitmap, each pixel of which is the mean of the area that it stands for.
pub(crate) fn reduce(source: &Bitmap, width: usize, height: usize) -> Bitmap {
    /// The source pixels that pixel `index` of `count` covers, each with its share.
    fn shares(index: usize, count: usize, length: usize) -> impl Iterator<Item = (usize, f32)> {
        let (from, to) = (index * length, (index + 1) * length);
        (from / count..to.div_ceil(count)).map(move |at| {
            (
                at,
                (to.min((at + 1) * count) - from.max(at * count)) as f32 / length as f32,
            )
        })
    }
    let add = |sum: [f32; 4], color: [f32; 4], share: f32| {
        std::array::from_fn(|i| sum[i] + color[i] * share)
    };
    let (source_width, source_height) = (source.area.width(), source.area.height());
    let mut pixels = Vec::with_capacity(width * height);
    let mut line = vec![[0.0; 4]; source_width];
    for y in 0..height {
        line.fill([0.0; 4]);
        for (at, share) in shares(y, height, source_height) {
            line.iter_mut()
                .zip(&source.pixels[at * source_width..])
                .for_each(|(sum, &pixel)| *sum = add(*sum, unpack(pixel), share));
        }
        pixels.extend((0..width).map(|x| {
            pack(
                shares(x, width, source_width)
                    .fold([0.0; 4], |sum, (at, share)| add(sum, line[at], share)),
            )
        }));
    }
    Bitmap {
        area: Area::sized(0, 0, width, height),
        pixels,
    }
}

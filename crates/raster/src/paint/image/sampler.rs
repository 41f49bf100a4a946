//! Chooses the quickest way to resample under a map.
//!
//! The ways round differently, so the choice depends on the map alone and never on the tile.

use fearless_simd::{Level, dispatch};
use kurbo::{Affine, Point};

use super::upright::{self, Axis, Resampler};
use super::{TexelReader, Texels, turned};
use crate::affine::{axis_lengths, is_upright, is_whole_pixel, without_noise};
use crate::area::{Area, FAR, floor};
use crate::bitmap::{Bitmap, View};
use crate::content::{Extend, Smoothing};
use crate::coverage::OctetSet;
use crate::pixel::{Mean, mix};

/// Below this many pixels for each texel, one bilinear tap would skip texels.
const FINEST_TEXEL: f64 = 0.8;

/// With more texels than this from one pixel to the next, a tile's window would be too large. Since
/// images are reduced, only a strong skew gets there.
const LONGEST_STEP: f64 = 4.0;

pub(in crate::paint) struct Sampler<'a> {
    texels: Texels<'a>,
    extend: [Extend; 2],
    /// From pixels to texels.
    pub(super) map: Affine,
    pub(super) smoothing: Smoothing,
    /// Whether a turned pixel takes 2×2 taps, and not just one.
    is_supersampled: bool,
}

/// Where a pixel's `TAPS` taps lie along each of its sides.
pub(super) const fn tap_offset<const TAPS: usize>(tap: usize) -> f64 {
    (tap as f64 + 0.5) / TAPS as f64
}

/// A coordinate that has the same texel, and is near enough for fixed point if the image repeats.
fn in_nearest_period(coordinate: f64, length: usize, extend: Extend) -> f64 {
    if extend == Extend::Pad || coordinate.abs() < f64::from(FAR / 2) {
        return coordinate;
    }

    // A reflection repeats every second time.
    coordinate % (2 * length) as f64
}

impl<'a> Sampler<'a> {
    /// `map` takes texels to pixels.
    pub(in crate::paint) fn new(
        texels: Texels<'a>,
        map: Affine,
        extend: [Extend; 2],
        smoothing: Smoothing,
    ) -> Self {
        let map = without_noise(map);
        let lengths = axis_lengths(map);
        let has_jagged_texels = smoothing == Smoothing::Pixelated && !is_upright(map);

        // Along an axis with one texel nothing changes, however short that texel is.
        let area = texels.area();
        let [mut a, mut b, mut c, mut d, mut e, mut f] = without_noise(map.inverse()).as_coeffs();
        if area.width() == 1 && a != 1.0 {
            [a, c, e] = [0.0, 0.0, area.rect().center().x];
        }
        if area.height() == 1 && d != 1.0 {
            [b, d, f] = [0.0, 0.0, area.rect().center().y];
        }

        e = in_nearest_period(e, area.width(), extend[0]);
        f = in_nearest_period(f, area.height(), extend[1]);

        Self {
            texels,
            extend,
            map: Affine::new([a, b, c, d, e, f]),
            smoothing,
            is_supersampled: lengths.x.min(lengths.y) < FINEST_TEXEL || has_jagged_texels,
        }
    }

    /// Gives at least the `wanted` octets of a tile their colours.
    pub(super) fn shade(
        &self,
        level: Level,
        reader: &mut TexelReader<'_>,
        resampler: &mut Resampler,
        wanted: OctetSet,
        colors: &mut Bitmap,
    ) {
        let area = wanted.bounds().moved(colors.area.x0, colors.area.y0);
        let [a, b, c, d, e, f] = self.map.as_coeffs();
        let has_short_steps = [a, b, c, d].iter().all(|step| step.abs() <= LONGEST_STEP);

        // Further away, fixed-point places would overflow.
        let is_near = e.abs() + f.abs() < f64::from(FAR);

        if !has_short_steps || !is_near {
            self.shade_pixel_by_pixel(reader, area, colors);
        } else if is_whole_pixel(self.map) {
            let window = self.window(reader, area.moved(e as i32, f as i32));
            colors.copy_from(window.moved(-e as i32, -f as i32));
        } else if b == 0.0 && c == 0.0 {
            let axes = [
                Axis::new(a, e, self.smoothing),
                Axis::new(d, f, self.smoothing),
            ];
            let window = self.window(reader, upright::texels_under(axes, area));
            resampler.resample(level, axes, window, area, colors);
        } else if self.is_supersampled {
            dispatch!(level, simd => turned::shade::<_, 2>(simd, self, reader, wanted, colors));
        } else {
            dispatch!(level, simd => turned::shade::<_, 1>(simd, self, reader, wanted, colors));
        }
    }

    pub(super) fn window<'w>(&'w self, reader: &'w mut TexelReader<'_>, area: Area) -> View<'w> {
        reader.window(self.texels, self.extend, area)
    }

    /// A coordinate in texels, as 256ths of a texel past the centre of texel 0.
    fn place(&self, coordinate: f64) -> i32 {
        match self.smoothing {
            Smoothing::Smooth => floor(coordinate * 256.0 - 127.5),
            Smoothing::Pixelated => floor(coordinate * 256.0) & !255,
        }
    }

    fn shade_pixel_by_pixel(&self, reader: &mut TexelReader<'_>, area: Area, colors: &mut Bitmap) {
        for pixel in area.cells(1, 1) {
            let mut mean = Mean::default();
            for tap in 0..4 {
                let offset = (tap_offset::<2>(tap % 2), tap_offset::<2>(tap / 2));
                mean.add(self.tap(reader, self.map * (pixel.rect().origin() + offset)));
            }
            colors.row_mut(pixel, pixel.y0)[0] = mean.get();
        }
    }

    fn tap(&self, reader: &mut TexelReader<'_>, at: Point) -> u32 {
        let x = self.place(at.x);
        let y = self.place(at.y);
        let square = reader.square(self.texels, self.extend, x >> 8, y >> 8);

        let [upper, lower] = square.map(|[left, right]| mix(left, right, x as u32 & 255));
        mix(upper, lower, y as u32 & 255)
    }
}

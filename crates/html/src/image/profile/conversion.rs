//! The tables that take pixels from one space to sRGB.

use multiplane_geometry::glam::DMat3;

use super::Space;
use super::curve::Curve;

/// Light is summed with this many bits after the point.
const FRACTION_BITS: u32 = 22;

/// It is looked up with this many. The darkest level of sRGB is then five entries wide.
const INDEX_BITS: u32 = 14;

/// A primary that is brighter than this is cut off, so that a sum of three fits in an `i32`.
const BRIGHTEST: f64 = 64.0;

/// The many profiles that describe sRGB round its matrix in ways that differ by less than this.
const MATRIX_TOLERANCE: f64 = 0.004;

const LEVELS: usize = 256;

pub(super) struct Conversion {
    /// For each channel and each of its values, the red, green and blue light that it adds.
    light: [[[i32; 3]; LEVELS]; 3],
    /// The level of sRGB for each amount of light.
    levels: Vec<u8>,
}

impl Conversion {
    /// Returns `None` for a space that is sRGB to within a level.
    pub(super) fn new(space: &Space) -> Option<Self> {
        let curves = space.curves.each_ref().map(light_of_levels);
        if space.to_srgb.abs_diff_eq(DMat3::IDENTITY, MATRIX_TOLERANCE) && are_srgb(&curves) {
            return None;
        }

        let one = f64::from(1 << FRACTION_BITS);
        let fixed = |light: f64| (light.clamp(-BRIGHTEST, BRIGHTEST) * one) as i32;
        let light = std::array::from_fn(|channel| {
            let primary = space.to_srgb.col(channel);
            curves[channel].map(|light| (primary * light).to_array().map(fixed))
        });
        Some(Self {
            light,
            levels: srgb_levels(),
        })
    }

    pub(super) fn apply(&self, rgba: &mut [u8]) {
        let [of_red, of_green, of_blue] = &self.light;
        let levels = &self.levels[..1 << INDEX_BITS];
        let brightest = levels.len() as i32 - 1;

        let (pixels, _) = rgba.as_chunks_mut::<4>();
        for pixel in pixels {
            let red = of_red[usize::from(pixel[0])];
            let green = of_green[usize::from(pixel[1])];
            let blue = of_blue[usize::from(pixel[2])];

            for channel in 0..3 {
                let light = red[channel] + green[channel] + blue[channel];
                let index = (light >> (FRACTION_BITS - INDEX_BITS)).clamp(0, brightest);
                pixel[channel] = levels[index as usize];
            }
        }
    }
}

fn light_of_levels(curve: &Curve) -> [f64; LEVELS] {
    std::array::from_fn(|level| curve.light(level as f64 / 255.0))
}

/// Whether each level of these curves lies between its two neighbours on the curve of sRGB.
fn are_srgb(curves: &[[f64; LEVELS]; 3]) -> bool {
    let srgb = light_of_levels(&Curve::SRGB);
    for curve in curves {
        for (level, light) in curve.iter().enumerate() {
            let darker = srgb[level.saturating_sub(1)];
            let lighter = srgb[(level + 1).min(LEVELS - 1)];
            if !(darker..=lighter).contains(light) {
                return false;
            }
        }
    }
    true
}

/// Each level takes the entries up to the light that lies halfway to the next.
fn srgb_levels() -> Vec<u8> {
    let entries = 1 << INDEX_BITS;
    let mut levels = Vec::with_capacity(entries);
    for level in 0..u8::MAX {
        let halfway = Curve::SRGB.light((f64::from(level) + 0.5) / 255.0);
        levels.resize((halfway * entries as f64).round() as usize, level);
    }
    levels.resize(entries, u8::MAX);
    levels
}

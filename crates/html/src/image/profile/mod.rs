//! Converts the pixels of a tagged image to sRGB (CSS Color 4 §3.4).
//!
//! However a file describes its colours, that comes to a [`Space`]: a curve for each channel, and a
//! matrix.
//!
//! ```text
//! byte ──curve──▶ light ──matrix──▶ light in sRGB's primaries ──clip, sRGB's curve──▶ byte
//! ```
//!
//! moxcms only reads the profile. Its own transforms choose their arithmetic by the processor, so
//! the tables are made here, with libm, and each pixel takes six lookups and some integer sums.

mod conversion;
mod curve;
mod icc;
mod primaries;
#[cfg(test)]
mod tests;

use multiplane_geometry::glam::DMat3;

use conversion::Conversion;
use curve::Curve;
use primaries::Primaries;

/// A `gAMA` chunk alone that is within this share of 1/2.2 is how an older encoder said sRGB.
const GAMMA_TOLERANCE: f64 = 0.05;

/// What a file says of its colours.
#[derive(Debug, Default, PartialEq)]
pub(super) enum ColorTag {
    /// That they are sRGB, or nothing.
    #[default]
    Srgb,
    Icc {
        profile: Vec<u8>,
        is_image_grey: bool,
    },
    Described(Box<Space>),
    Unusable(Unusable),
}

/// Why the colours of an image cannot be converted.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Unusable {
    #[error("its ICC profile is damaged")]
    Damaged,
    #[error("its ICC profile is for CMYK or has only lookup tables, which is not supported")]
    NoMatrix,
    #[error("its cICP chunk asks for HDR, a narrow range or other colours that are not supported")]
    CodePoints,
}

#[derive(Debug, PartialEq)]
pub(super) struct Space {
    /// For red, green and blue.
    curves: [Curve; 3],
    /// From the light of the image's primaries to that of sRGB's.
    to_srgb: DMat3,
}

impl Space {
    fn new(curve: Curve, primaries: Primaries) -> Self {
        Self {
            curves: [curve.clone(), curve.clone(), curve],
            to_srgb: primaries::from_xyz_to_srgb() * primaries.to_xyz(),
        }
    }
}

impl ColorTag {
    pub(super) fn of_profile(profile: Option<Vec<u8>>, is_image_grey: bool) -> Self {
        match profile {
            Some(profile) => Self::Icc {
                profile,
                is_image_grey,
            },
            None => Self::Srgb,
        }
    }

    /// The first of `cICP`, `iCCP`, `sRGB` and `gAMA` that a PNG has and that can be used (PNG §4.3).
    pub(super) fn of_png(info: &png::Info<'_>) -> Self {
        let code_points = info.coding_independent_code_points;
        if let Some(space) = code_points.and_then(space_of_code_points) {
            return Self::Described(Box::new(space));
        }
        if let Some(profile) = &info.icc_profile {
            use png::ColorType::{Grayscale, GrayscaleAlpha};

            let is_grey = matches!(info.color_type, Grayscale | GrayscaleAlpha);
            return Self::of_profile(Some(profile.to_vec()), is_grey);
        }
        if code_points.is_some() {
            return Self::Unusable(Unusable::CodePoints);
        }

        match space_of_gamma(info) {
            Some(space) if info.srgb.is_none() => Self::Described(Box::new(space)),
            _ => Self::Srgb,
        }
    }
}

fn space_of_code_points(points: png::CodingIndependentCodePoints) -> Option<Space> {
    if !points.is_video_full_range_image {
        return None;
    }
    let curve = Curve::of_code_point(points.transfer_function)?;
    let primaries = Primaries::of_code_point(points.color_primaries)?;
    Some(Space::new(curve, primaries))
}

/// Browsers heed `cHRM` only together with `gAMA`.
fn space_of_gamma(info: &png::Info<'_>) -> Option<Space> {
    let gamma = f64::from(info.gama_chunk?.into_value());
    if gamma == 0.0 {
        return None;
    }

    let primaries = match info.chrm_chunk {
        Some(chunk) => Primaries::of_png(chunk),
        None if (gamma * 2.2 - 1.0).abs() <= GAMMA_TOLERANCE => return None,
        None => Primaries::SRGB,
    };

    // Primaries that lie on a line are no colour space, and browsers pass over them.
    let space = Space::new(Curve::power(1.0 / gamma), primaries);
    Some(space).filter(|space| space.to_srgb.is_finite())
}

/// Converts straight-alpha pixels in place. They are left alone if they are sRGB, or on an error.
pub(super) fn convert_to_srgb(rgba: &mut [u8], tag: &ColorTag) -> Result<(), Unusable> {
    let conversion = match tag {
        ColorTag::Srgb => None,
        ColorTag::Unusable(reason) => return Err(*reason),
        ColorTag::Described(space) => Conversion::new(space),
        ColorTag::Icc {
            profile,
            is_image_grey,
        } => match icc::read(profile, *is_image_grey)? {
            Some(space) => Conversion::new(&space),
            None => None,
        },
    };

    if let Some(conversion) = conversion {
        conversion.apply(rgba);
    }
    Ok(())
}

//! The grid of texels that a part is painted on at one scale.

use kurbo::Affine;
use multiplane_geometry::glam::DVec2;

use crate::area::{Area, corners};
use crate::content::Part;
use crate::fingerprint::Fingerprint;

/// The range of the power of two of the texels in a unit. At the coarsest, any content is one texel.
pub(super) const COARSEST_EXPONENT: i32 = -200;
pub(super) const FINEST_EXPONENT: i32 = 12;

/// No level has more texels a side than this.
pub(super) const LONGEST_SIDE: f64 = (1 << 26) as f64;

/// The longest period that is kept as one page, in texels.
const LONGEST_PERIOD: f64 = 1024.0;

/// After how many texels a level repeats, each way.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub x: i32,
    pub y: i32,
}

/// A part's content at one scale.
#[derive(Clone, Copy)]
pub(super) struct MipLevel {
    pub key: Fingerprint,
    /// The place in the plane of the first texel's corner.
    pub origin: DVec2,
    /// Texels for each unit of the plane. It is a little above a power of two, so that a whole
    /// number of texels fit.
    pub scale: DVec2,
    pub texels: Area,
    pub period: Option<Period>,
}

impl MipLevel {
    #[inline(always)]
    pub(super) fn new(part: &Part, exponent: i32) -> Self {
        // The texels of an edged part end at its outline, so that its sides stay sharp.
        let bounds = if part.is_edged {
            part.bounds
        } else {
            part.bounds.expand()
        };
        let (min, max) = corners(bounds);

        let size = ((max - min) * power_of_two(exponent)).ceil();
        let size = size.clamp(DVec2::ONE, DVec2::splat(LONGEST_SIDE));
        let scale = size / (max - min);

        Self {
            key: part.fingerprint.with_words(size.x as u64, size.y as u64),
            origin: min,
            scale,
            texels: Area::sized(0, 0, size.x as usize, size.y as usize),
            period: period_in_texels(part, scale),
        }
    }

    /// From the plane to texels.
    pub(super) fn map(&self) -> Affine {
        let from_origin = Affine::translate((-self.origin.x, -self.origin.y));
        Affine::scale_non_uniform(self.scale.x, self.scale.y) * from_origin
    }
}

#[inline(always)]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// Texels repeat only if the content's period is a whole number of them.
#[inline(always)]
fn period_in_texels(part: &Part, scale: DVec2) -> Option<Period> {
    let period = part.period?;
    let period = DVec2::new(period.x, period.y) * scale;

    let fits_a_page = period.min_element() >= 1.0 && period.max_element() <= LONGEST_PERIOD;
    if period == period.round() && fits_a_page {
        Some(Period {
            x: period.x as i32,
            y: period.y as i32,
        })
    } else {
        None
    }
}

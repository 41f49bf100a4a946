//! Chooses a mip level and taps for a pixel: anisotropic filtering.
//!
//! Seen in the plane, a pixel is an ellipse. A level that suits its length would blur it across, and
//! one tap at a level that suits its width would alias along it. So the level suits the width, and
//! a few taps are spread along the length.
//!
//! ```text
//!   ╭───────────────────╮
//!  (   ×    ×    ×    ×  )   width
//!   ╰───────────────────╯
//!          length
//! ```

use multiplane_geometry::glam::DVec2;

use super::mip_level::{COARSEST_EXPONENT, FINEST_EXPONENT};

/// The most bilinear taps that a pixel takes along its footprint.
pub(super) const MOST_TAPS: usize = 4;

/// A level is used until its texels are this many times the size that the footprint asks for.
const LARGEST_TEXEL: f64 = std::f64::consts::SQRT_2;

/// The same for stripes. Half a level finer costs twice the texels, and spares most of their wrong pixels.
const LARGEST_TEXEL_OF_STRIPES: f64 = 1.0;

/// The ellipse that a pixel covers in a plane.
pub(super) struct Footprint {
    /// From end to end.
    major_axis: DVec2,
    length: f64,
    width: f64,
}

/// A pixel's taps, which are evenly spaced on a line through its centre.
#[derive(Clone, Copy)]
pub(super) struct TapLine {
    pub count: usize,
    /// From one to the next, in texels.
    pub step: DVec2,
}

impl TapLine {
    /// From the pixel's centre to its last tap.
    #[inline(always)]
    pub(super) fn half_span(&self) -> DVec2 {
        self.step * ((self.count - 1) as f64 / 2.0)
    }
}

impl Footprint {
    /// From the steps in the plane for a pixel across and a pixel down.
    #[inline(always)]
    pub(super) fn new(across: DVec2, down: DVec2) -> Self {
        // With those as the columns of J, the axes are the eigenvectors of J·Jᵀ, and their lengths
        // are the roots of its eigenvalues.
        let diagonal = across * across + down * down;
        let off_diagonal = across.x * across.y + down.x * down.y;
        let difference = (diagonal.x - diagonal.y) / 2.0;
        let root = (difference * difference + off_diagonal * off_diagonal).sqrt();
        let length = ((diagonal.x + diagonal.y) / 2.0 + root).sqrt();

        // Of the eigenvector's two forms, this is the one in which nothing cancels.
        let direction = if difference >= 0.0 {
            DVec2::new(difference + root, off_diagonal)
        } else {
            DVec2::new(off_diagonal, root - difference)
        };

        Self {
            major_axis: direction.normalize_or(DVec2::X) * length,
            length,
            width: across.perp_dot(down).abs() / length,
        }
    }

    /// The power of two of the texels in a unit of the plane.
    #[inline(always)]
    pub(super) fn exponent(&self, is_striped: bool) -> i32 {
        let allowance = if is_striped {
            LARGEST_TEXEL_OF_STRIPES
        } else {
            LARGEST_TEXEL
        };

        let texel = self.width.max(self.length / MOST_TAPS as f64) * allowance;
        (-floor_log2(texel)).clamp(COARSEST_EXPONENT, FINEST_EXPONENT)
    }

    /// The taps to take at a level with `scale` texels in each unit.
    #[inline(always)]
    pub(super) fn taps(&self, scale: DVec2) -> TapLine {
        let axis = self.major_axis * scale;
        let length = axis.length();
        let count = ((length + 0.5) as usize).clamp(1, MOST_TAPS);

        // A bilinear tap is itself about a texel wide, so the taps span that much less than the footprint.
        let mut step = DVec2::ZERO;
        if count > 1 && length.is_finite() {
            step = axis * ((1.0 - 1.0 / length) / (count - 1) as f64);
        }
        TapLine { count, step }
    }
}

/// The floor of log2, read from the exponent so that every platform agrees.
#[inline(always)]
fn floor_log2(value: f64) -> i32 {
    (value.to_bits() >> 52 & 0x7ff) as i32 - 1023
}

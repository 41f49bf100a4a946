//! Brings texels that are larger than pixels to their size, as a wide blur needs.

use kurbo::Vec2;

use super::upright::{self, Axis};
use crate::affine::to_subpixel;
use crate::area::{Area, floor};
use crate::bitmap::{Bitmap, View};
use crate::content::Smoothing;
use crate::paint::Painter;

/// How an area of pixels is filled from an upright grid of texels.
pub(in crate::paint) struct Enlargement {
    pixels: Area,
    /// The texels that they read.
    pub texels: Area,
    /// `None` if the two coincide.
    resampling: Option<Resampling>,
}

/// It counts texels from one near the pixels, so that its fixed-point places stay small.
struct Resampling {
    axes: [Axis; 2],
    texels: Area,
}

impl Enlargement {
    /// The sides of a `texel` are powers of two, and the first one starts at `corner`. All
    /// arithmetic on them is then exact, so a pixel does not depend on the area that it is in.
    pub(in crate::paint) fn new(texel: Vec2, corner: Vec2, pixels: Area) -> Self {
        let corner = Vec2::new(to_subpixel(corner.x), to_subpixel(corner.y));
        let left = floor((f64::from(pixels.x0) - corner.x) / texel.x);
        let top = floor((f64::from(pixels.y0) - corner.y) / texel.y);

        if texel == Vec2::new(1.0, 1.0) && corner == corner.round() {
            return Self {
                pixels,
                texels: Area::sized(left, top, pixels.width(), pixels.height()),
                resampling: None,
            };
        }

        let axis = |texel: f64, corner: f64, first: i32| {
            let offset = -corner / texel - f64::from(first);
            Axis::new(1.0 / texel, offset, Smoothing::Smooth)
        };
        let axes = [axis(texel.x, corner.x, left), axis(texel.y, corner.y, top)];
        let texels = upright::texels_under(axes, pixels);
        Self {
            pixels,
            texels: texels.moved(left, top),
            resampling: Some(Resampling { axes, texels }),
        }
    }
}

impl Painter<'_> {
    /// Replaces pixels of `target`. `source` has at least the texels that they read.
    pub(in crate::paint) fn enlarge(
        &mut self,
        enlargement: &Enlargement,
        source: &Bitmap,
        target: &mut Bitmap,
    ) {
        let source = source.view().cropped(enlargement.texels);
        let pixels = enlargement.pixels;
        let placed_at = |area| View { area, ..source };

        let Some(Resampling { axes, texels }) = enlargement.resampling else {
            return target.copy_from(placed_at(pixels));
        };
        let level = self.resources.level;
        let resampler = &mut self.images.resampler;
        resampler.resample(level, axes, placed_at(texels), pixels, target);
    }
}

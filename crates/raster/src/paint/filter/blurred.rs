//! Blurs and shadows: which pixels they ask for, and at what resolution.

use fearless_simd::dispatch;
use kurbo::Vec2;

use super::Stage;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::paint::{Painter, blur};
use crate::pixel::{alpha, over, scale};

/// A wider blur than this many pixels is done at a lower resolution.
const WIDEST_BLUR: f64 = 16.0;

impl Painter<'_> {
    /// `deviation` is along the axes of the input's coordinates.
    pub(super) fn blurred(&mut self, input: Stage<'_>, deviation: Vec2, area: Area) -> Bitmap {
        let pixels = input.in_pixels(deviation);
        if let Some(coarse) = input.coarser(pixels / WIDEST_BLUR) {
            return self.resampled(coarse.enlarge, area, |painter, area| {
                painter.blurred(coarse.stage, deviation, area)
            });
        }

        let source = self.pixels_of(input, area.grown(blur::reach(pixels.x.max(pixels.y))));
        dispatch!(self.resources.level, _simd => blur::blur(source, pixels.x, pixels.y))
            .cropped(area)
    }

    pub(super) fn with_shadow(
        &mut self,
        input: Stage<'_>,
        offset: Vec2,
        deviation: Vec2,
        color: u32,
        area: Area,
    ) -> Bitmap {
        let mut bitmap = self.resampled(input.shift_by(offset), area, |painter, area| {
            painter.blurred(input, deviation, area)
        });

        let content = self.pixels_of(input, area);
        let put_over = |content, blurred| over(content, scale(color, alpha(blurred)));
        dispatch!(self.resources.level, _simd => bitmap.combine(content.view(), put_over));
        bitmap
    }
}

//! Blurs and shadows of a stage.

use fearless_simd::dispatch;
use kurbo::{Affine, Vec2};

use super::Stage;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::fingerprint::Fingerprint;
use crate::paint::Painter;
use crate::paint::blur::{self, Blur};
use crate::pixel::{alpha, over, scale};

impl blur::Input for Stage<'_> {
    fn fingerprint(&self) -> Fingerprint {
        Stage::fingerprint(self)
    }

    fn ink(&self) -> Area {
        Stage::ink(self)
    }

    fn corner(&self) -> Vec2 {
        Stage::corner(self)
    }

    fn paint(&self, painter: &mut Painter<'_>, zoom: Affine, area: Area) -> Bitmap {
        painter.pixels_of(self.under(zoom * self.map), area)
    }
}

impl Painter<'_> {
    /// Replaces `area` of `target`. `deviation` is along the axes of the input's coordinates.
    pub(super) fn blur_into(
        &mut self,
        input: Stage<'_>,
        deviation: Vec2,
        area: Area,
        target: &mut Bitmap,
    ) {
        Blur::new(&input, input.in_pixels(deviation)).paint(self, Vec2::ZERO, area, target);
    }

    pub(super) fn with_shadow(
        &mut self,
        input: Stage<'_>,
        offset: Vec2,
        deviation: Vec2,
        color: u32,
        area: Area,
    ) -> Bitmap {
        let mut bitmap = Bitmap::new(area);
        let offset = input.shift_by(offset).translation();
        Blur::new(&input, input.in_pixels(deviation)).paint(self, offset, area, &mut bitmap);

        let content = self.pixels_of(input, area);
        let put_over = |content, blurred| over(content, scale(color, alpha(blurred)));
        dispatch!(self.resources.level, _simd => bitmap.combine(content.view(), put_over));
        bitmap
    }
}

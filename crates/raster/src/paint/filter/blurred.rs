//! Blurs and shadows of a stage.

use fearless_simd::dispatch;
use kurbo::{Affine, Vec2};

use super::Stage;
use crate::affine::is_invertible;
use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::content::{Item, ItemKind, Paint, Picture};
use crate::filter::Operation;
use crate::fingerprint::Fingerprint;
use crate::paint::Painter;
use crate::paint::blur::{self, Blur, Demand};
use crate::pixel::{alpha, over, scale};
use crate::stack::descend;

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

    fn only_color(&self) -> Option<u32> {
        match self.step().operation {
            Operation::Source => color_of_text(self.content),
            _ => None,
        }
    }

    fn read(
        &self,
        painter: &mut Painter<'_>,
        zoom: Affine,
        area: Area,
        process: &dyn Fn(View<'_>) -> Bitmap,
    ) -> Bitmap {
        let stage = self.under(zoom * self.map);

        let step = stage.step();
        if matches!(step.operation, Operation::Source) && !step.is_cached {
            return painter.read_content(stage, area, process);
        }
        process(painter.pixels_of(stage, area).view())
    }
}

/// The colour of a picture that is nothing but text in one colour, as a text's shadow is.
fn color_of_text(picture: &Picture) -> Option<u32> {
    let color_of = |item: &Item| match item.kind {
        ItemKind::Text(_, Paint::Solid(color)) => Some(color),
        _ => None,
    };

    let first = color_of(picture.items().first()?)?;
    for item in picture.items() {
        if color_of(item)? != first {
            return None;
        }
    }
    Some(first)
}

impl Painter<'_> {
    /// What `process` makes of an area of the content. That is painted into memory which is used
    /// again and again, and so stays in the processor's cache.
    fn read_content(
        &mut self,
        stage: Stage<'_>,
        area: Area,
        process: &dyn Fn(View<'_>) -> Bitmap,
    ) -> Bitmap {
        let inked = area.intersect(stage.ink());
        let mut pixels = self.spare_bitmaps.pop().unwrap_or_default();
        pixels.reuse_for(area);

        let result = if inked.is_empty() || !is_invertible(stage.map) {
            pixels.clear(area);
            process(pixels.view())
        } else if let Some(texels) = self.laid_on_pixels(stage.content, stage.map, inked) {
            if texels.area == area {
                process(texels)
            } else {
                pixels.clear(area);
                pixels.copy_from(texels);
                process(pixels.view())
            }
        } else {
            if inked != area {
                pixels.clear(area);
            }
            descend(|| self.paint_into(stage.content, stage.map, inked, &mut pixels));
            process(pixels.view())
        };

        self.spare_bitmaps.push(pixels);
        result
    }

    /// Replaces an area of `target`. `deviation` is along the axes of the input's coordinates.
    pub(super) fn blur_into(
        &mut self,
        input: Stage<'_>,
        deviation: Vec2,
        demand: Demand,
        target: &mut Bitmap,
    ) {
        Blur::new(&input, input.in_pixels(deviation)).paint(self, Vec2::ZERO, demand, target);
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
        let blur = Blur::new(&input, input.in_pixels(deviation)).silhouette();
        blur.paint(self, offset, Demand::anywhere(area), &mut bitmap);

        let content = self.pixels_of(input, area);
        let put_over = |content, blurred| over(content, scale(color, alpha(blurred)));
        dispatch!(self.resources.level, _simd => bitmap.combine(content.view(), put_over));
        bitmap
    }
}

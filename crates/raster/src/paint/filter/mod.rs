//! Computes the steps of a filter's [`Plan`].
//!
//! Pixels are pulled: a tile asks the last step for an area, and each step asks its inputs for what
//! it needs of them. A step that is asked more than once is cached in squares on a fixed grid, so a
//! tile finds its share ready, and a graph costs in proportion to its steps and not to its paths.
//!
//! Every operation gives a pixel the same bytes whatever area it is asked for.

mod blurred;
mod color;
mod convolve;
mod displace;
mod extend;
mod lighting;
mod morphology;
mod operate;
mod stage;
mod turbulence;

use fearless_simd::dispatch;
use kurbo::{Affine, Vec2};

use super::blur::Demand;
use super::image::{Sampler, Texels};
use super::{Painter, Placement};
use crate::affine::{axis_lengths, is_upright};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::{Extend, Picture, Smoothing};
use crate::coverage::OctetSet;
use crate::filter::{Operation, Plan, SQUARE};
use crate::stack::descend;
use stage::Stage;

/// A filter whose axes are skewed closer than about 7 degrees, so that a pixel would take more than
/// this many of its own, is computed at a lower resolution.
pub(crate) const MOST_SQUEEZE: f64 = 8.0;

/// Only a map that is all but singular resamples more texels at once, and it shows next to nothing.
const MOST_RESAMPLED: usize = 256 * SQUARE * SQUARE;

/// The pixels for each unit of its two axes, of a filter that is computed along them.
pub(crate) fn aligned_scale(map: Affine) -> Vec2 {
    // A steep skew would squeeze any number of its pixels into one.
    let lengths = axis_lengths(map);
    let squeeze = lengths.x * lengths.y / map.determinant().abs();
    lengths * (MOST_SQUEEZE / squeeze).min(1.0)
}

impl Painter<'_> {
    /// A spare tile with a filtered picture inside the scissor, and nothing outside it.
    pub(super) fn filtered(
        &mut self,
        picture: &Picture,
        filters: Option<&Plan>,
        at: &Placement,
        tile: Area,
    ) -> Bitmap {
        let mut result = self.tiles.take_transparent(tile);
        match filters {
            Some(plan) if !plan.only_recolors() => self.last_step(picture, plan, at, &mut result),
            _ => self.paint(picture, picture.all(), at, &mut result),
        }

        if let Some(plan) = filters {
            for matrix in plan.recolorings() {
                dispatch!(self.resources.level, _simd => color::recolor(&mut result.pixels, matrix));
            }
        }
        result
    }

    fn last_step(&mut self, picture: &Picture, plan: &Plan, at: &Placement, tile: &mut Bitmap) {
        let stage = Stage::last_of(plan, picture, at.map);
        if let Some(coarse) = stage.coarser(Vec2::splat(plan.coarseness(at.map))) {
            let source = |painter: &mut Self, area| painter.under_any_map(coarse.stage, area);
            return tile.copy_from(self.resampled(coarse.enlarge, at.scissor, source).view());
        }

        // The commonest filter needs no bitmap on its way to the tile.
        if let Operation::Blur(deviation) = stage.step().operation
            && stage.suits_its_map()
        {
            let demand = Demand {
                area: at.scissor.intersect(stage.ink()),
                window: Some(at.window),
            };
            return self.blur_into(stage.input(0), deviation, demand, tile);
        }
        tile.copy_from(self.under_any_map(stage, at.scissor).view());
    }

    /// The pixels of a stage whose map may not suit its step. It is then computed along its own
    /// axes, and turned afterwards.
    fn under_any_map(&mut self, stage: Stage<'_>, area: Area) -> Bitmap {
        if stage.suits_its_map() {
            return self.pixels_of(stage, area);
        }

        let lengths = aligned_scale(stage.map);
        let mut aligned = Affine::scale_non_uniform(lengths.x, lengths.y);
        let mut turn = stage.map * aligned.inverse();

        // A flip or a quarter turn takes pixels to pixels, if the fraction of one is moved before it.
        if is_upright(stage.map) {
            let [a, b, c, d, ..] = stage.map.as_coeffs();
            turn = Affine::new([a, b, c, d, 0.0, 0.0].map(sign));
            aligned = turn.inverse() * stage.map;
        }
        self.resampled(turn, area, |painter, area| {
            painter.pixels_of(stage.under(aligned), area)
        })
    }

    /// The pixels of `area`, where `map` takes those of `source` to them.
    fn resampled(
        &mut self,
        map: Affine,
        area: Area,
        source: impl FnOnce(&mut Self, Area) -> Bitmap,
    ) -> Bitmap {
        let needed = Area::around(map.inverse().transform_rect_bbox(area.rect())).grown(1);
        if needed.is_empty() || needed.len() > MOST_RESAMPLED {
            return Bitmap::new(area);
        }

        let source = source(self, needed);
        let texels = Texels::Bitmap(&source);
        let sampler = Sampler::new(texels, map, [Extend::Pad; 2], Smoothing::Smooth);
        self.by_tiles(area, 0, |painter, part, tile| {
            let wanted = OctetSet::touching(part.relative_to(tile.area));
            painter.sample(&sampler, wanted, tile);
        })
    }

    /// The pixels of a stage whose map suits its step.
    fn pixels_of(&mut self, stage: Stage<'_>, area: Area) -> Bitmap {
        let ink = stage.ink();
        let inked = area.intersect(ink);
        if inked.is_empty() {
            return Bitmap::new(area);
        }

        if !stage.step().is_cached {
            let bitmap = descend(|| self.operate(stage, inked));
            return if inked == area {
                bitmap
            } else {
                bitmap.cropped(area)
            };
        }

        let cache = &self.resources.cache;
        let key = stage.fingerprint();
        let mut bitmap = Bitmap::new(area);
        for square in inked.cells(SQUARE, SQUARE) {
            let compute = || descend(|| self.operate(stage, square.intersect(ink)));
            bitmap.copy_from(cache.hold(key.with_area(square), compute).view());
        }
        bitmap
    }
}

/// −1, 0 or 1.
fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

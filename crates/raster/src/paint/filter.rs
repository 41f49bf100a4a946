//! Filter functions.
//!
//! The output of each filter that reads its neighbours is cached in squares on a fixed grid, so a
//! tile finds its share ready, and only what is seen is ever computed.

use fearless_simd::dispatch;
use kurbo::{Affine, Vec2};

use super::color_matrix::recolor;
use super::image::{Sampler, Texels};
use super::{Painter, Placement, blur, color_matrix};
use crate::affine::{axis_lengths, is_upright};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::{Color, Extend, Filter, Picture, Smoothing};
use crate::coverage::OctetSet;
use crate::fingerprint::{Fingerprint, Subject};
use crate::pixel::{alpha, over, scale};
use crate::stack::descend;

/// The side of a cached square.
const SQUARE: usize = 256;

/// A wider blur than this many pixels is done at a lower resolution.
const WIDEST_BLUR: f64 = 16.0;

/// Filters beyond this many are ignored.
const MOST_FILTERS: usize = 16;

/// Only a map that is all but singular resamples more texels at once, and it shows next to nothing.
const MOST_RESAMPLED: usize = 256 * SQUARE * SQUARE;

/// A picture after some of its filters, under a map that keeps a blur's axes upright.
#[derive(Clone, Copy)]
struct Stage<'a> {
    picture: &'a Picture,
    filters: &'a [Filter],
    map: Affine,
}

impl Stage<'_> {
    /// The pixels outside which it is transparent.
    fn ink(&self) -> Area {
        let reach = Filter::reach(self.filters, self.picture.bounds());
        Area::around(self.map.transform_rect_bbox(reach)).grown(1)
    }

    fn fingerprint(&self) -> Fingerprint {
        let print = Fingerprint::of(Subject::FilterStage)
            .with(self.picture.fingerprint())
            .with_map(self.map);
        Filter::fingerprint(self.filters, print)
    }
}

impl Painter<'_> {
    /// A spare tile with a filtered picture inside the scissor, and nothing outside it.
    pub(super) fn filtered(
        &mut self,
        picture: &Picture,
        filters: &[Filter],
        at: &Placement,
        tile: Area,
    ) -> Bitmap {
        // The filters after the last that reads its neighbours are cheap, and are not cached.
        let filters = &filters[..filters.len().min(MOST_FILTERS)];
        let last_spreading = filters
            .iter()
            .rposition(|filter| color_matrix(filter).is_none());
        let (spreading, local) = filters.split_at(last_spreading.map_or(0, |last| last + 1));

        let mut result = self.tiles.take_transparent(tile);
        if spreading.is_empty() {
            self.paint(picture, picture.all(), at, &mut result);
        } else {
            let stage = Stage {
                picture,
                filters: spreading,
                map: at.map,
            };
            result.copy_from(self.under_any_map(stage, at.scissor).view());
        }

        for filter in local {
            self.recolor(filter, &mut result);
        }
        result
    }

    /// A stage whose map may turn a blur's axes unequally.
    fn under_any_map(&mut self, stage: Stage<'_>, area: Area) -> Bitmap {
        let [a, b, c, d, ..] = stage.map.as_coeffs();
        let keeps_circles = a == d && b == -c;
        if is_upright(stage.map) || keeps_circles {
            return self.cached(stage, area);
        }

        let lengths = axis_lengths(stage.map);
        let unturned = Stage {
            map: Affine::scale_non_uniform(lengths.x, lengths.y),
            ..stage
        };
        let rest = stage.map * unturned.map.inverse();
        self.resampled(rest, area, |painter, area| painter.cached(unturned, area))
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

    fn cached(&mut self, stage: Stage<'_>, area: Area) -> Bitmap {
        let cache = &self.resources.cache;
        let key = stage.fingerprint();
        let ink = stage.ink();

        let mut bitmap = Bitmap::new(area);
        for square in area.intersect(ink).cells(SQUARE, SQUARE) {
            let compute = || descend(|| self.compute(stage, square.intersect(ink)));
            bitmap.copy_from(cache.hold(key.with_area(square), compute).view());
        }
        bitmap
    }

    fn compute(&mut self, stage: Stage<'_>, area: Area) -> Bitmap {
        let Stage { picture, map, .. } = stage;
        let Some((filter, earlier)) = stage.filters.split_last() else {
            return self.paint_bitmap(picture, picture.all(), map, area);
        };

        let input = Stage {
            filters: earlier,
            ..stage
        };
        match *filter {
            Filter::Blur(_) => self.blurred(input, filter.deviation(), area),
            Filter::DropShadow(.., color) => self.with_shadow(input, filter, color, area),
            _ => {
                let mut bitmap = self.cached(input, area);
                self.recolor(filter, &mut bitmap);
                bitmap
            }
        }
    }

    fn recolor(&self, filter: &Filter, bitmap: &mut Bitmap) {
        if let Some(matrix) = color_matrix(filter) {
            dispatch!(self.resources.level, _simd => recolor(&mut bitmap.pixels, &matrix));
        }
    }

    fn with_shadow(
        &mut self,
        input: Stage<'_>,
        shadow: &Filter,
        color: Color,
        area: Area,
    ) -> Bitmap {
        let offset = input.map.with_translation(Vec2::ZERO) * shadow.offset().to_point();
        let shift = Affine::translate(offset.to_vec2());
        let mut bitmap = self.resampled(shift, area, |painter, area| {
            painter.blurred(input, shadow.deviation(), area)
        });

        let color = color.pixel();
        let content = self.cached(input, area);
        let put_over = |content, blurred| over(content, scale(color, alpha(blurred)));
        dispatch!(self.resources.level, _simd => bitmap.combine(content.view(), put_over));
        bitmap
    }

    fn blurred(&mut self, input: Stage<'_>, deviation: f64, area: Area) -> Bitmap {
        let [a, b, c, d, ..] = input.map.as_coeffs();
        let across = deviation * (a * a + c * c).sqrt();
        let down = deviation * (b * b + d * d).sqrt();

        if across.max(down) > WIDEST_BLUR {
            // The thousandth keeps rounding from leaving the smaller blur just too wide.
            let factor = |deviation: f64| (deviation / WIDEST_BLUR * 1.001).ceil().max(1.0);

            // The coarse grid starts at the content, so that it is the same wherever that lies.
            let corner = input.ink().rect().origin().to_vec2();
            let enlarge =
                Affine::scale_non_uniform(factor(across), factor(down)).then_translate(corner);
            let coarse = Stage {
                map: enlarge.inverse() * input.map,
                ..input
            };
            return self.resampled(enlarge, area, |painter, area| {
                painter.blurred(coarse, deviation, area)
            });
        }

        let source = self.cached(input, area.grown(blur::reach(across.max(down))));
        dispatch!(self.resources.level, _simd => blur::blur(source, across, down)).cropped(area)
    }
}

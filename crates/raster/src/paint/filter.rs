//! Filter functions.
//!
//! The output of each filter that reads its neighbours is cached in squares on a fixed grid, so a
//! tile finds its share ready, and only what is seen is ever computed.

use std::sync::Arc;

use fearless_simd::dispatch;
use kurbo::{Affine, Vec2};

use super::image::{Sampler, Wrap};
use super::{Placement, Resources, Shader, blur, coverage::Coverage, fill, is_upright, stretch};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::{Filter, Picture, Smoothing};
use crate::pixel::{alpha, over, pack, scale, unpack};

/// The side of a cached square.
const SQUARE: usize = 256;

/// A wider blur than this many pixels is done at a lower resolution.
const WIDEST_BLUR: f64 = 16.0;

/// Filters beyond this many are ignored.
const MOST_FILTERS: usize = 16;

/// A picture after some of its filters, under a map that keeps a blur's axes upright.
#[derive(Clone, Copy)]
struct Stage<'a> {
    picture: &'a Picture,
    filters: &'a [Filter],
    map: Affine,
}

impl Resources {
    /// The pixels of `at.scissor` of a filtered picture.
    pub(super) fn filtered(&self, picture: &Picture, filters: &[Filter], at: Placement) -> Bitmap {
        let filters = &filters[..filters.len().min(MOST_FILTERS)];
        let spreading = filters
            .iter()
            .rposition(|filter| color_matrix(filter).is_none())
            .map_or(0, |last| last + 1);
        let stage = |map| Stage {
            picture,
            filters: &filters[..spreading],
            map,
        };
        let [a, b, c, d, ..] = at.map.as_coeffs();
        let mut bitmap = if spreading == 0 {
            let mut bitmap = Bitmap::new(at.scissor);
            self.paint_items(picture.items(), at, &mut bitmap);
            bitmap
        } else if is_upright(at.map) || (a == d && b == -c) {
            self.stage(stage(at.map), at.scissor)
        } else {
            let Vec2 { x, y } = stretch(at.map);
            let unturned = Affine::scale_non_uniform(x, y);
            self.resampled(at.map * unturned.inverse(), at.scissor, |area| {
                self.stage(stage(unturned), area)
            })
        };
        for matrix in filters[spreading..].iter().filter_map(color_matrix) {
            recolor(&mut bitmap, &matrix);
        }
        bitmap
    }

    /// The pixels of `area`, where `map` takes those of `source` to them.
    fn resampled(&self, map: Affine, area: Area, source: impl FnOnce(Area) -> Bitmap) -> Bitmap {
        let (mut bitmap, needed) = (
            Bitmap::new(area),
            Area::around(map.inverse().transform_rect_bbox(area.rect())).grown(1),
        );
        // Only a map that is all but singular needs more, and it shows next to nothing.
        if needed.len() <= 256 * SQUARE * SQUARE {
            let shader = Shader::Image(Sampler::new(
                Arc::new(source(needed)),
                map,
                Wrap::Clamp,
                Smoothing::Smooth,
            ));
            dispatch!(self.level, simd => fill::shaded(simd, &Coverage::full(area), &shader, &mut bitmap));
        }
        bitmap
    }

    fn stage(&self, stage: Stage<'_>, area: Area) -> Bitmap {
        let ink = Area::around(
            stage
                .map
                .transform_rect_bbox(Filter::reach(stage.filters, stage.picture.bounds())),
        )
        .grown(1);
        let key = Filter::fingerprint(
            stage.filters,
            stage
                .picture
                .fingerprint()
                .with_numbers(stage.map.as_coeffs()),
        );
        let mut bitmap = Bitmap::new(area);
        for square in area.intersect(ink).cells(SQUARE, SQUARE) {
            bitmap.copy_from(&self.cache.hold(key.with_area(square), || {
                self.compute(stage, square.intersect(ink))
            }));
        }
        bitmap
    }

    fn compute(&self, stage: Stage<'_>, area: Area) -> Bitmap {
        let Some((filter, earlier)) = stage.filters.split_last() else {
            let mut bitmap = Bitmap::new(area);
            self.paint_items(
                stage.picture.items(),
                Placement::new(stage.map, area),
                &mut bitmap,
            );
            return bitmap;
        };
        let input = Stage {
            filters: earlier,
            ..stage
        };
        let (deviation, offset) = filter.spread();
        match filter {
            Filter::Blur(_) => self.blurred(input, deviation, area),
            Filter::DropShadow(.., color) => {
                let shift = Affine::translate(
                    (stage.map * offset.to_point() - stage.map.translation()).to_vec2(),
                );
                let mut shadow =
                    self.resampled(shift, area, |area| self.blurred(input, deviation, area));
                let color = color.pixel();
                shadow.combine(&self.stage(input, area), |source, shadow| {
                    over(source, scale(color, alpha(shadow)))
                });
                shadow
            }
            _ => {
                let mut bitmap = self.stage(input, area);
                color_matrix(filter).inspect(|matrix| recolor(&mut bitmap, matrix));
                bitmap
            }
        }
    }

    fn blurred(&self, input: Stage<'_>, deviation: f64, area: Area) -> Bitmap {
        let [a, b, c, d, ..] = input.map.as_coeffs();
        let [across, down] = [a * a + c * c, b * b + d * d].map(|square| deviation * square.sqrt());
        if across.max(down) > WIDEST_BLUR {
            let [x, y] =
                [across, down].map(|deviation| (deviation / WIDEST_BLUR * 1.001).ceil().max(1.0));
            let grow = Affine::scale_non_uniform(x, y);
            let small = Stage {
                map: grow.inverse() * input.map,
                ..input
            };
            return self.resampled(grow, area, |area| self.blurred(small, deviation, area));
        }
        let source = self.stage(input, area.grown(blur::reach(across.max(down))));
        dispatch!(self.level, _simd => blur::blur(source, across, down)).cropped(area)
    }
}

/// The rows for red, green, blue and alpha of a filter that reads no neighbours (Filter Effects §13.1).
pub(crate) fn color_matrix(filter: &Filter) -> Option<[[f32; 5]; 4]> {
    const LUMA: [f32; 3] = [0.2126, 0.7152, 0.0722];
    const ROUGH_LUMA: [f32; 3] = [0.213, 0.715, 0.072];
    const SEPIA: [[f32; 3]; 3] = [
        [0.393, 0.769, 0.189],
        [0.349, 0.686, 0.168],
        [0.272, 0.534, 0.131],
    ];
    const QUARTER_TURN: [[f32; 3]; 3] = [
        [-0.213, -0.715, 0.928],
        [0.143, 0.140, -0.283],
        [-0.787, 0.715, 0.072],
    ];
    let unit = |row: usize, column: usize| f32::from(row == column);
    let matrix = |entry: &dyn Fn(usize, usize) -> f32, offset: f32, alpha: f32| {
        let row = |row| [entry(row, 0), entry(row, 1), entry(row, 2), 0.0, offset];
        [row(0), row(1), row(2), [0.0, 0.0, 0.0, alpha, 0.0]]
    };
    let line =
        |slope: f32, offset: f32| matrix(&|row, column| slope * unit(row, column), offset, 1.0);
    let toward = |goal: [[f32; 3]; 3], share: f32| {
        matrix(
            &|row, column| unit(row, column) * (1.0 - share) + goal[row][column] * share,
            0.0,
            1.0,
        )
    };
    Some(match *filter {
        Filter::Blur(_) | Filter::DropShadow(..) => return None,
        Filter::Brightness(amount) => line(amount, 0.0),
        Filter::Contrast(amount) => line(amount, 0.5 - 0.5 * amount),
        Filter::Invert(amount) => line(1.0 - 2.0 * amount.min(1.0), amount.min(1.0)),
        Filter::Grayscale(amount) => toward([LUMA; 3], amount.min(1.0)),
        Filter::Saturate(amount) => toward([ROUGH_LUMA; 3], 1.0 - amount),
        Filter::Sepia(amount) => toward(SEPIA, amount.min(1.0)),
        Filter::Opacity(amount) => matrix(&unit, 0.0, amount.min(1.0)),
        Filter::HueRotate(degrees) => {
            let (sin, cos) = multiplane_geometry::sin_cos_degrees(degrees.into());
            let grey = |column: usize| ROUGH_LUMA[column];
            matrix(
                &|row, column| {
                    grey(column)
                        + cos as f32 * (unit(row, column) - grey(column))
                        + sin as f32 * QUARTER_TURN[row][column]
                },
                0.0,
                1.0,
            )
        }
    })
}

fn recolor(bitmap: &mut Bitmap, matrix: &[[f32; 5]; 4]) {
    for pixel in &mut bitmap.pixels {
        // Premultiplied colour goes through the same matrix if the offset is multiplied too.
        let [r, g, b, a] = unpack(*pixel);
        let fade = matrix[3][3];
        let channel = |row: &[f32; 5]| (row[0] * r + row[1] * g + row[2] * b + row[4] * a) * fade;
        *pixel = pack([
            channel(&matrix[0]),
            channel(&matrix[1]),
            channel(&matrix[2]),
            a * fade,
        ]);
    }
}

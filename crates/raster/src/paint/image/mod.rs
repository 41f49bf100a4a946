//! Resamples images under an affine map.
//!
//! An image that is drawn at less than half its size is first reduced, by areas, to
//! twice the size that it is drawn at, or to that very size if its texels then fall on pixels. The
//! [sampler](Sampler) then gives an [`upright`] pixel the mean of the texels under it, and a
//! [`turned`] one up to four bilinear taps. It reads a window of [texels](Texels) in which the image has already been extended, so
//! its loops know nothing of sides.

mod enlargement;
mod sampler;
mod texels;
mod turned;
mod upright;

use fearless_simd::dispatch;
use kurbo::{Affine, Size};

use super::{Painter, Resources};
use crate::affine::{axis_lengths, is_upright, is_whole_pixel, without_noise};
use crate::area::{Area, floor};
use crate::bitmap::{Bitmap, View};
use crate::content::{ImageBrush, Paint, Picture};
use crate::coverage::OctetSet;
use crate::pixel::scale;
use texels::TexelReader;
use upright::Resampler;

pub(super) use enlargement::Enlargement;
pub(super) use sampler::Sampler;
pub(super) use texels::Texels;

/// One thread's working memory for images.
pub(super) struct ImageMemory<'a> {
    reader: TexelReader<'a>,
    resampler: Resampler,
}

impl<'a> ImageMemory<'a> {
    pub(super) fn new(resources: &'a Resources) -> Self {
        Self {
            reader: TexelReader::new(resources),
            resampler: Resampler::default(),
        }
    }
}

/// How many texels each way a cell of `size` should have under `map`: one for each pixel if they
/// then coincide, and otherwise two, which keeps it sharp when it is resampled.
pub(super) fn resolution(size: Size, map: Affine) -> Size {
    const NOISE: f64 = 1e-6;

    let lengths = axis_lengths(map);
    let pixels = Size::new(size.width * lengths.x, size.height * lengths.y);
    let corner = map.translation();
    let is_whole = |value: f64| (value - value.round()).abs() < NOISE;
    let places = [pixels.width, pixels.height, corner.x, corner.y];

    let texels = if is_upright(map) && places.into_iter().all(is_whole) {
        pixels.round()
    } else {
        (2.0 * pixels - Size::new(NOISE, NOISE)).ceil()
    };
    texels.max(Size::new(1.0, 1.0))
}

impl Painter<'_> {
    /// Gives at least the `wanted` octets of a tile the colours of a brush.
    pub(super) fn shade_image(
        &mut self,
        brush: &ImageBrush,
        map: Affine,
        wanted: OctetSet,
        colors: &mut Bitmap,
    ) {
        let image = &brush.image;
        let mut map = without_noise(map * brush.transform);
        let mut texels = Texels::Image(image);

        let size = image.area().rect().size();
        let reduced = resolution(size, map).min(size);
        let lengths = axis_lengths(map);
        if reduced != size && lengths.x.min(lengths.y) < 0.5 {
            let area = Area::around(reduced.to_rect());
            texels = Texels::Reduced { image, area };
            map *=
                Affine::scale_non_uniform(size.width / reduced.width, size.height / reduced.height);
        }

        let extend = [brush.extend_x, brush.extend_y];
        self.sample(
            &Sampler::new(texels, map, extend, brush.smoothing),
            wanted,
            colors,
        );

        let alpha = brush.alpha_byte();
        if alpha < 255 {
            dispatch!(self.resources.level, _simd => for pixel in &mut colors.pixels {
                *pixel = scale(*pixel, alpha);
            });
        }
    }

    /// What a picture has within `area`, if it is one image's texels laid on pixels. A backdrop and
    /// a filtered layer are such pictures, and reading them is several times as quick as painting.
    pub(super) fn laid_on_pixels<'v>(
        &'v mut self,
        picture: &'v Picture,
        map: Affine,
        area: Area,
    ) -> Option<View<'v>> {
        let [only] = picture.items() else {
            return None;
        };
        let (rect, Paint::Image(brush)) = only.as_filled_rect()? else {
            return None;
        };

        let filled = map.transform_rect_bbox(rect);
        let to_pixels = without_noise(map * brush.transform);
        let is_aligned = is_upright(map) && is_whole_pixel(to_pixels) && filled == filled.round();
        if !is_aligned || brush.alpha_byte() < 255 {
            return None;
        }

        let shown = area.intersect(Area::around(filled));
        if shown.is_empty() {
            return None;
        }

        let corner = to_pixels.translation();
        let texels = shown.moved(-floor(corner.x), -floor(corner.y));
        let extend = [brush.extend_x, brush.extend_y];
        let reader = &mut self.images.reader;
        Some(View {
            area: shown,
            ..reader.window(Texels::Image(&brush.image), extend, texels)
        })
    }

    /// Gives at least the `wanted` octets of a tile a sampler's colours.
    pub(super) fn sample(&mut self, sampler: &Sampler<'_>, wanted: OctetSet, colors: &mut Bitmap) {
        let ImageMemory { reader, resampler } = &mut self.images;
        sampler.shade(self.resources.level, reader, resampler, wanted, colors);
    }
}

//! anyrender's paints as brushes, and the images behind them.

use std::any::Any;
use std::sync::Arc;

use anyrender::{Paint, PaintRef, RegisterResourceError, RegisterResourceErrorKind, ResourceId};
use kurbo::Affine;
use multiplane_raster::{Brush, Color, Image, ImageBrush, PixelFormat, Smoothing};
use peniko::{Blob, ImageAlphaType, ImageData, ImageFormat, ImageQuality, ImageSampler};
use rustc_hash::FxHashMap;

use crate::cache::FrameCache;
use crate::{Error, gradient};

pub(crate) fn color(color: peniko::Color) -> Color {
    Color(color.components)
}

/// A blob never changes, but a host may read one in several ways.
#[derive(PartialEq, Eq, Hash)]
struct ImageKey {
    blob: u64,
    width: u32,
    height: u32,
    format: PixelFormat,
}

struct KeptImage {
    /// The image shares this one handle, so the blob's count tells whether the host still has one.
    blob: Arc<Blob<u8>>,
    image: Result<Image, Error>,
}

/// Makes brushes. An image is read and fingerprinted once, however many frames show it.
#[derive(Default)]
pub(crate) struct Brushes {
    images: FrameCache<ImageKey, KeptImage>,
    resources: FxHashMap<ResourceId, Image>,
}

impl Brushes {
    /// The brush for a paint whose own coordinates `transform` takes to the shape's. A custom paint
    /// has no transform to set, so that is left to the caller.
    pub(crate) fn brush(&mut self, paint: PaintRef<'_>, transform: Affine) -> Result<Brush, Error> {
        Ok(match paint {
            Paint::Solid(solid) => color(solid).into(),
            Paint::Gradient(gradient) => gradient::convert(gradient, transform).into(),
            Paint::Image(brush) => sampled(self.image(brush.image)?, brush.sampler, transform),
            Paint::Resource(brush) => {
                sampled(self.resource(brush.image)?, brush.sampler, transform)
            }
            Paint::Custom(custom) => {
                let brush = custom.downcast_ref::<Brush>();
                brush.ok_or(Error::UnknownPaint)?.clone()
            }
        })
    }

    fn image(&mut self, data: &ImageData) -> Result<Image, Error> {
        let format = pixel_format(data)?;
        let key = ImageKey {
            blob: data.data.id(),
            width: data.width,
            height: data.height,
            format,
        };

        let kept = self.images.get_or_insert_with(key, || {
            let blob = Arc::new(data.data.clone());
            let stride = (data.width as usize).saturating_mul(4);
            let image = Image::from_shared(blob.clone(), data.width, data.height, stride, format);
            KeptImage {
                blob,
                image: image.map_err(Error::Image),
            }
        });
        kept.image.clone()
    }

    pub(crate) fn resource(&self, id: ResourceId) -> Result<Image, Error> {
        let image = self.resources.get(&id);
        image.cloned().ok_or(Error::UnknownResource(id))
    }

    pub(crate) fn register(
        &mut self,
        resource: &dyn Any,
    ) -> Result<ResourceId, RegisterResourceError> {
        let image = if let Some(image) = resource.downcast_ref::<Image>() {
            image.clone()
        } else if let Some(data) = resource.downcast_ref::<ImageData>() {
            self.image(data).map_err(|error| RegisterResourceError {
                kind: RegisterResourceErrorKind::Other,
                message: Some(error.to_string()),
            })?
        } else {
            return Err(RegisterResourceError {
                kind: RegisterResourceErrorKind::UnsupportedResourceKind,
                message: Some(
                    "a resource is a peniko::ImageData or a multiplane_raster::Image".into(),
                ),
            });
        };

        let id = ResourceId::new();
        self.resources.insert(id, image);
        Ok(id)
    }

    pub(crate) fn unregister(&mut self, id: ResourceId) {
        self.resources.remove(&id);
    }

    pub(crate) fn end_frame(&mut self) {
        // A video makes an image for each frame, and those must not pile up.
        self.images.end_frame(|kept| kept.blob.strong_count() == 1);
    }
}

fn pixel_format(data: &ImageData) -> Result<PixelFormat, Error> {
    use ImageAlphaType::{Alpha, AlphaPremultiplied};

    Ok(match (data.format, data.alpha_type) {
        (ImageFormat::Rgba8, Alpha) => PixelFormat::Rgba,
        (ImageFormat::Rgba8, AlphaPremultiplied) => PixelFormat::RgbaPremultiplied,
        (ImageFormat::Bgra8, Alpha) => PixelFormat::Bgra,
        (ImageFormat::Bgra8, AlphaPremultiplied) => PixelFormat::BgraPremultiplied,
        _ => return Err(Error::ImageFormat),
    })
}

fn sampled(image: Image, sampler: ImageSampler, transform: Affine) -> Brush {
    let smoothing = match sampler.quality {
        ImageQuality::Low => Smoothing::Pixelated,
        ImageQuality::Medium | ImageQuality::High => Smoothing::Smooth,
    };
    let extend_x = gradient::extend(sampler.x_extend);
    let extend_y = gradient::extend(sampler.y_extend);

    ImageBrush::new(image)
        .with_transform(transform)
        .with_extend(extend_x, extend_y)
        .with_smoothing(smoothing)
        .with_alpha(sampler.alpha)
        .into()
}

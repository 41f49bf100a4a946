//! Images: their pixels, their SVG documents or what CSS makes them from, and their natural sizes.

mod choice;
mod decode;
mod natural_size;
mod orientation;
mod profile;
mod srcset;

use std::sync::Arc;

use kurbo::Size;
use multiplane_css::values::{Gradient, ImageOrientation, Portion};
use multiplane_raster::PixelFormat;

pub(crate) use choice::{best_by_density, is_supported_type};
pub(crate) use decode::is_bitmap;
pub(crate) use natural_size::NaturalSize;
pub(crate) use srcset::{Descriptor, candidates};

use crate::dom::Parsed;
use crate::resource::FetchError;
use decode::DecodeError;

#[derive(Clone, Debug)]
pub(crate) enum Image {
    Pixels(multiplane_raster::Image),
    Svg(Arc<SvgImage>),
    Gradient(Arc<Gradient>),
    /// The sum of images, whose shares come to no more than 1.
    CrossFade(Arc<[Portion<Self>]>),
    /// An image with another natural size than its own.
    Resized(Arc<Self>, NaturalSize),
}

/// An SVG file that is used as an image. It is styled and laid out for each size that it is drawn at.
#[derive(Debug)]
pub(crate) struct SvgImage {
    pub parsed: Arc<Parsed>,
    pub natural_size: NaturalSize,
    pub has_view_box: bool,
    /// Whether a view box with no area turns its drawing off.
    pub is_disabled: bool,
}

impl Image {
    pub(crate) fn natural_size(&self) -> NaturalSize {
        match self {
            Self::Pixels(image) => NaturalSize::fixed(image.width().into(), image.height().into()),
            Self::Svg(image) => image.natural_size,
            Self::Gradient(_) => NaturalSize::default(),
            Self::CrossFade(portions) => mean_size(portions),
            Self::Resized(_, size) => *size,
        }
    }

    /// The image with this many of its pixels to a CSS pixel.
    pub(crate) fn with_density(self, density: f64) -> Self {
        if density == 1.0 {
            return self;
        }
        let size = self.natural_size().divided_by(density);
        self.resized(size)
    }

    pub(crate) fn resized(self, size: NaturalSize) -> Self {
        Self::Resized(Arc::new(self), size)
    }

    /// Its pixels, if it is a bitmap.
    pub(crate) fn pixels(&self) -> Option<&multiplane_raster::Image> {
        match self {
            Self::Pixels(image) => Some(image),
            Self::Resized(image, _) => image.pixels(),
            Self::Svg(_) | Self::Gradient(_) | Self::CrossFade(_) => None,
        }
    }
}

/// The weighted mean of the sizes of those images that have one (CSS Images 4 §2.6.1).
fn mean_size(portions: &[Portion<Image>]) -> NaturalSize {
    let mut sum = Size::ZERO;
    let mut weight = 0.0;
    for portion in portions {
        let natural = portion.value.natural_size();
        if let (Some(width), Some(height)) = (natural.width, natural.height) {
            sum += Size::new(width, height) * f64::from(portion.share);
            weight += f64::from(portion.share);
        }
    }

    if weight == 0.0 {
        return NaturalSize::default();
    }
    NaturalSize::fixed(sum.width / weight, sum.height / weight)
}

/// The pixels of a file.
pub(crate) struct Decoded {
    pub image: multiplane_raster::Image,
    /// Whether the file ends too soon, so that some of the pixels are made up.
    pub is_cut_off: bool,
    /// Why its colours were taken to be sRGB, although the file says otherwise.
    pub ignored_profile: Option<profile::Unusable>,
}

impl Decoded {
    pub(crate) fn pixel_count(&self) -> u64 {
        u64::from(self.image.width()) * u64::from(self.image.height())
    }
}

/// Decodes a PNG, JPEG, GIF or WebP file, or returns `None` if it is none of those.
pub(crate) fn decode_pixels(
    bytes: &[u8],
    orientation: ImageOrientation,
    max_pixels: u64,
) -> Result<Option<Decoded>, FetchError> {
    let mut bitmap = match decode::decode(bytes, max_pixels) {
        Ok(bitmap) => bitmap,
        Err(DecodeError::UnknownFormat) => return Ok(None),
        Err(DecodeError::TooLarge) => return Err(FetchError::Limit("image pixels")),
        Err(DecodeError::Damaged(reason)) => {
            return Err(FetchError::Unusable(format!("it is damaged ({reason})")));
        }
    };

    let metadata = std::mem::take(&mut bitmap.metadata);
    let ignored_profile = profile::convert_to_srgb(&mut bitmap.rgba, &metadata.colors).err();
    if orientation == ImageOrientation::FromImage
        && let Some(exif) = &metadata.exif
    {
        bitmap = orientation::upright(bitmap, exif);
    }

    // Opaque pixels need no premultiplying, and are not copied.
    let bytes = Arc::new(bitmap.rgba);
    let stride = bitmap.width as usize * 4;
    let format = PixelFormat::Rgba;
    match multiplane_raster::Image::from_shared(bytes, bitmap.width, bitmap.height, stride, format)
    {
        Ok(image) => Ok(Some(Decoded {
            image,
            is_cut_off: bitmap.is_cut_off,
            ignored_profile,
        })),
        Err(error) => Err(FetchError::Unusable(error.to_string())),
    }
}

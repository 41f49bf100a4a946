//! Images: their pixels or their SVG documents, and their natural sizes.

mod decode;
mod natural_size;
mod orientation;

use std::sync::Arc;

use multiplane_raster::PixelFormat;

pub(crate) use natural_size::NaturalSize;

use crate::dom::Parsed;
use crate::resource::FetchError;
use decode::DecodeError;

#[derive(Clone, Debug)]
pub(crate) enum Image {
    Pixels(multiplane_raster::Image),
    Svg(Arc<SvgImage>),
}

/// An SVG file that is used as an image. It is styled and laid out for each size that it is drawn at.
#[derive(Debug)]
pub(crate) struct SvgImage {
    pub parsed: Arc<Parsed>,
    pub natural_size: NaturalSize,
    pub has_view_box: bool,
}

impl Image {
    pub(crate) fn natural_size(&self) -> NaturalSize {
        match self {
            Self::Pixels(image) => NaturalSize::fixed(image.width().into(), image.height().into()),
            Self::Svg(image) => image.natural_size,
        }
    }
}

/// The pixels of a file.
pub(crate) struct Decoded {
    pub image: multiplane_raster::Image,
    /// Whether the file ends too soon, so that some of the pixels are made up.
    pub is_cut_off: bool,
}

/// Decodes a PNG, JPEG, GIF or WebP file, or returns `None` if it is none of those.
pub(crate) fn decode_pixels(bytes: &[u8], max_pixels: u64) -> Result<Option<Decoded>, FetchError> {
    let bitmap = match decode::decode(bytes, max_pixels) {
        Ok(bitmap) => bitmap,
        Err(DecodeError::UnknownFormat) => return Ok(None),
        Err(DecodeError::TooLarge) => return Err(FetchError::Limit("image pixels")),
        Err(DecodeError::Damaged(reason)) => {
            return Err(FetchError::Unusable(format!("it is damaged ({reason})")));
        }
    };

    let format = PixelFormat::Rgba;
    match multiplane_raster::Image::new(&bitmap.rgba, bitmap.width, bitmap.height, format) {
        Ok(image) => Ok(Some(Decoded {
            image,
            is_cut_off: bitmap.is_cut_off,
        })),
        Err(error) => Err(FetchError::Unusable(error.to_string())),
    }
}

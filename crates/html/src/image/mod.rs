//! Images that a page names: pixels, or SVG documents.

mod decode;
mod orientation;

use std::sync::Arc;

use multiplane_css::Location;
use multiplane_raster::PixelFormat;

use crate::dom::Syntax;
use crate::resource::{FetchError, Loader, Parsed, Url, lock};
use decode::DecodeError;

#[derive(Clone, Debug)]
pub(crate) enum Image {
    Pixels(multiplane_raster::Image),
    Svg(Arc<Parsed>),
}

/// What is known of an object's size from the object alone (CSS Images 3 §4.1).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NaturalSize {
    pub width: Option<f64>,
    pub height: Option<f64>,
    /// Width over height.
    pub ratio: Option<f64>,
}

impl NaturalSize {
    pub(crate) fn fixed(width: f64, height: f64) -> Self {
        Self {
            width: Some(width),
            height: Some(height),
            ratio: Some(width / height).filter(|ratio| ratio.is_normal()),
        }
    }

    /// The largest size of this ratio within `area`, or with `cover`, the smallest around it.
    pub(crate) fn fitted(self, area: kurbo::Size, cover: bool) -> kurbo::Size {
        match self.ratio {
            Some(ratio) if (area.width > area.height * ratio) == cover => {
                (area.width, area.width / ratio).into()
            }
            Some(ratio) => (area.height * ratio, area.height).into(),
            None => area,
        }
    }

    /// The default sizing algorithm (CSS Images 3 §4.3.1).
    pub(crate) fn concrete(
        self,
        width: Option<f64>,
        height: Option<f64>,
        default: kurbo::Size,
    ) -> kurbo::Size {
        let (width, height) = if width.or(height).is_none() {
            (self.width, self.height)
        } else {
            (width, height)
        };
        match (width, height) {
            (Some(width), Some(height)) => (width, height).into(),
            (Some(width), None) => (
                width,
                self.ratio
                    .map(|ratio| width / ratio)
                    .or(self.height)
                    .unwrap_or(default.height),
            )
                .into(),
            (None, Some(height)) => (
                self.ratio
                    .map(|ratio| height * ratio)
                    .or(self.width)
                    .unwrap_or(default.width),
                height,
            )
                .into(),
            (None, None) => self.fitted(default, false),
        }
    }
}

impl Image {
    pub(crate) fn natural_size(&self) -> NaturalSize {
        match self {
            Self::Pixels(image) => NaturalSize::fixed(image.width().into(), image.height().into()),
            Self::Svg(parsed) => parsed
                .document
                .root_element()
                .map_or(NaturalSize::default(), |root| {
                    crate::svg::natural_size(&parsed.document, root)
                }),
        }
    }
}

/// Decodes a PNG, JPEG, GIF or WebP file, or returns `None` if it is none of those.
pub(crate) fn decode_pixels(
    bytes: &[u8],
    max_pixels: u64,
) -> Result<Option<multiplane_raster::Image>, FetchError> {
    match decode::decode(bytes, max_pixels) {
        Ok(bitmap) => multiplane_raster::Image::new(
            &bitmap.rgba,
            bitmap.width,
            bitmap.height,
            PixelFormat::Rgba,
        )
        .map(Some)
        .map_err(|error| FetchError::Unusable(error.to_string())),
        Err(DecodeError::UnknownFormat) => Ok(None),
        Err(DecodeError::TooLarge) => Err(FetchError::Limit("image pixels")),
        Err(DecodeError::Damaged(reason)) => {
            Err(FetchError::Unusable(format!("it is damaged ({reason})")))
        }
    }
}

impl Loader {
    /// The image at `reference`. Each is loaded, or warned about, once.
    pub(crate) fn image(&self, reference: &str, location: &Location) -> Option<Image> {
        let url = self.resolve(reference, &location.source);
        lock(&self.images)
            .entry(url.clone())
            .or_insert_with(|| {
                self.expect(
                    self.load_image(&url, location),
                    "image",
                    reference,
                    location,
                )
            })
            .clone()
    }

    fn load_image(&self, url: &Url, location: &Location) -> Result<Image, FetchError> {
        let (bytes, syntax) = self.fetch(url)?;
        if let Some(image) = decode_pixels(&bytes, self.image_pixels.left())? {
            self.image_pixels
                .spend(u64::from(image.width()) * u64::from(image.height()));
            return Ok(Image::Pixels(image));
        }
        let parsed = (syntax == Syntax::Xml)
            .then(|| self.parse_inner(&bytes, syntax, url, location))
            .transpose()?;
        let is_svg = |parsed: &Arc<Parsed>| {
            parsed
                .document
                .root_element()
                .is_some_and(|root| parsed.document.svg_name(root) == Some("svg"))
        };
        let reason = if bytes.starts_with(b"version https://git-lfs") {
            "it is a Git LFS pointer; run `git lfs pull`"
        } else {
            "it is not a PNG, JPEG, GIF, WebP or SVG image"
        };
        parsed
            .filter(is_svg)
            .map(Image::Svg)
            .ok_or_else(|| FetchError::Unusable(reason.into()))
    }
}

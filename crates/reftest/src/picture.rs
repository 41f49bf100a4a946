//! Pictures, and their PNG files.

use std::path::Path;

use multiplane::Compression;

use crate::error::Error;
use crate::paths;

/// Rows from top to bottom, with no padding, of 8-bit red, green, blue and straight alpha.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(crate) image: multiplane::Picture,
    /// What made it, as a PNG file records that.
    pub(crate) software: Option<String>,
}

pub(crate) type Pixel = [u8; 4];

pub(crate) fn is_transparent(pixel: &Pixel) -> bool {
    pixel[3] == 0
}

/// A width and a height, in CSS pixels for a viewport and in device pixels for a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub width: u32,
    pub height: u32,
}

impl std::fmt::Display for Size {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}x{}", self.width, self.height)
    }
}

impl Picture {
    /// Wraps pixels. Gives `None` if a side is zero, or `rgba` does not hold four bytes for each pixel.
    pub fn from_rgba(width: u32, height: u32, rgba: Vec<u8>) -> Option<Self> {
        Some(Self {
            image: multiplane::Picture::from_rgba(width, height, rgba)?,
            software: None,
        })
    }

    /// Names the renderer and its version. A blessed PNG records that, and a failure mentions it if it differs.
    pub fn made_by(self, software: impl Into<String>) -> Self {
        Self {
            software: Some(software.into()),
            ..self
        }
    }

    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let png = multiplane::Png::open(paths::from_here(path))?;
        Ok(Self {
            image: png.picture,
            software: png.software,
        })
    }

    pub(crate) fn to_png(&self, compression: Compression) -> Vec<u8> {
        self.image
            .to_png_made_by(compression, self.software.as_deref())
    }

    pub(crate) fn size(&self) -> Size {
        Size {
            width: self.image.width(),
            height: self.image.height(),
        }
    }

    pub(crate) fn pixels(&self) -> &[Pixel] {
        self.image.rgba().as_chunks().0
    }

    /// A copy, after `change` has had its pixels.
    pub(crate) fn edited(&self, change: impl FnOnce(&mut [Pixel])) -> Self {
        let mut pixels = self.pixels().to_vec();
        change(&mut pixels);

        let Size { width, height } = self.size();
        let image = multiplane::Picture::from_rgba(width, height, pixels.into_flattened());
        Self {
            image: image.expect("a slice keeps its length"),
            software: self.software.clone(),
        }
    }

    /// Its top left corner, no larger than `size`.
    pub(crate) fn cropped(&self, size: Size) -> Self {
        let own = self.size();
        let width = size.width.clamp(1, own.width);
        let height = size.height.clamp(1, own.height);

        let mut pixels = Vec::new();
        for row in self
            .pixels()
            .chunks(own.width as usize)
            .take(height as usize)
        {
            pixels.extend_from_slice(&row[..width as usize]);
        }

        let image = multiplane::Picture::from_rgba(width, height, pixels.into_flattened());
        Self {
            image: image.expect("each row has that many pixels"),
            software: self.software.clone(),
        }
    }

    /// Whether it is all one colour.
    pub(crate) fn is_blank(&self) -> bool {
        let pixels = self.pixels();
        pixels[1..] == pixels[..pixels.len() - 1]
    }
}

//! Finished pixels.

use std::fmt;
use std::path::Path;

use rayon::prelude::*;

use crate::encode::{self, Compression};
use crate::{Error, write_file};

/// The most pixels in a picture that is read, or put together from others: the largest canvas.
pub(crate) const MAX_PIXELS: u64 = 1 << 28;

/// A width and a height in whole pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub width: u32,
    pub height: u32,
}

/// A picture in sRGB: rows from top to bottom, with no padding, of 8-bit red, green, blue and
/// straight (not premultiplied) alpha.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    width: u32,
    height: u32,
    rgba: Vec<u8>,
}

impl Picture {
    /// Wraps existing pixels. Gives `None` if a side is zero or `rgba` does not hold exactly four
    /// bytes for each pixel.
    pub fn from_rgba(width: u32, height: u32, rgba: Vec<u8>) -> Option<Self> {
        let bytes = u128::from(width) * u128::from(height) * 4;
        if bytes == 0 || bytes != rgba.len() as u128 {
            return None;
        }

        Some(Self {
            width,
            height,
            rgba,
        })
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The bytes, four to a pixel.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    /// Takes the bytes without copying them.
    pub fn into_rgba(self) -> Vec<u8> {
        self.rgba
    }

    /// The pixel in column `x` of row `y`, or `None` outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        if x >= self.width || y >= self.height {
            return None;
        }
        Some(self.row(y)[x as usize])
    }

    /// Encodes the picture as a lossless PNG marked as sRGB, on the current rayon pool.
    pub fn to_png(&self, compression: Compression) -> Vec<u8> {
        self.to_png_made_by(compression, Some(crate::SOFTWARE))
    }

    /// Like [`to_png`](Self::to_png), but the file names another maker, or none.
    pub fn to_png_made_by(&self, compression: Compression, software: Option<&str>) -> Vec<u8> {
        encode::png::encode(self, compression, software)
    }

    /// Writes the picture as a PNG, favouring speed over size. If that fails, a file that was
    /// already at `path` stays whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_file(path, &self.to_png(Compression::Fast))
    }

    /// A transparent picture. Its memory is not touched until something is drawn into it.
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            rgba: vec![0; width as usize * height as usize * 4],
        }
    }

    pub(crate) fn size(&self) -> Size {
        Size {
            width: self.width,
            height: self.height,
        }
    }

    pub(crate) fn rgba_mut(&mut self) -> &mut [u8] {
        &mut self.rgba
    }

    pub(crate) fn pixels(&self) -> &[[u8; 4]] {
        self.rgba.as_chunks().0
    }

    pub(crate) fn row(&self, y: u32) -> &[[u8; 4]] {
        let width = self.width as usize;
        &self.pixels()[y as usize * width..][..width]
    }

    pub(crate) fn is_opaque(&self) -> bool {
        let is_row_opaque = |y| {
            // No early exit within a row, so that the loop is vectorized.
            let mut common_bits = u32::MAX;
            for &pixel in self.row(y) {
                common_bits &= u32::from_le_bytes(pixel);
            }
            let [_, _, _, alpha] = common_bits.to_le_bytes();
            alpha == 255
        };
        (0..self.height).into_par_iter().all(is_row_opaque)
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Picture({}x{})", self.width, self.height)
    }
}

#[cfg(test)]
impl Picture {
    pub(crate) fn from_fn(width: u32, height: u32, pixel: impl Fn(u32, u32) -> [u8; 4]) -> Self {
        let mut rgba = Vec::new();
        for y in 0..height {
            for x in 0..width {
                rgba.extend(pixel(x, y));
            }
        }
        Self {
            width,
            height,
            rgba,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_only_whole_pictures() {
        assert!(Picture::from_rgba(2, 1, vec![0; 8]).is_some());
        assert!(Picture::from_rgba(2, 1, vec![0; 7]).is_none());
        assert!(Picture::from_rgba(0, 0, vec![]).is_none());
        assert!(Picture::from_rgba(u32::MAX, u32::MAX, vec![0; 4]).is_none());
    }

    #[test]
    fn pixels_are_addressed_by_column_and_row() {
        let picture = Picture::from_fn(3, 2, |x, y| [x as u8, y as u8, 0, 255]);
        assert_eq!(picture.pixel(2, 1), Some([2, 1, 0, 255]));
        assert_eq!(picture.pixel(3, 0), None);
    }
}

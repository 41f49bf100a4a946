//! Pixels that came from the host.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::fingerprint::Fingerprint;
use crate::{Error, MAX_SIDE, pixel};

/// The order and meaning of a pixel's four bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Red, green, blue and straight alpha, as in a PNG.
    #[default]
    Rgba,
    /// Red, green, blue and alpha, premultiplied.
    RgbaPremultiplied,
    /// Blue, green, red and straight alpha.
    Bgra,
    /// Blue, green, red and alpha, premultiplied.
    BgraPremultiplied,
    /// Blue, green, red and a zero: softbuffer's `0x00RRGGBB`. It is opaque when read.
    Bgr0,
}

impl PixelFormat {
    pub(crate) fn read(self, [a, b, c, alpha]: [u8; 4]) -> u32 {
        let checked =
            |channels: [u8; 4]| u32::from_le_bytes(channels.map(|channel| channel.min(alpha)));
        match self {
            Self::Rgba => pixel::premultiply([a, b, c, alpha]),
            Self::Bgra => pixel::premultiply([c, b, a, alpha]),
            Self::RgbaPremultiplied => checked([a, b, c, alpha]),
            Self::BgraPremultiplied => checked([c, b, a, alpha]),
            Self::Bgr0 => u32::from_le_bytes([c, b, a, 255]),
        }
    }

    pub(crate) fn write(self, pixels: &[u32], bytes: &mut [u8]) {
        fn each(pixels: &[u32], bytes: &mut [u8], convert: impl Fn(u32) -> u32) {
            for (bytes, &pixel) in bytes.as_chunks_mut().0.iter_mut().zip(pixels) {
                *bytes = convert(pixel).to_le_bytes();
            }
        }
        let opaque = || pixel::alpha(pixels.iter().fold(u32::MAX, |all, pixel| all & pixel)) == 255;
        match self {
            Self::Rgba if !opaque() => each(pixels, bytes, pixel::unpremultiply),
            Self::Bgra if !opaque() => each(pixels, bytes, |p| {
                pixel::swap_red_blue(pixel::unpremultiply(p))
            }),
            Self::Rgba | Self::RgbaPremultiplied => {
                bytes.copy_from_slice(bytemuck::cast_slice(pixels))
            }
            Self::Bgra | Self::BgraPremultiplied => each(pixels, bytes, pixel::swap_red_blue),
            Self::Bgr0 => each(pixels, bytes, |p| pixel::swap_red_blue(p) & 0x00ff_ffff),
        }
    }
}

/// How an image is magnified.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoothing {
    /// Neighbouring pixels blend.
    #[default]
    Smooth,
    /// Each pixel becomes a sharp rectangle.
    Pixelated,
}

/// An image. Clones share the pixels.
#[derive(Clone, Debug)]
pub struct Image {
    pub(crate) bitmap: Arc<Bitmap>,
    pub(crate) id: Fingerprint,
}

impl Image {
    /// Copies an image whose rows follow each other with no padding.
    pub fn new(bytes: &[u8], width: u32, height: u32, format: PixelFormat) -> Result<Self, Error> {
        check_buffer(
            bytes.len(),
            width,
            height,
            (width as usize).saturating_mul(4),
        )?;
        let area = Area::sized(0, 0, width as usize, height as usize);
        let pixels = bytes.as_chunks().0[..area.len()]
            .iter()
            .map(|&bytes| format.read(bytes))
            .collect();
        Ok(Self {
            bitmap: Arc::new(Bitmap { area, pixels }),
            id: Fingerprint::unique(),
        })
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.bitmap.area.width() as u32
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.bitmap.area.height() as u32
    }

    /// The map that stretches its pixels over `rect`.
    pub(crate) fn placed_over(&self, rect: Rect) -> Affine {
        let (x, y) = (
            rect.width() / f64::from(self.width()),
            rect.height() / f64::from(self.height()),
        );
        Affine::new([x, 0.0, 0.0, y, rect.x0, rect.y0])
    }
}

/// Checks that `length` bytes hold an image of this size and stride.
pub(crate) fn check_buffer(
    length: usize,
    width: u32,
    height: u32,
    stride: usize,
) -> Result<(), Error> {
    if !(1..=MAX_SIDE).contains(&width) || !(1..=MAX_SIDE).contains(&height) {
        return Err(Error::Size(width, height));
    }
    let row = (width as usize).saturating_mul(4);
    if stride < row {
        return Err(Error::ShortStride { stride, width });
    }
    let needed = stride
        .saturating_mul(height as usize - 1)
        .saturating_add(row);
    if length < needed {
        Err(Error::ShortBuffer {
            needed,
            actual: length,
        })
    } else {
        Ok(())
    }
}

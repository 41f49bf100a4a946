//! The caller's buffer.

use fearless_simd::{Level, dispatch};

use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::content::check_buffer;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use crate::{Color, Error, PixelFormat, pixel};

/// No part of a target is further from the canvas's origin than this many pixels.
const FURTHEST: i32 = 1 << 20;

/// How many tiles of a row make one job for a thread.
pub(crate) const TILES_IN_A_JOB: usize = 8;

/// How a frame fills a target. Two frames with different settings have no pixels in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub area: Area,
    pub scale: f64,
    pub format: PixelFormat,
    pub background: u32,
    pub over: bool,
}

/// A buffer to draw into, and which part of the canvas it shows.
#[derive(Debug)]
pub struct Target<'a> {
    bytes: &'a mut [u8],
    stride: usize,
    pub(crate) settings: Settings,
    pub(crate) age: u32,
}

impl<'a> Target<'a> {
    /// A buffer whose rows follow each other with no padding.
    pub fn new(
        bytes: &'a mut [u8],
        width: u32,
        height: u32,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        let stride = (width as usize).saturating_mul(4);
        Self::with_stride(bytes, width, height, stride, format)
    }

    /// A buffer whose rows start `stride` bytes apart. The bytes between them are left alone.
    pub fn with_stride(
        bytes: &'a mut [u8],
        width: u32,
        height: u32,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        let area = check_buffer(bytes.len(), width, height, stride, 4)?;
        Ok(Self {
            bytes,
            stride,
            settings: Settings {
                area,
                scale: 1.0,
                format,
                background: 0,
                over: false,
            },
            age: 0,
        })
    }

    /// A buffer of `0x00RRGGBB` words, as softbuffer gives.
    pub fn from_0rgb(pixels: &'a mut [u32], width: u32, height: u32) -> Result<Self, Error> {
        let bytes = bytemuck::cast_slice_mut(pixels);
        Self::new(bytes, width, height, PixelFormat::Bgr0)
    }

    /// Sets how many pixels a unit of the scene covers. It is 1 at first.
    pub fn scale(mut self, scale: f64) -> Self {
        self.settings.scale = scale;
        self
    }

    /// Sets the pixel of the scaled canvas that the buffer starts at. It is (0, 0) at first.
    pub fn origin(mut self, x: i32, y: i32) -> Self {
        // An origin that is too far away stays so, for `check` to refuse, but cannot overflow.
        let bounded = |value: i32| value.clamp(-2 * FURTHEST, 2 * FURTHEST);

        let area = self.settings.area;
        self.settings.area = Area::sized(bounded(x), bounded(y), area.width(), area.height());
        self
    }

    /// Sets the colour behind the scene. It is transparent at first.
    pub fn background(mut self, color: Color) -> Self {
        self.settings.background = color.pixel();
        self
    }

    /// Composites the frame over what the buffer holds, instead of replacing it. Every frame is then drawn whole.
    pub fn over_contents(mut self) -> Self {
        self.settings.over = true;
        self
    }

    /// Says that the buffer still holds what this renderer drew `age` frames ago, so that only what
    /// has changed since is drawn. 1 is the last frame. 0, as at first, means that nothing is known.
    pub fn age(mut self, age: u32) -> Self {
        self.age = age;
        self
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let Settings { area, scale, .. } = self.settings;
        if !(scale.is_normal() && scale > 0.0) {
            return Err(Error::Scale);
        }
        if !Area::default().grown(FURTHEST).contains(area) {
            return Err(Error::OutOfBounds);
        }
        Ok(())
    }

    /// Divides the buffer into runs of tiles that threads can write at once, row by row. `blends`
    /// says whether the frame has blend modes, which can erase even the background.
    pub(crate) fn strips(&mut self, blends: bool) -> Vec<Strip<'_>> {
        let settings = self.settings;
        let mut strips = Vec::new();
        for cell in settings
            .area
            .cells(TILE_WIDTH * TILES_IN_A_JOB, TILE_HEIGHT)
        {
            strips.push(Strip {
                area: cell.intersect(settings.area),
                rows: Vec::with_capacity(TILE_HEIGHT),
                settings,
                is_opaque: pixel::alpha(settings.background) == 255 && !blends,
            });
        }

        let mut rows = self.bytes.chunks_mut(self.stride);
        for band in strips.chunk_by_mut(|one, other| one.area.y0 == other.area.y0) {
            for mut rest in rows.by_ref().take(band[0].area.height()) {
                for strip in band.iter_mut() {
                    let (own, others) = rest.split_at_mut(strip.area.width() * 4);
                    strip.rows.push(own);
                    rest = others;
                }
            }
        }
        strips
    }
}

/// Part of one row of tiles.
pub(crate) struct Strip<'a> {
    pub area: Area,
    rows: Vec<&'a mut [u8]>,
    settings: Settings,
    is_opaque: bool,
}

impl Strip<'_> {
    /// Writes some of its tiles, row by row: memory takes long runs much faster than a tile's own.
    pub(crate) fn write(&mut self, level: Level, tiles: &[Bitmap]) {
        dispatch!(level, _simd => self.write_rows(tiles));
    }

    #[inline(always)]
    fn write_rows(&mut self, tiles: &[Bitmap]) {
        // Over an opaque background, straight and premultiplied colours are the same.
        let format = match self.settings.format {
            PixelFormat::Rgba if self.is_opaque => PixelFormat::RgbaPremultiplied,
            PixelFormat::Bgra if self.is_opaque => PixelFormat::BgraPremultiplied,
            format => format,
        };

        for (y, row) in self.area.rows().zip(&mut self.rows) {
            for tile in tiles {
                let area = self.area.intersect(tile.area);
                let pixels = tile.row(area, y);
                let bytes = &mut row[4 * (area.x0 - self.area.x0) as usize..][..4 * pixels.len()];
                if self.settings.over {
                    blend_over(format, pixels, bytes);
                } else {
                    format.encode(pixels, bytes);
                }
            }
        }
    }
}

/// Where a pixel is transparent the bytes stay as they are, even if premultiplying would change them.
fn blend_over(format: PixelFormat, pixels: &[u32], bytes: &mut [u8]) {
    let (words, _) = bytes.as_chunks_mut();

    for (word, &pixel) in words.iter_mut().zip(pixels) {
        if pixel != 0 {
            let mut backdrop = [u32::from_le_bytes(*word)];
            format.decode(&mut backdrop);
            format.encode(&[pixel::over(pixel, backdrop[0])], word);
        }
    }
}

//! Pictures, and their PNG files.

use std::io::Cursor;
use std::path::Path;

use crate::files;

/// Rows from top to bottom, with no padding, of 8-bit red, green, blue and straight alpha.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) rgba: Vec<u8>,
    /// What made it, as a PNG file records that.
    pub(crate) software: Option<String>,
}

impl Picture {
    /// Wraps pixels. Gives `None` if a side is zero, or `rgba` does not hold four bytes for each pixel.
    pub fn from_rgba(width: u32, height: u32, rgba: Vec<u8>) -> Option<Self> {
        (!rgba.is_empty() && u128::from(width) * u128::from(height) * 4 == rgba.len() as u128)
            .then_some(Self {
                width,
                height,
                rgba,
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

    pub(crate) fn pixels(&self) -> &[[u8; 4]] {
        self.rgba.as_chunks().0
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.rgba[4..] == self.rgba[..self.rgba.len() - 4]
    }

    pub(crate) fn open(path: &Path) -> Result<Self, String> {
        let decoded = std::fs::read(path)
            .map_err(|error| error.to_string())
            .and_then(|bytes| Self::decode(&bytes));
        decoded.map_err(|reason| format!("cannot read {}: {reason}", files::shown(path)))
    }

    fn decode(bytes: &[u8]) -> Result<Self, String> {
        if bytes.starts_with(b"version https://git-lfs") {
            return Err("it is a Git LFS pointer; run `git lfs pull`".into());
        }
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let damaged = |error| format!("it is not a whole PNG file ({error})");
        let mut reader = decoder.read_info().map_err(damaged)?;
        let software = reader
            .info()
            .uncompressed_latin1_text
            .iter()
            .find(|chunk| chunk.keyword == "Software")
            .map(|chunk| chunk.text.clone());
        let (width, height) = reader.info().size();
        let size = reader
            .output_buffer_size()
            .filter(|_| width.max(height) <= 16_384)
            .ok_or("it is past the limit of 16384 pixels a side")?;
        let mut samples = vec![0; size];
        let rgba = match reader
            .next_frame(&mut samples)
            .map_err(damaged)?
            .color_type
            .samples()
        {
            1 => samples
                .iter()
                .map(|&grey| [grey, grey, grey, 255])
                .collect::<Vec<_>>()
                .into_flattened(),
            2 => samples
                .as_chunks()
                .0
                .iter()
                .map(|&[grey, alpha]| [grey, grey, grey, alpha])
                .collect::<Vec<_>>()
                .into_flattened(),
            3 => samples
                .as_chunks()
                .0
                .iter()
                .map(|&[r, g, b]| [r, g, b, 255])
                .collect::<Vec<_>>()
                .into_flattened(),
            _ => samples,
        };
        Ok(Self {
            software,
            ..Self::from_rgba(width, height, rgba).ok_or("it is empty")?
        })
    }

    /// With `is_kept`, it takes longer and makes a smaller file.
    pub(crate) fn to_png(&self, is_kept: bool) -> Result<Vec<u8>, String> {
        let (mut bytes, is_opaque) = (
            Vec::new(),
            self.pixels().iter().all(|pixel| pixel[3] == 255),
        );
        let mut encoder = png::Encoder::new(&mut bytes, self.width, self.height);
        encoder.set_color(if is_opaque {
            png::ColorType::Rgb
        } else {
            png::ColorType::Rgba
        });
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        encoder.set_compression(if is_kept {
            png::Compression::High
        } else {
            png::Compression::Balanced
        });
        let rgb = is_opaque.then(|| {
            self.pixels()
                .iter()
                .map(|&[r, g, b, _]| [r, g, b])
                .collect::<Vec<_>>()
                .into_flattened()
        });
        let encode = || {
            if let Some(software) = &self.software {
                encoder.add_text_chunk(
                    "Software".into(),
                    software.replace(|c: char| !c.is_ascii(), "?"),
                )?;
            }
            let mut writer = encoder.write_header()?;
            writer.write_image_data(rgb.as_ref().unwrap_or(&self.rgba))?;
            writer.finish()
        };
        encode().map_err(|error| format!("cannot encode a PNG: {error}"))?;
        Ok(bytes)
    }
}

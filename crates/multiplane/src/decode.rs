//! PNG files as pictures.

use std::io::Cursor;
use std::path::Path;

use png::{ColorType, Transformations};

use crate::encode::png::SOFTWARE_KEYWORD;
use crate::picture::MAX_PIXELS;
use crate::{Error, Picture, files};

/// How the file starts that Git leaves in place of one that it has not fetched.
const GIT_LFS_POINTER: &[u8] = b"version https://git-lfs";

/// What a PNG file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Png {
    /// Its samples, cut to 8 bits and with no colour profile applied. Of an animation, the default image.
    pub picture: Picture,
    /// What wrote it, by its own account. For this library that is [`SOFTWARE`](crate::SOFTWARE).
    pub software: Option<String>,
    /// Whether it is an APNG.
    pub is_animated: bool,
}

/// Why some bytes are not a picture.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PngError {
    /// The file stands in for one that Git has not fetched.
    #[error("it is a Git LFS pointer; run `git lfs pull`")]
    GitLfsPointer,
    /// The picture has more pixels than the largest canvas.
    #[error("it is past the limit of {MAX_PIXELS} pixels")]
    TooLarge,
    /// It is cut off, corrupt, or in another format.
    #[error("it is not a whole PNG file ({0})")]
    Damaged(Box<dyn std::error::Error + Send + Sync>),
}

impl PngError {
    fn damaged(cause: png::DecodingError) -> Self {
        Self::Damaged(cause.into())
    }
}

impl Png {
    /// Reads a PNG file of any colour type and depth.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = files::read(path)?;
        Self::decode(&bytes).map_err(|cause| Error::Png {
            path: path.into(),
            cause,
        })
    }

    /// Reads the bytes of a PNG file.
    pub fn decode(bytes: &[u8]) -> Result<Self, PngError> {
        if bytes.starts_with(GIT_LFS_POINTER) {
            return Err(PngError::GitLfsPointer);
        }

        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(PngError::damaged)?;

        let (width, height) = reader.info().size();
        if u64::from(width) * u64::from(height) > MAX_PIXELS {
            return Err(PngError::TooLarge);
        }

        let mut samples = vec![0; reader.output_buffer_size().ok_or(PngError::TooLarge)?];
        let frame = reader.next_frame(&mut samples).map_err(PngError::damaged)?;
        let rgba = to_rgba(samples, frame.color_type);
        let Some(picture) = Picture::from_rgba(width, height, rgba) else {
            return Err(PngError::Damaged("it has no pixels".into()));
        };

        Ok(Self {
            picture,
            software: software(reader.info()),
            is_animated: reader.info().animation_control.is_some(),
        })
    }
}

fn software(info: &png::Info<'_>) -> Option<String> {
    let mut texts = info.uncompressed_latin1_text.iter();
    let chunk = texts.find(|chunk| chunk.keyword == SOFTWARE_KEYWORD)?;
    Some(chunk.text.clone())
}

fn to_rgba(samples: Vec<u8>, color_type: ColorType) -> Vec<u8> {
    fn widen<const N: usize>(samples: &[u8], pixel: impl Fn([u8; N]) -> [u8; 4]) -> Vec<u8> {
        let (narrow, _) = samples.as_chunks();
        let wide: Vec<[u8; 4]> = narrow.iter().copied().map(pixel).collect();
        wide.into_flattened()
    }

    match color_type {
        ColorType::Grayscale => widen(&samples, |[grey]| [grey, grey, grey, 255]),
        ColorType::GrayscaleAlpha => widen(&samples, |[grey, alpha]| [grey, grey, grey, alpha]),
        ColorType::Rgb => widen(&samples, |[r, g, b]| [r, g, b, 255]),
        // The decoder has replaced indices by their colours.
        ColorType::Rgba | ColorType::Indexed => samples,
    }
}

#[cfg(test)]
mod tests {
    use png::BitDepth;

    use super::*;
    use crate::Compression;

    fn one_pixel(color_type: ColorType, depth: BitDepth, samples: &[u8]) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, 1, 1);
        encoder.set_color(color_type);
        encoder.set_depth(depth);
        if color_type == ColorType::Indexed {
            encoder.set_palette(&[0, 0, 0, 7, 8, 9]);
            encoder.set_trns(&[255, 6]);
        }

        let mut writer = encoder.write_header().unwrap();
        writer.write_image_data(samples).unwrap();
        writer.finish().unwrap();
        file
    }

    #[test]
    fn every_colour_type_becomes_rgba() {
        use BitDepth::{Eight, One, Sixteen};
        use ColorType::{Grayscale, GrayscaleAlpha, Indexed, Rgb, Rgba};

        for (file, expected) in [
            (one_pixel(Grayscale, One, &[0x80]), [255; 4]),
            (one_pixel(GrayscaleAlpha, Eight, &[9, 5]), [9, 9, 9, 5]),
            (one_pixel(Rgb, Sixteen, &[1, 0, 2, 0, 3, 0]), [1, 2, 3, 255]),
            (one_pixel(Rgba, Eight, &[1, 2, 3, 4]), [1, 2, 3, 4]),
            (one_pixel(Indexed, Eight, &[1]), [7, 8, 9, 6]),
        ] {
            let png = Png::decode(&file).unwrap();
            assert_eq!(png.picture.rgba(), expected);
            assert_eq!(png.software, None);
        }
    }

    #[test]
    fn the_maker_is_read_back() {
        let picture = Picture::from_fn(2, 2, |_, _| [1, 2, 3, 255]);
        let maker_of = |file: Vec<u8>| Png::decode(&file).unwrap().software.unwrap();

        assert_eq!(maker_of(picture.to_png(Compression::Fast)), crate::SOFTWARE);
        let foreign = picture.to_png_made_by(Compression::Small, Some("é漢\0 1.0"));
        assert_eq!(maker_of(foreign), "é?? 1.0");
    }

    #[test]
    fn what_is_not_a_picture_says_why() {
        let file =
            Picture::from_fn(9, 9, |x, y| [x as u8, y as u8, 0, 255]).to_png(Compression::Fast);
        let cut_off = Png::decode(&file[..file.len() - 30]);
        assert!(matches!(cut_off, Err(PngError::Damaged(_))));

        let pointer = Png::decode(b"version https://git-lfs.github.com/spec/v1");
        assert!(matches!(pointer, Err(PngError::GitLfsPointer)));

        let mut huge = Vec::new();
        let encoder = png::Encoder::new(&mut huge, 20_000, 20_000);
        let mut writer = encoder.write_header().unwrap();
        writer.write_chunk(png::chunk::IDAT, &[0; 8]).unwrap();
        writer.finish().unwrap();
        assert!(matches!(Png::decode(&huge), Err(PngError::TooLarge)));
    }
}

//! PNG, JPEG, GIF and WebP files to pixels. An animated image shows its first frame.

use std::error::Error;
use std::io::Cursor;

use ::image::ImageFormat;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::profile::ColorTag;

const OPAQUE: u8 = 255;

const JPEG_END_OF_IMAGE: &[u8] = b"\xff\xd9";

/// Unpadded straight-alpha RGBA8, at least one pixel each way.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Bitmap {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) rgba: Vec<u8>,
    /// Whether its file ends too soon, so that some of the pixels are made up.
    pub(super) is_cut_off: bool,
    pub(super) metadata: Metadata,
}

/// What a file says of its pixels, which has not been applied to them.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Metadata {
    pub(super) colors: ColorTag,
    pub(super) exif: Option<Vec<u8>>,
}

/// The first frame of an animation, which may cover only a part of the image.
struct Frame {
    left: usize,
    top: usize,
    width: usize,
    rgba: Vec<u8>,
}

impl Bitmap {
    /// An image that is transparent outside `frame`.
    fn around(frame: &Frame, width: u32, height: u32) -> Self {
        let stride = width as usize * 4;
        let mut rgba = vec![0; stride * height as usize];

        let rows = rgba.chunks_mut(stride).skip(frame.top);
        for (row, frame_row) in rows.zip(frame.rgba.chunks(frame.width * 4)) {
            for (to, from) in row.iter_mut().skip(frame.left * 4).zip(frame_row) {
                *to = *from;
            }
        }

        Self {
            width,
            height,
            rgba,
            ..Self::default()
        }
    }
}

#[derive(Debug)]
pub(super) enum DecodeError {
    UnknownFormat,
    TooLarge,
    Damaged(String),
}

impl DecodeError {
    fn damaged(reason: &str) -> Self {
        Self::Damaged(reason.trim().to_owned())
    }
}

impl<E: Error> From<E> for DecodeError {
    fn from(error: E) -> Self {
        Self::damaged(&error.to_string())
    }
}

/// Whether a file starts as one that [`decode`] takes.
pub(crate) fn is_bitmap(bytes: &[u8]) -> bool {
    use ImageFormat::{Gif, Jpeg, Png, WebP};

    matches!(::image::guess_format(bytes), Ok(Png | Jpeg | Gif | WebP))
}

/// Decodes by content, as browsers do, and refuses before allocating more than `max_pixels`.
pub(super) fn decode(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    match ::image::guess_format(bytes) {
        Ok(ImageFormat::Png) => decode_png(bytes, max_pixels),
        Ok(ImageFormat::Jpeg) => decode_jpeg(bytes, max_pixels),
        Ok(ImageFormat::Gif) => decode_gif(bytes, max_pixels),
        Ok(ImageFormat::WebP) => decode_webp(bytes, max_pixels),
        _ => Err(DecodeError::UnknownFormat),
    }
}

/// The number of pixels in an image of this size, if it is one that may be allocated.
fn pixel_count(width: u32, height: u32, max_pixels: u64) -> Result<usize, DecodeError> {
    let count = u64::from(width) * u64::from(height);
    if count == 0 {
        return Err(DecodeError::damaged("it has no pixels"));
    }
    if count > max_pixels {
        return Err(DecodeError::TooLarge);
    }
    usize::try_from(count).map_err(|_| DecodeError::TooLarge)
}

/// Widens grey, grey with alpha, or RGB.
fn to_rgba(samples: Vec<u8>, channels: usize) -> Vec<u8> {
    match channels {
        1 => widen(&samples, |[grey]| [grey, grey, grey, OPAQUE]),
        2 => widen(&samples, |[grey, alpha]| [grey, grey, grey, alpha]),
        3 => widen(&samples, |[red, green, blue]| [red, green, blue, OPAQUE]),
        _ => samples,
    }
}

fn widen<const CHANNELS: usize>(
    samples: &[u8],
    to_rgba: impl Fn([u8; CHANNELS]) -> [u8; 4],
) -> Vec<u8> {
    let (pixels, _) = samples.as_chunks();
    pixels.iter().flat_map(|&pixel| to_rgba(pixel)).collect()
}

fn decode_png(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);

    let (width, height) = decoder.read_header_info()?.size();
    let count = pixel_count(width, height, max_pixels)?;

    // Browsers read no metadata that comes after the pixels.
    let mut reader = decoder.read_info()?;
    let info = reader.info();
    let metadata = Metadata {
        colors: ColorTag::of_png(info),
        exif: info.exif_metadata.as_deref().map(Vec::from),
    };

    // The default image of an animation stands in for it where that cannot be played.
    let is_stand_in = info.animation_control.is_some() && info.frame_control.is_none();
    let mut control = None;
    if is_stand_in {
        control = Some(*reader.next_frame_info()?);
    }

    let (color_type, _) = reader.output_color_type();
    let channels = color_type.samples();
    let mut samples = vec![0; count * channels];
    let written = reader.next_frame(&mut samples)?;
    samples.truncate(written.buffer_size());
    let rgba = to_rgba(samples, channels);

    let Some(control) = control.or(reader.info().frame_control) else {
        return Ok(Bitmap {
            width,
            height,
            rgba,
            is_cut_off: false,
            metadata,
        });
    };
    let frame = Frame {
        left: control.x_offset as usize,
        top: control.y_offset as usize,
        width: written.width as usize,
        rgba,
    };
    Ok(Bitmap {
        metadata,
        ..Bitmap::around(&frame, width, height)
    })
}

/// zune-jpeg's vector code is on, which takes two fifths off the time. It does the integer
/// arithmetic of the scalar code, so the bytes do not depend on the processor. A test holds it to that.
fn jpeg_options() -> DecoderOptions {
    DecoderOptions::default()
        .set_max_width(u16::MAX.into())
        .set_max_height(u16::MAX.into())
        .jpeg_set_out_colorspace(ColorSpace::RGBA)
}

fn decode_jpeg(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let new_decoder = |options| JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    let mut options = jpeg_options();

    // Only an incremental decoder tells of a file that ends too soon, but it keeps checkpoints,
    // which a file with its end marker is spared.
    let mut decoder = new_decoder(options);
    decoder.set_incremental_mode(!bytes.ends_with(JPEG_END_OF_IMAGE));

    decoder.decode_headers()?;
    let info = decoder.info().unwrap_or_default();
    let width = u32::from(info.width);
    let height = u32::from(info.height);
    let count = pixel_count(width, height, max_pixels)?;

    // RGBA spares a second pass, but the decoder has it only where it converts the colours.
    if decoder.input_colorspace() != Some(ColorSpace::YCbCr) {
        options = options.jpeg_set_out_colorspace(ColorSpace::RGB);
        decoder.set_options(options);
    }

    // Browsers show as much of such a file as there is, which is what a plain decoder gives.
    let (samples, is_cut_off) = match decoder.decode() {
        Ok(samples) => (samples, false),
        Err(error) if error.is_recoverable_eof() => (new_decoder(options).decode()?, true),
        Err(error) => return Err(error.into()),
    };

    let channels = samples.len() / count;
    let rgba = to_rgba(samples, channels);
    if rgba.len() != count * 4 {
        return Err(DecodeError::damaged("its size contradicts its header"));
    }

    let is_grey = decoder.input_colorspace() == Some(ColorSpace::Luma);
    let metadata = Metadata {
        colors: ColorTag::of_profile(decoder.icc_profile(), is_grey),
        exif: decoder.exif().map(|exif| exif.to_vec()),
    };
    Ok(Bitmap {
        width,
        height,
        rgba,
        is_cut_off,
        metadata,
    })
}

fn decode_gif(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(bytes)?;

    let width = u32::from(decoder.width());
    let height = u32::from(decoder.height());
    pixel_count(width, height, max_pixels)?;
    let Some(info) = decoder.next_frame_info()? else {
        return Err(DecodeError::damaged("it has no frame"));
    };

    let frame_pixels = pixel_count(info.width.into(), info.height.into(), max_pixels)?;
    let mut frame = Frame {
        left: info.left.into(),
        top: info.top.into(),
        width: info.width.into(),
        rgba: vec![0; frame_pixels * 4],
    };
    decoder.read_into_buffer(&mut frame.rgba)?;
    Ok(Bitmap::around(&frame, width, height))
}

fn decode_webp(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes))?;
    let (width, height) = decoder.dimensions();
    let count = pixel_count(width, height, max_pixels)?;

    let channels = if decoder.has_alpha() { 4 } else { 3 };
    let mut samples = vec![0; count * channels];
    decoder.read_image(&mut samples)?;

    // The length of a chunk is whatever the file says, and is allocated before it is read.
    decoder.set_memory_limit(bytes.len());
    let profile = decoder.icc_profile().unwrap_or_default();

    // Browsers do not turn a WebP by its Exif chunk.
    let metadata = Metadata {
        colors: ColorTag::of_profile(profile, false),
        exif: None,
    };
    Ok(Bitmap {
        width,
        height,
        rgba: to_rgba(samples, channels),
        is_cut_off: false,
        metadata,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const RED_AND_BLUE: [u8; 8] = [255, 0, 0, 255, 0, 0, 255, 255];

    fn encode_png(color: png::ColorType, depth: png::BitDepth, samples: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == png::ColorType::Indexed {
            encoder.set_palette(&[255, 0, 0, 0, 0, 255][..]);
        }
        encoder
            .write_header()
            .unwrap()
            .write_image_data(samples)
            .unwrap();
        bytes
    }

    #[test]
    fn png_colour_types_widen_to_rgba() {
        let indexed = encode_png(png::ColorType::Indexed, png::BitDepth::One, &[0b0100_0000]);
        assert_eq!(decode(&indexed, 2).unwrap().rgba, RED_AND_BLUE);
        let grey = [9, 9, 255, 255, 7, 7, 0, 0];
        let grey = encode_png(
            png::ColorType::GrayscaleAlpha,
            png::BitDepth::Sixteen,
            &grey,
        );
        assert_eq!(decode(&grey, 2).unwrap().rgba, [9, 9, 9, 255, 7, 7, 7, 0]);
    }

    #[test]
    fn a_gif_frame_is_placed_on_its_screen() {
        let mut bytes = Vec::new();
        let frame = gif::Frame {
            left: 1,
            ..gif::Frame::from_indexed_pixels(2, 1, [0, 1], None)
        };
        let palette = [255, 0, 0, 0, 0, 255];
        gif::Encoder::new(&mut bytes, 2, 1, &palette)
            .unwrap()
            .write_frame(&frame)
            .unwrap();
        assert_eq!(
            decode(&bytes, 2).unwrap().rgba,
            [0, 0, 0, 0, 255, 0, 0, 255]
        );
    }

    #[test]
    fn an_animated_png_shows_its_first_frame_and_not_its_stand_in() {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_animated(1, 0).unwrap();
        encoder.set_sep_def_img(true).unwrap();

        let mut writer = encoder.write_header().unwrap();
        writer.write_image_data(&RED_AND_BLUE).unwrap();
        writer.set_frame_dimension(1, 1).unwrap();
        writer.set_frame_position(1, 0).unwrap();
        writer.write_image_data(&[0, 255, 0, 255]).unwrap();
        writer.finish().unwrap();

        let rgba = decode(&bytes, 2).unwrap().rgba;
        assert_eq!(rgba, [0, 0, 0, 0, 0, 255, 0, 255]);
    }

    /// Damage gives coefficients that no encoder would, and on which vector code could overflow.
    #[test]
    fn the_vector_and_the_scalar_jpeg_code_agree() {
        let baseline = include_bytes!("../../tests/images/baseline.jpg");
        let progressive = include_bytes!("../../tests/images/progressive.jpg");

        for file in [&baseline[..], progressive] {
            for damaged in 0..=file.len() {
                let mut bytes = file.to_vec();
                if let Some(byte) = bytes.get_mut(damaged) {
                    *byte ^= 0xe0;
                }

                let [vector, scalar] = [true, false].map(|is_vector| {
                    let options = jpeg_options().set_max_width(64).set_max_height(64);
                    let options = options.set_use_unsafe(is_vector);
                    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&bytes), options);
                    decoder.decode().ok()
                });
                assert!(vector == scalar, "at {damaged}");
                assert!(vector.is_some() || damaged < file.len());
            }
        }
    }

    #[test]
    fn webp_decodes() {
        let mut bytes = Vec::new();
        let encoder = image_webp::WebPEncoder::new(&mut bytes);
        encoder
            .encode(&RED_AND_BLUE, 2, 1, image_webp::ColorType::Rgba8)
            .unwrap();
        assert_eq!(decode(&bytes, 2).unwrap().rgba, RED_AND_BLUE);
    }

    #[test]
    fn a_file_that_is_cut_off_anywhere_is_noticed_or_loses_no_pixel() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/images");
        let files: Vec<_> = std::fs::read_dir(folder).unwrap().flatten().collect();
        assert_eq!(files.len(), 7);

        for file in files {
            let bytes = std::fs::read(file.path()).unwrap();
            let whole = decode(&bytes, 1000).unwrap();
            assert!(!whole.is_cut_off);

            for length in 0..bytes.len() {
                if let Ok(part) = decode(&bytes[..length], 1000)
                    && !part.is_cut_off
                {
                    assert!(part == whole, "{:?} at {length}", file.file_name());
                }
            }
        }
    }

    #[test]
    fn a_cut_off_jpeg_keeps_what_it_has() {
        let bytes = include_bytes!("../../tests/images/baseline.jpg");
        let whole = decode(bytes, 1000).unwrap();
        let part = decode(&bytes[..bytes.len() - 20], 1000).unwrap();

        let first_row = ..whole.width as usize * 4;
        assert_eq!(part.rgba[first_row], whole.rgba[first_row]);
        assert!(part.is_cut_off && part.rgba != whole.rgba);
    }

    #[test]
    fn bad_files_are_told_apart() {
        let png = encode_png(png::ColorType::Rgba, png::BitDepth::Eight, &RED_AND_BLUE);
        assert!(matches!(decode(&png, 1), Err(DecodeError::TooLarge)));
        assert!(matches!(
            decode(&png[..40], 2),
            Err(DecodeError::Damaged(_))
        ));
        assert!(matches!(
            decode(b"<svg/>", 2),
            Err(DecodeError::UnknownFormat)
        ));
    }
}

//! PNG, JPEG, GIF and WebP files to pixels. An animated image shows its first frame.

use std::error::Error;
use std::io::Cursor;

use ::image::ImageFormat;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::orientation::upright;

const OPAQUE: u8 = 255;

const JPEG_END_OF_IMAGE: &[u8] = b"\xff\xd9";

/// Unpadded straight-alpha RGBA8, at least one pixel each way.
#[derive(Debug, PartialEq)]
pub(super) struct Bitmap {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) rgba: Vec<u8>,
    /// Whether its file ends too soon, so that some of the pixels are made up.
    pub(super) is_cut_off: bool,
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
    decoder.set_ignore_iccp_chunk(true);

    let (width, height) = decoder.read_header_info()?.size();
    let count = pixel_count(width, height, max_pixels)?;

    let mut reader = decoder.read_info()?;
    let (color_type, _) = reader.output_color_type();
    let channels = color_type.samples();
    let mut samples = vec![0; count * channels];
    reader.next_frame(&mut samples)?;

    Ok(Bitmap {
        width,
        height,
        rgba: to_rgba(samples, channels),
        is_cut_off: false,
    })
}

fn decode_jpeg(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    // The safe options leave out the vector code, whose rounding varies with the processor.
    let options = DecoderOptions::new_safe()
        .set_max_width(u16::MAX.into())
        .set_max_height(u16::MAX.into())
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let new_decoder = || zune_jpeg::JpegDecoder::new_with_options(ZCursor::new(bytes), options);

    // Only an incremental decoder tells of a file that ends too soon, but it keeps checkpoints,
    // which a file with its end marker is spared.
    let mut decoder = new_decoder();
    decoder.set_incremental_mode(!bytes.ends_with(JPEG_END_OF_IMAGE));

    decoder.decode_headers()?;
    let info = decoder.info().unwrap_or_default();
    let width = u32::from(info.width);
    let height = u32::from(info.height);
    let count = pixel_count(width, height, max_pixels)?;

    // Browsers show as much of such a file as there is, which is what a plain decoder gives.
    let (samples, is_cut_off) = match decoder.decode() {
        Ok(samples) => (samples, false),
        Err(error) if error.is_recoverable_eof() => (new_decoder().decode()?, true),
        Err(error) => return Err(error.into()),
    };

    let channels = samples.len() / count;
    let rgba = to_rgba(samples, channels);
    if rgba.len() != count * 4 {
        return Err(DecodeError::damaged("its size contradicts its header"));
    }

    let stored = Bitmap {
        width,
        height,
        rgba,
        is_cut_off,
    };
    match decoder.exif() {
        Some(exif) => Ok(upright(stored, exif)),
        None => Ok(stored),
    }
}

fn decode_gif(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(bytes)?;

    // A frame may cover only a part of the logical screen, and the rest stays transparent.
    let width = u32::from(decoder.width());
    let height = u32::from(decoder.height());
    let mut screen = Bitmap {
        width,
        height,
        rgba: vec![0; pixel_count(width, height, max_pixels)? * 4],
        is_cut_off: false,
    };
    let Some(frame) = decoder.next_frame_info()? else {
        return Err(DecodeError::damaged("it has no frame"));
    };

    let left = usize::from(frame.left);
    let top = usize::from(frame.top);
    let frame_stride = usize::from(frame.width) * 4;
    let frame_pixels = pixel_count(frame.width.into(), frame.height.into(), max_pixels)?;
    let mut frame_rgba = vec![0; frame_pixels * 4];
    decoder.read_into_buffer(&mut frame_rgba)?;

    let screen_rows = screen.rgba.chunks_mut(width as usize * 4).skip(top);
    for (screen_row, frame_row) in screen_rows.zip(frame_rgba.chunks(frame_stride)) {
        for (to, from) in screen_row.iter_mut().skip(left * 4).zip(frame_row) {
            *to = *from;
        }
    }
    Ok(screen)
}

fn decode_webp(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes))?;
    let (width, height) = decoder.dimensions();
    let count = pixel_count(width, height, max_pixels)?;

    let channels = if decoder.has_alpha() { 4 } else { 3 };
    let mut samples = vec![0; count * channels];
    decoder.read_image(&mut samples)?;

    Ok(Bitmap {
        width,
        height,
        rgba: to_rgba(samples, channels),
        is_cut_off: false,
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

//! PNG, JPEG, GIF and WebP files to pixels. An animated image shows its first frame.

use std::error::Error;
use std::io::Cursor;

use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::orientation::Orientation;

/// Unpadded straight-alpha RGBA8, at least one pixel each way.
#[derive(Debug, PartialEq)]
pub(super) struct Bitmap {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) rgba: Vec<u8>,
}

#[derive(Debug)]
pub(super) enum DecodeError {
    UnknownFormat,
    TooLarge,
    Damaged(String),
}

impl<E: Error> From<E> for DecodeError {
    fn from(error: E) -> Self {
        Self::Damaged(error.to_string().trim().to_owned())
    }
}

/// Decodes by content, as browsers do, and refuses before allocating more than `max_pixels`.
pub(super) fn decode(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => png(bytes, max_pixels),
        [0xff, 0xd8, 0xff, ..] => jpeg(bytes, max_pixels),
        [b'G', b'I', b'F', b'8', ..] => gif(bytes, max_pixels),
        [
            b'R',
            b'I',
            b'F',
            b'F',
            _,
            _,
            _,
            _,
            b'W',
            b'E',
            b'B',
            b'P',
            ..,
        ] => webp(bytes, max_pixels),
        _ => Err(DecodeError::UnknownFormat),
    }
}

fn pixel_count(width: u32, height: u32, max_pixels: u64) -> Result<usize, DecodeError> {
    match u64::from(width) * u64::from(height) {
        0 => Err(DecodeError::Damaged("it has no pixels".to_owned())),
        count if count > max_pixels => Err(DecodeError::TooLarge),
        count => usize::try_from(count).map_err(|_| DecodeError::TooLarge),
    }
}

/// Widens grey, grey with alpha, or RGB.
fn to_rgba(samples: Vec<u8>, channels: usize) -> Vec<u8> {
    match channels {
        1 => samples.iter().flat_map(|&v| [v, v, v, 255]).collect(),
        2 => samples
            .as_chunks()
            .0
            .iter()
            .flat_map(|&[v, a]| [v, v, v, a])
            .collect(),
        3 => samples
            .as_chunks()
            .0
            .iter()
            .flat_map(|&[r, g, b]| [r, g, b, 255])
            .collect(),
        _ => samples,
    }
}

fn png(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info()?.size();
    let count = pixel_count(width, height, max_pixels)?;
    let mut reader = decoder.read_info()?;
    let channels = reader.output_color_type().0.samples();
    let mut samples = vec![0; count * channels];
    reader.next_frame(&mut samples)?;
    Ok(Bitmap {
        width,
        height,
        rgba: to_rgba(samples, channels),
    })
}

fn jpeg(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    // The safe options leave out the vector code, whose rounding varies with the processor.
    let options = DecoderOptions::new_safe()
        .set_max_width(u16::MAX.into())
        .set_max_height(u16::MAX.into())
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = zune_jpeg::JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers()?;
    let (width, height) = decoder
        .info()
        .map_or((0, 0), |i| (i.width.into(), i.height.into()));
    let count = pixel_count(width, height, max_pixels)?;
    let samples = decoder.decode()?;
    let channels = samples.len() / count;
    let bitmap = Bitmap {
        width,
        height,
        rgba: to_rgba(samples, channels),
    };
    if bitmap.rgba.len() != count * 4 {
        return Err(DecodeError::Damaged(
            "its size contradicts its header".to_owned(),
        ));
    }
    Ok(
        match decoder.exif().and_then(|exif| Orientation::from_exif(exif)) {
            Some(orientation) => orientation.upright(&bitmap),
            None => bitmap,
        },
    )
}

fn gif(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(bytes)?;
    let (width, height) = (decoder.width().into(), decoder.height().into());
    let mut rgba = vec![0; pixel_count(width, height, max_pixels)? * 4];
    if let Some(frame) = decoder.next_frame_info()? {
        let (left, top) = (usize::from(frame.left), usize::from(frame.top));
        let stride = usize::from(frame.width) * 4;
        let mut patch =
            vec![0; pixel_count(frame.width.into(), frame.height.into(), max_pixels)? * 4];
        decoder.read_into_buffer(&mut patch)?;
        for (row, source) in rgba
            .chunks_mut(width as usize * 4)
            .skip(top)
            .zip(patch.chunks(stride))
        {
            row.iter_mut()
                .skip(left * 4)
                .zip(source)
                .for_each(|(to, from)| *to = *from);
        }
    }
    Ok(Bitmap {
        width,
        height,
        rgba,
    })
}

fn webp(bytes: &[u8], max_pixels: u64) -> Result<Bitmap, DecodeError> {
    let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes))?;
    let (width, height) = decoder.dimensions();
    let channels = if decoder.has_alpha() { 4 } else { 3 };
    let mut samples = vec![0; pixel_count(width, height, max_pixels)? * channels];
    decoder.read_image(&mut samples)?;
    Ok(Bitmap {
        width,
        height,
        rgba: to_rgba(samples, channels),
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

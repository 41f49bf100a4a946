//! The chunks of a PNG file.

use super::Compression;
use super::palette::Palette;
use super::scanlines::{self, Format};
use crate::Picture;

/// Encodes `picture`, recording `software` as its maker.
pub(crate) fn encode(
    picture: &Picture,
    compression: Compression,
    software: Option<&str>,
) -> Vec<u8> {
    let encode_as = |format| {
        let mut file = header(picture, &format, software);
        chunk(
            &mut file,
            b"IDAT",
            &[&scanlines::compress(picture, &format, compression)],
        );
        chunk(&mut file, b"IEND", &[]);
        file
    };
    let direct = encode_as(if picture.is_opaque() {
        Format::Rgb
    } else {
        Format::Rgba
    });
    let palette = (compression == Compression::Small)
        .then(|| Palette::exact(picture))
        .flatten();
    let indexed = palette.map(|palette| encode_as(Format::Indexed(palette)));
    indexed
        .filter(|indexed| indexed.len() < direct.len())
        .unwrap_or(direct)
}

/// Everything that comes before the image data.
pub(super) fn header(picture: &Picture, format: &Format, software: Option<&str>) -> Vec<u8> {
    const PERCEPTUAL_INTENT: u8 = 0;
    let colour_type = match format {
        Format::Rgb => 2,
        Format::Indexed(_) => 3,
        Format::Rgba => 6,
    };
    let (width, height) = (
        picture.width().to_be_bytes(),
        picture.height().to_be_bytes(),
    );
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    chunk(
        &mut file,
        b"IHDR",
        &[&width, &height, &[8, colour_type, 0, 0, 0]],
    );
    chunk(&mut file, b"sRGB", &[&[PERCEPTUAL_INTENT]]);
    if let Some(software) = software {
        chunk(&mut file, b"tEXt", &[b"Software\0", software.as_bytes()]);
    }
    if let Format::Indexed(palette) = format {
        chunk(&mut file, b"PLTE", &[&palette.rgb()]);
        let alphas: Vec<u8> = palette.colours.iter().map(|colour| colour[3]).collect();
        if let Some(last) = alphas.iter().rposition(|&alpha| alpha < 255) {
            chunk(&mut file, b"tRNS", &[&alphas[..=last]]);
        }
    }
    file
}

/// Appends a chunk whose data is `parts` end to end.
pub(super) fn chunk(file: &mut Vec<u8>, name: &[u8; 4], parts: &[&[u8]]) {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    // Room for the chunk that ends the file too, which would otherwise move all of it.
    file.reserve(length + 24);
    file.extend((length as u32).to_be_bytes());
    let start = file.len();
    file.extend(name);
    for part in parts {
        file.extend_from_slice(part);
    }
    file.extend(zlib_rs::crc32::crc32(0, &file[start..]).to_be_bytes());
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use png::ColorType;

    use super::*;

    fn decode(file: &[u8]) -> (ColorType, Vec<u8>) {
        let mut decoder = png::Decoder::new(Cursor::new(file));
        decoder.set_transformations(png::Transformations::ALPHA);
        decoder.ignore_checksums(false);
        let mut reader = decoder.read_info().unwrap();
        let mut rgba = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut rgba).unwrap();
        assert!(reader.info().srgb.is_some());
        (reader.info().color_type, rgba)
    }

    fn noise(x: u32, y: u32) -> [u8; 4] {
        fastrand::Rng::with_seed(u64::from(x) << 32 | u64::from(y))
            .u32(..)
            .to_le_bytes()
    }

    fn opaque([r, g, b, _]: [u8; 4]) -> [u8; 4] {
        [r, g, b, 255]
    }

    #[test]
    fn every_format_decodes_to_the_same_pixels() {
        use ColorType::{Indexed, Rgb, Rgba};
        let ramp = |x: u32, y: u32| [x as u8, y as u8, (x * y / 64) as u8, 255];
        let cases = [
            (Picture::from_fn(1, 1, |_, _| [1, 2, 3, 255]), Rgb, Rgb),
            (Picture::from_fn(301, 503, ramp), Rgb, Rgb),
            (Picture::from_fn(301, 503, noise), Rgba, Rgba),
            (
                Picture::from_fn(70_000, 2, |x, y| opaque(noise(x, y))),
                Rgb,
                Rgb,
            ),
            (
                Picture::from_fn(99, 99, |x, y| noise(noise(x, y)[0].into(), 0)),
                Rgba,
                Indexed,
            ),
        ];
        for (picture, fast, small) in cases {
            for (compression, expected) in [(Compression::Fast, fast), (Compression::Small, small)]
            {
                let (stored, rgba) = decode(&picture.to_png(compression));
                assert_eq!(stored, expected, "{picture:?}, {compression:?}");
                assert!(rgba == picture.rgba(), "{picture:?}, {compression:?}");
            }
        }
    }

    #[test]
    fn the_bytes_do_not_depend_on_the_thread_count() {
        let picture = Picture::from_fn(640, 480, |x, y| noise(x / 7, y / 5));
        let [one, five] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| picture.to_png(Compression::Fast))
        });
        assert!(one == five);
    }
}

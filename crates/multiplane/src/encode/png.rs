//! A still PNG. The png crate writes the chunks, around image data that [`scanlines`] compresses.

use std::io::Write;

use png::{ColorType, Encoder, EncodingError, SrgbRenderingIntent};

use super::Compression;
use super::palette::Palette;
use super::scanlines::{self, Format};
use crate::Picture;
use crate::picture::Size;

/// The keyword of the text chunk that names a file's maker.
pub(crate) const SOFTWARE_KEYWORD: &str = "Software";

/// Encodes `picture`, recording `software` as its maker.
pub(crate) fn encode(
    picture: &Picture,
    compression: Compression,
    software: Option<&str>,
) -> Vec<u8> {
    let encode_as = |format| {
        encode_in_format(picture, &format, compression, software)
            .expect("a picture is never empty, and writing to memory cannot fail")
    };

    let direct = encode_as(Format::direct(picture.is_opaque()));

    // A palette takes room too, so it does not always make the file smaller.
    if compression == Compression::Small
        && let Some(palette) = Palette::exact(picture)
    {
        let indexed = encode_as(Format::Indexed(palette));
        if indexed.len() < direct.len() {
            return indexed;
        }
    }
    direct
}

fn encode_in_format(
    picture: &Picture,
    format: &Format,
    compression: Compression,
    software: Option<&str>,
) -> Result<Vec<u8>, EncodingError> {
    /// Enough for all the other chunks, so that the image data is not moved to make room for them.
    const ROOM_FOR_CHUNKS: usize = 2048;
    /// The PNG specification's limit.
    const LONGEST_CHUNK: usize = i32::MAX as usize;

    let data = scanlines::compress(picture, format, compression);
    let mut file = Vec::with_capacity(data.len() + ROOM_FOR_CHUNKS);

    let mut writer = encoder(&mut file, picture.size(), format, software)?.write_header()?;
    for part in data.chunks(LONGEST_CHUNK) {
        writer.write_chunk(png::chunk::IDAT, part)?;
    }
    writer.finish()?;
    Ok(file)
}

/// An encoder that knows everything which comes before the image data.
pub(super) fn encoder<W: Write>(
    out: W,
    size: Size,
    format: &Format,
    software: Option<&str>,
) -> Result<Encoder<'static, W>, EncodingError> {
    let mut encoder = Encoder::new(out, size.width, size.height);
    encoder.set_source_srgb(SrgbRenderingIntent::Perceptual);
    if let Some(software) = software {
        encoder.add_text_chunk(SOFTWARE_KEYWORD.into(), to_latin1(software))?;
    }

    match format {
        Format::Rgb => encoder.set_color(ColorType::Rgb),
        Format::Rgba => encoder.set_color(ColorType::Rgba),
        Format::Indexed(palette) => {
            encoder.set_color(ColorType::Indexed);
            encoder.set_palette(palette.rgb());

            // Entries past the end of the list of alphas are opaque.
            let alphas: Vec<u8> = palette.colors.iter().map(|color| color[3]).collect();
            if let Some(last) = alphas.iter().rposition(|&alpha| alpha < 255) {
                encoder.set_trns(alphas[..=last].to_vec());
            }
        }
    }
    Ok(encoder)
}

/// `text` with a question mark for each character that a text chunk cannot hold.
fn to_latin1(text: &str) -> String {
    text.replace(|character| !('\u{1}'..='\u{ff}').contains(&character), "?")
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;
    use crate::Png;

    fn noise(x: u32, y: u32) -> [u8; 4] {
        let seed = u64::from(x) << 32 | u64::from(y);
        fastrand::Rng::with_seed(seed).u32(..).to_le_bytes()
    }

    #[track_caller]
    fn assert_stored_as(picture: &Picture, compression: Compression, expected: ColorType) {
        let file = picture.to_png(compression);
        assert_eq!(&Png::decode(&file).unwrap().picture, picture);

        let mut decoder = png::Decoder::new(Cursor::new(&file));
        decoder.ignore_checksums(false);
        let mut reader = decoder.read_info().unwrap();
        let mut samples = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut samples).unwrap();
        reader.finish().unwrap();

        assert_eq!(reader.info().color_type, expected);
        assert!(reader.info().srgb.is_some());
    }

    #[test]
    fn alpha_is_stored_only_where_there_is_some() {
        let dot = Picture::from_fn(1, 1, |_, _| [1, 2, 3, 255]);
        let ramp = Picture::from_fn(301, 503, |x, y| [x as u8, y as u8, (x * y / 64) as u8, 255]);
        let wider_than_a_strip = Picture::from_fn(70_000, 2, |x, y| {
            let [r, g, b, _] = noise(x, y);
            [r, g, b, 255]
        });
        let translucent = Picture::from_fn(301, 503, noise);

        for compression in [Compression::Fast, Compression::Small] {
            assert_stored_as(&dot, compression, ColorType::Rgb);
            assert_stored_as(&ramp, compression, ColorType::Rgb);
            assert_stored_as(&wider_than_a_strip, compression, ColorType::Rgb);
            assert_stored_as(&translucent, compression, ColorType::Rgba);
        }
    }

    #[test]
    fn few_colors_get_a_palette_where_size_counts() {
        let picture = Picture::from_fn(99, 99, |x, y| noise(noise(x, y)[0].into(), 0));
        assert_stored_as(&picture, Compression::Fast, ColorType::Rgba);
        assert_stored_as(&picture, Compression::Small, ColorType::Indexed);
    }

    #[test]
    fn the_bytes_do_not_depend_on_the_thread_count() {
        let picture = Picture::from_fn(640, 480, |x, y| noise(x / 7, y / 5));
        let encode_on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap().install(|| picture.to_png(Compression::Fast))
        };
        assert!(encode_on(1) == encode_on(5));
    }
}

//! Glyphs from the strikes of `sbix`, `CBDT` and `EBDT`.

use std::io::Cursor;

use kurbo::{Affine, Rect, Vec2};
use multiplane_raster::{Brush, Color, Image, Picture, PixelFormat, Smoothing};
use png::{ColorType, Transformations};
use skrifa::bitmap::{BitmapData, BitmapGlyph, Origin};

/// The most bytes that a glyph's PNG may decode to, which is 2048 pixels a side.
const LARGEST_PNG: usize = 16 << 20;

/// The glyph in ems, with y pointing down. A mask takes the colour of the text.
pub(super) fn picture(
    glyph: &BitmapGlyph<'_>,
    units_per_em: f64,
    text_color: Color,
) -> Option<Picture> {
    let image = match &glyph.data {
        BitmapData::Png(bytes) => decode_png(bytes)?,
        BitmapData::Bgra(bytes) => Image::new(
            bytes,
            glyph.width,
            glyph.height,
            PixelFormat::BgraPremultiplied,
        )
        .ok()?,
        BitmapData::Mask(mask) => {
            let alphas = mask.decode(glyph.width, glyph.height).ok()?;
            let stride = glyph.width as usize;
            Image::from_alpha(&alphas, glyph.width, glyph.height, stride, text_color).ok()?
        }
    };

    let height = f64::from(image.height());
    let mut corner = Vec2::new(
        glyph.inner_bearing_x.into(),
        (-glyph.inner_bearing_y).into(),
    );
    if glyph.placement_origin == Origin::BottomLeft {
        corner.y -= height;
    }
    let in_pixels = Rect::new(0.0, 0.0, image.width().into(), height) + corner;

    let bearing = Vec2::new(glyph.bearing_x.into(), (-glyph.bearing_y).into()) / units_per_em;
    let from_ems = Affine::scale_non_uniform(glyph.ppem_x.into(), glyph.ppem_y.into());
    let rect = from_ems.inverse().transform_rect_bbox(in_pixels) + bearing;
    Some(Picture::filled(
        rect,
        Brush::image(image, rect, Smoothing::Smooth),
    ))
}

fn decode_png(bytes: &[u8]) -> Option<Image> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
    let mut reader = decoder.read_info().ok()?;

    let length = reader.output_buffer_size()?;
    if length > LARGEST_PNG {
        return None;
    }
    let mut pixels = vec![0; length];
    let frame = reader.next_frame(&mut pixels).ok()?;

    if frame.color_type == ColorType::GrayscaleAlpha {
        let (pairs, _) = pixels.as_chunks();
        let widened = pairs
            .iter()
            .flat_map(|&[grey, alpha]| [grey, grey, grey, alpha]);
        pixels = widened.collect();
    }
    Image::new(&pixels, frame.width, frame.height, PixelFormat::Rgba).ok()
}

#[cfg(test)]
mod tests {
    use multiplane_raster::{Renderer, Scene, Target};
    use skrifa::bitmap::MaskData;

    use super::*;

    /// The pixels of an em, of a glyph of two pixels that lies a pixel from its left and its top.
    fn em_of(data: BitmapData<'_>) -> Vec<[u8; 4]> {
        let glyph = BitmapGlyph {
            data,
            bearing_x: 0.0,
            bearing_y: 0.0,
            inner_bearing_x: 1.0,
            inner_bearing_y: 3.0,
            ppem_x: 4.0,
            ppem_y: 4.0,
            advance: None,
            width: 2,
            height: 1,
            placement_origin: Origin::TopLeft,
        };
        let picture = picture(&glyph, 1000.0, Color::rgb8(0, 255, 0)).unwrap();

        let mut scene = Scene::new();
        scene.add_picture(scene.root(), picture).unwrap();
        let mut pixels = vec![[0; 4]; 16];
        let target = Target::new(pixels.as_flattened_mut(), 4, 4, PixelFormat::Rgba).unwrap();
        Renderer::new()
            .render(&scene, &mut target.scale(4.0).origin(0, -4))
            .unwrap();
        pixels
    }

    #[track_caller]
    fn assert_shows(data: BitmapData<'_>, pixels: [[u8; 4]; 2]) {
        let mut expected = vec![[0; 4]; 16];
        expected[5..7].copy_from_slice(&pixels);
        assert_eq!(em_of(data), expected);
    }

    #[test]
    fn a_mask_takes_the_color_of_the_text() {
        let mask = MaskData {
            bpp: 2,
            is_packed: true,
            data: &[0b1101_0000],
        };
        assert_shows(BitmapData::Mask(mask), [[0, 255, 0, 255], [0, 255, 0, 85]]);
    }

    #[test]
    fn raw_pixels_are_premultiplied_bgra() {
        let bytes = [255, 0, 0, 255, 0, 0, 51, 51];
        assert_shows(
            BitmapData::Bgra(&bytes),
            [[0, 0, 255, 255], [255, 0, 0, 51]],
        );
    }

    #[test]
    fn a_png_may_be_grey() {
        let mut bytes = Vec::new();
        let mut writer = png::Encoder::new(&mut bytes, 2, 1).write_header().unwrap();
        writer.write_image_data(&[10, 200]).unwrap();
        writer.finish().unwrap();

        assert_shows(
            BitmapData::Png(&bytes),
            [[10, 10, 10, 255], [200, 200, 200, 255]],
        );
    }
}

//! Turning a photograph the way its camera was held.

use ::image::metadata::Orientation;
use ::image::{DynamicImage, RgbaImage};

use super::decode::Bitmap;

/// Turns and mirrors `stored` as its Exif chunk says.
pub(super) fn upright(stored: Bitmap, exif: &[u8]) -> Bitmap {
    let orientation = match Orientation::from_exif_chunk(exif) {
        None | Some(Orientation::NoTransforms) => return stored,
        Some(orientation) => orientation,
    };

    let pixels = RgbaImage::from_raw(stored.width, stored.height, stored.rgba)
        .expect("a bitmap has four bytes for each pixel");
    let mut image = DynamicImage::ImageRgba8(pixels);
    image.apply_orientation(orientation);

    Bitmap {
        width: image.width(),
        height: image.height(),
        rgba: image.into_bytes(),
        ..stored
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grey(width: u32, height: u32, values: [u8; 6]) -> Bitmap {
        let rgba = values.iter().flat_map(|&value| [value; 4]).collect();
        Bitmap {
            width,
            height,
            rgba,
            ..Bitmap::default()
        }
    }

    fn stored() -> Bitmap {
        grey(3, 2, [1, 2, 3, 4, 5, 6])
    }

    fn exif(orientation: u8) -> Vec<u8> {
        let up_to_the_value = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
        [&up_to_the_value[..], &[orientation, 0, 0]].concat()
    }

    #[test]
    fn each_orientation_is_undone() {
        for (orientation, expected) in [
            (1, stored()),
            (2, grey(3, 2, [3, 2, 1, 6, 5, 4])),
            (3, grey(3, 2, [6, 5, 4, 3, 2, 1])),
            (4, grey(3, 2, [4, 5, 6, 1, 2, 3])),
            (5, grey(2, 3, [1, 4, 2, 5, 3, 6])),
            (6, grey(2, 3, [4, 1, 5, 2, 6, 3])),
            (7, grey(2, 3, [6, 3, 5, 2, 4, 1])),
            (8, grey(2, 3, [3, 6, 2, 5, 1, 4])),
        ] {
            assert_eq!(upright(stored(), &exif(orientation)), expected);
        }
    }

    #[test]
    fn a_chunk_that_is_cut_off_turns_nothing() {
        assert_eq!(upright(stored(), &exif(6)[..12]), stored());
    }
}

//! Turning a photograph the way its camera was held.

use super::decode::Bitmap;

const ORIENTATION_TAG: u16 = 0x0112;
const ENTRY_BYTES: usize = 12;

/// Where in the stored image each pixel of the upright one is found.
#[derive(Clone, Copy)]
pub(super) struct Orientation {
    transposed: bool,
    mirror_x: bool,
    mirror_y: bool,
}

impl Orientation {
    /// Reads a TIFF header and its first directory. `None` if the image is upright as stored.
    pub(super) fn from_exif(exif: &[u8]) -> Option<Self> {
        let little_endian = exif.starts_with(b"II");
        let word = |at: usize| {
            let bytes = *exif.get(at..)?.first_chunk()?;
            Some(if little_endian {
                u16::from_le_bytes(bytes)
            } else {
                u16::from_be_bytes(bytes)
            })
        };
        // The offset has 32 bits, but a JPEG segment is shorter than 65,536 bytes.
        let directory = usize::from(word(if little_endian { 4 } else { 6 })?);
        let entry = (0..usize::from(word(directory)?))
            .map(|index| directory + 2 + index * ENTRY_BYTES)
            .find(|&entry| word(entry) == Some(ORIENTATION_TAG))?;
        let value = word(entry + 8)?;
        (2..=8).contains(&value).then_some(Self {
            transposed: value >= 5,
            mirror_x: matches!(value, 2 | 3 | 7 | 8),
            mirror_y: matches!(value, 3 | 4 | 6 | 7),
        })
    }

    pub(super) fn upright(self, stored: &Bitmap) -> Bitmap {
        let transpose = |x, y| if self.transposed { (y, x) } else { (x, y) };
        let (width, height) = transpose(stored.width, stored.height);
        let pixels = stored.rgba.as_chunks::<4>().0;
        let pixel = |x, y| {
            let (x, y) = transpose(x, y);
            let x = if self.mirror_x {
                stored.width - 1 - x
            } else {
                x
            };
            let y = if self.mirror_y {
                stored.height - 1 - y
            } else {
                y
            };
            pixels[y as usize * stored.width as usize + x as usize]
        };
        let rgba = (0..height)
            .flat_map(|y| (0..width).flat_map(move |x| pixel(x, y)))
            .collect();
        Bitmap {
            width,
            height,
            rgba,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orientation_six_turns_a_quarter_clockwise() {
        let exif = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0";
        let grey = |values: [u8; 6]| values.iter().flat_map(|&v| [v; 4]).collect();
        let stored = Bitmap {
            width: 3,
            height: 2,
            rgba: grey([1, 2, 3, 4, 5, 6]),
        };
        let upright = Bitmap {
            width: 2,
            height: 3,
            rgba: grey([4, 1, 5, 2, 6, 3]),
        };
        assert_eq!(
            Orientation::from_exif(exif).unwrap().upright(&stored),
            upright
        );
        assert!(Orientation::from_exif(&exif[..12]).is_none());
    }
}

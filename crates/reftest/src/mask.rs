//! Areas that may differ.
//!
//! A mask is painted over the picture, in a colour that stands for nothing else, and is blessed
//! with it. So what lies under a mask is free, and its outline is not: an advertisement that grows
//! over a button fails. A reference that has no mask painted in it is given the test's.

use multiplane::raster::PixelRect;

use crate::picture::{Picture, Pixel};

/// Magenta, which shows in a report, and one level short of opaque, which no page on an opaque
/// background is.
const PAINT: Pixel = [255, 0, 255, 254];

/// A mask may reach past the picture, if another renderer has drawn that at another size.
pub(crate) fn paint(picture: &Picture, masks: &[PixelRect]) -> Picture {
    let width = picture.size().width as usize;
    picture.edited(|pixels| {
        for mask in masks {
            let rows = pixels.chunks_exact_mut(width);
            for row in rows.skip(mask.y as usize).take(mask.height as usize) {
                for pixel in row
                    .iter_mut()
                    .skip(mask.x as usize)
                    .take(mask.width as usize)
                {
                    *pixel = PAINT;
                }
            }
        }
    })
}

pub(crate) fn is_painted_in(picture: &Picture) -> bool {
    picture.pixels().contains(&PAINT)
}

pub(crate) fn covers(picture: &Picture) -> bool {
    picture.pixels().iter().all(|pixel| *pixel == PAINT)
}

//! Areas that may differ.
//!
//! A mask is painted over the picture, in a colour that stands for nothing else, and is blessed
//! with it. So what lies under a mask is free, and its outline is not: an advertisement that grows
//! over a button fails. A reference that has no mask painted in it is given the test's.

use std::ops::Range;

use crate::picture::{Picture, Pixel};

/// Magenta, which shows in a report, and one level short of opaque, which no page on an opaque
/// background is.
const PAINT: Pixel = [255, 0, 255, 254];

/// A rectangle in a picture's pixels. It may reach past the picture.
#[derive(Clone, Debug)]
pub(crate) struct Mask {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

pub(crate) fn paint(picture: &Picture, masks: &[Mask]) -> Picture {
    let width = picture.size().width as usize;
    picture.edited(|pixels| {
        for mask in masks {
            let right = mask.columns.end.min(width);
            let left = mask.columns.start.min(right);
            let rows = pixels.chunks_exact_mut(width);
            for row in rows.take(mask.rows.end).skip(mask.rows.start) {
                row[left..right].fill(PAINT);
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

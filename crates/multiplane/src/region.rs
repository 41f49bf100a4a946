//! Rectangles of pixels: finding them, cutting them out and pasting them in.

use crate::Picture;

/// A rectangle of whole pixels that is not empty. It may reach outside its picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub(crate) left: i64,
    pub(crate) top: i64,
    pub(crate) right: i64,
    pub(crate) bottom: i64,
}

impl Region {
    pub(crate) fn of(picture: &Picture) -> Self {
        Self {
            left: 0,
            top: 0,
            right: picture.width().into(),
            bottom: picture.height().into(),
        }
    }

    /// The bounds of the pixels that differ from `paper`.
    pub(crate) fn of_ink(picture: &Picture, paper: [u8; 4]) -> Option<Self> {
        let blank = vec![paper; picture.width() as usize];
        Self::of_differences(picture, |_| &blank)
    }

    /// The bounds of what is drawn on a picture's [`paper`](Picture::paper).
    pub(crate) fn of_drawing(picture: &Picture) -> Option<Self> {
        Self::of_ink(picture, picture.paper())
    }

    /// The bounds of the pixels that differ between two pictures of one size.
    pub(crate) fn of_change(before: &Picture, after: &Picture) -> Option<Self> {
        Self::of_differences(after, |y| before.row(y))
    }

    fn of_differences<'a>(picture: &Picture, other: impl Fn(u32) -> &'a [[u8; 4]]) -> Option<Self> {
        let in_row = |y| {
            let mut pairs = picture.row(y).iter().zip(other(y));
            let left = pairs.clone().position(|(a, b)| a != b)? as i64;
            let right = pairs.rposition(|(a, b)| a != b)? as i64 + 1;
            Some(Self {
                left,
                top: y.into(),
                right,
                bottom: i64::from(y) + 1,
            })
        };
        (0..picture.height()).filter_map(in_row).reduce(Self::union)
    }

    pub(crate) fn width(self) -> u32 {
        (self.right - self.left) as u32
    }

    pub(crate) fn height(self) -> u32 {
        (self.bottom - self.top) as u32
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    pub(crate) fn intersection(self, other: Self) -> Option<Self> {
        let (left, top) = (self.left.max(other.left), self.top.max(other.top));
        let (right, bottom) = (self.right.min(other.right), self.bottom.min(other.bottom));
        (left < right && top < bottom).then_some(Self {
            left,
            top,
            right,
            bottom,
        })
    }

    pub(crate) fn grown(self, margin: u32) -> Self {
        let margin = i64::from(margin);
        Self {
            left: self.left - margin,
            top: self.top - margin,
            right: self.right + margin,
            bottom: self.bottom + margin,
        }
    }
}

impl Picture {
    /// The colour that most of its corners have.
    pub(crate) fn paper(&self) -> [u8; 4] {
        let ends = |y| [self.row(y)[0], self.row(y)[self.width() as usize - 1]];
        let corners = [ends(0), ends(self.height() - 1)].concat();
        let count = |color: &[u8; 4]| corners.iter().filter(|&other| other == color).count();
        corners
            .iter()
            .copied()
            .max_by_key(count)
            .unwrap_or_default()
    }

    pub(crate) fn filled(width: u32, height: u32, colour: [u8; 4]) -> Self {
        let mut picture = Self::new(width, height);
        picture.rgba_mut().as_chunks_mut().0.fill(colour);
        picture
    }

    /// The pixels of `region`, with `paper` where it lies outside the picture.
    pub(crate) fn cut(&self, region: Region, paper: [u8; 4]) -> Self {
        let mut part = Self::filled(region.width(), region.height(), paper);
        part.paste(self, -region.left, -region.top);
        part
    }

    /// Overwrites pixels with those of `source`, whose top left corner goes to `left`, `top`.
    pub(crate) fn paste(&mut self, source: &Self, left: i64, top: i64) {
        let (right, bottom) = (
            left + i64::from(source.width()),
            top + i64::from(source.height()),
        );
        let Some(overlap) = Region::of(self).intersection(Region {
            left,
            top,
            right,
            bottom,
        }) else {
            return;
        };
        let (stride, length) = (i64::from(self.width()), overlap.width() as usize);
        let pixels = self.rgba_mut().as_chunks_mut().0;
        for y in overlap.top..overlap.bottom {
            let row = &source.row((y - top) as u32)[(overlap.left - left) as usize..][..length];
            pixels[(y * stride + overlap.left) as usize..][..length].copy_from_slice(row);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAPER: [u8; 4] = [255; 4];
    const INK: [u8; 4] = [0, 0, 0, 255];

    fn dots(width: u32, height: u32, dots: &[(u32, u32)]) -> Picture {
        Picture::from_fn(width, height, |x, y| {
            if dots.contains(&(x, y)) { INK } else { PAPER }
        })
    }

    #[test]
    fn ink_is_bounded_tightly() {
        let ink = Region::of_ink(&dots(9, 9, &[(5, 1), (2, 6)]), PAPER);
        assert_eq!(
            ink,
            Some(Region {
                left: 2,
                top: 1,
                right: 6,
                bottom: 7
            })
        );
        assert_eq!(Region::of_ink(&dots(9, 9, &[]), PAPER), None);
    }

    #[test]
    fn a_cut_past_the_edge_is_filled_with_paper() {
        let picture = dots(2, 2, &[(0, 0)]);
        let region = Region::of_ink(&picture, PAPER).unwrap().grown(2);
        assert_eq!(picture.cut(region, PAPER), dots(5, 5, &[(2, 2)]));
    }
}

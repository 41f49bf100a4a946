//! Rectangles of pixels: finding them, cutting them out and pasting them in.

use multiplane_raster::PixelRect;
use multiplane_raster::kurbo::Rect;

use crate::picture::Size;
use crate::{Error, Options, Page, Picture};

/// Keeps a region's sides within 32 bits.
const FURTHEST: f64 = 1e9;

/// A rectangle of whole pixels that is not empty. It may reach outside its picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

impl Region {
    pub(crate) fn at(left: i64, top: i64, size: Size) -> Self {
        Self {
            left,
            top,
            right: left + i64::from(size.width),
            bottom: top + i64::from(size.height),
        }
    }

    pub(crate) fn of(picture: &Picture) -> Self {
        Self::at(0, 0, picture.size())
    }

    /// A canvas whose size is given in CSS pixels.
    pub(crate) fn of_canvas(size: Size, scale: f64) -> Self {
        let scaled = |side: u32| ((f64::from(side) * scale).round() as i64).max(1);
        Self {
            left: 0,
            top: 0,
            right: scaled(size.width),
            bottom: scaled(size.height),
        }
    }

    pub(crate) fn of_viewport(options: &Options) -> Self {
        let size = Size {
            width: options.width,
            height: options.height,
        };
        Self::of_canvas(size, options.scale)
    }

    /// The device pixels that a rectangle of CSS pixels touches, if it touches any.
    pub(crate) fn covering(rect: Rect, scale: f64) -> Option<Self> {
        /// Rounding in a matrix must not add a row of pixels.
        const SLACK: f64 = 1e-6;

        let scaled = |edge: f64| (edge * scale).clamp(-FURTHEST, FURTHEST);
        let region = Self {
            left: (scaled(rect.x0) + SLACK).floor() as i64,
            top: (scaled(rect.y0) + SLACK).floor() as i64,
            right: (scaled(rect.x1) - SLACK).ceil() as i64,
            bottom: (scaled(rect.y1) - SLACK).ceil() as i64,
        };
        region.unless_empty()
    }

    /// A rectangle of CSS pixels, with its edges snapped as those of a box are.
    pub(crate) fn nearest_to(rect: Rect, scale: f64) -> Self {
        let snapped = |edge: f64| (edge * scale).clamp(-FURTHEST, FURTHEST).round() as i64;
        Self {
            left: snapped(rect.x0),
            top: snapped(rect.y0),
            right: snapped(rect.x1),
            bottom: snapped(rect.y1),
        }
    }

    /// It in CSS pixels.
    pub(crate) fn to_rect(self, scale: f64) -> Rect {
        let unscaled = |edge: i64| edge as f64 / scale;
        Rect::new(
            unscaled(self.left),
            unscaled(self.top),
            unscaled(self.right),
            unscaled(self.bottom),
        )
    }

    /// Has a page paint its canvas as far as this window of it reaches.
    pub(crate) fn prepare(self, page: &mut Page) {
        // The viewport's pixels may reach a fraction past it, which does not count.
        let viewport = Self::of_viewport(page.options());
        if viewport.union(self) == viewport {
            page.set_painted_area(Rect::ZERO);
        } else {
            page.set_painted_area(self.to_rect(page.options().scale));
        }
    }

    fn unless_empty(self) -> Option<Self> {
        if self.left >= self.right || self.top >= self.bottom {
            return None;
        }
        Some(self)
    }

    /// The smallest region that holds them all, if there are any.
    pub(crate) fn around(regions: impl IntoIterator<Item = Self>) -> Option<Self> {
        regions.into_iter().reduce(Self::union)
    }

    pub(crate) fn of_all_ink(pictures: &[Picture]) -> Option<Self> {
        Self::around(pictures.iter().filter_map(Self::of_ink))
    }

    /// The bounds of the pixels that differ from the picture's [`paper`](Picture::paper).
    pub(crate) fn of_ink(picture: &Picture) -> Option<Self> {
        let blank = vec![picture.paper(); picture.width() as usize];
        Self::of_differences(picture, |_| &blank)
    }

    /// What a frame of an animation must store, given the one before it.
    pub(crate) fn of_patch(previous: &Picture, frame: &Picture) -> Self {
        // A frame cannot be empty, so one that changes nothing repeats a pixel.
        const FIRST_PIXEL: Region = Region {
            left: 0,
            top: 0,
            right: 1,
            bottom: 1,
        };
        Self::of_differences(frame, |y| previous.row(y)).unwrap_or(FIRST_PIXEL)
    }

    fn of_differences<'a>(
        picture: &Picture,
        other_row: impl Fn(u32) -> &'a [[u8; 4]],
    ) -> Option<Self> {
        let in_row = |y| {
            let mut pairs = picture.row(y).iter().zip(other_row(y));
            let first = pairs.clone().position(|(a, b)| a != b)?;
            let last = pairs.rposition(|(a, b)| a != b)?;
            Some(Self {
                left: first as i64,
                top: y.into(),
                right: last as i64 + 1,
                bottom: i64::from(y) + 1,
            })
        };
        Self::around((0..picture.height()).filter_map(in_row))
    }

    pub(crate) fn width(self) -> u32 {
        (self.right - self.left) as u32
    }

    pub(crate) fn height(self) -> u32 {
        (self.bottom - self.top) as u32
    }

    pub(crate) fn size(self) -> Size {
        Size {
            width: self.width(),
            height: self.height(),
        }
    }

    pub(crate) fn check_sides(self, limit: u32) -> Result<(), Error> {
        let Size { width, height } = self.size();
        if width.max(height) > limit {
            return Err(Error::TooLong {
                width,
                height,
                limit,
            });
        }
        Ok(())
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
        let overlap = Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        };
        overlap.unless_empty()
    }

    pub(crate) fn translated(self, x: i64, y: i64) -> Self {
        Self::at(self.left + x, self.top + y, self.size())
    }

    /// It must lie inside its picture.
    pub(crate) fn to_pixel_rect(self) -> PixelRect {
        PixelRect {
            x: self.left as u32,
            y: self.top as u32,
            width: self.width(),
            height: self.height(),
        }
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
    /// The colour that it is drawn on, which is taken to be the one that most of its corners have.
    pub(crate) fn paper(&self) -> [u8; 4] {
        let top = self.row(0);
        let bottom = self.row(self.height() - 1);
        let last = top.len() - 1;
        let corners = [top[0], top[last], bottom[0], bottom[last]];

        let count = |color: &[u8; 4]| corners.iter().filter(|&other| other == color).count();
        corners.into_iter().max_by_key(count).unwrap_or_default()
    }

    pub(crate) fn filled(size: Size, color: [u8; 4]) -> Self {
        let mut picture = Self::new(size.width, size.height);
        picture.rgba_mut().as_chunks_mut().0.fill(color);
        picture
    }

    /// The pixels of `region`, with `paper` where it lies outside the picture.
    pub(crate) fn cut(&self, region: Region, paper: [u8; 4]) -> Self {
        let mut part = Self::filled(region.size(), paper);
        part.paste(self, -region.left, -region.top);
        part
    }

    /// Overwrites pixels with those of `source`, whose top left corner goes to `left`, `top`.
    pub(crate) fn paste(&mut self, source: &Self, left: i64, top: i64) {
        let placed = Region::at(left, top, source.size());
        let Some(overlap) = Region::of(self).intersection(placed) else {
            return;
        };

        let stride = i64::from(self.width());
        let length = overlap.width() as usize;
        let pixels = self.rgba_mut().as_chunks_mut().0;
        for y in overlap.top..overlap.bottom {
            let from = &source.row((y - top) as u32)[(overlap.left - left) as usize..];
            let to = &mut pixels[(y * stride + overlap.left) as usize..];
            to[..length].copy_from_slice(&from[..length]);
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
        let expected = Region {
            left: 2,
            top: 1,
            right: 6,
            bottom: 7,
        };
        assert_eq!(
            Region::of_ink(&dots(9, 9, &[(5, 1), (2, 6)])),
            Some(expected)
        );
        assert_eq!(Region::of_ink(&dots(9, 9, &[])), None);
    }

    #[test]
    fn a_cut_past_the_edge_is_filled_with_paper() {
        let picture = dots(2, 2, &[(0, 0)]);
        let region = Region::of_ink(&picture).unwrap().grown(2);
        assert_eq!(picture.cut(region, PAPER), dots(5, 5, &[(2, 2)]));
    }
}

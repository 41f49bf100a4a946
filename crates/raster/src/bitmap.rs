//! Pixels that know where they lie.

use std::ops::Range;

use crate::area::Area;
use crate::cache::Cached;

/// A rectangle of premultiplied pixels, row after row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bitmap {
    pub area: Area,
    pub pixels: Vec<u32>,
}

/// A borrowed rectangle of premultiplied pixels, whose rows may have gaps between them.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub area: Area,
    /// The pixels from the area's first on.
    pub pixels: &'a [u32],
    pub stride: usize,
}

impl Cached for Bitmap {
    fn bytes(&self) -> usize {
        size_of_val(self.pixels.as_slice())
    }
}

/// Where the part of row `y` in the columns of `part` lies, among pixels that start at `whole`.
#[inline(always)]
fn row_range(whole: Area, stride: usize, part: Area, y: i32) -> Range<usize> {
    let start = (y - whole.y0) as usize * stride + (part.x0 - whole.x0) as usize;
    start..start + part.width()
}

impl<'a> View<'a> {
    /// The part of row `y` that lies in the columns of `area`.
    #[inline(always)]
    pub(crate) fn row(&self, area: Area, y: i32) -> &'a [u32] {
        &self.pixels[row_range(self.area, self.stride, area, y)]
    }

    /// The view of an area that lies within this one and is not empty.
    #[inline(always)]
    pub(crate) fn cropped(&self, area: Area) -> Self {
        let first = row_range(self.area, self.stride, area, area.y0).start;
        Self {
            area,
            pixels: &self.pixels[first..],
            stride: self.stride,
        }
    }

    /// The same pixels in another place.
    #[inline(always)]
    pub(crate) fn moved(self, x: i32, y: i32) -> Self {
        Self {
            area: self.area.moved(x, y),
            ..self
        }
    }
}

impl Bitmap {
    /// A transparent bitmap.
    pub(crate) fn new(area: Area) -> Self {
        Self {
            area,
            pixels: vec![0; area.len()],
        }
    }

    /// Makes it stand for another area, with anything in it. Its memory only ever grows.
    #[inline]
    pub(crate) fn reuse_for(&mut self, area: Area) {
        self.area = area;
        if self.pixels.len() < area.len() {
            self.pixels.resize(area.len(), 0);
        }
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> View<'_> {
        View {
            area: self.area,
            pixels: &self.pixels,
            stride: self.area.width(),
        }
    }

    /// The part of row `y` that lies in the columns of `area`.
    #[inline(always)]
    pub(crate) fn row(&self, area: Area, y: i32) -> &[u32] {
        self.view().row(area, y)
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, area: Area, y: i32) -> &mut [u32] {
        &mut self.pixels[row_range(self.area, self.area.width(), area, y)]
    }

    /// Takes the pixels of `source` wherever the two overlap.
    #[inline]
    pub(crate) fn copy_from(&mut self, source: View<'_>) {
        let shared = self.area.intersect(source.area);
        for y in shared.rows() {
            let row = source.row(shared, y);
            self.row_mut(shared, y).copy_from_slice(row);
        }
    }

    /// Makes an area within it transparent.
    pub(crate) fn clear(&mut self, area: Area) {
        for y in area.rows() {
            self.row_mut(area, y).fill(0);
        }
    }

    /// A copy of `area`, transparent where this bitmap does not reach.
    pub(crate) fn cropped(&self, area: Area) -> Self {
        let mut copy = Self::new(area);
        copy.copy_from(self.view());
        copy
    }

    /// Replaces each pixel that `source` overlaps with `combine(source pixel, own pixel)`.
    #[inline(always)]
    pub(crate) fn combine(&mut self, source: View<'_>, combine: impl Fn(u32, u32) -> u32) {
        let shared = self.area.intersect(source.area);
        for y in shared.rows() {
            let others = source.row(shared, y);
            for (own, &other) in self.row_mut(shared, y).iter_mut().zip(others) {
                *own = combine(other, *own);
            }
        }
    }
}

//! Pixels that know where they lie.

use crate::area::Area;

/// A rectangle of premultiplied pixels, row after row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bitmap {
    pub area: Area,
    pub pixels: Vec<u32>,
}

impl Bitmap {
    /// A transparent bitmap.
    pub(crate) fn new(area: Area) -> Self {
        Self {
            area,
            pixels: vec![0; area.len()],
        }
    }

    #[inline]
    fn range(&self, area: Area, y: i32) -> std::ops::Range<usize> {
        let start =
            (y - self.area.y0) as usize * self.area.width() + (area.x0 - self.area.x0) as usize;
        start..start + area.width()
    }

    /// The part of row `y` that lies in the columns of `area`.
    #[inline]
    pub(crate) fn row(&self, area: Area, y: i32) -> &[u32] {
        &self.pixels[self.range(area, y)]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, area: Area, y: i32) -> &mut [u32] {
        let range = self.range(area, y);
        &mut self.pixels[range]
    }

    /// Takes the pixels of `source` wherever the two overlap.
    pub(crate) fn copy_from(&mut self, source: &Self) {
        let shared = self.area.intersect(source.area);
        for y in shared.rows() {
            self.row_mut(shared, y)
                .copy_from_slice(source.row(shared, y));
        }
    }

    /// A copy of `area`, transparent where this bitmap does not reach.
    pub(crate) fn cropped(&self, area: Area) -> Self {
        let mut copy = Self::new(area);
        copy.copy_from(self);
        copy
    }

    /// Replaces each pixel that `source` overlaps with `combine(source pixel, own pixel)`.
    #[inline(always)]
    pub(crate) fn combine(&mut self, source: &Self, combine: impl Fn(u32, u32) -> u32) {
        let shared = self.area.intersect(source.area);
        for y in shared.rows() {
            for (own, &other) in self
                .row_mut(shared, y)
                .iter_mut()
                .zip(source.row(shared, y))
            {
                *own = combine(other, *own);
            }
        }
    }
}

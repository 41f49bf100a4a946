//! Corners of polygons, laid out so that eight edges can be read at once.

use std::ops::Range;

/// Each corner and the next make an edge, unless one is a gap: a NaN, which fails every comparison.
///
/// Corners are multiples of 1/256 px, counted from the corner of a window.
#[derive(Default)]
pub(crate) struct Polyline {
    pub(super) xs: Vec<f32>,
    pub(super) ys: Vec<f32>,
}

/// Some of a polyline's edges.
#[derive(Clone, Copy)]
pub(crate) struct Edges<'a> {
    /// These go on for [`Polyline::PADDING`] beyond the last edge's start.
    pub(super) xs: &'a [f32],
    pub(super) ys: &'a [f32],
    pub(super) count: usize,
}

impl Polyline {
    /// How many gaps end a finished polyline, so that nine corners can be read from any edge on.
    const PADDING: usize = 8;

    pub(super) fn with_capacity(corners: usize) -> Self {
        Self {
            xs: Vec::with_capacity(corners + 2 * Self::PADDING),
            ys: Vec::with_capacity(corners + 2 * Self::PADDING),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        2 * size_of::<f32>() * self.xs.capacity()
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.xs.len()
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.xs.clear();
        self.ys.clear();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, x: f32, y: f32) {
        self.xs.push(x);
        self.ys.push(y);
    }

    #[inline(always)]
    pub(super) fn push_gap(&mut self) {
        self.push(f32::NAN, f32::NAN);
    }

    /// Adds the first `count` of eight corners. Writing all eight is quicker than counting.
    #[inline(always)]
    pub(super) fn push_some(&mut self, xs: &[f32; 8], ys: &[f32; 8], count: usize) {
        let length = self.len() + count;
        self.xs.extend_from_slice(xs);
        self.ys.extend_from_slice(ys);
        self.xs.truncate(length);
        self.ys.truncate(length);
    }

    /// Adds a range of the corners of a finished polyline.
    #[inline(always)]
    pub(super) fn push_range(&mut self, other: &Self, range: Range<usize>) {
        for start in range.clone().step_by(8) {
            let xs = other.xs[start..].first_chunk().expect("padding");
            let ys = other.ys[start..].first_chunk().expect("padding");
            self.push_some(xs, ys, range.end - start);
        }
    }

    #[inline(always)]
    pub(super) fn finish(&mut self) {
        let gaps = [f32::NAN; Self::PADDING];
        self.push_some(&gaps, &gaps, Self::PADDING);
    }

    /// The edges between a range of the corners of a finished polyline.
    #[inline(always)]
    pub(super) fn edges_in(&self, corners: Range<usize>) -> Edges<'_> {
        Edges {
            xs: &self.xs[corners.start..],
            ys: &self.ys[corners.start..],
            count: corners.len().saturating_sub(1),
        }
    }

    /// All the edges of a finished polyline.
    #[inline(always)]
    pub(super) fn edges(&self) -> Edges<'_> {
        self.edges_in(0..self.len() - Self::PADDING)
    }
}

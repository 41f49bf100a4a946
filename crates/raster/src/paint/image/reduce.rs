//! Makes images smaller. Each texel is the mean of the area that it stands for.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x4, prelude::*};

use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::pixel::pack;

/// One axis of a reduction.
#[derive(Clone, Copy)]
struct Axis {
    source_length: usize,
    reduced_length: usize,
}

impl Axis {
    /// The source texels that a range of reduced ones covers.
    fn sources(self, reduced: Range<usize>) -> Range<usize> {
        let first = reduced.start * self.source_length / self.reduced_length;
        let end = (reduced.end * self.source_length).div_ceil(self.reduced_length);
        first..end
    }

    /// The source texels that one reduced texel covers, each with its share.
    fn shares(self, index: usize) -> impl Iterator<Item = (usize, f32)> {
        // In these units, both kinds of texel have whole lengths.
        let from = index * self.source_length;
        let to = from + self.source_length;

        self.sources(index..index + 1).map(move |source| {
            let start = from.max(source * self.reduced_length);
            let end = to.min((source + 1) * self.reduced_length);
            (source, (end - start) as f32 / self.source_length as f32)
        })
    }
}

/// From one area at the origin to a smaller one.
#[derive(Clone, Copy)]
pub(super) struct Reduction {
    across: Axis,
    down: Axis,
}

impl Reduction {
    pub(super) fn new(source: Area, reduced: Area) -> Self {
        Self {
            across: Axis {
                source_length: source.width(),
                reduced_length: reduced.width(),
            },
            down: Axis {
                source_length: source.height(),
                reduced_length: reduced.height(),
            },
        }
    }

    /// The source texels that a part of the result is made from.
    pub(super) fn sources(&self, part: Area) -> Area {
        let columns = self.across.sources(part.x0 as usize..part.x1 as usize);
        let rows = self.down.sources(part.y0 as usize..part.y1 as usize);
        Area::sized(
            columns.start as i32,
            rows.start as i32,
            columns.len(),
            rows.len(),
        )
    }

    /// A part of the result. `source` has at least its [`sources`](Self::sources).
    pub(super) fn apply(&self, level: Level, source: View<'_>, part: Area) -> Bitmap {
        let source = source.cropped(self.sources(part));
        dispatch!(level, simd => self.sum(simd, source, part))
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, source: View<'_>, part: Area) -> Bitmap {
        let columns = ColumnShares::new(self.across, part, source.area);
        let mut reduced = Bitmap::new(part);
        let mut line = vec![[0.0; 4]; source.area.width()];
        let mut sums = vec![[0.0; 4]; part.width()];

        for y in part.rows() {
            // Down first, since whole rows add up in plain vector code.
            line.fill([0.0; 4]);
            for (row, share) in self.down.shares(y as usize) {
                let channels: &[u8] = bytemuck::cast_slice(source.row(source.area, row as i32));
                for (sum, &channel) in line.as_flattened_mut().iter_mut().zip(channels) {
                    *sum += f32::from(channel) * share;
                }
            }

            columns.sum(simd, &line, &mut sums);
            for (texel, &sum) in reduced.row_mut(part, y).iter_mut().zip(&sums) {
                *texel = pack(sum);
            }
        }
        reduced
    }
}

/// The shares of the source's columns in each reduced one.
struct ColumnShares {
    /// Each reduced column has this many, some of them zero, so that their loop never varies.
    count: usize,
    firsts: Vec<usize>,
    shares: Vec<f32>,
}

impl ColumnShares {
    fn new(axis: Axis, part: Area, source: Area) -> Self {
        let columns = part.x0 as usize..part.x1 as usize;
        let counts = columns.clone().map(|x| axis.sources(x..x + 1).len());
        let count = counts.max().unwrap_or(1);

        let mut firsts = Vec::with_capacity(part.width());
        let mut shares = vec![0.0; part.width() * count];
        for (x, own) in columns.zip(shares.chunks_mut(count)) {
            let first = axis.sources(x..x + 1).start.min(source.x1 as usize - count);
            firsts.push(first - source.x0 as usize);
            for (column, share) in axis.shares(x) {
                own[column - first] = share;
            }
        }

        Self {
            count,
            firsts,
            shares,
        }
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, line: &[[f32; 4]], sums: &mut [[f32; 4]]) {
        let all_shares = self.shares.chunks_exact(self.count);

        for ((total, &first), shares) in sums.iter_mut().zip(&self.firsts).zip(all_shares) {
            let mut sum = f32x4::splat(simd, 0.0);
            for (texel, &share) in line[first..].iter().zip(shares) {
                sum += f32x4::from_slice(simd, texel) * share;
            }
            *total = sum.to_array();
        }
    }
}

/// A whole bitmap, reduced to the size of `area` and put there.
pub(crate) fn reduce(level: Level, source: &Bitmap, area: Area) -> Bitmap {
    let at_origin = area.relative_to(area);
    let source = source.view().moved(-source.area.x0, -source.area.y0);

    let reduced = Reduction::new(source.area, at_origin).apply(level, source, at_origin);
    Bitmap { area, ..reduced }
}

//! Finds, among many rectangles, those that may meet another.
//!
//! Each axis is cut into slabs. For each slab there is a bit set of the rectangles that start no
//! later than it, and one of those that end no sooner. A query is then the intersection of four
//! sets, whatever its size, and its answer comes out in paint order. Building it costs a few
//! nanoseconds for each rectangle, so a picture that is recorded for one frame can afford it.

use std::ops::Range;
use std::sync::OnceLock;

use kurbo::Rect;

use crate::tile::ones;

/// With no more rectangles than this, testing each is as quick as a query.
const FEW: usize = 12;

/// At 1920 pixels across, a slab is then half as high as a tile.
const MOST_SLABS: usize = 128;

/// An index that is built when it is first asked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Index(OnceLock<Box<Built>>);

#[derive(Clone, Debug)]
struct Built {
    across: Axis,
    down: Axis,
    /// Side by side, these stay in the processor's cache where the things that they bound would not.
    rectangles: Vec<Rect>,
}

#[derive(Clone, Debug)]
struct Axis {
    origin: f64,
    slabs_per_unit: f64,
    slabs: usize,
    /// The length of each bit set.
    words: usize,
    started: Vec<u64>,
    unfinished: Vec<u64>,
}

impl Axis {
    fn new(extent: Range<f64>, count: usize) -> Self {
        let slabs = (count / 4).clamp(8, MOST_SLABS);
        let words = count.div_ceil(64);

        Self {
            origin: extent.start,
            slabs_per_unit: slabs as f64 / (extent.end - extent.start),
            slabs,
            words,
            started: vec![0; slabs * words],
            unfinished: vec![0; slabs * words],
        }
    }

    /// Where the sets of a coordinate's slab start. It never falls as the coordinate rises.
    #[inline]
    fn start_of_set(&self, coordinate: f64) -> usize {
        let slab = ((coordinate - self.origin) * self.slabs_per_unit) as u32;
        (slab as usize).min(self.slabs - 1) * self.words
    }

    #[inline]
    fn insert(&mut self, index: usize, from: f64, to: f64) {
        let first = self.start_of_set(from);
        let last = self.start_of_set(to);
        self.started[first + index / 64] |= 1 << (index % 64);
        self.unfinished[last + index / 64] |= 1 << (index % 64);
    }

    /// Carries each rectangle's bits on, from the slabs of its ends.
    fn spread(&mut self) {
        for slab in 1..self.slabs {
            let (before, own) = self.started.split_at_mut(slab * self.words);
            for (own, before) in own.iter_mut().zip(&before[(slab - 1) * self.words..]) {
                *own |= before;
            }
        }

        for slab in (1..self.slabs).rev() {
            let (own, after) = self.unfinished.split_at_mut(slab * self.words);
            for (own, after) in own[(slab - 1) * self.words..].iter_mut().zip(after) {
                *own |= *after;
            }
        }
    }

    /// The two sets that a rectangle must be in to meet the stretch between two coordinates.
    #[inline]
    fn sets(&self, from: f64, to: f64) -> [&[u64]; 2] {
        [
            &self.started[self.start_of_set(to)..][..self.words],
            &self.unfinished[self.start_of_set(from)..][..self.words],
        ]
    }
}

/// The rectangles of an [`Index`].
pub(crate) trait Rectangles {
    fn count(&self) -> usize;

    /// A rectangle around them all.
    fn extent(&self) -> Rect;

    fn rectangle(&self, index: usize) -> Rect;
}

fn build(all: &impl Rectangles) -> Box<Built> {
    let extent = all.extent();
    let mut across = Axis::new(extent.x0..extent.x1, all.count());
    let mut down = Axis::new(extent.y0..extent.y1, all.count());

    let rectangles: Vec<Rect> = (0..all.count()).map(|index| all.rectangle(index)).collect();
    for (index, rect) in rectangles.iter().enumerate() {
        across.insert(index, rect.x0, rect.x1);
        down.insert(index, rect.y0, rect.y1);
    }

    across.spread();
    down.spread();
    Box::new(Built {
        across,
        down,
        rectangles,
    })
}

impl Index {
    /// Calls `visit`, in rising order, with each of the indices in `range` whose rectangle meets
    /// `seen`. `all` must be the same each time.
    #[inline]
    pub(crate) fn for_each_meeting(
        &self,
        all: &impl Rectangles,
        range: Range<usize>,
        seen: Rect,
        mut visit: impl FnMut(usize),
    ) {
        let mut visit_if_seen = |index: usize, rect: Rect| {
            let meets_across = (rect.x0 <= seen.x1) & (rect.x1 >= seen.x0);
            if meets_across & (rect.y0 <= seen.y1) & (rect.y1 >= seen.y0) {
                visit(index);
            }
        };

        if range.len() <= FEW {
            return range.for_each(|index| visit_if_seen(index, all.rectangle(index)));
        }
        if !all.extent().overlaps(seen) {
            return;
        }

        let Built {
            across,
            down,
            rectangles,
        } = &**self.0.get_or_init(|| build(all));
        let [left, right] = across.sets(seen.x0, seen.x1);
        let [above, below] = down.sets(seen.y0, seen.y1);
        let words = range.start / 64..range.end.div_ceil(64);

        // Most words come out empty. Finding the others first, without a branch, spares the
        // processor a wrong guess at each.
        for first in words.clone().step_by(64) {
            let batch = first..words.end.min(first + 64);
            let [left, right, above, below] =
                [left, right, above, below].map(|set| &set[batch.clone()]);

            let mut occupied = 0;
            for word in 0..batch.len() {
                let found = left[word] & right[word] & above[word] & below[word];
                occupied |= u64::from(found != 0) << word;
            }

            for word in ones(occupied) {
                for bit in ones(left[word] & right[word] & above[word] & below[word]) {
                    let index = (first + word) * 64 + bit;
                    if range.contains(&index) {
                        visit_if_seen(index, rectangles[index]);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Rectangles for Vec<Rect> {
        fn count(&self) -> usize {
            self.len()
        }

        fn extent(&self) -> Rect {
            self.iter().fold(self[0], |all, rect| all.union(*rect))
        }

        fn rectangle(&self, index: usize) -> Rect {
            self[index]
        }
    }

    #[test]
    fn a_query_finds_what_testing_each_rectangle_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut rect = |largest: f64| {
            let origin = (random.f64() * 1000.0 - 100.0, random.f64() * 300.0);
            Rect::from_origin_size(origin, (random.f64() * largest, random.f64() * largest))
        };

        let all: Vec<Rect> = (0..700).map(|_| rect(60.0)).collect();
        let index = Index::default();
        for _ in 0..200 {
            let seen = rect(200.0) - kurbo::Vec2::new(90.0, 90.0);
            let mut found = Vec::new();
            index.for_each_meeting(&all, 5..690, seen, |index| found.push(index));

            let expected: Vec<usize> = (5..690).filter(|&at| all[at].overlaps(seen)).collect();
            assert_eq!(found, expected);
        }
    }
}

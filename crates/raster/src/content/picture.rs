//! Flat content: a list of items that is built once and shared.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Rect;
use smallvec::SmallVec;

use super::index::{Index, Rectangles};
use super::{Brush, Image, ImageBrush, Item, Part, PictureBuilder, Shape, parts};
use crate::MAX_DEPTH;
use crate::area::has_area;
use crate::fingerprint::{Fingerprint, Subject};

/// A picture with no more items than this stays in the processor's cache from tile to tile.
pub(crate) const CACHED_ITEMS: usize = 1000;

#[derive(Debug, Default)]
struct Recording {
    fingerprint: Fingerprint,
    items: Vec<Item>,
    parts: SmallVec<[Part; 1]>,
    index: Index,
    /// In a picture of many items, the fingerprint of each that is not divisible. Comparing frames
    /// reads these in no order, and side by side they stay in the processor's cache.
    fingerprints: Vec<Option<Fingerprint>>,
    bounds: Rect,
    blends: bool,
    depth: usize,
}

impl Rectangles for Recording {
    fn count(&self) -> usize {
        self.items.len()
    }

    fn extent(&self) -> Rect {
        self.bounds
    }

    #[inline]
    fn rectangle(&self, index: usize) -> Rect {
        self.items[index].bounds
    }
}

/// Flat content that cannot change. Clones share it.
///
/// A renderer knows a picture by its content. One that is recorded again shares all that was cached
/// for the first, and where a few items differ, only the pixels under those are drawn again.
#[derive(Clone, Debug, Default)]
pub struct Picture(Arc<Recording>);

impl Picture {
    /// A picture of one filled shape.
    pub fn filled(shape: impl Into<Shape>, brush: impl Into<Brush>) -> Self {
        let mut builder = PictureBuilder::new();
        builder.fill(shape, brush);
        builder.finish()
    }

    /// A rectangle around all of its ink.
    pub fn bounds(&self) -> Rect {
        self.0.bounds
    }

    /// Whether it draws nothing.
    pub fn is_empty(&self) -> bool {
        self.0.items.is_empty()
    }

    /// `depth` is that of the deepest item, or more than [`MAX_DEPTH`] if one was refused for its depth.
    pub(super) fn new(items: Vec<Item>, depth: usize, blends: bool) -> Self {
        let parts = parts::cut(&items, blends);

        let mut fingerprint = Fingerprint::of(Subject::Items);
        for part in &parts {
            fingerprint = fingerprint.with(part.fingerprint);
        }
        let all_bounds = parts.iter().map(|part| part.bounds);
        let bounds = all_bounds.reduce(|all, bounds| all.union(bounds));

        let mut fingerprints = Vec::new();
        if items.len() > CACHED_ITEMS {
            let of_whole = |item: &Item| Some(item.fingerprint).filter(|_| !item.is_divisible);
            fingerprints.extend(items.iter().map(of_whole));
        }

        Self(Arc::new(Recording {
            fingerprints,
            fingerprint,
            items,
            parts,
            index: Index::default(),
            bounds: bounds.unwrap_or_default(),
            blends,
            depth,
        }))
    }

    /// A picture of some of its items.
    pub(crate) fn with_only(&self, range: Range<usize>) -> Self {
        let items = &self.0.items[range];
        let depth = items.iter().map(Item::depth).max().unwrap_or(0);
        Self::new(items.to_vec(), depth, items.iter().any(Item::blends))
    }

    pub(crate) fn items(&self) -> &[Item] {
        &self.0.items
    }

    /// The range of all its items.
    pub(crate) fn all(&self) -> Range<usize> {
        0..self.0.items.len()
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.0.parts
    }

    /// Whether it reads its backdrop other than by source-over.
    pub(crate) fn blends(&self) -> bool {
        self.0.blends
    }

    /// The largest rectangle that one of its items makes opaque for good.
    pub(super) fn opaque_rect(&self) -> Option<Rect> {
        if self.blends() {
            return None;
        }

        let rects = self.parts().iter().map(|part| part.opaque);
        let largest = rects.max_by(|one, other| one.area().total_cmp(&other.area()));
        largest.filter(|&rect| has_area(rect))
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.depth
    }

    pub(crate) fn is_too_deep(&self) -> bool {
        self.0.depth > MAX_DEPTH
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        self.0.fingerprint
    }

    /// Calls `visit`, in paint order, with the index of each item in `range` whose bounds meet `seen`.
    #[inline]
    pub(crate) fn for_each_meeting(
        &self,
        range: Range<usize>,
        seen: Rect,
        visit: impl FnMut(usize),
    ) {
        self.0.index.for_each_meeting(&*self.0, range, seen, visit);
    }

    /// `print`, mixed with all that the items in `range` put within `seen`. `pixel` is at least the
    /// size of a pixel there.
    pub(crate) fn fingerprint_within(
        &self,
        range: Range<usize>,
        seen: Rect,
        pixel: f64,
        mut print: Fingerprint,
    ) -> Fingerprint {
        self.for_each_meeting(range, seen, |index| {
            let own = match self.0.fingerprints.get(index) {
                Some(&Some(whole)) => Some(whole),
                _ => self.0.items[index].fingerprint_within(seen, pixel),
            };
            if let Some(own) = own {
                print = print.with(own);
            }
        });
        print
    }
}

impl From<Image> for Picture {
    /// The image at the origin, with a unit for each of its pixels.
    fn from(image: Image) -> Self {
        Self::filled(image.area().rect(), ImageBrush::new(image))
    }
}

impl TryFrom<tiny_skia::Pixmap> for Picture {
    type Error = crate::Error;

    /// The pixmap at the origin, with a unit for each of its pixels, which are not copied.
    fn try_from(pixmap: tiny_skia::Pixmap) -> Result<Self, crate::Error> {
        Ok(Image::try_from(pixmap)?.into())
    }
}

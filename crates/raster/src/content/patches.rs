//! What has been drawn over a surface, kept in blocks so that a small update copies little.
//!
//! A block that was never drawn on is read from the image that the surface started as. Earlier
//! pictures of the surface share all the blocks that have not changed since.

use std::sync::Arc;

use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::fingerprint::{Fingerprint, Subject};

/// The side of a block. A caret then copies 64 KiB, and 4K has 510 blocks to share.
const BLOCK: usize = 128;

/// With more changes than this, a block forgets them and counts as changed all over.
const MOST_CHANGES: usize = 16;

#[derive(Clone, Copy, Debug)]
struct Change {
    area: Area,
    fingerprint: Fingerprint,
}

#[derive(Clone, Debug)]
struct Block {
    bitmap: Bitmap,
    /// Its pixels are those of the first image with these drawn over them, in order.
    changes: Vec<Change>,
}

impl Block {
    fn draw(&mut self, patch: View<'_>, fingerprint: Fingerprint) {
        self.bitmap.copy_from(patch);

        let area = patch.area.intersect(self.bitmap.area);
        self.changes.retain(|earlier| !area.contains(earlier.area));
        self.changes.push(Change { area, fingerprint });

        if self.changes.len() > MOST_CHANGES {
            let whole = Fingerprint::of(Subject::Image).with_area(self.bitmap.area);
            self.changes = vec![Change {
                area: self.bitmap.area,
                fingerprint: whole.with_pixels(&self.bitmap.pixels),
            }];
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Patches {
    /// Row by row.
    blocks: Vec<Option<Arc<Block>>>,
    columns: usize,
    /// That of every patch so far.
    fingerprint: Fingerprint,
}

impl Patches {
    pub(super) fn new(surface: Area) -> Self {
        let columns = surface.width().div_ceil(BLOCK);
        Self {
            blocks: vec![None; columns * surface.height().div_ceil(BLOCK)],
            columns,
            fingerprint: Fingerprint::of(Subject::Image),
        }
    }

    pub(super) fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    fn index(&self, cell: Area) -> usize {
        cell.y0 as usize / BLOCK * self.columns + cell.x0 as usize / BLOCK
    }

    /// The blocks that `area` touches and that have been drawn on.
    fn drawn_blocks(&self, area: Area) -> impl Iterator<Item = &Block> {
        let cells = area.cells(BLOCK, BLOCK);
        cells.filter_map(|cell| self.blocks[self.index(cell)].as_deref())
    }

    /// Draws a patch, whose pixels have this fingerprint, over the surface that started as `first`.
    pub(super) fn draw(&mut self, first: View<'_>, patch: View<'_>, fingerprint: Fingerprint) {
        let fingerprint = fingerprint.with_area(patch.area);
        self.fingerprint = self.fingerprint.with(fingerprint);

        for cell in patch.area.cells(BLOCK, BLOCK) {
            let index = self.index(cell);
            let block = self.blocks[index].get_or_insert_with(|| {
                let mut bitmap = Bitmap::new(cell.intersect(first.area));
                bitmap.copy_from(first);
                Arc::new(Block {
                    bitmap,
                    changes: Vec::new(),
                })
            });
            Arc::make_mut(block).draw(patch, fingerprint);
        }
    }

    /// `print`, mixed with the changes that touch `area`.
    pub(super) fn fingerprint_within(&self, area: Area, mut print: Fingerprint) -> Fingerprint {
        for block in self.drawn_blocks(area) {
            for change in &block.changes {
                if change.area.meets(area) {
                    print = print.with(change.fingerprint).with_area(change.area);
                }
            }
        }
        print
    }

    /// The pixels of `area` of the surface that started as `first`.
    pub(super) fn view<'a>(
        &'a self,
        first: View<'a>,
        area: Area,
        joined: &'a mut Bitmap,
    ) -> View<'a> {
        let Some(block) = self.drawn_blocks(area).next() else {
            return first.cropped(area);
        };
        if block.bitmap.area.contains(area) {
            return block.bitmap.view().cropped(area);
        }

        joined.reuse_for(area);
        for cell in area.cells(BLOCK, BLOCK) {
            match &self.blocks[self.index(cell)] {
                Some(block) => joined.copy_from(block.bitmap.view()),
                None => joined.copy_from(first.cropped(cell.intersect(area))),
            }
        }
        joined.view()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_update_copies_one_block_and_shares_the_rest() {
        let first = Bitmap::new(Area::sized(0, 0, 1000, 1000));
        let print = Fingerprint::of(Subject::Image);
        let mut patches = Patches::new(first.area);
        patches.draw(first.view(), first.view(), print);

        let earlier = patches.clone();
        let caret = Bitmap::new(Area::sized(300, 300, 2, 20));
        patches.draw(first.view(), caret.view(), print);

        let pairs = earlier
            .blocks
            .iter()
            .flatten()
            .zip(patches.blocks.iter().flatten());
        let copied = pairs.filter(|(before, after)| !Arc::ptr_eq(before, after));
        assert_eq!(copied.count(), 1);
    }
}

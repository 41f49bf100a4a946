//! Finds the tiles that have changed, by comparing frames.
//!
//! Each tile is compared with the same tile of the last frame, in up to three steps:
//!
//! 1. If its nodes are the same, so is the tile. That costs one step for each node.
//! 2. If they lie elsewhere, the tile has changed.
//! 3. Otherwise a picture was recorded again, and the items that touch the tile decide. A tile
//!    that is far from all the [`edits`] is spared that.
//!
//! A tile that stays the same keeps its identity, so older buffers need only compare that.

mod edits;
mod fingerprints;
mod rectangles;

use std::collections::VecDeque;
use std::sync::OnceLock;

use crate::area::Area;
use crate::display::List;
use crate::fingerprint::Fingerprint;
use crate::target::Settings;

pub(crate) use fingerprints::{Fingerprints, by_item, of_direct_items};
pub use rectangles::PixelRect;
pub(crate) use rectangles::rectangles;

/// The age of the oldest buffer that can be brought up to date. Compositors seldom hold more than three.
const GREATEST_AGE: usize = 8;

/// What is remembered of one tile of one frame.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TileRecord {
    fingerprints: Fingerprints,
    /// The fingerprint of its items, if it was needed.
    by_item: Option<Fingerprint>,
    /// Equal for tiles that are known to have equal pixels.
    identity: Fingerprint,
}

/// What must be done about a tile.
#[derive(Clone, Copy, Default)]
pub(crate) struct Verdict {
    pub record: TileRecord,
    /// Whether the buffer holds something else there.
    pub needs_drawing: bool,
    /// Whether the buffer or the last frame does. A tile that goes A, B, A needs no drawing in a
    /// buffer of age 2, and yet the screen shows B until it is presented.
    pub is_damaged: bool,
}

#[derive(Debug)]
struct PastFrame {
    settings: Settings,
    /// Row by row.
    tiles: Vec<TileRecord>,
}

#[derive(Debug, Default)]
pub(crate) struct History {
    /// Newest first.
    frames: VecDeque<PastFrame>,
    last_list: List,
}

impl History {
    /// What a new frame is compared with, if it goes into a buffer of this age.
    pub(crate) fn comparison(&self, settings: &Settings, age: u32) -> Comparison<'_> {
        Comparison {
            last: self.tiles(settings, 1),
            last_list: &self.last_list,
            buffer: self.tiles(settings, age),
            edited: OnceLock::new(),
        }
    }

    fn tiles(&self, settings: &Settings, age: u32) -> Option<&[TileRecord]> {
        let frame = self.frames.get((age as usize).checked_sub(1)?)?;

        // What is drawn over a buffer's own contents leaves something unknown in it.
        if frame.settings != *settings || settings.over {
            return None;
        }
        Some(&frame.tiles)
    }

    pub(crate) fn push(&mut self, settings: Settings, tiles: Vec<TileRecord>, list: List) {
        self.frames.truncate(GREATEST_AGE - 1);
        self.frames.push_front(PastFrame { settings, tiles });
        self.last_list = list;
    }
}

pub(crate) struct Comparison<'a> {
    last: Option<&'a [TileRecord]>,
    last_list: &'a List,
    buffer: Option<&'a [TileRecord]>,
    /// What bounds the differences from the last frame. The first tile that needs it finds it.
    edited: OnceLock<Option<Area>>,
}

impl Comparison<'_> {
    /// Judges the tile with this index, counted row by row.
    pub(crate) fn judge(&self, list: &List, index: usize, tile: Area) -> Verdict {
        let fingerprints = Fingerprints::of_tile(list, tile);
        let mut record = TileRecord {
            fingerprints,
            by_item: None,
            identity: fingerprints.whole,
        };

        let last = self.last.map(|tiles| tiles[index]);
        if let Some(last) = last {
            if last.fingerprints.whole == fingerprints.whole {
                record = last;
            } else if last.fingerprints.placement != fingerprints.placement {
                // Its nodes lie elsewhere.
            } else if self.is_clear_of_edits(list, tile) {
                record = TileRecord {
                    fingerprints,
                    ..last
                };
            } else {
                let before = last
                    .by_item
                    .unwrap_or_else(|| by_item(self.last_list, tile));
                let now = by_item(list, tile);
                record.by_item = Some(now);
                if now == before {
                    record.identity = last.identity;
                }
            }
        }

        let differs_from = |other: Option<TileRecord>| match other {
            Some(other) => other.identity != record.identity,
            None => true,
        };
        let needs_drawing = differs_from(self.buffer.map(|tiles| tiles[index]));
        Verdict {
            record,
            needs_drawing,
            is_damaged: needs_drawing || differs_from(last),
        }
    }

    fn is_clear_of_edits(&self, list: &List, tile: Area) -> bool {
        match self
            .edited
            .get_or_init(|| edits::edited_area(self.last_list, list))
        {
            Some(edited) => !edited.meets(tile),
            None => false,
        }
    }
}

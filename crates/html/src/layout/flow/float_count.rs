//! Meters the placing of blocks beside floats.
//!
//! taffy looks at every band of floats for each such block, and again at each band where the block
//! finds no room. It does so without calling back, so an estimate is charged before it starts.

use taffy::{Clear, LayoutInput};

use super::{Flow, asks_only_for_width};
use crate::boxes::BoxId;
use crate::limits::price;

/// The descendants of a box that share a block formatting context with its children.
#[derive(Clone, Copy, Default)]
pub(super) struct FloatCount {
    floats: u32,
    /// The blocks that must find a place beside them.
    blocks: u32,
}

impl Flow<'_> {
    /// Its children have been counted.
    pub(super) fn count_floats(&self, id: BoxId) -> FloatCount {
        let mut count = FloatCount::default();
        for &child in &self.tree[id].children {
            if self.tree[child].is_floated() {
                count.floats += 1;
            } else if !self.avoids_floats(child) {
                count.floats += self[child].float_count.floats;
                count.blocks += self[child].float_count.blocks;
            } else if self[child].style.clear != Clear::Both {
                count.blocks += 1;
            }
        }
        count
    }

    /// For a box that starts a formatting context. Says whether layout may go on.
    pub(super) fn charge_for_floats(&self, id: BoxId, inputs: &LayoutInput) -> bool {
        let floats = u64::from(self[id].float_count.floats);
        let blocks = u64::from(self[id].float_count.blocks);
        if floats == 0 || blocks == 0 || asks_only_for_width(inputs) {
            return true;
        }

        // A search passes half of the bands on average, and floats share a band with their neighbours.
        let searches = blocks + floats;
        let bands = floats / 4;
        let meter = &self.context.allowance.meter;
        meter.charge(searches * bands * price::FLOAT_BAND)
    }
}

//! Remembers what each tile showed in recent frames.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::area::Area;
use crate::fingerprint::Fingerprint;
use crate::target::{Settings, TILES_IN_A_JOB};

/// The oldest buffer that can be brought up to date. Compositors seldom hold more than three.
const OLDEST: usize = 8;

/// A rectangle of a target, in pixels from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PixelRect {
    /// The left side.
    pub x: u32,
    /// The top.
    pub y: u32,
    /// The width.
    pub width: u32,
    /// The height.
    pub height: u32,
}

/// For each strip of a frame, a fingerprint for each tile.
pub(crate) type Record = Vec<SmallVec<[Fingerprint; TILES_IN_A_JOB]>>;

/// The latest frames, newest first.
#[derive(Debug, Default)]
pub(crate) struct History(VecDeque<(Settings, Record)>);

impl History {
    /// What a buffer of this age holds, if that is known.
    pub(crate) fn get(&self, settings: &Settings, age: u32) -> Option<&Record> {
        let (earlier, record) = self.0.get((age as usize).checked_sub(1)?)?;
        (earlier == settings && !settings.over).then_some(record)
    }

    pub(crate) fn push(&mut self, settings: Settings, record: Record) {
        self.0.truncate(OLDEST - 1);
        self.0.push_front((settings, record));
    }
}

/// Joins tiles, which come row by row, into rectangles of `target`.
pub(crate) fn rectangles(tiles: impl Iterator<Item = Area>, target: Area) -> Vec<PixelRect> {
    let mut runs: Vec<Area> = Vec::new();
    for tile in tiles.map(|tile| tile.intersect(target)) {
        match runs.last_mut() {
            Some(run) if (run.x1, run.y0) == (tile.x0, tile.y0) => run.x1 = tile.x1,
            _ => runs.push(tile),
        }
    }
    runs.sort_unstable_by_key(|run| (run.x0, run.x1, run.y0));
    runs.dedup_by(|next, run| {
        let continues = (run.x0, run.x1, run.y1) == (next.x0, next.x1, next.y0);
        run.y1 = if continues { next.y1 } else { run.y1 };
        continues
    });
    let relative = |run: Area| PixelRect {
        x: (run.x0 - target.x0) as u32,
        y: (run.y0 - target.y0) as u32,
        width: run.width() as u32,
        height: run.height() as u32,
    };
    runs.into_iter().map(relative).collect()
}

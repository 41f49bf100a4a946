//! Remembers which content the last frame showed, since that is likely to be shown again.

use std::sync::Mutex;

use rustc_hash::FxHashSet;

use crate::cache::lock;
use crate::fingerprint::Fingerprint;

/// It decides only what is worth keeping, and never a pixel.
#[derive(Debug, Default)]
pub(crate) struct Sightings {
    last_frame: FxHashSet<Fingerprint>,
    this_frame: Mutex<FxHashSet<Fingerprint>>,
}

impl Sightings {
    pub(crate) fn begin_frame(&mut self) {
        self.last_frame = std::mem::take(&mut lock(&self.this_frame));
    }

    /// Notes that this frame shows some content, and says whether the last one did too.
    pub(crate) fn see(&self, content: Fingerprint) -> bool {
        lock(&self.this_frame).insert(content);
        self.last_frame.contains(&content)
    }
}

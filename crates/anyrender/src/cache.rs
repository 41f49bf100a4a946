//! What is kept from one frame to the next.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// What scrolls out of sight often comes back, so it is kept for two seconds at 60 Hz.
const IDLE_FRAMES: u32 = 120;

struct Entry<V> {
    value: V,
    idle_frames: u32,
}

/// A map that forgets what frames have stopped asking for.
pub(crate) struct FrameCache<K, V>(FxHashMap<K, Entry<V>>);

impl<K, V> Default for FrameCache<K, V> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Eq + Hash, V> FrameCache<K, V> {
    pub(crate) fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let entry = self.0.entry(key).or_insert_with(|| Entry {
            value: make(),
            idle_frames: 0,
        });
        entry.idle_frames = 0;
        &mut entry.value
    }

    /// Drops what has been idle for long, and at once what is idle and `is_orphan`.
    pub(crate) fn end_frame(&mut self, is_orphan: impl Fn(&V) -> bool) {
        self.0.retain(|_, entry| {
            let was_used = entry.idle_frames == 0;
            entry.idle_frames += 1;
            was_used || (entry.idle_frames <= IDLE_FRAMES && !is_orphan(&entry.value))
        });
    }
}

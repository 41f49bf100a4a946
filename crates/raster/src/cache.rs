//! Bitmaps that are worth keeping between tiles and frames.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::bitmap::Bitmap;
use crate::fingerprint::Fingerprint;

/// Enough that sixteen threads seldom meet at a lock.
const SHARDS: usize = 64;

/// What an entry costs beside its pixels.
const OVERHEAD: usize = 128;

/// The most bytes that [`Cache::hold`] keeps beyond the budget.
const MOST_HELD: usize = 512 << 20;

#[derive(Debug, Default)]
struct Entry {
    bitmap: Arc<OnceLock<Arc<Bitmap>>>,
    last_use: u64,
    is_held: bool,
}

/// A bitmap is a function of its key alone, so evicting one can cost time but cannot change a pixel.
#[derive(Debug)]
pub(crate) struct Cache {
    shards: Vec<Mutex<FxHashMap<Fingerprint, Entry>>>,
    pub budget: usize,
    bytes: AtomicUsize,
    /// The bytes that are held until the frame ends.
    held: AtomicUsize,
    clock: AtomicU64,
    painted: AtomicUsize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cost(bitmap: &Bitmap) -> usize {
    bitmap.pixels.len() * 4 + OVERHEAD
}

impl Cache {
    pub(crate) fn new(budget: usize) -> Self {
        let shards = (0..SHARDS).map(|_| Mutex::default()).collect();
        Self {
            shards,
            budget,
            bytes: 0.into(),
            held: 0.into(),
            clock: 0.into(),
            painted: 0.into(),
        }
    }

    /// The bitmap for `key`. Of the threads that miss at once, one paints and the others wait, so
    /// `paint` must not hand work to rayon.
    pub(crate) fn get(&self, key: Fingerprint, paint: impl FnOnce() -> Bitmap) -> Arc<Bitmap> {
        let cell = {
            let mut shard = self.shard(key);
            let entry = shard.entry(key).or_default();
            entry.last_use = self.clock.load(Relaxed);
            if let Some(bitmap) = entry.bitmap.get() {
                return bitmap.clone();
            }
            entry.bitmap.clone()
        };
        let bitmap = cell.get_or_init(|| {
            let bitmap = paint();
            self.bytes.fetch_add(cost(&bitmap), Relaxed);
            self.painted.fetch_add(1, Relaxed);
            self.tick();
            Arc::new(bitmap)
        });
        self.trim();
        bitmap.clone()
    }

    /// Like [`get`](Self::get), for a bitmap that is made from several cached ones. It is kept
    /// until the frame ends, since evicting a chain of such bitmaps costs exponential time.
    pub(crate) fn hold(&self, key: Fingerprint, paint: impl FnOnce() -> Bitmap) -> Arc<Bitmap> {
        self.get(key, || {
            let bitmap = paint();
            self.held.fetch_add(cost(&bitmap), Relaxed);
            self.shard(key)
                .entry(key)
                .and_modify(|entry| entry.is_held = true);
            bitmap
        })
    }

    /// Lets go of what was held.
    pub(crate) fn end_frame(&self) {
        if self.held.swap(0, Relaxed) > 0 {
            self.shards.iter().for_each(|shard| {
                lock(shard)
                    .values_mut()
                    .for_each(|entry| entry.is_held = false)
            });
            self.trim();
        }
    }

    /// The bitmap for `key`, if it is there.
    pub(crate) fn find(&self, key: Fingerprint) -> Option<Arc<Bitmap>> {
        let mut shard = self.shard(key);
        let entry = shard.get_mut(&key)?;
        entry.last_use = self.clock.load(Relaxed);
        entry.bitmap.get().cloned()
    }

    fn shard(&self, key: Fingerprint) -> MutexGuard<'_, FxHashMap<Fingerprint, Entry>> {
        lock(&self.shards[(key.0 >> 32) as usize % SHARDS])
    }

    /// Makes later uses count as more recent than earlier ones.
    pub(crate) fn tick(&self) {
        self.clock.fetch_add(1, Relaxed);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// How many bitmaps were painted since the last call.
    pub(crate) fn take_painted(&self) -> usize {
        self.painted.swap(0, Relaxed)
    }

    /// If the cache is over its budget, evicts what was used least recently. It frees an eighth
    /// more than it must, so that the search is not repeated for each new bitmap.
    pub(crate) fn trim(&self) {
        let held = self.held.load(Relaxed).min(MOST_HELD);
        if self.bytes().saturating_sub(held) <= self.budget {
            return;
        }
        let mut entries = Vec::new();
        for (index, shard) in self.shards.iter().enumerate() {
            entries.extend(
                lock(shard)
                    .iter()
                    .filter(|(_, entry)| entry.bitmap.get().is_some())
                    .map(|(key, entry)| ((entry.is_held, entry.last_use), index, *key)),
            );
        }
        entries.sort_unstable_by_key(|entry| entry.0);
        for (_, index, key) in entries {
            if self.bytes().saturating_sub(held) <= self.budget - self.budget / 8 {
                break;
            }
            let mut shard = lock(&self.shards[index]);
            if let Some(bytes) = shard
                .get(&key)
                .and_then(|entry| entry.bitmap.get())
                .map(|bitmap| cost(bitmap))
            {
                shard.remove(&key);
                self.bytes.fetch_sub(bytes, Relaxed);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::area::Area;

    #[test]
    fn what_was_used_least_recently_goes_first() {
        let cache = Cache::new(20_000);
        let get = |key| cache.get(Fingerprint(key), || Bitmap::new(Area::sized(0, 0, 32, 32)));
        for key in 1..100 {
            get(0);
            get(key);
            assert!(cache.bytes() <= 20_000);
        }
        assert_eq!(cache.take_painted(), 100);
    }
}

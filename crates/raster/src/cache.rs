//! What is worth keeping between tiles and frames: pages, masks, binned paths and the like.
//!
//! A value is a function of its key alone, so evicting one can cost time but cannot change a pixel.
//!
//! What an animation changes is painted for one frame and never needed again. Left to fill the
//! budget, it would cost more than it did to paint, since fresh memory is slow to touch first. So a
//! value is on probation until a later frame uses it, and only a few such values are kept. The keys
//! of the others are remembered, so that what does come back is then kept for good.

use std::any::Any;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::fingerprint::Fingerprint;

/// Enough that sixteen threads seldom meet at a lock.
const SHARDS: usize = 64;

/// What an entry costs beside its value.
const OVERHEAD: usize = 192;

/// The most bytes that [`Cache::hold`] keeps beyond the budget.
const MOST_HELD: usize = 512 << 20;

/// Each time that frames have made this many bytes, those on probation are looked over.
const BYTES_ON_PROBATION: usize = 4 << 20;

/// How many keys of values that failed their probation are remembered.
const MOST_REMEMBERED: usize = 1 << 15;

/// A value that the cache can hold.
pub(crate) trait Cached: Any + Send + Sync {
    /// The memory that it owns.
    fn bytes(&self) -> usize;
}

#[derive(Debug)]
struct Value {
    shared: Arc<dyn Any + Send + Sync>,
    cost: usize,
}

impl Value {
    fn typed<T: Cached>(&self) -> Arc<T> {
        let typed = self.shared.clone().downcast();
        typed.expect("a key's subject decides the type of its value")
    }
}

#[derive(Debug, Default)]
struct Entry {
    /// Empty while a thread is making it.
    value: Arc<OnceLock<Value>>,
    first_use: u64,
    last_use: u64,
    is_held: bool,
    /// Whether more than one frame has needed it.
    is_reused: bool,
    /// Whether it is only a step toward other values, which come back when it would.
    is_intermediate: bool,
}

type Shard = FxHashMap<Fingerprint, Entry>;

/// The cache that a renderer's threads share. It evicts what was used least recently.
#[derive(Debug)]
pub(crate) struct Cache {
    shards: Vec<Mutex<Shard>>,
    budget: usize,
    bytes: AtomicUsize,
    /// The bytes that were made since those on probation were last looked over.
    new_bytes: AtomicUsize,
    /// The keys of values that failed their probation.
    remembered: FxHashSet<Fingerprint>,
    /// The bytes that are held until the frame ends.
    held_bytes: AtomicUsize,
    clock: AtomicU64,
    frame_start: u64,
    misses: AtomicUsize,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    pub(crate) fn new(budget: usize) -> Self {
        Self {
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
            budget,
            bytes: 0.into(),
            new_bytes: 0.into(),
            remembered: FxHashSet::default(),
            held_bytes: 0.into(),
            clock: 0.into(),
            frame_start: 0,
            misses: 0.into(),
        }
    }

    pub(crate) fn set_budget(&mut self, bytes: usize) {
        self.budget = bytes;
        self.trim();
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// The value for `key`. Of the threads that miss at once, one makes it and the others wait, so
    /// `make` must not hand work to rayon.
    pub(crate) fn get<T: Cached>(&self, key: Fingerprint, make: impl FnOnce() -> T) -> Arc<T> {
        let cell = {
            let mut shard = self.shard(key);
            let entry = shard.entry(key).or_insert_with(|| Entry {
                first_use: self.clock.load(Relaxed),
                is_reused: self.remembered.contains(&key),
                ..Entry::default()
            });
            self.touch(entry);
            if let Some(value) = entry.value.get() {
                return value.typed();
            }
            entry.value.clone()
        };

        let value = cell.get_or_init(|| self.admit(make()));
        self.trim();
        value.typed()
    }

    /// Like [`get`](Self::get), for a value that many tiles need and that is dear to make. It is
    /// kept until the frame ends: evicting a chain of filters, say, would cost exponential time.
    pub(crate) fn hold<T: Cached>(&self, key: Fingerprint, make: impl FnOnce() -> T) -> Arc<T> {
        self.hold_as(key, false, make)
    }

    /// Like [`hold`](Self::hold), for a value that lasts only while one frame after another needs
    /// it. If a blur's squares were kept with the pages made from them, half as many pages would fit.
    pub(crate) fn hold_intermediate<T: Cached>(
        &self,
        key: Fingerprint,
        make: impl FnOnce() -> T,
    ) -> Arc<T> {
        self.hold_as(key, true, make)
    }

    fn hold_as<T: Cached>(
        &self,
        key: Fingerprint,
        is_intermediate: bool,
        make: impl FnOnce() -> T,
    ) -> Arc<T> {
        self.get(key, || {
            let value = make();
            self.held_bytes.fetch_add(value.bytes() + OVERHEAD, Relaxed);
            if let Some(entry) = self.shard(key).get_mut(&key) {
                entry.is_held = true;
                entry.is_intermediate = is_intermediate;
            }
            value
        })
    }

    /// The value for `key`, if it is there.
    pub(crate) fn find<T: Cached>(&self, key: Fingerprint) -> Option<Arc<T>> {
        let mut shard = self.shard(key);
        let entry = shard.get_mut(&key)?;
        self.touch(entry);
        Some(entry.value.get()?.typed())
    }

    fn touch(&self, entry: &mut Entry) {
        entry.last_use = self.clock.load(Relaxed);
        entry.is_reused |= entry.first_use < self.frame_start;
    }

    pub(crate) fn begin_frame(&mut self) {
        *self.clock.get_mut() += 1;
        self.frame_start = *self.clock.get_mut();
    }

    /// Lets go of what was held or has gone stale, and says how many values the frame made.
    pub(crate) fn end_frame(&mut self) -> usize {
        if *self.new_bytes.get_mut() > BYTES_ON_PROBATION {
            self.end_probation();
        }

        if self.held_bytes.swap(0, Relaxed) > 0 {
            for shard in &self.shards {
                for entry in lock(shard).values_mut() {
                    entry.is_held = false;
                }
            }
            self.trim();
        }

        self.misses.swap(0, Relaxed)
    }

    /// Ends a frame that was given up, and drops all that it made, since any of it may be unfinished.
    pub(crate) fn abandon_frame(&mut self) {
        self.drop_where(|_, entry| entry.first_use >= self.frame_start);
        self.end_frame();
    }

    fn shard(&self, key: Fingerprint) -> MutexGuard<'_, Shard> {
        lock(&self.shards[key.slot(SHARDS)])
    }

    /// Counts a new value in.
    fn admit<T: Cached>(&self, value: T) -> Value {
        let cost = value.bytes() + OVERHEAD;
        self.bytes.fetch_add(cost, Relaxed);
        self.new_bytes.fetch_add(cost, Relaxed);
        self.misses.fetch_add(1, Relaxed);
        self.clock.fetch_add(1, Relaxed);

        Value {
            shared: Arc::new(value),
            cost,
        }
    }

    /// Drops the values that one earlier frame made, and no other has used.
    fn end_probation(&mut self) {
        if self.remembered.len() > MOST_REMEMBERED {
            self.remembered.clear();
        }

        let mut remembered = std::mem::take(&mut self.remembered);
        self.drop_where(|key, entry| {
            let has_failed = !entry.is_reused && entry.last_use < self.frame_start;
            if has_failed && !entry.is_intermediate {
                remembered.insert(key);
            }
            has_failed
        });

        self.remembered = remembered;
        *self.new_bytes.get_mut() = 0;
    }

    fn drop_where(&self, mut is_dropped: impl FnMut(Fingerprint, &Entry) -> bool) {
        for shard in &self.shards {
            lock(shard).retain(|&key, entry| {
                if !is_dropped(key, entry) {
                    return true;
                }
                if let Some(value) = entry.value.get() {
                    self.bytes.fetch_sub(value.cost, Relaxed);
                }
                false
            });
        }
    }

    /// If the cache is over its budget, evicts what was used least recently. It frees an eighth
    /// more than it must, so that the search is not repeated for each new value.
    fn trim(&self) {
        let held = self.held_bytes.load(Relaxed).min(MOST_HELD);
        let fits = |budget: usize| self.bytes().saturating_sub(held) <= budget;
        if fits(self.budget) {
            return;
        }

        for key in self.keys_in_order_of_eviction() {
            if fits(self.budget - self.budget / 8) {
                break;
            }

            // Another thread may have evicted it since, or begun to make it again.
            let mut shard = self.shard(key);
            if let Some(entry) = shard.get(&key)
                && let Some(value) = entry.value.get()
            {
                self.bytes.fetch_sub(value.cost, Relaxed);
                shard.remove(&key);
            }
        }
    }

    fn keys_in_order_of_eviction(&self) -> impl Iterator<Item = Fingerprint> {
        let mut ranked = Vec::new();
        for shard in &self.shards {
            for (key, entry) in lock(shard).iter() {
                let rank = (entry.is_held, entry.last_use);
                ranked.push((rank, *key));
            }
        }

        ranked.sort_unstable_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, key)| key)
    }
}

/// The values that one thread used last, which spare it the shared cache's locks. Each key has one
/// slot of the `SLOTS`, and a later key with the same slot takes it over.
pub(crate) struct Recent<T, const SLOTS: usize> {
    /// Empty until the first value comes, since most frames need few kinds of value.
    slots: Vec<Option<(Fingerprint, Arc<T>)>>,
}

impl<T, const SLOTS: usize> Default for Recent<T, SLOTS> {
    fn default() -> Self {
        Self { slots: Vec::new() }
    }
}

impl<T, const SLOTS: usize> Recent<T, SLOTS> {
    #[inline(always)]
    pub(crate) fn find(&self, key: Fingerprint) -> Option<&Arc<T>> {
        match self.slots.get(key.slot(SLOTS)) {
            Some(Some((own, value))) if *own == key => Some(value),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, key: Fingerprint, fetch: impl FnOnce() -> Arc<T>) -> &Arc<T> {
        if self.find(key).is_none() {
            self.insert(key, fetch());
        }
        self.expect(key)
    }

    /// The value that was just found or put there.
    #[inline(always)]
    pub(crate) fn expect(&self, key: Fingerprint) -> &Arc<T> {
        self.find(key).expect("no other value has come since")
    }

    #[inline(never)]
    pub(crate) fn insert(&mut self, key: Fingerprint, value: Arc<T>) {
        self.slots.resize(SLOTS, None);
        self.slots[key.slot(SLOTS)] = Some((key, value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::area::Area;
    use crate::bitmap::Bitmap;
    use crate::fingerprint::Subject;

    fn key(number: u64) -> Fingerprint {
        Fingerprint::of(Subject::Page).with_word(number)
    }

    #[test]
    fn what_was_used_least_recently_goes_first() {
        let mut cache = Cache::new(20_000);
        let get = |number| cache.get(key(number), || Bitmap::new(Area::sized(0, 0, 32, 32)));

        for number in 1..100 {
            get(0);
            get(number);
            assert!(cache.bytes() <= 20_000);
        }

        assert_eq!(cache.end_frame(), 100);
    }

    struct Megabyte;

    impl Cached for Megabyte {
        fn bytes(&self) -> usize {
            1 << 20
        }
    }

    /// Draws a frame that needs these values, and says how many it had to make.
    fn frame(cache: &mut Cache, numbers: impl IntoIterator<Item = u64>) -> usize {
        cache.begin_frame();
        for number in numbers {
            cache.get(key(number), || Megabyte);
        }
        cache.end_frame()
    }

    #[test]
    fn what_one_frame_alone_needs_does_not_pile_up() {
        let mut cache = Cache::new(usize::MAX);
        assert_eq!(frame(&mut cache, [0]), 1);

        for number in 1..50 {
            assert_eq!(frame(&mut cache, [0, number]), 1);
            assert!(cache.bytes() <= 2 * BYTES_ON_PROBATION);
        }
    }

    #[test]
    fn an_intermediate_value_is_not_kept_for_coming_back() {
        let mut cache = Cache::new(usize::MAX);

        for turn in 0..8 {
            cache.begin_frame();
            for number in 0..10 {
                cache.hold_intermediate(key(turn % 2 * 10 + number), || Megabyte);
            }
            assert_eq!(cache.end_frame(), 10);
            assert!(cache.bytes() < 11 << 20);
        }
    }

    #[test]
    fn what_comes_back_is_kept() {
        let mut cache = Cache::new(usize::MAX);

        let mut misses = Vec::new();
        for _ in 0..3 {
            misses.push(frame(&mut cache, 0..10));
            misses.push(frame(&mut cache, 10..20));
        }
        assert_eq!(misses, [10, 10, 10, 10, 0, 0]);
    }
}

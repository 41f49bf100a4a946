//! Draws frames.

use std::sync::Arc;

use fearless_simd::{Level, Simd};
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::cache::Cache;
use crate::composite::Compositor;
use crate::damage::{self, History, PixelRect};
use crate::display::{TILE_HEIGHT, TILE_WIDTH};
use crate::fingerprint::Fingerprint;
use crate::paint::Resources;
use crate::project::Projector;
use crate::target::Strip;
use crate::{Error, Scene, Target};

/// The bytes of pages, glyphs and filtered bitmaps that a new renderer keeps.
const DEFAULT_CACHE_BUDGET: usize = 128 << 20;

/// Which threads draw. Pixels do not depend on it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Threads {
    /// The rayon pool that the caller is in, or else the global one.
    #[default]
    Current,
    /// The calling thread alone. No pool is started.
    One,
    /// This pool.
    Pool(Arc<rayon::ThreadPool>),
}

/// Vector instructions that this processor has. Pixels do not depend on them.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet(&'static str, Level);

impl InstructionSet {
    /// All that can be used here, slowest first. The `scalar` feature adds plain Rust on processors that do not need it.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let mut sets = Vec::new();
        #[cfg(feature = "scalar")]
        sets.push(Self("scalar", Level::fallback()));
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            sets.extend(best.as_sse2().map(|simd| Self("SSE2", simd.level())));
            sets.extend(best.as_sse4_2().map(|simd| Self("SSE4.2", simd.level())));
            sets.extend(best.as_avx2().map(|simd| Self("AVX2", simd.level())));
            sets.extend(best.as_avx512().map(|simd| Self("AVX-512", simd.level())));
        }
        #[cfg(target_arch = "aarch64")]
        sets.extend(best.as_neon().map(|simd| Self("NEON", simd.level())));
        if sets.is_empty() {
            sets.push(Self("baseline", best));
        }
        sets
    }

    /// Its usual name, such as `AVX2`.
    pub fn name(&self) -> &'static str {
        self.0
    }
}

/// What drawing a frame did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Frame {
    /// The rectangles of the target that were drawn. They do not overlap.
    pub damage: Vec<PixelRect>,
    /// How many tiles the target has.
    pub tiles: usize,
    /// How many of them were drawn.
    pub tiles_drawn: usize,
    /// How many pages, glyphs and other bitmaps were not in the cache, and were painted.
    pub cache_misses: usize,
    /// The bytes that the cache holds now.
    pub cache_bytes: usize,
}

/// Draws scenes, and keeps what makes the next frame cheap. Use one for each window.
#[derive(Debug)]
pub struct Renderer {
    resources: Resources,
    threads: Threads,
    history: History,
}

impl Default for Renderer {
    fn default() -> Self {
        Self::new()
    }
}

impl Renderer {
    /// A renderer that uses the current rayon pool, the best vector instructions and a cache of 128 MiB.
    pub fn new() -> Self {
        Self {
            resources: Resources {
                level: Level::new(),
                cache: Cache::new(DEFAULT_CACHE_BUDGET),
            },
            threads: Threads::Current,
            history: History::default(),
        }
    }

    /// Sets which threads draw.
    pub fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }

    /// Sets the most bytes that the cache keeps. During a frame, each thread holds on to 32 more
    /// pages, usually 8 MiB, and filters to what they have computed, up to 512 MiB.
    pub fn set_cache_budget(&mut self, bytes: usize) {
        self.resources.cache.budget = bytes;
        self.resources.cache.trim();
    }

    /// Sets the vector instructions, for tests and benchmarks.
    pub fn set_instruction_set(&mut self, set: InstructionSet) {
        self.resources.level = set.1;
    }

    /// Draws a frame. After an error the target is untouched, and the frame does not count toward ages.
    pub fn render(&mut self, scene: &Scene, target: &mut Target<'_>) -> Result<Frame, Error> {
        target.check()?;
        match self.threads.clone() {
            Threads::Pool(pool) => {
                pool.install(|| self.draw(scene, target, pool.current_num_threads() > 1))
            }
            threads => self.draw(scene, target, matches!(threads, Threads::Current)),
        }
    }

    fn draw(
        &mut self,
        scene: &Scene,
        target: &mut Target<'_>,
        parallel: bool,
    ) -> Result<Frame, Error> {
        let (resources, settings) = (&self.resources, target.settings);
        resources.cache.tick();
        let list = Projector {
            scene,
            resources,
            parallel,
        }
        .project(settings.area, settings.scale, settings.background)
        .inspect_err(|_| resources.cache.end_frame())?;
        let earlier = self.history.get(&settings, target.age);

        let draw = |compositor: &mut Compositor<'_>, (index, mut strip): (usize, Strip<'_>)| {
            let (mut prints, mut drawn) = (SmallVec::new(), Vec::new());
            for (column, tile) in strip.area.cells(TILE_WIDTH, TILE_HEIGHT).enumerate() {
                prints.push(list.fingerprint(tile, Fingerprint(0)));
                if earlier.is_none_or(|earlier| earlier[index][column] != prints[column]) {
                    compositor.draw_tile(&list, tile, |tile| strip.write(tile));
                    drawn.push(tile);
                }
            }
            (prints, drawn)
        };
        let strips = target.strips();
        let (record, drawn): (Vec<_>, Vec<_>) = if parallel {
            // Left to itself, rayon ends on a few long runs that an idle thread cannot share.
            strips
                .into_par_iter()
                .enumerate()
                .with_max_len(2)
                .map_init(|| Compositor::new(resources), draw)
                .unzip()
        } else {
            let mut compositor = Compositor::new(resources);
            strips
                .into_iter()
                .enumerate()
                .map(|strip| draw(&mut compositor, strip))
                .unzip()
        };
        resources.cache.end_frame();
        let frame = Frame {
            tiles: record.iter().map(SmallVec::len).sum(),
            tiles_drawn: drawn.iter().map(Vec::len).sum(),
            damage: damage::rectangles(drawn.into_iter().flatten(), settings.area),
            cache_misses: resources.cache.take_painted(),
            cache_bytes: resources.cache.bytes(),
        };
        self.history.push(settings, record);
        Ok(frame)
    }
}

//! Draws frames.

use std::sync::{Arc, Mutex};

use fearless_simd::{Level, Simd};
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::area::Area;
use crate::cache::{Cache, lock};
use crate::composite::Compositor;
use crate::damage::{self, Comparison, History, PixelRect, Verdict};
use crate::display::List;
use crate::paint::Resources;
use crate::project::Projector;
use crate::sightings::Sightings;
use crate::target::{Strip, TILES_IN_A_JOB};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use crate::{Error, Meter, Scene, Target};

/// The bytes of pages, glyphs and filtered bitmaps that a renderer keeps, unless it is told: so many
/// for each pixel of its target, within these bounds. A scene in perspective can read a third of
/// that in one frame, and a cache that cannot hold a frame has nothing left for the next.
const CACHE_BYTES_PER_PIXEL: usize = 64;
const LEAST_CACHE_BUDGET: usize = 128 << 20;
const GREATEST_CACHE_BUDGET: usize = 512 << 20;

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
pub struct InstructionSet {
    name: &'static str,
    level: Level,
}

impl InstructionSet {
    /// All that can be used here, slowest first. The `scalar` feature adds plain Rust on processors that do not need it.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let candidates: &[(&str, Option<Level>)] = &[
            #[cfg(feature = "scalar")]
            ("scalar", Some(Level::fallback())),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("SSE2", best.as_sse2().map(Simd::level)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("SSE4.2", best.as_sse4_2().map(Simd::level)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("AVX2", best.as_avx2().map(Simd::level)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("AVX-512", best.as_avx512().map(Simd::level)),
            #[cfg(target_arch = "aarch64")]
            ("NEON", best.as_neon().map(Simd::level)),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            ("SIMD128", best.as_wasm_simd128().map(Simd::level)),
        ];

        let mut sets = Vec::new();
        for &(name, level) in candidates {
            if let Some(level) = level {
                sets.push(Self { name, level });
            }
        }

        if sets.is_empty() {
            sets.push(Self {
                name: "baseline",
                level: best,
            });
        }
        sets
    }

    /// Its usual name, such as `AVX2`.
    pub fn name(&self) -> &'static str {
        self.name
    }
}

/// What drawing a frame did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Frame {
    /// The rectangles to present: those that were drawn, and those in which the target differs from
    /// the frame before this one. They do not overlap.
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
///
/// Beside its cache, it keeps the pictures of the last frame, to compare the next one with.
#[derive(Debug)]
pub struct Renderer {
    resources: Resources,
    threads: Threads,
    has_set_budget: bool,
    sightings: Sightings,
    history: History,
}

impl Default for Renderer {
    fn default() -> Self {
        Self::new()
    }
}

impl Renderer {
    /// A renderer that uses the current rayon pool, the best vector instructions and a cache
    /// that suits its target: 128 MiB up to 1920×1080, and 512 MiB at four times those pixels.
    pub fn new() -> Self {
        Self {
            resources: Resources {
                level: Level::new(),
                cache: Cache::new(LEAST_CACHE_BUDGET),
                meter: None,
            },
            threads: Threads::Current,
            has_set_budget: false,
            sightings: Sightings::default(),
            history: History::default(),
        }
    }

    /// Sets which threads draw.
    pub fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }

    /// Sets the most bytes that the cache keeps. During a frame, each thread holds on to what it
    /// used last, usually under 16 MiB, and filters and reduced images to up to 512 MiB.
    pub fn set_cache_budget(&mut self, bytes: usize) {
        self.has_set_budget = true;
        self.resources.cache.set_budget(bytes);
    }

    /// Sets the vector instructions, for tests and benchmarks.
    pub fn set_instruction_set(&mut self, set: InstructionSet) {
        self.resources.level = set.level;
    }

    /// Draws a frame. After an error the target is untouched, and the frame does not count toward ages.
    pub fn render(&mut self, scene: &Scene, target: &mut Target<'_>) -> Result<Frame, Error> {
        self.resources.meter = None;
        self.draw_on_threads(scene, target)
    }

    /// Draws a frame, unless it asks for more work than `meter` has left, or that is cancelled.
    ///
    /// After [`Error::Cancelled`] the target may hold anything, and the next frame into each buffer
    /// is drawn whole, whatever its age. After any other error the target is untouched, as with
    /// [`render`](Self::render). Nothing that a stopped frame made is kept.
    pub fn render_metered(
        &mut self,
        scene: &Scene,
        target: &mut Target<'_>,
        meter: &Meter,
    ) -> Result<Frame, Error> {
        self.resources.meter = Some(meter.clone());
        self.draw_on_threads(scene, target)
    }

    fn draw_on_threads(&mut self, scene: &Scene, target: &mut Target<'_>) -> Result<Frame, Error> {
        target.check()?;

        match self.threads.clone() {
            Threads::One => self.draw(scene, target, false),
            Threads::Current => self.draw(scene, target, true),
            Threads::Pool(pool) => {
                let is_parallel = pool.current_num_threads() > 1;
                pool.install(|| self.draw(scene, target, is_parallel))
            }
        }
    }

    fn draw(
        &mut self,
        scene: &Scene,
        target: &mut Target<'_>,
        is_parallel: bool,
    ) -> Result<Frame, Error> {
        let settings = target.settings;
        if !self.has_set_budget {
            let wanted = settings.area.len().saturating_mul(CACHE_BYTES_PER_PIXEL);
            let budget = wanted.clamp(LEAST_CACHE_BUDGET, GREATEST_CACHE_BUDGET);
            self.resources.cache.set_budget(budget);
        }

        self.resources.cache.begin_frame();
        self.sightings.begin_frame();

        let projector = Projector {
            scene,
            resources: &self.resources,
            sightings: &self.sightings,
            is_parallel,
        };
        let list = match projector.project(settings.area, settings.scale, settings.background) {
            Ok(list) => list,
            Err(error) => {
                self.resources.cache.abandon_frame();
                return Err(error);
            }
        };
        self.abandon_if_stopped()?;

        let pass = TilePass {
            resources: &self.resources,
            list: &list,
            comparison: self.history.comparison(&settings, target.age),
            idle: Mutex::default(),
        };
        let verdicts = pass.run(target, is_parallel);
        if let Err(error) = self.abandon_if_stopped() {
            self.history = History::default();
            return Err(error);
        }
        let cache_misses = self.resources.cache.end_frame();

        let tiles = settings.area.cells(TILE_WIDTH, TILE_HEIGHT).zip(&verdicts);
        let damaged = tiles.filter(|(_, verdict)| verdict.is_damaged);
        let frame = Frame {
            damage: damage::rectangles(damaged.map(|(tile, _)| tile), settings.area),
            tiles: verdicts.len(),
            tiles_drawn: verdicts.iter().filter(|tile| tile.needs_drawing).count(),
            cache_misses,
            cache_bytes: self.resources.cache.bytes(),
        };

        let records = verdicts.iter().map(|verdict| verdict.record).collect();
        self.history.push(settings, records, list);
        Ok(frame)
    }

    fn abandon_if_stopped(&mut self) -> Result<(), Error> {
        if let Some(meter) = &self.resources.meter
            && let Err(error) = meter.check()
        {
            self.resources.cache.abandon_frame();
            return Err(error);
        }
        Ok(())
    }
}

/// The pass that compares a frame's tiles with earlier ones, and draws those that differ.
struct TilePass<'a> {
    resources: &'a Resources,
    list: &'a List,
    comparison: Comparison<'a>,
    /// Working memory that no thread is using. It is worth keeping for the whole frame, since it
    /// remembers the pages, paths and glyphs that it used last.
    #[expect(clippy::vec_box, reason = "one is taken and put back for each strip")]
    idle: Mutex<Vec<Box<Compositor<'a>>>>,
}

/// A strip, and the places for the verdicts on its tiles.
struct Job<'a> {
    strip: Strip<'a>,
    first_tile: usize,
    verdicts: &'a mut [Verdict],
}

impl<'a> TilePass<'a> {
    /// Gives a verdict for each tile, row by row.
    fn run(self, target: &mut Target<'_>, is_parallel: bool) -> Vec<Verdict> {
        let tiles = target.settings.area.rounded_out(TILE_WIDTH, TILE_HEIGHT);
        let mut verdicts = vec![Verdict::default(); tiles.len() / (TILE_WIDTH * TILE_HEIGHT)];

        let mut jobs = Vec::new();
        let mut rest = verdicts.as_mut_slice();
        let mut first_tile = 0;
        for strip in target.strips(self.list.blends) {
            let count = strip.area.cells(TILE_WIDTH, TILE_HEIGHT).count();
            let (verdicts, after) = rest.split_at_mut(count);
            jobs.push(Job {
                strip,
                first_tile,
                verdicts,
            });
            first_tile += count;
            rest = after;
        }

        if is_parallel {
            // Left to itself, rayon ends on a few long runs that an idle thread cannot share.
            let jobs = jobs.into_par_iter().with_max_len(2);
            jobs.for_each(|job| self.run_job(job));
        } else {
            jobs.into_iter().for_each(|job| self.run_job(job));
        }
        verdicts
    }

    fn run_job(&self, mut job: Job<'_>) {
        if self.resources.is_stopped() {
            return;
        }

        let mut changed = SmallVec::<[Area; TILES_IN_A_JOB]>::new();
        let tiles = job.strip.area.cells(TILE_WIDTH, TILE_HEIGHT);
        for (index, (tile, verdict)) in (job.first_tile..).zip(tiles.zip(job.verdicts)) {
            *verdict = self.comparison.judge(self.list, index, tile);
            if verdict.needs_drawing {
                changed.push(tile);
            }
        }
        if changed.is_empty() {
            return;
        }

        let mut compositor = self.take_compositor();
        let level = self.resources.level;
        compositor.draw_tiles(self.list, &changed, |tiles| job.strip.write(level, tiles));
        lock(&self.idle).push(compositor);
    }

    fn take_compositor(&self) -> Box<Compositor<'a>> {
        let idle = lock(&self.idle).pop();
        idle.unwrap_or_else(|| Box::new(Compositor::new(self.resources)))
    }
}

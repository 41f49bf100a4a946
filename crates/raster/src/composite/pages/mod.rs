//! Content that is painted once for each power-of-two scale, in squares, and then resampled.
//!
//! A plane in perspective, or one that moves, is not painted where it lies. It is a virtual texture:
//! each [mip level](mip_level) is cut into pages, and a page is painted from the picture itself the
//! first time that a pixel needs it. So text stays sharp however near it comes, and a plane that
//! runs to the horizon costs only the pages that show.
//!
//! ```text
//! a tile                 a block's footprint     a level's pages
//! ┌────┬────┬────┬────┐                          ┌──────┬──────┐
//! │    │    │ ▒▒ │    │  ──▶ level and taps ──▶  │   ┌──┼┐     │  ──▶ sample
//! ├────┼────┼────┼────┤                          │   └──┼┘     │
//! └────┴────┴────┴────┘                          └──────┴──────┘
//! ```
//!
//! A tile is shaded in square blocks. The [footprint] of a block's middle pixel chooses the level
//! and the taps for all of it. The [store] gives the window of texels that those taps can reach, so
//! the loops that [sample] it know nothing of pages.

mod footprint;
mod mip_level;
mod place;
mod region;
mod sample;
mod store;
mod wanted;

use fearless_simd::prelude::*;
use multiplane_geometry::glam::{DMat3, DVec2, DVec3, Vec3Swizzles};
use smallvec::SmallVec;

use super::flags::{Alphas, Flags};
use crate::area::{Area, floor};
use crate::bitmap::Bitmap;
use crate::content::Part;
use crate::display::Paged;
use crate::paint::Painter;
use crate::prefetch::Lines;
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use footprint::{Footprint, MOST_TAPS, TapLine};
use mip_level::MipLevel;
use place::Block;
use sample::{Shading, TapQueue};
use store::{PAGE, PageStore, Request};

pub(crate) use region::{PagesAround, pages_around, region_read};

/// The side of a block of pixels that share a level.
const BLOCK: usize = 16;

/// A block across which 1/w varies by more than this share is split, since its footprints differ too much.
const MOST_FORESHORTENING: f64 = 0.15;

/// A tile across which 1/w varies by no more than this share has one filter for all its blocks.
const EVEN_FORESHORTENING: f64 = 0.04;

/// No tap is further than this many texels from its block's centre, unless the map is degenerate.
const FURTHEST_TAP: f64 = (BLOCK * MOST_TAPS * 4) as f64;

/// One thread's way to the pages.
#[derive(Default)]
pub(super) struct Pages {
    store: PageStore,
    /// The blocks of the tile that is being shaded.
    planned: Vec<Planned>,
    queue: Box<TapQueue>,
}

/// A block that is ready to be shaded.
#[derive(Clone, Copy)]
struct Planned {
    block: Block,
    level: MipLevel,
    /// The texels that it reads.
    needed: Area,
}

impl Planned {
    #[inline(always)]
    fn request<'a>(&'a self, paged: &'a Paged) -> Request<'a> {
        Request {
            paged,
            level: &self.level,
            needed: self.needed,
        }
    }
}

impl Pages {
    /// Gives at least the `wanted` pixels of a tile their colours, and flags their `alphas`.
    #[inline(always)]
    pub(super) fn shade<S: Simd>(
        &mut self,
        simd: S,
        painter: &mut Painter<'_>,
        paged: &Paged,
        wanted: &Flags,
        tile: &mut Bitmap,
        alphas: &mut Alphas,
    ) {
        let area = tile.area;
        let mut shading = Shading::new(simd, tile, wanted, alphas);
        self.plan(paged, &shading, area);

        // Most texels come from main memory, so each block's are asked for during the one before.
        if let Some(first) = self.planned.first() {
            self.store
                .lines(painter, first.request(paged))
                .fetch_rest(simd);
        }
        for (index, planned) in self.planned.iter().enumerate() {
            let mut ahead = Lines::NONE;
            if let Some(next) = self.planned.get(index + 1) {
                ahead = self.store.lines(painter, next.request(paged));
            }

            let window = self.store.window(painter, planned.request(paged));
            shading.shade(simd, &planned.block, &window, &mut self.queue, &mut ahead);
            ahead.fetch_rest(simd);
        }
        shading.finish(simd, paged.opacity);
    }

    /// Finds the blocks of a tile that have wanted pixels, and where their taps fall.
    #[inline(always)]
    fn plan(&mut self, paged: &Paged, shading: &Shading<'_>, tile: Area) {
        // It takes a pixel to (x/w, y/w, 1/w), for its place (x, y) in the plane.
        let inverse = paged.projection.inverse_map();

        // The most that 1/w changes from a pixel to a neighbour.
        let slope = inverse.x_axis.z.abs() + inverse.y_axis.z.abs();

        let middle = seen_at_center(inverse, tile);
        let is_even = slope * TILE_WIDTH as f64 / 2.0 <= EVEN_FORESHORTENING * middle.z;
        let mut last_filter = None;
        if is_even {
            last_filter = Some(Filter::new(paged.part(), inverse, middle));
        }

        self.planned.clear();
        let mut blocks = Blocks::of(tile);
        while let Some(area) = blocks.next() {
            if shading.wanted_in(area).is_empty() {
                continue;
            }

            let half = (area.width() - 1) as f64 / 2.0;
            let mut seen = seen_at_center(inverse, area);
            if slope * half > MOST_FORESHORTENING * seen.z && half > 0.0 {
                blocks.split(area);
                continue;
            }

            // The centre of a pixel on the horizon can be beyond it.
            seen.z = seen.z.max(slope / 4.0);
            let filter = match &mut last_filter {
                Some(filter) if is_even => filter,
                other => other.insert(Filter::new(paged.part(), inverse, seen)),
            };

            // The far side of the block is up to 1 / (1 − foreshortening) times as far from its centre.
            let w = 1.0 / seen.z;
            let reach = half * (1.0 + 1.2 * slope * half * w);
            let mut block = filter.place(area, paged, seen, w);
            let needed = texels_read(&block, reach, filter.level.texels);
            block.center -= needed.min();

            self.planned.push(Planned {
                block,
                level: filter.level,
                needed,
            });
        }
    }
}

#[inline(always)]
fn seen_at_center(inverse: &DMat3, area: Area) -> DVec3 {
    *inverse * ((area.min() + area.max()) / 2.0).extend(1.0)
}

/// The blocks of a tile that are still to be shaded.
struct Blocks {
    tile: Area,
    /// How many of full size have been taken, row by row.
    taken: usize,
    /// The parts of those that were split. They come first.
    quarters: SmallVec<[Area; 16]>,
}

impl Blocks {
    #[inline(always)]
    fn of(tile: Area) -> Self {
        Self {
            tile,
            taken: 0,
            quarters: SmallVec::new(),
        }
    }

    #[inline(always)]
    fn next(&mut self) -> Option<Area> {
        if let Some(quarter) = self.quarters.pop() {
            return Some(quarter);
        }

        let x = self.taken * BLOCK % TILE_WIDTH;
        let y = self.taken * BLOCK / TILE_WIDTH * BLOCK;
        if y >= TILE_HEIGHT {
            return None;
        }

        self.taken += 1;
        Some(Area::sized(x as i32, y as i32, BLOCK, BLOCK).moved(self.tile.x0, self.tile.y0))
    }

    #[inline(always)]
    fn split(&mut self, block: Area) {
        let side = block.width() / 2;
        self.quarters.extend(block.cells(side, side));
    }
}

/// How the pixels around one point are sampled.
struct Filter {
    level: MipLevel,
    taps: TapLine,
}

impl Filter {
    /// `seen` is what `inverse` makes of the point.
    #[inline(always)]
    fn new(part: &Part, inverse: &DMat3, seen: DVec3) -> Self {
        let w = 1.0 / seen.z;
        let place = seen.xy() / seen.z;

        // The derivatives of the place, by the quotient rule.
        let step = |axis: DVec3| (axis.xy() - place * axis.z) * w;
        let footprint = Footprint::new(step(inverse.x_axis), step(inverse.y_axis));

        let level = MipLevel::new(part, footprint.exponent(part.is_striped));
        let taps = footprint.taps(level.scale);
        Self { level, taps }
    }

    /// Where a block falls among the level's texels, given what is seen at its centre, and w there.
    #[inline(always)]
    fn place(&self, area: Area, paged: &Paged, seen: DVec3, w: f64) -> Block {
        let inverse = paged.projection.inverse_map();
        let scale = self.level.scale;
        let place = seen.xy() * w;
        let step = |axis: DVec3| ((axis.xy() - place * axis.z) * scale).extend(axis.z) * w;

        Block {
            area,
            center: (place - self.level.origin) * scale - 0.5,
            across: step(inverse.x_axis),
            down: step(inverse.y_axis),
            taps: self.taps,
        }
    }
}

/// The texels that the taps within `reach` pixels of a block's centre read, once they are moved
/// inside `texels`. There are at least two each way.
#[inline(always)]
fn texels_read(block: &Block, reach: f64, texels: Area) -> Area {
    /// Taps are placed in single precision.
    const SLACK: f64 = 0.01;
    const LONGEST_WINDOW: i32 = 3 * PAGE as i32;

    let of_pixels = (block.across.xy().abs() + block.down.xy().abs()) * reach;
    let extent = of_pixels + block.taps.half_span().abs() + SLACK;
    let extent = extent.min(DVec2::splat(FURTHEST_TAP));

    let range = |center: f64, extent: f64, length: i32| {
        let start = floor(center - extent).min(length - 2).max(0);
        let end = (floor(center + extent) + 2).min(length);
        start..end.min(start + LONGEST_WINDOW).max(start + 2)
    };
    let columns = range(block.center.x, extent.x, texels.x1);
    let rows = range(block.center.y, extent.y, texels.y1);

    Area {
        x0: columns.start,
        y0: rows.start,
        x1: columns.end,
        y1: rows.end,
    }
}

//! Content that is painted once for each power-of-two scale, in squares, and then resampled.

use std::sync::Arc;

use fearless_simd::prelude::*;
use kurbo::{Affine, Rect};
use multiplane_geometry::glam::{DMat3, DVec2, DVec3, Vec3Swizzles};
use multiplane_geometry::{ConvexPolygon, Projection};
use smallvec::SmallVec;

use super::rows::{self, Rows};
use super::sample::{Block, Footprint, MAX_TAPS, Shading, TapQueue, prefetch};
use crate::affine::{pixel_under, without_noise};
use crate::area::{Area, corners, floor};
use crate::bitmap::{Bitmap, View};
use crate::cache::Recent;
use crate::content::Part;
use crate::display::Paged;
use crate::fingerprint::{Fingerprint, Subject};
use crate::paint::{Painter, SHARED_WINDOW, seen_from, shrink};
use crate::tile::{OCTETS, TILE_HEIGHT, TILE_WIDTH};

/// The side of a page, in texels.
const PAGE: usize = 256;

/// The side of a block of pixels that share a level.
const BLOCK: usize = 16;

/// A block across which 1/w varies by more than this share is split, since its footprints differ too much.
const MOST_FORESHORTENING: f64 = 0.15;

/// A tile across which 1/w varies by no more than this share has one filter for all its blocks.
const EVEN: f64 = 0.04;

/// No level has more texels a side than this.
const LONGEST_SIDE: f64 = (1 << 26) as f64;

/// The longest period that is kept as one page, and how far that page goes on into the next.
const LONGEST_PERIOD: f64 = 1024.0;
const PERIOD_MARGIN: usize = 64;

/// Below this scale, shapes share texels, and blending their edges one by one would change their
/// tone. Such a level is painted [`OVERSAMPLING`] times as large, and reduced.
const FAR: f64 = 0.2;
const OVERSAMPLING: usize = 4;

/// How many pages a thread remembers, to spare itself the shared cache's locks.
const REMEMBERED: usize = 32;

/// A part's content at one scale.
struct Level {
    key: Fingerprint,
    /// The place in the plane of the first texel's corner.
    origin: DVec2,
    /// Texels for each unit of the plane. It is a little above a power of two, so that a whole number of texels fit.
    scale: DVec2,
    texels: Area,
    /// After how many texels it repeats, each way, if it does.
    period: Option<[i32; 2]>,
}

impl Level {
    #[inline(always)]
    fn new(part: &Part, exponent: i32) -> Self {
        let (min, max) = corners(if part.is_edged {
            part.bounds
        } else {
            part.bounds.expand()
        });
        let size = ((max - min) * f64::from_bits(((1023 + exponent) as u64) << 52))
            .ceil()
            .clamp(DVec2::ONE, DVec2::splat(LONGEST_SIDE));
        let texels = Area::sized(0, 0, size.x as usize, size.y as usize);
        let scale = size / (max - min);
        let period = part
            .period
            .map(|period| DVec2::new(period.x, period.y) * scale)
            .filter(|period| {
                *period == period.round()
                    && period.min_element() >= 1.0
                    && period.max_element() <= LONGEST_PERIOD
            });
        Self {
            key: part.fingerprint.with_words(size.x as u64, size.y as u64),
            origin: min,
            scale,
            texels,
            period: period.map(|period| [period.x as i32, period.y as i32]),
        }
    }

    fn map(&self) -> Affine {
        Affine::scale_non_uniform(self.scale.x, self.scale.y)
            * Affine::translate((-self.origin.x, -self.origin.y))
    }
}

/// How the pixels around one point are sampled.
struct Filter {
    level: Level,
    taps: usize,
    stride: DVec2,
}

impl Filter {
    /// `seen` is what `inverse` makes of the point.
    #[inline(always)]
    fn new(part: &Part, inverse: &DMat3, seen: DVec3) -> Self {
        let (w, place) = (1.0 / seen.z, seen.xy() / seen.z);
        let step = |step: DVec3| (step.xy() - place * step.z) * w;
        let footprint = Footprint::new([step(inverse.x_axis), step(inverse.y_axis)]);
        let level = Level::new(part, footprint.level(part.is_striped));
        let (taps, stride) = footprint.taps(level.scale);
        Self {
            level,
            taps,
            stride,
        }
    }
}

/// The block of a tile with this number, which is then advanced.
#[inline(always)]
fn next_block(number: &mut usize, tile: Area) -> Option<Area> {
    let (x, y) = (
        *number * BLOCK % TILE_WIDTH,
        *number * BLOCK / TILE_WIDTH * BLOCK,
    );
    *number += 1;
    (y < TILE_HEIGHT).then(|| Area::sized(tile.x0 + x as i32, tile.y0 + y as i32, BLOCK, BLOCK))
}

/// One thread's way to the pages.
#[derive(Default)]
pub(super) struct Pages {
    source: Source,
    taps: Box<TapQueue>,
}

#[derive(Default)]
struct Source {
    recent: Recent<Bitmap, REMEMBERED>,
    /// Texels that were brought together from several pages.
    joined: Bitmap,
}

impl Pages {
    /// Gives at least the `wanted` pixels of a tile their colours, and says which of those are opaque.
    #[inline(always)]
    pub(super) fn shade<S: Simd>(
        &mut self,
        simd: S,
        painter: &mut Painter<'_>,
        paged: &Paged,
        wanted: &Rows,
        tile: &mut Bitmap,
    ) -> Rows {
        let (inverse, area) = (paged.projection.inverse_map(), tile.area);
        let mut tile = Shading {
            area,
            wanted: rows::occupied(simd, wanted),
            colors: tile.octets_mut(),
            opaque: [0; OCTETS],
        };
        let slope = inverse.x_axis.z.abs() + inverse.y_axis.z.abs();
        let middle = *inverse * ((area.min() + area.max()) / 2.0).extend(1.0);
        let is_even = slope * TILE_WIDTH as f64 / 2.0 <= EVEN * middle.z;
        let mut filter = is_even.then(|| Filter::new(paged.part(), inverse, middle));
        let mut small = SmallVec::<[Area; 16]>::new();
        let mut next = 0;
        while let Some(block) = small.pop().or_else(|| next_block(&mut next, area)) {
            if tile.wanted_in(block).1 == [0; 2] {
                continue;
            }
            let half = (block.width() - 1) as f64 / 2.0;
            let mut seen = *inverse * ((block.min() + block.max()) / 2.0).extend(1.0);
            if slope * half > MOST_FORESHORTENING * seen.z && half > 0.0 {
                small.extend(block.cells(block.width() / 2, block.width() / 2));
                continue;
            }
            // The centre of a pixel on the horizon can be beyond it.
            seen.z = seen.z.max(slope / 4.0);
            let Filter {
                level,
                taps,
                stride,
            } = match &mut filter {
                Some(filter) if is_even => filter,
                other => other.insert(Filter::new(paged.part(), inverse, seen)),
            };
            let (w, taps, stride) = (1.0 / seen.z, *taps, *stride);
            let place = seen.xy() * w;
            let step =
                |step: DVec3| ((step.xy() - place * step.z) * level.scale).extend(step.z) * w;
            let (origin, across, down) = (
                (place - level.origin) * level.scale - 0.5,
                step(inverse.x_axis),
                step(inverse.y_axis),
            );
            // The far side of the block is up to 1 / (1 − foreshortening) times as far from its centre.
            let extent = (across.xy().abs() + down.xy().abs())
                * (half * (1.0 + 1.2 * slope * half * w))
                + stride.abs() * ((taps - 1) as f64 / 2.0)
                + 0.01;
            let needed = enclose(
                origin,
                extent.min(DVec2::splat((BLOCK * MAX_TAPS * 4) as f64)),
                level.texels,
            );
            let ahead = across.xy() * BLOCK as f64;
            let next = needed.moved(floor(ahead.x), floor(ahead.y));
            let window = self
                .source
                .window(simd, painter, paged, level, [needed, next]);
            let corner = needed.min();
            Block {
                area: block,
                origin: origin - corner,
                across,
                down,
                taps,
                stride,
                opacity: paged.opacity,
            }
            .shade(simd, &window, &mut self.taps, &mut tile);
        }
        bytemuck::cast(tile.opaque)
    }
}

impl Source {
    /// The texels of `needed`. The next block will need `next`.
    #[inline(always)]
    fn window<S: Simd>(
        &mut self,
        simd: S,
        painter: &mut Painter<'_>,
        paged: &Paged,
        level: &Level,
        [needed, next]: [Area; 2],
    ) -> View<'_> {
        // What repeats is read from its first period, which stays in the processor's cache.
        if let Some([across, down]) = level.period {
            let page = Area::sized(
                0,
                0,
                across as usize + PERIOD_MARGIN,
                down as usize + PERIOD_MARGIN,
            );
            let area = needed.moved(-(needed.x0 / across * across), -(needed.y0 / down * down));
            if page.intersect(level.texels).contains(area) {
                return fetch(&mut self.recent, painter, paged, level, page)
                    .view()
                    .cropped(area);
            }
        }

        let start_of_page = |texel: i32| texel / PAGE as i32 * PAGE as i32;
        let first = Area::sized(
            start_of_page(needed.x0),
            start_of_page(needed.y0),
            PAGE,
            PAGE,
        );
        if first.intersect(level.texels).contains(needed) {
            let page = fetch(&mut self.recent, painter, paged, level, first);
            if level.period.is_none() {
                prefetch(simd, page, next);
            }
            return page.view().cropped(needed);
        }

        self.join(painter, paged, level, needed)
    }

    /// Brings the texels of `needed` together from several pages.
    fn join(
        &mut self,
        painter: &mut Painter<'_>,
        paged: &Paged,
        level: &Level,
        needed: Area,
    ) -> View<'_> {
        self.joined.reuse_for(needed);
        for cell in needed.intersect(level.texels).cells(PAGE, PAGE) {
            let page = fetch(&mut self.recent, painter, paged, level, cell);
            self.joined.copy_from(page.view());
        }

        // Bilinear taps need two texels each way, and a level may have one.
        let pixels = &mut self.joined.pixels[..needed.len()];
        if level.texels.x1 == 1 {
            for row in pixels.chunks_exact_mut(2) {
                row[1] = row[0];
            }
        }
        if level.texels.y1 == 1 {
            pixels.copy_within(..needed.width(), needed.width());
        }
        self.joined.view()
    }
}

/// Finding a page's items takes time, so a thread remembers its pages by the whole part.
#[inline(always)]
fn fetch<'a>(
    recent: &'a mut Recent<Bitmap, REMEMBERED>,
    painter: &mut Painter<'_>,
    paged: &Paged,
    level: &Level,
    cell: Area,
) -> &'a Bitmap {
    recent.get(level.key.with_area(cell), || {
        shared_page(painter, paged, level, cell)
    })
}

/// A page is known by the items that touch it, so a change to one item leaves the other pages.
#[inline(never)]
fn shared_page(painter: &mut Painter<'_>, paged: &Paged, level: &Level, cell: Area) -> Arc<Bitmap> {
    let part = paged.part();
    let area = cell.intersect(level.texels);
    let is_crowded = level.scale.min_element() < FAR && part.items.len() > 1;
    let map = level.map();

    let mut key = Fingerprint::of(Subject::Page)
        .with_map(map)
        .with_area(area)
        .with_word(is_crowded.into());
    if part.is_divisible && area != level.texels {
        let seen = seen_from(map, area);
        let texel = pixel_under(map.inverse(), 1.0);
        key = paged
            .picture
            .fingerprint_within(part.items.clone(), seen, texel, key);
    } else {
        key = key.with(part.fingerprint);
    }

    let oversampling = if is_crowded { OVERSAMPLING } else { 1 };
    let cache = &painter.resources.cache;
    cache.get(key, || paint(painter, paged, map, area, oversampling))
}

/// The texels of `area`, under a level's `map`.
fn paint(
    painter: &mut Painter<'_>,
    paged: &Paged,
    map: Affine,
    area: Area,
    oversampling: usize,
) -> Bitmap {
    // Neighbouring pages share an origin, and so their binned paths. It is near them, since a level
    // can be larger than the painter's fixed-point numbers reach.
    let side = SHARED_WINDOW / oversampling;
    let window = Area::sized(area.x0, area.y0, 1, 1).rounded_out(side, side);
    let from_origin = Affine::translate(-window.rect().origin().to_vec2()) * map;
    let map = without_noise(from_origin.then_scale(oversampling as f64));

    let fine = area
        .relative_to(window)
        .rect()
        .scale_from_origin(oversampling as f64);
    let items = paged.part().items.clone();
    let page = painter.paint_bitmap(&paged.picture, items, map, Area::around(fine));

    if oversampling > 1 {
        return shrink(painter.resources.level, &page, area);
    }
    Bitmap { area, ..page }
}

/// The texels that bilinear taps within `extent` of `center` read, once they are moved inside `texels`.
#[inline(always)]
fn enclose(center: DVec2, extent: DVec2, texels: Area) -> Area {
    let range = |center: f64, extent: f64, length: i32| {
        let start = floor(center - extent).min(length - 2).max(0);
        (
            start,
            (floor(center + extent) + 2)
                .min(length)
                .min(start + PAGE as i32 * 3)
                .max(start + 2),
        )
    };
    let ((x0, x1), (y0, y1)) = (
        range(center.x, extent.x, texels.x1),
        range(center.y, extent.y, texels.y1),
    );
    Area { x0, y0, x1, y1 }
}

/// What the pixels of a tile read of a plane.
pub(crate) struct RegionRead {
    /// No item outside this affects them.
    pub rect: Rect,
    /// No texel that they read is larger.
    pub texel: f64,
}

/// `bounds` are those of the plane's content.
pub(crate) fn region_read(projection: &Projection, bounds: Rect, tile: Area) -> RegionRead {
    let size = bounds.size().max_side();
    let tile = tile.grown(2);
    let mut seen = Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN);
    let mut nearest = f64::MIN;
    let mut furthest = f64::MAX;

    for corner in ConvexPolygon::rectangle(tile.min(), tile.max()).corners() {
        let point = *projection.inverse_map() * corner.extend(1.0);
        seen = seen.union_pt((point.x / point.z, point.y / point.z));
        nearest = nearest.max(point.z);
        furthest = furthest.min(point.z);
    }

    // Near the horizon, the size of a footprint has no useful bound.
    if furthest * 1.5 < nearest || furthest <= 0.0 {
        return RegionRead {
            rect: bounds,
            texel: size,
        };
    }

    // A texel is at most one and a half footprints long, unless even the finest level is coarser.
    // Taps reach three texels from a pixel, and items overhang by two more.
    let finest = (size / LONGEST_SIDE).max(1.0 / 4096.0);
    let texel = (seen.size().max_side() / 16.0).max(finest);
    RegionRead {
        rect: seen.inflate(5.0 * texel, 5.0 * texel),
        texel,
    }
}

//! Content that is painted once for each power-of-two scale, in squares, and then resampled.

use std::sync::Arc;

use fearless_simd::prelude::*;
use kurbo::{Affine, Rect};
use multiplane_geometry::glam::{DMat3, DVec2, DVec3, Vec3Swizzles};
use multiplane_geometry::{ConvexPolygon, Projection};
use smallvec::SmallVec;

use super::rows::{self, Rows};
use super::sample::{Block, Footprint, MAX_TAPS, Shading, Taps, Window, prefetch};
use crate::area::{Area, corners, floor};
use crate::bitmap::Bitmap;
use crate::display::{Content, TILE_HEIGHT, TILE_WIDTH};
use crate::fingerprint::Fingerprint;
use crate::paint::{Placement, Resources, reduce, tidy};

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
    fn new(content: &Content, exponent: i32) -> Self {
        let part = content.part();
        let (min, max) = corners(if part.edged {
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
            key: part.id.with_pair(texels.x1, texels.y1),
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
    fn new(content: &Content, inverse: &DMat3, seen: DVec3) -> Self {
        let (w, place) = (1.0 / seen.z, seen.xy() / seen.z);
        let step = |step: DVec3| (step.xy() - place * step.z) * w;
        let footprint = Footprint::new([step(inverse.x_axis), step(inverse.y_axis)]);
        let level = Level::new(content, footprint.level(content.part().striped));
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
    taps: Box<Taps>,
}

#[derive(Default)]
struct Source {
    recent: [Option<(Fingerprint, Arc<Bitmap>)>; REMEMBERED],
    /// Texels that were brought together from several pages.
    joined: Bitmap,
}

impl Pages {
    /// Gives at least the `wanted` pixels of a tile their colours, and says which of those are opaque.
    #[inline(always)]
    #[expect(
        clippy::too_many_arguments,
        reason = "a node's fields and a tile's, with nothing to group"
    )]
    pub(super) fn shade<S: Simd>(
        &mut self,
        simd: S,
        resources: &Resources,
        content: &Content,
        projection: &Projection,
        opacity: u32,
        wanted: &Rows,
        tile: &mut Bitmap,
    ) -> Rows {
        let (inverse, area) = (projection.inverse_map(), tile.area);
        let mut tile = Shading {
            area,
            wanted: rows::occupied(simd, wanted),
            colors: rows::octets_mut(&mut tile.pixels),
            opaque: [0; rows::OCTETS],
        };
        let slope = inverse.x_axis.z.abs() + inverse.y_axis.z.abs();
        let middle = *inverse * ((area.min() + area.max()) / 2.0).extend(1.0);
        let is_even = slope * TILE_WIDTH as f64 / 2.0 <= EVEN * middle.z;
        let mut filter = is_even.then(|| Filter::new(content, inverse, middle));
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
                other => other.insert(Filter::new(content, inverse, seen)),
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
            let (window, corner) =
                self.source
                    .window(simd, resources, content, level, [needed, next]);
            Block {
                area: block,
                origin: origin - corner,
                across,
                down,
                taps,
                stride,
                opacity,
            }
            .shade(simd, &window, &mut self.taps, &mut tile);
        }
        bytemuck::cast(tile.opaque)
    }
}

impl Source {
    /// At least the texels of `needed`, and the place of the first of them. The next block will need `next`.
    #[inline(always)]
    fn window<S: Simd>(
        &mut self,
        simd: S,
        resources: &Resources,
        content: &Content,
        level: &Level,
        [needed, next]: [Area; 2],
    ) -> (Window<'_>, DVec2) {
        let first = Area::sized(
            needed.x0 / PAGE as i32 * PAGE as i32,
            needed.y0 / PAGE as i32 * PAGE as i32,
            PAGE,
            PAGE,
        );
        // What repeats is read from its first period, which stays in the processor's cache.
        let repeated = level.period.map(|[x, y]| {
            (
                Area::sized(0, 0, x as usize + PERIOD_MARGIN, y as usize + PERIOD_MARGIN),
                needed.moved(-(needed.x0 / x * x), -(needed.y0 / y * y)),
            )
        });
        if let Some((page, area)) = repeated
            .into_iter()
            .chain([(first, needed)])
            .find(|(page, area)| page.intersect(level.texels).contains(*area))
        {
            let slot = self.fetch(resources, content, level, page);
            return match &self.recent[slot] {
                Some((_, page)) => {
                    if level.period.is_none() {
                        prefetch(simd, page, next);
                    }
                    (Window::new(page, area), needed.min())
                }
                None => unreachable!("the page was just fetched"),
            };
        }
        self.joined.area = needed;
        self.joined
            .pixels
            .resize(needed.len().max(self.joined.pixels.len()), 0);
        for cell in needed.intersect(level.texels).cells(PAGE, PAGE) {
            let slot = self.fetch(resources, content, level, cell);
            self.recent[slot]
                .iter()
                .for_each(|(_, page)| self.joined.copy_from(page));
        }
        // Bilinear taps need two texels each way, and a level may have one.
        let width = needed.width();
        if level.texels.x1 == 1 {
            self.joined
                .pixels
                .chunks_exact_mut(2)
                .for_each(|row| row[1] = row[0]);
        }
        if level.texels.y1 == 1 {
            self.joined.pixels.copy_within(..width, width);
        }
        (Window::new(&self.joined, needed), needed.min())
    }

    /// Makes sure that a page is among the recent ones, and says where.
    #[inline(always)]
    fn fetch(
        &mut self,
        resources: &Resources,
        content: &Content,
        level: &Level,
        cell: Area,
    ) -> usize {
        let mut key = level.key.with_area(cell);
        if content.picture.has_changes() {
            key = content.picture.version(key, |changed| {
                Area::around(level.map().transform_rect_bbox(changed))
                    .grown(3)
                    .meets(cell)
            });
        }
        let slot = key.0 as usize % REMEMBERED;
        if self.recent[slot]
            .as_ref()
            .is_none_or(|recent| recent.0 != key)
        {
            self.recent[slot] = Some((
                key,
                resources
                    .cache
                    .get(key, || paint(resources, content, level, cell)),
            ));
        }
        slot
    }
}

#[inline(never)]
fn paint(resources: &Resources, content: &Content, level: &Level, cell: Area) -> Bitmap {
    let area = cell.intersect(level.texels);
    let is_crowded = level.scale.min_element() < FAR && content.part().items.len() > 1;
    let fine = if is_crowded { OVERSAMPLING } else { 1 };
    let mut page = Bitmap::new(Area::sized(0, 0, area.width() * fine, area.height() * fine));
    let to_page = Affine::translate((-f64::from(area.x0), -f64::from(area.y0))) * level.map();
    let map = tidy(to_page.then_scale(fine as f64));
    resources.paint_part(
        &content.picture,
        content.part(),
        Placement::new(map, page.area),
        &mut page,
    );
    Bitmap {
        area,
        ..if is_crowded {
            reduce(&page, area.width(), area.height())
        } else {
            page
        }
    }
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

/// A rectangle of the plane outside which nothing affects the pixels of `tile`.
pub(crate) fn region_read(projection: &Projection, bounds: Rect, tile: Area) -> (DVec2, DVec2) {
    let (inverse, tile): (&DMat3, _) = (projection.inverse_map(), tile.grown(2));
    let seen = ConvexPolygon::rectangle(tile.min(), tile.max())
        .corners()
        .map(|corner| *inverse * corner.extend(1.0))
        .collect::<SmallVec<[_; 4]>>();
    let (least, most) = seen
        .iter()
        .fold((f64::MAX, f64::MIN), |(least, most), point| {
            (least.min(point.z), most.max(point.z))
        });
    if least * 1.5 < most || least <= 0.0 {
        return corners(bounds.inflate(1.0, 1.0));
    }
    let places = seen.iter().map(|point| point.xy() / point.z);
    let (min, max) = places.fold((DVec2::MAX, DVec2::MIN), |(min, max), place| {
        (min.min(place), max.max(place))
    });
    // A texel is at most one and a half footprints long, and a page's own filter reaches three texels.
    let margin = (max - min).max_element() / 4.0;
    (min - margin, max + margin)
}

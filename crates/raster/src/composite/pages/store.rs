//! Gives any rectangle of a mip level's texels, and paints the pages that are missing for it.

use std::sync::Arc;

use kurbo::Affine;

use super::mip_level::MipLevel;
use crate::affine::{pixel_under, without_noise};
use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::cache::Recent;
use crate::content::Part;
use crate::display::Paged;
use crate::fingerprint::{Fingerprint, Subject};
use crate::paint::{Painter, SHARED_WINDOW, seen_from, shrink};
use crate::prefetch::Lines;

/// The side of a page, in texels.
pub(super) const PAGE: usize = 256;

/// How far the page of a period goes on into the next, so that most windows lie within it.
const PERIOD_MARGIN: usize = 64;

/// Below this scale, shapes share texels, and blending their edges one by one would change their
/// tone. Such a level is painted [`OVERSAMPLING`] times as large, and reduced.
const CROWDED_SCALE: f64 = 0.2;
const OVERSAMPLING: usize = 4;

/// How many pages a thread remembers, to spare itself the shared cache's locks.
const RECENT_PAGES: usize = 32;

type RecentPages = Recent<Bitmap, RECENT_PAGES>;

/// The texels that a block asks for.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub paged: &'a Paged,
    pub level: &'a MipLevel,
    pub needed: Area,
}

/// One thread's pages.
#[derive(Default)]
pub(super) struct PageStore {
    recent: RecentPages,
    /// Texels that were brought together from several pages.
    joined: Bitmap,
}

impl PageStore {
    /// The texels that are needed. They are copied only if they lie in several pages.
    #[inline(always)]
    pub(super) fn window(&mut self, painter: &mut Painter<'_>, request: Request<'_>) -> View<'_> {
        let Request {
            paged,
            level,
            needed,
        } = request;

        // What repeats is read from its first period, which stays in the processor's cache.
        if let Some(period) = level.period {
            let width = period.x as usize + PERIOD_MARGIN;
            let height = period.y as usize + PERIOD_MARGIN;
            let cell = Area::sized(0, 0, width, height);

            let left = round_down(needed.x0, period.x);
            let top = round_down(needed.y0, period.y);
            let in_first_period = needed.moved(-left, -top);
            if cell.intersect(level.texels).contains(in_first_period) {
                let page = fetch(&mut self.recent, painter, paged, level, cell);
                return page.view().cropped(in_first_period);
            }
        }

        let left = round_down(needed.x0, PAGE as i32);
        let top = round_down(needed.y0, PAGE as i32);
        let cell = Area::sized(left, top, PAGE, PAGE);
        if cell.intersect(level.texels).contains(needed) {
            let page = fetch(&mut self.recent, painter, paged, level, cell);
            return page.view().cropped(needed);
        }

        self.join(painter, paged, level, needed)
    }

    /// The cache lines of the texels that are needed, as far as they lie in one page.
    #[inline(always)]
    pub(super) fn lines(&mut self, painter: &mut Painter<'_>, request: Request<'_>) -> Lines {
        let Request {
            paged,
            level,
            needed,
        } = request;
        if level.period.is_some() {
            return Lines::NONE;
        }

        let inside = needed.intersect(level.texels);
        let left = round_down((inside.x0 + inside.x1) / 2, PAGE as i32);
        let top = round_down((inside.y0 + inside.y1) / 2, PAGE as i32);
        let cell = Area::sized(left, top, PAGE, PAGE);

        let page = fetch(&mut self.recent, painter, paged, level, cell);
        Lines::of(page.view().cropped(inside.intersect(cell)))
    }

    /// Brings the texels of `needed` together from several pages.
    fn join(
        &mut self,
        painter: &mut Painter<'_>,
        paged: &Paged,
        level: &MipLevel,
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

/// `texel` is not negative.
#[inline(always)]
fn round_down(texel: i32, step: i32) -> i32 {
    texel / step * step
}

/// Finding a page's items takes time, so a thread remembers its pages by the whole part.
#[inline(always)]
fn fetch<'a>(
    recent: &'a mut RecentPages,
    painter: &mut Painter<'_>,
    paged: &Paged,
    level: &MipLevel,
    cell: Area,
) -> &'a Bitmap {
    let key = level.key.with_area(cell);
    recent.get(key, || shared_page(painter, paged, level, cell))
}

/// A page is known by the items that touch it, so a change to one item leaves the other pages.
#[inline(never)]
fn shared_page(
    painter: &mut Painter<'_>,
    paged: &Paged,
    level: &MipLevel,
    cell: Area,
) -> Arc<Bitmap> {
    let part = paged.part();
    let area = cell.intersect(level.texels);
    let oversampling = oversampling(part, level);
    let map = level.map();

    let mut key = Fingerprint::of(Subject::Page)
        .with_map(map)
        .with_area(area)
        .with_word(oversampling as u64);
    if part.is_divisible && area != level.texels {
        let seen = seen_from(map, area);
        let texel = pixel_under(map.inverse(), 1.0);
        key = paged
            .picture
            .fingerprint_within(part.items.clone(), seen, texel, key);
    } else {
        key = key.with(part.fingerprint);
    }

    let cache = &painter.resources.cache;
    cache.get(key, || paint(painter, paged, map, area, oversampling))
}

/// How many times as large a level's pages are painted.
pub(super) fn oversampling(part: &Part, level: &MipLevel) -> usize {
    let is_crowded = level.scale.min_element() < CROWDED_SCALE && part.items.len() > 1;
    if is_crowded { OVERSAMPLING } else { 1 }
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
        return shrink(painter.resources.level, page.view(), area);
    }
    Bitmap { area, ..page }
}

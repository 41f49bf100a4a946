//! Gives a sampler any rectangle of an image that has been extended over the whole plane.

use std::sync::Arc;

use super::upright;
use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::cache::Recent;
use crate::content::{Extend, Image, Smoothing};
use crate::fingerprint::{Fingerprint, Subject};
use crate::paint::Resources;

/// A reduction is made in squares of this side, so that only what shows is made, by any thread.
const BLOCK: usize = 512;

/// More than the blocks under one row of tiles.
const RECENT_BLOCKS: usize = 32;

#[derive(Clone, Copy)]
pub(in crate::paint) enum Texels<'a> {
    Bitmap(&'a Bitmap),
    Image(&'a Image),
    Reduced { image: &'a Image, area: Area },
}

impl Texels<'_> {
    pub(super) fn area(&self) -> Area {
        match *self {
            Self::Bitmap(bitmap) => bitmap.area,
            Self::Image(image) => image.area(),
            Self::Reduced { area, .. } => area,
        }
    }
}

/// One thread's way to texels.
pub(super) struct TexelReader<'r> {
    stored: StoredTexels<'r>,
    /// Texels of which some lie beyond the image's sides.
    extended: Bitmap,
}

impl<'r> TexelReader<'r> {
    pub(super) fn new(resources: &'r Resources) -> Self {
        Self {
            stored: StoredTexels {
                resources,
                blocks: Recent::default(),
                joined: Bitmap::default(),
            },
            extended: Bitmap::default(),
        }
    }

    /// The texels of an area that is not empty.
    pub(super) fn window<'a>(
        &'a mut self,
        texels: Texels<'a>,
        [extend_x, extend_y]: [Extend; 2],
        area: Area,
    ) -> View<'a> {
        let own = texels.area();
        let across = Axis::new(own.x0, own.x1, extend_x);
        let down = Axis::new(own.y0, own.y1, extend_y);

        let first_columns = across.run(area.x0, area.x1);
        let first_rows = down.run(area.y0, area.y1);
        if first_columns.is_plain_up_to(area.x1) && first_rows.is_plain_up_to(area.y1) {
            let source = source_of(first_columns, first_rows);
            let view = self.stored.view(texels, source);
            return view.moved(area.x0 - source.x0, area.y0 - source.y0);
        }

        // One period is put together from runs, and the rest is copied from it.
        let period = Area {
            x1: across.end_of_period(area.x0, area.x1),
            y1: down.end_of_period(area.y0, area.y1),
            ..area
        };
        self.extended.reuse_for(area);
        for rows in down.runs(period.y0, period.y1) {
            for columns in across.runs(period.x0, period.x1) {
                let source = self.stored.view(texels, source_of(columns, rows));
                copy_runs(source, columns, rows, &mut self.extended);
            }
        }

        repeat(period, &mut self.extended);
        self.extended.view()
    }

    /// The two rows of two texels from (x, y) on. For so few, it is far quicker than a window.
    #[inline(always)]
    pub(super) fn square(
        &mut self,
        texels: Texels<'_>,
        [extend_x, extend_y]: [Extend; 2],
        x: i32,
        y: i32,
    ) -> [[u32; 2]; 2] {
        let own = texels.area();
        let [left, right] = Axis::new(own.x0, own.x1, extend_x).pair_from(x);
        let [top, bottom] = Axis::new(own.y0, own.y1, extend_y).pair_from(y);

        let around = Area::sized(left, top, 1, 1).union(Area::sized(right, bottom, 1, 1));
        if around.len() <= 4 {
            let view = self.stored.view(texels, around);
            let at = |x, y| view.row(Area::sized(x, y, 1, 1), y)[0];
            return [
                [at(left, top), at(right, top)],
                [at(left, bottom), at(right, bottom)],
            ];
        }

        // They lie across a seam, at opposite sides of the image.
        let mut at = |x, y| {
            let texel = Area::sized(x, y, 1, 1);
            self.stored.view(texels, texel).row(texel, y)[0]
        };
        [
            [at(left, top), at(right, top)],
            [at(left, bottom), at(right, bottom)],
        ]
    }
}

/// One axis of an extended image.
#[derive(Clone, Copy)]
struct Axis {
    start: i32,
    length: i32,
    extend: Extend,
}

/// Places along an axis whose texels follow each other in the image.
#[derive(Clone, Copy)]
struct Run {
    start: i32,
    end: i32,
    /// The texel at `start`.
    source: i32,
    /// 1 forward, −1 backward, and 0 if one texel goes on.
    step: i32,
}

impl Run {
    fn is_plain_up_to(self, end: i32) -> bool {
        self.step == 1 && self.end == end
    }

    fn source_at(self, place: i32) -> i32 {
        self.source + self.step * (place - self.start)
    }
}

impl Axis {
    fn new(start: i32, end: i32, extend: Extend) -> Self {
        Self {
            start,
            length: end - start,
            extend,
        }
    }

    /// The longest run from `from` that goes no further than `to`.
    fn run(self, from: i32, to: i32) -> Run {
        let run = |source: i32, step: i32, length: i32| Run {
            start: from,
            end: from + length.min(to - from),
            source: self.start + source,
            step,
        };

        let offset = from - self.start;
        let within = offset.rem_euclid(self.length);
        let left = self.length - within;
        match self.extend {
            Extend::Pad if offset < 0 => run(0, 0, -offset),
            Extend::Pad if offset >= self.length => run(self.length - 1, 0, i32::MAX),
            Extend::Reflect if offset.div_euclid(self.length) % 2 != 0 => run(left - 1, -1, left),
            Extend::Pad | Extend::Repeat | Extend::Reflect => run(within, 1, left),
        }
    }

    /// The texels at a place and at the next.
    #[inline(always)]
    fn pair_from(self, place: i32) -> [i32; 2] {
        let first = self.start;
        let last = self.start + self.length - 1;
        if self.extend == Extend::Pad || (first..last).contains(&place) {
            return [place, place + 1].map(|place| place.max(first).min(last));
        }
        [place, place + 1].map(|place| self.run(place, place + 1).source)
    }

    fn runs(self, mut from: i32, to: i32) -> impl Iterator<Item = Run> {
        std::iter::from_fn(move || {
            if from >= to {
                return None;
            }

            let run = self.run(from, to);
            from = run.end;
            Some(run)
        })
    }

    /// Where the texels from `from` on start to repeat, or `to` if that is sooner.
    fn end_of_period(self, from: i32, to: i32) -> i32 {
        match self.extend {
            Extend::Pad => to,
            Extend::Repeat => to.min(from + self.length),
            Extend::Reflect => to.min(from + 2 * self.length),
        }
    }
}

/// The texels that two runs take.
fn source_of(columns: Run, rows: Run) -> Area {
    let last_column = columns.source_at(columns.end - 1);
    let last_row = rows.source_at(rows.end - 1);

    Area {
        x0: columns.source.min(last_column),
        y0: rows.source.min(last_row),
        x1: columns.source.max(last_column) + 1,
        y1: rows.source.max(last_row) + 1,
    }
}

fn copy_runs(source: View<'_>, columns: Run, rows: Run, target: &mut Bitmap) {
    let area = Area {
        x0: columns.start,
        y0: rows.start,
        x1: columns.end,
        y1: rows.end,
    };

    for y in area.rows() {
        let texels = source.row(source.area, rows.source_at(y));
        let row = target.row_mut(area, y);
        if columns.step == 0 {
            row.fill(texels[0]);
            continue;
        }

        row.copy_from_slice(texels);
        if columns.step < 0 {
            row.reverse();
        }
    }
}

/// Fills a bitmap with copies of the period in its corner.
fn repeat(period: Area, bitmap: &mut Bitmap) {
    /// Each copy doubles what there is to copy from.
    fn continue_from(pixels: &mut [u32], mut done: usize) {
        while done < pixels.len() {
            let length = done.min(pixels.len() - done);
            pixels.copy_within(..length, done);
            done += length;
        }
    }

    let area = bitmap.area;
    for y in period.rows() {
        continue_from(bitmap.row_mut(area, y), period.width());
    }
    continue_from(
        &mut bitmap.pixels[..area.len()],
        period.height() * area.width(),
    );
}

/// The texels inside an image's sides.
struct StoredTexels<'r> {
    resources: &'r Resources,
    blocks: Recent<Bitmap, RECENT_BLOCKS>,
    /// Texels that were brought together from several blocks.
    joined: Bitmap,
}

impl StoredTexels<'_> {
    #[inline(always)]
    fn view<'a>(&'a mut self, texels: Texels<'a>, area: Area) -> View<'a> {
        match texels {
            Texels::Bitmap(bitmap) => bitmap.view().cropped(area),
            Texels::Image(image) => image.view(area, &mut self.joined),
            Texels::Reduced { image, area: whole } => self.reduced(image, whole, area),
        }
    }

    /// Some of an image that is reduced to the area `whole`.
    fn reduced(&mut self, image: &Image, whole: Area, area: Area) -> View<'_> {
        let key = image.fingerprint().with_area(whole);
        let fetch = |cell: Area| reduced_block(self.resources, image, whole, cell);

        let cells = area.rounded_out(BLOCK, BLOCK);
        if cells.len() == BLOCK * BLOCK {
            let block = self.blocks.get(key.with_area(cells), || fetch(cells));
            return block.view().cropped(area);
        }

        self.joined.reuse_for(area);
        for cell in area.cells(BLOCK, BLOCK) {
            let block = self.blocks.get(key.with_area(cell), || fetch(cell));
            self.joined.copy_from(block.view());
        }
        self.joined.view()
    }
}

/// One block of an image that is reduced to the area `whole`.
fn reduced_block(resources: &Resources, image: &Image, whole: Area, cell: Area) -> Arc<Bitmap> {
    let block = cell.intersect(whole);
    let axis = |source: usize, reduced: usize| {
        upright::Axis::new(source as f64 / reduced as f64, 0.0, Smoothing::Smooth)
    };
    let axes = [
        axis(image.area().width(), whole.width()),
        axis(image.area().height(), whole.height()),
    ];

    let sources = upright::texels_under(axes, block);
    let key = Fingerprint::of(Subject::Reduction)
        .with(image.fingerprint_within(sources, 0))
        .with_area(whole)
        .with_area(block);

    // A small block can stand for a whole photograph, so it must not be evicted between two tiles.
    resources
        .cache
        .hold(key, || reduce(resources, image, axes, block))
}

fn reduce(resources: &Resources, image: &Image, axes: [upright::Axis; 2], block: Area) -> Bitmap {
    /// Texels that must be brought together first are taken for this many rows at a time.
    const BAND: usize = 16;

    let mut reader = TexelReader::new(resources);
    let mut resampler = upright::Resampler::default();
    let mut reduced = Bitmap::new(block);

    for band in block.cells(BLOCK, BAND) {
        let band = band.intersect(block);

        // Padding the image would mean copying it, and the resampler can do without.
        let mut sources = upright::texels_under(axes, band);
        sources.x1 = sources.x1.min(image.area().x1).max(sources.x0 + 8);
        sources.y1 = sources.y1.min(image.area().y1).max(sources.y0 + 1);

        let window = reader.window(Texels::Image(image), [Extend::Pad; 2], sources);
        resampler.resample(resources.level, axes, window, band, &mut reduced);
    }
    reduced
}

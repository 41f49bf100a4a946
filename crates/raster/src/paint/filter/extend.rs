//! Continues a rectangle of an input over the whole plane, for tiles and edge modes.
//!
//! Each column and each row is a copy of one within the rectangle. A period need not be a whole
//! number of pixels: the nearest is taken, so that tiles stay sharp and do not drift.

use std::ops::Range;

use kurbo::Rect;

use super::Stage;
use crate::area::{Area, floor};
use crate::bitmap::Bitmap;
use crate::filter::EdgeMode;
use crate::paint::Painter;

/// One axis of the rectangle.
struct Axis {
    /// Its exact sides, in pixels.
    sides: Range<f64>,
    /// The pixels that it touches.
    pixels: Range<i32>,
    mode: EdgeMode,
}

/// Neighbouring columns or rows, whose sources lie close together.
struct Run {
    start: i32,
    sources: Vec<i32>,
    /// All the sources are in this.
    span: Range<i32>,
}

impl Axis {
    /// The column or row that the one at `place` is a copy of.
    fn source(&self, place: i32) -> i32 {
        let period = self.sides.end - self.sides.start;
        let distance = f64::from(place) + 0.5 - self.sides.start;

        let within = match self.mode {
            EdgeMode::Wrap => distance.rem_euclid(period),
            EdgeMode::Mirror => period - (distance.rem_euclid(2.0 * period) - period).abs(),
            EdgeMode::Duplicate | EdgeMode::Transparent => distance,
        };
        floor(self.sides.start + within).clamp(self.pixels.start, self.pixels.end - 1)
    }

    /// Cuts `places` where they wrap around a rectangle that is longer than they are, so that only
    /// its two ends are read.
    fn runs(&self, places: Range<i32>) -> Vec<Run> {
        let longest = places.len() + 2;

        let mut runs: Vec<Run> = Vec::new();
        for place in places {
            let source = self.source(place);
            if let Some(run) = runs.last_mut() {
                let span = run.span.start.min(source)..run.span.end.max(source + 1);
                if span.len() <= longest {
                    run.span = span;
                    run.sources.push(source);
                    continue;
                }
            }
            runs.push(Run {
                start: place,
                sources: vec![source],
                span: source..source + 1,
            });
        }
        runs
    }
}

impl Painter<'_> {
    pub(super) fn extended(
        &mut self,
        input: Stage<'_>,
        cell: Rect,
        mode: EdgeMode,
        area: Area,
    ) -> Bitmap {
        let mut result = Bitmap::new(area);
        let cell = input.map.transform_rect_bbox(cell);
        let pixels = Area::around(cell);
        if pixels.is_empty() {
            return result;
        }

        let across = Axis {
            sides: cell.x0..cell.x1,
            pixels: pixels.x0..pixels.x1,
            mode,
        };
        let down = Axis {
            sides: cell.y0..cell.y1,
            pixels: pixels.y0..pixels.y1,
            mode,
        };

        for rows in down.runs(area.y0..area.y1) {
            for columns in across.runs(area.x0..area.x1) {
                let read = Area::sized(
                    columns.span.start,
                    rows.span.start,
                    columns.span.len(),
                    rows.span.len(),
                );
                copy_runs(&self.pixels_of(input, read), &columns, &rows, &mut result);
            }
        }
        result
    }
}

fn copy_runs(source: &Bitmap, columns: &Run, rows: &Run, result: &mut Bitmap) {
    let part = Area::sized(
        columns.start,
        rows.start,
        columns.sources.len(),
        rows.sources.len(),
    );

    for (y, &source_y) in part.rows().zip(&rows.sources) {
        let row = source.row(source.area, source_y);
        for (pixel, &source_x) in result.row_mut(part, y).iter_mut().zip(&columns.sources) {
            *pixel = row[(source_x - source.area.x0) as usize];
        }
    }
}

//! Rounds to device pixels, as browsers do.

use kurbo::Rect;

/// Layout is in single precision, so what should be a half can fall just short of one.
const HALF: f64 = 0.501;

/// A box that is thinner than this many device pixels may vanish.
const THINNEST: f64 = 1.0 / 16.0;

/// Halves go up.
pub(crate) fn snap(value: f64, scale: f64) -> f64 {
    (value * scale + HALF).floor() / scale
}

pub(crate) fn snap_rect(rect: Rect, scale: f64) -> Rect {
    let (x0, x1) = snap_span(rect.x0, rect.x1, scale);
    let (y0, y1) = snap_span(rect.y0, rect.y1, scale);
    Rect::new(x0, y0, x1, y1)
}

fn snap_span(start: f64, end: f64, scale: f64) -> (f64, f64) {
    let from = snap(start, scale);
    let to = snap(end, scale);
    if to == from && (end - start) * scale > THINNEST {
        (from, from + 1.0 / scale)
    } else {
        (from, to)
    }
}

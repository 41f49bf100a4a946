//! The price of filtering a backdrop under a steep skew.
//!
//! Such a filter is computed along its own axes. The backdrop is sheared to meet them, into far more
//! pixels than it has on the screen, and by the slowest way of sampling.

use kurbo::Rect;

use crate::Filter;
use crate::affine::axis_lengths;
use crate::paint::{MOST_SQUEEZE, aligned_scale};

/// Up to this many of a filter's pixels in one of the screen's, its usual price holds.
const LEAST_SQUEEZE: f64 = 2.0;

/// Sampling one pixel, for each time that the skew squeezes it.
const SHEARED_PIXEL: f64 = 12.0;

/// A filter that would read more is computed at a lower resolution.
const MOST_PIXELS: f64 = (1 << 25) as f64;

/// `read` is the rectangle of the screen that the filters read.
pub(crate) fn of_skewed_backdrop(read: Rect, filters: &[Filter]) -> u64 {
    let mut units = 0.0_f64;
    for filter in filters {
        let Filter::Graph(graph) = filter else {
            continue;
        };
        let map = graph.transform();
        let lengths = axis_lengths(map);
        let squeeze = lengths.x * lengths.y / map.determinant().abs();

        if squeeze > LEAST_SQUEEZE {
            let bounded = squeeze.min(MOST_SQUEEZE);
            let own_pixels = aligned_scale(map);
            let own_area = map.inverse().transform_rect_bbox(read).area();
            let pixels = (own_area * own_pixels.x * own_pixels.y).min(MOST_PIXELS);

            // The backdrop is sheared once, for the first of them.
            units = units.max(pixels * bounded * SHEARED_PIXEL);
        }
    }
    units as u64
}

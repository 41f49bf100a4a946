//! Glyph outlines, and the bold and oblique that are made up for families that lack them.

use kurbo::{BezPath, PathEl, Point, Shape, Vec2};
use skrifa::outline::OutlinePen;

/// How far a synthetic oblique leans for each unit of height, as in Chromium and Firefox.
pub(super) const OBLIQUE_SKEW: f64 = 0.25;

/// How far a synthetic bold moves each edge, in ems: what Chromium adds to text of 36px and more.
pub(super) const BOLD_GROWTH: f64 = 1.0 / 64.0;

/// A corner moves by at most this many times the growth, so that sharp ones do not become spikes.
const MITER_LIMIT: f64 = 2.0;

/// Collects what skrifa draws.
#[derive(Default)]
pub(super) struct Pen {
    pub(super) path: BezPath,
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to((x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.path.quad_to((cx, cy), (x, y));
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.path.curve_to((cx0, cy0), (cx1, cy1), (x, y));
    }

    fn close(&mut self) {
        self.path.close_path();
    }
}

/// Moves every edge of a filled outline outwards by `growth`, by offsetting its control polygon.
pub(super) fn embolden(outline: &mut BezPath, growth: f64) {
    // TrueType and CFF wind their outer contours in opposite directions.
    let growth = growth.copysign(outline.area());

    let contours = outline
        .elements_mut()
        .chunk_by_mut(|_, next| !matches!(next, PathEl::MoveTo(_)));
    for contour in contours {
        grow_contour(contour, growth);
    }
}

fn grow_contour(contour: &mut [PathEl], growth: f64) {
    let points: Vec<&mut Point> = contour.iter_mut().flat_map(points_mut).flatten().collect();
    let original: Vec<Point> = points.iter().map(|point| **point).collect();

    for (index, point) in points.into_iter().enumerate() {
        // Once round the contour from here. A point in the same place gives no direction.
        let (before, after) = original.split_at(index);
        let mut others = after.iter().chain(before).filter(|other| *other != point);

        if let Some(&next) = others.next()
            && let Some(&previous) = others.next_back()
        {
            *point += miter(*point - previous, next - *point) * growth;
        }
    }
}

fn points_mut(element: &mut PathEl) -> [Option<&mut Point>; 3] {
    match element {
        PathEl::MoveTo(a) | PathEl::LineTo(a) => [Some(a), None, None],
        PathEl::QuadTo(a, b) => [Some(a), Some(b), None],
        PathEl::CurveTo(a, b, c) => [Some(a), Some(b), Some(c)],
        PathEl::ClosePath => [None, None, None],
    }
}

/// Where a corner goes when both of its edges move one unit to their right.
fn miter(incoming: Vec2, outgoing: Vec2) -> Vec2 {
    let first_normal = -incoming.normalize().turn_90();
    let second_normal = -outgoing.normalize().turn_90();

    // The miter's length is √(2 / (1 + cos θ)), so a floor under the divisor limits it.
    let one_plus_cosine = 1.0 + first_normal.dot(second_normal);
    let floor = 2.0 / (MITER_LIMIT * MITER_LIMIT);
    (first_normal + second_normal) / one_plus_cosine.max(floor)
}

#[cfg(test)]
mod tests {
    use kurbo::Rect;

    use super::*;

    #[test]
    fn emboldening_grows_a_contour_of_either_direction() {
        let square = Rect::new(0.0, 0.0, 10.0, 10.0).to_path(0.1);
        for mut outline in [square.reverse_subpaths(), square] {
            embolden(&mut outline, 1.0);
            assert_eq!(outline.bounding_box(), Rect::new(-1.0, -1.0, 11.0, 11.0));
        }
    }
}

//! The price of a plane that is sampled from pages.
//!
//! Most planes take about as many texels as they have pixels. But pages are painted whole, so one
//! that the window cuts takes some that never show, and one that recedes takes those again for each
//! of its mip levels. In a small window that is nearly all of its cost.

use kurbo::Rect;
use multiplane_geometry::ConvexPolygon;
use multiplane_geometry::glam::DVec2;

use super::content::{self, GROUP};
use super::window::{Cells, Window};
use crate::area::{Area, corners};
use crate::composite::{PagesAround, pages_around};
use crate::display::Paged;

/// A pixel that is sampled from pages.
const SAMPLE: f64 = 3.0;

/// Pages are painted at the next power of two, which on average takes twice the pixels.
const TEXELS_PER_PIXEL: f64 = 2.0;

/// A plane across which 1/w varies by less than this share has a level or two, and uses most of each.
const MILD_FORESHORTENING: f64 = 0.5;

/// The scale halves each time that w doubles, or sooner. Growing w by this much misses no level.
const STEP_IN_DEPTH: f64 = std::f64::consts::SQRT_2;

/// That many steps lead from the side of the largest canvas to within a pixel of the horizon.
const MOST_STEPS: usize = 32;

/// `area` is what it covers of `window`.
pub(super) fn of_plane(paged: &Paged, area: Area, window: Area) -> f64 {
    let mut painting = at_mean_scale(paged, area);

    let may_be_cut = !window.contains(area.grown(1));
    if may_be_cut || is_steep(paged, area) {
        painting = painting.max(of_each_level(paged, area));
    }
    SAMPLE * area.len() as f64 + painting.max(0.0)
}

/// The price of painting what shows, as if all its pixels had one scale.
fn at_mean_scale(paged: &Paged, area: Area) -> f64 {
    let part = paged.part();
    let mut seen = part.bounds;
    if !content::is_of_few_items(&paged.picture, part) {
        let (min, max) = seen_of(paged, area).bounds();
        seen = Rect::new(min.x, min.y, max.x, max.y);
    }

    let texels = TEXELS_PER_PIXEL * area.len() as f64;
    of_painting(paged, seen, texels / seen.area())
}

/// The price of a few pages of each level, on the way from the nearest corner to the furthest.
fn of_each_level(paged: &Paged, area: Area) -> f64 {
    let w_at = |point: DVec2| paged.projection.map().row(2).dot(point.extend(1.0));
    let by_w = |first: &DVec2, second: &DVec2| w_at(*first).total_cmp(&w_at(*second));

    // A plane that lies just outside still touches the pixels at the side.
    let seen = seen_of(paged, area.grown(2));
    let (Some(near), Some(far)) = (seen.corners().min_by(by_w), seen.corners().max_by(by_w)) else {
        return 0.0;
    };

    // No pixel is sampled nearer to the horizon than a quarter of its side.
    let furthest = w_at(far).min(4.0 / slope(paged));

    let mut units = 0.0;
    let mut last_ratio = 0.0;
    let mut point = near;
    let mut w = w_at(near);
    for _ in 0..MOST_STEPS {
        let PagesAround { rect, ratio } = pages_around(paged, point);
        if ratio != last_ratio {
            units += GROUP * rect.area() * ratio + of_painting(paged, rect, ratio);
            last_ratio = ratio;
        }

        w *= STEP_IN_DEPTH;
        if w >= furthest {
            break;
        }
        point = near.lerp(far, (w - w_at(near)) / (w_at(far) - w_at(near)));
    }
    units
}

/// The price of a rectangle of the plane, with `ratio` pixels in each square unit.
fn of_painting(paged: &Paged, rect: Rect, ratio: f64) -> f64 {
    let cells = Cells::default();
    let window = Window::new(rect, Some(&cells)).magnified(ratio);
    let work = content::of_part(&paged.picture, paged.part(), window);
    work.magnified(ratio).units().max(0.0)
}

/// What `area` shows of a plane, in its own coordinates.
fn seen_of(paged: &Paged, area: Area) -> ConvexPolygon {
    let (min, max) = corners(paged.part().bounds);
    let sides = paged.projection.seen_in(area.min(), area.max());
    ConvexPolygon::rectangle(min, max).clipped(sides)
}

fn is_steep(paged: &Paged, area: Area) -> bool {
    let center = (area.min() + area.max()) / 2.0;
    let side = area.width().max(area.height()) as f64;
    slope(paged) * side > MILD_FORESHORTENING * paged.projection.horizon().at(center)
}

/// The most that 1/w changes from a pixel to a neighbour.
fn slope(paged: &Paged) -> f64 {
    let inverse = paged.projection.inverse_map();
    inverse.x_axis.z.abs() + inverse.y_axis.z.abs()
}

//! Facts about affine maps from content to pixels.

use kurbo::{Affine, Rect, Vec2};

use crate::area::floor;

/// The length in pixels of a unit step along x and along y.
pub(crate) fn axis_lengths(map: Affine) -> Vec2 {
    let [a, b, c, d, ..] = map.as_coeffs();
    Vec2::new((a * a + b * b).sqrt(), (c * c + d * d).sqrt())
}

/// How far x and y change at most over the distance of one pixel.
pub(crate) fn pixel_size(map: Affine) -> Vec2 {
    let lengths = axis_lengths(map);
    Vec2::new(lengths.y, lengths.x) / map.determinant().abs()
}

/// The longer side of the bounds of a square with this side, under `map`.
pub(crate) fn pixel_under(map: Affine, side: f64) -> f64 {
    let [a, b, c, d, ..] = map.as_coeffs();
    side * (a.abs() + c.abs()).max(b.abs() + d.abs())
}

/// A rectangle around `rect` under `map`. It is quicker than kurbo's, but may be off by rounding.
#[inline(always)]
pub(crate) fn rough_bounds(map: Affine, rect: Rect) -> Rect {
    let [a, b, c, d, ..] = map.as_coeffs();
    let center = map * rect.center();
    let half = Vec2::new(rect.width(), rect.height()) / 2.0;
    let across = a.abs() * half.x + c.abs() * half.y;
    let down = b.abs() * half.x + d.abs() * half.y;

    // The rounding of a vast rectangle's centre could move its near side by any distance.
    if across + down > 1e9 {
        return map.transform_rect_bbox(rect);
    }
    Rect::new(
        center.x - across,
        center.y - down,
        center.x + across,
        center.y + down,
    )
}

/// Whether horizontal and vertical lines stay so, or change places.
pub(crate) fn is_upright(map: Affine) -> bool {
    let [a, b, c, d, ..] = map.as_coeffs();
    (b == 0.0 && c == 0.0) || (a == 0.0 && d == 0.0)
}

/// Whether the map only moves content, by whole pixels.
pub(crate) fn is_whole_pixel(map: Affine) -> bool {
    let [a, b, c, d, x, y] = map.as_coeffs();
    [a, b, c, d] == [1.0, 0.0, 0.0, 1.0] && x == x.round() && y == y.round()
}

/// Whether the map can be undone.
pub(crate) fn is_invertible(map: Affine) -> bool {
    map.is_finite() && map.determinant().is_normal()
}

/// Removes the rounding noise that would tell `rotate(30deg) rotate(60deg)` from `rotate(90deg)`.
pub(crate) fn without_noise(map: Affine) -> Affine {
    let [a, b, c, d, ..] = map.as_coeffs();
    let magnitude = a.abs().max(b.abs()).max(c.abs()).max(d.abs());
    let noise = 1e-9 * magnitude.min(1e3);

    Affine::new(map.as_coeffs().map(|value| {
        // Adding zero turns −0 into 0, so that equal maps have equal bits.
        let rounded = (value * 65536.0).round() / 65536.0 + 0.0;
        if (value - rounded).abs() <= noise {
            rounded
        } else {
            value
        }
    }))
}

/// Rounds to 1/256 px, so that two ways of reaching a place cover the same pixels.
#[inline]
pub(crate) fn to_subpixel(value: f64) -> f64 {
    // The bound keeps the 256ths within an `i32`.
    f64::from(floor(value.clamp(-2e6, 2e6) * 256.0 + 0.5)) / 256.0
}

/// A map, as a move by whole pixels and what is left without that.
///
/// Content is always painted under the rest, and the pixels are then moved. So what a picture gives
/// at one place is, byte for byte, what it gives at any whole number of pixels from there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SplitMap {
    pub rest: Affine,
    pub x: i32,
    pub y: i32,
}

impl SplitMap {
    /// Content that is moved further than this is itself that far from its origin, beyond the reach
    /// of the painter's fixed-point numbers. So only the remainder of such a move is split off.
    const LONGEST_MOVE: f64 = (1 << 19) as f64;

    /// The rest is rounded to this many steps in a pixel, so that 7.3 and 0.3 leave the same.
    const STEPS: f64 = (1_u64 << 32) as f64;

    pub(crate) fn new(map: Affine) -> Self {
        let translation = map.translation();
        let x = translation.x.floor() % Self::LONGEST_MOVE;
        let y = translation.y.floor() % Self::LONGEST_MOVE;
        let rest = ((translation - Vec2::new(x, y)) * Self::STEPS).round() / Self::STEPS;

        Self {
            rest: map.with_translation(rest + Vec2::ZERO),
            x: x as i32,
            y: y as i32,
        }
    }
}

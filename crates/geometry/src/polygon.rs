//! Convex polygons on the screen.

use glam::{DVec2, DVec3};
use smallvec::SmallVec;

/// The points where `a·x + b·y + c ≥ 0`, as `(a, b, c)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HalfPlane(pub DVec3);

impl HalfPlane {
    /// Positive inside and negative outside, in proportion to the distance from the border.
    #[inline]
    pub fn at(self, point: DVec2) -> f64 {
        self.0.x * point.x + self.0.y * point.y + self.0.z
    }

    /// The other side of the same border.
    #[inline]
    pub fn flipped(self) -> Self {
        Self(-self.0)
    }
}

/// What is left of a rectangle after clipping.
///
/// Each side keeps the half-plane that cut it. Two polygons cut along one line then share exactly
/// that line, however their corners were rounded, and can be drawn with no seam.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ConvexPolygon(SmallVec<[Corner; 6]>);

/// A corner, and the side that leaves it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Corner {
    point: DVec2,
    side: HalfPlane,
}

/// Stands for a side of the first rectangle.
const UNCUT: HalfPlane = HalfPlane(DVec3::Z);

impl ConvexPolygon {
    /// The rectangle between two corners.
    #[inline]
    pub fn rectangle(min: DVec2, max: DVec2) -> Self {
        let corners = [min, min.with_x(max.x), max, max.with_x(min.x)];
        Self(SmallVec::from_slice(
            &corners.map(|point| Corner { point, side: UNCUT }),
        ))
    }

    /// Whether nothing is left.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.len() < 3
    }

    /// The corners, in order.
    #[inline]
    pub fn corners(&self) -> impl Iterator<Item = DVec2> + Clone {
        self.0.iter().map(|corner| corner.point)
    }

    /// The half-planes that bound the polygon inside its first rectangle.
    #[inline]
    pub fn cuts(&self) -> impl Iterator<Item = HalfPlane> + Clone {
        self.0
            .iter()
            .map(|corner| corner.side)
            .filter(|side| *side != UNCUT)
    }

    /// The least and the greatest coordinates.
    #[inline]
    pub fn bounds(&self) -> (DVec2, DVec2) {
        self.corners()
            .fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(min, max), p| {
                (min.min(p), max.max(p))
            })
    }

    /// The least and the greatest value that `function` takes on the polygon.
    #[inline]
    pub(crate) fn range(&self, function: HalfPlane) -> (f64, f64) {
        self.corners()
            .map(|p| function.at(p))
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(min, max), v| {
                (if v < min { v } else { min }, if v > max { v } else { max })
            })
    }

    /// The area.
    pub fn area(&self) -> f64 {
        let Some((first, rest)) = self.0.split_first() else {
            return 0.0;
        };
        let spokes = rest
            .windows(2)
            .map(|pair| (pair[0].point - first.point).perp_dot(pair[1].point - first.point));
        spokes.sum::<f64>().abs() / 2.0
    }

    /// Removes what lies outside `half`.
    pub fn clip(&mut self, half: HalfPlane) {
        let (min, max) = self.range(half);
        if min >= 0.0 && min <= max {
            return;
        }
        if max <= 0.0 {
            return self.0.clear();
        }
        let mut kept = SmallVec::new();
        let mut from = self.0[self.0.len() - 1];
        let mut before = half.at(from.point);
        for &to in &self.0 {
            let after = half.at(to.point);
            if (before > 0.0) != (after > 0.0) {
                let point = from.point + (to.point - from.point) * (before / (before - after));
                kept.push(Corner {
                    point,
                    side: if before > 0.0 { half } else { from.side },
                });
            }
            if after > 0.0 {
                kept.push(to);
            }
            (from, before) = (to, after);
        }
        self.0 = kept;
    }

    /// The part of the polygon that is inside all of `halves`.
    #[inline]
    pub fn clipped(mut self, halves: impl IntoIterator<Item = HalfPlane>) -> Self {
        halves.into_iter().for_each(|half| self.clip(half));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_sides_of_a_cut_make_the_whole_at_any_scale() {
        let mut rng = fastrand::Rng::with_seed(3);
        for scale in [1e-9, 1.0, 1e9].repeat(200) {
            let whole = ConvexPolygon::rectangle(DVec2::splat(-scale), DVec2::splat(scale));
            let mut number = || rng.f64() - 0.5;
            let cut = HalfPlane(DVec3::new(number(), number(), number() * scale));
            let sum: f64 = [cut, cut.flipped()]
                .iter()
                .map(|&half| whole.clone().clipped([half]).area())
                .sum();
            assert!((sum / whole.area() - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn only_sides_that_remain_are_cuts() {
        let right_of = |x: f64| HalfPlane(DVec3::new(1.0, 0.0, -x));
        let polygon = ConvexPolygon::rectangle(DVec2::ZERO, DVec2::splat(4.0))
            .clipped([1.0, 2.0, -1.0].map(right_of));
        assert_eq!(polygon.cuts().collect::<Vec<_>>(), [right_of(2.0)]);
    }
}

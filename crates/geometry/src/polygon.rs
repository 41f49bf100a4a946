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

/// The least and the greatest value that a function takes on a polygon.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub min: f64,
    pub max: f64,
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
        let points = [min, min.with_x(max.x), max, max.with_x(min.x)];
        let corners = points.map(|point| Corner { point, side: UNCUT });
        Self(SmallVec::from_slice(&corners))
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
        let mut min = DVec2::INFINITY;
        let mut max = DVec2::NEG_INFINITY;
        for point in self.corners() {
            min = min.min(point);
            max = max.max(point);
        }
        (min, max)
    }

    /// The values of `function` on the polygon. With no corners, `min` is greater than `max`.
    #[inline]
    pub(crate) fn range(&self, function: HalfPlane) -> Interval {
        let mut min = f64::INFINITY;
        let mut max = f64::NEG_INFINITY;
        for point in self.corners() {
            // Each of these is one instruction, which `f64::min` is not, for its care about NaN.
            let value = function.at(point);
            min = if value < min { value } else { min };
            max = if value > max { value } else { max };
        }
        Interval { min, max }
    }

    /// The area.
    pub fn area(&self) -> f64 {
        let Some((first, rest)) = self.0.split_first() else {
            return 0.0;
        };

        // A fan of triangles from the first corner.
        let mut twice_area = 0.0;
        for pair in rest.windows(2) {
            let from = pair[0].point - first.point;
            let to = pair[1].point - first.point;
            twice_area += from.perp_dot(to);
        }
        twice_area.abs() / 2.0
    }

    /// Removes what lies outside `half`.
    pub fn clip(&mut self, half: HalfPlane) {
        let Interval { min, max } = self.range(half);
        if 0.0 <= min && min <= max {
            return;
        }
        // This also takes a polygon that is empty, and a half-plane that is not a number.
        if max <= 0.0 {
            self.0.clear();
            return;
        }

        // Sutherland and Hodgman's walk around the sides.
        let mut kept = SmallVec::new();
        let mut from = self.0[self.0.len() - 1];
        let mut from_distance = half.at(from.point);
        for &to in &self.0 {
            let to_distance = half.at(to.point);
            let starts_inside = from_distance > 0.0;
            let ends_inside = to_distance > 0.0;

            if starts_inside != ends_inside {
                let crossing = from_distance / (from_distance - to_distance);
                kept.push(Corner {
                    point: from.point + (to.point - from.point) * crossing,
                    // On the way out the outline turns along the cut, and on the way in it leaves
                    // it.
                    side: if starts_inside { half } else { from.side },
                });
            }
            if ends_inside {
                kept.push(to);
            }

            from = to;
            from_distance = to_distance;
        }
        self.0 = kept;
    }

    /// The part of the polygon that is inside all of `halves`.
    #[inline]
    pub fn clipped(mut self, halves: impl IntoIterator<Item = HalfPlane>) -> Self {
        for half in halves {
            self.clip(half);
        }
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

            let inside = whole.clone().clipped([cut]);
            let outside = whole.clone().clipped([cut.flipped()]);
            let sum = inside.area() + outside.area();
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

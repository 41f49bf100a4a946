//! Distances along a path, for whatever moves or is set along one.

use kurbo::{BezPath, ParamCurve, ParamCurveArclen, PathEl, PathSeg, Point, Rect, Shape, Vec2};

/// How closely lengths along a path are measured, in its own units.
const ACCURACY: f64 = 1e-6;

/// Half the span, in a segment's parameter, of the chord that stands for its tangent.
const HALF_CHORD: f64 = 1e-7;

/// A point of a path, and the way that the path runs there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub point: Point,
    /// Of any length.
    pub direction: Vec2,
}

#[derive(Debug)]
struct Leg {
    segment: PathSeg,
    /// The distance at which it starts.
    start: f64,
    length: f64,
}

/// A path with the lengths of its segments. The gaps between its subpaths have none.
#[derive(Debug)]
pub(crate) struct MeasuredPath {
    legs: Vec<Leg>,
    length: f64,
    first_point: Point,
}

impl MeasuredPath {
    pub(crate) fn new(path: &BezPath) -> Self {
        let mut legs = Vec::new();
        let mut start = 0.0;
        for segment in path.segments() {
            let length = segment.arclen(accuracy(&segment));
            if length > 0.0 {
                legs.push(Leg {
                    segment,
                    start,
                    length,
                });
                start += length;
            }
        }

        let first_point = path.elements().first().and_then(PathEl::end_point);
        Self {
            legs,
            length: start,
            first_point: first_point.unwrap_or_default(),
        }
    }

    pub(crate) fn length(&self) -> f64 {
        self.length
    }

    /// What is at a distance from the start, or at the nearer end if that is off the path.
    pub(crate) fn at(&self, distance: f64) -> Stop {
        let passed = self.legs.partition_point(|leg| leg.start < distance);
        let Some(leg) = self.legs.get(passed.saturating_sub(1)) else {
            return Stop {
                point: self.first_point,
                direction: Vec2::new(1.0, 0.0),
            };
        };

        let segment = &leg.segment;
        let within = (distance - leg.start).max(0.0).min(leg.length);
        let t = segment.inv_arclen(within, accuracy(segment));

        // A derivative can vanish at an end, and a chord cannot.
        let behind = segment.eval((t - HALF_CHORD).max(0.0));
        let ahead = segment.eval((t + HALF_CHORD).min(1.0));
        Stop {
            point: segment.eval(t),
            direction: ahead - behind,
        }
    }
}

impl Stop {
    /// The angle from the x axis to its direction.
    pub(crate) fn degrees(&self) -> f64 {
        libm::atan2(self.direction.y, self.direction.x).to_degrees()
    }
}

/// A huge segment is measured less closely, or the measuring would not end.
fn accuracy(segment: &PathSeg) -> f64 {
    /// Below this, rounding looks like one more bend, and the segment would be halved a million times.
    const SHARE_OF_A_COORDINATE: f64 = 1e-10;

    let bounds = segment.bounding_box();
    let by_size = ACCURACY * (1.0 + bounds.size().max_side() / 1000.0);

    let Rect { x0, y0, x1, y1 } = bounds;
    let furthest = x0.abs().max(y0.abs()).max(x1.abs()).max(y1.abs());
    by_size.max(furthest * SHARE_OF_A_COORDINATE)
}

/// The length of a path, within a `tolerance` if its size allows that.
pub(crate) fn path_length(path: &BezPath, tolerance: f64) -> f64 {
    let mut length = 0.0;
    for segment in path.segments() {
        if !segment.is_finite() {
            return f64::INFINITY;
        }

        length += segment.arclen(tolerance.max(accuracy(&segment)));
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_huge_or_distant_curve_is_measured_only_as_closely_as_its_numbers_allow() {
        let arch = BezPath::from_svg("M0 0C0 1 1 1 1 0").unwrap();
        let huge = kurbo::Affine::scale(1e30) * &arch;
        let distant = kurbo::Affine::translate((1e15, 0.0)) * &arch;

        assert!((path_length(&huge, 0.1) / 2e30 - 1.0).abs() < 1e-6);
        for segment in huge.segments().chain(distant.segments()) {
            assert!(accuracy(&segment) > 1e3 * f64::EPSILON * segment.end().x);
        }
    }
}

//! Easing functions (CSS Easing 2).

use std::sync::Arc;

use kurbo::Vec2;

use super::StepPosition;

/// How near the wanted input a point of a curve must be. It is a few roundings of an `f64`.
const CURVE_TOLERANCE: f64 = 1e-14;

/// An input this near to a step is at it. Decimal times are not exact in binary, and 0.3s of 1s in
/// ten steps must not land on the second.
const STEP_TOLERANCE: f64 = 1e-9;

/// An `<easing-function>`.
#[derive(Clone, Debug, PartialEq)]
pub enum Easing {
    /// `linear`.
    Linear,
    /// `linear()`: at least two pairs of input and output, in order of input.
    Points(Arc<[[f64; 2]]>),
    /// `cubic-bezier(x1, y1, x2, y2)`.
    CubicBezier([f64; 4]),
    /// `steps()`.
    Steps(u32, StepPosition),
}

impl Easing {
    /// The output for an input `progress`. `before` says that the animation has not started, which
    /// holds back a step that falls exactly here.
    pub fn apply(&self, progress: f64, before: bool) -> f64 {
        match self {
            Self::Linear => progress,
            Self::Points(points) => between_points(points, progress),
            Self::CubicBezier(handles) => cubic_bezier(*handles, progress),
            Self::Steps(count, position) => step(f64::from(*count), *position, progress, before),
        }
    }
}

fn between_points(points: &[[f64; 2]], x: f64) -> f64 {
    // Beyond either end, the segment at that end goes on.
    let next = points
        .partition_point(|&[input, _]| input <= x)
        .clamp(1, points.len() - 1);
    let [x0, y0] = points[next - 1];
    let [x1, y1] = points[next];

    if x0 == x1 {
        return y1;
    }
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}

fn cubic_bezier([x1, y1, x2, y2]: [f64; 4], x: f64) -> f64 {
    // Outside 0..1 the curve goes on along its tangent.
    if x <= 0.0 {
        return x * end_slope(Vec2::new(x1, y1), Vec2::new(x2, y2));
    }
    if x >= 1.0 {
        let slope = end_slope(Vec2::new(x2 - 1.0, y2 - 1.0), Vec2::new(x1 - 1.0, y1 - 1.0));
        return 1.0 + (x - 1.0) * slope;
    }

    let t = UnitCubic {
        first: x1,
        second: x2,
    }
    .solve(x);
    UnitCubic {
        first: y1,
        second: y2,
    }
    .at(t)
}

/// The slope at one end of a curve, given the offsets from there to its two handles.
fn end_slope(near_handle: Vec2, far_handle: Vec2) -> f64 {
    if near_handle.x != 0.0 {
        near_handle.y / near_handle.x
    } else if far_handle.x != 0.0 {
        far_handle.y / far_handle.x
    } else {
        0.0
    }
}

/// One coordinate of a cubic Bézier curve from 0 to 1, by those of its handles.
#[derive(Clone, Copy)]
struct UnitCubic {
    first: f64,
    second: f64,
}

impl UnitCubic {
    fn at(self, t: f64) -> f64 {
        let u = 1.0 - t;
        3.0 * u * t * (u * self.first + t * self.second) + t * t * t
    }

    fn derivative(self, t: f64) -> f64 {
        let Self { first, second } = self;
        let u = 1.0 - t;
        3.0 * (u * u * first + 2.0 * u * t * (second - first) + t * t * (1.0 - second))
    }

    /// The parameter at which it has `value`.
    ///
    /// This is Newton's method, kept inside a shrinking bracket because the slope can be zero. At
    /// worst it bisects, and gains a bit each time.
    fn solve(self, value: f64) -> f64 {
        let mut low = 0.0;
        let mut high = 1.0;
        let mut t = value;

        for _ in 0..f64::MANTISSA_DIGITS {
            let error = self.at(t) - value;
            if error.abs() < CURVE_TOLERANCE {
                break;
            }

            if error < 0.0 {
                low = t;
            } else {
                high = t;
            }

            let newton = t - error / self.derivative(t);
            t = if low < newton && newton < high {
                newton
            } else {
                (low + high) / 2.0
            };
        }
        t
    }
}

fn step(count: f64, position: StepPosition, x: f64, before: bool) -> f64 {
    let jumps = match position {
        StepPosition::None => count - 1.0,
        StepPosition::Start | StepPosition::End => count,
        StepPosition::Both => count + 1.0,
    };

    let mut elapsed = x * count;
    if (elapsed - elapsed.round()).abs() < STEP_TOLERANCE {
        elapsed = elapsed.round();
    }

    let mut step = elapsed.floor();
    if matches!(position, StepPosition::Start | StepPosition::Both) {
        step += 1.0;
    }
    if before && elapsed.fract() == 0.0 {
        step -= 1.0;
    }

    // The output leaves 0..1 only if the input does.
    if x >= 0.0 {
        step = step.max(0.0);
    }
    if x <= 1.0 {
        step = step.min(jumps);
    }
    step / jumps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cubic_bezier_matches_its_parametric_form() {
        // At t = 1/2 a cubic is (3 × first handle + 3 × second + 1) / 8.
        let ease = Easing::CubicBezier([0.25, 0.1, 0.25, 1.0]);
        assert!((ease.apply(2.5 / 8.0, false) - 4.3 / 8.0).abs() < 1e-12);
        let upright = Easing::CubicBezier([1.0, 0.0, 0.0, 1.0]);
        assert!((upright.apply(0.5, false) - 0.5).abs() < 1e-12);
    }

    #[test]
    fn steps_jump_where_they_are_told() {
        let outputs =
            |position| [0.0, 0.5, 1.0].map(|x| Easing::Steps(3, position).apply(x, false));
        assert_eq!(outputs(StepPosition::End), [0.0, 1.0 / 3.0, 1.0]);
        assert_eq!(outputs(StepPosition::Start), [1.0 / 3.0, 2.0 / 3.0, 1.0]);
        assert_eq!(outputs(StepPosition::None), [0.0, 0.5, 1.0]);
        assert_eq!(outputs(StepPosition::Both), [0.25, 0.5, 1.0]);
        assert_eq!(Easing::Steps(3, StepPosition::Start).apply(0.0, true), 0.0);
    }

    #[test]
    fn points_are_joined_and_extended_by_lines() {
        let easing = Easing::Points([[0.0, 0.0], [0.5, 2.0], [0.5, 3.0], [1.0, 1.0]].into());
        assert_eq!(
            [-0.5, 0.25, 0.5, 1.5].map(|x| easing.apply(x, false)),
            [-2.0, 1.0, 3.0, -1.0]
        );
    }
}

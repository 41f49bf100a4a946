//! Easing functions (CSS Easing 2).

use std::sync::Arc;

use super::StepPosition;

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
    let after = points
        .partition_point(|point| point[0] <= x)
        .clamp(1, points.len() - 1);
    let ([x0, y0], [x1, y1]) = (points[after - 1], points[after]);
    if x0 == x1 {
        y1
    } else {
        y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    }
}

fn cubic_bezier([x1, y1, x2, y2]: [f64; 4], x: f64) -> f64 {
    // Outside 0..1 the curve goes on along its tangent.
    let slope = |handles: [(f64, f64); 2]| {
        handles
            .into_iter()
            .find(|&(dx, _)| dx != 0.0)
            .map_or(0.0, |(dx, dy)| dy / dx)
    };
    if x <= 0.0 {
        return x * slope([(x1, y1), (x2, y2)]);
    }
    if x >= 1.0 {
        return 1.0 + (x - 1.0) * slope([(x2 - 1.0, y2 - 1.0), (x1 - 1.0, y1 - 1.0)]);
    }
    let at = |a: f64, b: f64, t: f64| 3.0 * (1.0 - t) * t * ((1.0 - t) * a + t * b) + t * t * t;
    // Newton's method, kept inside a shrinking bracket because the slope can be zero.
    let (mut low, mut high, mut t) = (0.0, 1.0, x);
    for _ in 0..f64::MANTISSA_DIGITS {
        let error = at(x1, x2, t) - x;
        if error.abs() < 1e-14 {
            break;
        }
        *(if error < 0.0 { &mut low } else { &mut high }) = t;
        let u = 1.0 - t;
        let next = t - error / (3.0 * (u * u * x1 + 2.0 * u * t * (x2 - x1) + t * t * (1.0 - x2)));
        t = if low < next && next < high {
            next
        } else {
            (low + high) / 2.0
        };
    }
    at(y1, y2, t)
}

fn step(count: f64, position: StepPosition, x: f64, before: bool) -> f64 {
    let (first, jumps) = match position {
        StepPosition::Start => (1.0, count),
        StepPosition::End => (0.0, count),
        StepPosition::None => (0.0, count - 1.0),
        StepPosition::Both => (1.0, count + 1.0),
    };
    // Decimal times are not exact in binary: 0.3s of 1s in ten steps must not land on the second.
    let exact = x * count;
    let steps = if (exact - exact.round()).abs() < 1e-9 {
        exact.round()
    } else {
        exact
    };
    let mut step = steps.floor() + first - f64::from(before && steps.fract() == 0.0);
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

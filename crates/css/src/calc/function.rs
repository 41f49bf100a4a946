//! What each math function computes.

use multiplane_geometry::sin_cos_degrees;

use super::{Typed, round_half_up};
use crate::unit::Dimension;
use crate::values::Keyword;

/// A function whose result has the dimension of its arguments. These alone can take a mix of
/// lengths and percentages, and be evaluated once that is resolved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Deferrable {
    Min,
    Max,
    Hypot,
    Clamp,
    Abs,
    Mod,
    Rem,
    /// With its strategy, if one was written.
    Round(Option<Rounding>),
}

impl Keyword for Deferrable {
    const SPELLINGS: &[(&str, Self)] = &[
        ("min", Self::Min),
        ("max", Self::Max),
        ("hypot", Self::Hypot),
        ("clamp", Self::Clamp),
        ("abs", Self::Abs),
        ("mod", Self::Mod),
        ("rem", Self::Rem),
        ("round", Self::Round(None)),
    ];
}

impl Deferrable {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Round(_) => Self::Round(None).spelling(),
            other => other.spelling(),
        }
    }

    pub(super) fn takes(self, arguments: usize) -> bool {
        match self {
            Self::Min | Self::Max | Self::Hypot => arguments >= 1,
            Self::Abs => arguments == 1,
            Self::Round(_) => arguments == 1 || arguments == 2,
            Self::Mod | Self::Rem => arguments == 2,
            Self::Clamp => arguments == 3,
        }
    }

    /// `values` are as many as it [takes](Self::takes), and in one unit.
    pub(super) fn evaluate(self, values: &[f64]) -> f64 {
        let first = values[0];
        let rest = &values[1..];

        match self {
            Self::Min => rest.iter().copied().fold(first, f64::min),
            Self::Max => rest.iter().copied().fold(first, f64::max),
            Self::Hypot => values.iter().map(|value| value * value).sum::<f64>().sqrt(),
            // The minimum wins over the maximum, where `f64::clamp` would panic.
            Self::Clamp => values[1].min(values[2]).max(first),
            Self::Abs => first.abs(),
            Self::Mod => first - values[1] * (first / values[1]).floor(),
            Self::Rem => first % values[1],
            Self::Round(strategy) => {
                let step = rest.first().unwrap_or(&1.0).abs();
                strategy.unwrap_or(Rounding::Nearest).round(first / step) * step
            }
        }
    }
}

/// A `<rounding-strategy>`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rounding {
    Nearest,
    Up,
    Down,
    ToZero,
}

impl Keyword for Rounding {
    const SPELLINGS: &[(&str, Self)] = &[
        ("nearest", Self::Nearest),
        ("up", Self::Up),
        ("down", Self::Down),
        ("to-zero", Self::ToZero),
    ];
}

impl Rounding {
    fn round(self, value: f64) -> f64 {
        match self {
            Self::Nearest => round_half_up(value),
            Self::Up => value.ceil(),
            Self::Down => value.floor(),
            Self::ToZero => value.trunc(),
        }
    }
}

/// A function that gives a number or an angle, of `values` that all measure `dimension`.
pub(super) fn evaluate_immediate(
    name: &str,
    dimension: Dimension,
    values: &[f64],
) -> Option<Typed> {
    use Dimension::{Angle, Number};

    let sin_cos = |angle| match dimension {
        Angle => sin_cos_degrees(angle),
        _ => libm::sincos(angle),
    };

    Some(match (name, dimension, values) {
        ("sin", Number | Angle, &[angle]) => Typed::number(sin_cos(angle).0),
        ("cos", Number | Angle, &[angle]) => Typed::number(sin_cos(angle).1),
        ("tan", Number | Angle, &[angle]) => {
            let (sin, cos) = sin_cos(angle);
            Typed::number(sin / cos)
        }
        ("asin", Number, &[value]) => Typed::radians(libm::asin(value)),
        ("acos", Number, &[value]) => Typed::radians(libm::acos(value)),
        ("atan", Number, &[value]) => Typed::radians(libm::atan(value)),
        ("atan2", _, &[y, x]) => Typed::radians(libm::atan2(y, x)),
        ("sign", _, &[0.0]) => Typed::number(0.0),
        ("sign", _, &[value]) => Typed::number(value.signum()),
        ("sqrt", Number, &[value]) => Typed::number(value.sqrt()),
        ("exp", Number, &[value]) => Typed::number(libm::exp(value)),
        ("log", Number, &[value]) => Typed::number(libm::log(value)),
        ("log", Number, &[value, base]) => Typed::number(libm::log(value) / libm::log(base)),
        ("pow", Number, &[base, exponent]) => Typed::number(libm::pow(base, exponent)),
        _ => return None,
    })
}

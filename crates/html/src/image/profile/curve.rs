//! From a channel's value to its light, both from 0 to 1.

use moxcms::ToneReprCurve;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Curve {
    Parametric(Parameters),
    /// At least two values, at equal steps.
    Table(Vec<u16>),
}

/// `(a·x + b)^g + e` from `d` on, and `c·x + f` below it, with the letters of ICC.1 §10.18.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Parameters {
    g: f64,
    a: f64,
    b: f64,
    c: f64,
    d: f64,
    e: f64,
    f: f64,
}

impl Curve {
    pub(super) const SRGB: Self = Self::parametric([
        2.4,
        1.0 / 1.055,
        0.055 / 1.055,
        1.0 / 12.92,
        0.04045,
        0.0,
        0.0,
    ]);

    const fn parametric([g, a, b, c, d, e, f]: [f64; 7]) -> Self {
        Self::Parametric(Parameters {
            g,
            a,
            b,
            c,
            d,
            e,
            f,
        })
    }

    pub(super) const fn power(exponent: f64) -> Self {
        Self::parametric([exponent, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0])
    }

    /// The curve of a display for these transfer characteristics of H.273, unless they are HDR.
    pub(super) fn of_code_point(code: u8) -> Option<Self> {
        Some(match code {
            // Television's camera curves, which BT.1886 shows with this power.
            1 | 6 | 14 | 15 => Self::power(2.4),
            4 => Self::power(2.2),
            5 => Self::power(2.8),
            8 => Self::power(1.0),
            13 => Self::SRGB,
            // The cinema's, whose brightest code is 52.37/48 of white: 1.0341 is the 2.6th root of that.
            17 => Self::parametric([2.6, 1.0341, 0.0, 0.0, 0.0, 0.0, 0.0]),
            _ => return None,
        })
    }

    pub(super) fn of_profile(curve: &ToneReprCurve) -> Option<Self> {
        match curve {
            ToneReprCurve::Lut(table) => Some(match table[..] {
                [] => Self::power(1.0),
                // A single entry is an exponent, with eight bits after the point.
                [exponent] => Self::power(f64::from(exponent) / 256.0),
                _ => Self::Table(table.clone()),
            }),
            ToneReprCurve::Parametric(parameters) => {
                let parameters: Vec<f64> = parameters.iter().copied().map(f64::from).collect();
                Some(Self::parametric(match parameters[..] {
                    [g] => return Some(Self::power(g)),
                    [g, a, b] => [g, a, b, 0.0, -b / a, 0.0, 0.0],
                    [g, a, b, c] => [g, a, b, 0.0, -b / a, c, c],
                    [g, a, b, c, d] => [g, a, b, c, d, 0.0, 0.0],
                    [g, a, b, c, d, e, f] => [g, a, b, c, d, e, f],
                    _ => return None,
                }))
            }
        }
    }

    pub(super) fn light(&self, value: f64) -> f64 {
        match self {
            Self::Parametric(Parameters {
                g,
                a,
                b,
                c,
                d,
                e,
                f,
            }) => {
                let light = if value < *d {
                    c * value + f
                } else {
                    libm::pow((a * value + b).max(0.0), *g) + e
                };
                light.clamp(0.0, 1.0)
            }
            Self::Table(table) => {
                let place = value * (table.len() - 1) as f64;
                let index = (place as usize).min(table.len() - 2);
                let before = f64::from(table[index]);
                let after = f64::from(table[index + 1]);
                (before + (after - before) * (place - index as f64)) / f64::from(u16::MAX)
            }
        }
    }
}

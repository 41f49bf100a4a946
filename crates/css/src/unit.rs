//! Units, and what they are worth.

use crate::parse::Context;

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Number,
    Percent,
    Length,
    Angle,
    Time,
    Resolution,
    Flex,
}

#[derive(Clone, Copy)]
enum Worth {
    /// So many of the canonical unit.
    Fixed(f64),
    /// A hundredth of what this picks from the viewport's width and height.
    Viewport(fn(f64, f64) -> f64),
    /// A length of the element's font, or with `true`, of the root's.
    Font(FontUnit, bool),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FontUnit {
    Em,
    Ex,
    Ch,
    Cap,
    Lh,
}

use Dimension::*;
use Worth::*;

const WIDTH: Worth = Viewport(|width, _| width);
const HEIGHT: Worth = Viewport(|_, height| height);

/// The canonical unit of each dimension comes first, in the order of [`Dimension`].
#[rustfmt::skip]
const UNITS: &[(&str, Dimension, Worth)] = &[
    ("", Number, Fixed(1.0)), ("%", Percent, Fixed(1.0)), ("px", Length, Fixed(1.0)),
    ("deg", Angle, Fixed(1.0)), ("s", Time, Fixed(1.0)), ("dppx", Resolution, Fixed(1.0)),
    ("fr", Flex, Fixed(1.0)),
    ("em", Length, Font(FontUnit::Em, false)), ("rem", Length, Font(FontUnit::Em, true)),
    ("ex", Length, Font(FontUnit::Ex, false)), ("rex", Length, Font(FontUnit::Ex, true)),
    ("ch", Length, Font(FontUnit::Ch, false)), ("rch", Length, Font(FontUnit::Ch, true)),
    ("cap", Length, Font(FontUnit::Cap, false)), ("rcap", Length, Font(FontUnit::Cap, true)),
    ("lh", Length, Font(FontUnit::Lh, false)), ("rlh", Length, Font(FontUnit::Lh, true)),
    ("ic", Length, Font(FontUnit::Em, false)), ("ric", Length, Font(FontUnit::Em, true)),
    ("in", Length, Fixed(96.0)), ("cm", Length, Fixed(96.0 / 2.54)), ("mm", Length, Fixed(96.0 / 25.4)),
    ("q", Length, Fixed(96.0 / 101.6)), ("pt", Length, Fixed(4.0 / 3.0)), ("pc", Length, Fixed(16.0)),
    ("vw", Length, WIDTH), ("svw", Length, WIDTH), ("lvw", Length, WIDTH), ("dvw", Length, WIDTH),
    ("vh", Length, HEIGHT), ("svh", Length, HEIGHT), ("lvh", Length, HEIGHT), ("dvh", Length, HEIGHT),
    ("vi", Length, WIDTH), ("vb", Length, HEIGHT),
    ("vmin", Length, Viewport(f64::min)), ("svmin", Length, Viewport(f64::min)),
    ("lvmin", Length, Viewport(f64::min)), ("dvmin", Length, Viewport(f64::min)),
    ("vmax", Length, Viewport(f64::max)), ("svmax", Length, Viewport(f64::max)),
    ("lvmax", Length, Viewport(f64::max)), ("dvmax", Length, Viewport(f64::max)),
    ("grad", Angle, Fixed(0.9)), ("rad", Angle, Fixed(180.0 / std::f64::consts::PI)),
    ("turn", Angle, Fixed(360.0)), ("ms", Time, Fixed(0.001)), ("x", Resolution, Fixed(1.0)),
    ("dpi", Resolution, Fixed(1.0 / 96.0)), ("dpcm", Resolution, Fixed(2.54 / 96.0)),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit(u8);

impl Unit {
    pub(crate) const NONE: Self = Self::canonical(Number);
    pub(crate) const PERCENT: Self = Self::canonical(Percent);
    pub(crate) const PX: Self = Self::canonical(Length);

    pub(crate) const fn canonical(dimension: Dimension) -> Self {
        Self(dimension as u8)
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        UNITS
            .iter()
            .position(|unit| unit.0.eq_ignore_ascii_case(name))
            .map(|index| Self(index as u8))
    }

    pub(crate) fn name(self) -> &'static str {
        UNITS[usize::from(self.0)].0
    }

    pub(crate) fn dimension(self) -> Dimension {
        UNITS[usize::from(self.0)].1
    }

    /// Whether its worth depends on neither a font nor the viewport.
    pub(crate) fn is_absolute(self) -> bool {
        matches!(UNITS[usize::from(self.0)].2, Fixed(_))
    }

    /// Whether it is a length of the element's own font.
    pub(crate) fn is_of_own_font(self) -> bool {
        matches!(UNITS[usize::from(self.0)].2, Font(_, false))
    }

    /// `value` of this unit, in the canonical one.
    pub(crate) fn convert(self, value: f64, context: &Context<'_>) -> f64 {
        match UNITS[usize::from(self.0)].2 {
            Fixed(worth) => value * worth,
            Viewport(pick) => {
                value * pick(context.environment.width, context.environment.height) / 100.0
            }
            Font(unit, of_root) => value * context.font_length(unit, of_root),
        }
    }
}

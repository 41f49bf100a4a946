//! Units, and what they are worth.

use crate::parse::Context;
use crate::values::ContainerType;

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

/// A length that a font defines.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FontUnit {
    Em,
    Ex,
    Ch,
    Cap,
    Lh,
}

#[derive(Clone, Copy)]
enum ViewportSide {
    Width,
    Height,
    Shorter,
    Longer,
}

impl ViewportSide {
    fn choose(self, width: impl Fn() -> f64, height: impl Fn() -> f64) -> f64 {
        match self {
            Self::Width => width(),
            Self::Height => height(),
            Self::Shorter => width().min(height()),
            Self::Longer => width().max(height()),
        }
    }
}

#[derive(Clone, Copy)]
enum Worth {
    /// So many of the canonical unit of a dimension.
    Absolute(f64, Dimension),
    /// A hundredth of a side of the viewport.
    Viewport(ViewportSide),
    /// A hundredth of a side of the nearest query container.
    Container(ViewportSide),
    /// A length of the element's font.
    OwnFont(FontUnit),
    /// A length of the root element's font.
    RootFont(FontUnit),
}

/// The canonical unit of each dimension comes first, in the order of [`Dimension`].
const UNITS: &[(&str, Worth)] = {
    use Dimension::*;
    use FontUnit::*;
    use ViewportSide::*;
    use Worth::*;

    &[
        ("", Absolute(1.0, Number)),
        ("%", Absolute(1.0, Percent)),
        ("px", Absolute(1.0, Length)),
        ("deg", Absolute(1.0, Angle)),
        ("s", Absolute(1.0, Time)),
        ("dppx", Absolute(1.0, Resolution)),
        ("fr", Absolute(1.0, Flex)),
        ("em", OwnFont(Em)),
        ("rem", RootFont(Em)),
        ("ex", OwnFont(Ex)),
        ("rex", RootFont(Ex)),
        ("ch", OwnFont(Ch)),
        ("rch", RootFont(Ch)),
        ("cap", OwnFont(Cap)),
        ("rcap", RootFont(Cap)),
        ("lh", OwnFont(Lh)),
        ("rlh", RootFont(Lh)),
        // An ideograph is taken to be one em wide.
        ("ic", OwnFont(Em)),
        ("ric", RootFont(Em)),
        ("in", Absolute(96.0, Length)),
        ("cm", Absolute(96.0 / 2.54, Length)),
        ("mm", Absolute(96.0 / 25.4, Length)),
        ("q", Absolute(96.0 / 101.6, Length)),
        ("pt", Absolute(4.0 / 3.0, Length)),
        ("pc", Absolute(16.0, Length)),
        // With no toolbar to hide, the small, large and dynamic viewports are the same.
        ("vw", Viewport(Width)),
        ("svw", Viewport(Width)),
        ("lvw", Viewport(Width)),
        ("dvw", Viewport(Width)),
        ("vh", Viewport(Height)),
        ("svh", Viewport(Height)),
        ("lvh", Viewport(Height)),
        ("dvh", Viewport(Height)),
        ("vi", Viewport(Width)),
        ("vb", Viewport(Height)),
        ("vmin", Viewport(Shorter)),
        ("svmin", Viewport(Shorter)),
        ("lvmin", Viewport(Shorter)),
        ("dvmin", Viewport(Shorter)),
        ("vmax", Viewport(Longer)),
        ("svmax", Viewport(Longer)),
        ("lvmax", Viewport(Longer)),
        ("dvmax", Viewport(Longer)),
        ("cqw", Container(Width)),
        ("cqi", Container(Width)),
        ("cqh", Container(Height)),
        ("cqb", Container(Height)),
        ("cqmin", Container(Shorter)),
        ("cqmax", Container(Longer)),
        ("grad", Absolute(0.9, Angle)),
        ("rad", Absolute(180.0 / std::f64::consts::PI, Angle)),
        ("turn", Absolute(360.0, Angle)),
        ("ms", Absolute(0.001, Time)),
        ("x", Absolute(1.0, Resolution)),
        ("dpi", Absolute(1.0 / 96.0, Resolution)),
        ("dpcm", Absolute(2.54 / 96.0, Resolution)),
    ]
};

/// A row of [`UNITS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit(u8);

impl Unit {
    pub(crate) const NONE: Self = Self::canonical(Dimension::Number);
    pub(crate) const PERCENT: Self = Self::canonical(Dimension::Percent);
    pub(crate) const PX: Self = Self::canonical(Dimension::Length);
    pub(crate) const DEG: Self = Self::canonical(Dimension::Angle);

    pub(crate) const fn canonical(dimension: Dimension) -> Self {
        Self(dimension as u8)
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let row = UNITS
            .iter()
            .position(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Some(Self(row as u8))
    }

    pub(crate) fn name(self) -> &'static str {
        let (name, _) = UNITS[usize::from(self.0)];
        name
    }

    fn worth(self) -> Worth {
        let (_, worth) = UNITS[usize::from(self.0)];
        worth
    }

    pub(crate) fn dimension(self) -> Dimension {
        match self.worth() {
            Worth::Absolute(_, dimension) => dimension,
            _ => Dimension::Length,
        }
    }

    /// Whether its worth depends on no font, viewport or container.
    pub(crate) fn is_absolute(self) -> bool {
        matches!(self.worth(), Worth::Absolute(..))
    }

    /// Whether it is a length of the element's own font.
    pub(crate) fn is_of_own_font(self) -> bool {
        matches!(self.worth(), Worth::OwnFont(_))
    }

    /// `value` of this unit, in the canonical one.
    pub(crate) fn to_canonical(self, value: f64, context: &Context<'_>) -> f64 {
        match self.worth() {
            Worth::Absolute(factor, Dimension::Length) => value * factor * context.zoom(),
            Worth::Absolute(factor, _) => value * factor,
            Worth::OwnFont(unit) => value * context.own_font_length(unit),
            Worth::RootFont(unit) => value * context.root_font_length(unit),
            Worth::Viewport(side) => {
                let viewport = context.environment;
                let length = side.choose(|| viewport.width, || viewport.height);
                value * length / 100.0 * context.zoom()
            }
            Worth::Container(side) => {
                let width = || context.container_size(ContainerType::InlineSize).width;
                let height = || context.container_size(ContainerType::Size).height;
                value * side.choose(width, height) / 100.0 * context.zoom()
            }
        }
    }
}

//! Colours that wait for `currentcolor`.
//!
//! `currentcolor` is inherited as a keyword, and so is any function of it: a child that inherits
//! `color-mix(currentcolor, white)` mixes its own `color` (CSS Color 5 §9). Such a function is kept
//! as a [`Formula`], and worked out when the colour is used. Any other is worked out at once.

use std::sync::Arc;

use super::{AbsoluteColor, ColorMixing, Rgba};
use crate::animation::combine::Procedure;
use crate::parse::color::RelativeChannels;

/// A `<color>`.
#[derive(Clone, Debug, PartialEq)]
pub struct Color(Kind);

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Absolute(AbsoluteColor),
    Current,
    Formula {
        formula: Arc<Formula>,
        /// How many formulas are worked out to resolve it.
        size: u32,
    },
}

/// A colour that is made from others.
#[derive(Debug, PartialEq)]
pub(crate) enum Formula {
    /// `color-mix()`, of at least one colour.
    Mix(ColorMixing, Vec<Portion<Color>>),
    /// A relative colour, with its origin.
    Relative(Color, RelativeChannels),
    /// `contrast-color()`.
    Contrast(Color),
    /// What an animation makes of two colours.
    Animated {
        from: Color,
        to: Color,
        how: Procedure,
    },
}

/// One of the things that `color-mix()` or `cross-fade()` mixes.
#[derive(Clone, Debug, PartialEq)]
pub struct Portion<T> {
    /// The colour or the image.
    pub value: T,
    /// From 0 to 1.
    pub share: f32,
}

impl Color {
    /// `currentcolor`.
    pub const CURRENT: Self = Self(Kind::Current);
    /// `transparent`.
    pub const TRANSPARENT: Self = Self(Kind::Absolute(AbsoluteColor::TRANSPARENT));

    /// The colour that is drawn on an element whose `color` is `current`.
    pub fn resolve(&self, current: AbsoluteColor) -> Rgba {
        self.to_absolute(current).to_rgba()
    }

    /// The same in its own space, and not clipped.
    pub(crate) fn to_absolute(&self, current: AbsoluteColor) -> AbsoluteColor {
        match &self.0 {
            Kind::Absolute(color) => *color,
            Kind::Current => current,
            Kind::Formula { formula, .. } => formula.evaluate(current),
        }
    }

    /// The colour itself, unless it depends on `currentcolor`.
    pub(crate) fn as_absolute(&self) -> Option<AbsoluteColor> {
        match self.0 {
            Kind::Absolute(color) => Some(color),
            Kind::Current | Kind::Formula { .. } => None,
        }
    }

    /// Whether it is written in a syntax that is older than Color 4.
    pub(crate) fn is_legacy(&self) -> bool {
        match self.0 {
            Kind::Absolute(color) => color.is_legacy,
            Kind::Current => true,
            Kind::Formula { .. } => false,
        }
    }

    /// How many formulas are worked out to resolve it.
    pub(crate) fn size(&self) -> u32 {
        match self.0 {
            Kind::Formula { size, .. } => size,
            Kind::Absolute(_) | Kind::Current => 0,
        }
    }
}

impl From<AbsoluteColor> for Color {
    fn from(color: AbsoluteColor) -> Self {
        Self(Kind::Absolute(color))
    }
}

impl From<Rgba> for Color {
    fn from(color: Rgba) -> Self {
        AbsoluteColor::from(color).into()
    }
}

impl From<Formula> for Color {
    fn from(formula: Formula) -> Self {
        let mut is_absolute = true;
        let mut size = 1;
        formula.visit_operands(|operand| {
            is_absolute &= operand.as_absolute().is_some();
            size += operand.size();
        });

        if is_absolute {
            return formula.evaluate(AbsoluteColor::BLACK).into();
        }
        let formula = Arc::new(formula);
        Self(Kind::Formula { formula, size })
    }
}

impl Formula {
    fn visit_operands(&self, mut visit: impl FnMut(&Color)) {
        match self {
            Self::Mix(_, portions) => {
                for portion in portions {
                    visit(&portion.value);
                }
            }
            Self::Relative(color, _) | Self::Contrast(color) => visit(color),
            Self::Animated { from, to, .. } => {
                visit(from);
                visit(to);
            }
        }
    }

    fn evaluate(&self, current: AbsoluteColor) -> AbsoluteColor {
        match self {
            Self::Mix(mixing, portions) => mix(*mixing, portions, current),
            Self::Relative(origin, channels) => channels.apply(origin.to_absolute(current)),
            Self::Contrast(color) => color.to_absolute(current).contrasting(),
            Self::Animated { from, to, how } => {
                let to = to.to_absolute(current);
                from.to_absolute(current).animated(to, *how)
            }
        }
    }
}

/// Stirs each colour into the mix of those before it (CSS Color 5 §3.3).
fn mix(mixing: ColorMixing, portions: &[Portion<Color>], current: AbsoluteColor) -> AbsoluteColor {
    let mut mixed = portions[0].value.to_absolute(current);
    let mut total = portions[0].share;

    for portion in &portions[1..] {
        let so_far = total;
        total += portion.share;
        let progress = if total > 0.0 {
            1.0 - so_far / total
        } else {
            0.5
        };
        let color = portion.value.to_absolute(current);
        mixed = mixing.between(mixed, color).at(progress);
    }

    // What the shares leave of the whole is transparent.
    AbsoluteColor::modern(mixed.value.multiply_alpha(total.min(1.0)))
}

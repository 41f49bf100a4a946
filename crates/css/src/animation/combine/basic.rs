//! Numbers, lengths, colours, and values that hold little else.

use super::{Combine, Procedure, non_negative};
use crate::calc::{finite, round_half_up};
use crate::values::{
    AbsoluteColor, BackgroundSize, ClipMargin, Color, Formula, ImageSide, ImageSlice, LengthKind,
    LengthPercentage, LineHeight, Paint, Point, Radius, Size, Visibility, clamp_length,
};

impl Combine for f64 {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        Some(finite(match how {
            Procedure::Interpolate(progress) => self + (to - self) * progress,
            Procedure::Add | Procedure::Accumulate => self + to,
        }))
    }
}

impl Combine for f32 {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        let exact = f64::from(*self).combine(&f64::from(*to), how)?;
        Some(clamp_length(exact))
    }
}

impl Combine for i32 {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        let exact = f64::from(*self).combine(&f64::from(*to), how)?;
        Some(round_half_up(exact) as i32)
    }
}

impl Combine for LengthPercentage {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        use LengthKind::{Length, Percent};

        Some(match (&self.0, &to.0) {
            (Length(from), Length(to)) => Self::px(from.combine(to, how)?),
            (Percent(from), Percent(to)) => Self::percent(from.combine(to, how)?),
            _ => {
                let sum = how.weighted_sum(self.to_calc(), to.to_calc());
                sum.without_zero_length().into()
            }
        })
    }
}

impl Combine for Point {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        Some(Self {
            x: self.x.combine(&to.x, how)?,
            y: self.y.combine(&to.y, how)?,
        })
    }
}

impl Combine for Radius {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        Some(Self {
            x: non_negative(&self.x, &to.x, how)?,
            y: non_negative(&self.y, &to.y, how)?,
        })
    }
}

impl Combine for LineHeight {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::Number(from), Self::Number(to)) => non_negative(from, to, how).map(Self::Number),
            (Self::Length(from), Self::Length(to)) => non_negative(from, to, how).map(Self::Length),
            _ => None,
        }
    }
}

impl Combine for Size {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::Value(from), Self::Value(to)) => non_negative(from, to, how).map(Self::Value),
            _ => None,
        }
    }
}

impl Combine for ClipMargin {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        if self.edge != to.edge {
            return None;
        }

        Some(Self {
            edge: self.edge,
            offset: non_negative(&self.offset, &to.offset, how)?,
        })
    }
}

impl Combine for BackgroundSize {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::Explicit(width, height), Self::Explicit(to_width, to_height)) => {
                let width = non_negative(width, to_width, how)?;
                let height = non_negative(height, to_height, how)?;
                Some(Self::Explicit(width, height))
            }
            _ => None,
        }
    }
}

impl Combine for ImageSlice {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        // A number is not a length here, so it makes no sum with a percentage.
        let mut pairs = self.offsets.iter().zip(&to.offsets);
        let are_alike = pairs.all(|(from, to)| from.has_percentage() == to.has_percentage());
        if !are_alike || self.fill != to.fill {
            return None;
        }

        let offsets = self.offsets.combine(&to.offsets, how)?;
        Some(Self {
            offsets: offsets.map(LengthPercentage::at_least_zero),
            fill: self.fill,
        })
    }
}

impl Combine for ImageSide {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::Auto, Self::Auto) => Some(Self::Auto),
            (Self::Number(from), Self::Number(to)) => non_negative(from, to, how).map(Self::Number),
            (Self::Value(from), Self::Value(to)) => non_negative(from, to, how).map(Self::Value),
            _ => None,
        }
    }
}

impl Combine for AbsoluteColor {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        Some(self.animated(*to, how))
    }
}

impl Combine for Color {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        /// Keyframes that inherit an animated colour at both ends double it at each level of the tree.
        const LARGEST_FORMULA: u32 = 64;

        if self.size() + to.size() > LARGEST_FORMULA {
            return None;
        }
        // Whether a colour is `currentcolor` itself matters to a relief.
        if self == to && matches!(how, Procedure::Interpolate(_)) {
            return Some(self.clone());
        }

        let formula = Formula::Animated {
            from: self.clone(),
            to: to.clone(),
            how,
        };
        Some(formula.into())
    }
}

impl Combine for Paint {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::Color(from), Self::Color(to)) => from.combine(to, how).map(Self::Color),
            _ => None,
        }
    }
}

/// If either end is visible, so is all that lies between them.
impl Combine for Visibility {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        let Procedure::Interpolate(progress) = how else {
            return None;
        };
        if *self != Self::Visible && *to != Self::Visible {
            return None;
        }

        Some(if progress <= 0.0 {
            *self
        } else if progress >= 1.0 {
            *to
        } else {
            Self::Visible
        })
    }
}

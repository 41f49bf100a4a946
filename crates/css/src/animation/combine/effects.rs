//! Shadows and filters.

use std::mem::discriminant;

use super::{Combine, Procedure, non_negative};
use crate::values::{Filter, List, Shadow};

/// An item of a list that is padded to the length of the one that it is combined with.
pub(crate) trait Padded: Combine + Clone {
    /// An item of the same kind that does nothing.
    fn neutral(&self) -> Self;
}

/// Such lists are added by joining them, and otherwise combined item by item.
impl<T: Padded> Combine for List<T> {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        if how == Procedure::Add {
            return Some(self.iter().chain(to).cloned().collect());
        }

        let item = |index| match (self.get(index), to.get(index)) {
            (Some(from), Some(to)) => T::combine(from, to, how),
            (Some(from), None) => from.combine(&from.neutral(), how),
            (None, Some(to)) => to.neutral().combine(to, how),
            (None, None) => None,
        };
        (0..self.len().max(to.len())).map(item).collect()
    }
}

impl Padded for Shadow {
    fn neutral(&self) -> Self {
        Self {
            inset: self.inset,
            ..Self::NONE
        }
    }
}

impl Combine for Shadow {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        if self.inset != to.inset {
            return None;
        }

        Some(Self {
            x: self.x.combine(&to.x, how)?,
            y: self.y.combine(&to.y, how)?,
            blur: non_negative(&self.blur, &to.blur, how)?,
            spread: self.spread.combine(&to.spread, how)?,
            color: self.color.combine(&to.color, how)?,
            inset: self.inset,
        })
    }
}

impl Padded for Filter {
    fn neutral(&self) -> Self {
        match self {
            Self::DropShadow(shadow) => Self::DropShadow(shadow.neutral()),
            _ => self.with_amount(self.neutral_amount()),
        }
    }
}

impl Combine for Filter {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        if discriminant(self) != discriminant(to) {
            return None;
        }
        if let (Self::DropShadow(from), Self::DropShadow(to)) = (self, to) {
            return from.combine(to, how).map(Self::DropShadow);
        }

        // What accumulates is how far each is from doing nothing.
        let neutral = self.neutral_amount();
        let from_excess = self.amount()? - neutral;
        let to_excess = to.amount()? - neutral;
        let amount = from_excess.combine(&to_excess, how)? + neutral;

        Some(match self {
            Self::HueRotate(_) => self.with_amount(amount),
            _ => self.with_amount(amount.max(0.0)),
        })
    }
}

impl Filter {
    fn amount(&self) -> Option<f32> {
        match *self {
            Self::Blur(amount)
            | Self::Brightness(amount)
            | Self::Contrast(amount)
            | Self::Grayscale(amount)
            | Self::HueRotate(amount)
            | Self::Invert(amount)
            | Self::Opacity(amount)
            | Self::Saturate(amount)
            | Self::Sepia(amount) => Some(amount),
            Self::DropShadow(_) | Self::Url(_) => None,
        }
    }

    fn neutral_amount(&self) -> f32 {
        match self {
            Self::Brightness(_) | Self::Contrast(_) | Self::Opacity(_) | Self::Saturate(_) => 1.0,
            _ => 0.0,
        }
    }

    fn with_amount(&self, amount: f32) -> Self {
        match self {
            Self::Blur(_) => Self::Blur(amount),
            Self::Brightness(_) => Self::Brightness(amount),
            Self::Contrast(_) => Self::Contrast(amount),
            Self::Grayscale(_) => Self::Grayscale(amount),
            Self::HueRotate(_) => Self::HueRotate(amount),
            Self::Invert(_) => Self::Invert(amount),
            Self::Opacity(_) => Self::Opacity(amount),
            Self::Saturate(_) => Self::Saturate(amount),
            Self::Sepia(_) => Self::Sepia(amount),
            Self::DropShadow(_) | Self::Url(_) => self.clone(),
        }
    }
}

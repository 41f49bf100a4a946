//! Lengths whose percentages wait for layout.

use std::sync::Arc;

use crate::calc::{Calc, finite};
use crate::unit::Unit;

/// The largest length, in pixels. Browsers clamp near here too, and sums of many such lengths
/// stay far from overflowing an `f32`.
pub const MAX_LENGTH: f32 = 33_554_432.0;

/// A length at the precision and in the range that layout works with.
pub(crate) fn clamp_length(length: f64) -> f32 {
    (length as f32).clamp(-MAX_LENGTH, MAX_LENGTH)
}

/// A length, a percentage, or a calculation with both.
#[derive(Clone, Debug, PartialEq)]
pub struct LengthPercentage(pub(crate) LengthKind);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum LengthKind {
    Length(f64),
    /// 100 is the whole.
    Percent(f64),
    /// Its only units are `px` and `%`.
    Calc(Arc<Calc>),
}

impl LengthPercentage {
    /// `0px`.
    pub const ZERO: Self = Self::px(0.0);

    /// A length in pixels.
    pub const fn px(length: f64) -> Self {
        Self(LengthKind::Length(length))
    }

    /// A percentage, of which 100 is the whole.
    pub const fn percent(percent: f64) -> Self {
        Self(LengthKind::Percent(percent))
    }

    /// The length when 100% is `basis`, clamped to ±[`MAX_LENGTH`].
    pub fn resolve(&self, basis: f32) -> f32 {
        clamp_length(self.resolve_f64(basis.into()))
    }

    /// The length when 100% is `basis`, at full precision.
    pub fn resolve_f64(&self, basis: f64) -> f64 {
        match &self.0 {
            LengthKind::Length(length) => *length,
            LengthKind::Percent(percent) => percent * basis / 100.0,
            LengthKind::Calc(calc) => calc.resolve(basis),
        }
    }

    /// The length, if no percentage is involved.
    pub fn as_length(&self) -> Option<f32> {
        match self.0 {
            LengthKind::Length(length) => Some(clamp_length(length)),
            _ => None,
        }
    }

    /// The percentage as a fraction of 1, if no length is involved.
    pub fn as_fraction(&self) -> Option<f32> {
        match self.0 {
            LengthKind::Percent(_) => Some(self.resolve(1.0)),
            _ => None,
        }
    }

    /// Whether the value depends on a basis.
    pub fn has_percentage(&self) -> bool {
        !matches!(self.0, LengthKind::Length(_))
    }

    pub(crate) fn to_calc(&self) -> Calc {
        match &self.0 {
            LengthKind::Length(length) => Calc::term(*length, Unit::PX),
            LengthKind::Percent(percent) => Calc::term(*percent, Unit::PERCENT),
            LengthKind::Calc(calc) => Calc::clone(calc),
        }
    }

    /// With its length multiplied, and its percentage as it is.
    pub(crate) fn zoomed(&self, factor: f64) -> Self {
        self.to_calc().zoomed(factor).into()
    }

    pub(crate) fn at_least_zero(self) -> Self {
        match self.0 {
            LengthKind::Length(length) => Self::px(length.max(0.0)),
            LengthKind::Percent(percent) => Self::percent(percent.max(0.0)),
            LengthKind::Calc(_) => self.to_calc().at_least_zero().into(),
        }
    }

    /// The sum of the two.
    pub fn plus(&self, other: &Self) -> Self {
        self.to_calc().plus(other.to_calc()).into()
    }

    /// `100%` less this.
    pub(crate) fn complement(&self) -> Self {
        let whole = Calc::term(100.0, Unit::PERCENT);
        whole.plus(self.to_calc().times(-1.0)).into()
    }
}

impl From<Calc> for LengthPercentage {
    fn from(calc: Calc) -> Self {
        match calc.as_term() {
            Some(term) if term.unit == Unit::PERCENT => Self::percent(finite(term.value)),
            Some(term) => Self::px(finite(term.value)),
            None => Self(LengthKind::Calc(Arc::new(calc))),
        }
    }
}

/// A `<position>`, as offsets from the top left corner.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    /// From the left edge.
    pub x: LengthPercentage,
    /// From the top edge.
    pub y: LengthPercentage,
}

impl Point {
    /// `50% 50%`.
    pub const CENTER: Self = Self {
        x: LengthPercentage::percent(50.0),
        y: LengthPercentage::percent(50.0),
    };

    /// Where the point lies, given the box that it refers to.
    pub fn resolve(&self, area: kurbo::Rect) -> kurbo::Point {
        let x = self.x.resolve_f64(area.width());
        let y = self.y.resolve_f64(area.height());
        kurbo::Point::new(area.x0 + x, area.y0 + y)
    }
}

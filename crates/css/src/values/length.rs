//! Lengths whose percentages wait for layout.

use std::sync::Arc;

use crate::calc::Calc;

/// The largest length, in pixels. Browsers clamp near here too, and sums of many such lengths
/// stay far from overflowing an `f32`.
pub const MAX_LENGTH: f32 = 33_554_432.0;

/// A length, a percentage, or a calculation with both.
#[derive(Clone, Debug, PartialEq)]
pub struct LengthPercentage(pub(crate) Mix);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mix {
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
        Self(Mix::Length(length))
    }

    /// A percentage, of which 100 is the whole.
    pub const fn percent(percent: f64) -> Self {
        Self(Mix::Percent(percent))
    }

    /// The length when 100% is `basis`, clamped to ±[`MAX_LENGTH`].
    pub fn resolve(&self, basis: f32) -> f32 {
        (self.resolve_f64(basis.into()) as f32).clamp(-MAX_LENGTH, MAX_LENGTH)
    }

    /// The length when 100% is `basis`, at full precision.
    pub fn resolve_f64(&self, basis: f64) -> f64 {
        match &self.0 {
            Mix::Length(length) => *length,
            Mix::Percent(percent) => percent * basis / 100.0,
            Mix::Calc(calc) => calc.resolve(basis),
        }
    }

    /// The length, if no percentage is involved.
    pub fn as_length(&self) -> Option<f32> {
        matches!(self.0, Mix::Length(_)).then(|| self.resolve(0.0))
    }

    /// The percentage as a fraction of 1, if no length is involved.
    pub fn as_fraction(&self) -> Option<f32> {
        matches!(self.0, Mix::Percent(_)).then(|| self.resolve(1.0))
    }

    /// Whether the value depends on a basis.
    pub fn has_percentage(&self) -> bool {
        !matches!(self.0, Mix::Length(_))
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
        let (x, y) = (
            self.x.resolve_f64(area.width()),
            self.y.resolve_f64(area.height()),
        );
        kurbo::Point::new(area.x0 + x, area.y0 + y)
    }
}

//! Gradients and their geometry.

use kurbo::{Rect, Vec2};
use multiplane_geometry::sin_cos_degrees;

use super::{Color, ColorMixing, LengthPercentage, Point, RadialSize};

/// A linear, radial or conic gradient. [`Gradient::stops`] gives its colours.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient {
    /// Its geometry.
    pub kind: GradientKind,
    /// Whether the stops repeat in both directions.
    pub repeating: bool,
    pub(crate) items: Vec<GradientItem>,
    pub(crate) mixing: ColorMixing,
}

impl Gradient {
    /// How many colour stops and hints it has.
    pub fn stop_count(&self) -> usize {
        self.items.len()
    }

    /// An image of one colour.
    pub(crate) fn solid(color: Color) -> Self {
        Self {
            kind: GradientKind::Linear(LineDirection::Angle(180.0)),
            repeating: false,
            items: vec![GradientItem::Stop(color, None)],
            mixing: ColorMixing::SRGB,
        }
    }
}

/// The geometry of a gradient.
#[derive(Clone, Debug, PartialEq)]
pub enum GradientKind {
    /// Along a line.
    Linear(LineDirection),
    /// Outwards from a centre.
    Radial {
        /// The ending shape.
        size: RadialSize,
        /// The centre.
        center: Point,
    },
    /// From one circle to another, as `-webkit-gradient()` has it.
    TwoCircles(GradientCircle, GradientCircle),
    /// Clockwise around a centre.
    Conic {
        /// Where it starts, clockwise from straight up.
        from: f32,
        /// The centre.
        center: Point,
    },
}

/// Where a gradient between two circles starts or ends.
#[derive(Clone, Debug, PartialEq)]
pub struct GradientCircle {
    /// The centre.
    pub center: Point,
    /// The radius.
    pub radius: f32,
}

/// Which way a linear gradient runs.
#[derive(Clone, Debug, PartialEq)]
pub enum LineDirection {
    /// Clockwise from straight up.
    Angle(f64),
    /// Towards a corner.
    Corner {
        /// Whether the corner is on the right.
        right: bool,
        /// Whether it is at the bottom.
        bottom: bool,
    },
    /// From one point to another, as the prefixed syntaxes have it.
    Between(Point, Point),
}

impl LineDirection {
    /// The gradient line in `area`, from 0% to 100%.
    pub fn line(&self, area: Rect) -> kurbo::Line {
        let direction = match *self {
            Self::Between(ref from, ref to) => {
                return kurbo::Line::new(from.resolve(area), to.resolve(area));
            }
            Self::Angle(angle) => {
                let (sin, cos) = sin_cos_degrees(angle);
                Vec2::new(sin, -cos)
            }
            // The other two corners lie on the perpendicular through the centre.
            Self::Corner { right, bottom } => {
                let sign = |positive| if positive { 1.0 } else { -1.0 };
                let normal = Vec2::new(sign(right) * area.height(), sign(bottom) * area.width());
                normal / normal.hypot2().sqrt().max(f64::MIN_POSITIVE)
            }
        };

        // It is just so long that the perpendiculars at its ends pass through corners.
        let length = (area.width() * direction.x).abs() + (area.height() * direction.y).abs();
        let half = direction * (length / 2.0);
        kurbo::Line::new(area.center() - half, area.center() + half)
    }
}

/// In a conic gradient, angles are stored as percentages of a turn.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum GradientItem {
    Stop(Color, Option<LengthPercentage>),
    Hint(LengthPercentage),
}

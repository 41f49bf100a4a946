//! Shapes and paths, for clipping and for motion.

use std::sync::Arc;

use super::path::as_written;
use super::{Combine, Procedure, pairwise};
use crate::values::{
    BasicShape, ClipPath, OffsetPath, OffsetPosition, OffsetRotate, OffsetShape, Point, RadialSize,
    Ray, ShapeRadius,
};

impl Combine for ClipPath {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::Shape(from, area), Self::Shape(to, to_area)) if area == to_area => {
                Some(Self::Shape(Arc::new(from.combine(to, how)?), *area))
            }
            _ => None,
        }
    }
}

impl Combine for BasicShape {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        Some(match (self, to) {
            (Self::Inset(insets, radii), Self::Inset(to_insets, to_radii)) => {
                let insets = insets.combine(to_insets, how)?;
                let radii = radii.combine(to_radii, how)?;
                Self::Inset(insets, Box::new(radii))
            }
            (Self::Round(size, center), Self::Round(to_size, to_center)) => {
                let size = size.combine(to_size, how)?;
                Self::Round(
                    size,
                    combine_centers(center.as_ref(), to_center.as_ref(), how),
                )
            }
            (Self::Polygon(rule, from), Self::Polygon(to_rule, to)) if rule == to_rule => {
                Self::Polygon(*rule, pairwise(from, to, how)?)
            }
            (Self::Path(rule, from), Self::Path(to_rule, to)) if rule == to_rule => {
                Self::Path(*rule, from.combine(to, how)?)
            }
            (
                Self::Path(rule, from) | Self::Shape(rule, from),
                Self::Path(to_rule, to) | Self::Shape(to_rule, to),
            ) if rule == to_rule => Self::Shape(*rule, as_written(from, to, how)?),
            _ => return None,
        })
    }
}

/// A centre that is left out is the middle of the box. If both are, so is the result.
fn combine_centers(from: Option<&Point>, to: Option<&Point>, how: Procedure) -> Option<Point> {
    if from.is_none() && to.is_none() {
        return None;
    }
    from.unwrap_or(&Point::CENTER)
        .combine(to.unwrap_or(&Point::CENTER), how)
}

impl Combine for RadialSize {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::Circle(from), Self::Circle(to)) => from.combine(to, how).map(Self::Circle),
            (Self::Ellipse(x, y), Self::Ellipse(to_x, to_y)) => {
                Some(Self::Ellipse(x.combine(to_x, how)?, y.combine(to_y, how)?))
            }
            _ => None,
        }
    }
}

impl Combine for ShapeRadius {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::Value(from), Self::Value(to)) => from.combine(to, how).map(Self::Value),
            _ if self == to => Some(self.clone()),
            _ => None,
        }
    }
}

impl Combine for OffsetPath {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        use OffsetShape::{Ray, Shape};

        if self.reference_box != to.reference_box {
            return None;
        }

        let shape = match (&self.shape, &to.shape) {
            (Shape(from), Shape(to)) => Shape(Arc::new(from.combine(to, how)?)),
            (Ray(from), Ray(to)) => Ray(Arc::new(from.combine(to, how)?)),
            _ => return None,
        };
        Some(Self { shape, ..*self })
    }
}

impl Combine for Ray {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        if self.size != to.size || self.contain != to.contain {
            return None;
        }

        Some(Self {
            angle: self.angle.combine(&to.angle, how)?,
            at: self.at.combine(&to.at, how)?,
            ..*self
        })
    }
}

impl Combine for OffsetRotate {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        if self.auto != to.auto {
            return None;
        }

        Some(Self {
            angle: self.angle.combine(&to.angle, how)?,
            ..*self
        })
    }
}

impl Combine for OffsetPosition {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        match (self, to) {
            (Self::At(from), Self::At(to)) => from.combine(to, how).map(Self::At),
            _ => None,
        }
    }
}

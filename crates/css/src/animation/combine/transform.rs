//! The properties of CSS Transforms. The mathematics is in `multiplane-geometry`.

use std::sync::Arc;

use super::{Combine, Identity, Procedure};
use crate::values::{LengthPercentage, Rotation, Scale, Transform, TransformNode, Translate};

impl Combine for Transform {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        if self.is_none() && to.is_none() {
            return Some(Self::default());
        }

        let from = self.clone();
        let to = to.clone();
        let node = match how {
            Procedure::Interpolate(progress) => TransformNode::Interpolate(from, to, progress),
            Procedure::Add => TransformNode::Add(from, to),
            Procedure::Accumulate => TransformNode::Accumulate(from, to),
        };
        Some(Self(Some(Arc::new(node))))
    }
}

impl Combine for Translate {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        Some(Self {
            x: self.x.combine(&to.x, how)?,
            y: self.y.combine(&to.y, how)?,
            z: self.z.combine(&to.z, how)?,
        })
    }
}

impl Combine for Rotation {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        Some(match how {
            Procedure::Interpolate(progress) => self.interpolate(*to, progress),
            Procedure::Add | Procedure::Accumulate => self.compose(*to),
        })
    }
}

impl Combine for Scale {
    fn combine(&self, to: &Self, how: Procedure) -> Option<Self> {
        Some(match how {
            Procedure::Interpolate(progress) => *self + (*to - *self) * progress,
            Procedure::Add => *self * *to,
            Procedure::Accumulate => *self + *to - 1.0,
        })
    }
}

impl Identity for Translate {
    const IDENTITY: Self = Self {
        x: LengthPercentage::ZERO,
        y: LengthPercentage::ZERO,
        z: 0.0,
    };
}

impl Identity for Rotation {
    const IDENTITY: Self = Self::IDENTITY;
}

impl Identity for Scale {
    const IDENTITY: Self = Self::ONE;
}

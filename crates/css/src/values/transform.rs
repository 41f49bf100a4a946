//! The values of CSS Transforms.

use std::sync::Arc;

use multiplane_geometry::glam::{DMat4, DVec3};
use multiplane_geometry::{TransformFunction, TransformList};

use super::LengthPercentage;
use super::keyword::keywords;

keywords! {
    /// `transform-box`.
    TransformBox {
        ContentBox = "content-box", BorderBox = "border-box", FillBox = "fill-box",
        StrokeBox = "stroke-box", ViewBox = "view-box",
    }
    /// `transform-style`.
    TransformStyle { Flat = "flat", Preserve3d = "preserve-3d" }
    /// `backface-visibility`.
    BackfaceVisibility { Visible = "visible", Hidden = "hidden" }
}

/// `transform`. The default is `none`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transform(pub(crate) Option<Arc<TransformNode>>);

/// Two lists may have to be combined as matrices, which cannot be done until their percentages are
/// resolved. So an animated value records what is to be done.
#[derive(Debug, PartialEq)]
pub(crate) enum TransformNode {
    Functions(Vec<TransformFunction<LengthPercentage>>),
    Interpolate(Transform, Transform, f64),
    Add(Transform, Transform),
    Accumulate(Transform, Transform),
}

impl Transform {
    /// Whether this is `none`.
    pub fn is_none(&self) -> bool {
        self.0.is_none()
    }

    /// The functions with their percentages, unless an animation combines several lists.
    pub fn functions(&self) -> Option<&[TransformFunction<LengthPercentage>]> {
        match self.0.as_deref()? {
            TransformNode::Functions(functions) => Some(functions),
            _ => None,
        }
    }

    /// The functions, for a reference box of this size.
    pub fn resolve(&self, size: kurbo::Size) -> TransformList {
        let Some(node) = self.0.as_deref() else {
            return TransformList::default();
        };

        match node {
            TransformNode::Functions(functions) => functions
                .iter()
                .map(|function| resolve(function, size))
                .collect(),
            TransformNode::Interpolate(from, to, progress) => {
                from.resolve(size).interpolate(&to.resolve(size), *progress)
            }
            TransformNode::Add(base, added) => base.resolve(size).add(&added.resolve(size)),
            TransformNode::Accumulate(base, added) => {
                base.resolve(size).accumulate(&added.resolve(size))
            }
        }
    }

    /// The product of the functions, for a reference box of this size.
    pub fn to_matrix(&self, size: kurbo::Size) -> DMat4 {
        let Some(TransformNode::Functions(functions)) = self.0.as_deref() else {
            return self.resolve(size).to_matrix();
        };

        // Most transforms are not animated, and need no list to be allocated.
        let mut matrix = DMat4::IDENTITY;
        for function in functions {
            matrix *= resolve(function, size).to_matrix();
        }
        matrix
    }
}

fn resolve(function: &TransformFunction<LengthPercentage>, size: kurbo::Size) -> TransformFunction {
    function.map_lengths(
        |x| x.resolve_f64(size.width),
        |y| y.resolve_f64(size.height),
    )
}

impl FromIterator<TransformFunction<LengthPercentage>> for Transform {
    fn from_iter<I: IntoIterator<Item = TransformFunction<LengthPercentage>>>(list: I) -> Self {
        let list: Vec<_> = list.into_iter().collect();
        if list.is_empty() {
            return Self::default();
        }
        Self(Some(Arc::new(TransformNode::Functions(list))))
    }
}

/// `translate`: a displacement.
#[derive(Clone, Debug, PartialEq)]
pub struct Translate {
    /// To the right.
    pub x: LengthPercentage,
    /// Downwards.
    pub y: LengthPercentage,
    /// Towards the viewer.
    pub z: f64,
}

impl Translate {
    /// The displacement, for a reference box of this size.
    pub fn resolve(&self, size: kurbo::Size) -> DVec3 {
        DVec3::new(
            self.x.resolve_f64(size.width),
            self.y.resolve_f64(size.height),
            self.z,
        )
    }
}

/// `transform-origin`: a displacement from the top left corner of the reference box.
pub type TransformOrigin = Translate;

/// `scale`: a factor for each axis.
pub type Scale = DVec3;

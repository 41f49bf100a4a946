//! What CSS Transforms makes of a style: its matrices, and what stops it from keeping its depth.
//!
//! These are functions of a style and a reference box alone, so CSS boxes and SVG elements share them.

mod motion;

use kurbo::{Affine, Point, Rect, Vec2};
use multiplane_css::Style;
use multiplane_css::values::{BlendMode, Isolation};
use multiplane_geometry::glam::{DMat4, DVec3};
use multiplane_geometry::{TransformFunction, about, perspective};

pub use motion::Track;
pub(crate) use motion::{Container, track};

/// Whether any of the properties that make up the transformation matrix has a value.
pub(crate) fn has_transform(style: &Style) -> bool {
    let own = &style.transform;
    !own.transform.is_none()
        || own.translate.is_some()
        || own.rotate.is_some()
        || own.scale.is_some()
        || style.offset.path.is_some()
}

/// What forces the used value of `transform-style` to `flat` (§7.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FlatteningCause {
    /// The box is not transformable.
    Display,
    Overflow,
    Clip,
    ContentVisibility,
    Contain,
    Opacity,
    Filter,
    BackdropFilter,
    ClipPath,
    Isolation,
    MaskImage,
    MaskBorder,
    MixBlendMode,
    WillChange,
    /// An animation of a grouping property, which acts as `will-change` does.
    Animation,
}

impl FlatteningCause {
    /// The longhand that declares it.
    pub(crate) fn property(self) -> &'static str {
        match self {
            Self::Display => "display",
            Self::Overflow => "overflow-x",
            Self::Clip => "clip",
            Self::ContentVisibility => "content-visibility",
            Self::Contain => "contain",
            Self::Opacity => "opacity",
            Self::Filter => "filter",
            Self::BackdropFilter => "backdrop-filter",
            Self::ClipPath => "clip-path",
            Self::Isolation => "isolation",
            Self::MaskImage => "mask-image",
            Self::MaskBorder => "mask-border-source",
            Self::MixBlendMode => "mix-blend-mode",
            Self::WillChange => "will-change",
            Self::Animation => "animation-name",
        }
    }
}

/// The first property that makes an element a group, if one does.
pub(crate) fn group_effect(style: &Style) -> Option<FlatteningCause> {
    let effects = &style.effects;
    let cause = if effects.opacity < 1.0 {
        FlatteningCause::Opacity
    } else if !effects.filter.is_empty() {
        FlatteningCause::Filter
    } else if !effects.backdrop_filter.is_empty() {
        FlatteningCause::BackdropFilter
    } else if effects.clip_path.is_some() {
        FlatteningCause::ClipPath
    } else if effects.isolation == Isolation::Isolate {
        FlatteningCause::Isolation
    } else if style.mask.image.iter().any(Option::is_some) {
        FlatteningCause::MaskImage
    } else if style.mask.border_source.is_some() {
        FlatteningCause::MaskBorder
    } else if effects.mix_blend_mode != BlendMode::Normal {
        FlatteningCause::MixBlendMode
    } else if effects.will_change.grouping {
        FlatteningCause::WillChange
    } else if style.will_change().grouping {
        FlatteningCause::Animation
    } else {
        return None;
    };
    Some(cause)
}

/// The transformation matrix (§6), in the coordinates that `reference` is in. `container` is asked
/// for only if the element is on a motion path.
pub(crate) fn matrix<'a>(
    style: &Style,
    reference: Rect,
    container: impl FnOnce() -> Container<'a>,
) -> DMat4 {
    let own = &style.transform;
    let size = reference.size();
    let origin = own.origin.resolve(size) + DVec3::new(reference.x0, reference.y0, 0.0);

    let mut product = None;
    let mut multiply = |step: DMat4| match &mut product {
        Some(product) => *product *= step,
        None => product = Some(step),
    };
    if let Some(translate) = &own.translate {
        multiply(DMat4::from_translation(translate.resolve(size)));
    }
    if let Some(rotation) = own.rotate {
        multiply(rotation.to_matrix());
    }
    if let Some(scale) = own.scale {
        multiply(DMat4::from_scale(scale));
    }
    if let Some(path) = &style.offset.path {
        let origin = Point::new(origin.x, origin.y);
        multiply(motion::matrix(style, path, reference, origin, &container()));
    }
    if !own.transform.is_none() {
        multiply(own.transform.to_matrix(size));
    }

    match product {
        Some(product) => finite_or_singular(about(origin, product)),
        None => DMat4::IDENTITY,
    }
}

/// The perspective matrix (§8, §9), in the coordinates that `reference` is in.
pub(crate) fn perspective_matrix(style: &Style, reference: Rect) -> DMat4 {
    let Some(distance) = style.transform.perspective else {
        return DMat4::IDENTITY;
    };
    let origin = style.transform.perspective_origin.resolve(reference);
    about(DVec3::new(origin.x, origin.y, 0.0), perspective(distance))
}

/// A matrix that has overflowed is as good as singular, which hides its element.
pub(crate) fn finite_or_singular(matrix: DMat4) -> DMat4 {
    if matrix.is_finite() {
        matrix
    } else {
        DMat4::ZERO
    }
}

pub(crate) fn translation(by: Vec2) -> DMat4 {
    DMat4::from_translation(DVec3::new(by.x, by.y, 0.0))
}

pub(crate) fn to_matrix(affine: Affine) -> DMat4 {
    if affine.is_finite() {
        TransformFunction::<f64>::Matrix(affine.as_coeffs()).to_matrix()
    } else {
        DMat4::ZERO
    }
}

/// What a matrix does to the plane z = 0, leaving out perspective.
pub(crate) fn to_affine(matrix: &DMat4) -> Affine {
    let coefficients = [
        matrix.x_axis.x,
        matrix.x_axis.y,
        matrix.y_axis.x,
        matrix.y_axis.y,
        matrix.w_axis.x,
        matrix.w_axis.y,
    ];
    Affine::new(coefficients.map(|value| value / matrix.w_axis.w))
}

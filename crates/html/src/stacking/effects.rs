//! The effects of a group that need nothing painted: all but filters, masks and `<clipPath>`s.

use multiplane_css::Style;
use multiplane_css::values::{self as css, BasicShape, ClipPath, GeometryBox, Isolation};
use multiplane_raster::{BlendMode, Effects, RoundedBox, Shape};

use crate::style::used_fill_rule;

/// `reference` gives the element's reference boxes.
pub(crate) fn unmasked_effects(
    style: &Style,
    reference: impl Fn(GeometryBox) -> RoundedBox,
) -> Effects {
    let own = &style.effects;
    let mut effects = Effects::default();
    effects.opacity = own.opacity;
    effects.blend = blend_mode(own.mix_blend_mode);
    effects.isolate = own.isolation == Isolation::Isolate;
    effects.clip = match &own.clip_path {
        Some(ClipPath::Box(kind)) => Some(reference(*kind).into()),
        Some(ClipPath::Shape(shape, kind)) => Some(basic_shape(shape, &reference(*kind))),
        Some(ClipPath::Url(_)) | None => None,
    };
    effects
}

fn basic_shape(shape: &BasicShape, reference: &RoundedBox) -> Shape {
    // The rasterizer draws a rounded box exactly, and a path only as closely as it is flattened.
    if let Some((rect, radii)) = shape.to_rounded_rect(reference.rect()) {
        return RoundedBox::new(rect, radii).into();
    }
    let rule = used_fill_rule(shape.fill_rule());
    Shape::path(shape.to_path(reference.rect()), rule)
}

pub(crate) fn blend_mode(mode: css::BlendMode) -> BlendMode {
    match mode {
        css::BlendMode::Normal => BlendMode::Normal,
        css::BlendMode::Multiply => BlendMode::Multiply,
        css::BlendMode::Screen => BlendMode::Screen,
        css::BlendMode::Overlay => BlendMode::Overlay,
        css::BlendMode::Darken => BlendMode::Darken,
        css::BlendMode::Lighten => BlendMode::Lighten,
        css::BlendMode::ColorDodge => BlendMode::ColorDodge,
        css::BlendMode::ColorBurn => BlendMode::ColorBurn,
        css::BlendMode::HardLight => BlendMode::HardLight,
        css::BlendMode::SoftLight => BlendMode::SoftLight,
        css::BlendMode::Difference => BlendMode::Difference,
        css::BlendMode::Exclusion => BlendMode::Exclusion,
        css::BlendMode::Hue => BlendMode::Hue,
        css::BlendMode::Saturation => BlendMode::Saturation,
        css::BlendMode::Color => BlendMode::Color,
        css::BlendMode::Luminosity => BlendMode::Luminosity,
        css::BlendMode::PlusLighter => BlendMode::PlusLighter,
    }
}

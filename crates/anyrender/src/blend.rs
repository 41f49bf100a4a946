//! peniko's blend modes and compositing operators, as the rasterizer's.

use multiplane_raster::{BlendMode, Effects};
use peniko::{Compose, Mix};

/// Effects that mix and compose as `mode` does.
pub(crate) fn effects(mode: peniko::BlendMode) -> Effects {
    let mix = of_mix(mode.mix);
    match of_compose(mode.compose) {
        BlendMode::Normal => Effects::default().with_blend(mix),
        operator => Effects::default().with_blend(operator).with_mix(mix),
    }
}

pub(crate) fn of_mix(mix: Mix) -> BlendMode {
    match mix {
        Mix::Normal => BlendMode::Normal,
        Mix::Multiply => BlendMode::Multiply,
        Mix::Screen => BlendMode::Screen,
        Mix::Overlay => BlendMode::Overlay,
        Mix::Darken => BlendMode::Darken,
        Mix::Lighten => BlendMode::Lighten,
        Mix::ColorDodge => BlendMode::ColorDodge,
        Mix::ColorBurn => BlendMode::ColorBurn,
        Mix::HardLight => BlendMode::HardLight,
        Mix::SoftLight => BlendMode::SoftLight,
        Mix::Difference => BlendMode::Difference,
        Mix::Exclusion => BlendMode::Exclusion,
        Mix::Hue => BlendMode::Hue,
        Mix::Saturation => BlendMode::Saturation,
        Mix::Color => BlendMode::Color,
        Mix::Luminosity => BlendMode::Luminosity,
    }
}

fn of_compose(compose: Compose) -> BlendMode {
    match compose {
        Compose::Clear => BlendMode::Clear,
        Compose::Copy => BlendMode::Copy,
        Compose::Dest => BlendMode::Destination,
        Compose::SrcOver => BlendMode::Normal,
        Compose::DestOver => BlendMode::DestinationOver,
        Compose::SrcIn => BlendMode::SourceIn,
        Compose::DestIn => BlendMode::DestinationIn,
        Compose::SrcOut => BlendMode::SourceOut,
        Compose::DestOut => BlendMode::DestinationOut,
        Compose::SrcAtop => BlendMode::SourceAtop,
        Compose::DestAtop => BlendMode::DestinationAtop,
        Compose::Xor => BlendMode::Xor,
        // They differ only above 1, which eight bits cannot hold.
        Compose::Plus | Compose::PlusLighter => BlendMode::PlusLighter,
    }
}

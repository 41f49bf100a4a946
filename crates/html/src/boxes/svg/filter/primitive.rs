//! The attributes of each filter primitive.

use kurbo::Vec2;
use multiplane_css::Style;
use multiplane_raster::filter::{
    Channel, Convolution, EdgeMode, Noise, Primitive, Transfer, Turbulence,
};
use multiplane_raster::{BlendMode, Color};

use super::reader::Reader;
use super::{color, lighting};
use crate::style::{faded, used_color};

/// What browsers make of a primitive that lacks something that it needs.
pub(super) const NOTHING: Primitive = Primitive::Flood(Color::TRANSPARENT);

pub(super) const PASS_THROUGH: Primitive = Primitive::Offset(Vec2::ZERO);

const BLEND_MODES: &[(&str, BlendMode)] = &[
    ("normal", BlendMode::Normal),
    ("multiply", BlendMode::Multiply),
    ("screen", BlendMode::Screen),
    ("overlay", BlendMode::Overlay),
    ("darken", BlendMode::Darken),
    ("lighten", BlendMode::Lighten),
    ("color-dodge", BlendMode::ColorDodge),
    ("color-burn", BlendMode::ColorBurn),
    ("hard-light", BlendMode::HardLight),
    ("soft-light", BlendMode::SoftLight),
    ("difference", BlendMode::Difference),
    ("exclusion", BlendMode::Exclusion),
    ("hue", BlendMode::Hue),
    ("saturation", BlendMode::Saturation),
    ("color", BlendMode::Color),
    ("luminosity", BlendMode::Luminosity),
];

const OPERATORS: &[(&str, BlendMode)] = &[
    ("over", BlendMode::Normal),
    ("in", BlendMode::SourceIn),
    ("out", BlendMode::SourceOut),
    ("atop", BlendMode::SourceAtop),
    ("xor", BlendMode::Xor),
    ("lighter", BlendMode::PlusLighter),
];

const EDGE_MODES: &[(&str, EdgeMode)] = &[
    ("none", EdgeMode::Transparent),
    ("duplicate", EdgeMode::Duplicate),
    ("wrap", EdgeMode::Wrap),
    ("mirror", EdgeMode::Mirror),
];

const CHANNELS: &[(&str, Channel)] = &[
    ("R", Channel::Red),
    ("G", Channel::Green),
    ("B", Channel::Blue),
    ("A", Channel::Alpha),
];

/// Any primitive but `<feImage>`, or `None` if the element is not one.
pub(super) fn read(reader: &Reader<'_, '_>, style: &Style) -> Option<Primitive> {
    let flood_color = || {
        faded(
            used_color(&style.svg.flood_color, style),
            style.svg.flood_opacity,
        )
    };
    let offset = |default| {
        let x = reader.number("dx").unwrap_or(default);
        let y = reader.number("dy").unwrap_or(default);
        Vec2::new(x, y)
    };

    Some(match reader.name() {
        "feFlood" => Primitive::Flood(flood_color()),
        "feTurbulence" => turbulence(reader),
        "feColorMatrix" => color::matrix(reader),
        "feComponentTransfer" => color::transfer(reader),
        "feBlend" => Primitive::Blend(reader.keyword("mode", BLEND_MODES).unwrap_or_default()),
        "feComposite" => composite(reader),
        "feMerge" => Primitive::Merge,
        "feOffset" => Primitive::Offset(offset(0.0)),
        "feTile" => Primitive::Tile,
        "feGaussianBlur" => blur(reader),
        "feDropShadow" => Primitive::DropShadow {
            offset: offset(2.0),
            deviation: reader
                .magnitudes("stdDeviation")
                .unwrap_or(Vec2::splat(2.0)),
            color: flood_color(),
        },
        "feMorphology" => morphology(reader),
        "feConvolveMatrix" => convolution(reader).unwrap_or(NOTHING),
        "feDisplacementMap" => Primitive::Displace {
            scale: Vec2::splat(reader.number("scale").unwrap_or(0.0)),
            x: reader
                .keyword("xChannelSelector", CHANNELS)
                .unwrap_or(Channel::Alpha),
            y: reader
                .keyword("yChannelSelector", CHANNELS)
                .unwrap_or(Channel::Alpha),
        },
        "feDiffuseLighting" | "feSpecularLighting" => {
            lighting::read(reader, style).unwrap_or(NOTHING)
        }
        _ => return None,
    })
}

fn turbulence(reader: &Reader<'_, '_>) -> Primitive {
    let kinds = [
        ("turbulence", Noise::Turbulent),
        ("fractalNoise", Noise::Fractal),
    ];
    let noise = reader.keyword("type", &kinds).unwrap_or(Noise::Turbulent);
    let frequency = reader.magnitudes("baseFrequency").unwrap_or_default();
    let octaves = reader.number("numOctaves");
    let stitches = reader.keyword("stitchTiles", &[("stitch", true), ("noStitch", false)]);

    let mut turbulence = Turbulence::new(noise, frequency);
    turbulence.octaves = octaves.unwrap_or(1.0).round() as u32;
    turbulence.seed = reader.number("seed").unwrap_or(0.0) as i32;
    turbulence.stitches = stitches.unwrap_or(false);
    Primitive::Turbulence(turbulence)
}

fn composite(reader: &Reader<'_, '_>) -> Primitive {
    if reader.text("operator") == Some("arithmetic") {
        return Primitive::Arithmetic(
            ["k1", "k2", "k3", "k4"].map(|name| reader.factor(name, 0.0)),
        );
    }
    Primitive::Blend(reader.keyword("operator", OPERATORS).unwrap_or_default())
}

fn blur(reader: &Reader<'_, '_>) -> Primitive {
    let deviation = reader.magnitudes("stdDeviation").unwrap_or_default();
    if deviation == Vec2::ZERO {
        return PASS_THROUGH;
    }
    let edges = reader.keyword("edgeMode", EDGE_MODES).unwrap_or_default();
    Primitive::Blur { deviation, edges }
}

fn morphology(reader: &Reader<'_, '_>) -> Primitive {
    let radius = reader.magnitudes("radius").unwrap_or_default();
    match reader.keyword("operator", &[("erode", false), ("dilate", true)]) {
        Some(true) => Primitive::Dilate(radius),
        _ => Primitive::Erode(radius),
    }
}

/// `None` if its attributes do not fit together.
fn convolution(reader: &Reader<'_, '_>) -> Option<Primitive> {
    const OUTCOME: &str = "the primitive draws nothing";

    let order = reader.pair("order").unwrap_or(Vec2::splat(3.0)).trunc();
    let mut weights = reader.numbers("kernelMatrix").unwrap_or_default();
    if order.x < 1.0 || order.y < 1.0 || order.x * order.y != weights.len() as f64 {
        reader.warn_of_invalid("kernelMatrix", OUTCOME);
        return None;
    }
    if weights.len() > Convolution::MAX_WEIGHTS {
        let subject = format!("a kernel of more than {} numbers", Convolution::MAX_WEIGHTS);
        reader.warn_of_unsupported("kernelMatrix", subject);
        return Some(PASS_THROUGH);
    }

    // A divisor of zero stands for the default, which keeps the brightness as it is.
    let mut divisor = reader.factor("divisor", 0.0);
    if divisor == 0.0 {
        divisor = weights.iter().sum();
    }
    if divisor != 0.0 {
        for weight in &mut weights {
            *weight /= divisor;
        }
    }

    let target = |attribute, order: f64| {
        let target = reader.number(attribute).unwrap_or(order / 2.0).trunc();
        if !(0.0..order).contains(&target) {
            reader.warn_of_invalid(attribute, OUTCOME);
            return None;
        }
        Some(target as usize)
    };
    let preserves_alpha = reader.keyword("preserveAlpha", &[("true", true), ("false", false)]);

    let mut kernel = Convolution::new(order.x as usize, weights);
    kernel.target_x = target("targetX", order.x)?;
    kernel.target_y = target("targetY", order.y)?;
    kernel.bias = reader.factor("bias", 0.0);
    kernel.edges = reader
        .keyword("edgeMode", EDGE_MODES)
        .unwrap_or(EdgeMode::Duplicate);
    kernel.preserves_alpha = preserves_alpha.unwrap_or(false);
    kernel.spacing = reader.spacing();
    Some(Primitive::Convolve(kernel))
}

/// How many numbers a primitive has in lists.
pub(super) fn count_of_numbers(primitive: &Primitive) -> usize {
    let length = |function: &Transfer| match function {
        Transfer::Table(values) | Transfer::Discrete(values) => values.len(),
        _ => 0,
    };

    match primitive {
        Primitive::Convolve(kernel) => kernel.weights.len(),
        Primitive::ComponentTransfer(functions) => functions.iter().map(length).sum(),
        _ => 0,
    }
}

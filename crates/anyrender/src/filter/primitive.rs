//! anyrender's filter effects, as the rasterizer's primitives.

use anyrender::filters::component_transfer::TransferFunction;
use anyrender::filters::composite::CompositeOperator;
use anyrender::filters::convolution::ConvolutionKernel;
use anyrender::filters::displacement::ColorChannel;
use anyrender::filters::lighting::LightSource;
use anyrender::filters::morphology::MorphologyOperator;
use anyrender::filters::turbulence::{TurbulenceFilter, TurbulenceType};
use anyrender::filters::{self, FilterEffect};
use kurbo::Vec2;
use multiplane_raster::filter::{
    Channel, ColorMatrix, Convolution, EdgeMode, Light, Lighting, Noise, Primitive, Reflection,
    Transfer, Turbulence,
};
use multiplane_raster::geometry::glam::DVec3;
use multiplane_raster::{BlendMode, Picture};

use crate::{blend, brush};

/// Whether an effect reads anything but transparency beyond the sides of its input.
pub(super) fn reads_edges(effect: &FilterEffect) -> bool {
    match effect {
        FilterEffect::GaussianBlur(blur) => blur.edge_mode != filters::EdgeMode::None,
        FilterEffect::DropShadow(shadow) => shadow.edge_mode != filters::EdgeMode::None,
        FilterEffect::ConvolveMatrix(_) | FilterEffect::Tile => true,
        _ => false,
    }
}

/// Whether an effect has lengths, places or directions.
pub(super) fn has_geometry(effect: &FilterEffect) -> bool {
    !matches!(
        effect,
        FilterEffect::Flood(_)
            | FilterEffect::ColorMatrix(_)
            | FilterEffect::ComponentTransfer(_)
            | FilterEffect::Composite(_)
            | FilterEffect::Blend(_)
    )
}

/// The primitive for an effect, without its image or the edge mode of its shadow.
pub(super) fn convert(effect: &FilterEffect) -> Primitive {
    match effect {
        FilterEffect::Flood(color) => Primitive::Flood(brush::color(*color)),
        FilterEffect::GaussianBlur(own) => blur(own.std_deviation, own.edge_mode),
        FilterEffect::DropShadow(shadow) => Primitive::DropShadow {
            offset: Vec2::new(shadow.dx.into(), shadow.dy.into()),
            deviation: both_ways(shadow.std_deviation),
            color: brush::color(shadow.color),
        },
        FilterEffect::ColorMatrix(matrix) => {
            let (rows, _) = matrix.0.as_chunks();
            Primitive::ColorMatrix(ColorMatrix([rows[0], rows[1], rows[2], rows[3]]))
        }
        FilterEffect::ComponentTransfer(functions) => Primitive::ComponentTransfer(Box::new([
            transfer(&functions.red_function),
            transfer(&functions.green_function),
            transfer(&functions.blue_function),
            transfer(&functions.alpha_function),
        ])),
        FilterEffect::Offset(offset) => Primitive::Offset(*offset),
        FilterEffect::Composite(operator) => composite(*operator),
        FilterEffect::Blend(mix) => Primitive::Blend(blend::of_mix(*mix)),
        FilterEffect::Morphology(morphology) => match morphology.operator {
            MorphologyOperator::Erode => Primitive::Erode(both_ways(morphology.radius)),
            MorphologyOperator::Dilate => Primitive::Dilate(both_ways(morphology.radius)),
        },
        FilterEffect::ConvolveMatrix(kernel) => Primitive::Convolve(convolution(kernel)),
        FilterEffect::Turbulence(noise) => Primitive::Turbulence(turbulence(noise)),
        FilterEffect::DisplacementMap(map) => Primitive::Displace {
            scale: both_ways(map.scale),
            x: channel(map.x_channel),
            y: channel(map.y_channel),
        },
        FilterEffect::Image(_) => Primitive::Picture(Picture::default()),
        FilterEffect::Tile => Primitive::Tile,
        FilterEffect::DiffuseLighting(own) => {
            let mut lighting = Lighting::new(light(&own.light_source), Reflection::Diffuse);
            lighting.reflectance = own.diffuse_constant;
            lit(lighting, own.surface_scale, own.kernel_unit_length)
        }
        FilterEffect::SpecularLighting(own) => {
            let reflection = Reflection::Specular(own.specular_exponent);
            let mut lighting = Lighting::new(light(&own.light_source), reflection);
            lighting.reflectance = own.specular_constant;
            lit(lighting, own.surface_scale, own.kernel_unit_length)
        }
    }
}

fn both_ways(length: f32) -> Vec2 {
    Vec2::splat(length.into())
}

pub(super) fn blur(deviation: f32, edges: filters::EdgeMode) -> Primitive {
    Primitive::Blur {
        deviation: both_ways(deviation),
        edges: match edges {
            filters::EdgeMode::Duplicate => EdgeMode::Duplicate,
            filters::EdgeMode::Wrap => EdgeMode::Wrap,
            filters::EdgeMode::Mirror => EdgeMode::Mirror,
            filters::EdgeMode::None => EdgeMode::Transparent,
        },
    }
}

fn transfer(function: &TransferFunction) -> Transfer {
    match function {
        TransferFunction::Identity => Transfer::Identity,
        TransferFunction::Table(values) => Transfer::Table(values.to_vec()),
        TransferFunction::Discrete(values) => Transfer::Discrete(values.clone()),
        TransferFunction::Linear(line) => Transfer::Linear {
            slope: line.slope,
            intercept: line.intercept,
        },
        TransferFunction::Gamma(curve) => Transfer::Gamma {
            amplitude: curve.amplitude,
            exponent: curve.exponent,
            offset: curve.offset,
        },
    }
}

fn composite(operator: CompositeOperator) -> Primitive {
    match operator {
        CompositeOperator::Over => Primitive::Blend(BlendMode::Normal),
        CompositeOperator::In => Primitive::Blend(BlendMode::SourceIn),
        CompositeOperator::Out => Primitive::Blend(BlendMode::SourceOut),
        CompositeOperator::Atop => Primitive::Blend(BlendMode::SourceAtop),
        CompositeOperator::Xor => Primitive::Blend(BlendMode::Xor),
        CompositeOperator::Arithmetic(own) => {
            Primitive::Arithmetic([own.k1, own.k2, own.k3, own.k4])
        }
    }
}

fn convolution(kernel: &ConvolutionKernel) -> Convolution {
    // As in SVG, a divisor of zero stands for the sum of the weights, or else for 1.
    let mut divisor = kernel.divisor;
    if divisor == 0.0 {
        divisor = kernel.values.iter().sum();
    }
    if divisor == 0.0 {
        divisor = 1.0;
    }

    let weights = kernel.values.iter().map(|weight| weight / divisor);
    let mut convolution = Convolution::new(kernel.size as usize, weights.collect());
    convolution.bias = kernel.bias;
    convolution.preserves_alpha = kernel.preserve_alpha;
    convolution
}

fn turbulence(filter: &TurbulenceFilter) -> Turbulence {
    let noise = match filter.turbulence_type {
        TurbulenceType::FractalNoise => Noise::Fractal,
        TurbulenceType::Turbulence => Noise::Turbulent,
    };

    let mut turbulence = Turbulence::new(noise, both_ways(filter.base_frequency));
    turbulence.octaves = filter.num_octaves;
    turbulence.seed = filter.seed.cast_signed();
    turbulence
}

fn channel(channel: ColorChannel) -> Channel {
    match channel {
        ColorChannel::Red => Channel::Red,
        ColorChannel::Green => Channel::Green,
        ColorChannel::Blue => Channel::Blue,
        ColorChannel::Alpha => Channel::Alpha,
    }
}

fn light(source: &LightSource) -> Light {
    let place = |x: f32, y: f32, z: f32| DVec3::new(x.into(), y.into(), z.into());

    match source {
        LightSource::Distant(light) => Light::Distant {
            azimuth: light.azimuth.into(),
            elevation: light.elevation.into(),
        },
        LightSource::Point(light) => Light::Point(place(light.x, light.y, light.z)),
        LightSource::Spot(light) => Light::Spot {
            position: place(light.x, light.y, light.z),
            target: place(light.points_at_x, light.points_at_y, light.points_at_z),
            exponent: light.specular_exponent,
            cone: light.limiting_cone_angle.map(f64::from),
        },
    }
}

/// A light on a surface of this height, whose slope is measured over `spacing` if that is positive.
fn lit(mut lighting: Lighting, height: f32, spacing: f32) -> Primitive {
    lighting.height = height.into();
    if spacing > 0.0 {
        lighting.spacing = Some(both_ways(spacing));
    }
    Primitive::Lighting(lighting)
}

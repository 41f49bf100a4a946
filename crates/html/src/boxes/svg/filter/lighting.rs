//! `<feDiffuseLighting>` and `<feSpecularLighting>`, with their lights.

use multiplane_css::Style;
use multiplane_geometry::glam::DVec3;
use multiplane_raster::filter::{Light, Lighting, Primitive, Reflection};

use super::reader::Reader;
use crate::style::used_color;

/// The greatest `specularExponent` of a surface. The least is 1.
const GREATEST_EXPONENT: f32 = 128.0;

/// `None` if it has no light.
pub(super) fn read(reader: &Reader<'_, '_>, style: &Style) -> Option<Primitive> {
    let light = reader.children().find_map(|child| light(&child))?;

    let mut lighting = Lighting::new(light, Reflection::Diffuse);
    if reader.name() == "feSpecularLighting" {
        let exponent = reader.factor("specularExponent", 1.0);
        lighting.reflection = Reflection::Specular(exponent.clamp(1.0, GREATEST_EXPONENT));
        lighting.reflectance = reader.factor("specularConstant", 1.0);
    } else {
        lighting.reflectance = reader.factor("diffuseConstant", 1.0);
    }

    lighting.color = used_color(&style.svg.lighting_color, style);
    lighting.height = reader.number("surfaceScale").unwrap_or(1.0);
    lighting.spacing = reader.spacing();
    Some(Primitive::Lighting(lighting))
}

/// `None` if the element is no light.
fn light(reader: &Reader<'_, '_>) -> Option<Light> {
    let number = |name| reader.number(name).unwrap_or(0.0);
    let point = |names: [_; 3]| DVec3::from_array(names.map(number));

    Some(match reader.name() {
        "feDistantLight" => Light::Distant {
            azimuth: number("azimuth"),
            elevation: number("elevation"),
        },
        "fePointLight" => Light::Point(point(["x", "y", "z"])),
        "feSpotLight" => Light::Spot {
            position: point(["x", "y", "z"]),
            target: point(["pointsAtX", "pointsAtY", "pointsAtZ"]),
            exponent: spot_exponent(reader),
            cone: reader.number("limitingConeAngle"),
        },
        _ => return None,
    })
}

/// Browsers take the default for one that would brighten the light away from its axis.
fn spot_exponent(reader: &Reader<'_, '_>) -> f32 {
    let exponent = reader.factor("specularExponent", 1.0);
    if exponent > 0.0 { exponent } else { 1.0 }
}

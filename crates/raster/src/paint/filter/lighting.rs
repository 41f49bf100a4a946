//! Phong lighting of a surface whose height is an alpha channel.
//!
//! It is done in pixels, with heights scaled by the mean of the two axes, as in browsers. So a
//! relief looks the same at any size, and a light stays round when its element is stretched.

use kurbo::Affine;
use multiplane_geometry::glam::DVec3;
use multiplane_geometry::sin_cos_degrees;

use super::stage::Stride;
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::filter::{Light, Lighting, Reflection};
use crate::pixel::{alpha, pack};

/// A spot light fades over this range of cosines inside its cone, which smooths the cone's edge.
const CONE_FADE: f64 = 0.016;

/// A light, with what is the same for every pixel worked out.
enum Lamp {
    /// The unit vector toward it.
    Distant(DVec3),
    Point(DVec3),
    Spot {
        position: DVec3,
        axis: DVec3,
        exponent: f32,
        /// That of the cone's angle.
        least_cosine: Option<f64>,
    },
}

/// The light that arrives at a point.
struct Ray {
    to_light: DVec3,
    strength: f32,
}

impl Lamp {
    fn new(light: Light, to_pixels: impl Fn(DVec3) -> DVec3) -> Self {
        match light {
            Light::Distant { azimuth, elevation } => {
                let (y, x) = sin_cos_degrees(azimuth);
                let (z, level) = sin_cos_degrees(elevation);
                Self::Distant(DVec3::new(x * level, y * level, z))
            }
            Light::Point(position) => Self::Point(to_pixels(position)),
            Light::Spot {
                position,
                target,
                exponent,
                cone,
            } => Self::Spot {
                position: to_pixels(position),
                axis: (to_pixels(target) - to_pixels(position)).normalize_or_zero(),
                exponent,
                least_cosine: cone.map(|degrees| sin_cos_degrees(degrees).1),
            },
        }
    }

    fn ray_to(&self, point: DVec3) -> Ray {
        let to_light = match *self {
            Self::Distant(direction) => direction,
            Self::Point(position) | Self::Spot { position, .. } => {
                (position - point).normalize_or_zero()
            }
        };

        let mut strength = 1.0;
        if let Self::Spot {
            axis,
            exponent,
            least_cosine,
            ..
        } = *self
        {
            let cosine = -to_light.dot(axis);
            strength = power(cosine, exponent);
            if let Some(least) = least_cosine {
                strength *= ((cosine - least) / CONE_FADE).clamp(0.0, 1.0) as f32;
            }
        }
        Ray { to_light, strength }
    }
}

/// A cosine to a power. What faces away gives nothing.
fn power(cosine: f64, exponent: f32) -> f32 {
    if cosine <= 0.0 {
        0.0
    } else if exponent == 1.0 {
        cosine as f32
    } else {
        libm::powf(cosine as f32, exponent)
    }
}

/// Lights `area`. `heights` reaches a stride beyond it, and `map` only scales and moves.
pub(super) fn light(
    heights: &Bitmap,
    lighting: &Lighting,
    stride: Stride,
    map: Affine,
    area: Area,
) -> Bitmap {
    let [scale_x, _, _, scale_y, left, top] = map.as_coeffs();
    let scale = DVec3::new(scale_x, scale_y, (scale_x + scale_y) / 2.0);
    let lamp = Lamp::new(lighting.light, |point| {
        point * scale + DVec3::new(left, top, 0.0)
    });
    let level = lighting.height * scale.z / 255.0;

    // The spec divides the Sobel sums by four times the distance between neighbours.
    let tilt_x = -level / f64::from(4 * stride.x);
    let tilt_y = -level / f64::from(4 * stride.y);

    let mut result = Bitmap::new(area);
    for y in area.rows() {
        let rows = [y - stride.y, y, y + stride.y].map(|y| heights.row(heights.area, y));

        for (index, pixel) in result.row_mut(area, y).iter_mut().enumerate() {
            let at = |column: usize, row: usize| {
                f64::from(alpha(rows[row][index + column * stride.x as usize]))
            };
            let column = |x| at(x, 0) + 2.0 * at(x, 1) + at(x, 2);
            let row = |y| at(0, y) + 2.0 * at(1, y) + at(2, y);
            let normal = DVec3::new(
                tilt_x * (column(2) - column(0)),
                tilt_y * (row(2) - row(0)),
                1.0,
            );

            let x = area.x0 + index as i32;
            let ray = lamp.ray_to(DVec3::new(
                f64::from(x) + 0.5,
                f64::from(y) + 0.5,
                level * at(1, 1),
            ));
            *pixel = reflect(lighting, normal.normalize_or_zero(), &ray);
        }
    }
    result
}

fn reflect(lighting: &Lighting, normal: DVec3, ray: &Ray) -> u32 {
    let share = match lighting.reflection {
        Reflection::Diffuse => power(normal.dot(ray.to_light), 1.0),
        Reflection::Specular(exponent) => {
            let halfway = (ray.to_light + DVec3::Z).normalize_or_zero();
            power(normal.dot(halfway), exponent)
        }
    };

    let brightness = 255.0 * lighting.reflectance * share * ray.strength;
    let [red, green, blue, _] = lighting.color.0.map(|channel| channel * brightness);
    match lighting.reflection {
        Reflection::Diffuse => pack([red, green, blue, 255.0]),
        Reflection::Specular(_) => pack([red, green, blue, red.max(green).max(blue)]),
    }
}

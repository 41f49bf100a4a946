//! What `getComputedStyle` gives.

use kurbo::Size;
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::is_2d;

use super::{
    Number, ROUNDING_NOISE, RotationAxis, shortest_scale, shortest_translate, without_noise,
};
use crate::Style;
use crate::values::{Point, Rotation, Scale, Transform, TransformOrigin, Translate};

/// What `getComputedStyle` gives for one property.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResolvedValue {
    /// The property's name.
    pub property: &'static str,
    /// Its value, serialized.
    pub text: String,
}

impl Style {
    /// What `getComputedStyle` gives for each property of CSS Transforms, on a reference box of
    /// this size.
    pub fn resolved_transforms(&self, size: Size) -> [ResolvedValue; 10] {
        let own = &self.transform;
        let value = |property, text| ResolvedValue { property, text };

        [
            value("transform", transform(&own.transform, size)),
            value("translate", or_none(own.translate.as_ref(), translate)),
            value("rotate", or_none(own.rotate, rotate)),
            value("scale", or_none(own.scale, scale)),
            value("transform-origin", origin(&own.origin, size)),
            value("transform-box", own.reference_box.as_str().into()),
            value("transform-style", own.style.as_str().into()),
            value("perspective", or_none(own.perspective, px)),
            value("perspective-origin", point(&own.perspective_origin, size)),
            value(
                "backface-visibility",
                own.backface_visibility.as_str().into(),
            ),
        ]
    }
}

/// A matrix as `matrix()` if that can hold it, and otherwise as `matrix3d()`.
pub fn serialize_matrix(matrix: &DMat4) -> String {
    // A turn out of the plane and back leaves entries that are only nearly 0 and 1.
    let entries = matrix.to_cols_array().map(|entry| {
        let whole = entry.round();
        if (entry - whole).abs() < ROUNDING_NOISE {
            whole
        } else {
            entry
        }
    });

    let matrix = DMat4::from_cols_array(&entries);
    if !is_2d(&matrix) {
        return format!("matrix3d({})", arguments(&entries));
    }

    let DMat4 {
        x_axis,
        y_axis,
        w_axis,
        ..
    } = matrix;
    let affine = [x_axis.x, x_axis.y, y_axis.x, y_axis.y, w_axis.x, w_axis.y];
    format!("matrix({})", arguments(&affine))
}

fn arguments(numbers: &[f64]) -> String {
    let numbers: Vec<String> = numbers
        .iter()
        .map(|&number| Number(number).to_string())
        .collect();
    numbers.join(", ")
}

fn or_none<T>(value: Option<T>, serialize: fn(T) -> String) -> String {
    match value {
        Some(value) => serialize(value),
        None => "none".into(),
    }
}

fn px(length: f64) -> String {
    format!("{}px", Number(length))
}

fn transform(transform: &Transform, size: Size) -> String {
    if transform.is_none() {
        return "none".into();
    }
    serialize_matrix(&transform.to_matrix(size))
}

fn translate(by: &Translate) -> String {
    shortest_translate(&[by.x.to_string(), by.y.to_string(), px(by.z)])
}

fn rotate(rotation: Rotation) -> String {
    let axis = RotationAxis::new(rotation.axis.map(without_noise));
    format!("{}{}deg", axis.text, Number(rotation.angle * axis.sign))
}

fn scale(by: Scale) -> String {
    shortest_scale(&by.to_array().map(|factor| Number(factor).to_string()))
}

fn origin(origin: &TransformOrigin, size: Size) -> String {
    let origin = origin.resolve(size);
    if origin.z == 0.0 {
        return format!("{} {}", px(origin.x), px(origin.y));
    }
    format!("{} {} {}", px(origin.x), px(origin.y), px(origin.z))
}

fn point(point: &Point, size: Size) -> String {
    let point = point.resolve(size.to_rect());
    format!("{} {}", px(point.x), px(point.y))
}

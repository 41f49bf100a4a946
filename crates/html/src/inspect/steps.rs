//! An element's transformation matrix as the product that §6 makes it, with a name for each factor.

use kurbo::Size;
use multiplane_css::Style;
use multiplane_css::values::LengthPercentage;
use multiplane_geometry::TransformFunction::{self, *};
use multiplane_geometry::glam::{DMat4, DVec3};

use crate::transform::Track;

/// One factor of a transformation matrix. It acts around the transform origin.
#[derive(Clone, Debug)]
pub struct Step {
    /// It in CSS, such as `rotate(45deg)` or `scale: 2`.
    pub text: String,
    /// What it does.
    pub function: TransformFunction,
    /// Whether it is the step along a motion path.
    pub is_offset: bool,
}

pub(super) fn of(style: &Style, size: Size, track: Option<&Track>) -> Vec<Step> {
    let own = &style.transform;
    let resolved = style.resolved_transforms(size);
    let individual = |property: &str, function| {
        let value = resolved.iter().find(|value| value.property == property);
        let text = value.map(|value| format!("{property}: {}", value.text));
        Step {
            text: text.unwrap_or_default(),
            function,
            is_offset: false,
        }
    };

    let mut steps = Vec::new();
    if let Some(translate) = &own.translate {
        let DVec3 { x, y, z } = translate.resolve(size);
        steps.push(individual("translate", Translate3d(x, y, z)));
    }
    if let Some(rotation) = own.rotate {
        steps.push(individual("rotate", Rotate3d(rotation)));
    }
    if let Some(scale) = own.scale {
        steps.push(individual("scale", Scale3d(scale)));
    }
    if let Some(track) = track {
        steps.push(Step {
            text: format!("offset-distance: {}", length(&style.offset.distance)),
            is_offset: true,
            function: Matrix3d(Box::new(track.matrix)),
        });
    }

    // Percentages are shown as they were written, unless an animation has mixed them.
    let written = own.transform.functions();
    for (index, function) in own.transform.resolve(size).functions().iter().enumerate() {
        let text = match written {
            Some(written) => text_of(&written[index].map_lengths(length, length)),
            None => text_of(&function.map_lengths(|&x| px(x), |&y| px(y))),
        };
        steps.push(Step {
            text,
            is_offset: false,
            function: function.clone(),
        });
    }
    steps
}

fn text_of(function: &TransformFunction<String>) -> String {
    let angle = |degrees: f64| format!("{}deg", number(degrees));

    match *function {
        Matrix(entries) => format!("matrix({})", numbers(&entries)),
        Matrix3d(ref matrix) if **matrix == DMat4::IDENTITY => "none".into(),
        Matrix3d(_) => "matrix3d(…)".into(),
        Translate(ref x, ref y) if y == "0px" => format!("translate({x})"),
        Translate(ref x, ref y) => format!("translate({x}, {y})"),
        Translate3d(ref x, ref y, z) => format!("translate3d({x}, {y}, {})", px(z)),
        TranslateX(ref x) => format!("translateX({x})"),
        TranslateY(ref y) => format!("translateY({y})"),
        TranslateZ(z) => format!("translateZ({})", px(z)),
        Scale(x, y) if x == y => format!("scale({})", number(x)),
        Scale(x, y) => format!("scale({})", numbers(&[x, y])),
        Scale3d(by) => format!("scale3d({})", numbers(&by.to_array())),
        ScaleX(by) => format!("scaleX({})", number(by)),
        ScaleY(by) => format!("scaleY({})", number(by)),
        ScaleZ(by) => format!("scaleZ({})", number(by)),
        Rotate(by) => format!("rotate({})", angle(by)),
        Rotate3d(by) => {
            let axis = numbers(&by.axis.to_array());
            format!("rotate3d({axis}, {})", angle(by.angle))
        }
        RotateX(by) => format!("rotateX({})", angle(by)),
        RotateY(by) => format!("rotateY({})", angle(by)),
        RotateZ(by) => format!("rotateZ({})", angle(by)),
        Skew(x, y) => format!("skew({}, {})", angle(x), angle(y)),
        SkewX(by) => format!("skewX({})", angle(by)),
        SkewY(by) => format!("skewY({})", angle(by)),
        Perspective(distance) if distance.is_infinite() => "perspective(none)".into(),
        Perspective(distance) => format!("perspective({})", px(distance)),
    }
}

fn length(length: &LengthPercentage) -> String {
    match length.as_length() {
        Some(pixels) => px(pixels.into()),
        None => length.to_string(),
    }
}

fn px(length: f64) -> String {
    format!("{}px", number(length))
}

/// With two decimals at most, which is as much as a figure can show.
fn number(value: f64) -> String {
    // Adding zero turns −0 into 0.
    ((value * 100.0).round() / 100.0 + 0.0).to_string()
}

fn numbers(values: &[f64]) -> String {
    let texts: Vec<String> = values.iter().map(|&value| number(value)).collect();
    texts.join(", ")
}

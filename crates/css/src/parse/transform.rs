//! The properties and functions of CSS Transforms (§5, §8, §12).

use multiplane_geometry::TransformFunction;
use multiplane_geometry::glam::{DMat4, DVec3};
use svgtypes::{TransformListParser, TransformListToken};

use super::position::{Grammar, Parts};
use super::{
    Input, angle, angle_or_zero, exact_length, factor, length_percentage, number, unsigned,
};
use crate::calc::finite;
use crate::values::{
    LengthPercentage, Point, Rotation, Scale, Transform, TransformOrigin, Translate,
};

/// The two-dimensional subset (§3) rejects whatever has a third.
fn is_only_2d(input: &Input<'_>) -> bool {
    input.context.environment.only_2d
}

pub(crate) fn transform(input: &mut Input<'_>) -> Option<Transform> {
    if input.take_word("none") {
        return Some(Transform::default());
    }

    let functions = input.repeated(|input| input.function(function))?;
    Some(Transform::from_iter(functions))
}

/// Exactly `N` arguments of one kind.
fn arguments<const N: usize>(
    input: &mut Input<'_>,
    parse: fn(&mut Input<'_>) -> Option<f64>,
) -> Option<[f64; N]> {
    input.comma_separated(parse)?.try_into().ok()
}

/// A translation is a length, and a perspective is one over a length.
fn zoomed(mut matrix: DMat4, zoom: f64) -> DMat4 {
    for axis in 0..3 {
        matrix.w_axis[axis] *= zoom;
        matrix.col_mut(axis).w /= zoom;
    }
    matrix
}

fn function(name: &str, input: &mut Input<'_>) -> Option<TransformFunction<LengthPercentage>> {
    use TransformFunction::*;

    let function = match name {
        "matrix" => {
            let [a, b, c, d, x, y] = arguments(input, number)?;
            let zoom = input.context.zoom();
            Matrix([a, b, c, d, x * zoom, y * zoom])
        }
        "matrix3d" => {
            let matrix = DMat4::from_cols_array(&arguments(input, number)?);
            Matrix3d(Box::new(zoomed(matrix, input.context.zoom())))
        }
        "translate" => {
            let x = length_percentage(input)?;
            let y = input.after_comma_or(LengthPercentage::ZERO, length_percentage)?;
            Translate(x, y)
        }
        "translate3d" => {
            let x = length_percentage(input)?;
            let y = input.after_comma(length_percentage)?;
            let z = input.after_comma(exact_length)?;
            Translate3d(x, y, z)
        }
        "translatex" => TranslateX(length_percentage(input)?),
        "translatey" => TranslateY(length_percentage(input)?),
        "translatez" => TranslateZ(exact_length(input)?),
        "scale" => {
            let x = factor(input)?;
            let y = input.after_comma_or(x, factor)?;
            Scale(x, y)
        }
        "scale3d" => Scale3d(DVec3::from_array(arguments(input, factor)?)),
        "scalex" => ScaleX(factor(input)?),
        "scaley" => ScaleY(factor(input)?),
        "scalez" => ScaleZ(factor(input)?),
        "rotate" => Rotate(angle_or_zero(input)?),
        "rotate3d" => {
            let x = number(input)?;
            let y = input.after_comma(number)?;
            let z = input.after_comma(number)?;
            let angle = input.after_comma(angle_or_zero)?;
            Rotate3d(Rotation {
                axis: DVec3::new(x, y, z),
                angle,
            })
        }
        "rotatex" => RotateX(angle_or_zero(input)?),
        "rotatey" => RotateY(angle_or_zero(input)?),
        "rotatez" => RotateZ(angle_or_zero(input)?),
        "skew" => {
            let x = angle_or_zero(input)?;
            let y = input.after_comma_or(0.0, angle_or_zero)?;
            Skew(x, y)
        }
        "skewx" => SkewX(angle_or_zero(input)?),
        "skewy" => SkewY(angle_or_zero(input)?),
        "perspective" => Perspective(perspective(input)?.unwrap_or(f64::INFINITY)),
        _ => return None,
    };

    if function.is_3d() && is_only_2d(input) {
        return None;
    }
    Some(function)
}

pub(crate) fn translate(input: &mut Input<'_>) -> Option<Translate> {
    let x = length_percentage(input)?;
    let Some(y) = length_percentage(input) else {
        return Some(Translate {
            x,
            y: LengthPercentage::ZERO,
            z: 0.0,
        });
    };

    let z = exact_length(input);
    if z.is_some() && is_only_2d(input) {
        return None;
    }
    Some(Translate {
        x,
        y,
        z: z.unwrap_or(0.0),
    })
}

/// The axis of `rotate`: a letter, or three numbers.
pub(crate) fn axis(input: &mut Input<'_>) -> Option<DVec3> {
    if let Some(axis) = input.choose(&[("x", DVec3::X), ("y", DVec3::Y), ("z", DVec3::Z)]) {
        return Some(axis);
    }
    input.attempt(|input| Some(DVec3::new(number(input)?, number(input)?, number(input)?)))
}

pub(crate) fn rotate(input: &mut Input<'_>) -> Option<Rotation> {
    let axis_before = axis(input);
    let angle = angle(input)?;
    let axis = axis_before.or_else(|| axis(input));

    if axis.is_some() && is_only_2d(input) {
        return None;
    }

    // Browsers store a turn about -x as the opposite turn about x, and so for y and z. That decides
    // whether two values share an axis when they are interpolated.
    let axis = axis.unwrap_or(DVec3::Z);
    let zeros = axis.to_array().iter().filter(|&&part| part == 0.0).count();
    if zeros == 2 && axis.min_element() < 0.0 {
        return Some(Rotation {
            axis: axis.abs(),
            angle: -angle,
        });
    }
    Some(Rotation { axis, angle })
}

pub(crate) fn scale(input: &mut Input<'_>) -> Option<Scale> {
    let x = factor(input)?;
    let y = factor(input).unwrap_or(x);
    let z = factor(input);

    if z.is_some() && is_only_2d(input) {
        return None;
    }
    Some(DVec3::new(x, y, z.unwrap_or(1.0)))
}

pub(crate) fn origin(input: &mut Input<'_>) -> Option<TransformOrigin> {
    let parts = Parts::parse(input, Grammar::TransformOrigin)?;
    let Point { x, y } = parts.to_point(input)?;

    let has_both_axes = !parts.x.is_empty() && !parts.y.is_empty();
    let z = if has_both_axes {
        exact_length(input)
    } else {
        None
    };

    if z.is_some() && is_only_2d(input) {
        return None;
    }
    Some(TransformOrigin {
        x,
        y,
        z: z.unwrap_or(0.0),
    })
}

/// The distance to the eye. `None` is `none`.
pub(crate) fn perspective(input: &mut Input<'_>) -> Option<Option<f64>> {
    if input.take_word("none") {
        return Some(None);
    }
    unsigned(input, exact_length).map(Some)
}

/// SVG's `transform`, `gradientTransform` and `patternTransform` attributes, which have a syntax of
/// their own.
pub(crate) fn attribute(text: &str) -> Option<Transform> {
    // svgtypes is more lenient about commas than SVG's grammar.
    let without_spaces: String = text.split_ascii_whitespace().collect();
    if without_spaces.ends_with(',') || without_spaces.contains(",)") {
        return None;
    }

    let mut functions = Vec::new();
    for token in TransformListParser::from(text.trim_ascii()) {
        functions.push(attribute_function(token.ok()?));
    }
    Some(Transform::from_iter(functions))
}

fn attribute_function(token: TransformListToken) -> TransformFunction<LengthPercentage> {
    use TransformFunction::*;
    use TransformListToken as Svg;

    let px = |length| LengthPercentage::px(finite(length));
    match token {
        Svg::Matrix { a, b, c, d, e, f } => Matrix([a, b, c, d, e, f].map(finite)),
        Svg::Translate { tx, ty } => Translate(px(tx), px(ty)),
        Svg::Scale { sx, sy } => Scale(finite(sx), finite(sy)),
        Svg::Rotate { angle } => Rotate(finite(angle)),
        Svg::SkewX { angle } => SkewX(finite(angle)),
        Svg::SkewY { angle } => SkewY(finite(angle)),
    }
}

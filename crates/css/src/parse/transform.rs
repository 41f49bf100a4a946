//! The properties and functions of CSS Transforms (§5, §8, §12).

use multiplane_geometry::TransformFunction::{self, *};
use multiplane_geometry::glam::{DMat4, DVec3};

use super::{
    Input, angle, angle_or_zero, exact_length, factor, keyword_or, length_percentage, number,
    position, unsigned,
};
use crate::values::{self, LengthPercentage, Rotation, Transform, TransformOrigin};

fn numbers<const N: usize>(
    input: &mut Input<'_>,
    parse: fn(&mut Input<'_>) -> Option<f64>,
) -> Option<[f64; N]> {
    input.comma_separated(parse)?.try_into().ok()
}

/// An argument that may be left out.
fn optional<T>(
    input: &mut Input<'_>,
    parse: fn(&mut Input<'_>) -> Option<T>,
    default: T,
) -> Option<T> {
    if input.delim(',') {
        parse(input)
    } else {
        Some(default)
    }
}

fn function(name: &str, input: &mut Input<'_>) -> Option<TransformFunction<LengthPercentage>> {
    let function = match name {
        "matrix" => Matrix(numbers(input, number)?),
        "matrix3d" => Matrix3d(Box::new(DMat4::from_cols_array(&numbers(input, number)?))),
        "translate" => Translate(
            length_percentage(input)?,
            optional(input, length_percentage, LengthPercentage::ZERO)?,
        ),
        "translate3d" => Translate3d(
            length_percentage(input)?,
            length_percentage(input.expect(',')?)?,
            exact_length(input.expect(',')?)?,
        ),
        "translatex" => TranslateX(length_percentage(input)?),
        "translatey" => TranslateY(length_percentage(input)?),
        "translatez" => TranslateZ(exact_length(input)?),
        "scale" => {
            let x = factor(input)?;
            Scale(x, optional(input, factor, x)?)
        }
        "scale3d" => Scale3d(numbers::<3>(input, factor)?.into()),
        "scalex" => ScaleX(factor(input)?),
        "scaley" => ScaleY(factor(input)?),
        "scalez" => ScaleZ(factor(input)?),
        "rotate" => Rotate(angle_or_zero(input)?),
        "rotate3d" => {
            let axis = DVec3::new(
                number(input)?,
                number(input.expect(',')?)?,
                number(input.expect(',')?)?,
            );
            Rotate3d(Rotation {
                axis,
                angle: angle_or_zero(input.expect(',')?)?,
            })
        }
        "rotatex" => RotateX(angle_or_zero(input)?),
        "rotatey" => RotateY(angle_or_zero(input)?),
        "rotatez" => RotateZ(angle_or_zero(input)?),
        "skew" => Skew(angle_or_zero(input)?, optional(input, angle_or_zero, 0.0)?),
        "skewx" => SkewX(angle_or_zero(input)?),
        "skewy" => SkewY(angle_or_zero(input)?),
        "perspective" => Perspective(perspective(input)?.unwrap_or(f64::INFINITY)),
        _ => return None,
    };
    allows(input, function.is_3d()).then_some(function)
}

/// The two-dimensional subset (§3) rejects whatever has a third.
fn allows(input: &Input<'_>, is_3d: bool) -> bool {
    !(is_3d && input.context.environment.only_2d)
}

pub(crate) fn transform(input: &mut Input<'_>) -> Option<Transform> {
    if input.word("none") {
        Some(Transform::default())
    } else {
        input
            .repeated(|input| input.function(function))
            .map(Transform::from_iter)
    }
}

pub(crate) fn translate(input: &mut Input<'_>) -> Option<Option<values::Translate>> {
    keyword_or("none", |input: &mut Input<'_>| {
        let (x, y) = (length_percentage(input)?, length_percentage(input));
        let z = y.as_ref().and_then(|_| exact_length(input));
        allows(input, z.is_some()).then(|| values::Translate {
            x,
            y: y.unwrap_or(LengthPercentage::ZERO),
            z: z.unwrap_or(0.0),
        })
    })(input)
}

pub(crate) fn axis(input: &mut Input<'_>) -> Option<DVec3> {
    let named = input.choose(&[("x", DVec3::X), ("y", DVec3::Y), ("z", DVec3::Z)]);
    named.or_else(|| {
        input.attempt(|input| Some(DVec3::new(number(input)?, number(input)?, number(input)?)))
    })
}

pub(crate) fn rotate(input: &mut Input<'_>) -> Option<Option<Rotation>> {
    keyword_or("none", |input: &mut Input<'_>| {
        let (before, angle) = (axis(input), angle(input)?);
        let axis = before.or_else(|| axis(input));
        allows(input, axis.is_some()).then(|| Rotation {
            axis: axis.unwrap_or(DVec3::Z),
            angle,
        })
    })(input)
}

pub(crate) fn scale(input: &mut Input<'_>) -> Option<Option<values::Scale>> {
    keyword_or("none", |input: &mut Input<'_>| {
        let (x, y, z) = (factor(input)?, factor(input), factor(input));
        allows(input, z.is_some()).then(|| DVec3::new(x, y.unwrap_or(x), z.unwrap_or(1.0)))
    })(input)
}

pub(crate) fn origin(input: &mut Input<'_>) -> Option<TransformOrigin> {
    let parts = position::parts(input, &[1, 2])?;
    let z = parts
        .iter()
        .all(|part| !part.is_empty())
        .then(|| exact_length(input))
        .flatten();
    let values::Point { x, y } = position::from_parts(input, parts);
    allows(input, z.is_some()).then(|| TransformOrigin {
        x,
        y,
        z: z.unwrap_or(0.0),
    })
}

pub(crate) fn perspective(input: &mut Input<'_>) -> Option<Option<f64>> {
    keyword_or("none", |input: &mut Input<'_>| {
        unsigned(input, exact_length)
    })(input)
}

/// SVG's `transform`, `gradientTransform` and `patternTransform` attributes, which have a syntax of their own.
pub(crate) fn attribute(text: &str) -> Option<Transform> {
    use svgtypes::TransformListToken as Svg;
    let text = text.trim_matches(|c: char| c.is_ascii_whitespace());
    // svgtypes is more lenient about commas than SVG's grammar.
    let tight: String = text.chars().filter(|c| !c.is_ascii_whitespace()).collect();
    if tight.ends_with(',') || tight.contains(",)") {
        return None;
    }
    let (px, finite) = (
        |length| LengthPercentage::px(crate::calc::finite(length)),
        crate::calc::finite,
    );
    let function = |token| match token {
        Svg::Matrix { a, b, c, d, e, f } => Matrix([a, b, c, d, e, f].map(finite)),
        Svg::Translate { tx, ty } => Translate(px(tx), px(ty)),
        Svg::Scale { sx, sy } => Scale(finite(sx), finite(sy)),
        Svg::Rotate { angle } => Rotate(finite(angle)),
        Svg::SkewX { angle } => SkewX(finite(angle)),
        Svg::SkewY { angle } => SkewY(finite(angle)),
    };
    svgtypes::TransformListParser::from(text)
        .map(|token| token.ok().map(function))
        .collect()
}

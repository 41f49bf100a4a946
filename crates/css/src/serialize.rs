//! The properties of CSS Transforms as text: resolved values (§2.1) and specified ones (§5.1).

use std::fmt;

use kurbo::Size;
use multiplane_geometry::glam::{DMat4, DVec3};

use crate::Style;
use crate::calc::Calculator;
use crate::parse::{self, Input, position};
use crate::properties::{Longhand, detached};
use crate::token::{Token, tokenize};
use crate::unit::{Dimension, Unit};
use crate::values::{LengthPercentage, Mix};

/// A number with six significant digits, as browsers write it.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // What is this small is rounding noise, in anything that a page can hold.
        let value = if self.0.abs() < 1e-12 {
            0.0
        } else {
            crate::calc::finite(self.0)
        };
        let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(0.0);
        if rounded == 0.0 || (1e-6..1e21).contains(&rounded.abs()) {
            write!(f, "{rounded}")
        } else {
            write!(f, "{rounded:e}")
        }
    }
}

impl fmt::Display for LengthPercentage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Mix::Calc(calc) = &self.0 {
            write!(f, "calc({calc})")
        } else {
            self.to_calc().fmt(f)
        }
    }
}

fn join(numbers: &[f64], unit: &str, separator: &str) -> String {
    numbers
        .iter()
        .map(|&number| format!("{}{unit}", Number(number)))
        .collect::<Vec<_>>()
        .join(separator)
}

/// A matrix as `matrix()` if that can hold it, and otherwise as `matrix3d()`.
pub fn serialize_matrix(matrix: &DMat4) -> String {
    let m = matrix.to_cols_array().map(|value| {
        if (value - value.round()).abs() < 1e-12 {
            value.round()
        } else {
            value
        }
    });
    if multiplane_geometry::is_2d(&DMat4::from_cols_array(&m)) {
        format!(
            "matrix({})",
            join(&[m[0], m[1], m[4], m[5], m[12], m[13]], "", ", ")
        )
    } else {
        format!("matrix3d({})", join(&m, "", ", "))
    }
}

/// The axis of `rotate`, with a space after it if there is any, and the sign that its angle then needs.
fn axis(axis: DVec3) -> (String, f64) {
    match axis.to_array() {
        [x, 0.0, 0.0] if x != 0.0 => ("x ".into(), x.signum()),
        [0.0, y, 0.0] if y != 0.0 => ("y ".into(), y.signum()),
        [0.0, 0.0, z] if z != 0.0 => (String::new(), z.signum()),
        numbers => (join(&numbers, "", " ") + " ", 1.0),
    }
}

/// Three components, without those at the end that go without saying.
fn shortest([x, y, z]: [String; 3], [implied_y, implied_z]: [&str; 2]) -> String {
    if z != implied_z {
        format!("{x} {y} {z}")
    } else if y != implied_y {
        format!("{x} {y}")
    } else {
        x
    }
}

fn scale(factors: [String; 3]) -> String {
    shortest(factors.clone(), [&factors[0], "1"])
}

impl Style {
    /// What `getComputedStyle` gives for each property of CSS Transforms, on a reference box of this size.
    pub fn resolved_transforms(&self, size: Size) -> [(&'static str, String); 10] {
        let (own, none) = (&self.transform, || "none".to_owned());
        let origin = own.origin.resolve(size).to_array();
        let vanishing = own.perspective_origin.resolve(size.to_rect());
        let rotation = |rotation: crate::values::Rotation| {
            let (axis, sign) = axis(
                rotation
                    .axis
                    .map(|value| if value.abs() < 1e-12 { 0.0 } else { value }),
            );
            format!("{axis}{}deg", Number(rotation.angle * sign))
        };
        [
            (
                "transform",
                if own.transform.is_none() {
                    none()
                } else {
                    serialize_matrix(&own.transform.to_matrix(size))
                },
            ),
            (
                "translate",
                own.translate.as_ref().map_or_else(none, |by| {
                    shortest(
                        [by.x.to_string(), by.y.to_string(), join(&[by.z], "px", "")],
                        ["0px"; 2],
                    )
                }),
            ),
            ("rotate", own.rotate.map_or_else(none, rotation)),
            (
                "scale",
                own.scale.map_or_else(none, |by| {
                    scale(by.to_array().map(|factor| Number(factor).to_string()))
                }),
            ),
            (
                "transform-origin",
                join(&origin[..if origin[2] == 0.0 { 2 } else { 3 }], "px", " "),
            ),
            ("transform-box", own.reference_box.as_str().into()),
            ("transform-style", own.style.as_str().into()),
            (
                "perspective",
                own.perspective
                    .map_or_else(none, |distance| join(&[distance], "px", "")),
            ),
            (
                "perspective-origin",
                join(&[vanishing.x, vanishing.y], "px", " "),
            ),
            (
                "backface-visibility",
                own.backface_visibility.as_str().into(),
            ),
        ]
    }
}

/// One argument as it was specified. `expected` says what a bare zero or a percentage stands for.
fn component(token: &Token, expected: Dimension, input: &Input<'_>) -> String {
    match *token {
        Token::Ident(ref name) => name.to_ascii_lowercase(),
        Token::Numeric(value, Unit::PERCENT, _) if expected == Dimension::Number => {
            Number(value / 100.0).to_string()
        }
        Token::Numeric(value, Unit::NONE, _) => {
            join(&[value], Unit::canonical(expected).name(), "")
        }
        Token::Numeric(value, unit, _) => join(&[value], unit.name(), ""),
        _ => {
            let percent = if expected == Dimension::Length {
                expected
            } else {
                Dimension::Percent
            };
            let calculator = Calculator {
                keeps_units: true,
                ..Calculator::with_percent(percent)
            };
            calculator
                .parse(&mut Input::new(std::slice::from_ref(token), input.context))
                .map_or(String::new(), |typed| format!("calc({})", typed.0))
        }
    }
}

fn function(token: &Token, input: &Input<'_>) -> String {
    let Token::Function(name, tokens) = token else {
        return String::new();
    };
    let expected = |index| match &**name {
        "rotate3d" if index < 3 => Dimension::Number,
        _ if name.starts_with("rotate") || name.starts_with("skew") => Dimension::Angle,
        _ if name.starts_with("translate") || &**name == "perspective" => Dimension::Length,
        _ => Dimension::Number,
    };
    let arguments: Vec<_> = tokens
        .iter()
        .step_by(2)
        .enumerate()
        .map(|(index, token)| component(token, expected(index), input))
        .collect();
    let (stem, last) = name.split_at(name.len() - 1);
    let last = if matches!(last, "x" | "y" | "z") && &**name != "matrix" {
        last.to_ascii_uppercase()
    } else {
        last.into()
    };
    format!("{stem}{last}({})", arguments.join(", "))
}

/// How a value of one of the properties of CSS Transforms serializes when it is specified, or `None` if it is invalid.
pub fn specified_transform_value(property: &str, text: &str) -> Option<String> {
    let (longhand, tokens) = (
        Longhand::named(property).filter(|longhand| longhand.group() == "transform")?,
        tokenize(text),
    );
    detached(|context| {
        let mut input = Input::new(&tokens, context);
        input.entirely(|input| longhand.parse(input))?;
        let whole = input;
        let each = |tokens: &[Token], expected| {
            tokens
                .iter()
                .map(|token| component(token, expected, &whole))
                .collect::<Vec<_>>()
        };
        let padded = |parts: Vec<String>, defaults: [&str; 3]| {
            std::array::from_fn(|index| {
                parts
                    .get(index)
                    .map_or(defaults[index], |part| part)
                    .to_owned()
            })
        };
        Some(match longhand {
            _ if tokens[0].is_ident("none") => "none".into(),
            Longhand::Transform => tokens
                .iter()
                .map(|token| function(token, &whole))
                .collect::<Vec<_>>()
                .join(" "),
            Longhand::Translate => shortest(
                padded(each(&tokens, Dimension::Length), ["0px"; 3]),
                ["0px"; 2],
            ),
            Longhand::Scale => scale(padded(
                each(&tokens, Dimension::Number),
                ["", &component(&tokens[0], Dimension::Number, &whole), "1"],
            )),
            Longhand::Rotate => {
                let (before, angle) = (parse::transform::axis(&mut input), input.next()?);
                let (axis, sign) = axis(
                    before
                        .or_else(|| parse::transform::axis(&mut input))
                        .unwrap_or(DVec3::Z),
                );
                let angle = match *angle {
                    Token::Numeric(value, unit, integer) => {
                        Token::Numeric(value * sign, unit, integer)
                    }
                    _ => Token::Function(
                        "calc".into(),
                        [
                            Token::Numeric(sign, Unit::NONE, true),
                            Token::Delim('*'),
                            angle.clone(),
                        ]
                        .into(),
                    ),
                };
                axis + &component(&angle, Dimension::Angle, &whole)
            }
            Longhand::TransformOrigin | Longhand::PerspectiveOrigin => {
                let parts = position::parts(&mut input, &[1, 2, 4])?
                    .into_iter()
                    .flat_map(|part| {
                        if part.is_empty() {
                            vec!["center".into()]
                        } else {
                            each(part, Dimension::Length)
                        }
                    });
                parts
                    .chain(each(input.tokens, Dimension::Length))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
            _ => each(&tokens, Dimension::Length).join(" "),
        })
    })
}

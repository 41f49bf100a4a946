//! `<feColorMatrix>` and `<feComponentTransfer>`.

use multiplane_raster::filter::{ColorMatrix, Primitive, Transfer};

use super::primitive::PASS_THROUGH;
use super::reader::Reader;

#[derive(Clone, Copy)]
enum MatrixKind {
    Matrix,
    Saturate,
    HueRotate,
    LuminanceToAlpha,
}

const MATRIX_KINDS: &[(&str, MatrixKind)] = &[
    ("matrix", MatrixKind::Matrix),
    ("saturate", MatrixKind::Saturate),
    ("hueRotate", MatrixKind::HueRotate),
    ("luminanceToAlpha", MatrixKind::LuminanceToAlpha),
];

pub(super) fn matrix(reader: &Reader<'_, '_>) -> Primitive {
    let kind = reader
        .keyword("type", MATRIX_KINDS)
        .unwrap_or(MatrixKind::Matrix);
    let values = reader.numbers("values").unwrap_or_default();

    let matrix = match (kind, &values[..]) {
        (MatrixKind::LuminanceToAlpha, _) => ColorMatrix::LUMINANCE_TO_ALPHA,
        (MatrixKind::Saturate, &[amount]) => ColorMatrix::saturation(amount),
        (MatrixKind::HueRotate, &[degrees]) => ColorMatrix::hue_rotation(degrees),
        (MatrixKind::Matrix, _) if let (&[red, green, blue, alpha], []) = values.as_chunks() => {
            ColorMatrix([red, green, blue, alpha])
        }
        (_, []) => return PASS_THROUGH,
        _ => {
            reader.warn_of_invalid("values", "was ignored");
            return PASS_THROUGH;
        }
    };
    Primitive::ColorMatrix(matrix)
}

pub(super) fn transfer(reader: &Reader<'_, '_>) -> Primitive {
    const NAMES: [&str; 4] = ["feFuncR", "feFuncG", "feFuncB", "feFuncA"];

    let mut functions = Box::<[Transfer; 4]>::default();
    for child in reader.children() {
        if let Some(channel) = NAMES.iter().position(|&name| name == child.name()) {
            functions[channel] = function(&child);
        }
    }
    Primitive::ComponentTransfer(functions)
}

fn function(reader: &Reader<'_, '_>) -> Transfer {
    let table = || reader.numbers("tableValues").unwrap_or_default();

    let function = reader.parsed("type", |kind| {
        Some(match kind {
            "identity" => Transfer::Identity,
            "table" => Transfer::Table(table()),
            "discrete" => Transfer::Discrete(table()),
            "linear" => Transfer::Linear {
                slope: reader.factor("slope", 1.0),
                intercept: reader.factor("intercept", 0.0),
            },
            "gamma" => Transfer::Gamma {
                amplitude: reader.factor("amplitude", 1.0),
                exponent: reader.factor("exponent", 1.0),
                offset: reader.factor("offset", 0.0),
            },
            _ => return None,
        })
    });
    function.unwrap_or_default()
}

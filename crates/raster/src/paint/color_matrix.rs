//! The filter functions that read no neighbours, as the matrices of Filter Effects §13.1.

use crate::content::Filter;
use crate::pixel::{pack, unpack};

/// The rows for red, green, blue and alpha. Each has a weight for those four, and then an offset.
pub(crate) type ColorMatrix = [[f32; 5]; 4];

/// What red, green and blue each take from the three.
type Mixing = [[f32; 3]; 3];

const UNCHANGED: Mixing = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// The spec gives `grayscale()` more digits than `saturate()` and `hue-rotate()`.
const GREY: Mixing = [[0.2126, 0.7152, 0.0722]; 3];
const ROUGH_GREY: Mixing = [[0.213, 0.715, 0.072]; 3];

const SEPIA: Mixing = [
    [0.393, 0.769, 0.189],
    [0.349, 0.686, 0.168],
    [0.272, 0.534, 0.131],
];

/// What a quarter turn of the hue adds to grey.
const QUARTER_TURN: Mixing = [
    [-0.213, -0.715, 0.928],
    [0.143, 0.140, -0.283],
    [-0.787, 0.715, 0.072],
];

/// Returns `None` for a filter that reads its neighbours.
pub(crate) fn color_matrix(filter: &Filter) -> Option<ColorMatrix> {
    let matrix = match *filter {
        Filter::Blur(_) | Filter::DropShadow(..) => return None,
        Filter::Brightness(amount) => linear(amount, 0.0),
        Filter::Contrast(amount) => linear(amount, 0.5 - 0.5 * amount),
        Filter::Invert(amount) => linear(1.0 - 2.0 * amount.min(1.0), amount.min(1.0)),
        Filter::Grayscale(amount) => toward(&GREY, amount.min(1.0)),
        Filter::Saturate(amount) => toward(&ROUGH_GREY, 1.0 - amount),
        Filter::Sepia(amount) => toward(&SEPIA, amount.min(1.0)),
        Filter::HueRotate(degrees) => hue_rotation(degrees),
        Filter::Opacity(amount) => {
            let mut matrix = linear(1.0, 0.0);
            matrix[3][3] = amount.min(1.0);
            matrix
        }
    };
    Some(matrix)
}

/// A matrix that keeps alpha, from the weight in each row and column of the colours.
fn from_weights(offset: f32, weight: impl Fn(usize, usize) -> f32) -> ColorMatrix {
    let row = |row| [weight(row, 0), weight(row, 1), weight(row, 2), 0.0, offset];
    [row(0), row(1), row(2), [0.0, 0.0, 0.0, 1.0, 0.0]]
}

fn linear(slope: f32, offset: f32) -> ColorMatrix {
    from_weights(offset, |row, column| slope * UNCHANGED[row][column])
}

fn toward(goal: &Mixing, share: f32) -> ColorMatrix {
    from_weights(0.0, |row, column| {
        UNCHANGED[row][column] * (1.0 - share) + goal[row][column] * share
    })
}

fn hue_rotation(degrees: f32) -> ColorMatrix {
    let (sin, cos) = multiplane_geometry::sin_cos_degrees(degrees.into());

    from_weights(0.0, |row, column| {
        let grey = ROUGH_GREY[row][column];
        grey + cos as f32 * (UNCHANGED[row][column] - grey) + sin as f32 * QUARTER_TURN[row][column]
    })
}

#[inline(always)]
pub(super) fn recolor(pixels: &mut [u32], matrix: &ColorMatrix) {
    let fade = matrix[3][3];

    for pixel in pixels {
        // Premultiplied colour goes through the same matrix if the offset is multiplied too.
        let [red, green, blue, alpha] = unpack(*pixel);
        let channel = |row: &[f32; 5]| {
            (row[0] * red + row[1] * green + row[2] * blue + row[4] * alpha) * fade
        };

        *pixel = pack([
            channel(&matrix[0]),
            channel(&matrix[1]),
            channel(&matrix[2]),
            alpha * fade,
        ]);
    }
}

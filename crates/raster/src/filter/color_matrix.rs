//! Colour matrices, and those that the filter functions stand for (Filter Effects §13.1).

use crate::content::Filter;
use crate::fingerprint::Fingerprint;

/// The rows for red, green, blue and alpha. Each has a weight for those four, and then an offset.
/// Channels run from 0 to 1, and are not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorMatrix(pub [[f32; 5]; 4]);

/// What red, green and blue each take from the three.
type Mixing = [[f32; 3]; 3];

const UNCHANGED: Mixing = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

const SAME_ALPHA: [f32; 5] = [0.0, 0.0, 0.0, 1.0, 0.0];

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

impl ColorMatrix {
    /// Makes black, with the luminance as its alpha.
    pub const LUMINANCE_TO_ALPHA: Self = Self([
        [0.0; 5],
        [0.0; 5],
        [0.0; 5],
        [0.2125, 0.7154, 0.0721, 0.0, 0.0],
    ]);

    /// Makes black, and keeps alpha.
    pub(super) const BLACKEN: Self = Self([[0.0; 5], [0.0; 5], [0.0; 5], SAME_ALPHA]);

    /// Multiplies the distance from grey.
    pub fn saturation(amount: f32) -> Self {
        toward(&ROUGH_GREY, 1.0 - amount)
    }

    /// Turns the hue by this many degrees.
    pub fn hue_rotation(degrees: f32) -> Self {
        let (sin, cos) = multiplane_geometry::sin_cos_degrees(degrees.into());

        from_weights(0.0, |row, column| {
            let grey = ROUGH_GREY[row][column];
            grey + cos as f32 * (UNCHANGED[row][column] - grey)
                + sin as f32 * QUARTER_TURN[row][column]
        })
    }

    /// The matrix that a filter function stands for. A blur, a shadow and a graph have none.
    pub fn of(filter: &Filter) -> Option<Self> {
        let matrix = match *filter {
            Filter::Blur(_) | Filter::DropShadow(..) | Filter::Graph(_) => return None,
            Filter::Brightness(amount) => linear(amount, 0.0),
            Filter::Contrast(amount) => linear(amount, 0.5 - 0.5 * amount),
            Filter::Invert(amount) => linear(1.0 - 2.0 * amount.min(1.0), amount.min(1.0)),
            Filter::Grayscale(amount) => toward(&GREY, amount.min(1.0)),
            Filter::Saturate(amount) => Self::saturation(amount),
            Filter::Sepia(amount) => toward(&SEPIA, amount.min(1.0)),
            Filter::HueRotate(degrees) => Self::hue_rotation(degrees),
            Filter::Opacity(amount) => {
                let mut matrix = linear(1.0, 0.0);
                matrix.0[3][3] = amount.min(1.0);
                matrix
            }
        };
        Some(matrix)
    }

    /// Whether each colour is a weighted sum of the three, and alpha stays, as in `saturate()`.
    pub(crate) fn only_mixes_colors(&self) -> bool {
        let [colors @ .., alpha] = &self.0;
        *alpha == SAME_ALPHA && colors.iter().all(|row| row[3..] == [0.0; 2])
    }

    /// Whether colours depend on colours alone, and alpha is at most faded.
    pub(crate) fn keeps_alpha_apart(&self) -> bool {
        let [red, green, blue, alpha] = self.0;
        let crossings = [red[3], green[3], blue[3], alpha[0], alpha[1], alpha[2]];
        crossings == [0.0; 6] && alpha[3] <= 1.0 && alpha[4] == 0.0
    }

    /// Whether it makes something of a transparent pixel.
    pub(super) fn fills_transparency(&self) -> bool {
        self.0[3][4] > 0.0
    }

    pub(crate) fn fingerprint(&self, mut print: Fingerprint) -> Fingerprint {
        for row in self.0 {
            print = print.with_numbers(&row.map(f64::from));
        }
        print
    }
}

/// A matrix that keeps alpha, from the weight in each row and column of the colours.
fn from_weights(offset: f32, weight: impl Fn(usize, usize) -> f32) -> ColorMatrix {
    let row = |row| [weight(row, 0), weight(row, 1), weight(row, 2), 0.0, offset];
    ColorMatrix([row(0), row(1), row(2), SAME_ALPHA])
}

fn linear(slope: f32, offset: f32) -> ColorMatrix {
    from_weights(offset, |row, column| slope * UNCHANGED[row][column])
}

fn toward(goal: &Mixing, share: f32) -> ColorMatrix {
    from_weights(0.0, |row, column| {
        UNCHANGED[row][column] * (1.0 - share) + goal[row][column] * share
    })
}

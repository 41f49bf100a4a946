//! The matrix of a colour space, from the chromaticities of its primaries.
//!
//! XYZ is relative to D50 throughout, as it is in an ICC profile.

use multiplane_geometry::glam::{DMat3, DVec3};

/// The x and y of CIE 1931.
type Chromaticity = [f64; 2];

const D65: Chromaticity = [0.3127, 0.329];

/// The white of the profile connection space.
const D50: DVec3 = DVec3::new(0.9642, 1.0, 0.8249);

/// From XYZ to the responses that are scaled to adapt to another white (ICC.1 Annex E), by columns.
const BRADFORD: DMat3 = DMat3::from_cols_array_2d(&[
    [0.8951, -0.7502, 0.0389],
    [0.2664, 1.7135, -0.0685],
    [-0.1614, 0.0367, 1.0296],
]);

#[derive(Clone, Copy)]
pub(super) struct Primaries {
    /// Red, green and blue.
    colors: [Chromaticity; 3],
    white: Chromaticity,
}

impl Primaries {
    pub(super) const SRGB: Self = Self::at_d65([[0.64, 0.33], [0.3, 0.6], [0.15, 0.06]]);
    const DISPLAY_P3: Self = Self::at_d65([[0.68, 0.32], [0.265, 0.69], [0.15, 0.06]]);

    const fn at_d65(colors: [Chromaticity; 3]) -> Self {
        Self { colors, white: D65 }
    }

    /// The colour primaries with this number in H.273.
    pub(super) fn of_code_point(code: u8) -> Option<Self> {
        Some(match code {
            1 => Self::SRGB,
            // PAL.
            5 => Self::at_d65([[0.64, 0.33], [0.29, 0.6], [0.15, 0.06]]),
            // NTSC.
            6 | 7 => Self::at_d65([[0.63, 0.34], [0.31, 0.595], [0.155, 0.07]]),
            // BT.2020.
            9 => Self::at_d65([[0.708, 0.292], [0.17, 0.797], [0.131, 0.046]]),
            // The cinema's P3.
            11 => Self {
                white: [0.314, 0.351],
                ..Self::DISPLAY_P3
            },
            12 => Self::DISPLAY_P3,
            _ => return None,
        })
    }

    pub(super) fn of_png(chunk: png::SourceChromaticities) -> Self {
        let [white, red, green, blue] = [chunk.white, chunk.red, chunk.green, chunk.blue]
            .map(|(x, y)| [x.into_value().into(), y.into_value().into()]);
        Self {
            colors: [red, green, blue],
            white,
        }
    }

    /// From the light of the three primaries to XYZ. It is not finite if they span no space.
    pub(super) fn to_xyz(self) -> DMat3 {
        let direction = |[x, y]: Chromaticity| DVec3::new(x, y, 1.0 - x - y);
        let [red, green, blue] = self.colors.map(direction);
        let white = direction(self.white);
        let white = white / white.y;

        // Each primary is as strong as it takes for the three to make white.
        let directions = DMat3::from_cols(red, green, blue);
        let strengths = DMat3::from_diagonal(directions.inverse() * white);

        let gains = DMat3::from_diagonal((BRADFORD * D50) / (BRADFORD * white));
        BRADFORD.inverse() * gains * BRADFORD * directions * strengths
    }
}

/// From XYZ to the light of sRGB's primaries.
pub(super) fn from_xyz_to_srgb() -> DMat3 {
    Primaries::SRGB.to_xyz().inverse()
}

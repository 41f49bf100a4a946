//! The two spaces that filters mix colours in.

use std::sync::{Arc, LazyLock};

use super::transfer::{Tables, tabulate};
use crate::Color;

/// What the levels of a node's red, green and blue stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColorSpace {
    /// Those of the screen, as in the filter functions of CSS.
    #[default]
    Srgb,
    /// Amounts of light, which is SVG's default. They have eight bits, as in browsers.
    LinearRgb,
}

pub(crate) fn to_linear(value: f32) -> f32 {
    if value <= 0.04045 {
        value / 12.92
    } else {
        libm::powf((value + 0.055) / 1.055, 2.4)
    }
}

fn to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 {
        value * 12.92
    } else {
        1.055 * libm::powf(value, 1.0 / 2.4) - 0.055
    }
}

fn tables_of(function: fn(f32) -> f32) -> Arc<Tables> {
    let color = tabulate(function);
    Arc::new([color, color, color, tabulate(|alpha| alpha)])
}

impl ColorSpace {
    /// The tables that bring pixels into this space from the other.
    pub(super) fn conversion(self) -> Arc<Tables> {
        static TO_SRGB: LazyLock<Arc<Tables>> = LazyLock::new(|| tables_of(to_srgb));
        static TO_LINEAR: LazyLock<Arc<Tables>> = LazyLock::new(|| tables_of(to_linear));

        match self {
            Self::Srgb => TO_SRGB.clone(),
            Self::LinearRgb => TO_LINEAR.clone(),
        }
    }

    /// An sRGB colour in this space.
    pub(super) fn express(self, color: Color) -> Color {
        let Color([red, green, blue, alpha]) = color;
        match self {
            Self::Srgb => color,
            Self::LinearRgb => Color([to_linear(red), to_linear(green), to_linear(blue), alpha]),
        }
    }
}

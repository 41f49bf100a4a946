//! The properties of CSS Transforms as text: resolved values (§2.1) and specified ones (§5.1).

mod resolved;
mod specified;

use std::fmt;
use std::ops::Range;

use multiplane_geometry::glam::DVec3;

pub use resolved::{ResolvedValue, serialize_matrix};
pub use specified::specified_transform_value;

use crate::calc::finite;
use crate::values::{LengthKind, LengthPercentage};

/// What is smaller than this is left over from rounding, in anything that a page can hold.
const ROUNDING_NOISE: f64 = 1e-12;

/// The magnitudes that are written with no exponent, as in JavaScript.
const PLAIN_MAGNITUDES: Range<f64> = 1e-6..1e21;

fn without_noise(value: f64) -> f64 {
    if value.abs() < ROUNDING_NOISE {
        0.0
    } else {
        value
    }
}

/// A number with six significant digits, as browsers write it.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = finite(without_noise(self.0));

        // Only the notation with an exponent can round to significant digits.
        let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(0.0);
        if rounded == 0.0 || PLAIN_MAGNITUDES.contains(&rounded.abs()) {
            write!(out, "{rounded}")
        } else {
            write!(out, "{rounded:e}")
        }
    }
}

impl fmt::Display for LengthPercentage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            LengthKind::Length(length) => write!(out, "{}px", Number(*length)),
            LengthKind::Percent(percent) => write!(out, "{}%", Number(*percent)),
            LengthKind::Calc(calc) => write!(out, "calc({calc})"),
        }
    }
}

/// The axis of `rotate`, in its shortest form.
struct RotationAxis {
    /// With a space after it, unless it is empty.
    text: String,
    /// What the angle must be multiplied by, since a letter stands for the positive direction.
    sign: f64,
}

impl RotationAxis {
    fn new(axis: DVec3) -> Self {
        let along = |text: &str, length: f64| Self {
            text: text.into(),
            sign: length.signum(),
        };

        match axis.to_array() {
            [x, 0.0, 0.0] if x != 0.0 => along("x ", x),
            [0.0, y, 0.0] if y != 0.0 => along("y ", y),
            [0.0, 0.0, z] if z != 0.0 => along("", z),
            [x, y, z] => Self {
                text: format!("{} {} {} ", Number(x), Number(y), Number(z)),
                sign: 1.0,
            },
        }
    }
}

/// The one to three components of `translate`, without those at the end that go without saying.
fn shortest_translate(components: &[String]) -> String {
    shortest(components, "0px", "0px")
}

/// The same for `scale`.
fn shortest_scale(components: &[String]) -> String {
    shortest(components, &components[0], "1")
}

fn shortest(mut components: &[String], implied_y: &str, implied_z: &str) -> String {
    if components.len() == 3 && components[2] == implied_z {
        components = &components[..2];
    }
    if components.len() == 2 && components[1] == implied_y {
        components = &components[..1];
    }
    components.join(" ")
}

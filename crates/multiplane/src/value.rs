//! Settings as people write them, on a command line or in a document.

use multiplane_raster::Color;

#[cfg(feature = "figures")]
use crate::picture::Size;

/// Text that does not spell the value that was wanted. It displays as what was expected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidValue(pub(crate) &'static str);

/// Reads a CSS colour, such as `white`, `#223` or `transparent`.
pub fn parse_color(text: &str) -> Result<Color, InvalidValue> {
    const INVALID: InvalidValue =
        InvalidValue("expected a CSS colour, such as white, #223 or transparent");

    let color = color::parse_color(text).map_err(|_| INVALID)?;
    Ok(Color(color.to_alpha_color::<color::Srgb>().components))
}

/// Reads `0.5`, `0.5s` or `500ms`.
pub(crate) fn parse_seconds(text: &str) -> Result<f64, InvalidValue> {
    const INVALID: InvalidValue = InvalidValue("expected a number of seconds, such as 0.5");

    let (number, unit) = match text.strip_suffix("ms") {
        Some(number) => (number, 0.001),
        None => (text.trim_end_matches('s'), 1.0),
    };
    match parse_finite(number) {
        Some(number) if number >= 0.0 => Ok(number * unit),
        _ => Err(INVALID),
    }
}

/// Reads `800x600`.
#[cfg(feature = "figures")]
pub(crate) fn parse_size(text: &str) -> Result<Size, InvalidValue> {
    const INVALID: InvalidValue = InvalidValue("expected a width and a height, such as 800x600");

    let (width, height) = text.split_once(['x', 'X', '×']).ok_or(INVALID)?;
    Ok(Size {
        width: width.trim().parse().map_err(|_| INVALID)?,
        height: height.trim().parse().map_err(|_| INVALID)?,
    })
}

pub(crate) fn parse_finite(text: &str) -> Option<f64> {
    let number: f64 = text.trim().parse().ok()?;
    if !number.is_finite() {
        return None;
    }
    Some(number)
}

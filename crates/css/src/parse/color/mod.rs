//! `<color>` (CSS Color 4 and 5).

mod channels;
mod system;
#[cfg(test)]
mod tests;

use color::{ColorSpaceTag as Space, HueDirection};
use cssparser::color::{parse_hash_color, parse_named_color};

pub(crate) use channels::RelativeChannels;

use super::{Input, Parse, fraction};
use crate::token::Token;
use crate::values::{AbsoluteColor, Color, ColorMixing, Formula, Portion, Rgba};

/// The spaces that `color()` takes.
const PREDEFINED_SPACES: &[(&str, Space)] = &[
    ("srgb", Space::Srgb),
    ("srgb-linear", Space::LinearSrgb),
    ("display-p3", Space::DisplayP3),
    ("a98-rgb", Space::A98Rgb),
    ("prophoto-rgb", Space::ProphotoRgb),
    ("rec2020", Space::Rec2020),
    ("xyz", Space::XyzD65),
    ("xyz-d65", Space::XyzD65),
    ("xyz-d50", Space::XyzD50),
];

/// One more, which the color crate does not have.
const LINEAR_DISPLAY_P3: &str = "display-p3-linear";

/// The spaces that have a function of their own. Colours can be mixed in these too.
const FUNCTION_SPACES: &[(&str, Space)] = &[
    ("lab", Space::Lab),
    ("lch", Space::Lch),
    ("oklab", Space::Oklab),
    ("oklch", Space::Oklch),
    ("hsl", Space::Hsl),
    ("hwb", Space::Hwb),
];

const HUE_DIRECTIONS: &[(&str, HueDirection)] = &[
    ("shorter", HueDirection::Shorter),
    ("longer", HueDirection::Longer),
    ("increasing", HueDirection::Increasing),
    ("decreasing", HueDirection::Decreasing),
];

/// Whether `color-scheme` comes to a dark scheme. The viewer's preference chooses among those
/// that it lists.
pub(crate) fn is_dark_scheme(input: &mut Input<'_>) -> Option<bool> {
    let names = input.repeated(Input::ident)?;
    let has = |scheme: &str| names.iter().any(|name| name.eq_ignore_ascii_case(scheme));

    let environment = input.context.environment;
    if has("normal") {
        return Some(environment.is_dark_by_default);
    }
    Some(has("dark") && (environment.prefers_dark || !has("light")))
}

pub(crate) fn color(input: &mut Input<'_>) -> Option<Color> {
    if let Some(color) = input.attempt(hex_or_named) {
        return Some(color);
    }
    if let Some(color) = input.function(function) {
        return Some(color);
    }
    system::system_color(input).map(Color::from)
}

/// A colour with `currentcolor` resolved.
pub(crate) fn foreground(input: &mut Input<'_>) -> Option<AbsoluteColor> {
    let color = color(input)?;

    // Asking for the current colour would have the value parsed again for each element.
    if let Some(absolute) = color.as_absolute() {
        return Some(absolute);
    }
    Some(color.to_absolute(input.context.current_color()))
}

fn hex_or_named(input: &mut Input<'_>) -> Option<Color> {
    match input.next()? {
        Token::Hash(digits) => {
            let (r, g, b, alpha) = parse_hash_color(digits.as_bytes()).ok()?;
            Some(Rgba::from_bytes([r, g, b], alpha).into())
        }
        token if token.is_ident("transparent") => Some(Color::TRANSPARENT),
        token if token.is_ident("currentcolor") => Some(Color::CURRENT),
        Token::Ident(name) => {
            let (r, g, b) = parse_named_color(name).ok()?;
            Some(Rgba::from_bytes([r, g, b], 1.0).into())
        }
        _ => None,
    }
}

fn function(name: &str, input: &mut Input<'_>) -> Option<Color> {
    match name {
        "color-mix" => color_mix(input),
        "contrast-color" => Some(Formula::Contrast(color(input)?).into()),
        "light-dark" => light_or_dark(input, color),
        _ => channels::function(name, input),
    }
}

/// The argument of `light-dark()` that the element's scheme chooses.
pub(super) fn light_or_dark<T>(input: &mut Input<'_>, parse: impl Parse<T>) -> Option<T> {
    let light = parse(input)?;
    let dark = input.after_comma(parse)?;
    Some(if input.context.is_dark() { dark } else { light })
}

/// `in <color-space> <hue-interpolation-method>?`.
pub(crate) fn mixing(input: &mut Input<'_>) -> Option<ColorMixing> {
    input.expect_word("in")?;
    let space = if input.take_word(LINEAR_DISPLAY_P3) {
        // A straight line in one linear space is straight in all.
        Space::LinearSrgb
    } else {
        input
            .choose(PREDEFINED_SPACES)
            .or_else(|| input.choose(FUNCTION_SPACES))?
    };

    let mut hue = HueDirection::Shorter;
    let has_hue = matches!(space, Space::Hsl | Space::Hwb | Space::Lch | Space::Oklch);
    if has_hue && let Some(direction) = input.choose(HUE_DIRECTIONS) {
        input.expect_word("hue")?;
        hue = direction;
    }
    Some(ColorMixing { space, hue })
}

/// A list of values, each with a percentage on either side or with none (CSS Values 5 §6.1).
pub(super) fn portions<T>(input: &mut Input<'_>, parse: impl Parse<T>) -> Option<Vec<Portion<T>>> {
    let written = input.comma_separated(|input| {
        let share_before = input.attempt(share);
        let value = parse(input)?;
        Some((value, share_before.or_else(|| input.attempt(share))))
    })?;

    // Those with no share divide what the others leave.
    let mut left = 1.0;
    let mut takers = 0.0;
    for (_, share) in &written {
        match share {
            Some(share) => left -= share,
            None => takers += 1.0,
        }
    }

    let mut portions = Vec::with_capacity(written.len());
    for (value, share) in written {
        let share = share.unwrap_or(f32::max(left, 0.0) / takers);
        portions.push(Portion { value, share });
    }
    Some(portions)
}

/// A literal outside 0% to 100% is invalid, and a calculation is clamped.
fn share(input: &mut Input<'_>) -> Option<f32> {
    if let Token::Numeric { value, .. } = input.peek()?
        && !(0.0..=100.0).contains(value)
    {
        return None;
    }
    Some(fraction(input)?.clamp(0.0, 1.0) as f32)
}

fn color_mix(input: &mut Input<'_>) -> Option<Color> {
    let mixing = input.before_comma(mixing).unwrap_or(ColorMixing::OKLAB);
    Some(Formula::Mix(mixing, portions(input, color)?).into())
}

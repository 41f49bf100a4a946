//! `<color>` (CSS Color 4 and 5).

use color::{ColorSpaceTag as Space, DynamicColor, HueDirection};

use super::{Input, fraction};
use crate::calc::{Calculator, Typed};
use crate::token::Token;
use crate::unit::Dimension;
use crate::values::{Color, ColorMixing, Rgba};

#[rustfmt::skip]
const SPACES: &[(&str, Space)] = &[
    ("srgb", Space::Srgb), ("srgb-linear", Space::LinearSrgb), ("display-p3", Space::DisplayP3),
    ("a98-rgb", Space::A98Rgb), ("prophoto-rgb", Space::ProphotoRgb), ("rec2020", Space::Rec2020),
    ("xyz", Space::XyzD65), ("xyz-d65", Space::XyzD65), ("xyz-d50", Space::XyzD50),
    ("lab", Space::Lab), ("lch", Space::Lch), ("oklab", Space::Oklab), ("oklch", Space::Oklch),
    ("hsl", Space::Hsl), ("hwb", Space::Hwb),
];

/// The system colours of a light scheme.
#[rustfmt::skip]
const SYSTEM: &[(&str, u32)] = &[
    ("field", 0xffffff), ("fieldtext", 0),
    ("buttonface", 0xefefef), ("buttontext", 0), ("buttonborder", 0x767676), ("graytext", 0x808080),
    ("linktext", 0x0000ee), ("visitedtext", 0x551a8b), ("activetext", 0xff0000), ("mark", 0xffff00),
    ("marktext", 0), ("highlight", 0x3390ff), ("highlighttext", 0xffffff), ("accentcolor", 0x0075ff),
    ("accentcolortext", 0xffffff), ("window", 0xffffff), ("windowtext", 0),
];

/// Those that a dark scheme changes, in each scheme.
const SCHEMED: &[(&str, [u32; 2])] = &[
    ("canvas", [0xffffff, 0x121212]),
    ("canvastext", [0, 0xffffff]),
];

fn is_dark(input: &Input<'_>) -> bool {
    input
        .context
        .element()
        .is_some_and(|element| element.is_dark)
}

/// Whether `color-scheme` asks for a dark scheme of a viewer who prefers a light one.
pub(crate) fn is_dark_scheme(input: &mut Input<'_>) -> Option<bool> {
    let names = input.repeated(Input::ident)?;
    let has = |scheme: &str| names.iter().any(|name| name.eq_ignore_ascii_case(scheme));
    Some(has("dark") && !has("light"))
}

fn from_bytes((r, g, b, alpha): (u8, u8, u8, f32)) -> Color {
    let [r, g, b] = [r, g, b].map(|channel| f32::from(channel) / 255.0);
    Rgba::new([r, g, b, alpha]).into()
}

pub(crate) fn color(input: &mut Input<'_>) -> Option<Color> {
    let named = input.attempt(|input| match input.next()? {
        Token::Hash(digits) => cssparser::color::parse_hash_color(digits.as_bytes())
            .ok()
            .map(from_bytes),
        token if token.is_ident("transparent") => Some(Color::TRANSPARENT),
        token if token.is_ident("currentcolor") => Some(Color::CURRENT),
        Token::Ident(name) => cssparser::color::parse_named_color(name)
            .ok()
            .map(|(r, g, b)| from_bytes((r, g, b, 1.0))),
        _ => None,
    });
    named.or_else(|| input.function(function)).or_else(|| {
        let of_scheme = input
            .choose(SCHEMED)
            .map(|both| both[usize::from(is_dark(input))]);
        of_scheme
            .or_else(|| input.choose(SYSTEM))
            .map(|rgb| from_bytes(((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8, 1.0)))
    })
}

/// A colour with `currentcolor` resolved.
pub(crate) fn foreground(input: &mut Input<'_>) -> Option<Rgba> {
    let color = color(input)?;
    Some(color.resolve(if color.current == 0.0 {
        Rgba::BLACK
    } else {
        input
            .context
            .element()
            .map_or(Rgba::BLACK, |element| element.color)
    }))
}

/// `in <color-space> <hue-interpolation-method>?`.
pub(crate) fn mixing(input: &mut Input<'_>) -> Option<ColorMixing> {
    use HueDirection::*;
    let space = input.word("in").then(|| input.choose(SPACES))??;
    let hue = input.choose(&[
        ("shorter", Shorter),
        ("longer", Longer),
        ("increasing", Increasing),
        ("decreasing", Decreasing),
    ]);
    (hue.is_none() || input.word("hue")).then(|| ColorMixing {
        space,
        hue: hue.unwrap_or(Shorter),
    })
}

fn mix(input: &mut Input<'_>) -> Option<Color> {
    let mixing = input
        .attempt(|input| mixing(input).filter(|_| input.delim(',')))
        .unwrap_or(ColorMixing::OKLAB);
    let part = |input: &mut Input<'_>| {
        let (before, color) = (fraction(input), foreground(input)?);
        Some((
            color,
            before
                .or_else(|| fraction(input))
                .map(|share| share.clamp(0.0, 1.0) as f32),
        ))
    };
    let ((from, first), (to, second)) = (part(input)?, part(input.expect(',')?)?);
    let first = first.unwrap_or(1.0 - second.unwrap_or(0.5));
    let total = first + second.unwrap_or(1.0 - first);
    let mixed = mixing.mix(
        from,
        to,
        if total > 0.0 {
            1.0 - first / total
        } else {
            0.5
        },
    );
    Some(Color {
        legacy: false,
        ..Rgba {
            a: mixed.a * total.min(1.0),
            ..mixed
        }
        .into()
    })
}

fn function(name: &str, input: &mut Input<'_>) -> Option<Color> {
    /// Stands where a channel is a hue, and so has no percentages.
    const HUE: f64 = 0.0;
    match name {
        "color-mix" => return mix(input),
        "light-dark" => {
            let (light, dark) = (color(input)?, color(input.expect(',')?)?);
            return Some(if is_dark(input) { dark } else { light });
        }
        _ => {}
    }
    let origin = if input.word("from") {
        Some(foreground(input)?)
    } else {
        None
    };
    // Each channel's name, and the number that 100% stands for.
    let (space, names, wholes) = match name {
        "rgb" | "rgba" => (Space::Srgb, ["r", "g", "b"], [255.0; 3]),
        "hsl" | "hsla" => (Space::Hsl, ["h", "s", "l"], [HUE, 100.0, 100.0]),
        "hwb" => (Space::Hwb, ["h", "w", "b"], [HUE, 100.0, 100.0]),
        "lab" => (Space::Lab, ["l", "a", "b"], [100.0, 125.0, 125.0]),
        "lch" => (Space::Lch, ["l", "c", "h"], [100.0, 150.0, HUE]),
        "oklab" => (Space::Oklab, ["l", "a", "b"], [1.0, 0.4, 0.4]),
        "oklch" => (Space::Oklch, ["l", "c", "h"], [1.0, 0.4, HUE]),
        "color" => match input.choose(&SPACES[..9])? {
            space @ (Space::XyzD50 | Space::XyzD65) => (space, ["x", "y", "z"], [1.0; 3]),
            space => (space, ["r", "g", "b"], [1.0; 3]),
        },
        _ => return None,
    };
    let unit = if name.starts_with("rgb") { 255.0 } else { 1.0 };
    let in_space = |components| DynamicColor {
        cs: space,
        flags: Default::default(),
        components,
    };
    let mut known = vec![("none", 0.0)];
    if let Some(origin) = origin {
        let channels = DynamicColor {
            cs: Space::Srgb,
            ..in_space(origin.to_array())
        }
        .convert_absolute(space)
        .components;
        known.extend(
            names
                .into_iter()
                .zip(channels.map(|channel| f64::from(channel) * unit))
                .chain([("alpha", origin.a.into())]),
        );
    }
    let channel = |input: &mut Input<'_>, whole: f64| {
        let Typed(calc, dimension) = Calculator {
            names: &known,
            ..Calculator::with_percent(Dimension::Percent)
        }
        .parse(input)?;
        let value = crate::calc::finite(calc.as_term()?.0);
        match dimension {
            Dimension::Number | Dimension::Angle if whole == HUE => Some(value.rem_euclid(360.0)),
            Dimension::Number => Some(value),
            Dimension::Percent if whole != HUE => Some(value * whole / 100.0),
            _ => None,
        }
    };
    let first = channel(input, wholes[0])?;
    let is_old = name.starts_with("rgb") || name.starts_with("hsl");
    let commas = is_old && input.delim(',');
    let second = channel(input, wholes[1])?;
    let third = channel(if commas { input.expect(',')? } else { input }, wholes[2])?;
    let alpha = if input.delim(if commas { ',' } else { '/' }) {
        channel(input, 1.0)?
    } else {
        origin.map_or(1.0, |origin| origin.a.into())
    };
    let components =
        [first / unit, second / unit, third / unit, alpha].map(|channel| channel as f32);
    let components = if space == Space::Hsl {
        [
            components[0],
            components[1].clamp(0.0, 100.0),
            components[2].clamp(0.0, 100.0),
            components[3],
        ]
    } else {
        components
    };
    let mut rgba = Rgba::new(
        in_space(components)
            .to_alpha_color::<color::Srgb>()
            .components,
    );
    let legacy = (is_old || name == "hwb") && origin.is_none();
    if legacy {
        // The older syntaxes have eight bits to a channel.
        let [r, g, b, _] = rgba.to_bytes();
        rgba = from_bytes((r, g, b, rgba.a)).absolute;
    }
    Some(Color {
        legacy,
        ..rgba.into()
    })
}

//! `<color>` (CSS Color 4 and 5).

use color::{ColorSpaceTag as Space, DynamicColor, HueDirection};
use cssparser::color::{parse_hash_color, parse_named_color};

use super::{Input, fraction};
use crate::calc::{Calculator, finite};
use crate::token::Token;
use crate::unit::Dimension;
use crate::values::{Color, ColorMixing, Rgba};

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

/// The system colours that are the same in both schemes.
const SYSTEM_COLORS: &[(&str, u32)] = &[
    ("field", 0xffffff),
    ("fieldtext", 0x000000),
    ("buttonface", 0xefefef),
    ("buttontext", 0x000000),
    ("buttonborder", 0x767676),
    ("graytext", 0x808080),
    ("linktext", 0x0000ee),
    ("visitedtext", 0x551a8b),
    ("activetext", 0xff0000),
    ("mark", 0xffff00),
    ("marktext", 0x000000),
    ("highlight", 0x3390ff),
    ("highlighttext", 0xffffff),
    ("accentcolor", 0x0075ff),
    ("accentcolortext", 0xffffff),
    ("window", 0xffffff),
    ("windowtext", 0x000000),
];

#[derive(Clone, Copy)]
struct ByScheme {
    light: u32,
    dark: u32,
}

/// The system colours that a dark scheme changes.
const SCHEME_COLORS: &[(&str, ByScheme)] = &[
    (
        "canvas",
        ByScheme {
            light: 0xffffff,
            dark: 0x121212,
        },
    ),
    (
        "canvastext",
        ByScheme {
            light: 0x000000,
            dark: 0xffffff,
        },
    ),
];

/// Whether `color-scheme` comes to a dark scheme. The viewer's preference chooses among those
/// that it lists.
pub(crate) fn is_dark_scheme(input: &mut Input<'_>) -> Option<bool> {
    let names = input.repeated(Input::ident)?;
    let has = |scheme: &str| names.iter().any(|name| name.eq_ignore_ascii_case(scheme));

    let prefers_dark = input.context.environment.prefers_dark;
    Some(has("dark") && (prefers_dark || !has("light")))
}

pub(crate) fn color(input: &mut Input<'_>) -> Option<Color> {
    if let Some(color) = input.attempt(hex_or_named) {
        return Some(color);
    }
    if let Some(color) = input.function(function) {
        return Some(color);
    }
    system_color(input)
}

/// A colour with `currentcolor` resolved.
pub(crate) fn foreground(input: &mut Input<'_>) -> Option<Rgba> {
    let color = color(input)?;

    // Asking for the current colour would have the value parsed again for each element.
    if color.current == 0.0 {
        return Some(color.absolute);
    }
    Some(color.resolve(input.context.current_color()))
}

fn from_bytes(rgb: [u8; 3], alpha: f32) -> Color {
    let [r, g, b] = rgb.map(|channel| f32::from(channel) / 255.0);
    Rgba::new([r, g, b, alpha]).into()
}

fn hex_or_named(input: &mut Input<'_>) -> Option<Color> {
    match input.next()? {
        Token::Hash(digits) => {
            let (r, g, b, alpha) = parse_hash_color(digits.as_bytes()).ok()?;
            Some(from_bytes([r, g, b], alpha))
        }
        token if token.is_ident("transparent") => Some(Color::TRANSPARENT),
        token if token.is_ident("currentcolor") => Some(Color::CURRENT),
        Token::Ident(name) => {
            let (r, g, b) = parse_named_color(name).ok()?;
            Some(from_bytes([r, g, b], 1.0))
        }
        _ => None,
    }
}

fn system_color(input: &mut Input<'_>) -> Option<Color> {
    let rgb = match input.choose(SCHEME_COLORS) {
        Some(colors) if input.context.is_dark() => colors.dark,
        Some(colors) => colors.light,
        None => input.choose(SYSTEM_COLORS)?,
    };

    let [_, r, g, b] = rgb.to_be_bytes();
    Some(from_bytes([r, g, b], 1.0))
}

fn function(name: &str, input: &mut Input<'_>) -> Option<Color> {
    match name {
        "color-mix" => color_mix(input),
        "light-dark" => {
            let light = color(input)?;
            let dark = input.after_comma(color)?;
            Some(if input.context.is_dark() { dark } else { light })
        }
        _ => channel_function(name, input),
    }
}

/// `in <color-space> <hue-interpolation-method>?`.
pub(crate) fn mixing(input: &mut Input<'_>) -> Option<ColorMixing> {
    input.expect_word("in")?;
    let space = input
        .choose(PREDEFINED_SPACES)
        .or_else(|| input.choose(FUNCTION_SPACES))?;

    let mut hue = HueDirection::Shorter;
    if let Some(direction) = input.choose(HUE_DIRECTIONS) {
        input.expect_word("hue")?;
        hue = direction;
    }
    Some(ColorMixing { space, hue })
}

/// One of the two colours of `color-mix()`.
struct Ingredient {
    color: Rgba,
    share: Option<f32>,
}

fn ingredient(input: &mut Input<'_>) -> Option<Ingredient> {
    let share_before = fraction(input);
    let color = foreground(input)?;
    let share = share_before.or_else(|| fraction(input));
    Some(Ingredient {
        color,
        share: share.map(|share| share.clamp(0.0, 1.0) as f32),
    })
}

fn color_mix(input: &mut Input<'_>) -> Option<Color> {
    let mixing = input.before_comma(mixing).unwrap_or(ColorMixing::OKLAB);
    let first = ingredient(input)?;
    let second = input.after_comma(ingredient)?;

    // A share that is left out is what the other leaves.
    let first_share = first.share.unwrap_or(1.0 - second.share.unwrap_or(0.5));
    let second_share = second.share.unwrap_or(1.0 - first_share);
    let total = first_share + second_share;

    let progress = if total > 0.0 {
        1.0 - first_share / total
    } else {
        0.5
    };
    let mut mixed = mixing.mix(first.color, second.color, progress);

    // What the shares leave of the whole is transparent.
    mixed.a *= total.min(1.0);
    Some(Color {
        legacy: false,
        ..mixed.into()
    })
}

#[derive(Clone, Copy)]
enum Channel {
    /// An angle, or a number of degrees.
    Hue,
    /// A number, or a percentage of this.
    Scalar(f64),
}

/// How a colour function writes its three channels.
struct Notation {
    space: Space,
    /// What a relative colour calls the channels of its origin.
    names: [&'static str; 3],
    channels: [Channel; 3],
    /// What is written for a channel that is 1 in `space`.
    scale: f64,
    allows_commas: bool,
    /// Whether it is older than Color 4, and so has eight bits to a channel and mixes in sRGB.
    is_legacy: bool,
}

impl Notation {
    /// The notation of the function called `name`. That of `color()` is its next argument.
    fn parse(name: &str, input: &mut Input<'_>) -> Option<Self> {
        use Channel::{Hue, Scalar};

        let modern = |space, names, channels| Self {
            space,
            names,
            channels,
            scale: 1.0,
            allows_commas: false,
            is_legacy: false,
        };

        Some(match name {
            "rgb" | "rgba" => Self {
                scale: 255.0,
                allows_commas: true,
                is_legacy: true,
                ..modern(Space::Srgb, ["r", "g", "b"], [Scalar(255.0); 3])
            },
            "hsl" | "hsla" => Self {
                allows_commas: true,
                is_legacy: true,
                ..modern(
                    Space::Hsl,
                    ["h", "s", "l"],
                    [Hue, Scalar(100.0), Scalar(100.0)],
                )
            },
            "hwb" => Self {
                is_legacy: true,
                ..modern(
                    Space::Hwb,
                    ["h", "w", "b"],
                    [Hue, Scalar(100.0), Scalar(100.0)],
                )
            },
            "lab" => modern(
                Space::Lab,
                ["l", "a", "b"],
                [100.0, 125.0, 125.0].map(Scalar),
            ),
            "lch" => modern(
                Space::Lch,
                ["l", "c", "h"],
                [Scalar(100.0), Scalar(150.0), Hue],
            ),
            "oklab" => modern(Space::Oklab, ["l", "a", "b"], [1.0, 0.4, 0.4].map(Scalar)),
            "oklch" => modern(
                Space::Oklch,
                ["l", "c", "h"],
                [Scalar(1.0), Scalar(0.4), Hue],
            ),
            "color" => {
                let space = input.choose(PREDEFINED_SPACES)?;
                let names = match space {
                    Space::XyzD50 | Space::XyzD65 => ["x", "y", "z"],
                    _ => ["r", "g", "b"],
                };
                modern(space, names, [Scalar(1.0); 3])
            }
            _ => return None,
        })
    }

    /// The names that may stand for a channel, and their values.
    fn channel_keywords(&self, origin: Option<Rgba>) -> Vec<(&'static str, f64)> {
        let mut keywords = vec![("none", 0.0)];

        if let Some(origin) = origin {
            let converted = dynamic(Space::Srgb, origin.to_array()).convert_absolute(self.space);
            for (name, value) in self.names.into_iter().zip(converted.components) {
                keywords.push((name, f64::from(value) * self.scale));
            }
            keywords.push(("alpha", origin.a.into()));
        }
        keywords
    }

    fn to_rgba(&self, channels: [f64; 3], alpha: f64) -> Rgba {
        let [first, mut second, mut third] = channels.map(|value| (value / self.scale) as f32);
        if self.space == Space::Hsl {
            second = second.clamp(0.0, 100.0);
            third = third.clamp(0.0, 100.0);
        }

        let color = dynamic(self.space, [first, second, third, alpha as f32]);
        Rgba::new(color.to_alpha_color::<color::Srgb>().components)
    }
}

fn dynamic(space: Space, components: [f32; 4]) -> DynamicColor {
    DynamicColor {
        cs: space,
        flags: Default::default(),
        components,
    }
}

fn channel(input: &mut Input<'_>, kind: Channel, keywords: &[(&str, f64)]) -> Option<f64> {
    let calculator = Calculator {
        names: keywords,
        ..Calculator::with_percent(Dimension::Percent)
    };
    let typed = calculator.parse(input)?;
    let value = finite(typed.calc.as_term()?.value);

    match (kind, typed.dimension) {
        (Channel::Hue, Dimension::Number | Dimension::Angle) => Some(value.rem_euclid(360.0)),
        (Channel::Scalar(_), Dimension::Number) => Some(value),
        (Channel::Scalar(whole), Dimension::Percent) => Some(value * whole / 100.0),
        _ => None,
    }
}

/// `rgb()`, `lab()`, `color()` and their kin, which may be relative to an origin colour.
fn channel_function(name: &str, input: &mut Input<'_>) -> Option<Color> {
    let mut origin = None;
    if input.take_word("from") {
        origin = Some(foreground(input)?);
    }
    let notation = Notation::parse(name, input)?;
    let keywords = notation.channel_keywords(origin);

    let first = channel(input, notation.channels[0], &keywords)?;
    let has_commas = notation.allows_commas && input.take_delim(',');
    let second = channel(input, notation.channels[1], &keywords)?;
    if has_commas {
        input.expect_delim(',')?;
    }
    let third = channel(input, notation.channels[2], &keywords)?;

    let alpha_separator = if has_commas { ',' } else { '/' };
    let alpha = if input.take_delim(alpha_separator) {
        channel(input, Channel::Scalar(1.0), &keywords)?
    } else if let Some(origin) = origin {
        origin.a.into()
    } else {
        1.0
    };

    let rgba = notation.to_rgba([first, second, third], alpha);
    if notation.is_legacy && origin.is_none() {
        let [r, g, b, _] = rgba.to_bytes();
        return Some(from_bytes([r, g, b], rgba.a));
    }
    Some(Color {
        legacy: false,
        ..rgba.into()
    })
}

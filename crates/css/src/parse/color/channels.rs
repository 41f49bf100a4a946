//! `rgb()`, `lab()`, `color()` and their kin, which list the channels of a colour.

use color::{ColorSpaceTag as Space, DynamicColor, Flags, Missing};

use super::{LINEAR_DISPLAY_P3, PREDEFINED_SPACES, color};
use crate::calc::{Calculator, finite};
use crate::parse::{Context, Input};
use crate::token::{self, Token, Tokens};
use crate::unit::Dimension;
use crate::values::{AbsoluteColor, Color, Formula, Rgba};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Channel {
    /// An angle, or a number of degrees.
    Hue,
    /// A number, or a percentage of this.
    Scalar(f64),
}

/// How a colour function writes its three channels.
#[derive(Debug, PartialEq)]
struct Notation {
    space: Space,
    /// What a relative colour calls the channels of its origin.
    names: [&'static str; 3],
    channels: [Channel; 3],
    /// What is written for a channel that is 1 in `space`.
    scale: f64,
    /// Whether it writes the light that the channels of `space` encode, by the curve of sRGB.
    is_linearized: bool,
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
            is_linearized: false,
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
            "color" if input.take_word(LINEAR_DISPLAY_P3) => Self {
                is_linearized: true,
                ..modern(Space::DisplayP3, ["r", "g", "b"], [Scalar(1.0); 3])
            },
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

    /// The colour whose channels come next, relative to `origin` if there is one.
    fn color(&self, input: &mut Input<'_>, origin: Option<AbsoluteColor>) -> Option<AbsoluteColor> {
        let keywords = origin.map(|origin| self.channel_keywords(origin));
        let written = self.arguments(input, keywords.as_ref())?;

        let mut missing = Missing::default();
        let mut components = [0.0; 4];
        for (index, argument) in written.into_iter().enumerate() {
            let scale = if index == ALPHA { 1.0 } else { self.scale };
            match argument {
                Argument::Number(value) | Argument::Percentage(value) => {
                    components[index] = (value / scale) as f32;
                }
                Argument::None => missing.insert(index),
            }
        }

        let value = DynamicColor {
            cs: self.space,
            flags: Flags::from_missing(missing),
            components: self.in_range(components),
        };
        if self.is_legacy && origin.is_none() {
            return Some(legacy(value));
        }
        Some(AbsoluteColor::modern(value))
    }

    fn channel_keywords(&self, origin: AbsoluteColor) -> Keywords {
        let [first, second, third, alpha] = origin.channels_in(self.space);
        let mut channels = [first, second, third];
        if self.is_linearized {
            channels = Space::Srgb.to_linear_srgb(channels);
        }

        let keyword = |index: usize| (self.names[index], f64::from(channels[index]) * self.scale);
        [keyword(0), keyword(1), keyword(2), ("alpha", alpha.into())]
    }

    /// The three channels and alpha.
    fn arguments(
        &self,
        input: &mut Input<'_>,
        keywords: Option<&Keywords>,
    ) -> Option<[Argument; 4]> {
        let first = argument(input, self.channels[0], keywords)?;
        let has_commas = self.allows_commas && keywords.is_none() && input.take_delim(',');
        let second = argument(input, self.channels[1], keywords)?;
        if has_commas {
            input.expect_delim(',')?;
        }
        let third = argument(input, self.channels[2], keywords)?;

        let alpha_separator = if has_commas { ',' } else { '/' };
        let alpha = if input.take_delim(alpha_separator) {
            argument(input, Channel::Scalar(1.0), keywords)?
        } else if let Some(keywords) = keywords {
            let (_, origin_alpha) = keywords[ALPHA];
            Argument::Number(origin_alpha)
        } else {
            Argument::Number(1.0)
        };

        let arguments = [first, second, third, alpha];
        if has_commas && !self.is_valid_with_commas(arguments) {
            return None;
        }
        Some(arguments)
    }

    /// The syntax of Color 3 has no `none`, and does not mix numbers with percentages.
    fn is_valid_with_commas(&self, arguments: [Argument; 4]) -> bool {
        use Argument::{None, Number, Percentage};

        match arguments {
            [.., None] => false,
            [Number(_), Percentage(_), Percentage(_), _] => self.space == Space::Hsl,
            [Number(_), Number(_), Number(_), _]
            | [Percentage(_), Percentage(_), Percentage(_), _] => self.space == Space::Srgb,
            _ => false,
        }
    }

    /// The components of `space` for those that were written.
    fn in_range(&self, [first, second, third, alpha]: [f32; 4]) -> [f32; 4] {
        let [first, second, third] = match self.space {
            Space::Lab => [first.clamp(0.0, 100.0), second, third],
            Space::Lch => [first.clamp(0.0, 100.0), second.max(0.0), third],
            Space::Oklab => [first.clamp(0.0, 1.0), second, third],
            Space::Oklch => [first.clamp(0.0, 1.0), second.max(0.0), third],
            Space::Hsl => [first, second.max(0.0), third],
            _ if self.is_linearized => Space::Srgb.from_linear_srgb([first, second, third]),
            _ => [first, second, third],
        };
        [first, second, third, alpha.clamp(0.0, 1.0)]
    }
}

/// A colour in one of the older syntaxes lies in sRGB, and has eight bits to a channel.
fn legacy(mut value: DynamicColor) -> AbsoluteColor {
    if value.cs == Space::Hsl {
        for percentage in &mut value.components[1..ALPHA] {
            *percentage = percentage.clamp(0.0, 100.0);
        }
    }

    // A channel that is missing means something only in its own space.
    if !value.flags.missing().is_empty() {
        return AbsoluteColor {
            value: value.clip(),
            is_legacy: true,
        };
    }

    let exact = AbsoluteColor::modern(value).to_rgba();
    let [r, g, b, _] = exact.to_bytes();
    Rgba::from_bytes([r, g, b], exact.a).into()
}

/// Where alpha is among the components of a colour.
const ALPHA: usize = 3;

/// The names that stand for the channels of a relative colour's origin, and their values.
type Keywords = [(&'static str, f64); 4];

/// A channel, by how it was written. A percentage has been turned into the channel's own unit.
#[derive(Clone, Copy)]
enum Argument {
    Number(f64),
    Percentage(f64),
    None,
}

fn argument(input: &mut Input<'_>, kind: Channel, keywords: Option<&Keywords>) -> Option<Argument> {
    if input.take_word("none") {
        return Some(Argument::None);
    }

    let mut calculator = Calculator::with_percent(Dimension::Percent);
    if let Some(keywords) = keywords {
        calculator.names = keywords;
    }
    let typed = calculator.parse(input)?;
    let value = finite(typed.calc.as_term()?.value);

    Some(match (kind, typed.dimension) {
        (Channel::Hue, Dimension::Number | Dimension::Angle) => {
            Argument::Number(value.rem_euclid(360.0))
        }
        (Channel::Scalar(_), Dimension::Number) => Argument::Number(value),
        (Channel::Scalar(whole), Dimension::Percent) => Argument::Percentage(value * whole / 100.0),
        _ => return None,
    })
}

/// The channels of a relative colour, which are valid, and wait for its origin.
#[derive(Debug, PartialEq)]
pub(crate) struct RelativeChannels {
    notation: Notation,
    tokens: Tokens,
}

impl RelativeChannels {
    pub(crate) fn apply(&self, origin: AbsoluteColor) -> AbsoluteColor {
        let color = Context::detached(|context| {
            let mut input = Input::new(&self.tokens, context);
            self.notation.color(&mut input, Some(origin))
        });
        color.unwrap_or(origin)
    }
}

/// The arguments of the function called `name`.
pub(super) fn function(name: &str, input: &mut Input<'_>) -> Option<Color> {
    if !input.take_word("from") {
        let notation = Notation::parse(name, input)?;
        return notation.color(input, None).map(Color::from);
    }

    let origin = color(input)?;
    let notation = Notation::parse(name, input)?;
    if let Some(origin) = origin.as_absolute() {
        return notation.color(input, Some(origin)).map(Color::from);
    }

    // A formula knows nothing of its element but the colour.
    if token::any(input.tokens, &depends_on_element) {
        let origin = origin.to_absolute(input.context.current_color());
        return notation.color(input, Some(origin)).map(Color::from);
    }

    let tokens = input.span(|input| notation.color(input, Some(AbsoluteColor::BLACK)))?;
    let channels = RelativeChannels {
        notation,
        tokens: tokens.into(),
    };
    Some(Formula::Relative(origin, channels).into())
}

fn depends_on_element(token: &Token) -> bool {
    match token {
        Token::Numeric { unit, .. } => !unit.is_absolute(),
        Token::Function { name, .. } => name.starts_with("sibling-"),
        _ => false,
    }
}

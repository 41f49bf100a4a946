//! `@font-face` and `@property`.

use std::ops::RangeInclusive;
use std::sync::Arc;

use cssparser::{ParseError, Parser, UnicodeRange};

use crate::Location;
use crate::parse::syntax::Grammar;
use crate::parse::{Context, Input, font, fraction, keyword_or, pair, string, unsigned, url};
use crate::properties::Syntax;
use crate::token::{Token, Tokens};
use crate::values::{FontFamily, FontSetting, FontStyle, List, Url};

#[derive(Debug)]
pub(super) struct Descriptor {
    /// In lower case.
    pub name: String,
    pub tokens: Vec<Token>,
    /// The text that the tokens were read from.
    pub text: String,
}

/// The descriptors of one rule, in order.
pub(super) struct Descriptors<'a> {
    pub all: &'a [Descriptor],
    pub context: &'a Context<'a>,
}

/// An `@font-face` rule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FontFace {
    /// The family that it adds a face to.
    pub family: Arc<str>,
    /// Where to look for the font, in order.
    pub sources: Vec<FontSource>,
    /// The weights that it stands for, if it says.
    pub weight: Option<[f32; 2]>,
    /// The widths that it stands for, as percentages, if it says.
    pub stretch: Option<[f32; 2]>,
    /// The styles that it stands for, from one to the other, if it says.
    pub style: Option<[FontStyle; 2]>,
    /// The code points that it is used for. With none, it is used for all.
    pub unicode_ranges: Vec<RangeInclusive<u32>>,
    /// What it changes about the font.
    pub adjustments: FontAdjustments,
}

/// What an `@font-face` rule changes about its font.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FontAdjustments {
    /// `size-adjust`, as a factor.
    pub size: f32,
    /// `ascent-override`, in ems of the adjusted size.
    pub ascent: Option<f32>,
    /// `descent-override`, likewise.
    pub descent: Option<f32>,
    /// `line-gap-override`, likewise.
    pub line_gap: Option<f32>,
    /// `font-feature-settings`.
    pub features: List<FontSetting>,
    /// `font-variation-settings`.
    pub variations: List<FontSetting>,
}

impl Default for FontAdjustments {
    fn default() -> Self {
        Self {
            size: 1.0,
            ascent: None,
            descent: None,
            line_gap: None,
            features: List::default(),
            variations: List::default(),
        }
    }
}

/// An entry of `src`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FontSource {
    /// A file.
    Url(Url),
    /// An installed font, by name.
    Local(Arc<str>),
}

/// An `@property` rule.
#[derive(Clone, Debug)]
pub(crate) struct Registration {
    pub inherits: bool,
    pub initial: Option<Tokens>,
    pub syntax: Syntax,
    /// `None` takes anything.
    pub grammar: Option<Grammar>,
    pub location: Location,
}

impl Descriptors<'_> {
    fn last(&self, name: &str) -> Option<&Descriptor> {
        self.all.iter().rfind(|descriptor| descriptor.name == name)
    }

    fn last_valid<T>(&self, name: &str, parse: impl Fn(&mut Input<'_>) -> Option<T>) -> Option<T> {
        for descriptor in self.all.iter().rev() {
            if descriptor.name == name
                && let Some(value) = Input::new(&descriptor.tokens, self.context).entirely(&parse)
            {
                return Some(value);
            }
        }
        None
    }

    pub(super) fn to_font_face(&self) -> Option<FontFace> {
        Some(FontFace {
            family: self.last_valid("font-family", family_name)?,
            sources: self.last_valid("src", sources)?,
            weight: self.last_valid("font-weight", pair(font::weight)),
            stretch: self.last_valid("font-stretch", pair(font::stretch)),
            style: self.last_valid("font-style", face_styles),
            unicode_ranges: self.unicode_ranges().unwrap_or_default(),
            adjustments: self.font_adjustments(),
        })
    }

    fn font_adjustments(&self) -> FontAdjustments {
        let metric = |name| {
            self.last_valid(name, keyword_or("normal", font_factor))
                .flatten()
        };
        let settings = |name| self.last_valid(name, font::settings).unwrap_or_default();

        FontAdjustments {
            size: self.last_valid("size-adjust", font_factor).unwrap_or(1.0),
            ascent: metric("ascent-override"),
            descent: metric("descent-override"),
            line_gap: metric("line-gap-override"),
            features: settings("font-feature-settings"),
            variations: settings("font-variation-settings"),
        }
    }

    /// These are read from the text, since `U+1E00` makes tokens that have lost its digits.
    fn unicode_ranges(&self) -> Option<Vec<RangeInclusive<u32>>> {
        let mut parser = Parser::new(&self.last("unicode-range")?.text);
        let ranges: Result<_, ParseError<()>> = parser.parse_comma_separated(|parser| {
            let range = UnicodeRange::parse(parser)?;
            Ok(range.start..=range.end)
        });
        ranges.ok()
    }

    pub(super) fn to_registration(&self) -> Option<Registration> {
        let text = self.last_valid("syntax", string)?;
        let syntax = match text.trim() {
            "*" => Syntax::Any,
            "<integer>" => Syntax::Integer,
            _ => Syntax::Typed,
        };
        let inherits = self.last_valid("inherits", |input| {
            input.choose(&[("true", true), ("false", false)])
        })?;

        let mut registration = Registration {
            inherits,
            initial: None,
            syntax,
            grammar: None,
            location: self.context.location.clone(),
        };
        let initial = self.last("initial-value");
        if syntax == Syntax::Any {
            registration.initial = initial.map(|initial| initial.tokens[..].into());
            return Some(registration);
        }

        let grammar = Grammar::parse(&text)?;
        let initial = grammar.compute(Input::new(&initial?.tokens, self.context))?;
        registration.initial = Some(initial.into());
        registration.grammar = Some(grammar);
        Some(registration)
    }
}

fn family_name(input: &mut Input<'_>) -> Option<Arc<str>> {
    match font::family(input)? {
        FontFamily::Named(name) => Some(name),
        FontFamily::Generic(_) => None,
    }
}

fn face_styles(input: &mut Input<'_>) -> Option<[FontStyle; 2]> {
    let first = font::style(input)?;
    if let FontStyle::Oblique(_) = first
        && let Some(last) = input.attempt(font::oblique_angle)
    {
        return Some([first, FontStyle::Oblique(last)]);
    }
    Some([first; 2])
}

/// A percentage of the font size.
fn font_factor(input: &mut Input<'_>) -> Option<f32> {
    /// Keeps a line's height a length that layout can add up.
    const GREATEST: f64 = 100.0;

    Some(unsigned(input, fraction)?.min(GREATEST) as f32)
}

/// The entries of `src`, without those in a format that no browser reads today.
fn sources(input: &mut Input<'_>) -> Option<Vec<FontSource>> {
    let mut sources = Vec::new();
    input.comma_separated(|input| {
        let source = match url(input) {
            Some(url) => FontSource::Url(url),
            None => FontSource::Local(input.call("local", family_name)?),
        };
        let format = input.call("format", |input| {
            string(input).or_else(|| input.ident().cloned())
        });
        input.call("tech", |input| input.comma_separated(Input::ident));

        if !matches!(format.as_deref(), Some("embedded-opentype" | "svg")) {
            sources.push(source);
        }
        Some(())
    })?;
    Some(sources)
}

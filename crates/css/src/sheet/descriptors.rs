//! `@font-face` and `@property`.

use std::ops::RangeInclusive;
use std::sync::Arc;

use cssparser::{ParseError, Parser, UnicodeRange};

use crate::Location;
use crate::parse::syntax::Grammar;
use crate::parse::{Context, Input, font, pair, string, url};
use crate::properties::Syntax;
use crate::token::{Token, Tokens};
use crate::values::{FontFamily, FontStyle, Url};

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
    /// Its slant.
    pub style: FontStyle,
    /// The code points that it is used for. With none, it is used for all.
    pub unicode_ranges: Vec<RangeInclusive<u32>>,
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
            style: self
                .last_valid("font-style", face_style)
                .unwrap_or(FontStyle::Normal),
            unicode_ranges: self.unicode_ranges().unwrap_or_default(),
        })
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

fn face_style(input: &mut Input<'_>) -> Option<FontStyle> {
    let style = font::style(input)?;

    // A range of angles makes no difference to which face is chosen.
    input.take_rest();
    Some(style)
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

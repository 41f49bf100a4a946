//! `@font-face` and `@property`.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::parse::{Context, Input, font, pair, string, url};
use crate::properties::Syntax;
use crate::token::{Token, Tokens};
use crate::values::{FontFamily, FontStyle, Url};

/// A descriptor's name in lower case, its tokens and its text.
pub(super) type Descriptor = (String, Vec<Token>, String);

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

/// The last valid value of a descriptor.
fn read<T>(
    descriptors: &[Descriptor],
    name: &str,
    context: &Context<'_>,
    parse: impl Fn(&mut Input<'_>) -> Option<T>,
) -> Option<T> {
    descriptors
        .iter()
        .rev()
        .filter(|descriptor| descriptor.0 == name)
        .find_map(|descriptor| Input::new(&descriptor.1, context).entirely(&parse))
}

fn family_name(input: &mut Input<'_>) -> Option<Arc<str>> {
    if let FontFamily::Named(name) = font::family(input)? {
        Some(name)
    } else {
        None
    }
}

/// An entry of `src`, or `None` within if it is in a format that no browser reads today.
fn source(input: &mut Input<'_>) -> Option<Option<FontSource>> {
    let source = url(input)
        .map(FontSource::Url)
        .or_else(|| input.call("local", family_name).map(FontSource::Local))?;
    let format = input.call("format", |input| {
        string(input).or_else(|| input.ident().cloned())
    });
    input.call("tech", |input| input.comma_separated(Input::ident));
    Some(
        format
            .is_none_or(|format| !matches!(&*format, "embedded-opentype" | "svg"))
            .then_some(source),
    )
}

pub(super) fn font_face(descriptors: &[Descriptor], context: &Context<'_>) -> Option<FontFace> {
    let ranges = descriptors
        .iter()
        .rfind(|descriptor| descriptor.0 == "unicode-range")
        .and_then(|descriptor| {
            let range = |parser: &mut cssparser::Parser<'_>| {
                Ok::<_, cssparser::ParseError<()>>(cssparser::UnicodeRange::parse(parser)?)
            };
            cssparser::Parser::new(&descriptor.2)
                .parse_comma_separated(range)
                .ok()
        });
    Some(FontFace {
        family: read(descriptors, "font-family", context, family_name)?,
        sources: read(descriptors, "src", context, |input| {
            input.comma_separated(source)
        })?
        .into_iter()
        .flatten()
        .collect(),
        weight: read(descriptors, "font-weight", context, pair(font::weight)),
        stretch: read(descriptors, "font-stretch", context, pair(font::stretch)),
        style: read(descriptors, "font-style", context, |input| {
            font::style(input).inspect(|_| input.tokens = &[])
        })
        .unwrap_or(FontStyle::Normal),
        unicode_ranges: ranges
            .into_iter()
            .flatten()
            .map(|range| range.start..=range.end)
            .collect(),
    })
}

/// An `@property` rule.
#[derive(Clone, Debug)]
pub(crate) struct Registration {
    pub inherits: bool,
    pub initial: Option<Tokens>,
    pub syntax: Syntax,
}

pub(super) fn registration(
    descriptors: &[Descriptor],
    context: &Context<'_>,
) -> Option<Registration> {
    let syntax = match read(descriptors, "syntax", context, string)?.trim() {
        "*" => Syntax::Any,
        "<integer>" => Syntax::Integer,
        _ => Syntax::Typed,
    };
    let inherits = read(descriptors, "inherits", context, |input| {
        input.choose(&[("true", true), ("false", false)])
    })?;
    let initial = descriptors
        .iter()
        .rfind(|descriptor| descriptor.0 == "initial-value")
        .map(|descriptor| descriptor.1[..].into());
    (initial.is_some() || syntax == Syntax::Any).then_some(Registration {
        inherits,
        initial,
        syntax,
    })
}

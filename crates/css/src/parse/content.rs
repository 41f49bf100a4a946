//! Generated content, counters and list markers.

use std::sync::Arc;

use super::{Input, Parse, custom_ident, image, integer, keyword, sequence, string};
use crate::values::{Content, ContentItem, Counter, CounterStyle, List, ListStyleType};

pub(crate) fn list_style_type(input: &mut Input<'_>) -> Option<ListStyleType> {
    keyword(input)
        .map(ListStyleType::Counter)
        .or_else(|| string(input).map(ListStyleType::String))
}

pub(crate) fn quotes(input: &mut Input<'_>) -> Option<List<[Arc<str>; 2]>> {
    sequence(|input: &mut Input<'_>| Some([string(input)?, string(input)?]))(input)
}

fn item(input: &mut Input<'_>) -> Option<ContentItem> {
    let style = |input: &mut Input<'_>| {
        if input.delim(',') {
            keyword(input)
        } else {
            Some(CounterStyle::Decimal)
        }
    };
    let function = |name: &str, input: &mut Input<'_>| match name {
        "attr" => Some(ContentItem::Attribute(input.ident()?.clone())),
        "counter" => Some(ContentItem::Counter(custom_ident(input)?, style(input)?)),
        "counters" => Some(ContentItem::Counters(
            custom_ident(input)?,
            string(input.expect(',')?)?,
            style(input)?,
        )),
        _ => None,
    };
    let simple = string(input)
        .map(ContentItem::String)
        .or_else(|| keyword(input).map(ContentItem::Quote));
    simple
        .or_else(|| input.function(function))
        .or_else(|| image::image(input).map(ContentItem::Image))
}

pub(crate) fn content(input: &mut Input<'_>) -> Option<Content> {
    input
        .choose(&[("normal", Content::Normal), ("none", Content::None)])
        .or_else(|| {
            let items = input.repeated(item)?;
            // What follows a slash is for speech.
            if input.delim('/') {
                input.repeated(item)?;
            }
            Some(Content::Items(items.into()))
        })
}

pub(crate) fn counters(default: i32) -> impl Parse<List<Counter>> {
    sequence(move |input: &mut Input<'_>| {
        Some(Counter {
            name: custom_ident(input)?,
            value: integer(input).unwrap_or(default),
        })
    })
}

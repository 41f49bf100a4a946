//! Generated content, counters and list markers.

use std::sync::Arc;

use super::{Input, Parse, custom_ident, image, integer, keyword, sequence, string};
use crate::values::{Content, ContentItem, Counter, CounterStyle, List, ListStyleType};

pub(crate) fn list_style_type(input: &mut Input<'_>) -> Option<ListStyleType> {
    if let Some(style) = keyword(input) {
        return Some(ListStyleType::Counter(style));
    }
    string(input).map(ListStyleType::String)
}

pub(crate) fn quotes(input: &mut Input<'_>) -> Option<List<[Arc<str>; 2]>> {
    sequence(input, |input: &mut Input<'_>| {
        let open = string(input)?;
        let close = string(input)?;
        Some([open, close])
    })
}

pub(crate) fn content(input: &mut Input<'_>) -> Option<Content> {
    if input.take_word("normal") {
        return Some(Content::Normal);
    }
    if input.take_word("none") {
        return Some(Content::None);
    }

    let items = input.repeated(item)?;
    // What follows a slash is for speech.
    if input.take_delim('/') {
        input.repeated(item)?;
    }
    Some(Content::Items(items.into()))
}

fn item(input: &mut Input<'_>) -> Option<ContentItem> {
    if let Some(text) = string(input) {
        return Some(ContentItem::String(text));
    }
    if let Some(quote) = keyword(input) {
        return Some(ContentItem::Quote(quote));
    }
    if let Some(item) = input.function(text_function) {
        return Some(item);
    }
    image::image(input).map(ContentItem::Image)
}

fn text_function(name: &str, input: &mut Input<'_>) -> Option<ContentItem> {
    match name {
        "attr" => Some(ContentItem::Attribute(input.ident()?.clone())),
        "counter" => {
            let counter = custom_ident(input)?;
            let style = input.after_comma_or(CounterStyle::Decimal, keyword)?;
            Some(ContentItem::Counter(counter, style))
        }
        "counters" => {
            let counter = custom_ident(input)?;
            let separator = input.after_comma(string)?;
            let style = input.after_comma_or(CounterStyle::Decimal, keyword)?;
            Some(ContentItem::Counters(counter, separator, style))
        }
        _ => None,
    }
}

/// Names of counters, each with a number that is `default` if it is left out.
pub(crate) fn counters(default: i32) -> impl Parse<List<Counter>> {
    let counter = move |input: &mut Input<'_>| {
        let name = custom_ident(input)?;
        let value = integer(input).unwrap_or(default);
        Some(Counter { name, value })
    };
    move |input: &mut Input<'_>| sequence(input, counter)
}

//! Parsers, which go straight from tokens to computed values.
//!
//! A parser takes what it can from the front of its input, or returns `None`. One that fails on its
//! first token has taken nothing. One that fails later may have, so a caller with something else to
//! try goes through [`Input::attempt`].
//!
//! Most values depend on nothing but their tokens and are parsed once. One that asks the
//! [`Context`] about the element is parsed again for each element.

pub(crate) mod background;
pub(crate) mod border;
pub(crate) mod color;
pub(crate) mod content;
mod context;
pub(crate) mod effects;
pub(crate) mod font;
pub(crate) mod font_variant;
pub(crate) mod grid;
pub(crate) mod image;
mod input;
pub(crate) mod layout;
mod numeric;
pub(crate) mod offset;
mod path;
mod path_commands;
pub(crate) mod position;
pub(crate) mod shape;
pub(crate) mod svg;
pub(crate) mod syntax;
pub(crate) mod timing;
pub(crate) mod transform;

use std::sync::Arc;

pub(crate) use context::{Context, ElementContext};
pub(crate) use input::Input;
pub(crate) use numeric::*;

use crate::properties::WideKeyword;
use crate::token::Token;
use crate::values::{Keyword, List, Url};

/// Anything that parses a `T`.
pub(crate) trait Parse<T>: Fn(&mut Input<'_>) -> Option<T> + Copy {}
impl<T, F: Fn(&mut Input<'_>) -> Option<T> + Copy> Parse<T> for F {}

pub(crate) fn keyword<K: Keyword>(input: &mut Input<'_>) -> Option<K> {
    input.attempt(|input| K::from_name(input.ident()?))
}

/// The keyword `name`, which gives `None`, or a value.
pub(crate) fn keyword_or<T>(name: &'static str, parse: impl Parse<T>) -> impl Parse<Option<T>> {
    move |input: &mut Input<'_>| {
        if input.take_word(name) {
            return Some(None);
        }
        parse(input).map(Some)
    }
}

pub(crate) fn auto_or<T>(parse: impl Parse<T>) -> impl Parse<Option<T>> {
    keyword_or("auto", parse)
}

pub(crate) fn none_or<T>(parse: impl Parse<T>) -> impl Parse<Option<T>> {
    keyword_or("none", parse)
}

/// One or more values with commas between them.
pub(crate) fn list<T>(parse: impl Parse<T>) -> impl Parse<List<T>> {
    move |input: &mut Input<'_>| input.comma_separated(parse).map(List::from_iter)
}

/// `none`, or one or more values with no commas.
pub(crate) fn sequence<T>(input: &mut Input<'_>, parse: impl Parse<T>) -> Option<List<T>> {
    if input.take_word("none") {
        return Some(List::default());
    }
    input.repeated(parse).map(List::from_iter)
}

/// Two values, or one that stands for both.
pub(crate) fn pair<T: Clone>(parse: impl Parse<T>) -> impl Parse<[T; 2]> {
    move |input: &mut Input<'_>| {
        let first = parse(input)?;
        let second = input.attempt(parse).unwrap_or_else(|| first.clone());
        Some([first, second])
    }
}

/// One to four values, for the top, right, bottom and left.
pub(crate) fn sides<T: Clone>(
    input: &mut Input<'_>,
    parse: impl Fn(&mut Input<'_>) -> Option<T>,
) -> Option<[T; 4]> {
    let top = parse(input)?;
    let right = input.attempt(&parse).unwrap_or_else(|| top.clone());
    let bottom = input.attempt(&parse).unwrap_or_else(|| top.clone());
    let left = input.attempt(&parse).unwrap_or_else(|| right.clone());
    Some([top, right, bottom, left])
}

pub(crate) fn string(input: &mut Input<'_>) -> Option<Arc<str>> {
    let Token::String(text) = input.peek()? else {
        return None;
    };
    input.next();
    Some(text.clone())
}

/// A name that the author chose.
pub(crate) fn custom_ident(input: &mut Input<'_>) -> Option<Arc<str>> {
    input.attempt(|input| {
        let name = input.ident()?;
        if WideKeyword::from_name(name).is_some() || name.eq_ignore_ascii_case("default") {
            return None;
        }
        Some(name.clone())
    })
}

/// `url()`, with or without quotes inside.
pub(crate) fn url(input: &mut Input<'_>) -> Option<Url> {
    let text = match input.peek()? {
        Token::Url(text) => {
            input.next();
            text.clone()
        }
        _ => input.call("url", string)?,
    };
    Some(Url {
        text,
        location: input.context.location.clone(),
    })
}

/// A string that stands for a URL, as in `@import` and `image-set()`.
pub(crate) fn quoted_url(input: &mut Input<'_>) -> Option<Url> {
    Some(Url {
        text: string(input)?,
        location: input.context.location.clone(),
    })
}

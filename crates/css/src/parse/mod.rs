//! Parsers, which go straight from tokens to computed values.
//!
//! A parser takes what it can from the front of its input, or returns `None`. Most values depend on
//! nothing but their tokens and are parsed once. One that asks the [`Context`] about the element is
//! parsed again for each element.

pub(crate) mod background;
pub(crate) mod border;
pub(crate) mod color;
pub(crate) mod content;
pub(crate) mod effects;
pub(crate) mod font;
pub(crate) mod grid;
pub(crate) mod image;
mod input;
pub(crate) mod layout;
mod numeric;
pub(crate) mod offset;
pub(crate) mod position;
pub(crate) mod shape;
pub(crate) mod svg;
pub(crate) mod timing;
pub(crate) mod transform;

use std::sync::Arc;

pub(crate) use input::{Context, Input, Relatives};
pub(crate) use numeric::*;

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
        if input.word(name) {
            Some(None)
        } else {
            parse(input).map(Some)
        }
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
pub(crate) fn sequence<T>(parse: impl Parse<T>) -> impl Parse<List<T>> {
    move |input: &mut Input<'_>| {
        if input.word("none") {
            Some(List::default())
        } else {
            input.repeated(parse).map(List::from_iter)
        }
    }
}

/// Two values, or one that stands for both.
pub(crate) fn pair<T: Clone>(parse: impl Parse<T>) -> impl Parse<[T; 2]> {
    move |input: &mut Input<'_>| {
        let first = parse(input)?;
        Some([first.clone(), input.attempt(parse).unwrap_or(first)])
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

/// One step of the grammar's `||`: fills `slot` if it is empty and the input has a value for it.
pub(crate) fn once<T>(
    input: &mut Input<'_>,
    slot: &mut Option<T>,
    parse: impl FnOnce(&mut Input<'_>) -> Option<T>,
) -> bool {
    slot.is_none() && {
        *slot = input.attempt(parse);
        slot.is_some()
    }
}

pub(crate) fn string(input: &mut Input<'_>) -> Option<Arc<str>> {
    input.attempt(|input| {
        if let Token::String(text) = input.next()? {
            Some(text.clone())
        } else {
            None
        }
    })
}

/// A name that the author chose.
pub(crate) fn custom_ident(input: &mut Input<'_>) -> Option<Arc<str>> {
    let reserved = |name: &str| {
        crate::properties::Wide::from_name(name).is_some() || name.eq_ignore_ascii_case("default")
    };
    input.attempt(|input| input.ident().filter(|name| !reserved(name)).cloned())
}

pub(crate) fn url(input: &mut Input<'_>) -> Option<Url> {
    let text = input.attempt(|input| match input.next()? {
        Token::Url(text) => Some(text.clone()),
        Token::Function(name, tokens) if &**name == "url" => input.within(tokens, string),
        _ => None,
    })?;
    Some(Url {
        text,
        location: input.context.location.clone(),
    })
}

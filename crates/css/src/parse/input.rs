//! A cursor over tokens, and what values are computed against.

use std::cell::Cell;
use std::sync::Arc;

use crate::groups::Font;
use crate::token::Token;
use crate::unit::FontUnit;
use crate::values::{LineHeight, Rgba};
use crate::{Environment, FontMetrics, Location};

/// What relative values refer to, of an element.
#[derive(Clone, Copy)]
pub(crate) struct Relatives<'a> {
    pub own: &'a Font,
    pub parent: &'a Font,
    pub root: &'a Font,
    pub color: Rgba,
    pub is_dark: bool,
    pub sibling: [u32; 2],
    pub metrics: &'a dyn Fn(&Font) -> FontMetrics,
}

pub(crate) struct Context<'a> {
    pub environment: &'a Environment,
    pub location: &'a Location,
    /// There is no element while a style sheet is being read.
    element: Option<Relatives<'a>>,
    wanted_element: Cell<bool>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        environment: &'a Environment,
        location: &'a Location,
        element: Option<Relatives<'a>>,
    ) -> Self {
        Self {
            environment,
            location,
            element,
            wanted_element: Cell::new(false),
        }
    }

    pub(crate) fn element(&self) -> Option<&Relatives<'a>> {
        self.wanted_element.set(true);
        self.element.as_ref()
    }

    /// Whether anything has asked for the element since the last call.
    pub(crate) fn take_dependence(&self) -> bool {
        self.wanted_element.take()
    }

    pub(crate) fn font_length(&self, unit: FontUnit, of_root: bool) -> f64 {
        // A media query has no element, and takes the initial font.
        let Some(fonts) = self.element() else {
            return if unit == FontUnit::Em { 16.0 } else { 8.0 };
        };
        let font = if of_root { fonts.root } else { fonts.own };
        f64::from(match (unit, font.line_height) {
            (FontUnit::Em, _) => font.size,
            (FontUnit::Ex, _) => (fonts.metrics)(font).x_height,
            (FontUnit::Ch, _) => (fonts.metrics)(font).zero_advance,
            (FontUnit::Cap, _) => (fonts.metrics)(font).cap_height,
            (FontUnit::Lh, LineHeight::Normal) => (fonts.metrics)(font).line_height,
            (FontUnit::Lh, LineHeight::Number(factor)) => factor * font.size,
            (FontUnit::Lh, LineHeight::Length(length)) => length,
        })
    }
}

/// The methods that look for one token take it only if it is there.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub tokens: &'a [Token],
    pub context: &'a Context<'a>,
    /// Whether a bare number is a length, as in quirks mode and in SVG's attributes.
    pub unitless: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn new(tokens: &'a [Token], context: &'a Context<'a>) -> Self {
        Self {
            tokens,
            context,
            unitless: false,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    pub(crate) fn peek(&self) -> Option<&'a Token> {
        self.tokens.first()
    }

    pub(crate) fn next(&mut self) -> Option<&'a Token> {
        self.tokens.split_off_first()
    }

    /// Parses, and takes nothing if that fails.
    pub(crate) fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut copy = *self;
        parse(&mut copy).inspect(|_| *self = copy)
    }

    /// Parses all of the input.
    pub(crate) fn entirely<T>(mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        parse(&mut self).filter(|_| self.is_empty())
    }

    /// Parses all of `tokens`, which are the inside of a function or a block.
    pub(crate) fn within<T>(
        &self,
        tokens: &'a [Token],
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        Self::new(tokens, self.context).entirely(parse)
    }

    /// The tokens that `parse` takes.
    pub(crate) fn span<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<&'a [Token]> {
        let before = self.tokens;
        self.attempt(parse)
            .map(|_| &before[..before.len() - self.tokens.len()])
    }

    pub(crate) fn ident(&mut self) -> Option<&'a Arc<str>> {
        self.attempt(|input| {
            if let Token::Ident(name) = input.next()? {
                Some(name)
            } else {
                None
            }
        })
    }

    pub(crate) fn word(&mut self, name: &str) -> bool {
        self.attempt(|input| input.next().filter(|token| token.is_ident(name)))
            .is_some()
    }

    pub(crate) fn delim(&mut self, delimiter: char) -> bool {
        self.attempt(|input| {
            input
                .next()
                .filter(|token| **token == Token::Delim(delimiter))
        })
        .is_some()
    }

    /// Fails unless `delimiter` comes next.
    pub(crate) fn expect(&mut self, delimiter: char) -> Option<&mut Self> {
        self.delim(delimiter).then_some(self)
    }

    /// The value that goes with the next identifier.
    pub(crate) fn choose<T: Clone>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices
            .iter()
            .find(|choice| self.word(choice.0))
            .map(|choice| choice.1.clone())
    }

    /// Any function. `parse` is given its name.
    pub(crate) fn function<T>(
        &mut self,
        parse: impl FnOnce(&str, &mut Self) -> Option<T>,
    ) -> Option<T> {
        self.attempt(|input| {
            if let Token::Function(name, tokens) = input.next()? {
                input.within(tokens, |input| parse(name, input))
            } else {
                None
            }
        })
    }

    /// The function called `name`.
    pub(crate) fn call<T>(
        &mut self,
        name: &str,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.function(|own, input| if own == name { parse(input) } else { None })
    }

    pub(crate) fn block<T>(
        &mut self,
        bracket: char,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.attempt(|input| match input.next()? {
            Token::Block(own, tokens) if *own == bracket => input.within(tokens, parse),
            _ => None,
        })
    }

    /// One or more values.
    pub(crate) fn repeated<T>(
        &mut self,
        mut parse: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        Some(Vec::from_iter(std::iter::from_fn(|| {
            self.attempt(&mut parse)
        })))
        .filter(|values| !values.is_empty())
    }

    pub(crate) fn comma_separated<T>(
        &mut self,
        mut parse: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut values = vec![parse(self)?];
        while self.delim(',') {
            values.push(parse(self)?);
        }
        Some(values)
    }
}

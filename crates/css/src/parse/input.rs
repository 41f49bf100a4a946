//! A cursor over tokens.

use std::sync::Arc;

use super::Context;
use crate::token::{Bracket, Token};

/// The tokens that are left. It is `Copy`, so that going back is no more than keeping a copy.
///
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

    /// Other tokens, to be read by the same rules.
    pub(crate) fn with_tokens(self, tokens: &'a [Token]) -> Self {
        Self { tokens, ..self }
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

    /// The next token, if it passes `test`.
    pub(crate) fn next_if(&mut self, test: impl FnOnce(&Token) -> bool) -> Option<&'a Token> {
        if !test(self.peek()?) {
            return None;
        }
        self.next()
    }

    pub(crate) fn take_rest(&mut self) -> &'a [Token] {
        std::mem::take(&mut self.tokens)
    }

    /// Takes the identifier `name`, and returns whether it was there.
    pub(crate) fn take_word(&mut self, name: &str) -> bool {
        self.next_if(|token| token.is_ident(name)).is_some()
    }

    /// Takes `delimiter`, and returns whether it was there.
    pub(crate) fn take_delim(&mut self, delimiter: char) -> bool {
        self.next_if(|token| *token == Token::Delim(delimiter))
            .is_some()
    }

    /// Fails unless the identifier `name` comes next.
    pub(crate) fn expect_word(&mut self, name: &str) -> Option<()> {
        self.take_word(name).then_some(())
    }

    /// Fails unless `delimiter` comes next.
    pub(crate) fn expect_delim(&mut self, delimiter: char) -> Option<()> {
        self.take_delim(delimiter).then_some(())
    }

    pub(crate) fn ident(&mut self) -> Option<&'a Arc<str>> {
        let Token::Ident(name) = self.peek()? else {
            return None;
        };
        self.next();
        Some(name)
    }

    /// The value that goes with the next identifier.
    pub(crate) fn choose<T: Clone>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        for (name, value) in choices {
            if self.take_word(name) {
                return Some(value.clone());
            }
        }
        None
    }

    /// Parses, and takes nothing if that fails.
    pub(crate) fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut copy = *self;
        let value = parse(&mut copy)?;
        *self = copy;
        Some(value)
    }

    /// Parses all of the input.
    pub(crate) fn entirely<T>(mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let value = parse(&mut self)?;
        if !self.is_empty() {
            return None;
        }
        Some(value)
    }

    /// Parses all of `tokens`, which are the inside of a function or a block. Lengths need their
    /// units there, even in quirks mode.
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
        self.attempt(parse)?;
        Some(&before[..before.len() - self.tokens.len()])
    }

    /// Any function. `parse` is given its name.
    pub(crate) fn function<T>(
        &mut self,
        parse: impl FnOnce(&str, &mut Self) -> Option<T>,
    ) -> Option<T> {
        let Token::Function { name, arguments } = self.peek()? else {
            return None;
        };
        let value = self.within(arguments, |input| parse(name, input))?;
        self.next();
        Some(value)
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
        bracket: Bracket,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.attempt(|input| {
            let block = input.next_if(|token| token.is_block(bracket))?;
            input.within(block.children(), parse)
        })
    }

    /// A first argument that may be left out, and the comma after it.
    pub(crate) fn before_comma<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.attempt(|input| {
            let value = parse(input)?;
            input.expect_delim(',')?;
            Some(value)
        })
    }

    /// A comma, and the argument after it.
    pub(crate) fn after_comma<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.expect_delim(',')?;
        parse(self)
    }

    /// A comma and the argument after it, or if there is no comma, `default`.
    pub(crate) fn after_comma_or<T>(
        &mut self,
        default: T,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.take_delim(',') {
            parse(self)
        } else {
            Some(default)
        }
    }

    /// One or more values.
    pub(crate) fn repeated<T>(
        &mut self,
        mut parse: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut values = Vec::new();
        while let Some(value) = self.attempt(&mut parse) {
            values.push(value);
        }

        if values.is_empty() {
            None
        } else {
            Some(values)
        }
    }

    /// One or more values, with commas between them.
    pub(crate) fn comma_separated<T>(
        &mut self,
        mut parse: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut values = vec![parse(self)?];
        while self.take_delim(',') {
            values.push(parse(self)?);
        }
        Some(values)
    }

    /// One step of the grammar's `||`, whose parts come in any order but once each: fills `slot` if
    /// it is empty and a value for it comes next, and returns whether it did.
    pub(crate) fn fill<T>(
        &mut self,
        slot: &mut Option<T>,
        parse: impl FnOnce(&mut Self) -> Option<T>,
    ) -> bool {
        if slot.is_some() {
            return false;
        }
        *slot = self.attempt(parse);
        slot.is_some()
    }

    /// As [`fill`](Self::fill), for a part that is one of some identifiers.
    pub(crate) fn fill_choice<T: Clone>(
        &mut self,
        slot: &mut Option<T>,
        choices: &[(&str, T)],
    ) -> bool {
        self.fill(slot, |input| input.choose(choices))
    }

    /// As [`fill`](Self::fill), for a part that is the identifier `name`.
    pub(crate) fn fill_flag(&mut self, flag: &mut bool, name: &str) -> bool {
        if *flag {
            return false;
        }
        *flag = self.take_word(name);
        *flag
    }
}

//! The computed values of custom properties.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::token::Tokens;

/// A custom property and its value, if it has one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub name: Arc<str>,
    pub tokens: Option<Tokens>,
    pub syntax: Syntax,
}

/// As much of an `@property` rule's `syntax` as decides how a variable animates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Syntax {
    /// `*`, or not registered. Its values only replace each other.
    Any,
    Integer,
    Typed,
}

/// An element's custom properties, shared with its parent until one differs.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Variables(Arc<FxHashMap<Arc<str>, Tokens>>);

impl Variables {
    pub(crate) fn get(&self, name: &str) -> Option<&Tokens> {
        self.0.get(name)
    }

    pub(crate) fn set(&mut self, Variable { name, tokens, .. }: Variable) {
        if self.get(&name) == tokens.as_ref() {
            return;
        }

        let values = Arc::make_mut(&mut self.0);
        match tokens {
            Some(tokens) => values.insert(name, tokens),
            None => values.remove(&name),
        };
    }
}

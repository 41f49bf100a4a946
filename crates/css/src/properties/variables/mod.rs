//! The computed values of custom properties.

mod trie;

use std::sync::Arc;

use crate::token::Tokens;
use trie::Trie;

/// A custom property and its value, if it has one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub name: Arc<str>,
    pub tokens: Option<Tokens>,
    pub syntax: Syntax,
    pub inherits: bool,
}

/// As much of an `@property` rule's `syntax` as decides how a variable animates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Syntax {
    /// `*`, or not registered. Its values only replace each other.
    Any,
    Integer,
    Typed,
}

/// An element's custom properties. Cloning them copies nothing, and changing one copies little.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Variables {
    inherited: Trie,
    /// Those that `@property` keeps from children. They are apart so that they go all at once.
    not_inherited: Trie,
    /// Whether one that the element declares has a type, and waits for its font or its container.
    pub has_relative: bool,
}

impl Variables {
    /// Those of a child that declares none.
    pub(crate) fn inherit(&self) -> Self {
        Self {
            inherited: self.inherited.clone(),
            not_inherited: Trie::default(),
            has_relative: false,
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Tokens> {
        self.not_inherited
            .get(name)
            .or_else(|| self.inherited.get(name))
    }

    pub(crate) fn set(&mut self, variable: Variable) {
        let trie = if variable.inherits {
            &mut self.inherited
        } else {
            &mut self.not_inherited
        };

        let is_unchanged = match (trie.get(&variable.name), &variable.tokens) {
            (Some(old), Some(new)) => Arc::ptr_eq(old, new) || old == new,
            (None, None) => true,
            _ => false,
        };
        if !is_unchanged {
            trie.set(variable.name, variable.tokens);
        }
    }

    /// Equal for two sets only if they have the same values, for as long as both are kept.
    pub(crate) fn addresses(&self) -> [usize; 2] {
        [self.inherited.address(), self.not_inherited.address()]
    }
}

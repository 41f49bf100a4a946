//! Declarations of custom properties.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::properties::WideKeyword;
use crate::token::{Token, Tokens};

#[derive(Clone, Debug)]
pub(crate) enum CustomValue {
    Keyword(WideKeyword),
    Tokens(Tokens),
}

#[derive(Clone, Debug)]
pub(crate) struct CustomDeclaration {
    pub name: Arc<str>,
    pub value: CustomValue,
    pub is_important: bool,
}

/// Those of one block, and what the cascade needs to know of them without going through them.
#[derive(Clone, Debug, Default)]
pub(crate) struct CustomDeclarations {
    all: Vec<CustomDeclaration>,
    important_names: FxHashSet<Arc<str>>,
    /// The names in `var()`.
    referenced_names: FxHashSet<Arc<str>>,
}

impl CustomDeclarations {
    pub(super) fn push(&mut self, declaration: CustomDeclaration) {
        if declaration.is_important {
            self.important_names.insert(declaration.name.clone());
        }
        if let CustomValue::Tokens(tokens) = &declaration.value {
            self.note_references(tokens);
        }
        self.all.push(declaration);
    }

    fn note_references(&mut self, tokens: &[Token]) {
        for token in tokens {
            if token.is_substitution()
                && let [Token::Ident(name), ..] = token.children()
            {
                self.referenced_names.insert(name.clone());
            }
            self.note_references(token.children());
        }
    }

    pub(crate) fn all(&self) -> &[CustomDeclaration] {
        &self.all
    }

    pub(crate) fn is_important(&self, name: &str) -> bool {
        self.important_names.contains(name)
    }

    pub(crate) fn refers_to(&self, name: &str) -> bool {
        self.referenced_names.contains(name)
    }

    pub(crate) fn has_references(&self) -> bool {
        !self.referenced_names.is_empty()
    }
}

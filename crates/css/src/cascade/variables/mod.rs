//! Custom properties and `var()`.
//!
//! A custom property's computed value is its tokens, with each `var()` in them replaced. The
//! properties of one element may name each other in any order, so each is computed when it is first
//! needed, depth first. One that is asked for while it is still being computed closes a cycle, and
//! all on that cycle have no value (CSS Variables §2.3):
//!
//! ```text
//! --a: var(--b, 1px)     not on the cycle, so it takes its fallback
//! --b: var(--c)          no value
//! --c: var(--b, 2px)     no value, in spite of its fallback
//! ```
//!
//! A property that `@property` gives a type is checked against it, and computed as a standard one
//! is. The font size may itself come from a variable, so a value with `em` in it is left as it is
//! until that is known.

mod shared;
mod substitution;
mod tally;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(crate) use shared::SharedVariables;
pub use tally::MOST_VARIABLE_BYTES;
pub(crate) use tally::Tally;

use super::element_context;
use crate::declaration::{CustomDeclaration, CustomValue};
use crate::matched::{Candidate, MatchedBlock, by_precedence};
use crate::parse::{Context, Input};
use crate::properties::{Longhand, Syntax, Value, Variable, Variables};
use crate::token::{self, Token, Tokens};
use crate::{Matched, Style, Stylist, Surroundings};
use substitution::Substitution;

impl Stylist {
    /// Starts [`variable_bytes`](Self::variable_bytes) again. Nothing from before is shared, so
    /// that the count does not depend on it.
    pub fn reset_variable_bytes(&self) {
        self.shared_variables.clear();
        self.variable_tally.reset();
    }

    /// About how much has been made from custom properties. Past [`MOST_VARIABLE_BYTES`], they are
    /// no longer computed, and styles are wrong.
    pub fn variable_bytes(&self) -> u64 {
        self.variable_tally.bytes()
    }

    /// The custom properties of an element. `pinned` values beat all that it matches.
    pub(super) fn cascade_variables(
        &self,
        matched: &Matched,
        parent: &Variables,
        pinned: &[Value],
    ) -> Variables {
        let blocks: SmallVec<[&MatchedBlock; 4]> = matched.custom_blocks().collect();
        let (shared, own) = blocks.split_at(shared::shareable_count(&blocks, pinned));

        let mut variables = parent.inherit();
        if !shared.is_empty() {
            let compute = || self.apply_variables(variables, shared, parent, &[]);
            variables = self
                .shared_variables
                .get_or_compute(parent, shared, compute);
        }
        self.apply_variables(variables, own, parent, pinned)
    }

    /// `variables`, with what `blocks` declare set over them, and `pinned` values over those.
    fn apply_variables(
        &self,
        mut variables: Variables,
        blocks: &[&MatchedBlock],
        parent: &Variables,
        pinned: &[Value],
    ) -> Variables {
        if self.variable_tally.is_full() {
            return variables;
        }

        let mut decided = FxHashSet::default();
        for value in pinned {
            if let Value::Custom(variable) = value {
                decided.insert(&variable.name);
                variables.set(variable.clone());
            }
        }

        let mut winners: Vec<&CustomDeclaration> = Vec::new();
        for Candidate { declaration, .. } in
            by_precedence::<CustomDeclaration>(blocks.iter().copied())
        {
            if decided.insert(&declaration.name) {
                winners.push(declaration);
            }
        }

        self.variable_tally.add(winners.len(), tally::VARIABLE);

        let mut resolver = Resolver {
            stylist: self,
            parent,
            variables,
            uncomputed: winners
                .iter()
                .map(|winner| (&*winner.name, *winner))
                .collect(),
            in_progress: Vec::new(),
        };
        for winner in winners {
            resolver.compute(&winner.name, 0);
        }
        resolver.variables
    }

    /// Computes the registered properties that had to wait for the font, and then again any that
    /// name them.
    pub(super) fn make_variables_absolute(
        &self,
        matched: &Matched,
        around: Surroundings<'_>,
        pinned: &[Value],
        style: &mut Style,
    ) {
        if !style.variables.has_relative {
            return;
        }

        let mut computed = pinned.to_vec();
        for block in matched.blocks() {
            for CustomDeclaration { name, .. } in block.custom.all() {
                if let Some(tokens) = style.variables.get(name)
                    && let Some(absolute) = self.absolute_variable(name, tokens, style, around)
                    && absolute != *tokens
                {
                    computed.push(Value::Custom(self.variable(name, Some(absolute))));
                }
            }
        }
        style.variables = self.cascade_variables(matched, &around.parent.variables, &computed);
    }

    /// The computed value of the property `name` on an element, or `None` if it is of another type.
    pub(crate) fn absolute_variable(
        &self,
        name: &str,
        tokens: &Tokens,
        style: &Style,
        around: Surroundings<'_>,
    ) -> Option<Tokens> {
        let Some(registration) = self.registrations.get(name) else {
            return Some(tokens.clone());
        };
        let element = element_context(Longhand::Width, style, around);
        let context = Context::new(&self.environment, &registration.location).with_element(element);
        self.compute_variable(name, tokens.clone(), &context)
    }

    /// The same, against any context.
    pub(crate) fn compute_variable(
        &self,
        name: &str,
        tokens: Tokens,
        context: &Context<'_>,
    ) -> Option<Tokens> {
        if let Some(registration) = self.registrations.get(name)
            && let Some(grammar) = &registration.grammar
        {
            return Some(grammar.compute(Input::new(&tokens, context))?.into());
        }
        Some(tokens)
    }

    /// `tokens` with each `var()` replaced, or `None` if that makes them invalid.
    pub(crate) fn substitute(&self, tokens: &[Token], variables: &Variables) -> Option<Vec<Token>> {
        let mut lookup = |name: &str, _| self.variable_value(variables, name);
        self.substitute_with(tokens, 0, tally::PARSED_TOKEN, &mut lookup)
    }

    fn substitute_with(
        &self,
        tokens: &[Token],
        depth: usize,
        bytes_per_token: u64,
        lookup: &mut dyn FnMut(&str, usize) -> Option<Tokens>,
    ) -> Option<Vec<Token>> {
        if self.variable_tally.is_full() {
            return None;
        }

        let budget = self.environment.variable_tokens;
        let mut substitution = Substitution { lookup, budget };
        let substituted = substitution.run(tokens, depth);

        let used = budget - substitution.budget;
        self.variable_tally.add(used, bytes_per_token);
        substituted
    }

    /// The custom property called `name`, with what its `@property` rule says of it.
    pub(crate) fn variable(&self, name: &Arc<str>, tokens: Option<Tokens>) -> Variable {
        let mut variable = Variable {
            name: name.clone(),
            tokens,
            syntax: Syntax::Any,
            inherits: true,
        };
        if let Some(registration) = self.registrations.get(name) {
            variable.syntax = registration.syntax;
            variable.inherits = registration.inherits;
        }
        variable
    }

    pub(crate) fn initial_variable_value(&self, name: &str) -> Option<Tokens> {
        self.registrations.get(name)?.initial.clone()
    }

    fn variable_value(&self, variables: &Variables, name: &str) -> Option<Tokens> {
        match variables.get(name) {
            Some(tokens) => Some(tokens.clone()),
            None => self.initial_variable_value(name),
        }
    }
}

/// A custom property that waits for those that it names.
struct InProgress<'a> {
    name: &'a str,
    is_on_cycle: bool,
}

/// Computes the custom properties that one element declares.
struct Resolver<'a> {
    stylist: &'a Stylist,
    parent: &'a Variables,
    variables: Variables,
    uncomputed: FxHashMap<&'a str, &'a CustomDeclaration>,
    /// Each waits for the next.
    in_progress: Vec<InProgress<'a>>,
}

impl<'a> Resolver<'a> {
    /// What `var(name)` stands for.
    fn lookup(&mut self, name: &str, depth: usize) -> Option<Tokens> {
        if let Some(start) = self
            .in_progress
            .iter()
            .position(|waiting| waiting.name == name)
        {
            for waiting in &mut self.in_progress[start..] {
                waiting.is_on_cycle = true;
            }
            return None;
        }

        self.compute(name, depth);
        self.stylist.variable_value(&self.variables, name)
    }

    /// Computes a property, if the element declares it and that has not been done.
    fn compute(&mut self, name: &str, depth: usize) {
        let Some(CustomDeclaration { name, value, .. }) = self.uncomputed.remove(name) else {
            return;
        };

        let mut variable = self.stylist.variable(name, None);
        variable.tokens = match value {
            CustomValue::Tokens(tokens) => {
                let substituted = self.substitute(name, tokens, depth);
                self.check_type(name, substituted)
            }
            CustomValue::Keyword(keyword) if keyword.takes_from_parent(variable.inherits) => {
                self.parent.get(name).cloned()
            }
            CustomValue::Keyword(_) => None,
        };
        self.variables.set(variable);
    }

    /// The value of the property `name` by its type, if it has one. One that does not fit is unset.
    fn check_type(&mut self, name: &str, tokens: Option<Tokens>) -> Option<Tokens> {
        let Some(registration) = self.stylist.registrations.get(name) else {
            return tokens;
        };
        let Some(grammar) = &registration.grammar else {
            return tokens;
        };

        let context = Context::new(&self.stylist.environment, &registration.location);
        if let Some(tokens) = tokens
            && let Some(computed) = grammar.compute(Input::new(&tokens, &context))
        {
            if context.take_element_needed() {
                self.variables.has_relative = true;
                return Some(tokens);
            }
            return Some(computed.into());
        }

        if registration.inherits {
            return self.parent.get(name).cloned();
        }
        None
    }

    /// The value of the property `name`, which was declared as `tokens`.
    fn substitute(&mut self, name: &'a str, tokens: &Tokens, depth: usize) -> Option<Tokens> {
        if !token::any(tokens, &Token::is_substitution) {
            return Some(tokens.clone());
        }

        self.in_progress.push(InProgress {
            name,
            is_on_cycle: false,
        });
        let stylist = self.stylist;
        let mut lookup = |name: &str, depth| self.lookup(name, depth);
        let substituted = stylist.substitute_with(tokens, depth, tally::HELD_TOKEN, &mut lookup);

        if self.in_progress.pop()?.is_on_cycle {
            return None;
        }
        substituted.map(Tokens::from)
    }
}

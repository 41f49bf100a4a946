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
//! A few lines that each name the one before twice make billions of tokens, so every substitution
//! has a budget, and a value that overruns it is invalid.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Stylist;
use crate::declaration::Declared;
use crate::matched::Candidate;
use crate::properties::{Property, Syntax, Value, Variable, Variables};
use crate::token::{self, Token, Tokens};
use crate::unit::Unit;

/// How deeply a value's brackets, and the variables that it names, may be nested. Each level takes
/// some of the stack.
const MAX_DEPTH: usize = 128;

impl Stylist {
    /// The custom properties of an element. `candidates` are in order of precedence, and `pinned`
    /// values beat them all.
    pub(super) fn cascade_variables(
        &self,
        candidates: &[Candidate<'_>],
        parent: &Variables,
        pinned: &[Value],
    ) -> Variables {
        let mut variables = parent.clone();
        for (name, registration) in &self.registrations {
            if !registration.inherits {
                variables.set(self.variable(name, None));
            }
        }

        let mut decided = FxHashSet::default();
        for value in pinned {
            if let Value::Custom(variable) = value {
                decided.insert(&variable.name);
                variables.set(variable.clone());
            }
        }

        let mut winners = Vec::new();
        for Candidate { declaration, .. } in candidates {
            if let Property::Custom(name) = &declaration.property
                && decided.insert(name)
            {
                winners.push(Winner {
                    name,
                    value: &declaration.value,
                });
            }
        }

        let mut resolver = Resolver {
            stylist: self,
            parent,
            variables,
            uncomputed: winners
                .iter()
                .map(|&winner| (&**winner.name, winner))
                .collect(),
            in_progress: Vec::new(),
        };
        for winner in winners {
            resolver.compute(winner.name, 0);
        }
        resolver.variables
    }

    /// `tokens` with each `var()` replaced, or `None` if that makes them invalid.
    pub(crate) fn substitute(&self, tokens: &[Token], variables: &Variables) -> Option<Vec<Token>> {
        let mut substitution = Substitution {
            lookup: &mut |name, _| self.variable_value(variables, name),
            budget: self.environment.variable_tokens,
        };
        substitution.run(tokens, 0)
    }

    /// The custom property called `name`, with what its `@property` rule says of it.
    pub(crate) fn variable(&self, name: &Arc<str>, tokens: Option<Tokens>) -> Variable {
        let syntax = match self.registrations.get(name) {
            Some(registration) => registration.syntax,
            None => Syntax::Any,
        };
        Variable {
            name: name.clone(),
            tokens,
            syntax,
        }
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

    fn is_variable_inherited(&self, name: &str) -> bool {
        match self.registrations.get(name) {
            Some(registration) => registration.inherits,
            None => true,
        }
    }
}

/// The declaration that wins for a custom property.
#[derive(Clone, Copy)]
struct Winner<'a> {
    name: &'a Arc<str>,
    value: &'a Declared,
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
    uncomputed: FxHashMap<&'a str, Winner<'a>>,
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
        let Some(Winner { name, value }) = self.uncomputed.remove(name) else {
            return;
        };

        let tokens = match value {
            Declared::Unparsed { tokens, .. } => self.substitute(name, tokens, depth),
            Declared::Keyword(keyword)
                if keyword.takes_from_parent(self.stylist.is_variable_inherited(name)) =>
            {
                self.parent.get(name).cloned()
            }
            _ => None,
        };
        self.variables.set(self.stylist.variable(name, tokens));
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
        let mut substitution = Substitution {
            budget: self.stylist.environment.variable_tokens,
            lookup: &mut |name, depth| self.lookup(name, depth),
        };
        let substituted = substitution.run(tokens, depth);

        if self.in_progress.pop()?.is_on_cycle {
            return None;
        }
        substituted.map(Tokens::from)
    }
}

/// Replaces each `var()` and `env()` in one value.
struct Substitution<'a> {
    /// Gives the value for a name that is met at some depth.
    lookup: &'a mut dyn FnMut(&str, usize) -> Option<Tokens>,
    /// How many more tokens it may go through.
    budget: usize,
}

impl Substitution<'_> {
    /// `None` if a variable has neither a value nor a fallback, or if a limit is passed.
    fn run(&mut self, tokens: &[Token], depth: usize) -> Option<Vec<Token>> {
        let mut output = Vec::with_capacity(tokens.len());
        self.append(&mut output, tokens, depth)?;
        Some(output)
    }

    fn append(&mut self, output: &mut Vec<Token>, tokens: &[Token], depth: usize) -> Option<()> {
        if depth >= MAX_DEPTH {
            return None;
        }

        for token in tokens {
            self.budget = self.budget.checked_sub(1)?;

            match token {
                _ if token.is_substitution() => {
                    self.append_variable(output, token.children(), depth)?
                }
                Token::Function { name, arguments } => {
                    let arguments = self.run(arguments, depth + 1)?.into();
                    output.push(Token::Function {
                        name: name.clone(),
                        arguments,
                    });
                }
                Token::Block { bracket, contents } => {
                    let contents = self.run(contents, depth + 1)?.into();
                    output.push(Token::Block {
                        bracket: *bracket,
                        contents,
                    });
                }
                _ => output.push(token.clone()),
            }
        }
        Some(())
    }

    /// Appends what a `var()` or an `env()` with these arguments stands for.
    fn append_variable(
        &mut self,
        output: &mut Vec<Token>,
        arguments: &[Token],
        depth: usize,
    ) -> Option<()> {
        let [Token::Ident(name), rest @ ..] = arguments else {
            return None;
        };

        if let Some(value) = (self.lookup)(name, depth + 1) {
            // It has no `var()` left, but going through it counts its tokens and its depth.
            return self.append(output, &value, depth);
        }

        // The screen has no notch.
        if name.starts_with("safe-area-inset-") {
            output.push(Token::numeric(0.0, Unit::PX));
            return Some(());
        }

        let [Token::Delim(','), fallback @ ..] = rest else {
            return None;
        };
        self.append(output, fallback, depth + 1)
    }
}

//! Custom properties and `var()`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::declaration::{Declaration, Declared, is_substitution};
use crate::properties::{Syntax, Variable, Wide};
use crate::token::{self, Token, Tokens};
use crate::unit::Unit;
use crate::{Style, Stylist};

/// How deeply a value's brackets, and the variables that it names, may be nested.
const MOST_DEPTH: usize = 128;

type Lookup<'a> = dyn FnMut(&str, usize) -> Option<Tokens> + 'a;

/// `tokens` with each `var()` replaced, or `None` if one has neither a value nor a fallback, or if
/// that takes more tokens than `budget`.
pub(crate) fn substitute(
    tokens: &[Token],
    lookup: &mut Lookup<'_>,
    depth: usize,
    mut budget: usize,
) -> Option<Vec<Token>> {
    let mut result = Vec::with_capacity(tokens.len());
    expand(tokens, lookup, depth, &mut budget, &mut result).map(|()| result)
}

fn expand(
    tokens: &[Token],
    lookup: &mut Lookup<'_>,
    depth: usize,
    budget: &mut usize,
    result: &mut Vec<Token>,
) -> Option<()> {
    (depth < MOST_DEPTH).then_some(())?;
    for token in tokens {
        *budget = budget.checked_sub(1)?;
        let mut inner = |tokens: &[Token]| {
            let mut result = Vec::new();
            expand(tokens, lookup, depth + 1, budget, &mut result).map(|()| Tokens::from(result))
        };
        match token {
            _ if is_substitution(token) => {
                let [Token::Ident(name), rest @ ..] = token.children() else {
                    return None;
                };
                match (lookup(name, depth + 1), rest) {
                    // Going through the value again counts its tokens and its depth.
                    (Some(value), _) => expand(&value, lookup, depth, budget, result)?,
                    (None, _) if name.starts_with("safe-area-inset-") => {
                        result.push(Token::Numeric(0.0, Unit::PX, true))
                    }
                    (None, [Token::Delim(','), fallback @ ..]) => {
                        expand(fallback, lookup, depth + 1, budget, result)?
                    }
                    (None, _) => return None,
                }
            }
            Token::Function(name, tokens) => {
                result.push(Token::Function(name.clone(), inner(tokens)?))
            }
            Token::Block(bracket, tokens) => result.push(Token::Block(*bracket, inner(tokens)?)),
            _ => result.push(token.clone()),
        }
    }
    Some(())
}

/// Computes the custom properties that an element declares, each when it is first needed.
struct Resolver<'a> {
    stylist: &'a Stylist,
    parent: &'a Style,
    style: &'a mut Style,
    waiting: FxHashMap<&'a str, (&'a Arc<str>, &'a Declaration)>,
    /// Those that are being computed, and whether each has turned out to be in a cycle.
    open: Vec<(&'a str, bool)>,
}

impl Resolver<'_> {
    fn value(&mut self, name: &str, depth: usize) -> Option<Tokens> {
        if let Some(start) = self.open.iter().position(|open| open.0 == name) {
            self.open[start..].iter_mut().for_each(|open| open.1 = true);
            return None;
        }
        if let Some((name, declaration)) = self.waiting.remove(name) {
            let inherits = self
                .stylist
                .registered
                .get(name)
                .is_none_or(|registration| registration.inherits);
            let tokens = match &declaration.value {
                Declared::Pending(tokens, _) if token::any(tokens, &is_substitution) => {
                    self.open.push((name, false));
                    let budget = self.stylist.environment.variable_tokens;
                    let tokens = substitute(
                        tokens,
                        &mut |name, depth| self.value(name, depth),
                        depth,
                        budget,
                    );
                    let is_cyclic = self.open.pop().is_some_and(|open| open.1);
                    tokens.filter(|_| !is_cyclic).map(Tokens::from)
                }
                Declared::Pending(tokens, _) => Some(tokens.clone()),
                Declared::Wide(wide)
                    if *wide == Wide::Inherit || (inherits && *wide != Wide::Initial) =>
                {
                    self.parent.extra.variables.get(name).cloned()
                }
                _ => None,
            };
            self.style.extra.set_variable(Variable {
                name: name.clone(),
                tokens,
                syntax: Syntax::Any,
            });
        }
        self.stylist.variable(self.style, name)
    }
}

impl Stylist {
    pub(crate) fn variable(&self, style: &Style, name: &str) -> Option<Tokens> {
        style
            .extra
            .variables
            .get(name)
            .or_else(|| self.registered.get(name)?.initial.as_ref())
            .cloned()
    }

    /// `declared` has one declaration for each name.
    pub(super) fn apply_variables(
        &self,
        declared: &[(&Arc<str>, &Declaration)],
        parent: &Style,
        style: &mut Style,
    ) {
        let waiting = declared.iter().map(|&entry| (&**entry.0, entry)).collect();
        let mut resolver = Resolver {
            stylist: self,
            parent,
            style,
            waiting,
            open: Vec::new(),
        };
        declared
            .iter()
            .for_each(|(name, _)| _ = resolver.value(name, 0));
    }
}

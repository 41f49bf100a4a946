//! Replaces each `var()` and `env()` in one value.
//!
//! A few custom properties that each name the one before twice make billions of tokens. So every
//! substitution has a budget, and a value that overruns it is invalid.

use crate::token::{Token, Tokens};
use crate::unit::Unit;

/// How deeply a value's brackets, and the variables that it names, may be nested. Each level takes
/// some of the stack.
const MAX_DEPTH: usize = 128;

pub(super) struct Substitution<'a> {
    /// Gives the value for a name that is met at some depth.
    pub lookup: &'a mut dyn FnMut(&str, usize) -> Option<Tokens>,
    /// How many more tokens it may go through.
    pub budget: usize,
}

impl Substitution<'_> {
    /// `None` if a variable has neither a value nor a fallback, or if a limit is passed.
    pub(super) fn run(&mut self, tokens: &[Token], depth: usize) -> Option<Vec<Token>> {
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

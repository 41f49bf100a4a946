//! What a page asks for and does not get, and whether that can change its picture.
//!
//! A framework's style sheet is full of things that are not supported, and next to none of them
//! touch any one page. So a declaration that is dropped stays in its block, as an [`Ignored`], and
//! is matched with the rest of it. It is reported only once it passes each of these:
//!
//! ```text
//! its rule matches an element that is displayed     the host knows which those are
//! it would have won the cascade there
//! its value is not the one that is drawn anyway     `columns: auto`
//! the element has what the property acts on         a float, for `shape-outside`
//! ```
//!
//! The last two come from the [`catalog`]. What is not in it is taken to matter everywhere.

mod catalog;
mod report;

use std::sync::Arc;

pub use catalog::Needs;
pub(crate) use catalog::{is_foreign, is_known_to_browsers, mentions_foreign_prefix};
pub use report::Report;

use crate::declaration::{RawDeclaration, Rejection};
use crate::properties::PropertyName;
use crate::token::{self, Token, Tokens};
use crate::{Block, Diagnostic, Location};
use catalog::{Approximation, MissingProperty};

/// Something in a block that has no effect, or not all that it should have.
#[derive(Clone, Debug)]
pub(crate) struct Ignored {
    subject: Subject,
    /// The value as it was declared, if there is one.
    tokens: Tokens,
    is_important: bool,
    /// How many of the block's declarations come before it.
    position: usize,
    needs: Needs,
    diagnostic: Diagnostic,
}

#[derive(Clone, Debug)]
enum Subject {
    /// A property that is not in the table, by its name with no prefix.
    Property(Arc<str>, Option<&'static MissingProperty>),
    /// A value that does not parse.
    Value(PropertyName),
    /// A value that parses, and may hold a keyword that is drawn as another.
    Keyword(PropertyName, &'static Approximation),
    /// A rule, or a piece of text that is neither a rule nor a declaration.
    Rule,
}

impl Block {
    /// Keeps a declaration that was dropped, unless it could never change a picture.
    pub(crate) fn push_rejected(
        &mut self,
        raw: RawDeclaration<'_>,
        rejection: Rejection,
        location: Location,
    ) {
        let full_name = raw.name.to_ascii_lowercase();
        let name = full_name.trim_start_matches("-webkit-");
        let (value, is_important) = raw.value_and_importance();
        // A declaration with no value asks for nothing.
        if value.is_empty() || is_foreign(name, value, raw.text) {
            return;
        }

        let declaration = format!("{full_name}: {}", raw.text);
        let (subject, needs, diagnostic) = match rejection {
            Rejection::UnknownProperty => {
                let missing = catalog::missing_property(name);
                let needs = match missing {
                    Some(missing) => missing.needs,
                    None => Needs::Nothing,
                };
                let diagnostic = Diagnostic::unsupported(location, &full_name);
                (Subject::Property(name.into(), missing), needs, diagnostic)
            }
            Rejection::InvalidValue => {
                let subject = match PropertyName::find(&full_name) {
                    Some(property) => Subject::Value(property),
                    None => Subject::Rule,
                };
                match catalog::missing_value(name, value) {
                    Some(needs) => (
                        subject,
                        needs,
                        Diagnostic::unsupported(location, &declaration),
                    ),
                    None if catalog::adds_bare_zero(value) => return,
                    None => (
                        subject,
                        Needs::Nothing,
                        Diagnostic::invalid(location, &declaration),
                    ),
                }
            }
        };

        if needs != Needs::Unmet {
            self.ignored.push(Ignored {
                subject,
                tokens: value.into(),
                is_important,
                position: self.declarations.len(),
                needs,
                diagnostic,
            });
        }
    }

    /// Notes the keywords that are drawn as others, in the declaration that was added last.
    pub(crate) fn note_approximations(
        &mut self,
        property: PropertyName,
        tokens: &[Token],
        is_important: bool,
        location: &Location,
    ) {
        for approximation in catalog::APPROXIMATIONS {
            if !property.longhands().contains(&approximation.longhand) {
                continue;
            }
            if !approximation.is_in(tokens) && !token::any(tokens, &Token::is_substitution) {
                continue;
            }

            self.ignored.push(Ignored {
                subject: Subject::Keyword(property, approximation),
                tokens: tokens.into(),
                is_important,
                position: self.declarations.len(),
                needs: approximation.needs,
                diagnostic: approximation.diagnostic(location.clone()),
            });
        }
    }

    /// Keeps something that is reported wherever the block applies to an element that has `needs`.
    pub(crate) fn push_ignored_rule(&mut self, diagnostic: Diagnostic, needs: Needs) {
        self.ignored.push(Ignored {
            subject: Subject::Rule,
            tokens: Tokens::default(),
            is_important: false,
            position: self.declarations.len(),
            needs,
            diagnostic,
        });
    }
}

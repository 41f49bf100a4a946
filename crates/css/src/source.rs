//! Where CSS came from, and what was wrong with it.

use std::sync::Arc;

/// A file that holds CSS.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Source {
    /// What warnings call it.
    pub name: Arc<str>,
    /// A number by which the host knows what its URLs are relative to.
    pub base: usize,
}

/// A position in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    /// The file.
    pub source: Arc<Source>,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1, if it is known.
    pub column: Option<u32>,
}

impl Location {
    /// The place of `within`, in text that starts here.
    pub(crate) fn plus(&self, within: cssparser::SourceLocation) -> Self {
        // cssparser counts lines from 0 and columns from 1.
        let column = if within.line == 0 {
            self.column.map(|start| start + within.column - 1)
        } else {
            Some(within.column)
        };

        Self {
            source: self.source.clone(),
            line: self.line + within.line,
            column,
        }
    }
}

/// A URL as it was written, and where.
#[derive(Clone, Debug)]
pub struct Url {
    /// The text, not yet resolved.
    pub text: Arc<str>,
    /// Where it stands.
    pub location: Location,
}

impl PartialEq for Url {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.location.source.base == other.location.source.base
    }
}

/// Something that was dropped.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Where it stands.
    pub location: Location,
    /// Why it was dropped.
    pub kind: DiagnosticKind,
    /// The start of its text.
    pub excerpt: String,
    /// What it is, in a sentence.
    pub message: String,
}

/// Why something was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiagnosticKind {
    /// It is unknown to this crate.
    Unsupported,
    /// It does not parse.
    Invalid,
}

impl Diagnostic {
    pub(crate) fn unsupported(location: Location, what: &str) -> Self {
        let excerpt = excerpt(what);
        Self {
            location,
            kind: DiagnosticKind::Unsupported,
            message: format!("`{excerpt}` is not supported and was ignored"),
            excerpt,
        }
    }

    /// `outcome` goes on from `what`, to say what becomes of it.
    pub(crate) fn approximated(location: Location, what: &str, outcome: &str) -> Self {
        let excerpt = excerpt(what);
        Self {
            location,
            kind: DiagnosticKind::Unsupported,
            message: format!("`{excerpt}` {outcome}"),
            excerpt,
        }
    }

    pub(crate) fn invalid(location: Location, what: &str) -> Self {
        let excerpt = excerpt(what);
        Self {
            location,
            kind: DiagnosticKind::Invalid,
            message: format!("`{excerpt}` is not valid, or not supported, and was ignored"),
            excerpt,
        }
    }
}

/// The start of `text`, on one line.
fn excerpt(text: &str) -> String {
    /// About a line of a terminal. A value may be a data URL of megabytes.
    const MAX_CHARACTERS: usize = 80;

    let words = text.split_whitespace().flat_map(|word| [" ", word]).skip(1);
    let mut characters = words
        .flat_map(str::chars)
        .filter(|character| !character.is_control());

    let mut excerpt: String = characters.by_ref().take(MAX_CHARACTERS).collect();
    if characters.next().is_some() {
        excerpt.push('…');
    }
    excerpt
}

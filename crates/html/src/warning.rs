//! What was wrong with a page that rendered all the same.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, Mutex};

use crate::resource::lock;

/// A position in a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The file's name, spelled relative to the name by which the page was opened.
    pub file: Arc<str>,
    /// The line, from 1.
    pub line: Option<u32>,
    /// The column, from 1.
    pub column: Option<u32>,
}

impl Place {
    pub(crate) fn file(file: Arc<str>) -> Self {
        Self {
            file,
            line: None,
            column: None,
        }
    }

    pub(crate) fn line(file: Arc<str>, line: u32) -> Self {
        Self {
            file,
            line: Some(line),
            column: None,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line
            .iter()
            .chain(&self.column)
            .try_for_each(|number| write!(f, ":{number}"))
    }
}

/// Why a part of a page was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A style sheet, image, font or frame is absent, unreadable, remote or outside the root.
    MissingResource,
    /// A browser would understand it, and multiplane does not.
    Unsupported,
    /// A browser would drop it too.
    Invalid,
    /// No font has a glyph for a character.
    MissingGlyph,
}

/// Something that a page asks for and does not get.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Warning {
    place: Place,
    kind: WarningKind,
    message: String,
}

impl Warning {
    /// Why it was left out.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// Where the page asks for it.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: warning: {}", self.place, self.message)
    }
}

/// The warnings of a page and its frames. Each message is kept once, at the first place reported.
#[derive(Debug, Default)]
pub(crate) struct Warnings(Mutex<Reported>);

#[derive(Debug, Default)]
struct Reported {
    messages: BTreeSet<String>,
    warnings: Vec<Warning>,
}

impl Warnings {
    pub(crate) fn push(&self, kind: WarningKind, place: Place, message: impl Into<String>) {
        let message = message.into();
        let mut reported = lock(&self.0);
        if reported.messages.insert(message.clone()) {
            reported.warnings.push(Warning {
                place,
                kind,
                message,
            });
        }
    }

    /// All of them, by file and line.
    pub(crate) fn sorted(&self) -> Vec<Warning> {
        let mut warnings = lock(&self.0).warnings.clone();
        warnings.sort();
        warnings
    }
}

impl From<&multiplane_css::Location> for Place {
    fn from(location: &multiplane_css::Location) -> Self {
        Self {
            file: location.source.name.clone(),
            line: Some(location.line),
            column: location.column,
        }
    }
}

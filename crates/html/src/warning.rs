//! What was wrong with a page that rendered all the same.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, Mutex};

use crate::lock::lock;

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
        for number in [self.line, self.column].into_iter().flatten() {
            write!(f, ":{number}")?;
        }
        Ok(())
    }
}

/// Why a part of a page was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A style sheet, image, font or frame is absent, damaged, remote or outside the root, or the
    /// page itself is damaged.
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
    cause: Cause,
}

/// The causes that a caller may need to tell from the others of their kind.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Cause {
    /// This piece of CSS or markup had no effect.
    Ignored(String),
    OutsideRoot,
    Script,
    Other,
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

    /// Whether it is of a resource that lies outside [`Options::root`](crate::Options::root).
    pub fn is_outside_root(&self) -> bool {
        self.cause == Cause::OutsideRoot
    }

    /// Whether it is of script that a browser would run: a `<script>`, an `on…` attribute or a
    /// `javascript:` frame, in the page or in a frame that has been drawn.
    pub fn is_script(&self) -> bool {
        self.cause == Cause::Script
    }

    /// The names in the CSS or markup that had no effect, without their punctuation: `display` and
    /// `ruby` for `display: ruby`, and `video` for `<video>`. Other warnings have none.
    pub fn ignored_names(&self) -> impl Iterator<Item = &str> {
        let source = match &self.cause {
            Cause::Ignored(source) => source,
            _ => "",
        };
        source
            .split(|character: char| !character.is_alphanumeric() && !"-_".contains(character))
            .filter(|name| !name.is_empty())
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
        self.report(Warning {
            place,
            kind,
            message: message.into(),
            cause: Cause::Other,
        });
    }

    pub(crate) fn push_ignored(
        &self,
        kind: WarningKind,
        place: Place,
        source: &str,
        message: String,
    ) {
        self.report(Warning {
            place,
            kind,
            message,
            cause: Cause::Ignored(source.into()),
        });
    }

    pub(crate) fn push_outside_root(&self, place: Place, message: String) {
        self.report(Warning {
            place,
            kind: WarningKind::MissingResource,
            message,
            cause: Cause::OutsideRoot,
        });
    }

    pub(crate) fn push_script(&self, place: Place) {
        self.report(Warning {
            place,
            kind: WarningKind::Unsupported,
            message: "script is not run".into(),
            cause: Cause::Script,
        });
    }

    fn report(&self, warning: Warning) {
        let mut reported = lock(&self.0);
        if reported.messages.insert(warning.message.clone()) {
            reported.warnings.push(warning);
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

//! The folder in which runs leave their failures.
//!
//! Each failing test has its pictures and its outcome there, in files that are named after it. A
//! run replaces only those of the tests that it runs, so the folder always holds the last word on
//! each test, and the folders of several shards can be copied into one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use multiplane::Compression;

use crate::error::Error;
use crate::outcome::{Outcome, Pictures};
use crate::picture::Picture;
use crate::{files, paths};

/// The file that lists the tests that are failing, one to a line.
const FAILING: &str = "failed.txt";

const OUTCOME_SUFFIX: &str = ".outcome.json";

#[derive(Clone, Debug)]
pub(crate) struct OutFolder {
    path: PathBuf,
}

/// The pictures that a failure can leave.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Actual,
    /// The actual picture of a scene that lacked something. It is never blessed.
    Incomplete,
    Expected,
    Difference,
}

impl Kind {
    const ALL: [Self; 4] = [
        Self::Actual,
        Self::Incomplete,
        Self::Expected,
        Self::Difference,
    ];

    fn suffix(self) -> &'static str {
        match self {
            Self::Actual => ".actual.png",
            Self::Incomplete => ".incomplete.png",
            Self::Expected => ".expected.png",
            Self::Difference => ".difference.png",
        }
    }
}

impl Default for OutFolder {
    fn default() -> Self {
        let target = std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into());
        Self::new(Path::new(&target).join("reftest"))
    }
}

impl OutFolder {
    pub(crate) fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into() }
    }

    /// Whether a run has left its results in a folder.
    pub(crate) fn is_one(folder: &Path) -> bool {
        folder.join(FAILING).exists()
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// A picture of a test, if it is there.
    pub(crate) fn picture(&self, name: &str, kind: Kind) -> Option<PathBuf> {
        let path = paths::named(&self.path, name, kind.suffix());
        if path.is_file() { Some(path) } else { None }
    }

    pub(crate) fn leave(
        &self,
        name: &str,
        kind: Kind,
        picture: &Picture,
    ) -> Result<PathBuf, Error> {
        let path = paths::named(&self.path, name, kind.suffix());
        files::write(&path, &picture.to_png(Compression::Fast))?;
        Ok(path)
    }

    pub(crate) fn store(&self, outcome: &Outcome) -> Result<(), Error> {
        let path = paths::named(&self.path, outcome.record.name(), OUTCOME_SUFFIX);
        let json = serde_json::to_vec(outcome).map_err(|cause| Error::in_file(&path, cause))?;
        files::write(&path, &json)
    }

    /// The outcome of a test whose last run failed.
    pub(crate) fn load(&self, name: &str) -> Option<Outcome> {
        let json = files::read(&paths::named(&self.path, name, OUTCOME_SUFFIX)).ok()?;
        let mut outcome: Outcome = serde_json::from_slice(&json).ok()?;

        let actual = self.picture(name, Kind::Actual);
        outcome.pictures = Pictures {
            actual: actual.or_else(|| self.picture(name, Kind::Incomplete)),
            expected: self.picture(name, Kind::Expected),
            difference: self.picture(name, Kind::Difference),
        };
        Some(outcome)
    }

    /// Replaces all that a test has left here with what it has left in another folder.
    pub(crate) fn copy_from(&self, other: &Self, outcome: &Outcome) -> Result<(), Error> {
        if paths::real(&other.path) == paths::real(&self.path) {
            return Ok(());
        }

        let name = outcome.record.name();
        self.clear(name)?;
        self.store(outcome)?;
        for kind in Kind::ALL {
            if let Some(picture) = other.picture(name, kind) {
                let copy = paths::named(&self.path, name, kind.suffix());
                files::write(&copy, &files::read(&picture)?)?;
            }
        }
        Ok(())
    }

    /// Removes all that a test has left.
    pub(crate) fn clear(&self, name: &str) -> Result<(), Error> {
        // The outcome goes last, since a picture without one is taken on trust.
        for kind in Kind::ALL {
            files::remove(&paths::named(&self.path, name, kind.suffix()))?;
        }
        files::remove(&paths::named(&self.path, name, OUTCOME_SUFFIX))
    }

    /// The names of the tests whose last run failed.
    pub(crate) fn failing(&self) -> BTreeSet<String> {
        let text = files::read_text(&self.path.join(FAILING)).unwrap_or_default();

        let mut names = BTreeSet::new();
        for line in text.lines() {
            names.insert(serde_json::from_str(line).unwrap_or_else(|_| line.into()));
        }
        names
    }

    pub(crate) fn set_failing(&self, names: &BTreeSet<String>) -> Result<(), Error> {
        let mut text = String::new();
        for name in names {
            // A name that would not survive as a line is written as a JSON string.
            if name.starts_with('"') || name.contains(char::is_control) {
                text.push_str(&serde_json::Value::from(name.as_str()).to_string());
            } else {
                text.push_str(name);
            }
            text.push('\n');
        }
        files::write(&self.path.join(FAILING), text.as_bytes())
    }
}

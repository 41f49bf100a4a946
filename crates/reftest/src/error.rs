//! What stops a run, or keeps a scene from being understood as a test.

use std::io;
use std::path::{Path, PathBuf};

use crate::bless::Refusal;
use crate::paths::shown;
use crate::report::merge::MergeError;
use crate::review::ReviewError;

/// The error of one format's reader, which knows the cause and not the place.
type Cause = Box<dyn std::error::Error + Send + Sync>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("cannot read {}: {cause}", shown(path))]
    Read { path: PathBuf, cause: Cause },
    #[error("cannot write {}: {cause}", shown(path))]
    Write { path: PathBuf, cause: io::Error },
    #[error("cannot remove {}: {cause}", shown(path))]
    Remove { path: PathBuf, cause: io::Error },
    #[error("cannot search {}: {cause}", shown(path))]
    Search {
        path: PathBuf,
        cause: walkdir::Error,
    },
    #[error("{}:{line}: {cause}", shown(path))]
    At {
        path: PathBuf,
        line: usize,
        cause: Cause,
    },
    #[error("{}: {cause}", shown(path))]
    InFile { path: PathBuf, cause: Cause },
    #[error(transparent)]
    Library(#[from] multiplane::Error),
    #[error(transparent)]
    Merge(#[from] MergeError),
    #[error(transparent)]
    Review(#[from] ReviewError),
    #[error("cannot start threads: {0}")]
    Threads(io::Error),
    #[error("cannot listen for Ctrl-C: {0}")]
    Signals(io::Error),

    #[error(
        "{} is outside the root, {}; choose a root that holds it with --root",
        shown(path),
        shown(root)
    )]
    OutsideRoot { path: PathBuf, root: PathBuf },
    #[error(
        "{} leads by a symbolic link to {}, which is outside the root; choose a root that holds it with --root",
        shown(path),
        shown(destination)
    )]
    LinkLeavesRoot { path: PathBuf, destination: PathBuf },
    #[error("{} is neither a scene nor a manifest", shown(.0))]
    NotAScene(PathBuf),
    #[error("`{0}` is not a command with closed quotes, {{scene}} and {{output}}")]
    BadCommand(String),
    #[error("the platform `{0}` cannot be part of a PNG's name; spell it without a slash")]
    BadPlatform(String),

    #[error("{} is its own image, and cannot be its reference too; rename one", shown(.0))]
    OwnImage(PathBuf),
    #[error("it is its own reference, which proves nothing; link to another scene or to a PNG")]
    OwnReference,
    #[error("{} belongs to {owner}; rename one", shown(png))]
    Twin { png: PathBuf, owner: String },
    #[error(
        "it needs script, which is not run, so {} guards nothing; remove the script, or give it the setting `script=ignore`",
        shown(.0)
    )]
    BlessedScript(PathBuf),
    #[error(
        "{} is both its screenshot and its reference; give --actual another folder",
        shown(.0)
    )]
    OwnScreenshot(PathBuf),

    #[error("{0} is refused while CI is set, since it would hide failures; add --force")]
    InCi(&'static str),
    #[error("--review is refused while CI is set, since it waits for a person; unset CI")]
    ReviewInCi,
    #[error("a web-platform-tests tree is never blessed; use --update-expectations")]
    BlessingWpt,
    #[error("cannot bless {test}: {refusal}")]
    Refused { test: String, refusal: Refusal },
    #[error("there is no test called {0}")]
    NoSuchTest(String),
    #[error("{} has no picture that can be blessed", shown(.0))]
    NothingToBless(PathBuf),
    #[error("{} exists already, and was left as it is", shown(.0))]
    Exists(PathBuf),
}

impl Error {
    /// A fault on a line of a file, counting from 1.
    pub(crate) fn at(path: &Path, line: usize, cause: impl Into<Cause>) -> Self {
        Self::At {
            path: path.into(),
            line,
            cause: cause.into(),
        }
    }

    /// A fault of a file as a whole.
    pub(crate) fn in_file(path: &Path, cause: impl Into<Cause>) -> Self {
        Self::InFile {
            path: path.into(),
            cause: cause.into(),
        }
    }

    pub(crate) fn reading(path: &Path, cause: impl Into<Cause>) -> Self {
        Self::Read {
            path: path.into(),
            cause: cause.into(),
        }
    }
}

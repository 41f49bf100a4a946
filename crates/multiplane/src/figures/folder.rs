//! The folder that holds the files of figures.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Error, Figure, MAKER, Skip};
use crate::files::{create_folder, folder_of};
use crate::{Png, write_file};

/// The folder that figures are written into. It is made when the first is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Folder {
    /// Where it is.
    pub path: PathBuf,
    /// Whether files that something else wrote may be replaced. By default they may not.
    pub force: bool,
}

/// How a figure's file stands to its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The file shows the block, or there is rightly none.
    Current,
    /// There is no file.
    Missing,
    /// The file shows something else, or its block no longer gives a picture.
    Stale,
}

impl Folder {
    /// A folder whose other files are safe.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            force: false,
        }
    }

    /// Where a figure's file belongs.
    pub fn path_of(&self, figure: &Figure) -> PathBuf {
        self.path.join(&figure.name)
    }

    /// Compares a figure with its file. One that was only recompressed is current.
    pub fn status(&self, figure: &Figure) -> Status {
        let path = self.path_of(figure);
        match (&figure.content, fs::read(&path)) {
            (Ok(new), Ok(old)) if looks_the_same(&old, new) => Status::Current,
            (Ok(_), _) if path.exists() => Status::Stale,
            (Ok(_), _) => Status::Missing,
            (Err(Skip::Marked), _) => Status::Current,
            (Err(_), Ok(old)) if is_ours(&old) => Status::Stale,
            (Err(_), _) => Status::Current,
        }
    }

    /// Writes the figures whose files are missing or stale, and gives their paths. If one of those
    /// files may not be replaced, none is.
    pub fn update(&self, figures: &[Figure]) -> Result<Vec<PathBuf>, Error> {
        let mut changes = Vec::new();
        for figure in figures {
            if let Ok(bytes) = &figure.content
                && self.status(figure) != Status::Current
            {
                let path = self.path_of(figure);
                self.check_writable(&path)?;
                changes.push((path, bytes));
            }
        }

        let mut written = Vec::new();
        for (path, bytes) in changes {
            create_folder(folder_of(&path))?;
            write_file(&path, bytes)?;
            written.push(path);
        }
        Ok(written)
    }

    fn check_writable(&self, path: &Path) -> Result<(), Error> {
        if self.leads_outside(path) {
            return Err(Error::LeadsOutside(path.into()));
        }
        match fs::read(path) {
            Ok(old) if !self.force && !is_ours(&old) => Err(Error::Foreign(path.into())),
            _ => Ok(()),
        }
    }

    /// Whether a symbolic link takes `path` out of the folder.
    fn leads_outside(&self, path: &Path) -> bool {
        let Ok(folder) = self.path.canonicalize() else {
            return false;
        };

        // What does not exist yet will be made inside the nearest part that does.
        for part in path.ancestors() {
            if let Ok(real) = part.canonicalize() {
                return !real.starts_with(folder);
            }
        }
        false
    }
}

/// Whether a file of any format names [`MAKER`].
fn is_ours(file: &[u8]) -> bool {
    let mut windows = file.windows(MAKER.len());
    windows.any(|window| window == MAKER.as_bytes())
}

fn looks_the_same(old: &[u8], new: &[u8]) -> bool {
    if old == new {
        return true;
    }

    let Ok(new) = Png::decode(new) else {
        return false;
    };
    let Ok(old) = Png::decode(old) else {
        return false;
    };
    if old.is_animated || new.is_animated || old.picture.size() != new.picture.size() {
        return false;
    }

    // An optimizer may change the colour of what is fully transparent.
    let mut pairs = old.picture.pixels().iter().zip(new.picture.pixels());
    pairs.all(|(old, new)| old == new || (old[3] == 0 && new[3] == 0))
}

//! Where the paths in a document really lead, and which of them it may read.

use std::path::{Component, Path, PathBuf};

use super::{BlockError, Settings};
use crate::files::{self, folder_of};

/// An absolute path with no symbolic link, `.` or `..` in it. The file need not exist.
pub(super) fn real(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());

    let mut real = PathBuf::new();
    for part in absolute.components() {
        if part == Component::ParentDir {
            real.pop();
            continue;
        }
        real.push(part);
        if let Ok(followed) = real.canonicalize() {
            real = followed;
        }
    }
    real
}

/// A real path, from the working directory if it lies under that.
pub(super) fn for_messages(path: PathBuf) -> PathBuf {
    match path.strip_prefix(real(Path::new("."))) {
        Ok(below) => below.into(),
        Err(_) => path,
    }
}

/// The folder outside which a document may read nothing. Unless it is set, that is the working
/// directory if the document lies under it, and otherwise the document's folder.
pub(super) fn root(document: &Path, settings: &Settings) -> PathBuf {
    let here = Path::new(".");
    let folder = folder_of(document);

    match &settings.page.root {
        Some(root) => root.clone(),
        None if real(folder).starts_with(real(here)) => here.into(),
        None => folder.into(),
    }
}

/// Reads a file that a document names.
pub(super) fn read_inside(path: &Path, root: &Path) -> Result<Vec<u8>, BlockError> {
    check_inside(path, root)?;
    Ok(files::read(path)?)
}

pub(super) fn check_inside(path: &Path, root: &Path) -> Result<(), BlockError> {
    if !real(path).starts_with(real(root)) {
        return Err(BlockError::OutsideRoot(path.into()));
    }
    Ok(())
}

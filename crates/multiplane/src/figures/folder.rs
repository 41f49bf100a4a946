//! The folder that holds the files of figures.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::document::has_figure_extension;
use super::{Document, Error, Figure, Settings, Skip, names, paths, stamp};
use crate::files::{create_folder, folder_of};
use crate::{Png, write_file};

/// The folder that figures are written into. It is made when the first is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Folder {
    /// Where it is.
    pub path: PathBuf,
    /// Which files may be replaced although something else wrote them.
    pub force: Force,
}

/// Which files may be replaced although something else wrote them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Force {
    /// These, by their paths from the folder or from the working directory. By default, none.
    Only(Vec<PathBuf>),
    /// Any.
    All,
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
    /// The block gives no picture, though it has attributes or the document shows one that is absent.
    Undrawn,
}

impl Folder {
    /// A folder whose other files are safe.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            force: Force::Only(Vec::new()),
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
            (Err(_), Ok(old)) if stamp::is_ours(&old) => Status::Stale,
            (Err(_), _) if figure.has_attributes => Status::Undrawn,
            (Err(_), Err(_)) if figure.is_shown => Status::Undrawn,
            (Err(_), _) => Status::Current,
        }
    }

    /// Refuses a figure whose name another document draws to, in this run or in an earlier one.
    pub(super) fn check_name(
        &self,
        figure: &Figure,
        earlier: &[Figure],
        defaults: &Settings,
    ) -> Result<(), Error> {
        if figure.content.is_err() {
            return Ok(());
        }

        let key = names::key(&figure.name);
        let is_rival = |other: &&Figure| other.content.is_ok() && names::key(&other.name) == key;
        let rival = match earlier.iter().find(is_rival) {
            Some(other) => Some(other.document.clone()),
            None => self.other_owner(figure, defaults),
        };

        match rival {
            Some(rival) => Err(Error::SharedName {
                path: self.path_of(figure),
                documents: [rival, figure.document.clone()],
            }),
            None => Ok(()),
        }
    }

    /// The other document that a figure's file was drawn from, if that still has a block for it.
    fn other_owner(&self, figure: &Figure, defaults: &Settings) -> Option<PathBuf> {
        let path = self.path_of(figure);
        let other = stamp::document_of(&fs::read(&path).ok()?, folder_of(&path))?;
        if other == paths::real(&figure.document) {
            return None;
        }

        let document = Document::open(&other, defaults).ok()?;
        if !document.claims(&figure.name, self) {
            return None;
        }
        Some(paths::for_messages(other))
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
                let file = stamp::stamped(bytes, &figure.document, folder_of(&path));
                changes.push((path, file));
            }
        }

        let mut written = Vec::new();
        for (path, file) in changes {
            create_folder(folder_of(&path))?;
            write_file(&path, &file)?;
            written.push(path);
        }
        Ok(written)
    }

    fn check_writable(&self, path: &Path) -> Result<(), Error> {
        if !paths::real(path).starts_with(paths::real(&self.path)) {
            return Err(Error::LeadsOutside(path.into()));
        }
        match fs::read(path) {
            Ok(old) if !stamp::is_ours(&old) && !self.is_forced(path) => {
                Err(Error::Foreign(path.into()))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn is_forced(&self, path: &Path) -> bool {
        let Force::Only(names) = &self.force else {
            return true;
        };

        let real = paths::real(path);
        let is_named = |name: &PathBuf| {
            paths::real(name) == real || paths::real(&self.path.join(name)) == real
        };
        names.iter().any(is_named)
    }

    /// The files that were drawn from `documents` and belong to none of their `figures`. So are
    /// those beside the figures whose document is gone, or that do not say which it was.
    pub fn orphans(&self, documents: &[Document], figures: &[Figure]) -> Vec<PathBuf> {
        let documents: BTreeSet<_> = documents
            .iter()
            .map(|own| paths::real(own.path()))
            .collect();

        let mut claimed = BTreeSet::new();
        let mut folders = BTreeSet::new();
        for figure in figures {
            let path = self.path_of(figure);
            claimed.insert(names::key(&path));
            folders.insert(folder_of(&path).to_owned());
        }

        let mut orphans = Vec::new();
        for path in self.pictures() {
            if claimed.contains(&names::key(&path)) {
                continue;
            }
            let Ok(file) = fs::read(&path) else {
                continue;
            };

            // Elsewhere, such a file is more likely to be a copy in a site that was built.
            let is_beside_figures = folders.contains(folder_of(&path));
            let is_orphan = match stamp::document_of(&file, folder_of(&path)) {
                Some(document) if document.exists() => documents.contains(&document),
                _ => is_beside_figures && stamp::is_ours(&file),
            };
            if is_orphan {
                orphans.push(path);
            }
        }
        orphans
    }

    /// Every file below the folder whose format is that of a figure, in order.
    fn pictures(&self) -> Vec<PathBuf> {
        let is_searched = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy();
            entry.depth() == 0 || !(name.starts_with('.') || name == "node_modules")
        };
        let walk = WalkDir::new(&self.path).sort_by_file_name().into_iter();

        let mut pictures = Vec::new();
        for entry in walk.filter_entry(is_searched).flatten() {
            if entry.file_type().is_file() && has_figure_extension(entry.path()) {
                pictures.push(entry.into_path());
            }
        }
        pictures
    }

    /// Whether `figures` wrote the file of this name.
    pub(super) fn holds_figure(&self, name: &Path) -> bool {
        match fs::read(self.path.join(name)) {
            Ok(file) => stamp::is_ours(&file),
            Err(_) => false,
        }
    }
}

fn looks_the_same(old: &[u8], new: &[u8]) -> bool {
    if stamp::is_copy_of(old, new) {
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

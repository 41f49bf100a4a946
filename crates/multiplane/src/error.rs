//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

/// Why a picture could not be made or written. It displays as one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The page could not be loaded or laid out.
    #[error(transparent)]
    Page(#[from] multiplane_html::Error),
    /// The scene could not be drawn.
    #[error(transparent)]
    Scene(#[from] multiplane_raster::Error),
    /// A file could not be written. What was there before is still whole.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn writing(path: &Path, cause: io::Error) -> Self {
        Self::Write {
            path: path.into(),
            cause,
        }
    }
}

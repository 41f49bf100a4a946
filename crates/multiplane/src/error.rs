//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

use crate::PngError;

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
    /// A file could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file that should be a PNG is not one.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Png {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: PngError,
    },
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
    pub(crate) fn reading(path: &Path, cause: io::Error) -> Self {
        Self::Read {
            path: path.into(),
            cause,
        }
    }

    pub(crate) fn writing(path: &Path, cause: io::Error) -> Self {
        Self::Write {
            path: path.into(),
            cause,
        }
    }
}

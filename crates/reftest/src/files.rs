//! Files that are read and written whole.

use std::path::Path;

use crate::error::Error;
use crate::paths;

/// A text file in whatever encoding it was saved, with `\n` at the ends of its lines.
pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    let text = multiplane::decode_text(&read(path)?);
    Ok(with_plain_line_ends(&text))
}

/// The same for HTML or XML, which may declare its encoding.
pub(crate) fn read_markup(path: &Path) -> Result<String, Error> {
    let text = multiplane::decode_markup(&read(path)?);
    Ok(with_plain_line_ends(&text))
}

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    std::fs::read(path).map_err(|cause| Error::reading(path, cause))
}

/// Replaces a file, or leaves the old one whole. Its folder is made if need be.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    if let Some(folder) = paths::absolute(path).parent() {
        std::fs::create_dir_all(folder).map_err(|cause| Error::Write {
            path: path.into(),
            cause,
        })?;
    }

    Ok(multiplane::write_file(paths::from_here(path), bytes)?)
}

/// Removes a file, if it exists.
pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    match std::fs::remove_file(path) {
        Err(cause) if path.symlink_metadata().is_ok() => Err(Error::Remove {
            path: path.into(),
            cause,
        }),
        _ => Ok(()),
    }
}

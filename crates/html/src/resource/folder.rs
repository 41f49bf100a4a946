//! Resources that are the files below a folder.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{FetchError, Resources};
use crate::error::Error;

/// The files in and below a folder. Nothing outside it is read, even through a symbolic link.
#[derive(Clone, Debug)]
pub struct Folder {
    /// Absolute, with no symbolic links.
    pub(super) path: PathBuf,
}

impl Folder {
    /// The folder at `path`, which must exist.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        match path.canonicalize() {
            Ok(path) => Ok(Self { path }),
            Err(source) => Err(Error::Read {
                path: path.to_owned(),
                source,
            }),
        }
    }
}

impl Resources for Folder {
    fn read(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        let path = self.path.join(path);
        if !canonical(&path)?.starts_with(&self.path) {
            let kind = io::ErrorKind::PermissionDenied;
            return Err(io::Error::new(kind, FetchError::OutsideRoot));
        }

        // Opening a named pipe would wait for ever.
        if !path.metadata()?.is_file() {
            let kind = io::ErrorKind::InvalidInput;
            return Err(io::Error::new(kind, FetchError::NotAFile));
        }
        read_up_to(&path, limit)
    }
}

/// Resolves symbolic links in as much of `path` as exists.
pub(super) fn canonical(path: &Path) -> io::Result<PathBuf> {
    let mut missing = Vec::new();
    let mut existing = path;
    loop {
        let error = match existing.canonicalize() {
            Ok(mut resolved) => {
                resolved.extend(missing.iter().rev());
                return Ok(resolved);
            }
            Err(error) => error,
        };

        if error.kind() == io::ErrorKind::NotFound
            && let Some(parent) = existing.parent()
            && let Some(name) = existing.file_name()
        {
            missing.push(name);
            existing = parent;
        } else {
            return Err(error);
        }
    }
}

/// The file's bytes, up to one more than `limit`, which shows that it is too large.
pub(crate) fn read_up_to(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::ErrorKind::{InvalidInput, PermissionDenied};

    use super::*;

    fn site() -> (tempfile::TempDir, Folder) {
        let outer = tempfile::tempdir().unwrap();
        fs::create_dir(outer.path().join("site")).unwrap();
        fs::write(outer.path().join("site/inside.css"), "inside").unwrap();
        fs::write(outer.path().join("outside.css"), "outside").unwrap();
        let folder = Folder::new(outer.path().join("site")).unwrap();
        (outer, folder)
    }

    #[test]
    fn only_files_inside_are_read() {
        let (outer, folder) = site();
        assert_eq!(folder.read("inside.css", 6).unwrap(), b"inside");
        assert_eq!(folder.read("inside.css", 2).unwrap(), b"ins");
        assert_eq!(folder.read("", 99).unwrap_err().kind(), InvalidInput);

        let absolute = outer.path().join("outside.css");
        for path in ["../outside.css", "../absent", absolute.to_str().unwrap()] {
            let error = folder.read(path, 99).unwrap_err();
            assert_eq!(error.kind(), PermissionDenied, "{path}");
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_symbolic_link_does_not_lead_outside() {
        let (_outer, folder) = site();
        std::os::unix::fs::symlink("../outside.css", folder.path.join("out.css")).unwrap();
        std::os::unix::fs::symlink("inside.css", folder.path.join("in.css")).unwrap();

        let error = folder.read("out.css", 99).unwrap_err();
        assert_eq!(error.kind(), PermissionDenied);
        assert_eq!(folder.read("in.css", 99).unwrap(), b"inside");
    }
}

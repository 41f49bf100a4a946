//! Files that appear whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;

/// Replaces the file at `path` with `bytes`.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write_with(path, |file| {
        file.write_all(bytes)
            .map_err(|cause| Error::writing(path, cause))
    })
}

/// Replaces the file at `path` with what `fill` writes, unless `fill` fails.
pub(crate) fn write_with<E: From<Error>>(
    path: &Path,
    fill: impl FnOnce(&mut File) -> Result<(), E>,
) -> Result<(), E> {
    let (mut file, draft) = open(path).map_err(|cause| Error::writing(path, cause))?;
    fill(&mut file)?;
    drop(file);
    if let Some(Draft {
        temporary,
        destination,
    }) = draft
    {
        temporary
            .persist(destination)
            .map_err(|failure| Error::writing(path, failure.error))?;
    }
    Ok(())
}

/// A file beside its destination, which is deleted unless it is moved there.
struct Draft {
    temporary: TempPath,
    destination: PathBuf,
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    match fs::metadata(path) {
        // Renaming over a device or a pipe would destroy it. A folder fails here, as it should.
        Ok(old) if !old.is_file() => Ok((File::options().write(true).open(path)?, None)),
        Ok(old) if old.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        // A symbolic link stays, and the file that it names is replaced.
        Ok(old) => open_draft(fs::canonicalize(path)?, Some(old)),
        Err(_) => open_draft(path.to_owned(), None),
    }
}

fn open_draft(destination: PathBuf, old: Option<Metadata>) -> io::Result<(File, Option<Draft>)> {
    let folder = destination
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    // Opened by hand, because tempfile would make a file that only its owner can read.
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".multiplane-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| {
            File::create_new(path)
        })?
        .into_parts();
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    Ok((
        file,
        Some(Draft {
            temporary,
            destination,
        }),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.png");
        write(&path, b"old").unwrap();
        let outcome = write_with(&path, |file| {
            file.write_all(b"half").unwrap();
            Err(Error::writing(&path, io::ErrorKind::StorageFull.into()))
        });
        assert!(outcome.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn links_and_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        write(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(
            fs::metadata(&file).unwrap().permissions().mode() & 0o777,
            0o640
        );
    }
}

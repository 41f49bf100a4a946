//! Text files, and files that appear whole or not at all.
//!
//! The bytes go to a draft beside the destination, which is renamed over it once it is whole. Where
//! the system allows, the draft has no name until then, so a process that is killed leaves nothing.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::Error;

/// Reads a text file, such as a style sheet, in whatever encoding it was saved.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    Ok(crate::decode_text(&read(path.as_ref())?))
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|cause| Error::reading(path, cause))
}

/// Makes a folder, and those that lead to it.
#[cfg(feature = "figures")]
pub(crate) fn create_folder(path: &Path) -> Result<(), Error> {
    fs::create_dir_all(path).map_err(|cause| Error::writing(path, cause))
}

/// Whether a name ends in this extension, in either case.
#[cfg(feature = "figures")]
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    match path.extension() {
        Some(own) => own.eq_ignore_ascii_case(extension),
        None => false,
    }
}

/// Replaces the file at `path` with `bytes`. If that fails, the old file stays whole.
///
/// The folder must exist. A symbolic link stays, and the file that it names is replaced. The old
/// file's permissions are kept, and one that is read-only is refused.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), Error> {
    let mut draft = Draft::new(path.as_ref())?;
    draft
        .file()
        .write_all(bytes)
        .map_err(|cause| Error::writing(path.as_ref(), cause))?;
    draft.commit()
}

/// The successor of a file. Dropping it leaves the old file, and nothing else.
pub(crate) struct Draft {
    /// The destination as the caller spelled it, for messages.
    path: PathBuf,
    /// The destination, with symbolic links followed.
    destination: PathBuf,
    file: File,
    kind: Kind,
}

enum Kind {
    /// The destination itself: a device or a pipe, which a rename would destroy.
    InPlace,
    Named(TempPath),
    #[cfg(target_os = "linux")]
    Unnamed,
}

impl Draft {
    pub(crate) fn new(path: &Path) -> Result<Self, Error> {
        Self::open(path).map_err(|cause| Error::writing(path, cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let Ok(old) = fs::metadata(path) else {
            return Self::beside(path, path.to_owned(), None);
        };

        // A folder comes this way too, and fails to open, as it should.
        if !old.is_file() {
            return Ok(Self {
                path: path.to_owned(),
                destination: path.to_owned(),
                file: File::options().write(true).open(path)?,
                kind: Kind::InPlace,
            });
        }

        if old.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        Self::beside(path, fs::canonicalize(path)?, Some(old.permissions()))
    }

    fn beside(
        path: &Path,
        destination: PathBuf,
        permissions: Option<Permissions>,
    ) -> io::Result<Self> {
        let (file, kind) = create_in(folder_of(&destination))?;
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }

        Ok(Self {
            path: path.to_owned(),
            destination,
            file,
            kind,
        })
    }

    pub(crate) fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// Puts the draft in its destination's place.
    pub(crate) fn commit(self) -> Result<(), Error> {
        let failed = |cause| Error::writing(&self.path, cause);

        let name = match self.kind {
            Kind::InPlace => return Ok(()),
            Kind::Named(name) => name,
            // A link cannot replace a file, so it takes a rename too.
            #[cfg(target_os = "linux")]
            Kind::Unnamed => {
                let link = |name: &Path| unnamed::link(&self.file, name);
                let linked = with_spare_name(folder_of(&self.destination), link);
                linked.map_err(failed)?.into_temp_path()
            }
        };

        drop(self.file);
        name.persist(&self.destination)
            .map_err(|failure| failed(failure.error))
    }
}

/// The folder that holds `path`, in a form that can be opened.
pub(crate) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

fn create_in(folder: &Path) -> io::Result<(File, Kind)> {
    #[cfg(target_os = "linux")]
    if let Some(file) = unnamed::create_in(folder) {
        return Ok((file, Kind::Unnamed));
    }

    // Opened by hand, because tempfile would make a file that only its owner can read.
    let (file, name) = with_spare_name(folder, |name| File::create_new(name))?.into_parts();
    Ok((file, Kind::Named(name)))
}

/// Has `create` make a file in `folder`, under a name that no other has.
fn with_spare_name<T>(
    folder: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new()
        .prefix(".multiplane-")
        .make_in(folder, create)
}

/// Files that are opened with `O_TMPFILE`.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// What `File::create` asks for. The umask takes its share.
    const READ_AND_WRITE_FOR_ALL: Mode = Mode::from_raw_mode(0o666);

    /// Gives `None` if the file system has no such files, or there would be no way to name one.
    pub(super) fn create_in(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, READ_AND_WRITE_FOR_ALL).ok()?);
        if !path_in_proc(&file).exists() {
            return None;
        }
        Some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        rustix::fs::linkat(CWD, path_in_proc(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?;
        Ok(())
    }

    fn path_in_proc(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_draft_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.png");
        write_file(&path, b"old").unwrap();

        let mut draft = Draft::new(&path).unwrap();
        draft.file().write_all(b"half").unwrap();
        drop(draft);

        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn links_and_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("file");
        let link = folder.path().join("link");
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();

        write_file(&link, b"new").unwrap();

        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        let mode = fs::metadata(&file).unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o640);
    }

    #[test]
    fn a_file_that_did_not_exist_has_the_usual_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let ours = folder.path().join("ours");
        let usual = folder.path().join("usual");

        write_file(&ours, b"a").unwrap();
        fs::write(&usual, b"a").unwrap();

        let permissions = |path| fs::metadata(path).unwrap().permissions();
        assert_eq!(permissions(&ours), permissions(&usual));
    }
}

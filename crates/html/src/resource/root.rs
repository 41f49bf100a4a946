//! The folder that a page may read from.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::{FetchError, Url};
use crate::Error;

#[derive(Debug)]
pub(crate) struct Root {
    /// Absolute, with no symbolic links.
    path: PathBuf,
    /// The page's folder, as segments below the root and as the caller spelled it.
    page_folder: (Vec<String>, PathBuf),
}

impl Root {
    /// The root for the page at `page`, which need not exist, and the page's URL in it.
    pub(crate) fn of_page(page: &Path, root: Option<&Path>) -> Result<(Self, Url), Error> {
        let spelled_folder = page.parent().unwrap_or(Path::new(""));
        let folder =
            canonical(&Path::new(".").join(spelled_folder)).map_err(|source| Error::Read {
                path: page.to_owned(),
                source,
            })?;
        let path = match root {
            Some(root) => root.canonicalize().map_err(|source| Error::Read {
                path: root.to_owned(),
                source,
            })?,
            None => (Path::new(".").canonicalize().ok())
                .filter(|working| folder.starts_with(working))
                .unwrap_or_else(|| folder.clone()),
        };
        let Ok(below) = folder.strip_prefix(&path) else {
            return Err(Error::OutsideRoot {
                path: page.to_owned(),
                root: root.unwrap_or(&path).to_owned(),
            });
        };
        let segments: Vec<_> = below
            .iter()
            .map(|name| name.to_string_lossy().into())
            .collect();
        let name = page
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let url = Url::Local(segments.iter().cloned().chain([name]).collect());
        Ok((
            Self {
                path,
                page_folder: (segments, spelled_folder.to_owned()),
            },
            url,
        ))
    }

    /// Reads a file, given relative to the root or absolute, unless it really lies outside.
    pub(super) fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>, FetchError> {
        let path = self.path.join(path);
        if !canonical(&path)?.starts_with(&self.path) {
            return Err(FetchError::OutsideRoot);
        }
        // Opening a named pipe would wait for ever.
        if !path.metadata()?.is_file() {
            return Err(FetchError::NotAFile);
        }
        read_up_to(&path, limit)?.ok_or(FetchError::TooLarge(limit))
    }

    /// A path to the file at `segments` that starts as the page's own path does.
    pub(super) fn spell(&self, segments: &[String]) -> PathBuf {
        let (folder, spelled) = &self.page_folder;
        let shared = folder
            .iter()
            .zip(segments)
            .take_while(|(a, b)| a == b)
            .count();
        let mut path = spelled.clone();
        for _ in shared..folder.len() {
            match path.components().next_back() {
                Some(Component::Normal(_)) => drop(path.pop()),
                _ => path.push(".."),
            }
        }
        path.extend(&segments[shared..]);
        path
    }
}

/// Resolves symbolic links in as much of `path` as exists.
fn canonical(path: &Path) -> io::Result<PathBuf> {
    let mut missing = Vec::new();
    let mut existing = path;
    loop {
        match (
            existing.canonicalize(),
            existing.parent(),
            existing.file_name(),
        ) {
            (Ok(mut resolved), ..) => {
                resolved.extend(missing.iter().rev());
                return Ok(resolved);
            }
            (Err(error), Some(parent), Some(name)) if error.kind() == io::ErrorKind::NotFound => {
                missing.push(name);
                existing = parent;
            }
            (Err(error), ..) => return Err(error),
        }
    }
}

/// The file's bytes, or `None` if there are more than `limit`.
pub(crate) fn read_up_to(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn site() -> (tempfile::TempDir, Root) {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("site")).unwrap();
        fs::write(folder.path().join("site/inside.css"), "inside").unwrap();
        fs::write(folder.path().join("outside.css"), "outside").unwrap();
        let (root, _) = Root::of_page(&folder.path().join("site/page.html"), None).unwrap();
        (folder, root)
    }

    #[test]
    fn only_files_inside_are_read() {
        let (folder, root) = site();
        assert_eq!(root.read(Path::new("inside.css"), 6).unwrap(), b"inside");
        assert!(matches!(
            root.read(Path::new("inside.css"), 5),
            Err(FetchError::TooLarge(_))
        ));
        assert!(matches!(
            root.read(Path::new(""), 99),
            Err(FetchError::NotAFile)
        ));
        for path in [
            "../outside.css".into(),
            "../absent".into(),
            folder.path().join("outside.css"),
        ] {
            assert!(
                matches!(root.read(&path, 99), Err(FetchError::OutsideRoot)),
                "{path:?}"
            );
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_symbolic_link_does_not_lead_outside() {
        let (folder, root) = site();
        let link = |target, name| {
            std::os::unix::fs::symlink(target, folder.path().join("site").join(name)).unwrap();
        };
        link("../outside.css", "out.css");
        link("inside.css", "in.css");
        assert!(matches!(
            root.read(Path::new("out.css"), 99),
            Err(FetchError::OutsideRoot)
        ));
        assert_eq!(root.read(Path::new("in.css"), 99).unwrap(), b"inside");
    }

    #[test]
    fn a_page_outside_a_given_root_is_refused() {
        let (folder, _) = site();
        let opened = Root::of_page(
            &folder.path().join("a.html"),
            Some(&folder.path().join("site")),
        );
        assert!(matches!(opened, Err(Error::OutsideRoot { .. })));
    }
}

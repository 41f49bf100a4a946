//! What a URL in a scene or a manifest names.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::error::Error;
use crate::paths;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Address {
    /// An absolute path, or else the whole of `about:blank` or a `data:` URL.
    pub path: PathBuf,
    /// What follows `?`, as it was written.
    pub query: Option<String>,
    /// What follows `#`, as it was written.
    pub fragment: Option<String>,
}

impl Address {
    pub(crate) fn of_file(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            query: None,
            fragment: None,
        }
    }

    /// What `url` names in the file `from`. A file outside the root is refused.
    pub(crate) fn resolve(url: &str, from: &Path, root: &Path) -> Result<Self, Error> {
        let address = Self::locate(url, from, root);
        if address.is_file() {
            paths::confine(&address.path, root)?;
        }
        Ok(address)
    }

    /// The same, wherever it leads. It is for comparing addresses, and not for opening them.
    pub(crate) fn locate(url: &str, from: &Path, root: &Path) -> Self {
        let url = url.trim();
        if url == "about:blank" || url.starts_with("data:") {
            return Self::of_file(url);
        }

        let (url, fragment) = split_off(url, '#');
        let (url, query) = split_off(url, '?');
        let path = if url.is_empty() {
            from.into()
        } else if url.starts_with('/') {
            root.join(decoded(url.trim_start_matches('/')))
        } else {
            paths::folder_of(from).join(decoded(url))
        };

        Self {
            path: paths::absolute(&path),
            query,
            fragment,
        }
    }

    pub(crate) fn is_file(&self) -> bool {
        self.path.is_absolute()
    }

    pub(crate) fn is_png(&self) -> bool {
        self.is_file() && paths::has_extension(&self.path, &["png"])
    }

    /// The query and the fragment, as they end a URL.
    pub(crate) fn suffix(&self) -> String {
        let mut suffix = String::new();
        if let Some(query) = &self.query {
            suffix.push('?');
            suffix.push_str(query);
        }
        if let Some(fragment) = &self.fragment {
            suffix.push('#');
            suffix.push_str(fragment);
        }
        suffix
    }

    /// The same address, spelled as every other way to that file is.
    pub(crate) fn real(&self) -> Self {
        let mut real = self.clone();
        if self.is_file() {
            real.path = paths::real(&self.path);
        }
        real
    }
}

/// The text before `mark`, and the text after it unless that is empty.
fn split_off(url: &str, mark: char) -> (&str, Option<String>) {
    match url.split_once(mark) {
        Some((before, "")) => (before, None),
        Some((before, after)) => (before, Some(after.into())),
        None => (url, None),
    }
}

/// A file's name is any bytes here, so escapes can name one that is not UTF-8.
#[cfg(unix)]
fn decoded(url_path: &str) -> PathBuf {
    use std::os::unix::ffi::OsStringExt;

    std::ffi::OsString::from_vec(percent_decode_str(url_path).collect()).into()
}

#[cfg(not(unix))]
fn decoded(url_path: &str) -> PathBuf {
    let text = percent_decode_str(url_path).decode_utf8_lossy();
    text.into_owned().into()
}

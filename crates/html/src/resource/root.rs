//! What `/` means in a page's URLs, and what its files are called in messages.

use std::panic::AssertUnwindSafe;
use std::path::{Component, Path, PathBuf};

use super::folder::canonical;
use super::{FetchError, Folder, Resources, Url, data_url, inflate_if_svgz};
use crate::error::Error;

/// A resource's bytes.
pub(crate) struct Fetched {
    pub bytes: Vec<u8>,
    /// The media type of a `data:` URL. A file has only its extension to go by.
    pub media_type: Option<String>,
}

/// A page's resources, and where the page lies among them.
pub(crate) struct Root {
    /// They are only ever read, so a panic cannot leave them half changed.
    resources: AssertUnwindSafe<Box<dyn Resources>>,
    /// The folder that they are, if the page was opened by its path. `file:` URLs can lead into it.
    folder: Option<PathBuf>,
    /// The page's folder, as segments below the root.
    page_folder: Vec<String>,
    /// The same folder, as the caller spelled it.
    spelled_page_folder: PathBuf,
}

impl Root {
    /// The root for the page at `page`, which need not exist, and the page's URL in it.
    pub(crate) fn of_file(page: &Path, root: Option<&Path>) -> Result<(Self, Url), Error> {
        let spelled_page_folder = page.parent().unwrap_or(Path::new(""));
        let page_folder = canonical(&Path::new(".").join(spelled_page_folder));
        let page_folder = page_folder.map_err(|source| Error::Read {
            path: page.to_owned(),
            source,
        })?;

        let folder = match root {
            Some(root) => Folder::new(root)?,
            None => default_root(&page_folder),
        };
        let Ok(below) = page_folder.strip_prefix(&folder.path) else {
            return Err(Error::OutsideRoot {
                path: page.to_owned(),
                root: root.unwrap_or(&folder.path).to_owned(),
            });
        };

        let mut segments = Vec::new();
        for segment in below {
            segments.push(segment.to_string_lossy().into_owned());
        }
        let root = Self {
            folder: Some(folder.path.clone()),
            resources: AssertUnwindSafe(Box::new(folder)),
            page_folder: segments.clone(),
            spelled_page_folder: spelled_page_folder.to_owned(),
        };

        let name = page.file_name().unwrap_or_default();
        segments.push(name.to_string_lossy().into_owned());
        Ok((root, Url::Local(segments.into())))
    }

    /// The root of a host's resources, and the URL of the page at `path` among them.
    pub(crate) fn of_host(resources: Box<dyn Resources>, path: &str) -> (Self, Url) {
        let root = Self {
            resources: AssertUnwindSafe(resources),
            folder: None,
            page_folder: Vec::new(),
            spelled_page_folder: PathBuf::new(),
        };
        let segments = path
            .split('/')
            .filter(|segment| !matches!(*segment, "" | "."));
        (root, Url::Local(segments.map(String::from).collect()))
    }

    /// The resource at `url`, unless it has more than `limit` bytes.
    pub(crate) fn fetch(&self, url: &Url, limit: u64) -> Result<Fetched, FetchError> {
        let mut media_type = None;
        let bytes = match url {
            Url::Local(segments) => self.read(&segments.join("/"), limit)?,
            Url::File(path) => self.read(&self.path_from_root(Path::new(&**path))?, limit)?,
            Url::Data(rest) => {
                let contents = data_url::decode(rest).ok_or(FetchError::BadData)?;
                media_type = Some(contents.media_type);
                contents.bytes
            }
            Url::Blank => Vec::new(),
            Url::OutsideRoot(_) => return Err(FetchError::OutsideRoot),
            Url::Remote(_) => return Err(FetchError::Remote),
            Url::Sealed => return Err(FetchError::Sealed),
        };
        Ok(Fetched { bytes, media_type })
    }

    fn read(&self, path: &str, limit: u64) -> Result<Vec<u8>, FetchError> {
        // Percent-decoding can make separators that resolving the URL did not see.
        let climbs = path.split(['/', '\\']).any(|segment| segment == "..");
        if climbs || path.starts_with(['/', '\\']) || Path::new(path).is_absolute() {
            return Err(FetchError::OutsideRoot);
        }

        let bytes = match self.resources.read(path, limit) {
            Ok(bytes) => bytes,
            // A folder's refusals come wrapped, since the trait has only the one type of error.
            Err(error) => return Err(error.downcast().unwrap_or_else(FetchError::Io)),
        };
        if bytes.len() as u64 > limit {
            return Err(FetchError::TooLarge(limit));
        }
        inflate_if_svgz(bytes, path, limit)
    }

    /// Where the file of a `file:` URL lies below the root.
    fn path_from_root(&self, file: &Path) -> Result<String, FetchError> {
        let folder = self.folder.as_ref().ok_or(FetchError::OutsideRoot)?;
        let file = canonical(&folder.join(file))?;
        let Ok(below) = file.strip_prefix(folder) else {
            return Err(FetchError::OutsideRoot);
        };
        let segments: Vec<_> = below.iter().map(|name| name.to_string_lossy()).collect();
        Ok(segments.join("/"))
    }

    /// A path to the file at `segments` that starts as the page's own path does.
    pub(super) fn spell(&self, segments: &[String]) -> PathBuf {
        let pairs = self.page_folder.iter().zip(segments);
        let shared = pairs.take_while(|(ours, theirs)| ours == theirs).count();

        let mut path = self.spelled_page_folder.clone();
        for _ in shared..self.page_folder.len() {
            if let Some(Component::Normal(_)) = path.components().next_back() {
                path.pop();
            } else {
                path.push("..");
            }
        }
        path.extend(&segments[shared..]);
        path
    }
}

/// The working directory if the page lies under it, and otherwise the page's own folder.
fn default_root(page_folder: &Path) -> Folder {
    match Folder::new(".") {
        Ok(working) if page_folder.starts_with(&working.path) => working,
        _ => Folder {
            path: page_folder.to_owned(),
        },
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::fs;

    use super::*;

    #[test]
    fn a_page_outside_a_given_root_is_refused() {
        let outer = tempfile::tempdir().unwrap();
        let site = outer.path().join("site");
        fs::create_dir(&site).unwrap();
        let opened = Root::of_file(&outer.path().join("a.html"), Some(&site));
        assert!(matches!(opened, Err(Error::OutsideRoot { .. })));
    }

    #[test]
    fn a_file_url_reaches_only_what_is_below_the_root() {
        let outer = tempfile::tempdir().unwrap();
        fs::create_dir(outer.path().join("site")).unwrap();
        fs::write(outer.path().join("site/inside.css"), "inside").unwrap();
        fs::write(outer.path().join("outside.css"), "outside").unwrap();
        let (root, _) = Root::of_file(&outer.path().join("site/a.html"), None).unwrap();
        let url = |name| Url::File(outer.path().join(name).to_str().unwrap().into());

        let inside = root.fetch(&url("site/inside.css"), 99);
        assert_eq!(inside.unwrap().bytes, b"inside");
        let outside = root.fetch(&url("outside.css"), 99);
        assert!(matches!(outside, Err(FetchError::OutsideRoot)));
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        let files = HashMap::from([("a.css", "123456")]);
        let (root, url) = Root::of_host(Box::new(files), "a.css");
        assert!(root.fetch(&url, 6).is_ok());
        assert!(matches!(root.fetch(&url, 5), Err(FetchError::TooLarge(5))));
    }
}

//! Where a host keeps a page's files.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash};
use std::io;
use std::sync::Arc;

/// The files that a page can name: itself, its style sheets, images, fonts and frames.
///
/// A [`Folder`](crate::Folder) is one source of them, and a [`HashMap`] from paths to bytes is
/// another.
///
/// ```
/// use std::collections::HashMap;
/// use multiplane_html::{Options, Page};
///
/// let files = HashMap::from([
///     ("cards/one.html", "<link rel=stylesheet href=../site.css><p>One"),
///     ("site.css", "p { rotate: y 30deg }"),
/// ]);
/// let mut page = Page::from_resources(files, "cards/one.html", &Options::default())?;
/// page.scene_at(0.0)?;
/// assert!(page.warnings().is_empty());
/// # Ok::<(), multiplane_html::Error>(())
/// ```
pub trait Resources: Send + Sync {
    /// The bytes of the file at `path`, such as `images/card.png`.
    ///
    /// The path is from the root and is percent-decoded. It has `/` between its segments, none at
    /// its start, and no segment that is `..`.
    ///
    /// A file of more than `limit` bytes is refused, so there is no need to read more than one
    /// byte past that. An error's text goes into the page's warning.
    fn read(&self, path: &str, limit: u64) -> io::Result<Vec<u8>>;
}

impl<Path, Bytes, Hasher> Resources for HashMap<Path, Bytes, Hasher>
where
    Path: Borrow<str> + Eq + Hash + Send + Sync,
    Bytes: AsRef<[u8]> + Send + Sync,
    Hasher: BuildHasher + Send + Sync,
{
    fn read(&self, path: &str, _limit: u64) -> io::Result<Vec<u8>> {
        match self.get(path) {
            Some(bytes) => Ok(bytes.as_ref().to_vec()),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

/// Lets many pages share one set of files.
impl<Shared: Resources + ?Sized> Resources for Arc<Shared> {
    fn read(&self, path: &str, limit: u64) -> io::Result<Vec<u8>> {
        (**self).read(path, limit)
    }
}

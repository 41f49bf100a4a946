//! The first stage: from a URL to bytes.
//!
//! A page's files come from its [`Resources`] and from nowhere else. The [`Loader`] resolves URLs
//! against the file that holds them, and counts what is loaded against the page's limits.

mod data_url;
mod folder;
mod host;
mod loader;
mod root;
mod svgz;
mod url;

use std::io;

pub use folder::Folder;
pub(crate) use folder::read_up_to;
pub use host::Resources;
pub(crate) use loader::{Loader, quoted_reference};
pub(crate) use root::{Fetched, Root};
pub(crate) use svgz::inflate_if_svgz;
pub(crate) use url::{Url, fragment_of, is_javascript, percent_decode, split_fragment};

/// Why a resource could not be had.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FetchError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is not a file")]
    NotAFile,
    #[error("it is outside the root; choose a root that holds it")]
    OutsideRoot,
    #[error("it is past the limit of {0} bytes")]
    TooLarge(u64),
    #[error("nothing is fetched from a network")]
    Remote,
    #[error("an SVG image or sprite sheet loads no other file; put it in a data: URL")]
    Sealed,
    #[error("it is not a valid data: URL")]
    BadData,
    #[error("the page is past the limit on {0}")]
    Limit(&'static str),
    #[error("{0}")]
    Unusable(String),
}

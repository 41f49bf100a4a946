//! Pictures as the bytes of a file.

#[cfg(feature = "command")]
pub(crate) mod apng;
#[cfg(feature = "command")]
pub(crate) mod gif;
mod palette;
pub(crate) mod png;
#[cfg(feature = "command")]
mod quantize;
mod scanlines;

/// How hard to work at making a PNG small. The pixels are the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// For tests and pipelines.
    #[default]
    Fast,
    /// For publication.
    Small,
}

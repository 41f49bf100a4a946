//! Pictures as the bytes of a file.

pub(crate) mod apng;
pub(crate) mod gif;
mod palette;
pub(crate) mod png;
mod quantize;
mod scanlines;

use crate::picture::Size;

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

/// What the file of an animation says before its first frame.
pub(crate) struct Sequence<'a> {
    pub size: Size,
    pub frames: u32,
    pub fps: f64,
    /// Whether every pixel of every frame is.
    pub is_opaque: bool,
    pub software: &'a str,
}

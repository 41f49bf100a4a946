//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

use crate::animation::MAX_FRAMES;
use crate::annotate::MOST_MARKED;
use crate::encode::gif;
use crate::picture::MAX_PIXELS;
use crate::{InvalidValue, PngError};

/// Why a picture could not be made, read or written. It displays as one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The page could not be loaded or laid out.
    #[error(transparent)]
    Page(#[from] multiplane_html::Error),
    /// The scene could not be drawn.
    #[error(transparent)]
    Scene(#[from] multiplane_raster::Error),
    /// A file could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file that should be a PNG is not one.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Png {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: PngError,
    },
    /// A file could not be written. What was there before is still whole.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// An animation could not be written to its stream.
    #[error("cannot write the animation: {0}")]
    Stream(#[source] io::Error),
    /// A setting is out of its range.
    #[error("`{name}` is out of range: {cause}")]
    #[non_exhaustive]
    Setting {
        /// Its field.
        name: &'static str,
        /// What it should be.
        cause: InvalidValue,
    },
    /// The picture, with all its instants, would have more pixels than the largest canvas.
    #[error("the picture would be past the limit of {MAX_PIXELS} pixels; ask for less")]
    TooManyPixels,
    /// A side of the picture would be too long to draw.
    #[error(
        "a picture of {width}x{height} is past the limit of {limit} pixels a side; ask for less"
    )]
    #[non_exhaustive]
    TooLong {
        /// Its width in device pixels.
        width: u32,
        /// Its height in device pixels.
        height: u32,
        /// The longest side allowed.
        limit: u32,
    },
    /// The selector of an [`Area::Element`](crate::Area::Element) finds nothing that is drawn.
    #[error("no element that matches `{0}` is on the canvas")]
    NotOnCanvas(String),
    /// More elements would be marked, or more labels set, than a picture has room for.
    #[error("more than {MOST_MARKED} elements or steps would be marked; select some of them")]
    TooManyMarks,
    /// An animation would have no frame, or too many.
    #[error("{duration} seconds at {fps} frames a second is not between 1 and {MAX_FRAMES} frames")]
    #[non_exhaustive]
    FrameCount {
        /// Its length in seconds.
        duration: f64,
        /// Its frames each second.
        fps: f64,
    },
    /// Players would slow the GIF down.
    #[error(
        "a GIF cannot play more than {} frames a second; lower the rate or use APNG",
        gif::MAX_FPS
    )]
    GifTooFast,
}

impl Error {
    pub(crate) fn reading(path: &Path, cause: io::Error) -> Self {
        Self::Read {
            path: path.into(),
            cause,
        }
    }

    pub(crate) fn writing(path: &Path, cause: io::Error) -> Self {
        Self::Write {
            path: path.into(),
            cause,
        }
    }
}

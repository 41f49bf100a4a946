//! Why a page could not be rendered at all.

use std::io;
use std::path::PathBuf;

use crate::warning::Place;

/// Why a page could not be rendered. It displays as one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The page, the root or a font folder could not be read.
    #[error("cannot read {}: {source}", path.display())]
    #[non_exhaustive]
    Read {
        /// The path as it was given.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The page lies outside [`Options::root`](crate::Options::root).
    #[error("{} is outside the root, {}; choose a root that holds it", path.display(), root.display())]
    #[non_exhaustive]
    OutsideRoot {
        /// The page.
        path: PathBuf,
        /// The root.
        root: PathBuf,
    },
    /// The page is past one of its [`Limits`](crate::Limits).
    #[error("{place}: past the limit of {limit} {unit}")]
    #[non_exhaustive]
    Limit {
        /// Where the limit was passed.
        place: Place,
        /// The limit.
        limit: u64,
        /// What it counts.
        unit: &'static str,
    },
    /// The picture asks for more than [`Limits::work`](crate::Limits::work).
    #[error("{place}: past the limit of {limit} units of work; draw less, or raise the limit")]
    #[non_exhaustive]
    TooMuchWork {
        /// The page.
        place: Place,
        /// The limit.
        limit: u64,
    },
    /// [`Options::cancel`](crate::Options::cancel) was cancelled.
    #[error("{place}: drawing was cancelled")]
    #[non_exhaustive]
    Cancelled {
        /// The page.
        place: Place,
    },
    /// The file is of another format, such as a picture, a PDF or an archive, or stands in for one.
    #[error("{} is not an HTML, XHTML or SVG page", .0.display())]
    NotAPage(PathBuf),
    /// One of [`Options::fonts`](crate::Options::fonts) holds no font.
    #[error(
        "the font file at index {index} is not a usable TrueType, OpenType, WOFF or WOFF2 font"
    )]
    #[non_exhaustive]
    NotAFont {
        /// Its place in the list, from 0.
        index: usize,
    },
    /// The viewport is empty, or too large in device pixels.
    #[error(
        "a canvas of {width}x{height} is not within the limit of 1 to {limit} a side; change the size or the scale"
    )]
    #[non_exhaustive]
    Canvas {
        /// Its width in device pixels.
        width: u64,
        /// Its height in device pixels.
        height: u64,
        /// The longest side allowed.
        limit: u32,
    },
    /// The page's scene cannot be built or drawn.
    #[error(transparent)]
    Scene(#[from] multiplane_raster::Error),
    /// A selector in a [`State`](crate::State) or a query does not parse.
    #[error("`{0}` is not a valid selector")]
    InvalidSelector(String),
    /// A selector in a [`State`](crate::State) selects nothing.
    #[error("no element matches `{0}`")]
    NoMatch(String),
    /// An option or a time is out of its range.
    #[error("{name} must be {expected}, and {value} is not")]
    #[non_exhaustive]
    OutOfRange {
        /// What the number stands for.
        name: &'static str,
        /// Its range.
        expected: &'static str,
        /// The number.
        value: f64,
    },
}

impl Error {
    /// The meter stops a page with the same error in every stage, the rasterizer's too.
    pub(crate) fn of_scene(error: multiplane_raster::Error, place: &Place) -> Self {
        let place = place.clone();
        match error {
            multiplane_raster::Error::TooMuchWork { limit, .. } => {
                Self::TooMuchWork { place, limit }
            }
            multiplane_raster::Error::Cancelled => Self::Cancelled { place },
            other => Self::Scene(other),
        }
    }
}

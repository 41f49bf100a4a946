//! What can keep a frame, or a part of one, from being drawn.

use anyrender::ResourceId;

/// Why a frame lacks something. anyrender's traits return no errors, so a renderer keeps the first
/// of each frame, and gives it to the `log` crate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The rasterizer refused the frame, and the buffer is as it was.
    #[error("the frame was not drawn: {0}")]
    Frame(#[from] multiplane_raster::Error),
    /// The window system refused the window or the frame, for this reason.
    #[error("the window was not drawn: {0}")]
    Window(String),
    /// An image's size and bytes do not agree.
    #[error("an image was left out: {0}")]
    Image(multiplane_raster::Error),
    /// An image is neither RGBA nor BGRA.
    #[error("an image was left out, since its format is neither Rgba8 nor Bgra8")]
    ImageFormat,
    /// A paint or a filter names a resource that this renderer does not hold.
    #[error("{0:?} was left out; register it with this renderer before it is drawn")]
    UnknownResource(ResourceId),
    /// A custom paint is of another backend's type.
    #[error("a custom paint was left out, since it is not a multiplane_raster::Brush")]
    UnknownPaint,
    /// A font's bytes hold no OpenType font at its index.
    #[error("text was left out, since its data holds no OpenType font at index {0}")]
    Font(u32),
    /// A filter has more primitives than a graph can hold.
    #[error(
        "a filter was left out, since it needs more than {} nodes",
        multiplane_raster::filter::MAX_NODES
    )]
    FilterTooLarge,
    /// A filter reads `BackgroundImage` or `BackgroundAlpha` where that cannot be had.
    #[error(
        "a filter's background was left transparent: at most {} filters of a frame can read it, \
         and none over a backdrop filter or a 3D layer; use a backdrop filter",
        crate::layers::MOST_BACKGROUNDS
    )]
    FilterBackground,
}

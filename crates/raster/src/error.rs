//! What can go wrong.

use crate::LayerId;

/// Why a scene could not be changed or drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The handle is of a layer that was removed, or of another scene.
    #[error("{0:?} is not in this scene; it may have been removed")]
    StaleLayer(LayerId),
    /// The layer would become its own ancestor.
    #[error("{0:?} cannot be put inside itself")]
    Cycle(LayerId),
    /// The root cannot be removed, or given a parent.
    #[error("the root layer cannot be moved or removed")]
    Root,
    /// A layer has a matrix, an offset or an opacity that is NaN or infinite.
    #[error("{0:?} holds a number that is NaN or infinite")]
    NotFinite(LayerId),
    /// Layers or pictures are nested more deeply than [`MAX_DEPTH`](crate::MAX_DEPTH).
    #[error("layers or pictures are nested more than {} deep", crate::MAX_DEPTH)]
    TooDeep,
    /// A buffer is smaller than its width, height and stride require.
    #[error("the buffer holds {actual} bytes, and its size and stride need {needed}")]
    ShortBuffer {
        /// The bytes that are needed.
        needed: usize,
        /// The bytes that were given.
        actual: usize,
    },
    /// A stride is less than one row of pixels.
    #[error("a stride of {stride} bytes is less than a row of {width} pixels")]
    ShortStride {
        /// The stride in bytes.
        stride: usize,
        /// The width in pixels.
        width: u32,
    },
    /// A side is zero, or longer than [`MAX_SIDE`](crate::MAX_SIDE).
    #[error("{0}x{1} is not a size between 1 and {max} pixels a side", max = crate::MAX_SIDE)]
    Size(u32, u32),
    /// A rectangle lies outside the surface that it updates, or too far from the canvas's origin.
    #[error("the rectangle is out of bounds")]
    OutOfBounds,
    /// The device scale is not a positive, finite number.
    #[error("the device scale must be positive and finite")]
    Scale,
    /// The frame asks for more than its [`Meter`](crate::Meter) allows.
    #[error("the scene is past the limit of {limit} units of work")]
    #[non_exhaustive]
    TooMuchWork {
        /// The meter's limit.
        limit: u64,
    },
    /// The frame's [`CancelToken`](crate::CancelToken) was cancelled.
    #[error("the frame was cancelled")]
    Cancelled,
}

//! Pixels that the host paints itself, and changes a rectangle at a time.

use kurbo::Rect;

use super::{Brush, Image, Picture, Smoothing};
use crate::Error;

/// An image that can be updated in part. An update copies and redraws only what is near that part.
#[derive(Clone, Debug)]
pub struct Surface {
    image: Image,
}

impl Surface {
    /// A surface that starts as `image`.
    pub fn new(image: Image) -> Self {
        Self {
            image: image.into_surface(),
        }
    }

    /// Replaces the pixels at (`x`, `y`) with `patch`. Give the layer the new [`picture`](Self::picture) to show it.
    pub fn update(&mut self, x: u32, y: u32, patch: &Image) -> Result<(), Error> {
        if x.saturating_add(patch.width()) > self.image.width()
            || y.saturating_add(patch.height()) > self.image.height()
        {
            return Err(Error::OutOfBounds);
        }

        self.image
            .patch(patch.area().moved(x as i32, y as i32), patch);
        Ok(())
    }

    /// The surface as it is now, stretched over `rect`.
    pub fn picture(&self, rect: Rect) -> Picture {
        Picture::filled(rect, Brush::image(self.image(), rect, Smoothing::Smooth))
    }

    /// The surface as it is now, for any brush. Later updates leave this image as it is.
    pub fn image(&self) -> Image {
        self.image.clone()
    }
}

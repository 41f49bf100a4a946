//! Pixels that the host paints itself, and changes a rectangle at a time.

use std::sync::Arc;

use kurbo::Rect;

use super::{Brush, Image, Picture, PictureBuilder, Smoothing};
use crate::Error;
use crate::fingerprint::Fingerprint;

/// When there are more changed rectangles than this, the two oldest become one.
const MAX_CHANGES: usize = 32;

/// An image that can be updated in part. An update redraws only what shows that part.
#[derive(Clone, Debug)]
pub struct Surface {
    image: Image,
    id: Fingerprint,
    changes: Vec<(Rect, Fingerprint)>,
}

impl Surface {
    /// A surface that starts as `image`.
    pub fn new(image: Image) -> Self {
        Self {
            id: image.id,
            image,
            changes: Vec::new(),
        }
    }

    /// Replaces the pixels at (`x`, `y`) with `patch`. Give the layer the new [`picture`](Self::picture) to show it.
    pub fn update(&mut self, x: u32, y: u32, patch: &Image) -> Result<(), Error> {
        if x.saturating_add(patch.width()) > self.image.width()
            || y.saturating_add(patch.height()) > self.image.height()
        {
            return Err(Error::OutOfBounds);
        }
        let mut patch = (*patch.bitmap).clone();
        patch.area = patch.area.moved(x as i32, y as i32);
        Arc::make_mut(&mut self.image.bitmap).copy_from(&patch);
        self.image.id = Fingerprint::unique();

        let changed = patch.area.rect();
        self.changes
            .retain(|(earlier, _)| !changed.contains_rect(*earlier));
        self.changes.push((changed, self.image.id));
        if self.changes.len() > MAX_CHANGES {
            let (oldest, _) = self.changes.remove(0);
            self.changes[0] = (self.changes[0].0.union(oldest), Fingerprint::unique());
        }
        Ok(())
    }

    /// The surface as it is now, stretched over `rect`.
    pub fn picture(&self, rect: Rect) -> Picture {
        let mut builder = PictureBuilder::new();
        builder.fill(
            rect,
            Brush::image(self.image.clone(), rect, Smoothing::Smooth),
        );
        let place = self.image.placed_over(rect);
        // A pixel blends into its neighbours when the surface is magnified.
        let changes = self.changes.iter().map(|&(changed, version)| {
            (
                place.transform_rect_bbox(changed.inflate(1.0, 1.0)),
                version,
            )
        });
        builder.finish_as(self.id.with_numbers(place.as_coeffs()), changes.collect())
    }
}

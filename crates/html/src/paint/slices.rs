//! The decorations and masks of inline boxes that lie on several lines.

use kurbo::{Affine, Rect};
use multiplane_css::Style;
use multiplane_raster::{Effects, Picture, PictureBuilder};

use super::effects::{Subject, image_mask};
use super::{Canvas, Painter};
use crate::boxes::BoxId;

impl Painter<'_> {
    /// Paints the decorations of a box slice by slice, if it needs that. Says whether it did.
    pub(super) fn sliced_decoration(&self, id: BoxId, canvas: &mut Canvas) -> bool {
        let own = &self.tree[id];
        if own.line_fragments.len() < 2 || !runs_on_across_lines(&own.style) {
            return false;
        }

        for slice in self.space.slices(own) {
            let mut whole = PictureBuilder::new();
            self.decorate(id, &slice.whole, &mut whole);
            add_within(slice.window, whole.finish(), &mut canvas.picture);
        }
        true
    }

    /// The mask layers and the mask border of a box, if it is sliced and has any.
    pub(super) fn sliced_mask(&self, id: BoxId, subject: &Subject<'_>) -> Option<Picture> {
        let own = &self.tree[id];
        let slices = self.space.slices(own);
        if slices.is_empty() || own.masking.has_mask_element() {
            return None;
        }

        let is_transformed = self.is_under_transform(id);
        let mut all = PictureBuilder::new();
        for slice in slices {
            let whole = Subject {
                reference_box: &|kind| slice.whole.reference(kind, own.margin),
                ..*subject
            };
            let mut mask = image_mask(self.context, &whole)?;
            if is_transformed {
                mask = overscanned(mask, slice.window.intersect(slice.whole.border.rect()));
            }
            add_within(slice.window, mask, &mut all);
        }
        Some(all.finish())
    }
}

/// Whether a fragment's look depends on the others. Colours and lines look the same either way.
fn runs_on_across_lines(style: &Style) -> bool {
    style.background.image.iter().any(Option::is_some)
        || style.border_image.source.is_some()
        || !style.effects.box_shadow.is_empty()
}

fn add_within(window: Rect, picture: Picture, builder: &mut PictureBuilder) {
    // The open sides of the window move in to whole pixels that are clear of the paint.
    let clip = window.intersect(picture.bounds().inflate(1.0, 1.0).expand());
    if clip.area() > 0.0 {
        builder.group(picture, Affine::IDENTITY, Effects::clipped(clip));
    }
}

/// Stretches what lies in `stretch` by half a pixel to each side. Under a transform a pixel can
/// straddle a cut, and would otherwise take the value at its centre from another line's stretch.
fn overscanned(picture: Picture, stretch: Rect) -> Picture {
    if stretch.width() < 1.0 {
        return picture;
    }
    let factor = (stretch.width() + 1.0) / stretch.width();
    let shift = stretch.center().x * (1.0 - factor);

    let mut builder = PictureBuilder::new();
    let transform = Affine::new([factor, 0.0, 0.0, 1.0, shift, 0.0]);
    builder.group(picture, transform, Effects::default());
    builder.finish()
}

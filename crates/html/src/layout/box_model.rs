//! What lies around a box's content (CSS 2 §8).

use multiplane_css::values as css;
use taffy::{Rect, Size};

/// A box's used margins, borders and padding. Automatic margins are zero.
#[derive(Clone, Copy)]
pub(super) struct BoxEdges {
    pub margin: Rect<f32>,
    pub border: Rect<f32>,
    pub padding: Rect<f32>,
}

impl BoxEdges {
    pub(super) const ZERO: Self = Self {
        margin: Rect::ZERO,
        border: Rect::ZERO,
        padding: Rect::ZERO,
    };

    /// How much larger the border box is than the content box.
    pub(super) fn border_and_padding(&self) -> Size<f32> {
        (self.border + self.padding).sum_axes()
    }
}

/// The length that a size property states. A keyword has none, nor has a percentage of a size that
/// is not known.
pub(super) fn definite_size(size: &css::Size, percentage_basis: Option<f32>) -> Option<f32> {
    let css::Size::Value(value) = size else {
        return None;
    };
    match value.as_length() {
        Some(length) => Some(length),
        None => Some(value.resolve(percentage_basis?)),
    }
}

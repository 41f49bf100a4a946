//! The sizes of replaced boxes (CSS 2 §10.3.2, §10.4 and §10.6.2).

use taffy::{AbsoluteAxis, AvailableSpace, LayoutInput, Size};

use super::flow::{Flow, asks_for_content};
use crate::boxes::{BoxId, CssBox, Replaced};
use crate::image::NaturalSize;

/// The size of a replaced box that has none of its own.
pub(super) const DEFAULT_OBJECT_SIZE: kurbo::Size = kurbo::Size::new(300.0, 150.0);

impl Replaced {
    /// Its natural size in the box `own`, which zooms it and may have size containment.
    pub(super) fn size_for_layout(&self, own: &CssBox) -> NaturalSize {
        let mut size = self.natural_size().zoomed(own.style.zoom());

        let containment = own.containment();
        if containment.inline_size {
            size.width = Some(own.style.size.contained_width.into());
            size.ratio = None;
        }
        if containment.block_size {
            size.height = Some(own.style.size.contained_height.into());
        }
        size
    }
}

impl Flow<'_> {
    /// The size of the border box.
    pub(super) fn replaced_size(
        &self,
        id: BoxId,
        natural: NaturalSize,
        inputs: &LayoutInput,
    ) -> Size<f32> {
        let mut widths = self.axis_sizes(id, inputs, AbsoluteAxis::Horizontal);
        let heights = self.axis_sizes(id, inputs, AbsoluteAxis::Vertical);

        if !asks_for_content(inputs, AbsoluteAxis::Horizontal) {
            match inputs.available_space.width {
                AvailableSpace::Definite(width) if self[id].style.size.width.is_stretch() => {
                    widths.preferred = Some(width);
                }
                AvailableSpace::MinContent
                    if inputs.parent_size.width.is_none() && self.is_compressible(id) =>
                {
                    widths.max = 0.0;
                }
                _ => {}
            }
        }

        let given_width = widths.settled(inputs.known_dimensions.width);
        let given_height = heights.settled(inputs.known_dimensions.height);
        let around = self
            .edges(id, inputs.parent_size.width)
            .border_and_padding();

        // Without a ratio, neither axis has a say in the other.
        let Some(ratio) = self.ratio(id, inputs.parent_size.width) else {
            let default = DEFAULT_OBJECT_SIZE * self.tree[id].style.zoom();
            let width = natural.width.unwrap_or(default.width) as f32;
            let height = natural.height.unwrap_or(default.height) as f32;
            return Size {
                width: given_width.unwrap_or(widths.clamp(width + around.width)),
                height: given_height.unwrap_or(heights.clamp(height + around.height)),
            };
        };

        let width = match (given_width, given_height) {
            (Some(width), _) => width,
            (None, Some(height)) => widths.clamp(ratio.width_for(height)),
            (None, None) => {
                let width = match (natural.width, natural.height) {
                    (Some(width), _) => width as f32 + around.width,
                    (None, Some(height)) => ratio.width_for(height as f32 + around.height),
                    (None, None) => self.stretched_width(id, inputs),
                };

                // The table of constraint violations in §10.4: a limit on the height carries over
                // to the width, as far as that one's limits allow.
                widths.clamp(ratio.limit_width(widths.clamp(width), &heights))
            }
        };
        let height = given_height.unwrap_or(heights.clamp(ratio.height_for(width)));
        Size { width, height }
    }

    /// The width of a border box whose content has a ratio and no size. CSS leaves it open, and
    /// this is Chromium's.
    fn stretched_width(&self, id: BoxId, inputs: &LayoutInput) -> f32 {
        let edges = self.edges(id, inputs.parent_size.width);
        if let AvailableSpace::Definite(available) = inputs.available_space.width {
            return available;
        }
        if let Some(parent_width) = inputs.parent_size.width {
            return parent_width - edges.margin.horizontal_axis_sum();
        }

        let mut width = edges.border_and_padding().width;
        if self[id].style.size.width.into_raw().uses_percentage() {
            width += DEFAULT_OBJECT_SIZE.width as f32;
        }
        width
    }
}

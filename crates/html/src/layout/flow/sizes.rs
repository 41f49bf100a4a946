//! What a box's size properties ask of its border box (CSS Sizing 3 §3), and its aspect ratio
//! (CSS Sizing 4 §4).

use multiplane_css::values::{BoxSizing, Display, MAX_LENGTH};
use taffy::{AbsoluteAxis, Dimension, LayoutInput, MaybeResolve, RunMode, Size, SizingMode};

use super::Flow;
use crate::boxes::{BoxId, Kind};

/// The preferred, minimum and maximum sizes of a border box, in one axis.
#[derive(Clone, Copy)]
pub(in crate::layout) struct AxisSizes {
    /// `None` if it is a keyword, or a percentage of a size that is not known.
    pub preferred: Option<f32>,
    pub min: f32,
    pub max: f32,
}

impl AxisSizes {
    /// The minimum wins over the maximum.
    pub(in crate::layout) fn clamp(&self, length: f32) -> f32 {
        length.min(self.max).max(self.min)
    }

    /// The size that the parent has settled, or else the one that the style does.
    pub(in crate::layout) fn settled(&self, known: Option<f32>) -> Option<f32> {
        if known.is_some() {
            return known;
        }
        Some(self.clamp(self.preferred?))
    }
}

/// A preferred aspect ratio, as a map between the sides of the border box.
#[derive(Clone, Copy)]
pub(in crate::layout) struct Ratio {
    width_over_height: f32,
    /// How much larger the border box is than the box that has the ratio.
    outside: Size<f32>,
}

impl Ratio {
    pub(in crate::layout) fn width_for(self, height: f32) -> f32 {
        let inner = (height - self.outside.height) * self.width_over_height;
        inner.clamp(0.0, MAX_LENGTH) + self.outside.width
    }

    pub(in crate::layout) fn height_for(self, width: f32) -> f32 {
        let inner = (width - self.outside.width) / self.width_over_height;
        inner.clamp(0.0, MAX_LENGTH) + self.outside.height
    }

    /// An automatic width, kept within the limits on the height.
    pub(in crate::layout) fn limit_width(self, width: f32, heights: &AxisSizes) -> f32 {
        let height = self.height_for(width);
        let allowed = heights.clamp(height);
        if allowed == height {
            width
        } else {
            self.width_for(allowed)
        }
    }
}

/// Whether the question is what the size in `axis` would be without the properties for that axis.
/// A flex container asks that of its items.
pub(in crate::layout) fn asks_for_content(inputs: &LayoutInput, axis: AbsoluteAxis) -> bool {
    inputs.sizing_mode == SizingMode::ContentSize
        && inputs.run_mode == RunMode::ComputeSize
        && inputs.axis == axis.into()
}

impl Flow<'_> {
    pub(in crate::layout) fn axis_sizes(
        &self,
        id: BoxId,
        inputs: &LayoutInput,
        axis: AbsoluteAxis,
    ) -> AxisSizes {
        let edges = self.edges(id, inputs.parent_size.width);
        let mut sizes = AxisSizes {
            preferred: None,
            min: edges.border_and_padding().get_abs(axis),
            max: f32::INFINITY,
        };
        if asks_for_content(inputs, axis) {
            return sizes;
        }

        let style = &self[id].style;
        let resolve = |size: Dimension| self.resolve_size(id, size, inputs.parent_size, axis);
        sizes.preferred = resolve(style.size.get_abs(axis));
        if let Some(min) = resolve(style.min_size.get_abs(axis).into()) {
            sizes.min = sizes.min.max(min);
        }
        if let Some(max) = resolve(style.max_size.get_abs(axis).into()) {
            sizes.max = max;
        }
        sizes
    }

    /// The size of the border box that one of a box's size properties states.
    pub(in crate::layout) fn resolve_size(
        &self,
        id: BoxId,
        size: Dimension,
        parent_size: Size<Option<f32>>,
        axis: AbsoluteAxis,
    ) -> Option<f32> {
        let calculate = |handle, basis| self.calculations.resolve(handle, basis);
        let mut length = size.maybe_resolve(parent_size.get_abs(axis), calculate)?;
        if self[id].style.box_sizing == taffy::BoxSizing::ContentBox {
            let edges = self.edges(id, parent_size.width);
            length += edges.border_and_padding().get_abs(axis);
        }
        Some(length)
    }

    pub(in crate::layout) fn ratio(&self, id: BoxId, parent_width: Option<f32>) -> Option<Ratio> {
        let own = &self.tree[id];
        let natural = match &own.kind {
            Kind::Replaced(replaced) => replaced.size_for_layout(own).ratio,
            Kind::Container if !own.is_display(Display::TableCell) => None,
            _ => return None,
        };
        let natural = natural.map(|ratio| ratio as f32);

        let sizing = &own.style.size;
        let specified = sizing.aspect_ratio;
        let width_over_height = if specified.auto {
            natural.or(specified.ratio)?
        } else {
            specified.ratio.or(natural)?
        };

        // With `auto`, the ratio is that of the content box whatever `box-sizing` says.
        let is_of_border_box = sizing.box_sizing == BoxSizing::BorderBox
            && specified.ratio.is_some()
            && !specified.auto;
        let outside = if is_of_border_box {
            Size::ZERO
        } else {
            self.edges(id, parent_width).border_and_padding()
        };
        Some(Ratio {
            width_over_height,
            outside,
        })
    }
}

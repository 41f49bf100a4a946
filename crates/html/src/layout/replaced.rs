//! The sizes of replaced boxes (CSS 2 §10.3.2, §10.4 and §10.6.2).

use multiplane_css::Style;
use multiplane_css::values::{self as css, BoxSizing, MAX_LENGTH};
use taffy::{AbsoluteAxis, AvailableSpace, LayoutInput, Size, SizingMode};

use super::box_model::{BoxEdges, definite_size};
use crate::boxes::Replaced;

/// The size of a replaced box that has none of its own.
pub(super) const DEFAULT_OBJECT_SIZE: kurbo::Size = kurbo::Size::new(300.0, 150.0);

/// What the style and the parent ask of the content box in one axis.
struct Constraints {
    /// The size, unless it is automatic.
    given: Option<f32>,
    min: f32,
    max: f32,
}

impl Constraints {
    fn new(style: &Style, edges: &BoxEdges, inputs: &LayoutInput, axis: AbsoluteAxis) -> Self {
        let sizing = &style.size;
        let border_and_padding = edges.border_and_padding().get_abs(axis);
        let content_size = |size: &css::Size| {
            // A flex container asks what the size would be without these properties.
            if inputs.sizing_mode != SizingMode::InherentSize {
                return None;
            }
            let mut length = definite_size(size, inputs.parent_size.get_abs(axis))?;
            if sizing.box_sizing == BoxSizing::BorderBox {
                length -= border_and_padding;
            }
            Some(length.max(0.0))
        };

        let (preferred, min, max) = match axis {
            AbsoluteAxis::Horizontal => (&sizing.width, &sizing.min_width, &sizing.max_width),
            AbsoluteAxis::Vertical => (&sizing.height, &sizing.min_height, &sizing.max_height),
        };
        let mut constraints = Self {
            given: None,
            min: content_size(min).unwrap_or(0.0),
            max: content_size(max).unwrap_or(MAX_LENGTH),
        };

        if let Some(known) = inputs.known_dimensions.get_abs(axis) {
            constraints.given = Some((known - border_and_padding).max(0.0));
        } else if let Some(preferred) = content_size(preferred) {
            constraints.given = Some(constraints.clamp(preferred));
        }
        constraints
    }

    /// The minimum wins over the maximum.
    fn clamp(&self, length: f32) -> f32 {
        length.min(self.max).max(self.min)
    }

    fn given_or(&self, automatic: f32) -> f32 {
        self.given.unwrap_or(self.clamp(automatic))
    }
}

impl Replaced {
    /// The size of the border box.
    pub(super) fn size(&self, style: &Style, edges: &BoxEdges, inputs: &LayoutInput) -> Size<f32> {
        let horizontal = Constraints::new(style, edges, inputs, AbsoluteAxis::Horizontal);
        let vertical = Constraints::new(style, edges, inputs, AbsoluteAxis::Vertical);
        let natural = self.natural_size();

        // Without a ratio, neither axis has a say in the other.
        let Some(ratio) = preferred_aspect_ratio(style, natural.ratio) else {
            let width = natural.width.unwrap_or(DEFAULT_OBJECT_SIZE.width);
            let height = natural.height.unwrap_or(DEFAULT_OBJECT_SIZE.height);
            let content = Size {
                width: horizontal.given_or(width as f32),
                height: vertical.given_or(height as f32),
            };
            return content + edges.border_and_padding();
        };

        let content = match (horizontal.given, vertical.given) {
            (Some(width), _) => Size {
                width,
                height: vertical.given_or(width / ratio),
            },
            (None, Some(height)) => Size {
                width: horizontal.clamp(height * ratio),
                height,
            },
            (None, None) => {
                let width = match (natural.width, natural.height) {
                    (Some(width), _) => width as f32,
                    (None, Some(height)) => height as f32 * ratio,
                    (None, None) => stretched_width(edges, inputs.available_space.width),
                };
                clamp_keeping_ratio(width, ratio, &horizontal, &vertical)
            }
        };
        content + edges.border_and_padding()
    }
}

/// Width over height (CSS Sizing 4, `aspect-ratio`).
fn preferred_aspect_ratio(style: &Style, natural: Option<f64>) -> Option<f32> {
    let natural = natural.map(|ratio| ratio as f32);
    let specified = &style.size.aspect_ratio;
    if specified.auto {
        natural.or(specified.ratio)
    } else {
        specified.ratio.or(natural)
    }
}

/// The width of content that has a ratio and no size.
fn stretched_width(edges: &BoxEdges, available: AvailableSpace) -> f32 {
    match available {
        AvailableSpace::Definite(width) => width - edges.border_and_padding().width,
        AvailableSpace::MinContent => 0.0,
        AvailableSpace::MaxContent => DEFAULT_OBJECT_SIZE.width as f32,
    }
}

/// The table of constraint violations in §10.4: a limit on one axis carries over to the other, as
/// far as that one's limits allow.
fn clamp_keeping_ratio(
    width: f32,
    ratio: f32,
    horizontal: &Constraints,
    vertical: &Constraints,
) -> Size<f32> {
    let mut width = horizontal.clamp(width);
    let height = vertical.clamp(width / ratio);
    if height != width / ratio {
        width = horizontal.clamp(height * ratio);
    }
    Size { width, height }
}

//! Computed values as the rasterizer takes them.

use multiplane_css::{Style, values as css};
use multiplane_raster::{Color, FillRule};

/// A colour on an element with this style, which says what `currentcolor` is.
pub(crate) fn used_color(color: &css::Color, style: &Style) -> Color {
    Color(color.resolve(style.text.color).to_array())
}

pub(crate) fn faded(color: Color, opacity: f32) -> Color {
    let Color([.., alpha]) = color;
    color.with_alpha(alpha * opacity)
}

pub(crate) fn used_fill_rule(rule: css::FillRule) -> FillRule {
    if rule == css::FillRule::EvenOdd {
        FillRule::EvenOdd
    } else {
        FillRule::NonZero
    }
}

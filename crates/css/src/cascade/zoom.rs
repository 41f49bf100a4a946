//! `zoom` (CSS Viewport §4).
//!
//! An element's effective zoom is the product of its own and its ancestors'. Every length is
//! multiplied by it as it is computed, so layout and paint see only larger or smaller lengths. What
//! has a size of its own, such as an image, is for the host to scale.

use crate::Style;
use crate::parse::border;
use crate::properties::Value;
use crate::values::{LineHeight, Shadow};

/// Zooms multiply down the tree, and must leave lengths that layout can work with.
const MIN_ZOOM: f64 = 1e-4;
const MAX_ZOOM: f64 = 1e4;

/// `parent`, as a child with this effective zoom inherits from it.
pub(super) fn rezoomed(parent: &Style, zoom: f64) -> Style {
    let zoom = zoom.clamp(MIN_ZOOM, MAX_ZOOM);
    let ratio = zoom / parent.zoom();
    let factor = ratio as f32;

    let mut style = parent.clone();
    style.flags.zoom = Some(zoom);

    style.set(Value::FontSize(parent.font.size * factor));
    if let LineHeight::Length(height) = parent.font.line_height {
        style.set(Value::LineHeight(LineHeight::Length(height * factor)));
    }

    let text = &parent.text;
    style.set(Value::LetterSpacing(text.letter_spacing * factor));
    style.set(Value::WordSpacing(text.word_spacing * factor));
    style.set(Value::TextStrokeWidth(text.stroke_width * factor));
    style.set(Value::TextIndent(text.indent.zoomed(ratio)));
    if let Some(offset) = &text.underline_offset {
        style.set(Value::TextUnderlineOffset(Some(offset.zoomed(ratio))));
    }

    let shadows = text.shadow.iter().map(|shadow| Shadow {
        x: shadow.x * factor,
        y: shadow.y * factor,
        blur: shadow.blur * factor,
        ..shadow.clone()
    });
    style.set(Value::TextShadow(shadows.collect()));

    let spacing = parent.inherited.border_spacing;
    style.set(Value::BorderSpacing(spacing.map(|length| length * factor)));
    style
}

/// Zooms the initial values that are lengths other than zero.
pub(super) fn zoom_initial_values(style: &mut Style, scale: f64) {
    let medium = style.border.top_width * style.zoom() as f32;
    let width = border::snap_width(medium, scale);

    style.set(Value::BorderTopWidth(width));
    style.set(Value::BorderRightWidth(width));
    style.set(Value::BorderBottomWidth(width));
    style.set(Value::BorderLeftWidth(width));
    style.set(Value::OutlineWidth(width));
}

//! A box's part in the rendering model of CSS Transforms 2 (§4.1).

use multiplane_css::values::{BackfaceVisibility, ContentVisibility, Position, TransformStyle};

use super::CssBox;
use crate::transform::{FlatteningCause, group_effect, has_transform};

/// An anonymous box and a text have the default role, which is none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Role {
    pub is_transformed: bool,
    pub has_perspective: bool,
    /// Whether the used value of `transform-style` is `preserve-3d`.
    pub preserves_3d: bool,
    pub hides_backface: bool,
    pub is_stacking_context: bool,
    /// Whether it is the containing block of its descendants with `position: fixed`.
    pub contains_fixed: bool,
    /// The same for `position: absolute`.
    pub contains_absolute: bool,
}

impl Role {
    /// The role of an element's box. `parent` is the box of the element around it.
    pub(super) fn of(own: &CssBox, parent: Option<&CssBox>) -> Self {
        let style = &*own.style;
        let will_change = style.will_change();
        let is_root = parent.is_none();
        let is_in_context = matches!(parent, Some(parent) if parent.preserves_3d());
        let is_item = matches!(parent, Some(parent) if parent.style.flow.display.is_flex_or_grid());

        let applies = own.is_transformable();
        let is_transformed = applies && (has_transform(style) || will_change.transform);
        let has_perspective = applies && style.transform.perspective.is_some();
        let asks_for_3d = applies && style.transform.style == TransformStyle::Preserve3d;
        let hides_backface = applies
            && style.transform.backface_visibility == BackfaceVisibility::Hidden
            && (is_transformed || asks_for_3d || is_in_context);

        let contain = own.containment();
        let is_3d = is_transformed || has_perspective || asks_for_3d || hides_backface;
        let is_filtered = !style.effects.filter.is_empty()
            || !style.effects.backdrop_filter.is_empty()
            || will_change.contains_fixed;
        let contains_fixed = is_3d || contain.layout || contain.paint || (is_filtered && !is_root);

        let is_positioned = style.flow.position != Position::Static;
        let has_z_index =
            (is_positioned || is_item) && (style.flow.z_index.is_some() || will_change.z_index);
        let is_stacking_context = is_root
            || contains_fixed
            || has_z_index
            || matches!(style.flow.position, Position::Fixed | Position::Sticky)
            || will_change.stacking_context
            || group_effect(style).is_some();

        Self {
            is_transformed,
            has_perspective,
            preserves_3d: own.preserves_3d(),
            hides_backface,
            is_stacking_context,
            contains_fixed,
            contains_absolute: contains_fixed || is_positioned || will_change.contains_absolute,
        }
    }
}

impl CssBox {
    fn preserves_3d(&self) -> bool {
        self.style.transform.style == TransformStyle::Preserve3d
            && self.flattening_cause().is_none()
    }

    /// What forces its `transform-style` to `flat`, if anything does (§7.1).
    pub(crate) fn flattening_cause(&self) -> Option<FlatteningCause> {
        if !self.is_transformable() {
            Some(FlatteningCause::Display)
        } else if self.overflow()[0].scrolls() {
            Some(FlatteningCause::Overflow)
        } else if self.style.effects.clip.is_some() && self.position().is_out_of_flow() {
            Some(FlatteningCause::Clip)
        } else if self.style.flow.content_visibility != ContentVisibility::Visible {
            Some(FlatteningCause::ContentVisibility)
        } else if self.containment().paint {
            Some(FlatteningCause::Contain)
        } else {
            group_effect(&self.style)
        }
    }
}

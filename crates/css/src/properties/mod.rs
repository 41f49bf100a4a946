//! The properties that are supported, and what each of them is like.

mod change;
mod generate;
mod names;
mod shorthand;
mod split;
mod table;
mod variables;

use std::sync::{Arc, LazyLock};

pub use change::Invalidation;
pub use names::property_names;
pub(crate) use names::{PropertyName, has_unitless_quirk};
pub(crate) use shorthand::Shorthand;
pub(crate) use split::Shares;
pub(crate) use table::{Group, Longhand, Value};
pub use table::{Style, groups};
pub(crate) use variables::{Syntax, Variable, Variables};

use crate::parse::Context;
use crate::values::{BoxOrient, Contain, ContainerType, ContentVisibility, Keyword, WillChange};

/// A CSS-wide keyword, which every property takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WideKeyword {
    Initial,
    Inherit,
    Unset,
    Revert,
    RevertLayer,
}

impl Keyword for WideKeyword {
    const SPELLINGS: &[(&str, Self)] = &[
        ("initial", Self::Initial),
        ("inherit", Self::Inherit),
        ("unset", Self::Unset),
        ("revert", Self::Revert),
        ("revert-layer", Self::RevertLayer),
    ];
}

impl WideKeyword {
    /// Whether it stands for the parent's value, and not the initial one. A reverting keyword that
    /// the cascade has not already dealt with acts as `unset`.
    pub(crate) fn takes_from_parent(self, is_inherited: bool) -> bool {
        match self {
            Self::Initial => false,
            Self::Inherit => true,
            Self::Unset | Self::Revert | Self::RevertLayer => is_inherited,
        }
    }
}

/// A longhand or a custom property.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    Longhand(Longhand),
    Custom(Arc<str>),
}

/// What a style remembers of how its values came about.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Flags {
    /// Whether the font size goes back to a length, and not to a keyword, which a monospace font
    /// shrinks.
    pub has_absolute_font_size: bool,
    /// The side effects of the animations that are current or in effect.
    pub animation_effects: WillChange,
    pub inherits_composited: bool,
    /// Whether it takes a property that is not inherited from its parent.
    pub inherits_explicitly: bool,
    pub is_moving: bool,
    pub was_inline: bool,
    pub was_floated: bool,
    pub is_old_flexbox: bool,
    pub is_decorated_by_author: bool,
    /// Whether some value did not parse once its `var()` had been replaced.
    pub has_invalid_substitution: bool,
    /// Whether `color-scheme` names a scheme, here or on an ancestor.
    pub names_color_scheme: bool,
    /// The effective zoom, once some element has changed it.
    pub zoom: Option<f64>,
}

impl Flags {
    fn inherit(self) -> Self {
        Self {
            has_absolute_font_size: self.has_absolute_font_size,
            names_color_scheme: self.names_color_scheme,
            zoom: self.zoom,
            ..Self::default()
        }
    }
}

impl Style {
    /// Every property at its initial value.
    pub fn initial() -> &'static Self {
        static INITIAL: LazyLock<Style> = LazyLock::new(|| {
            Context::detached(Style::parse_initial).expect("the table's initial values are valid")
        });
        &INITIAL
    }

    /// The side effects of `will-change`, with those of the animations that are current or in
    /// effect.
    pub fn will_change(&self) -> WillChange {
        self.effects.will_change.union(self.flags.animation_effects)
    }

    /// The containment of `contain`, with what `content-visibility` and `container-type` imply.
    pub fn containment(&self) -> Contain {
        let flow = &self.flow;
        let mut contain = flow.contain;
        if flow.content_visibility != ContentVisibility::Visible {
            contain.layout = true;
            contain.paint = true;
        }

        let is_skipped = flow.content_visibility == ContentVisibility::Hidden;
        contain.inline_size |= is_skipped || flow.container_type != ContainerType::Normal;
        contain.block_size |= is_skipped || flow.container_type == ContainerType::Size;
        contain
    }

    /// What its lengths have been multiplied by: its own `zoom`, and that of each ancestor.
    pub fn zoom(&self) -> f64 {
        self.flags.zoom.unwrap_or(1.0)
    }

    /// Whether its `color-scheme` is other than `normal`.
    pub fn names_color_scheme(&self) -> bool {
        self.flags.names_color_scheme
    }

    /// Whether an animation or transition of a transform property is running.
    pub fn is_moving(&self) -> bool {
        self.flags.is_moving
    }

    /// Whether `display` was inline-level until it was made block-level, as for a positioned box.
    pub fn was_inline(&self) -> bool {
        self.flags.was_inline
    }

    /// Whether it had a `float`, which it has lost as a positioned box or a flex or grid item.
    pub fn was_floated(&self) -> bool {
        self.flags.was_floated
    }

    /// Whether it has `appearance: auto` and yet an author's background or border, which takes the
    /// native look from most controls (CSS UI 4 §7.2.1).
    pub fn is_decorated_by_author(&self) -> bool {
        self.flags.is_decorated_by_author
    }

    /// Whether `display` was `-webkit-box` or `-webkit-inline-box`.
    pub fn is_old_flexbox(&self) -> bool {
        self.flags.is_old_flexbox
    }

    /// `-webkit-line-clamp`, where it has its effect.
    pub fn old_line_clamp(&self) -> Option<i32> {
        if self.flags.is_old_flexbox && self.flow.box_orient == BoxOrient::Vertical {
            return self.flow.old_line_clamp;
        }
        None
    }

    /// Whether it takes from its parent a property that is not inherited unless it is asked for.
    pub fn inherits_explicitly(&self) -> bool {
        self.flags.inherits_explicitly
    }

    /// Whether it takes a transform, an offset or an opacity from its parent.
    pub fn inherits_composited(&self) -> bool {
        self.flags.inherits_composited
    }
}

impl Longhand {
    /// Whether a change to it moves or fades a layer, and needs no new layout or paint.
    pub(crate) fn is_composited(self) -> bool {
        match self {
            Self::Opacity => true,
            Self::TransformStyle | Self::BackfaceVisibility => false,
            _ => matches!(self.group(), Group::Transforms | Group::Offset),
        }
    }

    /// Whether it is animated in one step, though browsers interpolate it.
    pub(crate) fn steps_unlike_browsers(self) -> bool {
        matches!(
            self,
            Self::AspectRatio
                | Self::GridTemplateRows
                | Self::GridTemplateColumns
                | Self::FontVariationSettings
        )
    }

    /// Whether the two-dimensional subset of CSS Transforms (§3) lacks it.
    pub(crate) fn is_3d(self) -> bool {
        matches!(
            self,
            Self::TransformStyle
                | Self::Perspective
                | Self::PerspectiveOrigin
                | Self::BackfaceVisibility
        )
    }

    /// The side effects of naming it in `will-change`.
    pub(crate) fn will_change(self) -> WillChange {
        let none = WillChange::default();
        let stacking = WillChange {
            stacking_context: true,
            ..none
        };
        let grouping = WillChange {
            grouping: true,
            ..stacking
        };
        let backdrop_root = WillChange {
            backdrop_root: true,
            ..grouping
        };

        match self {
            Self::Transform
            | Self::Translate
            | Self::Rotate
            | Self::Scale
            | Self::Perspective
            | Self::TransformStyle
            | Self::OffsetPath
            | Self::OffsetPosition => WillChange {
                transform: true,
                ..none
            },
            Self::Opacity
            | Self::ClipPath
            | Self::MaskImage
            | Self::MaskBorderSource
            | Self::MixBlendMode => backdrop_root,
            Self::Isolation => grouping,
            Self::Filter | Self::BackdropFilter => WillChange {
                contains_fixed: true,
                ..backdrop_root
            },
            Self::Contain => WillChange {
                contains_fixed: true,
                ..stacking
            },
            Self::ZIndex => WillChange {
                z_index: true,
                ..none
            },
            Self::Position => WillChange {
                contains_absolute: true,
                ..stacking
            },
            _ => none,
        }
    }
}

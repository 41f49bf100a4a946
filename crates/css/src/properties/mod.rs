//! The properties that are supported, and the names that they go by.

mod generate;
mod shorthand;
mod split;
mod table;

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

pub(crate) use shorthand::Shorthand;
pub(crate) use table::{Longhand, Value};
pub use table::{Style, groups};

use crate::parse::Context;
use crate::token::Tokens;
use crate::values::{Keyword, WillChange};
use crate::{Environment, Location, Source};

/// A keyword that every property takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wide {
    Initial,
    Inherit,
    Unset,
    Revert,
    RevertLayer,
}

impl Keyword for Wide {
    const SPELLINGS: &[(&str, Self)] = &[
        ("initial", Self::Initial),
        ("inherit", Self::Inherit),
        ("unset", Self::Unset),
        ("revert", Self::Revert),
        ("revert-layer", Self::RevertLayer),
    ];
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    Longhand(Longhand),
    Custom(Arc<str>),
}

/// A custom property and its value, if it has one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub name: Arc<str>,
    pub tokens: Option<Tokens>,
    pub syntax: Syntax,
}

/// As much of an `@property` rule's `syntax` as decides how a variable animates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Syntax {
    Any,
    Integer,
    Typed,
}

/// What a style holds beside its longhands.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extra {
    pub variables: Arc<FxHashMap<Arc<str>, Tokens>>,
    /// Whether the font size goes back to a length, and not to a keyword, which a monospace font shrinks.
    pub has_absolute_size: bool,
    pub inherits_composited: bool,
    pub animated: WillChange,
    pub is_moving: bool,
    pub was_inline: bool,
}

impl Extra {
    fn inherit(&self) -> Self {
        Self {
            variables: self.variables.clone(),
            has_absolute_size: self.has_absolute_size,
            inherits_composited: false,
            animated: WillChange::default(),
            is_moving: false,
            was_inline: false,
        }
    }

    pub(crate) fn set_variable(&mut self, Variable { name, tokens, .. }: Variable) {
        if self.variables.get(&name) != tokens.as_ref() {
            let variables = Arc::make_mut(&mut self.variables);
            match tokens {
                Some(tokens) => variables.insert(name, tokens),
                None => variables.remove(&name),
            };
        }
    }
}

/// Runs `parse` on values that belong to no page.
pub(crate) fn detached<T>(parse: impl FnOnce(&Context<'_>) -> T) -> T {
    let location = Location {
        source: Arc::new(Source {
            name: "".into(),
            base: 0,
        }),
        line: 1,
        column: None,
    };
    parse(&Context::new(&Environment::default(), &location, None))
}

impl Style {
    /// Every property at its initial value.
    pub fn initial() -> &'static Self {
        static INITIAL: LazyLock<Style> = LazyLock::new(|| {
            detached(Style::parse_initial).expect("the table's initial values are valid")
        });
        &INITIAL
    }

    /// The side effects of `will-change`, with those of the animations that are current or in effect.
    pub fn will_change(&self) -> WillChange {
        let (a, b) = (self.effects.will_change, self.extra.animated);
        WillChange {
            stacking_context: a.stacking_context || b.stacking_context,
            grouping: a.grouping || b.grouping,
            transform: a.transform || b.transform,
            contains_fixed: a.contains_fixed || b.contains_fixed,
            contains_absolute: a.contains_absolute || b.contains_absolute,
        }
    }

    /// Whether an animation or transition of a transform property is running.
    pub fn is_moving(&self) -> bool {
        self.extra.is_moving
    }

    /// Whether `display` was inline-level until it was made block-level, as for a positioned box.
    pub fn was_inline(&self) -> bool {
        self.extra.was_inline
    }

    /// Whether it may take a transform, an offset or an opacity from its parent.
    pub fn inherits_composited(&self) -> bool {
        self.extra.inherits_composited
    }
}

impl Longhand {
    /// Whether a change to it moves or fades a layer, and needs no new layout or paint.
    pub(crate) fn is_composited(self) -> bool {
        self == Self::Opacity
            || (matches!(self.group(), "transform" | "offset")
                && !matches!(self, Self::TransformStyle | Self::BackfaceVisibility))
    }

    /// The property that a logical one stands for in right-to-left text, given that in left-to-right.
    pub(crate) fn mirrored(self) -> Self {
        let name = self.name();
        Self::named(&if name.contains("left") {
            name.replace("left", "right")
        } else {
            name.replace("right", "left")
        })
        .unwrap_or(self)
    }
}

/// What a declaration's name refers to.
#[derive(Clone, Copy)]
pub(crate) enum Named {
    Longhand(Longhand),
    Shorthand(&'static Shorthand),
}

impl Named {
    /// Looks up a name in lower case. The flag says that it is logical, and was read as left-to-right.
    pub(crate) fn find(name: &str) -> Option<(Self, bool)> {
        let exact = |name: &str| {
            Longhand::named(name)
                .map(Self::Longhand)
                .or_else(|| Shorthand::named(name).map(Self::Shorthand))
        };
        let is_logical =
            name.contains("inline") || name.contains("-start-") || name.contains("-end-");
        let found = exact(name).or_else(|| exact(&standard_name(name)))?;
        Some((found, is_logical))
    }

    pub(crate) fn longhands(&self) -> &[Longhand] {
        match self {
            Self::Longhand(longhand) => std::slice::from_ref(longhand),
            Self::Shorthand(shorthand) => shorthand.longhands,
        }
    }
}

/// The physical or unprefixed name that another stands for.
fn standard_name(name: &str) -> Cow<'_, str> {
    #[rustfmt::skip]
    const SPELLINGS: &[(&str, &str)] = &[
        ("-webkit-mask-box-image", "mask-border"), ("-webkit-", ""), ("word-wrap", "overflow-wrap"),
        ("grid-gap", "gap"), ("grid-row-gap", "row-gap"), ("grid-column-gap", "column-gap"),
        ("inline-size", "width"), ("block-size", "height"), ("inline-start", "left"),
        ("inline-end", "right"), ("block-start", "top"), ("block-end", "bottom"), ("inset-", ""),
        ("start-start", "top-left"), ("start-end", "top-right"), ("end-start", "bottom-left"),
        ("end-end", "bottom-right"), ("overflow-inline", "overflow-x"), ("overflow-block", "overflow-y"),
    ];
    SPELLINGS.iter().fold(name.into(), |name, (from, to)| {
        if name.contains(from) {
            name.replace(from, to).into()
        } else {
            name
        }
    })
}

/// Whether a property that is not supported could not change a still picture anyway, or is another engine's own.
pub(crate) fn is_harmless(name: &str) -> bool {
    #[rustfmt::skip]
    const STARTS: &[&str] = &[
        "-moz-", "-ms-", "-o-", "-khtml-", "box-align", "box-direction", "box-flex", "box-ordinal-group",
        "box-orient", "box-pack", "break-", "caret", "cursor", "font-display", "font-optical-sizing",
        "font-smooth", "highlight", "orphans", "overflow-anchor", "overflow-scrolling", "overscroll-",
        "page-break-", "print-color-adjust", "resize", "scroll-", "scrollbar-", "speak",
        "tap-highlight-color", "text-rendering", "text-size-adjust", "touch-", "user-", "widows",
    ];
    STARTS
        .iter()
        .any(|start| name.trim_start_matches("-webkit-").starts_with(start))
}

/// The name of every supported longhand and shorthand, in no particular order. Logical and `-webkit-` aliases are left out.
pub fn property_names() -> impl Iterator<Item = &'static str> {
    Longhand::ALL
        .iter()
        .map(|longhand| longhand.name())
        .chain(shorthand::SHORTHANDS.iter().map(|shorthand| shorthand.name))
}

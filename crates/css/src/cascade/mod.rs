//! From the declarations that match an element to its computed values.
//!
//! A style starts as what it inherits, and only the properties that are declared are touched.
//! Values depend on each other, so the order matters:
//!
//! ```text
//! custom properties     any value may have var() in it
//! zoom                  multiplies every length
//! direction             says which side a logical property competes for
//! font family, size     em, and so every length
//! registered properties those that have em in them
//! weight, colour, …     ex, ch and currentcolor
//! line height           lh
//! all the rest
//! adjustments           a float is a block, and the like
//! ```
//!
//! Animations are applied to the result. But a custom property or a font size that is animated
//! changes what is computed from it, so for those the cascade runs a second time, with their values
//! at that instant pinned.

mod adjust;
mod evaluate;
mod variables;
mod winners;
mod zoom;

use std::sync::Arc;

pub(crate) use evaluate::{Evaluator, element_context};
pub use variables::MOST_VARIABLE_BYTES;
pub(crate) use variables::{SharedVariables, Tally};

use crate::animation::Animations;
use crate::declaration::Declared;
use crate::groups::Font;
use crate::matched::Candidate;
use crate::properties::{Group, Longhand, Value, WideKeyword};
use crate::values::Appearance;
use crate::{Container, FontMetrics, Matched, Origin, Style, Stylist};
use adjust::{adjust, scale_monospace_font};
use winners::{Contest, Winner};

/// What an element's values are computed against.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// The parent's style, or [`Style::initial`] for the root.
    pub parent: &'a Style,
    /// The root's style, or `None` for the root itself.
    pub root: Option<&'a Style>,
    /// The nearest query container around the element.
    pub container: Option<&'a Container>,
    /// Whether the parent is an SVG element, whose viewport applies any zoom to all inside it.
    pub is_in_svg: bool,
    /// Whether the element is a flex or grid item.
    pub is_item: bool,
    /// Where the element stands among its siblings.
    pub sibling: SiblingPosition,
    /// Measures a font, for `ex`, `ch`, `cap` and `lh`.
    pub metrics: &'a dyn Fn(&Font) -> FontMetrics,
}

impl<'a> Surroundings<'a> {
    /// Those of an element that has a parent and nothing else around it.
    pub(crate) fn of_child(parent: &'a Style) -> Self {
        Self {
            parent,
            root: None,
            container: None,
            is_in_svg: false,
            is_item: false,
            sibling: SiblingPosition::ONLY_CHILD,
            metrics: &|_| FontMetrics::default(),
        }
    }
}

/// What `sibling-index()` and `sibling-count()` give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SiblingPosition {
    /// The element's number among its parent's child elements, from 1.
    pub index: u32,
    /// How many those are.
    pub count: u32,
}

impl SiblingPosition {
    /// That of an element with no siblings.
    pub const ONLY_CHILD: Self = Self { index: 1, count: 1 };
}

/// An element's style at one instant, and what gives it at others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Styled {
    /// The style at that instant.
    pub style: Arc<Style>,
    /// `None` if it has neither animations nor transitions.
    pub animated: Option<Arc<Animated>>,
}

/// What it takes to compute an animated element's style at another time, without the cascade.
#[derive(Debug)]
pub struct Animated {
    /// Its animations and transitions.
    pub animations: Animations,
    /// The style that they apply to.
    pub base: Style,
}

impl Animated {
    /// The style at another time, in the same surroundings, unless that takes the cascade.
    pub fn style_at(&self, time: f64, around: Surroundings<'_>) -> Option<Style> {
        if self.animations.need_the_cascade() {
            return None;
        }

        let mut style = self.animations.apply(&self.base, time);
        adjust(&mut style, around);
        Some(style)
    }
}

/// The order in which longhands are computed: each may depend on those of the stages before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    FamilyAndScheme,
    FontSize,
    FaceAndColor,
    LineHeight,
    Rest,
}

impl Stage {
    fn of(longhand: Longhand) -> Self {
        use Longhand::*;

        match longhand {
            FontFamily | ColorScheme => Self::FamilyAndScheme,
            FontSize => Self::FontSize,
            FontWeight | FontStyle | FontStretch | Color => Self::FaceAndColor,
            LineHeight => Self::LineHeight,
            _ => Self::Rest,
        }
    }
}

impl Stylist {
    /// An element's style, leaving out animations and transitions.
    pub fn compute(&self, matched: &Matched, around: Surroundings<'_>) -> Style {
        self.cascade(matched, &matched.by_precedence(), around, &[])
    }

    /// An element's style at `time`, in seconds. `transitions` are those that started at time 0.
    pub fn compute_at(
        &self,
        matched: &Matched,
        around: Surroundings<'_>,
        transitions: Option<&Animations>,
        time: f64,
    ) -> Styled {
        let candidates = matched.by_precedence();
        let mut base = self.cascade(matched, &candidates, around, &[]);
        let mut animations = self.animations(matched, &candidates, &base, around, transitions);
        if animations.is_empty() {
            return Styled {
                style: Arc::new(base),
                animated: None,
            };
        }

        let pinned = animations.cascade_inputs_at(&base, time);
        if !pinned.is_empty() {
            base = self.cascade(matched, &candidates, around, &pinned);
            animations = self.animations(matched, &candidates, &base, around, transitions);
        }

        let mut style = animations.apply(&base, time);
        // These are already animated in the base, and would otherwise be animated twice.
        for value in pinned {
            style.set(value);
        }
        adjust(&mut style, around);

        Styled {
            style: Arc::new(style),
            animated: Some(Arc::new(Animated { animations, base })),
        }
    }

    /// `candidates` are the longhands of `matched` in order of precedence, and
    /// `pinned` values beat them all.
    fn cascade(
        &self,
        matched: &Matched,
        candidates: &[Candidate<'_>],
        around: Surroundings<'_>,
        pinned: &[Value],
    ) -> Style {
        let mut style = around.parent.inherit();
        style.variables = self.cascade_variables(matched, &around.parent.variables, pinned);

        let mut contest = Contest::default();
        let rezoomed = self.zoom(
            contest.winner(Longhand::Zoom, candidates),
            around,
            &mut style,
        );
        let around = Surroundings {
            parent: rezoomed.as_ref().unwrap_or(around.parent),
            ..around
        };

        let mut evaluator = Evaluator::new(self, around);
        if let Some(direction) = contest.winner(Longhand::Direction, candidates) {
            evaluator.apply(direction, &mut style);
        }

        let mut winners = contest.winners(candidates, style.text.direction);
        winners.sort_by_key(|winner| Stage::of(winner.longhand));
        let font_size_end =
            winners.partition_point(|winner| Stage::of(winner.longhand) <= Stage::FontSize);
        let (up_to_font_size, after_font_size) = winners.split_at(font_size_end);

        for &winner in up_to_font_size {
            evaluator.apply(winner, &mut style);
            if winner.longhand == Longhand::ColorScheme {
                note_color_scheme(&winner.declaration.value, &mut style);
            }
        }
        let font_size = up_to_font_size
            .iter()
            .find(|winner| winner.longhand == Longhand::FontSize);
        scale_monospace_font(
            &mut style,
            around.parent,
            font_size.map(|winner| &winner.declaration.value),
        );

        for value in pinned {
            style.set(value.clone());
        }
        self.make_variables_absolute(matched, around, pinned, &mut style);
        for &winner in after_font_size {
            evaluator.apply(winner, &mut style);
        }

        if style.flow.appearance == Appearance::Auto {
            style.flags.is_decorated_by_author = candidates.iter().any(is_authors_decoration);
        }
        style.flags.inherits_composited = evaluator.has_inherited_composited;
        style.flags.inherits_explicitly = evaluator.has_inherited_explicitly;
        style.flags.has_invalid_substitution = evaluator.has_invalid_substitution;
        adjust(&mut style, around);
        style
    }

    /// Gives a style that has only its variables its zoom. If that is not the parent's, it returns
    /// the parent's style as the element inherits it.
    fn zoom(
        &self,
        declared: Option<Winner<'_>>,
        around: Surroundings<'_>,
        style: &mut Style,
    ) -> Option<Style> {
        if let Some(winner) = declared {
            Evaluator::new(self, around).apply(winner, style);
        }

        let effective = if around.is_in_svg {
            1.0
        } else {
            around.parent.zoom() * style.flow.zoom
        };
        let mut rezoomed = None;
        if effective != around.parent.zoom() {
            let parent = rezoomed.insert(zoom::rezoomed(around.parent, effective));
            let unzoomed = std::mem::replace(style, parent.inherit());
            style.variables = unzoomed.variables;
            style.flow = unzoomed.flow;
        }

        if effective != 1.0 {
            zoom::zoom_initial_values(style, self.environment.scale);
        }
        rezoomed
    }
}

/// A computed `color-scheme` is only light or dark, but a frame must know whether one was asked for.
fn note_color_scheme(declared: &Declared, style: &mut Style) {
    style.flags.names_color_scheme = match declared {
        Declared::Keyword(WideKeyword::Initial) => false,
        Declared::Keyword(_) => return,
        Declared::Relative { tokens, .. } => !tokens[0].is_ident("normal"),
        _ => true,
    };
}

fn is_authors_decoration(candidate: &Candidate<'_>) -> bool {
    let group = candidate.declaration.longhand.group();
    candidate.level.origin == Origin::Author
        && matches!(
            group,
            Group::Background | Group::Border | Group::BorderImage
        )
}

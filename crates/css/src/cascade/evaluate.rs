//! From one declaration to its computed value on one element.

use std::sync::Arc;

use super::winners::Winner;
use super::{Stage, Surroundings};
use crate::declaration::{Declaration, Declared};
use crate::parse::{Context, ElementContext, Input, keyword};
use crate::properties::{Group, Longhand, Shares, Shorthand, Value, WideKeyword};
use crate::token::{Token, Tokens};
use crate::{Style, Stylist};

/// What a declaration comes to on an element.
enum Evaluated {
    Value(Value),
    Keyword(WideKeyword),
    Invalid,
}

impl Evaluated {
    fn parse(longhand: Longhand, input: Input<'_>) -> Self {
        match input.entirely(|input| longhand.parse(input)) {
            Some(value) => Self::Value(value),
            None => Self::Invalid,
        }
    }
}

/// A value that had `var()` in it, once that has been replaced.
enum Substituted {
    Invalid,
    Keyword(WideKeyword),
    Longhand(Vec<Token>),
    Shorthand(Shorthand, Shares),
}

impl Substituted {
    fn new(tokens: Vec<Token>, shorthand: Option<Shorthand>, context: &Context<'_>) -> Self {
        let input = Input::new(&tokens, context);
        if let Some(keyword) = input.entirely(keyword) {
            return Self::Keyword(keyword);
        }

        let Some(shorthand) = shorthand else {
            return Self::Longhand(tokens);
        };
        match shorthand.split(input) {
            Some(shares) => Self::Shorthand(shorthand, shares),
            None => Self::Invalid,
        }
    }

    fn evaluate(
        &self,
        longhand: Longhand,
        declaration: &Declaration,
        context: &Context<'_>,
    ) -> Evaluated {
        match self {
            Self::Invalid => Evaluated::Invalid,
            Self::Keyword(keyword) => Evaluated::Keyword(*keyword),
            Self::Longhand(tokens) => Evaluated::parse(longhand, Input::new(tokens, context)),
            Self::Shorthand(shorthand, shares) => {
                // The share is that of the longhand as it was declared, before any mirroring.
                let mut pairs = shorthand.longhands().iter().zip(shares);
                match pairs.find(|(own, _)| **own == declaration.longhand) {
                    Some((_, share)) if !share.is_empty() => {
                        Evaluated::parse(longhand, Input::new(share, context))
                    }
                    _ => Evaluated::Keyword(WideKeyword::Initial),
                }
            }
        }
    }
}

/// A value with `var()` in it, and what it came to.
struct LastSubstitution {
    tokens: Tokens,
    result: Substituted,
}

/// Computes the values of one element, whose custom properties are already known.
pub(crate) struct Evaluator<'a> {
    stylist: &'a Stylist,
    pub around: Surroundings<'a>,
    /// A shorthand's longhands come one after another, and share this work.
    last_substitution: Option<LastSubstitution>,
    /// Whether a transform, an offset or an opacity has been taken from the parent.
    pub has_inherited_composited: bool,
    /// The same for any property that is not inherited.
    pub has_inherited_explicitly: bool,
    /// Whether a value has failed to parse once its `var()` was replaced.
    pub has_invalid_substitution: bool,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(stylist: &'a Stylist, around: Surroundings<'a>) -> Self {
        Self {
            stylist,
            around,
            last_substitution: None,
            has_inherited_composited: false,
            has_inherited_explicitly: false,
            has_invalid_substitution: false,
        }
    }

    pub(super) fn apply(
        &mut self,
        Winner {
            longhand,
            declaration,
        }: Winner<'_>,
        style: &mut Style,
    ) {
        // Such a longhand starts at its initial value, and shorthands reset many.
        if matches!(declaration.value, Declared::Keyword(WideKeyword::Initial))
            && !longhand.is_inherited()
        {
            return;
        }

        let value = self.evaluate(longhand, declaration, style);
        style.set(value);
    }

    /// The computed value of a declaration, given the values of the earlier stages in `style`.
    pub(crate) fn evaluate(
        &mut self,
        longhand: Longhand,
        declaration: &Declaration,
        style: &Style,
    ) -> Value {
        let element = element_context(longhand, style, self.around);
        let context =
            Context::new(&self.stylist.environment, &declaration.location).with_element(element);

        let evaluated = match &declaration.value {
            Declared::Computed(value) => Evaluated::Value(value.clone()),
            Declared::Keyword(keyword) => Evaluated::Keyword(*keyword),
            Declared::Zoomable { value, .. } if element.zoom == 1.0 => {
                Evaluated::Value(value.clone())
            }
            Declared::Zoomable {
                tokens, unitless, ..
            }
            | Declared::Relative { tokens, unitless } => {
                let mut input = Input::new(tokens, &context);
                input.unitless = *unitless;
                Evaluated::parse(longhand, input)
            }
            Declared::Unparsed { tokens, shorthand } => {
                let substituted = self.substitute(tokens, *shorthand, style, &context);
                substituted.evaluate(longhand, declaration, &context)
            }
        };

        let keyword = match evaluated {
            Evaluated::Value(value) => return value,
            Evaluated::Keyword(keyword) => keyword,
            // By now it is too late to fall back on a weaker declaration (CSS Variables §3.1).
            Evaluated::Invalid => {
                self.has_invalid_substitution = true;
                WideKeyword::Unset
            }
        };

        if keyword.takes_from_parent(longhand.is_inherited()) {
            self.has_inherited_composited |= longhand.is_composited();
            self.has_inherited_explicitly |= !longhand.is_inherited();
            return longhand.get(self.around.parent);
        }
        longhand.get(Style::initial())
    }

    fn substitute(
        &mut self,
        tokens: &Tokens,
        shorthand: Option<Shorthand>,
        style: &Style,
        context: &Context<'_>,
    ) -> &Substituted {
        self.last_substitution
            .take_if(|last| !Arc::ptr_eq(&last.tokens, tokens));

        let last = self.last_substitution.get_or_insert_with(|| {
            let result = match self.stylist.substitute(tokens, &style.variables) {
                Some(tokens) => Substituted::new(tokens, shorthand, context),
                None => Substituted::Invalid,
            };
            LastSubstitution {
                tokens: tokens.clone(),
                result,
            }
        });
        &last.result
    }
}

/// A property cannot refer to itself, so `em` in `font-size` and `currentcolor` in `color` are the
/// parent's.
pub(crate) fn element_context<'a>(
    longhand: Longhand,
    style: &'a Style,
    around: Surroundings<'a>,
) -> ElementContext<'a> {
    let parent = around.parent;
    let font = if Stage::of(longhand) <= Stage::FontSize {
        &parent.font
    } else {
        &style.font
    };
    let current_color = if longhand == Longhand::Color {
        parent.text.color
    } else {
        style.text.color
    };

    let (root_font, root_zoom) = match around.root {
        Some(root) => (&*root.font, root.zoom()),
        None => (&**font, style.zoom()),
    };
    // These are in an SVG element's user units, which its viewport scales.
    let zoom = match longhand.group() {
        Group::Painting => 1.0,
        _ => style.zoom(),
    };

    ElementContext {
        font,
        parent_font: &parent.font,
        root_font,
        zoom,
        root_zoom,
        container: around.container,
        current_color,
        is_dark: style.text.is_dark,
        sibling_index: around.sibling.index,
        sibling_count: around.sibling.count,
        metrics: around.metrics,
    }
}

//! From one declaration to its computed value on one element.

use std::sync::Arc;

use super::winners::Winner;
use super::{Stage, Surroundings};
use crate::declaration::{Declaration, Declared};
use crate::parse::{Context, ElementContext, Input, keyword};
use crate::properties::{Longhand, Shares, Shorthand, Value, WideKeyword};
use crate::token::{self, Token, Tokens};
use crate::{Style, Stylist};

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
}

/// Computes the values of one element, whose custom properties are already known.
pub(crate) struct Evaluator<'a> {
    stylist: &'a Stylist,
    around: Surroundings<'a>,
    /// The last value with `var()` in it, and what it came to. A shorthand's longhands come one
    /// after another, and share this work.
    last_substitution: Option<(Tokens, Substituted)>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(stylist: &'a Stylist, around: Surroundings<'a>) -> Self {
        Self {
            stylist,
            around,
            last_substitution: None,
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

        if longhand.is_composited() && may_be_inherit(&declaration.value) {
            style.flags.inherits_composited = true;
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
        let parent = self.around.parent;
        let element = element_context(longhand, style, self.around);
        let context =
            Context::new(&self.stylist.environment, &declaration.location).with_element(element);

        let value = match &declaration.value {
            Declared::Computed(value) => Some(value.clone()),
            Declared::Keyword(keyword) => Some(keyword_value(longhand, *keyword, parent)),
            Declared::Relative { tokens, unitless } => {
                let input = Input {
                    tokens,
                    context: &context,
                    unitless: *unitless,
                };
                input.entirely(|input| longhand.parse(input))
            }
            Declared::Unparsed { tokens, shorthand } => {
                let substituted = self.substitute(tokens, *shorthand, style, &context);
                substituted_value(longhand, declaration, substituted, parent, &context)
            }
        };

        // It is too late to fall back on a weaker declaration (CSS Variables §3.1).
        value.unwrap_or_else(|| keyword_value(longhand, WideKeyword::Unset, parent))
    }

    fn substitute(
        &mut self,
        tokens: &Tokens,
        shorthand: Option<Shorthand>,
        style: &Style,
        context: &Context<'_>,
    ) -> &Substituted {
        self.last_substitution
            .take_if(|(last, _)| !Arc::ptr_eq(last, tokens));

        let (_, substituted) = self.last_substitution.get_or_insert_with(|| {
            let substituted = match self.stylist.substitute(tokens, &style.variables) {
                Some(tokens) => Substituted::new(tokens, shorthand, context),
                None => Substituted::Invalid,
            };
            (tokens.clone(), substituted)
        });
        substituted
    }
}

/// Whether it is `inherit`, or could come to that through the fallback of a `var()`.
fn may_be_inherit(value: &Declared) -> bool {
    match value {
        Declared::Keyword(keyword) => *keyword == WideKeyword::Inherit,
        Declared::Unparsed { tokens, .. } => token::any(tokens, &|token| token.is_ident("inherit")),
        _ => false,
    }
}

/// A property cannot refer to itself, so `em` in `font-size` and `currentcolor` in `color` are the
/// parent's.
fn element_context<'a>(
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
    let [sibling_index, sibling_count] = around.sibling;

    ElementContext {
        font,
        parent_font: &parent.font,
        root_font: around.root_font.unwrap_or(font),
        current_color,
        is_dark: style.text.is_dark,
        sibling_index,
        sibling_count,
        metrics: around.metrics,
    }
}

fn keyword_value(longhand: Longhand, keyword: WideKeyword, parent: &Style) -> Value {
    if keyword.takes_from_parent(longhand.is_inherited()) {
        longhand.get(parent)
    } else {
        longhand.get(Style::initial())
    }
}

fn substituted_value(
    longhand: Longhand,
    declaration: &Declaration,
    substituted: &Substituted,
    parent: &Style,
    context: &Context<'_>,
) -> Option<Value> {
    let tokens = match substituted {
        Substituted::Invalid => return None,
        Substituted::Keyword(keyword) => return Some(keyword_value(longhand, *keyword, parent)),
        Substituted::Longhand(tokens) => tokens,
        Substituted::Shorthand(shorthand, shares) => {
            // The share is that of the longhand as it was declared, before any mirroring.
            let index = shorthand
                .longhands()
                .iter()
                .position(|&own| declaration.property.is(own))?;
            if shares[index].is_empty() {
                return Some(keyword_value(longhand, WideKeyword::Initial, parent));
            }
            &shares[index]
        }
    };

    Input::new(tokens, context).entirely(|input| longhand.parse(input))
}

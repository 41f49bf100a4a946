//! Declarations, expanded to longhands and parsed as far as they can be without an element.

mod custom;

pub(crate) use custom::{CustomDeclaration, CustomDeclarations, CustomValue};

use crate::ignored::Ignored;
use crate::parse::{self, Context, Input, keyword};
use crate::properties::{
    Longhand, PropertyName, Shorthand, Value, WideKeyword, has_unitless_quirk,
};
use crate::token::{self, Token, Tokens};
use crate::values::Direction;
use crate::{Environment, Location};

/// The value of a declaration.
#[derive(Clone, Debug)]
pub(crate) enum Declared {
    /// One that is the same on every element.
    Computed(Value),
    /// One that is the same on every element that is not zoomed, as `2px` is.
    Zoomable {
        value: Value,
        tokens: Tokens,
        unitless: bool,
    },
    Keyword(WideKeyword),
    /// A valid value that depends on the element, as `2em` does.
    Relative {
        tokens: Tokens,
        /// Whether lengths need no unit.
        unitless: bool,
    },
    /// One with `var()` in it.
    Unparsed {
        tokens: Tokens,
        /// The shorthand that the tokens are the whole value of, if they are.
        shorthand: Option<Shorthand>,
    },
}

/// A declaration of a longhand.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub longhand: Longhand,
    /// Whether left and right change places in right-to-left text.
    pub is_logical: bool,
    pub is_important: bool,
    pub value: Declared,
    pub location: Location,
}

impl Declaration {
    /// The longhand that it sets on an element with this direction.
    pub(crate) fn physical_longhand(&self, direction: Direction) -> Longhand {
        self.longhand.physical(self.is_logical, direction)
    }
}

/// Why a declaration was dropped.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rejection {
    UnknownProperty,
    InvalidValue,
}

/// A declaration as a style sheet has it.
#[derive(Clone, Copy)]
pub(crate) struct RawDeclaration<'a> {
    pub name: &'a str,
    /// With `!important`, if that is there.
    pub tokens: &'a [Token],
    /// The text that the tokens were read from.
    pub text: &'a str,
}

impl<'a> RawDeclaration<'a> {
    /// Its tokens without `!important`, and whether that was there.
    pub(crate) fn value_and_importance(self) -> (&'a [Token], bool) {
        match self.tokens {
            [value @ .., Token::Delim('!'), word] if word.is_ident("important") => (value, true),
            value => (value, false),
        }
    }
}

/// The declarations of a rule, of a `style` attribute or of an element's presentational attributes.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) custom: CustomDeclarations,
    pub(crate) ignored: Vec<Ignored>,
}

impl Block {
    /// Whether it declares nothing.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn len(&self) -> usize {
        self.declarations.len() + self.custom.all().len() + self.ignored.len()
    }

    /// Adds the value of a presentational attribute, in which lengths need no unit, as that of a
    /// property. `transform` takes SVG's syntax. Returns whether the value was valid.
    pub fn push_attribute(
        &mut self,
        property: &str,
        text: &str,
        location: &Location,
        environment: &Environment,
    ) -> bool {
        if property == "transform" {
            return self.push_transform_attribute(text, location);
        }

        let tokens = token::tokenize(text);
        let context = Context::new(environment, location);
        let mut input = Input::new(&tokens, &context);
        // A bare number is a multiple of the font size there.
        input.unitless = property != "line-height";

        self.push(property, input, false).is_ok()
    }

    fn push_transform_attribute(&mut self, text: &str, location: &Location) -> bool {
        let Some(transform) = parse::transform::attribute(text) else {
            return false;
        };

        self.declarations.push(Declaration {
            longhand: Longhand::Transform,
            is_logical: false,
            is_important: false,
            value: Declared::Computed(Value::Transform(transform)),
            location: location.clone(),
        });
        true
    }

    /// Adds a declaration of a style sheet.
    pub(crate) fn push_declaration(
        &mut self,
        raw: RawDeclaration<'_>,
        context: &Context<'_>,
    ) -> Result<(), Rejection> {
        let (value, is_important) = raw.value_and_importance();
        let mut input = Input::new(value, context);

        // Only the names of custom properties have a case.
        if raw.name.starts_with("--") {
            let value = match input.entirely(keyword) {
                Some(keyword) => CustomValue::Keyword(keyword),
                None => CustomValue::Tokens(input.tokens.into()),
            };
            self.custom.push(CustomDeclaration {
                name: raw.name.into(),
                value,
                is_important,
            });
            return Ok(());
        }

        let name = raw.name.to_ascii_lowercase();
        input.unitless = context.environment.quirks && has_unitless_quirk(&name);
        self.push(&name, input, is_important)
    }

    /// Adds a declaration of each longhand that `name` sets, or of none.
    fn push(
        &mut self,
        name: &str,
        mut input: Input<'_>,
        is_important: bool,
    ) -> Result<(), Rejection> {
        let location = input.context.location;
        let declaration = |longhand, value| Declaration {
            longhand,
            is_logical: false,
            is_important,
            value,
            location: location.clone(),
        };

        if name == "all" {
            let keyword = input.entirely(keyword).ok_or(Rejection::InvalidValue)?;
            for &longhand in Longhand::ALL {
                if !matches!(longhand, Longhand::Direction | Longhand::UnicodeBidi) {
                    self.declarations
                        .push(declaration(longhand, Declared::Keyword(keyword)));
                }
            }
            return Ok(());
        }

        // The prefixed `perspective` predates the need for a unit.
        input.unitless |= name == "-webkit-perspective";

        let property = PropertyName::find(name).ok_or(Rejection::UnknownProperty)?;
        let values = declared_values(property, input).ok_or(Rejection::InvalidValue)?;
        for (&longhand, value) in property.longhands().iter().zip(values) {
            self.declarations.push(Declaration {
                is_logical: property.is_logical,
                ..declaration(longhand, value)
            });
        }
        self.note_approximations(property, input.tokens, is_important, location);
        Ok(())
    }
}

/// The value for each of a property's longhands.
fn declared_values(property: PropertyName, input: Input<'_>) -> Option<Vec<Declared>> {
    let longhands = property.longhands();
    if input.context.environment.only_2d && longhands[0].is_3d() {
        return None;
    }

    if let Some(keyword) = input.entirely(keyword) {
        return Some(vec![Declared::Keyword(keyword); longhands.len()]);
    }
    if token::any(input.tokens, &Token::is_substitution) {
        let value = Declared::Unparsed {
            tokens: input.tokens.into(),
            shorthand: property.shorthand(),
        };
        return Some(vec![value; longhands.len()]);
    }

    let Some(shorthand) = property.shorthand() else {
        return Some(vec![declared_value(
            longhands[0],
            property.is_logical,
            input,
        )?]);
    };

    let mut values = Vec::with_capacity(longhands.len());
    for (&longhand, share) in longhands.iter().zip(&shorthand.split(input)?) {
        if share.is_empty() {
            values.push(Declared::Keyword(WideKeyword::Initial));
        } else {
            values.push(declared_value(
                longhand,
                property.is_logical,
                input.with_tokens(share),
            )?);
        }
    }
    Some(values)
}

fn declared_value(longhand: Longhand, is_logical: bool, input: Input<'_>) -> Option<Declared> {
    // What was asked while earlier values were parsed says nothing of this one.
    input.context.take_element_needed();
    input.context.take_zoom_needed();
    let value = input.entirely(|input| longhand.parse(input))?;
    let needs_element = input.context.take_element_needed();

    // A computed value belongs to one side, which a logical property does not know yet. And the
    // cascade looks at how a font size and a colour scheme were written.
    let is_looked_at = matches!(longhand, Longhand::FontSize | Longhand::ColorScheme);
    if needs_element || is_logical || is_looked_at {
        return Some(Declared::Relative {
            tokens: input.tokens.into(),
            unitless: input.unitless,
        });
    }
    if input.context.take_zoom_needed() {
        return Some(Declared::Zoomable {
            value,
            tokens: input.tokens.into(),
            unitless: input.unitless,
        });
    }
    Some(Declared::Computed(value))
}

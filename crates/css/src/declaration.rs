//! Declarations, expanded to longhands and parsed as far as they can be without an element.

use std::sync::Arc;

use crate::parse::{Context, Input, keyword};
use crate::properties::{Longhand, Named, Property, Shorthand, Value, Wide, is_harmless};
use crate::token::{self, Token, Tokens};
use crate::{Diagnostic, Environment, Location};

/// What has one of these is meant for another engine, and is dropped without a warning.
pub(crate) const FOREIGN_PREFIXES: [&str; 3] = ["-moz-", "-ms-", "-o-"];

#[derive(Clone, Debug)]
pub(crate) enum Declared {
    Value(Value),
    Wide(Wide),
    /// A valid value that depends on the element. The flag says that lengths need no unit.
    Relative(Tokens, bool),
    /// A custom property's value, or one with `var()` in it, which may be that of a whole shorthand.
    Pending(Tokens, Option<&'static Shorthand>),
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub property: Property,
    /// Whether left and right change places in right-to-left text.
    pub is_logical: bool,
    pub is_important: bool,
    pub value: Declared,
    pub location: Location,
}

/// The declarations of a rule, of a `style` attribute or of an element's presentational attributes.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub(crate) declarations: Vec<Declaration>,
}

/// Whether a function stands for tokens that are not known until the cascade.
pub(crate) fn is_substitution(token: &Token) -> bool {
    matches!(token, Token::Function(name, _) if matches!(&**name, "var" | "env"))
}

/// Whether quirks mode lets a property's lengths go without units.
fn has_unitless_quirk(name: &str) -> bool {
    let starts = ["margin", "padding", "min-", "max-"]
        .iter()
        .any(|start| name.starts_with(start));
    let is_border =
        name.starts_with("border-") && (name.ends_with("-width") || name == "border-spacing");
    let others = [
        "width",
        "height",
        "top",
        "right",
        "bottom",
        "left",
        "clip",
        "font-size",
        "text-indent",
        "vertical-align",
        "letter-spacing",
        "word-spacing",
        "background-position",
    ];
    starts || is_border || others.contains(&name)
}

impl Block {
    /// Whether it declares nothing.
    pub fn is_empty(&self) -> bool {
        self.declarations.is_empty()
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
        if property != "transform" {
            let tokens = token::tokenize(text);
            let unitless = property != "line-height";
            return self
                .push(
                    property,
                    &tokens,
                    false,
                    unitless,
                    &Context::new(environment, location, None),
                )
                .is_ok();
        }
        let declare = |transform| Declaration {
            property: Property::Longhand(Longhand::Transform),
            is_logical: false,
            is_important: false,
            value: Declared::Value(Value::Transform(transform)),
            location: location.clone(),
        };
        crate::parse::transform::attribute(text)
            .map(|transform| self.declarations.push(declare(transform)))
            .is_some()
    }

    /// Adds a declaration of a style sheet. `text` is its value as written.
    pub(crate) fn push_declaration(
        &mut self,
        name: &str,
        tokens: &[Token],
        text: &str,
        context: &Context<'_>,
    ) -> Result<(), Option<Diagnostic>> {
        let (tokens, is_important) = match tokens {
            [rest @ .., Token::Delim('!'), word] if word.is_ident("important") => (rest, true),
            _ => (tokens, false),
        };
        let lower = name.to_ascii_lowercase();
        let unitless = context.environment.quirks && has_unitless_quirk(&lower);
        let name = if name.starts_with("--") { name } else { &lower };
        self.push(name, tokens, is_important, unitless, context).map_err(|is_known| {
            let is_foreign = |token: &Token| matches!(token, Token::Ident(word) | Token::Function(word, _) if FOREIGN_PREFIXES.iter().any(|prefix| word.starts_with(prefix)));
            match is_known {
                _ if is_harmless(name) || token::any(tokens, &is_foreign) => None,
                true => Some(Diagnostic::invalid(context.location.clone(), &format!("{name}: {text}"))),
                false => Some(Diagnostic::unsupported(context.location.clone(), name)),
            }
        })
    }

    /// An error says whether the property is known.
    fn push(
        &mut self,
        name: &str,
        tokens: &[Token],
        is_important: bool,
        unitless: bool,
        context: &Context<'_>,
    ) -> Result<(), bool> {
        let input = Input {
            tokens,
            context,
            unitless,
        };
        let wide = input.entirely(keyword::<Wide>).map(Declared::Wide);
        let mut add = |property, is_logical, value| {
            self.declarations.push(Declaration {
                property,
                is_logical,
                is_important,
                value,
                location: context.location.clone(),
            })
        };
        if name.starts_with("--") {
            add(
                Property::Custom(name.into()),
                false,
                wide.unwrap_or_else(|| Declared::Pending(tokens.into(), None)),
            );
            return Ok(());
        }
        if name == "all" {
            let (wide, all) = (
                wide.ok_or(true)?,
                Longhand::ALL.iter().filter(|longhand| {
                    !matches!(longhand, Longhand::Direction | Longhand::UnicodeBidi)
                }),
            );
            all.for_each(|&longhand| add(Property::Longhand(longhand), false, wide.clone()));
            return Ok(());
        }
        let (named, is_logical) = Named::find(name).ok_or(false)?;
        let has_depth = |longhand| {
            matches!(
                longhand,
                Longhand::TransformStyle
                    | Longhand::Perspective
                    | Longhand::PerspectiveOrigin
                    | Longhand::BackfaceVisibility
            )
        };
        if context.environment.only_2d && has_depth(named.longhands()[0]) {
            return Err(true);
        }
        let shorthand = if let Named::Shorthand(shorthand) = named {
            Some(shorthand)
        } else {
            None
        };
        let shared = wide.or_else(|| {
            token::any(tokens, &is_substitution)
                .then(|| Declared::Pending(tokens.into(), shorthand))
        });
        let values = match (shared, named) {
            (Some(shared), _) => vec![shared; named.longhands().len()],
            (None, Named::Longhand(longhand)) => {
                // The prefixed `perspective` predates the need for a unit.
                vec![
                    declared(
                        longhand,
                        is_logical,
                        Input {
                            unitless: unitless || name == "-webkit-perspective",
                            ..input
                        },
                    )
                    .ok_or(true)?,
                ]
            }
            (None, Named::Shorthand(shorthand)) => {
                let shares = shorthand.split(input).ok_or(true)?;
                let parse = |(tokens, &longhand): (&Vec<Token>, _)| {
                    if tokens.is_empty() {
                        Some(Declared::Wide(Wide::Initial))
                    } else {
                        declared(longhand, is_logical, Input { tokens, ..input })
                    }
                };
                shares
                    .iter()
                    .zip(shorthand.longhands)
                    .map(parse)
                    .collect::<Option<_>>()
                    .ok_or(true)?
            }
        };
        named
            .longhands()
            .iter()
            .zip(values)
            .for_each(|(&longhand, value)| add(Property::Longhand(longhand), is_logical, value));
        Ok(())
    }
}

fn declared(longhand: Longhand, is_logical: bool, input: Input<'_>) -> Option<Declared> {
    input.context.take_dependence();
    let value = input.entirely(|input| longhand.parse(input))?;
    // The cascade looks at how a font size was written, and at which side a logical property means.
    let is_relative =
        input.context.take_dependence() || is_logical || longhand == Longhand::FontSize;
    Some(if is_relative {
        Declared::Relative(Arc::from(input.tokens), input.unitless)
    } else {
        Declared::Value(value)
    })
}

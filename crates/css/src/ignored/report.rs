//! Finds, for one element, the ignored things that would have had an effect on it.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ignored, Needs, Subject, catalog};
use crate::declaration::{Declaration, Declared};
use crate::matched::Strength;
use crate::parse::{Context, Input};
use crate::properties::{Longhand, PropertyName, WideKeyword};
use crate::token::{self, Token};
use crate::values::{Keyword, WritingMode};
use crate::{Animations, Diagnostic, Matched, Style, Stylist};

/// One `@keyframes` rule is tried on no more elements than this, so that the work is not the product
/// of its length and their number.
const MOST_USERS_OF_KEYFRAMES: usize = 64;

/// Says whether the element has what a property needs.
type Has<'a> = &'a dyn Fn(Needs) -> bool;

/// The diagnostics for the elements of one document. Each thing in a style sheet gives at most one.
pub struct Report<'a> {
    stylist: &'a Stylist,
    /// The addresses of what has been reported.
    reported: FxHashSet<usize>,
    /// How many elements each `@keyframes` rule has been tried on.
    keyframes_users: FxHashMap<&'a str, usize>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy)]
struct Contender<'a> {
    strength: Strength,
    declaration: &'a Declaration,
}

/// The strongest declarations on one element.
struct Strongest<'a> {
    longhands: FxHashMap<Longhand, Contender<'a>>,
    missing_properties: FxHashMap<&'a str, Strength>,
}

impl<'a> Strongest<'a> {
    fn of(matched: &'a Matched, style: &Style) -> Self {
        let mut longhands = FxHashMap::default();
        let mut missing_properties = FxHashMap::default();

        for (index, block) in matched.blocks().enumerate() {
            for (position, declaration) in block.declarations.iter().enumerate() {
                let strength = matched.strength(index, position, declaration.is_important);
                let longhand = declaration.physical_longhand(style.text.direction);
                let contender = Contender {
                    strength,
                    declaration,
                };
                let strongest = longhands.entry(longhand).or_insert(contender);
                if strength > strongest.strength {
                    *strongest = contender;
                }
            }

            // These compete only with each other, so their own order is their position.
            for (position, ignored) in block.ignored.iter().enumerate() {
                if let Subject::Property(name, _) = &ignored.subject {
                    let strength = matched.strength(index, position, ignored.is_important);
                    let strongest = missing_properties.entry(&**name).or_insert(strength);
                    *strongest = strength.max(*strongest);
                }
            }
        }

        Self {
            longhands,
            missing_properties,
        }
    }

    fn is_winner(&self, declaration: &Declaration, style: &Style) -> bool {
        let longhand = declaration.physical_longhand(style.text.direction);
        std::ptr::eq(self.longhands[&longhand].declaration, declaration)
    }

    /// Whether a declaration of `property` would win for some longhand, if it stood just before
    /// the one that has `strength`.
    fn yields_to(&self, property: PropertyName, strength: Strength, style: &Style) -> bool {
        property.longhands().iter().any(|&longhand| {
            let physical = longhand.physical(property.is_logical, style.text.direction);
            match self.longhands.get(&physical) {
                Some(strongest) => strongest.strength < strength,
                None => true,
            }
        })
    }
}

impl<'a> Report<'a> {
    /// A report with nothing in it.
    pub fn new(stylist: &'a Stylist) -> Self {
        Self {
            stylist,
            reported: FxHashSet::default(),
            keyframes_users: FxHashMap::default(),
            diagnostics: Vec::new(),
        }
    }

    /// Adds what was ignored on an element or a pseudo-element that is displayed.
    pub fn add_element(&mut self, matched: &Matched, style: &Style, has: Has<'_>) {
        let mut ignored = matched.blocks().flat_map(|block| &block.ignored);
        let has_suspects = ignored.any(|ignored| self.is_suspect(ignored, style, has));
        if has_suspects || style.flags.has_invalid_substitution {
            let strongest = Strongest::of(matched, style);
            self.add_winners(matched, &strongest, style, has);
            if style.flags.has_invalid_substitution {
                self.add_substitutions(matched, &strongest, style, has);
            }
        }

        if style.text.writing_mode != WritingMode::HorizontalTb {
            self.add_logical_properties(matched, style);
        }

        for name in style.timing.animation_name.iter().flatten() {
            let Some((name, rules)) = self.stylist.keyframes.get_key_value(name) else {
                continue;
            };
            let users = self.keyframes_users.entry(name).or_default();
            *users += 1;
            if *users > MOST_USERS_OF_KEYFRAMES {
                continue;
            }

            for ignored in rules.iter().flat_map(|rule| &rule.block.ignored) {
                if self.is_suspect(ignored, style, has) {
                    self.add(ignored, ignored.diagnostic.clone());
                }
            }
        }
    }

    /// Adds the properties that jump from one value to the next, where a browser's would glide.
    pub fn add_animations(&mut self, animations: &Animations, matched: &Matched, time: f64) {
        for longhand in animations.stepping_longhands(time) {
            let places = [longhand.name(), "animation-name", "transition-duration"];
            if let Some(location) = places.iter().find_map(|name| matched.location(name)) {
                let outcome = "changes in one step when it is animated";
                let diagnostic =
                    Diagnostic::approximated(location.clone(), longhand.name(), outcome);
                self.add(location, diagnostic);
            }
        }
    }

    /// All that has been added.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }

    fn add<T>(&mut self, cause: &T, diagnostic: Diagnostic) {
        if self.reported.insert(std::ptr::from_ref(cause).addr()) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Whether it is still to be reported, and would have an effect if it won the cascade.
    fn is_suspect(&self, ignored: &Ignored, style: &Style, has: Has<'_>) -> bool {
        if self.reported.contains(&std::ptr::from_ref(ignored).addr()) || !has(ignored.needs) {
            return false;
        }

        let value = if token::any(&ignored.tokens, &Token::is_substitution) {
            match self.stylist.substitute(&ignored.tokens, &style.variables) {
                Some(tokens) => Cow::Owned(tokens),
                None => return false,
            }
        } else {
            Cow::Borrowed(&*ignored.tokens)
        };

        match &ignored.subject {
            // What it inherits is reported on the parent.
            Subject::Property(..) if is_wide_keyword(&value) => false,
            Subject::Property(_, Some(missing)) => !missing.is_neutral(&value),
            Subject::Keyword(_, approximation) => approximation.is_in(&value),
            Subject::Property(_, None) | Subject::Value(_) | Subject::Rule => true,
        }
    }

    fn add_winners(
        &mut self,
        matched: &Matched,
        strongest: &Strongest<'_>,
        style: &Style,
        has: Has<'_>,
    ) {
        for (index, block) in matched.blocks().enumerate() {
            for (own_position, ignored) in block.ignored.iter().enumerate() {
                let strength_at =
                    |position| matched.strength(index, position, ignored.is_important);
                let wins = match &ignored.subject {
                    Subject::Property(name, _) => {
                        strongest.missing_properties[&**name] == strength_at(own_position)
                    }
                    Subject::Value(property) | Subject::Keyword(property, _) => {
                        strongest.yields_to(*property, strength_at(ignored.position), style)
                    }
                    Subject::Rule => true,
                };

                if wins && self.is_suspect(ignored, style, has) {
                    self.add(ignored, ignored.diagnostic.clone());
                }
            }
        }
    }

    /// Logical properties stand for the sides and sizes of horizontal lines.
    fn add_logical_properties(&mut self, matched: &Matched, style: &Style) {
        let strongest = Strongest::of(matched, style);
        for declaration in matched.blocks().flat_map(|block| &block.declarations) {
            let longhand = declaration.physical_longhand(style.text.direction);
            if declaration.is_logical
                && strongest.is_winner(declaration, style)
                && longhand.get(style) != longhand.get(Style::initial())
            {
                let outcome = "does not turn the logical properties, such as `inline-size`";
                let location = declaration.location.clone();
                let diagnostic = Diagnostic::approximated(location, "writing-mode", outcome);
                self.add(declaration, diagnostic);
            }
        }
    }

    /// Adds the values that `var()` has made into something that only browsers understand.
    ///
    /// Any other that it makes invalid is no fault: frameworks unset properties in that way.
    fn add_substitutions(
        &mut self,
        matched: &Matched,
        strongest: &Strongest<'_>,
        style: &Style,
        has: Has<'_>,
    ) {
        for declaration in matched.blocks().flat_map(|block| &block.declarations) {
            let Declared::Unparsed { tokens, shorthand } = &declaration.value else {
                continue;
            };
            let longhand = declaration.physical_longhand(style.text.direction);
            if !strongest.is_winner(declaration, style) {
                continue;
            }
            let Some(value) = self.stylist.substitute(tokens, &style.variables) else {
                continue;
            };

            let context = Context::new(&self.stylist.environment, &declaration.location);
            let input = Input::new(&value, &context);
            let (name, is_valid) = match shorthand {
                Some(shorthand) => (shorthand.name(), shorthand.split(input).is_some()),
                None => {
                    let parsed = input.entirely(|input| longhand.parse(input));
                    (longhand.name(), parsed.is_some())
                }
            };

            if !is_valid
                && let Some(needs) = catalog::missing_value(name, &value)
                && has(needs)
            {
                let outcome = "gets a value through `var()` that is not supported, and was ignored";
                let location = declaration.location.clone();
                self.add(
                    declaration,
                    Diagnostic::approximated(location, name, outcome),
                );
            }
        }
    }
}

fn is_wide_keyword(value: &[Token]) -> bool {
    matches!(value, [Token::Ident(word)] if WideKeyword::from_name(word).is_some())
}

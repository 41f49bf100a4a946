//! From the declarations that match an element to its computed values.

mod variables;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::animation::Animations;
use crate::declaration::{Declaration, Declared};
use crate::groups::Font;
use crate::parse::{Context, Input, Relatives, font, keyword};
use crate::properties::{Longhand, Property, Value, Variable, Wide};
use crate::stylist::Level;
use crate::token::{self, Token};
use crate::values::{Clear, Direction, Float, FontFamily, GenericFamily, Overflow};
use crate::{FontMetrics, Matched, Style, Stylist};

/// What an element's values are computed against.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// The parent's style, or [`Style::initial`] for the root.
    pub parent: &'a Style,
    /// The root's font, or `None` for the root itself.
    pub root_font: Option<&'a Font>,
    /// Whether the element is a flex or grid item.
    pub is_item: bool,
    /// The element's number among its siblings, from 1, and how many they are.
    pub sibling: [u32; 2],
    /// Measures a font, for `ex`, `ch`, `cap` and `lh`.
    pub metrics: &'a dyn Fn(&Font) -> FontMetrics,
}

/// An element's style at one instant, and what gives it at others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Styled {
    /// The style at that instant.
    pub style: Arc<Style>,
    /// If it has animations or transitions, those and the style that they apply to.
    pub animated: Option<Box<(Animations, Style)>>,
}

/// The last value with `var()` in it, and its tokens for each longhand, which all of a shorthand's then share.
pub(crate) type LastSplit = Option<(token::Tokens, Option<Vec<Vec<Token>>>)>;

/// How much smaller than others a monospace font is at `medium`.
const MONOSPACE_SCALE: f32 = 13.0 / 16.0;

/// The order in which longhands are computed: each may depend on those before it.
fn stage(longhand: Longhand) -> u8 {
    match longhand {
        Longhand::FontFamily | Longhand::ColorScheme => 0,
        Longhand::FontSize => 1,
        Longhand::FontWeight | Longhand::FontStyle | Longhand::FontStretch | Longhand::Color => 2,
        Longhand::LineHeight => 3,
        _ => 4,
    }
}

/// Keeps the declaration that wins for each property.
struct Winners {
    decided: [bool; Longhand::ALL.len()],
    /// For a reverted longhand, the level from which declarations are passed over.
    reverted: Vec<(Longhand, Level)>,
}

impl Winners {
    fn accepts(&mut self, longhand: Longhand, level: Level, declaration: &Declaration) -> bool {
        if self.decided[longhand as usize]
            || self
                .reverted
                .iter()
                .any(|&(reverted, from)| reverted == longhand && level >= from)
        {
            return false;
        }
        match declaration.value {
            Declared::Wide(Wide::Revert) => self.reverted.push((longhand, (level.0, 0))),
            Declared::Wide(Wide::RevertLayer) => self.reverted.push((longhand, level)),
            _ => self.decided[longhand as usize] = true,
        }
        self.decided[longhand as usize]
    }
}

impl Stylist {
    /// An element's style, leaving out animations and transitions.
    pub fn compute(&self, matched: &Matched, around: Surroundings<'_>) -> Style {
        self.cascade(&matched.by_precedence(), around, &[])
    }

    /// An element's style at `time`, in seconds. `transitions` are those that started at time 0.
    pub fn compute_at(
        &self,
        matched: &Matched,
        around: Surroundings<'_>,
        transitions: Option<&Animations>,
        time: f64,
    ) -> Styled {
        let declarations = matched.by_precedence();
        let mut base = self.cascade(&declarations, around, &[]);
        let mut animations = self.animations(&declarations, &base, around, transitions);
        if animations.is_empty() {
            return Styled {
                style: Arc::new(base),
                animated: None,
            };
        }
        // Other values are computed from these, so the cascade runs again with them fixed.
        let inputs = animations.inputs_at(&base, time);
        if !inputs.is_empty() {
            base = self.cascade(&declarations, around, &inputs);
            animations = self.animations(&declarations, &base, around, transitions);
        }
        let mut style = animations.apply(&base, time);
        inputs.into_iter().for_each(|value| style.set(value));
        adjust(&mut style, around);
        Styled {
            style: Arc::new(style),
            animated: Some(Box::new((animations, base))),
        }
    }

    fn cascade(
        &self,
        declarations: &[(Level, &Declaration)],
        around: Surroundings<'_>,
        fixed: &[Value],
    ) -> Style {
        let mut style = around.parent.inherit();
        for (name, _) in self
            .registered
            .iter()
            .filter(|(_, registration)| !registration.inherits)
        {
            style.set(Value::Custom(Variable {
                name: name.clone(),
                tokens: None,
                syntax: crate::properties::Syntax::Typed,
            }));
        }
        let mut seen = FxHashSet::default();
        for value in fixed {
            if let Value::Custom(variable) = value {
                seen.insert(&variable.name);
                style.set(value.clone());
            }
        }
        let customs =
            declarations
                .iter()
                .filter_map(|&(_, declaration)| match &declaration.property {
                    Property::Custom(name) if seen.insert(name) => Some((name, declaration)),
                    _ => None,
                });
        self.apply_variables(&customs.collect::<Vec<_>>(), around.parent, &mut style);

        let mut winners = Winners {
            decided: [false; Longhand::ALL.len()],
            reverted: Vec::new(),
        };
        let mut split = None;
        // Logical properties need the direction before it is known which declarations compete.
        for &(level, declaration) in declarations
            .iter()
            .filter(|entry| entry.1.property == Property::Longhand(Longhand::Direction))
        {
            if winners.accepts(Longhand::Direction, level, declaration) {
                self.apply(
                    Longhand::Direction,
                    declaration,
                    around,
                    &mut split,
                    &mut style,
                );
            }
        }
        let wins = |&(level, declaration): &(Level, _)| {
            Some((physical(declaration, &style)?, declaration))
                .filter(|entry| winners.accepts(entry.0, level, declaration))
        };
        let mut chosen: Vec<_> = declarations.iter().filter_map(wins).collect();
        chosen.sort_by_key(|entry| stage(entry.0));
        let (early, late) = chosen
            .split_at(chosen.partition_point(|entry| stage(entry.0) <= stage(Longhand::FontSize)));
        early.iter().for_each(|&(longhand, declaration)| {
            self.apply(longhand, declaration, around, &mut split, &mut style)
        });
        size_for_family(
            early
                .iter()
                .find(|entry| entry.0 == Longhand::FontSize)
                .map(|entry| entry.1),
            around.parent,
            &mut style,
        );
        fixed.iter().for_each(|value| style.set(value.clone()));
        late.iter().for_each(|&(longhand, declaration)| {
            self.apply(longhand, declaration, around, &mut split, &mut style)
        });
        adjust(&mut style, around);
        style
    }

    fn apply(
        &self,
        longhand: Longhand,
        declaration: &Declaration,
        around: Surroundings<'_>,
        split: &mut LastSplit,
        style: &mut Style,
    ) {
        // Such a longhand starts at its initial value, and shorthands reset many.
        if !matches!(declaration.value, Declared::Wide(Wide::Initial)) || longhand.is_inherited() {
            style.extra.inherits_composited |= longhand.is_composited()
                && match &declaration.value {
                    Declared::Wide(wide) => *wide == Wide::Inherit,
                    Declared::Pending(tokens, _) => {
                        crate::token::any(tokens, &|token| token.is_ident("inherit"))
                    }
                    _ => false,
                };
            style.set(self.evaluate(longhand, declaration, around, split, style));
        }
    }

    /// The computed value of a declaration, on an element whose font and variables `style` already has.
    pub(crate) fn evaluate(
        &self,
        longhand: Longhand,
        declaration: &Declaration,
        around: Surroundings<'_>,
        split: &mut LastSplit,
        style: &Style,
    ) -> Value {
        let parent = around.parent;
        let wide = |wide| {
            longhand.get(
                if wide == Wide::Inherit || (wide != Wide::Initial && longhand.is_inherited()) {
                    parent
                } else {
                    Style::initial()
                },
            )
        };
        let own = if stage(longhand) <= stage(Longhand::FontSize) {
            &parent.font
        } else {
            &style.font
        };
        let color = if longhand == Longhand::Color {
            parent
        } else {
            style
        }
        .text
        .color;
        let relatives = Relatives {
            own,
            parent: &parent.font,
            root: around.root_font.unwrap_or(own),
            color,
            is_dark: style.text.is_dark,
            sibling: around.sibling,
            metrics: around.metrics,
        };
        let context = Context::new(&self.environment, &declaration.location, Some(relatives));
        let parse = |tokens: &[Token], unitless| {
            Input {
                tokens,
                context: &context,
                unitless,
            }
            .entirely(|input| longhand.parse(input))
        };
        let value = match &declaration.value {
            Declared::Value(value) => Some(value.clone()),
            Declared::Wide(keyword) => Some(wide(*keyword)),
            Declared::Relative(tokens, unitless) => parse(tokens, *unitless),
            Declared::Pending(tokens, shorthand) => {
                if !split
                    .as_ref()
                    .is_some_and(|last| Arc::ptr_eq(&last.0, tokens))
                {
                    let shares = self.substituted(tokens, style).and_then(|tokens| {
                        let input = Input::new(&tokens, &context);
                        match shorthand {
                            Some(shorthand) if input.entirely(keyword::<Wide>).is_none() => {
                                shorthand.split(input)
                            }
                            _ => (!tokens.is_empty()).then(|| {
                                vec![
                                    tokens.clone();
                                    shorthand.map_or(1, |shorthand| shorthand.longhands.len())
                                ]
                            }),
                        }
                    });
                    *split = Some((tokens.clone(), shares));
                }
                let index = shorthand.and_then(|shorthand| {
                    shorthand
                        .longhands
                        .iter()
                        .position(|&own| Property::Longhand(own) == declaration.property)
                });
                split
                    .as_ref()
                    .and_then(|last| last.1.as_ref())
                    .and_then(|shares| match &shares[index.unwrap_or(0)][..] {
                        [] => Some(wide(Wide::Initial)),
                        share => Input::new(share, &context)
                            .entirely(keyword)
                            .map(wide)
                            .or_else(|| parse(share, false)),
                    })
            }
        };
        value.unwrap_or_else(|| wide(Wide::Unset))
    }

    pub(crate) fn substituted(&self, tokens: &[Token], style: &Style) -> Option<Vec<Token>> {
        let budget = self.environment.variable_tokens;
        variables::substitute(tokens, &mut |name, _| self.variable(style, name), 0, budget)
    }
}

/// The longhand that a declaration sets on an element with this style.
pub(crate) fn physical(declaration: &Declaration, style: &Style) -> Option<Longhand> {
    let Property::Longhand(longhand) = declaration.property else {
        return None;
    };
    Some(
        if declaration.is_logical && style.text.direction == Direction::Rtl {
            longhand.mirrored()
        } else {
            longhand
        },
    )
}

/// Shrinks a monospace font whose size goes back to a keyword, as browsers do.
fn size_for_family(declared: Option<&Declaration>, parent: &Style, style: &mut Style) {
    let scale = |style: &Style| {
        if *style.font.family == [FontFamily::Generic(GenericFamily::Monospace)] {
            MONOSPACE_SCALE
        } else {
            1.0
        }
    };
    let is_relative = |token: &Token| {
        matches!(token, Token::Numeric(_, unit, _) if unit.is_of_own_font() || *unit == crate::unit::Unit::PERCENT)
            || token.is_ident("larger")
            || token.is_ident("smaller")
    };
    let mut inherited_scale = scale(parent);
    match declared.map(|declaration| &declaration.value) {
        Some(Declared::Relative(tokens, _))
            if font::ABSOLUTE_SIZES
                .iter()
                .any(|size| tokens[0].is_ident(size.0)) =>
        {
            (style.extra.has_absolute_size, inherited_scale) = (false, 1.0)
        }
        Some(Declared::Wide(Wide::Initial)) => {
            (style.extra.has_absolute_size, inherited_scale) = (false, 1.0)
        }
        Some(Declared::Relative(tokens, _) | Declared::Pending(tokens, _))
            if !token::any(tokens, &is_relative) =>
        {
            style.extra.has_absolute_size = true
        }
        _ => {}
    }
    if !style.extra.has_absolute_size && scale(style) != inherited_scale {
        style.set(Value::FontSize(
            style.font.size * scale(style) / inherited_scale,
        ));
    }
}

/// The rules by which one computed value changes another.
fn adjust(style: &mut Style, around: Surroundings<'_>) {
    let (flow, is_rtl) = (style.flow.clone(), style.text.direction == Direction::Rtl);
    if flow.position.is_out_of_flow()
        || flow.float != Float::None
        || around.is_item
        || around.root_font.is_none()
    {
        style.extra.was_inline |= flow.display.is_inline_level();
        style.set(Value::Display(flow.display.blockified()));
    }
    style.set(Value::Float(match flow.float {
        _ if flow.position.is_out_of_flow() || around.is_item => Float::None,
        Float::InlineStart | Float::InlineEnd => {
            [Float::Left, Float::Right][usize::from((flow.float == Float::InlineEnd) != is_rtl)]
        }
        side => side,
    }));
    if let Clear::InlineStart | Clear::InlineEnd = flow.clear {
        style.set(Value::Clear(
            [Clear::Left, Clear::Right][usize::from((flow.clear == Clear::InlineEnd) != is_rtl)],
        ));
    }
    if flow.overflow_x.scrolls() != flow.overflow_y.scrolls() {
        let scrolling = |overflow| match overflow {
            Overflow::Visible => Overflow::Auto,
            Overflow::Clip => Overflow::Hidden,
            other => other,
        };
        style.set(Value::OverflowX(scrolling(flow.overflow_x)));
        style.set(Value::OverflowY(scrolling(flow.overflow_y)));
    }
}

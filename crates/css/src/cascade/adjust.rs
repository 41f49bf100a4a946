//! The rules by which one computed value changes another.

use super::Surroundings;
use crate::Style;
use crate::declaration::Declared;
use crate::parse::font::SIZE_KEYWORDS;
use crate::properties::{Value, WideKeyword};
use crate::token::{self, Token};
use crate::unit::Unit;
use crate::values::{
    BoxOrient, Clear, Direction, Display, FlexDirection, Float, FontFamily, GenericFamily,
    Overflow, TextAlign,
};

/// How much smaller than others a monospace font is at `medium`.
const MONOSPACE_SCALE: f32 = 13.0 / 16.0;

/// Makes the adjustments that need all of an element's values.
pub(super) fn adjust(style: &mut Style, around: Surroundings<'_>) {
    let is_placed_by_parent = style.flow.position.is_out_of_flow() || around.is_item;
    let is_root = around.root.is_none();

    translate_old_flexbox(style);

    // CSS Display 3 §2.7.
    if is_placed_by_parent || is_root || style.flow.float != Float::None {
        let display = style.flow.display;
        style.flags.was_inline |= display.is_inline_level();
        style.set(Value::Display(display.blockified()));
    }
    if is_placed_by_parent {
        style.flags.was_floated |= style.flow.float != Float::None;
        style.set(Value::Float(Float::None));
    }

    make_sides_physical(style);
    align_text_by_parent(style, around.parent);
    scroll_both_axes_or_neither(style);
}

/// The old flexbox is drawn as the standard one, unless it is there to clamp lines (CSS Overflow 4
/// §5.1.1).
fn translate_old_flexbox(style: &mut Style) {
    let is_inline = match style.flow.display {
        Display::OldBox => false,
        Display::OldInlineBox => true,
        _ => return,
    };
    style.flags.is_old_flexbox = true;

    let display = match style.old_line_clamp() {
        Some(_) if is_inline => Display::InlineBlock,
        Some(_) => Display::FlowRoot,
        None if is_inline => Display::InlineFlex,
        None => Display::Flex,
    };
    let direction = match style.flow.box_orient {
        BoxOrient::Horizontal => FlexDirection::Row,
        BoxOrient::Vertical => FlexDirection::Column,
    };
    style.set(Value::Display(display));
    style.set(Value::FlexDirection(direction));
}

fn make_sides_physical(style: &mut Style) {
    use Direction::{Ltr, Rtl};

    let direction = style.text.direction;
    let float = match (style.flow.float, direction) {
        (Float::InlineStart, Ltr) | (Float::InlineEnd, Rtl) => Float::Left,
        (Float::InlineStart, Rtl) | (Float::InlineEnd, Ltr) => Float::Right,
        (physical, _) => physical,
    };
    let clear = match (style.flow.clear, direction) {
        (Clear::InlineStart, Ltr) | (Clear::InlineEnd, Rtl) => Clear::Left,
        (Clear::InlineStart, Rtl) | (Clear::InlineEnd, Ltr) => Clear::Right,
        (physical, _) => physical,
    };

    style.set(Value::Float(float));
    style.set(Value::Clear(clear));
}

/// CSS Text 3 §6.1, and HTML's rule for `<th>`.
fn align_text_by_parent(style: &mut Style, parent: &Style) {
    use Direction::{Ltr, Rtl};
    use TextAlign::{CenterUnlessInherited, End, MatchParent, Start};

    let align = match (style.text.align, parent.text.align, parent.text.direction) {
        (MatchParent, Start, Ltr) | (MatchParent, End, Rtl) => TextAlign::Left,
        (MatchParent, Start, Rtl) | (MatchParent, End, Ltr) => TextAlign::Right,
        (CenterUnlessInherited, Start, _) => TextAlign::Center,
        (MatchParent | CenterUnlessInherited, inherited, _) => inherited,
        _ => return,
    };
    style.set(Value::TextAlign(align));
}

/// CSS Overflow 3 §3.1.
fn scroll_both_axes_or_neither(style: &mut Style) {
    let x = style.flow.overflow_x;
    let y = style.flow.overflow_y;
    if x.scrolls() == y.scrolls() {
        return;
    }

    let scrolling = |overflow| match overflow {
        Overflow::Visible => Overflow::Auto,
        Overflow::Clip => Overflow::Hidden,
        other => other,
    };
    style.set(Value::OverflowX(scrolling(x)));
    style.set(Value::OverflowY(scrolling(y)));
}

/// What a font size goes back to.
enum SizeBasis {
    Keyword,
    Length,
    Parent,
}

impl SizeBasis {
    fn of(declared: &Declared) -> Self {
        let is_size_keyword =
            |token: &Token| SIZE_KEYWORDS.iter().any(|(name, _)| token.is_ident(name));
        let refers_to_parent = |token: &Token| match token {
            Token::Numeric { unit, .. } => unit.is_of_own_font() || *unit == Unit::PERCENT,
            _ => token.is_ident("larger") || token.is_ident("smaller"),
        };

        match declared {
            Declared::Keyword(WideKeyword::Initial) => Self::Keyword,
            Declared::Relative { tokens, .. } if is_size_keyword(&tokens[0]) => Self::Keyword,
            Declared::Relative { tokens, .. } | Declared::Unparsed { tokens, .. }
                if !token::any(tokens, &refers_to_parent) =>
            {
                Self::Length
            }
            _ => Self::Parent,
        }
    }
}

/// Shrinks a monospace font whose size goes back to a keyword, as browsers do, and restores the
/// size for another font inside it.
pub(super) fn scale_monospace_font(
    style: &mut Style,
    parent: &Style,
    declared_size: Option<&Declared>,
) {
    let mut applied_scale = family_scale(parent);
    match declared_size.map(SizeBasis::of) {
        Some(SizeBasis::Keyword) => {
            style.flags.has_absolute_font_size = false;
            applied_scale = 1.0;
        }
        Some(SizeBasis::Length) => style.flags.has_absolute_font_size = true,
        Some(SizeBasis::Parent) | None => {}
    }

    let wanted_scale = family_scale(style);
    if !style.flags.has_absolute_font_size && wanted_scale != applied_scale {
        style.set(Value::FontSize(
            style.font.size * wanted_scale / applied_scale,
        ));
    }
}

fn family_scale(style: &Style) -> f32 {
    match *style.font.family {
        [FontFamily::Generic(GenericFamily::Monospace)] => MONOSPACE_SCALE,
        _ => 1.0,
    }
}

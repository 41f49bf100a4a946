//! The properties of CSS Box Alignment 3 in taffy's terms.

use multiplane_css::Style;
use multiplane_css::values::{Align, Alignment, Direction, FlexDirection, TextAlign};
use taffy::{AlignContent, AlignItems};

use super::{Calculations, TaffyStyle};

pub(super) fn set_alignment(
    converted: &mut TaffyStyle,
    style: &Style,
    parent_direction: Direction,
    calculations: &mut Calculations,
) {
    let flex = &style.flex;
    converted.align_items = self_alignment(flex.align_items).unwrap_or(AlignItems::NORMAL);
    converted.align_self = self_alignment(flex.align_self);
    converted.align_content = content_alignment(flex.align_content);

    let direction = style.text.direction;
    let justify_items = self_alignment(logical(flex.justify_items, direction));
    converted.justify_items = justify_items.unwrap_or(AlignItems::NORMAL);
    converted.justify_self = self_alignment(logical(flex.justify_self, parent_direction));

    // §4.2: along a column, `left` and `right` both act as `start`.
    let mut justify_content = logical(flex.justify_content, direction);
    let is_column = converted.display == taffy::Display::Flex
        && matches!(
            flex.direction,
            FlexDirection::Column | FlexDirection::ColumnReverse
        );
    if is_column && matches!(flex.justify_content.align, Align::Left | Align::Right) {
        justify_content.align = Align::Start;
    }
    converted.justify_content = content_alignment(justify_content);

    converted.gap = taffy::Size {
        width: calculations.gap(flex.column_gap.as_ref()),
        height: calculations.gap(flex.row_gap.as_ref()),
    };

    // The values behind `<center>` and the `align` attribute move blocks as well as text.
    converted.text_align = match style.text.align {
        TextAlign::WebkitLeft => taffy::TextAlign::LegacyLeft,
        TextAlign::WebkitRight => taffy::TextAlign::LegacyRight,
        TextAlign::WebkitCenter => taffy::TextAlign::LegacyCenter,
        _ => taffy::TextAlign::Auto,
    };
}

/// Turns `left` and `right` into `start` and `end`.
fn logical(alignment: Alignment, direction: Direction) -> Alignment {
    let align = match (alignment.align, direction) {
        (Align::Left, Direction::Ltr) | (Align::Right, Direction::Rtl) => Align::Start,
        (Align::Left, Direction::Rtl) | (Align::Right, Direction::Ltr) => Align::End,
        (align, _) => align,
    };
    Alignment { align, ..alignment }
}

/// `None` is `auto`.
fn self_alignment(Alignment { align, safe }: Alignment) -> Option<AlignItems> {
    let converted = match align {
        Align::Auto => return None,
        Align::Stretch => AlignItems::STRETCH,
        Align::Baseline => AlignItems::BASELINE,
        Align::Center if safe => AlignItems::SAFE_CENTER,
        Align::Center => AlignItems::CENTER,
        Align::Start => AlignItems::START,
        Align::End | Align::LastBaseline if safe => AlignItems::SAFE_END,
        Align::End | Align::LastBaseline => AlignItems::END,
        Align::SelfStart => AlignItems::SELF_START,
        Align::SelfEnd if safe => AlignItems::SAFE_SELF_END,
        Align::SelfEnd => AlignItems::SELF_END,
        Align::FlexStart => AlignItems::FLEX_START,
        Align::FlexEnd if safe => AlignItems::SAFE_FLEX_END,
        Align::FlexEnd => AlignItems::FLEX_END,
        _ => AlignItems::NORMAL,
    };
    Some(converted)
}

fn content_alignment(Alignment { align, safe }: Alignment) -> AlignContent {
    match align {
        Align::Stretch => AlignContent::STRETCH,
        Align::Center if safe => AlignContent::SAFE_CENTER,
        Align::Center => AlignContent::CENTER,
        Align::Start | Align::Baseline => AlignContent::START,
        Align::End | Align::LastBaseline if safe => AlignContent::SAFE_END,
        Align::End | Align::LastBaseline => AlignContent::END,
        Align::FlexStart => AlignContent::FLEX_START,
        Align::FlexEnd if safe => AlignContent::SAFE_FLEX_END,
        Align::FlexEnd => AlignContent::FLEX_END,
        Align::SpaceBetween => AlignContent::SPACE_BETWEEN,
        Align::SpaceAround => AlignContent::SPACE_AROUND,
        Align::SpaceEvenly => AlignContent::SPACE_EVENLY,
        _ => AlignContent::NORMAL,
    }
}

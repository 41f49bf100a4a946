//! The layers of backgrounds and masks.

use super::{Input, auto_or, keyword, keyword_or, non_negative_length_percentage};
use crate::values::{BackgroundBox, BackgroundSize, GeometryBox, Repeat};

pub(crate) fn size(input: &mut Input<'_>) -> Option<BackgroundSize> {
    let side = auto_or(non_negative_length_percentage);
    let named = input.choose(&[
        ("cover", BackgroundSize::Cover),
        ("contain", BackgroundSize::Contain),
    ]);
    named.or_else(|| {
        Some(BackgroundSize::Explicit(
            side(input)?,
            side(input).flatten(),
        ))
    })
}

pub(crate) fn repeat(input: &mut Input<'_>) -> Option<[Repeat; 2]> {
    let named = input.choose(&[
        ("repeat-x", [Repeat::Repeat, Repeat::NoRepeat]),
        ("repeat-y", [Repeat::NoRepeat, Repeat::Repeat]),
    ]);
    named.or_else(|| super::pair(keyword)(input))
}

pub(crate) fn origin(input: &mut Input<'_>) -> Option<BackgroundBox> {
    keyword(input).filter(|&area| area != BackgroundBox::Text)
}

pub(crate) fn mask_box(input: &mut Input<'_>) -> Option<GeometryBox> {
    keyword(input).filter(|&area| area != GeometryBox::MarginBox)
}

pub(crate) fn mask_clip(input: &mut Input<'_>) -> Option<Option<GeometryBox>> {
    keyword_or("no-clip", mask_box)(input)
}

//! The layers of backgrounds and masks.

use super::{Input, auto_or, keyword, keyword_or, non_negative_length_percentage, pair};
use crate::values::{BackgroundBox, BackgroundSize, GeometryBox, Repeat};

pub(crate) fn size(input: &mut Input<'_>) -> Option<BackgroundSize> {
    if input.take_word("cover") {
        return Some(BackgroundSize::Cover);
    }
    if input.take_word("contain") {
        return Some(BackgroundSize::Contain);
    }

    let side = auto_or(non_negative_length_percentage);
    let width = side(input)?;
    // A height that is left out is `auto`.
    let height = side(input).flatten();
    Some(BackgroundSize::Explicit(width, height))
}

pub(crate) fn repeat(input: &mut Input<'_>) -> Option<[Repeat; 2]> {
    if input.take_word("repeat-x") {
        return Some([Repeat::Repeat, Repeat::NoRepeat]);
    }
    if input.take_word("repeat-y") {
        return Some([Repeat::NoRepeat, Repeat::Repeat]);
    }
    pair(keyword)(input)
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

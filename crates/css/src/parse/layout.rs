//! Boxes, sizes and alignment.

use std::ops::Range;
use std::sync::Arc;

use super::{
    Input, custom_ident, factor, keyword, keyword_or, length_percentage, non_negative_length,
    non_negative_length_percentage, non_negative_number, sequence, unsigned,
};
use crate::values::{
    Align, Alignment, AspectRatio, ClipMargin, Contain, ContainerType, Display, GeometryBox,
    LengthPercentage, List, Size, SnapStrictness, SnapType, VerticalAlign,
};

/// A ratio outside this range is degenerate, as one with a zero is, and counts as `auto`.
const USABLE_RATIOS: Range<f32> = 1e-6..1e6;

pub(crate) fn display(input: &mut Input<'_>) -> Option<Display> {
    if let Some(display) = input.attempt(outer_and_inner_display) {
        return Some(display);
    }
    keyword(input)
}

/// The syntax with two keywords, such as `inline flex`.
fn outer_and_inner_display(input: &mut Input<'_>) -> Option<Display> {
    const BLOCK_LEVEL: &[(&str, Display)] = &[
        ("flow", Display::Block),
        ("flow-root", Display::FlowRoot),
        ("flex", Display::Flex),
        ("grid", Display::Grid),
        ("table", Display::Table),
        ("list-item", Display::ListItem),
    ];

    let mut is_inline = None;
    let mut block_level = None;
    while input.fill_choice(&mut is_inline, &[("block", false), ("inline", true)])
        || input.fill_choice(&mut block_level, BLOCK_LEVEL)
    {}

    if !is_inline? {
        return block_level;
    }
    Some(match block_level? {
        Display::Block => Display::Inline,
        Display::FlowRoot => Display::InlineBlock,
        Display::Flex => Display::InlineFlex,
        Display::Grid => Display::InlineGrid,
        Display::Table => Display::InlineTable,
        other => other,
    })
}

pub(crate) fn vertical_align(input: &mut Input<'_>) -> Option<VerticalAlign> {
    const NAMED: &[(&str, VerticalAlign)] = &[
        ("baseline", VerticalAlign::Baseline),
        ("sub", VerticalAlign::Sub),
        ("super", VerticalAlign::Super),
        ("text-top", VerticalAlign::TextTop),
        ("text-bottom", VerticalAlign::TextBottom),
        ("middle", VerticalAlign::Middle),
        ("top", VerticalAlign::Top),
        ("bottom", VerticalAlign::Bottom),
    ];

    if let Some(align) = input.choose(NAMED) {
        return Some(align);
    }
    length_percentage(input).map(VerticalAlign::Raise)
}

pub(crate) fn contain(input: &mut Input<'_>) -> Option<Contain> {
    const CONTENT: Contain = Contain {
        inline_size: false,
        block_size: false,
        layout: true,
        style: true,
        paint: true,
    };
    const STRICT: Contain = Contain {
        inline_size: true,
        block_size: true,
        ..CONTENT
    };

    let mut contain = Contain::default();
    if let Some(named) =
        input.choose(&[("none", contain), ("content", CONTENT), ("strict", STRICT)])
    {
        return Some(named);
    }

    input.repeated(|input| {
        if input.take_word("size") {
            contain.inline_size = true;
            contain.block_size = true;
        } else if input.take_word("inline-size") {
            contain.inline_size = true;
        } else if input.take_word("layout") {
            contain.layout = true;
        } else if input.take_word("style") {
            contain.style = true;
        } else if input.take_word("paint") {
            contain.paint = true;
        } else {
            return None;
        }
        Some(())
    })?;
    Some(contain)
}

pub(crate) fn clip_margin(input: &mut Input<'_>) -> Option<ClipMargin> {
    const EDGES: &[(&str, GeometryBox)] = &[
        ("content-box", GeometryBox::ContentBox),
        ("padding-box", GeometryBox::PaddingBox),
        ("border-box", GeometryBox::BorderBox),
    ];

    let mut edge = None;
    let mut offset = None;
    while input.fill_choice(&mut edge, EDGES) || input.fill(&mut offset, non_negative_length) {}

    if edge.is_none() && offset.is_none() {
        return None;
    }
    Some(ClipMargin {
        edge: edge.unwrap_or(GeometryBox::PaddingBox),
        offset: offset.unwrap_or(0.0),
    })
}

pub(crate) fn container_type(input: &mut Input<'_>) -> Option<ContainerType> {
    // `scroll-state` contains nothing, and the queries that it allows are reported themselves.
    let mut has_scroll_state = false;
    let mut kind = None;
    while input.fill_flag(&mut has_scroll_state, "scroll-state") || input.fill(&mut kind, keyword) {
    }

    if has_scroll_state {
        return Some(kind.unwrap_or(ContainerType::Normal));
    }
    kind
}

pub(crate) fn container_names(input: &mut Input<'_>) -> Option<List<Arc<str>>> {
    sequence(input, custom_ident)
}

/// `auto` asks for the size that the box last had, and it has had none.
pub(crate) fn contained_size(input: &mut Input<'_>) -> Option<f32> {
    input.take_word("auto");
    if input.take_word("none") {
        return Some(0.0);
    }
    non_negative_length(input)
}

pub(crate) fn snap_type(input: &mut Input<'_>) -> Option<SnapType> {
    Some(SnapType {
        axis: keyword(input)?,
        strictness: keyword(input).unwrap_or(SnapStrictness::Proximity),
    })
}

pub(crate) fn scroll_padding(input: &mut Input<'_>) -> Option<LengthPercentage> {
    if input.take_word("auto") {
        return Some(LengthPercentage::ZERO);
    }
    non_negative_length_percentage(input)
}

/// For the sake of old pages, zero is no zoom.
pub(crate) fn zoom(input: &mut Input<'_>) -> Option<f64> {
    if input.take_word("normal") {
        return Some(1.0);
    }
    let zoom = unsigned(input, factor)?;
    Some(if zoom == 0.0 { 1.0 } else { zoom })
}

pub(crate) fn size(input: &mut Input<'_>) -> Option<Size> {
    if input.take_word("auto") {
        return Some(Size::Auto);
    }
    specified_size(input)
}

pub(crate) fn max_size(input: &mut Input<'_>) -> Option<Size> {
    if input.take_word("none") {
        return Some(Size::Auto);
    }
    specified_size(input)
}

/// Any size but `auto` and `none`.
fn specified_size(input: &mut Input<'_>) -> Option<Size> {
    const NAMED: &[(&str, Size)] = &[
        ("min-content", Size::MinContent),
        ("max-content", Size::MaxContent),
        ("fit-content", Size::FitContent),
        ("stretch", Size::Stretch),
        ("-webkit-min-content", Size::MinContent),
        ("-webkit-max-content", Size::MaxContent),
        ("-webkit-fit-content", Size::FitContent),
        ("-webkit-fill-available", Size::Stretch),
    ];

    if let Some(value) = non_negative_length_percentage(input) {
        return Some(Size::Value(value));
    }
    input.choose(NAMED)
}

pub(crate) fn ratio(input: &mut Input<'_>) -> Option<f32> {
    let width = non_negative_number(input)?;
    if !input.take_delim('/') {
        return Some(width);
    }

    let height = non_negative_number(input)?;
    Some(width / height)
}

pub(crate) fn aspect_ratio(input: &mut Input<'_>) -> Option<AspectRatio> {
    let mut auto = false;
    let mut value = None;
    while input.fill_flag(&mut auto, "auto") || input.fill(&mut value, ratio) {}

    if !auto && value.is_none() {
        return None;
    }
    Some(AspectRatio {
        auto,
        ratio: value.filter(|ratio| USABLE_RATIOS.contains(ratio)),
    })
}

pub(crate) fn flex_basis(input: &mut Input<'_>) -> Option<Option<Size>> {
    keyword_or("content", size)(input)
}

pub(crate) fn gap(input: &mut Input<'_>) -> Option<Option<LengthPercentage>> {
    keyword_or("normal", non_negative_length_percentage)(input)
}

pub(crate) fn alignment(input: &mut Input<'_>) -> Option<Alignment> {
    if let Some(align) = input.choose(&[("first", Align::Baseline), ("last", Align::LastBaseline)])
    {
        input.expect_word("baseline")?;
        return Some(Alignment { align, safe: false });
    }

    let safe = input.choose(&[("safe", true), ("unsafe", false)]);
    let align = keyword(input)?;
    Some(Alignment {
        align,
        safe: safe.unwrap_or(false),
    })
}

//! Boxes, sizes and alignment.

use super::{
    Input, keyword, keyword_or, length_percentage, non_negative_length_percentage,
    non_negative_number, once,
};
use crate::values::*;

pub(crate) fn display(input: &mut Input<'_>) -> Option<Display> {
    let two_words = |input: &mut Input<'_>| {
        let (mut inline, mut inner) = (None, None);
        let kinds = [
            ("flow", [Display::Block, Display::Inline]),
            ("flow-root", [Display::FlowRoot, Display::InlineBlock]),
            ("flex", [Display::Flex, Display::InlineFlex]),
            ("grid", [Display::Grid, Display::InlineGrid]),
            ("table", [Display::Table, Display::InlineTable]),
            ("list-item", [Display::ListItem; 2]),
        ];
        while once(input, &mut inline, |input| {
            input.choose(&[("block", 0), ("inline", 1)])
        }) || once(input, &mut inner, |input| input.choose(&kinds))
        {}
        Some(inner?[inline?])
    };
    input
        .attempt(two_words)
        .or_else(|| keyword(input))
        .or_else(|| {
            input.choose(&[
                ("-webkit-box", Display::Flex),
                ("-webkit-inline-box", Display::InlineFlex),
            ])
        })
}

pub(crate) fn vertical_align(input: &mut Input<'_>) -> Option<VerticalAlign> {
    use VerticalAlign::*;
    let named = [
        ("baseline", Baseline),
        ("sub", Sub),
        ("super", Super),
        ("text-top", TextTop),
        ("text-bottom", TextBottom),
        ("middle", Middle),
        ("top", Top),
        ("bottom", Bottom),
    ];
    input
        .choose(&named)
        .or_else(|| length_percentage(input).map(Raise))
}

pub(crate) fn contain(input: &mut Input<'_>) -> Option<Contain> {
    let all = |size, rest| Contain {
        inline_size: size,
        block_size: size,
        layout: rest,
        style: rest,
        paint: rest,
    };
    input
        .choose(&[
            ("none", all(false, false)),
            ("content", all(false, true)),
            ("strict", all(true, true)),
        ])
        .or_else(|| {
            let kinds = input.repeated(|input| {
                input.choose(
                    &["size", "inline-size", "layout", "style", "paint"].map(|name| (name, name)),
                )
            })?;
            let has = |name| kinds.contains(&name);
            Some(Contain {
                inline_size: has("size") || has("inline-size"),
                block_size: has("size"),
                layout: has("layout"),
                style: has("style"),
                paint: has("paint"),
            })
        })
}

fn definite_size(input: &mut Input<'_>) -> Option<Size> {
    use Size::*;
    let named = [
        ("min-content", MinContent),
        ("max-content", MaxContent),
        ("fit-content", FitContent),
        ("stretch", Stretch),
        ("-webkit-min-content", MinContent),
        ("-webkit-max-content", MaxContent),
        ("-webkit-fit-content", FitContent),
        ("-webkit-fill-available", Stretch),
    ];
    non_negative_length_percentage(input)
        .map(Value)
        .or_else(|| input.choose(&named))
}

pub(crate) fn size(input: &mut Input<'_>) -> Option<Size> {
    if input.word("auto") {
        Some(Size::Auto)
    } else {
        definite_size(input)
    }
}

pub(crate) fn max_size(input: &mut Input<'_>) -> Option<Size> {
    if input.word("none") {
        Some(Size::Auto)
    } else {
        definite_size(input)
    }
}

pub(crate) fn ratio(input: &mut Input<'_>) -> Option<f32> {
    Some(
        non_negative_number(input)?
            / if input.delim('/') {
                non_negative_number(input)?
            } else {
                1.0
            },
    )
}

pub(crate) fn aspect_ratio(input: &mut Input<'_>) -> Option<AspectRatio> {
    let (before, ratio) = (input.word("auto"), input.attempt(ratio));
    let auto = before || input.word("auto");
    (auto || ratio.is_some()).then(|| AspectRatio {
        auto,
        ratio: ratio.filter(|ratio| (1e-6..1e6).contains(ratio)),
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
        return input
            .word("baseline")
            .then_some(Alignment { align, safe: false });
    }
    let safe = input
        .choose(&[("safe", true), ("unsafe", false)])
        .unwrap_or(false);
    Some(Alignment {
        align: keyword(input)?,
        safe,
    })
}

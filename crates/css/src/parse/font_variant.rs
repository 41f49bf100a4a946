//! The `font-variant-*` longhands that stand for OpenType features (CSS Fonts 4 §6).
//!
//! The value of each is some keywords in any order, with at most one from each group. It is
//! computed straight to the features that those turn on or off.

use super::Input;
use crate::values::{FontSetting, List};

/// Keywords that exclude each other, each with its settings.
type Group = &'static [(&'static str, &'static [FontSetting])];

const fn on(tag: &[u8; 4]) -> FontSetting {
    FontSetting {
        tag: *tag,
        value: 1.0,
    }
}

const fn off(tag: &[u8; 4]) -> FontSetting {
    FontSetting {
        tag: *tag,
        value: 0.0,
    }
}

const LIGATURES: &[Group] = &[
    &[
        ("common-ligatures", &[on(b"liga"), on(b"clig")]),
        ("no-common-ligatures", &[off(b"liga"), off(b"clig")]),
    ],
    &[
        ("discretionary-ligatures", &[on(b"dlig")]),
        ("no-discretionary-ligatures", &[off(b"dlig")]),
    ],
    &[
        ("historical-ligatures", &[on(b"hlig")]),
        ("no-historical-ligatures", &[off(b"hlig")]),
    ],
    &[
        ("contextual", &[on(b"calt")]),
        ("no-contextual", &[off(b"calt")]),
    ],
];

const NUMERIC: &[Group] = &[
    &[
        ("lining-nums", &[on(b"lnum")]),
        ("oldstyle-nums", &[on(b"onum")]),
    ],
    &[
        ("proportional-nums", &[on(b"pnum")]),
        ("tabular-nums", &[on(b"tnum")]),
    ],
    &[
        ("diagonal-fractions", &[on(b"frac")]),
        ("stacked-fractions", &[on(b"afrc")]),
    ],
    &[("ordinal", &[on(b"ordn")])],
    &[("slashed-zero", &[on(b"zero")])],
];

const EAST_ASIAN: &[Group] = &[
    &[
        ("jis78", &[on(b"jp78")]),
        ("jis83", &[on(b"jp83")]),
        ("jis90", &[on(b"jp90")]),
        ("jis04", &[on(b"jp04")]),
        ("simplified", &[on(b"smpl")]),
        ("traditional", &[on(b"trad")]),
    ],
    &[
        ("full-width", &[on(b"fwid")]),
        ("proportional-width", &[on(b"pwid")]),
    ],
    &[("ruby", &[on(b"ruby")])],
];

const POSITION: &[Group] = &[&[("sub", &[on(b"subs")]), ("super", &[on(b"sups")])]];

/// Its functions name the values of `@font-feature-values`, which is not read.
const ALTERNATES: &[Group] = &[&[("historical-forms", &[on(b"hist")])]];

pub(crate) fn ligatures(input: &mut Input<'_>) -> Option<List<FontSetting>> {
    if input.take_word("none") {
        let all = [b"liga", b"clig", b"dlig", b"hlig", b"calt"];
        return Some(all.into_iter().map(off).collect());
    }
    features(input, LIGATURES)
}

pub(crate) fn numeric(input: &mut Input<'_>) -> Option<List<FontSetting>> {
    features(input, NUMERIC)
}

pub(crate) fn east_asian(input: &mut Input<'_>) -> Option<List<FontSetting>> {
    features(input, EAST_ASIAN)
}

pub(crate) fn position(input: &mut Input<'_>) -> Option<List<FontSetting>> {
    features(input, POSITION)
}

pub(crate) fn alternates(input: &mut Input<'_>) -> Option<List<FontSetting>> {
    features(input, ALTERNATES)
}

fn features(input: &mut Input<'_>, groups: &[Group]) -> Option<List<FontSetting>> {
    if input.take_word("normal") {
        return Some(List::default());
    }

    let mut chosen = vec![None; groups.len()];
    let mut take_one = |input: &mut Input<'_>| {
        let mut slots = chosen.iter_mut().zip(groups);
        slots.any(|(slot, group)| input.fill_choice(slot, group))
    };
    if !take_one(input) {
        return None;
    }
    while take_one(input) {}

    Some(chosen.into_iter().flatten().flatten().copied().collect())
}

//! Each colour is compared with a plainer one, which was calculated or read from a browser.

use super::color;
use crate::parse::{Context, Input};
use crate::token::tokenize;
use crate::values::Color;

fn parse(text: &str) -> Option<Color> {
    let tokens = tokenize(text);
    Context::detached(|context| Input::new(&tokens, context).entirely(color))
}

/// The bytes of a colour on an element whose `color` is `current`.
fn drawn(text: &str, current: &str) -> [u8; 4] {
    let current = parse(current).unwrap().as_absolute().unwrap();
    parse(text).expect(text).resolve(current).to_bytes()
}

fn assert_all_equal(current: &str, pairs: &[(&str, &str)]) {
    for (text, plain) in pairs {
        assert_eq!(drawn(text, current), drawn(plain, current), "{text}");
    }
}

#[test]
fn functions_of_currentcolor_wait_for_it() {
    assert_all_equal(
        "#008000",
        &[
            ("color-mix(in srgb, currentcolor, #c80000)", "#644000"),
            ("rgb(from currentcolor g r b / 0.2)", "#80000033"),
            ("lab(from currentcolor l a b)", "#008000"),
            ("rgb(from hwb(from currentcolor 240 w b) b g r)", "#800000"),
            ("contrast-color(currentcolor)", "white"),
        ],
    );
}

#[test]
fn nothing_is_clipped_before_it_is_mixed() {
    assert_all_equal(
        "color(srgb 1.6 0 0)",
        &[
            ("color-mix(in srgb, currentcolor, black)", "#cc0000"),
            ("rgb(from currentcolor calc(r / 4) g b)", "#660000"),
            (
                "color-mix(in lab, lab(75 50 86), lab(75 -50 -86))",
                "lab(75 0 0)",
            ),
        ],
    );
}

#[test]
fn a_missing_or_powerless_channel_takes_the_other_colours() {
    assert_all_equal(
        "black",
        &[
            ("color-mix(in srgb, rgb(none 0 0), #c80000)", "#c80000"),
            ("color-mix(in lch, white, lch(40 40 200))", "lch(70 20 200)"),
            (
                "color-mix(in oklch, white, oklch(0.4 0.1 200))",
                "oklch(0.7 0.05 200)",
            ),
            ("hsl(none 100% 50%)", "red"),
        ],
    );
}

#[test]
fn other_syntaxes_give_their_colours() {
    assert_all_equal(
        "black",
        &[
            ("lab(150 150 20)", "lab(100 150 20)"),
            ("oklch(0.5 -1 20)", "oklch(0.5 0 0)"),
            ("color-mix(in srgb, red, lime, blue)", "#555555"),
            ("color-mix(in srgb, red 10%, red 30%)", "#ff000066"),
            ("color(display-p3-linear 0.2 0.2 0.2)", "#7c7c7c"),
            ("contrast-color(#777)", "black"),
            ("ThreeDFace", "ButtonFace"),
        ],
    );
}

#[test]
fn what_browsers_reject_is_invalid() {
    for text in [
        "rgb(255, 0, 0%)",
        "rgb(none, 0, 0)",
        "rgb(from red r, g, b)",
        "rgb(from currentcolor r g h)",
        "hsl(0, 100, 50)",
        "color-mix(in srgb, red 120%, blue)",
        "color-mix(in srgb longer hue, red, blue)",
    ] {
        assert_eq!(parse(text), None, "{text}");
    }
}

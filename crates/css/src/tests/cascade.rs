//! What a host learns from the cascade.

use super::tree::{Tree, stylist};
use crate::{Environment, Styled};

/// The style at time 0 of a `<p>` in the root.
fn paragraph(sheet: &str, environment: Environment) -> Styled {
    let mut tree = Tree::new();
    let paragraph = tree.add(0, "p");
    tree.styles(stylist(sheet, environment), 0.0)
        .swap_remove(paragraph)
}

#[test]
fn a_keyframe_that_inherits_needs_the_cascade_at_each_instant() {
    for (value, is_composited) in [
        ("0.5", true),
        ("var(--half, inherit)", true),
        ("inherit", false),
        ("var(--missing, inherit)", false),
    ] {
        let sheet = format!(
            "@keyframes k {{ to {{ opacity: {value} }} }} p {{ --half: 0.5; animation: k 1s }}"
        );
        let animated = paragraph(&sheet, Environment::default()).animated.unwrap();
        assert_eq!(
            animated.animations.are_composited(),
            is_composited,
            "{value}"
        );
    }
}

#[test]
fn a_transform_is_known_to_be_inherited_through_any_variable() {
    let sheet = "p { --a: var(--missing, inherit); transform: var(--a) }";
    assert!(
        paragraph(sheet, Environment::default())
            .style
            .inherits_composited()
    );
}

#[test]
fn paused_animations_are_never_active() {
    let sheet =
        "@keyframes k { to { opacity: 0 } } p { animation: k 2s 1s 3, k 9s paused, k 1s infinite }";
    let animated = paragraph(sheet, Environment::default()).animated.unwrap();
    assert_eq!(
        Vec::from_iter(animated.animations.active_intervals()),
        [1.0..7.0, 0.0..f64::INFINITY]
    );
}

#[test]
fn a_prefixed_rule_yields_to_keyframes_in_silence() {
    let sheet = "@keyframes k { from { order: 1 } } @-webkit-keyframes k { from { order: 2 } }
                 p { animation: k 1s }";
    assert_eq!(paragraph(sheet, Environment::default()).style.flex.order, 1);
}

#[test]
fn the_preferred_scheme_is_used_where_it_is_listed() {
    for prefers_dark in [false, true] {
        let environment = Environment {
            prefers_dark,
            ..Environment::default()
        };
        let is_dark = |sheet| paragraph(sheet, environment).style.text.is_dark;

        assert!(!is_dark("p { color-scheme: normal }"));
        assert!(is_dark("p { color-scheme: dark }"));
        assert_eq!(is_dark("p { color-scheme: light dark }"), prefers_dark);
        assert_eq!(
            is_dark("@media (prefers-color-scheme: dark) { p { color-scheme: dark } }"),
            prefers_dark
        );
    }
}

//! What is ignored gives a warning where it could change the picture, and nowhere else.

use crate::Site;

fn messages(body: &str) -> Vec<String> {
    let warnings = Site::of_html(body).warnings();
    warnings
        .iter()
        .map(|found| found.message().into())
        .collect()
}

#[test]
fn what_could_change_the_picture_gives_one_warning() {
    for (name, body) in [
        ("columns", "<style>p { columns: 2 }</style><p>a<p>b"),
        (
            "columns",
            "<p style='columns: 2 !important; columns: auto'>a",
        ),
        ("columns", "<p style='--n: 2; columns: var(--n)'>a"),
        ("colour", "<p style='colour: red'>a"),
        ("anchor", "<p style='top: 0; top: anchor(top)'>a"),
        ("anchor", "<p style='inset: anchor(top); left: 0'>a"),
        ("var()", "<p style='--a: anchor(top); top: var(--a)'>a"),
        (
            "first-line",
            "<style>b, p::first-line { color: red }</style><p>a",
        ),
        (":bent", "<style>p:bent { color: red }</style><p>a"),
        (
            "columns",
            "<style>p::after { content: ''; columns: 2 }</style><p>",
        ),
        (
            "columns",
            "<style>@keyframes k { to { columns: 2 } }</style><p style='animation: k 1s'>",
        ),
        (
            "columns",
            "<style>@supports (columns: 2) { p { columns: 2 } }</style><p>",
        ),
        (
            "columns",
            "<style>@container (width > 0) { p { columns: 2 } }</style>
            <div style='container-type: size'><p>",
        ),
        (
            "pattern",
            "<style>:invalid { color: red }</style><input pattern=a value=b>",
        ),
    ] {
        let messages = messages(body);
        assert_eq!(messages.len(), 1, "{body}: {messages:?}");
        assert!(messages[0].contains(name), "{body}: {messages:?}");
    }
}

#[test]
fn what_cannot_gives_none() {
    for body in [
        // It matches nothing that is displayed.
        "<style>b { columns: 2; top: bent; !; } b:bent, b::first-line { top: 0 }</style><p>a",
        "<style>p { columns: 2 }</style><div hidden><p>a</div><details><summary></summary><p>",
        "<style>p::after, p::marker { columns: 2 } @keyframes k { to { columns: 2 } }</style><p>",
        "<style>@container (width > 0) { p { columns: 2 } }</style><p>",
        "<style>::part(a), ::selection, ::picker(select) { columns: 2 }</style><p>a",
        // It loses the cascade.
        "<p style='top: anchor(top); top: 0; columns: 2; columns: auto'>a",
        "<style>p { inset: 0 !important }</style><p style='top: anchor(top)'>a",
        // It asks for what is drawn anyway.
        "<p style='columns: auto; column-count: 1; -webkit-box-reflect: initial'>a",
        "<p style='--empty: ; filter: var(--empty); top: var(--absent)'>a",
        // The element lacks what it acts on.
        "<p style='shape-outside: circle(); line-break: strict; animation-timeline: view()'>a",
        "<input pattern=a value=b><canvas></canvas><meta http-equiv=refresh content=60>",
        "<p style='scrollbar-gutter: stable'>",
        // Tools write it, and every browser drops it.
        "<p style='border-radius: calc(1rem - 0) 0; transform: ; msFilter:'><svg fill=''></svg>",
        "<style>p, p:-internal-autofill-selected { top: 0 }</style><p>",
        // It is for a visitor or another engine.
        "<p style='cursor: help; -moz-top: 0; top: -ms-a; *top: 0; top: 0\\9; anchor-name: --a'>",
        "<style>p::-moz-a, p { top: 0 } @counter-style a {} @position-try --a {}</style><p>",
    ] {
        assert_eq!(messages(body), [""; 0], "{body}");
    }
}

#[test]
fn a_page_that_has_no_scene_yet_has_its_warnings() {
    let page = Site::of_html("<p style='columns: 2'>a").open();
    assert_eq!(page.warnings().len(), 1);
}

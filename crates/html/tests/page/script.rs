//! Script that a browser would run is known by type.

use multiplane_html::Warning;

use crate::{SVG, Site};

fn warnings(page: &str) -> Vec<Warning> {
    let svg = format!("{SVG}<script>go()</script></svg>");
    let site = Site::new(&[
        ("page.html", page.as_bytes()),
        ("outer.html", b"<iframe src=inner.html></iframe>"),
        ("inner.html", b"\n<body onload=go()>"),
        ("a.svg", svg.as_bytes()),
    ]);
    site.warnings()
}

#[test]
fn script_is_found_in_the_page_and_in_its_frames() {
    for page in [
        "<script>go()</script>",
        "<p hidden ontransitionend=go()>",
        "<iframe src=outer.html></iframe>",
        "<iframe srcdoc='<script>go()</script>'></iframe>",
        "<iframe src='data:text/html,<img onerror=go()>'></iframe>",
        "<iframe src='javascript:go()'></iframe>",
        "<iframe src=a.svg></iframe>",
        "<img src=a.svg><object data=a.svg></object>",
    ] {
        let warnings = warnings(page);
        assert!(warnings.len() == 1 && warnings[0].is_script(), "{page}");
    }
}

#[test]
fn the_warning_says_where_the_script_is() {
    let place = warnings("<iframe src=outer.html></iframe>")[0]
        .place()
        .to_string();
    assert!(place.ends_with("inner.html:2"), "{place}");
}

#[test]
fn nothing_else_counts_as_script() {
    assert_eq!(warnings("<img src=a.svg>"), []);
    assert!(!warnings("<video></video>")[0].is_script());
}

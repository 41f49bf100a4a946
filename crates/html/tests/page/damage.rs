//! A file that is damaged, or a character that no font has, never passes in silence.

use multiplane_html::WarningKind;

use crate::{SVG, Site};

const FONT: &[u8] = include_bytes!("../../fonts/LiberationMono-Italic.ttf");

fn assert_one_missing(site: &Site, name: &str, cause: &str) {
    let warnings = site.warnings();
    assert_eq!(warnings.len(), 1, "{name}: {warnings:?}");
    assert_eq!(warnings[0].kind(), WarningKind::MissingResource);

    let message = warnings[0].message();
    assert!(
        message.contains(name) && message.contains(cause),
        "{message}"
    );
}

fn half(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len() / 2]
}

#[test]
fn damaged_svg_is_reported_wherever_it_is_used() {
    let whole = format!("{SVG}<rect width='9' height='9'/></svg>");
    let users = [
        "<img src=a.svg>",
        "<p style='height: 9px; background: url(a.svg)'>",
        "<iframe src=a.svg></iframe>",
        "<object data=a.svg></object>",
    ];
    let sites = |svg: &str| {
        let file = ("a.svg", svg.as_bytes());
        let mut sites = vec![Site::new(&[file])];
        sites.extend(users.map(|user| Site::new(&[("page.html", user.as_bytes()), file])));
        sites
    };

    for site in sites(&whole) {
        assert_eq!(site.warnings(), []);
    }
    for (svg, cause) in [
        ("<svg><rect width='9' height='9'/></svg>", "xmlns"),
        (&whole[..whole.len() - 6], "cut off"),
        (&whole[..10], "cut off"),
        ("", "empty"),
    ] {
        for site in sites(svg) {
            assert_one_missing(&site, "a.svg", cause);
        }
    }
}

#[test]
fn a_cut_off_image_is_reported() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/images")).unwrap() {
        let bytes = std::fs::read(file.unwrap().path()).unwrap();
        let site = |bytes| Site::new(&[("page.html", b"<img src=a.img>"), ("a.img", bytes)]);

        assert_eq!(site(&bytes).warnings(), []);
        assert_one_missing(&site(half(&bytes)), "a.img", "");
        assert_one_missing(&site(&bytes[..bytes.len() - 30]), "a.img", "");
    }
}

#[test]
fn a_cut_off_font_is_reported() {
    let page =
        b"<style>@font-face { font-family: a; src: url(a.ttf) }</style><p style=font-family:a>a";
    let declared = |font| Site::new(&[("page.html", page), ("a.ttf", font)]);
    assert_eq!(declared(FONT).warnings(), []);
    assert_one_missing(&declared(half(FONT)), "a.ttf", "cut off");

    let installed = |font| {
        let mut site = Site::new(&[("page.html", b"a"), ("a.ttf", font), ("._a.ttf", b"")]);
        site.options.font_dirs.push(site.folder.path().into());
        site
    };
    assert_eq!(installed(FONT).warnings(), []);
    assert_one_missing(&installed(half(FONT)), "a.ttf", "cut off");
}

#[test]
fn a_page_that_is_not_text_is_reported() {
    let site = Site::new(&[("a.html", b"<\0p\0>\0a\0")]);
    assert_one_missing(&site, "a.html", "not text");
}

#[test]
fn texts_that_differ_only_in_characters_with_no_glyph_look_different() {
    for [one, other] in [
        ["中", "文"],
        ["\u{1f4a9}", "\u{f4a9}"],
        ["a\u{951}", "a\u{952}"],
        ["👨\u{200d}👩", "👨\u{200d}👧"],
        ["<svg><text y=20>中", "<svg><text y=20>文"],
        ["<input value=中>", "<input value=文>"],
    ] {
        let site = Site::of_html(one);
        assert!(site.pixels() != Site::of_html(other).pixels(), "{one}");
        assert_eq!(site.warnings()[0].kind(), WarningKind::MissingGlyph);
    }
}

#[test]
fn default_ignorable_characters_draw_nothing() {
    let site = Site::of_html("n\u{200b}\u{2060}\u{fe0f}\u{115f}\u{e0001}n");
    assert!(site.pixels() == Site::of_html("nn").pixels());
    assert_eq!(site.warnings(), []);
}

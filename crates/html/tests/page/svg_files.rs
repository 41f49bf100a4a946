//! What an SVG file may load, and what is said of one that is wrong.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use multiplane_html::{Error, Page, WarningKind};

use crate::{GREEN, SVG, Site, WHITE, draw};

const SQUARE: &str = "<rect id='square' width='40' height='40' fill='green'/>";

fn file(content: &str) -> Vec<u8> {
    format!("{SVG}{content}</svg>").into_bytes()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn refusal(site: &Site) -> Error {
    Page::open(site.folder.path().join(&site.page), &site.options).unwrap_err()
}

#[test]
fn an_image_loads_no_other_file_and_an_object_does() {
    for content in [
        "<image href='inner.svg'/>",
        "<use href='inner.svg#square'/>",
        "<style>@import 'a.css'</style><rect width='9' height='9' fill='none'/>",
        "<style>@import 'data:text/css,@import \"/a.css\"'</style>\
         <rect width='9' height='9' fill='none'/>",
    ] {
        let site = |user: &str| {
            let page = format!("<body style='margin: 0'>{user}");
            let mut site = Site::new(&[
                ("page.html", page.as_bytes()),
                ("outer.svg", &file(content)),
                ("inner.svg", &file(SQUARE)),
                ("a.css", b"rect { fill: green }"),
            ]);
            site.options.root = Some(site.folder.path().into());
            site
        };

        let image = site("<img src=outer.svg>");
        assert_eq!(image.pixels()[0], WHITE, "{content}");
        assert!(image.warnings()[0].message().contains("no other file"));

        let object = site("<object data=outer.svg></object>");
        assert_eq!(object.pixels()[0], GREEN, "{content}");
        assert_eq!(object.warnings(), []);
    }
}

#[test]
fn a_reference_that_leads_nowhere_is_reported() {
    for (href, kind) in [
        ("absent.svg#square", WarningKind::MissingResource),
        ("../sprites.svg#square", WarningKind::MissingResource),
        ("sprites.svg#absent", WarningKind::Invalid),
    ] {
        let page = file(&format!("<use href='{href}'/>"));
        let site = Site::new(&[("page.svg", &page), ("sprites.svg", &file(SQUARE))]);
        let warnings = site.warnings();
        assert_eq!(warnings.len(), 1, "{href}");
        assert_eq!(warnings[0].kind(), kind, "{href}");
    }
}

#[test]
fn svgz_is_read_up_to_the_limit_on_a_file() {
    let packed = gzip(&file(&format!("{SQUARE}{}", " ".repeat(10_000))));
    let page = b"<body style='margin: 0'><img src=a.svgz>";
    let image = Site::new(&[("page.html", page), ("a.svgz", &packed)]);
    assert_eq!(image.pixels()[0], GREEN);

    let mut site = Site::new(&[("a.svgz", &packed)]);
    assert_eq!(site.pixels()[0], GREEN);
    site.options.limits.file_bytes = 1000;
    assert!(refusal(&site).to_string().contains("1000"));

    let cut_off = Site::new(&[("a.svgz", &packed[..packed.len() / 2])]);
    assert!(refusal(&cut_off).to_string().contains("gzip"));
}

#[test]
fn xml_that_is_not_well_formed_is_drawn_with_a_warning() {
    let wrong = file(&format!("{SQUARE}\n<text y='99'>this & that</text>"));
    let page = b"<body style='margin: 0'><img src=a.svg>";
    for site in [
        Site::new(&[("a.svg", &wrong)]),
        Site::new(&[("page.html", page), ("a.svg", &wrong)]),
    ] {
        assert_eq!(site.pixels()[0], GREEN);
        assert!(site.warnings()[0].message().contains("XML on line 2"));
    }
}

#[test]
fn entities_that_grow_past_the_limit_are_refused() {
    let page = format!(
        "<!DOCTYPE svg [<!ENTITY a '{}'><!ENTITY b '{}'>]>{SVG}&b;</svg>",
        "x".repeat(100),
        "&a;".repeat(100),
    );
    let mut site = Site::new(&[("a.svg", page.as_bytes())]);
    assert_eq!(site.warnings(), []);
    site.options.limits.source_bytes = 5000;
    assert!(matches!(refusal(&site), Error::Limit { limit: 5000, .. }));
}

#[test]
fn what_is_ignored_is_reported() {
    for content in [
        "<rect width='9' height='9' shape-rendering='crispEdges'/>",
        "<text><tspan clip-path='circle()'>a</tspan></text>",
        "<rect><set attributeName='class' to='a'/></rect>",
        "<line><animate attributeName='x1' values='1em; 5%' dur='1s'/></line>",
        "<rect><set attributeName='x' to='1' begin='a.repeatEvent'/></rect>",
    ] {
        let warnings = Site::new(&[("a.svg", &file(content))]).warnings();
        assert_eq!(warnings.len(), 1, "{content}");
        assert_eq!(warnings[0].kind(), WarningKind::Unsupported, "{content}");
    }
}

#[test]
fn a_chain_of_animations_has_an_end_and_a_loop_has_none() {
    let page = |first_begin: &str| {
        let content = format!(
            "<rect width='9' height='9'>\
               <set id='a' attributeName='x' to='50' dur='1s' begin='{first_begin}'/>\
               <set id='b' attributeName='fill' to='green' dur='2s' begin='a.end + 1s'/>\
             </rect>"
        );
        Site::new(&[("a.svg", &file(&content))]).open()
    };
    assert_eq!(page("0s").end_time().unwrap(), 4.0);

    let mut looping = page("0s; b.end");
    assert_eq!(looping.end_time().unwrap(), 0.0);
    assert_eq!(draw(&mut looping, 4003.0, 100)[0], GREEN);
    assert_eq!(draw(&mut looping, 4000.5, 100)[0], WHITE);
    assert_eq!(looping.warnings(), []);

    looping.scene_at(1e9).unwrap();
    assert!(looping.warnings()[0].message().contains("past the limit"));
}

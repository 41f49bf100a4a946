//! docs/support.md lists the properties that the engine has, and what it leaves out.

use std::collections::{BTreeSet, HashMap};

use multiplane_html::{Options, Page, WarningKind};

const MANUAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/support.md");

#[test]
fn the_manual_lists_each_property_and_no_other() {
    let manual = std::fs::read_to_string(MANUAL).unwrap();
    let (_, table) = manual.split_once("| Group | Properties |").unwrap();
    let listed: BTreeSet<_> = table.split('`').skip(1).step_by(2).collect();
    let supported: BTreeSet<_> = multiplane_css::property_names().collect();
    assert_eq!(
        Vec::from_iter(listed.symmetric_difference(&supported)),
        [&""; 0]
    );
}

macro_rules! sixteen_times {
    ($text:literal) => {
        concat!(
            $text, $text, $text, $text, $text, $text, $text, $text, $text, $text, $text, $text,
            $text, $text, $text, $text
        )
    };
}

/// Some words of each thing that is left out, and a page that has it.
#[rustfmt::skip]
const LEFT_OUT: &[(&str, &str)] = &[
    ("Script", "<script>a()</script>"),
    ("the network", "<img src=https://example.invalid/a.png>"),
    ("video", "<video></video>"),
    ("redirect", "<meta http-equiv=refresh content='0; url=b.html'>"),

    ("::first-line", "<style>p::first-line { color: red }</style><p>a"),
    ("if()", "<p style='color: if(media(screen): red)'>"),
    ("@counter-style", "<style>@counter-style a {}</style><li style='list-style: a'>"),
    ("scroll-state()", "<style>@container scroll-state(stuck: top) {}</style>"),
    ("<foreignObject>", "<svg><foreignObject><p style='container-type: size'>"),

    ("animation-timeline", "<p style='animation: a 1s; animation-timeline: view()'>"),
    ("view-transition-name", "<p style='view-transition-name: a'>"),
    ("calc-size()", "<p style='height: calc-size(auto, size)'>"),
    ("gradual", "<style>@keyframes a { to { aspect-ratio: 2 } } p { animation: a 2s -1s }</style><p>"),

    ("Shadow trees", "<p><template shadowrootmode=open></template>"),
    ("MathML", "<math></math>"),
    ("ruby", "<ruby>a<rt>b</ruby>"),
    ("<marquee>", "<marquee>a"),
    ("<frameset>", "<frameset></frameset>"),
    ("`pattern`", "<style>:valid { color: red }</style><input pattern=a value=b>"),
    ("base-select", "<select style='appearance: base-select'></select>"),
    ("default summary", "<details></details>"),
    ("quotation marks", "<q lang=fr>a</q>"),
    ("old attributes", "<body link=red>"),

    ("Columns", "<p style='columns: 2'>"),
    ("subgrid", "<p style='grid-template-rows: subgrid'>"),
    ("last baseline", "<p style='display: flex; align-items: last baseline'>"),
    ("anchor positioning", "<p style='position: absolute; position-area: top'>"),
    ("shape-outside", "<p style='float: left; shape-outside: circle()'>"),
    ("style containment", "<p style='contain: style'><b style='counter-increment: a'>"),
    ("scrollbar-gutter", "<p style='overflow: auto; scrollbar-gutter: stable'>"),
    ("-webkit-box-pack", "<p style='display: -webkit-box; -webkit-box-pack: end'>"),

    ("hyphens: auto", "<p style='width: 0; hyphens: auto'>a b"),
    ("Thai", "<p style='font-size: 0'>ไทย"),
    ("text-emphasis", "<p style='text-emphasis: dot'>a"),
    ("initial-letter", "<style>p::first-letter { initial-letter: 2 }</style><p>a"),
    ("text-box", "<p style='text-box: trim-both cap alphabetic'>a"),
    ("text-decoration-skip-ink", "<u style='text-decoration-skip-ink: all'>g"),
    ("text-justify", "<p style='width: 0; text-justify: inter-character'>a b"),

    ("children of a `<picture>`", concat!("<picture>", sixteen_times!("<i></i><i></i><i></i><i></i>"), "<source>")),
    ("BMP", "<img src=data:image/bmp,BM>"),
    ("object-view-box", "<svg style='object-view-box: inset(1px)'><image/></svg>"),
    ("cICP", "<img src='data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAABG\
        NJQ1AJEAABTSMj/gAAAAxJREFUeJxjYGBgAAAABAAB9hc4VQAAAABJRU5ErkJggg=='>"),
    ("border-area", "<p style='background-clip: border-area'>"),

    ("font-size-adjust", "<p style='font-size-adjust: 0.3'>a"),
    ("font-palette", "<p style='font-palette: dark'>a"),
    ("font-variant-emoji", "<p style='font-variant-emoji: text'>a"),
    ("font-variant-alternates", "<p style='font-variant-alternates: swash(a)'>a"),

    ("stacking of boxes", "<div style='writing-mode: vertical-rl'><p>a<p>b"),
    ("logical properties", "<div style='writing-mode: vertical-rl; inline-size: 9px'>"),
    ("text-orientation", "<div style='writing-mode: vertical-rl; text-orientation: upright'>a"),

    ("-webkit-box-reflect", "<p style='-webkit-box-reflect: below'>"),
    ("corner-shape", "<p style='border-radius: 9px; corner-shape: bevel'>"),

    ("shape-rendering", "<svg><rect style='shape-rendering: crispEdges'/></svg>"),
    ("a part of a `<text>`", "<svg><text><tspan style='filter: blur(1px)'>a"),
    ("animations of `class`", "<svg><rect><set attributeName=class to=a /></rect></svg>"),
    ("`<!ATTLIST>`", "<iframe src='data:text/xml,<!DOCTYPE svg [<!ATTLIST g fill CDATA \"red\">]><svg xmlns=\"http://www.w3.org/2000/svg\"/>'></iframe>"),
    ("XSLT", "<iframe src='data:text/xml,<?xml-stylesheet type=\"text/xsl\" href=\"a\"?><svg xmlns=\"http://www.w3.org/2000/svg\"/>'></iframe>"),
];

#[test]
fn all_that_the_manual_leaves_out_has_an_example() {
    let manual = std::fs::read_to_string(MANUAL).unwrap();
    let (_, table) = manual.split_once("| Area | Left out |\n").unwrap();

    let mut items = Vec::new();
    for row in table.lines().skip(1).take_while(|line| !line.is_empty()) {
        items.extend(row.split('|').nth(2).unwrap().split(';'));
    }
    assert!(items.len() >= LEFT_OUT.len());

    items.retain(|item| !LEFT_OUT.iter().any(|(words, _)| item.contains(words)));
    assert_eq!(items, [""; 0]);
}

#[test]
fn each_example_warns() {
    let mut silent = Vec::new();
    for (words, markup) in LEFT_OUT {
        let files = HashMap::from([("a.html", format!("<!DOCTYPE html>{markup}"))]);
        let mut page = Page::from_resources(files, "a.html", &Options::default()).unwrap();
        page.scene_at(0.0).unwrap();

        // The built-in fonts lack some scripts, which is another matter.
        let mut warnings = page.warnings().into_iter();
        if warnings.all(|warning| warning.kind() == WarningKind::MissingGlyph) {
            silent.push(*words);
        }
    }
    assert_eq!(silent, [""; 0]);
}

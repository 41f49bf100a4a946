//! Each keyword that parses draws a picture of its own, or gives a warning.
//!
//! The properties that take a keyword, and their keywords, are read from the source of
//! multiplane-css. Each is tried in a scene that is made to tell them apart. So a keyword that is added
//! fails here until it has an effect, and a property until it has a scene.

use std::collections::{BTreeMap, HashMap};

use crate::{code_in, picture, source_folder};

struct Trial {
    /// With spaces between them.
    properties: &'static str,
    /// With a `$` for the declaration.
    scene: &'static str,
    /// The keywords that may draw what an earlier one does.
    alike: &'static str,
}

const fn trial(properties: &'static str, alike: &'static str, scene: &'static str) -> Trial {
    Trial {
        properties,
        scene,
        alike,
    }
}

/// The scenes write `IMAGE` for it. Its four pixels differ in colour.
const IMAGE: &str = "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAIAAAACCAIAAAD91JpzAAAAEUlEQVR42mP4\
    z8DA8J8BSgAAGfQC/o/FbT8AAAAASUVORK5CYII=";

#[rustfmt::skip]
const TRIALS: &[Trial] = &[
    // Text. The built-in fonts have no petite, unicase or titling capitals.
    trial("font-kerning", "normal", "<p style='$'>AVATAR"),
    trial("font-variant-caps", "petite-caps all-petite-caps unicase titling-caps", "<p style='$'>Ab"),
    trial("writing-mode", "", "<p style='$; width: 70px; height: 40px'>ab cd ef"),
    trial("direction text-transform", "", "<p style='$'>ab Cd"),
    trial("unicode-bidi", "isolate-override", "<p>א <b style='$; direction: rtl'>ab!</b> 1<p>a <b style='$; direction: rtl'>!</b> 1"),
    // These two stand for another, which the parent decides.
    trial("text-align", "match-parent -internal-center", "<div style='$'>ab cd ef gh ij klmnop<div style='width: 9px'>a</div></div><div dir=rtl style='$'>b<div style='width: 9px'>a"),
    trial("white-space-collapse", "", "<p style='$; width: 30px'>a\nb  c       d"),
    trial("text-wrap-mode text-wrap-style", "", "<p style='$; font: 10px monospace; width: 15ch'>aaa bbb ccc ddd eee fff ggg hhh i"),
    trial("hyphens", "", "<p style='$; width: 0'>ab&shy;cd e"),
    // No built-in font has the ideographs that `keep-all` is for.
    trial("word-break overflow-wrap", "keep-all", "<p style='$; width: 40px'>a bcdefghij<p style='$; width: min-content'>ab"),
    trial("text-underline-position", "", "<u style='$'>ab</u>"),
    trial("text-decoration-style", "", "<u style='$; font-size: 40px'>abcd</u>"),
    trial("text-overflow", "", "<p style='$; width: 30px; overflow: hidden'>abcdefgh"),
    trial("box-decoration-break", "", "<b style='$; border: solid'>a<br>b</b>"),
    trial("list-style-position", "", "<ul style='$'><li>a"),

    // Boxes. The logical sides are physical ones, and scroll bars are not drawn.
    trial("position", "", "<body style='margin: 0'><div style='position: relative; margin: 20px'><p style='$; top: 40px'>a</p>b<br>c<br>d<br>e"),
    trial("float", "inline-start inline-end", "a<b style='$'>b</b>c"),
    trial("clear", "inline-start inline-end", "<div style='display: flow-root'><b style='float: left'>a<br>a</b><b style='float: right'>b</b><div style='$'>c</div></div><b style='float: left'>a</b><b style='float: right'>b<br>b</b><div style='$'>c"),
    trial("overflow-x overflow-y", "scroll auto", "<div style='$; width: 5px; height: 9px'>W"),
    trial("visibility", "", "<table><tr style='$'><td>a<tr><td>b"),
    trial("content-visibility", "", "<div style='$; height: 9px'>a"),
    trial("box-sizing", "", "<p style='$; width: 50px; border: solid'>"),
    trial("-webkit-box-orient", "", "<div style='$; display: -webkit-box'><p>a<p>b"),
    trial("flex-direction flex-wrap", "", "<div style='$; display: flex; width: 15px; height: 70px'><b>a</b><b>b</b>"),
    trial("appearance field-sizing resize", "", "<input type=radio style='$'><textarea style='$' cols=4>a</textarea>"),
    trial("object-fit", "", "<img src=IMAGE style='$; width: 40px; height: 20px'><img src=IMAGE style='$; width: 1px; height: 9px'>"),
    trial("image-rendering", "", "<img src=IMAGE width=40 style='$'>"),
    trial("table-layout border-collapse empty-cells caption-side", "", "<table border style='$; width: 90px'><caption>a<tr><td>bcd<td>"),
    trial("scroll-snap-align", "", "<div style='height: 60px; overflow: hidden; scroll-snap-type: y mandatory'><p style='$; margin: 90px 0'>a"),

    // Paint. `hidden` differs from `none` only where borders collapse.
    trial("border-top-style border-right-style border-bottom-style border-left-style", "hidden", "<p style='border: 9px black; $; height: 50px'>"),
    trial("border-image-repeat mask-border-repeat", "", "<p style='height: 40px; border: 11px solid; border-image: radial-gradient(red, blue) 40% / 11px; mask-border: radial-gradient(red 30%, transparent) 40% / 11px; $'>"),
    trial("background-attachment", "", "<div style='height: 50px; overflow: hidden; background: linear-gradient(red, blue); $'><p style='height: 90px'>"),
    trial("background-clip", "", "<p style='border: 5px dotted; padding: 5px; color: #0000; background: red; $'>a"),
    trial("background-blend-mode", "", "<p style='height: 9px; background: linear-gradient(90deg, #c53, #28e), #6a4; $'>"),
    trial("mix-blend-mode", "", "<body bgcolor=#66aa44><div style='background: #6a4'><p style='$; height: 9px; background: linear-gradient(90deg, #c53, #28e)'>"),
    trial("isolation", "", "<div style='background: red'><div style='$'><p style='mix-blend-mode: difference; color: white'>a"),
    // For an image, `match-source` is `alpha`.
    trial("mask-mode", "alpha", "<p style='mask: linear-gradient(red, red); $'>a"),
    trial("mask-composite", "", "<p style='height: 9px; background: red; mask: linear-gradient(#0006, #0006), linear-gradient(#0003, #0003); $'>"),
    trial("mask-type", "", "<svg><mask id=m style='$'><circle r=50 fill=red /></mask><circle r=50 mask=url(#m) />"),
    trial("mask-border-mode", "", "<p style='mask-border: linear-gradient(red, red) 1 fill; $'>a"),

    // Transforms. A box's stroke box and view box are its border box, and its fill box its content box.
    trial("transform-box", "fill-box stroke-box view-box", "<p style='$; padding-left: 50px; rotate: 20deg'>a"),
    trial("transform-style backface-visibility", "", "<div style='$; rotate: y 130deg'><p style='translate: 0 0 20px'>a"),

    // SVG. Of text that is not in a `<tspan>`, the `auto` baseline is the alphabetic one.
    trial("fill-rule", "", "<svg><path d='M0 0h50v50H0zM9 9h9v9H9z' style='$'/>"),
    trial("clip-rule", "", "<svg><clipPath id=c><path d='M0 0h50v50H0zM9 9h9v9H9z' style='$'/></clipPath><circle r=50 clip-path=url(#c) />"),
    trial("stroke-linecap stroke-linejoin vector-effect", "", "<svg><path d='M9 9h20v20' transform=scale(2) stroke=red stroke-width=9 style='$'/>"),
    trial("text-anchor", "", "<svg><text x=50 y=50 style='$'>ab"),
    trial("dominant-baseline alignment-baseline", "alphabetic text-bottom", "<svg><text y=50 font-size=60><tspan style='$'>a"),
    trial("color-interpolation", "", "<svg><mask id=m style='$'><circle r=50 fill=gray /></mask><circle r=50 mask=url(#m) />"),
    trial("color-interpolation-filters", "", "<svg><filter id=f style='$'><feColorMatrix type=saturate values=0 /></filter><circle r=50 fill=red filter=url(#f) />"),

    // Time.
    trial("animation-direction animation-fill-mode animation-composition", "", "<style>@keyframes k { from { scale: 2 } to { scale: 3 } } b { display: inline-block; margin: 9px; scale: 1.5; animation: k 1s -0.2s 2 linear; $ }</style><b>a</b><b style='animation-delay: -1.2s'>b</b><b style='animation-delay: 1s'>c</b><b style='animation-delay: -3s'>d</b>"),
];

/// The properties that no scene of one instant, with no other files, can show.
const UNTRIED: &[(&str, &str)] = &[
    ("pointer-events", "it decides only what is hit"),
    ("image-orientation", "it needs a photograph with Exif data"),
    ("animation-play-state", "it needs time to pass"),
    ("transition-behavior", "it needs a change of state"),
];

/// The first spelling of each value, for each enumeration of keywords.
fn enumerations() -> HashMap<String, Vec<String>> {
    let css = code_in(&source_folder("css"), &[]);

    let mut enumerations = HashMap::new();
    for call in css.split("\nkeywords! {").skip(1) {
        let (call, _) = call.split_once("\n}").unwrap();
        for (head, body) in call.split('}').filter_map(|one| one.split_once('{')) {
            let name = head.split_whitespace().last().unwrap();
            let spellings = body.split(',').filter_map(|value| value.split('"').nth(1));
            enumerations.insert(name.into(), spellings.map(String::from).collect());
        }
    }
    enumerations
}

/// The keywords of each property whose value is one, or a list or a pair of them.
fn keywords_by_property() -> BTreeMap<String, Vec<String>> {
    let enumerations = enumerations();
    let table = std::fs::read_to_string(source_folder("css").join("properties/table.rs")).unwrap();

    let mut keywords = BTreeMap::new();
    for row in table.lines().filter(|line| line.trim().starts_with('"')) {
        if !row.contains(" keyword,") && !row.contains("(keyword),") {
            continue;
        }
        let property = row.split('"').nth(1).unwrap();
        let (_, value_type) = row.split_once(':').unwrap();
        let mut words = value_type.split(|one: char| !one.is_alphanumeric());
        let spellings = words.find_map(|word| enumerations.get(word)).unwrap();
        keywords.insert(property.into(), spellings.clone());
    }
    keywords
}

/// The keywords that give no warning, and draw the same as an earlier one.
fn unused_keywords(trial: &Trial, property: &str, keywords: &[String]) -> Vec<String> {
    let mut pictures = Vec::new();
    let mut unused = Vec::new();
    for keyword in keywords {
        let declaration = format!("{property}: {keyword}");
        let scene = trial.scene.replace('$', &declaration);
        let Some(picture) = picture(&scene.replace("IMAGE", IMAGE)) else {
            continue;
        };

        let may_be_alike = trial.alike.split(' ').any(|alike| alike == keyword);
        if pictures.contains(&picture) && !may_be_alike {
            unused.push(declaration);
        }
        pictures.push(picture);
    }

    assert!(!pictures.is_empty(), "the scene for {property} warns");
    unused
}

#[test]
fn each_keyword_has_a_picture_of_its_own_or_a_warning() {
    let mut untried = keywords_by_property();
    for (property, _) in UNTRIED {
        untried.remove(*property).expect(property);
    }

    let mut unused = Vec::new();
    for trial in TRIALS {
        for property in trial.properties.split(' ') {
            let keywords = untried.remove(property).expect(property);
            unused.extend(unused_keywords(trial, property, &keywords));
        }
    }

    assert_eq!(unused, [""; 0]);
    assert_eq!(Vec::from_iter(untried.into_keys()), [""; 0]);
}

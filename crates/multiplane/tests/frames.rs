//! A page that is stepped through time gives the same pixels as a fresh one at each time.

use std::fs;
use std::path::{Path, PathBuf};

use multiplane::{Options, Page, Picture, Renderer, State};

/// They go back as well as forward, and fall before, on and after the ends of the animations here.
const TIMES: [f64; 10] = [0.0, 0.25, 0.5, 1.0, 1.5, 1.75, 2.0, 3.25, 1.25, 0.1];

fn options(side: u32) -> Options {
    let mut options = Options::default();
    options.width = side;
    options.height = side;
    options
}

/// Compares each frame with a still, and says whether any two frames differ.
fn compare(name: &str, load: impl Fn() -> Page) -> bool {
    compare_at(&TIMES, name, load)
}

fn compare_at(times: &[f64], name: &str, load: impl Fn() -> Page) -> bool {
    let mut page = load();
    let mut renderer = Renderer::new();
    let mut first = None::<Picture>;
    let mut moves = false;
    for &time in times {
        let frame = renderer.render(&mut page, time).unwrap();
        let mut fresh_renderer = Renderer::new();
        let still = fresh_renderer.render(&mut load(), time).unwrap();
        assert!(
            frame == still,
            "the frame at {time}s is not the still: {name}"
        );
        moves |= first.get_or_insert_with(|| frame.clone()) != frame;
    }
    moves
}

fn compare_markup(markup: &str) -> bool {
    let load = || Page::from_markup(markup, "a.html", &options(120)).unwrap();
    compare(markup, load)
}

fn pages_below(folder: &Path, pages: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let extension = path.extension().unwrap_or_default();
        if path.is_dir() {
            pages_below(&path, pages);
        } else if extension == "html" || extension == "svg" || extension == "xhtml" {
            pages.push(path);
        }
    }
}

/// The states that a reftest's settings ask for, which start its transitions.
fn states_of(markup: &str) -> Vec<State> {
    let Some((_, rest)) = markup.split_once(r#"name="reftest" content=""#) else {
        return Vec::new();
    };
    let (settings, _) = rest.split_once('"').unwrap();

    let mut states = Vec::new();
    for setting in settings.split(';') {
        match setting.trim().split_once('=') {
            Some(("hover", selector)) => states.push(State::Hover(selector.into())),
            Some(("focus", selector)) => states.push(State::Focus(selector.into())),
            Some(("checked", selector)) => states.push(State::Checked(selector.into())),
            Some(("class", text)) => states.push(State::parse_class(text).unwrap()),
            Some(("scroll", text)) => states.push(State::parse_scroll(text).unwrap()),
            _ => {}
        }
    }
    states
}

#[test]
fn each_animated_reftest() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../reftests");
    let mut pages = Vec::new();
    pages_below(&root, &mut pages);

    let mut moving = 0;
    for path in pages {
        let markup = multiplane::decode_markup(&fs::read(&path).unwrap());
        let signs = ["@keyframes", "transition", "<animate", "<set"];
        if !signs.iter().any(|sign| markup.contains(sign)) {
            continue;
        }

        let mut options = options(200);
        options.root = Some(root.clone());
        options.states = states_of(&markup);
        let load = || Page::open(&path, &options).unwrap();
        moving += usize::from(compare(&path.to_string_lossy(), load));
    }
    assert!(moving >= 10, "only {moving} reftests move");
}

const BOXES: &str = "<!DOCTYPE html><style>
    div { width: 60px; height: 60px; margin: 20px }
    p { margin: 0; height: 60px; background: green; transform: rotateY(50deg) }
    rect { fill: green; transform: rotateY(50deg) }
</style>";

#[test]
fn a_perspective_that_starts_later_or_ends() {
    for rules in [
        "@keyframes k { from { perspective: 200px } to { perspective: 400px } }",
        "@keyframes k { from { perspective: none } to { perspective: 100px } }",
        "@keyframes k { to { perspective: none } } div { perspective: 100px }",
        "@keyframes k { from, to { perspective: 100px } } div { will-change: transform }",
    ] {
        let style = format!("<style>{rules} div {{ animation: k 1s 1s }}</style>");
        assert!(compare_markup(&format!("{BOXES}{style}<div><p></div>")));
    }
}

#[test]
fn the_perspective_of_an_svg_element() {
    for change in ["perspective: 60px", "perspective-origin: 0 0"] {
        let rules = format!("@keyframes k {{ to {{ {change} }} }}");
        let svg = "<svg width=99 height=99 style='perspective: 300px; animation: k 2s'>\
            <rect x=20 y=20 width=60 height=60 /></svg>";
        assert!(compare_markup(&format!(
            "{BOXES}<style>{rules}</style>{svg}"
        )));
    }
}

#[test]
fn a_copy_that_is_animated_where_its_original_is_not() {
    for body in [
        "<svg><defs><rect id=a width=60 height=60 style='animation: var(--name, none) 2s' /></defs>
         <use href=#a style='--name: k' /></svg>",
        "<svg width=60 height=60><use href=#a /></svg>
         <svg id=a width=60 height=60 style='animation: k 2s'><rect width=40 height=40 /></svg>",
    ] {
        let rules = "@keyframes k { to { translate: 20px 10px } } svg { display: block }";
        assert!(compare_markup(&format!(
            "{BOXES}<style>{rules}</style>{body}"
        )));
    }
}

#[test]
fn a_motion_path_that_changes_to_another_shape() {
    assert!(compare_markup(&format!(
        "{BOXES}<style>
            @keyframes k {{ from {{ offset-path: url(#a) }} to {{ offset-path: url(#b) }} }}
            p {{ animation: k 2s both; offset-distance: 50% }}
        </style><div><p></div><svg><path id=a d='M0 0h40' /><path id=b d='M0 0v40' /></svg>"
    )));
}

#[test]
fn a_value_that_is_inherited_from_an_animated_parent() {
    for child in [
        "p { rotate: inherit }",
        "p { animation: follow 4s } @keyframes follow { to { rotate: inherit } }",
    ] {
        let parent = "@keyframes k { to { rotate: 90deg } } div { animation: k 4s }";
        let style = format!("<style>{parent} {child}</style>");
        assert!(compare_markup(&format!("{BOXES}{style}<div><p></div>")));
    }
}

/// A page with a box of each kind, for updates that keep the fragment tree.
const EVERY_KIND: &str = "<!DOCTYPE html><body style='margin: 2px; font: 9px sans-serif'>
    <p>a <u>b <b style='display: inline-block; rotate: 9deg'>c</b></u>
        <q>d</q> <span style='display: contents'>e</span> <input size=1 value=f></p>
    <ul><li>g</ul>
    <table style='border-collapse: collapse'><col><tr><td style='border: 2px solid'>h<th>i</table>
    <div style='overflow: hidden; height: 12px'>j<h1 style='all: inherit; scale: 2'>k</h1></div>
    <section style='position: absolute; top: 9px; right: 0; width: 50px; height: 60px; scale: 1'>
        <h2 style='width: 30px; margin: 0'>l m n</h2><h3 style='margin: 0; rotate: 9deg'>o</h3>
    </section>
    <svg width=60 height=20>
        <linearGradient id=g><stop stop-color=currentcolor /></linearGradient>
        <g><rect width=9 height=9 stroke=blue /><text y=20>p</text></g>
        <circle id=c cx=20 cy=9 r=5 fill=url(#g) />
    </svg>
    <svg width=20 height=20><use href=#c x=-9 /></svg>";

#[test]
fn a_look_or_a_size_that_changes_on_any_kind_of_box() {
    let targets = "html body p u b q q::before span input li li::marker table col tr td div h1 \
        section h2 svg g rect text stop circle use";
    let changes = [
        "color: red; text-shadow: 1px 1px; fill: currentcolor; stroke-width: 3px",
        "background-color: red; border-color: lime; border-radius: 9px; box-shadow: 0 0 3px",
        "width: 12px; padding: 3px; translate: 3px; opacity: 0.5",
    ];

    for target in targets.split_whitespace() {
        for change in changes {
            let rules =
                format!("@keyframes k {{ to {{ {change} }} }} {target} {{ animation: k 2s }}");
            let markup = format!("{EVERY_KIND}<style>{rules}</style>");
            let load = || Page::from_markup(&markup, "a.html", &options(120)).unwrap();
            compare_at(&[0.5, 1.0, 1.5, 3.0], &rules, load);
        }
    }
}

#[test]
fn the_root_is_styled_as_the_root_at_every_instant() {
    for keyframes in [
        "from, to { display: table-column; color: red } to { color: blue }",
        "from { font-size: 1rem } to { font-size: 3rem }",
    ] {
        assert!(compare_markup(&format!(
            "<style>@keyframes k {{ {keyframes} }} html {{ animation: k 2s both }}</style>a"
        )));
    }
}

#[test]
fn an_element_that_becomes_a_query_container() {
    assert!(compare_markup(&format!(
        "{BOXES}<style>
            @keyframes k {{ from {{ --type: normal }} to {{ --type: inline-size }} }}
            div {{ container-type: var(--type); animation: k 2s both }}
            p {{ width: 50cqw }}
        </style><div><p></div>"
    )));
}

#[test]
fn a_perspective_that_changes_the_region_of_its_own_filter() {
    assert!(compare_markup(&format!(
        "{BOXES}<style>
            @keyframes k {{ from {{ perspective: 40px }} to {{ perspective: 400px }} }}
            div {{ filter: url(#f); animation: k 2s both }}
        </style><div><p></div><svg><filter id=f><feFlood /></filter></svg>"
    )));
}

#[test]
fn a_marker_that_no_rule_matches_follows_the_colour_of_its_item() {
    assert!(compare_markup(&format!(
        "{BOXES}<style>@keyframes k {{ to {{ color: red }} }}</style>
        <div style='display: list-item; animation: k 2s'></div>"
    )));
}

#[test]
fn a_box_is_snapped_anew_when_its_transform_stops_being_a_translation() {
    assert!(compare_markup(&format!(
        "{BOXES}<style>
            @keyframes k {{ from {{ --factor: 1 }} to {{ --factor: 2 }} }}
            div {{ animation: k 2s both }}
            p {{ transform: scale(var(--factor)); margin: 0.4px; width: 20.3px }}
        </style><div><p></div>"
    )));
}

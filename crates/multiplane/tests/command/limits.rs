//! Pages that ask for too much get a picture or a clear refusal.

use multiplane::{Limits, Options, Page, PageError, Renderer};

use crate::{Folder, GREEN, SQUARE, decode};

/// `step` for each number below `count`, with that number for `N` and the next for `M`.
fn chain(count: usize, step: &str) -> String {
    (0..count)
        .map(|n| {
            step.replace('N', &n.to_string())
                .replace('M', &(n + 1).to_string())
        })
        .collect()
}

#[test]
fn the_rest_of_a_page_is_drawn_beside_what_is_clamped_or_dropped() {
    let style = |rules: &str| format!("<style>{rules}</style><p>a");
    for extra in [
        style(
            "p { width: 1e30px; height: 1e30px; margin: -1e30px; border: 1e30px dotted; font-size: 1e30px; rotate: 1e30deg }",
        ),
        style("p { height: 9px; filter: blur(1e30px); box-shadow: 0 0 1e30px 1e30px red }"),
        style(
            "p { height: 99px; background: repeating-linear-gradient(red 0 1e-30px, blue 0 2e-30px) }",
        ),
        style(
            "p { display: grid; grid-template-columns: repeat(99999999, 1px) } p::after { content: ''; grid-row: 99999999 }",
        ),
        style(&format!(
            "p {{ --v60: x; {} content: var(--v0) }}",
            chain(60, "--vN: var(--vM) var(--vM);")
        )),
        style(&format!("p {{ width: {}1px }}", "calc(".repeat(50_000))),
        style(&"p { ".repeat(50_000)),
        style("@import 'loop.css';"),
        format!(
            "<svg>{}</svg>",
            chain(60, "<g id=gN><use href='#gM'/><use href='#gM'/></g>")
        ),
        "<svg><path d='M0 0H1e9' stroke=red stroke-dasharray='1e-9'/></svg>".into(),
        "<table><td colspan=99999999 rowspan=99999999>a</table>".into(),
        "<iframe src=a.html></iframe>".into(),
    ] {
        let folder = Folder::with(&[
            ("a.html", &format!("{extra}{SQUARE}")),
            ("loop.css", "@import 'loop.css'; @import 'loop.css';"),
        ]);
        let run = folder.run("render a.html --size 100x100 -o -").ends(0);
        assert_eq!(decode(&run.bytes).pixel(30, 30), Some(GREEN), "{extra:.80}");
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let folder = Folder::with(&[
        ("a.html", &"<div>".repeat(200_000)),
        ("b.html", &"<div style='rotate: 1deg'>a".repeat(500)),
    ]);
    folder
        .run("render a.html -o a.png")
        .refuses("past the limit of 512");
    folder
        .run("render b.html -o a.png")
        .refuses("nested more than 256 deep");
}

#[test]
fn the_deepest_page_is_drawn_on_a_thread_with_a_small_stack() {
    let draw = || {
        for level in [
            "<div>",
            "<span>",
            "<div style='display: flex'>",
            "<div style='opacity: .99'>",
        ] {
            let count = if level.contains("opacity") { 250 } else { 500 };
            let markup = format!("{SQUARE}{}a", level.repeat(count));
            let mut page = Page::from_markup(&markup, "a.html", &Options::default()).unwrap();
            let mut renderer = Renderer::new();
            assert_eq!(
                renderer.render(&mut page, 0.0).unwrap().pixel(30, 30),
                Some(GREEN)
            );
            assert!(page.inspect(0.0).unwrap().elements().len() > count);
        }
    };
    std::thread::Builder::new()
        .stack_size(512 << 10)
        .spawn(draw)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn nested_filters_cost_in_proportion_to_their_depth() {
    let nested = "<div style='filter: saturate(1.01); scale: 1.001'>".repeat(60);
    let picture = Folder::with(&[(
        "a.html",
        &format!("{nested}<div style='height: 20px; background: #000'>"),
    )])
    .render("a.html --size 60x40");
    assert_eq!(picture.pixel(30, 18), Some([0, 0, 0, 255]));
}

type Lowering = fn(&mut Limits);

#[test]
fn a_page_that_asks_for_too_much_is_refused_with_the_limit_and_its_unit() {
    let generated = "<style>p::after { content: 'a' 'b' 'c' 'd' 'efghijklmnopqrstuvwxyz' }</style>";
    let cases: [(&str, Lowering); 8] = [
        ("99 declarations", |limits| limits.declarations = 99),
        ("50 elements", |limits| limits.elements = 50),
        ("300 boxes", |limits| limits.elements = 100),
        ("300 bytes of markup and CSS", |limits| {
            limits.source_bytes = 300
        }),
        ("999 bytes of content", |limits| limits.source_bytes = 999),
        ("999 bytes of text", |limits| limits.text_bytes = 999),
        ("3 segments of paths", |limits| limits.path_segments = 3),
        ("99 tests of selectors", |limits| limits.selector_tests = 99),
    ];
    let markup = format!(
        "{generated}<svg><path d='M0 0h9v9z'/></svg>{}",
        "<p>".repeat(90)
    );
    for (words, lower) in cases {
        let draw = |options: &Options| {
            Page::from_markup(&markup, "a.html", options)?
                .scene_at(0.0)
                .map(drop)
        };
        let mut options = Options::default();
        draw(&options).unwrap();
        lower(&mut options.limits);
        let error = draw(&options).unwrap_err().to_string();
        assert!(
            error.starts_with("a.html") && error.contains(words),
            "{words}: {error}"
        );
    }
}

#[test]
fn embedded_images_do_not_count_as_markup() {
    let mut options = Options::default();
    options.limits.source_bytes = 100;
    let load = |encoding| {
        let markup = format!(
            "<img src='data:image/png;{encoding},{}'>",
            "AB+/".repeat(99)
        );
        Page::from_markup(&markup, "a.html", &options)
    };
    assert!(load("base64").is_ok());
    assert!(matches!(
        load("other"),
        Err(PageError::Limit { limit: 100, .. })
    ));
}

#[test]
fn each_limit_on_expansion_can_be_lowered() {
    let green = "background: lime; height: 50px";
    let cases: [(String, Lowering); 5] = [
        (
            format!("<style>html {{ body {{ div {{ {green} }} }} }}</style><div>"),
            |limits| {
                limits.rule_depth = 2;
            },
        ),
        (
            "<div style='--g: 0 255 0; background: rgb(var(--g)); height: 50px'>".into(),
            |limits| {
                limits.variable_tokens = 3;
            },
        ),
        (
            "<svg><defs><rect id=a width=50 height=50 fill=lime /><use id=b href=#a /></defs>\
             <use href=#b /></svg>"
                .into(),
            |limits| limits.reference_depth = 1,
        ),
        (
            format!(
                "<div style='display: grid; grid-auto-columns: 5px'><div style='grid-column: span 10; {green}'>"
            ),
            |limits| limits.grid_tracks = 2,
        ),
        (
            format!(
                "<table cellspacing=0><tr><td colspan=3 style='{green}'><tr><td><td><td width=50>"
            ),
            |limits| limits.table_columns = 2,
        ),
    ];
    for (markup, lower) in cases {
        let mut options = Options::default();
        let is_green = |options: &Options| {
            let mut page = Page::from_markup(&markup, "a.html", options).unwrap();
            Renderer::new()
                .render(&mut page, 0.0)
                .unwrap()
                .pixel(40, 30)
                == Some([0, 255, 0, 255])
        };
        assert!(is_green(&options), "{markup}");
        lower(&mut options.limits);
        assert!(!is_green(&options), "{markup}");
    }
}

#[test]
fn the_limit_on_the_canvas_can_be_raised() {
    let mut options = Options::default();
    (options.width, options.height) = (20_000, 1);
    let refusal = Page::from_markup("", "a.html", &options);
    assert!(matches!(
        refusal,
        Err(PageError::Canvas {
            width: 20_000,
            limit: 16_384,
            ..
        })
    ));
    options.limits.canvas_side = 20_000;
    let mut page = Page::from_markup("", "a.html", &options).unwrap();
    assert_eq!(
        Renderer::new().render(&mut page, 0.0).unwrap().width(),
        20_000
    );
}

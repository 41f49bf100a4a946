//! Pages that ask for too much get a picture or a clear refusal.

use multiplane::raster::{self, PixelFormat, Target};
use multiplane::{Limits, Options, Page, PageError, Picture, Renderer};

use crate::{Folder, GREEN, SQUARE, decode};

/// `step` for each number below `count`, with that number for `N` and the next for `M`.
fn chain(count: usize, step: &str) -> String {
    let mut text = String::new();
    for number in 0..count {
        let next = number + 1;
        text += &step
            .replace('N', &number.to_string())
            .replace('M', &next.to_string());
    }
    text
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
        "<svg><path d='M1 1e30 A29 70000 7 1 0 9 9'/></svg>".into(),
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

    let thread = std::thread::Builder::new().stack_size(512 << 10);
    thread.spawn(draw).unwrap().join().unwrap();
}

/// How many bitmaps are painted for so many nested filters, when none is kept longer than it must be.
fn bitmaps_painted(depth: usize) -> usize {
    const WIDTH: u32 = 60;
    const HEIGHT: u32 = 40;

    let nested = "<div style='filter: saturate(1.01); scale: 1.001'>".repeat(depth);
    let markup = format!("{nested}<div style='height: 20px; background: #000'>");
    let mut options = Options::default();
    options.width = WIDTH;
    options.height = HEIGHT;
    let mut page = Page::from_markup(&markup, "a.html", &options).unwrap();

    let mut rgba = vec![0; (WIDTH * HEIGHT * 4) as usize];
    let mut target = Target::new(&mut rgba, WIDTH, HEIGHT, PixelFormat::Rgba).unwrap();
    let mut renderer = raster::Renderer::new();
    renderer.set_threads(raster::Threads::One);
    renderer.set_cache_budget(0);
    let frame = renderer
        .render(page.scene_at(0.0).unwrap(), &mut target)
        .unwrap();

    let picture = Picture::from_rgba(WIDTH, HEIGHT, rgba).unwrap();
    assert_eq!(picture.pixel(30, 18), Some([0, 0, 0, 255]));
    frame.cache_misses
}

#[test]
fn nested_filters_cost_in_proportion_to_their_depth() {
    let shallow = bitmaps_painted(6);
    assert!(shallow > 1, "the filters' bitmaps are not counted");

    // Half as much again leaves room for pictures that grow with depth, and none for a square.
    for factor in [2, 10] {
        let deep = bitmaps_painted(6 * factor);
        assert!(
            2 * deep <= 3 * factor * shallow,
            "{deep} against {factor} × {shallow}"
        );
    }
}

type Lowering = fn(&mut Limits);

fn lay_out(markup: &str, options: &Options) -> Result<(), PageError> {
    Page::from_markup(markup, "a.html", options)?.scene_at(0.0)?;
    Ok(())
}

#[test]
fn a_page_that_asks_for_too_much_is_refused_with_the_limit_and_its_unit() {
    let generated = "<style>p::after { content: 'a' 'b' 'c' 'd' 'efghijklmnopqrstuvwxyz' }</style>";
    let cases: [(&str, Lowering); 8] = [
        ("3 declarations", |limits| limits.declarations = 3),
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
        "{generated}<svg style='margin: 0'><path d='M0 0h9v9z'/></svg>{}",
        "<p>".repeat(90)
    );
    for (words, lower) in cases {
        let mut options = Options::default();
        lay_out(&markup, &options).unwrap();

        lower(&mut options.limits);
        let error = lay_out(&markup, &options).unwrap_err().to_string();
        assert!(error.starts_with("a.html"), "{error}");
        assert!(error.contains(words), "{words}: {error}");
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
            let mut renderer = Renderer::new();
            let picture = renderer.render(&mut page, 0.0).unwrap();
            picture.pixel(40, 30) == Some([0, 255, 0, 255])
        };
        assert!(is_green(&options), "{markup}");
        lower(&mut options.limits);
        assert!(!is_green(&options), "{markup}");
    }
}

#[test]
fn the_limit_on_the_canvas_can_be_raised() {
    let mut options = Options::default();
    options.width = 20_000;
    options.height = 1;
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

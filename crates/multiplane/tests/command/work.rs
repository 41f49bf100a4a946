//! The work that a page asks for is counted in every stage, and can be cancelled.

use std::collections::HashMap;

use multiplane::{CancelToken, Error, Options, Page, PageError, Picture, Renderer};

use crate::Folder;

/// It has some of every stage's work, in the page and in a frame.
const BUSY: &str = "<style>
    @keyframes turn { to { rotate: y 60deg } }
    div { display: grid; filter: blur(1px); animation: turn 2s }
    div + p { backdrop-filter: invert(1); float: left }
    </style>
    <div>one <b>two</b></div><p>three<table><td>four</table>
    <svg height=9><path d='M0 0h9v9z'/></svg><iframe srcdoc='<p>five'></iframe>";

pub(crate) const PANE: &str =
    "<div style='position: fixed; inset: 0; backdrop-filter: blur(3px)'></div>";

pub(crate) fn small() -> Options {
    let mut options = Options::default();
    options.width = 160;
    options.height = 160;
    options
}

fn page(options: &Options) -> Page {
    Page::from_markup(BUSY, "a.html", options).unwrap()
}

fn draw(page: &mut Page) -> Result<Picture, Error> {
    Ok(Renderer::new().render(page, 1.0)?.clone())
}

fn work_of_still() -> u64 {
    let mut renderer = Renderer::new();
    renderer.render(&mut page(&small()), 1.0).unwrap();
    renderer.work()
}

#[test]
fn a_frame_asks_for_the_work_of_its_still_however_long_the_animation() {
    let mut options = small();
    options.limits.work = 2 * work_of_still();

    let mut page = page(&options);
    let mut renderer = Renderer::new();
    for frame in 0..=5 {
        renderer.render(&mut page, f64::from(frame) / 5.0).unwrap();
    }
    assert_eq!(renderer.work(), work_of_still());
}

/// Later frames keep their boxes, and the shadows that they ask for grow with time.
const GROWING: &str = "<style>
    @keyframes k { from { background-color: red } to { text-shadow: 0 0, 0 1px, 0 2px } }
    p { scale: 1 } p + p { animation: k 2s 1s both }
    </style><p>one<p>two<svg><path d='M0 0h9'>
    <set attributeName=d to='M0 0h9v9h9v9h9v9z' begin=1.5s /></path></svg>";

#[test]
fn an_updated_frame_is_refused_just_when_its_still_is() {
    let load = |options: &Options| Page::from_markup(GROWING, "a.html", options).unwrap();
    let last_frame = |options: &Options| {
        let mut page = load(options);
        let mut renderer = Renderer::new();
        renderer.render(&mut page, 1.1).unwrap();
        renderer.render(&mut page, 2.0).cloned()
    };

    let mut renderer = Renderer::new();
    let still = renderer.render(&mut load(&small()), 2.0).unwrap().clone();
    let mut options = small();
    options.limits.work = renderer.work();
    assert!(last_frame(&options).unwrap() == still);

    options.limits.work -= 1;
    assert!(matches!(
        last_frame(&options),
        Err(Error::Page(PageError::TooMuchWork { .. }))
    ));
}

#[test]
fn updates_cannot_pass_a_limit_part_by_part() {
    let stairs = format!("M0 0{}", "h1v1".repeat(30));
    let markup = format!(
        "<svg><path d='{stairs}' /></svg>
        <svg><path d='M0 0h9'><set attributeName=d to='{stairs}' begin=1s /></path></svg>"
    );
    let mut options = small();
    options.limits.path_segments = 100;

    let mut page = Page::from_markup(&markup, "a.html", &options).unwrap();
    page.scene_at(0.0).unwrap();
    assert!(matches!(page.scene_at(2.0), Err(PageError::Limit { .. })));
}

#[test]
fn any_limit_below_the_work_of_a_page_refuses_it_with_one_error() {
    let work = work_of_still();
    let mut options = small();

    for limit in (0..30).map(|step| work * step / 30).chain([work - 1]) {
        options.limits.work = limit;
        let loaded = Page::from_markup(BUSY, "a.html", &options).map_err(Error::Page);
        match loaded.and_then(|mut page| draw(&mut page)) {
            Err(Error::Page(PageError::TooMuchWork { limit: named, .. })) => {
                assert_eq!(named, limit);
            }
            other => panic!("{limit} of {work}: {:?}", other.err()),
        }
    }

    options.limits.work = work;
    draw(&mut page(&options)).unwrap();
}

#[test]
fn a_cancelled_page_is_drawn_right_with_another_token() {
    let expected = draw(&mut page(&small())).unwrap();

    for is_cancelled_in_matching in [true, false] {
        let token = CancelToken::new();
        let mut options = small();
        options.cancel = Some(token.clone());
        let mut page = page(&options);
        token.cancel();
        if is_cancelled_in_matching {
            page.set_states(Vec::new()).unwrap();
        }

        let stopped = draw(&mut page);
        assert!(matches!(
            stopped,
            Err(Error::Page(PageError::Cancelled { .. }))
        ));

        page.set_cancel(None);
        assert!(draw(&mut page).unwrap() == expected);
        assert!(page.warnings().is_empty());
    }
}

#[test]
fn a_pile_of_panes_filters_all_that_is_below_each() {
    let pile = |paint: &str, shift: i32| {
        let pane = |index: i32| {
            let left = index * shift;
            format!("<p style='position: fixed; inset: 0 0 0 {left}px; margin: 0; {paint}'>")
        };
        let panes: String = (0..8).rev().map(pane).collect();
        let markup = format!("<body style='background: #c30'>{panes}");
        draw(&mut Page::from_markup(&markup, "a.html", &small()).unwrap()).unwrap()
    };

    for shift in [0, 9, -9] {
        let filtered = pile("backdrop-filter: invert(1)", shift);
        let blended = pile("background: white; mix-blend-mode: difference", shift);
        assert!(filtered == blended, "{shift}");
    }
}

#[test]
fn a_filter_under_a_steep_skew_is_still_drawn() {
    let markup = "<body style='margin: 0'><div style='width: 200000px; height: 160px;
        margin-left: -99920px; background: lime; filter: url(#f); transform: skewX(89.9deg)'></div>
        <svg><filter id=f><feMorphology operator=dilate radius=2 /></filter></svg>";
    let picture = draw(&mut Page::from_markup(markup, "a.html", &small()).unwrap()).unwrap();

    let (pixels, _) = picture.rgba().as_chunks::<4>();
    assert_eq!(pixels[80 * 160 + 80], [0, 255, 0, 255]);
}

#[test]
fn endless_overdraw_is_refused_before_it_is_drawn() {
    Folder::with(&[("a.html", &PANE.repeat(500))])
        .run("render a.html --scale 8 -o a.png")
        .refuses("a.html: past the limit of 10000000000 units of work");
}

#[test]
fn the_uses_of_an_svg_image_count_as_one_copy() {
    let icon = "<svg xmlns='http://www.w3.org/2000/svg'><circle r='4'/></svg>";
    let mut options = small();
    options.limits.elements = 400;

    let files = [
        ("a.html", "<img src=icon.svg width=9>".repeat(300)),
        ("icon.svg", icon.into()),
    ];
    let mut page = Page::from_resources(HashMap::from(files), "a.html", &options).unwrap();
    draw(&mut page).unwrap();
    assert_eq!(page.warnings(), []);
}

#[test]
fn a_frame_that_changes_its_size_uses_up_no_limit() {
    let markup = "<style>@keyframes k { to { width: 99px } }</style>
        <iframe style='width: 9px; animation: k 1s' srcdoc='<p style=margin:0>'></iframe>";
    let mut options = small();
    options.limits.declarations = 20;

    let mut page = Page::from_markup(markup, "a.html", &options).unwrap();
    for frame in 0..20 {
        page.scene_at(f64::from(frame) / 20.0).unwrap();
    }
}

#[test]
fn a_file_of_another_format_is_refused() {
    for start in ["%PDF-1.7\n", "GIF89a", "PK\x03\x04", "wOF2", "\0\x01\0\0"] {
        Folder::with(&[("a.html", start)])
            .run("render a.html -o a.png")
            .refuses("is not an HTML, XHTML or SVG page");
    }
}

#[test]
fn a_time_out_ends_the_command() {
    let turning =
        "<style>@keyframes k { to { rotate: 1turn } }</style><p style='animation: k 1s infinite'>a";
    Folder::with(&[("a.html", turning)])
        .run("animate a.html --duration 9000 --fps 100 --timeout 0.2 -o a.png")
        .refuses("--timeout");
}

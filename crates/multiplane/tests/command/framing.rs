//! Which part of a page a picture shows, and at which instant.

use multiplane::raster::PixelRect;
use multiplane::{Area, Error, Options, Page, PageError, Still, Time};

use crate::{Folder, GREEN, SQUARE, WHITE, decode, size};

const BLUE: [u8; 4] = [0, 0, 255, 255];

fn page_with(body: &str) -> Folder {
    let markup = format!("<!DOCTYPE html><body style='margin: 0'>{body}");
    Folder::with(&[("a.html", &markup)])
}

#[test]
fn an_element_is_whole_past_the_viewport() {
    let folder = page_with(
        "<div style='height: 500px'></div>\
         <p style='margin: 0; width: 30px; height: 280px; background: green; border-bottom: 20px solid blue'>",
    );
    let picture = folder.render("a.html --size 100x100 --element p");

    assert_eq!(size(&picture), (30, 300));
    assert_eq!(picture.pixel(0, 0), Some(GREEN));
    assert_eq!(picture.pixel(29, 299), Some(BLUE));
}

#[test]
fn an_element_has_its_shadows_even_past_the_top_of_the_page() {
    let folder = page_with(
        "<p style='margin: 0; width: 30px; height: 30px; background: green; box-shadow: -5px -7px blue'>",
    );
    let picture = folder.render("a.html --element p");

    assert_eq!(size(&picture), (35, 37));
    assert_eq!(picture.pixel(0, 0), Some(BLUE));
    assert_eq!(picture.pixel(34, 0), Some(WHITE));
    assert_eq!(picture.pixel(34, 36), Some(GREEN));
}

#[test]
fn an_element_leaves_out_descendants_that_no_visitor_sees() {
    let folder = page_with(
        "<div style='width: 50px; height: 40px'>\
           <a style='position: absolute; left: -9999px'>Skip</a>\
           <p style='margin: 0; height: 40px; overflow: auto'><b style='display: block; height: 9000px'></b></p>\
         </div>",
    );
    assert_eq!(size(&folder.render("a.html --element div")), (50, 40));
}

#[test]
fn an_element_that_reaches_behind_the_eye_is_cut_to_the_viewport() {
    let folder = page_with(
        "<p style='margin: 0; height: 900px; background: green; transform: perspective(99px) rotateX(80deg)'>",
    );
    let picture = folder.render("a.html --size 200x900 --element p");
    assert_eq!(picture.width(), 200);
    assert!(picture.height() < 900);
}

#[test]
fn a_floor_that_is_far_wider_than_the_page_is_cut_to_the_viewport() {
    let folder =
        page_with("<main><p style='margin: 0 -9000px; height: 9000px; background: green'>");
    let picture = folder.render("a.html --size 200x100 --element p");
    assert_eq!(size(&picture), (200, 100));
}

#[test]
fn an_element_that_cannot_be_drawn_is_refused() {
    let folder = page_with("<p hidden>a</p><div style='height: 40000px'></div>");
    for (selector, message) in [
        ("b", "no element that matches `b`"),
        ("p", "no element that matches `p` is on the canvas"),
        ("div", "past the limit of 32768 pixels a side"),
    ] {
        let run = folder.run(&format!("render a.html -o a.png --element {selector}"));
        run.refuses(message);
    }
}

#[test]
fn the_full_page_is_laid_out_in_the_viewport_and_has_its_background_throughout() {
    let folder = page_with(
        "<style>html { background: green }</style><div style='height: 300vh'></div>\
         <footer style='width: 10px; height: 10px; background: blue'></footer>",
    );

    for scroll in ["0,0", "0,50"] {
        let picture = folder.render(&format!(
            "a.html --size 40x30 --scale 2 --full-page --scroll {scroll}"
        ));
        assert_eq!(size(&picture), (80, 200));
        assert_eq!(picture.pixel(0, 199), Some(BLUE));
        assert_eq!(picture.pixel(79, 199), Some(GREEN));
        assert_eq!(picture.pixel(0, 0), Some(GREEN));
    }

    let padded = folder.render("a.html --size 40x30 --element footer --crop=5");
    assert_eq!(size(&padded), (20, 20));
    assert_eq!(padded.pixel(0, 19), Some(GREEN));
}

#[test]
fn the_full_page_of_a_short_one_is_its_viewport() {
    let folder = page_with(SQUARE);
    let options = "a.html --size 101x103 --scale 1.3";
    assert_eq!(
        folder.render(&format!("{options} --full-page")),
        folder.render(options)
    );
}

/// Checks that each command shows the same of `a.html` with `options` as of `b.html` with none,
/// and something else without them.
#[track_caller]
fn assert_acts_as_b(folder: &Folder, suffix: &str, options: &str) {
    for command in [
        "render -o -",
        "animate -o - --duration 0.1 --fps 10 --format rgba",
        // White paper would turn dark with the scheme.
        "diagram -o - --width 200 --background silver",
        "inspect --json --select #square",
    ] {
        let output = |arguments: &str| {
            let run = folder
                .run(&format!("{command} --size 99x99 {arguments}"))
                .ends(0);
            if command.starts_with("inspect") {
                return run.out.replace("b.html", "a.html").into_bytes();
            }
            run.bytes
        };

        let expected = output("b.html");
        assert!(
            output(&format!("a.html{suffix}{options}")) == expected,
            "{command}"
        );
        assert!(output("a.html") != expected, "{command}");
    }
}

/// `b.html` has a square that is moved, and `a.html` one with these rules.
fn moved_by(rules: &str) -> Folder {
    let page = |rules| format!("{SQUARE}<style>{rules}</style>");
    Folder::with(&[
        ("a.html", &page(rules)),
        ("b.html", &page("div { translate: 30px }")),
    ])
}

#[test]
fn the_end_is_when_finite_animations_have_finished() {
    let folder =
        moved_by("@keyframes a { to { translate: 30px } } div { animation: a 2s 1s 3 forwards }");
    assert_acts_as_b(&folder, "", " --time end");

    let strip = folder.render("a.html --size 99x99 --time 0,end");
    assert_eq!(strip, folder.render("a.html --size 99x99 --time 0,7"));
    folder
        .run("render a.html -o - --time soon")
        .ends(2)
        .says("or `end`");
}

#[test]
fn a_color_scheme_can_be_preferred() {
    let folder = moved_by("@media (prefers-color-scheme: dark) { div { translate: 30px } }");
    assert_acts_as_b(&folder, "", " --color-scheme dark");
    folder
        .run("render a.html -o - --color-scheme blue")
        .ends(2)
        .says("dark");
}

#[test]
fn a_fragment_chooses_the_target() {
    let folder = moved_by(":target { translate: 30px }");
    assert_acts_as_b(&folder, "#square", "");
    assert_eq!(folder.render("a.html?v=2#square"), folder.render("b.html"));
    folder
        .run("render a.html#square -o a.html")
        .refuses("is the scene itself");

    folder.write("a.html#square", "");
    assert_eq!(folder.render("a.html#square").pixel(55, 30), Some(WHITE));
}

#[test]
fn a_figure_takes_the_same_options() {
    let folder = page_with(
        "<style>@keyframes a { to { height: 200px } } @media (prefers-color-scheme: dark) {\
           :target { animation: a 1s forwards } }</style><div id=a style='height: 0'></div>",
    );
    let comment = "<!-- figure: scene=a.html#a name=a size=50x50 time=end color-scheme=dark full-page blank -->";
    folder.write("a.md", comment);
    folder.run("figures a.md --out-dir .").ends(0);
    assert_eq!(size(&decode(&folder.read("a.png"))), (50, 200));
}

fn square_rect(x: u32, y: u32, side: u32) -> PixelRect {
    PixelRect {
        x,
        y,
        width: side,
        height: side,
    }
}

#[test]
fn masks_are_in_the_pixels_of_the_picture() {
    let markup = format!("{SQUARE}<div hidden></div>");
    let masks = |scale, set: &dyn Fn(&mut Still)| {
        let mut options = Options::default();
        options.scale = scale;
        let mut page = Page::from_markup(&markup, "a.html", &options).unwrap();

        let mut still = Still::default();
        still.masks = vec!["div".into()];
        set(&mut still);
        still.draw(&mut page).map(|shot| shot.masks)
    };

    assert_eq!(masks(1.0, &|_| {}).unwrap(), [square_rect(20, 20, 40)]);
    assert_eq!(masks(2.0, &|_| {}).unwrap(), [square_rect(40, 40, 80)]);

    let of_element = masks(1.0, &|still| {
        still.framing.area = Area::Element("div".into())
    });
    assert_eq!(of_element.unwrap(), [square_rect(0, 0, 40)]);

    let of_filmstrip = masks(1.0, &|still| {
        still.framing.crop = Some(3);
        still.times = vec![Time::START; 2];
    });
    assert_eq!(
        of_filmstrip.unwrap(),
        [square_rect(3, 3, 40), square_rect(65, 3, 40)]
    );

    let absent = masks(1.0, &|still| still.masks = vec![".advert".into()]);
    assert_eq!(absent.unwrap(), []);

    let invalid = masks(1.0, &|still| still.masks = vec!["]".into()]);
    assert!(matches!(
        invalid,
        Err(Error::Page(PageError::InvalidSelector(_)))
    ));
}

//! The page beyond its viewport.

use kurbo::Rect;
use multiplane_html::State;

use crate::{GREEN, Site, WHITE, draw};

const LARGE: &str = "<div style='width: 150px; height: 300px'></div>";

#[test]
fn the_scroll_area_holds_what_the_visitor_can_reach() {
    for (body, width, height) in [
        ("", 100.0, 100.0),
        (LARGE, 150.0, 300.0),
        (
            &format!("<div style='overflow-x: clip; height: 9px'>{LARGE}"),
            100.0,
            300.0,
        ),
        ("<p style='margin: 0 0 20px; height: 200px'>", 100.0, 220.0),
        (
            "<div style='position: absolute; top: 400px; height: 9px; width: 9px'>",
            100.0,
            409.0,
        ),
        (
            "<div style='height: 50px; translate: 0 200px'>",
            100.0,
            250.0,
        ),
        (
            "<div style='translate: 0 200px'><div style='height: 50px'><p style='margin: 0; height: 70px'>",
            100.0,
            270.0,
        ),
        (
            "<div style='position: fixed; top: 400px; height: 9px'>",
            100.0,
            100.0,
        ),
        (
            &format!("<div style='overflow: auto; height: 50px'>{LARGE}"),
            100.0,
            100.0,
        ),
        (
            &format!("<style>body {{ overflow-x: hidden }}</style>{LARGE}"),
            100.0,
            300.0,
        ),
        (
            &format!("<style>html {{ overflow: hidden }}</style>{LARGE}"),
            100.0,
            100.0,
        ),
        (
            &format!("<style>html, body {{ height: 100% }}</style>{LARGE}"),
            150.0,
            300.0,
        ),
    ] {
        let area = Site::of_html(body).open().scroll_area(0.0).unwrap();
        assert_eq!(area, Rect::new(0.0, 0.0, width, height), "{body}");
    }
}

#[test]
fn the_area_of_a_scrolled_page_starts_before_the_viewport() {
    let mut site = Site::of_html(LARGE);
    site.options.states.push(State::Scroll {
        selector: None,
        x: 10.0,
        y: 999.0,
    });
    let area = site.open().scroll_area(0.0).unwrap();
    assert_eq!(area, Rect::new(-10.0, -200.0, 140.0, 100.0));
}

#[test]
fn the_canvas_covers_the_painted_area() {
    for style in [
        "html { background: green }",
        "body { background: linear-gradient(green, green) 0 0 / 7px 7px }",
        "html { background: green } div { backdrop-filter: blur(2px) }",
        "html { background: green; overflow: hidden }",
    ] {
        let mut page = Site::of_html(&format!("<style>{style}</style>{LARGE}")).open();
        assert_eq!(draw(&mut page, 0.0, 300).last(), Some(&WHITE), "{style}");

        page.set_painted_area(Rect::new(0.0, 0.0, 100.0, 300.0));
        let pixels = draw(&mut page, 0.0, 300);
        assert!(pixels.iter().all(|&pixel| pixel == GREEN), "{style}");

        page.set_painted_area(Rect::ZERO);
        assert_eq!(draw(&mut page, 0.0, 300).last(), Some(&WHITE), "{style}");
    }
}

#[test]
fn a_right_to_left_page_overflows_to_the_left() {
    let site = Site::of_html(&format!("<style>html {{ direction: rtl }}</style>{LARGE}"));
    let area = site.open().scroll_area(0.0).unwrap();
    assert_eq!(area, Rect::new(-50.0, 0.0, 100.0, 300.0));
}

#[test]
fn a_short_page_in_quirks_mode_fits_the_viewport() {
    for markup in ["<p>Text", "<div style='margin: 20px 0'>Text</div>"] {
        let site = Site::new(&[("page.html", markup.as_bytes())]);
        let area = site.open().scroll_area(0.0).unwrap();
        assert_eq!(area, Rect::new(0.0, 0.0, 100.0, 100.0), "{markup}");
    }
}

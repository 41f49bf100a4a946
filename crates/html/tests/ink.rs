//! How far each element's paint reaches.

use kurbo::Rect;
use multiplane_html::{Options, Page};

/// The ink of a box at (100, 100) that is 40 by 20, given its own style and its parent's.
fn ink(own: &str, parent: &str) -> Option<Rect> {
    let markup = format!(
        "<!DOCTYPE html><div style='position: absolute; left: 100px; top: 100px; {parent}'>\
         <p style='margin: 0; width: 40px; height: 20px; {own}'>"
    );
    let page = Page::from_markup(&markup, "a.html", &Options::default()).unwrap();
    let index = page.select("p").unwrap()[0];
    Some(page.inspect(0.0).unwrap().ink(index)?.round())
}

#[test]
fn shadows_outlines_and_filters_reach_past_the_box() {
    for (own, [x0, y0, x1, y1]) in [
        ("", [100, 100, 140, 120]),
        ("opacity: 0", [100, 100, 140, 120]),
        ("box-shadow: inset 0 0 9px 9px", [100, 100, 140, 120]),
        ("box-shadow: 10px 0 4px 1px", [100, 93, 157, 127]),
        (
            "outline: 2px solid; outline-offset: 3px",
            [95, 95, 145, 125],
        ),
        ("filter: drop-shadow(0 30px 0)", [100, 100, 140, 150]),
        ("box-shadow: 10px 0; rotate: 90deg", [110, 90, 130, 140]),
    ] {
        let expected = Rect::new(x0.into(), y0.into(), x1.into(), y1.into());
        assert_eq!(ink(own, ""), Some(expected), "{own}");
    }
}

#[test]
fn ancestors_clip_and_filter_it() {
    let clipped = ink("", "height: 5px; overflow: hidden");
    assert_eq!(clipped, Some(Rect::new(100.0, 100.0, 140.0, 105.0)));

    let blurred = ink("", "filter: blur(2px)");
    assert_eq!(blurred, Some(Rect::new(94.0, 94.0, 146.0, 126.0)));

    assert_eq!(ink("translate: 500px", "overflow: hidden"), None);
    assert_eq!(ink("display: none", ""), None);
}

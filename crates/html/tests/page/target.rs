//! The fragment of a URL: `:target`, and scrolling to it.

use multiplane_html::State;

use crate::{GREEN, SVG, Site, WHITE};

const GREEN_TARGET: &str =
    "<style>:target { background: green } p { margin: 0; height: 20px }</style>";

fn site(body: &str, fragment: &str) -> Site {
    let mut site = Site::of_html(body);
    site.options.fragment = Some(fragment.into());
    site
}

#[test]
fn a_fragment_names_an_id_or_an_anchor() {
    let body = "<a name=x></a><p id=x><p id=x><a name=old></a><p id=é><p id=%41><p id=A><p id=''>";
    for (fragment, expected) in [
        ("x", Some("a + p#x")),
        ("old", Some("[name=old]")),
        ("é", Some("#é")),
        ("%C3%A9", Some("#é")),
        ("%41", Some("[id='%41']")),
        ("X", None),
        ("", None),
    ] {
        let page = site(body, fragment).open();
        let expected = page.select(expected.unwrap_or("nothing")).unwrap();
        assert_eq!(page.select(":target").unwrap(), expected, "{fragment}");
    }
}

#[test]
fn the_target_is_scrolled_to_the_top_of_each_scroller() {
    let gap = "<div style='height: 300px'></div>";
    for body in [
        format!("{gap}<p id=x></p>{gap}"),
        format!("{gap}<div style='overflow: auto; height: 50px'>{gap}<p id=x></p>{gap}</div>{gap}"),
        format!("{gap}<p id=x style='position: fixed; top: 0; width: 9px'></p>{gap}"),
    ] {
        let pixels = site(&format!("{GREEN_TARGET}{body}"), "x").pixels();
        assert_eq!(
            [pixels[0], pixels[1900], pixels[2000]],
            [GREEN, GREEN, WHITE],
            "{body}"
        );
    }
}

#[test]
fn a_scroll_state_overrules_the_fragment() {
    let mut site = site(
        "<div style='height: 300px'></div><div id=x style='height: 300px'>",
        "x",
    );
    assert_eq!(site.open().scroll_area(0.0).unwrap().y0, -300.0);

    site.options.states.push(State::Scroll {
        selector: None,
        x: 0.0,
        y: 5.0,
    });
    assert_eq!(site.open().scroll_area(0.0).unwrap().y0, -5.0);
}

#[test]
fn frames_and_images_have_targets_of_their_own() {
    let frame = format!("<body style='margin: 0'>{GREEN_TARGET}<p id=x>");
    let image = format!(
        "{SVG}<style>:target {{ fill: green }}</style><rect id='x' fill='white' width='40' height='40'/></svg>"
    );
    for (pair, name, file) in [
        (
            "<iframe src=a.html#x></iframe><iframe src=a.html></iframe>",
            "a.html",
            frame,
        ),
        ("<img src=a.svg#x><img src=a.svg#y>", "a.svg", image),
    ] {
        let page = format!(
            "<style>* {{ margin: 0; border: 0 }} iframe, img {{ float: left; width: 40px }}</style>{pair}"
        );
        let site = Site::new(&[("page.html", page.as_bytes()), (name, file.as_bytes())]);
        let pixels = site.pixels();
        assert_eq!([pixels[0], pixels[50]], [GREEN, WHITE], "{pair}");
    }
}

//! Which part of a page a picture shows, and at which instant.

use multiplane::raster::PixelRect;
use multiplane::{Area, Error, Options, Page, PageError, Still, Time};

use crate::{Folder, GREEN, SQUARE, WHITE, size};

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

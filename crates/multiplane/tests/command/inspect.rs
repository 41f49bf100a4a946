use multiplane::raster::kurbo::Point;
use multiplane::{Options, Page};
use serde_json::{Value, json};

use crate::Folder;

fn card() -> Folder {
    Folder::with(&[
        (
            "a.html",
            "<!DOCTYPE html><link rel=stylesheet href=card.css><div id=card><p id=face></div>",
        ),
        (
            "card.css",
            "body, p { margin: 0 }
             #card { width: 100px; transform-style: preserve-3d; translate: 50%;
               overflow: hidden }
             #face { height: 40px; animation: 2s linear turn }
             @keyframes turn { to { transform: rotateY(360deg) } }",
        ),
    ])
}

#[test]
fn it_says_what_flattens_an_element() {
    card()
        .run("inspect a.html")
        .ends(0)
        .says("asks for preserve-3d but is flattened by `overflow: hidden` (card.css:3)");
}

#[test]
fn json_has_resolved_values_corners_and_facing_at_a_time() {
    let run = card().run("inspect a.html --json --select #face --time 1");
    let output: Value = serde_json::from_str(&run.ends(0).out).unwrap();
    let [face] = &output["elements"].as_array().unwrap()[..] else {
        panic!("{output}")
    };

    assert_eq!(
        face["resolved"]["transform"],
        "matrix3d(-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1)"
    );
    assert_eq!(face["resolved"]["transform-origin"], "50px 20px");
    assert_eq!(face["id"], "face");
    assert_eq!(face["facing"], "back");
    assert_eq!(face["corners"][0], json!([150.0, 0.0]));
}

#[test]
fn the_library_maps_hits_to_elements() {
    let page = Page::open(card().path("a.html"), &Options::default()).unwrap();
    let inspection = page.inspect(1.0).unwrap();

    let hit = &inspection.hit_test(Point::new(60.0, 10.0)).unwrap()[0];
    assert_eq!(
        inspection.elements()[hit.element].id.as_deref(),
        Some("face")
    );
    assert_eq!(hit.point, Point::new(90.0, 10.0));
}

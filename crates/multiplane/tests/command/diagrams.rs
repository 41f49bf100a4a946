//! What `diagram` shows of a scene.

use multiplane::Picture;

use crate::{Folder, GREEN, count, decode, words};

/// Green cards of 100 pixels under a perspective, each with its own attributes.
fn cards(distance: u32, attributes: &[&str]) -> String {
    let mut markup = format!(
        "<!DOCTYPE html><style>p {{ position: absolute; inset: 0; margin: 0; background: green }}\
         </style><div style='margin: 90px; width: 100px; height: 100px; perspective: {distance}px'>"
    );
    for own in attributes {
        markup += &format!("<p {own}></p>");
    }
    markup
}

fn diagram(folder: &Folder, options: &str) -> Picture {
    let call = format!("diagram a.html -o - --width 300 {options}");
    decode(&folder.run(call.trim_end()).ends(0).bytes)
}

#[test]
fn a_plane_that_is_seen_edge_on_is_a_line() {
    let folder = Folder::with(&[("a.html", &cards(300, &["style='translate: 0 0 100px'"]))]);
    for view in ["90,0", "0,90"] {
        let picture = diagram(&folder, &format!("--view {view}"));
        assert!((80..600).contains(&count(&picture, GREEN)), "{view}");
    }
}

#[test]
fn both_distances_are_marked() {
    let folder = Folder::with(&[(
        "a.html",
        &cards(300, &["id=a style='translate: 0 0 100px'"]),
    )]);
    let svg = folder.svg("diagram a.html --width 300");

    for label in ["Z = 100px", "d = 300px", "#a"] {
        assert!(words(&svg).contains(&label), "{label}");
    }
}

#[test]
fn a_distant_eye_leaves_the_planes_their_size_and_their_turn() {
    let folder = Folder::with(&[("a.html", &cards(20_000, &["style='rotate: y 40deg'"]))]);

    assert!(count(&diagram(&folder, ""), GREEN) > 1000);
    assert!(words(&folder.svg("diagram a.html --width 300")).contains(&"rotate: y 40deg"));
}

#[test]
fn the_author_chooses_what_is_named() {
    let turned = [
        "class=cell style='rotate: y 10deg'",
        "class=cell style='rotate: y 70deg'",
        "class=cell style='rotate: y 130deg'",
    ];
    let folder = Folder::with(&[("a.html", &cards(300, &turned))]);
    let names = |options: &str| {
        let svg = folder.svg(&format!("diagram a.html --width 300{options}"));
        let is_name = |label: &&str| label.contains("cell");
        words(&svg)
            .into_iter()
            .filter(is_name)
            .collect::<Vec<_>>()
            .join(", ")
    };

    assert_eq!(names(""), "p.cell ×3");
    assert_eq!(names(" --select p:first-child"), "p.cell");
    assert_eq!(names(" --label [class=cell]=a␣cell"), "a cell");
}

#[test]
fn exploding_parts_the_layers_of_z_index() {
    let stack = "<!DOCTYPE html><style>p { position: absolute; width: 90px; height: 90px }</style>\
        <p style='z-index: 2; background: red'><p style='z-index: 1; background: green'>";
    let folder = Folder::with(&[("a.html", stack)]);

    assert!(count(&diagram(&folder, "--explode 90"), GREEN) > 500);
}

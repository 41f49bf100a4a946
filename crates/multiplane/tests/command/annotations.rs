//! `--annotate`, `--label` and `--panels`.

use crate::{Folder, GREEN, WHITE, count, decode, size, words};

/// The colour of an origin's dot, on light paper and on dark.
const RED: [u8; 4] = [207, 34, 46, 255];
const LIGHT_RED: [u8; 4] = [255, 123, 114, 255];

/// A green square of 60 pixels at (40, 40), with more declarations.
fn square(declarations: &str) -> String {
    format!(
        "<!DOCTYPE html><div style='position: absolute; left: 40px; top: 40px; \
         width: 60px; height: 60px; background: green; {declarations}'></div>"
    )
}

#[test]
fn a_ghost_stands_where_the_box_would_be() {
    let folder = Folder::with(&[("a.html", &square("translate: 100px 100px"))]);
    let picture = folder.render("a.html --size 300x240 --annotate ghost");

    assert_eq!(size(&picture), (300, 240));
    assert_eq!(count(&picture, GREEN), 60 * 60);
    let [red, green, ..] = picture.pixel(70, 70).unwrap();
    assert!(green > red && red > 200, "the ghost is pale green");
    assert_eq!(picture.pixel(110, 70), Some(WHITE));
}

#[test]
fn an_origin_is_projected_with_its_box() {
    // Half-way to the eye at (0, 0), the origin at (70, 70) appears twice as far out.
    let scene = square("translate: 0 0 100px")
        + "<style>body { margin: 0; perspective: 200px; perspective-origin: 0 0 }</style>";
    let folder = Folder::with(&[("a.html", &scene)]);

    let light = folder.render("a.html --size 400x240 --annotate origin");
    assert_eq!(light.pixel(140, 140), Some(RED));

    let dark = folder.render("a.html --size 400x240 --annotate origin --color-scheme dark");
    assert_eq!(dark.pixel(140, 140), Some(LIGHT_RED));
    assert_eq!(dark.pixel(399, 239), Some([18, 18, 18, 255]));
}

#[test]
fn each_step_is_named_as_it_was_written() {
    let scene = square("scale: 2; transform: translate(50%, 10px) rotateX(30deg)");
    let folder = Folder::with(&[("a.html", &scene)]);

    let svg = folder.svg("render a.html --size 300x240 --annotate steps");
    assert_eq!(
        words(&svg),
        ["scale: 2", "translate(50%, 10px)", "rotateX(30deg)"]
    );
}

#[test]
fn paths_boxes_and_sizes_are_named() {
    let moving = square("offset: ray(90deg) 50%; clip-path: circle()");
    let still = square("rotate: 10deg; background: linear-gradient(red, blue)");
    let folder = Folder::with(&[("moving.html", &moving), ("still.html", &still)]);

    let svg = folder.svg("render moving.html --size 300x240 --annotate path,boxes,origin");
    assert_eq!(
        words(&svg),
        [
            "containing block",
            "clip-path",
            "offset-path",
            "anchor point"
        ]
    );

    let svg = folder.svg("render still.html --size 300x240 --annotate sizes,gradient");
    assert_eq!(words(&svg)[..3], ["60px", "60px", "gradient line"]);
}

#[test]
fn a_label_leaves_a_picture_that_its_subject_fills() {
    let folder = Folder::with(&[("a.html", &square("left: 0; top: 0"))]);
    let picture = folder.render("a.html --size 60x60 --label div=a␣square");

    assert_ne!(size(&picture), (60, 60));
    assert!(
        count(&picture, GREEN) > 60 * 60 - 30,
        "only its line touches the square"
    );
}

#[test]
fn panels_show_without_and_with() {
    let folder = Folder::with(&[("a.html", &square("translate: 80px"))]);

    let picture = folder.render("a.html --size 200x120 --panels");
    let squares = [70, 150, 216 + 70, 216 + 150].map(|x| picture.pixel(x, 70) == Some(GREEN));
    assert_eq!(squares, [true, false, false, true]);

    let svg = folder.svg("render a.html --size 200x120 --panels=translate --caption Before");
    assert_eq!(words(&svg), ["Before", "with translate"]);
}

#[test]
fn a_filmstrip_shows_its_times() {
    let folder = Folder::with(&[("a.html", &square(""))]);
    let svg = folder.svg("render a.html --size 120x120 --time 0,250ms --annotate times");
    assert_eq!(words(&svg), ["0s", "0.25s"]);
}

#[test]
fn what_cannot_be_marked_is_refused() {
    let crowd = square("rotate: 1deg").repeat(201);
    let folder = Folder::with(&[("a.html", &square("")), ("crowd.html", &crowd)]);

    folder
        .run("render a.html -o - --label .typo=x")
        .refuses("`.typo`");
    folder
        .run("render crowd.html -o - --size 9x9 --annotate ghost")
        .refuses("see --select");
    folder
        .run("render a.html -o - --annotate ghosts")
        .ends(2)
        .says("expected ghost,");
}

#[test]
fn attributes_annotate_a_figure_on_dark_paper() {
    let document = "```css figure: name=a annotate crop size=300x300\nrotate: 30deg\n```\n";
    let folder = Folder::with(&[("a.md", document)]);
    folder
        .run("figures a.md --out-dir . -- --color-scheme dark")
        .ends(0);

    let picture = decode(&folder.read("a.png"));
    assert_eq!(picture.pixel(0, 0), Some([18, 18, 18, 255]));
    assert!(count(&picture, LIGHT_RED) > 20);
}

#[test]
fn a_pseudo_element_is_marked_and_selected_apart_from_its_element() {
    let scene = square("rotate: 5deg")
        + "<style>div::after { content: ''; display: block; height: 20px; scale: 2 }</style>";
    let folder = Folder::with(&[("a.html", &scene)]);
    let call = "render a.html --size 300x240 --annotate steps";

    let all = folder.svg(call);
    assert_eq!(words(&all), ["rotate: 5deg", "scale: 2"]);
    let element = folder.svg(&format!("{call} --select div"));
    assert_eq!(words(&element), ["rotate: 5deg"]);
    let pseudo = folder.svg(&format!("{call} --select div::after"));
    assert_eq!(words(&pseudo), ["scale: 2"]);
}

#[test]
fn a_letter_that_no_font_has_is_warned_of() {
    let folder = Folder::with(&[("a.html", &square(""))]);

    for words in ["--label div=\u{6f22}", "--caption \u{6f22}"] {
        let call = format!("render a.html --size 300x240 -o out.svg {words}");
        let run = folder.run(&call).ends(0);
        assert!(
            run.err
                .contains("a caption, no font has a glyph for U+6F22")
        );
    }
}

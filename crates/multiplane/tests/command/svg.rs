//! SVG files from `render` and `figures`.

use crate::{Folder, GREEN, SQUARE, words};

const EXAMPLE: &str = "# Card\n\n```html\n<p>one</p>\n```\n\n![A line of text](card.svg)\n";
const HAND_DRAWN: &str = "<svg><text>multiplane figures</text></svg>";

#[test]
fn only_what_svg_cannot_say_is_embedded() {
    let scene = |background: &str| {
        format!(
            "<!DOCTYPE html><p style='width: 90px; border: 3px solid; border-radius: 9px; \
             transform: perspective(200px) rotateY(40deg); background: {background}'>text"
        )
    };
    let plain = scene("teal");
    let shaded = scene("linear-gradient(teal, gold)");
    let folder = Folder::with(&[("plain.html", &plain), ("shaded.html", &shaded)]);

    let svg = folder.svg("render plain.html --size 200x100");
    assert!(!svg.contains("<image"));
    assert_eq!(
        svg,
        folder.svg("render plain.html --size 200x100 --threads 1")
    );

    let svg = folder.svg("render shaded.html --size 200x100");
    assert_eq!(svg.matches("<image").count(), 1);
    assert_eq!(
        svg.matches("<path").count(),
        3,
        "its edge, the border and the text"
    );
}

#[test]
fn a_letter_is_defined_once() {
    let folder = Folder::with(&[("a.html", "<!DOCTYPE html><p>abab<p style='rotate: 1deg'>ba")]);
    let svg = folder.svg("render a.html --size 200x100");

    assert_eq!(svg.matches("<path").count(), 2);
    assert_eq!(svg.matches("<use").count(), 6);
}

#[test]
fn text_and_names_stay_text() {
    let scene = format!("<title>&lt;/title>&lt;script>\u{1}</title>{SQUARE}&lt;b> &amp; c");
    let folder = Folder::with(&[("a.html", &scene)]);
    let svg = folder.svg("render a.html --size 200x100 --label div=<g>");

    assert!(svg.contains("<title>&lt;/title&gt;&lt;script&gt; </title>"));
    assert_eq!(words(&svg).join("; "), "&lt;b&gt; &amp; c; &lt;g&gt;");
    assert_eq!(folder.render("out.svg").pixel(40, 40), Some(GREEN));
}

#[test]
fn the_description_has_the_words_as_they_show() {
    let scene = "<style>p::before { content: 'un' }</style><p>br<b>ok</b>en<br>line<p hidden>no</p>\
        <input value=typed><svg><text y=20>dra<tspan>wn</tspan></text></svg>";
    let folder = Folder::with(&[("a.html", scene)]);

    let svg = folder.svg("render a.html --size 400x300");
    assert_eq!(words(&svg), ["unbroken line typed drawn"]);
}

#[test]
fn another_letter_renames_none_of_the_rest() {
    let folder = Folder::with(&[("a.html", "<p>bc"), ("b.html", "<p>abc")]);
    let before = folder.svg("render a.html --size 200x100");
    let after = folder.svg("render b.html --size 200x100");

    let letters: Vec<&str> = before
        .lines()
        .filter(|line| line.contains(" id="))
        .collect();
    assert_eq!(letters.len(), 2);
    assert!(letters.iter().all(|letter| after.contains(letter)));
}

#[test]
fn the_check_covers_svg_figures() {
    let folder = Folder::with(&[("a.md", EXAMPLE)]);
    let check = || folder.run("figures a.md --out-dir . --check");

    check().ends(1).says("missing ./card.svg");
    folder.run("figures a.md --out-dir .").ends(0);
    check().ends(0);

    let svg = String::from_utf8(folder.read("card.svg")).unwrap();
    assert!(svg.contains("<title>A line of text</title>"));
    folder.write("card.svg", svg.replace('\n', "\r\n"));
    check().ends(0);
    folder.write("card.svg", svg.replace("</svg>", "<circle r='9'/></svg>"));
    check().ends(1).says("stale ./card.svg");

    folder.write("a.md", EXAMPLE.replace("card.svg", "other.svg"));
    folder
        .run("figures a.md --out-dir .")
        .says("orphan ./card.svg");
}

#[test]
fn a_hand_drawn_svg_is_replaced_only_by_force() {
    let folder = Folder::with(&[("a.md", EXAMPLE), ("card.svg", HAND_DRAWN)]);

    folder
        .run("figures a.md --out-dir .")
        .refuses("was not written by `figures`");
    assert_eq!(folder.read("card.svg"), HAND_DRAWN.as_bytes());
    folder
        .run("figures a.md --out-dir . --force=card.svg")
        .says("wrote ./card.svg");
}

#[test]
fn a_block_that_has_a_png_leaves_the_drawing_beside_it_alone() {
    let (without_picture, _) = EXAMPLE.split_once("![").unwrap();
    let folder = Folder::with(&[("a.md", without_picture), ("card.svg", HAND_DRAWN)]);
    folder
        .run("figures a.md --out-dir .")
        .says("wrote ./card.png");

    folder.write("a.md", EXAMPLE);
    folder.run("figures a.md --out-dir . --check").ends(0);
}

#[test]
fn an_object_or_a_picture_with_its_own_markup_is_a_figure() {
    let document = "<div class=example><pre>rotate: 9deg</pre><object data=a.svg></object>\
        <img src=b.svg data-figure='html=<p>b'></div>";
    let folder = Folder::with(&[("a.bs", document)]);

    let run = folder
        .run("figures a.bs --out-dir . -- --size 99x99")
        .ends(0);
    assert_eq!(run.out, "wrote ./a.svg\nwrote ./b.svg\n");
}

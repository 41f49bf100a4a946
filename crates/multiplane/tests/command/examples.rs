//! Examples in the forms that editors write them.

use multiplane::Picture;

use crate::{Folder, GREEN, SQUARE, WHITE, decode, size};

const BLUE: [u8; 4] = [0, 0, 255, 255];

fn picture(folder: &Folder, name: &str) -> Picture {
    decode(&folder.read(name))
}

/// The colour of the place where [`SQUARE`] is.
fn square_color(folder: &Folder, name: &str) -> [u8; 4] {
    picture(folder, name).pixel(30, 30).unwrap()
}

/// Draws a document's figures in a small viewport, and gives what was written.
#[track_caller]
fn draw(folder: &Folder, arguments: &str) -> String {
    let call = format!("figures {arguments} --out-dir . -- --size=100x100");
    folder.run(&call).ends(0).out
}

#[test]
fn bare_declarations_style_a_default_box() {
    let source = "<div class=example><pre>width: 60px; height: 20px;\nbackground: green</pre>\
                  <img src=box.png width=80 height=40></div>\
                  <div class=example><pre>color: red</pre></div>";
    let folder = Folder::with(&[("a.bs", source)]);
    assert_eq!(draw(&folder, "a.bs"), "wrote ./box.png\n");

    let picture = picture(&folder, "box.png");
    assert_eq!(size(&picture), (80, 40));
    assert_eq!(picture.pixel(9, 10), Some(WHITE));
    assert_eq!(picture.pixel(10, 10), Some(GREEN));
    assert_eq!(picture.pixel(69, 29), Some(GREEN));
}

#[test]
fn the_style_sheet_beats_the_default_box() {
    let source = "```css\nrotate: 90deg\n```\n![](a.png)";
    let folder = Folder::with(&[("a.md", source), ("a.css", "div { background: green }")]);
    draw(&folder, "a.md --style a.css");
    assert_eq!(square_color(&folder, "a.png"), GREEN);
}

#[test]
fn bare_declarations_style_what_on_names_and_do_not_add_up() {
    let source = format!(
        "```html figure: skip\n{SQUARE}\n```\n\n\
         ```css\ntranslate: 30px\n```\n![](moved.png)\n\n\
         ```css\nborder-left: 20px solid blue\n```\n![](edged.png)"
    );
    let folder = Folder::with(&[("a.md", &source)]);
    draw(&folder, "a.md --attribute on=#square");

    assert_eq!(square_color(&folder, "moved.png"), WHITE);
    assert_eq!(picture(&folder, "moved.png").pixel(80, 30), Some(GREEN));
    assert_eq!(square_color(&folder, "edged.png"), BLUE);

    let check = folder.run("figures a.md --out-dir . --check --attribute on=#absent");
    check.ends(1).says("`#absent` matches nothing");
}

#[test]
fn a_bare_value_takes_a_property() {
    let source = "<div class=example><pre>linear-gradient(red, red);\nlinear-gradient(green, green);</pre>\
                  <img src=a.png></div>";
    let folder = Folder::with(&[("a.bs", source)]);
    assert_eq!(draw(&folder, "a.bs"), "");

    draw(&folder, "a.bs --attribute property=background");
    assert_eq!(picture(&folder, "a.png").pixel(0, 0), Some(GREEN));

    folder.write("a.bs", source.replace("<pre>", "<pre data-figure=crop>"));
    let list = folder.run("figures a.bs --out-dir . --list");
    list.ends(0).says("give it a `property`");

    let misspelled = folder.run("figures a.bs --out-dir . --attribute propery=background");
    misspelled.refuses("unexpected attribute 'propery'");
}

#[test]
fn a_pair_before_a_picture_is_one_figure_in_either_order() {
    let markup = format!("```html\n{SQUARE}\n```\n");
    let css = "```css\n#square { background: blue !important }\n```\n";

    for pair in [format!("{markup}{css}"), format!("{css}{markup}")] {
        let folder = Folder::with(&[("a.md", &format!("# Card\n{pair}![](card.png)"))]);
        assert_eq!(draw(&folder, "a.md"), "wrote ./card.png\n");
        assert_eq!(square_color(&folder, "card.png"), BLUE);
    }

    let folder = Folder::with(&[("a.md", &format!("# Card\n{markup}{css}"))]);
    assert_eq!(
        draw(&folder, "a.md"),
        "wrote ./card.png\nwrote ./card-2.png\n"
    );
}

#[test]
fn the_fences_of_a_live_sample_are_one_figure() {
    let source = format!(
        "```css live-sample___one\n#square {{ background: blue !important; wrong: 1 }}\n```\n\
         # Further down\n\
         ```html hidden live-sample___one live-sample___two\n{SQUARE}\n```\n\
         ```js live-sample___one\nrun();\n```\n\
         ```css live-sample___two\n#square {{ opacity: 1 }}\n```\n"
    );
    let folder = Folder::with(&[("a.md", &source)]);
    let run = folder
        .run("figures a.md --out-dir .")
        .ends(0)
        .says("a.md:2:");

    assert_eq!(run.out, "wrote ./one.png\nwrote ./two.png\n");
    assert_eq!(square_color(&folder, "one.png"), BLUE);
    assert_eq!(square_color(&folder, "two.png"), GREEN);
}

#[test]
fn rules_for_a_later_state_are_kept_for_it() {
    let source = format!(
        "```html\n{SQUARE}\n```\n\
         ```css\ndiv.on {{ background: blue !important }} div.off {{ opacity: 0 }}\n```\n\
         ```css figure: name=rest\ndiv {{ opacity: 1 }}\n```\n\
         ```css figure: name=on class=div=on\ndiv {{ opacity: 1 }}\n```\n"
    );
    let folder = Folder::with(&[("a.md", &source)]);
    draw(&folder, "a.md");

    assert_eq!(square_color(&folder, "rest.png"), GREEN);
    assert_eq!(square_color(&folder, "on.png"), BLUE);
}

#[test]
fn included_code_and_documents_are_followed() {
    let shown = "<figure><img src=a.png></figure></div>";
    let code =
        format!("<div class=example><pre class=include-code>\npath: ../code/a.html\n</pre>{shown}");

    for (name, source) in [
        ("a.md", "```html\n{{#include code/a.html}}\n```\n![](a.png)"),
        ("a.md", "{{#include parts/a_b.md}}"),
        ("a.bs", "<pre class=include>\npath: parts/a.bs\n</pre>"),
    ] {
        let folder = Folder::with(&[
            (name, source),
            ("code/a.html", SQUARE),
            ("parts/a.bs", &code),
            (
                "parts/a_b.md",
                "```html\n{{#include ../code/a.html:1}}\n```\n![](a.png)",
            ),
        ]);
        assert_eq!(draw(&folder, name), "wrote ./a.png\n", "{source}");
        assert_eq!(square_color(&folder, "a.png"), GREEN);
    }
}

#[test]
fn an_include_that_cannot_be_followed_says_why() {
    for (source, reason) in [
        (
            "```html\n{{#include absent.html}}\n```\n![](a.png)",
            "cannot read",
        ),
        (
            "```html\n{{#include ../a.html}}\n```\n![](a.png)",
            "outside the root",
        ),
        ("{{#include a.md}}", "includes itself"),
    ] {
        let folder = Folder::with(&[("site/a.md", source), ("a.html", SQUARE)]);
        let run = folder.run("figures site/a.md --out-dir site --check -- --root=site");
        run.ends(1).says(reason);
    }
}

#[test]
fn a_srcset_gives_the_name_and_the_scale() {
    let source = format!(
        "<div class=example><xmp>{SQUARE}</xmp>\
         <figure><img srcset='dense.png 2x' width=70 height=60></figure></div>"
    );
    let folder = Folder::with(&[("a.bs", &source)]);
    draw(&folder, "a.bs");
    assert_eq!(size(&picture(&folder, "dense.png")), (140, 120));
}

#[test]
fn the_paths_of_several_documents_start_from_each() {
    let source = |path| format!("```html\n{SQUARE}\n```\n![]({path})");
    let folder = Folder::with(&[
        ("one/a.md", &source("a.png")),
        ("two/a.md", &source("a.png")),
        ("three/a.md", &source("../images/a.png")),
    ]);

    let written = draw(&folder, "one/a.md two/a.md");
    assert_eq!(written, "wrote ./one/a.png\nwrote ./two/a.png\n");
    assert_eq!(draw(&folder, "one/a.md --check"), "");
    assert_eq!(draw(&folder, "three/a.md"), "wrote ./images/a.png\n");
}

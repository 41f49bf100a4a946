//! Nothing that was asked for, or that was there before, is lost without a word.

use crate::{Folder, SQUARE, size};

const DRAW: &str = "figures a.md --out-dir . -- --size=70x70";
const CHECK: &str = "figures a.md --out-dir . --check -- --size=70x70";

fn example(attributes: &str) -> String {
    format!("```html figure: {attributes}\n{SQUARE}\n```\n\n")
}

#[test]
fn a_figure_that_was_asked_for_and_not_drawn_fails_the_check() {
    for (block, is_asked_for) in [
        ("```css figure: name=b\nb { color: red }\n```", true),
        ("```css\nb { color: red }\n```\n![](b.png)", true),
        ("```html\n<b></b>\n```\n![](b.png)", true),
        ("```css\nb { color: red }\n```", false),
        ("```css\nb { color: red }\n```\n![](by-hand.png)", false),
        (
            "```css figure: skip\nb { color: red }\n```\n![](b.png)",
            false,
        ),
    ] {
        let source = example("name=a") + block;
        let folder = Folder::with(&[("a.md", &source), ("by-hand.png", "a drawing")]);
        folder.run(DRAW).ends(0);

        if is_asked_for {
            folder
                .run(CHECK)
                .ends(1)
                .says("undrawn ./b.png")
                .says("a.md:5: warning");
        } else {
            folder.run(CHECK).ends(0);
        }
    }
}

#[test]
fn a_picture_whose_block_is_gone_is_listed_and_kept() {
    let kept = example("name=kept");
    let gone = example("name=deep/gone") + &example("name=gone.gif duration=0.1");
    let folder = Folder::with(&[
        ("a.md", &format!("{kept}{gone}")),
        ("b.md", &example("name=other")),
        ("by-hand.png", "a drawing"),
    ]);
    folder
        .run("figures a.md b.md --out-dir . -- --size=70x70")
        .ends(0);
    assert_eq!(folder.run(CHECK).ends(0).out, "");

    folder.write("a.md", kept);
    let listed = "orphan ./deep/gone.png\norphan ./gone.gif\n";
    assert_eq!(folder.run(CHECK).ends(0).out, listed);
    assert_eq!(folder.run(DRAW).ends(0).out, listed);
    assert!(folder.path("gone.gif").exists());
}

#[test]
fn two_documents_cannot_write_one_name() {
    let folder = Folder::with(&[
        ("a.md", &example("name=x")),
        ("b.md", &example("name=x scale=2")),
    ]);
    folder
        .run("figures a.md b.md --out-dir .")
        .refuses("a.md and b.md both draw ./x.png");
    assert!(!folder.path("x.png").exists());

    folder.run(DRAW).ends(0);
    let before = folder.read("x.png");
    folder
        .run("figures b.md --out-dir . --force")
        .refuses("both draw ./x.png");
    assert!(folder.read("x.png") == before);

    // An example can move from one to the other.
    folder.write("a.md", "");
    folder
        .run("figures b.md --out-dir .")
        .ends(0)
        .says("wrote ./x.png");
}

#[test]
fn a_picture_further_down_the_text_is_not_claimed() {
    let with_prose = |prose| format!("# Ring\n{}{prose}![](a.png)", example(""));

    let folder = Folder::with(&[("a.md", &with_prose("One.\n\nTwo.\n\n"))]);
    assert_eq!(folder.run(DRAW).ends(0).out, "wrote ./ring.png\n");

    let folder = Folder::with(&[("a.md", &with_prose("It gives:\n\n"))]);
    assert_eq!(folder.run(DRAW).ends(0).out, "wrote ./a.png\n");

    // A figure stays one when the text grows.
    folder.write("a.md", with_prose("One.\n\nTwo.\n\n"));
    assert_eq!(folder.run(CHECK).ends(0).out, "");
}

#[test]
fn force_can_name_its_files() {
    let source = example("name=a") + &example("name=b");
    let folder = Folder::with(&[
        ("a.md", &source),
        ("out/a.png", "one"),
        ("out/b.png", "two"),
    ]);

    let run = folder.run("figures a.md --out-dir out --force=a.png");
    run.refuses("out/b.png was not written by `figures`");
    assert_eq!(folder.read("out/a.png"), b"one");

    let run = folder.run("figures a.md --out-dir out --force=a.png --force=out/b.png");
    assert_eq!(run.ends(0).out, "wrote out/a.png\nwrote out/b.png\n");
}

#[test]
fn a_crop_takes_the_ink_past_the_viewport() {
    for (style, expected) in [
        ("height: 900px", (40, 900)),
        ("height: 40px; margin: -15px", (40, 40)),
        ("height: 40px; box-shadow: -20px 90px green", (60, 130)),
        ("height: 40px; translate: 300px", (40, 40)),
    ] {
        let markup =
            format!("<!DOCTYPE html><div style='width: 40px; background: green; {style}'>");
        let folder = Folder::with(&[("a.html", &markup)]);
        let picture = folder.render("a.html --size 100x100 --crop=0");
        assert_eq!(size(&picture), expected, "{style}");
    }

    let folder = Folder::with(&[("a.html", "<pre>One line that is longer than the viewport")]);
    let narrow = folder.render("a.html --size 100x100 --crop");
    assert_eq!(narrow, folder.render("a.html --crop"));
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let folder = Folder::with(&[("a.html", SQUARE), ("a.md", &example("name=out.JPG"))]);
    for (call, format) in [
        ("render a.html -o out.pdf", "PDF"),
        ("render a.html -o out.gif", "GIF"),
        ("diagram a.html -o out.jpg", "JPG"),
        ("animate a.html -o out.mp4 --duration 1", "MP4"),
        ("animate a.html -o out.png --duration 1 --format gif", "PNG"),
        ("figures a.md --out-dir .", "JPG"),
    ] {
        folder.run(call).refuses(&format!("is named for {format}"));
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);

    folder.run("render a.html -o out.tmp --size 9x9").ends(0);
}

#[test]
fn a_scene_outside_the_root_is_not_read() {
    let folder = Folder::with(&[("outside.html", SQUARE), ("site/a.md", "")]);
    let mut attributes = vec!["scene=../outside.html", "scene=../outside.html css=p{}"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../outside.html", folder.path("site/link.html")).unwrap();
        attributes.push("scene=link.html");
    }

    for attributes in attributes {
        folder.write("site/a.md", format!("<!-- figure: {attributes} -->"));
        let run = folder.run("figures site/a.md --out-dir site -- --root=site");
        run.refuses("is outside the root");
    }
}

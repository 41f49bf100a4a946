//! Comparisons that would prove nothing.

use crate::{Project, Run, expected_png, matching, scene};

#[test]
fn a_scene_is_not_its_own_reference() {
    let project = Project::new();
    for url in [
        "a.html",
        "",
        "./a.html",
        "/reftests/%61.html",
        "#",
        "#absent",
        "?query",
    ] {
        project.write("reftests/a.html", matching(url, 0));
        project.run("").ends(1).says("it is its own reference");
    }

    project.write("reftests/reftest.list", "== a.html a.html");
    project.run("").ends(0);
}

#[cfg(unix)]
#[test]
fn nor_is_a_link_to_it() {
    let project = Project::new();
    project.write("reftests/a.html", matching("same.html", 0));
    std::os::unix::fs::symlink("a.html", project.path("reftests/same.html")).unwrap();
    project.run("").ends(1).says("0 passed");
}

#[test]
fn a_fragment_makes_an_element_the_target() {
    let project = Project::new();
    let page =
        "<!DOCTYPE html><style>p:target { color: red }</style><p id=one>a</p><div id=two></div>";
    project.write("reftests/a.html", page);

    for (line, code) in [
        ("== a.html#one a.html", 1),
        ("!= a.html#one a.html", 0),
        ("== a.html#two a.html", 0),
    ] {
        project.write("reftests/reftest.list", line);
        project.run("").ends(code);
    }

    project.write("suite/a.html", format!("{page}<link rel=match href=#one>"));
    project
        .run("suite")
        .ends(1)
        .says("differ from suite/a.html#one");
}

#[cfg(unix)]
#[test]
fn another_renderer_is_given_the_query_and_the_fragment() {
    let project = Project::new();
    project.write("reftests/a b.html", matching("?x=1#y", 0));
    project.write("shot.png", expected_png(|_| {}));
    project.write("render.sh", r#"echo "$2|$3|$4" >> log; cp shot.png "$1""#);

    let command = "sh render.sh {output} {scene} {path} {url}";
    Run::of(project.command("--renderer").arg(command)).ends(0);

    let log = project.text("log");
    let words: Vec<_> = log.lines().last().unwrap().split('|').collect();
    assert!(words[0].ends_with("/reftests/a b.html?x=1#y"), "{log}");
    assert!(words[1].ends_with("/reftests/a b.html"), "{log}");
    assert!(words[2].starts_with("file:///"), "{log}");
    assert!(words[2].ends_with("/reftests/a%20b.html?x=1#y"), "{log}");
}

#[test]
fn one_screenshot_does_not_stand_for_two_pictures() {
    let project = Project::new();
    project.write("reftests/a.html", scene("", 0));
    project.write("reftests/a.png", expected_png(|_| {}));
    project
        .run("--actual .")
        .ends(1)
        .says("both its screenshot and its reference");

    project.write("reftests/a.html", matching("#top", 0) + "<p id=top>");
    project.write("shots/reftests/a.png", expected_png(|_| {}));
    project.run("--actual shots").ends(1).says("a#top.png");
    project.write("shots/reftests/a#top.png", expected_png(|_| {}));
    project.run("--actual shots").ends(0);
}

#[cfg(target_os = "linux")]
#[test]
fn two_names_that_are_not_utf8_are_two_tests() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let project = Project::new();
    project.write("reftests/notes.txt", "");
    let path = |name: &[u8]| project.path("reftests").join(OsStr::from_bytes(name));
    std::fs::write(path(b"\xfe.html"), scene("", 0)).unwrap();
    std::fs::write(path(b"\xff.html"), scene("", 9)).unwrap();

    project.run("--bless").ends(0).says("2 blessed");
    assert!(path(b"\xfe.png").exists() && path(b"\xff.png").exists());
    project.run("").ends(0).says("2 passed");

    std::fs::write(path(b"\xfe.html"), matching("%FF.png", 0)).unwrap();
    project
        .run("")
        .ends(1)
        .says("FAIL reftests/%FE.html: 10 pixels differ from reftests/%FF.png");
}

#[test]
fn two_texts_with_no_glyphs_differ() {
    let project = Project::new();
    let head = "<meta charset=utf-8><link rel=match href=ref.html>";
    project.write("reftests/ref.html", "<meta charset=utf-8>支払う");
    project.write("reftests/a.html", format!("{head}支払う"));
    project.run("").ends(0);
    project.write("reftests/a.html", format!("{head}取消し"));
    project.run("").ends(1).says("pixels differ");
}

#[test]
fn an_svg_with_no_namespace_or_no_end_is_not_blessed() {
    let project = Project::new();
    let namespace = "xmlns='http://www.w3.org/2000/svg'";
    let rect = "<rect width='9' height='9' fill='red'/>";

    for broken in [
        format!("<svg>{rect}</svg>"),
        format!("<svg {namespace}>{rect}<rect wid"),
    ] {
        project
            .write("reftests/a.svg", &broken)
            .run("--bless")
            .ends(1);
        project.write("pages/a.html", "<img src=support/a.svg>a");
        project.write("pages/support/a.svg", &broken);
        project.run("pages --bless").ends(1);
        assert!(!project.path("reftests/a.png").exists());
        assert!(!project.path("pages/a.png").exists());
    }

    project.write("reftests/a.svg", format!("<svg {namespace}>{rect}</svg>"));
    project.run("--bless").ends(0);
}

#[test]
fn a_jpeg_or_a_font_that_is_cut_off_is_not_blessed() {
    let repository = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let font =
        "<style>@font-face { font-family: a; src: url(file) }</style><p style='font-family: a'>a";

    for (source, markup) in [
        ("crates/html/tests/images/baseline.jpg", "<img src=file>"),
        ("crates/html/fonts/LiberationMono-Regular.ttf", font),
    ] {
        let project = Project::new();
        let bytes = std::fs::read(repository.join(source)).unwrap();
        project.write("reftests/a.html", scene("", 0) + markup);

        project.write("reftests/file", &bytes[..bytes.len() - bytes.len() / 20]);
        project.run("--bless").ends(1).says("`file`");
        assert!(!project.path("reftests/a.png").exists());

        project.write("reftests/file", bytes).run("--bless").ends(0);
    }
}

#[test]
fn similarity_misses_a_button_that_a_threshold_catches() {
    let project = Project::new();
    project.write("reftests/a.html", "<h1>Checkout</h1><button>Pay</button>");
    project.run("--bless").ends(0);

    project.write("reftests/a.html", "<h1>Checkout</h1>");
    project
        .write("reftest.toml", "similarity = 0.99")
        .run("")
        .ends(0);
    project
        .write("reftest.toml", "threshold = [2, 20]")
        .run("")
        .ends(1);
}

#[test]
fn a_reference_that_is_all_wildcards_fails() {
    let project = Project::new();
    project.write(
        "reftests/a.html",
        scene("<meta name=reftest content=wildcards>", 0),
    );
    project.write("reftests/a.png", expected_png(|pixels| pixels.fill([0; 4])));
    project.run("").ends(1).says("nothing is compared");
}

#[test]
fn a_threshold_counts_the_pixels_that_are_further_off() {
    let project = Project::new();
    // Ten pixels are off by 3, and two of them by 9.
    let png = expected_png(|pixels| {
        pixels[..10].fill([3, 0, 0, 255]);
        pixels[..2].fill([0, 9, 0, 255]);
    });
    project.write("reftests/a.png", png);

    for (settings, code) in [
        ("threshold=3,2", 0),
        ("threshold=3,1", 1),
        ("threshold=2,9", 1),
        ("threshold=2,10", 0),
        ("threshold=9,0", 0),
        ("threshold=8,0", 1),
        ("similarity=0.5", 0),
        ("similarity=0.5; threshold=3,1", 1),
        ("threshold=3", 1),
        ("threshold=256,0", 1),
        // The picture has 128 pixels, and a threshold that no picture could fail compares nothing.
        ("threshold=254,127", 0),
        ("threshold=255,0", 1),
        ("threshold=0,128", 1),
    ] {
        let head = format!("<meta name=reftest content='{settings}'>");
        let run = project.write("reftests/a.html", scene(&head, 0)).run("");
        assert_eq!(run.code, Some(code), "{settings}: {}", run.text);
    }
}

//! The settings that say what a picture shows, and the warnings when it shows too little.

use crate::{Project, Run};

/// A page in a viewport of 40 by 20, in which `COLOR` is what is guarded.
fn page(settings: &str, body: &str, color: &str) -> String {
    format!(
        "<!DOCTYPE html><meta name=reftest content='size=40x20; {settings}'>\
         <style>body {{ margin: 0; border-left: 2px solid }} p {{ margin: 0; width: 10px; height: 10px }}</style>{}",
        body.replace("COLOR", color)
    )
}

/// Blesses the page in green, turns it red, and runs it.
fn after_a_change(project: &Project, settings: &str, body: &str) -> Run {
    project.write("reftests/a.html", page(settings, body, "green"));
    project.run("--bless").ends(0);
    project.run("").ends(0);

    project.write("reftests/a.html", page(settings, body, "red"));
    project.run("")
}

fn blessed_picture(project: &Project, name: &str) -> multiplane::Picture {
    let path = project.path(&format!("reftests/{name}.png"));
    multiplane::Png::open(path).unwrap().picture
}

const HOVER: &str = "<style>p { transition: 0.25s 0.5s } p:hover { background: COLOR }</style><p>";
const FOOTER: &str = "<p style='margin-top: 90px; background: COLOR'><p style='position: fixed; top: 0; background: blue'>";
const PANE: &str = "<div style='position: fixed; inset: 0; overflow: auto'><p style='margin-bottom: 900px; background: COLOR'>";
const DARK: &str =
    "<style>@media (prefers-color-scheme: dark) { p { background: COLOR } }</style><p>";
const NARROW: &str = "<style>@media (width < 30px) { p { background: COLOR } }</style><p>";

#[test]
fn each_setting_catches_what_is_missed_without_it() {
    for (common, setting, key, body) in [
        ("hover=p", "time=end", "time = 'end'", HOVER),
        ("", "full-page", "full-page = true", FOOTER),
        (
            "",
            "element=p:first-child",
            "element = 'p:first-child'",
            FOOTER,
        ),
        (
            "",
            "color-scheme=light,dark",
            "color-scheme = ['light', 'dark']",
            DARK,
        ),
    ] {
        after_a_change(&Project::new(), common, body).ends(0);
        after_a_change(&Project::new(), &format!("{common}; {setting}"), body).ends(1);

        for config in [key.to_owned(), format!("[[rule]]\nglob = 'a.*'\n{key}")] {
            after_a_change(Project::new().write("reftest.toml", config), common, body).ends(1);
        }
    }
}

#[test]
fn each_size_scheme_and_instant_is_a_test_with_its_own_png() {
    let project = Project::new();
    let settings = "size=20x20,40x20; color-scheme=light,dark; time=0,end";
    after_a_change(&project, settings, NARROW)
        .ends(1)
        .says("FAIL reftests/a.html@20x20@dark@end")
        .says("4 passed, 4 failed");
    assert_eq!(blessed_picture(&project, "a@20x20@light@0").width(), 20);
    assert_eq!(blessed_picture(&project, "a@40x20@dark@end").width(), 40);
}

#[test]
fn a_reference_is_framed_as_its_test_is() {
    let project = Project::new();
    let settings = "full-page; color-scheme=light,dark; background=blue";
    let body = format!("{DARK}{FOOTER}");
    project.write("reftests/ref.html", page("", &body, "green"));

    for (color, code) in [("green", 0), ("red", 1)] {
        let markup = page(settings, &body, color) + "<link rel=match href=ref.html>";
        project.write("reftests/a.html", markup).run("").ends(code);
    }
}

#[test]
fn an_element_is_whole_with_its_shadow_and_nothing_else() {
    let project = Project::new();
    let tall = "<p></p><p id=tall style='height: 100px; box-shadow: 0 5px COLOR'>";
    after_a_change(&project, "element=#tall", tall).ends(1);
    let picture = blessed_picture(&project, "a");
    assert_eq!((picture.width(), picture.height()), (10, 105));
    assert_eq!(picture.pixel(5, 104), Some([0, 128, 0, 255]));

    let beside = "<p style='background: COLOR'></p><p id=card style='background: blue'>";
    after_a_change(&project, "element=#card; full-page", beside).ends(0);

    project.write("reftests/a.html", page("element=#absent", beside, "red"));
    project.run("--bless").ends(1).says("#absent");
}

#[test]
fn a_mask_frees_its_area_and_not_its_outline() {
    let project = Project::new();
    let clock = "<p id=clock style='background: COLOR'></p><p style='background: blue'>";
    after_a_change(&project, "mask=#clock; scale=2", clock).ends(0);

    for broken in [
        clock.replace("blue", "navy"),
        clock.replace("COLOR", "red; position: absolute; height: 20px"),
    ] {
        project.write(
            "reftests/a.html",
            page("mask=#clock; scale=2", &broken, "red"),
        );
        project.run("").ends(1).says("pixels differ");
    }

    let all = "<p style='position: fixed; inset: 0; width: auto; height: auto; background: red'>";
    project.write("reftests/a.html", page("mask=p", all, "red"));
    project
        .run("--bless")
        .ends(1)
        .says("cover the whole picture");
}

#[test]
fn a_mask_applies_to_a_reference_that_has_none() {
    let project = Project::new();
    let clock = "<p id=clock style='background: COLOR'>";
    after_a_change(&project, "", clock).ends(1);

    project.write("reftest.toml", "mask = ['#clock', '.on-other-pages']");
    project.run("").ends(0);

    project.write("reftests/ref.html", page("", "<p>", ""));
    let markup = page("", clock, "red") + "<link rel=match href=ref.html>";
    project.write("reftests/a.html", markup).run("").ends(0);
}

#[test]
fn a_background_and_a_style_sheet_are_drawn() {
    let project = Project::new();
    project.write("css/user.css", "p { background: red }");
    project.write(
        "reftests/a.html",
        page("background=transparent; style=/css/user.css", "<p>", ""),
    );
    project.write("reftests/b.html", page("", "<p>", ""));
    project.write(
        "reftest.toml",
        "[[rule]]\nglob = 'b.html'\nbackground = '#00f'\nstyle = 'css/user.css'",
    );
    project.run("--bless").ends(0);

    for (name, background) in [("a", [0; 4]), ("b", [0, 0, 255, 255])] {
        let picture = blessed_picture(&project, name);
        assert_eq!(picture.pixel(5, 5), Some([255, 0, 0, 255]));
        assert_eq!(picture.pixel(30, 5), Some(background));
    }

    std::fs::remove_file(project.path("css/user.css")).unwrap();
    project.run("").ends(1).says("cannot read css/user.css");
}

/// Liberation Mono, under a name that no built-in font has.
fn renamed_font() -> Vec<u8> {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../html/fonts/LiberationMono-Regular.ttf"
    );
    let mut font = std::fs::read(path).unwrap();

    for (old, new) in [
        (&b"n Mono"[..], &b"n Test"[..]),
        (b"n\0 \0M\0o\0n\0o", b"n\0 \0T\0e\0s\0t"),
    ] {
        while let Some(start) = font.windows(old.len()).position(|bytes| bytes == old) {
            font[start..][..new.len()].copy_from_slice(new);
        }
    }
    font
}

#[test]
fn fonts_come_from_a_folder() {
    let project = Project::new();
    project.write("fonts/a.ttf", renamed_font());
    let body = "<span style='font-family: Liberation Test'>A</span>";

    project.write("reftests/a.html", page("", body, ""));
    project.run("--bless --font-dir fonts").ends(0);
    project.run("").ends(1);
    project.run("--font-dir absent").ends(1).says("absent");

    project.write("reftests/a.html", page("font-dir=../fonts", body, ""));
    project.run("").ends(0);
    project.write("reftests/a.html", page("", body, ""));
    project
        .write("reftest.toml", "font-dir = 'fonts'")
        .run("")
        .ends(0);
}

#[cfg(unix)]
#[test]
fn another_renderer_is_given_the_end_as_a_number() {
    let project = Project::new();
    let fade = "<style>@keyframes a { to { opacity: 0 } } p { animation: a 1s 0.5s 2 }</style><p>";
    project.write(
        "reftests/a.html",
        page("time=end; color-scheme=dark", fade, ""),
    );
    project.write("reftests/a.png", crate::expected_png(|_| {}));
    project.write("render.sh", r#"echo "$3 $4" > log; cp reftests/a.png "$2""#);

    let run = |command: &str| Run::of(project.command("--renderer").arg(command));
    run("sh render.sh {scene} {output} {time}")
        .ends(1)
        .says("`color-scheme`");
    run("sh render.sh {scene} {output} {time} {color-scheme}").ends(0);
    assert_eq!(project.text("log"), "2.5 dark\n");
}

#[test]
fn blessing_says_what_a_picture_does_not_guard_and_strict_fails_it() {
    for (settings, body, gap) in [
        ("hover=p", HOVER, "the start of a transition"),
        ("", FOOTER, "below the fold"),
        ("full-page", PANE, "a box that scrolls"),
        ("", "<p style='columns: 2'>a", "is ignored"),
        (
            "allow-ignored=zoom",
            "<p style='display: ruby-ish'>a",
            "is ignored",
        ),
        (
            "allow-ignored=columns",
            "<p style='grid-template-columns: bent'>a",
            "is ignored",
        ),
        (
            "allow-ignored=supported",
            "<p style='columns: 2'>a",
            "is ignored",
        ),
        ("", "&#x652f;", "no font can draw"),
    ] {
        let project = Project::new();
        project.write("reftests/a.html", page(settings, body, "green"));
        project.run("--strict --bless").ends(1).says(gap);
        project.run("--bless --from target/reftest").ends(2);
        assert!(!project.path("reftests/a.png").exists());

        project.run("").ends(1);
        project
            .run("--bless --from target/reftest")
            .ends(0)
            .says(gap);
        std::fs::remove_file(project.path("reftests/a.png")).unwrap();
        project.run("--bless").ends(0).says(gap);
        assert!(!project.run("").ends(0).text.contains(gap));

        project
            .write("reftest.toml", "strict = true")
            .run("")
            .ends(1)
            .says(gap);
        project.write(
            "reftests/a.html",
            page(&format!("{settings}; no-strict"), body, "green"),
        );
        project.run("").ends(0);
    }
}

#[test]
fn what_was_chosen_is_no_gap() {
    for (settings, body) in [
        ("hover=p; time=0,end", HOVER),
        ("full-page", FOOTER),
        ("element=body", FOOTER),
        ("scroll=0,80", FOOTER),
        ("scroll=div=0,0", PANE),
        (
            "",
            "<div style='height: 5px; overflow: auto'><p style='margin-bottom: 900px'>",
        ),
        ("script=ignore", "<p onclick=a()><script>0</script>"),
        ("allow-ignored=columns,zoom", "<p style='columns: 2'>"),
        ("allow-ignored=bent", "<p style='display: bent'>"),
        ("allow-ignored=@bent", "<p><style>@bent {}</style>"),
        (
            "allow-ignored=::bent",
            "<p><style>p::bent { color: red }</style>",
        ),
        (
            "allow-ignored=video; full-page",
            "<video width=9 height=9></video>",
        ),
    ] {
        let project = Project::new();
        project.write("reftests/a.html", page(settings, body, "green"));
        let run = project.run("--strict --bless").ends(0);
        assert!(
            !run.text.contains("guards less") && !run.text.contains("`columns`"),
            "{}",
            run.text
        );
    }
}

#[test]
fn a_strict_test_is_not_blank_by_accident() {
    let project = Project::new();
    project.write("reftests/a.html", "<!DOCTYPE html><p>");
    project
        .run("--strict --bless")
        .ends(1)
        .says("its picture is blank");
    project.write("reftests/a.html", "<meta name=reftest content=blank>");
    project.run("--strict --bless").ends(0);
}

#[test]
fn each_warning_is_printed_once_with_a_count() {
    let project = Project::new();
    for name in ["a", "b", "c"] {
        let markup = page("", "<p style='columns: 2'>a", "");
        project.write(&format!("reftests/{name}.html"), markup);
    }

    let run = project.run("--bless").ends(0);
    let lines: Vec<_> = run
        .text
        .lines()
        .filter(|line| line.contains("`columns`"))
        .collect();
    assert_eq!(lines.len(), 1, "{}", run.text);
    assert!(lines[0].ends_with("(in 3 tests)"), "{}", run.text);
}

#[test]
fn a_new_suite_passes_and_is_safe() {
    let project = Project::new();
    project.run("--init").ends(0);
    project.run("").ends(0).says("1 passed, 0 failed");

    after_a_change(&project, "hover=p", HOVER).ends(1);
    after_a_change(&project, "", FOOTER).ends(1);
    project.write("reftests/a.html", "<script>0</script>");
    project.run("--bless").ends(1);

    project
        .write("reftest.toml", "# mine")
        .run("--init")
        .ends(2)
        .says("exists already");
    assert_eq!(project.text("reftest.toml"), "# mine");
}

#[test]
fn a_mistake_in_the_configuration_names_its_line() {
    let project = Project::with_one_failure();
    for (text, message) in [
        (
            "wpt = false\nfull-page = 'yes'",
            "reftest.toml:2: `full-page` must be",
        ),
        (
            "[[rule]]\nglob = 'absent'\ntime = 'soon'",
            "reftest.toml:3: `time=soon`",
        ),
        (
            "[[rule]]\nglob = 'a'\nful-page = true",
            "reftest.toml:3: `ful-page` is not",
        ),
        ("\n[[rule]]\nsize = '1x1'", "reftest.toml:2: a rule needs"),
    ] {
        project
            .write("reftest.toml", text)
            .run("")
            .ends(2)
            .says(message);
    }
}

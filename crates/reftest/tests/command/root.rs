//! Nothing outside the root is read or written, and links to the root itself do no harm.

use std::os::unix::fs::symlink;

use crate::{Project, Run, expected_png, matching, scene};

const INSIDE: &str = "--root site site";

#[test]
fn blessing_does_not_write_through_a_link_that_leaves_the_root() {
    for (destination, link) in [
        ("../outside/a.png", "site/a.png"),
        ("../outside/absent.png", "site/a.png"),
        ("../outside", "site/golden"),
    ] {
        let project = Project::new();
        let reference = if link == "site/golden" {
            "golden/a.png"
        } else {
            "a.png"
        };
        project.write("site/a.html", matching(reference, 9));
        project.write("outside/a.png", expected_png(|_| {}));
        symlink(destination, project.path(link)).unwrap();

        let run = project.run(&format!("{INSIDE} --bless"));
        run.ends(1).says("outside the root");
        assert_eq!(project.read("outside/a.png"), expected_png(|_| {}));
        assert!(!project.path("outside/absent.png").exists());
    }
}

#[test]
fn blessing_follows_a_link_that_stays_inside() {
    let project = Project::new();
    project.write("site/a.html", scene("", 9));
    project.write("site/support/kept.png", expected_png(|_| {}));
    symlink("support/kept.png", project.path("site/a.png")).unwrap();

    project.run(&format!("{INSIDE} --bless")).ends(0);
    assert!(project.path("site/a.png").is_symlink());
    assert_ne!(project.read("site/support/kept.png"), expected_png(|_| {}));
}

#[test]
fn no_reference_and_no_setting_leads_outside() {
    let project = Project::new();
    project.write("outside/ref.html", scene("", 0));
    project.write("outside/ref.png", expected_png(|_| {}));
    project.write("outside/user.css", "");
    project.write("site/a.png", expected_png(|_| {}));
    project.write("site/support/notes.txt", "");
    symlink(
        "../../outside/ref.html",
        project.path("site/support/ref.html"),
    )
    .unwrap();

    for head in [
        "<link rel=match href=../outside/ref.html>",
        "<link rel=match href=/../outside/ref.png>",
        "<link rel=match href=%2e%2e%2foutside/ref.png>",
        "<link rel=match href=support/ref.html>",
        "<meta name=reftest content='style=../outside/user.css'>",
        "<meta name=reftest content='font-dir=../outside'>",
    ] {
        project.write("site/a.html", scene(head, 0));
        project.run(INSIDE).ends(1).says("outside the root");
    }

    project.write("site/a.html", matching("support/ref.html", 0));
    project.run("site").ends(0);
}

#[test]
fn no_line_of_a_manifest_leads_outside() {
    let project = Project::new();
    project
        .write("outside/ref.html", "a")
        .write("site/a.html", "a");
    project.write("outside/reftest.list", "load ref.html");

    for line in [
        "== a.html ../outside/ref.html",
        "include ../outside/reftest.list",
        "HTTP(..) == a.html /outside/ref.html",
    ] {
        project.write("site/reftest.list", line);
        let run = project.run(INSIDE).says("outside the root");
        assert_ne!(run.code, Some(0), "{line}");
        project.run("site").ends(0);
    }
}

#[test]
fn a_link_in_the_working_directory_s_path_does_not_break_the_root() {
    let project = Project::new();
    project.write("real/site.css", "div { background: red !important }");
    project.write(
        "real/reftests/a.html",
        scene("<link rel=stylesheet href=/site.css>", 0),
    );
    symlink("real", project.path("link")).unwrap();

    let link = project.path("link");
    let run = |arguments: &[&std::path::Path]| {
        Run::of(
            project
                .command("--bless -v")
                .current_dir(&link)
                .args(arguments),
        )
    };
    run(&["--root".as_ref(), &link])
        .ends(0)
        .says("blessed reftests/a.html");
    run(&[&link.join("reftests")])
        .ends(0)
        .says("PASS reftests/a.html");
    run(&["--root".as_ref(), ".".as_ref(), &link.join("reftests")])
        .ends(0)
        .says("PASS reftests/a.html");
}

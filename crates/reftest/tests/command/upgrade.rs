//! `--upgrade`, on the pictures in `blessed-by-0.1/`, which that release wrote.

use std::path::Path;

use multiplane::{Compression, Png};

use crate::{Project, Run};

const SCENES: [&str; 3] = ["chart", "shapes", "soft"];

fn fixture(file: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/blessed-by-0.1");
    std::fs::read(folder.join(file)).unwrap()
}

fn markup(scene: &str) -> String {
    String::from_utf8(fixture(&format!("{scene}.html"))).unwrap()
}

fn old_png(scene: &str) -> Vec<u8> {
    fixture(&format!("{scene}.png"))
}

fn project_of(scenes: &[&str]) -> Project {
    let project = Project::new();
    for scene in scenes {
        project.write(&format!("reftests/{scene}.html"), markup(scene));
        project.write(&format!("reftests/{scene}.png"), old_png(scene));
    }
    project
}

fn chart_made_by(software: Option<&str>) -> Vec<u8> {
    let picture = Png::decode(&old_png("chart")).unwrap().picture;
    picture.to_png_made_by(Compression::Fast, software)
}

/// The chart, with `chart.png` named as its reference.
fn linked_chart() -> String {
    markup("chart").replace("<body", "<link rel=match href=chart.png><body")
}

/// Makes each change alone, and holds that none is taken for drift.
#[track_caller]
fn assert_all_stay_red(scene: &str, changes: &[(&str, &str)]) {
    let project = Project::new();
    let original = markup(scene);
    for (index, (from, to)) in changes.iter().enumerate() {
        assert_eq!(original.matches(from).count(), 1, "{from}");
        let changed = original.replace(from, to);
        project.write(&format!("reftests/{index}.html"), changed);
        project.write(&format!("reftests/{index}.png"), old_png(scene));
    }

    let run = project.run("--upgrade").ends(1);
    for (index, change) in changes.iter().enumerate() {
        let png = project.read(&format!("reftests/{index}.png"));
        assert!(png == old_png(scene), "{change:?} was taken for drift");
    }
    let refusals = run.text.matches("more than drift").count();
    assert_eq!(refusals, changes.len(), "{}", run.text);
}

#[test]
fn drift_is_rewritten_and_then_passes() {
    let project = project_of(&SCENES);
    project
        .run("--upgrade")
        .ends(0)
        .says("upgraded reftests/chart.html")
        .says("3 passed, 0 failed (3 upgraded)");

    let png = Png::decode(&project.read("reftests/chart.png")).unwrap();
    assert_eq!(png.software.as_deref(), Some(multiplane::SOFTWARE));
    project.run("").ends(0).says("3 passed, 0 failed in");
}

#[test]
fn a_plain_run_suggests_it_and_writes_nothing() {
    let project = project_of(&["chart"]);
    project
        .run("")
        .ends(1)
        .says("that is drift between versions")
        .says("cargo reftest --last-failed --upgrade");
    assert_eq!(project.read("reftests/chart.png"), old_png("chart"));

    project.run("--last-failed --upgrade").ends(0);
}

#[test]
fn a_plain_run_does_not_suggest_it_for_a_change() {
    let project = project_of(&["chart"]);
    project.write("reftests/chart.html", markup("chart").replace("38", "39"));

    let run = project.run("").ends(1).says("more than drift");
    assert!(!run.text.contains("--upgrade"), "{}", run.text);
}

#[test]
fn what_moved_by_a_pixel_stays_red() {
    assert_all_stay_red(
        "chart",
        &[
            ("M4 70.5", "M4 69.5"),
            ("M4 76L116 73", "M4 77L116 74"),
            ("M4 60C30 10 60 80 116 26", "M5 60C31 10 61 80 117 26"),
            ("M6 26L40 62L50", "M7 26L41 62L51"),
            ("M70 66L114 56", "M70 65L114 55"),
            ("80.3", "81.3"),
        ],
    );
    assert_all_stay_red(
        "shapes",
        &[
            ("cx=\"20\"", "cx=\"20.5\""),
            ("cx=\"56\"", "cx=\"56.5\""),
            ("r=\"14.3\"", "r=\"14.8\""),
            ("left: 10px", "left: 10.5px"),
            ("left: 68px", "left: 68.5px"),
        ],
    );
    assert_all_stay_red(
        "soft",
        &[
            ("left: 16px", "left: 17px"),
            ("left: 72px", "left: 73px"),
            ("left: 80px", "left: 81px"),
        ],
    );
}

#[test]
fn a_line_of_another_colour_or_width_stays_red() {
    assert_all_stay_red(
        "chart",
        &[
            ("#dddddd", "#d8d8d8"),
            ("#000001", "#555555"),
            ("#000002", "red"),
            ("#d03030", "#d06030"),
            ("#202020", "#606060"),
            ("#202020", "#202038"),
            ("#e0e0e0", "#c8c8c8"),
            (
                "stroke=\"#d03030\"",
                "stroke=\"#d03030\" stroke-width=\"1.5\"",
            ),
        ],
    );
}

#[test]
fn what_is_missing_or_reads_otherwise_stays_red() {
    assert_all_stay_red(
        "chart",
        &[
            ("#dddddd", "none"),
            ("#000002", "none"),
            ("navy", "none"),
            ("Total 38", "Total 88"),
            ("Total 38", "Total 38."),
            ("fill=\"black\"", "fill=\"#444\""),
        ],
    );
}

#[test]
fn a_flat_area_of_another_colour_stays_red() {
    assert_all_stay_red(
        "shapes",
        &[
            ("#fefefe", "#ffffff"),
            ("#008080", "#008081"),
            ("#4060c0", "#4060c2"),
        ],
    );
    assert_all_stay_red("soft", &[("#fbfbfb", "#f9f9f9")]);
}

#[test]
fn a_picture_of_another_size_stays_red() {
    let project = project_of(&["chart"]);
    let taller = markup("chart").replace("120x80", "120x81");
    project.write("reftests/chart.html", taller);

    project.run("--upgrade").ends(1).says("it is 120x81");
    assert_eq!(project.read("reftests/chart.png"), old_png("chart"));
}

#[test]
fn a_png_with_no_version_is_listed_and_left() {
    for software in [None, Some("Paint 0.1.0")] {
        let project = project_of(&["chart"]);
        let png = chart_made_by(software);
        project.write("reftests/chart.png", &png);

        let listing = "left reftests/chart.png: it has no version";
        project.run("--upgrade").ends(1).says(listing);
        assert_eq!(project.read("reftests/chart.png"), png);
    }
}

#[test]
fn a_png_of_this_version_or_a_later_one_is_left() {
    for software in [multiplane::SOFTWARE, "multiplane 99.0.0"] {
        let project = project_of(&["chart"]);
        let png = chart_made_by(Some(software));
        project.write("reftests/chart.png", &png);

        project.run("--upgrade").ends(1);
        assert_eq!(project.read("reftests/chart.png"), png);
    }
}

#[test]
fn a_missing_png_is_not_written() {
    let project = Project::new();
    project.write("reftests/chart.html", markup("chart"));

    project.run("--upgrade").ends(1).says("is missing");
    assert!(!project.path("reftests/chart.png").exists());
}

#[test]
fn it_needs_force_under_ci() {
    let project = project_of(&["chart"]);
    Run::of(project.command("--upgrade").env("CI", "true"))
        .ends(2)
        .says("--upgrade is refused while CI is set");
    assert_eq!(project.read("reftests/chart.png"), old_png("chart"));

    Run::of(project.command("--upgrade --force").env("CI", "true")).ends(0);
}

#[test]
fn a_shared_png_is_rewritten_only_if_its_tests_agree() {
    let project = project_of(&["chart"]);
    project.write("reftests/twin.html", linked_chart().replace("38", "39"));
    project
        .run("--upgrade -k chart")
        .ends(1)
        .says("is also the reference of reftests/twin.html");
    assert_eq!(project.read("reftests/chart.png"), old_png("chart"));

    project.write("reftests/twin.html", linked_chart());
    project.run("--upgrade").ends(0);
    project.run("").ends(0).says("2 passed");
}

#[test]
fn a_png_that_a_scene_shows_is_left() {
    let project = project_of(&["chart"]);
    let gallery = "<link rel=mismatch href=about:blank><img src=chart.png>";
    project.write("reftests/gallery.html", gallery);

    project.run("--upgrade").ends(1).says("is an image that");
    assert_eq!(project.read("reftests/chart.png"), old_png("chart"));
}

#[test]
fn the_png_that_was_compared_is_the_one_rewritten() {
    let project = project_of(&["chart"]);
    project.run("--upgrade --platform plan9").ends(0);

    assert!(!project.path("reftests/chart.plan9.png").exists());
    project.run("").ends(0);
}

//! The terminal, JUnit, wptreport and the page.

use std::process::Command;

use serde_json::Value;

use crate::{Project, Run, matching, scene};

const PAGE: &str = "target/reftest/report.html";

/// What a page's script is given.
pub(crate) fn results_in(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"id="results">"#).unwrap();
    let (json, _) = rest.split_once("</script>").unwrap();
    serde_json::from_str(json).unwrap()
}

/// Runs a command that the runner has suggested, in a shell, as its user would.
#[cfg(unix)]
pub(crate) fn run_suggested(project: &Project, command: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.current_dir(project.path(""));
    shell.env_remove("CI").env_remove("CARGO_TARGET_DIR");
    shell.env("REFTEST", env!("CARGO_BIN_EXE_cargo-reftest"));
    shell.arg("-c");
    Run::of(shell.arg(format!("cargo() {{ \"$REFTEST\" \"$@\"; }}; {command}")))
}

/// The command on the line that starts with `label`.
pub(crate) fn suggestion<'a>(run: &'a Run, label: &str) -> &'a str {
    let line = run.text.lines().find_map(|line| line.strip_prefix(label));
    line.unwrap_or_else(|| panic!("no `{label}` in:\n{}", run.text))
}

/// The command that the page shows when one test is ticked.
pub(crate) fn bless_command(page: &str, name: &str) -> String {
    let results = results_in(page);
    let tests = results["tests"].as_array().unwrap();
    let blessing = &tests.iter().find(|test| test["name"] == name).unwrap()["blessing"];

    let command = &results["commands"][blessing["command"].as_u64().unwrap() as usize];
    let argument = &blessing["argument"];
    format!(
        "{} {}",
        command.as_str().unwrap(),
        argument.as_str().unwrap()
    )
}

#[test]
fn names_and_titles_stay_text_and_failures_come_first() {
    let project = Project::with_one_failure();
    let title = "<title></script><b>bold<!--</title>";
    project.write("reftests/z&amp;.html", matching("ref.html", 1) + title);
    project.run("--junit a.xml").ends(1);

    let page = project.text(PAGE);
    let tests = &results_in(&page)["tests"];
    assert!(!page.contains("<b>bold"));
    assert_eq!(tests[1]["title"], "</script><b>bold<!--");
    assert_eq!(tests[1]["name"], "reftests/z&amp;.html");
    assert_eq!(tests[2]["name"], "reftests/good.html");
    assert!(project.text("a.xml").contains("z&amp;amp;.html"));
}

#[test]
fn the_page_holds_a_failures_pictures_and_where_they_differ() {
    let project = Project::with_one_failure();
    project.run("").ends(1);

    let page = project.text(PAGE);
    let region = &results_in(&page)["tests"][0]["regions"][0];
    let bounds = ["left", "top", "right", "bottom"].map(|side| region[side].as_u64().unwrap());
    assert_eq!(bounds, [0, 0, 10, 1]);
    assert_eq!(page.matches("data:image/png;base64,").count(), 3);
}

#[test]
fn a_page_of_many_pictures_links_to_most_of_them() {
    let project = Project::new();
    let mut noise = vec![0; 1024 * 1024 * 3];
    fastrand::Rng::with_seed(1).fill(&mut noise);

    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, 1024, 1024);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::NoCompression);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&noise)
        .unwrap();
    for name in ["a", "b", "c", "d #1"] {
        project.write(&format!("reftests/{name}.html"), "");
        project.write(&format!("shots/reftests/{name}.png"), &png);
    }
    project.run("--actual shots").ends(1);

    let page = project.text(PAGE);
    let tests = &results_in(&page)["tests"];
    assert_eq!(tests[0]["pictures"]["actual"], "#actual-0");
    assert_eq!(
        tests[3]["pictures"]["actual"],
        "reftests/d%20%231.html.actual.png"
    );
    assert!(
        project
            .path("target/reftest/reftests/d #1.html.actual.png")
            .is_file()
    );
    assert!(page.len() < 4 * noise.len() * 4 / 3);
}

#[cfg(unix)]
#[test]
fn the_rerun_line_of_a_shard_with_many_failures_is_short_and_exact() {
    let project = Project::new();
    for index in 0..43 {
        project.write(&format!("reftests/{index}.html"), scene("", 0));
    }
    project.run("--shard 1/2").ends(1);
    let run = project.run("--shard 2/2");

    assert!(suggestion(&run, "rerun:").len() < 80);
    run_suggested(&project, suggestion(&run, "rerun:")).says("0 passed, 21 failed");
}

#[cfg(unix)]
#[test]
fn control_characters_in_a_name_stay_text() {
    let project = Project::new();
    let name = "reftests/a\x1b[2J\nPASS b\u{9b}\u{ffff}.html";
    let spelled = r"reftests/a\x1b[2J\nPASS b\u009b\uffff.html";
    project.write(name, scene("<style>p { unheard-of: 1 }</style>", 0));
    project.write("reftests/unused\x07.png", "");

    let listed = project.run("--list").ends(0).says(spelled);
    let failed = project.run("--junit a.xml --wptreport a.json");
    let failed = failed.ends(1).says(&format!("FAIL {spelled}"));
    let again = project
        .run("--last-failed")
        .ends(1)
        .says("0 passed, 1 failed");
    let blessed = run_suggested(&project, &bless_command(&project.text(PAGE), spelled)).ends(0);
    let merged = project.run("--merge a.json").ends(1).says(spelled);
    let passed = project.run("-v").ends(0).says(spelled);

    let junit = project.text("a.xml");
    assert!(junit.contains(&format!("name=\"{spelled}\"")), "{junit}");
    for text in [listed, failed, again, blessed, merged, passed].map(|run| run.text) {
        assert!(!text.contains(['\x1b', '\x07', '\u{9b}']), "{text:?}");
        assert!(!text.contains("\nPASS b"), "{text:?}");
    }
}

#[test]
fn a_wptreport_names_the_revision_of_the_tests() {
    let project = Project::with_one_failure();
    let run_info = |arguments: &str| {
        project.run(&format!("--wptreport a.json {arguments}"));
        serde_json::from_str::<Value>(&project.text("a.json")).unwrap()["run_info"].take()
    };
    assert_eq!(run_info("--define revision=abc")["revision"], "abc");
    assert_eq!(run_info("--define debug")["debug"], true);

    let git = |arguments: &str| {
        let mut git = Command::new("git");
        git.current_dir(project.path("reftests"));
        git.args(["-c", "user.name=a", "-c", "user.email=a@example.com"]);
        Run::of(git.args(arguments.split(' '))).ends(0).text
    };
    git("init");
    git("commit --allow-empty --no-gpg-sign -m first");
    assert_eq!(run_info("")["revision"], git("rev-parse HEAD").trim());
}

/// Four scenes outside the usual folder, whose PNGs are missing.
fn project_of_new_scenes() -> Project {
    let project = Project::new();
    for name in ["a", "b", "c", "it's d"] {
        project.write(&format!("pages/{name}.html"), scene("", 0));
    }
    project
}

#[cfg(unix)]
#[test]
fn the_rerun_line_runs_the_failures_of_its_shard_and_no_others() {
    let project = project_of_new_scenes();
    project.run("pages --shard 1/2").ends(1);
    let run = project.run("pages --shard=2/2 --expected-dir gold --junit a.xml");
    let junit = project.text("a.xml");

    run_suggested(&project, suggestion(&run, "rerun:"))
        .ends(1)
        .says("gold/pages/b.png")
        .says("gold/pages/it's d.png")
        .says("0 passed, 2 failed");
    run_suggested(&project, suggestion(&run, "bless:")).ends(0);

    assert_eq!(project.text("a.xml"), junit);
    project
        .run("pages --expected-dir gold")
        .ends(1)
        .says("2 passed, 2 failed");
}

#[cfg(unix)]
#[test]
fn the_rerun_line_keeps_the_runs_filter() {
    let project = project_of_new_scenes();
    project.run("pages").ends(1);
    let run = project.run("-kb.html --fail-fast -- pages");

    run_suggested(&project, suggestion(&run, "rerun:"))
        .ends(1)
        .says("0 passed, 1 failed");
}

#[cfg(unix)]
#[test]
fn the_pages_command_blesses_with_the_paths_and_options_of_each_run() {
    let project = project_of_new_scenes();
    project.write("more/e.html", scene("", 0));
    project.run("pages --expected-dir gold --out-dir out -k html --shard 2/2");
    project.run("more --out-dir out");

    let page = project.text("out/report.html");
    for name in ["pages/it's d.html", "more/e.html"] {
        run_suggested(&project, &bless_command(&page, name)).ends(0);
    }
    assert!(project.path("gold/pages/it's d.png").exists());
    assert!(project.path("more/e.png").exists());
    assert!(!project.path("gold/pages/b.png").exists());
}

//! Configuring a project, and choosing what runs.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{Project, expected_png, matching, scene};

#[test]
fn tests_are_chosen_by_name_by_shard_and_by_their_last_result() {
    let project = Project::with_one_failure();
    let list = |arguments: &str| project.run(&format!("--list {arguments}")).ends(0).text;
    assert_eq!(list(""), "reftests/bad.html\nreftests/good.html\n");
    assert_eq!(
        [
            list("-k goo"),
            list("--shard 2/2"),
            list("reftests/good.html")
        ],
        ["reftests/good.html\n"; 3]
    );
    project.run("--shard 0/2").ends(2);
    project.run("-k absent").ends(1);
    project
        .run("")
        .ends(1)
        .says("rerun:  cargo reftest --last-failed");
    assert_eq!(list("--last-failed"), "reftests/bad.html\n");
    project
        .run("--fail-fast --jobs 1")
        .ends(1)
        .says("0 passed, 1 failed");
}

#[test]
fn the_configuration_sets_paths_rules_and_where_pngs_are_kept() {
    let project = Project::new();
    let configuration = "paths = ['scenes']\nexpected-dir = 'golden'\n[[rule]]\nglob = 'scenes/**/*.svg'\nsize = '16x8'\nfuzzy = '0-2;0-1'\n";
    project.write("reftest.toml", configuration);
    project.write(
        "scenes/a.svg",
        "<svg xmlns='http://www.w3.org/2000/svg'><rect width='10' height='1'/></svg>",
    );
    project
        .write(
            "golden/scenes/a.png",
            expected_png(|pixels| pixels[0][0] = 2),
        )
        .run("")
        .ends(0);
    project
        .write(
            "golden/scenes/a.plan9.png",
            expected_png(|pixels| pixels[0][0] = 3),
        )
        .run("")
        .ends(0);
    project.run("--platform plan9").ends(1).says("a.plan9.png");
    project
        .write("reftest.toml", "paths = ['scenes']\npath = 1")
        .run("")
        .ends(2)
        .says("reftest.toml:2: ");
}

#[test]
fn watching_runs_again_when_a_file_changes() {
    let project = Project::with_one_failure();
    let mut child = project
        .command("--watch")
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let mut next_run = || {
        lines
            .by_ref()
            .take_while(|line| !line.starts_with("waiting"))
            .collect::<String>()
    };
    let first = next_run();
    std::fs::rename(
        project
            .write("draft", matching("ref.html", 0))
            .path("draft"),
        project.path("reftests/bad.html"),
    )
    .unwrap();
    let second = next_run();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        first.contains("1 passed, 1 failed") && second.contains("2 passed, 0 failed"),
        "{first}\n{second}"
    );
}

#[test]
fn screenshots_that_exist_are_compared() {
    let project = Project::new();
    project
        .write("reftests/a.html", scene("", 99))
        .write("reftests/a.png", expected_png(|_| {}));
    project
        .run("--actual shots")
        .ends(1)
        .says("shots/reftests/a.png");
    project
        .write("shots/reftests/a.png", expected_png(|_| {}))
        .run("--actual shots")
        .ends(0);
}

//! A run that is cut short keeps its results, and leaves nothing behind.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::{Project, expected_png};

/// `a.pic` passes and `b.pic` fails. For `c.pic` the renderer starts a helper that never ends.
fn with_a_helper(launcher: &str) -> Project {
    let project = Project::new();
    let script = format!(
        r#"case "$1" in
             */c.pic) {launcher} sh -c 'echo $$ > draft; mv draft helper; exec sleep 600' & wait;;
             *) cp "$1" "$2";;
           esac"#
    );
    project.write("render.sh", script);
    project.write(
        "reftest.toml",
        "extensions = ['pic']\nrenderer = 'sh render.sh {scene} {output}'",
    );
    for name in ["a.pic", "a.png", "b.pic", "c.pic", "d.pic"] {
        project.write(&format!("reftests/{name}"), expected_png(|_| {}));
    }
    project.write("reftests/b.png", expected_png(|pixels| pixels[0][0] = 1));
    project
}

/// The limit is only there so that a fault ends the test.
#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    for _ in 0..6000 {
        if condition() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("it never happened");
}

fn helper_has_ended(project: &Project) -> bool {
    let status = format!("/proc/{}/stat", project.text("helper").trim());
    match std::fs::read_to_string(status) {
        // Nothing may be there to collect an orphan that has ended.
        Ok(status) => status.contains(") Z "),
        Err(_) => true,
    }
}

#[test]
fn a_time_out_ends_a_wrapper_s_children() {
    for launcher in ["", "setsid"] {
        let project = with_a_helper(launcher);
        project
            .run("-k c.pic --timeout 3")
            .ends(1)
            .says("no picture in 3 s");
        wait_until(|| helper_has_ended(&project));
    }
}

#[test]
fn an_interrupted_run_reports_what_has_finished() {
    for signal in [Signal::INT, Signal::TERM] {
        let project = with_a_helper("");
        let mut command =
            project.command("--jobs 1 --timeout 600 --junit a.xml --wptreport a.json");
        let child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();

        wait_until(|| project.path("helper").exists());
        kill_process(Pid::from_child(&child), signal).unwrap();
        let output = child.wait_with_output().unwrap();

        assert_eq!(output.status.code(), Some(130));
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed, 1 failed"));
        assert!(project.text("a.json").contains("a.pic"));
        assert!(project.text("a.xml").contains("b.pic"));
        assert!(project.text("target/reftest/report.html").contains("b.pic"));
        assert_eq!(
            project.text("target/reftest/failed.txt"),
            "reftests/b.pic\n"
        );
        wait_until(|| helper_has_ended(&project));

        for entry in walkdir::WalkDir::new(project.path("")).min_depth(1) {
            let name = entry.unwrap().file_name().to_string_lossy().into_owned();
            assert!(!name.starts_with('.'), "{name} was left");
        }
    }
}

#[test]
fn watching_follows_links_out_of_the_folder_and_ends_on_ctrl_c() {
    let project = Project::new();
    let head = "<link rel=match href=/other/ref.html><link rel=stylesheet href=/css/site.css>";
    project.write("reftests/a.html", crate::scene(head, 0));
    project.write("css/site.css", "@import '../theme/colors.css';");
    project.write("other/ref.html", crate::scene("", 0));

    let mut command = project.command("--watch --junit reftests/a.xml");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let mut next_run = || -> String {
        lines
            .by_ref()
            .take_while(|line| !line.starts_with("waiting"))
            .collect()
    };
    let change = |name: &str, text: &str| {
        std::fs::create_dir_all(project.path(name).parent().unwrap()).unwrap();
        std::fs::rename(
            project.write("draft", text).path("draft"),
            project.path(name),
        )
        .unwrap();
    };

    let lacking = next_run();
    change("theme/colors.css", "");
    let whole = next_run();
    change("other/ref.html", &crate::scene("", 1));
    let changed = next_run();
    change("reftest.toml", "mistake");
    next_run();
    change("reftest.toml", "threshold = [1, 0]");
    let mended = next_run();

    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(lacking.contains("colors.css"), "{lacking}");
    assert!(whole.contains("1 passed"), "{whole}");
    assert!(changed.contains("10 pixels differ"), "{changed}");
    assert!(mended.contains("1 passed"), "{mended}");
}

//! [`Harness`] with a render function, seen from outside: this test runs itself as the suite.

use std::process::{Command, ExitCode};

use cargo_reftest::{Harness, Picture};
use libtest_mimic::{Arguments, Trial};

const SUITE: &str = "REFTEST_HARNESS_SUITE";

/// A scene is a file that holds one grey level.
fn suite() -> ExitCode {
    let render = |request: &cargo_reftest::Request| {
        let grey = std::fs::read_to_string(&request.scene)
            .unwrap()
            .parse()
            .expect("a grey level");
        Picture::from_rgba(2, 1, vec![grey, grey, grey, 255, 0, 0, 0, 255])
            .ok_or("no picture".into())
    };
    Harness::new("scenes")
        .extension("grey")
        .renderer(render)
        .run()
}

fn each_scene_is_a_test_that_fails_alone() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("scenes")).unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(format!("scenes/{name}.grey")), text).unwrap()
    };
    let run = |bless: &str| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command
            .current_dir(&folder)
            .env(SUITE, "1")
            .env("REFTEST_BLESS", bless);
        let output = command
            .env_remove("CI")
            .env_remove("CARGO_TARGET_DIR")
            .output()
            .unwrap();
        (
            output.status.success(),
            String::from_utf8(output.stdout).unwrap(),
        )
    };
    ["same", "changed", "panics"]
        .into_iter()
        .for_each(|name| write(name, "100"));
    assert!(!run("0").0 && run("1").0 && run("0").0);
    write("changed", "101");
    write("panics", "none");
    let (has_passed, text) = run("0");
    assert!(
        !has_passed
            && text.contains("1 passed; 2 failed")
            && text.contains("the renderer panicked"),
        "{text}"
    );
}

fn main() -> ExitCode {
    if std::env::var_os(SUITE).is_some() {
        return suite();
    }
    let trial = Trial::test("each_scene_is_a_test_that_fails_alone", || {
        each_scene_is_a_test_that_fails_alone();
        Ok(())
    });
    libtest_mimic::run(&Arguments::from_args(), vec![trial]).exit_code()
}

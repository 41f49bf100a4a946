//! [`Harness`] with a render function, seen from outside: this test runs itself as the suite.

use std::process::{Command, ExitCode};

use cargo_reftest::{Harness, Picture, Request};
use libtest_mimic::{Arguments, Trial};

/// The variable that makes this program a suite, and says of which kind.
const SUITE: &str = "REFTEST_HARNESS_SUITE";

/// A scene is a file that holds one grey level.
fn render(request: &Request) -> Result<Picture, String> {
    if let Some((name, value)) = request.states.first() {
        return Err(format!("I cannot do {name}={value}"));
    }

    let text = std::fs::read_to_string(&request.scene).unwrap();
    let grey = text.parse().expect("a grey level");
    Picture::from_rgba(2, 1, vec![grey, grey, grey, 255, 0, 0, 0, 255]).ok_or("no picture".into())
}

struct Suite {
    folder: tempfile::TempDir,
    /// `function`, or `configured` for the renderer of `reftest.toml`.
    kind: &'static str,
}

struct Run {
    has_passed: bool,
    text: String,
}

impl Suite {
    fn new(kind: &'static str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("scenes")).unwrap();
        Self { folder, kind }
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn run(&self, bless: &str, arguments: &[&str]) -> Run {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(arguments)
            .current_dir(&self.folder)
            .env(SUITE, self.kind)
            .env("REFTEST_BLESS", bless)
            .env_remove("CI")
            .env_remove("CARGO_TARGET_DIR")
            .output()
            .unwrap();
        Run {
            has_passed: output.status.success(),
            text: String::from_utf8(output.stdout).unwrap(),
        }
    }
}

impl Run {
    #[track_caller]
    fn fails_saying(&self, text: &str) {
        assert!(
            !self.has_passed && self.text.contains(text),
            "{}",
            self.text
        );
    }
}

fn each_scene_is_a_test_that_fails_alone() {
    let suite = Suite::new("function");
    for name in ["same", "changed", "panics"] {
        suite.write(&format!("scenes/{name}.grey"), "100");
    }
    suite.run("0", &[]).fails_saying("is missing");
    assert!(suite.run("1", &[]).has_passed);
    assert!(suite.run("0", &[]).has_passed);

    suite.write("scenes/changed.grey", "101");
    suite.write("scenes/panics.grey", "none");
    let run = suite.run("0", &[]);
    run.fails_saying("1 passed; 2 failed");
    run.fails_saying("the renderer panicked");
}

fn a_function_is_told_every_setting() {
    let suite = Suite::new("function");
    suite.write("scenes/a.grey", "100");
    suite.write("reftest.toml", "color-scheme = 'dark'");
    suite
        .run("1", &[])
        .fails_saying("I cannot do color-scheme=dark");
}

fn a_skipped_scene_is_never_ok() {
    let suite = Suite::new("configured");
    suite.write("reftest.toml", "renderer = 'absent {scene} {output}'");
    suite.write("scenes/a.html", "<meta name=reftest content='hover=p'><p>");
    let run = suite.run("0", &[]);
    run.fails_saying("every test is skipped");
    run.fails_saying("0 passed; 1 failed; 1 ignored");

    suite
        .run("0", &["--ignored"])
        .fails_saying("cannot be given its states");
}

fn trial(name: &str, test: fn()) -> Trial {
    Trial::test(name, move || {
        test();
        Ok(())
    })
}

fn main() -> ExitCode {
    match std::env::var(SUITE).as_deref() {
        Ok("function") => Harness::new("scenes")
            .extension("grey")
            .renderer(render)
            .run(),
        Ok(_) => Harness::new("scenes").run(),
        Err(_) => {
            let trials = vec![
                trial(
                    "each_scene_is_a_test_that_fails_alone",
                    each_scene_is_a_test_that_fails_alone,
                ),
                trial(
                    "a_function_is_told_every_setting",
                    a_function_is_told_every_setting,
                ),
                trial("a_skipped_scene_is_never_ok", a_skipped_scene_is_never_ok),
            ];
            libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
        }
    }
}

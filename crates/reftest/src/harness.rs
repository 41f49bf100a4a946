//! Scenes as tests of another project.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, Failed, Trial};

use crate::bless::{self, Blesser};
use crate::config::Config;
use crate::error::Error;
use crate::escape;
use crate::out_folder::OutFolder;
use crate::outcome::{Blessing, Status};
use crate::render::Renderer;
use crate::report::terminal;
use crate::run::Runner;
use crate::test::Test;
use crate::{Picture, Request, find, interrupt, paths};

/// Runs a folder of scenes under `cargo test` or `cargo nextest run`, each as a test.
///
/// Give the test target `harness = false`, and this `main`:
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     cargo_reftest::Harness::new("tests/scenes").run()
/// }
/// ```
///
/// It reads `reftest.toml` as the command does. With `REFTEST_BLESS=1` it writes missing and
/// failing PNGs, unless `CI` is set. A scene that is skipped is an ignored test, and a suite in
/// which all are skipped fails.
pub struct Harness {
    path: PathBuf,
    root: Option<PathBuf>,
    extensions: Vec<String>,
    renderer: Option<Renderer>,
}

impl Harness {
    /// The scenes in a folder, or those of a manifest.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            root: None,
            extensions: Vec::new(),
            renderer: None,
        }
    }

    /// Sets what `/` means in a URL.
    pub fn root(self, root: impl Into<PathBuf>) -> Self {
        Self {
            root: Some(root.into()),
            ..self
        }
    }

    /// Takes files with this extension for scenes, in place of HTML and SVG. It can be given several times.
    pub fn extension(mut self, extension: impl Into<String>) -> Self {
        self.extensions.push(extension.into());
        self
    }

    /// Draws scenes with this function. An error, or a panic, fails that test alone.
    pub fn renderer(
        self,
        render: impl Fn(&Request) -> Result<Picture, String> + Send + Sync + 'static,
    ) -> Self {
        Self {
            renderer: Some(Renderer::Function(Arc::new(render))),
            ..self
        }
    }

    /// Runs the tests that the process's arguments choose.
    pub fn run(self) -> ExitCode {
        let trials = match self.trials() {
            Ok(trials) => trials,
            Err(error) => vec![failing_search(error.to_string())],
        };
        libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
    }

    fn trials(self) -> Result<Vec<Trial>, Error> {
        let config = self.config()?;
        let mut tests = find::find(&config)?.tests;

        let mut runner = Runner::new(&config, OutFolder::default())?;
        if let Some(renderer) = self.renderer {
            runner.renderer = renderer;
        }
        if std::env::var_os("REFTEST_BLESS") == Some("1".into()) && !bless::is_in_ci() {
            runner.blesser = Some(Blesser::new(&config, &tests));
        }
        // A program runs in a process group of its own, which a terminal's Ctrl-C does not reach.
        if runner.starts_programs() {
            interrupt::listen()?;
        }
        runner.find_obstacles(&mut tests);
        runner.plan(&tests);

        let mut trials = Vec::new();
        if tests.is_empty() {
            trials.push(failing_search("no tests were found".into()));
        } else if tests.iter().all(Test::is_skipped) {
            trials.push(failing_search("every test is skipped".into()));
        }

        let runner = Arc::new(runner);
        for test in tests {
            let runner = runner.clone();
            let is_skipped = test.is_skipped();
            let name = escape::controls(&test.name).into_owned();
            let trial = Trial::test(name, move || run_one(&runner, &test));
            trials.push(trial.with_ignored_flag(is_skipped));
        }
        Ok(trials)
    }

    fn config(&self) -> Result<Config, Error> {
        let mut config = Config::find()?;
        config.paths = vec![paths::absolute(&self.path)];
        if let Some(root) = &self.root {
            config.root = Some(paths::absolute(root));
        }
        config.extensions.extend_from_slice(&self.extensions);
        config.respell();
        Ok(config)
    }
}

fn failing_search(message: String) -> Trial {
    Trial::test("finding scenes", || Err(message.into()))
}

fn run_one(runner: &Runner, test: &Test) -> Result<(), Failed> {
    let Some(outcome) = runner.run(test)? else {
        return Err("the run was interrupted".into());
    };
    if outcome.blessing == Blessing::Done {
        for gap in &outcome.gaps {
            terminal::warn(format_args!("{}: {gap}", test.name));
        }
    }

    // A test that is skipped and then asked for by `--ignored` has not passed.
    let record = outcome.record;
    if record.is_failure() || record.status == Status::Skip {
        return Err(escape::controls(&record.message.unwrap_or_default()).into());
    }
    Ok(())
}

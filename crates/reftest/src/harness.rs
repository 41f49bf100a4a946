//! Scenes as tests of another project.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};

use crate::config::Config;
use crate::render::Renderer;
use crate::run::Runner;
use crate::test::Status;
use crate::{Picture, Request, files, find};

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
/// It reads `reftest.toml` as the command does. With `REFTEST_BLESS=1` it writes missing and failing PNGs, unless `CI` is set.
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
            renderer: Some(Renderer::Function(Arc::new(move |request| {
                render(request).map(Into::into)
            }))),
            ..self
        }
    }

    /// Runs the tests that the process's arguments choose.
    pub fn run(self) -> ExitCode {
        let trials = self
            .trials()
            .unwrap_or_else(|message| vec![Trial::test("finding scenes", || Err(message.into()))]);
        libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
    }

    fn trials(self) -> Result<Vec<Trial>, String> {
        let mut config = Config::find()?;
        config.paths = vec![files::absolute(&self.path)];
        config.root = self.root.map(|root| files::absolute(&root)).or(config.root);
        config.extensions.extend(self.extensions);
        let tests = Some(find::find(&config)?.tests)
            .filter(|tests| !tests.is_empty())
            .ok_or("no tests were found")?;
        let configured = config
            .renderer
            .as_deref()
            .map(Renderer::command)
            .transpose()?;
        let mut runner = Runner::new(
            self.renderer
                .or(configured)
                .unwrap_or_else(|| Renderer::built_in(false)),
        );
        runner.peer = config
            .reference_renderer
            .as_deref()
            .map(Renderer::command)
            .transpose()?;
        runner.blesses = std::env::var_os("REFTEST_BLESS").is_some_and(|value| value == "1")
            && !crate::command::is_in_ci();
        runner.share(&tests);
        let runner = Arc::new(runner);
        let trial = |test: crate::test::Test| {
            let (runner, is_skipped) = (
                runner.clone(),
                test.foregone
                    .as_ref()
                    .is_some_and(|foregone| foregone.0 == Status::Skip),
            );
            let trial = Trial::test(test.name.clone(), move || {
                let record = runner.run(&test, 1)?.record;
                // A test that is skipped and then asked for by `--ignored` has not passed.
                if record.is_failure() || is_skipped {
                    Err(record.message.unwrap_or_default().into())
                } else {
                    Ok(())
                }
            });
            trial.with_ignored_flag(is_skipped)
        };
        Ok(tests.into_iter().map(trial).collect())
    }
}

//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use crate::config::Config;
use crate::files;

const EXAMPLES: &str = "\
Examples:
  cargo reftest                         everything in reftest.toml, or in reftests/
  cargo reftest reftests/cards -k flip  the tests in a folder whose names have `flip`
  cargo reftest --bless                 accept what is drawn now as expected
  cargo reftest --wpt --root wpt wpt/css/css-transforms
  cargo reftest --renderer 'my-renderer {scene} {output} {width} {height}'";

/// Renders scenes and compares them with their references.
#[derive(clap::Parser, Debug)]
#[command(name = "cargo-reftest", bin_name = "cargo reftest", version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Folders, scenes or reftest.list files; with --from, the names of tests
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// What `/` means in a URL; no file outside it is read
    #[arg(long, value_name = "DIR", help_heading = "Suite")]
    root: Option<PathBuf>,
    /// The tree is a web-platform-tests one
    #[arg(long, help_heading = "Suite")]
    wpt: bool,
    /// The folder of .ini metadata [default: beside the tests]
    #[arg(long, value_name = "DIR", help_heading = "Suite")]
    expectations: Option<PathBuf>,
    /// The folder of expected PNGs [default: beside the scenes]
    #[arg(long, value_name = "DIR", help_heading = "Suite")]
    expected_dir: Option<PathBuf>,
    /// Prefers expected PNGs called NAME.PLATFORM.png [default: this system]
    #[arg(long, help_heading = "Suite")]
    platform: Option<String>,
    /// Sets a name for the conditions of manifests and metadata
    #[arg(long, value_name = "NAME[=VALUE]", help_heading = "Suite")]
    define: Vec<String>,

    /// Runs only tests whose names contain one of these
    #[arg(short = 'k', long, value_name = "TEXT", help_heading = "Choosing")]
    pub filter: Vec<String>,
    /// Runs only what failed last time
    #[arg(long, help_heading = "Choosing")]
    pub last_failed: bool,
    /// Runs the Kth of N parts, counting from 1
    #[arg(long, value_name = "K/N", value_parser = shard, help_heading = "Choosing")]
    pub shard: Option<(usize, usize)>,
    /// Prints the names, and runs nothing
    #[arg(long, help_heading = "Choosing")]
    pub list: bool,

    /// Stops at the first failure
    #[arg(long, help_heading = "Running")]
    pub fail_fast: bool,
    /// Draws each scene this many times, and fails it if the pictures differ
    #[arg(long, value_name = "N", default_value = "1", help_heading = "Running")]
    pub repeat: NonZeroUsize,
    /// How many tests run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Running")]
    pub jobs: Option<u16>,
    /// How long one picture may take
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = timeout, help_heading = "Running")]
    pub timeout: Duration,
    /// Runs again whenever a file changes
    #[arg(long, conflicts_with_all = ["bless", "update_expectations"], help_heading = "Running")]
    pub watch: bool,
    /// Prints every test, with its warnings
    #[arg(short, long, help_heading = "Running")]
    pub verbose: bool,

    /// Draws with this command: {scene} {output}, and any of {width} {height} {scale} {time} {root}
    #[arg(long, value_name = "COMMAND", help_heading = "Other renderers")]
    renderer: Option<String>,
    /// Compares each scene with this command's picture of it, in place of its references
    #[arg(long, value_name = "COMMAND", help_heading = "Other renderers")]
    reference_renderer: Option<String>,
    /// The renderer runs script, so tests that need it are not skipped
    #[arg(long, help_heading = "Other renderers")]
    renderer_runs_script: bool,
    /// Takes files with this extension for scenes, in place of HTML and SVG
    #[arg(
        long = "extension",
        value_name = "EXT",
        help_heading = "Other renderers"
    )]
    extensions: Vec<String>,
    /// Takes each scene's picture from this folder, at the scene's path from the root
    #[arg(
        long,
        value_name = "DIR",
        conflicts_with = "renderer",
        help_heading = "Other renderers"
    )]
    pub actual: Option<PathBuf>,

    /// Writes the expected PNGs that are missing or fail
    #[arg(long, help_heading = "Accepting")]
    pub bless: bool,
    /// Blesses from the output folder of another run, and draws nothing
    #[arg(long, value_name = "DIR", requires = "bless", conflicts_with_all = ["filter", "list", "shard", "last_failed"], help_heading = "Accepting")]
    pub from: Option<PathBuf>,
    /// Blesses even though CI is set
    #[arg(long, requires = "bless", help_heading = "Accepting")]
    pub force: bool,
    /// Makes the .ini metadata expect this run's results
    #[arg(long, conflicts_with = "bless", help_heading = "Accepting")]
    pub update_expectations: bool,

    /// Where pictures of failures and report.html go [default: target/reftest]
    #[arg(long, value_name = "DIR", help_heading = "Reports")]
    pub out_dir: Option<PathBuf>,
    /// Writes the results as wptreport JSON
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    pub wptreport: Option<PathBuf>,
    /// Writes the results as JUnit XML
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    pub junit: Option<PathBuf>,
    /// Takes the results from the wptreport files of shards, and runs nothing
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Reports")]
    pub merge: Vec<PathBuf>,
    /// Prints a script that completes `cargo-reftest` in a shell
    #[arg(long, value_name = "SHELL", help_heading = "Reports")]
    pub completions: Option<clap_complete::Shell>,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    parts
        .filter(|&(index, count)| (1..=count).contains(&index))
        .ok_or("expected a part from 1 to N and then N, such as 2/4")
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| *seconds > 0.0 && *seconds <= 1e6)
        .map(Duration::from_secs_f64)
        .ok_or("expected a positive number of seconds")
}

impl Arguments {
    /// `reftest.toml`, with these options over it.
    pub(crate) fn config(&self) -> Result<Config, String> {
        let mut config = Config::find()?;
        let path = |own: &Option<PathBuf>, configured: Option<PathBuf>| {
            own.as_deref().map(files::absolute).or(configured)
        };
        if !self.paths.is_empty() && self.from.is_none() {
            config.paths = self
                .paths
                .iter()
                .map(|path| files::absolute(path))
                .collect();
        } else if config.paths.is_empty() {
            config.paths.push(config.folder.join("reftests"));
        }
        (config.root, config.expectations, config.expected_dir) = (
            path(&self.root, config.root),
            path(&self.expectations, config.expectations),
            path(&self.expected_dir, config.expected_dir),
        );
        (config.renderer, config.reference_renderer) = (
            self.renderer.clone().or(config.renderer),
            self.reference_renderer
                .clone()
                .or(config.reference_renderer),
        );
        config.platform = self.platform.clone().or(config.platform);
        config.wpt |= self.wpt;
        config.renderer_runs_script |= self.renderer_runs_script || self.actual.is_some();
        config.define.extend(self.define.iter().cloned());
        config.extensions.extend(
            self.extensions
                .iter()
                .map(|extension| extension.trim_start_matches('.').into()),
        );
        Ok(config)
    }
}

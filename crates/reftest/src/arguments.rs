//! The command line.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::config::Config;
use crate::error::Error;
use crate::out_folder::OutFolder;
use crate::paths;

const EXAMPLES: &str = "\
Examples:
  cargo reftest --init                  start a suite here, with safe settings
  cargo reftest                         everything in reftest.toml, or in reftests/
  cargo reftest reftests/cards -k flip  the tests in a folder whose names have `flip`
  cargo reftest --bless                 accept what is drawn now as expected
  cargo reftest --review                look at each failure, and accept it with one key
  cargo reftest --wpt --root wpt wpt/css/css-transforms
  cargo reftest --renderer 'my-renderer {scene} {output} {width} {height}'";

/// Renders scenes and compares them with their references.
#[derive(clap::Parser, Debug)]
#[command(name = "cargo-reftest", bin_name = "cargo reftest", version, after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("accepting").args(["bless", "upgrade", "update_expectations"]))]
pub(crate) struct Arguments {
    /// Folders, scenes or reftest.list files; with --from, the names of tests
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// Writes a reftest.toml with safe settings, and a first test
    #[arg(long, exclusive = true, help_heading = "Suite")]
    pub init: bool,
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
    /// More fonts, which scenes can name
    #[arg(long = "font-dir", value_name = "DIR", help_heading = "Suite")]
    font_dirs: Vec<PathBuf>,

    /// Runs only tests whose names contain one of these
    #[arg(short = 'k', long, value_name = "TEXT", help_heading = "Choosing")]
    pub filter: Vec<String>,
    /// Runs or blesses only the tests with exactly these names
    #[arg(long = "test", value_name = "NAME", help_heading = "Choosing")]
    pub names: Vec<String>,
    /// Runs only what failed last time
    #[arg(long, help_heading = "Choosing")]
    pub last_failed: bool,
    /// Runs the Kth of N parts, counting from 1
    #[arg(long, value_name = "K/N", value_parser = shard, help_heading = "Choosing")]
    pub shard: Option<Shard>,
    /// Prints the names, and runs nothing
    #[arg(long, help_heading = "Choosing")]
    pub list: bool,

    /// Fails a test whose picture guards less than it seems to
    #[arg(long, help_heading = "Running")]
    strict: bool,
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
    #[arg(long, conflicts_with = "accepting", help_heading = "Running")]
    pub watch: bool,
    /// Prints every test, with its warnings
    #[arg(short, long, help_heading = "Running")]
    pub verbose: bool,

    /// Draws with this command: {scene} {output}, and any of {width} {height} {scale} {time} {color-scheme} {root} {url} {path}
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

    /// Serves the report on this machine, where one key accepts a picture
    #[arg(long, conflicts_with_all = ["accepting", "watch", "list", "merge"], help_heading = "Accepting")]
    pub review: bool,
    /// Writes the expected PNGs that are missing or fail
    #[arg(long, conflicts_with = "merge", help_heading = "Accepting")]
    pub bless: bool,
    /// Blesses from the output folder of another run, and draws nothing
    #[arg(long, value_name = "DIR", requires = "bless", conflicts_with_all = ["filter", "list", "shard", "last_failed"], help_heading = "Accepting")]
    pub from: Option<PathBuf>,
    /// Rewrites the PNGs of an older multiplane that differ only by the drift between versions
    #[arg(long, conflicts_with = "merge", help_heading = "Accepting")]
    pub upgrade: bool,
    /// Blesses, upgrades or updates expectations even though CI is set
    #[arg(long, requires = "accepting", help_heading = "Accepting")]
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
    /// Takes the results from the wptreport files of all the shards, and runs nothing
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Reports")]
    pub merge: Vec<PathBuf>,
    /// Prints a script that completes `cargo-reftest` in a shell
    #[arg(long, value_name = "SHELL", help_heading = "Reports")]
    pub completions: Option<clap_complete::Shell>,

    /// The arguments as they were written, for the commands that a report suggests.
    #[arg(skip)]
    pub words: Vec<String>,
}

/// One of the parts into which a suite is divided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    /// From 1.
    pub index: usize,
    pub count: usize,
}

/// About twelve days, in seconds: longer than any run, and far from what a `Duration` can hold.
const LONGEST_TIMEOUT: f64 = 1e6;

fn shard(text: &str) -> Result<Shard, &'static str> {
    if let Some((index, count)) = text.split_once('/')
        && let Ok(index) = index.parse()
        && let Ok(count) = count.parse()
        && (1..=count).contains(&index)
    {
        return Ok(Shard { index, count });
    }
    Err("expected a part from 1 to N and then N, such as 2/4")
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    match text.parse() {
        Ok(seconds) if seconds > 0.0 && seconds <= LONGEST_TIMEOUT => {
            Ok(Duration::from_secs_f64(seconds))
        }
        _ => Err("expected a positive number of seconds"),
    }
}

impl Arguments {
    /// `reftest.toml`, with these options over it.
    pub(crate) fn config(&self) -> Result<Config, Error> {
        let mut config = Config::find()?;

        let own_paths = self.paths.iter().filter(|path| !self.is_name(path));
        let own_paths: Vec<_> = own_paths.map(|path| paths::absolute(path)).collect();
        if !own_paths.is_empty() {
            config.paths = own_paths;
        } else if config.paths.is_empty() {
            config.paths.push(config.folder.join("reftests"));
        }

        override_path(&mut config.root, self.root.as_deref());
        override_path(&mut config.expectations, self.expectations.as_deref());
        override_path(&mut config.expected_dir, self.expected_dir.as_deref());
        config.respell();

        config.renderer = self.renderer.clone().or(config.renderer);
        config.reference_renderer = self
            .reference_renderer
            .clone()
            .or(config.reference_renderer);
        config.platform = self.platform.clone().or(config.platform);
        if let Some(platform) = &config.platform
            && platform.contains(std::path::is_separator)
        {
            return Err(Error::BadPlatform(platform.clone()));
        }

        config.wpt |= self.wpt;
        config.is_strict = self.strict;
        config.renderer_runs_script |= self.renderer_runs_script || self.actual.is_some();

        config.define.extend_from_slice(&self.define);
        for extension in &self.extensions {
            config
                .extensions
                .push(extension.trim_start_matches('.').into());
        }
        for folder in &self.font_dirs {
            config.font_dirs.push(paths::absolute(folder));
        }
        Ok(config)
    }

    pub(crate) fn out_folder(&self) -> OutFolder {
        match &self.out_dir {
            Some(folder) => OutFolder::new(folder),
            None => OutFolder::default(),
        }
    }

    /// The tests that `--from` is asked to bless. With none, it blesses all that it can.
    pub(crate) fn names_to_bless(&self) -> Vec<String> {
        let mut names = self.names.clone();
        for path in self.paths.iter().filter(|path| self.is_name(path)) {
            names.push(paths::relative(path, Path::new("")));
        }
        names
    }

    /// With `--from` and no `--test`, a PATH that could be a test's name is taken for one.
    fn is_name(&self, path: &Path) -> bool {
        let holds_tests = path.is_dir() || paths::has_extension(path, &["list"]);
        self.from.is_some() && self.names.is_empty() && !holds_tests
    }
}

fn override_path(configured: &mut Option<PathBuf>, own: Option<&Path>) {
    if let Some(path) = own {
        *configured = Some(paths::absolute(path));
    }
}

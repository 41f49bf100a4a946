//! wptrunner's JSON report, with one key of our own that tells `--merge` about the run.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::arguments::{Arguments, Shard};
use crate::bless::Fingerprints;
use crate::condition::Defines;
use crate::config::Config;
use crate::digest::Digest;
use crate::error::Error;
use crate::outcome::{Outcome, Record};
use crate::test::Test;
use crate::{files, paths};

/// Readers of the format need a revision, whether or not the tests are in Git.
const UNKNOWN_REVISION: &str = "unknown";

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct WptReport {
    #[serde(default)]
    pub run_info: BTreeMap<String, Value>,
    /// In milliseconds since 1970.
    #[serde(default)]
    pub time_start: u64,
    #[serde(default)]
    pub time_end: u64,
    /// Missing from a merged report, and from one that version 0.1 wrote.
    #[serde(rename = "cargo_reftest", skip_serializing_if = "Option::is_none")]
    pub run: Option<Run>,
    pub results: Vec<Record>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Run {
    pub arguments: Vec<String>,
    /// The output folder, from the folder of this report, so that the two can be moved together.
    pub out_dir: String,
    pub shard: Option<Part>,
    /// How many of its tests Ctrl-C or `--fail-fast` kept from running.
    pub unfinished: usize,
}

/// Which shard a run was, and of what.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Part {
    /// From 1 to `count`.
    pub index: usize,
    pub count: usize,
    /// A digest of the tests of all the shards together, with their files and settings.
    pub tests: String,
}

impl Part {
    /// `tests` are those that all the shards share out.
    pub(crate) fn new(shard: Shard, tests: &[&Test]) -> Self {
        let fingerprints = Fingerprints::default();
        let lines: Vec<String> = tests
            .par_iter()
            .map(|test| format!("{} {:x}\n", test.name, fingerprints.with_references(test).0))
            .collect();

        let mut digest = Digest::default();
        digest.add(lines.concat().as_bytes());
        Self {
            index: shard.index,
            count: shard.count,
            tests: format!("{:016x}", digest.0),
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("it is not a wptreport file: {0}")]
struct NotAReport(serde_json::Error);

impl WptReport {
    /// The report of a run that has just ended.
    pub(crate) fn of_run(
        arguments: &Arguments,
        config: &Config,
        outcomes: &[Outcome],
        shard: Option<Part>,
        unfinished: usize,
        elapsed: Duration,
    ) -> Self {
        let end = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let mut report = Self {
            time_start: end.saturating_sub(elapsed).as_millis() as u64,
            time_end: end.as_millis() as u64,
            results: outcomes
                .iter()
                .map(|outcome| outcome.record.clone())
                .collect(),
            ..Self::default()
        };

        // JUnit has no use for the rest, which costs a call to Git.
        if let Some(path) = &arguments.wptreport {
            report.run_info = run_info(config);
            report.run = Some(Run {
                arguments: arguments.words.clone(),
                out_dir: route(
                    paths::folder_of(&paths::absolute(path)),
                    arguments.out_folder().path(),
                ),
                shard,
                unfinished,
            });
        }
        report
    }

    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        serde_json::from_str(&files::read_text(path)?)
            .map_err(|error| Error::in_file(path, NotAReport(error)))
    }

    pub(super) fn write(&self, path: &Path) -> Result<(), Error> {
        let json =
            serde_json::to_string_pretty(self).map_err(|error| Error::in_file(path, error))?;
        files::write(path, format!("{json}\n").as_bytes())
    }

    pub(super) fn elapsed(&self) -> Duration {
        Duration::from_millis(self.time_end.saturating_sub(self.time_start))
    }
}

/// What the run was of. As in wptrunner, it has the names that conditions were given.
fn run_info(config: &Config) -> BTreeMap<String, Value> {
    let revision = git_revision(config).unwrap_or_else(|| UNKNOWN_REVISION.to_owned());
    let mut info = BTreeMap::from([
        ("product".to_owned(), "cargo-reftest".into()),
        (
            "browser_version".to_owned(),
            env!("CARGO_PKG_VERSION").into(),
        ),
        ("os".to_owned(), std::env::consts::OS.into()),
        ("revision".to_owned(), revision.into()),
    ]);

    for (name, text) in Defines::new(&config.define).iter() {
        let value = match text.parse() {
            Ok(switch) => Value::Bool(switch),
            Err(_) => Value::from(text.as_str()),
        };
        info.insert(name.clone(), value);
    }
    info
}

/// The commit of the checkout that the tests are in, which need not be the project's own.
fn git_revision(config: &Config) -> Option<String> {
    let path = config.paths.first()?;
    let folder = if path.is_dir() {
        path
    } else {
        paths::folder_of(path)
    };

    let output = Command::new("git")
        .args(["rev-parse", "--verify", "HEAD"])
        .current_dir(folder)
        .stderr(Stdio::null())
        .output()
        .ok()?;
    if !output.status.success() {
        return None;
    }
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The relative path that leads from one folder to another.
fn route(from: &Path, to: &Path) -> String {
    let to = paths::absolute(to);
    let mut route = PathBuf::from(".");

    for ancestor in from.ancestors() {
        if let Ok(below) = to.strip_prefix(ancestor) {
            route.push(below);
            break;
        }
        route.push(Component::ParentDir);
    }
    paths::relative(&route, Path::new(""))
}

//! The `cargo reftest` command. Nothing here is part of the library's interface.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use clap::{CommandFactory, Parser};
use rayon::prelude::*;

use crate::arguments::Arguments;
use crate::config::Config;
use crate::render::Renderer;
use crate::report::terminal::{self, say};
use crate::run::Runner;
use crate::test::{Outcome, Test};
use crate::{bless, expectations, files, find, report};

/// The file in the output folder that lists the tests that are failing.
const FAILED: &str = "failed.txt";

pub(crate) fn is_in_ci() -> bool {
    std::env::var_os("CI")
        .is_some_and(|value| !value.is_empty() && value != "false" && value != "0")
}

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    let mut words: Vec<_> = std::env::args_os().collect();
    // Cargo passes a subcommand its own name.
    if words.get(1).is_some_and(|word| word == "reftest") {
        words.remove(1);
    }
    let arguments = Arguments::parse_from(&words);
    let again: Vec<_> = words[1..]
        .iter()
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    match run(&arguments, &again) {
        Ok(has_passed) => ExitCode::from(u8::from(!has_passed)),
        Err(message) => {
            terminal::complain("error", &message);
            ExitCode::from(2)
        }
    }
}

fn run(arguments: &Arguments, words: &[String]) -> Result<bool, String> {
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(
            shell,
            &mut Arguments::command(),
            "cargo-reftest",
            &mut script,
        );
        say(&String::from_utf8_lossy(&script));
        return Ok(true);
    }
    if !arguments.merge.is_empty() {
        let records = report::merge(&arguments.merge)?;
        report::write_files(arguments, &records, Duration::ZERO)?;
        records
            .iter()
            .filter(|record| record.is_failure())
            .for_each(|record| say(&terminal::line(record)));
        say(&terminal::counts(&records));
        return Ok(!records.is_empty() && !records.iter().any(|record| record.is_failure()));
    }
    if arguments.bless && is_in_ci() && !arguments.force {
        return Err(
            "--bless is refused while CI is set, since it would hide failures; add --force".into(),
        );
    }
    loop {
        let config = arguments.config()?;
        let seen = arguments.watch.then(|| snapshot(&config));
        let result = run_once(arguments, &config, words);
        let Some(seen) = seen else { return result };
        result
            .err()
            .inspect(|message| terminal::complain("error", message));
        say("waiting for a change");
        while snapshot(&config) == seen {
            std::thread::sleep(Duration::from_millis(200));
        }
    }
}

/// When each file that a run may read was last changed.
fn snapshot(config: &Config) -> Vec<(PathBuf, Option<SystemTime>)> {
    let folders = config.paths.iter().map(|path| {
        if path.is_dir() {
            path
        } else {
            path.parent().unwrap_or(path)
        }
    });
    let watched = folders
        .chain(config.expectations.as_deref())
        .chain(config.expected_dir.as_deref())
        .map(Path::to_path_buf)
        .chain([config.folder.join("reftest.toml")]);
    let is_output = |entry: &walkdir::DirEntry| {
        entry.path().join(FAILED).exists() || entry.path().join("CACHEDIR.TAG").exists()
    };
    let entries = watched
        .flat_map(|path| {
            walkdir::WalkDir::new(path)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(|entry| !is_output(entry))
        })
        .flatten();
    entries
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| {
            (
                entry.path().into(),
                entry
                    .metadata()
                    .ok()
                    .and_then(|metadata| metadata.modified().ok()),
            )
        })
        .collect()
}

fn run_once(arguments: &Arguments, config: &Config, words: &[String]) -> Result<bool, String> {
    let start = Instant::now();
    if arguments.bless && config.wpt {
        return Err("a web-platform-tests tree is never blessed; use --update-expectations".into());
    }
    let suite = find::find(config)?;
    if let Some(folder) = &arguments.from {
        bless::from_folder(&suite.tests, folder, &arguments.paths)?
            .iter()
            .for_each(|path| say(&format!("blessed {}", files::shown(path))));
        return Ok(true);
    }
    let mut runner = Runner::new(Renderer::built_in(false));
    (runner.timeout, runner.blesses, runner.out_dir) = (
        arguments.timeout,
        arguments.bless,
        arguments.out_dir.clone().unwrap_or(runner.out_dir.clone()),
    );
    let mut failing: BTreeSet<String> = files::read_text(&runner.out_dir.join(FAILED))
        .unwrap_or_default()
        .lines()
        .map(String::from)
        .collect();
    let is_chosen = |test: &Test| {
        (arguments.filter.is_empty()
            || arguments.filter.iter().any(|text| test.name.contains(text)))
            && (!arguments.last_failed || failing.contains(&test.name))
    };
    let chosen: Vec<_> = suite.tests.into_iter().filter(is_chosen).collect();
    if chosen.is_empty() {
        say(if arguments.last_failed {
            "no tests were found: none of these failed last time"
        } else {
            "no tests were found"
        });
        return Ok(false);
    }
    let (index, count) = arguments.shard.unwrap_or((1, 1));
    let tests: Vec<_> = chosen.into_iter().skip(index - 1).step_by(count).collect();
    if arguments.list {
        tests.iter().for_each(|test| say(&test.name));
        return Ok(true);
    }
    let own = arguments
        .actual
        .clone()
        .map(Renderer::Screenshots)
        .map(Ok)
        .or(config.renderer.as_deref().map(Renderer::command));
    runner.renderer = own
        .transpose()?
        .unwrap_or_else(|| Renderer::built_in(tests.len() == 1));
    runner.peer = config
        .reference_renderer
        .as_deref()
        .map(Renderer::command)
        .transpose()?;
    runner.share(&tests);
    let (tests, mut outcomes): (Vec<_>, Vec<_>) =
        run_all(arguments, &runner, &tests)?.into_iter().unzip();

    if arguments.update_expectations {
        let left = expectations::update(
            config,
            tests
                .iter()
                .copied()
                .zip(outcomes.iter().map(|outcome| &outcome.record)),
        )?;
        left.iter().for_each(|name| {
            terminal::complain(
                "warning",
                &format!("the expectation for {name} has conditions or is in a manifest, and was left as it is"),
            )
        });
        outcomes
            .iter_mut()
            .filter(|outcome| !left.iter().any(|name| name == outcome.record.name()))
            .for_each(|outcome| outcome.record.expected = None);
    }
    let records: Vec<_> = outcomes
        .iter()
        .map(|outcome| outcome.record.clone())
        .collect();
    records.iter().for_each(|record| {
        _ = if record.is_failure() {
            failing.insert(record.name().into())
        } else {
            failing.remove(record.name())
        }
    });
    files::write(
        &runner.out_dir.join(FAILED),
        failing
            .iter()
            .flat_map(|name| [name, "\n"])
            .collect::<String>()
            .as_bytes(),
    )?;
    report::write_files(arguments, &records, start.elapsed())?;
    let page = runner.out_dir.join("report.html");
    files::write(
        &page,
        report::html::page(&outcomes, &runner.out_dir).as_bytes(),
    )?;
    terminal::summarize(&outcomes, &suite.unused, start.elapsed(), &page, words);
    Ok(!records.iter().any(|record| record.is_failure()))
}

/// The tests that ran, with their outcomes.
fn run_all<'a>(
    arguments: &Arguments,
    runner: &Runner,
    tests: &'a [Test],
) -> Result<Vec<(&'a Test, Outcome)>, String> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.jobs.map_or(0, usize::from))
        .build()
        .map_err(|error| format!("cannot start threads: {error}"))?;
    let (progress, has_failed) = (
        indicatif::ProgressBar::new(tests.len() as u64),
        AtomicBool::new(false),
    );
    let run = |test: &'a Test| {
        let outcome = runner.run(test, arguments.repeat.get())?;
        has_failed.fetch_or(outcome.record.is_failure(), Ordering::Relaxed);
        progress.suspend(|| terminal::tell(&outcome, arguments.verbose));
        progress.inc(1);
        Ok((test, outcome))
    };
    // Tests start in order, so that those which share a reference run close together.
    let wanted = tests
        .iter()
        .take_while(|_| !(arguments.fail_fast && has_failed.load(Ordering::Relaxed)));
    let results: Result<Vec<_>, String> = pool.install(|| wanted.par_bridge().map(run).collect());
    progress.finish_and_clear();
    results.map(|mut results| {
        results.sort_by(|a, b| a.0.name.cmp(&b.0.name));
        results
    })
}

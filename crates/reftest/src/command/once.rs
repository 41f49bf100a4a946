//! One run of a suite, from the choice of tests to the reports.

use std::time::Instant;

use super::choose::choose;
use super::workers::{self, Finished};
use super::{Ending, history, notices, upgrade};
use crate::arguments::Arguments;
use crate::bless::Blesser;
use crate::config::Config;
use crate::error::Error;
use crate::find::Suite;
use crate::outcome::Outcome;
use crate::render::Renderer;
use crate::report::summary::{self, Counts};
use crate::report::terminal::{self, say};
use crate::report::wptreport::WptReport;
use crate::report::{self, html};
use crate::review::{self, Session};
use crate::run::Runner;
use crate::test::Test;
use crate::{expectations, interrupt};

pub(super) fn run(
    arguments: &Arguments,
    config: &Config,
    mut suite: Suite,
) -> Result<Ending, Error> {
    let start = Instant::now();
    let mut runner = runner(arguments, config, &suite)?;
    runner.find_obstacles(&mut suite.tests);

    let choice = choose(arguments, &suite.tests, &runner.out.failing())?;
    if choice.total == 0 || (arguments.last_failed && choice.own.is_empty()) {
        say(if arguments.last_failed {
            "no tests were found: none of these failed last time"
        } else {
            "no tests were found"
        });
        return Ok(Ending::Failed);
    }
    if arguments.list {
        for test in &choice.own {
            say(&test.name);
        }
        return Ok(Ending::Passed);
    }

    interrupt::listen()?;
    runner.plan(&choice.own);
    let mut finished = workers::run_all(arguments, &runner, &choice.own)?;
    let unfinished = choice.own.len() - finished.len();
    let was_interrupted = interrupt::is_requested();

    if arguments.update_expectations && !was_interrupted {
        update_expectations(config, &mut finished)?;
    }
    let tests: Vec<&Test> = finished.iter().map(|run| run.test).collect();
    let mut outcomes: Vec<Outcome> = finished.into_iter().map(|run| run.outcome).collect();
    let earlier = history::update(arguments, config, &runner.out, &suite.tests, &outcomes)?;

    let elapsed = start.elapsed();
    let report = WptReport::of_run(
        arguments,
        config,
        &outcomes,
        choice.part,
        unfinished,
        elapsed,
    );
    report::write_files(arguments, &report)?;
    let page = html::write(&[outcomes.as_slice(), &earlier].concat(), &runner.out)?;

    if arguments.upgrade {
        upgrade::list_unversioned(&tests);
    }
    notices::print(&outcomes, arguments.verbose);
    summary::print_for_run(arguments, &outcomes, &suite.unused, elapsed, &page);

    if arguments.review && !was_interrupted && Counts::of(&outcomes).failed > 0 {
        let blesser = Blesser::new(config, &suite.tests);
        outcomes = review::run(Session::new(blesser, &runner.out, tests, outcomes))?;
        html::write(&[outcomes.as_slice(), &earlier].concat(), &runner.out)?;
        say(&Counts::of(&outcomes).to_string());
    }

    if was_interrupted {
        let message = format!("interrupted with {unfinished} left to run");
        terminal::error(&message);
        Ok(Ending::Interrupted)
    } else if choice.is_all_skipped {
        terminal::error("every test was skipped, so nothing was compared");
        Ok(Ending::Failed)
    } else if Counts::of(&outcomes).failed > 0 {
        Ok(Ending::Failed)
    } else {
        Ok(Ending::Passed)
    }
}

fn runner(arguments: &Arguments, config: &Config, suite: &Suite) -> Result<Runner, Error> {
    let mut runner = Runner::new(config, arguments.out_folder())?;
    runner.timeout = arguments.timeout;
    runner.repeats = arguments.repeat.get();
    runner.words.clone_from(&arguments.words);

    if let Some(folder) = &arguments.actual {
        runner.renderer = Renderer::Screenshots(folder.clone());
    }
    if arguments.bless {
        runner.blesser = Some(Blesser::new(config, &suite.tests));
    }
    if arguments.upgrade {
        runner.upgrader = Some(Blesser::new(config, &suite.tests));
    }
    Ok(runner)
}

/// Makes the metadata expect these results, after which they are no longer failures.
fn update_expectations(config: &Config, finished: &mut [Finished<'_>]) -> Result<(), Error> {
    let results = finished.iter().map(|run| (run.test, &run.outcome.record));
    let left = expectations::update(config, results)?;

    for run in finished {
        let name = &run.test.name;
        if left.contains(name) {
            let message = format!(
                "the expectation for {name} has conditions or is in a manifest, and was left as it is"
            );
            terminal::warn(&message);
        } else {
            run.outcome.record.expected = None;
        }
    }
    Ok(())
}

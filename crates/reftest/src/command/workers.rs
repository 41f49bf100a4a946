//! Runs many tests at once.
//!
//! The workers are threads of their own and not rayon's, because they wait: for a renderer, for a
//! shared reference, or for their turn to bless. A rayon thread that waited for one of those could be
//! holding up the very work that it waits for.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use indicatif::ProgressBar;

use crate::arguments::Arguments;
use crate::error::Error;
use crate::outcome::Outcome;
use crate::report::terminal;
use crate::run::Runner;
use crate::test::Test;

/// A test that ran to its end.
pub(super) struct Finished<'a> {
    pub test: &'a Test,
    pub outcome: Outcome,
}

/// Tests start in order, so that those which share a reference run close together.
struct Queue<'a> {
    tests: &'a [Test],
    next: AtomicUsize,
    is_closed: AtomicBool,
    progress: ProgressBar,
}

/// Runs tests until all have finished or the run is stopped. They come back in order of name.
pub(super) fn run_all<'a>(
    arguments: &Arguments,
    runner: &Runner,
    tests: &'a [Test],
) -> Result<Vec<Finished<'a>>, Error> {
    let jobs = match arguments.jobs {
        Some(jobs) => usize::from(jobs),
        None => rayon::current_num_threads(),
    };
    let queue = Queue {
        tests,
        next: AtomicUsize::new(0),
        is_closed: AtomicBool::new(false),
        progress: ProgressBar::new(tests.len() as u64),
    };

    let finished = thread::scope(|scope| {
        let mut workers = Vec::new();
        for _ in 0..jobs.min(tests.len()) {
            let work = || queue.work(arguments, runner);
            let worker = thread::Builder::new().spawn_scoped(scope, work);
            workers.push(worker.map_err(|cause| queue.fail(Error::Threads(cause)))?);
        }

        let mut finished = Vec::new();
        for worker in workers {
            match worker.join() {
                Ok(own) => finished.extend(own?),
                Err(panic) => std::panic::resume_unwind(panic),
            }
        }
        finished.sort_by(|one, other| one.test.name.cmp(&other.test.name));
        Ok(finished)
    });
    queue.progress.finish_and_clear();
    finished
}

impl<'a> Queue<'a> {
    /// Runs tests on this thread, for as long as there are any.
    fn work(&self, arguments: &Arguments, runner: &Runner) -> Result<Vec<Finished<'a>>, Error> {
        let mut finished = Vec::new();
        while let Some(test) = self.take() {
            let Some(outcome) = runner.run(test).map_err(|error| self.fail(error))? else {
                break;
            };
            if arguments.fail_fast && outcome.record.is_failure() {
                self.close();
            }

            self.progress
                .suspend(|| terminal::tell(&outcome, arguments.verbose));
            self.progress.inc(1);
            finished.push(Finished { test, outcome });
        }
        Ok(finished)
    }

    fn take(&self) -> Option<&'a Test> {
        if self.is_closed.load(Ordering::Relaxed) {
            return None;
        }
        self.tests.get(self.next.fetch_add(1, Ordering::Relaxed))
    }

    fn close(&self) {
        self.is_closed.store(true, Ordering::Relaxed);
    }

    /// Stops the other workers too, on the way to reporting `error`.
    fn fail(&self, error: Error) -> Error {
        self.close();
        error
    }
}

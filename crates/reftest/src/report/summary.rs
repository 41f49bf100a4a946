//! The end of a run's output: how many tests came to what, and what to type next.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::invocation::Invocation;
use super::terminal::{self, say};
use crate::arguments::Arguments;
use crate::outcome::{Blessing, Outcome, Status, Upgrade};
use crate::paths;

/// A command that named more tests than this would fill the screen.
const MAX_NAMED_TESTS: usize = 20;

#[derive(Default)]
pub(crate) struct Counts {
    pub passed: usize,
    pub failed: usize,
    /// Those that failed as they were expected to.
    pub known: usize,
    pub skipped: usize,
    /// How many of those that passed did so by being blessed.
    pub blessed: usize,
    /// And how many by being upgraded.
    pub upgraded: usize,
}

impl Counts {
    pub(crate) fn of<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Self {
        let mut counts = Self::default();
        for outcome in outcomes {
            match outcome.record.status {
                _ if outcome.record.is_failure() => counts.failed += 1,
                Status::Pass => counts.passed += 1,
                Status::Skip => counts.skipped += 1,
                _ => counts.known += 1,
            }
            if outcome.blessing == Blessing::Done {
                counts.blessed += 1;
            }
            if outcome.upgrade == Upgrade::Done {
                counts.upgraded += 1;
            }
        }
        counts
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} passed, {} failed", self.passed, self.failed)?;
        if self.known > 0 {
            write!(formatter, ", {} failed as expected", self.known)?;
        }
        if self.skipped > 0 {
            write!(formatter, ", {} skipped", self.skipped)?;
        }
        if self.blessed > 0 {
            write!(formatter, " ({} blessed)", self.blessed)?;
        }
        if self.upgraded > 0 {
            write!(formatter, " ({} upgraded)", self.upgraded)?;
        }
        Ok(())
    }
}

pub(crate) fn print_for_run(
    arguments: &Arguments,
    outcomes: &[Outcome],
    unused: &[PathBuf],
    elapsed: Duration,
    page: &Path,
) {
    for path in unused {
        terminal::warn(format_args!("no test uses {}", paths::shown(path)));
    }
    let counts = Counts::of(outcomes);
    say(&format!("{counts} in {:.2} s", elapsed.as_secs_f64()));

    let failures: Vec<&Outcome> = failures(outcomes).collect();
    if failures.is_empty() {
        return;
    }
    say(&format!("report: {}", paths::shown(page)));

    let invocation = Invocation::like(&arguments.words);
    let rerun = match arguments.shard {
        None => invocation.with_flag("last-failed"),
        // A shard's output is mostly read on another machine, which has no list of its failures.
        Some(_) if failures.len() <= MAX_NAMED_TESTS => naming(invocation, &failures),
        // The list may have other shards' failures too. A test stays in the shard that it was in.
        Some(shard) => invocation
            .with_option("shard", &format!("{}/{}", shard.index, shard.count))
            .with_flag("last-failed"),
    };
    suggest(rerun, &failures);
}

pub(crate) fn print_for_merge(arguments: &Arguments, outcomes: &[Outcome], page: &Path) {
    for outcome in failures(outcomes) {
        terminal::say_result(&outcome.record);
    }
    say(&Counts::of(outcomes).to_string());
    say(&format!("report: {}", paths::shown(page)));

    // Shards have one command between them, and reports that were only joined may have several.
    let mut groups = BTreeMap::<Invocation, Vec<&Outcome>>::new();
    for outcome in failures(outcomes).filter(|outcome| !outcome.words.is_empty()) {
        let invocation =
            Invocation::like(&outcome.words).with_out_dir(arguments.out_dir.as_deref());
        groups.entry(invocation).or_default().push(outcome);
    }

    for (invocation, failures) in groups {
        if failures.len() <= MAX_NAMED_TESTS {
            suggest(naming(invocation, &failures), &failures);
        } else {
            suggest(invocation.with_flag("last-failed"), &failures);
        }
    }
}

fn failures(outcomes: &[Outcome]) -> impl Iterator<Item = &Outcome> {
    outcomes
        .iter()
        .filter(|outcome| outcome.record.is_failure())
}

fn naming(invocation: Invocation, tests: &[&Outcome]) -> Invocation {
    let mut named = invocation.without_choosers();
    for outcome in tests {
        named = named.with_option("test", outcome.record.name());
    }
    named
}

fn suggest(rerun: Invocation, failures: &[&Outcome]) {
    say(&format!("rerun:  {rerun}"));

    let has_drifted = |outcome: &&Outcome| outcome.upgrade == Upgrade::Possible;
    if failures.iter().any(has_drifted) {
        say(&format!("drift:  {}", rerun.clone().with_flag("upgrade")));
    }

    let can_be_blessed = |outcome: &&Outcome| outcome.blessing == Blessing::Possible;
    if failures.iter().any(can_be_blessed) {
        say(&format!("bless:  {}", rerun.with_flag("bless")));
    }
}

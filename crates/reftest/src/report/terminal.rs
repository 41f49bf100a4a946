//! What a run prints.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::outcome::{Blessing, Outcome, Record, Status};
use crate::paths;

const RED: u8 = 31;
const GREEN: u8 = 32;
const YELLOW: u8 = 33;

fn colored(word: &str, color: u8, stream: impl IsTerminal) -> String {
    if stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) {
        format!("\x1b[1;{color}m{word}\x1b[0m")
    } else {
        word.into()
    }
}

/// Prints a line of results. A reader that has gone does not stop the run.
pub(crate) fn say(line: &str) {
    _ = writeln!(io::stdout(), "{line}");
}

pub(crate) fn complain(kind: &str, message: &str) {
    _ = writeln!(
        io::stderr(),
        "{}: {message}",
        colored(
            kind,
            if kind == "error" { RED } else { YELLOW },
            io::stderr()
        )
    );
}

pub(crate) fn line(record: &Record) -> String {
    let (word, color) = match (record.status, record.is_failure()) {
        (Status::Skip, _) => ("SKIP", YELLOW),
        (Status::Pass, false) => ("PASS", GREEN),
        (_, false) => ("KNOWN", YELLOW),
        (_, true) => ("FAIL", RED),
    };
    format!(
        "{} {}{}",
        colored(word, color, io::stdout()),
        record.name(),
        record
            .message
            .as_ref()
            .map_or(String::new(), |message| format!(": {message}"))
    )
}

/// Prints what is worth saying about a test as soon as it has run.
pub(crate) fn tell(outcome: &Outcome, is_verbose: bool) {
    if outcome.blessing == Blessing::Done {
        say(&format!("blessed {}", outcome.record.name()));
    } else if is_verbose || outcome.record.is_failure() || outcome.record.status == Status::Skip {
        say(&line(&outcome.record));
    }
    if outcome.is_blank {
        complain(
            "warning",
            &format!(
                "{} matches only a blank picture with another; if that is meant, give it the setting `blank`",
                outcome.record.name()
            ),
        );
    }
}

pub(crate) fn counts(records: &[Record]) -> String {
    let count =
        |wanted: fn(&Record) -> bool| records.iter().filter(|record| wanted(record)).count();
    let (passed, failed, skipped) = (
        count(|record| record.status == Status::Pass && !record.is_failure()),
        count(Record::is_failure),
        count(|record| record.status == Status::Skip),
    );
    let others = [
        (
            records.len() - passed - failed - skipped,
            "failed as expected",
        ),
        (skipped, "skipped"),
    ];
    others.iter().filter(|other| other.0 > 0).fold(
        format!("{passed} passed, {failed} failed"),
        |text, (count, what)| format!("{text}, {count} {what}"),
    )
}

/// A word as a shell would take it.
pub(super) fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word
            .chars()
            .all(|character| character.is_alphanumeric() || "-_./=:,@".contains(character));
    if is_plain {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// `words` are the arguments that the run was given.
pub(crate) fn summarize(
    outcomes: &[Outcome],
    unused: &[PathBuf],
    elapsed: Duration,
    page: &Path,
    words: &[String],
) {
    unused
        .iter()
        .for_each(|path| complain("warning", &format!("no test uses {}", paths::shown(path))));
    let records: Vec<_> = outcomes
        .iter()
        .map(|outcome| outcome.record.clone())
        .collect();
    let blessed = Some(
        outcomes
            .iter()
            .filter(|outcome| outcome.blessing == Blessing::Done)
            .count(),
    )
    .filter(|&count| count > 0)
    .map_or(String::new(), |count| format!(" ({count} blessed)"));
    say(&format!(
        "{}{blessed} in {:.2} s",
        counts(&records),
        elapsed.as_secs_f64()
    ));
    if records.iter().any(Record::is_failure) {
        let kept = words.iter().filter(|word| {
            !matches!(
                &***word,
                "--last-failed" | "--bless" | "--force" | "--watch" | "--fail-fast"
            )
        });
        let again = kept.fold("cargo reftest".to_owned(), |command, word| {
            format!("{command} {}", quoted(word))
        });
        say(&format!(
            "report: {}\nrerun:  {again} --last-failed",
            paths::shown(page)
        ));
        if outcomes
            .iter()
            .any(|outcome| outcome.record.is_failure() && outcome.blessing == Blessing::Possible)
        {
            say(&format!("bless:  {again} --last-failed --bless"));
        }
    }
}

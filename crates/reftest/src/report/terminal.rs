//! Lines on the terminal.
//!
//! Names and messages come from files that anyone may have written. So every line passes through
//! here, where its control characters are spelled out: none can clear the screen or forge a line.
//! A write that fails is passed over, since a reader that has gone must not stop the run.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use crate::escape;
use crate::outcome::{Blessing, Outcome, Record, Status, Upgrade};

/// With the numbers that ANSI gives them.
#[derive(Clone, Copy)]
enum Color {
    Red = 31,
    Green = 32,
    Yellow = 33,
}

/// Prints a line of results.
pub(crate) fn say(line: &str) {
    _ = writeln!(io::stdout(), "{}", escape::controls(line));
}

pub(crate) fn warn(message: impl Display) {
    print_labelled(io::stderr(), "warning:", Color::Yellow, message);
}

pub(crate) fn error(message: impl Display) {
    print_labelled(io::stderr(), "error:", Color::Red, message);
}

/// Prints what is worth saying about a test as soon as it has run.
pub(crate) fn tell(outcome: &Outcome, is_verbose: bool) {
    let record = &outcome.record;
    let name = record.name();

    if outcome.blessing == Blessing::Done {
        say(&format!("blessed {name}"));
    } else if outcome.upgrade == Upgrade::Done {
        say(&format!("upgraded {name}"));
    } else if is_verbose || record.is_failure() || record.status == Status::Skip {
        say_result(record);
    }

    if outcome.is_blank {
        warn(format_args!(
            "{name} matches only a blank picture with another; if that is meant, give it the setting `blank`"
        ));
    }
}

pub(crate) fn say_result(record: &Record) {
    let (label, color) = match record.status {
        _ if record.is_failure() => ("FAIL", Color::Red),
        Status::Pass => ("PASS", Color::Green),
        Status::Skip => ("SKIP", Color::Yellow),
        _ => ("KNOWN", Color::Yellow),
    };

    let text = match &record.message {
        Some(message) => format!("{}: {message}", record.name()),
        None => record.name().to_owned(),
    };
    print_labelled(io::stdout(), label, color, text);
}

fn print_labelled(
    mut stream: impl Write + IsTerminal,
    label: &str,
    color: Color,
    text: impl Display,
) {
    let text = text.to_string();
    let text = escape::controls(&text);

    let no_color = std::env::var_os("NO_COLOR").unwrap_or_default();
    if stream.is_terminal() && no_color.is_empty() {
        _ = writeln!(stream, "\x1b[1;{}m{label}\x1b[0m {text}", color as u8);
    } else {
        _ = writeln!(stream, "{label} {text}");
    }
}

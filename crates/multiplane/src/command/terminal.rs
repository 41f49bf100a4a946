//! What the command says. Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::Outcome;
use crate::{Error, Warning, WarningKind};

/// What errors call it, in the place of a file's name.
pub(super) const STANDARD_OUTPUT: &str = "standard output";

/// A colour, by its number in an escape sequence.
#[derive(Clone, Copy)]
enum AnsiColor {
    Red = 31,
    Yellow = 33,
}

pub(super) fn print(bytes: &[u8]) -> Outcome {
    let failed = |cause| Error::writing(Path::new(STANDARD_OUTPUT), cause);

    let mut out = io::stdout().lock();
    out.write_all(bytes).map_err(failed)?;
    out.flush().map_err(failed)?;
    Ok(())
}

pub(super) fn error(message: &str) {
    let label = colored("error", AnsiColor::Red);
    note(&format!("{label}: {message}"));
}

pub(super) fn warn(place: impl Display, message: &str) {
    let label = colored("warning", AnsiColor::Yellow);
    note(&format!("{place}: {label}: {message}"));
}

pub(super) fn warn_all(warnings: &[Warning]) {
    for warning in warnings {
        let message = warning.message();
        match hint(warning) {
            Some(hint) => warn(warning.place(), &format!("{message} ({hint})")),
            None => warn(warning.place(), message),
        }
    }
}

/// The flag that helps, which the library's message does not name.
fn hint(warning: &Warning) -> Option<&'static str> {
    match warning.kind() {
        WarningKind::MissingGlyph => Some("see --font-dir"),
        _ if warning.is_outside_root() => Some("see --root"),
        _ => None,
    }
}

/// Writes a line to standard error. There is nowhere to report that failing.
fn note(line: &str) {
    _ = writeln!(io::stderr(), "{line}");
}

fn colored(word: &str, color: AnsiColor) -> String {
    let is_refused = !std::env::var_os("NO_COLOR").unwrap_or_default().is_empty();
    if is_refused || !io::stderr().is_terminal() {
        return word.into();
    }
    format!("\x1b[1;{}m{word}\x1b[0m", color as u8)
}

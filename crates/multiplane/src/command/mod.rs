//! The `multiplane` command. Nothing here is part of the library's interface.

pub(crate) mod animate;
mod inspect;
pub(crate) mod options;
pub(crate) mod render;
pub(crate) mod still;

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::{Error, Page, PageError};

const EXAMPLES: &str = "\
Examples:
  multiplane render card.html -o card.png
  multiplane render card.html -o half.png --hover '#card' --time 0.3 --crop --scale 2
  multiplane animate cube.html -o cube.png --duration 4 --fps 30
  multiplane inspect card.html
  multiplane diagram card.html -o outside.png
  multiplane figures spec.bs --out-dir images --check";

/// Renders HTML with CSS 3D transforms on the CPU, with the same pixels on every machine.
#[derive(Parser)]
#[command(name = "multiplane", version, after_help = EXAMPLES)]
struct Call {
    #[command(subcommand)]
    command: Command,
    /// How many threads draw [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

#[derive(Subcommand)]
enum Command {
    /// Draws scenes as PNG files
    Render(render::Arguments),
    /// Draws a scene's animation as APNG, GIF, numbered PNGs or raw RGBA
    Animate(animate::Arguments),
    /// Lists each element's transforms, where it lands, and what flattens it
    Inspect(inspect::Arguments),
    /// Draws a scene from outside, with the eye, the drawing surface and each plane
    Diagram(crate::diagram::Arguments),
    /// Draws the examples of a Bikeshed, HTML or Markdown document
    Figures(crate::figures::Arguments),
    /// Prints a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

/// Why a command stopped.
#[derive(Debug)]
pub(crate) enum Failure {
    /// The call, or the input that it names, is unusable.
    Unusable(String),
    /// A check failed.
    Check(String),
    /// Whoever was reading the output has stopped.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe => {
                Self::ClosedPipe
            }
            error => Self::Unusable(error.to_string()),
        }
    }
}

impl From<PageError> for Failure {
    fn from(error: PageError) -> Self {
        Self::Unusable(error.to_string())
    }
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

/// The most threads that are started, whatever is asked for.
const MOST_THREADS: usize = 1024;

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    let call = Call::parse();
    let threads = call
        .threads
        .map_or(0, |threads| threads.get().min(MOST_THREADS));
    // The command runs on one of the pool's threads, to spare each frame a hand-over.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let outcome = pool
        .map_err(|error| Failure::Unusable(format!("cannot start threads: {error}")))
        .and_then(|pool| pool.install(|| run(call.command)));
    let (code, message) = match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Check(message)) => (1, message),
        Err(Failure::Unusable(message)) => (2, message),
    };
    note(&format!("{}: {message}", colored("error", 31)));
    ExitCode::from(code)
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Render(arguments) => render::run(&arguments),
        Command::Animate(arguments) => animate::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Diagram(arguments) => crate::diagram::run(&arguments),
        Command::Figures(arguments) => crate::figures::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Call::command(), "multiplane", &mut script);
            print(&script)
        }
    }
}

/// A word in one of the terminal's colours, if standard error is one and `NO_COLOR` is not set.
fn colored(word: &str, color: u8) -> String {
    let is_wanted = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if is_wanted {
        format!("\x1b[1;{color}m{word}\x1b[0m")
    } else {
        word.into()
    }
}

/// Writes a line to standard error. There is nowhere to report that failing.
fn note(line: &str) {
    _ = writeln!(io::stderr(), "{line}");
}

pub(crate) fn warn(place: impl std::fmt::Display, message: &str) {
    note(&format!("{place}: {}: {message}", colored("warning", 33)));
}

/// Writes to standard output.
pub(crate) fn print(bytes: &[u8]) -> Outcome {
    let mut out = io::stdout().lock();
    Ok(out
        .write_all(bytes)
        .and_then(|()| out.flush())
        .map_err(|cause| Error::writing("standard output".as_ref(), cause))?)
}

/// Prints a page's warnings. With `strict`, they fail the command.
pub(crate) fn report(page: &Page, strict: bool) -> Outcome {
    let warnings = page.warnings();
    warnings
        .iter()
        .for_each(|warning| warn(warning.place(), warning.message()));
    if strict && !warnings.is_empty() {
        Err(Failure::Check(
            "--strict allows no warnings, so nothing was written".into(),
        ))
    } else {
        Ok(())
    }
}

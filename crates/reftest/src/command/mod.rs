//! The `cargo reftest` command. Nothing here is part of the library's interface.

mod bless_from;
mod choose;
mod history;
mod init;
mod merge;
mod notices;
mod once;
mod upgrade;
mod watch;
mod workers;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::arguments::Arguments;
use crate::error::Error;
use crate::report::terminal;
use crate::{bless, find};

/// How a call ended, if it could be carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ending {
    Passed,
    Failed,
    Interrupted,
}

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    let mut raw_words: Vec<_> = std::env::args_os().collect();
    // Cargo passes a subcommand its own name.
    if raw_words.get(1) == Some(&"reftest".into()) {
        raw_words.remove(1);
    }

    let mut arguments = Arguments::parse_from(&raw_words);
    for word in raw_words.iter().skip(1) {
        arguments.words.push(word.to_string_lossy().into());
    }

    match run(&arguments) {
        Ok(Ending::Passed) => ExitCode::SUCCESS,
        Ok(Ending::Failed) => ExitCode::from(1),
        // What a shell reports for a process that Ctrl-C has ended.
        Ok(Ending::Interrupted) => ExitCode::from(130),
        Err(error) => {
            terminal::error(error);
            ExitCode::from(2)
        }
    }
}

fn run(arguments: &Arguments) -> Result<Ending, Error> {
    if let Some(shell) = arguments.completions {
        print_completions(shell);
        return Ok(Ending::Passed);
    }
    if arguments.init {
        return init::run();
    }
    if !arguments.merge.is_empty() {
        return merge::run(arguments);
    }
    if arguments.watch {
        return watch::run(arguments);
    }

    refuse_to_accept_in_ci(arguments)?;
    let config = arguments.config()?;
    if (arguments.bless || arguments.upgrade) && config.wpt {
        return Err(Error::BlessingWpt);
    }

    let suite = find::find(&config)?;
    match &arguments.from {
        Some(folder) => bless_from::run(arguments, &config, &suite.tests, folder),
        None => once::run(arguments, &config, suite),
    }
}

fn print_completions(shell: clap_complete::Shell) {
    let mut script = Vec::new();
    let mut command = Arguments::command();
    clap_complete::generate(shell, &mut command, "cargo-reftest", &mut script);
    _ = io::stdout().write_all(&script);
}

fn refuse_to_accept_in_ci(arguments: &Arguments) -> Result<(), Error> {
    if arguments.force || !bless::is_in_ci() {
        Ok(())
    } else if arguments.bless {
        Err(Error::InCi("--bless"))
    } else if arguments.upgrade {
        Err(Error::InCi("--upgrade"))
    } else if arguments.review {
        Err(Error::ReviewInCi)
    } else if arguments.update_expectations {
        Err(Error::InCi("--update-expectations"))
    } else {
        Ok(())
    }
}

//! The `multiplane` command. Nothing here is part of the library's interface.
//!
//! Each subcommand fills in the library's settings from its flags, calls the library, and says what
//! came of that.

mod animate;
mod diagram;
mod failure;
mod figures;
mod inspect;
mod options;
mod output;
mod render;
mod terminal;
mod timeout;

use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser, Subcommand};

use failure::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  multiplane render card.html -o card.png
  multiplane render card.html -o half.png --hover '#card' --time 0.3 --crop --scale 2
  multiplane animate cube.html -o cube.png --duration 4 --fps 30
  multiplane inspect card.html
  multiplane diagram card.html -o outside.png
  multiplane figures spec.bs --out-dir images --check";

/// The most threads that are started, whatever is asked for.
const MAX_THREADS: usize = 1024;

/// Renders HTML with CSS 3D transforms on the CPU, with the same pixels on every machine.
#[derive(Parser)]
#[command(name = "multiplane", version, after_help = EXAMPLES)]
struct Call {
    #[command(subcommand)]
    command: Command,
    /// How many threads draw [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Gives up, with exit status 2, if drawing has not finished after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = timeout::parse)]
    timeout: Option<Duration>,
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
    Diagram(diagram::Arguments),
    /// Draws the examples of a Bikeshed, HTML or Markdown document
    Figures(figures::Arguments),
    /// Prints a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    match run_on_pool(Call::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

/// Runs the command on one of the pool's threads, which spares each frame a hand-over.
fn run_on_pool(call: Call) -> Outcome {
    if let Some(limit) = call.timeout {
        timeout::start(limit)?;
    }

    let mut builder = rayon::ThreadPoolBuilder::new();
    if let Some(threads) = call.threads {
        builder = builder.num_threads(threads.get().min(MAX_THREADS));
    }

    match builder.build() {
        Ok(pool) => pool.install(|| run(call.command)),
        Err(error) => Err(Failure::Unusable(format!("cannot start threads: {error}"))),
    }
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Render(arguments) => render::run(&arguments),
        Command::Animate(arguments) => animate::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Diagram(arguments) => diagram::run(&arguments),
        Command::Figures(arguments) => figures::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Call::command(), "multiplane", &mut script);
            terminal::print(&script)
        }
    }
}

//! Why a command stopped. The library's errors name no flag, so the one that helps is added here.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use super::terminal;
use crate::figures::{self, BlockError};
use crate::{Error, PageError, raster};

#[derive(Debug)]
pub(super) enum Failure {
    /// The call, or the input that it names, is unusable.
    Unusable(String),
    /// A check failed.
    Check(String),
    /// The arguments cannot be read, which clap explains in its own way.
    Usage(clap::Error),
    /// Whoever was reading the output has stopped.
    ClosedPipe,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    /// An error, and what to do about it on the command line.
    pub(super) fn with_hint(error: impl Display, hint: Option<&str>) -> Self {
        match hint {
            Some(hint) => Self::Unusable(format!("{error} ({hint})")),
            None => Self::Unusable(error.to_string()),
        }
    }

    pub(super) fn strict() -> Self {
        Self::Check("--strict allows no warnings, so nothing was written".into())
    }

    /// Tells the user, and gives the exit status.
    pub(super) fn report(self) -> ExitCode {
        const CHECK_FAILED: u8 = 1;
        const UNUSABLE: u8 = 2;

        match self {
            Self::ClosedPipe => ExitCode::SUCCESS,
            Self::Check(message) => {
                terminal::error(&message);
                CHECK_FAILED.into()
            }
            Self::Unusable(message) => {
                terminal::error(&message);
                UNUSABLE.into()
            }
            Self::Usage(error) => {
                _ = error.print();
                UNUSABLE.into()
            }
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if let Error::Write { cause, .. } = &error
            && cause.kind() == io::ErrorKind::BrokenPipe
        {
            return Self::ClosedPipe;
        }
        Self::with_hint(&error, hint(&error))
    }
}

impl From<PageError> for Failure {
    fn from(error: PageError) -> Self {
        Error::from(error).into()
    }
}

impl From<figures::Error> for Failure {
    fn from(error: figures::Error) -> Self {
        let hint = match &error {
            figures::Error::Foreign(_) => {
                Some("add --force to replace it, or --force=FILE for it alone")
            }
            figures::Error::Block {
                cause: BlockError::OutsideRoot(_),
                ..
            } => Some("see --root, after `--`"),
            figures::Error::Block {
                cause: BlockError::Draw(cause),
                ..
            } => hint(cause),
            _ => None,
        };
        Self::with_hint(&error, hint)
    }
}

fn hint(error: &Error) -> Option<&'static str> {
    match error {
        Error::Page(PageError::Canvas { .. }) => Some("see --size and --scale"),
        Error::Page(PageError::OutsideRoot { .. }) => Some("see --root"),
        Error::Page(PageError::TooMuchWork { .. })
        | Error::Scene(raster::Error::TooMuchWork { .. }) => Some("see --work-limit"),
        Error::Page(PageError::Cancelled { .. }) | Error::Scene(raster::Error::Cancelled) => {
            Some("the time limit of --timeout has passed")
        }
        Error::TooManyPixels | Error::TooLong { .. } => Some("see --scale"),
        Error::FrameCount { .. } => Some("see --duration and --fps"),
        Error::TooManyMarks => Some("see --select"),
        Error::GifTooFast => Some("see --fps and --format"),
        _ => None,
    }
}

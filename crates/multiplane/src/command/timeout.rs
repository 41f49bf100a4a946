//! `--timeout`, which cancels every page of the process once its time is up.

use std::sync::OnceLock;
use std::time::Duration;

use super::{Failure, Outcome};
use crate::value::parse_seconds;
use crate::{CancelToken, InvalidValue};

static TOKEN: OnceLock<CancelToken> = OnceLock::new();

pub(super) fn parse(text: &str) -> Result<Duration, InvalidValue> {
    match Duration::try_from_secs_f64(parse_seconds(text)?) {
        Ok(timeout) if !timeout.is_zero() => Ok(timeout),
        _ => Err(InvalidValue("expected a number of seconds above zero")),
    }
}

/// Starts the clock.
pub(super) fn start(timeout: Duration) -> Outcome {
    let token = TOKEN.get_or_init(CancelToken::new);
    let timer = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(timeout);
        token.cancel();
    });

    match timer {
        Ok(_) => Ok(()),
        Err(error) => Err(Failure::Unusable(format!("cannot start a thread: {error}"))),
    }
}

/// What is cancelled when the time is up, if the clock runs.
pub(super) fn token() -> Option<CancelToken> {
    TOKEN.get().cloned()
}

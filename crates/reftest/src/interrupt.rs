//! Ctrl-C, as a request to stop that leaves time to write the reports.
//!
//! Whatever waits looks at the request at least every [`POLL`], so no second Ctrl-C is needed.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::error::Error;

/// Too short for a person to notice.
pub(crate) const POLL: Duration = Duration::from_millis(20);

static IS_REQUESTED: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From here on, Ctrl-C and a CI system's SIGTERM do not end the process.
pub(crate) fn listen() -> Result<(), Error> {
    let flag = Arc::new(AtomicBool::new(false));
    if IS_REQUESTED.set(flag.clone()).is_err() {
        return Ok(());
    }

    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, flag.clone()).map_err(Error::Signals)?;
    }
    Ok(())
}

pub(crate) fn is_requested() -> bool {
    match IS_REQUESTED.get() {
        Some(flag) => flag.load(Ordering::Relaxed),
        None => false,
    }
}

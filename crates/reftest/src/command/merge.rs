//! `--merge`.

use super::Ending;
use crate::arguments::Arguments;
use crate::error::Error;
use crate::report::merge::{Merged, merge};
use crate::report::summary::{self, Counts};
use crate::report::{self, html, terminal};

pub(super) fn run(arguments: &Arguments) -> Result<Ending, Error> {
    let out = arguments.out_folder();
    let Merged { report, outcomes } = merge(&arguments.merge, &out)?;

    // `--last-failed` then follows a merge as it follows a run.
    let mut failing = out.failing();
    for record in &report.results {
        if record.is_failure() {
            failing.insert(record.name().to_owned());
        } else {
            failing.remove(record.name());
        }
    }
    out.set_failing(&failing)?;

    report::write_files(arguments, &report)?;
    let page = html::write(&outcomes, &out)?;
    summary::print_for_merge(arguments, &outcomes, &page);

    let counts = Counts::of(&outcomes);
    if counts.failed > 0 {
        Ok(Ending::Failed)
    } else if counts.skipped == outcomes.len() {
        terminal::error("no test was run, so nothing was compared");
        Ok(Ending::Failed)
    } else {
        Ok(Ending::Passed)
    }
}

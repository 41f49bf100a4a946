//! Results, for people and for other programs.

pub(crate) mod html;
mod invocation;
mod junit;
pub(crate) mod merge;
pub(crate) mod regions;
pub(crate) mod summary;
pub(crate) mod terminal;
pub(crate) mod wptreport;

use crate::arguments::Arguments;
use crate::error::Error;
use wptreport::WptReport;

/// Writes the files for other programs that the arguments ask for.
pub(crate) fn write_files(arguments: &Arguments, report: &WptReport) -> Result<(), Error> {
    if let Some(path) = &arguments.wptreport {
        report.write(path)?;
    }
    if let Some(path) = &arguments.junit {
        junit::write(path, &report.results, report.elapsed())?;
    }
    Ok(())
}

//! JUnit XML, which CI systems show.

use std::path::Path;
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::error::Error;
use crate::outcome::{Record, Status};
use crate::{escape, files};

const SUITE_NAME: &str = "reftests";

pub(super) fn write(path: &Path, records: &[Record], elapsed: Duration) -> Result<(), Error> {
    let mut suite = TestSuite::new(SUITE_NAME);
    suite.add_test_cases(records.iter().map(test_case));

    let mut report = Report::new("cargo reftest");
    report.add_test_suite(suite).set_time(elapsed);

    let xml = report
        .to_string()
        .map_err(|error| Error::in_file(path, error))?;
    files::write(path, xml.as_bytes())
}

fn test_case(record: &Record) -> TestCase {
    let mut status = match (record.status, record.is_failure()) {
        (Status::Skip, false) => TestCaseStatus::skipped(),
        (_, false) => TestCaseStatus::success(),
        (Status::Pass | Status::Fail, true) => TestCaseStatus::non_success(NonSuccessKind::Failure),
        (_, true) => TestCaseStatus::non_success(NonSuccessKind::Error),
    };

    // quick-junit drops control characters, which would give two tests one name.
    let name = escape::controls(record.name());
    let message = escape::controls(record.message.as_deref().unwrap_or_default());

    status.set_message(message);
    let mut case = TestCase::new(name, status);
    case.set_classname(SUITE_NAME);
    case.set_time(Duration::from_millis(record.duration));
    case
}

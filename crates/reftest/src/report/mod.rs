//! Results, for people and for other programs.

pub(crate) mod html;
pub(crate) mod regions;
pub(crate) mod terminal;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::json;

use crate::arguments::Arguments;
use crate::error::Error;
use crate::files;
use crate::outcome::{Record, Status};

/// Writes the reports that the arguments ask for.
pub(crate) fn write_files(
    arguments: &Arguments,
    records: &[Record],
    elapsed: Duration,
) -> Result<(), Error> {
    if let Some(path) = &arguments.wptreport {
        let end = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let run_info = json!({ "product": "cargo-reftest", "browser_version": env!("CARGO_PKG_VERSION"), "os": std::env::consts::OS });
        let report = json!({ "run_info": run_info, "time_start": end.saturating_sub(elapsed).as_millis() as u64, "time_end": end.as_millis() as u64, "results": records });
        files::write(path, format!("{report:#}\n").as_bytes())?;
    }
    if let Some(path) = &arguments.junit {
        let (mut report, mut suite) = (Report::new("cargo reftest"), TestSuite::new("reftests"));
        suite.add_test_cases(records.iter().map(test_case));
        report.add_test_suite(suite).set_time(elapsed);
        files::write(
            path,
            report
                .to_string()
                .map_err(|error| Error::in_file(path, error))?
                .as_bytes(),
        )?;
    }
    Ok(())
}

fn test_case(record: &Record) -> TestCase {
    let mut status = match (record.status, record.is_failure()) {
        (Status::Skip, _) => TestCaseStatus::skipped(),
        (_, false) => TestCaseStatus::success(),
        (Status::Pass | Status::Fail, true) => TestCaseStatus::non_success(NonSuccessKind::Failure),
        (_, true) => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    status.set_message(record.message.as_deref().unwrap_or(""));
    let mut case = TestCase::new(record.name(), status);
    case.set_classname("reftests")
        .set_time(Duration::from_millis(record.duration));
    case
}

/// The results in some wptreport files, in order of name. A test that failed in any of them has failed.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<Vec<Record>, Error> {
    #[derive(serde::Deserialize)]
    struct File {
        results: Vec<Record>,
    }
    let mut all = BTreeMap::<String, Record>::new();
    for path in paths {
        let file: File = serde_json::from_str(&files::read_text(path)?).map_err(|error| {
            Error::in_file(path, format!("it is not a wptreport file: {error}"))
        })?;
        for record in file.results {
            if all
                .get(&record.test)
                .is_none_or(|earlier| !earlier.is_failure())
            {
                all.insert(record.test.clone(), record);
            }
        }
    }
    Ok(all.into_values().collect())
}

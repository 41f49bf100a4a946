//! `--bless --from`: accepts the pictures that another run left.

use std::path::Path;

use super::choose::check_names;
use super::{Ending, notices};
use crate::arguments::Arguments;
use crate::bless::{self, Blesser, Fingerprints};
use crate::config::Config;
use crate::error::Error;
use crate::out_folder::{Kind, OutFolder};
use crate::outcome::Blessing;
use crate::paths;
use crate::report::terminal::{self, say};
use crate::test::Test;

pub(super) fn run(
    arguments: &Arguments,
    config: &Config,
    tests: &[Test],
    folder: &Path,
) -> Result<Ending, Error> {
    let out = OutFolder::new(folder);
    let names = arguments.names_to_bless();
    let names = check_names(&names, tests)?;
    let is_by_name = !names.is_empty();

    let wanted: Vec<&Test> = if is_by_name {
        let is_named = |test: &&Test| names.contains(test.name.as_str());
        tests.iter().filter(is_named).collect()
    } else {
        failures_of_last_run(tests, &out)
    };

    // Nothing is written until all have been checked. A picture is read again when it is written,
    // as thousands would not fit in memory.
    let blesser = Blesser::new(config, tests);
    let fingerprints = Fingerprints::default();
    let mut accepted = Vec::new();
    let mut ending = Ending::Passed;
    for test in wanted {
        let checked = bless::left_picture(test, &out, &fingerprints)
            .and_then(|picture| blesser.check(test, &picture));
        match checked {
            Ok(_) => accepted.push(test),
            Err(refusal @ Error::Refused { .. }) if !is_by_name => {
                terminal::warn(refusal);
                ending = Ending::Failed;
            }
            Err(error) => return Err(error),
        }
    }
    if accepted.is_empty() {
        return Err(Error::NothingToBless(paths::absolute(folder)));
    }

    let mut blessed = Vec::new();
    for test in accepted {
        let picture = bless::left_picture(test, &out, &fingerprints)?;
        let path = blesser.accept(test, &picture)?;
        say(&format!("blessed {}", paths::shown(&path)));

        if let Some(mut outcome) = out.load(&test.name) {
            outcome.blessing = Blessing::Done;
            blessed.push(outcome);
        }
    }
    notices::print(&blessed, arguments.verbose);
    Ok(ending)
}

/// The tests with a PNG of their own that have a picture in the folder, from the last run there.
fn failures_of_last_run<'a>(tests: &'a [Test], out: &OutFolder) -> Vec<&'a Test> {
    let mut failures = Vec::new();
    for test in tests {
        if test.blessable().is_none() || out.picture(&test.name, Kind::Actual).is_none() {
            continue;
        }
        match out.load(&test.name) {
            Some(outcome) if outcome.is_earlier => {
                let name = &test.name;
                let message = format!(
                    "the picture of {name} is from an earlier run, and is taken only by name, with --test"
                );
                terminal::warn(&message);
            }
            _ => failures.push(test),
        }
    }
    failures
}

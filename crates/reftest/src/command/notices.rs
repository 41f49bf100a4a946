//! Warnings, each printed once in a run.
//!
//! A hundred scenes that share a style sheet have the same warnings, which would bury the failures.

use std::collections::BTreeMap;

use crate::outcome::{Blessing, Outcome};
use crate::report::terminal;

/// The tests that have one warning.
struct Tally<'a> {
    first_test: &'a str,
    first_place: Option<&'a str>,
    tests: usize,
}

/// By message.
#[derive(Default)]
struct Tallies<'a>(BTreeMap<&'a str, Tally<'a>>);

/// Prints the warnings of the tests that failed or were blessed, or of all, and the gaps in what
/// was blessed.
pub(super) fn print(outcomes: &[Outcome], is_verbose: bool) {
    let mut warnings = Tallies::default();
    let mut gaps = Tallies::default();

    for outcome in outcomes {
        let name = outcome.record.name();
        let was_blessed = outcome.blessing == Blessing::Done;

        if is_verbose || was_blessed || outcome.record.is_failure() {
            let distinct: BTreeMap<&str, Option<&str>> = outcome
                .warnings
                .iter()
                .map(|warning| (warning.message.as_str(), warning.place.as_deref()))
                .collect();
            for (message, place) in distinct {
                warnings.add(message, place, name);
            }
        }
        if was_blessed {
            for gap in &outcome.gaps {
                gaps.add(gap, None, name);
            }
        }
    }

    for (message, tally) in &warnings.0 {
        let place = tally.first_place.unwrap_or(tally.first_test);
        terminal::warn(format_args!("{place}: {message}{}", tally.count()));
    }
    for (gap, tally) in &gaps.0 {
        let name = tally.first_test;
        let message = format!(
            "{name} guards less than it seems to: {gap}{}",
            tally.count()
        );
        terminal::warn(&message);
    }
}

impl<'a> Tallies<'a> {
    fn add(&mut self, message: &'a str, place: Option<&'a str>, test: &'a str) {
        let tally = self.0.entry(message).or_insert(Tally {
            first_test: test,
            first_place: place,
            tests: 0,
        });
        tally.tests += 1;
    }
}

impl Tally<'_> {
    fn count(&self) -> String {
        match self.tests {
            1 => String::new(),
            tests => format!(" (in {tests} tests)"),
        }
    }
}

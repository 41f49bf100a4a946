//! The results of one run, while a person decides on its failures.

use std::path::Path;
use std::time::SystemTime;

use crate::bless::{Blesser, Refusal};
use crate::error::Error;
use crate::out_folder::OutFolder;
use crate::outcome::{Blessing, Outcome, Pictures, Status};
use crate::report::html::{self, Delivery};
use crate::report::terminal::say;
use crate::test::Test;
use crate::{files, paths};

pub(crate) struct Session<'a> {
    blesser: Blesser,
    out: &'a OutFolder,
    /// These three are in one order.
    tests: Vec<&'a Test>,
    outcomes: Vec<Outcome>,
    stamps: Vec<Option<Stamp>>,
}

/// What tells a test's actual picture from one that a later run has put in its place.
#[derive(PartialEq)]
struct Stamp {
    modified: SystemTime,
    length: u64,
}

impl Stamp {
    fn of(outcome: &Outcome) -> Option<Self> {
        let metadata = outcome.pictures.actual.as_ref()?.metadata().ok()?;
        Some(Self {
            modified: metadata.modified().ok()?,
            length: metadata.len(),
        })
    }
}

impl<'a> Session<'a> {
    /// Each outcome is that of the test at the same place.
    pub(crate) fn new(
        blesser: Blesser,
        out: &'a OutFolder,
        tests: Vec<&'a Test>,
        outcomes: Vec<Outcome>,
    ) -> Self {
        Self {
            blesser,
            out,
            tests,
            stamps: outcomes.iter().map(Stamp::of).collect(),
            outcomes,
        }
    }

    pub(super) fn page(&self) -> String {
        html::page(&self.outcomes, self.out, Delivery::Served)
    }

    pub(super) fn picture(&self, index: usize, role: &str) -> Option<Vec<u8>> {
        let pictures = &self.outcomes.get(index)?.pictures;
        let path: &Path = match role {
            "actual" => pictures.actual.as_ref()?,
            "expected" => pictures.expected.as_ref()?,
            "difference" => pictures.difference.as_ref()?,
            _ => return None,
        };
        files::read(path).ok()
    }

    /// Gives `None` if the run has no failure at that place.
    pub(super) fn accept(&mut self, index: usize) -> Option<Result<(), Error>> {
        let outcome = self.outcomes.get(index)?;
        if outcome.blessing == Blessing::Done {
            return Some(Ok(()));
        }
        if !outcome.record.is_failure() {
            return None;
        }
        Some(self.accept_failure(index))
    }

    fn accept_failure(&mut self, index: usize) -> Result<(), Error> {
        let test = self.tests[index];
        let outcome = &mut self.outcomes[index];

        // The reviewer has seen this run's picture, and perhaps not its successor.
        if Stamp::of(outcome) != self.stamps[index] {
            return Err(Refusal::Stale.of(test));
        }

        let written = self.blesser.accept_from(test, self.out)?;
        outcome.blessing = Blessing::Done;
        say(&format!("blessed {}", paths::shown(&written)));
        Ok(())
    }

    /// Makes passes of the tests that were accepted, here and in the output folder. Their pictures
    /// stay until then, so that the reviewer can go back to them.
    pub(super) fn close(mut self) -> Result<Vec<Outcome>, Error> {
        let mut failing = self.out.failing();

        for (outcome, stamp) in self.outcomes.iter_mut().zip(self.stamps) {
            if outcome.blessing != Blessing::Done {
                continue;
            }
            if Stamp::of(outcome) == stamp {
                failing.remove(outcome.record.name());
                self.out.clear(outcome.record.name())?;
            }

            outcome.record.status = Status::Pass;
            outcome.record.expected = None;
            outcome.record.message = None;
            outcome.pictures = Pictures::default();
        }

        self.out.set_failing(&failing)?;
        Ok(self.outcomes)
    }
}

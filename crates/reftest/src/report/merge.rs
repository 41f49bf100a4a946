//! Joins the wptreport files of shards.
//!
//! A merged result stands for the whole suite, so it is given only for a whole set of shards: each
//! of them once, all of one run, and none cut short. Files that name no shard promise nothing of
//! the kind, and are joined as they are.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::wptreport::{Part, WptReport};
use crate::error::Error;
use crate::out_folder::OutFolder;
use crate::outcome::{Outcome, Record};
use crate::paths::{self, shown};

#[derive(Debug, thiserror::Error)]
pub(crate) enum MergeError {
    #[error("shard {index}/{count} is missing; give --merge the wptreport file of every shard")]
    Missing { index: usize, count: usize },
    #[error(
        "{} and {} are both shard {index}/{count}; give each shard once",
        shown(first),
        shown(second)
    )]
    Twice {
        first: PathBuf,
        second: PathBuf,
        index: usize,
        count: usize,
    },
    #[error(
        "{} and {} are shards of different runs, as {difference}; run them all with one checkout and one command",
        shown(first),
        shown(second)
    )]
    DifferentRuns {
        first: PathBuf,
        second: PathBuf,
        difference: Difference,
    },
    #[error(
        "{}: its run was cut short, with {unfinished} left to run; run it again to its end",
        shown(path)
    )]
    CutShort { path: PathBuf, unfinished: usize },
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Difference {
    #[error("their numbers of shards differ")]
    Count,
    #[error("they differ in `{0}`")]
    RunInfo(String),
    #[error("their tests differ, or the files or settings of those")]
    Tests,
}

pub(crate) struct Merged {
    pub report: WptReport,
    /// In order of name.
    pub outcomes: Vec<Outcome>,
}

/// One of the files that are merged.
struct Source<'a> {
    path: &'a Path,
    report: WptReport,
}

/// Reads and joins the files. The pictures of their failures are copied into `out`.
pub(crate) fn merge(paths: &[PathBuf], out: &OutFolder) -> Result<Merged, Error> {
    let mut sources = Vec::new();
    for path in paths {
        let report = WptReport::read(path)?;
        sources.push(Source { path, report });
    }
    check_finished(&sources)?;
    check_shards(&sources)?;

    // A test that failed in any of them has failed.
    let mut by_name = BTreeMap::<&str, (&Record, &Source<'_>)>::new();
    for source in &sources {
        for record in &source.report.results {
            match by_name.get(record.name()) {
                Some((earlier, _)) if earlier.is_failure() => {}
                _ => _ = by_name.insert(record.name(), (record, source)),
            }
        }
    }

    let mut outcomes = Vec::new();
    for (record, source) in by_name.into_values() {
        outcomes.push(source.outcome_of(record, out)?);
    }
    Ok(Merged {
        report: joined_report(&sources, &outcomes),
        outcomes,
    })
}

fn check_finished(sources: &[Source<'_>]) -> Result<(), MergeError> {
    for source in sources {
        if let Some(run) = &source.report.run
            && run.unfinished > 0
        {
            return Err(MergeError::CutShort {
                path: source.path.into(),
                unfinished: run.unfinished,
            });
        }
    }
    Ok(())
}

fn check_shards(sources: &[Source<'_>]) -> Result<(), MergeError> {
    let shards: Vec<Shard<'_>> = sources.iter().filter_map(Source::as_shard).collect();
    let Some(first) = shards.first() else {
        return Ok(());
    };
    let count = first.part.count;

    let mut seen = BTreeMap::new();
    for shard in &shards {
        if let Some(difference) = first.difference_from(shard) {
            return Err(MergeError::DifferentRuns {
                first: first.source.path.into(),
                second: shard.source.path.into(),
                difference,
            });
        }

        let index = shard.part.index;
        if let Some(earlier) = seen.insert(index, shard.source.path) {
            return Err(MergeError::Twice {
                first: earlier.into(),
                second: shard.source.path.into(),
                index,
                count,
            });
        }
    }

    match (1..=count).find(|index| !seen.contains_key(index)) {
        Some(index) => Err(MergeError::Missing { index, count }),
        None => Ok(()),
    }
}

/// It runs from the first start to the last end, and has the first file's `run_info`.
fn joined_report(sources: &[Source<'_>], outcomes: &[Outcome]) -> WptReport {
    let reports = || sources.iter().map(|source| &source.report);
    let run_info = reports().next().map(|report| report.run_info.clone());

    WptReport {
        run_info: run_info.unwrap_or_default(),
        time_start: reports().map(|report| report.time_start).min().unwrap_or(0),
        time_end: reports().map(|report| report.time_end).max().unwrap_or(0),
        run: None,
        results: outcomes
            .iter()
            .map(|outcome| outcome.record.clone())
            .collect(),
    }
}

struct Shard<'a> {
    source: &'a Source<'a>,
    part: &'a Part,
}

impl Shard<'_> {
    fn difference_from(&self, other: &Self) -> Option<Difference> {
        if self.part.count != other.part.count {
            return Some(Difference::Count);
        }

        let own_info = &self.source.report.run_info;
        let other_info = &other.source.report.run_info;
        for key in own_info.keys().chain(other_info.keys()) {
            if own_info.get(key) != other_info.get(key) {
                return Some(Difference::RunInfo(key.clone()));
            }
        }

        if self.part.tests != other.part.tests {
            return Some(Difference::Tests);
        }
        None
    }
}

impl Source<'_> {
    fn as_shard(&self) -> Option<Shard<'_>> {
        let part = self.report.run.as_ref()?.shard.as_ref()?;
        Some(Shard { source: self, part })
    }

    /// A result of this file, with all that its run left of it if that can be found.
    fn outcome_of(&self, record: &Record, out: &OutFolder) -> Result<Outcome, Error> {
        if record.is_failure() {
            for folder in self.out_folders(out) {
                // A folder holds the last run of each test, which need not be this one.
                if let Some(outcome) = folder.load(record.name())
                    && outcome.record == *record
                {
                    out.copy_from(&folder, &outcome)?;
                    return Ok(out.load(record.name()).unwrap_or(outcome));
                }
            }
        }

        let mut outcome = Outcome::new(record.clone());
        if let Some(run) = &self.report.run {
            outcome.words.clone_from(&run.arguments);
        }
        Ok(outcome)
    }

    /// Where its run's output may be by now.
    fn out_folders(&self, of_merge: &OutFolder) -> Vec<OutFolder> {
        let path = paths::absolute(self.path);
        let beside = paths::folder_of(&path);

        let mut folders = Vec::new();
        if let Some(run) = &self.report.run {
            folders.push(OutFolder::new(paths::absolute(&beside.join(&run.out_dir))));
        }
        folders.push(OutFolder::new(beside));
        folders.push(of_merge.clone());
        folders
    }
}

//! The failures of earlier runs, which a run of a few tests must not lose.

use std::collections::BTreeSet;
use std::path::Path;

use crate::arguments::Arguments;
use crate::config::Config;
use crate::error::Error;
use crate::out_folder::OutFolder;
use crate::outcome::Outcome;
use crate::paths;
use crate::test::Test;

/// Brings the list of failing tests up to date, and returns the failures that this run left out.
pub(super) fn update(
    arguments: &Arguments,
    config: &Config,
    out: &OutFolder,
    found: &[Test],
    outcomes: &[Outcome],
) -> Result<Vec<Outcome>, Error> {
    let found: BTreeSet<&str> = found.iter().map(|test| test.name.as_str()).collect();
    let mut left_out = out.failing();
    let mut failing = BTreeSet::new();

    for record in outcomes.iter().map(|outcome| &outcome.record) {
        left_out.remove(record.name());
        if record.is_failure() {
            failing.insert(record.name().to_owned());
        } else if arguments.update_expectations {
            // It may have left pictures before its failure came to be expected.
            out.clear(record.name())?;
        }
    }

    let mut earlier = Vec::new();
    for name in left_out {
        let Some(mut outcome) = out.load(&name) else {
            failing.insert(name);
            continue;
        };
        if !found.contains(name.as_str()) && is_gone(&outcome, config) {
            out.clear(&name)?;
            continue;
        }

        // Shards that share a folder are parts of one run.
        if !outcome.is_earlier && arguments.shard.is_none() {
            outcome.is_earlier = true;
            out.store(&outcome)?;
        }
        failing.insert(name);
        earlier.push(outcome);
    }

    out.set_failing(&failing)?;
    Ok(earlier)
}

/// Whether a test that this run did not find exists no longer, or only lies elsewhere.
fn is_gone(outcome: &Outcome, config: &Config) -> bool {
    let scene = paths::absolute(Path::new(&outcome.scene));
    let was_searched = |path: &std::path::PathBuf| path.is_dir() && scene.starts_with(path);
    !scene.exists() || config.paths.iter().any(was_searched)
}

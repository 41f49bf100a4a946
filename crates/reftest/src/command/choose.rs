//! Which of the tests that were found are run.

use std::collections::BTreeSet;

use crate::arguments::Arguments;
use crate::error::Error;
use crate::report::wptreport::Part;
use crate::test::Test;

/// The tests that the arguments ask for, divided between this shard and the others.
#[derive(Default)]
pub(super) struct Choice {
    pub own: Vec<Test>,
    /// How many there are in all the shards together.
    pub total: usize,
    /// Which shard this is, for a report that will be merged.
    pub part: Option<Part>,
    /// Whether no shard has a test that is not skipped.
    pub is_all_skipped: bool,
}

pub(super) fn choose(
    arguments: &Arguments,
    tests: &[Test],
    failing: &BTreeSet<String>,
) -> Result<Choice, Error> {
    let names = check_names(&arguments.names, tests)?;
    let is_wanted = |test: &&Test| {
        let has_text = |text: &String| test.name.contains(text);
        (arguments.filter.is_empty() || arguments.filter.iter().any(has_text))
            && (names.is_empty() || names.contains(test.name.as_str()))
    };

    let mut choice = Choice {
        is_all_skipped: true,
        ..Choice::default()
    };
    if let Some(shard) = arguments.shard
        && arguments.wptreport.is_some()
    {
        // A shard that reran only its failures must not pass for the whole of that shard.
        let mut wanted: Vec<&Test> = tests.iter().filter(is_wanted).collect();
        wanted.retain(|test| !arguments.last_failed || failing.contains(&test.name));
        choice.part = Some(Part::new(shard, &wanted));
    }

    // Tests are dealt to the shards before the last results are looked at, so that a test stays
    // in the shard in which it failed.
    for (position, test) in tests.iter().filter(is_wanted).enumerate() {
        if arguments.last_failed && !failing.contains(&test.name) {
            continue;
        }
        choice.total += 1;
        choice.is_all_skipped &= test.is_skipped();

        let is_own = match arguments.shard {
            Some(shard) => position % shard.count + 1 == shard.index,
            None => true,
        };
        if is_own {
            choice.own.push(test.clone());
        }
    }
    Ok(choice)
}

/// Refuses a name that no test has, since a run that left it out would seem to have passed it.
pub(super) fn check_names<'a>(
    names: &'a [String],
    tests: &[Test],
) -> Result<BTreeSet<&'a str>, Error> {
    let known: BTreeSet<&str> = tests.iter().map(|test| test.name.as_str()).collect();
    match names.iter().find(|name| !known.contains(name.as_str())) {
        Some(unknown) => Err(Error::NoSuchTest(unknown.clone())),
        None => Ok(names.iter().map(String::as_str).collect()),
    }
}

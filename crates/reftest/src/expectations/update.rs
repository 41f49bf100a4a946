//! Makes the metadata expect the results of a run. It changes no line that it does not have to.

use std::collections::BTreeSet;
use std::path::Path;

use walkdir::WalkDir;

use super::ini::{self, Entry, Section};
use super::metadata::{Metadata, Tree};
use super::{Place, top_folder};
use crate::condition::Defines;
use crate::config::Config;
use crate::error::Error;
use crate::outcome::{Record, Status};
use crate::test::Test;
use crate::{files, paths};

/// The indentation that wptrunner writes.
const INDENT: &str = "  ";

/// Writes what happened to each test that failed, and removes the files of tests that are gone.
///
/// Returns the names of the tests that are left for a person to change, because their expectations
/// have conditions or stand in a manifest.
pub(crate) fn update<'a>(
    config: &Config,
    results: impl Iterator<Item = (&'a Test, &'a Record)>,
) -> Result<Vec<String>, Error> {
    let defines = Defines::new(&config.define);
    let mut tree = Tree::new(&defines);
    let mut left = Vec::new();
    let mut roots = BTreeSet::new();

    for (test, record) in results {
        roots.insert(&test.scene.root);
        if !record.is_failure() {
            continue;
        }

        let is_updated = match Place::of(test, config) {
            Some(place) => expect(&mut tree, &place, test, record.status)?,
            None => false,
        };
        if !is_updated {
            left.push(test.name.clone());
        }
    }

    for root in roots {
        remove_orphans(config, root)?;
    }
    Ok(left)
}

/// Makes one test's section expect a status. Gives `false`, and does nothing, if it has conditions.
fn expect(tree: &mut Tree<'_>, place: &Place, test: &Test, status: Status) -> Result<bool, Error> {
    let metadata = Metadata::read(&place.file)?;
    let own = own_expectation(&metadata, place);
    if let Some((_, entry)) = own
        && entry.values.iter().any(|value| value.condition.is_some())
    {
        return Ok(false);
    }

    // A pass needs no line, unless it overrules a folder's file or a manifest.
    let inherited = tree.inherited(place, &metadata)?.statuses;
    let passes_unasked = inherited.is_empty() && !test.is_in_manifest;
    let is_implied = status == Status::Pass && (passes_unasked || inherited.contains(&status));
    let expected = format!("expected: {}", status.name());

    let mut lines = metadata.lines.clone();
    match (own, metadata.sections(&place.section).next()) {
        (Some((section, entry)), _) if is_implied => {
            lines.drain(entry.lines.clone());
            if section.entries.len() == 1 && !section.has_subtests {
                lines.remove(section.line);
            }
        }
        (Some((_, entry)), _) => {
            let indent = ini::indentation(&metadata.lines[entry.lines.start]);
            lines.splice(entry.lines.clone(), [format!("{indent}{expected}")]);
        }
        (None, Some(section)) => {
            let indent = indentation_within(section, &metadata);
            lines.insert(section.line + 1, format!("{indent}{expected}"));
        }
        (None, None) => {
            lines.push(ini::heading_line(&place.section));
            lines.push(format!("{INDENT}{expected}"));
        }
    }

    write(place, &lines)?;
    Ok(true)
}

/// The `expected` key of a test's own section.
fn own_expectation<'a>(
    metadata: &'a Metadata,
    place: &'a Place,
) -> Option<(&'a Section, &'a Entry)> {
    for section in metadata.sections(&place.section) {
        if let Some(entry) = section.entries.iter().find(|entry| entry.key == "expected") {
            return Some((section, entry));
        }
    }
    None
}

/// A key that was indented less than those after it would take them for its values.
fn indentation_within<'a>(section: &Section, metadata: &'a Metadata) -> &'a str {
    let below = &metadata.lines[section.line + 1..];
    let next = below.iter().find(|line| !ini::is_blank(line));

    match next.map(|line| ini::indentation(line)) {
        None | Some("") => INDENT,
        Some(indent) => indent,
    }
}

fn write(place: &Place, lines: &[String]) -> Result<(), Error> {
    paths::confine(&place.file, &place.top)?;

    let text = lines.join("\n");
    if text.trim().is_empty() {
        return files::remove(&place.file);
    }
    let text = text.trim_start_matches('\n').trim_end();
    files::write(&place.file, format!("{text}\n").as_bytes())
}

/// Removes the files, under the run's paths, whose scenes do not exist.
fn remove_orphans(config: &Config, root: &Path) -> Result<(), Error> {
    let top = top_folder(config, root);

    for path in &config.paths {
        let Ok(from_root) = path.strip_prefix(root) else {
            continue;
        };
        for entry in WalkDir::new(top.join(from_root)).into_iter().flatten() {
            let file = entry.path();
            let Ok(from_top) = file.strip_prefix(top) else {
                continue;
            };

            let scene = root.join(from_top).with_extension("");
            let is_metadata = paths::has_extension(file, &["ini"]) && config.is_scene(&scene);
            let is_gone = !scene.exists() && !may_be_respelled(from_top);
            if is_metadata && is_gone && paths::is_inside(file, top) {
                files::remove(file)?;
            }
        }
    }
    Ok(())
}

/// A name that not every system can hold is escaped or cut short in the path of its metadata. The
/// scene's own path cannot be told from that, so such a file is kept.
fn may_be_respelled(path: &Path) -> bool {
    path.to_string_lossy().contains(['%', '~'])
}

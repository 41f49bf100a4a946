//! wptrunner's metadata: what a test is expected to do, kept apart from the test.
//!
//! A test's file `a/b.html` has the metadata `a/b.html.ini`, beside it or in a folder that mirrors
//! the root. Several layers can speak of it, and a later one overrules an earlier: the
//! `__dir__.ini` of each folder from the top down, the keys at the top of its own file, and its
//! section there.

mod ini;
mod metadata;
mod update;

use std::path::{Path, PathBuf};

use crate::address::Address;
use crate::compare::FuzzyEntry;
use crate::condition::Defines;
use crate::config::Config;
use crate::error::Error;
use crate::paths;
use crate::test::{Obstacle, Reference, Relation, Skip, Test};
use metadata::{Expectation, Tree};

pub(crate) use update::update;

/// Where a test's own metadata is, or would be.
struct Place {
    /// The folder that mirrors the root.
    top: PathBuf,
    file: PathBuf,
    section: String,
}

impl Place {
    /// A manifest's comparison has none: a scene can be in several, and its line speaks for it.
    fn of(test: &Test, config: &Config) -> Option<Self> {
        let request = &test.scene;
        let is_listed_comparison = test.is_in_manifest && !test.references.is_empty();
        if is_listed_comparison || !request.scene.starts_with(&request.root) {
            return None;
        }

        let top = top_folder(config, &request.root);
        let from_root = paths::relative(&request.scene, &request.root);
        let file_name = paths::relative(&request.scene, paths::folder_of(&request.scene));
        Some(Self {
            top: top.to_owned(),
            file: paths::named(top, &from_root, ".ini"),
            section: file_name + &request.address().suffix() + &request.variant,
        })
    }
}

fn top_folder<'a>(config: &'a Config, root: &'a Path) -> &'a Path {
    config.expectations.as_deref().unwrap_or(root)
}

/// Gives each test what its metadata says.
pub(crate) fn apply(config: &Config, defines: &Defines, tests: &mut [Test]) -> Result<(), Error> {
    let mut tree = Tree::new(defines);
    for test in tests {
        if let Some(place) = Place::of(test, config) {
            apply_to(test, tree.expectation(&place)?);
        }
    }
    Ok(())
}

fn apply_to(test: &mut Test, expectation: Expectation) {
    if !expectation.statuses.is_empty() {
        test.expected = expectation.statuses;
    }
    if let Some(reason) = expectation.disabled {
        test.obstacle = Some(Obstacle::Skip(Skip::Disabled(reason)));
    }

    for reference in &mut test.references {
        // Of equal entries this takes the last, which is the nearest layer's.
        let closest = expectation
            .fuzzy
            .iter()
            .filter_map(|entry| Some((scope(entry, reference, &test.scene)?, entry)))
            .max_by_key(|(scope, _)| *scope);
        if let Some((_, entry)) = closest {
            reference.tolerance.fuzzy = Some(entry.fuzzy.clone());
        }
    }
}

/// What a `fuzzy` value is about, from the least particular to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Scope {
    EveryReference,
    /// `ref.html:`
    Reference,
    /// `test.html==ref.html:`
    Pair,
}

/// The way in which a `fuzzy` value is about this reference of this scene, if it is.
fn scope(entry: &FuzzyEntry, reference: &Reference, scene: &crate::Request) -> Option<Scope> {
    let Some(key) = &entry.reference else {
        return Some(Scope::EveryReference);
    };
    let path_of = |url| Address::locate(url, &scene.scene, &scene.root).path;
    let operator = match reference.relation {
        Relation::Match => "==",
        Relation::Mismatch => "!=",
    };

    match key.split_once(operator) {
        Some((left, right))
            if path_of(left) == scene.scene && path_of(right) == reference.path() =>
        {
            Some(Scope::Pair)
        }
        None if path_of(key) == reference.path() => Some(Scope::Reference),
        _ => None,
    }
}

//! What the keys of `.ini` files mean, layer upon layer.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry as Slot;
use std::path::{Path, PathBuf};

use super::Place;
use super::ini::{self, Document, Entry, Item, Section, Value};
use crate::compare::{Fuzzy, FuzzyEntry};
use crate::condition::Defines;
use crate::error::Error;
use crate::files;
use crate::outcome::Status;

/// The file whose keys hold for all that is in its folder and below.
const FOLDER_FILE: &str = "__dir__.ini";

/// What the metadata says of one test.
#[derive(Debug, Default)]
pub(super) struct Expectation {
    /// The usual one first. Empty if the metadata is silent.
    pub statuses: Vec<Status>,
    /// Why it is not run.
    pub disabled: Option<String>,
    /// Those of the outermost layer first.
    pub fuzzy: Vec<FuzzyEntry>,
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a status, such as PASS, FAIL, ERROR, TIMEOUT or CRASH")]
struct UnknownStatus(String);

/// One file. If it does not exist, it is empty.
pub(super) struct Metadata {
    path: PathBuf,
    pub lines: Vec<String>,
    document: Document,
}

impl Metadata {
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let mut lines = Vec::new();
        if path.is_file() {
            lines.extend(files::read_text(path)?.lines().map(String::from));
        }

        let document =
            ini::parse(&lines).map_err(|error| Error::at(path, error.line + 1, error.expected))?;
        Ok(Self {
            path: path.to_owned(),
            lines,
            document,
        })
    }

    /// There is one, unless a heading is repeated.
    pub(super) fn sections(&self, name: &str) -> impl Iterator<Item = &Section> {
        let sections = self.document.sections.iter();
        sections.filter(move |section| section.is_named(name))
    }

    /// Lays some of its entries over what the earlier layers said.
    fn overlay(
        &self,
        entries: &[&Entry],
        defines: &Defines,
        expectation: &mut Expectation,
    ) -> Result<(), Error> {
        if let Some(value) = self.value(entries, "expected", defines)? {
            expectation.statuses = self.parse_items(value, parse_status)?;
        }

        if let Some(value) = self.value(entries, "disabled", defines)? {
            let reasons: Vec<&str> = texts(value).collect();
            expectation.disabled = None;
            if !reasons.is_empty() {
                expectation.disabled = Some(reasons.join(", "));
            }
        }

        // Unlike the others, this key adds to the earlier layers.
        if let Some(value) = self.value(entries, "fuzzy", defines)? {
            if value.items.contains(&Item::Reset) {
                expectation.fuzzy.clear();
            }
            let own = self.parse_items(value, Fuzzy::parse)?;
            expectation.fuzzy.extend(own);
        }
        Ok(())
    }

    /// The first of a key's values that has no condition, or a true one.
    fn value<'a>(
        &self,
        entries: &[&'a Entry],
        key: &str,
        defines: &Defines,
    ) -> Result<Option<&'a Value>, Error> {
        let of_key = entries.iter().filter(|entry| entry.key == key);

        for value in of_key.flat_map(|entry| &entry.values) {
            let holds = match &value.condition {
                Some(condition) => defines.holds(condition),
                None => Ok(true),
            };
            if holds.map_err(|error| Error::at(&self.path, value.line + 1, error))? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    fn parse_items<T, E: std::error::Error + Send + Sync + 'static>(
        &self,
        value: &Value,
        parse: fn(&str) -> Result<T, E>,
    ) -> Result<Vec<T>, Error> {
        let parsed: Result<Vec<T>, E> = texts(value).map(parse).collect();
        parsed.map_err(|error| Error::at(&self.path, value.line + 1, error))
    }
}

/// A value's items, without `@False` and `@Reset`, which both leave it empty.
fn texts(value: &Value) -> impl Iterator<Item = &str> {
    value.items.iter().filter_map(|item| match item {
        Item::Text(text) => Some(text.as_str()),
        Item::False | Item::Reset => None,
    })
}

fn parse_status(name: &str) -> Result<Status, UnknownStatus> {
    Status::from_name(name).ok_or_else(|| UnknownStatus(name.to_owned()))
}

/// All the metadata of a run. Each folder's file is read once.
pub(super) struct Tree<'a> {
    defines: &'a Defines,
    folder_files: BTreeMap<PathBuf, Metadata>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(defines: &'a Defines) -> Self {
        Self {
            defines,
            folder_files: BTreeMap::new(),
        }
    }

    pub(super) fn expectation(&mut self, place: &Place) -> Result<Expectation, Error> {
        let own = Metadata::read(&place.file)?;
        let mut expectation = self.inherited(place, &own)?;

        let sections = own.sections(&place.section);
        let entries: Vec<&Entry> = sections.flat_map(|section| &section.entries).collect();
        own.overlay(&entries, self.defines, &mut expectation)?;
        Ok(expectation)
    }

    /// What holds for a test whose own section says nothing. `own` is the file of that section.
    pub(super) fn inherited(
        &mut self,
        place: &Place,
        own: &Metadata,
    ) -> Result<Expectation, Error> {
        let folders = place.file.ancestors().skip(1);
        let folders: Vec<&Path> = folders
            .take_while(|folder| folder.starts_with(&place.top))
            .collect();

        let mut expectation = Expectation::default();
        for folder in folders.into_iter().rev() {
            let path = folder.join(FOLDER_FILE);
            let metadata = match self.folder_files.entry(path.clone()) {
                Slot::Occupied(slot) => slot.into_mut(),
                Slot::Vacant(slot) => slot.insert(Metadata::read(&path)?),
            };

            let mut entries: Vec<&Entry> = Vec::new();
            for section in metadata.sections(&place.section) {
                entries.extend(&section.entries);
            }
            entries.extend(&metadata.document.entries);
            metadata.overlay(&entries, self.defines, &mut expectation)?;
        }

        let entries: Vec<&Entry> = own.document.entries.iter().collect();
        own.overlay(&entries, self.defines, &mut expectation)?;
        Ok(expectation)
    }
}

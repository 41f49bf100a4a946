//! `--watch`: runs again whenever a file that the tests depend on changes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use walkdir::{DirEntry, WalkDir};

use super::{Ending, once};
use crate::arguments::Arguments;
use crate::config::{self, Config};
use crate::error::Error;
use crate::find::{self, Inputs, Suite};
use crate::out_folder::OutFolder;
use crate::report::terminal::{self, say};
use crate::{interrupt, paths};

/// Short enough to feel immediate, and long enough that looking costs little.
const PAUSE: Duration = Duration::from_millis(200);

pub(super) fn run(arguments: &Arguments) -> Result<Ending, Error> {
    interrupt::listen()?;
    loop {
        // A mistake in a file is mended by changing it, so no error ends the watch.
        let mut watched = Watched::new(arguments);
        if let Err(error) = run_noting_files(arguments, &mut watched) {
            terminal::error(error);
        }

        if !interrupt::is_requested() {
            say("waiting for a change");
        }
        while !interrupt::is_requested() && !watched.has_changed() {
            std::thread::sleep(PAUSE);
        }
        if interrupt::is_requested() {
            return Ok(Ending::Interrupted);
        }
    }
}

/// Each file is noted before it is drawn, so that a change during the run starts another.
fn run_noting_files(arguments: &Arguments, watched: &mut Watched) -> Result<Ending, Error> {
    let nearest = Config::find_file();
    watched.add(nearest.unwrap_or_else(|| paths::absolute(config::FILE_NAME.as_ref())));

    let config = arguments.config()?;
    watched.add_folders(arguments, &config);

    let suite = find::find(&config).inspect_err(|error| watched.add_culprit(error))?;
    watched.add_inputs(&suite);

    once::run(arguments, &config, suite)
}

/// Files and folders, as they were last seen.
struct Watched {
    places: BTreeMap<PathBuf, Vec<Stamp>>,
    /// What a run writes itself.
    outputs: Vec<PathBuf>,
}

#[derive(PartialEq, Eq)]
struct Stamp {
    path: PathBuf,
    modified: Option<SystemTime>,
    length: u64,
}

impl Watched {
    fn new(arguments: &Arguments) -> Self {
        let mut outputs = vec![paths::absolute(arguments.out_folder().path())];
        for report in arguments.junit.iter().chain(&arguments.wptreport) {
            outputs.push(paths::absolute(report));
        }
        Self {
            places: BTreeMap::new(),
            outputs,
        }
    }

    fn add_folders(&mut self, arguments: &Arguments, config: &Config) {
        for path in &config.paths {
            if path.is_file() {
                self.add(paths::folder_of(path).into());
            } else {
                self.add(path.clone());
            }
        }

        let others = [
            &config.expectations,
            &config.expected_dir,
            &arguments.actual,
        ];
        for folder in others.into_iter().flatten() {
            self.add(paths::absolute(folder));
        }
    }

    /// Adds what the tests link to, wherever it is and whether or not it exists yet.
    fn add_inputs(&mut self, suite: &Suite) {
        let inputs = Inputs::default();
        let mut files: BTreeSet<PathBuf> = suite.manifests.clone();
        for test in &suite.tests {
            for request in test.requests() {
                files.extend(inputs.of(request));
            }
            for png in test.pngs() {
                files.insert(png.path.clone());
                files.insert(png.destination.clone());
            }
        }

        for file in files {
            self.add(file);
        }
    }

    /// Adds the file that kept the tests from being found, which may be a manifest elsewhere.
    fn add_culprit(&mut self, error: &Error) {
        if let Error::At { path, .. } | Error::InFile { path, .. } | Error::Read { path, .. } =
            error
        {
            self.add(path.clone());
        }
    }

    fn add(&mut self, place: PathBuf) {
        if !self.places.contains_key(&place) {
            let stamps = self.stamps(&place);
            self.places.insert(place, stamps);
        }
    }

    fn has_changed(&self) -> bool {
        self.places
            .iter()
            .any(|(place, seen)| self.stamps(place) != *seen)
    }

    /// One for a file, one for each file under a folder, and none for what is missing.
    fn stamps(&self, place: &Path) -> Vec<Stamp> {
        let entries = WalkDir::new(place)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| !self.is_output(entry));

        let mut stamps = Vec::new();
        for entry in entries.flatten() {
            if let Ok(metadata) = entry.metadata()
                && metadata.is_file()
            {
                stamps.push(Stamp {
                    path: entry.into_path(),
                    modified: metadata.modified().ok(),
                    length: metadata.len(),
                });
            }
        }
        stamps
    }

    fn is_output(&self, entry: &DirEntry) -> bool {
        let path = entry.path();
        if self.outputs.iter().any(|output| output == path) {
            return true;
        }
        entry.depth() > 0
            && entry.file_type().is_dir()
            && (OutFolder::is_one(path) || path.join("CACHEDIR.TAG").exists())
    }
}

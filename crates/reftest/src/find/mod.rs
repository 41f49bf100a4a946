//! Finds tests: those that manifests list, and those that scenes describe themselves.

mod described;
mod head;
mod inputs;
mod manifest;
mod memo;
mod pngs;
mod scene;
mod script;
mod wpt;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use walkdir::{DirEntry, WalkDir};

use crate::condition::Defines;
use crate::config::Config;
use crate::error::Error;
use crate::test::Test;
use crate::{expectations, paths};
pub(crate) use inputs::Inputs;
pub(crate) use memo::Memo;
pub(crate) use pngs::confine_png;
use scene::Scene;

const MANIFEST: &str = "reftest.list";

/// The tests in some paths, in order of name.
pub(crate) struct Suite {
    pub tests: Vec<Test>,
    /// The PNGs among them that no test uses.
    pub unused: Vec<PathBuf>,
    /// The manifests that were read.
    pub manifests: BTreeSet<PathBuf>,
}

struct Finder<'a> {
    config: &'a Config,
    purpose: Purpose,
    defines: Defines,
    /// Those that manifests list.
    tests: Vec<Test>,
    manifests: BTreeSet<PathBuf>,
    /// The files that were passed, and are neither manifests nor under `support/`.
    files: Vec<File>,
    /// Each is read once, however many tests it serves.
    scenes: Memo<Scene>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Run,
    /// To learn who uses what. It goes on past what it cannot read.
    Survey,
}

struct File {
    path: PathBuf,
    root: PathBuf,
    /// Whether the run was given this very file, which makes it a test even if it is a reference.
    is_named: bool,
}

pub(crate) fn find(config: &Config) -> Result<Suite, Error> {
    let mut finder = Finder::new(config, Purpose::Run);
    for path in &config.paths {
        finder.add_path(path)?;
    }

    let listed = std::mem::take(&mut finder.tests);
    let mut tests = with_distinct_names(listed, finder.described_tests());
    pngs::refuse_twins(&mut tests);
    expectations::apply(config, &finder.defines, &mut tests)?;

    Ok(Suite {
        unused: finder.unused_pngs(&tests),
        manifests: finder.manifests,
        tests,
    })
}

/// Every test that can be found under the roots of the run's paths, and beside those paths.
pub(crate) fn survey(config: &Config) -> Vec<Test> {
    let mut places = BTreeSet::new();
    for path in &config.paths {
        let root = config.root_for(path);
        // The search of the root passes over hidden folders and `support/`, where this may be.
        if path.is_file() {
            places.insert((paths::folder_of(path).to_owned(), root.clone()));
        }
        places.insert((root.clone(), root));
    }

    let mut finder = Finder::new(config, Purpose::Survey);
    for (folder, root) in &places {
        _ = finder.walk(folder, root);
    }

    let mut tests = finder.described_tests();
    tests.append(&mut finder.tests);
    tests
}

/// A scene that two paths lead to is one test, and a pair that a manifest lists twice is two.
fn with_distinct_names(listed: Vec<Test>, described: Vec<Test>) -> Vec<Test> {
    let mut by_name = BTreeMap::new();
    for test in listed {
        insert_numbered(&mut by_name, test);
    }

    let mut seen = BTreeSet::new();
    for mut test in described {
        let suffix = test.scene.address().suffix() + &test.scene.variant;
        if !seen.insert((test.scene.scene.clone(), suffix.clone())) {
            continue;
        }

        match by_name.get(&test.name) {
            // The manifest only loads it, which this does too.
            Some(other) if other.scene.scene == test.scene.scene => {
                by_name.remove(&test.name);
            }
            Some(_) => test.name = paths::shown(&test.scene.scene) + &suffix,
            None => {}
        }
        insert_numbered(&mut by_name, test);
    }
    by_name.into_values().collect()
}

/// A test whose name is taken gets a number after it.
fn insert_numbered(by_name: &mut BTreeMap<String, Test>, mut test: Test) {
    let plain_name = test.name.clone();
    let mut copy = 1;
    while by_name.contains_key(&test.name) {
        copy += 1;
        test.name = format!("{plain_name} ({copy})");
    }
    by_name.insert(test.name.clone(), test);
}

impl<'a> Finder<'a> {
    fn new(config: &'a Config, purpose: Purpose) -> Self {
        Self {
            config,
            purpose,
            defines: Defines::new(&config.define),
            tests: Vec::new(),
            manifests: BTreeSet::new(),
            files: Vec::new(),
            scenes: Memo::default(),
        }
    }

    fn add_path(&mut self, path: &Path) -> Result<(), Error> {
        let metadata = path.metadata();
        let metadata = metadata.map_err(|cause| Error::reading(path, cause))?;

        let root = self.config.root_for(path);
        paths::confine(path, &root)?;

        if metadata.is_dir() {
            self.walk(path, &root)
        } else if paths::has_extension(path, &["list"]) {
            self.read_manifest(path, &root)
        } else if self.config.is_scene(path) {
            self.files.push(File {
                path: path.into(),
                root,
                is_named: true,
            });
            Ok(())
        } else {
            Err(Error::NotAScene(path.into()))
        }
    }

    /// A folder with a manifest is that manifest's to describe, with all that is under it.
    fn walk(&mut self, folder: &Path, root: &Path) -> Result<(), Error> {
        let purpose = self.purpose;
        let mut entries = WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| is_searched(entry, root, purpose));

        while let Some(entry) = entries.next() {
            let path = match entry {
                Ok(entry) => entry.into_path(),
                Err(error) if error.loop_ancestor().is_some() => continue,
                Err(_) if purpose == Purpose::Survey => continue,
                Err(cause) => match cause.path() {
                    // A link to nothing fails as a test, if it is named like one.
                    Some(link) if link.is_symlink() && !link.exists() => link.into(),
                    _ => {
                        let path = folder.into();
                        return Err(Error::Search { path, cause });
                    }
                },
            };

            let manifest = path.join(MANIFEST);
            if !self.config.wpt && manifest.is_file() {
                entries.skip_current_dir();
                let read = paths::confine(&manifest, root)
                    .and_then(|()| self.read_manifest(&manifest, root));
                if purpose == Purpose::Run {
                    read?;
                }
            } else if path.is_file() || !path.exists() {
                self.files.push(File {
                    path,
                    root: root.into(),
                    is_named: false,
                });
            }
        }
        Ok(())
    }

    fn scene(&self, path: &Path, root: &Path) -> Arc<Scene> {
        self.scenes.get(path, root, || Scene::read(path, root))
    }

    /// The tests of the scenes that were passed.
    fn described_tests(&self) -> Vec<Test> {
        let scenes: Vec<(&File, Arc<Scene>)> = self
            .files
            .par_iter()
            .filter(|file| self.config.is_scene(&file.path))
            .map(|file| (file, self.scene(&file.path, &file.root)))
            .collect();

        let mut references = BTreeSet::new();
        for (_, scene) in &scenes {
            for link in scene.links() {
                references.insert(scene.locate(link.url).path);
            }
        }

        let is_test = |file: &File, scene: &Scene| {
            if self.config.wpt {
                return wpt::kind(scene) != wpt::Kind::NotATest;
            }
            !scene.links().is_empty() || file.is_named || !references.contains(&file.path)
        };
        scenes
            .par_iter()
            .filter(|(file, scene)| is_test(file, scene))
            .flat_map_iter(|(_, scene)| self.tests_of(scene))
            .collect()
    }

    /// What a scene's test is called: its path from the root, or else from the project's folder.
    fn name(&self, path: &Path, root: &Path) -> String {
        if self.config.root.is_none() && path.starts_with(&self.config.folder) {
            paths::relative(path, &self.config.folder)
        } else {
            paths::relative(path, root)
        }
    }
}

fn is_searched(entry: &DirEntry, root: &Path, purpose: Purpose) -> bool {
    if entry.depth() == 0 {
        return true;
    }

    let name = entry.file_name();
    let is_hidden = name.as_encoded_bytes().starts_with(b".");
    let is_cache = entry.path().join("CACHEDIR.TAG").exists();
    if name == "support" || is_hidden || is_cache {
        return false;
    }

    // A survey starts from the root, and nobody has asked it to go to these.
    match purpose {
        Purpose::Run => true,
        Purpose::Survey if entry.path_is_symlink() => paths::is_inside(entry.path(), root),
        Purpose::Survey => name != "node_modules",
    }
}

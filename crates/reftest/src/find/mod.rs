//! Finds tests.

mod head;
mod manifest;
mod scene;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use crate::condition::Defines;
use crate::config::Config;
use crate::test::{Status, Target, Test};
use crate::{expectations, files};
use scene::Scene;

const MANIFEST: &str = "reftest.list";

/// The tests in some paths, in order of name.
pub(crate) struct Suite {
    pub tests: Vec<Test>,
    /// The PNGs among them that no test uses.
    pub unused: Vec<PathBuf>,
}

struct Finder<'a> {
    config: &'a Config,
    defines: Defines,
    tests: Vec<Test>,
    manifests: BTreeSet<PathBuf>,
    /// The files that were passed, and are neither manifests nor under `support/`.
    files: Vec<(PathBuf, PathBuf)>,
}

pub(crate) fn find(config: &Config) -> Result<Suite, String> {
    let mut finder = Finder {
        config,
        defines: Defines::new(&config.define),
        tests: Vec::new(),
        manifests: BTreeSet::new(),
        files: Vec::new(),
    };
    let mut named = BTreeSet::new();
    for path in &config.paths {
        let is_folder = path
            .metadata()
            .map_err(|error| format!("cannot read {}: {error}", files::shown(path)))?
            .is_dir();
        let folder = if is_folder {
            path
        } else {
            path.parent().unwrap_or(path)
        };
        let root = config.root.clone().unwrap_or_else(|| {
            if path.starts_with(&config.folder) {
                &config.folder
            } else {
                folder
            }
            .into()
        });
        if !path.starts_with(&root) {
            return Err(format!(
                "{} is outside the root, {}; choose a root that holds it",
                files::shown(path),
                files::shown(&root)
            ));
        } else if is_folder {
            finder.walk(path, &root)?;
        } else if files::has_extension(path, &["list"]) {
            finder.read_manifest(path, &root)?;
        } else if config.is_scene(path) {
            named.insert(path.clone());
            finder.files.push((path.clone(), root));
        } else {
            return Err(format!(
                "{} is neither a scene nor a manifest",
                files::shown(path)
            ));
        }
    }
    let scenes: Vec<_> = finder
        .files
        .par_iter()
        .filter(|file| config.is_scene(&file.0))
        .map(|(path, root)| Scene::read(path.clone(), root.clone()))
        .collect();
    let references: BTreeSet<_> = scenes
        .iter()
        .flat_map(|scene| scene.links().map(|link| scene.resolve(link.1)))
        .collect();
    let is_test = |scene: &&Scene| {
        scene.links().next().is_some()
            || (!config.wpt && (named.contains(&scene.path) || !references.contains(&scene.path)))
    };
    let described: Vec<_> = scenes
        .par_iter()
        .filter(is_test)
        .flat_map_iter(|scene| finder.tests_of(scene))
        .collect();

    // A scene that two paths lead to is one test, and a pair that a manifest lists twice is two.
    let mut by_name = BTreeMap::new();
    for test in std::mem::take(&mut finder.tests) {
        let name = (1..)
            .map(|copy| {
                if copy == 1 {
                    test.name.clone()
                } else {
                    format!("{} ({copy})", test.name)
                }
            })
            .find(|name| !by_name.contains_key(name))
            .unwrap_or_default();
        by_name.insert(name.clone(), Test { name, ..test });
    }
    for mut test in described {
        if by_name
            .get(&test.name)
            .is_some_and(|other: &Test| other.scene.scene != test.scene.scene)
        {
            test.name = files::shown(&test.scene.scene)
                + test.name.rfind('@').map_or("", |at| &test.name[at..]);
        }
        by_name.insert(test.name.clone(), test);
    }
    let mut tests: Vec<_> = by_name.into_values().collect();
    refuse_twins(&mut tests);
    expectations::apply(config, &finder.defines, &mut tests)?;
    let unused = finder.unused_pictures(&tests);
    Ok(Suite { tests, unused })
}

/// Fails a scene whose PNG by default is also another's, as `a.png` is for `a.html` and `a.svg`.
fn refuse_twins(tests: &mut [Test]) {
    let mut owners = BTreeMap::new();
    for test in tests.iter_mut().filter(|test| test.has_default_reference) {
        let Some(png) = test.blessable().cloned() else {
            continue;
        };
        let owner = owners
            .entry(png.clone())
            .or_insert_with(|| test.name.clone());
        if *owner != test.name {
            let message = format!("{} belongs to {owner}; rename one", files::shown(&png));
            test.foregone = Some((Status::Error, message));
        }
    }
}

impl Finder<'_> {
    /// A folder with a manifest is that manifest's to describe, with all that is under it.
    fn walk(&mut self, folder: &Path, root: &Path) -> Result<(), String> {
        let is_wanted = |entry: &walkdir::DirEntry| {
            entry.depth() == 0
                || !(entry.file_name() == "support"
                    || entry.file_name().as_encoded_bytes().starts_with(b".")
                    || entry.path().join("CACHEDIR.TAG").exists())
        };
        let mut entries = WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_wanted);
        while let Some(entry) = entries.next() {
            let path = match entry {
                Ok(entry) => entry.into_path(),
                Err(error) if error.loop_ancestor().is_some() => continue,
                // A link to nothing fails as a test, if it is named like one.
                Err(error) => match error
                    .path()
                    .filter(|path| path.is_symlink() && !path.exists())
                {
                    Some(link) => link.into(),
                    None => return Err(format!("cannot search {}: {error}", files::shown(folder))),
                },
            };
            if !self.config.wpt && path.join(MANIFEST).is_file() {
                entries.skip_current_dir();
                self.read_manifest(&path.join(MANIFEST), root)?;
            } else if !path.is_dir() {
                self.files.push((path, root.into()));
            }
        }
        Ok(())
    }

    fn name(&self, path: &Path, root: &Path) -> String {
        files::relative(
            path,
            if path.starts_with(&self.config.folder) && self.config.root.is_none() {
                &self.config.folder
            } else {
                root
            },
        )
    }

    fn unused_pictures(&self, tests: &[Test]) -> Vec<PathBuf> {
        if self.config.wpt || self.config.reference_renderer.is_some() {
            return Vec::new();
        }
        let expected = tests
            .iter()
            .flat_map(|test| &test.references)
            .filter_map(|reference| {
                if let Target::Png(path, _) = &reference.target {
                    Some(path.with_extension(""))
                } else {
                    None
                }
            });
        // One that serves another platform is used too.
        let used: BTreeSet<_> = expected
            .flat_map(|stem| [stem.with_extension(""), stem])
            .collect();
        let mirrors = self.config.expected_dir.iter().flat_map(|folder| {
            self.config
                .paths
                .iter()
                .map(|path| folder.join(files::relative(path, &self.config.folder)))
        });
        let apart = mirrors
            .flat_map(WalkDir::new)
            .flatten()
            .map(walkdir::DirEntry::into_path);
        let pictures = self
            .files
            .iter()
            .map(|file| file.0.clone())
            .chain(apart)
            .filter(|path| files::has_extension(path, &["png"]));
        let is_unused = |path: &PathBuf| {
            !used.contains(&path.with_extension(""))
                && !used.contains(&path.with_extension("").with_extension(""))
        };
        let mut unused: BTreeSet<_> = pictures.filter(is_unused).collect();
        // So is one that a scene or a style sheet shows.
        for (path, _) in self
            .files
            .iter()
            .filter(|file| self.config.is_scene(&file.0) || files::has_extension(&file.0, &["css"]))
        {
            let text = if unused.is_empty() {
                break;
            } else {
                files::read_text(path).unwrap_or_default()
            };
            unused.retain(|picture| {
                !text.contains(&*picture.file_name().unwrap_or_default().to_string_lossy())
            });
        }
        unused.into_iter().collect()
    }
}

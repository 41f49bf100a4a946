//! Firefox's `reftest.list`.
//!
//! Its conditions can be any JavaScript and its annotations keep growing, so there will always be
//! lines that we cannot read. Each of those becomes a skipped test that says why, and the rest run.

mod line;
mod listed;
mod page;

use std::path::{Path, PathBuf};

use super::Finder;
use crate::address::Address;
use crate::error::Error;
use crate::files;
use crate::paths::{self, shown};
use crate::request::Request;
use crate::settings::Settings;
use crate::test::{Obstacle, Skip, Test};
use line::{Annotations, Command};

/// How deeply manifests may include each other.
const MAX_DEPTH: usize = 64;

/// A manifest that is being read.
struct Manifest<'a> {
    path: &'a Path,
    root: &'a Path,
    /// The real paths of the manifests from the one that the run was given down to this.
    chain: Vec<PathBuf>,
    /// The annotations that stand before those of each line.
    defaults: Vec<&'a str>,
    /// What stands before each relative URL of a test.
    url_prefix: &'a str,
}

#[derive(Debug, thiserror::Error)]
enum IncludeError {
    #[error("cannot include {}, which is not a file", shown(.0))]
    Missing(PathBuf),
    #[error("cannot include {}, as manifests are nested more than {MAX_DEPTH} deep", shown(.0))]
    TooDeep(PathBuf),
    #[error(transparent)]
    Outside(Error),
}

impl Finder<'_> {
    pub(super) fn read_manifest(&mut self, path: &Path, root: &Path) -> Result<(), Error> {
        self.read_manifest_at(path, root, Vec::new())
    }

    fn read_manifest_at(
        &mut self,
        path: &Path,
        root: &Path,
        mut chain: Vec<PathBuf>,
    ) -> Result<(), Error> {
        // Through a symbolic link, a circle of includes has a new path at each turn.
        let real = paths::real(path);
        if chain.contains(&real) || !self.manifests.insert(path.to_owned()) {
            return Ok(());
        }
        chain.push(real);

        let text = files::read_text(path)?;
        let mut manifest = Manifest {
            path,
            root,
            chain,
            defaults: Vec::new(),
            url_prefix: "",
        };

        for (line, number) in text.lines().zip(1..) {
            match line::words(line).as_slice() {
                [] => {}
                ["url-prefix", prefix] => manifest.url_prefix = prefix,
                ["defaults" | "default-preferences", defaults @ ..] => {
                    manifest.defaults = defaults.to_vec()
                }
                words => self.read_line(&manifest, words, number)?,
            }
        }
        Ok(())
    }

    fn read_line(
        &mut self,
        manifest: &Manifest<'_>,
        words: &[&str],
        number: usize,
    ) -> Result<(), Error> {
        let (annotation_words, command) = match line::split(words) {
            Ok(parts) => parts,
            Err(cause) => return self.add_stand_in(manifest, number, unreadable(&cause)),
        };

        let mut annotations = Annotations::default();
        for word in manifest.defaults.iter().chain(annotation_words) {
            if let Err(cause) = annotations.add(word, &self.defines) {
                let skip = unreadable(&Error::at(manifest.path, number, cause));
                annotations.skip.get_or_insert(skip);
            }
        }

        match (command, &annotations.skip) {
            (Command::Include(_), Some(skip)) => self.add_stand_in(manifest, number, skip.clone()),
            (Command::Include(url), None) => {
                let path = included(manifest, url)
                    .map_err(|cause| Error::at(manifest.path, number, cause))?;
                self.read_manifest_at(&path, manifest.root, manifest.chain.clone())
            }
            (Command::Test(listing), _) => {
                let tests = self.listed_tests(manifest, listing, &annotations)?;
                self.tests.extend(tests);
                Ok(())
            }
        }
    }

    /// Adds a skipped test for a line that gives no tests of its own, so that it is not overlooked.
    fn add_stand_in(
        &mut self,
        manifest: &Manifest<'_>,
        number: usize,
        skip: Skip,
    ) -> Result<(), Error> {
        let name = format!("{}:{number}", self.name(manifest.path, manifest.root));
        let settings = self.config.settings(manifest.path, Settings::default())?;
        let address = Address::of_file(manifest.path);
        let request = Request::new(&address, manifest.root, &settings, &settings.variants()[0]);

        let mut test = Test::new(name, request, &settings);
        test.is_in_manifest = true;
        test.obstacle = Some(Obstacle::Skip(skip));
        self.tests.push(test);
        Ok(())
    }
}

fn unreadable(cause: &impl std::error::Error) -> Skip {
    Skip::Unreadable(cause.to_string())
}

/// The file that an `include` names.
fn included(manifest: &Manifest<'_>, url: &str) -> Result<PathBuf, IncludeError> {
    let address =
        Address::resolve(url, manifest.path, manifest.root).map_err(IncludeError::Outside)?;

    if !address.is_file() || !address.path.is_file() {
        return Err(IncludeError::Missing(address.path));
    }
    if manifest.chain.len() > MAX_DEPTH {
        return Err(IncludeError::TooDeep(address.path));
    }
    Ok(address.path)
}

//! Which PNG is whose reference.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::Finder;
use crate::config::Config;
use crate::error::Error;
use crate::settings::Variant;
use crate::test::{Origin, Png, Test};
use crate::{files, paths};

/// Refuses a PNG that is neither in the root nor in the folder of expected pictures.
pub(crate) fn confine_png(path: &Path, root: &Path, config: &Config) -> Result<(), Error> {
    match &config.expected_dir {
        Some(folder) if paths::is_inside(path, folder) => Ok(()),
        _ => paths::confine(path, root),
    }
}

impl Finder<'_> {
    /// The reference that `path` stands for in one variant of a scene, on this platform.
    pub(super) fn png(
        &self,
        path: &Path,
        root: &Path,
        variant: &Variant,
        origin: Origin,
    ) -> Result<Png, Error> {
        let common = paths::with_suffix(path, &variant.suffix);
        let platform = self.config.platform.as_deref();
        let own =
            common.with_extension(format!("{}.png", platform.unwrap_or(std::env::consts::OS)));

        let has_own = own.is_file();
        let png = Png {
            path: if has_own { &own } else { &common }.clone(),
            // Whoever names a platform means to bless for it, and not for all the others.
            destination: if has_own || platform.is_some() {
                own
            } else {
                common
            },
            origin,
        };
        confine_png(&png.path, root, self.config)?;
        Ok(png)
    }

    /// The PNG of a scene that names no reference.
    pub(super) fn default_png(&self, scene: &Path) -> PathBuf {
        let beside = scene.with_extension("png");
        match &self.config.expected_dir {
            Some(folder) => {
                paths::named(folder, &paths::relative(&beside, &self.config.folder), "")
            }
            None => beside,
        }
    }

    /// The PNGs under the run's paths that are no test's reference and no scene's image.
    pub(super) fn unused_pngs(&self, tests: &[Test]) -> Vec<PathBuf> {
        if self.config.wpt || self.config.reference_renderer.is_some() {
            return Vec::new();
        }

        // One that serves another platform is used too, so `a.linux.png` counts as `a`.
        let mut used = BTreeSet::new();
        for png in tests.iter().flat_map(Test::pngs) {
            used.extend(stems(&png.path));
        }
        let mut unused = self.candidates();
        unused.retain(|path| !stems(path).iter().any(|stem| used.contains(stem)));

        let mut unnamed = Names::of(&unused);
        for file in &self.files {
            if unnamed.names.is_empty() {
                break;
            }
            if self.config.is_scene(&file.path) || paths::has_extension(&file.path, &["css"]) {
                unnamed.remove_those_in(&files::read_text(&file.path).unwrap_or_default());
            }
        }

        unused.retain(|png| unnamed.names.contains(&name_of(png)));
        unused.into_iter().collect()
    }

    /// The PNGs under the run's paths, and under their mirrors in the folder of expected pictures.
    fn candidates(&self) -> BTreeSet<PathBuf> {
        let mut candidates: BTreeSet<_> = self.files.iter().map(|file| file.path.clone()).collect();
        if let Some(folder) = &self.config.expected_dir {
            for path in &self.config.paths {
                let mirror = folder.join(paths::relative(path, &self.config.folder));
                let entries = WalkDir::new(mirror).into_iter().flatten();
                candidates.extend(entries.map(walkdir::DirEntry::into_path));
            }
        }

        candidates.retain(|path| paths::has_extension(path, &["png"]));
        candidates
    }
}

/// The file names of some PNGs.
struct Names {
    names: BTreeSet<String>,
    lengths: BTreeSet<usize>,
}

impl Names {
    fn of(pngs: &BTreeSet<PathBuf>) -> Self {
        let names: BTreeSet<_> = pngs.iter().map(|png| name_of(png)).collect();
        let lengths = names.iter().map(String::len).collect();
        Self { names, lengths }
    }

    /// A name can only end where the text has its extension, so one search serves them all.
    fn remove_those_in(&mut self, text: &str) {
        for (start, extension) in text.to_ascii_lowercase().match_indices(".png") {
            let end = start + extension.len();
            for length in self.lengths.range(..=end) {
                if let Some(name) = text.get(end - length..end) {
                    self.names.remove(name);
                }
            }
        }
    }
}

fn name_of(png: &Path) -> String {
    png.file_name().unwrap_or_default().to_string_lossy().into()
}

/// A PNG's path without its extension, and without its platform too.
fn stems(png: &Path) -> [PathBuf; 2] {
    let stem = png.with_extension("");
    [stem.with_extension(""), stem]
}

/// Fails a scene whose PNG by default is also another's, as `a.png` is for `a.html` and `a.svg`.
pub(super) fn refuse_twins(tests: &mut [Test]) {
    let mut owners = BTreeMap::<PathBuf, String>::new();
    for test in tests {
        let Some(png) = test.pngs().find(|png| png.origin == Origin::Default) else {
            continue;
        };

        let png = png.path.clone();
        if let Some(owner) = owners.get(&png) {
            let owner = owner.clone();
            test.obstacle = Some(Error::Twin { png, owner }.into());
        } else {
            owners.insert(png, test.name.clone());
        }
    }
}

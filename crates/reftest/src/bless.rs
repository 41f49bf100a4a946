//! Accepts the pictures of another run.

use std::path::{Path, PathBuf};

use crate::run::SUFFIXES;
use crate::test::Test;
use crate::{Picture, files};

/// Makes the actual pictures in `folder` the expected ones, for the named tests or for all. Returns what it wrote.
pub(crate) fn from_folder(
    tests: &[Test],
    folder: &Path,
    names: &[PathBuf],
) -> Result<Vec<PathBuf>, String> {
    let source = |test: &Test| {
        Some(files::named(folder, &test.name, SUFFIXES[0])).filter(|path| path.is_file())
    };
    let named = |name: &PathBuf| {
        let test = tests
            .iter()
            .find(|test| Path::new(&test.name) == name)
            .ok_or_else(|| format!("there is no test called {}", name.display()))?;
        let target = test
            .blessable()
            .ok_or_else(|| format!("{} has no expected PNG to bless", test.name))?;
        Ok((
            source(test)
                .ok_or_else(|| format!("{} has no picture of {}", folder.display(), test.name))?,
            target,
        ))
    };
    let pairs: Vec<_> = if names.is_empty() {
        tests
            .iter()
            .filter_map(|test| source(test).zip(test.blessable()))
            .collect()
    } else {
        names.iter().map(named).collect::<Result<_, String>>()?
    };
    if pairs.is_empty() {
        return Err(format!(
            "{} has no picture that can be blessed",
            folder.display()
        ));
    }
    // Nothing is written unless all of them can be read.
    let pictures = pairs
        .iter()
        .map(|pair| Picture::open(&pair.0)?.to_png(true))
        .collect::<Result<Vec<_>, _>>()?;
    pairs
        .into_iter()
        .zip(pictures)
        .map(|((_, target), bytes)| files::write(target, &bytes).map(|()| target.clone()))
        .collect()
}

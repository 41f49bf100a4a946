//! What each figure's file is called.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use super::document::Block;
use super::{BlockError, Settings};
use crate::files::has_extension;
use crate::formats;

/// Leaves room in the 255 bytes of a file's name for letters that take three each.
const MAX_SLUG_CHARACTERS: usize = 80;

/// What two paths share if they may be one file. Some file systems ignore case.
pub(super) fn key(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}

/// The names that a document's figures have taken so far. All are paths inside the output folder.
pub(super) struct Names {
    /// The place in the output folder that they start from.
    start: PathBuf,
    taken: BTreeSet<String>,
}

impl Names {
    pub(super) fn new(start: &Path) -> Self {
        Self {
            start: start.into(),
            taken: BTreeSet::new(),
        }
    }

    /// Takes the name that a block or its picture gives, if one does.
    pub(super) fn take_given(
        &mut self,
        block: &Block,
        settings: &Settings,
    ) -> Result<Option<PathBuf>, BlockError> {
        let Some(name) = given_name(block, settings) else {
            return Ok(None);
        };
        let Some(path) = self.resolve(&name) else {
            return Err(BlockError::NameLeadsOutside(name));
        };

        let written = if settings.is_gif() {
            &["gif"]
        } else if settings.is_svg() {
            &["svg"]
        } else {
            formats::PNG
        };
        if settings.name.is_some()
            && !settings.skip
            && let Some(extension) = formats::broken_promise(&path, written)
        {
            return Err(BlockError::WrongFormat { name, extension });
        }

        let path = with_fitting_extension(path, settings);
        if !self.taken.insert(key(&path)) && !settings.skip {
            return Err(BlockError::NameTaken(name));
        }
        Ok(Some(path))
    }

    /// Takes a name from the block's nearest id or its heading, with a number if that is taken.
    pub(super) fn make_up(&mut self, block: &Block, settings: &Settings) -> PathBuf {
        let mut stems = block
            .ids
            .iter()
            .chain(&block.heading)
            .map(|name| slug(name));
        let stem = stems.find(|stem| !stem.is_empty());
        let stem = stem.as_deref().unwrap_or("figure");
        let extension = extension(settings);

        let mut path = self.start.join(format!("{stem}.{extension}"));
        let mut copy = 1;
        while !self.taken.insert(key(&path)) {
            copy += 1;
            path = self.start.join(format!("{stem}-{copy}.{extension}"));
        }
        path
    }

    /// Where a name leads, unless it is absolute, climbs out of the output folder or names no file.
    pub(super) fn resolve(&self, name: &str) -> Option<PathBuf> {
        let name = Path::new(name);
        name.file_name()?;

        let mut path = self.start.clone();
        for part in name.components() {
            match part {
                Component::Normal(part) => path.push(part),
                Component::CurDir => {}
                Component::ParentDir if path.parent().is_some() => _ = path.pop(),
                _ => return None,
            }
        }
        Some(path)
    }
}

/// The name in the block's attributes, or else that of the picture which shows it.
fn given_name(block: &Block, settings: &Settings) -> Option<String> {
    if settings.name.is_some() {
        return settings.name.clone();
    }
    // The picture beside a skipped block is the author's own.
    if settings.skip {
        return None;
    }
    Some(block.image.as_ref()?.file_name())
}

fn extension(settings: &Settings) -> &'static str {
    if settings.is_gif() {
        "gif"
    } else if settings.is_svg() {
        "svg"
    } else {
        "png"
    }
}

fn with_fitting_extension(path: PathBuf, settings: &Settings) -> PathBuf {
    let is_apng = settings.duration.is_some() && !settings.is_gif();
    if has_extension(&path, extension(settings)) || (is_apng && has_extension(&path, "apng")) {
        return path;
    }
    path.with_added_extension(extension(settings))
}

fn slug(text: &str) -> String {
    let words: Vec<&str> = text
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let slug = words.join("-").to_lowercase();
    slug.chars().take(MAX_SLUG_CHARACTERS).collect()
}

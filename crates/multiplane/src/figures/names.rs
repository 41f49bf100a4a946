//! What each figure's file is called.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use super::document::Block;
use super::{BlockError, Settings};
use crate::files::has_extension;

/// Leaves room in the 255 bytes of a file's name for letters that take three each.
const MAX_SLUG_CHARACTERS: usize = 80;

/// The names that a document's figures have taken so far.
#[derive(Default)]
pub(super) struct Names {
    /// In lower case, because some file systems take two names that differ in case for one.
    taken: BTreeSet<String>,
}

impl Names {
    /// The path of a block's file inside the output folder.
    pub(super) fn claim(
        &mut self,
        block: &Block,
        settings: &Settings,
    ) -> Result<PathBuf, BlockError> {
        let Some(name) = given_name(block, settings) else {
            return Ok(self.make_up(block, settings));
        };

        let Some(path) = inside_folder(&name) else {
            return Err(BlockError::NameLeadsOutside(name));
        };
        let path = with_fitting_extension(path, settings);

        if !self.take(&path) && !settings.skip {
            return Err(BlockError::NameTaken(name));
        }
        Ok(path)
    }

    /// A name from the block's nearest id or its heading, with a number if that is taken.
    fn make_up(&mut self, block: &Block, settings: &Settings) -> PathBuf {
        let mut stems = block
            .ids
            .iter()
            .chain(&block.heading)
            .map(|name| slug(name));
        let stem = stems.find(|stem| !stem.is_empty());
        let stem = stem.as_deref().unwrap_or("figure");
        let extension = extension(settings);

        let mut path = PathBuf::from(format!("{stem}.{extension}"));
        let mut copy = 1;
        while !self.take(&path) {
            copy += 1;
            path = format!("{stem}-{copy}.{extension}").into();
        }
        path
    }

    /// Says whether the name was free.
    fn take(&mut self, path: &Path) -> bool {
        self.taken.insert(path.to_string_lossy().to_lowercase())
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
    Some(block.image.as_ref()?.path().replace("%20", " "))
}

/// `name` without any `.`, unless it is absolute, has a `..` or names no file.
fn inside_folder(name: &str) -> Option<PathBuf> {
    let mut path = PathBuf::new();
    for part in Path::new(name).components() {
        match part {
            Component::Normal(part) => path.push(part),
            Component::CurDir => {}
            _ => return None,
        }
    }

    path.file_name()?;
    Some(path)
}

fn extension(settings: &Settings) -> &'static str {
    if settings.is_gif() { "gif" } else { "png" }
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

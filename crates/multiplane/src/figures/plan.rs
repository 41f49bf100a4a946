//! Settles each block's settings and the name of its file, before anything is drawn.

use std::path::{Path, PathBuf};

use super::document::Block;
use super::names::Names;
use super::{BlockError, Document, Error, Folder, Settings, paths, stamp};
use crate::files::folder_of;

pub(super) struct Planned {
    pub block: Block,
    pub settings: Settings,
    /// The path of its file inside the output folder.
    pub name: PathBuf,
}

impl Document {
    /// Plans the figures, with names that start from the output folder or from the document.
    ///
    /// They start from the document if it lies in the folder, and is one of several, has figures
    /// beside it already, or has a name that would otherwise climb out of the folder.
    pub(super) fn plan(&self, folder: &Folder, is_alone: bool) -> Result<Vec<Planned>, Error> {
        let top = Path::new("");
        let Some(home) = self.home_in(folder) else {
            return self.plan_from(top, folder);
        };

        let from_home = self.plan_from(&home, folder)?;
        let is_drawn_there = |planned: &Planned| self.has_drawn(&folder.path.join(&planned.name));
        if !is_alone || from_home.iter().any(is_drawn_there) {
            return Ok(from_home);
        }

        match self.plan_from(top, folder) {
            Err(Error::Block {
                cause: BlockError::NameLeadsOutside(_),
                ..
            }) => Ok(from_home),
            from_top => from_top,
        }
    }

    /// Whether one of its blocks has this name.
    pub(super) fn claims(&self, name: &Path, folder: &Folder) -> bool {
        let plan = self.plan(folder, true).unwrap_or_default();
        plan.iter()
            .any(|planned| planned.name == name && !planned.settings.skip)
    }

    /// The document's own folder as a path inside the output folder, if it is below that.
    fn home_in(&self, folder: &Folder) -> Option<PathBuf> {
        let own = paths::real(folder_of(&self.path));
        let home = own.strip_prefix(paths::real(&folder.path)).ok()?;
        if home.as_os_str().is_empty() {
            return None;
        }
        Some(home.into())
    }

    fn has_drawn(&self, path: &Path) -> bool {
        let Ok(file) = std::fs::read(path) else {
            return false;
        };
        stamp::document_of(&file, folder_of(path)) == Some(paths::real(&self.path))
    }

    /// `start` is the place in the output folder that names start from.
    fn plan_from(&self, start: &Path, folder: &Folder) -> Result<Vec<Planned>, Error> {
        let mut names = Names::new(start);
        let mut plan = Vec::new();

        // Names that the author gave come first, so that no made-up name takes one of them.
        let mut unnamed = Vec::new();
        for block in &self.blocks {
            let block = without_far_picture(block, &names, folder);
            let settings = self.settings_of(&block)?;

            let mut name = None;
            if !settings.skip && !is_named_by_svg(&block, &settings) {
                let given = names.take_given(&block, &settings);
                name = given.map_err(|cause| self.error_in(&block, cause))?;
            }

            if name.is_none() {
                unnamed.push(plan.len());
            }
            let name = name.unwrap_or_default();
            plan.push(Planned {
                block,
                settings,
                name,
            });
        }

        // The numbers of plain examples do not depend on what else can be drawn.
        unnamed.sort_by_key(|&index| plan[index].block.is_named_last);
        for index in unnamed {
            if self.keeps_its_png(&mut plan[index], &mut names, folder)? {
                continue;
            }
            let Planned {
                block,
                settings,
                name,
            } = &mut plan[index];
            let given = names.take_given(block, settings);
            *name = match given.map_err(|cause| self.error_in(block, cause))? {
                Some(given) => given,
                None => names.make_up(block, settings),
            };
        }
        Ok(plan)
    }

    fn settings_of(&self, block: &Block) -> Result<Settings, Error> {
        let settings = self.defaults.for_block(block, &self.path);
        settings.map_err(|cause| self.error_in(block, cause))
    }

    /// Version 0.1 passed over SVG pictures, and gave their blocks made-up names. Such a name is
    /// still taken, so that no other changes. Where its file is there, the block stays with it, and
    /// leaves the author's drawing alone.
    fn keeps_its_png(
        &self,
        planned: &mut Planned,
        names: &mut Names,
        folder: &Folder,
    ) -> Result<bool, Error> {
        if !is_named_by_svg(&planned.block, &planned.settings) {
            return Ok(false);
        }

        let mut block = planned.block.clone();
        let svg = block
            .image
            .take()
            .and_then(|image| names.resolve(&image.file_name()));
        let settings = self.settings_of(&block)?;
        let name = names.make_up(&block, &settings);

        let is_drawable = match svg {
            Some(svg) => {
                let path = folder.path.join(&svg);
                let is_free =
                    !path.exists() || folder.holds_figure(&svg) || folder.is_forced(&path);
                is_free || !folder.holds_figure(&name)
            }
            None => false,
        };
        if is_drawable && settings.duration.is_none() {
            return Ok(false);
        }

        *planned = Planned {
            block,
            settings,
            name,
        };
        Ok(true)
    }

    pub(super) fn error_in(&self, block: &Block, cause: BlockError) -> Error {
        Error::Block {
            document: self.path.clone(),
            line: block.line,
            cause,
        }
    }
}

fn is_named_by_svg(block: &Block, settings: &Settings) -> bool {
    settings.name.is_none() && matches!(&block.image, Some(image) if image.is_svg())
}

/// A picture further down the text shows something else, unless it is a figure already.
fn without_far_picture(block: &Block, names: &Names, folder: &Folder) -> Block {
    let is_unrelated = |name: &str| match names.resolve(name) {
        Some(path) => !folder.holds_figure(&path),
        None => true,
    };

    let mut block = block.clone();
    block
        .image
        .take_if(|image| image.is_far && is_unrelated(&image.file_name()));
    block
}

//! Makes a page of each block: from a scene file, or from its own code and the markup that it takes.

use std::path::{Path, PathBuf};

use super::document::Block;
use super::example::Example;
use super::{BlockError, Settings, Skip, selectors};
use crate::files::{self, folder_of};
use crate::{Page, decode_markup};

/// Loads the blocks of one document, in order.
pub(super) struct Pages<'a> {
    document: &'a Path,
    earlier: Vec<Earlier>,
}

/// An example whose markup a later one can style.
struct Earlier {
    /// Its ids, and the stem of its file's name.
    names: Vec<String>,
    /// All of its markup and CSS, with what it took from others.
    html: String,
}

impl<'a> Pages<'a> {
    pub(super) fn new(document: &'a Path) -> Self {
        Self {
            document,
            earlier: Vec::new(),
        }
    }

    /// The block's page, or why it has none. `file` is the name of its figure.
    pub(super) fn load(
        &mut self,
        block: &Block,
        settings: &Settings,
        file: &Path,
    ) -> Result<Result<Page, Skip>, BlockError> {
        if let Some(scene) = &settings.scene {
            return Ok(Ok(self.load_scene(scene, settings)?));
        }
        let Some(example) = &block.example else {
            return Ok(Err(Skip::NotAnExample));
        };
        let Some(taken) = self.markup_for(example, settings)? else {
            return Ok(Err(Skip::NoMarkup));
        };

        // The block's lines keep their numbers, so that warnings point into the document.
        let next_line = 1 + taken.matches('\n').count();
        let padding = "\n".repeat((example.first_line as usize).saturating_sub(next_line));
        let hidden = hidden_html(settings);
        let html = format!("{taken}<!--{padding}-->{}{hidden}", example.html);

        let whole = format!("<!DOCTYPE html>{html}");
        let page = Page::from_markup(&whole, self.path_of_examples(), &settings.page)?;
        if !example.has_markup
            && let Some(selector) = stray_selector(example, &page)
        {
            return Ok(Err(Skip::StrayRule(selector)));
        }

        let mut names = block.ids.clone();
        names.push(
            file.file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
        );
        self.earlier.push(Earlier { names, html });
        Ok(Ok(page))
    }

    fn load_scene(&self, scene: &Path, settings: &Settings) -> Result<Page, BlockError> {
        // The root follows from the document, so that a document cannot widen it by naming a scene.
        let mut options = settings.page.clone();
        options.root.get_or_insert_with(|| self.default_root());

        let hidden = hidden_html(settings);
        if hidden.is_empty() {
            return Ok(Page::open(scene, &options)?);
        }
        let markup = decode_markup(&files::read(scene)?) + &hidden;
        Ok(Page::from_markup(&markup, scene, &options)?)
    }

    /// The working directory if the document lies under it, and otherwise the document's folder.
    fn default_root(&self) -> PathBuf {
        if !self.document.starts_with("..")
            && let Ok(document) = std::path::absolute(self.document)
            && let Ok(here) = std::env::current_dir()
            && document.starts_with(here)
        {
            return ".".into();
        }
        folder_of(self.document).into()
    }

    /// What goes before an example's own code. There is nothing if it needs markup and finds none.
    fn markup_for(
        &self,
        example: &Example,
        settings: &Settings,
    ) -> Result<Option<&str>, BlockError> {
        if let Some(name) = &settings.markup {
            let id = name.trim_start_matches('#');
            let is_named = |earlier: &&Earlier| earlier.names.iter().any(|own| own == id);
            return match self.earlier.iter().rfind(is_named) {
                Some(earlier) => Ok(Some(&earlier.html)),
                None => Err(BlockError::NoSuchExample(name.clone())),
            };
        }

        if example.has_markup || !settings.html.is_empty() {
            return Ok(Some(""));
        }
        Ok(self.earlier.last().map(|earlier| earlier.html.as_str()))
    }

    /// What examples are loaded as: the document itself, unless that would have them parsed as XML.
    fn path_of_examples(&self) -> PathBuf {
        match self.document.extension() {
            Some(own) if !own.to_string_lossy().starts_with('x') => self.document.into(),
            _ => self.document.with_extension("html"),
        }
    }
}

fn hidden_html(settings: &Settings) -> String {
    let mut html = settings.html.concat();
    for css in &settings.css {
        html += &format!("<style>{css}</style>");
    }
    html
}

/// The first selector of an example that matches nothing in its page.
fn stray_selector(example: &Example, page: &Page) -> Option<String> {
    for selector in selectors::of_rules(&example.css) {
        if let Ok(found) = page.select(&selector.stateless)
            && found.is_empty()
        {
            return Some(selector.written);
        }
    }
    None
}

//! Makes a page of each block: from a scene file, or from its own code and the markup that it takes.

use std::path::{Path, PathBuf};

use super::bare::{BOX_MARKUP, BOX_SELECTOR, Bare};
use super::example::{Example, append_at_line};
use super::plan::Planned;
use super::{BlockError, Settings, Skip, paths, selectors};
use crate::scene_name::SceneName;
use crate::{Options, Page, State, decode_markup};

/// A block's page, or why it has none.
type Loaded = Result<Page, Skip>;

/// Loads the blocks of one document, in order.
pub(super) struct Pages<'a> {
    document: &'a Path,
    earlier: Vec<Earlier>,
}

/// An example whose markup a later one can style.
#[derive(Clone, Default)]
struct Earlier {
    /// Its ids, and the stem of its file's name.
    names: Vec<String>,
    /// All of its markup and CSS, with what it took from others.
    html: String,
    /// CSS that came after it and matched nothing. It may be for a state that is still to come.
    waiting: Vec<Example>,
}

/// Where a block gets its markup.
enum Source {
    Itself,
    /// From the example at this index.
    Earlier(usize),
    Nowhere,
}

impl<'a> Pages<'a> {
    pub(super) fn new(document: &'a Path) -> Self {
        Self {
            document,
            earlier: Vec::new(),
        }
    }

    pub(super) fn load(&mut self, planned: &Planned) -> Result<Loaded, BlockError> {
        let Planned {
            block, settings, ..
        } = planned;

        if let Some(scene) = &settings.scene {
            Ok(Ok(self.load_scene(scene, settings)?))
        } else if let Some(example) = &block.example {
            self.load_example(example, planned)
        } else if let Some(bare) = &block.bare {
            self.load_bare(bare, settings)
        } else if block.failure.is_none() && block.image.is_some() && block.attributes.has("html") {
            Ok(Ok(self.load_html(&hidden_html(settings), &settings.page)?))
        } else {
            Ok(Err(block.failure.clone().unwrap_or(Skip::NotAnExample)))
        }
    }

    fn load_scene(&self, scene: &Path, settings: &Settings) -> Result<Page, BlockError> {
        let SceneName { path, fragment } = SceneName::new(scene);

        // The root follows from the document, so that a document cannot widen it by naming a scene.
        let root = paths::root(self.document, settings);
        paths::check_inside(&path, &root)?;
        let mut options = settings.page.clone();
        options.root = Some(root);
        options.fragment = fragment;

        let hidden = hidden_html(settings);
        if hidden.is_empty() {
            return Ok(Page::open(&path, &options)?);
        }
        let markup = decode_markup(&crate::files::read(&path)?) + &hidden;
        Ok(Page::from_markup(&markup, &path, &options)?)
    }

    fn load_example(&mut self, example: &Example, planned: &Planned) -> Result<Loaded, BlockError> {
        let settings = &planned.settings;
        let source = self.source(settings, example.has_markup)?;
        let Some(mut whole) = self.take_from(&source, settings) else {
            return Ok(Err(Skip::NoMarkup));
        };

        append_at_line(&mut whole.html, 1, &example.html, example.first_line);
        whole.html += &hidden_html(settings);
        let page = self.load_html(&whole.html, &settings.page)?;

        // Rules for a class that the figure adds belong to this markup, whatever stands beside them.
        if !example.has_markup
            && !is_for_added_class(example, settings)
            && let Some(selector) = stray_selector(example, &page)
        {
            if let Source::Earlier(index) = source {
                self.earlier[index].waiting.push(example.clone());
            }
            return Ok(Err(Skip::StrayRule(selector)));
        }

        whole.names = planned.block.ids.clone();
        let stem = planned.name.file_stem().unwrap_or_default();
        whole.names.push(stem.to_string_lossy().into());
        self.earlier.push(whole);
        Ok(Ok(page))
    }

    /// Bare CSS is one of several things that could be tried, so no later example builds on it.
    fn load_bare(&self, bare: &Bare, settings: &Settings) -> Result<Loaded, BlockError> {
        let property = settings.property.as_deref();
        let Some(declarations) = bare.declarations(property) else {
            return Ok(Err(Skip::NoProperty));
        };

        let mut options = settings.page.clone();
        let mut html = String::new();
        if settings.on.is_some() {
            let source = self.source(settings, false)?;
            let Some(taken) = self.take_from(&source, settings) else {
                return Ok(Err(Skip::NoMarkup));
            };
            html = taken.html;
        } else {
            html += BOX_MARKUP;
            *options.user_style.get_or_insert_default() += bare.box_style(property);
        }

        let selector = settings.on.as_deref().unwrap_or(BOX_SELECTOR);
        let rule = format!("<style>{selector} {{{declarations}}}</style>");
        append_at_line(&mut html, 1, &rule, bare.first_line);
        html += &hidden_html(settings);

        let page = self.load_html(&html, &options)?;
        if page.select(&selectors::stateless(selector))?.is_empty() {
            return Ok(Err(Skip::StrayRule(selector.into())));
        }
        Ok(Ok(page))
    }

    fn source(&self, settings: &Settings, has_markup: bool) -> Result<Source, BlockError> {
        if let Some(name) = &settings.markup {
            let id = name.trim_start_matches('#');
            let is_named = |earlier: &Earlier| earlier.names.iter().any(|own| own == id);
            return match self.earlier.iter().rposition(is_named) {
                Some(index) => Ok(Source::Earlier(index)),
                None => Err(BlockError::NoSuchExample(name.clone())),
            };
        }

        if has_markup || !settings.html.is_empty() {
            Ok(Source::Itself)
        } else if let Some(last) = self.earlier.len().checked_sub(1) {
            Ok(Source::Earlier(last))
        } else {
            Ok(Source::Nowhere)
        }
    }

    /// What goes before a block's own code, with the rules that were waiting for its states.
    fn take_from(&self, source: &Source, settings: &Settings) -> Option<Earlier> {
        let mut taken = match *source {
            Source::Itself => Earlier::default(),
            Source::Earlier(index) => self.earlier[index].clone(),
            Source::Nowhere => return None,
        };

        let is_wanted = |rules: &mut Example| is_for_added_class(rules, settings);
        for rules in taken.waiting.extract_if(.., is_wanted) {
            append_at_line(&mut taken.html, 1, &rules.html, rules.first_line);
        }
        Some(taken)
    }

    fn load_html(&self, html: &str, options: &Options) -> Result<Page, BlockError> {
        let markup = format!("<!DOCTYPE html>{html}");
        Ok(Page::from_markup(
            &markup,
            self.path_of_examples(),
            options,
        )?)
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

/// Whether one of an example's rules names a class that the figure's states add.
fn is_for_added_class(example: &Example, settings: &Settings) -> bool {
    let is_named = |state: &State| match state {
        State::Class { name, .. } => selectors::names_class(&example.css, name),
        _ => false,
    };
    settings.page.states.iter().any(is_named)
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

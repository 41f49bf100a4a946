//! Finds the blocks of a document that can become figures.
//!
//! Each syntax has a reader, which tells an [`Outline`] what it meets in order.

mod attributes;
mod bikeshed;
mod html;
mod include;
mod join;
mod markdown;
mod outline;

use std::path::Path;

pub(super) use attributes::{Attribute, Attributes};
pub(super) use html::tokenizer_state_after;
pub(super) use include::Includer;
use outline::Outline;

use super::Skip;
use super::bare::Bare;
use super::example::Example;
use crate::files::has_extension;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    Bikeshed,
    Html,
    Markdown,
}

impl Syntax {
    pub(super) fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "bs" => Some(Self::Bikeshed),
            "html" | "htm" | "xht" | "xhtml" => Some(Self::Html),
            "md" | "markdown" | "mdx" => Some(Self::Markdown),
            _ => None,
        }
    }
}

/// How a document is read.
#[derive(Clone)]
pub(super) struct Rules {
    pub syntax: Syntax,
    pub includer: Includer,
    /// Whether every block has the attribute `on`.
    pub has_target: bool,
    /// Whether every block has the attribute `property`.
    pub has_property: bool,
}

/// A code block, or a figure that names a scene file.
#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub line: u32,
    /// Its code, if that is markup or a style sheet.
    pub example: Option<Example>,
    /// Its code, if that is CSS with no rule around it.
    pub bare: Option<Bare>,
    /// Why its code could not be read.
    pub failure: Option<Skip>,
    /// The ids of the block and of the example and figure that it belongs to, nearest first.
    pub ids: Vec<String>,
    /// The id or the words of the last heading.
    pub heading: Option<String>,
    pub attributes: Attributes,
    pub image: Option<Image>,
    /// Whether it is bare or included, and takes a made-up name only after the other blocks.
    pub is_named_last: bool,
    /// Blocks have the same number if no heading or edge of an example lies between them.
    section: usize,
    /// The names of the live samples that it is a part of.
    samples: Vec<String>,
    /// Whether it has no attributes of its own, and is kept only if something asks for it.
    is_tentative: bool,
}

impl Block {
    fn is_wanted(&self, rules: &Rules) -> bool {
        if !self.is_tentative {
            return self.example.is_some()
                || self.failure.is_some()
                || !self.attributes.list.is_empty();
        }

        let is_shown = matches!(&self.image, Some(image) if !image.is_far);
        match &self.bare {
            Some(bare) if bare.is_value() => rules.has_property || self.attributes.has("property"),
            Some(_) => is_shown || rules.has_target || self.attributes.has("on"),
            None => false,
        }
    }
}

/// The picture through which the document shows a block's figure.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Image {
    pub url: String,
    pub width: Option<u32>,
    pub height: Option<u32>,
    /// Its pixels to a CSS pixel, if a `srcset` says.
    pub density: Option<f64>,
    /// What it says to those who cannot see it.
    pub text: Option<String>,
    /// Whether so much prose lies between it and the block that it may show something else.
    pub is_far: bool,
}

impl Image {
    fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            ..Self::default()
        }
    }

    pub(super) fn file_name(&self) -> String {
        self.path().replace("%20", " ")
    }

    pub(super) fn is_svg(&self) -> bool {
        has_extension(Path::new(self.path()), "svg")
    }

    fn described_as(mut self, text: &str) -> Self {
        if !text.trim().is_empty() {
            self.text = Some(text.trim().into());
        }
        self
    }

    /// Its URL, without a query or a fragment.
    fn path(&self) -> &str {
        match self.url.split_once(['?', '#']) {
            Some((path, _)) => path,
            None => &self.url,
        }
    }

    /// Whether it is a local file, in a format that figures are written in.
    fn can_be_generated(&self) -> bool {
        let path = self.path();
        let is_remote = path.starts_with("//") || path.contains(':');
        !is_remote && has_figure_extension(Path::new(path))
    }
}

pub(super) fn has_figure_extension(path: &Path) -> bool {
    let mut extensions = ["png", "apng", "gif", "svg"].into_iter();
    extensions.any(|extension| has_extension(path, extension))
}

pub(super) fn blocks(text: &str, rules: Rules) -> Vec<Block> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");

    let reader = html::Reader::new(Outline::new(rules.clone()));
    match rules.syntax {
        Syntax::Bikeshed => bikeshed::read(&text, &reader),
        Syntax::Html => reader.feed(&text, 1),
        Syntax::Markdown => markdown::read(&text, &reader),
    }

    let mut blocks = reader.finish();
    blocks.retain(|block| block.is_wanted(&rules));
    join::join(blocks)
}

#[cfg(test)]
mod tests;

//! Finds the blocks of a document that can become figures.
//!
//! Each syntax has a reader, which tells an [`Outline`] what it meets in order.

mod attributes;
mod bikeshed;
mod html;
mod markdown;
mod outline;

use std::path::Path;

pub(super) use attributes::{Attribute, Attributes};
pub(super) use html::tokenizer_state_after;
use outline::Outline;

use super::example::Example;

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

/// A code block, or a figure that names a scene file.
#[derive(Debug, Default)]
pub(super) struct Block {
    pub line: u32,
    /// `None` if there is no code, or it is neither markup nor CSS.
    pub example: Option<Example>,
    /// The ids of the block and of the example and figure that it belongs to, nearest first.
    pub ids: Vec<String>,
    /// The id or the words of the last heading.
    pub heading: Option<String>,
    pub attributes: Attributes,
    pub image: Option<Image>,
}

/// The picture through which the document shows a block's figure.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Image {
    pub url: String,
    pub width: Option<u32>,
    pub height: Option<u32>,
}

impl Image {
    fn new(url: impl Into<String>) -> Self {
        Self {
            url: url.into(),
            width: None,
            height: None,
        }
    }

    /// Its URL, without a query or a fragment.
    pub(super) fn path(&self) -> &str {
        match self.url.split_once(['?', '#']) {
            Some((path, _)) => path,
            None => &self.url,
        }
    }

    /// Whether it is a local file, in a format that figures are written in.
    fn can_be_generated(&self) -> bool {
        let path = self.path().to_ascii_lowercase();
        let is_remote = path.starts_with("//") || path.contains(':');
        !is_remote
            && [".png", ".apng", ".gif"]
                .iter()
                .any(|extension| path.ends_with(extension))
    }
}

pub(super) fn blocks(text: &str, syntax: Syntax) -> Vec<Block> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");

    let reader = html::Reader::new(Outline::new(syntax));
    match syntax {
        Syntax::Bikeshed => bikeshed::read(&text, &reader),
        Syntax::Html => reader.feed(&text, 1),
        Syntax::Markdown => markdown::read(&text, &reader),
    }
    reader.finish()
}

#[cfg(test)]
mod tests;

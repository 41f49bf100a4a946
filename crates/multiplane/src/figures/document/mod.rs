//! Finds the blocks of a document that can become figures.
//!
//! Each syntax has a reader, which tells an [`Outline`] what it meets in order.

mod attributes;
mod bikeshed;
mod html;
mod markdown;
mod outline;

use std::path::Path;

pub(crate) use attributes::Attributes;
use outline::Outline;

use super::example::Example;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Bikeshed,
    Html,
    Markdown,
}

impl Syntax {
    pub(crate) fn of(path: &Path) -> Option<Self> {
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
pub(crate) struct Block {
    pub(crate) line: u32,
    /// `None` if there is no code, or it is neither markup nor CSS.
    pub(crate) example: Option<Example>,
    /// The ids of the block and of the example and figure that it belongs to, nearest first.
    pub(crate) ids: Vec<String>,
    /// The id or the words of the last heading.
    pub(crate) heading: Option<String>,
    pub(crate) attributes: Attributes,
    pub(crate) image: Option<Image>,
}

/// The picture through which the document shows a block's figure.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Image {
    pub(crate) url: String,
    pub(crate) width: Option<u32>,
    pub(crate) height: Option<u32>,
}

pub(crate) fn blocks(text: &str, syntax: Syntax) -> Vec<Block> {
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

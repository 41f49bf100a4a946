//! The pictures of a Bikeshed, HTML or Markdown document, drawn from its own examples.
//!
//! A [`Document`] gives a [`Figure`] for each example, in memory. A [`Folder`] compares those with
//! the files that it holds, and brings the files up to date.
//!
//! ```no_run
//! use multiplane::figures::{Document, Folder, Settings};
//!
//! let document = Document::open("spec.bs")?;
//! let figures: Vec<_> = document.figures(&Settings::default()).collect::<Result<_, _>>()?;
//! for path in Folder::new("images").update(&figures)? {
//!     println!("wrote {}", path.display());
//! }
//! # Ok::<(), multiplane::figures::Error>(())
//! ```

// The stages, in order: `document` finds the blocks, `settings` reads their attributes, `names`
// chooses their files, `pages` makes a page of each, `draw` draws it, and `folder` stores it.
mod document;
mod draw;
mod error;
mod example;
mod folder;
mod names;
mod pages;
mod selectors;
pub(crate) mod settings;

use std::path::{Path, PathBuf};

use crate::{Warning, decode_markup, decode_text, files};
use document::{Block, Syntax};
pub use error::{BlockError, Error};
pub use folder::{Folder, Status};
use names::Names;
use pages::Pages;
pub use settings::Settings;

/// What a figure records as its maker, by which it is known to be safe to replace. It has no
/// version, so that a new release changes no file whose pixels are the same.
const MAKER: &str = "multiplane figures";

/// A document, and the examples in it.
#[derive(Debug)]
pub struct Document {
    path: PathBuf,
    blocks: Vec<Block>,
}

/// What one block of a document gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// The line of the document on which the block starts.
    pub line: u32,
    /// The path of its file inside the output folder.
    pub name: PathBuf,
    /// The bytes of that file, or why there are none.
    pub content: Result<Vec<u8>, Skip>,
    /// What its page asked for and did not get.
    pub warnings: Vec<Warning>,
    /// Whether its settings allow no warning.
    pub is_strict: bool,
}

/// Why a block gives no picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Skip {
    /// Its author said so.
    #[error("it is marked `skip`")]
    Marked,
    /// It holds some other code, or none.
    #[error("it is neither markup nor CSS")]
    NotAnExample,
    /// It has nothing to style.
    #[error("it has only CSS, and no markup comes before it")]
    NoMarkup,
    /// The rule with this selector must be meant for other markup.
    #[error("`{0}` matches nothing in the markup that it takes")]
    StrayRule(String),
    /// It is all one colour, and is not marked `blank`.
    #[error("it is blank")]
    Blank,
}

impl Document {
    /// Reads a file, whose extension says what its syntax is.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let Some(syntax) = Syntax::of(path) else {
            return Err(Error::UnknownSyntax(path.into()));
        };

        let bytes = files::read(path)?;
        let text = match syntax {
            Syntax::Html => decode_markup(&bytes),
            Syntax::Bikeshed | Syntax::Markdown => decode_text(&bytes),
        };
        Ok(Self::parse(&text, syntax, path))
    }

    fn parse(text: &str, syntax: Syntax, path: &Path) -> Self {
        let mut blocks = document::blocks(text, syntax);
        blocks.retain(|block| block.example.is_some() || !block.attributes.list.is_empty());
        Self {
            path: path.into(),
            blocks,
        }
    }

    /// Draws each figure in turn. A block's own attributes override `defaults`.
    pub fn figures<'a>(
        &'a self,
        defaults: &'a Settings,
    ) -> impl Iterator<Item = Result<Figure, Error>> + 'a {
        let mut names = Names::default();
        let mut pages = Pages::new(&self.path);

        self.blocks.iter().map(move |block| {
            let figure = self.figure(block, defaults, &mut names, &mut pages);
            figure.map_err(|cause| Error::Block {
                document: self.path.clone(),
                line: block.line,
                cause,
            })
        })
    }

    fn figure(
        &self,
        block: &Block,
        defaults: &Settings,
        names: &mut Names,
        pages: &mut Pages<'_>,
    ) -> Result<Figure, BlockError> {
        let settings = defaults.for_block(block, &self.path)?;
        let name = names.claim(block, &settings)?;
        // A block that is skipped is loaded all the same, since later ones may take its markup.
        let page = pages.load(block, &settings, &name)?;

        let mut warnings = Vec::new();
        let content = match page {
            _ if settings.skip => Err(Skip::Marked),
            Err(reason) => Err(reason),
            Ok(mut page) => {
                let file = draw::draw(&mut page, &settings)?;
                warnings = page.warnings();
                file.ok_or(Skip::Blank)
            }
        };

        Ok(Figure {
            line: block.line,
            name,
            content,
            warnings,
            is_strict: settings.strict,
        })
    }
}

/// Reads a document in each syntax, and loads its examples.
#[cfg(fuzzing)]
pub fn fuzz(text: &str) {
    use std::path::Component;

    for syntax in [Syntax::Bikeshed, Syntax::Html, Syntax::Markdown] {
        let document = Document::parse(text, syntax, Path::new("a.html"));
        let mut names = Names::default();
        let mut pages = Pages::new(&document.path);

        for block in &document.blocks {
            let Ok(settings) = Settings::default().for_block(block, &document.path) else {
                continue;
            };
            let Ok(name) = names.claim(block, &settings) else {
                continue;
            };
            assert!(
                name.components()
                    .all(|part| matches!(part, Component::Normal(_)))
            );
            _ = pages.load(block, &settings, &name);
        }
    }
}

//! The pictures of a Bikeshed, HTML or Markdown document, drawn from its own examples.
//!
//! [`draw`] gives a [`Figure`] for each example of some [`Document`]s, in memory. A [`Folder`]
//! compares those with the files that it holds, and brings the files up to date.
//!
//! ```no_run
//! use multiplane::figures::{self, Document, Folder, Settings};
//!
//! let documents = [Document::open("spec.bs", &Settings::default())?];
//! let folder = Folder::new("images");
//! let figures = figures::draw(&documents, &folder, |figure| eprintln!("line {}", figure.line))?;
//! for path in folder.update(&figures)? {
//!     println!("wrote {}", path.display());
//! }
//! # Ok::<(), figures::Error>(())
//! ```

// The stages, in order: `document` finds the blocks, `plan` settles their `settings` and `names`,
// `pages` makes a page of each, `picture` draws that, and `folder` stores it with its `stamp`.
mod bare;
mod document;
mod error;
mod example;
mod folder;
mod names;
mod pages;
mod paths;
mod picture;
mod plan;
mod selectors;
mod settings;
mod stamp;

use std::path::{Path, PathBuf};

use crate::{Warning, decode_markup, decode_text, files};
use document::{Block, Includer, Syntax};
pub use error::{BlockError, Error};
pub use folder::{Folder, Force, Status};
use pages::Pages;
use plan::Planned;
pub use settings::Settings;

/// A document, and the examples in it.
#[derive(Debug)]
pub struct Document {
    path: PathBuf,
    defaults: Settings,
    blocks: Vec<Block>,
}

/// What one block of a document gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// The document, as it was opened.
    pub document: PathBuf,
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
    has_attributes: bool,
    /// Whether the document shows its file.
    is_shown: bool,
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
    /// It is a value, and nothing says of what.
    #[error("it is a bare value; give it a `property`")]
    NoProperty,
    /// It is in another file, which could not be read for this reason.
    #[error("{0}")]
    Include(String),
    /// It is all one colour, and is not marked `blank`.
    #[error("it is blank")]
    Blank,
}

impl Document {
    /// Reads a file, whose extension says what its syntax is, and the files that it includes. A
    /// block's own attributes override `defaults`.
    pub fn open(path: impl AsRef<Path>, defaults: &Settings) -> Result<Self, Error> {
        let path = path.as_ref();
        let Some(syntax) = Syntax::of(path) else {
            return Err(Error::UnknownSyntax(path.into()));
        };

        let bytes = files::read(path)?;
        let text = match syntax {
            Syntax::Html => decode_markup(&bytes),
            Syntax::Bikeshed | Syntax::Markdown => decode_text(&bytes),
        };
        Ok(Self::parse(&text, syntax, path, defaults))
    }

    /// The path that it was opened by.
    pub fn path(&self) -> &Path {
        &self.path
    }

    fn parse(text: &str, syntax: Syntax, path: &Path, defaults: &Settings) -> Self {
        let rules = document::Rules {
            syntax,
            includer: Includer::new(path, paths::root(path, defaults)),
            has_target: defaults.on.is_some(),
            has_property: defaults.property.is_some(),
        };

        Self {
            path: path.into(),
            defaults: defaults.clone(),
            blocks: document::blocks(text, rules),
        }
    }

    fn figure(&self, planned: &Planned, pages: &mut Pages<'_>) -> Result<Figure, BlockError> {
        let Planned {
            block,
            settings,
            name,
        } = planned;
        // A block that is skipped is loaded all the same, since later ones may take its markup.
        let page = pages.load(planned)?;

        let mut warnings = Vec::new();
        let content = match page {
            _ if settings.skip => Err(Skip::Marked),
            Err(reason) => Err(reason),
            Ok(mut page) => {
                let file = picture::draw(&mut page, planned)?;
                warnings = page.warnings();
                file.ok_or(Skip::Blank)
            }
        };

        Ok(Figure {
            document: self.path.clone(),
            line: block.line,
            name: name.clone(),
            content,
            warnings,
            is_strict: settings.strict,
            has_attributes: !block.attributes.is_empty(),
            is_shown: block.image.is_some(),
        })
    }
}

/// Draws the figures that `documents` would have in `folder`, and shows each to `report` as it is
/// done. Nothing is written. It is an error for two documents to draw to one name, even if only
/// one of them is here.
pub fn draw(
    documents: &[Document],
    folder: &Folder,
    mut report: impl FnMut(&Figure),
) -> Result<Vec<Figure>, Error> {
    let mut figures = Vec::new();

    for document in documents {
        let mut pages = Pages::new(&document.path);
        for planned in document.plan(folder, documents.len() == 1)? {
            let figure = document.figure(&planned, &mut pages);
            let figure = figure.map_err(|cause| document.error_in(&planned.block, cause))?;

            folder.check_name(&figure, &figures, &document.defaults)?;
            report(&figure);
            figures.push(figure);
        }
    }
    Ok(figures)
}

/// Reads a document in each syntax, and loads its examples.
#[cfg(fuzzing)]
pub fn fuzz(text: &str) {
    use std::path::Component;

    for syntax in [Syntax::Bikeshed, Syntax::Html, Syntax::Markdown] {
        let document = Document::parse(text, syntax, Path::new("a.html"), &Settings::default());
        let mut pages = Pages::new(&document.path);

        for planned in document.plan(&Folder::new("out"), true).unwrap_or_default() {
            let mut parts = planned.name.components();
            assert!(parts.all(|part| matches!(part, Component::Normal(_))));
            _ = pages.load(&planned);
        }
    }
}

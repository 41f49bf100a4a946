//! Why a document's figures cannot be drawn or stored.

use std::path::PathBuf;

use crate::PageError;

/// Why a document's figures cannot be drawn or stored. It displays as one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The document's extension is not one of a syntax that can be read.
    #[error("{} is not a .bs, .html or .md file", .0.display())]
    UnknownSyntax(PathBuf),
    /// Something is wrong with one block.
    #[error("{}:{line}: {cause}", document.display())]
    #[non_exhaustive]
    Block {
        /// The document.
        document: PathBuf,
        /// The line on which the block starts.
        line: u32,
        /// What is wrong.
        cause: BlockError,
    },
    /// A symbolic link leads this file out of the output folder.
    #[error("{} leads outside the output folder", .0.display())]
    LeadsOutside(PathBuf),
    /// This file is in a figure's place, and something else wrote it.
    #[error("{} was not written by `figures`, so nothing was", .0.display())]
    Foreign(PathBuf),
    /// Two documents draw to one file.
    #[error(
        "{} and {} both draw {}; give one of the blocks a `name`",
        documents[0].display(), documents[1].display(), path.display()
    )]
    #[non_exhaustive]
    SharedName {
        /// The file.
        path: PathBuf,
        /// The documents.
        documents: [PathBuf; 2],
    },
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] crate::Error),
}

/// What is wrong with one block of a document.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BlockError {
    /// There is no attribute of this name.
    #[error("unexpected attribute '{0}'; check its spelling")]
    UnknownAttribute(String),
    /// This setting would let a document choose what else on the machine is read.
    #[error("`{0}` can be given to `figures`, and not to one block")]
    ReservedAttribute(String),
    /// The value of this attribute runs on to the end.
    #[error("the value of `{0}` has no closing quote")]
    UnclosedQuote(String),
    /// This attribute needs a value.
    #[error("`{0}` needs a value; write `{0}=…`")]
    MissingValue(String),
    /// This attribute takes no value.
    #[error("`{0}` takes no value; write it alone")]
    UnwantedValue(String),
    /// An attribute's value cannot be read.
    #[error("invalid value '{value}' for `{name}`: {cause}")]
    #[non_exhaustive]
    InvalidValue {
        /// The attribute.
        name: String,
        /// Its value.
        value: String,
        /// What was expected.
        cause: crate::InvalidValue,
    },
    /// These two attributes exclude each other.
    #[error("`{0}` cannot be used with `{1}`; leave one out")]
    Conflict(&'static str, &'static str),
    /// An animation was given several instants.
    #[error("an animation starts at one `time`")]
    SeveralStarts,
    /// The figure's name is absolute, or climbs out of the folder.
    #[error("`{0}` leads outside the output folder; give the block a `name`")]
    NameLeadsOutside(String),
    /// An earlier block has the figure's name.
    #[error("another block is already written to `{0}`")]
    NameTaken(String),
    /// The figure's name promises a format other than the one that it is written in.
    #[error("`{name}` is named for {}, which this figure cannot be written as; change its extension", extension.to_uppercase())]
    #[non_exhaustive]
    WrongFormat {
        /// The name.
        name: String,
        /// Its extension.
        extension: &'static str,
    },
    /// A file that the block names lies outside the root.
    #[error("{} is outside the root; choose a root that holds it", .0.display())]
    OutsideRoot(PathBuf),
    /// The attribute `markup` names no earlier example.
    #[error("no example before this one is called `{0}`")]
    NoSuchExample(String),
    /// Its page could not be loaded or drawn.
    #[error(transparent)]
    Draw(Box<crate::Error>),
}

impl From<crate::Error> for BlockError {
    fn from(error: crate::Error) -> Self {
        Self::Draw(Box::new(error))
    }
}

impl From<PageError> for BlockError {
    fn from(error: PageError) -> Self {
        crate::Error::from(error).into()
    }
}

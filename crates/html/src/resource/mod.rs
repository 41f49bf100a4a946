//! Fetches what a page names, from its root and from nowhere else.

mod data_url;
mod root;
mod url;

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use multiplane_css::{Location, Source};
use rustc_hash::FxHashMap;

pub(crate) use root::{Root, read_up_to};
pub(crate) use url::{Url, percent_decode, split_fragment};

use crate::dom::{self, Document, Syntax, TreeLimits, TreeTooLarge};
use crate::frame::Frame;
use crate::image::Image;
use crate::limits::{Budget, Quota, source_length};
use crate::text::Library;
use crate::warning::Warnings;
use crate::{Error, Options, Place, WarningKind};

/// Why a resource could not be had.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FetchError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is not a file")]
    NotAFile,
    #[error("it is outside the root; choose another with --root")]
    OutsideRoot,
    #[error("it is past the limit of {0} bytes (see docs/limits.md)")]
    TooLarge(u64),
    #[error("nothing is fetched from a network")]
    Remote,
    #[error("it is not a valid data: URL")]
    BadData,
    #[error("the page is past the limit on {0} (see docs/limits.md)")]
    Limit(&'static str),
    #[error("{0}")]
    Unusable(String),
}

/// A parsed file.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub document: Document,
    pub source: Arc<Source>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What has been loaded once and is kept.
type Memo<Key, Value> = Mutex<FxHashMap<Key, Value>>;

/// What a page and all the documents inside it share.
pub(crate) struct Loader {
    root: Root,
    pub options: Options,
    pub warnings: Warnings,
    pub fonts: Library,
    /// The URL of each [`Source`].
    bases: Mutex<Vec<Url>>,
    pub images: Memo<Url, Option<Image>>,
    /// Frames and SVG images, by their source and the size of their viewport.
    pub frames: Memo<(usize, [u64; 2]), Arc<Frame>>,
    /// The documents in frames, by the source and the node that hold each.
    pub embedded: Memo<(usize, dom::NodeId), Option<Arc<Parsed>>>,
    pub elements: Budget,
    pub image_pixels: Budget,
    pub documents: Budget,
    pub style_sheets: Budget,
    pub source_bytes: Quota,
    pub declarations: Quota,
    pub selector_tests: Quota,
}

impl Root {
    /// A resource's bytes, and whether it is said to be XML.
    pub(crate) fn fetch(&self, url: &Url, limit: u64) -> Result<(Vec<u8>, Syntax), FetchError> {
        let read = |path: &std::path::Path| {
            Ok((
                self.read(path, limit)?,
                Syntax::of_extension(url.extension()),
            ))
        };
        match url {
            Url::Local(segments) => read(&segments.iter().collect::<std::path::PathBuf>()),
            Url::File(path) => read((**path).as_ref()),
            Url::Data(rest) => {
                let (media_type, bytes) = data_url::decode(rest).ok_or(FetchError::BadData)?;
                Ok((
                    bytes,
                    if media_type.contains("xml") {
                        Syntax::Xml
                    } else {
                        Syntax::Html
                    },
                ))
            }
            Url::Blank => Ok((Vec::new(), Syntax::Html)),
            Url::OutsideRoot(_) => Err(FetchError::OutsideRoot),
            Url::Remote(_) => Err(FetchError::Remote),
        }
    }
}

impl Loader {
    pub(crate) fn new(root: Root, options: Options) -> Result<Self, Error> {
        let limits = &options.limits;
        Ok(Self {
            root,
            warnings: Warnings::default(),
            fonts: Library::new(&options)?,
            bases: Mutex::default(),
            images: Mutex::default(),
            frames: Mutex::default(),
            embedded: Mutex::default(),
            elements: Budget::new(limits.elements as u64),
            image_pixels: Budget::new(limits.image_pixels),
            documents: Budget::new(limits.documents as u64),
            style_sheets: Budget::new(limits.style_sheets as u64),
            source_bytes: Quota::new(limits.source_bytes, "bytes of markup and CSS"),
            declarations: Quota::new(limits.declarations as u64, "declarations"),
            selector_tests: Quota::new(limits.selector_tests, "tests of selectors"),
            options,
        })
    }

    /// Registers a file whose URLs are relative to `url`. One with no path goes by the name of `within`.
    pub(crate) fn source(&self, url: &Url, within: &Arc<str>) -> Arc<Source> {
        let mut bases = lock(&self.bases);
        bases.push(url.clone());
        let name = if let Url::Local(segments) = url {
            self.root.spell(segments).to_string_lossy().into()
        } else {
            within.clone()
        };
        Arc::new(Source {
            name,
            base: bases.len() - 1,
        })
    }

    pub(crate) fn resolve(&self, reference: &str, source: &Source) -> Url {
        lock(&self.bases)[source.base].join(reference)
    }

    pub(crate) fn fetch(&self, url: &Url) -> Result<(Vec<u8>, Syntax), FetchError> {
        self.root.fetch(url, self.options.limits.file_bytes)
    }

    pub(crate) fn parse(
        &self,
        text: &str,
        syntax: Syntax,
        source: Arc<Source>,
    ) -> Result<Parsed, Error> {
        self.source_bytes.spend(source_length(text));
        self.source_bytes.check(&Place::file(source.name.clone()))?;
        let limits = &self.options.limits;
        let depth = limits.allowed_depth();
        let document = dom::parse(
            text,
            syntax,
            TreeLimits {
                depth,
                elements: self.elements.left() as usize,
            },
        )
        .map_err(|error| {
            let (line, limit, unit) = match error {
                TreeTooLarge::Depth { line } => (line, depth, "nested elements"),
                TreeTooLarge::Elements { line } => (line, limits.elements, "elements"),
            };
            Error::Limit {
                place: Place::line(source.name.clone(), line),
                limit: limit as u64,
                unit,
            }
        })?;
        self.elements
            .spend((document.elements().count() as u64).min(self.elements.left()));
        let base = document.elements().find_map(|(_, element)| {
            element
                .attribute("href")
                .filter(|_| element.html_name() == Some("base"))
        });
        let rebased = |href| {
            Arc::new(Source {
                name: source.name.clone(),
                base: self.source(&self.resolve(href, &source), &source.name).base,
            })
        };
        Ok(Parsed {
            source: base.map_or(source.clone(), rebased),
            document,
        })
    }

    /// Parses a document that lies inside the page.
    pub(crate) fn parse_inner(
        &self,
        bytes: &[u8],
        syntax: Syntax,
        url: &Url,
        from: &Location,
    ) -> Result<Arc<Parsed>, FetchError> {
        if !self.documents.spend(1) {
            return Err(FetchError::Limit("frames and SVG images"));
        }
        let parsed = self.parse(
            &dom::decode_markup(bytes),
            syntax,
            self.source(url, &from.source.name),
        );
        parsed
            .map(Arc::new)
            .map_err(|error| FetchError::Unusable(error.to_string()))
    }

    pub(crate) fn warn(&self, kind: WarningKind, location: &Location, message: impl Into<String>) {
        self.warnings.push(kind, location.into(), message);
    }

    /// Passes on a resource, or warns that it is missing.
    pub(crate) fn expect<T>(
        &self,
        result: Result<T, FetchError>,
        what: &str,
        reference: &str,
        location: &Location,
    ) -> Option<T> {
        let reference: String = reference
            .chars()
            .filter(|character| !character.is_control())
            .take(120)
            .collect();
        result
            .map_err(|error| {
                self.warn(
                    WarningKind::MissingResource,
                    location,
                    format!("cannot load the {what} `{reference}`: {error}"),
                )
            })
            .ok()
    }
}

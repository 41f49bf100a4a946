//! From a URL to the element that it names, in this file or in another.
//!
//! Another file is parsed and styled as a document of its own, and may load nothing further. Its
//! elements are resolved by a [`Resolver`] for that document, which adds to the same definitions.

use std::cell::RefCell;
use std::sync::Arc;

use kurbo::Size;
use multiplane_css::Location;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::boxes::Resolver;
use crate::dom::{Document, NodeId, Parsed};
use crate::resource::{percent_decode, split_fragment};
use crate::style::KeptStyles;
use crate::warning::WarningKind;

/// Runs the style stage on a file that a reference leads to.
pub(crate) trait Styler {
    fn styles_of(&self, parsed: &Arc<Parsed>, viewport: Size) -> KeptStyles;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::boxes) enum File {
    /// The document that is being resolved.
    #[default]
    Home,
    /// Another, by the `base` of its source.
    Linked(usize),
}

/// An element of some file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::boxes) struct Target {
    pub file: File,
    pub node: NodeId,
}

#[derive(Default)]
pub(super) struct Links {
    /// The file whose elements are being read.
    pub current: File,
    /// By the `base` of their sources.
    files: FxHashMap<usize, KeptStyles>,
    /// The elements of the home document that a URL has led to.
    pub named: RefCell<FxHashSet<NodeId>>,
}

impl Resolver<'_> {
    /// An element of the file that is being read.
    pub(super) fn here(&self, node: NodeId) -> Target {
        let file = self.svg.links.current;
        Target { file, node }
    }

    /// The element that a URL names.
    pub(super) fn find(&mut self, reference: &str, location: &Location) -> Option<Target> {
        let file = self.file_at(reference, location)?;
        let target = self.element_in(file, reference);
        if target.is_none() {
            self.warn_of_no_element(reference, location);
        }
        target
    }

    /// The element of this same file that an `href` names.
    pub(super) fn linked(&self, node: NodeId) -> Option<NodeId> {
        let href = self.href(node)?;
        let location = self.parsed.location_of(node);
        if !self.is_local(href, &location, self.parsed) {
            let quoted = href.escape_debug();
            let message = format!("`{quoted}` cannot be in another file here, and was ignored");
            self.loader
                .warn_of_ignored(WarningKind::Invalid, &location, href, message);
            return None;
        }

        let found = self.element_in(self.svg.links.current, href);
        if found.is_none() {
            self.warn_of_no_element(href, &location);
        }
        Some(found?.node)
    }

    fn warn_of_no_element(&self, reference: &str, location: &Location) {
        let message = format!("no element is `{}`", reference.escape_debug());
        self.loader
            .warn_of_ignored(WarningKind::Invalid, location, reference, message);
    }

    fn is_local(&self, reference: &str, location: &Location, to: &Parsed) -> bool {
        let (path, _) = split_fragment(reference.trim());
        path.is_empty() || self.loader.names(path, &location.source, &to.source)
    }

    pub(super) fn file_at(&mut self, reference: &str, location: &Location) -> Option<File> {
        // A URL belongs to the file that it was written in, even where a copy has inherited it.
        let base = location.source.base;
        let (file, parsed) = match self.svg.links.files.get(&base) {
            Some(kept) => (File::Linked(base), kept.parsed()),
            None => (File::Home, self.home),
        };
        if self.is_local(reference, location, parsed) {
            return Some(file);
        }

        let parsed = self.assets.linked(reference, location, self.loader)?;
        let viewport = self.styles.document.viewport;
        let style = || self.styler.styles_of(&parsed, viewport);
        let files = &mut self.svg.links.files;
        files.entry(parsed.source.base).or_insert_with(style);
        Some(File::Linked(parsed.source.base))
    }

    pub(super) fn element_in(&self, file: File, reference: &str) -> Option<Target> {
        let document = self.document_of(file);
        let node = match split_fragment(reference.trim()) {
            (_, Some(fragment)) => document.element_by_id(&percent_decode(fragment))?,
            (_, None) if file == self.svg.links.current => return None,
            (_, None) => document.root_element()?,
        };

        let target = Target { file, node };
        self.note_as_named(target);
        Some(target)
    }

    pub(super) fn note_as_named(&self, target: Target) {
        if target.file == File::Home {
            self.svg.links.named.borrow_mut().insert(target.node);
        }
    }

    pub(super) fn document_of(&self, file: File) -> &Document {
        match file {
            File::Home => &self.home.document,
            File::Linked(base) => &self.svg.links.files[&base].parsed().document,
        }
    }

    /// Runs `job` with a resolver that reads `file`.
    pub(super) fn in_file<T>(&mut self, file: File, job: impl FnOnce(&mut Resolver<'_>) -> T) -> T {
        let outer = self.svg.links.current;
        let kept = match file {
            File::Linked(base) if file != outer => self.svg.links.files[&base].clone(),
            _ => return job(self),
        };

        let styles = kept.styles();
        let mut inner = Resolver {
            styles: &styles,
            parsed: kept.parsed(),
            document: &kept.parsed().document,
            svg: std::mem::take(&mut self.svg),
            ..*self
        };
        inner.svg.links.current = file;
        let result = job(&mut inner);

        self.svg = inner.svg;
        self.svg.links.current = outer;
        result
    }
}

//! Loads what a page names, within its limits, and warns of what cannot be had.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use multiplane_css::{Location, Source};
use multiplane_raster::{CancelToken, Meter};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{FetchError, Fetched, Root, Url};
use crate::error::Error;
use crate::limits::{Budget, Limits, Quota, source_length};
use crate::lock::lock;
use crate::warning::{Place, WarningKind, Warnings};

/// A `data:` URL can be megabytes long, so a warning quotes only this many characters of a URL.
const QUOTED_CHARACTERS: usize = 120;

/// A URL as a warning shows it.
pub(crate) fn quoted_reference(reference: &str) -> String {
    let printable = reference
        .chars()
        .filter(|character| !character.is_control());
    printable.take(QUOTED_CHARACTERS).collect()
}

/// The way to a page's resources, which all the documents inside it share.
pub(crate) struct Loader {
    root: Root,
    pub limits: Limits,
    pub cancel: CancelToken,
    pub warnings: Warnings,
    /// The URL of each [`Source`], by its `base`.
    bases: Mutex<Vec<Url>>,
    /// The `base` of each source that may load nothing but `data:` URLs.
    sealed: Mutex<FxHashSet<usize>>,
    /// Style sheets and fonts, which are asked for again whenever a document gets another size.
    kept: Mutex<FxHashMap<Url, Arc<[u8]>>>,
    pub elements: Budget,
    pub image_pixels: Budget,
    pub documents: Budget,
    /// For parsing frames and SVG images. Their failures are remembered, so it cannot be cancelled.
    pub parsing: Meter,
    pub source_bytes: Quota,
    pub styling: StylingLimits,
}

/// What is left of the limits on styling.
pub(crate) struct StylingLimits {
    pub style_sheets: Budget,
    pub declarations: Quota,
    pub selector_tests: Quota,
    /// How much of [`Loader::source_bytes`] has gone to style sheets.
    sheet_bytes: AtomicU64,
}

impl StylingLimits {
    fn new(limits: &Limits) -> Self {
        Self {
            style_sheets: Budget::new(limits.style_sheets as u64),
            declarations: Quota::new(limits.declarations as u64, "declarations"),
            selector_tests: Quota::new(limits.selector_tests, "tests of selectors"),
            sheet_bytes: AtomicU64::new(0),
        }
    }
}

impl Loader {
    pub(crate) fn new(root: Root, limits: &Limits) -> Self {
        Self {
            root,
            limits: limits.clone(),
            cancel: CancelToken::new(),
            warnings: Warnings::default(),
            bases: Mutex::default(),
            sealed: Mutex::default(),
            kept: Mutex::default(),
            elements: Budget::new(limits.elements as u64),
            image_pixels: Budget::new(limits.image_pixels),
            documents: Budget::new(limits.documents as u64),
            parsing: Meter::new(limits.work),
            source_bytes: Quota::new(limits.source_bytes, "bytes of markup and CSS"),
            styling: StylingLimits::new(limits),
        }
    }

    /// A meter on which nothing is counted yet.
    pub(crate) fn meter(&self) -> Meter {
        Meter::new(self.limits.work).with_cancel(self.cancel.clone())
    }

    /// Registers a document whose URLs are relative to `url`. Each call gives another `base`, so
    /// that also tells documents apart. One with no path goes by the name of `within`.
    pub(crate) fn source(&self, url: &Url, within: &Arc<str>) -> Arc<Source> {
        let mut bases = lock(&self.bases);
        bases.push(url.clone());
        Arc::new(Source {
            name: self.name(url, within),
            base: bases.len() - 1,
        })
    }

    /// The same for a style sheet, which is registered once however often it is used.
    pub(crate) fn sheet_source(&self, url: &Url, within: &Arc<str>) -> Arc<Source> {
        let known = lock(&self.bases).iter().position(|base| base == url);
        match known {
            Some(base) => Arc::new(Source {
                name: self.name(url, within),
                base,
            }),
            None => self.source(url, within),
        }
    }

    fn name(&self, url: &Url, within: &Arc<str>) -> Arc<str> {
        match url {
            Url::Local(segments) => self.root.spell(segments).to_string_lossy().into(),
            _ => within.clone(),
        }
    }

    pub(crate) fn resolve(&self, reference: &str, source: &Source) -> Url {
        match lock(&self.bases)[source.base].join(reference) {
            url @ (Url::Data(_) | Url::Blank) => url,
            _ if self.is_sealed(source) => Url::Sealed,
            url => url,
        }
    }

    /// Whether `reference`, which stands in `source`, names the file of `document`.
    pub(crate) fn names(&self, reference: &str, source: &Source, document: &Source) -> bool {
        let bases = lock(&self.bases);
        bases[source.base].join(reference) == bases[document.base]
    }

    /// Lets a source load nothing but `data:` URLs.
    pub(crate) fn seal(&self, source: &Source) {
        lock(&self.sealed).insert(source.base);
    }

    pub(crate) fn is_sealed(&self, source: &Source) -> bool {
        lock(&self.sealed).contains(&source.base)
    }

    pub(crate) fn fetch(&self, url: &Url) -> Result<Fetched, FetchError> {
        self.root.fetch(url, self.limits.file_bytes)
    }

    /// Fetches a file the first time, and has it from memory after that.
    pub(crate) fn fetch_and_keep(&self, url: &Url) -> Result<Arc<[u8]>, FetchError> {
        if let Some(bytes) = lock(&self.kept).get(url) {
            return Ok(bytes.clone());
        }
        let bytes = Arc::<[u8]>::from(self.fetch(url)?.bytes);
        lock(&self.kept).insert(url.clone(), bytes.clone());
        Ok(bytes)
    }

    /// Counts the text of a style sheet, and says whether the page is still within its limit.
    pub(crate) fn count_sheet(&self, text: &str) -> bool {
        let length = source_length(text);
        self.styling.sheet_bytes.fetch_add(length as u64, Relaxed);
        self.source_bytes.spend(length)
    }

    /// Gives back all that styling has spent, before the page is styled afresh.
    pub(crate) fn refund_styling(&mut self) {
        let spent = std::mem::replace(&mut self.styling, StylingLimits::new(&self.limits));
        self.source_bytes.refund(spent.sheet_bytes.into_inner());
    }

    /// Styles a frame or an SVG image, and gives back what that spent unless it was too much. An
    /// animation may ask for a new size at each instant, and each picture's meter bounds the sum.
    pub(crate) fn lend_styling<T>(&self, style: impl FnOnce() -> T) -> T {
        let quotas = [&self.styling.declarations, &self.styling.selector_tests];
        let left_before = quotas.map(Quota::left);
        let styled = style();

        for (quota, before) in quotas.into_iter().zip(left_before) {
            if !quota.is_exceeded() {
                quota.refund(before - quota.left());
            }
        }
        styled
    }

    /// Fails if the page has loaded or styled more than a limit allows.
    pub(crate) fn check_limits(&self, place: &Place) -> Result<(), Error> {
        self.source_bytes.check(place)?;
        self.styling.declarations.check(place)?;
        self.styling.selector_tests.check(place)
    }

    pub(crate) fn warn(&self, kind: WarningKind, location: &Location, message: impl Into<String>) {
        self.warnings.push(kind, location.into(), message);
    }

    /// Warns that `source`, a piece of CSS or markup, has no effect.
    pub(crate) fn warn_of_ignored(
        &self,
        kind: WarningKind,
        location: &Location,
        source: &str,
        message: String,
    ) {
        self.warnings
            .push_ignored(kind, location.into(), source, message);
    }

    /// Passes on a resource, or warns that it is missing.
    pub(crate) fn expect<T>(
        &self,
        result: Result<T, FetchError>,
        what: &str,
        reference: &str,
        location: &Location,
    ) -> Option<T> {
        match result {
            Ok(resource) => Some(resource),
            Err(error) => {
                self.warn_of_resource(&error, what, reference, location);
                None
            }
        }
    }

    /// `what` is the kind of resource, and `reference` its URL as it stands at `location`.
    pub(crate) fn warn_of_resource(
        &self,
        error: &FetchError,
        what: &str,
        reference: &str,
        location: &Location,
    ) {
        let quoted = quoted_reference(reference);
        let message = format!("cannot load the {what} `{quoted}`: {error}");
        if matches!(error, FetchError::OutsideRoot) {
            self.warnings.push_outside_root(location.into(), message);
        } else {
            self.warn(WarningKind::MissingResource, location, message);
        }
    }
}

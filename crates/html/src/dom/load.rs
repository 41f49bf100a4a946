//! Parses a file of a page, within the page's limits.

use std::sync::Arc;

use multiplane_css::{Location, Source};
use multiplane_raster::Meter;

use super::entities::{self, Expanded, Overgrown};
use super::flaw::Flaw;
use super::{
    Document, Element, NodeId, Syntax, TreeLimits, TreeTooLarge, decode_markup, parse_metered,
};
use crate::error::Error;
use crate::limits::source_length;
use crate::resource::{FetchError, Fetched, Loader, Url, percent_decode};
use crate::warning::{Place, WarningKind};

/// A document, and the file that it came from.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub document: Document,
    pub source: Arc<Source>,
    /// The units of work that parsing it took.
    pub work: u64,
    /// Its `<base>`, if it has one, and the source of the elements that come before that.
    before_base: Option<(NodeId, Arc<Source>)>,
    flaw: Option<Flaw>,
}

impl Syntax {
    /// What a resource is said to be written in.
    pub(crate) fn of_resource(url: &Url, fetched: &Fetched) -> Self {
        match &fetched.media_type {
            Some(media_type) if media_type.contains("xml") => Self::Xml,
            Some(_) => Self::Html,
            None => Self::of_extension(url.extension()),
        }
    }
}

impl Parsed {
    /// `fragment` is what follows the `#` of its URL.
    pub(crate) fn new(
        markup: &str,
        syntax: Syntax,
        fragment: Option<&str>,
        source: Arc<Source>,
        loader: &Loader,
        meter: &Meter,
    ) -> Result<Self, Error> {
        let file = Place::file(source.name.clone());
        loader.source_bytes.spend(source_length(markup));
        loader.source_bytes.check(&file)?;

        let expanded = match syntax {
            Syntax::Xml => expand_entities(markup, file, loader)?,
            Syntax::Html => Expanded::unchanged(markup),
        };
        let markup = &*expanded.text;

        let limits = TreeLimits {
            depth: loader.limits.allowed_depth(),
            elements: loader.elements.left() as usize,
        };
        let past_limit = |line, limit: usize, unit| Error::Limit {
            place: Place::line(source.name.clone(), line),
            limit: limit as u64,
            unit,
        };
        let work_before = meter.used();
        let mut document = match parse_metered(markup, syntax, limits, meter) {
            Ok(document) => document,
            Err(TreeTooLarge::Work { line }) => {
                let error = meter
                    .check()
                    .expect_err("a meter that has stopped stays so");
                return Err(Error::of_scene(
                    error,
                    &Place::line(source.name.clone(), line),
                ));
            }
            Err(TreeTooLarge::Depth { line }) => {
                return Err(past_limit(line, limits.depth, "nested elements"));
            }
            Err(TreeTooLarge::Elements { line }) => {
                return Err(past_limit(line, loader.limits.elements, "elements"));
            }
        };
        let elements = document.elements().count() as u64;
        loader.elements.spend(elements.min(loader.elements.left()));

        if let Some(fragment) = fragment {
            document.target = document.indicated_element(fragment);
            document.fragment = Some(percent_decode(fragment));
        }
        let mut source = source;
        let mut before_base = None;
        if let Some((node, based)) = with_base_element(&source, &document, loader) {
            before_base = Some((node, std::mem::replace(&mut source, based)));
        }
        let flaw = Flaw::find(markup, &document);
        Ok(Self {
            document,
            source,
            work: meter.used() - work_before,
            before_base,
            flaw,
        })
    }

    /// Parses a frame or an SVG image, which the page names at `from`.
    pub(crate) fn embedded(
        bytes: &[u8],
        syntax: Syntax,
        url: &Url,
        fragment: Option<&str>,
        from: &Location,
        loader: &Loader,
    ) -> Result<Arc<Self>, FetchError> {
        if !loader.documents.spend(1) {
            return Err(FetchError::Limit("frames and SVG images"));
        }
        let source = loader.source(url, &from.source.name);
        let parsed = Self::new(
            &decode_markup(bytes),
            syntax,
            fragment,
            source,
            loader,
            &loader.parsing,
        )
        .map_err(|error| FetchError::Unusable(error.to_string()))?;
        if loader.is_sealed(&from.source) {
            parsed.seal(loader);
        }

        // A document that goes wrong after a sound start is drawn as far as it goes.
        if let Some(flaw) = &parsed.flaw
            && !(flaw.is_recoverable() && parsed.has_known_root())
        {
            return Err(FetchError::Unusable(flaw.to_string()));
        }
        parsed.warn_of_flaw(loader);
        Ok(Arc::new(parsed))
    }

    /// Keeps it from loading other files, as browsers keep an SVG image.
    pub(crate) fn seal(&self, loader: &Loader) {
        loader.seal(&self.source);
        if let Some((_, source)) = &self.before_base {
            loader.seal(source);
        }
    }

    /// The location of an element that loads as soon as it is parsed, so that a later `<base>`
    /// has no effect on it.
    pub(crate) fn location_when_parsed(&self, node: NodeId) -> Location {
        let mut location = self.location_of(node);
        if let Some((base, source)) = &self.before_base
            && node < *base
        {
            location.source = source.clone();
        }
        location
    }

    fn has_known_root(&self) -> bool {
        match self.document.elements().next() {
            Some((_, root)) => root.svg_name().is_some() || root.html_name().is_some(),
            None => false,
        }
    }

    pub(crate) fn warn_of_flaw(&self, loader: &Loader) {
        let Some(flaw) = &self.flaw else {
            return;
        };
        // Equal messages are merged, so this one names its file.
        let name = &self.source.name;
        let message = format!("cannot show all of `{name}`: {flaw}");
        let place = Place::file(name.clone());
        loader
            .warnings
            .push(WarningKind::MissingResource, place, message);
    }

    /// For a page or a frame. Browsers run no script in an image either, so there it changes nothing.
    pub(crate) fn warn_of_script(&self, loader: &Loader) {
        let mut elements = self.document.elements();
        if let Some((_, element)) = elements.find(|(_, element)| element.has_script()) {
            loader
                .warnings
                .push_script((&self.location(element)).into());
        }
    }

    pub(crate) fn location(&self, element: &Element) -> Location {
        Location {
            source: self.source.clone(),
            line: element.line,
            column: None,
        }
    }

    /// The line of an element. The document itself is on the first.
    pub(crate) fn line_of(&self, node: NodeId) -> u32 {
        match self.document.element(node) {
            Some(element) => element.line,
            None => 1,
        }
    }

    pub(crate) fn location_of(&self, node: NodeId) -> Location {
        Location {
            source: self.source.clone(),
            line: self.line_of(node),
            column: None,
        }
    }
}

fn expand_entities<'a>(
    markup: &'a str,
    file: Place,
    loader: &Loader,
) -> Result<Expanded<'a>, Error> {
    let expanded = entities::expand(markup, loader.source_bytes.left() as usize);
    let expanded = expanded.map_err(|overgrown| {
        let (limit, unit) = match overgrown {
            Overgrown::Bytes => (loader.limits.source_bytes, "bytes of markup and entities"),
            Overgrown::Nesting => (entities::DEEPEST_NESTING as u64, "nested entities"),
        };
        let place = file.clone();
        Error::Limit { place, limit, unit }
    })?;
    loader.source_bytes.spend(expanded.growth);

    if expanded.has_attribute_defaults {
        let message = "the default values in `<!ATTLIST>` are not supported and were ignored";
        let warnings = &loader.warnings;
        warnings.push_ignored(WarningKind::Unsupported, file, "ATTLIST", message.into());
    }
    Ok(expanded)
}

/// The document's first `<base href>`, and `source` with its URLs relative to that.
fn with_base_element(
    source: &Source,
    document: &Document,
    loader: &Loader,
) -> Option<(NodeId, Arc<Source>)> {
    for (node, element) in document.elements() {
        if element.html_name() == Some("base")
            && let Some(href) = element.attribute("href")
        {
            let url = loader.resolve(href, source);
            let based = Arc::new(Source {
                name: source.name.clone(),
                base: loader.source(&url, &source.name).base,
            });
            return Some((node, based));
        }
    }
    None
}

//! The images, frames and path data of a page. Each is loaded, or warned about, once.

use std::sync::{Arc, Mutex};

use kurbo::BezPath;
use multiplane_css::Location;
use multiplane_css::values::ImageOrientation;
use rustc_hash::FxHashMap;

use super::long_urls::LongUrls;
use super::read_ahead::ReadAhead;
use super::svg;
use crate::dom::{NodeId, Parsed, Syntax};
use crate::image::{Decoded, Image, SvgImage, decode_pixels, is_bitmap};
use crate::lock::lock;
use crate::resource::{FetchError, Loader, Url, fragment_of, quoted_reference};
use crate::warning::WarningKind;

/// An element of one of a page's documents.
#[derive(PartialEq, Eq, Hash)]
struct Owner {
    /// The `base` of its document's source.
    document: usize,
    node: NodeId,
}

impl Owner {
    fn new(parsed: &Parsed, node: NodeId) -> Self {
        Self {
            document: parsed.source.base,
            node,
        }
    }
}

/// One SVG file can show another picture for each fragment, through `:target`.
#[derive(PartialEq, Eq, Hash)]
struct ImageAddress {
    url: Url,
    fragment: Option<String>,
    orientation: ImageOrientation,
    embedding: Embedding,
}

/// How a page holds an image, which matters if it is SVG.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Embedding {
    /// It may load no other file.
    Image,
    /// In `<object>` or `<embed>`, where it may.
    Object,
}

/// What a page and all the documents inside it have loaded. `None` could not be loaded.
#[derive(Default)]
pub(crate) struct Assets {
    images: Mutex<FxHashMap<ImageAddress, Option<Image>>>,
    /// Two frames with one URL still have a document each.
    frames: Mutex<FxHashMap<Owner, Option<Arc<Parsed>>>>,
    /// The files that SVG references lead to.
    linked: Mutex<FxHashMap<Url, Option<Arc<Parsed>>>>,
    paths: Mutex<FxHashMap<Owner, Option<Arc<BezPath>>>>,
    pub(super) read_ahead: ReadAhead,
    pub(super) long_urls: LongUrls,
}

impl Assets {
    /// The image at `reference`, which stands at `location`.
    pub(super) fn image(
        &self,
        reference: &str,
        orientation: ImageOrientation,
        location: &Location,
        loader: &Loader,
    ) -> Option<Image> {
        self.embedded_image(reference, orientation, Embedding::Image, location, loader)
    }

    /// The same in an `<object>` or `<embed>`.
    pub(super) fn object(
        &self,
        reference: &str,
        orientation: ImageOrientation,
        location: &Location,
        loader: &Loader,
    ) -> Option<Image> {
        self.embedded_image(reference, orientation, Embedding::Object, location, loader)
    }

    fn embedded_image(
        &self,
        reference: &str,
        orientation: ImageOrientation,
        embedding: Embedding,
        location: &Location,
        loader: &Loader,
    ) -> Option<Image> {
        let address = ImageAddress {
            url: loader.resolve(reference, &location.source),
            fragment: fragment_of(reference).map(str::to_owned),
            orientation,
            embedding,
        };
        let load = |address: &ImageAddress| {
            let max_pixels = loader.image_pixels.left();
            if let Some(decoded) = self.read_ahead.take(&address.url, orientation, max_pixels) {
                return Some(accept_bitmap(decoded, reference, location, loader));
            }

            let image = load_image(address, reference, location, loader);
            if let Ok(Image::Svg(svg)) = &image
                && embedding == Embedding::Image
            {
                svg.parsed.seal(loader);
            }
            loader.expect(image, "image", reference, location)
        };
        let mut images = lock(&self.images);
        images.entry(address).or_insert_with_key(load).clone()
    }

    /// The file that holds the element that `reference` names.
    pub(super) fn linked(
        &self,
        reference: &str,
        location: &Location,
        loader: &Loader,
    ) -> Option<Arc<Parsed>> {
        let load = |url: &Url| {
            let parsed = loader.fetch(url).and_then(|fetched| {
                Parsed::embedded(&fetched.bytes, Syntax::Xml, url, None, location, loader)
            });
            let parsed = loader.expect(parsed, "SVG file", reference, location)?;
            parsed.seal(loader);
            Some(parsed)
        };
        let url = loader.resolve(reference, &location.source);
        lock(&self.linked)
            .entry(url)
            .or_insert_with_key(load)
            .clone()
    }

    /// The document in an `<iframe>`, `<object>` or `<embed>` of `outer`. `reference` is its URL,
    /// unless it has a `srcdoc`.
    pub(super) fn frame(
        &self,
        outer: &Parsed,
        node: NodeId,
        reference: &str,
        loader: &Loader,
    ) -> Option<Arc<Parsed>> {
        let owner = Owner::new(outer, node);
        let load = || {
            let location = outer.location_of(node);
            let frame = match outer.document.attribute(node, "srcdoc") {
                Some(markup) => {
                    let url = loader.resolve("", &outer.source);
                    // It is already text. A byte-order mark overrides any encoding that it names.
                    // And it is never in quirks mode, so the parser is given a doctype first.
                    let marked = format!("\u{feff}<!DOCTYPE html>{markup}");
                    Parsed::embedded(
                        marked.as_bytes(),
                        Syntax::Html,
                        &url,
                        None,
                        &location,
                        loader,
                    )
                }
                None => load_frame(reference, &location, loader),
            };
            let frame = loader.expect(frame, "frame", reference, &location)?;
            frame.warn_of_script(loader);
            Some(frame)
        };
        lock(&self.frames).entry(owner).or_insert_with(load).clone()
    }

    /// The path in an element's `d` or `points`, which all its copies and all instants share.
    pub(super) fn path(
        &self,
        parsed: &Parsed,
        node: NodeId,
        parse: impl FnOnce() -> Option<Arc<BezPath>>,
    ) -> Option<Arc<BezPath>> {
        let owner = Owner::new(parsed, node);
        lock(&self.paths).entry(owner).or_insert_with(parse).clone()
    }
}

fn load_frame(
    reference: &str,
    location: &Location,
    loader: &Loader,
) -> Result<Arc<Parsed>, FetchError> {
    let url = if reference.trim().is_empty() {
        Url::Blank
    } else {
        loader.resolve(reference, &location.source)
    };
    let fetched = loader.fetch(&url)?;
    if is_bitmap(&fetched.bytes) {
        return media_document(reference, location, loader);
    }

    let syntax = Syntax::of_resource(&url, &fetched);
    let fragment = fragment_of(reference);
    Parsed::embedded(&fetched.bytes, syntax, &url, fragment, location, loader)
}

/// The document that stands for an image in a frame (HTML §7.5.6).
fn media_document(
    reference: &str,
    location: &Location,
    loader: &Loader,
) -> Result<Arc<Parsed>, FetchError> {
    let source = quick_xml::escape::escape(reference);
    let markup = format!(r#"<body style="margin: 0"><img style="display: block" src="{source}">"#);
    let base = loader.resolve("", &location.source);
    Parsed::embedded(
        markup.as_bytes(),
        Syntax::Html,
        &base,
        None,
        location,
        loader,
    )
}

fn load_image(
    address: &ImageAddress,
    reference: &str,
    location: &Location,
    loader: &Loader,
) -> Result<Image, FetchError> {
    let url = &address.url;
    let fetched = loader.fetch(url)?;
    if fetched.bytes.starts_with(b"version https://git-lfs") {
        let reason = "it is a Git LFS pointer; run `git lfs pull`";
        return Err(FetchError::Unusable(reason.into()));
    }

    let decoded = decode_pixels(
        &fetched.bytes,
        address.orientation,
        loader.image_pixels.left(),
    )?;
    if let Some(decoded) = decoded {
        return Ok(accept_bitmap(decoded, reference, location, loader));
    }

    if Syntax::of_resource(url, &fetched) == Syntax::Xml {
        let fragment = fragment_of(reference);
        let parsed =
            Parsed::embedded(&fetched.bytes, Syntax::Xml, url, fragment, location, loader)?;
        if let Some(root) = parsed.document.root_element()
            && parsed.document.svg_name(root) == Some("svg")
        {
            return Ok(Image::Svg(Arc::new(SvgImage {
                natural_size: svg::natural_size(&parsed.document, root),
                has_view_box: svg::ViewBox::at_rest(&parsed.document, root).is_some(),
                is_disabled: svg::has_empty_view_box(&parsed.document, root),
                parsed,
            })));
        }
    }

    let reason = "it is not a PNG, JPEG, GIF, WebP or SVG image";
    Err(FetchError::Unusable(reason.into()))
}

/// Counts a bitmap against the limit, and warns of what is wrong with it.
fn accept_bitmap(decoded: Decoded, reference: &str, location: &Location, loader: &Loader) -> Image {
    if let Some(reason) = decoded.ignored_profile {
        let name = quoted_reference(reference);
        let message = format!("the colours of the image `{name}` were taken to be sRGB: {reason}");
        loader.warn(WarningKind::Unsupported, location, message);
    }
    if decoded.is_cut_off {
        let error = FetchError::Unusable("it is cut off, and only its start was drawn".into());
        loader.warn_of_resource(&error, "image", reference, location);
    }

    loader.image_pixels.spend(decoded.pixel_count());
    Image::Pixels(decoded.image)
}

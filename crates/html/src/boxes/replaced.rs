//! Elements whose content is outside CSS's layout: images, frames and SVG.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{Content, ContentItem, MAX_LENGTH, Size};

use super::Resolver;
use super::svg::{self, Nesting, Svg};
use crate::dom::{NodeId, Parsed};
use crate::image::{Image, NaturalSize};

#[derive(Clone, Debug)]
pub(crate) enum Replaced {
    Image(Image),
    /// Its document has a viewport only once this box has a size, so it is not styled yet.
    Frame(Arc<Parsed>),
    Svg(Arc<Svg>, NaturalSize),
    /// It takes room and shows nothing.
    Empty(NaturalSize),
}

impl Replaced {
    /// What takes no room unless its style gives it some.
    const NOTHING: Self = Self::Empty(NaturalSize {
        width: Some(0.0),
        height: Some(0.0),
        ratio: None,
    });

    pub(crate) fn natural_size(&self) -> NaturalSize {
        match self {
            Self::Image(image) => image.natural_size(),
            Self::Frame(_) => NaturalSize::default(),
            Self::Svg(_, size) | Self::Empty(size) => *size,
        }
    }
}

impl Resolver<'_> {
    /// What an element is replaced by, if it is a replaced element.
    pub(super) fn replaced(
        &mut self,
        node: NodeId,
        style: &Arc<Style>,
        nesting: Nesting,
    ) -> Option<Replaced> {
        let document = self.document;
        if document.svg_name(node).is_some() {
            let drawing = Arc::new(self.outermost_svg(node, style, nesting));
            return Some(Replaced::Svg(drawing, svg::natural_size(document, node)));
        }

        if let Content::Items(items) = &style.generated.content
            && let [ContentItem::Image(image)] = &items[..]
        {
            return match self.content_image(image, style) {
                Some(image) => Some(Replaced::Image(image)),
                None => Some(Replaced::NOTHING),
            };
        }

        match document.html_name(node)? {
            "img" => self.img(node, style),
            "iframe" => Some(self.frame(node, document.attribute(node, "src").unwrap_or(""))),
            "object" | "embed" => self.object(node),
            "canvas" => {
                let width = self.canvas_side(node, "width", 300.0);
                let height = self.canvas_side(node, "height", 150.0);
                Some(Replaced::Empty(NaturalSize::fixed(width, height)))
            }
            name @ ("video" | "audio") => Some(self.media(node, name)),
            "input" if self.input_type(node) == "image" => {
                self.image(node, document.attribute(node, "src")?)
            }
            _ => None,
        }
    }

    /// HTML reads an integer up to the first thing that is no digit, so `100%` is 100 pixels.
    fn canvas_side(&self, node: NodeId, name: &str, default: f64) -> f64 {
        let text = self
            .document
            .attribute(node, name)
            .unwrap_or("")
            .trim_start();
        let mut digits = text
            .trim_start_matches('+')
            .split(|one: char| !one.is_ascii_digit());
        match digits.next().unwrap_or("").parse::<u32>() {
            Ok(side) => f64::from(side).min(MAX_LENGTH.into()),
            Err(_) => default,
        }
    }

    fn image(&self, node: NodeId, reference: &str) -> Option<Replaced> {
        self.attribute_image(node, reference).map(Replaced::Image)
    }

    fn frame(&self, node: NodeId, reference: &str) -> Replaced {
        match self.assets.frame(self.parsed, node, reference, self.loader) {
            Some(parsed) => Replaced::Frame(parsed),
            None => Replaced::Empty(NaturalSize::default()),
        }
    }

    fn img(&self, node: NodeId, style: &Style) -> Option<Replaced> {
        let attribute = |name| self.document.attribute(node, name);
        if let Some(image) = self.selected_image(node, style) {
            return Some(Replaced::Image(image));
        }

        // An image that is missing and has no size of its own gives way to its text.
        let has_text = !attribute("alt").unwrap_or("").is_empty();
        if has_text && style.size.width == Size::Auto && style.size.height == Size::Auto {
            return None;
        }
        Some(Replaced::NOTHING)
    }

    fn object(&self, node: NodeId) -> Option<Replaced> {
        let attribute = |name| self.document.attribute(node, name);
        let reference = attribute("data").or(attribute("src"))?;
        let url = self.loader.resolve(reference, &self.parsed.source);

        let extension = url.extension().to_ascii_lowercase();
        let is_page = matches!(&*extension, "htm" | "html" | "xht" | "xhtml")
            || reference.starts_with("data:text/html");
        if is_page {
            return Some(self.frame(node, reference));
        }

        // SVG is drawn here as an image, but to a browser it is a frame, in which script runs.
        if reference.trim().is_empty() {
            return None;
        }
        let location = self.parsed.location_of(node);
        let orientation = self.styles.of(node)?.inherited.image_orientation;
        let image = self
            .assets
            .object(reference, orientation, &location, self.loader)?;
        if let Image::Svg(svg) = &image {
            svg.parsed.warn_of_script(self.loader);
        }
        Some(Replaced::Image(image))
    }

    fn media(&self, node: NodeId, name: &str) -> Replaced {
        if let Some(poster) = self.document.attribute(node, "poster")
            && let Some(image) = self.image(node, poster)
        {
            return image;
        }
        let message = format!("`<{name}>` is not played, and was left blank");
        self.warn_of_unsupported(node, name, message);
        Replaced::Empty(NaturalSize::default())
    }
}

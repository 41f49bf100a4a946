//! Loads the images that styles and attributes name.

use kurbo::Size;
use multiplane_css::values::{self as css, ImageOption, Portion};
use multiplane_css::{Location, Style};

use super::Resolver;
use crate::dom::NodeId;
use crate::image::{Image, NaturalSize, best_by_density, is_supported_type};
use crate::warning::WarningKind;

/// The side of a marker's image that has no size, in ems. CSS Lists says 1, and browsers draw this.
const MARKER_SIDE: f64 = 0.45;

impl Resolver<'_> {
    /// An `<image>` in the value of a property, unless it is invalid.
    pub(super) fn css_image(&self, image: &css::Image, style: &Style) -> Option<Image> {
        match image {
            css::Image::Url(url) => self.image_of_url(url, style),
            css::Image::Gradient(gradient) => Some(Image::Gradient(gradient.clone())),
            css::Image::Set(options, location) => self.image_of_set(options, location, style),
            css::Image::CrossFade(portions) => self.cross_fade(portions, style),
        }
    }

    /// An image in `content`, which takes no room unless it has a size or a ratio of its own.
    pub(super) fn content_image(&self, image: &css::Image, style: &Style) -> Option<Image> {
        let image = self.css_image(image, style)?;
        if image.natural_size() == NaturalSize::default() && !matches!(image, Image::Svg(_)) {
            return Some(image.resized(NaturalSize::fixed(0.0, 0.0)));
        }
        Some(image)
    }

    /// The `list-style-image` of a list item, at the size that it is drawn.
    pub(super) fn list_style_image(&self, item: &Style) -> Option<Image> {
        let image = self.css_image(item.inherited.list_style_image.as_ref()?, item)?;

        // A natural size is zoomed when it is used, and the font size already has been.
        let side = f64::from(item.font.size) / item.zoom() * MARKER_SIDE;
        let default = Size::new(side, side);
        let size = image.natural_size().concrete(None, None, default);
        Some(image.resized(NaturalSize::fixed(size.width, size.height)))
    }

    /// The image of an `<img>`, by its `src`, its `srcset` and the `<picture>` around it.
    pub(super) fn selected_image(&self, img: NodeId, style: &Style) -> Option<Image> {
        let source = self.styles.document.image_source(img, style)?;
        let image = self.attribute_image(img, source.url)?;
        Some(image.with_density(source.density))
    }

    /// The image at a URL in an attribute of `node`.
    pub(super) fn attribute_image(&self, node: NodeId, reference: &str) -> Option<Image> {
        let location = self.parsed.location_of(node);
        self.file_image(reference, &location, self.styles.of(node)?)
    }

    fn image_of_url(&self, url: &css::Url, style: &Style) -> Option<Image> {
        let load = || self.file_image(&url.text, &url.location, style);
        let orientation = style.inherited.image_orientation;
        self.assets.long_urls.image(url, orientation, load)
    }

    fn file_image(&self, reference: &str, location: &Location, style: &Style) -> Option<Image> {
        // An empty URL names nothing, and not the file that it stands in.
        if reference.trim().is_empty() {
            return None;
        }
        let orientation = style.inherited.image_orientation;
        self.assets
            .image(reference, orientation, location, self.loader)
    }

    /// CSS Images 4 §2.4.
    fn image_of_set(
        &self,
        options: &[ImageOption],
        location: &Location,
        style: &Style,
    ) -> Option<Image> {
        let mut supported: Vec<&ImageOption> = options.iter().collect();
        supported.retain(|option| match &option.media_type {
            Some(media_type) => is_supported_type(media_type),
            None => true,
        });
        if supported.is_empty() {
            let message = "`image-set()` offers no PNG, JPEG, GIF, WebP or SVG image";
            self.loader
                .warn(WarningKind::MissingResource, location, message);
        }

        supported.retain(|option| option.density > 0.0);
        let scale = self.styles.document.scale();
        let chosen = best_by_density(supported, |option| option.density, scale)?;
        let image = self.css_image(&chosen.image, style)?;
        Some(image.with_density(chosen.density))
    }

    /// An image that is missing leaves its share transparent (CSS Images 4 §2.6).
    fn cross_fade(&self, portions: &[Portion<css::Image>], style: &Style) -> Option<Image> {
        let total: f32 = portions.iter().map(|portion| portion.share).sum();

        let mut loaded = Vec::with_capacity(portions.len());
        for portion in portions {
            if let Some(value) = self.css_image(&portion.value, style) {
                let share = portion.share / total.max(1.0);
                loaded.push(Portion { value, share });
            }
        }

        if loaded.is_empty() {
            return None;
        }
        Some(Image::CrossFade(loaded.into()))
    }
}

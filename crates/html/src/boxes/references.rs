//! What the URLs in a style lead to.

use std::sync::Arc;

use multiplane_css::Style;
use multiplane_css::values::{self as css, ClipPath, OffsetShape};

use super::Resolver;
use super::svg::DefinitionId;
use crate::image::Image;

/// The images and SVG elements that one style names. Most name none, and then this holds nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct References(Option<Arc<Targets>>);

/// A list has an entry for each layer. `None` is a layer with no URL, or with one that leads nowhere.
#[derive(Debug, Default)]
struct Targets {
    background_images: Vec<Option<Image>>,
    border_image: Option<Image>,
    mask_images: Vec<Option<Image>>,
    mask_elements: Vec<Option<DefinitionId>>,
    mask_border: Option<Image>,
    clip_path: Option<DefinitionId>,
    motion_path: Option<DefinitionId>,
    filters: Vec<Option<DefinitionId>>,
    backdrop_filters: Vec<Option<DefinitionId>>,
}

impl References {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn background_image(&self, layer: usize) -> Option<&Image> {
        self.0.as_ref()?.background_images.get(layer)?.as_ref()
    }

    pub(crate) fn border_image(&self) -> Option<&Image> {
        self.0.as_ref()?.border_image.as_ref()
    }

    pub(crate) fn mask_image(&self, layer: usize) -> Option<&Image> {
        self.0.as_ref()?.mask_images.get(layer)?.as_ref()
    }

    pub(crate) fn mask_border(&self) -> Option<&Image> {
        self.0.as_ref()?.mask_border.as_ref()
    }

    /// The `<mask>` of each mask layer.
    pub(crate) fn mask_elements(&self) -> &[Option<DefinitionId>] {
        match &self.0 {
            Some(targets) => &targets.mask_elements,
            None => &[],
        }
    }

    pub(crate) fn clip_path(&self) -> Option<DefinitionId> {
        self.0.as_ref()?.clip_path
    }

    /// The `<filter>` at each place of `filter`, up to the last URL.
    pub(crate) fn filters(&self) -> &[Option<DefinitionId>] {
        match &self.0 {
            Some(targets) => &targets.filters,
            None => &[],
        }
    }

    /// The same for `backdrop-filter`.
    pub(crate) fn backdrop_filters(&self) -> &[Option<DefinitionId>] {
        match &self.0 {
            Some(targets) => &targets.backdrop_filters,
            None => &[],
        }
    }

    /// The shape that `offset-path` names.
    pub(crate) fn motion_path(&self) -> Option<DefinitionId> {
        self.0.as_ref()?.motion_path
    }
}

/// Whether an element's background and border are drawn. If not, their images are not loaded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Decoration {
    Drawn,
    NotDrawn,
}

impl Resolver<'_> {
    pub(super) fn references(&mut self, style: &Style, decoration: Decoration) -> References {
        let mut targets = Targets::default();
        let mut has_urls = false;

        if decoration == Decoration::Drawn {
            for (layer, image) in style.background.image.iter().enumerate() {
                if let Some(image) = to_load(image) {
                    has_urls = true;
                    let image = self.css_image(image, style);
                    set_layer(&mut targets.background_images, layer, image);
                }
            }
            if let Some(image) = to_load(&style.border_image.source) {
                has_urls = true;
                targets.border_image = self.css_image(image, style);
            }
        }

        for (layer, image) in style.mask.image.iter().enumerate() {
            let Some(image) = to_load(image) else {
                continue;
            };
            has_urls = true;
            if let css::Image::Url(url) = image
                && self.names_a_mask(url)
            {
                let mask = self.definition_named(url, "mask");
                set_layer(&mut targets.mask_elements, layer, mask);
            } else {
                set_layer(
                    &mut targets.mask_images,
                    layer,
                    self.css_image(image, style),
                );
            }
        }
        if let Some(image) = to_load(&style.mask.border_source) {
            has_urls = true;
            targets.mask_border = self.css_image(image, style);
        }

        if let Some(ClipPath::Url(url)) = &style.effects.clip_path {
            has_urls = true;
            targets.clip_path = self.definition_named(url, "clipPath");
        }
        if let Some(path) = &style.offset.path
            && let OffsetShape::Url(url) = &path.shape
        {
            has_urls = true;
            targets.motion_path = self.definition(url);
        }

        targets.filters = self.filter_elements(&style.effects.filter);
        targets.backdrop_filters = self.filter_elements(&style.effects.backdrop_filter);
        has_urls |= !targets.filters.is_empty() || !targets.backdrop_filters.is_empty();

        if has_urls {
            References(Some(Arc::new(targets)))
        } else {
            References(None)
        }
    }

    fn filter_elements(&mut self, filters: &[css::Filter]) -> Vec<Option<DefinitionId>> {
        let mut elements = Vec::new();
        for (place, filter) in filters.iter().enumerate() {
            if let css::Filter::Url(url) = filter {
                set_layer(&mut elements, place, self.definition_named(url, "filter"));
            }
        }
        elements
    }
}

/// The image, unless it is a gradient, which paint takes straight from the style.
fn to_load(image: &Option<css::Image>) -> Option<&css::Image> {
    match image {
        Some(css::Image::Gradient(_)) | None => None,
        Some(image) => Some(image),
    }
}

/// Layers come in order, so this only ever lengthens the list.
fn set_layer<T>(layers: &mut Vec<Option<T>>, layer: usize, target: Option<T>) {
    layers.resize_with(layer, || None);
    layers.push(target);
}

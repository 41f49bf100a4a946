//! Selects the source of an `<img>` (HTML §4.8.4.3.7).
//!
//! This belongs to styling because it asks media queries, and because the `<source>` that is
//! selected gives the image its `width` and `height`.

use multiplane_css::Style;
use multiplane_css::Stylist;
use multiplane_css::values::Size;

use super::StyledDocument;
use super::hints::ratio_hint;
use crate::dom::{NodeId, Parsed};
use crate::image::{Descriptor, best_by_density, candidates, is_supported_type};

/// The file that an `<img>` shows.
pub(crate) struct ImageSource<'a> {
    pub url: &'a str,
    /// The file's pixels to a CSS pixel.
    pub density: f64,
}

impl StyledDocument {
    /// Device pixels to a CSS pixel.
    pub(crate) fn scale(&self) -> f64 {
        self.cascade.stylist.scale()
    }

    pub(crate) fn image_source(&self, img: NodeId, style: &Style) -> Option<ImageSource<'_>> {
        let document = &self.parsed.document;
        let owner = selected_source(&self.parsed, img, &self.cascade.stylist).unwrap_or(img);

        let mut sources = Vec::new();
        let mut slot_width = None;
        for candidate in candidates(document.attribute(owner, "srcset").unwrap_or("")) {
            let density = match candidate.descriptor {
                Descriptor::Density(density) => density,
                Descriptor::Width(width) => {
                    width / *slot_width.get_or_insert_with(|| self.slot_width(owner, img, style))
                }
            };
            let url = candidate.url;
            sources.push(ImageSource { url, density });
        }

        // `src` is a last candidate at 1x, unless the others are described by their widths.
        if owner == img
            && slot_width.is_none()
            && let Some(url) = document.attribute(img, "src")
            && !url.is_empty()
        {
            sources.push(ImageSource { url, density: 1.0 });
        }
        best_by_density(sources, |source| source.density, self.scale())
    }

    /// How wide the `sizes` of `owner` expects the image to be drawn.
    fn slot_width(&self, owner: NodeId, img: NodeId, style: &Style) -> f64 {
        let document = &self.parsed.document;
        let sizes = document.attribute(owner, "sizes").unwrap_or("");

        // `auto` is the width that layout gives, which is known this early only if it is a length.
        let loading = document.attribute(img, "loading").unwrap_or("");
        let first = sizes.split(',').next().unwrap_or("");
        if first.eq_ignore_ascii_case("auto")
            && loading.eq_ignore_ascii_case("lazy")
            && let Size::Value(width) = &style.size.width
            && let Some(width) = width.as_length()
        {
            return width.into();
        }

        let location = self.parsed.location_of(owner);
        self.cascade.stylist.source_size(sizes, &location)
    }
}

/// Only so many children are looked at, or a picture of many images would take quadratic time.
pub(crate) const MOST_PICTURE_CHILDREN: usize = 64;

/// The first `<source>` before an `<img>` in a `<picture>` that offers an image and applies.
fn selected_source(parsed: &Parsed, img: NodeId, stylist: &Stylist) -> Option<NodeId> {
    let document = &parsed.document;
    let picture = document.parent(img)?;
    if document.html_name(picture) != Some("picture") {
        return None;
    }

    for child in document.child_elements(picture).take(MOST_PICTURE_CHILDREN) {
        if child == img {
            break;
        }

        let attribute = |name| document.attribute(child, name).unwrap_or("");
        let media_type = attribute("type").trim();
        if document.html_name(child) == Some("source")
            && (media_type.is_empty() || is_supported_type(media_type))
            && stylist.matches_media(attribute("media"), &parsed.location_of(child))
            && !candidates(attribute("srcset")).is_empty()
        {
            return Some(child);
        }
    }
    None
}

/// Declares the size of the selected `<source>` on its `<img>`, in place of the image's own.
pub(super) fn size_hints(
    parsed: &Parsed,
    node: NodeId,
    stylist: &Stylist,
    declare: &mut dyn FnMut(&str, &str),
) {
    let document = &parsed.document;
    if document.html_name(node) != Some("img") {
        return;
    }
    let Some(source) = selected_source(parsed, node, stylist) else {
        return;
    };

    let width = document.attribute(source, "width");
    let height = document.attribute(source, "height");
    if width.is_some() || height.is_some() {
        declare("width", width.unwrap_or("auto"));
        declare("height", height.unwrap_or("auto"));
        ratio_hint(width, height, declare);
    }
}

//! What filters need of paint: the pictures of `<feImage>`, and the roots of backdrops.

use multiplane_css::Style;
use multiplane_raster::{Backdrop, Filter, Picture, PictureBuilder, Shape};

use super::image::draw_image;
use super::{Canvas, Context, svg};
use crate::layout::svg::FilterImage;
use crate::stacking::Filtered;

pub(super) fn filters(context: Context<'_>, element: Filtered<'_>) -> Vec<Filter> {
    element.filters(|image| draw(context, image))
}

pub(super) fn backdrop(
    context: Context<'_>,
    element: Filtered<'_>,
    shape: impl Into<Shape>,
) -> Backdrop {
    Backdrop::new(
        element.backdrop_filters(|image| draw(context, image)),
        shape,
    )
}

fn draw(context: Context<'_>, image: FilterImage<'_>) -> Picture {
    match image {
        FilterImage::File { image, rect, style } => {
            let mut builder = PictureBuilder::new();
            draw_image(context, image, rect, style, &mut builder);
            builder.finish()
        }
        FilterImage::Elements { nodes, transform } => {
            Canvas::transformed(svg::paint_nodes(nodes, context), transform).into_picture()
        }
    }
}

/// Whether an element keeps a backdrop filter in its content from seeing past it, for a reason that
/// its effects do not show (Filter Effects 2 §3).
pub(super) fn is_hidden_backdrop_root(style: &Style, content: &Canvas) -> bool {
    let effects = &style.effects;
    let is_root = effects.clip_path.is_some()
        || !effects.filter.is_empty()
        || !effects.backdrop_filter.is_empty()
        || style.will_change().backdrop_root;
    is_root && content.has_backdrop()
}

//! `filter` and `backdrop-filter`, as the rasterizer takes them.

use kurbo::{Affine, Rect, Vec2};
use multiplane_css::{Style, values as css};
use multiplane_raster::{Filter, Picture};

use super::Space;
use crate::boxes::BoxId;
use crate::layout::FragmentTree;
use crate::layout::svg::{self, FilterImage, Masking};
use crate::style::used_color;

/// An element that may have filters.
#[derive(Clone, Copy)]
pub(crate) struct Filtered<'a> {
    pub style: &'a Style,
    pub masking: &'a Masking,
    /// Where the origin of SVG's `userSpaceOnUse` is.
    pub user_origin: Vec2,
    /// What `objectBoundingBox` refers to, in that user space.
    pub bounding_box: Rect,
}

impl<'a> Filtered<'a> {
    /// A CSS box, whose user space starts at its corner.
    pub(crate) fn of_box(style: &'a Style, masking: &'a Masking, border_box: Rect) -> Self {
        Self {
            style,
            masking,
            user_origin: border_box.origin().to_vec2(),
            bounding_box: border_box.size().to_rect(),
        }
    }

    /// A box as its `filter` sees it. In browsers, the bounding box then holds all that overflows it.
    pub(crate) fn of_group(tree: &'a FragmentTree, id: BoxId, space: Space) -> Self {
        let own = &tree[id];
        let border_box = space.boxes_with_captions(own).border.rect();

        let mut element = Self::of_box(&own.style, &own.masking, border_box);
        if !own.masking.filters().is_empty() {
            element.bounding_box = space.local(tree.ink_overflow(id)) - element.user_origin;
        }
        element
    }

    pub(crate) fn of_node(node: &'a svg::Node) -> Self {
        Self {
            style: &node.style,
            masking: &node.masking,
            user_origin: Vec2::ZERO,
            bounding_box: node.boxes.object.abs(),
        }
    }

    /// `draw` gives the picture of each `<feImage>`.
    pub(crate) fn filters(&self, draw: impl Fn(FilterImage<'_>) -> Picture) -> Vec<Filter> {
        self.used(&self.style.effects.filter, self.masking.filters(), draw)
    }

    pub(crate) fn backdrop_filters(
        &self,
        draw: impl Fn(FilterImage<'_>) -> Picture,
    ) -> Vec<Filter> {
        self.used(
            &self.style.effects.backdrop_filter,
            self.masking.backdrop_filters(),
            draw,
        )
    }

    /// `elements` has the `<filter>` at each place of the list that names one.
    fn used(
        &self,
        list: &[css::Filter],
        elements: &[Option<svg::Filter>],
        draw: impl Fn(FilterImage<'_>) -> Picture,
    ) -> Vec<Filter> {
        let mut filters = Vec::new();
        for (index, filter) in list.iter().enumerate() {
            filters.push(match *filter {
                css::Filter::Blur(deviation) => Filter::Blur(deviation.into()),
                css::Filter::DropShadow(ref shadow) => Filter::DropShadow(
                    Vec2::new(shadow.x.into(), shadow.y.into()),
                    shadow.blur.into(),
                    used_color(&shadow.color, self.style),
                ),
                css::Filter::Brightness(amount) => Filter::Brightness(amount),
                css::Filter::Contrast(amount) => Filter::Contrast(amount),
                css::Filter::Grayscale(amount) => Filter::Grayscale(amount),
                css::Filter::HueRotate(angle) => Filter::HueRotate(angle),
                css::Filter::Invert(amount) => Filter::Invert(amount),
                css::Filter::Opacity(amount) => Filter::Opacity(amount),
                css::Filter::Saturate(amount) => Filter::Saturate(amount),
                css::Filter::Sepia(amount) => Filter::Sepia(amount),
                css::Filter::Url(_) => {
                    // One URL that leads to no filter voids the whole list (Filter Effects §5).
                    let Some(Some(element)) = elements.get(index) else {
                        return Vec::new();
                    };
                    let graph = element.graph(self.bounding_box, &draw);
                    Filter::Graph(graph.transformed(Affine::translate(self.user_origin)))
                }
            });
        }
        filters
    }
}

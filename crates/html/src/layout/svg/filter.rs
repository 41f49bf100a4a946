//! Filters, laid out for the element that they apply to.
//!
//! As with masks, the bounding box is left for paint to give, so the graph is made only then.

use std::sync::Arc;

use kurbo::{Affine, Rect, Size, Vec2};
use multiplane_css::Style;
use multiplane_geometry::glam::DVec3;
use multiplane_raster::Picture;
use multiplane_raster::filter::{self as graph, Graph, Input, Light, Primitive};

use super::viewport::{diagonal, fit};
use super::{Node, Scope, unit_map};
use crate::boxes::svg::{
    self as resolved, Definition, DefinitionId, Effect, FilterPrimitive, Length,
};
use crate::image::Image;

#[derive(Debug)]
pub(crate) struct Filter {
    definition: Arc<resolved::Filter>,
    /// In the filter's own units.
    region: Rect,
    /// What 100% is in the units of its primitives.
    whole: Size,
    /// For each primitive, the element that it shows, if it shows one.
    elements: Vec<Vec<Node>>,
}

/// What an `<feImage>` shows, in the user space of the element that is filtered.
pub(crate) enum FilterImage<'a> {
    File {
        image: &'a Image,
        rect: Rect,
        style: &'a Style,
    },
    Elements {
        nodes: &'a [Node],
        transform: Affine,
    },
}

impl Scope<'_> {
    /// The `<filter>`s of a list. One that comes to be used inside itself is left out there.
    pub(super) fn filters(&self, ids: &[Option<DefinitionId>]) -> Vec<Option<Filter>> {
        let lay_out = |id| self.follow(id, |scope| scope.filter(id));
        ids.iter().map(|id| id.and_then(lay_out)).collect()
    }

    fn filter(&self, id: DefinitionId) -> Option<Filter> {
        let Definition::Filter(filter) = &self.context.definitions[id] else {
            return None;
        };
        if !self.admits(filter.line, filter.size()) {
            return None;
        }

        let mut elements = Vec::new();
        for primitive in &filter.primitives {
            elements.push(match &primitive.effect {
                Effect::Element(element) => self.children(std::slice::from_ref(element)).nodes,
                Effect::Primitive(_) | Effect::Image { .. } => Vec::new(),
            });
        }
        Some(Filter {
            definition: filter.clone(),
            region: self.region(&filter.region),
            whole: self.whole(filter.primitive_units),
            elements,
        })
    }
}

impl Filter {
    /// Its graph in the user space of an element with this bounding box.
    pub(crate) fn graph(&self, bounds: Rect, draw: impl Fn(FilterImage<'_>) -> Picture) -> Graph {
        let filter = &*self.definition;
        let region = unit_map(filter.region.units, bounds).transform_rect_bbox(self.region);
        let units = unit_map(filter.primitive_units, bounds);

        let mut nodes = Vec::new();
        let mut subregions = Vec::new();
        for (own, elements) in filter.primitives.iter().zip(&self.elements) {
            let subregion = self.subregion(own, units, default_subregion(own, &subregions, region));
            subregions.push(subregion);

            let primitive = match &own.effect {
                Effect::Primitive(primitive) => in_user_space(primitive.clone(), units),
                Effect::Element(_) => Primitive::Picture(draw(FilterImage::Elements {
                    nodes: elements,
                    transform: Affine::translate(subregion.origin().to_vec2()),
                })),
                Effect::Image {
                    image,
                    aspect,
                    style,
                } => {
                    let natural = image
                        .natural_size()
                        .concrete(None, None, subregion.size())
                        .to_rect();
                    let rect = fit(*aspect, natural, subregion).transform_rect_bbox(natural);
                    Primitive::Picture(draw(FilterImage::File { image, rect, style }))
                }
            };

            let node = graph::Node::new(primitive, own.inputs.iter().copied());
            nodes.push(
                node.with_subregion(subregion)
                    .with_color_space(own.color_space),
            );
        }
        Graph::new(region, nodes)
    }

    /// A primitive's subregion in user space, which takes from `default` what it does not state.
    fn subregion(&self, primitive: &FilterPrimitive, units: Affine, default: Rect) -> Rect {
        let [scale_x, _, _, scale_y, left, top] = units.as_coeffs();
        let across = |length: Option<Length>| Some(length?.resolve(self.whole.width) * scale_x);
        let down = |length: Option<Length>| Some(length?.resolve(self.whole.height) * scale_y);

        let stated = &primitive.subregion;
        let x = left + across(stated.x).unwrap_or(default.x0 - left);
        let y = top + down(stated.y).unwrap_or(default.y0 - top);
        let width = across(stated.width).unwrap_or(default.width());
        let height = down(stated.height).unwrap_or(default.height());
        Rect::new(x, y, x + width.max(0.0), y + height.max(0.0))
    }
}

/// The union of the subregions of a primitive's inputs (Filter Effects §9.4).
fn default_subregion(primitive: &FilterPrimitive, earlier: &[Rect], region: Rect) -> Rect {
    if let Effect::Primitive(Primitive::Tile) = primitive.effect {
        return region;
    }

    let mut union = None;
    for input in &primitive.inputs {
        let Input::Node(index) = *input else {
            return region;
        };
        union = Some(earlier[index].union(union.unwrap_or(earlier[index])));
    }
    union.unwrap_or(region)
}

/// `units` takes the primitive's own to user space. As in browsers, it leaves frequencies and the
/// height of a lit surface alone.
fn in_user_space(mut primitive: Primitive, units: Affine) -> Primitive {
    let [scale_x, _, _, scale_y, left, top] = units.as_coeffs();
    let scale = |pair: &mut Vec2| *pair = Vec2::new(pair.x * scale_x, pair.y * scale_y);
    let scale_z = diagonal(Size::new(scale_x, scale_y));
    let place = |point: &mut DVec3| {
        *point = *point * DVec3::new(scale_x, scale_y, scale_z) + DVec3::new(left, top, 0.0);
    };

    match &mut primitive {
        Primitive::Offset(pair)
        | Primitive::Erode(pair)
        | Primitive::Dilate(pair)
        | Primitive::Blur {
            deviation: pair, ..
        }
        | Primitive::Displace { scale: pair, .. } => scale(pair),
        Primitive::DropShadow {
            offset, deviation, ..
        } => {
            scale(offset);
            scale(deviation);
        }
        Primitive::Convolve(kernel) => kernel.spacing.iter_mut().for_each(scale),
        Primitive::Lighting(lighting) => {
            lighting.spacing.iter_mut().for_each(scale);
            match &mut lighting.light {
                Light::Point(position) => place(position),
                Light::Spot {
                    position, target, ..
                } => {
                    place(position);
                    place(target);
                }
                _ => {}
            }
        }
        _ => {}
    }
    primitive
}

//! Passes that must finish before the tiles that use them: filtered layers and backdrops.
//!
//! Each draws nodes into an image, and returns a picture that filters it. The picture is named after
//! what went into it, so a later frame with the same input finds it cached and undamaged.

use std::sync::Arc;

use kurbo::{Affine, Rect};
use multiplane_geometry::glam::{DMat4, DVec2, DVec3};
use multiplane_geometry::{Depth, Projection};

use super::{Projector, View, piece, seen};
use crate::area::Area;
use crate::display::{Kind, List, Node, TILE_HEIGHT, TILE_WIDTH};
use crate::fingerprint::Fingerprint;
use crate::scene::Slot;
use crate::{Brush, Effects, Error, Filter, Image, Picture, PictureBuilder, Smoothing, composite};

/// The longest side of a filtered layer's image, in pixels. A larger one is drawn at a lower resolution.
const LONGEST_SIDE: f64 = 4096.0;

/// How far from its origin a filtered layer's content is looked for.
const EXTENT: f64 = 1e6;

impl Projector<'_> {
    /// A picture of a layer's content after its filters, in the layer's coordinates.
    pub(super) fn filtered(
        &self,
        slot: &Slot,
        plane: &Projection,
        view: &View,
    ) -> Result<Option<Picture>, Error> {
        let filters = &slot.layer.effects.filters;
        let Some(visible) = seen(plane, Rect::new(-EXTENT, -EXTENT, EXTENT, EXTENT), &view.window)
        else {
            return Ok(None);
        };
        let reach = Filter::reach(filters, Rect::ZERO);
        let needed = Rect::new(
            visible.x0 - reach.x1,
            visible.y0 - reach.y1,
            visible.x1 - reach.x0,
            visible.y1 - reach.y0,
        );
        let content = |scale: f64, area: Area| {
            let matrix = DMat4::from_scale(DVec3::new(scale, scale, 1.0));
            let window = multiplane_geometry::ConvexPolygon::rectangle(area.min(), area.max());
            let inner = View {
                base: slot.layer.base_for_children(&matrix),
                window,
                in_context: false,
                moving: false,
                depth: view.depth,
            };
            let mut nodes = Vec::new();
            self.entries(
                &slot.entries,
                Projection::new(&matrix).map(|plane| (plane, Depth::default())).as_ref(),
                &inner,
                &mut nodes,
            )
            .map(|()| nodes)
        };
        let mut nodes = content(1.0, Area::around(needed).rounded_out(TILE_WIDTH, TILE_HEIGHT))?;
        let bounds = nodes.iter().fold(Area::default(), |area, node| area.union(node.area)).rect();
        let wanted = magnification(plane, bounds);
        let wanted = if view.moving || super::snap::affine(plane, bounds).is_none() {
            libm::exp2(libm::log2(wanted).round())
        } else {
            wanted
        };
        let scale = wanted.min(LONGEST_SIDE / bounds.width().max(bounds.height()));
        if scale != 1.0 && !nodes.is_empty() {
            nodes = content(scale, Area::around(bounds.scale_from_origin(scale)))?;
        }
        let list = self.finish(nodes);
        Ok((!list.area.is_empty())
            .then(|| self.filtered_image(&list, list.area, scale, Rect::ZERO, filters)))
    }

    /// Draws `area` of `list`, which is at `scale`, repeats its outermost pixels over `margin`, and filters that.
    fn filtered_image(
        &self,
        list: &List,
        area: Area,
        scale: f64,
        margin: Rect,
        filters: &[Filter],
    ) -> Picture {
        let id = area
            .cells(TILE_WIDTH, TILE_HEIGHT)
            .fold(Fingerprint(0).with_area(area), |print, tile| list.fingerprint(tile, print));
        let bitmap = self.resources.cache.find(id).unwrap_or_else(|| {
            let mut bitmap = composite::draw_bitmap(self.resources, list, area, self.parallel);
            bitmap.area = area.moved(-area.x0, -area.y0);
            self.resources.cache.get(id, || bitmap)
        });
        let rect = area.rect().scale_from_origin(1.0 / scale);
        let filled = Rect::new(
            rect.x0 - margin.x1,
            rect.y0 - margin.y1,
            rect.x1 - margin.x0,
            rect.y1 - margin.y0,
        );
        let mut source = PictureBuilder::new();
        source.fill(
            filled,
            Brush::image(Image { bitmap: Arc::clone(&bitmap), id }, rect, Smoothing::Smooth),
        );
        let id = Filter::fingerprint(filters, id.with_numbers([scale]));
        let mut result = PictureBuilder::new();
        result.group(
            source.finish_as(id, Vec::new()),
            Affine::IDENTITY,
            Effects { filters: filters.to_vec(), ..Effects::default() },
        );
        result.finish_as(id.with(1), Vec::new())
    }

    /// Fills in the groups among `nodes` that filter their backdrop. `outer` is what lies behind all of them.
    pub(super) fn filter_backdrops(&self, nodes: &mut [Node], is_context: bool, outer: &[Node]) {
        for index in 0..nodes.len() {
            if !has_backdrop(&nodes[index]) {
                continue;
            }
            let Node { area, depth, .. } = nodes[index];
            let meets = |node: &&Node| node.area.meets(area);
            let mut behind: Vec<_> = outer.iter().filter(meets).cloned().collect();
            if is_context {
                // The planes that are behind this one's centre stand for those behind all of it.
                let center = (area.min() + area.max()) / 2.0;
                let tolerance = depth.tolerance(center.abs().max_element());
                let is_behind = |(other, node): &(usize, &Node)| {
                    depth.at(center) - node.depth.at(center)
                        > if *other < index { -tolerance } else { tolerance }
                };
                let planes = List::new(
                    nodes
                        .iter()
                        .enumerate()
                        .filter(is_behind)
                        .map(|entry| entry.1)
                        .filter(meets)
                        .cloned()
                        .collect(),
                );
                behind.push(piece::enclosing(planes.area, Kind::Context(planes)));
            } else {
                behind.extend(nodes[..index].iter().filter(meets).cloned());
            }
            behind.retain(|node| !node.area.is_empty());
            match &mut nodes[index].kind {
                Kind::Group(group) if !group.backdrop_filters.is_empty() => {
                    let filters = std::mem::take(&mut group.backdrop_filters);
                    let picture = self.filtered_image(
                        &List::new(behind),
                        area,
                        1.0,
                        Filter::reach(&filters, Rect::ZERO),
                        &filters,
                    );
                    let mut nodes = Vec::new();
                    if let Some(screen) = Projection::new(&DMat4::IDENTITY) {
                        piece::add(
                            &picture,
                            &screen,
                            Depth::default(),
                            &View::of(area, DMat4::IDENTITY),
                            &mut nodes,
                        );
                    }
                    group.list = List::new(nodes);
                }
                Kind::Group(group) => {
                    let is_root = group.opacity < 255
                        || group.blend != crate::BlendMode::Normal
                        || (group.isolated && !group.masks.is_empty());
                    self.filter_backdrops(
                        &mut group.list.nodes,
                        false,
                        if is_root { &[] } else { &behind },
                    );
                }
                Kind::Context(list) => self.filter_backdrops(&mut list.nodes, true, &behind),
                _ => {}
            }
        }
    }
}

fn has_backdrop(node: &Node) -> bool {
    match &node.kind {
        Kind::Group(group) => {
            !group.backdrop_filters.is_empty() || group.list.nodes.iter().any(has_backdrop)
        }
        Kind::Context(list) => list.nodes.iter().any(has_backdrop),
        _ => false,
    }
}

/// How many pixels a unit of the plane covers, at the centre of `bounds`.
fn magnification(plane: &Projection, bounds: Rect) -> f64 {
    let at =
        |x: f64, y: f64| plane.to_screen(DVec2::new(bounds.center().x + x, bounds.center().y + y));
    let length = |x, y| Some((at(x, y)? - at(0.0, 0.0)?).length());
    let longest = length(1.0, 0.0).unwrap_or(1.0).max(length(0.0, 1.0).unwrap_or(1.0));
    if longest.is_finite() {
        (longest.clamp(1.0 / 64.0, 64.0) * 4096.0).round() / 4096.0
    } else {
        1.0
    }
}

/// Filters with their lengths in pixels of the screen.
pub(super) fn on_screen(filters: &[Filter], plane: &Projection, bounds: Rect) -> Vec<Filter> {
    let scale = magnification(plane, bounds);
    let scaled = |filter: &Filter| match *filter {
        Filter::Blur(deviation) => Filter::Blur(deviation * scale),
        Filter::DropShadow(offset, deviation, color) => {
            Filter::DropShadow(offset * scale, deviation * scale, color)
        }
        ref other => other.clone(),
    };
    filters.iter().map(scaled).collect()
}

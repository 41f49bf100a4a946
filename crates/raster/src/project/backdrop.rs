//! Backdrop filters: what lies behind a layer is drawn into an image first.

use kurbo::Rect;
use multiplane_geometry::glam::DMat4;
use multiplane_geometry::{Depth, Projection};

use super::filtered::{filtered_image, magnification, picture_of, read_for};
use super::{Projector, View};
use crate::area::Area;
use crate::display::{Kind, List, Node};
use crate::{Filter, Picture};

impl Projector<'_> {
    /// What `area` of the screen shows of `behind` through filters. They are applied at once, and
    /// not tile by tile, since every backdrop in front of this one draws it again.
    fn backdrop(&self, behind: Vec<Node>, area: Area, filters: &[Filter]) -> List {
        let on_screen = |picture: Picture| {
            let (view, mut nodes) = (View::of(area, DMat4::IDENTITY), Vec::new());
            if let Some(screen) = Projection::new(&DMat4::IDENTITY) {
                self.add_picture(&picture, &screen, Depth::default(), &view, &mut nodes);
            }
            List::new(nodes)
        };
        let (source, rect) = (self.image(&List::new(behind), area), area.rect());
        let filtered = on_screen(filtered_image(
            source,
            rect,
            read_for(rect, filters),
            filters,
        ));
        on_screen(picture_of(self.image(&filtered, area), rect, rect))
    }

    /// Fills in the groups among `nodes` that filter their backdrop. `outer` is what lies behind all of them.
    pub(super) fn filter_backdrops(&self, nodes: &mut [Node], is_context: bool, outer: &[Node]) {
        let mut order: Vec<_> = (0..nodes.len())
            .filter(|&at| has_backdrop(&nodes[at]))
            .collect();
        if is_context {
            // The furthest comes first, so that the nearer ones see what it has filtered.
            let all = order
                .iter()
                .fold(Area::default(), |all, &at| all.union(nodes[at].area));
            let depth = |at: usize| nodes[at].depth.at((all.min() + all.max()) / 2.0);
            order.sort_by(|&a, &b| depth(a).total_cmp(&depth(b)));
        }
        for index in order {
            let Node { area, depth, .. } = nodes[index];
            let meets = |node: &&Node| node.area.meets(area);
            let mut behind: Vec<_> = outer.iter().filter(meets).cloned().collect();
            if is_context {
                // The planes that are behind this one's centre stand for those behind all of it.
                let center = (area.min() + area.max()) / 2.0;
                let tolerance = depth.tolerance(center.abs().max_element());
                let is_behind = |(other, node): &(usize, &Node)| {
                    depth.at(center) - node.depth.at(center)
                        > if *other < index {
                            -tolerance
                        } else {
                            tolerance
                        }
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
                behind.push(Node::filling(planes.area, Kind::Context(planes)));
            } else {
                behind.extend(nodes[..index].iter().filter(meets).cloned());
            }
            behind.retain(|node| !node.area.is_empty());
            match &mut nodes[index].kind {
                Kind::Group(group) if !group.backdrop_filters.is_empty() => {
                    let filters = std::mem::take(&mut group.backdrop_filters);
                    group.list = self.backdrop(behind, area, &filters);
                }
                Kind::Group(group) => {
                    let is_root = group.opacity < 255
                        || group.blend != crate::BlendMode::Normal
                        || (group.is_isolated && !group.masks.is_empty());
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

pub(super) fn has_backdrop(node: &Node) -> bool {
    match &node.kind {
        Kind::Group(group) => {
            !group.backdrop_filters.is_empty() || group.list.nodes.iter().any(has_backdrop)
        }
        Kind::Context(list) => list.nodes.iter().any(has_backdrop),
        _ => false,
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

//! Backdrop filters: what lies behind a layer is drawn into an image first.
//!
//! In a stack of panes, each would draw all those below it again. But the image that was drawn for
//! the last one holds all that came before that, so it stands in for them.

use multiplane_geometry::glam::{DMat4, DVec2};
use multiplane_geometry::{Depth, Projection};

use super::filtered::{filtered_image, picture_of, read_for};
use super::{Projector, View};
use crate::area::Area;
use crate::bitmap::Bitmap;
use crate::display::{Group, Kind, List, Node};
use crate::pixel::alpha;
use crate::{BlendMode, Filter, Image, Picture, damage, meter};

/// How many of the latest snapshots are looked at. Panes may lie in several piles, and take turns.
const MOST_SNAPSHOTS: usize = 16;

/// A pane on fewer than this draws them again. A snapshot would save little, and would have it
/// redrawn for a change anywhere in that.
const LEAST_PILE: usize = 3;

/// What lay behind one of a list's nodes.
struct Snapshot {
    index: usize,
    area: Area,
    image: Image,
}

impl Snapshot {
    fn is_opaque(&self) -> bool {
        let mut joined = Bitmap::new(Area::default());
        let view = self.image.view(self.image.area(), &mut joined);
        view.pixels.iter().all(|&pixel| alpha(pixel) == 255)
    }
}

impl Projector<'_> {
    /// Fills in the groups among `nodes` that filter their backdrop. `outer` is what lies behind all of them.
    pub(super) fn filter_backdrops(&self, nodes: &mut [Node], is_context: bool, outer: &[Node]) {
        let mut snapshots = Vec::new();
        for index in filtering_order(nodes, is_context) {
            if self.resources.is_stopped() {
                return;
            }
            let area = nodes[index].area;

            let mut behind;
            if is_context {
                behind = meeting(outer, area);
                behind.extend(planes_behind(nodes, index));
            } else {
                behind = self.flat_behind(outer, &nodes[..index], area, &snapshots);
            }

            match &mut nodes[index].kind {
                Kind::Group(group) if !group.backdrop_filters.is_empty() => {
                    let filters = std::mem::take(&mut group.backdrop_filters);
                    self.resources.charge(|| meter::of_nodes(&behind, area));

                    // That is often a whole page, and a change elsewhere in it must not count.
                    let image = self.image(&List::new(behind), area, damage::by_item);
                    group.list = self.filtered_backdrop(image.clone(), area, &filters);
                    snapshots.push(Snapshot { index, area, image });
                }
                Kind::Group(group) => {
                    if is_backdrop_root(group) {
                        behind.clear();
                    }
                    self.filter_backdrops(&mut group.list.nodes, false, &behind);
                }
                Kind::Context(list) => self.filter_backdrops(&mut list.nodes, true, &behind),
                Kind::Solid(_) | Kind::Direct(_) | Kind::Paged(_) => {}
            }
        }
    }

    /// Nodes that give `area` the pixels of `outer` with `earlier` over it.
    fn flat_behind(
        &self,
        outer: &[Node],
        earlier: &[Node],
        area: Area,
        snapshots: &[Snapshot],
    ) -> Vec<Node> {
        let latest_first = snapshots.iter().rev().take(MOST_SNAPSHOTS);
        let mut pile: Vec<_> = latest_first
            .filter(|below| below.area.meets(area))
            .collect();
        if pile.len() < LEAST_PILE {
            pile.clear();
        }

        if let Some(snapshot) = pile.iter().find(|below| below.area.contains(area)) {
            let mut behind = self.nodes_of(snapshot, area);
            behind.extend(meeting(&earlier[snapshot.index..], area));
            return behind;
        }

        // One that is opaque can be laid over what it was made from, and hides that.
        let mut behind = meeting(outer, area);
        let mut start = 0;
        if let Some(snapshot) = pile.first()
            && snapshot.is_opaque()
        {
            behind.extend(meeting(&earlier[..snapshot.index], area));
            behind.extend(self.nodes_of(snapshot, area));
            start = snapshot.index;
        }
        behind.extend(meeting(&earlier[start..], area));
        behind
    }

    fn nodes_of(&self, snapshot: &Snapshot, area: Area) -> Vec<Node> {
        let rect = snapshot.area.rect();
        let picture = picture_of(snapshot.image.clone(), rect, rect);
        self.list_on_screen(&picture, area).nodes
    }

    /// What `area` of the screen shows of its `source` through filters. Where that is opaque it
    /// hides what lies behind, so no later pass draws that again.
    fn filtered_backdrop(&self, source: Image, area: Area, filters: &[Filter]) -> List {
        let rect = area.rect();
        let read = read_for(rect, filters);
        self.resources
            .charge(|| meter::of_skewed_backdrop(read, filters));

        let filtered = filtered_image(source, rect, read, filters);
        let list = self.list_on_screen(&filtered, area);

        // Filter functions have been priced by the pane's pixels. A graph can draw far beyond them.
        let is_graph = |filter: &Filter| matches!(filter, Filter::Graph(_));
        if filters.iter().any(is_graph) {
            self.resources.charge(|| meter::of_nodes(&list.nodes, area));
        }
        list
    }

    /// The list for `area` of a picture whose coordinates are the screen's.
    fn list_on_screen(&self, picture: &Picture, area: Area) -> List {
        let view = View::of(area, DMat4::IDENTITY);

        let mut nodes = Vec::new();
        if let Some(screen) = Projection::new(&DMat4::IDENTITY) {
            self.add_picture(picture, &screen, Depth::default(), &view, &mut nodes);
        }
        List::new(nodes)
    }
}

/// The indices of the nodes that have a backdrop filter in them. The furthest comes first, so that
/// the nearer ones see what it has filtered.
fn filtering_order(nodes: &[Node], is_context: bool) -> Vec<usize> {
    let mut order = Vec::new();
    let mut all = Area::default();
    for (index, node) in nodes.iter().enumerate() {
        if has_backdrop(node) {
            order.push(index);
            all = all.union(node.area);
        }
    }

    if is_context {
        let depth = |index: usize| nodes[index].depth.at(center_of(all));
        order.sort_by(|&one, &other| depth(one).total_cmp(&depth(other)));
    }
    order
}

fn center_of(area: Area) -> DVec2 {
    (area.min() + area.max()) / 2.0
}

fn meeting(nodes: &[Node], area: Area) -> Vec<Node> {
    let meeting = nodes.iter().filter(|node| node.area.meets(area));
    meeting.cloned().collect()
}

/// A context of the planes behind the one at `index`, if there are any. Those that are behind its
/// centre stand for those behind all of it.
fn planes_behind(planes: &[Node], index: usize) -> Option<Node> {
    let Node { area, depth, .. } = planes[index];
    let center = center_of(area);
    let tolerance = depth.tolerance(center.abs().max_element());

    let mut behind = Vec::new();
    for (other, plane) in planes.iter().enumerate() {
        // Of coplanar planes, those that are painted earlier are behind.
        let least_gap = if other < index { -tolerance } else { tolerance };
        let gap = depth.at(center) - plane.depth.at(center);
        if gap > least_gap && plane.area.meets(area) {
            behind.push(plane.clone());
        }
    }

    if behind.is_empty() {
        return None;
    }
    let behind = List::new(behind);
    Some(Node::filling(behind.area, Kind::Context(behind)))
}

/// Whether backdrop filters inside a group see nothing outside it, as Filter Effects Level 2 says.
fn is_backdrop_root(group: &Group) -> bool {
    group.is_backdrop_root
        || group.opacity < 255
        || group.blend != BlendMode::Normal
        || (group.is_isolated && !group.masks.is_empty())
}

pub(super) fn has_backdrop(node: &Node) -> bool {
    match &node.kind {
        Kind::Group(group) => {
            !group.backdrop_filters.is_empty() || group.list.nodes.iter().any(has_backdrop)
        }
        Kind::Context(list) => list.nodes.iter().any(has_backdrop),
        Kind::Solid(_) | Kind::Direct(_) | Kind::Paged(_) => false,
    }
}

//! Decides how each part of a picture reaches the screen.

use kurbo::Affine;
use multiplane_geometry::{ConvexPolygon, Depth, HalfPlane, Projection};

use super::{Projector, View, snap};
use crate::affine::{SplitMap, is_whole_pixel};
use crate::area::{Area, corners};
use crate::content::{Geometry, ItemKind, Paint, Part};
use crate::display::{
    Direct, Group, Kind, List, Node, Paged, is_between_pixels, painted_area, sides,
};
use crate::fingerprint::{Fingerprint, Subject};
use crate::tile::{TILE_HEIGHT, TILE_WIDTH};
use crate::{Picture, pixel};

/// A still picture with fewer pixels than this is painted each time that it is drawn.
const SMALLEST_KEPT: usize = 8 * TILE_WIDTH * TILE_HEIGHT;

/// No more plain boxes than this are quicker to paint than to copy.
const FEW_BOXES: usize = 4;

/// A way to draw a part, and the outline that goes with it.
struct Route {
    kind: Kind,
    outline: [HalfPlane; 4],
}

impl Projector<'_> {
    /// Adds the nodes for what can be seen of a picture.
    pub(super) fn add_picture(
        &self,
        picture: &Picture,
        plane: &Projection,
        depth: Depth,
        view: &View,
        nodes: &mut Vec<Node>,
    ) {
        let start = nodes.len();
        for index in 0..picture.parts().len() {
            let Route { kind, outline } = route(picture, index, plane, view.moving);
            let polygon = view.window.clone().clipped(outline);
            let area = Area::between(polygon.bounds());

            let is_finite = outline.iter().all(|side| side.0.is_finite());
            if is_finite && !polygon.is_empty() && !area.is_empty() {
                nodes.push(Node {
                    area,
                    cuts: polygon.cuts().collect(),
                    depth,
                    kind,
                });
            }
        }

        if !view.below_context {
            join_parts(nodes, start, &view.window);
        }
        for node in &mut nodes[start..] {
            if let Kind::Direct(direct) = &mut node.kind {
                direct.is_lasting = self.is_lasting(direct, node.area, view.moving);
            }
        }
    }

    /// Whether copies are worth keeping: of what is moving, or was there in the last frame too,
    /// perhaps some whole pixels away.
    fn is_lasting(&self, direct: &Direct, area: Area, is_moving: bool) -> bool {
        let is_small = area.len() < SMALLEST_KEPT && !is_moving;
        if is_small || is_quick_to_paint(direct) {
            return false;
        }

        let content = Fingerprint::of(Subject::Sighting)
            .with(direct.picture.fingerprint())
            .with_map(direct.map.rest);
        is_moving || self.sightings.see(content)
    }
}

fn is_quick_to_paint(direct: &Direct) -> bool {
    let items = direct.picture.items();

    items.len() <= FEW_BOXES
        && items.iter().all(|item| match &item.kind {
            ItemKind::Fill(Geometry::Box(_) | Geometry::Ring(_), Paint::Solid(_)) => true,
            ItemKind::Fill(Geometry::Box(_), Paint::Image(brush)) => {
                is_whole_pixel(direct.map.rest * item.transform() * brush.transform)
            }
            _ => false,
        })
}

fn route(picture: &Picture, index: usize, plane: &Projection, is_moving: bool) -> Route {
    let part = &picture.parts()[index];
    let affine = snap::affine(plane, part.bounds);
    let projection = affine.and_then(snap::projection).unwrap_or(*plane);
    let (min, max) = corners(part.bounds);
    let outline = projection.rectangle(min, max);

    // An untransformed box between pixels is left to the painter, which gives it its exact area.
    let is_untransformed = affine.is_some_and(is_whole_pixel);
    if let Some(color) = part.solid
        && (!is_untransformed || part.bounds == part.bounds.round())
    {
        let kind = Kind::Solid(color);
        return Route { kind, outline };
    }

    // Blend modes must see their backdrop, which a page does not have.
    if let Some(map) = affine
        && (is_untransformed || !is_moving || picture.blends())
    {
        let bleeds = !is_untransformed;
        let kind = Kind::Direct(Direct {
            picture: picture.clone(),
            parts: index..index + 1,
            map: SplitMap::new(map),
            bleeds,
            is_lasting: false,
        });
        let outline = direct_outline(part, map, bleeds).unwrap_or(outline);
        return Route { kind, outline };
    }

    let kind = Kind::Paged(Paged {
        picture: picture.clone(),
        part: index,
        projection,
        opacity: 255,
    });
    Route { kind, outline }
}

/// An outline of whole pixels, for a part whose edges the painter antialiases itself.
fn direct_outline(part: &Part, map: Affine, bleeds: bool) -> Option<[HalfPlane; 4]> {
    if bleeds && part.is_square {
        return None;
    }
    Some(sides(painted_area(part, map)))
}

/// Makes one node of a picture's parts, from `start` on, if no outline of theirs cuts a pixel. The
/// picture is then copied as a whole when it scrolls, and damage does not depend on where it is cut.
fn join_parts(nodes: &mut Vec<Node>, start: usize, window: &ConvexPolygon) {
    let [first, .., _] = &nodes[start..] else {
        return;
    };
    let Kind::Direct(joined) = &first.kind else {
        return;
    };
    if !window.cuts().all(is_between_pixels) {
        return;
    }

    let mut parts = joined.parts.clone();
    let mut area = Area::default();
    for node in &nodes[start..] {
        let Kind::Direct(direct) = &node.kind else {
            return;
        };
        if direct.map != joined.map || !node.cuts.iter().copied().all(is_between_pixels) {
            return;
        }

        parts.end = direct.parts.end;
        area = area.union(node.area);
    }

    let kind = Kind::Direct(Direct {
        parts,
        ..joined.clone()
    });
    nodes.truncate(start);
    nodes.push(Node::filling(area, kind));
}

/// The list, with nothing more in it but as large as `area`.
pub(super) fn padded(list: List, area: Area) -> List {
    let mut nodes = list.nodes;
    nodes.insert(0, Node::filling(area, Kind::Solid(0)));
    List::new(nodes)
}

/// A node for a group, unless none of it shows.
pub(super) fn of_group(group: Group) -> Option<Node> {
    let mut area = group.list.area;
    for mask in &group.masks {
        if mask.is_clip || !group.blend.is_unbounded() {
            area = area.intersect(mask.list.area);
        }
    }

    if area.is_empty() {
        return None;
    }
    Some(Node::filling(area, Kind::Group(Box::new(group))))
}

/// Cuts the nodes from `start` on to a window.
pub(super) fn cut(nodes: &mut Vec<Node>, start: usize, window: &ConvexPolygon) {
    for mut node in nodes.split_off(start) {
        let polygon = window.clone().clipped(node.cuts.iter().copied());
        node.area = node.area.intersect(Area::between(polygon.bounds()));
        node.cuts = polygon.cuts().collect();

        if !polygon.is_empty() && !node.area.is_empty() {
            nodes.push(node);
        }
    }
}

/// Gives `nodes` an opacity and isolates them, if that can be done without a group.
pub(super) fn fade(nodes: &mut [Node], alpha: u32) -> bool {
    if let [only] = nodes {
        match &mut only.kind {
            Kind::Solid(color) => {
                *color = pixel::scale(*color, alpha);
                return true;
            }
            Kind::Paged(paged) => {
                paged.opacity = pixel::scale(paged.opacity, alpha);
                return true;
            }
            _ => {}
        }
    }

    nodes.is_empty() || (alpha == 255 && !nodes.iter().any(Node::blends))
}

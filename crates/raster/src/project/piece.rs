//! Decides how each part of a picture reaches the screen.

use multiplane_geometry::glam::DVec3;
use multiplane_geometry::{ConvexPolygon, Depth, HalfPlane, Projection};

use super::{View, snap};
use crate::area::{Area, corners};
use crate::display::{Content, Group, Kind, Node};
use crate::{Picture, pixel};

/// Adds a node for each part of `picture` that can be seen.
pub(super) fn add(
    picture: &Picture,
    plane: &Projection,
    depth: Depth,
    view: &View,
    nodes: &mut Vec<Node>,
) {
    for (index, part) in picture.parts().iter().enumerate() {
        let content = || Content {
            picture: picture.clone(),
            index,
        };
        let affine = snap::affine(plane, part.bounds);
        let projection = affine.and_then(snap::projection).unwrap_or(*plane);
        let (min, max) = corners(part.bounds);
        let mut outline = projection.rectangle(min, max);
        let is_untransformed = affine.is_some_and(snap::is_whole_pixel);
        let kind = match (part.solid, affine) {
            (Some(color), _) if !is_untransformed || part.bounds == part.bounds.round() => {
                Kind::Solid(color)
            }
            (_, Some(map)) if is_untransformed || !view.moving || picture.blends() => {
                let bleeds = part.square && !is_untransformed;
                if !bleeds {
                    // The painter antialiases this part's edges, and may put a glyph or a blur a little outside them.
                    let margin = if part.edged { 0 } else { 2 };
                    outline =
                        sides(Area::around(map.transform_rect_bbox(part.bounds)).grown(margin));
                }
                Kind::Direct {
                    content: content(),
                    map,
                    bleeds,
                }
            }
            _ => Kind::Paged {
                content: content(),
                projection,
                opacity: 255,
            },
        };
        let polygon = view.window.clone().clipped(outline);
        let area = Area::between(polygon.bounds());
        if !polygon.is_empty() && !area.is_empty() && outline.iter().all(|side| side.0.is_finite())
        {
            nodes.push(Node {
                area,
                cuts: polygon.cuts().collect(),
                depth,
                kind,
            });
        }
    }
}

fn sides(area: Area) -> [HalfPlane; 4] {
    let (min, max) = (area.min(), area.max());
    [
        (1.0, 0.0, -min.x),
        (0.0, 1.0, -min.y),
        (-1.0, 0.0, max.x),
        (0.0, -1.0, max.y),
    ]
    .map(|side| HalfPlane(DVec3::from(side)))
}

/// A node whose children have outlines of their own.
pub(super) fn enclosing(area: Area, kind: Kind) -> Node {
    Node {
        area,
        cuts: sides(area).into(),
        depth: Depth::default(),
        kind,
    }
}

pub(super) fn of_group(group: Group) -> Option<Node> {
    let area = group
        .masks
        .iter()
        .fold(group.list.area, |area, mask| area.intersect(mask.0.area));
    (!area.is_empty()).then(|| enclosing(area, Kind::Group(Box::new(group))))
}

/// Cuts the nodes from `start` on to a window.
pub(super) fn cut(nodes: &mut Vec<Node>, start: usize, window: &ConvexPolygon) {
    for mut node in nodes.split_off(start) {
        let polygon = window.clone().clipped(node.cuts.iter().copied());
        (node.area, node.cuts) = (
            node.area.intersect(Area::between(polygon.bounds())),
            polygon.cuts().collect(),
        );
        nodes.extend((!polygon.is_empty() && !node.area.is_empty()).then_some(node));
    }
}

/// Gives `nodes` an opacity and isolates them, if that can be done without a group.
pub(super) fn fade(nodes: &mut [Node], alpha: u32) -> bool {
    match nodes {
        [] => {}
        [
            Node {
                kind: Kind::Solid(color),
                ..
            },
        ] => *color = pixel::scale(*color, alpha),
        [
            Node {
                kind: Kind::Paged { opacity, .. },
                ..
            },
        ] => *opacity = pixel::scale(*opacity, alpha),
        _ => return alpha == 255 && !nodes.iter().any(Node::blends),
    }
    true
}

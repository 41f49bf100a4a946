//! Puts the planes of a 3D context in drawing order, and keeps their seams from showing.
//!
//! The sorter cuts planes that cross into fragments. A viewer antialiases each shape by itself, so
//! two that merely abut let a hairline of their backdrop through. There are three kinds of seam:
//!
//! - **Inside an opaque plane.** Each time that it is drawn, it reaches a little way into those of
//!   its fragments that are still to come. They cover that in their turn, so each seam lies on its
//!   own colour.
//! - **Inside a translucent plane**, which cannot be drawn twice. Each point of it is drawn in the
//!   plane's first turn that comes after all that is behind the point. Seams then follow the edges
//!   of what is seen through it, and never cross an even area.
//! - **Between two opaque planes** that share a side, as the faces of a solid do. A strip along that
//!   side goes under both.

use kurbo::Rect;
use multiplane_geometry::glam::DVec2;
use multiplane_geometry::{ConvexPolygon, Fragment, HalfPlane, PlaneSorter};

use super::Writer;
use super::layers::Node;
use super::markup::{self, Markup, color_attributes};
use super::outline;
use crate::{BlendMode, pixel};

/// A polygon with less area than this, in square units of the canvas, is left over from rounding.
const SLIVER: f64 = 1e-3;

/// Corners that are this near are the same one.
const SAME_CORNER: f64 = 0.05;

/// How far a strip reaches past a seam.
const STRIP_REACH: f64 = 1.5;

/// Each plane is compared with all the others, so a context with more is left to the rasterizer.
const MOST_PLANES: usize = 4096;

/// A translucent fragment that has been cut into more pieces than this is cut no further.
const MOST_PIECES: usize = 256;

/// One of the times that a plane is drawn.
struct Turn {
    plane: usize,
    /// Where the plane is in its right place in the order.
    pieces: Vec<ConvexPolygon>,
    bounds: Rect,
}

impl Turn {
    /// `whole` is the outline of the plane.
    fn add(&mut self, pieces: Vec<ConvexPolygon>, whole: &ConvexPolygon) {
        for mut piece in pieces {
            self.bounds = self.bounds.union(outline::bounds(&piece));

            let mut index = 0;
            while let Some(other) = self.pieces.get(index) {
                index += 1;
                if let Some(both) = convex_union(&piece, other, whole) {
                    piece = both;
                    self.pieces.remove(index - 1);
                    index = 0;
                }
            }
            self.pieces.push(piece);
        }
    }
}

/// Two pieces of `whole` as one, if they abut and that is convex.
fn convex_union(
    one: &ConvexPolygon,
    other: &ConvexPolygon,
    whole: &ConvexPolygon,
) -> Option<ConvexPolygon> {
    let is_shared = |side: HalfPlane| other.cuts().any(|own| own == side.flipped());
    let seam = one.cuts().find(|&side| is_shared(side))?;

    let sides = one.cuts().chain(other.cuts());
    let both = whole
        .clone()
        .clipped(sides.filter(|&side| side != seam && side != seam.flipped()));
    if (both.area() - one.area() - other.area()).abs() > SLIVER {
        return None;
    }
    Some(both)
}

impl Writer<'_> {
    /// Gives nothing if the planes are too many or too tangled to sort.
    pub(super) fn in_depth_order(&mut self, mut planes: Vec<Node>) -> Option<Markup> {
        if planes.len() > MOST_PLANES {
            return None;
        }
        let turns = turns(&planes)?;

        let mut turns_of_planes = vec![Vec::new(); planes.len()];
        for (index, turn) in turns.iter().enumerate() {
            turns_of_planes[turn.plane].push(index);
        }
        for (plane, own_turns) in planes.iter_mut().zip(&turns_of_planes) {
            if own_turns.len() > 1 && !plane.is_plain {
                self.share(plane);
            }
        }

        let mut markup = Markup::default();
        for (index, turn) in turns.iter().enumerate() {
            let plane = &planes[turn.plane];
            let own_turns = &turns_of_planes[turn.plane];
            let is_first = own_turns[0] == index;

            if is_first {
                let is_later = |other: usize| turns_of_planes[other].first() > Some(&index);
                markup.push(&strips(plane, &planes, is_later));
            }
            if own_turns.len() == 1 {
                markup.append(plane.markup.clone());
                continue;
            }

            let mut pieces = turn.pieces.clone();
            for &later in own_turns {
                if later > index && plane.is_opaque {
                    pieces.extend(margins(&turn.pieces, &turns[later].pieces));
                }
            }
            markup.append(self.pieces_of(plane, &pieces));
        }
        Some(markup)
    }

    /// Makes a plane a definition, so that each of its turns takes only a line.
    fn share(&mut self, plane: &mut Node) {
        if !plane.markup.blends() {
            let content = std::mem::take(&mut plane.markup).isolated();
            let id = self.definitions.define("g", "", &content);
            plane.markup = Markup::new(format!("<use href=\"#{id}\"/>\n"), BlendMode::Normal);
        }
    }

    fn pieces_of(&mut self, plane: &Node, pieces: &[ConvexPolygon]) -> Markup {
        if plane.is_plain
            && let Some(color) = plane.ground
        {
            return Markup::new(filled(pieces, color), BlendMode::Normal);
        }

        let mut markup = plane.markup.clone();
        self.clip_to_polygons(&mut markup, pieces);
        markup
    }
}

/// The parts of `later` that lie near `pieces`.
fn margins(pieces: &[ConvexPolygon], later: &[ConvexPolygon]) -> Vec<ConvexPolygon> {
    let mut margins = Vec::new();
    for piece in pieces {
        for other in later {
            let margin = other.clone().clipped(piece.cuts().map(widened));
            if margin.area() >= SLIVER {
                margins.push(margin);
            }
        }
    }
    margins
}

fn widened(mut side: HalfPlane) -> HalfPlane {
    side.0.z += STRIP_REACH * side.0.truncate().length();
    side
}

fn filled(polygons: &[ConvexPolygon], color: u32) -> String {
    markup::path(
        &outline::of_polygons(polygons),
        &color_attributes("fill", color),
    )
}

/// From back to front.
fn turns(planes: &[Node]) -> Option<Vec<Turn>> {
    let mut sorter = PlaneSorter::default();
    for (index, plane) in planes.iter().enumerate() {
        sorter.push(index, plane.outline.clone(), plane.depth);
    }

    let mut fragments = Vec::new();
    while let Some(fragment) = sorter.next_front(|_| false) {
        fragments.push(fragment.clone());
    }
    if sorter.has_stopped_cutting() {
        return None;
    }

    let mut turns: Vec<Turn> = Vec::new();
    for fragment in fragments.into_iter().rev() {
        let plane = &planes[fragment.plane];
        let mut next_turn = Turn {
            plane: fragment.plane,
            pieces: Vec::new(),
            bounds: outline::bounds(&fragment.polygon),
        };
        let pieces = join_earlier_turns(&mut turns, fragment, plane);

        if !pieces.is_empty() {
            next_turn.add(pieces, &plane.outline);
            turns.push(next_turn);
        }
    }
    Some(turns)
}

/// Gives as much of a fragment as it can to the turns that its plane has had, and returns the rest.
fn join_earlier_turns(turns: &mut [Turn], fragment: Fragment, plane: &Node) -> Vec<ConvexPolygon> {
    let bounds = outline::bounds(&fragment.polygon);
    let mut moving = vec![fragment.polygon];
    let mut rest = Vec::new();

    // The turn that the moving pieces have got back to. At first that is one still to come.
    let mut reached = turns.len();
    loop {
        let is_own = |turn: &Turn| turn.plane == fragment.plane;
        let earlier = turns[..reached].iter().rposition(is_own);

        let mut staying = std::mem::take(&mut moving);
        if let Some(earlier) = earlier {
            let between = turns[earlier + 1..reached].iter();
            let split = Split::of(
                &staying,
                between.filter(|turn| turn.bounds.overlaps(bounds)),
            );

            // An opaque fragment moves whole, since a seam would show the edges that it should hide.
            if !plane.is_opaque || split.overlapping.is_empty() {
                staying = split.overlapping;
                moving = split.free;
            }
        }

        match turns.get_mut(reached) {
            Some(turn) => turn.add(staying, &plane.outline),
            None => rest = staying,
        }
        match earlier {
            Some(earlier) if !moving.is_empty() => reached = earlier,
            _ => return rest,
        }
    }
}

/// Polygons in pieces, by whether they overlap what some turns draw.
struct Split {
    free: Vec<ConvexPolygon>,
    overlapping: Vec<ConvexPolygon>,
}

impl Split {
    fn of<'a>(polygons: &[ConvexPolygon], turns: impl Iterator<Item = &'a Turn>) -> Self {
        let mut split = Self {
            free: polygons.to_vec(),
            overlapping: Vec::new(),
        };

        for other in turns.flat_map(|turn| &turn.pieces) {
            for piece in std::mem::take(&mut split.free) {
                split.cut(piece, other);
            }
            if split.free.len() + split.overlapping.len() > MOST_PIECES {
                split.free.clear();
            }
            if split.free.is_empty() {
                split.overlapping = polygons.to_vec();
                break;
            }
        }
        split
    }

    fn cut(&mut self, mut piece: ConvexPolygon, other: &ConvexPolygon) {
        if piece.clone().clipped(other.cuts()).area() < SLIVER {
            self.free.push(piece);
            return;
        }

        for side in other.cuts() {
            let outside = piece.clone().clipped([side.flipped()]);
            if outside.area() >= SLIVER {
                self.free.push(outside);
            }
            piece.clip(side);
        }
        self.overlapping.push(piece);
    }
}

/// The strips under the sides that a plane shares with those which are drawn later.
fn strips(plane: &Node, planes: &[Node], is_later: impl Fn(usize) -> bool) -> String {
    let opaque_ground = |node: &Node| node.ground.filter(|&color| pixel::alpha(color) == 255);
    let Some(color) = opaque_ground(plane) else {
        return String::new();
    };
    let reach = outline::bounds(&plane.outline).inflate(SAME_CORNER, SAME_CORNER);

    let mut pieces = Vec::new();
    for (index, other) in planes.iter().enumerate() {
        if opaque_ground(other).is_none()
            || !is_later(index)
            || !reach.overlaps(outline::bounds(&other.outline))
        {
            continue;
        }

        if let Some(side) = shared_side(&plane.outline, &other.outline) {
            let near = [side, side.flipped()].map(widened);
            for node in [plane, other] {
                pieces.push(node.outline.clone().clipped(near));
            }
        }
    }

    if pieces.is_empty() {
        return String::new();
    }
    filled(&pieces, color)
}

/// The line of a side that has one polygon on its left and the other on its right. Its value at a
/// point is the distance from there.
fn shared_side(one: &ConvexPolygon, other: &ConvexPolygon) -> Option<HalfPlane> {
    let sides = |polygon: &ConvexPolygon| -> Vec<(DVec2, DVec2)> {
        let ends = polygon.corners().cycle().skip(1);
        polygon.corners().zip(ends).collect()
    };
    let is_same = |a: DVec2, b: DVec2| a.distance(b) <= SAME_CORNER;

    let other_sides = sides(other);
    for (from, to) in sides(one) {
        // Both wind the same way, so they run along it in opposite directions.
        let is_opposite = |&(start, end): &(DVec2, DVec2)| is_same(start, to) && is_same(end, from);
        if !is_same(from, to) && other_sides.iter().any(is_opposite) {
            let normal = (to - from).perp().normalize();
            return Some(HalfPlane(normal.extend(-normal.dot(from))));
        }
    }
    None
}

//! How the planes of a 3D context lie to each other on the canvas.

use multiplane_geometry::glam::DVec3;
use multiplane_geometry::{ConvexPolygon, HalfPlane};

use super::node::Node;
use super::outline::{self, distance};
use crate::area::corners;

/// Sides that are this near, in units of the canvas, are on one line. A file's coordinates have
/// steps of half of it.
const SAME_LINE: f64 = 0.02;

/// Polygons that touch for less than this meet only at a corner.
const SHORTEST_SEAM: f64 = 0.25;

/// How far a strip reaches to each side of a seam.
pub(super) const STRIP_REACH: f64 = 1.5;

/// A border that is thinner than this has a fringe in any picture, so no notch is cut under it.
const THINNEST_COVER: f64 = 1.25;

/// A plane that shows in more fragments than this is not cut by any more that hide it.
const MOST_FRAGMENTS: usize = 64;

pub(super) const EVERYWHERE: HalfPlane = HalfPlane(DVec3::Z);
const NOWHERE: HalfPlane = HalfPlane(DVec3::NEG_Z);

/// How two polygons meet.
#[expect(
    clippy::large_enum_variant,
    reason = "each is taken apart at once, and none is stored"
)]
pub(super) enum Contact {
    Apart,
    /// Along a side, with one on its left and the other on its right.
    Abutting,
    /// In this area.
    Overlapping(ConvexPolygon),
}

impl Contact {
    /// Whether there is a run of pixels that the two cover only between them.
    pub(super) fn is_seam(&self) -> bool {
        /// How many times as long as it is thick a narrow overlap is, at least.
        const SLENDER: f64 = 8.0;

        match self {
            Self::Apart => false,
            Self::Abutting => true,
            Self::Overlapping(both) => {
                let thickness = thickness(both);
                thickness < STRIP_REACH && diagonal(both) > SLENDER * thickness
            }
        }
    }
}

pub(super) fn contact(one: &ConvexPolygon, other: &ConvexPolygon) -> Contact {
    let near = near(one, other, SAME_LINE);
    if diagonal(&near) == 0.0 {
        return Contact::Apart;
    }

    let both = intersection(one, other);
    if !is_sliver(&both) {
        Contact::Overlapping(both)
    } else if diagonal(&near) >= SHORTEST_SEAM {
        Contact::Abutting
    } else {
        Contact::Apart
    }
}

/// Both must have been clipped from the same rectangle.
pub(super) fn intersection(one: &ConvexPolygon, other: &ConvexPolygon) -> ConvexPolygon {
    if other.is_empty() {
        return ConvexPolygon::default();
    }
    one.clone().clipped(other.cuts())
}

/// The part of `polygon` that is within about `reach` of `other`.
pub(super) fn near(polygon: &ConvexPolygon, other: &ConvexPolygon, reach: f64) -> ConvexPolygon {
    // Moving its sides would by itself draw a sharp corner out a long way.
    let (min, max) = corners(outline::bounds(other).inflate(reach, reach));
    polygon
        .clone()
        .clipped(outline::canvas().rectangle(min, max))
        .clipped(other.cuts().map(|side| moved_out(side, reach)))
}

pub(super) fn moved_out(mut side: HalfPlane, distance: f64) -> HalfPlane {
    side.0.z += distance * side.0.truncate().length();
    side
}

/// Whether two half-planes have one border, as far as a polygon goes.
pub(super) fn cut_alike(polygon: &ConvexPolygon, one: HalfPlane, other: HalfPlane) -> bool {
    let is_alike = |corner| (distance(one, corner) - distance(other, corner)).abs() <= SAME_LINE;
    one != EVERYWHERE && other != EVERYWHERE && polygon.corners().all(is_alike)
}

/// What can be taken from a polygon where one of its sides runs under an opaque side of `front`, as
/// at the silhouette of a solid.
pub(super) fn notches(polygon: &ConvexPolygon, front: &Node) -> Vec<ConvexPolygon> {
    let is_flush = |side: &HalfPlane| {
        let distances = || polygon.corners().map(|corner| distance(*side, corner));
        let on_line = distances().filter(|distance| distance.abs() <= SAME_LINE);
        on_line.count() >= 2 && distances().all(|distance| distance >= -SAME_LINE)
    };
    let (min, max) = corners(outline::bounds(&front.outline).inflate(STRIP_REACH, STRIP_REACH));

    let mut notches = Vec::new();
    for side in front.outline.cuts().filter(is_flush) {
        let opaque = front.opaque_depth(side);
        if opaque >= THINNEST_COVER {
            let depth = STRIP_REACH.min(opaque / 2.0);
            let band = [
                moved_out(side, STRIP_REACH),
                moved_out(side.flipped(), depth),
            ];
            let ends = front.outline.cuts().filter(|&other| other != side);
            notches.push(
                ConvexPolygon::rectangle(min, max)
                    .clipped(band)
                    .clipped(ends),
            );
        }
    }
    notches
}

/// The two halves of a strip along the seam between two polygons.
pub(super) fn strip(one: &ConvexPolygon, other: &ConvexPolygon) -> [ConvexPolygon; 2] {
    [near(one, other, STRIP_REACH), near(other, one, STRIP_REACH)]
}

fn diagonal(polygon: &ConvexPolygon) -> f64 {
    if polygon.is_empty() {
        return 0.0;
    }
    let (min, max) = polygon.bounds();
    min.distance(max)
}

/// About how wide a polygon is across its length.
pub(super) fn thickness(polygon: &ConvexPolygon) -> f64 {
    if polygon.is_empty() {
        return 0.0;
    }
    polygon.area() / diagonal(polygon).max(f64::MIN_POSITIVE)
}

/// Whether a polygon is no more than what rounding leaves along a line.
pub(super) fn is_sliver(polygon: &ConvexPolygon) -> bool {
    thickness(polygon) <= SAME_LINE / 2.0
}

/// The side of the canvas on which one plane is in front of another, as far as `overlap` goes.
pub(super) fn front_side(
    planes: &[Node],
    one: usize,
    other: usize,
    overlap: &ConvexPolygon,
) -> HalfPlane {
    let lead = HalfPlane(planes[one].depth.0 - planes[other].depth.0);

    let (min, max) = overlap.bounds();
    let reach = min.abs().max(max.abs()).max_element();
    let tolerance = f64::max(
        planes[one].depth.tolerance(reach),
        planes[other].depth.tolerance(reach),
    );

    // Where the two are coplanar, paint order decides.
    let is_level = |corner| lead.at(corner).abs() <= tolerance;
    if overlap.corners().all(is_level) {
        return if one > other { EVERYWHERE } else { NOWHERE };
    }

    if is_sliver(&overlap.clone().clipped([lead])) {
        NOWHERE
    } else if is_sliver(&overlap.clone().clipped([lead.flipped()])) {
        EVERYWHERE
    } else {
        lead
    }
}

/// Takes what `hidden` covers out of the fragments of a plane, unless they are too many.
pub(super) fn subtract(fragments: &mut Vec<ConvexPolygon>, hidden: &ConvexPolygon) {
    if fragments.len() > MOST_FRAGMENTS {
        return;
    }

    for mut fragment in std::mem::take(fragments) {
        if is_sliver(&intersection(&fragment, hidden)) {
            fragments.push(fragment);
            continue;
        }

        for side in hidden.cuts() {
            let outside = fragment.clone().clipped([side.flipped()]);
            if !is_sliver(&outside) {
                fragments.push(outside);
            }
            fragment.clip(side);
        }
    }
}

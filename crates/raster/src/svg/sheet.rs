//! The plan of a 3D context, which [`order`](super::order) makes and [`context`](super::context)
//! writes.

use multiplane_geometry::{ConvexPolygon, HalfPlane};

use super::overlap::{self, EVERYWHERE};

/// How far guests go on past their host, so that their cut edges are clear of it and of its strips.
pub(super) const MARGIN: f64 = 2.0 * overlap::STRIP_REACH;

/// Faces that are drawn together. None overlaps another.
pub(super) struct Sheet {
    pub faces: Vec<Face>,
    pub joint: Joint,
}

/// How the seams between the faces of a sheet are closed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joint {
    /// They have one alpha throughout. They are drawn opaque, with a strip of colour under each
    /// seam, and are faded together. Opaque faces need no sheet for that.
    Strips,
    /// They are added to each other, so that the two shares of a pixel make a whole one.
    Sum,
}

/// A piece in its place in the order.
pub(super) struct Face {
    pub piece: Piece,
    /// From back to front.
    pub guests: Vec<Sheet>,
    /// The line where several guests all pass through it. They are cut there together, or the lower
    /// ones would show as a fringe.
    pub common_cut: Option<HalfPlane>,
}

/// A plane, or the part of one that is a guest.
#[derive(Clone)]
pub(super) struct Piece {
    pub plane: usize,
    /// Beyond this it is cut off, or its hosts do not show it.
    pub polygon: ConvexPolygon,
    /// The lines where it passes through its hosts.
    pub cuts: Vec<HalfPlane>,
    /// What goes under its seams with faces that are drawn later.
    pub strips: Vec<Strip>,
    /// What is left out of its sides where they run under opaque ones, to leave no fringe.
    pub notches: Vec<ConvexPolygon>,
}

#[derive(Clone)]
pub(super) struct Strip {
    pub polygon: ConvexPolygon,
    /// The turn of the sheet that covers it, unless that comes after all of this context.
    pub covered_in: Option<usize>,
}

impl Piece {
    pub(super) fn whole(plane: usize, outline: &ConvexPolygon) -> Self {
        Self {
            plane,
            polygon: outline.clone(),
            cuts: Vec::new(),
            strips: Vec::new(),
            notches: Vec::new(),
        }
    }

    /// Its part on one `side`, as the guest of a host that is drawn in this turn.
    pub(super) fn in_front_of(&self, host: &Self, side: HalfPlane, turn: usize) -> Self {
        let part = |polygon| overlap::near(polygon, &host.polygon, MARGIN).clipped([side]);

        let mut cuts = self.cuts.clone();
        if side != EVERYWHERE {
            cuts.push(side);
        }

        // The host would otherwise show in a seam whose other face is still to come.
        let mut strips = Vec::new();
        for strip in &self.strips {
            let polygon = part(&strip.polygon);
            let is_covered = matches!(strip.covered_in, Some(covered_in) if covered_in <= turn);
            if !is_covered && !polygon.is_empty() {
                strips.push(Strip {
                    polygon,
                    covered_in: None,
                });
            }
        }

        Self {
            plane: self.plane,
            polygon: part(&self.polygon),
            cuts,
            strips,
            notches: self.notches.clone(),
        }
    }
}

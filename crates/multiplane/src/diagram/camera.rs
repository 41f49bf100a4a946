//! Where a diagram is seen from, and how large.

use multiplane_raster::geometry::TransformFunction::{self, RotateX, RotateY};
use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::kurbo::{Point, Rect, Size};

use super::space::{Plane, Space};
use super::{Diagram, View, without_z};
use crate::drawing::corners;

/// The share of a diagram's width that the drawing takes. Labels take the rest.
const DRAWING_SHARE: f64 = 0.85;

/// The most that the drawing's height can be, as a share of its width.
const MAX_ASPECT: f64 = 0.62;

/// The view that is taken unless a plane would show badly from there.
const USUAL_VIEW: View = View {
    yaw: 55.0,
    pitch: 20.0,
};

/// A plane shows which way it is turned while the cosine of its angle to the view lies between these.
const NEARLY_EDGE_ON: f64 = 0.35;
const NEARLY_FACE_ON: f64 = 0.75;

/// How many degrees from the usual view it is worth going to show all planes a tenth better.
const DEGREES_FOR_A_TENTH: f64 = 30.0;

/// It has no perspective of its own.
pub(super) struct Camera {
    /// From the page's space to the diagram.
    pub matrix: DMat4,
    /// Pixels of the diagram for each of the page.
    pub zoom: f64,
    /// What the planes, the drawing surface and the eye take of the diagram.
    pub bounds: Rect,
}

impl Camera {
    /// The one camera that fits all the spaces into the diagram's width.
    pub(super) fn new(spaces: &[Space], diagram: &Diagram) -> Self {
        let turn = turn(diagram.view.unwrap_or_else(|| best_view(spaces)));

        let mut min = DVec3::MAX;
        let mut max = DVec3::MIN;
        for space in spaces {
            let planes = space.planes.iter().flat_map(Plane::corners);
            for point in planes
                .chain(corners(space.surface))
                .chain(space.shown_eye())
            {
                let turned = turn.transform_point3(point);
                min = min.min(turned);
                max = max.max(turned);
            }
        }
        let extent = (max - min).max(DVec3::ONE);

        let room = f64::from(diagram.width) * DRAWING_SHARE;
        let zoom = (room / extent.x).min(room * MAX_ASPECT / extent.y);
        Self {
            matrix: DMat4::from_scale(DVec3::splat(zoom)) * DMat4::from_translation(-min) * turn,
            zoom,
            bounds: (Size::new(extent.x, extent.y) * zoom).to_rect(),
        }
    }

    /// Where a point of the page's space is in the diagram.
    pub(super) fn seen(&self, point: DVec3) -> Point {
        without_z(self.matrix.transform_point3(point))
    }

    /// How much is left of a direction's length, from 0 to 1.
    pub(super) fn foreshortening(&self, direction: DVec3) -> f64 {
        self.matrix.transform_vector3(direction).truncate().length() / self.zoom
    }
}

fn turn(view: View) -> DMat4 {
    let turns = [RotateX(-view.pitch), RotateY(-view.yaw)];
    turns.iter().map(TransformFunction::to_matrix).product()
}

/// A view near the usual one, from which no plane is edge-on, or so square on that it seems unturned.
fn best_view(spaces: &[Space]) -> View {
    let planes = spaces.iter().flat_map(|space| &space.planes);
    let mut normals: Vec<DVec3> = planes.map(Plane::normal).collect();
    normals.push(DVec3::Z);

    let mut best = USUAL_VIEW;
    let mut lowest_cost = f64::INFINITY;
    for yaw in (-70..=70).step_by(5).map(f64::from) {
        for pitch in (20..=45).step_by(5).map(f64::from) {
            let view = View { yaw, pitch };
            let toward_viewer = turn(view).row(2).truncate();

            let mut flaws = 0.0;
            for normal in &normals {
                let facing = normal.dot(toward_viewer).abs();
                flaws += (facing - facing.clamp(NEARLY_EDGE_ON, NEARLY_FACE_ON)).abs();
            }

            let detour = (yaw - USUAL_VIEW.yaw).abs() + (pitch - USUAL_VIEW.pitch).abs();
            let cost = detour + 10.0 * DEGREES_FOR_A_TENTH * flaws / (normals.len() as f64).sqrt();
            if cost < lowest_cost {
                best = view;
                lowest_cost = cost;
            }
        }
    }
    best
}

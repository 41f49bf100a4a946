//! Shows a transform one function at a time.
//!
//! Each function moves the coordinate system that those before it have made, so the box is drawn
//! after the first, after the first two, and so on. An arrow follows one point of the box through
//! each: the origin through a translation, and a corner through anything else.

use multiplane_html::anatomy::{Body, Step};
use multiplane_raster::geometry::TransformFunction::{
    Rotate, Rotate3d, RotateX, RotateY, RotateZ, Translate, Translate3d, TranslateX, TranslateY,
    TranslateZ,
};
use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::geometry::{Rotation, about};
use multiplane_raster::kurbo::{BezPath, Shape as _};

use super::marks::{Marker, in_space};
use crate::drawing::{Line, Sketch, corners};

/// An arc has a point at least this often.
const DEGREES_BETWEEN_POINTS: f64 = 4.0;

/// An arc runs this much further out than its corner, in the element's pixels, to be clear of the box.
const ARC_CLEARANCE: f64 = 7.0;

/// Of a longer turn only the end is drawn, or its arc would hide its own head.
const LONGEST_ARC: f64 = 345.0;

impl Marker<'_> {
    /// Draws the steps that `is_shown` accepts.
    pub(crate) fn steps(&mut self, body: &Body, is_shown: impl Fn(&Step) -> bool) {
        let Some(mut before) = self.unmoved(body) else {
            return;
        };
        let theme = self.sketch.theme;

        for (index, step) in body.steps.iter().enumerate() {
            let after = before * about(body.origin, step.function.to_matrix());
            let is_last = index + 1 == body.steps.len();

            if is_shown(step) {
                let mut color = theme.steps[self.steps_drawn % theme.steps.len()];
                self.steps_drawn += 1;

                let outline = self.sketch.trace(&after, &body.outline.to_path());
                let mut places = Vec::new();

                if let Some(track) = body.track.as_ref().filter(|_| step.is_offset) {
                    color = theme.blue;
                    places.extend(self.sketch.locate(&after, in_space(track.anchor)));
                } else {
                    places = self
                        .sketch
                        .arrow(&self.trajectory(body, step, &before), color);
                }
                if places.is_empty() {
                    places = Sketch::places_on(&outline);
                }
                let color = self.sketch.label_once(&step.text, places, color);

                // The last outline is the box's own, which needs none unless it has no paint.
                if !is_last {
                    self.sketch.stroke(outline, Line::Dashed, color);
                } else if !step.is_offset {
                    self.sketch.stroke(outline, Line::Thin, color);
                }
            }
            before = after;
        }
    }

    /// The way that one point of the box takes. `before` is the box's matrix without this step.
    fn trajectory(&self, body: &Body, step: &Step, before: &DMat4) -> BezPath {
        let origin = body.origin;
        let matrix = about(origin, step.function.to_matrix());
        let straight = |from: DVec3| {
            let ends = [from, matrix.project_point3(from)];
            self.sketch.trace_points(before, &ends)
        };

        // Of corners that go equally far, the last is taken, which is the top right one.
        let [top_left, top_right, bottom_right, bottom_left] = corners(body.outline.rect());
        let candidates = [bottom_left, top_left, bottom_right, top_right];

        if let Some(rotation) = rotation_of(step) {
            return longest(candidates.map(|corner| {
                self.sketch
                    .trace_points(before, &arc(corner, origin, rotation))
            }));
        }
        match step.function {
            // Seen from straight ahead, the origin may not move at all.
            TranslateZ(_) => longest(candidates.map(straight)),
            Translate3d(0.0, 0.0, _) => longest(candidates.map(straight)),
            Translate(..) | TranslateX(_) | TranslateY(_) | Translate3d(..) => straight(origin),
            _ => longest([top_left, top_right, bottom_left, bottom_right].map(straight)),
        }
    }
}

fn longest(paths: [BezPath; 4]) -> BezPath {
    let length = |path: &BezPath| path.perimeter(1.0).round() as u64;
    paths.into_iter().max_by_key(length).unwrap_or_default()
}

pub(crate) fn rotation_of(step: &Step) -> Option<Rotation> {
    let (axis, angle) = match step.function {
        Rotate(angle) | RotateZ(angle) => (DVec3::Z, angle),
        RotateX(angle) => (DVec3::X, angle),
        RotateY(angle) => (DVec3::Y, angle),
        Rotate3d(rotation) => return Some(rotation),
        _ => return None,
    };
    Some(Rotation { axis, angle })
}

/// The points that a corner passes as it turns around an origin.
fn arc(corner: DVec3, origin: DVec3, rotation: Rotation) -> Vec<DVec3> {
    let arm = corner - origin;
    let arm = arm + arm.normalize_or_zero() * ARC_CLEARANCE;

    let sweep = rotation.angle.clamp(-LONGEST_ARC, LONGEST_ARC);
    let count = (sweep.abs() / DEGREES_BETWEEN_POINTS).ceil().max(1.0);

    let mut points = Vec::new();
    for index in 0..=count as u32 {
        let angle = rotation.angle - sweep * (1.0 - f64::from(index) / count);
        let turn = Rotation { angle, ..rotation }.to_matrix();
        points.push(origin + turn.transform_vector3(arm));
    }
    points
}

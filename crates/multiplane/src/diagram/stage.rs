//! The lines of a diagram: the eye, what it sees, how far things are, and what they are called.

use multiplane_html::anatomy::{Anatomy, Body};
use multiplane_raster::Color;
use multiplane_raster::geometry::Projection;
use multiplane_raster::geometry::glam::{DVec2, DVec3};
use multiplane_raster::kurbo::{Point, Rect, Shape as _, Size, Vec2};

use super::camera::Camera;
use super::space::{Plane, Space};
use super::world::OPACITY_OF_UNSELECTED;
use super::{Diagram, names, without_z};
use crate::annotate::{Choice, MOST_MARKED, Marker, bodies, px, rotation_of};
use crate::drawing::{Line, Sketch, corners, polyline};
use crate::{Annotations, Error};

/// With more planes than this, sight lines go to the drawing surface alone, and none is measured.
const FEW_PLANES: usize = 2;

/// A plane that looks thinner than this, in pixels of the diagram, is drawn as a line.
const THINNEST: f64 = 4.0;

/// The length of an axis's arrow, when it is seen from the side.
const AXIS_LENGTH: f64 = 40.0;

/// The room that the axes take with their names.
const AXES_SIZE: Size = Size::new(120.0, 90.0);

/// From the drawing to a dimension, and from that to the next, in pixels of the diagram.
const DIMENSION_GAP: f64 = 26.0;

/// A direction of which less than this is left points too nearly at the viewer to be drawn.
const LEAST_FORESHORTENING: f64 = 0.25;

pub(super) struct Stage<'a> {
    pub space: &'a Space,
    pub anatomy: &'a Anatomy,
    pub camera: &'a Camera,
    pub sketch: Sketch,
}

impl Stage<'_> {
    pub(super) fn draw(
        mut self,
        diagram: &Diagram,
        annotations: &Annotations,
        choice: &Choice<'_>,
    ) -> Result<Sketch, Error> {
        self.draw_surface();
        self.draw_planes();

        if let Some(eye) = self.space.eye {
            self.draw_sight_lines(eye);
            self.draw_eye(eye);
        }
        if diagram.explode == 0 {
            self.draw_distances();
            self.draw_marks(annotations, choice)?;
        }

        self.name_elements(choice);
        if diagram.has_labels && (choice.named.is_empty() || choice.selected.is_some()) {
            self.name_planes(diagram, choice);
        }
        if self.sketch.label_count() > MOST_MARKED {
            return Err(Error::TooManyMarks);
        }

        self.draw_axes();
        Ok(self.sketch)
    }

    /// The planes that the diagram is about, if they are few enough to be gone into.
    fn few_planes(&self) -> Vec<&Plane> {
        let planes = self.space.planes.iter().filter(|plane| !plane.is_faint);
        let mut planes: Vec<&Plane> = planes.collect();
        if planes.len() > FEW_PLANES {
            planes.clear();
        }
        planes
    }

    fn draw_surface(&mut self) {
        let faint = self.sketch.theme.faint;
        let surface = self.space.surface;

        let mut places = Sketch::places_on(
            &self
                .sketch
                .trace(&self.camera.matrix, &surface.to_path(0.0)),
        );
        if let Some([from, to]) = self.as_line(corners(surface)) {
            self.sketch.segment(from, to, Line::Solid, faint);
            places = vec![from, to];

            for plane in &self.space.planes {
                if let Some(picture) = self.space.picture_of(plane)
                    && let Some([from, to]) = self.as_line(picture)
                {
                    self.sketch.segment(
                        from,
                        to,
                        Line::Heavy,
                        self.color_of(plane).with_alpha(0.35),
                    );
                }
            }
        }
        self.sketch.label("drawing surface", places, faint);
    }

    fn draw_planes(&mut self) {
        let space = self.space;
        let red = self.sketch.theme.red;

        // Lines have no depth, so the nearest is drawn last.
        let depth = |plane: &Plane| self.camera.matrix.transform_point3(plane.center()).z;
        let mut planes: Vec<&Plane> = space.planes.iter().collect();
        planes.sort_by(|one, other| depth(one).total_cmp(&depth(other)));

        for plane in planes {
            let matrix = self.camera.matrix * plane.matrix;
            let behind = space.part_behind_the_eye(plane);

            if let Some([from, to]) = self.as_line(plane.corners()) {
                self.sketch
                    .segment(from, to, Line::Heavy, self.color_of(plane));
                self.sketch.keep_line_clear(from, to);
                if let Some(part) = &behind {
                    self.sketch
                        .stroke(self.sketch.trace(&matrix, part), Line::Heavy, red);
                }
            } else {
                self.sketch
                    .keep_clear(self.sketch.quad(&matrix, plane.rect));
            }

            if let Some(part) = &behind {
                let places = Sketch::places_on(&self.sketch.trace(&matrix, part));
                self.sketch.label_once("behind the eye", places, red);
            }
        }
    }

    /// The ends of the line that a plane looks like, if it is nearly edge-on.
    fn as_line(&self, corners: [DVec3; 4]) -> Option<[Point; 2]> {
        let [a, b, c, d] = corners.map(|corner| self.camera.seen(corner));
        let length = |[from, to]: &[Point; 2]| from.distance_squared(*to).sqrt();

        let chords = [[a, c], [b, d], [a, b], [b, c], [c, d], [d, a]];
        let longest = chords
            .into_iter()
            .max_by(|one, other| length(one).total_cmp(&length(other)))?;
        let area = (c - a).cross(d - b).abs() / 2.0;
        if area >= THINNEST * length(&longest) {
            return None;
        }
        Some(longest)
    }

    fn color_of(&self, plane: &Plane) -> Color {
        let mut color = self.sketch.theme.ink;
        if let Some(owner) = plane.owner
            && self.anatomy.bodies[owner].color.0[3] > 0.0
        {
            color = self.anatomy.bodies[owner].color;
        }
        color.with_alpha(if plane.is_faint {
            OPACITY_OF_UNSELECTED
        } else {
            1.0
        })
    }

    fn draw_sight_lines(&mut self, eye: DVec3) {
        let space = self.space;
        let color = self.sketch.theme.amber.with_alpha(0.7);

        let mut targets: Vec<DVec3> = self
            .few_planes()
            .into_iter()
            .flat_map(Plane::corners)
            .collect();
        if targets.is_empty() {
            targets = corners(space.surface).into();
        }

        for target in targets {
            if target.z >= eye.z {
                continue;
            }

            // A sight line goes on to the surface, unless it would miss the part that is shown.
            let on_surface = eye + (target - eye) * (eye.z / (eye.z - target.z));
            let is_shown = space
                .surface
                .inflate(0.5, 0.5)
                .contains(without_z(on_surface));
            let end = if target.z > 0.0 && is_shown {
                on_surface
            } else {
                target
            };
            self.line_from_eye(eye, end, Line::Thin, color);
        }
    }

    /// Where the eye's distance is shortened, the line keeps its true direction up to the break.
    fn line_from_eye(&mut self, eye: DVec3, end: DVec3, line: Line, color: Color) {
        let mut parts = vec![[eye, end]];
        if let Some(cut) = self.space.cut {
            let at_depth = |z: f64| eye.lerp(end, (eye.z - z) / (eye.z - end.z));
            let half_gap = 3.0 / self.camera.zoom;
            parts = vec![
                [eye - DVec3::Z * cut.length, at_depth(cut.z + half_gap)],
                [at_depth(cut.z - half_gap), end],
            ];
        }

        for [from, to] in parts {
            self.sketch
                .segment(self.camera.seen(from), self.camera.seen(to), line, color);
        }
    }

    fn draw_eye(&mut self, eye: DVec3) {
        let theme = self.sketch.theme;
        let foot = eye.with_z(0.0);
        self.line_from_eye(eye, foot, Line::Dotted, theme.faint);
        self.mark_cut(foot, theme.faint);
        self.sketch.dot(self.camera.seen(foot), 2.0, theme.faint);

        let seen = self.camera.seen(self.space.shown_eye().unwrap_or(eye));
        self.sketch.ring(seen, 6.0, theme.amber);
        self.sketch.dot(seen, 2.5, theme.ink);

        let mut name = "eye".to_owned();
        if self.camera.foreshortening(DVec3::Z) < LEAST_FORESHORTENING {
            name += &format!(", at d = {}", px(eye.z));
        }
        self.sketch
            .label(name, [seen - (0.0, 5.0), seen - (5.0, 0.0)], theme.amber);
    }

    /// Breaks the line along z through a point, where the eye's distance is shortened.
    fn mark_cut(&mut self, point: DVec3, color: Color) {
        if let Some(cut) = self.space.cut
            && self.camera.foreshortening(DVec3::Z) >= LEAST_FORESHORTENING
        {
            let at = self.camera.seen(point.with_z(cut.z));
            let direction = at - self.camera.seen(point.with_z(0.0));
            self.sketch.break_mark(at, direction, color);
        }
    }

    /// Measures Z for a few planes and then d, in rows beside the drawing.
    fn draw_distances(&mut self) {
        let space = self.space;
        if self.camera.foreshortening(DVec3::Z) < LEAST_FORESHORTENING {
            return;
        }

        // The rows lie below the drawing, or in a view from above, to its side.
        let mut outward = DVec3::Y;
        if self.camera.foreshortening(outward) < 0.5 {
            outward = DVec3::X;
        }
        let planes = space.planes.iter().flat_map(Plane::corners);
        let reaches = planes
            .chain(corners(space.surface))
            .map(|point| point.dot(outward));
        let step = DIMENSION_GAP / (self.camera.zoom * self.camera.foreshortening(outward));
        let mut row = reaches.fold(f64::MIN, f64::max);

        let centers: Vec<DVec3> = self.few_planes().into_iter().map(Plane::center).collect();
        for center in centers {
            if center.z.abs() >= 0.5 {
                row += step;
                self.measure(center, outward, row, format!("Z = {}", px(center.z)));
                self.sketch
                    .dot(self.camera.seen(center), 2.0, self.sketch.theme.faint);
            }
        }

        if let Some(eye) = space.eye
            && let Some(shown) = space.shown_eye()
        {
            row += step;
            let end = self.measure(shown, outward, row, format!("d = {}", px(eye.z)));
            self.mark_cut(end, self.sketch.theme.faint);
        }
    }

    /// A dimension from the drawing surface to a point. Gives its end.
    fn measure(&mut self, point: DVec3, outward: DVec3, row: f64, text: String) -> DVec3 {
        let camera = self.camera;
        let color = self.sketch.theme.faint.with_alpha(0.7);
        let carried = |from: DVec3| from + outward * (row - from.dot(outward));

        let ends = [point, point.with_z(0.0)];
        for from in ends {
            let past = carried(from) + outward * 5.0 / camera.zoom;
            self.sketch
                .segment(camera.seen(from), camera.seen(past), Line::Thin, color);
        }

        let [from, to] = ends.map(|end| camera.seen(carried(end)));
        self.sketch.dimension(from, to, text);
        carried(point)
    }

    /// The marks that were asked for. With none, a plane that stands alone shows how it has turned.
    fn draw_marks(&mut self, annotations: &Annotations, choice: &Choice<'_>) -> Result<(), Error> {
        let mut turned = None;
        if let [only] = self.few_planes()[..]
            && let Some(owner) = only.owner
            && only.normal().z.abs() < 1.0 - 1e-6
        {
            turned = Some(&self.anatomy.bodies[owner]);
        }

        let view = self.camera.matrix * self.space.unprojection();
        let mut marker = Marker::new(&mut self.sketch, view);
        if !annotations.marks.is_empty() {
            return marker.mark_all(self.anatomy, annotations, choice);
        }
        if let Some(body) = turned
            && body.steps.len() <= MOST_MARKED
        {
            marker.steps(body, |step| rotation_of(step).is_some());
        }
        Ok(())
    }

    fn name_elements(&mut self, choice: &Choice<'_>) {
        for named in &choice.named {
            for body in bodies(self.anatomy, &named.elements).take(MOST_MARKED) {
                self.name(body, named.text);
            }
        }
    }

    fn name_planes(&mut self, diagram: &Diagram, choice: &Choice<'_>) {
        let all = &self.anatomy.bodies;
        let mut chosen: Vec<&Body> = match &choice.selected {
            Some(selected) => bodies(self.anatomy, selected).collect(),
            None => {
                let owners = self.space.planes.iter().filter_map(|plane| plane.owner);
                owners.map(|owner| &all[owner]).collect()
            }
        };
        chosen.sort_by_key(|body| body.index);
        chosen.dedup_by_key(|body| body.index);
        chosen.retain(|body| {
            !choice
                .named
                .iter()
                .any(|named| named.elements.contains(&body.index))
        });

        let names = names::of(&chosen, diagram.explode > 0, choice.selected.is_some());
        for (body, name) in chosen.into_iter().zip(names).take(MOST_MARKED + 1) {
            self.name(body, &name);
        }
    }

    /// Labels an element just inside one of its edges, where no plane hides it if that can be.
    fn name(&mut self, body: &Body, text: &str) {
        /// An edge itself may be another plane's too.
        const INSET: f64 = 0.24;

        let is_own = |plane: &&Plane| {
            plane.owner.map(|owner| self.anatomy.bodies[owner].index) == Some(body.index)
        };
        let in_space = match self.space.planes.iter().find(is_own) {
            Some(plane) => plane.matrix,
            None => self.space.unprojection() * body.to_canvas,
        };
        let matrix = self.camera.matrix * in_space;

        let [a, b, c, d] = corners(body.outline.rect());
        let middle = a.midpoint(c);
        let in_diagram = |point: DVec3| matrix.project_point3(point.lerp(middle, INSET));
        let sides = [a.midpoint(b), b.midpoint(c), c.midpoint(d), d.midpoint(a)].map(in_diagram);
        let corners = [a, b, c, d].map(in_diagram);
        if !sides.iter().chain(&corners).all(|point| point.is_finite()) {
            return;
        }

        let ink = self.sketch.theme.ink;
        for points in [sides, corners] {
            let seen = points.into_iter().filter(|&point| !self.is_hidden(point));
            let places: Vec<Point> = seen.map(without_z).collect();
            if !places.is_empty() {
                self.sketch.label_once(text, places, ink);
                return;
            }
        }

        if !self.sketch.has_label(text) {
            self.sketch.label_hidden(text, sides.map(without_z), ink);
        }
    }

    /// Whether a plane lies in front of a point of the diagram.
    fn is_hidden(&self, point: DVec3) -> bool {
        let at = DVec2::new(point.x, point.y);
        let hides = |plane: &Plane| {
            let matrix = self.camera.matrix * plane.matrix;
            let Some(projection) = Projection::new(&matrix) else {
                return false;
            };
            let is_over =
                matches!(projection.to_plane(at), Some(own) if plane.rect.contains((own.x, own.y)));
            is_over && projection.depth(&matrix).at(at) > point.z + 0.01
        };
        self.space
            .planes
            .iter()
            .filter(|plane| !plane.is_faint)
            .any(hides)
    }

    /// Draws the axes in a corner that is empty, or else beside the drawing.
    fn draw_axes(&mut self) {
        let theme = self.sketch.theme;
        let camera = self.camera;
        let drawn = camera
            .bounds
            .union(self.sketch.bounds().unwrap_or(camera.bounds));
        let surface = self.sketch.quad(&camera.matrix, self.space.surface);
        let surface = polyline(
            surface
                .corners()
                .map(|corner| Point::new(corner.x, corner.y)),
        );

        let inner = drawn.size() - AXES_SIZE;
        let shifts = [
            (0.0, 0.0),
            (0.0, inner.height),
            (inner.width, inner.height),
            (inner.width, 0.0),
        ];
        let rooms = shifts
            .map(|shift| Rect::from_origin_size(drawn.origin() + Vec2::from(shift), AXES_SIZE));
        let is_empty =
            |room: &Rect| self.sketch.is_clear(*room) && !room.overlaps(surface.bounding_box());
        let beside = rooms[0] - Vec2::new(AXES_SIZE.width, 0.0);
        let room = rooms.into_iter().find(is_empty).unwrap_or(beside);

        let axes = [
            ("x", DVec3::X, theme.red),
            ("y", DVec3::Y, theme.green),
            ("z", DVec3::Z, theme.blue),
        ];
        let arm = |direction| {
            let seen = camera.matrix.transform_vector3(direction) * AXIS_LENGTH / camera.zoom;
            Vec2::new(seen.x, seen.y)
        };
        let mut reach = Rect::ZERO;
        for (_, direction, _) in axes {
            reach = reach.union_pt(arm(direction).to_point());
        }

        let tail = room.center() - reach.center().to_vec2();
        for (name, direction, color) in axes {
            let arrow = polyline([tail, tail + arm(direction)]);
            if !self.sketch.arrow(&arrow, color).is_empty() {
                self.sketch.label(name, [tail + arm(direction)], color);
            }
        }
    }
}

//! Each kind of mark but the steps of a transform.

use multiplane_html::anatomy::{Anatomy, Body, Track};
use multiplane_raster::geometry::ConvexPolygon;
use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::kurbo::{Circle, Point, Rect, Shape as _};

use super::{Annotations, Choice, MOST_MARKED, Mark, bodies, subtrees};
use crate::Error;
use crate::drawing::{Line, Sketch, corners};

/// How much of its box's colour a ghost has.
const GHOST_ALPHA: f32 = 0.16;

const DOT_RADIUS: f64 = 3.5;

/// How far a dimension stands from what it measures, in CSS pixels.
const DIMENSION_GAP: f64 = 14.0;

/// Draws the marks of elements.
pub(crate) struct Marker<'a> {
    pub(super) sketch: &'a mut Sketch,
    /// From the page's canvas to the sketch.
    pub(super) view: DMat4,
    /// Each takes the next colour.
    pub(super) steps_drawn: usize,
}

impl<'a> Marker<'a> {
    pub(crate) fn new(sketch: &'a mut Sketch, view: DMat4) -> Self {
        Self {
            sketch,
            view,
            steps_drawn: 0,
        }
    }

    pub(crate) fn mark_all(
        &mut self,
        anatomy: &Anatomy,
        annotations: &Annotations,
        choice: &Choice<'_>,
    ) -> Result<(), Error> {
        let is_subject = |body: &Body| match choice.selected {
            Some(_) => choice.is_selected(body),
            None => body.is_visible && has_something_to_show(body, annotations),
        };
        let subjects: Vec<&Body> = anatomy
            .bodies
            .iter()
            .filter(|body| is_subject(body))
            .collect();
        if subjects.len() > MOST_MARKED {
            return Err(Error::TooManyMarks);
        }

        let inside = subtrees(anatomy, is_subject);
        let covered = anatomy
            .bodies
            .iter()
            .zip(inside)
            .filter(|(_, inside)| *inside);
        for (body, _) in covered.take(MOST_MARKED) {
            self.sketch.keep_clear(self.quad(body));
        }

        for body in &subjects {
            self.mark(body, annotations)?;
        }
        if annotations.has(Mark::Origin) {
            self.perspective_origins(anatomy, &subjects, choice);
        }
        Ok(())
    }

    fn mark(&mut self, body: &Body, annotations: &Annotations) -> Result<(), Error> {
        if annotations.has(Mark::Ghost) {
            self.ghost(body);
        }
        if annotations.has(Mark::Boxes) {
            self.boxes(body);
        }
        if annotations.has(Mark::Path) {
            self.path(body);
        }
        if annotations.has(Mark::Steps) {
            if self.sketch.label_count() + body.steps.len() > MOST_MARKED {
                return Err(Error::TooManyMarks);
            }
            self.steps(body, |_| true);
        }
        if annotations.has(Mark::Sizes) {
            self.sizes(body);
        }
        if annotations.has(Mark::Gradient) {
            self.gradient_line(body);
        }
        if annotations.has(Mark::Origin) {
            self.origins(body, annotations.has(Mark::Ghost));
        }
        Ok(())
    }

    /// Gives elements the labels that were asked for.
    pub(crate) fn name_all(&mut self, anatomy: &Anatomy, choice: &Choice<'_>) {
        for named in &choice.named {
            for body in bodies(anatomy, &named.elements).take(MOST_MARKED) {
                let outline = self
                    .sketch
                    .trace(&self.placed(body), &body.outline.to_path());
                let color = self.sketch.theme.ink;
                self.sketch
                    .label_once(named.text, Sketch::places_on(&outline), color);
                self.sketch.keep_clear(self.quad(body));
            }
        }
    }

    pub(super) fn placed(&self, body: &Body) -> DMat4 {
        self.view * body.to_canvas
    }

    pub(super) fn unmoved(&self, body: &Body) -> Option<DMat4> {
        Some(self.view * body.untransformed?)
    }

    fn quad(&self, body: &Body) -> ConvexPolygon {
        self.sketch.quad(&self.placed(body), body.outline.rect())
    }

    pub(crate) fn ghost(&mut self, body: &Body) {
        let Some(unmoved) = self.unmoved(body) else {
            return;
        };
        if unmoved.abs_diff_eq(self.placed(body), 1e-6) {
            return;
        }

        let faint = self.sketch.theme.faint;
        let outline = self.sketch.trace(&unmoved, &body.outline.to_path());
        let is_whole = corners(body.outline.rect())
            .iter()
            .all(|&corner| self.sketch.locate(&unmoved, corner).is_some());

        if self.sketch.stroke(outline.clone(), Line::Dashed, faint) && is_whole {
            let color = if body.color.0[3] > 0.0 {
                body.color
            } else {
                faint
            };
            self.sketch
                .tint(outline, &self.quad(body), color.with_alpha(GHOST_ALPHA));
        }
    }

    fn origins(&mut self, body: &Body, has_ghost: bool) {
        let red = self.sketch.theme.red;
        let placed = self.placed(body);

        if let Some(track) = &body.track
            && let Some(anchor) = self.sketch.locate(&placed, in_space(track.anchor))
        {
            self.sketch.dot(anchor, DOT_RADIUS, red);
            self.sketch.label_once("anchor point", [anchor], red);

            // The transform origin then matters only to the other steps.
            if body.steps.len() == 1 || in_space(track.anchor) == body.origin {
                return;
            }
        }
        if body.steps.is_empty() {
            return;
        }

        if has_ghost
            && let Some(unmoved) = self.unmoved(body)
            && let Some(before) = self.sketch.locate(&unmoved, body.origin)
        {
            self.sketch.ring(before, DOT_RADIUS, red);
        }
        if let Some(origin) = self.sketch.locate(&placed, body.origin) {
            self.sketch.dot(origin, DOT_RADIUS, red);
            self.sketch.label_once("transform-origin", [origin], red);
        }
    }

    /// Those of the subjects and of the elements around them.
    fn perspective_origins(&mut self, anatomy: &Anatomy, subjects: &[&Body], choice: &Choice<'_>) {
        const ARM: f64 = 8.0;

        let mut is_wanted = vec![choice.selected.is_none(); anatomy.bodies.len()];
        for (index, body) in anatomy.bodies.iter().enumerate().rev() {
            is_wanted[index] |= subjects.iter().any(|subject| subject.index == body.index);
            if let Some(parent) = body.parent {
                is_wanted[parent] |= is_wanted[index];
            }
        }

        let amber = self.sketch.theme.amber;
        let viewers = anatomy
            .bodies
            .iter()
            .zip(is_wanted)
            .filter(|(body, _)| body.eye.is_some());
        for (body, is_wanted) in viewers.take(MOST_MARKED) {
            if is_wanted
                && let Some(eye) = body.eye
                && let Some(foot) = self.sketch.locate(&self.placed(body), eye.with_z(0.0))
            {
                self.sketch
                    .segment(foot - (ARM, 0.0), foot + (ARM, 0.0), Line::Solid, amber);
                self.sketch
                    .segment(foot - (0.0, ARM), foot + (0.0, ARM), Line::Solid, amber);
                self.sketch.label_once("perspective-origin", [foot], amber);
            }
        }
    }

    fn path(&mut self, body: &Body) {
        let Some(track) = &body.track else {
            return;
        };
        let Some(unmoved) = self.unmoved(body) else {
            return;
        };
        let theme = self.sketch.theme;

        // A ray's size is the same in every direction, and the circle shows which side gives it.
        if let Some(radius) = track.ray_radius {
            let circle = Circle::new(track.start, radius).to_path(0.1);
            let circle = self.sketch.trace(&unmoved, &circle);
            self.sketch.stroke(circle, Line::Dotted, theme.faint);
        }

        let path = self.sketch.trace(&unmoved, &track.path);
        let places = Sketch::places_on(&path);
        if self.sketch.stroke(path, Line::Dashed, theme.blue) {
            self.sketch.label_once("offset-path", places, theme.blue);
        }
        if let Some(start) = self.sketch.locate(&unmoved, in_space(track.start)) {
            self.sketch.ring(start, DOT_RADIUS, theme.blue);
        }
    }

    fn boxes(&mut self, body: &Body) {
        let theme = self.sketch.theme;

        if let Some(unmoved) = self.unmoved(body) {
            let mut frame = |rect: Rect, name: &str| {
                let outline = self.sketch.trace(&unmoved, &rect.to_path(0.0));
                let places = Sketch::places_on(&outline);
                if self.sketch.stroke(outline, Line::Dotted, theme.faint) {
                    self.sketch.label_once(name, places, theme.faint);
                }
            };

            if let Some(track) = &body.track {
                frame(track.container, "containing block");
            }
            if body.steps.iter().any(|step| !step.is_offset) {
                frame(
                    body.reference,
                    &format!("reference box: {}", body.reference_name),
                );
            }
        }

        for (property, clip) in &body.clips {
            let outline = self.sketch.trace(&self.placed(body), clip);
            self.sketch
                .label_once(property, Sketch::places_on(&outline), theme.green);
            self.sketch.stroke(outline, Line::Dashed, theme.green);
        }
    }

    fn sizes(&mut self, body: &Body) {
        if let Some(track) = &body.track {
            if let Some(unmoved) = self.unmoved(body) {
                self.start_of_path(&unmoved, track);
            }
            return;
        }

        let placed = self.placed(body);
        let [top_left, top_right, _, bottom_left] = corners(body.outline.rect());
        self.measure(&placed, [top_left, top_right], DVec3::NEG_Y);
        self.measure(&placed, [top_left, bottom_left], DVec3::NEG_X);
    }

    /// How far that is from the sides of the containing block.
    fn start_of_path(&mut self, matrix: &DMat4, track: &Track) {
        let corner = in_space(track.container.origin());
        let start = in_space(track.start);
        let faint = self.sketch.theme.faint;

        for (foot, outward) in [
            (start.with_y(corner.y), DVec3::NEG_Y),
            (start.with_x(corner.x), DVec3::NEG_X),
        ] {
            self.measure(matrix, [corner, foot], outward);
            let guide = self.sketch.trace_points(matrix, &[foot, start]);
            self.sketch.stroke(guide, Line::Dotted, faint);
        }
    }

    /// A dimension beside the line between two points, with the lines that carry them out to it.
    fn measure(&mut self, matrix: &DMat4, ends: [DVec3; 2], outward: DVec3) {
        let length = ends[0].distance(ends[1]);
        let faint = self.sketch.theme.faint;

        let mut carried = Vec::new();
        for end in ends {
            if let Some(point) = self.sketch.locate(matrix, end)
                && let Some(beyond) = self.sketch.locate(matrix, end + outward * 0.01)
                && beyond != point
            {
                let step = (beyond - point) / (beyond - point).hypot2().sqrt();
                carried.push([
                    point + step * 2.0,
                    point + step * DIMENSION_GAP,
                    point + step * 18.0,
                ]);
            }
        }

        if let [first, second] = carried[..]
            && length >= 0.5
        {
            for [near, _, far] in [first, second] {
                self.sketch.segment(near, far, Line::Thin, faint);
            }
            self.sketch.dimension(first[1], second[1], px(length));
        }
    }

    fn gradient_line(&mut self, body: &Body) {
        let Some((line, area)) = body.gradient_line else {
            return;
        };
        let placed = self.placed(body);
        let theme = self.sketch.theme;
        let [start, end] = [line.p0, line.p1].map(in_space);

        let shaft = self.sketch.trace_points(&placed, &[start, end]);
        let places = self.sketch.arrow(&shaft, theme.blue);
        self.sketch.label_once("gradient line", places, theme.blue);

        // Each end lies on the perpendicular through the corner that is furthest that way.
        for (point, name) in [(start, "starting point"), (end, "ending point")] {
            let outward = point - start.midpoint(end);
            let by_reach = |a: &DVec3, b: &DVec3| a.dot(outward).total_cmp(&b.dot(outward));
            let corner = corners(area).into_iter().max_by(by_reach).unwrap_or(point);

            let overshoot = (point - corner).normalize_or_zero() * DIMENSION_GAP;
            let ends = [corner - overshoot, point + overshoot];
            let perpendicular = self.sketch.trace_points(&placed, &ends);
            self.sketch.stroke(perpendicular, Line::Dashed, theme.green);

            if let Some(seen) = self.sketch.locate(&placed, point) {
                self.sketch.dot(seen, DOT_RADIUS - 1.0, theme.red);
                self.sketch.label_once(name, [seen], theme.red);
            }
        }
    }
}

/// Whether an element is marked when none is selected.
fn has_something_to_show(body: &Body, annotations: &Annotations) -> bool {
    let shows_transforms = [
        Mark::Ghost,
        Mark::Origin,
        Mark::Steps,
        Mark::Boxes,
        Mark::Sizes,
    ];
    let is_clipped = |(property, _): &(&str, _)| *property != "overflow";

    (!body.steps.is_empty() && shows_transforms.iter().any(|&mark| annotations.has(mark)))
        || (body.track.is_some() && annotations.has(Mark::Path))
        || (body.clips.iter().any(is_clipped) && annotations.has(Mark::Boxes))
        || (body.gradient_line.is_some() && annotations.has(Mark::Gradient))
}

pub(super) fn in_space(point: Point) -> DVec3 {
    DVec3::new(point.x, point.y, 0.0)
}

/// A length, to a tenth of a pixel.
pub(crate) fn px(length: f64) -> String {
    format!("{}px", (length * 10.0).round() / 10.0 + 0.0)
}

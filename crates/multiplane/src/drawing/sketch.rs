//! Lines over a picture, and the labels that they ask for.

use multiplane_raster::geometry::ConvexPolygon;
use multiplane_raster::geometry::glam::{DMat4, DVec2, DVec3};
use multiplane_raster::kurbo::{
    self, Affine, BezPath, Cap, Circle, Join, PathEl, Point, Rect, Shape as _, Stroke, Vec2,
};
use multiplane_raster::{Color, FillRule, Picture, PictureBuilder, Shape, matrix_from_affine};

use super::Theme;
use super::labels::{Label, Pointing};
use super::trace::FLATNESS;

const ARROW_LENGTH: f64 = 9.0;
const ARROW_WIDTH: f64 = 7.0;

/// How much wider a line's halo is than the line, and how much it hides.
const HALO_WIDTH: f64 = 1.5;
const HALO_ALPHA: f32 = 0.6;

/// The kinds of line, as in technical drawing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Line {
    Solid,
    /// What is not there, or not yet.
    Dashed,
    /// What other things are measured in.
    Dotted,
    /// A line of construction.
    Thin,
    /// A plane that is seen edge-on.
    Heavy,
}

impl Line {
    fn pen(self) -> Stroke {
        let pen = |width| {
            Stroke::new(width)
                .with_join(Join::Round)
                .with_caps(Cap::Butt)
        };
        match self {
            Self::Solid => pen(1.5),
            Self::Dashed => pen(1.5).with_dashes(0.0, [5.0, 4.0]),
            Self::Dotted => pen(1.0).with_dashes(0.0, [2.0, 3.0]),
            Self::Thin => pen(0.75),
            Self::Heavy => pen(4.0),
        }
    }

    fn has_halo(self) -> bool {
        matches!(self, Self::Solid | Self::Dashed)
    }
}

pub(crate) struct Sketch {
    pub theme: Theme,
    /// Nothing is drawn outside it.
    pub(super) limit: Rect,
    /// From back to front: tints, the halos of lines, the lines, and points.
    tints: PictureBuilder,
    halos: PictureBuilder,
    lines: PictureBuilder,
    points: PictureBuilder,
    /// The lines so far. One that several elements share is drawn once.
    drawn: Vec<(BezPath, Line)>,
    pub(super) labels: Vec<Label>,
    /// What no label may cover.
    pub(super) subjects: Vec<ConvexPolygon>,
}

impl Sketch {
    pub(crate) fn new(theme: Theme, limit: Rect) -> Self {
        Self {
            theme,
            limit,
            tints: PictureBuilder::new(),
            halos: PictureBuilder::new(),
            lines: PictureBuilder::new(),
            points: PictureBuilder::new(),
            drawn: Vec::new(),
            labels: Vec::new(),
            subjects: Vec::new(),
        }
    }

    /// All but its labels.
    pub(super) fn picture(&self) -> Picture {
        let mut all = PictureBuilder::new();
        for part in [&self.tints, &self.halos, &self.lines, &self.points] {
            all.append(&mut part.clone());
        }
        all.finish()
    }

    pub(crate) fn bounds(&self) -> Option<Rect> {
        self.lines.bounds()
    }

    pub(crate) fn label_count(&self) -> usize {
        self.labels.len()
    }

    /// Says whether the line is one that was not there yet.
    pub(crate) fn stroke(&mut self, path: BezPath, line: Line, color: Color) -> bool {
        let is_drawn = |(other, kind): &(BezPath, Line)| *kind == line && is_same(other, &path);
        if path.is_empty() || self.drawn.iter().any(is_drawn) {
            return false;
        }

        let mut pen = line.pen();
        self.lines.fill(Shape::stroked(path.clone(), &pen), color);
        if line.has_halo() {
            pen.width += HALO_WIDTH;
            pen.dash_pattern.clear();
            let halo = Shape::stroked(path.clone(), &pen);
            self.halos
                .fill(halo, self.theme.paper.with_alpha(HALO_ALPHA));
        }

        self.drawn.push((path, line));
        true
    }

    pub(crate) fn segment(&mut self, from: Point, to: Point, line: Line, color: Color) {
        self.stroke(polyline([from, to]), line, color);
    }

    /// Fills a path, apart from where `front` lies.
    pub(crate) fn tint(&mut self, path: BezPath, front: &ConvexPolygon, color: Color) {
        let outline = polyline(front.corners().map(to_point));
        let bounds = path.bounding_box();
        if front.is_empty() || !bounds.overlaps(outline.bounding_box()) {
            self.tints.fill(path, color);
            return;
        }

        let mut rest = bounds.inflate(1.0, 1.0).to_path(0.0);
        rest.extend(outline);
        self.tints.push_clip(Shape::path(rest, FillRule::EvenOdd));
        self.tints.fill(path, color);
        self.tints.pop();
    }

    /// Draws an arrow along a path of lines, and gives places for its label. One that is too short
    /// to have a head is left out, and has none.
    pub(crate) fn arrow(&mut self, path: &BezPath, color: Color) -> Vec<Point> {
        let length = path.perimeter(FLATNESS);
        if length < ARROW_LENGTH {
            return Vec::new();
        }
        let tip = point_along(path, length);
        let base = point_along(path, length - ARROW_LENGTH);

        // The shaft stops inside the head, or it would blunt the tip.
        let shaft = first_part(path, length - ARROW_LENGTH * 0.8);
        if self.stroke(shaft, Line::Solid, color) {
            self.head(tip, tip - base, 1.0, color);
        }
        [0.5, 0.35, 0.65, 0.2, 0.8]
            .map(|share| point_along(path, length * share))
            .into()
    }

    fn head(&mut self, tip: Point, direction: Vec2, size: f64, color: Color) {
        let along = direction / direction.hypot2().sqrt() * size;
        let base = tip - along * ARROW_LENGTH;
        let across = along.turn_90() * ARROW_WIDTH / 2.0;

        let mut head = polyline([tip, base + across, base - across]);
        head.close_path();
        let pen = Stroke::new(HALO_WIDTH).with_join(Join::Round);
        let halo = self.theme.paper.with_alpha(HALO_ALPHA);
        self.halos.fill(Shape::stroked(head.clone(), &pen), halo);
        self.lines.fill(head, color);
    }

    /// A line with a head at each end, and its value.
    pub(crate) fn dimension(&mut self, from: Point, to: Point, text: String) {
        const HEAD_SIZE: f64 = 0.75;

        let color = self.theme.faint;
        if !self.stroke(polyline([from, to]), Line::Thin, color) {
            return;
        }
        if from.distance_squared(to) > 4.0 * ARROW_LENGTH * ARROW_LENGTH {
            self.head(to, to - from, HEAD_SIZE, color);
            self.head(from, from - to, HEAD_SIZE, color);
        }

        self.labels.push(Label {
            text,
            anchors: [0.5, 0.3, 0.7].map(|share| from.lerp(to, share)).into(),
            color: self.theme.ink,
            pointing: Pointing::Along(to - from),
        });
    }

    /// The mark of a line that is drawn shorter than it is: a gap between two slashes.
    pub(crate) fn break_mark(&mut self, at: Point, direction: Vec2, color: Color) {
        let along = direction / direction.hypot2().sqrt();
        let slash = along.turn_90() * 7.0 + along * 3.0;
        let [before, after] = [at - along * 3.0, at + along * 3.0];

        let gap = polyline([before - slash, before + slash, after + slash, after - slash]);
        self.points.fill(gap, self.theme.paper);
        for middle in [before, after] {
            let path = polyline([middle - slash, middle + slash]);
            self.points
                .fill(Shape::stroked(path, &Line::Solid.pen()), color);
        }
    }

    pub(crate) fn dot(&mut self, at: Point, radius: f64, color: Color) {
        self.points
            .fill(Circle::new(at, radius + 1.0), self.theme.paper);
        self.points.fill(Circle::new(at, radius), color);
    }

    pub(crate) fn ring(&mut self, at: Point, radius: f64, color: Color) {
        self.points.fill(Circle::new(at, radius), color);
        self.points
            .fill(Circle::new(at, radius - 1.25), self.theme.paper);
    }

    /// Asks for a label that points at one of `anchors`. With none, there is nothing to point at.
    pub(crate) fn label(
        &mut self,
        text: impl Into<String>,
        anchors: impl Into<Vec<Point>>,
        color: Color,
    ) {
        let label = Label {
            text: text.into(),
            anchors: anchors.into(),
            color,
            pointing: Pointing::Beside,
        };
        if !label.anchors.is_empty() && !label.text.trim().is_empty() {
            self.labels.push(label);
        }
    }

    /// The same, for a name that several things have. One label serves, beside any of them, and
    /// its colour is returned.
    pub(crate) fn label_once(
        &mut self,
        text: &str,
        anchors: impl Into<Vec<Point>>,
        color: Color,
    ) -> Color {
        /// More than this would only make the search for a place longer.
        const MOST_ANCHORS: usize = 48;

        let Some(label) = self.labels.iter_mut().find(|label| label.text == text) else {
            self.label(text, anchors, color);
            return color;
        };
        if label.anchors.len() < MOST_ANCHORS {
            label.anchors.extend(anchors.into());
        }
        label.color
    }

    pub(crate) fn has_label(&self, text: &str) -> bool {
        self.labels.iter().any(|label| label.text == text)
    }

    /// Asks for a label of something that cannot be seen.
    pub(crate) fn label_hidden(&mut self, text: &str, anchors: [Point; 4], color: Color) {
        if !text.trim().is_empty() {
            self.labels.push(Label {
                text: text.into(),
                anchors: anchors.into(),
                color,
                pointing: Pointing::Hidden,
            });
        }
    }

    /// Keeps labels off a polygon.
    pub(crate) fn keep_clear(&mut self, polygon: ConvexPolygon) {
        if !polygon.is_empty() {
            self.subjects.push(polygon);
        }
    }

    /// Keeps labels off a heavy line.
    pub(crate) fn keep_line_clear(&mut self, from: Point, to: Point) {
        let along = to - from;
        let across = along.turn_90() / along.hypot2().sqrt() * Line::Heavy.pen().width;
        let frame = Affine::new([along.x, along.y, across.x, across.y, from.x, from.y]);
        self.keep_clear(self.quad(&matrix_from_affine(frame), Rect::new(0.0, -0.5, 1.0, 0.5)));
    }

    /// Whether no line and no subject touches a rectangle.
    pub(crate) fn is_clear(&self, rect: Rect) -> bool {
        let within = Self::new(self.theme, rect);
        let is_crossed =
            |(path, _): &(BezPath, Line)| !within.trace(&DMat4::IDENTITY, path).is_empty();
        let is_covered = |subject| super::labels::overlaps(subject, rect);
        !self.drawn.iter().any(is_crossed) && !self.subjects.iter().any(is_covered)
    }

    /// Places along a path that a label can point at.
    pub(crate) fn places_on(path: &BezPath) -> Vec<Point> {
        // A prime number of them keeps clear of the corners of a square.
        const COUNT: u32 = 13;

        let mut lines = BezPath::new();
        kurbo::flatten(path, 1.0 / 4.0, |element| lines.push(element));
        let step = lines.perimeter(FLATNESS) / f64::from(COUNT);
        if step == 0.0 {
            return Vec::new();
        }
        (0..COUNT)
            .map(|index| point_along(&lines, step * (f64::from(index) + 0.5)))
            .collect()
    }
}

fn to_point(vector: DVec2) -> Point {
    Point::new(vector.x, vector.y)
}

fn is_same(one: &BezPath, other: &BezPath) -> bool {
    let ends = |element: &PathEl| element.end_point().unwrap_or_default();
    let mut pairs = one.elements().iter().zip(other.elements());
    one.elements().len() == other.elements().len()
        && pairs.all(|(a, b)| ends(a).distance_squared(ends(b)) < 0.01)
}

/// The start of a path of lines, up to a length.
fn first_part(path: &BezPath, mut length: f64) -> BezPath {
    let mut part = BezPath::new();
    for segment in path.segments() {
        let kurbo::CubicBez { p0, p3, .. } = segment.to_cubic();
        if part.elements().last().and_then(PathEl::end_point) != Some(p0) {
            part.move_to(p0);
        }

        let own = p0.distance_squared(p3).sqrt();
        if own > length {
            part.line_to(p0.lerp(p3, length / own));
            break;
        }
        part.line_to(p3);
        length -= own;
    }
    part
}

fn point_along(path: &BezPath, length: f64) -> Point {
    let part = first_part(path, length);
    let end = part.elements().last().and_then(PathEl::end_point);
    end.unwrap_or_default()
}

/// The corners of a rectangle in the plane z = 0, clockwise from its top left.
pub(crate) fn corners(rect: Rect) -> [DVec3; 4] {
    [
        DVec3::new(rect.x0, rect.y0, 0.0),
        DVec3::new(rect.x1, rect.y0, 0.0),
        DVec3::new(rect.x1, rect.y1, 0.0),
        DVec3::new(rect.x0, rect.y1, 0.0),
    ]
}

pub(crate) fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let mut path = BezPath::new();
    for point in points {
        if path.elements().is_empty() {
            path.move_to(point);
        } else {
            path.line_to(point);
        }
    }
    path
}

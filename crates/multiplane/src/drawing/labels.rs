//! Finds each label a place, and draws a line from there to what it names.
//!
//! A label never covers another, nor a subject. Each in turn tries rings of places around its
//! anchors, and takes the free one that costs least. A cost is a distance in CSS pixels: how much
//! further the label would rather go than do that.

use multiplane_raster::geometry::glam::{DVec2, DVec3};
use multiplane_raster::geometry::{ConvexPolygon, HalfPlane, sin_cos_degrees};
use multiplane_raster::kurbo::{Affine, Circle, Line, Point, Rect, Size, Stroke, Vec2};
use multiplane_raster::{Color, Effects, Picture, PictureBuilder, Shape};

use super::clutter::Clutter;
use super::{Sketch, lettering, polyline};
use crate::{Error, Page};

/// The nearest that a label comes to its anchor. There it needs no line.
const FIRST_GAP: f64 = 7.0;

/// Each ring is this much further out than the last, and a step more.
const RING_GROWTH: f64 = 1.15;
const RING_STEP: f64 = 6.0;

const DEGREES_BETWEEN_PLACES: usize = 15;

/// The room that a label keeps around itself.
const CLEARANCE: f64 = 3.0;

/// For lying on any line at all, and for each further pixel of edges.
const LINE_COST: f64 = 70.0;
const EDGE_PIXEL_COST: f64 = 0.4;

/// For lying wholly on an even area of the picture.
const INK_COST: f64 = 45.0;

/// For a label's line that runs through another label, or crosses another's line.
const THROUGH_LABEL_COST: f64 = 400.0;
const CROSSING_COST: f64 = 80.0;

/// For each step of a label's line that lies on an edge, so that it does not run along one.
const ALONG_EDGE_COST: f64 = 4.0;
const LEADER_STEP: f64 = 5.0;

/// How much of a dimension shows on the two sides of a label that sits on it, at least.
const SHOWN_OF_DIMENSION: f64 = 36.0;

/// For each place in its list that an anchor comes after the first.
const LATER_ANCHOR_COST: f64 = 0.25;

pub(super) struct Label {
    pub text: String,
    /// The points of what it names, the best first.
    pub anchors: Vec<Point>,
    pub color: Color,
    pub pointing: Pointing,
}

/// How a label shows what it belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pointing {
    /// It stands beside an anchor, or has a line to one.
    Beside,
    /// The same, with the dashed line that technical drawing has for what is hidden.
    Hidden,
    /// It sits on a dimension with this run, if that is long enough.
    Along(Vec2),
}

/// The part of the canvas that labels had better stay in.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub rect: Rect,
    /// For each pixel that a label sticks out by.
    pub cost_of_leaving: f64,
}

#[derive(Clone, Copy)]
struct Place {
    rect: Rect,
    /// From the anchor to the nearest point of the label.
    leader: Line,
}

/// The labels of a sketch, with their lines.
pub(super) fn lay_out(
    sketch: &Sketch,
    clutter: &Clutter,
    room: Room,
    page: &Page,
) -> Result<Picture, Error> {
    let labels = &sketch.labels;
    let texts = labels
        .iter()
        .map(|label| (label.text.as_str(), label.color));
    let plates = lettering::set(texts, sketch.theme.paper, page)?;

    // Those with the least choice go first.
    let mut waiting: Vec<(&Label, Picture)> = labels.iter().zip(plates).collect();
    waiting.sort_by_key(|(label, _)| label.anchors.len());

    let mut board = Board {
        sketch,
        clutter,
        room,
        placed: Vec::new(),
    };
    let mut lines = PictureBuilder::new();
    let mut words = PictureBuilder::new();
    for (label, plate) in waiting {
        let place = board.best_place(label, plate.bounds().size());
        board.placed.push(place);

        let Line { p0, p1 } = place.leader;
        if p0.distance_squared(p1).sqrt() > FIRST_GAP + RING_STEP / 2.0 {
            let mut pen = Stroke::new(0.75);
            if label.pointing == Pointing::Hidden {
                pen = pen.with_dashes(0.0, [3.0, 2.0]);
            }

            // A mid-tone shows on any page that a transparent picture is put on.
            let theme = sketch.theme;
            let color = if label.color == theme.ink {
                theme.faint
            } else {
                label.color
            };
            lines.fill(Shape::stroked(polyline([p0, p1]), &pen), color);
            lines.fill(Circle::new(p0, 1.75), color);
        }

        let shift = (place.rect.origin() - plate.bounds().origin()).round();
        words.group(plate, Affine::translate(shift), Effects::default());
    }

    lines.append(&mut words);
    Ok(lines.finish())
}

/// What the next label has to keep clear of.
struct Board<'a> {
    sketch: &'a Sketch,
    clutter: &'a Clutter,
    room: Room,
    placed: Vec<Place>,
}

impl Board<'_> {
    /// The search ends, because all that is in the way is finite and a ring costs its gap.
    fn best_place(&self, label: &Label, size: Size) -> Place {
        if let Some(place) = self.place_on_dimension(label, size) {
            return place;
        }

        let mut best = place_beside(label.anchors[0], size, FIRST_GAP, 0);
        let mut lowest_cost = f64::MAX;

        let mut gap = FIRST_GAP;
        while gap < lowest_cost {
            for (rank, &anchor) in (0..).zip(&label.anchors) {
                for degrees in (0..360).step_by(DEGREES_BETWEEN_PLACES) {
                    let place = place_beside(anchor, size, gap, degrees);
                    let cost = gap + LATER_ANCHOR_COST * f64::from(rank) + self.cost_of_rect(place);
                    if cost >= lowest_cost || !self.is_free(place.rect) {
                        continue;
                    }

                    let cost = cost + self.cost_of_leaders(place);
                    if cost < lowest_cost {
                        best = place;
                        lowest_cost = cost;
                    }
                }
            }
            gap = gap * RING_GROWTH + RING_STEP;
        }
        best
    }

    fn place_on_dimension(&self, label: &Label, size: Size) -> Option<Place> {
        let Pointing::Along(run) = label.pointing else {
            return None;
        };
        let hidden_share = (size.width / run.x.abs()).min(size.height / run.y.abs());
        let shown = run.hypot2().sqrt() * (1.0 - hidden_share);
        if shown < SHOWN_OF_DIMENSION {
            return None;
        }

        let middle = label.anchors[0];
        let place = Place {
            rect: Rect::from_center_size(middle, size),
            leader: Line::new(middle, middle),
        };
        Some(place).filter(|place| self.is_free(place.rect))
    }

    fn is_free(&self, rect: Rect) -> bool {
        let cleared = rect.inflate(CLEARANCE, CLEARANCE);
        let is_on_label = |other: &Place| other.rect.overlaps(cleared);
        let is_on_subject = |subject| overlaps(subject, cleared);
        !self.placed.iter().any(is_on_label) && !self.sketch.subjects.iter().any(is_on_subject)
    }

    fn cost_of_rect(&self, Place { rect, .. }: Place) -> f64 {
        let counts = self.clutter.within(rect.inflate(1.0, 1.0));
        let mut cost = INK_COST * f64::from(counts.ink) / rect.area().max(1.0);
        if counts.edges > 0 {
            cost += LINE_COST + EDGE_PIXEL_COST * f64::from(counts.edges);
        }

        let room = self.room.rect;
        let grown = room.union(rect).size() - room.size();
        cost + self.room.cost_of_leaving * (grown.width + grown.height)
    }

    fn cost_of_leaders(&self, place: Place) -> f64 {
        let mut cost = 0.0;

        let Line { p0, p1 } = place.leader;
        let steps = (p0.distance_squared(p1).sqrt() / LEADER_STEP).floor();
        for step in 1..steps as u32 {
            let spot = Rect::from_center_size(p0.lerp(p1, f64::from(step) / steps), (3.0, 3.0));
            if self.clutter.within(spot).edges > 0 {
                cost += ALONG_EDGE_COST;
            }
        }

        for other in &self.placed {
            if runs_through(place.leader, other.rect) || runs_through(other.leader, place.rect) {
                cost += THROUGH_LABEL_COST;
            }
            let is_near = place.leader.p0.distance_squared(other.leader.p0) < FIRST_GAP * FIRST_GAP;
            if is_near || cross(place.leader, other.leader) {
                cost += CROSSING_COST;
            }
        }
        cost
    }
}

/// The place whose nearest point is `gap` from the anchor, so many degrees clockwise from above it.
fn place_beside(anchor: Point, size: Size, gap: f64, degrees: i32) -> Place {
    let (sin, cos) = sin_cos_degrees(degrees.into());
    let direction = Vec2::new(sin, -cos);
    let touch = anchor + direction * gap;

    // The point where it is touched slides along a side of the label, and then rests at a corner.
    let share = |part: f64| (part * 2.0).clamp(-1.0, 1.0) / 2.0;
    let to_center = Vec2::new(
        size.width * share(direction.x),
        size.height * share(direction.y),
    );
    let rect = Rect::from_center_size(touch + to_center, size);

    let nearest = Point::new(
        anchor.x.clamp(rect.x0, rect.x1),
        anchor.y.clamp(rect.y0, rect.y1),
    );
    Place {
        rect,
        leader: Line::new(anchor, nearest),
    }
}

pub(super) fn overlaps(polygon: &ConvexPolygon, rect: Rect) -> bool {
    let (min, max) = polygon.bounds();
    if min.cmpge(DVec2::new(rect.x1, rect.y1)).any()
        || max.cmple(DVec2::new(rect.x0, rect.y0)).any()
    {
        return false;
    }

    let sides = [
        DVec3::new(1.0, 0.0, -rect.x0),
        DVec3::new(0.0, 1.0, -rect.y0),
        DVec3::new(-1.0, 0.0, rect.x1),
        DVec3::new(0.0, -1.0, rect.y1),
    ];
    !polygon.clone().clipped(sides.map(HalfPlane)).is_empty()
}

fn cross(one: Line, other: Line) -> bool {
    let parts = |line: Line, ends: Line| {
        let side = |point: Point| (line.p1 - line.p0).cross(point - line.p0);
        side(ends.p0) * side(ends.p1) < 0.0
    };
    parts(one, other) && parts(other, one)
}

fn runs_through(line: Line, rect: Rect) -> bool {
    let Rect { x0, y0, x1, y1 } = rect.inflate(CLEARANCE, CLEARANCE);
    let diagonals = [Line::new((x0, y0), (x1, y1)), Line::new((x0, y1), (x1, y0))];
    rect.contains(line.p0) || diagonals.into_iter().any(|diagonal| cross(line, diagonal))
}

#[cfg(test)]
mod tests {
    use multiplane_raster::geometry::glam::DMat4;

    use super::*;
    use crate::ColorScheme;
    use crate::drawing::Theme;
    use crate::region::Region;

    #[test]
    fn a_crowd_of_labels_covers_neither_itself_nor_its_subject() {
        let canvas = Rect::new(0.0, 0.0, 200.0, 200.0);
        let subject = Rect::new(20.0, 20.0, 180.0, 180.0);
        let mut sketch = Sketch::new(Theme::on(Color::WHITE, ColorScheme::Light), canvas);
        sketch.keep_clear(sketch.quad(&DMat4::IDENTITY, subject));

        let blank = crate::Picture::from_fn(200, 200, |_, _| [255; 4]);
        let mut board = Board {
            sketch: &sketch,
            clutter: &Clutter::new(&blank, Region::of(&blank), 1.0),
            room: Room {
                rect: canvas,
                cost_of_leaving: 20.0,
            },
            placed: Vec::new(),
        };
        let label = Label {
            text: String::new(),
            anchors: vec![subject.center()],
            color: Color::BLACK,
            pointing: Pointing::Beside,
        };

        for _ in 0..30 {
            let place = board.best_place(&label, Size::new(90.0, 17.0));
            assert!(!place.rect.overlaps(subject));
            assert!(
                board
                    .placed
                    .iter()
                    .all(|other| !other.rect.overlaps(place.rect))
            );
            board.placed.push(place);
        }
    }
}

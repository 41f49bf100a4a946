//! `<animateMotion>`. Its values, too, are made into a path, so it only ever animates a distance.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Point};
use multiplane_css::values::PathData;
use multiplane_geometry::sin_cos_degrees;

use super::attribute::{is_by_animation, written_values};
use super::pacing::{Mode, Pacing, Segment, shares_of_journey};
use super::timing::Position;
use super::value::Value;
use super::{Unusable, local_element, trimmed};
use crate::dom::{Document, Element, NodeId};
use crate::measure::MeasuredPath;

#[derive(Clone, Debug)]
pub(crate) enum MotionPath {
    Own(Arc<MeasuredPath>),
    /// The `<path>` that an `<mpath>` names, whose data can come from its style.
    Element(NodeId),
}

/// `rotate`.
#[derive(Clone, Copy, Debug)]
struct Rotation {
    follows_path: bool,
    degrees: f64,
}

pub(super) struct MotionAnimation {
    path: MotionPath,
    /// The values, as shares of the path's length.
    key_points: Vec<f64>,
    pacing: Pacing,
    rotation: Rotation,
    pub is_additive: bool,
    accumulates: bool,
}

/// Where one motion has got to.
#[derive(Clone, Debug)]
pub(crate) struct MotionStep {
    pub path: MotionPath,
    share: f64,
    /// How many times the end of the path is added.
    laps: f64,
    rotation: Rotation,
}

impl MotionStep {
    /// What it puts in front of its element's transform.
    pub(crate) fn transform(&self, path: &MeasuredPath) -> Affine {
        let stop = path.at(self.share * path.length());
        let point = stop.point + path.at(path.length()).point.to_vec2() * self.laps;

        let mut degrees = self.rotation.degrees;
        if self.rotation.follows_path {
            degrees += stop.degrees();
        }
        let (sin, cos) = sin_cos_degrees(degrees);
        Affine::new([cos, sin, -sin, cos, point.x, point.y])
    }
}

impl MotionAnimation {
    pub(super) fn new(
        node: NodeId,
        element: &Element,
        document: &Document,
    ) -> Result<Self, Unusable> {
        let mut mode = Mode::of(element).unwrap_or(Mode::Paced);
        let mut is_additive = trimmed(element, "additive") == Some("sum");

        let (path, mut key_points) = match stated_path(node, element, document)? {
            // A path has no values, so each key time is met at that share of its length.
            Some(path) => (path, Value::numbers_in(element, "keyTimes")),
            None => {
                is_additive |= is_by_animation(element);
                through_points(element).ok_or(Unusable::Invalid("values"))?
            }
        };
        if key_points.is_empty() {
            key_points = vec![0.0, 1.0];
        }

        // Browsers follow key points even in the default mode, which would take no notice of them.
        let stated_points = Value::numbers_in(element, "keyPoints");
        if !stated_points.is_empty() {
            key_points = stated_points;
            if mode == Mode::Paced {
                mode = Mode::Linear;
            }
        }

        let distance = |index: usize| Some((key_points[index + 1] - key_points[index]).abs());
        Ok(Self {
            path,
            pacing: Pacing::new(element, mode, key_points.len(), distance)?,
            key_points,
            rotation: rotation(element),
            is_additive,
            accumulates: trimmed(element, "accumulate") == Some("sum"),
        })
    }

    pub(super) fn step_at(&self, position: Position) -> MotionStep {
        let Segment { from, to, share } = self.pacing.segment(position.progress);
        let start = self.key_points[from];

        let mut laps = 0.0;
        if self.accumulates {
            laps = position.iteration;
        }
        MotionStep {
            path: self.path.clone(),
            share: start + (self.key_points[to] - start) * share,
            laps,
            rotation: self.rotation,
        }
    }
}

/// What an `<mpath>` child names, or else the `path` attribute.
fn stated_path(
    node: NodeId,
    element: &Element,
    document: &Document,
) -> Result<Option<MotionPath>, Unusable> {
    for child in document.child_elements(node) {
        if document.svg_name(child) == Some("mpath")
            && let Some(href) = document.element(child).and_then(Element::href)
        {
            return match local_element(document, href) {
                Some(path) if document.svg_name(path) == Some("path") => {
                    Ok(Some(MotionPath::Element(path)))
                }
                _ => Err(Unusable::Invalid("mpath")),
            };
        }
    }

    let Some(data) = element.attribute("path") else {
        return Ok(None);
    };
    let PathData(path) = PathData::parse_until_error(data);
    Ok(Some(MotionPath::Own(Arc::new(MeasuredPath::new(&path)))))
}

/// The lines through an animation's values, and the share of their length at which each lies.
fn through_points(element: &Element) -> Option<(MotionPath, Vec<f64>)> {
    let mut points = Vec::new();
    for value in written_values(element)? {
        let coordinates = Value::parse(value.as_deref().unwrap_or("0 0")).numbers();
        let [x, y] = coordinates[..] else {
            return None;
        };
        points.push(Point::new(x, y));
    }

    let mut path = BezPath::new();
    path.move_to(points[0]);
    for &point in &points[1..] {
        path.line_to(point);
    }

    let distance = |index: usize| Some(points[index].distance_squared(points[index + 1]).sqrt());
    let shares = shares_of_journey(points.len(), distance).unwrap_or(vec![0.0; points.len()]);
    Some((MotionPath::Own(Arc::new(MeasuredPath::new(&path))), shares))
}

fn rotation(element: &Element) -> Rotation {
    let text = trimmed(element, "rotate").unwrap_or("");
    let degrees = match text.parse::<svgtypes::Angle>() {
        Ok(angle) => angle.to_degrees(),
        Err(_) if text == "auto-reverse" => 180.0,
        Err(_) => 0.0,
    };
    Rotation {
        follows_path: matches!(text, "auto" | "auto-reverse"),
        degrees,
    }
}

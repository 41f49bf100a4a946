//! Motion paths.

use std::sync::Arc;

use super::{Input, angle, keyword, keyword_or, position, shape, url};
use crate::values::{
    Extent, GeometryBox, OffsetPath, OffsetPosition, OffsetRotate, OffsetShape, Ray,
};

pub(crate) fn path(input: &mut Input<'_>) -> Option<OffsetPath> {
    let mut shape = None;
    let mut reference_box = None;
    while input.fill(&mut shape, path_shape) || input.fill(&mut reference_box, coord_box) {}

    if shape.is_none() && reference_box.is_none() {
        return None;
    }
    Some(OffsetPath {
        shape: shape.unwrap_or(OffsetShape::Box),
        reference_box: reference_box.unwrap_or(GeometryBox::BorderBox),
    })
}

/// `<coord-box>`, which leaves out the margin box.
fn coord_box(input: &mut Input<'_>) -> Option<GeometryBox> {
    keyword(input).filter(|&kind| kind != GeometryBox::MarginBox)
}

fn path_shape(input: &mut Input<'_>) -> Option<OffsetShape> {
    if let Some(ray) = input.call("ray", ray) {
        return Some(OffsetShape::Ray(Arc::new(ray)));
    }
    if let Some(url) = url(input) {
        return Some(OffsetShape::Url(url));
    }
    shape::basic_shape(input).map(OffsetShape::Shape)
}

fn ray(input: &mut Input<'_>) -> Option<Ray> {
    let mut direction = None;
    let mut size = None;
    let mut contain = false;
    let mut at = None;
    while input.fill(&mut direction, angle)
        || input.fill(&mut size, keyword_or("sides", keyword))
        || input.fill_flag(&mut contain, "contain")
        || input.fill(&mut at, position::at)
    {}

    Some(Ray {
        angle: direction?,
        size: size.unwrap_or(Some(Extent::ClosestSide)),
        contain,
        at,
    })
}

pub(crate) fn rotate(input: &mut Input<'_>) -> Option<OffsetRotate> {
    let mut from_path = None;
    let mut fixed = None;
    while input.fill_choice(&mut from_path, &[("auto", 0.0), ("reverse", 180.0)])
        || input.fill(&mut fixed, angle)
    {}

    if from_path.is_none() && fixed.is_none() {
        return None;
    }
    Some(OffsetRotate {
        auto: from_path.is_some(),
        angle: from_path.unwrap_or(0.0) + fixed.unwrap_or(0.0),
    })
}

pub(crate) fn position(input: &mut Input<'_>) -> Option<OffsetPosition> {
    if input.take_word("normal") {
        return Some(OffsetPosition::Normal);
    }
    if input.take_word("auto") {
        return Some(OffsetPosition::Auto);
    }
    position::position(input).map(OffsetPosition::At)
}

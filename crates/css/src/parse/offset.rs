//! Motion paths.

use std::sync::Arc;

use super::{Input, angle, keyword, keyword_or, once, shape, url};
use crate::values::{GeometryBox, OffsetPath, OffsetPosition, OffsetRotate, OffsetShape, Ray};

fn ray(input: &mut Input<'_>) -> Option<Ray> {
    let (mut direction, mut size, mut contain, mut at) = (None, None, None, None);
    while once(input, &mut direction, angle)
        || once(input, &mut size, keyword_or("sides", keyword))
        || once(input, &mut contain, |input| {
            input.word("contain").then_some(())
        })
        || once(input, &mut at, super::position::at)
    {}
    Some(Ray {
        angle: direction?,
        size: size.unwrap_or(Some(crate::values::Extent::ClosestSide)),
        contain: contain.is_some(),
        at,
    })
}

pub(crate) fn path(input: &mut Input<'_>) -> Option<OffsetPath> {
    let any_shape = |input: &mut Input<'_>| {
        let ray = input
            .call("ray", ray)
            .map(|ray| OffsetShape::Ray(Arc::new(ray)));
        ray.or_else(|| url(input).map(OffsetShape::Url))
            .or_else(|| shape::basic_shape(input).map(OffsetShape::Shape))
    };
    let (mut shape, mut area) = (None, None);
    while once(input, &mut shape, any_shape) || once(input, &mut area, keyword) {}
    (shape.is_some() || area.is_some()).then(|| OffsetPath {
        shape: shape.unwrap_or(OffsetShape::Box),
        reference_box: area.unwrap_or(GeometryBox::BorderBox),
    })
}

pub(crate) fn rotate(input: &mut Input<'_>) -> Option<OffsetRotate> {
    let (mut turn, mut extra) = (None, None);
    while once(input, &mut turn, |input| {
        input.choose(&[("auto", 0.0), ("reverse", 180.0)])
    }) || once(input, &mut extra, angle)
    {}
    turn.or(extra).map(|_| OffsetRotate {
        auto: turn.is_some(),
        angle: turn.unwrap_or(0.0) + extra.unwrap_or(0.0),
    })
}

pub(crate) fn position(input: &mut Input<'_>) -> Option<OffsetPosition> {
    input
        .choose(&[
            ("normal", OffsetPosition::Normal),
            ("auto", OffsetPosition::Auto),
        ])
        .or_else(|| super::position::position(input).map(OffsetPosition::At))
}

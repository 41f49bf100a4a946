//! The matrices of reference frames.

use multiplane::raster::geometry::TransformFunction::{RotateX, RotateY, RotateZ};
use multiplane::raster::geometry::glam::{DMat4, DVec3};
use multiplane::raster::geometry::{about, perspective};
use multiplane::raster::kurbo::{Affine, Point, Size};
use multiplane::raster::{Layer, matrix_from_affine};
use yaml_rust2::Yaml;

use crate::item::{Function, Item, functions, numbers};

/// wrench's window, which is also the bounds of a frame that gives none.
pub(crate) const WINDOW: Size = Size::new(1920.0, 1080.0);

/// The layer for a reference frame or a stacking context, without its effects.
pub(crate) fn layer(item: Item<'_>) -> Layer {
    let bounds = item.rect("bounds").unwrap_or(WINDOW.to_rect());

    // The default is in the parent's coordinates, but wrench uses it in the frame's own.
    let origin = |key| in_space(item.point(key).unwrap_or(bounds.center()));

    let mut layer = Layer::default();
    layer.transform = DMat4::from_translation(in_space(bounds.origin()));
    if let Some(value) = item.get("transform") {
        layer.transform *= transform(value, origin("transform-origin"));
    }
    layer.perspective = match item.numbers("perspective").as_deref() {
        None => DMat4::IDENTITY,
        Some(&[distance]) => about(origin("perspective-origin"), perspective(distance)),
        Some(matrix) => DMat4::from_cols_slice(matrix),
    };
    layer.preserve_3d = item.text("transform-style") == Some("preserve-3d");
    layer.backface_visible = item.shows_back();
    layer
}

fn in_space(point: Point) -> DVec3 {
    DVec3::new(point.x, point.y, 0.0)
}

fn transform(value: &Yaml, origin: DVec3) -> DMat4 {
    if let Some(matrix) = numbers(value) {
        return DMat4::from_cols_slice(&matrix);
    }
    if let Some(list) = value.as_vec() {
        return list.iter().map(|one| transform(one, origin)).product();
    }

    // Within one text the first function acts first, which is the reverse of CSS.
    let functions = functions(value.as_str().expect("a transform is text"));
    let reversed = functions.iter().rev();
    reversed.map(|function| matrix(function, origin)).product()
}

/// Only rotations heed the origin, and they turn the other way from those of CSS.
fn matrix(function: &Function<'_>, origin: DVec3) -> DMat4 {
    let translation = |x, y, z| DMat4::from_translation(DVec3::new(x, y, z));
    let scale = |x, y, z| DMat4::from_scale(DVec3::new(x, y, z));

    match (function.name, function.numbers.as_slice()) {
        ("rotate-x", &[angle]) => about(origin, RotateX(-angle).to_matrix()),
        ("rotate-y", &[angle]) => about(origin, RotateY(-angle).to_matrix()),
        ("rotate-z" | "rotate", &[angle]) => about(origin, RotateZ(-angle).to_matrix()),
        ("translate", &[x, y]) => translation(x, y, 0.0),
        ("translate", &[x, y, z]) => translation(x, y, z),
        ("scale", &[both]) => scale(both, both, 1.0),
        ("scale", &[x, y]) => scale(x, y, 1.0),
        ("scale", &[x, y, z]) => scale(x, y, z),
        ("scale-x", &[x]) => scale(x, 1.0, 1.0),
        ("perspective", &[distance]) => perspective(distance),
        (name, numbers) => panic!("the transform {name}{numbers:?} is not supported"),
    }
}

/// The matrix of a computed frame, which fits content such as a video to the iframe that shows it.
pub(crate) fn computed(item: Item<'_>, iframe: Size) -> DMat4 {
    let degrees = item.number("rotation").unwrap_or(0.0);
    let unturned = if degrees % 180.0 == 0.0 {
        iframe
    } else {
        Size::new(iframe.height, iframe.width)
    };

    let content = item.size("scale-from").unwrap_or(unturned);
    let mut scale_y = unturned.height / content.height;
    if item.flag("vertical-flip") == Some(true) {
        scale_y = -scale_y;
    }

    let center = |size: Size| size.to_vec2() / 2.0;
    let scaled = Affine::scale_non_uniform(unturned.width / content.width, scale_y)
        * Affine::translate(-center(content));
    matrix_from_affine(Affine::translate(center(iframe)))
        * RotateZ(degrees).to_matrix()
        * matrix_from_affine(scaled)
}

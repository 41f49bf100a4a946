//! The items that draw: rectangles, images, gradients, box shadows and borders.

use std::path::Path;

use multiplane::raster::kurbo::{Affine, Insets, Point, Rect, Vec2};
use multiplane::raster::{
    Brush, Color, Extend, Gradient, GradientKind, ImageBrush, Picture, PictureBuilder, RoundedBox,
    Shadow, Shape, Smoothing,
};

use crate::item::{self, Item};
use crate::{border, image};

pub(crate) fn picture(item: Item<'_>, folder: &Path) -> Picture {
    let mut builder = PictureBuilder::new();
    if let Some(clip) = item.rect("clip-rect") {
        builder.push_clip(clip);
    }

    let bounds = item.rect("rect").unwrap_or_else(|| item.bounds());
    match item.kind() {
        "rect" => builder.fill(bounds, item.color().unwrap_or(Color::BLACK)),
        "image" => builder.fill(bounds, image_brush(item, bounds, folder)),
        "gradient" => builder.fill(bounds, linear_gradient(item)),
        "radial-gradient" => builder.fill(bounds, radial_gradient(item)),
        "box-shadow" => box_shadow(item, &mut builder),
        "border" => border::draw(item, &mut builder),
        other => panic!("an item of the type `{other}` is not supported"),
    }
    builder.finish()
}

pub(crate) fn mask(item: Item<'_>, rect: Rect, folder: &Path) -> Picture {
    let mut builder = PictureBuilder::new();
    builder.fill(rect, image_brush(item, rect, folder));
    builder.finish()
}

fn image_brush(item: Item<'_>, bounds: Rect, folder: &Path) -> Brush {
    let image = image::load(item.text("image").expect("an image has a name"), folder);
    let spacing = item.point("tile-spacing").unwrap_or(Point::ZERO);
    assert!(spacing == Point::ZERO, "spaced tiles are not supported");

    let tile = item.size("stretch-size").unwrap_or(bounds.size());
    if tile == bounds.size() {
        return Brush::image(image, bounds, Smoothing::default());
    }

    let scale = Affine::scale_non_uniform(
        tile.width / f64::from(image.width()),
        tile.height / f64::from(image.height()),
    );
    ImageBrush::new(image)
        .with_transform(scale.then_translate(bounds.origin().to_vec2()))
        .with_extend(Extend::Repeat, Extend::Repeat)
        .into()
}

fn linear_gradient(item: Item<'_>) -> Gradient {
    let start = item.point("start").expect("a gradient has a start");
    let end = item.point("end").expect("a gradient has an end");
    gradient(item, GradientKind::Linear(start, end), Affine::IDENTITY)
}

fn radial_gradient(item: Item<'_>) -> Gradient {
    let center = item.point("center").expect("a gradient has a centre");
    let radius = item.size("radius").expect("a gradient has a radius");

    let unit_circle = GradientKind::Radial((Point::ZERO, 0.0), (Point::ZERO, 1.0));
    let scale = Affine::scale_non_uniform(radius.width, radius.height);
    gradient(item, unit_circle, scale.then_translate(center.to_vec2()))
}

/// `transform` leads to coordinates that start at the corner of the item's bounds.
fn gradient(item: Item<'_>, kind: GradientKind, transform: Affine) -> Gradient {
    let mut stops = Vec::new();
    for [offset, color] in item.list("stops").as_chunks().0 {
        let offset = item::numbers(offset).expect("a stop has an offset")[0];
        stops.push((offset, item::color(color)));
    }

    let mut gradient = Gradient::new(kind, stops);
    gradient.transform = transform.then_translate(item.bounds().origin().to_vec2());
    gradient
}

fn box_shadow(item: Item<'_>, builder: &mut PictureBuilder) {
    let rect = item.rect("box-bounds").unwrap_or_else(|| item.bounds());
    let casting = item.rounded(rect, "border-radius");
    let offset = item.point("offset").unwrap_or(Point::ZERO).to_vec2();
    let is_inset = item.text("clip-mode") == Some("inset");

    let mut spread = item.number("spread-radius").unwrap_or(0.0);
    if is_inset {
        spread = -spread;
    }
    let spread_out = grown(casting, Insets::uniform(spread));
    let shape = RoundedBox::new(spread_out.rect() + offset, spread_out.radii());

    let deviation = item.number("blur-radius").unwrap_or(0.0) / 2.0;
    let mut shadow = Shadow::new(shape, deviation, item.color().unwrap_or(Color::BLACK));
    shadow.inverted = is_inset;

    if is_inset {
        builder.fill(casting, shadow);
    } else {
        let reach = shadow.bounds().union(rect);
        builder.fill(Shape::ring(reach.into(), casting), shadow);
    }
}

/// The box with each side moved outward. A round corner keeps its centre, while it has a radius.
pub(crate) fn grown(shape: RoundedBox, by: Insets) -> RoundedBox {
    let growths = [
        Vec2::new(by.x0, by.y0),
        Vec2::new(by.x1, by.y0),
        Vec2::new(by.x1, by.y1),
        Vec2::new(by.x0, by.y1),
    ];

    let mut radii = shape.radii();
    for (radius, growth) in radii.iter_mut().zip(growths) {
        if *radius != Vec2::ZERO {
            radius.x = (radius.x + growth.x).max(0.0);
            radius.y = (radius.y + growth.y).max(0.0);
        }
    }
    RoundedBox::new(shape.rect() + by, radii)
}

//! Box shadows (CSS Backgrounds 3 §6.1).
//!
//! A blurred shadow is a brush, which fills the area where it may show. A sharp one is a plain
//! shape, clipped to that area. The first shadow of a list is on top.

use kurbo::{Affine, Insets, Vec2};
use multiplane_css::Style;
use multiplane_css::values as css;
use multiplane_raster::{Effects, Picture, PictureBuilder, RoundedBox, Shadow, Shape};

use crate::layout::inset;
use crate::stacking::{Boxes, spread_corner};
use crate::style::used_color;

/// Paints the shadows that show outside the border box.
pub(super) fn outer(style: &Style, boxes: &Boxes, builder: &mut PictureBuilder) {
    for own in style.effects.box_shadow.iter().rev() {
        if own.inset {
            continue;
        }
        let shadow = cast(&boxes.border, own, style);

        // The ring's outer edge is on whole pixels and clear of the shadow, so it cuts nothing.
        let bounds = shadow.bounds().union(boxes.border.rect());
        let surround = bounds.inflate(1.0, 1.0).expand();
        let outside = Shape::ring(surround.into(), boxes.border);

        if own.blur > 0.0 {
            builder.fill(outside, shadow);
        } else {
            let sharp = Picture::filled(shadow.shape, shadow.color);
            builder.group(sharp, Affine::IDENTITY, Effects::clipped(outside));
        }
    }
}

/// Paints the `inset` shadows, which show inside the padding box.
pub(super) fn inner(style: &Style, boxes: &Boxes, builder: &mut PictureBuilder) {
    for own in style.effects.box_shadow.iter().rev() {
        if !own.inset {
            continue;
        }
        let shadow = cast(&boxes.padding, own, style);

        if own.blur > 0.0 {
            builder.fill(boxes.padding, shadow);
        } else {
            let bounds = shadow.shape.rect().union(boxes.padding.rect());
            let around_hole = Shape::ring(bounds.inflate(2.0, 2.0).into(), shadow.shape);
            let sharp = Picture::filled(around_hole, shadow.color);
            builder.group(sharp, Affine::IDENTITY, Effects::clipped(boxes.padding));
        }
    }
}

/// The shadow of a box, or with `inset`, that of everything around it.
fn cast(shape: &RoundedBox, own: &css::Shadow, style: &Style) -> Shadow {
    let spread = f64::from(if own.inset { -own.spread } else { own.spread });
    let offset = Vec2::new(own.x.into(), own.y.into());
    let rect = inset(shape.rect(), Insets::uniform(-spread)) + offset;

    let size = shape.rect().size();
    let radii = shape
        .radii()
        .map(|radius| spread_corner(radius, size, Vec2::splat(spread)));

    let deviation = f64::from(own.blur) / 2.0;
    let color = used_color(&own.color, style);
    let mut shadow = Shadow::new(RoundedBox::new(rect, radii), deviation, color);
    shadow.inverted = own.inset;
    shadow
}

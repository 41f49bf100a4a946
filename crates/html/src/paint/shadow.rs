//! Box shadows.

use kurbo::{Insets, Vec2};
use multiplane_css::Style;
use multiplane_css::values as css;
use multiplane_raster::{Picture, PictureBuilder, RoundedBox, Shadow, Shape};

use super::effects::with_effect;
use crate::stacking::Boxes;
use crate::style::used_color;

/// The shape that casts a shadow: moved, and grown by `spread` (CSS Backgrounds 3 §6.1.1).
fn caster(shape: &RoundedBox, shadow: &css::Shadow, spread: f64) -> RoundedBox {
    let grown = |radius: Vec2| {
        // A corner that is nearly sharp stays so, unless it is what makes the box round.
        let roundness = (2.0 * radius.x / shape.rect().width())
            .min(2.0 * radius.y / shape.rect().height())
            .min(1.0);
        let cube = |value: f64| value * value * value;
        let side = |radius: f64| {
            radius
                + spread
                    * if spread > radius {
                        1.0 - cube(1.0 - radius / spread) * (1.0 - cube(roundness))
                    } else {
                        1.0
                    }
        };
        Vec2::new(side(radius.x), side(radius.y))
    };
    let rect = crate::layout::inset(shape.rect(), Insets::uniform(-spread))
        + Vec2::new(shadow.x.into(), shadow.y.into());
    RoundedBox::new(
        rect,
        shape.radii().map(|radius| {
            if radius == Vec2::ZERO {
                radius
            } else {
                grown(radius)
            }
        }),
    )
}

pub(super) fn outer(style: &Style, boxes: &Boxes, builder: &mut PictureBuilder) {
    for own in style
        .effects
        .box_shadow
        .iter()
        .rev()
        .filter(|shadow| !shadow.inset)
    {
        let shadow = Shadow::new(
            caster(&boxes.border, own, own.spread.into()),
            f64::from(own.blur) / 2.0,
            used_color(own.color, style),
        );
        let outside = Shape::ring(
            shadow
                .bounds()
                .union(boxes.border.rect())
                .inflate(1.0, 1.0)
                .expand()
                .into(),
            boxes.border,
        );
        if own.blur > 0.0 {
            builder.fill(outside, shadow);
        } else {
            with_effect(
                Picture::filled(shadow.shape, shadow.color),
                |effects| effects.clip = Some(outside),
                builder,
            );
        }
    }
}

pub(super) fn inner(style: &Style, boxes: &Boxes, builder: &mut PictureBuilder) {
    for own in style
        .effects
        .box_shadow
        .iter()
        .rev()
        .filter(|shadow| shadow.inset)
    {
        let mut shadow = Shadow::new(
            caster(&boxes.padding, own, (-own.spread).into()),
            f64::from(own.blur) / 2.0,
            used_color(own.color, style),
        );
        shadow.inverted = true;
        if own.blur > 0.0 {
            builder.fill(boxes.padding, shadow);
        } else {
            let around = Shape::ring(
                shadow
                    .shape
                    .rect()
                    .union(boxes.padding.rect())
                    .inflate(2.0, 2.0)
                    .into(),
                shadow.shape,
            );
            with_effect(
                Picture::filled(around, shadow.color),
                |effects| effects.clip = Some(boxes.padding.into()),
                builder,
            );
        }
    }
}

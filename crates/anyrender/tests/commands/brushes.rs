//! Shapes, and what they are filled with.

use std::f64::consts::{PI, TAU};

use anyrender::{Paint, PaintScene, RenderContext};
use kurbo::{Affine, BezPath, Cap, Line, Point, Rect, Stroke};
use multiplane_anyrender::{Error, raster};
use peniko::color::{ColorSpaceTag, DynamicColor, HueDirection, Srgb};
use peniko::{
    Color, Extend, Fill, Gradient, ImageAlphaType, ImageBrush, ImageFormat, ImageQuality,
    ImageSampler, InterpolationAlphaSpace,
};

use crate::canvas::*;

const CENTER: Point = Point::new(20.0, 20.0);

fn across() -> Gradient {
    Gradient::new_linear((0.0, 0.0), (40.0, 0.0)).with_stops([RED, BLUE])
}

fn filled_with(gradient: &Gradient) -> Canvas {
    draw(|scene| fill(scene, WHOLE, gradient))
}

#[test]
fn a_fill_follows_its_rule_and_its_transform() {
    let nested = BezPath::from_svg("M0 0H15V15H0Z M5 5H10V10H5Z").unwrap();
    let transform = Affine::scale(2.0).then_translate((4.0, 0.0).into());

    for (rule, inside) in [(Fill::NonZero, RED), (Fill::EvenOdd, Color::TRANSPARENT)] {
        draw(|scene| scene.fill(rule, transform, RED, None, &nested)).assert_rects(&[
            (Rect::new(4.0, 0.0, 34.0, 30.0), RED),
            (Rect::new(14.0, 10.0, 24.0, 20.0), inside),
        ]);
    }
}

#[test]
fn a_stroke_is_dashed_and_stretched_with_its_shape() {
    let pen = Stroke::new(2.0)
        .with_caps(Cap::Butt)
        .with_dashes(0.0, [10.0]);
    let line = Line::new((0.0, 5.0), (30.0, 5.0));
    let stretch = Affine::scale_non_uniform(1.0, 3.0);

    draw(|scene| scene.stroke(&pen, stretch, RED, None, &line)).assert_rects(&[
        (Rect::new(0.0, 12.0, 10.0, 18.0), RED),
        (Rect::new(20.0, 12.0, 30.0, 18.0), RED),
    ]);
}

#[test]
fn a_gradient_lies_under_both_transforms() {
    let moved = Affine::translate((10.0, 0.0));
    let shape = WHOLE.inflate(20.0, 0.0);

    draw(|scene| {
        scene.fill(
            Fill::NonZero,
            moved,
            &across(),
            Some(Affine::scale(0.5)),
            &shape,
        )
    })
    .assert_follows(1, |point| Some(red_to_blue((point.x - 10.0) / 20.0)));
}

#[test]
fn a_gradient_repeats_from_zero_to_one_wherever_its_stops_are() {
    let short =
        Gradient::new_linear((0.0, 0.0), (20.0, 0.0)).with_stops([(0.25, RED), (0.5, BLUE)]);

    filled_with(&short.clone().with_extend(Extend::Repeat))
        .assert_follows(1, |point| Some(red_to_blue((point.x % 20.0 - 5.0) / 5.0)));
    filled_with(&short.with_extend(Extend::Reflect)).assert_follows(1, |point| {
        Some(red_to_blue((15.0 - (point.x - 20.0).abs()) / 5.0))
    });
}

#[test]
fn a_radial_gradient_runs_between_its_circles() {
    let rings = Gradient::new_two_point_radial(CENTER, 5.0, CENTER, 15.0).with_stops([RED, BLUE]);
    filled_with(&rings).assert_follows(1, |point| {
        Some(red_to_blue((point.distance(CENTER) - 5.0) / 10.0))
    });
}

#[test]
fn a_sweep_runs_between_its_angles_either_way() {
    for (start, end) in [(0.0, TAU), (PI / 2.0, PI), (PI, PI / 2.0)] {
        let sweep = Gradient::new_sweep(CENTER, start as f32, end as f32).with_stops([RED, BLUE]);

        filled_with(&sweep).assert_follows(2, |point| {
            let angle = (point - CENTER).atan2().rem_euclid(TAU);
            let is_clear_of_seam = point.x < 18.0 || (point.y - 20.0).abs() > 2.0;
            Some(red_to_blue((angle - start) / (end - start))).filter(|_| is_clear_of_seam)
        });
    }
}

#[test]
fn a_gradient_blends_in_its_own_color_space() {
    let [red, blue] = [RED, BLUE].map(DynamicColor::from_alpha_color);

    for (space, hues) in [
        (ColorSpaceTag::LinearSrgb, HueDirection::Shorter),
        (ColorSpaceTag::Oklab, HueDirection::Shorter),
        (ColorSpaceTag::Oklch, HueDirection::Longer),
        (ColorSpaceTag::Hsl, HueDirection::Increasing),
    ] {
        let blend = red.interpolate(blue, space, hues);
        filled_with(
            &across()
                .with_interpolation_cs(space)
                .with_hue_direction(hues),
        )
        .assert_follows(2, |point| {
            Some(blend.eval(point.x as f32 / 40.0).to_alpha_color::<Srgb>())
        });
    }
}

#[test]
fn a_transparent_stop_shows_its_color_only_without_premultiplying() {
    let fading = across().with_stops([RED.with_alpha(0.0), BLUE]);
    let alpha = |point: Point| point.x as f32 / 40.0;

    filled_with(&fading).assert_follows(1, |point| Some(BLUE.with_alpha(alpha(point))));
    filled_with(&fading.with_interpolation_alpha_space(InterpolationAlphaSpace::Unpremultiplied))
        .assert_follows(1, |point| {
            Some(red_to_blue(point.x / 40.0).with_alpha(alpha(point)))
        });
}

#[test]
fn an_image_is_read_in_its_own_format() {
    // One blob in one renderer, so that the cache must tell the formats apart.
    let mut renderer = renderer();
    let mut image = row_image(&[[102, 0, 0, 102]]);

    for (format, alpha_type, expected) in [
        (
            ImageFormat::Rgba8,
            ImageAlphaType::Alpha,
            [0.4, 0.0, 0.0, 0.4],
        ),
        (
            ImageFormat::Bgra8,
            ImageAlphaType::Alpha,
            [0.0, 0.0, 0.4, 0.4],
        ),
        (
            ImageFormat::Rgba8,
            ImageAlphaType::AlphaPremultiplied,
            [1.0, 0.0, 0.0, 0.4],
        ),
        (
            ImageFormat::Bgra8,
            ImageAlphaType::AlphaPremultiplied,
            [0.0, 0.0, 1.0, 0.4],
        ),
    ] {
        image.format = format;
        image.alpha_type = alpha_type;
        let brush = ImageBrush::new(image.clone());
        draw_with(&mut renderer, |scene| fill(scene, WHOLE, brush.as_ref()))
            .assert_all(Color::new(expected));
    }
}

#[test]
fn an_image_follows_its_sampler() {
    let image = ImageBrush::new(row_image(&[[255, 0, 0, 255], [0, 0, 255, 255]]));
    let enlarged = |brush: ImageBrush| {
        let zoom = Some(Affine::scale(10.0));
        draw(|scene| {
            scene.fill(
                Fill::NonZero,
                Affine::IDENTITY,
                brush.as_ref(),
                zoom,
                &WHOLE,
            )
        })
    };

    enlarged(image.clone()).assert_follows(2, |point| Some(red_to_blue((point.x - 5.0) / 10.0)));

    let sharp = image.with_quality(ImageQuality::Low).with_alpha(0.6);
    for (extend, colors) in [
        (Extend::Pad, [RED, BLUE, BLUE, BLUE]),
        (Extend::Repeat, [RED, BLUE, RED, BLUE]),
        (Extend::Reflect, [RED, BLUE, BLUE, RED]),
    ] {
        enlarged(sharp.clone().with_x_extend(extend)).assert_follows(1, |point| {
            Some(colors[point.x as usize / 10].with_alpha(0.6))
        });
    }
}

#[test]
fn a_resource_paints_until_it_is_unregistered() {
    let mut renderer = renderer();
    assert!(
        renderer
            .try_register_custom_resource(Box::new("text"))
            .is_err()
    );

    let green = Box::new(row_image(&[[0, 255, 0, 255]]));
    let id = renderer.try_register_custom_resource(green).unwrap();
    let brush = ImageBrush {
        image: id,
        sampler: ImageSampler::new(),
    };
    draw_with(&mut renderer, |scene| {
        fill(scene, WHOLE, Paint::Resource(brush))
    })
    .assert_all(GREEN);

    renderer.unregister_resource(id);
    draw_with(&mut renderer, |scene| {
        fill(scene, WHOLE, Paint::Resource(brush))
    })
    .assert_rects(&[]);
    assert_eq!(renderer.error(), Some(&Error::UnknownResource(id)));
}

#[test]
fn a_custom_paint_is_one_of_the_rasterizers_brushes() {
    let stripe = raster::Picture::filled(Rect::new(0.0, 0.0, 10.0, 40.0), raster::Color::BLACK);
    let brush = raster::Brush::from(raster::Pattern::new(stripe, WHOLE));
    let moved = Some(Affine::translate((5.0, 0.0)));

    draw(|scene| {
        scene.fill(
            Fill::NonZero,
            Affine::IDENTITY,
            Paint::Custom(&brush as _),
            moved,
            &WHOLE,
        )
    })
    .assert_rects(&[(Rect::new(5.0, 0.0, 15.0, 40.0), Color::BLACK)]);
}

#[test]
fn a_box_shadow_has_the_edge_of_a_gaussian() {
    // Its other sides are too far away to matter.
    let rect = Rect::new(20.0, -100.0, 200.0, 200.0);
    let deviation = 4.0;

    draw(|scene| scene.draw_box_shadow(Affine::IDENTITY, rect, RED, 5.0, deviation))
        .assert_follows(4, |point| {
            // This logistic curve is within a tenth of a level of the normal distribution's.
            let z = (point.x - 20.0) / deviation;
            let alpha = 1.0 / (1.0 + libm::exp(-1.5976 * z - 0.070_566 * z * z * z));
            Some(RED.with_alpha(alpha as f32))
        });
}

#[test]
fn a_box_shadow_without_blur_is_a_rounded_box() {
    let rect = Rect::new(5.0, 5.0, 35.0, 30.0);
    draw(|scene| scene.draw_box_shadow(Affine::IDENTITY, rect, RED, 8.0, 0.0)).assert_matches(
        &draw(|scene| fill(scene, rect.to_rounded_rect(8.0), RED)),
        0,
    );
}

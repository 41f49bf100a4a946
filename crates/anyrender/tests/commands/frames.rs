//! What one frame leaves to the next, and what becomes of bad input.

use std::sync::Arc;

use anyrender::filters::FilterEffect;
use anyrender::{Filter, ImageRenderer, PaintScene};
use kurbo::{Affine, Circle, Rect, Stroke};
use multiplane_anyrender::raster::{self, PixelFormat, Target};
use multiplane_anyrender::{Error, MultiplaneImageRenderer, ScenePainter};
use peniko::{Color, Fill, Gradient, ImageBrush, Mix};

use crate::canvas::*;
use crate::text::{Run, SANS};

const WIDTH: u32 = 640;
const HEIGHT: u32 = 320;

/// A page with a frosted header, far from its caret.
fn page(scene: &mut ScenePainter, text: &Run, has_caret: bool) {
    let all = Rect::new(0.0, 0.0, WIDTH.into(), HEIGHT.into());
    fill(
        scene,
        all,
        &Gradient::new_linear((0.0, 0.0), (640.0, 0.0)).with_stops([RED, GREEN]),
    );

    scene.push_clip_layer(Fill::NonZero, Affine::IDENTITY, &all.to_rounded_rect(20.0));
    text.record(scene);
    if has_caret {
        fill(scene, Rect::new(606.0, 299.0, 607.0, 309.0), Color::BLACK);
    }
    scene.pop_layer();

    let header = Rect::new(0.0, 0.0, 640.0, 40.0);
    let frost = Some(Arc::new(Filter::single(FilterEffect::blur(4.0))));
    scene.push_layer(
        Fill::NonZero,
        Mix::Normal,
        1.0,
        Affine::IDENTITY,
        &header,
        None,
        frost,
    );
    scene.pop_layer();
}

#[test]
fn a_frame_that_is_recorded_again_draws_only_what_differs() {
    let text = Run::new(SANS, 'g');
    let mut renderer = renderer();
    let mut bytes = vec![0; (4 * WIDTH * HEIGHT) as usize];
    let mut tiles_drawn = |has_caret: bool, age: u32| {
        let target = Target::new(&mut bytes, WIDTH, HEIGHT, PixelFormat::RgbaPremultiplied);
        let draw = |scene: &mut ScenePainter| page(scene, &text, has_caret);
        let frame = renderer.render_to_target(draw, &mut target.unwrap().age(age));
        frame.unwrap().tiles_drawn
    };

    assert!(tiles_drawn(false, 0) > 20);
    assert_eq!(tiles_drawn(false, 1), 0);
    assert_eq!(tiles_drawn(true, 1), 1);

    let draw = |scene: &mut ScenePainter| page(scene, &text, true);
    assert!(
        bytes == anyrender::render_to_buffer::<MultiplaneImageRenderer, _>(draw, WIDTH, HEIGHT)
    );
}

#[test]
fn a_frame_and_a_reset_both_start_empty() {
    let mut renderer = renderer();
    draw_with(&mut renderer, |scene| fill(scene, WHOLE, RED));
    draw_with(&mut renderer, |_| {}).assert_rects(&[]);

    draw(|scene| {
        fill(scene, WHOLE, RED);
        scene.push_clip_layer(Fill::NonZero, Affine::IDENTITY, &Rect::ZERO);
        scene.reset();
        fill(scene, WHOLE, BLUE.with_alpha(0.4));
    })
    .assert_all(BLUE.with_alpha(0.4));
}

#[test]
fn an_image_that_the_host_has_dropped_is_let_go() {
    let image = ImageBrush::new(row_image(&[[0, 255, 0, 255]]));
    let blob = image.image.data.downgrade();
    let mut renderer = renderer();

    draw_with(&mut renderer, |scene| fill(scene, WHOLE, image.as_ref())).assert_all(GREEN);
    drop(image);
    draw_with(&mut renderer, |_| {});
    assert!(blob.upgrade().is_none());
}

#[test]
fn a_short_image_is_reported_and_the_rest_is_drawn() {
    let mut image = ImageBrush::new(row_image(&[[0; 4]]));
    image.image.width = 2;
    let mut renderer = renderer();

    draw_with(&mut renderer, |scene| {
        fill(scene, WHOLE, image.as_ref());
        fill(scene, WHOLE, GREEN);
    })
    .assert_all(GREEN);
    assert!(matches!(renderer.error(), Some(Error::Image(_))));

    draw_with(&mut renderer, |_| {});
    assert_eq!(renderer.error(), None);
}

#[test]
fn a_frame_that_cannot_be_drawn_is_reported() {
    let mut renderer = renderer();
    renderer.render(|_| {}, &mut [0; 4]);
    assert!(matches!(
        renderer.error(),
        Some(Error::Frame(raster::Error::ShortBuffer { .. }))
    ));

    draw_with(&mut renderer, |scene| {
        for _ in 0..10_000 {
            scene.push_clip_layer(Fill::NonZero, Affine::IDENTITY, &WHOLE);
        }
        fill(scene, WHOLE, RED);
    });
    assert_eq!(
        renderer.error(),
        Some(&Error::Frame(raster::Error::TooDeep))
    );
}

#[test]
fn stray_pops_and_numbers_that_are_not_finite_draw_nothing() {
    let disc = Circle::new((20.0, 20.0), 10.0);

    draw(|scene| {
        scene.pop_layer();
        fill(scene, WHOLE, GREEN);

        for number in [f64::NAN, f64::INFINITY, 0.0] {
            let transform = Affine::scale(number);
            scene.fill(Fill::NonZero, transform, RED, None, &disc);
            scene.stroke(&Stroke::new(2.0), transform, RED, None, &disc);
            scene.draw_box_shadow(transform, WHOLE, RED, number, number);

            scene.push_clip_layer(Fill::NonZero, transform, &disc);
            fill(scene, WHOLE, RED);
            scene.pop_layer();
        }
    })
    .assert_all(GREEN);
}

//! The meter counts what a scene asks for, and a frame that it stops leaves nothing behind.

use std::sync::Arc;

use multiplane_raster::kurbo::{Affine, Rect};
use multiplane_raster::{
    CancelToken, Color, Effects, Error, Filter, Meter, Picture, PictureBuilder, PixelFormat,
    Renderer, Scene, Target, Threads,
};

use crate::random::Random;
use crate::{HEIGHT, Pixels, WIDTH, assert_same, blank, draw, redraw, scene_of};

fn metered(
    renderer: &mut Renderer,
    scene: &Scene,
    pixels: &mut Pixels,
    meter: &Meter,
) -> Result<(), Error> {
    let target = Target::new(pixels.as_flattened_mut(), WIDTH, HEIGHT, PixelFormat::Rgba)?;
    let mut target = target.background(Color::WHITE).age(1);
    renderer.render_metered(scene, &mut target, meter)?;
    Ok(())
}

fn work_of(renderer: &mut Renderer, scene: &Scene) -> u64 {
    let meter = Meter::new(u64::MAX);
    metered(renderer, scene, &mut blank(), &meter).unwrap();
    meter.used()
}

#[test]
fn the_count_depends_on_no_thread_cache_or_earlier_frame() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build();
    let mut used = Renderer::new();
    used.set_threads(Threads::Pool(Arc::new(pool.unwrap())));

    for seed in 0..30 {
        let (scene, _) = Random::new(seed).scene();
        let mut fresh = Renderer::new();
        fresh.set_threads(Threads::One);
        fresh.set_cache_budget(0);

        let expected = work_of(&mut fresh, &scene);
        for round in ["cold", "warm"] {
            assert_eq!(work_of(&mut used, &scene), expected, "{round}, seed {seed}");
        }
    }
}

#[test]
fn one_unit_too_few_refuses_a_frame_and_leaves_the_target_and_the_next_frame() {
    for seed in 0..30 {
        let (scene, _) = Random::new(seed).scene();
        let work = work_of(&mut Renderer::new(), &scene);

        let mut renderer = Renderer::new();
        let mut pixels = blank();
        for limit in [work / 2, work - 1] {
            let refusal = metered(&mut renderer, &scene, &mut pixels, &Meter::new(limit));
            assert!(matches!(refusal, Err(Error::TooMuchWork { .. })), "{seed}");
            assert_same(&pixels, &blank(), seed);
        }

        metered(&mut renderer, &scene, &mut pixels, &Meter::new(work)).unwrap();
        assert_same(&pixels, &draw(&scene), seed);
    }
}

#[test]
fn what_lies_outside_the_target_is_free() {
    let column = |rows: u32| {
        let mut builder = PictureBuilder::new();
        for top in (0..rows).map(|row| f64::from(row) * 10.0) {
            builder.fill(Rect::new(0.0, top, 90.0, top + 8.0), Color::BLACK);
        }
        work_of(&mut Renderer::new(), &scene_of(builder.finish()))
    };
    assert_eq!(column(100), column(10_000));
}

#[test]
fn a_picture_that_doubles_at_each_level_is_refused_at_once() {
    let mut picture = Picture::filled(Rect::new(0.0, 0.0, 500.0, 500.0), Color::BLACK);
    for _ in 0..100 {
        let mut builder = PictureBuilder::new();
        for _ in 0..2 {
            let faded = Effects::default().with_opacity(0.9);
            builder.group(picture.clone(), Affine::IDENTITY, faded);
        }
        picture = builder.finish();
    }

    let meter = Meter::new(1 << 40);
    let refusal = metered(
        &mut Renderer::new(),
        &scene_of(picture),
        &mut blank(),
        &meter,
    );
    assert!(matches!(refusal, Err(Error::TooMuchWork { .. })));
}

/// Many blurs, each of which is cached, painted from the tiles.
fn slow_scene() -> Scene {
    let mut builder = PictureBuilder::new();
    for seed in 0..40 {
        let blurred = Effects::default().with_filter(Filter::Blur(3.0));
        builder.group(Random::new(seed).picture(0), Affine::IDENTITY, blurred);
    }
    scene_of(builder.finish())
}

#[test]
fn a_cancelled_frame_leaves_the_next_one_right() {
    let (before, _) = Random::new(1).scene();
    let scene = slow_scene();
    let mut cancelled = 0;

    for next in [&scene, &before].repeat(5) {
        let mut renderer = Renderer::new();
        let mut pixels = blank();
        redraw(&mut renderer, &before, &mut pixels, 0);

        let token = CancelToken::new();
        let meter = Meter::new(u64::MAX).with_cancel(token.clone());
        let outcome = std::thread::scope(|scope| {
            scope.spawn(|| {
                // The frame is charged for just before its tiles are drawn.
                while meter.used() == 0 {
                    std::thread::yield_now();
                }
                std::thread::sleep(std::time::Duration::from_millis(1));
                token.cancel();
            });
            metered(&mut renderer, &scene, &mut pixels, &meter)
        });
        cancelled += usize::from(outcome == Err(Error::Cancelled));

        redraw(&mut renderer, next, &mut pixels, 1);
        assert_same(&pixels, &draw(next), "after a cancelled frame");
    }
    assert!(cancelled > 0);
}

//! Whatever a host passes, the answer is pixels or a typed error.

use multiplane_raster::geometry::glam::DMat4;
use multiplane_raster::kurbo::{Affine, Circle, Point, Rect, Shape as _};
use multiplane_raster::*;

use crate::random::Random;
use crate::{HEIGHT, WIDTH, blank};

fn try_to_draw(scene: &Scene) -> Result<Frame, Error> {
    let mut pixels = blank();
    let mut target = Target::new(pixels.as_flattened_mut(), WIDTH, HEIGHT, PixelFormat::Rgba)?;
    Renderer::new().render(scene, &mut target)
}

#[test]
fn wild_numbers_give_pixels_or_an_error() {
    for seed in 0..300 {
        let mut random = Random {
            wildness: [0.003, 0.02, 0.1][seed as usize % 3],
            ..Random::new(seed)
        };
        let (mut scene, layers) = random.scene();
        while let Err(error) = try_to_draw(&scene) {
            let Error::NotFinite(id) = error else {
                panic!("seed {seed}: {error}")
            };
            *scene.layer_mut(id).unwrap() = Layer::default();
        }

        let at = random.point_in(Rect::new(0.0, 0.0, 99.0, 99.0));
        for hit in scene.hit_test(at).unwrap() {
            assert!(layers.contains(&hit.layer), "seed {seed}");
        }

        let id = random.pick(&layers);
        for map in [Scene::rect_to_canvas, Scene::rect_to_layer] {
            if let Some(rect) = map(&scene, id, Rect::from_points(at, Point::ZERO)).unwrap() {
                assert!(rect.is_finite(), "seed {seed}");
            }
        }
    }
}

#[test]
fn handles_that_are_stale_or_would_close_a_cycle_are_refused() {
    let mut scene = Scene::new();
    let parent = scene.add_layer(scene.root()).unwrap();
    let child = scene.add_layer(parent).unwrap();
    assert_eq!(
        scene.move_layer(parent, child, 0),
        Err(Error::Cycle(parent))
    );
    assert_eq!(
        scene.move_layer(parent, parent, 0),
        Err(Error::Cycle(parent))
    );
    assert_eq!(scene.remove_layer(scene.root()), Err(Error::Root));
    assert_eq!(scene.move_layer(scene.root(), child, 0), Err(Error::Root));

    scene.remove_layer(parent).unwrap();
    scene.add_layer(scene.root()).unwrap();
    assert_eq!(scene.add_layer(child), Err(Error::StaleLayer(child)));
    assert_eq!(
        Scene::new().parent(scene.root()),
        Err(Error::StaleLayer(scene.root()))
    );
}

#[test]
fn a_matrix_that_is_not_finite_is_named() {
    let mut scene = Scene::new();
    let layer = scene.add_layer(scene.root()).unwrap();
    scene.layer_mut(layer).unwrap().transform = DMat4::NAN;
    assert_eq!(try_to_draw(&scene).unwrap_err(), Error::NotFinite(layer));
}

/// Layers within layers, each with `style`, around pictures within pictures with the same effects.
fn nested(layers: usize, pictures: usize, style: fn(&mut Layer)) -> Scene {
    let card = Picture::filled(Rect::new(0.0, 0.0, 9.0, 9.0), Color::BLACK);
    let mut layer = Layer::default();
    style(&mut layer);

    let mut scene = Scene::new();
    let mut id = scene.root();
    for _ in 0..layers {
        id = scene.add_layer(id).unwrap();
        scene.add_picture(id, card.clone()).unwrap();
        *scene.layer_mut(id).unwrap() = layer.clone();
    }

    let mut picture = card;
    for _ in 0..pictures {
        let mut builder = PictureBuilder::new();
        let nudge = Affine::translate((0.01, 0.0));
        builder.group(picture, nudge, layer.effects.clone());
        picture = builder.finish();
    }

    scene.add_picture(id, picture).unwrap();
    scene
}

/// Tests and rayon both have threads with Rust's default stack.
#[test]
fn the_deepest_nesting_of_every_kind_fits_the_stack() {
    let styles: [fn(&mut Layer); 8] = [
        |layer| layer.effects.opacity = 0.99,
        |layer| layer.effects.blend = BlendMode::Multiply,
        |layer| layer.effects.clip = Some(Circle::new((4.0, 4.0), 5.0).to_path(0.1).into()),
        |layer| layer.effects.filters = vec![Filter::Sepia(0.1)],
        |layer| {
            let all = Picture::filled(Rect::new(0.0, 0.0, 8.5, 8.5), Color::BLACK);
            layer.effects.mask = Some(Mask::new(all, MaskMode::Alpha));
        },
        |layer| {
            layer.preserve_3d = true;
            layer.transform = DMat4::from_rotation_y(0.001);
        },
        |layer| {
            layer.moving = true;
            layer.transform = DMat4::from_rotation_z(0.001);
        },
        |layer| {
            layer.perspective.z_axis.w = -0.01;
            layer.transform = DMat4::from_rotation_y(0.01);
            layer.effects.filters = vec![Filter::Sepia(0.1)];
        },
    ];

    for style in styles {
        let scene = nested(MAX_DEPTH, MAX_DEPTH, style);
        assert_eq!(try_to_draw(&scene).map(drop), Ok(()));
        assert!(!scene.hit_test(Point::new(4.0, 4.0)).unwrap().is_empty());
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for (layers, pictures) in [
        (MAX_DEPTH + 1, 0),
        (100_000, 0),
        (0, MAX_DEPTH + 1),
        (0, 100_000),
    ] {
        let scene = nested(layers, pictures, |layer| layer.effects.opacity = 0.99);
        assert_eq!(try_to_draw(&scene).unwrap_err(), Error::TooDeep);
    }
}

#[test]
fn buffers_are_checked() {
    let mut bytes = [0; 23];
    let format = PixelFormat::Rgba;

    assert_eq!(
        Target::new(&mut bytes, 3, 2, format).unwrap_err(),
        Error::ShortBuffer {
            needed: 24,
            actual: 23
        }
    );
    assert_eq!(
        Target::new(&mut bytes, 0, 2, format).unwrap_err(),
        Error::Size(0, 2)
    );
    assert_eq!(
        Image::new(&bytes, u32::MAX, 1, format).unwrap_err(),
        Error::Size(u32::MAX, 1)
    );
    assert_eq!(
        Target::with_stride(&mut bytes, 2, 2, 7, format).unwrap_err(),
        Error::ShortStride {
            stride: 7,
            width: 2
        }
    );
    assert!(matches!(
        Target::with_stride(&mut bytes, 1, 3, usize::MAX, format),
        Err(Error::ShortBuffer { .. })
    ));

    let image = Image::new(&bytes, 2, 2, format).unwrap();
    assert_eq!(
        Surface::new(image.clone()).update(u32::MAX, 0, &image),
        Err(Error::OutOfBounds)
    );

    let mut draw = |set: fn(Target<'_>) -> Target<'_>| {
        let mut target = set(Target::new(&mut bytes, 1, 1, format).unwrap());
        let outcome = Renderer::new().render(&Scene::new(), &mut target);
        outcome.unwrap_err()
    };
    assert_eq!(draw(|target| target.scale(f64::NAN)), Error::Scale);
    assert_eq!(
        draw(|target| target.origin(i32::MAX, i32::MIN)),
        Error::OutOfBounds
    );
}

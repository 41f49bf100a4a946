//! A partial redraw is a fresh render.

use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::kurbo::Rect;
use multiplane_raster::{Error, LayerId, PixelRect, Renderer, Scene, Surface};

use crate::random::Random;
use crate::{HEIGHT, WIDTH, assert_same, blank, draw, places, redraw};

const SURFACE: Rect = Rect::new(-60.0, -40.0, 60.0, 40.0);

fn edit(
    random: &mut Random,
    scene: &mut Scene,
    layers: &mut Vec<LayerId>,
    surface: &mut (Surface, LayerId),
) -> Result<(), Error> {
    let (id, other) = (random.pick(&layers[1..]), random.pick(layers));
    match random.rng.u8(..10) {
        0 | 1 => scene.layer_mut(id)?.transform = random.transform(),
        2 => scene.layer_mut(id)?.effects = random.effects(0),
        3 => scene.layer_mut(id)?.moving ^= true,
        4 => scene.set_picture(id, random.picture(1))?,
        5 => scene.move_layer(id, other, random.rng.usize(..4))?,
        6 => {
            layers.push(random.add_layer(scene, layers[0]));
            scene.remove_layer(id)?;
        }
        7 => scene.layer_mut(other)?.scroll.y = random.number(-5.0..5.0),
        _ => {
            let patch = random.image(3, 9);
            surface
                .0
                .update(random.rng.u32(..297), random.rng.u32(..191), &patch)?;
            scene.set_picture(surface.1, surface.0.picture(SURFACE))?;
        }
    }
    Ok(())
}

#[test]
fn each_redraw_after_random_edits_equals_a_fresh_render() {
    let (mut drawn, mut tiles) = (0, 0);
    for seed in 0..12 {
        let mut random = Random::new(seed);
        let (mut scene, mut layers) = random.scene();
        let mut surface = (
            Surface::new(random.image(300, 200)),
            random.add_layer(&mut scene, layers[0]),
        );
        let mut renderer = Renderer::new();
        if seed % 2 == 0 {
            renderer.set_cache_budget(20_000);
        }
        let count = 1 + seed as usize % 3;
        let mut buffers = vec![blank(); count];
        for index in 0..25 {
            let outcome = edit(&mut random, &mut scene, &mut layers, &mut surface);
            assert!(matches!(
                outcome,
                Ok(()) | Err(Error::StaleLayer(_) | Error::Cycle(_))
            ));
            let buffer = &mut buffers[index % count];
            let before = buffer.clone();
            let frame = redraw(
                &mut renderer,
                &scene,
                buffer,
                if index < count { 0 } else { count as u32 },
            );
            assert_same(
                buffer,
                &draw(&scene),
                format_args!("seed {seed}, frame {index}"),
            );
            let is_reported = |(x, y): (u32, u32)| {
                frame.damage.iter().any(|rect| {
                    (rect.x..rect.x + rect.width).contains(&x)
                        && (rect.y..rect.y + rect.height).contains(&y)
                })
            };
            assert!(
                places()
                    .zip(before.iter().zip(&*buffer))
                    .all(|(place, (a, b))| a == b || is_reported(place))
            );
            assert!(seed % 2 == 1 || frame.cache_bytes <= 20_000);
            (drawn, tiles) = (drawn + frame.tiles_drawn, tiles + frame.tiles);
        }
    }
    assert!(
        drawn < tiles * 4 / 5,
        "{drawn} of {tiles} tiles were redrawn"
    );
}

#[test]
fn a_frame_in_which_nothing_changed_draws_nothing() {
    for seed in 0..20 {
        let ((scene, _), mut renderer, mut pixels) =
            (Random::new(seed).scene(), Renderer::new(), blank());
        let first = redraw(&mut renderer, &scene, &mut pixels, 0);
        assert_eq!(
            first.damage,
            [PixelRect {
                x: 0,
                y: 0,
                width: WIDTH,
                height: HEIGHT
            }]
        );
        let second = redraw(&mut renderer, &scene, &mut pixels, 1);
        assert_eq!(
            (second.damage, second.cache_misses),
            (vec![], 0),
            "seed {seed}"
        );
    }
}

#[test]
fn a_caret_damages_only_the_tile_that_shows_it() {
    let (mut random, mut scene) = (Random::new(0), Scene::new());
    let (mut surface, layer) = (
        Surface::new(random.image(140, 100)),
        scene.add_layer(scene.root()).unwrap(),
    );
    scene.layer_mut(layer).unwrap().transform = DMat4::from_translation(DVec3::new(5.0, 3.0, 0.0));
    let (mut renderer, mut pixels, rect) =
        (Renderer::new(), blank(), Rect::new(0.0, 0.0, 140.0, 100.0));
    scene.set_picture(layer, surface.picture(rect)).unwrap();
    redraw(&mut renderer, &scene, &mut pixels, 0);

    surface.update(80, 38, &random.image(1, 12)).unwrap();
    scene.set_picture(layer, surface.picture(rect)).unwrap();
    let frame = redraw(&mut renderer, &scene, &mut pixels, 1);
    assert_eq!(
        frame.damage,
        [PixelRect {
            x: 64,
            y: 32,
            width: 64,
            height: 32
        }]
    );
}

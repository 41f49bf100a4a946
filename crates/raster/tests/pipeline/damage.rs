//! A partial redraw is a fresh render.

use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::kurbo::{Affine, Rect};
use multiplane_raster::{
    Color, Effects, Error, LayerId, PictureBuilder, PixelRect, Renderer, Scene, Surface,
};

use crate::canvas::is_damaged;
use crate::random::Random;
use crate::{HEIGHT, WIDTH, assert_same, blank, draw, places, redraw, scene_of};

const SURFACE: Rect = Rect::new(-60.0, -40.0, 60.0, 40.0);

/// A cache that cannot hold one page.
const SMALL_BUDGET: usize = 20_000;

/// A random scene, of which one layer shows a surface.
struct Editor {
    random: Random,
    scene: Scene,
    /// The first holds the others. Some may have been removed.
    layers: Vec<LayerId>,
    surface: Surface,
    surface_layer: LayerId,
}

impl Editor {
    fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let (mut scene, layers) = random.scene();

        Self {
            surface: Surface::new(random.image(300, 200)),
            surface_layer: random.add_layer(&mut scene, layers[0]),
            random,
            scene,
            layers,
        }
    }

    fn edit(&mut self) -> Result<(), Error> {
        let Self { random, scene, .. } = self;
        let id = random.pick(&self.layers[1..]);
        let other = random.pick(&self.layers);

        match random.rng.u8(..10) {
            0 | 1 => scene.layer_mut(id)?.transform = random.transform(),
            2 => scene.layer_mut(id)?.effects = random.effects(0),
            3 => scene.layer_mut(id)?.moving ^= true,
            4 => scene.set_picture(id, random.picture(1))?,
            5 => scene.move_layer(id, other, random.rng.usize(..4))?,
            6 => {
                self.layers.push(random.add_layer(scene, self.layers[0]));
                scene.remove_layer(id)?;
            }
            7 => scene.layer_mut(other)?.scroll.y = random.number(-5.0..5.0),
            _ => {
                let patch = random.image(3, 9);
                let x = random.rng.u32(..297);
                let y = random.rng.u32(..191);
                self.surface.update(x, y, &patch)?;
                scene.set_picture(self.surface_layer, self.surface.picture(SURFACE))?;
            }
        }
        Ok(())
    }
}

#[test]
fn each_redraw_after_random_edits_equals_a_fresh_render() {
    let mut drawn = 0;
    let mut tiles = 0;

    for seed in 0..12 {
        let mut editor = Editor::new(seed);
        let mut renderer = Renderer::new();
        let has_small_cache = seed % 2 == 0;
        if has_small_cache {
            renderer.set_cache_budget(SMALL_BUDGET);
        }

        let count = 1 + seed as usize % 3;
        let mut buffers = vec![blank(); count];
        for index in 0..25 {
            let case = format!("seed {seed}, frame {index}");
            let outcome = editor.edit();
            assert!(matches!(
                outcome,
                Ok(()) | Err(Error::StaleLayer(_) | Error::Cycle(_))
            ));

            let buffer = &mut buffers[index % count];
            let before = buffer.clone();
            let age = if index < count { 0 } else { count as u32 };
            let frame = redraw(&mut renderer, &editor.scene, buffer, age);
            assert_same(buffer, &draw(&editor.scene), &case);

            for (pixel, (x, y)) in places().enumerate() {
                let is_same = before[pixel] == buffer[pixel];
                assert!(is_same || is_damaged(&frame, x, y), "{case}");
            }
            if has_small_cache {
                assert!(frame.cache_bytes <= SMALL_BUDGET, "{case}");
            }

            drawn += frame.tiles_drawn;
            tiles += frame.tiles;
        }
    }

    assert!(drawn < tiles * 4 / 5, "{drawn} of {tiles} were redrawn");
}

#[test]
fn a_frame_in_which_nothing_changed_draws_nothing() {
    let whole = PixelRect {
        x: 0,
        y: 0,
        width: WIDTH,
        height: HEIGHT,
    };

    for seed in 0..20 {
        let (scene, _) = Random::new(seed).scene();
        let mut renderer = Renderer::new();
        let mut pixels = blank();

        let first = redraw(&mut renderer, &scene, &mut pixels, 0);
        assert_eq!(first.damage, [whole]);

        let second = redraw(&mut renderer, &scene, &mut pixels, 1);
        assert_eq!(second.damage, [], "seed {seed}");
        assert_eq!(second.cache_misses, 0, "seed {seed}");
    }
}

#[test]
fn a_caret_damages_only_the_tile_that_shows_it() {
    let mut random = Random::new(0);
    let mut surface = Surface::new(random.image(140, 100));
    let rect = Rect::new(0.0, 0.0, 140.0, 100.0);

    let mut scene = Scene::new();
    let layer = scene.add_layer(scene.root()).unwrap();
    scene.layer_mut(layer).unwrap().transform = DMat4::from_translation(DVec3::new(5.0, 3.0, 0.0));
    scene.set_picture(layer, surface.picture(rect)).unwrap();

    let mut renderer = Renderer::new();
    let mut pixels = blank();
    redraw(&mut renderer, &scene, &mut pixels, 0);

    surface.update(80, 38, &random.image(1, 12)).unwrap();
    scene.set_picture(layer, surface.picture(rect)).unwrap();
    let frame = redraw(&mut renderer, &scene, &mut pixels, 1);

    let tile = PixelRect {
        x: 64,
        y: 32,
        width: 64,
        height: 32,
    };
    assert_eq!(frame.damage, [tile]);
}

#[test]
fn each_redraw_after_an_edit_among_many_items_equals_a_fresh_render() {
    let mut random = Random::new(5);
    let mut renderer = Renderer::new();
    let mut buffer = blank();
    let mut items = Vec::new();
    let mut drawn = 0;
    let mut tiles = 0;

    for index in 0..60 {
        let place = random.rng.usize(..=items.len());
        if index % 3 == 2 && place < items.len() {
            items.remove(place);
        } else {
            let corner = (random.number(0.0..200.0), random.number(0.0..120.0));
            let transform = Affine::translate(corner) * Affine::scale(0.1);
            items.insert(place, (random.picture(1), transform));
        }

        let mut builder = PictureBuilder::new();
        builder.fill(Rect::new(-500.0, -500.0, 1000.0, 1000.0), Color::WHITE);
        for (picture, transform) in &items {
            builder.group(picture.clone(), *transform, Effects::default());
        }
        let scene = scene_of(builder.finish());

        let frame = redraw(&mut renderer, &scene, &mut buffer, 1);
        assert_same(&buffer, &draw(&scene), format!("frame {index}"));
        drawn += frame.tiles_drawn;
        tiles += frame.tiles;
    }

    assert!(drawn < tiles / 2, "{drawn} of {tiles} were redrawn");
}

//! Hit testing agrees with what is drawn.

use multiplane_raster::geometry::TransformFunction::RotateY;
use multiplane_raster::geometry::perspective;
use multiplane_raster::kurbo::{Point, Rect};
use multiplane_raster::{Color, Effects, HitRegion, LayerId, Picture, Scene};

use crate::random::Random;
use crate::{Pixels, WIDTH, draw, places};

const CARD: Rect = Rect::new(-30.0, -20.0, 30.0, 20.0);

/// No mixture of two of these colours is a third.
fn color(index: usize) -> [u8; 4] {
    [
        index as u8 * 20,
        (index * index * 2) as u8,
        (index * 97 % 251) as u8,
        255,
    ]
}

/// A random tree in which each layer is one opaque card.
fn cards(seed: u64) -> (Scene, Vec<LayerId>) {
    let mut random = Random::new(seed);
    let (mut scene, layers) = random.scene();
    for (index, &id) in layers.iter().enumerate() {
        let [red, green, blue, _] = color(index);
        let card = Picture::filled(CARD, Color::rgb8(red, green, blue));
        scene.set_picture(id, card).unwrap();

        let layer = scene.layer_mut(id).unwrap();
        let clip = layer.effects.clip.take();
        layer.effects = clip.map(Effects::clipped).unwrap_or_default();
        layer.backdrop = None;
    }
    (scene, layers)
}

/// Where its neighbours differ, a pixel may be a mixture.
fn is_like_its_neighbours(pixels: &Pixels, index: usize) -> bool {
    for step in [1, WIDTH as usize] {
        for other in [index.wrapping_sub(step), index + step] {
            if pixels.get(other) != Some(&pixels[index]) {
                return false;
            }
        }
    }
    true
}

fn layers_at(scene: &Scene, x: f64, y: f64) -> Vec<LayerId> {
    let hits = scene.hit_test(Point::new(x, y)).unwrap();
    hits.iter().map(|hit| hit.layer).collect()
}

#[test]
fn the_top_hit_is_the_layer_whose_colour_is_there() {
    let mut checked = 0;

    for seed in 0..40 {
        let (scene, layers) = cards(seed);
        let pixels = draw(&scene);

        for (index, (x, y)) in places().enumerate().step_by(5) {
            let drawn = (0..layers.len()).find(|&layer| color(layer) == pixels[index]);
            let is_pure = drawn.is_some() || pixels[index] == [255; 4];
            if !is_pure || !is_like_its_neighbours(&pixels, index) {
                continue;
            }

            let hit = layers_at(&scene, f64::from(x) + 0.5, f64::from(y) + 0.5);
            let expected = drawn.map(|layer| &layers[layer]);
            assert_eq!(hit.first(), expected, "seed {seed} at ({x}, {y})");
            checked += usize::from(drawn.is_some());
        }
    }
    assert!(checked > 20_000, "{checked}");
}

#[test]
fn a_hit_maps_back_to_its_point() {
    let at = Point::new(71.5, 49.25);

    for seed in 0..40 {
        let (scene, _) = cards(seed);
        for hit in scene.hit_test(at).unwrap() {
            let on_canvas = scene.point_to_canvas(hit.layer, hit.point).unwrap();
            let in_layer = scene.point_to_layer(hit.layer, at).unwrap();

            assert!(CARD.contains(hit.point));
            assert!(on_canvas.unwrap().distance(at) < 1e-6);
            assert!(in_layer.unwrap().distance(hit.point) < 1e-6);
        }
    }
}

#[test]
fn a_layer_can_set_its_region_or_let_hits_through() {
    let mut scene = Scene::new();
    let back = scene.add_layer(scene.root()).unwrap();
    let front = scene.add_layer(scene.root()).unwrap();
    for id in [back, front] {
        let card = Picture::filled(CARD, Color::BLACK);
        scene.add_picture(id, card).unwrap();
    }
    assert_eq!(layers_at(&scene, 0.0, 0.0), [front, back]);
    assert_eq!(layers_at(&scene, 50.0, 0.0), []);

    scene.layer_mut(front).unwrap().hit_region = HitRegion::Nowhere;
    assert_eq!(layers_at(&scene, 0.0, 0.0), [back]);

    scene.layer_mut(front).unwrap().hit_region = HitRegion::Shape(CARD.inflate(40.0, 0.0).into());
    assert_eq!(layers_at(&scene, 50.0, 0.0), [front]);
}

#[test]
fn rectangles_map_through_perspective_and_nothing_lies_past_the_horizon() {
    let mut scene = Scene::new();
    let wall = scene.add_layer(scene.root()).unwrap();
    scene.layer_mut(wall).unwrap().transform = perspective(100.0) * RotateY(30.0).to_matrix();

    // At x = 200 the wall is 100 behind the screen, so it is seen at half its size.
    let rect = Rect::new(0.0, 0.0, 200.0, 40.0);
    let seen = scene.rect_to_canvas(wall, rect).unwrap().unwrap();
    assert!((seen.x1 - 50.0 * 3_f64.sqrt()).abs() < 1e-6, "{seen:?}");
    assert!((seen.y1 - 40.0).abs() < 1e-6, "{seen:?}");

    let shown = scene.rect_to_layer(wall, seen).unwrap().unwrap();
    assert!((shown.x1 - 200.0).abs() < 1e-6, "{shown:?}");
    assert!((shown.y1 - 80.0).abs() < 1e-6, "{shown:?}");

    assert_eq!(scene.point_to_layer(wall, Point::new(174.0, 0.0)), Ok(None));
    assert_eq!(
        scene.point_to_canvas(wall, Point::new(-201.0, 0.0)),
        Ok(None)
    );
}

//! Hit testing agrees with what is drawn.

use multiplane_raster::geometry::TransformFunction::RotateY;
use multiplane_raster::geometry::perspective;
use multiplane_raster::kurbo::{Point, Rect};
use multiplane_raster::{Color, Effects, HitRegion, LayerId, Picture, Scene};

use crate::random::Random;
use crate::{WIDTH, draw, places};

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
        scene
            .set_picture(id, Picture::filled(CARD, Color::rgb8(red, green, blue)))
            .unwrap();
        let layer = scene.layer_mut(id).unwrap();
        let clip = layer.effects.clip.take();
        (layer.effects, layer.backdrop) = (clip.map(Effects::clipped).unwrap_or_default(), None);
    }
    (scene, layers)
}

#[test]
fn the_top_hit_is_the_layer_whose_colour_is_there() {
    let mut checked = 0;
    for seed in 0..40 {
        let (scene, layers) = cards(seed);
        let pixels = draw(&scene);
        for (index, (x, y)) in places().enumerate().step_by(5) {
            // Where the neighbours differ, the pixel may be a mixture.
            let around = [1, WIDTH as usize]
                .into_iter()
                .flat_map(|step| [index.wrapping_sub(step), index + step]);
            if around
                .into_iter()
                .any(|other| pixels.get(other) != Some(&pixels[index]))
            {
                continue;
            }
            let Some(drawn) = (0..layers.len())
                .map(|layer| (Some(layers[layer]), color(layer)))
                .chain([(None, [255; 4])])
                .find(|entry| entry.1 == pixels[index])
            else {
                continue;
            };
            let hits = scene
                .hit_test(Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5))
                .unwrap();
            assert_eq!(
                hits.first().map(|hit| hit.layer),
                drawn.0,
                "seed {seed} at ({x}, {y})"
            );
            checked += usize::from(drawn.0.is_some());
        }
    }
    assert!(checked > 20_000, "{checked}");
}

#[test]
fn a_hit_maps_back_to_its_point() {
    for seed in 0..40 {
        let ((scene, _), at) = (cards(seed), Point::new(71.5, 49.25));
        for hit in scene.hit_test(at).unwrap() {
            assert!(CARD.contains(hit.point));
            assert!(
                scene
                    .point_to_canvas(hit.layer, hit.point)
                    .unwrap()
                    .unwrap()
                    .distance(at)
                    < 1e-6
            );
            assert!(
                scene
                    .point_to_layer(hit.layer, at)
                    .unwrap()
                    .unwrap()
                    .distance(hit.point)
                    < 1e-6
            );
        }
    }
}

#[test]
fn a_layer_can_set_its_region_or_let_hits_through() {
    let mut scene = Scene::new();
    let [back, front] = [(); 2].map(|()| scene.add_layer(scene.root()).unwrap());
    [back, front].into_iter().for_each(|id| {
        scene
            .add_picture(id, Picture::filled(CARD, Color::BLACK))
            .unwrap()
    });
    let at = |scene: &Scene, x: f64| {
        Vec::from_iter(
            scene
                .hit_test(Point::new(x, 0.0))
                .unwrap()
                .iter()
                .map(|hit| hit.layer),
        )
    };
    assert_eq!(
        (at(&scene, 0.0), at(&scene, 50.0)),
        (vec![front, back], vec![])
    );
    scene.layer_mut(front).unwrap().hit_region = HitRegion::Nowhere;
    assert_eq!(at(&scene, 0.0), [back]);
    scene.layer_mut(front).unwrap().hit_region = HitRegion::Shape(CARD.inflate(40.0, 0.0).into());
    assert_eq!(at(&scene, 50.0), [front]);
}

#[test]
fn rectangles_map_through_perspective_and_nothing_lies_past_the_horizon() {
    let mut scene = Scene::new();
    let wall = scene.add_layer(scene.root()).unwrap();
    scene.layer_mut(wall).unwrap().transform = perspective(100.0) * RotateY(30.0).to_matrix();
    // At x = 200 the wall is 100 behind the screen, so it is seen at half its size.
    let seen = scene
        .rect_to_canvas(wall, Rect::new(0.0, 0.0, 200.0, 40.0))
        .unwrap()
        .unwrap();
    assert!(
        (seen.x1 - 50.0 * 3_f64.sqrt()).abs() < 1e-6 && (seen.y1 - 40.0).abs() < 1e-6,
        "{seen:?}"
    );
    let shown = scene.rect_to_layer(wall, seen).unwrap().unwrap();
    assert!(
        (shown.x1 - 200.0).abs() < 1e-6 && (shown.y1 - 80.0).abs() < 1e-6,
        "{shown:?}"
    );
    assert_eq!(scene.point_to_layer(wall, Point::new(174.0, 0.0)), Ok(None));
    assert_eq!(
        scene.point_to_canvas(wall, Point::new(-201.0, 0.0)),
        Ok(None)
    );
}

//! Pixels are a function of the scene alone.

use std::sync::Arc;

use multiplane_raster::kurbo::Affine;
use multiplane_raster::{Effects, Filter, InstructionSet, PictureBuilder, Renderer, Threads};

use crate::random::Random;
use crate::{assert_same, blank, draw, draw_with, redraw, scene_of};

/// Checks that a renderer which draws one scene after another gives what a new one does.
fn check(mut renderer: Renderer, case: &str) {
    for seed in 0..40 {
        let (scene, _) = Random::new(seed).scene();
        let expected = draw(&scene);

        for round in ["cold", "warm"] {
            let actual = draw_with(&mut renderer, &scene);
            assert_same(&actual, &expected, format!("{case}, {round}, seed {seed}"));
        }
    }
}

#[test]
fn threads_change_no_byte() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build();
    let five = Arc::new(pool.unwrap());

    for (threads, case) in [
        (Threads::One, "one thread"),
        (Threads::Pool(five), "five threads"),
    ] {
        let mut renderer = Renderer::new();
        renderer.set_threads(threads);
        check(renderer, case);
    }
}

#[test]
fn instruction_sets_change_no_byte() {
    let sets = InstructionSet::available();
    assert_eq!(sets[0].name(), "scalar");
    for set in sets {
        let mut renderer = Renderer::new();
        renderer.set_instruction_set(set);
        check(renderer, set.name());
    }
}

#[test]
fn instruction_sets_change_no_byte_of_a_filter_graph() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let effects = Effects::default().with_filter(Filter::Graph(random.graph()));
        let mut builder = PictureBuilder::new();
        builder.group(random.picture(0), Affine::translate((70.0, 50.0)), effects);
        let scene = scene_of(builder.finish());
        let expected = draw(&scene);

        for set in InstructionSet::available() {
            let mut renderer = Renderer::new();
            renderer.set_instruction_set(set);
            let case = format!("{}, seed {seed}", set.name());
            assert_same(&draw_with(&mut renderer, &scene), &expected, case);
        }
    }
}

#[test]
fn a_chain_of_blurs_is_computed_once_with_no_cache() {
    let mut scene = scene_of(Random::new(1).picture(0));
    scene.layer_mut(scene.root()).unwrap().effects.filters = vec![Filter::Blur(2.0); 16];

    let misses = |budget| {
        let mut renderer = Renderer::new();
        renderer.set_cache_budget(budget);
        renderer.set_threads(Threads::One);
        redraw(&mut renderer, &scene, &mut blank(), 0).cache_misses
    };
    assert!(misses(0) < 2 * misses(usize::MAX));
}

#[test]
fn the_cache_changes_no_byte() {
    let mut renderer = Renderer::new();
    renderer.set_cache_budget(0);
    check(renderer, "no cache");
}

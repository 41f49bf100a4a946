//! The painter and the tile pipeline, driven through the public API, mostly with seeded random scenes.

mod areas;
mod auto_traits;
mod bad_input;
mod blending;
mod blurs;
mod canvas;
mod damage;
mod determinism;
mod exactness;
mod filters;
mod hits;
mod images;
mod items;
mod meter;
mod paths;
mod random;
mod ray_caster;
mod recording;
mod scrolling;
mod strokes;
mod supersampled;
mod targets;

use multiplane_raster::{Color, Frame, Picture, PixelFormat, Renderer, Scene, Target};

/// Neither side is a whole number of tiles.
const WIDTH: u32 = 150;
const HEIGHT: u32 = 107;

type Pixels = Vec<[u8; 4]>;

fn blank() -> Pixels {
    vec![[0; 4]; (WIDTH * HEIGHT) as usize]
}

/// Brings a buffer of this age up to date, on white.
fn redraw(renderer: &mut Renderer, scene: &Scene, pixels: &mut Pixels, age: u32) -> Frame {
    let target = Target::new(pixels.as_flattened_mut(), WIDTH, HEIGHT, PixelFormat::Rgba).unwrap();
    let mut target = target.background(Color::WHITE).age(age);
    renderer.render(scene, &mut target).unwrap()
}

fn draw_with(renderer: &mut Renderer, scene: &Scene) -> Pixels {
    let mut pixels = blank();
    redraw(renderer, scene, &mut pixels, 0);
    pixels
}

fn draw(scene: &Scene) -> Pixels {
    draw_with(&mut Renderer::new(), scene)
}

fn scene_of(picture: Picture) -> Scene {
    let mut scene = Scene::new();
    scene.add_picture(scene.root(), picture).unwrap();
    scene
}

fn draw_picture(picture: Picture) -> Pixels {
    draw(&scene_of(picture))
}

/// The column and row of each pixel, in the order of [`Pixels`].
fn places() -> impl Iterator<Item = (u32, u32)> {
    (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y)))
}

fn largest_difference(one: &Pixels, other: &Pixels) -> u8 {
    let channels = one.as_flattened().iter().zip(other.as_flattened());
    channels.map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

#[track_caller]
fn assert_same(actual: &Pixels, expected: &Pixels, case: impl std::fmt::Display) {
    canvas::assert_same_rows(actual, expected, WIDTH, case);
}

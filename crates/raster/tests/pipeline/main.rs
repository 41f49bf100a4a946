//! The tile pipeline, driven through the public API with seeded random scenes.

mod bad_input;
mod damage;
mod determinism;
mod exactness;
mod hits;
mod random;
mod ray_caster;
mod targets;

use multiplane_raster::{Color, Frame, PixelFormat, Renderer, Scene, Target};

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
    renderer
        .render(scene, &mut target.background(Color::WHITE).age(age))
        .unwrap()
}

fn draw_with(renderer: &mut Renderer, scene: &Scene) -> Pixels {
    let mut pixels = blank();
    redraw(renderer, scene, &mut pixels, 0);
    pixels
}

fn draw(scene: &Scene) -> Pixels {
    draw_with(&mut Renderer::new(), scene)
}

/// The column and row of each pixel, in the order of [`Pixels`].
fn places() -> impl Iterator<Item = (u32, u32)> {
    (0..HEIGHT).flat_map(|y| (0..WIDTH).map(move |x| (x, y)))
}

fn largest_difference(one: &Pixels, other: &Pixels) -> u8 {
    one.as_flattened()
        .iter()
        .zip(other.as_flattened())
        .map(|(a, b)| a.abs_diff(*b))
        .max()
        .unwrap()
}

#[track_caller]
fn assert_same(actual: &Pixels, expected: &Pixels, case: impl std::fmt::Display) {
    let mut wrong = places()
        .zip(actual.iter().zip(expected))
        .filter(|(_, (a, b))| a != b);
    if let Some(first) = wrong.next() {
        panic!(
            "{case}: {} pixels differ, first {first:?}",
            wrong.count() + 1
        );
    }
}

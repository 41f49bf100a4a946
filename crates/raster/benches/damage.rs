//! Turns one card among 300 still ones at 1920×1080, and watches memory over 10,000 frames.
//!
//! `cargo bench --package multiplane-raster --bench damage`

use std::time::Instant;

use multiplane_raster::geometry::TransformFunction::RotateY;
use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::geometry::perspective;
use multiplane_raster::kurbo::Rect;
use multiplane_raster::*;

fn placed(index: u32, degrees: f64) -> DMat4 {
    let center = DVec3::new(
        f64::from(index % 20 * 96 + 48),
        f64::from(index / 20 * 72 + 36),
        0.0,
    );
    DMat4::from_translation(center) * perspective(400.0) * RotateY(degrees).to_matrix()
}

/// What the process holds in memory, where the system says.
fn resident() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))
        .unwrap_or("unknown")
        .trim()
        .into()
}

fn main() -> Result<(), Error> {
    let (mut scene, mut cards) = (Scene::new(), Vec::new());
    for index in 0..300 {
        let rect = Rect::new(-45.0, -33.0, 45.0, 33.0);
        let across = GradientKind::Linear(rect.origin(), (45.0, 33.0).into());
        let brush = Gradient::new(
            across,
            [
                (0.0, Color::WHITE),
                (1.0, Color::rgb8(index as u8, 90, 200)),
            ],
        );
        let card = scene.add_layer(scene.root())?;
        scene.add_picture(card, Picture::filled(RoundedBox::uniform(rect, 8.0), brush))?;
        scene.layer_mut(card)?.transform = placed(index, 15.0);
        cards.push(card);
    }
    let (mut renderer, mut pixels, mut degrees) = (Renderer::new(), vec![0; 1920 * 1080], 0.0);
    let mut mean_of = |frames: u32, age: u32| {
        let start = Instant::now();
        for _ in 0..frames {
            degrees += 0.7;
            scene.layer_mut(cards[150])?.transform = placed(150, degrees);
            let target = Target::from_0rgb(&mut pixels, 1920, 1080)?;
            renderer.render(&scene, &mut target.background(Color::WHITE).age(age))?;
        }
        Ok::<_, Error>(start.elapsed().as_secs_f64() * 1000.0 / f64::from(frames))
    };
    mean_of(20, 0)?;
    let (whole, partial) = (mean_of(300, 0)?, mean_of(1000, 1)?);
    println!(
        "whole frame {whole:.2} ms, one card {partial:.2} ms: {:.1}%",
        100.0 * partial / whole
    );
    let before = resident();
    mean_of(10_000, 1)?;
    println!(
        "resident memory: {before} before 10,000 frames, and {} after",
        resident()
    );
    Ok(())
}

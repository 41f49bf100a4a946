//! Turns one card among 300 still ones at 1920×1080, and watches memory over 10,000 frames.
//!
//! `cargo bench --package multiplane-raster --bench damage`

use std::time::Instant;

use multiplane_raster::geometry::TransformFunction::RotateY;
use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::geometry::perspective;
use multiplane_raster::kurbo::Rect;
use multiplane_raster::*;

const WIDTH: u32 = 1920;
const HEIGHT: u32 = 1080;
const CARDS: u32 = 300;

/// The index of the card that turns.
const TURNING: u32 = 150;

fn card(index: u32) -> Picture {
    let rect = Rect::new(-45.0, -33.0, 45.0, 33.0);
    let across = GradientKind::Linear(rect.origin(), (rect.x1, rect.y1).into());
    let color = Color::rgb8(index as u8, 90, 200);

    let gradient = Gradient::new(across, [(0.0, Color::WHITE), (1.0, color)]);
    Picture::filled(RoundedBox::uniform(rect, 8.0), gradient)
}

fn placed(index: u32, degrees: f64) -> DMat4 {
    let x = f64::from(index % 20 * 96 + 48);
    let y = f64::from(index / 20 * 72 + 36);
    let to_place = DMat4::from_translation(DVec3::new(x, y, 0.0));
    to_place * perspective(400.0) * RotateY(degrees).to_matrix()
}

/// What the process holds in memory, where the system says.
fn resident() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    for line in status.lines() {
        if let Some(size) = line.strip_prefix("VmRSS:") {
            return size.trim().into();
        }
    }
    "unknown".into()
}

struct Animation {
    scene: Scene,
    turning: LayerId,
    degrees: f64,
    renderer: Renderer,
    pixels: Vec<u32>,
}

impl Animation {
    fn new() -> Result<Self, Error> {
        let mut scene = Scene::new();
        let mut layers = Vec::new();
        for index in 0..CARDS {
            let layer = scene.add_layer(scene.root())?;
            scene.add_picture(layer, card(index))?;
            scene.layer_mut(layer)?.transform = placed(index, 15.0);
            layers.push(layer);
        }

        Ok(Self {
            scene,
            turning: layers[TURNING as usize],
            degrees: 0.0,
            renderer: Renderer::new(),
            pixels: vec![0; (WIDTH * HEIGHT) as usize],
        })
    }

    /// Draws frames into a buffer of this age, and gives their mean time in milliseconds.
    fn run(&mut self, frames: u32, age: u32) -> Result<f64, Error> {
        let start = Instant::now();

        for _ in 0..frames {
            self.degrees += 0.7;
            self.scene.layer_mut(self.turning)?.transform = placed(TURNING, self.degrees);

            let target = Target::from_0rgb(&mut self.pixels, WIDTH, HEIGHT)?;
            let mut target = target.background(Color::WHITE).age(age);
            self.renderer.render(&self.scene, &mut target)?;
        }
        Ok(start.elapsed().as_secs_f64() * 1000.0 / f64::from(frames))
    }
}

fn main() -> Result<(), Error> {
    let mut animation = Animation::new()?;

    // The first frames fill the cache.
    animation.run(20, 0)?;

    let whole = animation.run(300, 0)?;
    let partial = animation.run(1000, 1)?;
    let percent = 100.0 * partial / whole;
    println!("whole frame {whole:.2} ms, one card {partial:.2} ms: {percent:.1}%");

    let before = resident();
    animation.run(10_000, 1)?;
    let after = resident();
    println!("resident memory: {before} before 10,000 frames, and {after} after");
    Ok(())
}

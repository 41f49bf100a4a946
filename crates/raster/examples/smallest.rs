//! The smallest scene: one card in perspective, printed as text.

use multiplane_raster::geometry::TransformFunction::RotateY;
use multiplane_raster::geometry::{about, glam::DVec3, perspective};
use multiplane_raster::kurbo::Rect;
use multiplane_raster::{Color, Error, Picture, PixelFormat, Renderer, Scene, Target};

fn main() -> Result<(), Error> {
    let mut scene = Scene::new();
    let card = scene.add_layer(scene.root())?;
    let rect = Rect::new(6.0, 5.0, 34.0, 19.0);
    scene.add_picture(card, Picture::filled(rect, Color::BLACK))?;

    let turn = perspective(30.0) * RotateY(45.0).to_matrix();
    scene.layer_mut(card)?.transform = about(DVec3::new(20.0, 12.0, 0.0), turn);

    let mut pixels = [[0; 4]; 40 * 24];
    let mut target = Target::new(pixels.as_flattened_mut(), 40, 24, PixelFormat::Rgba)?;
    Renderer::new().render(&scene, &mut target)?;

    for row in pixels.chunks(40) {
        let shade = |pixel: &[u8; 4]| ["  ", "..", "++", "##"][usize::from(pixel[3] / 64)];
        println!("{}", row.iter().map(shade).collect::<String>());
    }
    Ok(())
}

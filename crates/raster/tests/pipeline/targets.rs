//! The caller's buffer, in each of its forms.

use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::kurbo::Rect;
use multiplane_raster::*;

use crate::random::Random;
use crate::{HEIGHT, WIDTH, assert_same, blank, draw, largest_difference, places, scene_of};

fn render(scene: &Scene, mut target: Target<'_>) {
    Renderer::new().render(scene, &mut target).unwrap();
}

/// One translucent pixel.
fn tint() -> Scene {
    let color = Color::rgb8(255, 102, 0).with_alpha(0.6);
    scene_of(Picture::filled(Rect::new(0.0, 0.0, 1.0, 1.0), color))
}

#[test]
fn each_format_has_its_own_order_and_alpha() {
    for (format, expected) in [
        (PixelFormat::Rgba, [255, 102, 0, 153]),
        (PixelFormat::Bgra, [0, 102, 255, 153]),
        (PixelFormat::RgbaPremultiplied, [153, 61, 0, 153]),
        (PixelFormat::BgraPremultiplied, [0, 61, 153, 153]),
    ] {
        let mut bytes = [9; 4];
        render(&tint(), Target::new(&mut bytes, 1, 1, format).unwrap());
        assert_eq!(bytes, expected, "{format:?}");
    }

    let mut words = [u32::MAX];
    render(&tint(), Target::from_0rgb(&mut words, 1, 1).unwrap());
    assert_eq!(words, [0x0099_3d00]);
}

#[test]
fn a_frame_can_go_over_what_the_buffer_holds() {
    let mut bytes = [0, 0, 255, 255, 1, 2, 3, 4];
    let target = Target::new(&mut bytes, 2, 1, PixelFormat::Rgba).unwrap();

    render(&tint(), target.over_contents());
    assert_eq!(bytes, [153, 61, 102, 255, 1, 2, 3, 4]);
}

#[test]
fn any_rectangle_of_the_canvas_is_a_crop_of_the_whole_and_padding_is_left_alone() {
    for seed in 0..60 {
        // A plane that blends resolves the edges behind it in each tile that its visible part touches.
        let mut random = Random::new(seed);
        random.blends = false;
        let (scene, _) = random.scene();

        let left = random.rng.u32(..WIDTH - 1);
        let top = random.rng.u32(..HEIGHT - 1);
        let width = random.rng.u32(1..WIDTH - left);
        let height = random.rng.u32(1..HEIGHT - top);

        let mut pixels = blank();
        let bytes = pixels[(top * WIDTH + left) as usize..].as_flattened_mut();
        let target =
            Target::with_stride(bytes, width, height, WIDTH as usize * 4, PixelFormat::Rgba)
                .unwrap()
                .origin(left as i32, top as i32)
                .background(Color::WHITE);
        render(&scene, target);

        let mut expected = draw(&scene);
        for ((x, y), pixel) in places().zip(&mut expected) {
            if !(left..left + width).contains(&x) || !(top..top + height).contains(&y) {
                *pixel = [0; 4];
            }
        }

        // A group of which one plane shows is drawn as that plane, which rounds differently.
        assert!(largest_difference(&pixels, &expected) <= 1, "seed {seed}");
    }
}

#[test]
fn a_device_scale_is_a_scale_of_the_root() {
    let (mut scene, _) = Random::new(3).scene();
    let mut pixels = blank();
    let target = Target::new(pixels.as_flattened_mut(), WIDTH, HEIGHT, PixelFormat::Rgba).unwrap();
    render(&scene, target.scale(1.5).background(Color::WHITE));

    scene.layer_mut(scene.root()).unwrap().transform = DMat4::from_scale(DVec3::new(1.5, 1.5, 1.0));
    assert_same(&pixels, &draw(&scene), "scale 1.5");
}

#[test]
fn an_opaque_surface_on_whole_pixels_is_copied_byte_for_byte() {
    let mut rng = fastrand::Rng::with_seed(5);
    let pixels: Vec<_> = places()
        .map(|_| [rng.u8(..), rng.u8(..), rng.u8(..), 255])
        .collect();
    let image = Image::new(pixels.as_flattened(), WIDTH, HEIGHT, PixelFormat::Rgba).unwrap();
    let surface = Surface::new(image);
    let rect = Rect::from_origin_size((7.0, -3.0), (WIDTH.into(), HEIGHT.into()));

    for moving in [false, true] {
        let mut scene = scene_of(surface.picture(rect));
        let layer = scene.layer_mut(scene.root()).unwrap();
        layer.transform = DMat4::from_translation(DVec3::new(-7.0, 3.0, 0.0));
        layer.moving = moving;

        assert_same(&draw(&scene), &pixels, format_args!("moving: {moving}"));
    }
}

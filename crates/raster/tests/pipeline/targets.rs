//! The caller's buffer, in each of its forms.

use multiplane_raster::geometry::glam::{DMat4, DVec3};
use multiplane_raster::kurbo::Rect;
use multiplane_raster::{
    BlendMode, Color, Image, Picture, PixelFormat, Renderer, Scene, Surface, Target,
};

use crate::random::Random;
use crate::{HEIGHT, WIDTH, assert_same, blank, draw, largest_difference, places};

fn tint() -> Scene {
    let mut scene = Scene::new();
    let color = Color::rgb8(255, 102, 0).with_alpha(0.6);
    scene
        .add_picture(
            scene.root(),
            Picture::filled(Rect::new(0.0, 0.0, 1.0, 1.0), color),
        )
        .unwrap();
    scene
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
        Renderer::new()
            .render(&tint(), &mut Target::new(&mut bytes, 1, 1, format).unwrap())
            .unwrap();
        assert_eq!(bytes, expected, "{format:?}");
    }
    let mut words = [u32::MAX];
    Renderer::new()
        .render(&tint(), &mut Target::from_0rgb(&mut words, 1, 1).unwrap())
        .unwrap();
    assert_eq!(words, [0x0099_3d00]);
}

#[test]
fn a_frame_can_go_over_what_the_buffer_holds() {
    let mut bytes = [0, 0, 255, 255, 1, 2, 3, 4];
    let target = Target::new(&mut bytes, 2, 1, PixelFormat::Rgba).unwrap();
    Renderer::new()
        .render(&tint(), &mut target.over_contents())
        .unwrap();
    assert_eq!(bytes, [153, 61, 102, 255, 1, 2, 3, 4]);
}

#[test]
fn any_rectangle_of_the_canvas_is_a_crop_of_the_whole_and_padding_is_left_alone() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let (mut scene, layers) = random.scene();
        // A plane that blends resolves the edges behind it in each tile that its visible part touches.
        layers
            .into_iter()
            .for_each(|id| scene.layer_mut(id).unwrap().effects.blend = BlendMode::Normal);
        let (left, top) = (random.rng.u32(..WIDTH - 1), random.rng.u32(..HEIGHT - 1));
        let (width, height) = (
            random.rng.u32(1..WIDTH - left),
            random.rng.u32(1..HEIGHT - top),
        );
        let mut pixels = blank();
        let bytes = pixels[(top * WIDTH + left) as usize..].as_flattened_mut();
        let target =
            Target::with_stride(bytes, width, height, WIDTH as usize * 4, PixelFormat::Rgba)
                .unwrap();
        Renderer::new()
            .render(
                &scene,
                &mut target
                    .origin(left as i32, top as i32)
                    .background(Color::WHITE),
            )
            .unwrap();
        let is_inside =
            |(x, y)| (left..left + width).contains(&x) && (top..top + height).contains(&y);
        let expected = places()
            .zip(draw(&scene))
            .map(|(place, pixel)| if is_inside(place) { pixel } else { [0; 4] });
        // A group of which one plane shows is drawn as that plane, which rounds differently.
        assert!(
            largest_difference(&pixels, &expected.collect()) <= 1,
            "seed {seed}"
        );
    }
}

#[test]
fn a_device_scale_is_a_scale_of_the_root() {
    let (mut scene, _) = Random::new(3).scene();
    let mut pixels = blank();
    let target = Target::new(pixels.as_flattened_mut(), WIDTH, HEIGHT, PixelFormat::Rgba).unwrap();
    Renderer::new()
        .render(&scene, &mut target.scale(1.5).background(Color::WHITE))
        .unwrap();
    scene.layer_mut(scene.root()).unwrap().transform = DMat4::from_scale(DVec3::new(1.5, 1.5, 1.0));
    assert_same(&pixels, &draw(&scene), "scale 1.5");
}

#[test]
fn an_opaque_surface_on_whole_pixels_is_copied_byte_for_byte() {
    let mut rng = fastrand::Rng::with_seed(5);
    let pixels: Vec<_> = places()
        .map(|_| [rng.u8(..), rng.u8(..), rng.u8(..), 255])
        .collect();
    let surface =
        Surface::new(Image::new(pixels.as_flattened(), WIDTH, HEIGHT, PixelFormat::Rgba).unwrap());
    for moving in [false, true] {
        let mut scene = Scene::new();
        let layer = scene.layer_mut(scene.root()).unwrap();
        (layer.transform, layer.moving) =
            (DMat4::from_translation(DVec3::new(-7.0, 3.0, 0.0)), moving);
        let rect = Rect::from_origin_size((7.0, -3.0), (WIDTH.into(), HEIGHT.into()));
        scene
            .add_picture(scene.root(), surface.picture(rect))
            .unwrap();
        assert_same(&draw(&scene), &pixels, format_args!("moving: {moving}"));
    }
}

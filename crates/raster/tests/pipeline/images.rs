//! Image brushes against a calculation, and each way of making an image against the plainest.

use std::f64::consts::TAU;
use std::sync::Arc;

use multiplane_raster::geometry::glam::DVec4;
use multiplane_raster::kurbo::{Affine, Point, Rect};
use multiplane_raster::*;

use crate::canvas::Canvas;
use crate::random::{EXTENDS, Random};
use crate::{HEIGHT, WIDTH, assert_same, draw_picture, scene_of};

const CANVAS: Rect = Rect::new(0.0, 0.0, WIDTH as f64, HEIGHT as f64);

#[test]
fn a_cropped_image_is_drawn_as_a_copy_of_its_pixels() {
    let bytes: Vec<u8> = (0..=255).collect();
    let whole = Image::new(&bytes, 8, 8, PixelFormat::Rgba).unwrap();
    let copy = Image::with_stride(&bytes[3 * 32 + 2 * 4..], 3, 2, 32, PixelFormat::Rgba).unwrap();

    let outer = whole.cropped(Rect::new(1.0, 1.0, 20.0, 20.0)).unwrap();
    let part = outer.cropped(Rect::new(1.5, 2.0, 4.0, 3.5)).unwrap();
    let [part, copy] = [part, copy].map(|image| {
        let brush = Brush::image(image, CANVAS, Smoothing::Smooth);
        draw_picture(Picture::filled(CANVAS, brush))
    });

    assert_same(&part, &copy, "a part of a part");
    assert!(whole.cropped(Rect::new(8.0, 0.0, 9.0, 8.0)).is_none());
}

/// Premultiplied pixels.
struct Texels {
    width: u32,
    height: u32,
    pixels: Vec<[u8; 4]>,
}

impl Texels {
    fn new(width: u32, height: u32, mut pixel_at: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let pixels = (0..width * height).map(|index| pixel_at(index % width, index / width));
        Self {
            width,
            height,
            pixels: pixels.collect(),
        }
    }

    fn noise(width: u32, height: u32) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        Self::new(width, height, |_, _| {
            let alpha = rng.u8(128..);
            [rng.u8(..alpha), rng.u8(..alpha), rng.u8(..alpha), alpha]
        })
    }

    fn image(&self) -> Image {
        let bytes = self.pixels.as_flattened();
        Image::new(
            bytes,
            self.width,
            self.height,
            PixelFormat::RgbaPremultiplied,
        )
        .unwrap()
    }

    /// The texel that a point lies in, once the image is extended as the brush says.
    fn nearest(&self, brush: &ImageBrush, point: Point) -> DVec4 {
        let x = extended(point.x, self.width, brush.extend_x);
        let y = extended(point.y, self.height, brush.extend_y);
        DVec4::from(self.pixels[y * self.width as usize + x].map(f64::from))
    }

    fn bilinear(&self, brush: &ImageBrush, point: Point) -> DVec4 {
        let first = point - (0.5, 0.5);
        let shares = first - first.floor();
        let row = |start: Point| {
            let right = self.nearest(brush, start + (1.0, 0.0));
            self.nearest(brush, start).lerp(right, shares.x)
        };
        row(first).lerp(row(first + (0.0, 1.0)), shares.y)
    }
}

fn extended(place: f64, length: u32, extend: Extend) -> usize {
    let index = place.floor() as i64;
    let length = i64::from(length);

    let inside = match extend {
        Extend::Repeat => index.rem_euclid(length),
        Extend::Reflect => {
            let in_period = index.rem_euclid(2 * length);
            in_period.min(2 * length - 1 - in_period)
        }
        _ => index.clamp(0, length - 1),
    };
    inside as usize
}

/// Compares each pixel with the colour that is expected at its centre, in the image's coordinates.
#[track_caller]
fn check(brush: &ImageBrush, most: f64, expected_at: impl Fn(Point) -> DVec4) {
    let scene = scene_of(Picture::filled(CANVAS, brush.clone()));
    let canvas = Canvas::transparent(WIDTH, HEIGHT).fresh(&scene);
    let to_image = brush.transform.inverse();

    for (x, y) in canvas.places() {
        let center = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
        let expected = expected_at(to_image * center) * f64::from(brush.alpha);
        let actual = canvas.at(x, y);
        assert!(
            DVec4::from(actual.map(f64::from)).abs_diff_eq(expected, most),
            "{brush:?}: ({x}, {y}) is {actual:?} and not {expected:.1}"
        );
    }
}

fn with_each_extend(brush: &ImageBrush) -> Vec<ImageBrush> {
    let mut brushes = Vec::new();
    for across in EXTENDS {
        for down in EXTENDS {
            brushes.push(brush.clone().with_extend(across, down));
        }
    }
    brushes
}

#[test]
fn an_image_that_is_not_reduced_is_interpolated_between_its_extended_texels() {
    let transforms = [
        Affine::translate((40.0, 33.0)),
        Affine::translate((40.3, -20.6)),
        Affine::translate((-70_000.25, 90_000.0)),
        Affine::new([2.7, 0.0, 0.0, -1.6, 50.2, 60.0]),
        Affine::new([0.0, 1.0, -1.0, 0.0, 80.0, 30.0]),
        Affine::rotate(0.4)
            .then_scale(1.9)
            .then_translate((60.0, 20.0).into()),
        Affine::skew(0.6, 0.1).then_translate((30.0, 40.0).into()),
    ];

    for texels in [Texels::noise(13, 9), Texels::noise(1, 5)] {
        for (transform, alpha) in transforms.into_iter().zip([1.0, 0.6].into_iter().cycle()) {
            let brush = ImageBrush::new(texels.image())
                .with_transform(transform)
                .with_alpha(alpha);
            for brush in with_each_extend(&brush) {
                check(&brush, 3.5, |point| texels.bilinear(&brush, point));
            }
        }
    }
}

#[test]
fn a_repeated_image_is_right_however_far_away_its_first_copy_lies() {
    let texels = Texels::noise(13, 9);
    let far = Affine::translate((-3e9 - 0.25, 7e10));

    for transform in [far, Affine::rotate(0.4).then_scale(1.9) * far] {
        for extend in [Extend::Repeat, Extend::Reflect] {
            let brush = ImageBrush::new(texels.image())
                .with_transform(transform)
                .with_extend(extend, extend);
            check(&brush, 3.5, |point| texels.bilinear(&brush, point));
        }
    }
}

#[test]
fn a_pixelated_image_has_sharp_texels() {
    let texels = Texels::noise(13, 9);
    let brush = ImageBrush::new(texels.image())
        .with_transform(Affine::new([3.0, 0.0, 0.0, -4.0, 50.0, 70.0]))
        .with_smoothing(Smoothing::Pixelated);

    for brush in with_each_extend(&brush) {
        check(&brush, 0.0, |point| texels.nearest(&brush, point));
    }
}

#[test]
fn an_image_that_is_reduced_by_a_whole_factor_gives_the_mean_of_each_block() {
    let texels = Texels::noise(400, 300);

    for factor in [2, 4, 5] {
        let brush = ImageBrush::new(texels.image())
            .with_transform(Affine::scale(1.0 / f64::from(factor)))
            .with_extend(Extend::Repeat, Extend::Reflect);

        check(&brush, 1.5, |center| {
            let offset = |index: u32| f64::from(index) + 0.5 - f64::from(factor) / 2.0;
            let mut sum = DVec4::ZERO;
            for index in 0..factor * factor {
                let point = center + (offset(index % factor), offset(index / factor));
                sum += texels.nearest(&brush, point);
            }
            sum / f64::from(factor * factor)
        });
    }
}

/// Red has a checkerboard that must vanish. Green and blue have slow waves that must stay in place.
#[test]
fn a_reduced_image_keeps_its_place_and_loses_what_is_too_fine() {
    const SIDE: u32 = 1024;

    let wave = |place: f64| 127.5 + 120.0 * libm::cos(place / f64::from(SIDE) * TAU);
    let texels = Texels::new(SIDE, SIDE, |x, y| {
        let [green, blue] = [x, y].map(|index| wave(f64::from(index) + 0.5).round() as u8);
        [if (x + y) % 2 == 0 { 255 } else { 0 }, green, blue, 255]
    });
    let image = texels.image();

    for transform in [
        Affine::scale(0.113),
        Affine::scale_non_uniform(0.07, -0.23),
        Affine::rotate(0.02).then_scale(0.09),
        Affine::rotate(2.0).then_scale(0.17),
    ] {
        let brush = ImageBrush::new(image.clone())
            .with_transform(transform.then_translate((20.3, 30.0).into()))
            .with_extend(Extend::Repeat, Extend::Reflect);
        check(&brush, 8.0, |at| {
            DVec4::new(127.5, wave(at.x), wave(at.y), 255.0)
        });
    }
}

#[test]
fn a_large_turned_image_is_reduced_once_with_no_cache() {
    let image = Texels::new(2400, 1600, |x, y| [x as u8, y as u8, 0, 255]).image();
    let mut scene = scene_of(image.into());
    let turn = Affine::rotate(1.0_f64.to_radians()).then_scale(0.2);
    scene.layer_mut(scene.root()).unwrap().transform = matrix_from_affine(turn);

    let [without, with] = [0, usize::MAX].map(|budget| {
        let mut renderer = Renderer::new();
        renderer.set_cache_budget(budget);
        Canvas::new(480, 330)
            .redraw(&mut renderer, &scene, 0)
            .cache_misses
    });
    assert!(with > 0);
    assert_eq!(without, with);
}

const FORMATS: [PixelFormat; 5] = [
    PixelFormat::Rgba,
    PixelFormat::RgbaPremultiplied,
    PixelFormat::Bgra,
    PixelFormat::BgraPremultiplied,
    PixelFormat::Bgr0,
];

/// Copied, enlarged, turned and reduced.
fn sampled_in_each_way(image: &Image) -> crate::Pixels {
    let mut builder = PictureBuilder::new();
    for transform in [
        Affine::IDENTITY,
        Affine::scale(2.3).then_translate((40.0, 0.0).into()),
        Affine::rotate(0.3).then_translate((20.0, 60.0).into()),
        Affine::scale(0.3).then_translate((100.0, 80.0).into()),
    ] {
        builder.group(image.clone().into(), transform, Effects::default());
    }
    draw_picture(builder.finish())
}

#[test]
fn strides_and_shared_bytes_give_the_same_image() {
    let valid = Texels::noise(31, 20).pixels;
    let opaque = valid.iter().map(|&[r, g, b, _]| [r, g, b, 255]).collect();
    // As premultiplied pixels, these have channels above their alpha.
    let arbitrary = Random::new(1).bytes(31 * 20 * 4).as_chunks().0.to_vec();

    for pixels in [valid, opaque, arbitrary] {
        for format in FORMATS {
            let packed = Image::new(pixels.as_flattened(), 31, 20, format).unwrap();
            let expected = sampled_in_each_way(&packed);

            for padding in [0, 3, 8] {
                // The last row has no padding.
                let rows: Vec<&[u8]> = pixels.as_flattened().chunks(31 * 4).collect();
                let bytes = rows.join(&vec![0x5a; padding][..]);
                let stride = 31 * 4 + padding;

                let copied = Image::with_stride(&bytes, 31, 20, stride, format).unwrap();
                let shared = Image::from_shared(Arc::new(bytes), 31, 20, stride, format).unwrap();
                let case = format!("{format:?}, stride {stride}");
                assert_same(&sampled_in_each_way(&copied), &expected, &case);
                assert_same(&sampled_in_each_way(&shared), &expected, &case);
            }
        }
    }
}

#[test]
fn premultiplied_shared_bytes_are_held_and_not_copied() {
    let bytes = Arc::new(Texels::noise(8, 8).pixels.into_flattened());
    let image = Image::from_shared(bytes.clone(), 8, 8, 32, PixelFormat::RgbaPremultiplied);
    assert_eq!(Arc::strong_count(&bytes), 2);

    drop(image);
    assert_eq!(Arc::strong_count(&bytes), 1);
}

#[test]
fn an_alpha_image_is_its_color_at_each_alpha() {
    let alphas = [0, 51, 255, 99, 102, 204, 153];
    let image = Image::from_alpha(&alphas, 3, 2, 4, Color::rgb8(255, 0, 85)).unwrap();

    let canvas = Canvas::transparent(3, 2).fresh(&scene_of(image.into()));
    let expected = [0, 51, 255, 102, 204, 153].map(|alpha| [alpha, 0, alpha / 3, alpha]);
    assert_eq!(canvas.pixels, expected);
}

#[test]
fn a_pixmap_is_a_plane_with_its_own_pixels() {
    let texels = Texels::noise(70, 40);
    let size = tiny_skia::IntSize::from_wh(70, 40).unwrap();
    let pixmap = tiny_skia::Pixmap::from_vec(texels.pixels.concat(), size).unwrap();

    let scene = scene_of(Picture::try_from(pixmap).unwrap());
    let canvas = Canvas::transparent(70, 40).fresh(&scene);
    assert_eq!(canvas.pixels, texels.pixels);
}

#[test]
fn buffers_that_are_too_short_for_their_stride_are_refused() {
    let format = PixelFormat::Rgba;
    let too_short = Error::ShortBuffer {
        needed: 20,
        actual: 19,
    };

    let copied = Image::with_stride(&[0; 19], 2, 2, 12, format);
    let shared = Image::from_shared(Arc::new([0; 19]), 2, 2, 12, format);
    let alphas = Image::from_alpha(&[0; 19], 8, 2, 12, Color::BLACK);
    for image in [copied, shared, alphas] {
        assert_eq!(image.unwrap_err(), too_short);
    }
}

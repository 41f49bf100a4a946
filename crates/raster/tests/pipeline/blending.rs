//! Blend modes and operators give what the formulas of Compositing and Blending Level 1 do.

use multiplane_raster::BlendMode::{self, *};
use multiplane_raster::geometry::glam::{DVec3, DVec4};
use multiplane_raster::kurbo::{Affine, Rect};
use multiplane_raster::{
    Effects, Image, Layer, Picture, PictureBuilder, PixelFormat, Scene, Shape,
};

use crate::canvas::Canvas;
use crate::random::modes::{BLEND_MODES, OPERATORS};
use crate::scene_of;

/// Each pair of so many colours meets in one pixel.
const COLORS: u32 = 4 * 4 * 4 * 3 + 1;

/// A premultiplied colour of the grid. The last is transparent.
fn grid_color(index: u32) -> [u8; 4] {
    let alpha = [255, 170, 85, 0][index as usize / 64];
    let channel = |digit: u32| ([0, 70, 160, 255][digit as usize % 4] * alpha / 255) as u8;
    [
        channel(index),
        channel(index / 4),
        channel(index / 16),
        alpha as u8,
    ]
}

fn grid(index_at: fn(u32, u32) -> u32) -> Picture {
    let mut bytes = Vec::new();
    for y in 0..COLORS {
        for x in 0..COLORS {
            bytes.extend(grid_color(index_at(x, y)));
        }
    }

    let image = Image::new(&bytes, COLORS, COLORS, PixelFormat::RgbaPremultiplied);
    image.unwrap().into()
}

fn separable(mode: BlendMode, backdrop: f64, source: f64) -> f64 {
    match mode {
        Multiply => backdrop * source,
        Screen => backdrop + source - backdrop * source,
        Overlay => separable(HardLight, source, backdrop),
        Darken => backdrop.min(source),
        Lighten => backdrop.max(source),
        ColorDodge if backdrop == 0.0 => 0.0,
        ColorDodge => (backdrop / (1.0 - source)).min(1.0),
        ColorBurn if backdrop == 1.0 => 1.0,
        ColorBurn => 1.0 - ((1.0 - backdrop) / source).min(1.0),
        HardLight if source <= 0.5 => separable(Multiply, backdrop, 2.0 * source),
        HardLight => separable(Screen, backdrop, 2.0 * source - 1.0),
        SoftLight if source <= 0.5 => backdrop - (1.0 - 2.0 * source) * backdrop * (1.0 - backdrop),
        SoftLight => {
            let lifted = if backdrop <= 0.25 {
                ((16.0 * backdrop - 12.0) * backdrop + 4.0) * backdrop
            } else {
                backdrop.sqrt()
            };
            backdrop + (2.0 * source - 1.0) * (lifted - backdrop)
        }
        Difference => (backdrop - source).abs(),
        Exclusion => backdrop + source - 2.0 * backdrop * source,
        // An operator leaves the source's colour as it is.
        _ => source,
    }
}

fn lum(color: DVec3) -> f64 {
    color.dot(DVec3::new(0.3, 0.59, 0.11))
}

fn set_lum(color: DVec3, wanted: f64) -> DVec3 {
    let mut color = color + (wanted - lum(color));
    let least = color.min_element();
    let greatest = color.max_element();

    if least < -1e-9 {
        color = wanted + (color - wanted) * wanted / (wanted - least);
    }
    if greatest > 1.0 + 1e-9 {
        color = wanted + (color - wanted) * (1.0 - wanted) / (greatest - wanted);
    }
    color
}

fn sat(color: DVec3) -> f64 {
    color.max_element() - color.min_element()
}

fn set_sat(color: DVec3, wanted: f64) -> DVec3 {
    if sat(color) == 0.0 {
        return DVec3::ZERO;
    }
    (color - color.min_element()) * wanted / sat(color)
}

fn blended(mode: BlendMode, backdrop: DVec3, source: DVec3) -> DVec3 {
    match mode {
        Hue => set_lum(set_sat(source, sat(backdrop)), lum(backdrop)),
        Saturation => set_lum(set_sat(backdrop, sat(source)), lum(backdrop)),
        Color => set_lum(source, lum(backdrop)),
        Luminosity => set_lum(backdrop, lum(source)),
        _ => DVec3::from_array([0, 1, 2].map(|own| separable(mode, backdrop[own], source[own]))),
    }
}

/// Porter and Duff's fractions of the source and of the backdrop, given their alphas.
fn fractions(mode: BlendMode, source: f64, backdrop: f64) -> [f64; 2] {
    match mode {
        Clear => [0.0, 0.0],
        Copy => [1.0, 0.0],
        Destination => [0.0, 1.0],
        DestinationOver => [1.0 - backdrop, 1.0],
        SourceIn => [backdrop, 0.0],
        DestinationIn => [0.0, source],
        SourceOut => [1.0 - backdrop, 0.0],
        DestinationOut => [0.0, 1.0 - source],
        SourceAtop => [backdrop, 1.0 - source],
        DestinationAtop => [1.0 - backdrop, source],
        Xor => [1.0 - backdrop, 1.0 - source],
        PlusLighter => [1.0, 1.0],
        _ => [1.0, 1.0 - source],
    }
}

/// All three colours are premultiplied, from 0 to 1.
fn composited(mode: BlendMode, backdrop: DVec4, source: DVec4) -> DVec4 {
    mixed_and_composited(mode, mode, backdrop, source)
}

fn mixed_and_composited(
    mix: BlendMode,
    operator: BlendMode,
    backdrop: DVec4,
    mut source: DVec4,
) -> DVec4 {
    if source.w > 0.0 && backdrop.w > 0.0 {
        let straight = source.truncate() / source.w;
        let mixed = blended(mix, backdrop.truncate() / backdrop.w, straight);
        source = straight.lerp(mixed, backdrop.w).extend(1.0) * source.w;
    }

    let [of_source, of_backdrop] = fractions(operator, source.w, backdrop.w);
    (source * of_source + backdrop * of_backdrop).min(DVec4::ONE)
}

fn to_unit(pixel: [u8; 4]) -> DVec4 {
    DVec4::from(pixel.map(f64::from)) / 255.0
}

#[derive(Clone, Copy, Debug)]
enum Route {
    InPicture,
    OnLayer,
    OnMovingLayer,
}

const ROUTES: [Route; 3] = [Route::InPicture, Route::OnLayer, Route::OnMovingLayer];

fn combined(route: Route, backdrop: Picture, source: Picture, effects: Effects) -> Scene {
    if let Route::InPicture = route {
        let mut builder = PictureBuilder::new();
        builder.group(backdrop, Affine::IDENTITY, Effects::default());
        builder.group(source, Affine::IDENTITY, effects);
        return scene_of(builder.finish());
    }

    let mut scene = scene_of(backdrop);
    let id = scene.add_layer(scene.root()).unwrap();
    scene.add_picture(id, source).unwrap();
    *scene.layer_mut(id).unwrap() = Layer::default()
        .with_effects(effects)
        .with_moving(matches!(route, Route::OnMovingLayer));
    scene
}

#[track_caller]
fn assert_close(canvas: &Canvas, case: &str, expected_at: impl Fn(u32, u32) -> DVec4) {
    for (x, y) in canvas.places() {
        let expected = expected_at(x, y) * 255.0;
        let actual = canvas.at(x, y);
        assert!(
            (to_unit(actual) * 255.0).abs_diff_eq(expected, 2.5),
            "{case}: ({x}, {y}) is {actual:?} and not {expected:.1}"
        );
    }
}

#[test]
fn every_mode_follows_its_formula_for_every_pair_of_colors() {
    let backdrop = grid(|x, _| x);
    let source = grid(|_, y| y);

    for mode in BLEND_MODES.into_iter().chain(OPERATORS) {
        for route in ROUTES {
            let effects = Effects::default().with_blend(mode);
            let scene = combined(route, backdrop.clone(), source.clone(), effects);
            let canvas = Canvas::transparent(COLORS, COLORS).fresh(&scene);

            assert_close(&canvas, &format!("{mode:?} {route:?}"), |x, y| {
                composited(mode, to_unit(grid_color(x)), to_unit(grid_color(y)))
            });
        }
    }
}

#[test]
fn any_operator_can_follow_a_blend_mode() {
    let backdrop = grid(|x, _| x);
    let source = grid(|_, y| y);

    let operators = OPERATORS.into_iter().filter(|&operator| operator != Normal);
    for (operator, &mix) in operators.zip(BLEND_MODES.iter().rev()) {
        for route in ROUTES {
            let effects = Effects::default().with_mix(mix).with_blend(operator);
            let scene = combined(route, backdrop.clone(), source.clone(), effects);
            let canvas = Canvas::transparent(COLORS, COLORS).fresh(&scene);

            assert_close(
                &canvas,
                &format!("{mix:?} {operator:?} {route:?}"),
                |x, y| {
                    mixed_and_composited(
                        mix,
                        operator,
                        to_unit(grid_color(x)),
                        to_unit(grid_color(y)),
                    )
                },
            );
        }
    }
}

#[test]
fn an_operator_acts_within_its_clip_or_else_within_its_content() {
    let behind = [0, 80, 160, 204];
    let in_front = [204, 51, 0, 255];
    let filled = |rect: Rect, pixel: [u8; 4]| {
        let color = to_unit(pixel);
        let straight = (color.truncate() / color.w).extend(color.w);
        Picture::filled(rect, multiplane_raster::Color(straight.as_vec4().into()))
    };

    // The clip has tiles in which there is no content, and one side that halves its pixels.
    let backdrop = filled(Rect::new(0.0, 0.0, 200.0, 100.0), behind);
    let content = Rect::new(20.0, 10.0, 50.0, 25.0);
    let clip = Rect::new(30.0, 5.0, 180.5, 90.0);

    for mode in OPERATORS {
        for route in ROUTES {
            for (is_clipped, opacity) in [(false, 1.0), (true, 1.0), (true, 0.6), (false, 0.0)] {
                let mut effects = Effects::default().with_blend(mode).with_opacity(opacity);
                let mut reach = content;
                if is_clipped {
                    effects.clip = Some(Shape::from(clip));
                    reach = clip;
                }
                let scene = combined(route, backdrop.clone(), filled(content, in_front), effects);
                let canvas = Canvas::transparent(200, 100).fresh(&scene);

                let case = format!("{mode:?} {route:?}, within {reach:?}, opacity {opacity}");
                assert_close(&canvas, &case, |x, y| {
                    let pixel = Rect::from_origin_size((f64::from(x), f64::from(y)), (1.0, 1.0));
                    let alpha = pixel.intersect(content).area() * f64::from(opacity);
                    let result = composited(mode, to_unit(behind), to_unit(in_front) * alpha);
                    to_unit(behind).lerp(result, pixel.intersect(reach).area())
                });
            }
        }
    }
}

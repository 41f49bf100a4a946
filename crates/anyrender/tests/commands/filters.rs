//! Each filter effect, and the ways in which they are joined.

use std::sync::Arc;

use anyrender::filters::component_transfer::{
    ComponentTransferFilter, GammaTransferFunction, LinearTransferFunction, TransferFunction,
};
use anyrender::filters::composite::{ArithmeticCompositeOperator, CompositeOperator};
use anyrender::filters::convolution::ConvolutionKernel;
use anyrender::filters::displacement::{ColorChannel, DisplacementMapFilter};
use anyrender::filters::lighting::{
    DiffuseLightingFilter, DistantLightSource, LightSource, PointLightSource,
    SpecularLightingFilter, SpotLightSource,
};
use anyrender::filters::morphology::{MorphologyFilter, MorphologyOperator};
use anyrender::filters::turbulence::{TurbulenceFilter, TurbulenceType};
use anyrender::filters::{
    EdgeMode, ExternalImageSource, FilterEffect, FilterId, FilterInput, FilterInputs, FilterSource,
};
use anyrender::{Filter, PaintScene, RenderContext};
use kurbo::{Affine, Point, Rect, Vec2};
use multiplane_anyrender::raster::filter::{Graph, Node, Noise, Primitive, Turbulence};
use multiplane_anyrender::{Error, ScenePainter, raster};
use peniko::{Color, Fill, Mix};

use crate::canvas::*;

const SQUARE: Rect = Rect::new(10.0, 10.0, 20.0, 20.0);
const SOURCE: FilterInput = FilterInput::Source(FilterSource::SourceGraphic);

fn push(scene: &mut ScenePainter, filter: Filter, transform: Affine) {
    let filter = Some(Arc::new(filter));
    scene.push_layer(
        Fill::NonZero,
        Mix::Normal,
        1.0,
        transform,
        &WHOLE,
        filter,
        None,
    );
}

fn filtered(filter: Filter, shape: Rect, color: Color) -> Canvas {
    draw(|scene| {
        push(scene, filter, Affine::IDENTITY);
        fill(scene, shape, color);
    })
}

/// An effect whose inputs are the source and a flood. A graph's output is its first node, so that
/// one reads a later one.
fn with_flood(effect: FilterEffect, flood: Color) -> Filter {
    let mut filter = Filter::empty();
    filter.add(
        effect,
        FilterInputs::dual(SOURCE, FilterInput::Result(FilterId(1))),
    );
    filter.add(FilterEffect::Flood(flood), FilterInputs::NONE);
    filter
}

fn reading(source: FilterSource) -> Filter {
    let mut filter = Filter::empty();
    let moved = FilterEffect::Offset(Vec2::new(10.0, 0.0));
    filter.add(moved, FilterInputs::single(FilterInput::Source(source)));
    filter
}

fn grey(level: f64) -> Color {
    Color::new([level as f32, level as f32, level as f32, 1.0])
}

#[test]
fn a_list_applies_in_order() {
    let effects = [
        FilterEffect::brightness(0.5),
        FilterEffect::invert(1.0),
        FilterEffect::opacity(0.6),
    ];
    filtered(Filter::linear_list(effects.into_iter()), SQUARE, RED)
        .assert_rects(&[(SQUARE, Color::new([0.5, 1.0, 1.0, 0.6]))]);
}

#[test]
fn an_empty_filter_changes_nothing() {
    filtered(Filter::empty(), SQUARE, RED).assert_rects(&[(SQUARE, RED)]);
}

#[test]
fn lengths_are_under_the_transform_of_the_layer() {
    draw(|scene| {
        push(
            scene,
            Filter::single(FilterEffect::drop_shadow(5.0, 2.0, 0.0, BLUE)),
            Affine::scale(2.0),
        );
        fill(scene, SQUARE, RED);
    })
    .assert_rects(&[(SQUARE + Vec2::new(10.0, 4.0), BLUE), (SQUARE, RED)]);
}

#[test]
fn a_blurred_box_is_a_box_shadow() {
    filtered(Filter::single(FilterEffect::blur(3.0)), SQUARE, RED).assert_matches(
        &draw(|scene| scene.draw_box_shadow(Affine::IDENTITY, SQUARE, RED, 0.0, 3.0)),
        8,
    );
}

#[test]
fn an_edge_mode_says_what_lies_beyond_the_clip() {
    let left = Rect::new(0.0, 0.0, 20.0, 40.0);

    // Half a pixel from an edge, a deviation of 3 leaves 57% of the near side.
    for (mode, at_left, at_right) in [
        (EdgeMode::None, 144, 0),
        (EdgeMode::Duplicate, 255, 0),
        (EdgeMode::Mirror, 255, 0),
        (EdgeMode::Wrap, 144, 111),
    ] {
        let mut blur = FilterEffect::blur(3.0);
        let mut shadow = FilterEffect::drop_shadow(0.0, 0.0, 3.0, BLUE);
        if let (FilterEffect::GaussianBlur(blur), FilterEffect::DropShadow(shadow)) =
            (&mut blur, &mut shadow)
        {
            blur.edge_mode = mode;
            shadow.edge_mode = mode;
        }

        let blurred = filtered(Filter::single(blur), left, RED);
        assert!(blurred.at(0, 20)[0].abs_diff(at_left) <= 4, "{mode:?}");
        assert!(blurred.at(39, 20)[0].abs_diff(at_right) <= 4, "{mode:?}");

        let shadowed = filtered(Filter::single(shadow), left, RED);
        assert_eq!(shadowed.at(0, 20), [255, 0, 0, 255], "{mode:?}");
        assert!(shadowed.at(39, 20)[2].abs_diff(at_right) <= 4, "{mode:?}");
    }
}

#[test]
fn each_channel_has_its_own_transfer() {
    let transfer = ComponentTransferFilter {
        red_function: TransferFunction::Table([1.0, 0.0].into()),
        green_function: TransferFunction::Discrete(vec![0.2, 0.9]),
        blue_function: TransferFunction::Gamma(GammaTransferFunction {
            amplitude: 2.0,
            exponent: 2.0,
            offset: 0.1,
        }),
        alpha_function: TransferFunction::Linear(LinearTransferFunction {
            slope: 0.5,
            intercept: 0.3,
        }),
    };
    filtered(
        Filter::single(FilterEffect::ComponentTransfer(transfer)),
        WHOLE,
        grey(0.4),
    )
    .assert_all(Color::new([0.6, 0.2, 0.42, 0.8]));
}

#[test]
fn the_first_input_is_composited_on_the_second() {
    let arithmetic = ArithmeticCompositeOperator {
        k1: 1.0,
        k2: 0.5,
        k3: 2.0,
        k4: 0.1,
    };

    // The source is red with an alpha of 0.6, and the flood blue with 0.2.
    for (operator, premultiplied) in [
        (CompositeOperator::Over, [0.6, 0.0, 0.08, 0.68]),
        (CompositeOperator::In, [0.12, 0.0, 0.0, 0.12]),
        (CompositeOperator::Out, [0.48, 0.0, 0.0, 0.48]),
        (CompositeOperator::Atop, [0.12, 0.0, 0.08, 0.2]),
        (CompositeOperator::Xor, [0.48, 0.0, 0.08, 0.56]),
        (
            CompositeOperator::Arithmetic(arithmetic),
            [0.4, 0.1, 0.5, 0.92],
        ),
    ] {
        let filter = with_flood(FilterEffect::Composite(operator), BLUE.with_alpha(0.2));
        filtered(filter, WHOLE, RED.with_alpha(0.6))
            .assert_all(peniko::color::PremulColor::new(premultiplied).un_premultiply());
    }

    filtered(
        with_flood(FilterEffect::Blend(Mix::Overlay), grey(0.2)),
        WHOLE,
        grey(0.6),
    )
    .assert_all(grey(0.24));
}

#[test]
fn morphology_moves_each_side_by_its_radius() {
    for (operator, growth) in [
        (MorphologyOperator::Dilate, 2.0),
        (MorphologyOperator::Erode, -2.0),
    ] {
        let effect = FilterEffect::Morphology(MorphologyFilter {
            operator,
            radius: 2.0,
        });
        filtered(Filter::single(effect), SQUARE, RED)
            .assert_rects(&[(SQUARE.inflate(growth, growth), RED)]);
    }
}

#[test]
fn a_kernel_is_turned_and_divided_as_in_svg() {
    let kernel = ConvolutionKernel {
        size: 3,
        values: vec![2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        divisor: 5.0,
        bias: 0.0,
        preserve_alpha: false,
    };
    filtered(
        Filter::single(FilterEffect::ConvolveMatrix(kernel)),
        SQUARE,
        RED,
    )
    .assert_rects(&[(SQUARE - Vec2::new(1.0, 1.0), RED.with_alpha(0.4))]);
}

#[test]
fn a_displacement_reads_the_channels_that_it_names() {
    let map = FilterEffect::DisplacementMap(DisplacementMapFilter {
        scale: 8.0,
        x_channel: ColorChannel::Blue,
        y_channel: ColorChannel::Green,
    });
    filtered(with_flood(map, BLUE), SQUARE, RED)
        .assert_rects(&[(SQUARE + Vec2::new(-4.0, 4.0), RED)]);
}

#[test]
fn turbulence_is_that_of_svg() {
    let effect = FilterEffect::Turbulence(TurbulenceFilter {
        base_frequency: 0.125,
        num_octaves: 2,
        seed: 7,
        turbulence_type: TurbulenceType::FractalNoise,
    });

    // The rasterizer's own is held to the browsers' by the reftests.
    let mut noise = Turbulence::new(Noise::Fractal, Vec2::splat(0.125));
    noise.octaves = 2;
    noise.seed = 7;
    let graph = Graph::new(WHOLE, vec![Node::new(Primitive::Turbulence(noise), [])]);
    let effects = raster::Effects::default().with_filter(raster::Filter::Graph(graph));
    let reference =
        draw(|scene| scene.push_3d_layer(raster::Layer::default().with_effects(effects)));

    filtered(Filter::single(effect), SQUARE, RED).assert_matches(&reference, 0);
}

#[test]
fn a_flat_surface_is_lit_by_the_cosine_of_each_light() {
    let lit_by = |light_source: LightSource| {
        let effect = FilterEffect::DiffuseLighting(DiffuseLightingFilter {
            surface_scale: 5.0,
            diffuse_constant: 0.8,
            kernel_unit_length: 1.0,
            light_source,
        });
        filtered(Filter::single(effect), WHOLE.inflate(5.0, 5.0), RED)
    };

    // The lamp is 100 above the surface. SVG places a pixel by its corner, to within a level here.
    let cosine = |point: Point| 100.0 / libm::hypot(point.distance(Point::new(10.0, 30.0)), 100.0);
    let lamp = PointLightSource {
        x: 10.0,
        y: 30.0,
        z: 105.0,
    };
    let spot = SpotLightSource {
        x: 10.0,
        y: 30.0,
        z: 105.0,
        points_at_x: 10.0,
        points_at_y: 30.0,
        points_at_z: 0.0,
        specular_exponent: 3.0,
        limiting_cone_angle: Some(60.0),
    };

    lit_by(LightSource::Distant(DistantLightSource {
        azimuth: 10.0,
        elevation: 30.0,
    }))
    .assert_all(grey(0.4));
    lit_by(LightSource::Point(lamp)).assert_follows(2, |point| Some(grey(0.8 * cosine(point))));
    lit_by(LightSource::Spot(spot))
        .assert_follows(3, |point| Some(grey(0.8 * libm::pow(cosine(point), 4.0))));
}

#[test]
fn a_highlight_follows_the_halfway_vector() {
    let effect = FilterEffect::SpecularLighting(SpecularLightingFilter {
        surface_scale: 1.0,
        specular_constant: 0.8,
        specular_exponent: 2.0,
        kernel_unit_length: 0.0,
        light_source: LightSource::Distant(DistantLightSource {
            azimuth: 0.0,
            elevation: 30.0,
        }),
    });

    // That lies 30° from the normal, and the square of its cosine is 0.75.
    filtered(Filter::single(effect), WHOLE.inflate(5.0, 5.0), RED)
        .assert_all(Color::WHITE.with_alpha(0.6));
}

#[test]
fn a_registered_image_can_be_placed_and_tiled() {
    let tiles = draw(|scene| {
        let image = row_image(&[[255, 0, 0, 255], [0, 0, 255, 255]]);
        let id = scene.try_register_custom_resource(Box::new(image)).unwrap();
        let source = ExternalImageSource {
            image_id: id.into_ffi() as u32,
            transform: Some([1.0, 0.0, 0.0, 1.0, 1.0, 0.0]),
        };
        let effects = [FilterEffect::Image(source), FilterEffect::Tile];
        push(
            scene,
            Filter::linear_list(effects.into_iter()),
            Affine::IDENTITY,
        );
    });
    tiles.assert_follows(0, |point| Some([BLUE, RED][point.x as usize % 2]));
}

#[test]
fn each_source_is_what_svg_says() {
    let behind = Rect::new(0.0, 30.0, 5.0, 35.0);
    let moved = Vec2::new(10.0, 0.0);

    for (source, result) in [
        (FilterSource::SourceGraphic, (SQUARE + moved, RED)),
        (FilterSource::SourceAlpha, (SQUARE + moved, Color::BLACK)),
        (FilterSource::BackgroundImage, (behind + moved, GREEN)),
        (
            FilterSource::BackgroundAlpha,
            (behind + moved, Color::BLACK),
        ),
        (FilterSource::FillPaint, (Rect::ZERO, RED)),
    ] {
        draw(|scene| {
            fill(scene, behind, GREEN);
            push(scene, reading(source), Affine::translate((-3.0, 0.0)));
            fill(scene, SQUARE, RED);
        })
        .assert_rects(&[(behind, GREEN), result]);
    }
}

#[test]
fn a_cycle_reads_transparency() {
    let mut filter = Filter::empty();
    let itself = FilterInput::Result(FilterId(0));
    filter.add(
        FilterEffect::Composite(CompositeOperator::Over),
        FilterInputs::dual(itself, SOURCE),
    );

    filtered(filter, SQUARE, RED).assert_rects(&[(SQUARE, RED)]);
}

#[test]
fn a_filter_that_is_too_large_is_left_out_and_reported() {
    let filter = Filter::linear_list(std::iter::repeat_n(FilterEffect::opacity(0.5), 60_000));
    let mut renderer = renderer();

    draw_with(&mut renderer, |scene| {
        push(scene, filter, Affine::IDENTITY);
        fill(scene, SQUARE, RED);
    })
    .assert_rects(&[(SQUARE, RED)]);
    assert_eq!(renderer.error(), Some(&Error::FilterTooLarge));
}

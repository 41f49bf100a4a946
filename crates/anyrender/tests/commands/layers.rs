//! Clips, opacity, blending and backdrop filters.

use std::sync::Arc;

use anyrender::filters::FilterEffect;
use anyrender::{Filter, PaintScene};
use kurbo::{Affine, BezPath, Rect};
use multiplane_anyrender::ScenePainter;
use peniko::{BlendMode, Color, Compose, Fill, Mix};

use crate::canvas::*;

const LEFT: Rect = Rect::new(0.0, 0.0, 20.0, 40.0);
const TOP: Rect = Rect::new(0.0, 0.0, 40.0, 20.0);
const CYAN: Color = Color::new([0.0, 1.0, 1.0, 1.0]);

pub(crate) fn push(scene: &mut ScenePainter, blend: impl Into<BlendMode>, alpha: f32, clip: Rect) {
    scene.push_layer(
        Fill::NonZero,
        blend,
        alpha,
        Affine::IDENTITY,
        &clip,
        None,
        None,
    );
}

fn filter_backdrop(scene: &mut ScenePainter, effect: FilterEffect, transform: Affine, clip: Rect) {
    let filter = Some(Arc::new(Filter::single(effect)));
    scene.push_layer(
        Fill::NonZero,
        Mix::Normal,
        1.0,
        transform,
        &clip,
        None,
        filter,
    );
}

fn invert_backdrop(scene: &mut ScenePainter, clip: Rect) {
    filter_backdrop(scene, FilterEffect::invert(1.0), Affine::IDENTITY, clip);
    scene.pop_layer();
}

fn composited(mode: BlendMode, backdrop: Color, source: Color) -> Canvas {
    draw(|scene| {
        fill(scene, WHOLE, backdrop);
        push(scene, mode, 1.0, WHOLE);
        fill(scene, WHOLE, source);
    })
}

#[test]
fn a_clip_has_a_rule_and_a_transform_that_its_content_has_not() {
    let ring = BezPath::from_svg("M0 0H15V15H0Z M5 5H10V10H5Z").unwrap();

    draw(|scene| {
        scene.push_clip_layer(Fill::EvenOdd, Affine::scale(2.0), &ring);
        fill(scene, LEFT, RED);
        scene.pop_layer();
    })
    .assert_rects(&[
        (Rect::new(0.0, 0.0, 20.0, 30.0), RED),
        (Rect::new(10.0, 10.0, 20.0, 20.0), Color::TRANSPARENT),
    ]);
}

#[test]
fn a_layer_fades_as_a_whole() {
    draw(|scene| {
        push(scene, Mix::Normal, 0.4, TOP);
        fill(scene, WHOLE, RED);
        fill(scene, WHOLE, BLUE);
    })
    .assert_rects(&[(TOP, BLUE.with_alpha(0.4))]);
}

#[test]
fn every_operator_has_the_fractions_of_porter_and_duff() {
    // The source's alpha is 0.6, and the backdrop's 0.2.
    for (operator, of_source, of_backdrop) in [
        (Compose::Clear, 0.0, 0.0),
        (Compose::Copy, 1.0, 0.0),
        (Compose::Dest, 0.0, 1.0),
        (Compose::SrcOver, 1.0, 0.4),
        (Compose::DestOver, 0.8, 1.0),
        (Compose::SrcIn, 0.2, 0.0),
        (Compose::DestIn, 0.0, 0.6),
        (Compose::SrcOut, 0.8, 0.0),
        (Compose::DestOut, 0.0, 0.4),
        (Compose::SrcAtop, 0.2, 0.4),
        (Compose::DestAtop, 0.8, 0.6),
        (Compose::Xor, 0.8, 0.4),
        (Compose::Plus, 1.0, 1.0),
        (Compose::PlusLighter, 1.0, 1.0),
    ] {
        let red = 0.6_f32 * of_source;
        let blue = 0.2 * of_backdrop;
        let expected = peniko::color::PremulColor::new([red, 0.0, blue, red + blue]);

        composited(operator.into(), BLUE.with_alpha(0.2), RED.with_alpha(0.6))
            .assert_all(expected.un_premultiply());
    }
}

#[test]
fn every_mix_follows_its_formula_before_any_operator() {
    let backdrop = Color::new([0.2, 0.4, 0.8, 1.0]);
    let source = Color::new([0.6, 0.8, 0.4, 1.0]);

    for (mix, [red, green, blue]) in [
        (Mix::Normal, [0.6, 0.8, 0.4]),
        (Mix::Multiply, [0.12, 0.32, 0.32]),
        (Mix::Screen, [0.68, 0.88, 0.88]),
        (Mix::Overlay, [0.24, 0.64, 0.76]),
        (Mix::Darken, [0.2, 0.4, 0.4]),
        (Mix::Lighten, [0.6, 0.8, 0.8]),
        (Mix::ColorDodge, [0.5, 1.0, 1.0]),
        (Mix::ColorBurn, [0.0, 0.25, 0.5]),
        (Mix::HardLight, [0.36, 0.76, 0.64]),
        (Mix::SoftLight, [0.25, 0.539, 0.768]),
        (Mix::Difference, [0.4, 0.4, 0.4]),
        (Mix::Exclusion, [0.56, 0.56, 0.56]),
        // The backdrop's luminosity is 0.384 and its saturation 0.6; the source's, 0.696 and 0.4.
        (Mix::Hue, [0.259, 0.519, 0.0]),
        (Mix::Saturation, [0.261, 0.395, 0.661]),
        (Mix::Color, [0.288, 0.488, 0.088]),
        (Mix::Luminosity, [0.562, 0.708, 1.0]),
    ] {
        // Both are opaque, so these operators all leave the mixed colour.
        for operator in [Compose::SrcOver, Compose::Copy, Compose::SrcAtop] {
            composited(BlendMode::new(mix, operator), backdrop, source)
                .assert_all(Color::new([red, green, blue, 1.0]));
        }
    }
}

#[test]
fn blending_reaches_through_a_clip_and_not_through_a_layer() {
    let erase_in = |open: fn(&mut ScenePainter)| {
        draw(|scene| {
            fill(scene, WHOLE, RED);
            open(scene);
            push(scene, Compose::Clear, 1.0, LEFT);
        })
    };

    erase_in(|scene| scene.push_clip_layer(Fill::NonZero, Affine::IDENTITY, &TOP))
        .assert_rects(&[(WHOLE, RED), (LEFT.intersect(TOP), Color::TRANSPARENT)]);
    erase_in(|scene| push(scene, Mix::Normal, 1.0, TOP)).assert_all(RED);
}

#[test]
fn a_backdrop_filter_sees_through_clips_and_keeps_its_place_in_the_order() {
    let before = Rect::new(0.0, 0.0, 40.0, 5.0);
    let inside = Rect::new(0.0, 0.0, 5.0, 40.0);
    let after = Rect::new(0.0, 10.0, 40.0, 15.0);

    draw(|scene| {
        fill(scene, WHOLE, RED);
        scene.push_clip_layer(Fill::NonZero, Affine::IDENTITY, &TOP);
        fill(scene, before, Color::WHITE);
        filter_backdrop(scene, FilterEffect::invert(1.0), Affine::IDENTITY, LEFT);
        fill(scene, inside, GREEN);
        scene.pop_layer();
        fill(scene, after, BLUE);
    })
    .assert_rects(&[
        (WHOLE, RED),
        (before, Color::WHITE),
        (LEFT.intersect(TOP), CYAN),
        (LEFT.intersect(before), Color::BLACK),
        (inside.intersect(TOP), GREEN),
        (after, BLUE),
    ]);
}

#[test]
fn a_backdrop_filter_sees_nothing_outside_its_layer() {
    draw(|scene| {
        fill(scene, WHOLE, GREEN);
        push(scene, Mix::Normal, 1.0, WHOLE);
        fill(scene, TOP, RED);
        invert_backdrop(scene, LEFT);
    })
    .assert_rects(&[(WHOLE, GREEN), (TOP, RED), (LEFT.intersect(TOP), CYAN)]);
}

#[test]
fn an_operator_after_a_backdrop_filter_acts_on_all_of_their_layer() {
    draw(|scene| {
        fill(scene, WHOLE, GREEN);
        push(scene, Mix::Normal, 1.0, WHOLE);
        fill(scene, WHOLE, RED);
        invert_backdrop(scene, LEFT);
        push(scene, Compose::DestIn, 1.0, WHOLE);
        fill(scene, TOP, Color::BLACK);
    })
    .assert_rects(&[(WHOLE, GREEN), (TOP, RED), (LEFT.intersect(TOP), CYAN)]);
}

#[test]
fn a_backdrop_filter_has_the_lengths_of_its_layer() {
    let blurred = |zoom: f64, deviation: f32| {
        draw(|scene| {
            fill(scene, WHOLE, RED);
            fill(scene, LEFT, BLUE);
            let clip = WHOLE.scale_from_origin(1.0 / zoom);
            filter_backdrop(
                scene,
                FilterEffect::blur(deviation),
                Affine::scale(zoom),
                clip,
            );
        })
    };

    // Half a pixel from an edge, a deviation of 4 leaves 55% of the near side.
    assert!(blurred(1.0, 4.0).at(20, 20)[0].abs_diff(140) <= 4);
    blurred(2.0, 2.0).assert_matches(&blurred(1.0, 4.0), 2);
}

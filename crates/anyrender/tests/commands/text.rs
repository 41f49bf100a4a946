//! Glyphs. Those of the fonts in reftests/support are boxes, as tools/test_fonts.py describes.

use std::f64::consts::TAU;

use anyrender::{Glyph, Paint, PaintScene};
use kurbo::{Affine, Join, Point, Rect, Stroke, Vec2};
use multiplane_anyrender::{Error, ScenePainter};
use peniko::{Blob, Color, Fill, FontData, Gradient, Style};
use skrifa::{FontRef, MetadataProvider};

use crate::canvas::*;

const BOXES: &str = "reftests/support/boxes.ttf";
const COLORS: &str = "reftests/support/colors.ttf";
const PAINTS: &str = "reftests/support/paints.ttf";
pub(crate) const SANS: &str = "crates/html/fonts/LiberationSans-Regular.ttf";

/// Where a glyph's em lies unless a test moves it, and that em's halves.
const EM: Rect = Rect::new(10.0, 10.0, 30.0, 30.0);
const LEFT_HALF: Rect = Rect::new(10.0, 10.0, 20.0, 30.0);
const RIGHT_HALF: Rect = Rect::new(20.0, 10.0, 30.0, 30.0);

/// The arguments of `draw_glyphs`.
#[derive(Clone)]
pub(crate) struct Run {
    font: FontData,
    size: f32,
    hint: bool,
    coordinates: Vec<i16>,
    embolden: Vec2,
    style: Style,
    paint: Paint,
    alpha: f32,
    transform: Affine,
    glyph_transform: Option<Affine>,
    glyphs: Vec<Glyph>,
}

impl Run {
    pub(crate) fn new(path: &str, letter: char) -> Self {
        let bytes = std::fs::read(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let id = FontRef::new(&bytes).unwrap().charmap().map(letter).unwrap();

        Self {
            font: FontData::new(Blob::from(bytes), 0),
            size: 20.0,
            hint: false,
            coordinates: Vec::new(),
            embolden: Vec2::ZERO,
            style: Fill::NonZero.into(),
            paint: BLUE.into(),
            alpha: 1.0,
            transform: Affine::IDENTITY,
            glyph_transform: None,
            glyphs: vec![Glyph {
                id: id.to_u32(),
                x: 10.0,
                y: 26.0,
            }],
        }
    }

    pub(crate) fn record(&self, scene: &mut ScenePainter) {
        scene.draw_glyphs(
            &self.font,
            self.size,
            self.hint,
            &self.coordinates,
            self.embolden,
            &self.style,
            &self.paint,
            self.alpha,
            self.transform,
            self.glyph_transform,
            self.glyphs.iter().copied(),
        );
    }

    #[track_caller]
    fn drawn(&self) -> Canvas {
        draw(|scene| self.record(scene))
    }
}

#[test]
fn variation_boldness_and_transform_each_shape_a_glyph() {
    // One font in one renderer, so that the cache must tell them apart.
    let mut renderer = renderer();
    let plain = Run::new(BOXES, 'W');
    let mut assert_covers = |rect: Rect, change: fn(&mut Run)| {
        let mut run = plain.clone();
        change(&mut run);
        draw_with(&mut renderer, |scene| run.record(scene)).assert_rects(&[(rect, BLUE)]);
    };

    assert_covers(LEFT_HALF, |_| {});
    assert_covers(EM, |run| run.coordinates = vec![1 << 14, 0, 0]);
    assert_covers(LEFT_HALF.inflate(2.0, 1.0), |run| {
        run.embolden = Vec2::new(2.0, 1.0)
    });
    assert_covers(LEFT_HALF.scale_from_origin(0.5), |run| {
        run.transform = Affine::scale(0.5)
    });
    assert_covers(Rect::new(13.0, 18.0, 33.0, 28.0), |run| {
        run.glyph_transform = Some(Affine::new([2.0, 0.0, 0.0, 0.5, 3.0, 0.0]));
    });
}

#[test]
fn a_stroked_glyph_is_hollow() {
    let mut run = Run::new(BOXES, 'W');
    run.style = Stroke::new(2.0).with_join(Join::Miter).into();

    run.drawn().assert_rects(&[
        (LEFT_HALF.inflate(1.0, 1.0), BLUE),
        (LEFT_HALF.inflate(-1.0, -1.0), Color::TRANSPARENT),
    ]);
}

#[test]
fn outlines_that_overlap_cancel_by_the_even_odd_rule() {
    let mut run = Run::new(BOXES, 'W');
    run.style = Fill::EvenOdd.into();
    run.glyphs.push(Glyph {
        x: 15.0,
        ..run.glyphs[0]
    });

    run.drawn().assert_rects(&[
        (Rect::new(10.0, 10.0, 15.0, 30.0), BLUE),
        (Rect::new(20.0, 10.0, 25.0, 30.0), BLUE),
    ]);
}

#[test]
fn text_takes_any_brush_and_its_alpha() {
    let mut run = Run::new(BOXES, 'W');
    run.alpha = 0.6;
    run.drawn()
        .assert_rects(&[(LEFT_HALF, BLUE.with_alpha(0.6))]);

    run.paint =
        Paint::Gradient(Gradient::new_linear((0.0, 0.0), (40.0, 0.0)).with_stops([RED, BLUE]));
    run.drawn()
        .assert_follows(1, |point| match LEFT_HALF.contains(point) {
            true => Some(red_to_blue(point.x / 40.0).with_alpha(0.6)),
            false => Some(Color::TRANSPARENT),
        });
}

#[test]
fn hints_put_a_letters_top_and_bottom_on_whole_rows() {
    let partly_inked_rows = |run: &Run| {
        let canvas = run.drawn();
        let darkest = |y: u32| (0..SIDE).map(|x| canvas.at(x, y)[3]).max().unwrap();
        assert!((0..SIDE).any(|y| darkest(y) == 255));
        (0..SIDE)
            .filter(|&y| (1..250).contains(&darkest(y)))
            .count()
    };

    // The hints must be for the size after the transform. The stem is over two pixels wide.
    let mut run = Run::new(SANS, 'I');
    run.transform = Affine::scale(1.25);
    assert_eq!(partly_inked_rows(&run), 2);

    run.hint = true;
    assert_eq!(partly_inked_rows(&run), 0);
}

#[test]
fn turned_text_is_not_hinted() {
    let mut run = Run::new(SANS, 'g');
    run.transform = Affine::rotate(0.1);
    let unhinted = run.drawn();

    run.hint = true;
    run.drawn().assert_matches(&unhinted, 0);
}

#[test]
fn a_color_glyph_has_operators_transforms_and_the_color_of_the_text() {
    let green = Color::from_rgb8(0, 128, 0);

    Run::new(COLORS, 'T').drawn().assert_rects(&[(EM, BLUE)]);
    Run::new(COLORS, 'X')
        .drawn()
        .assert_rects(&[(RIGHT_HALF, green)]);
    Run::new(COLORS, 'D').drawn().assert_rects(&[(EM, green)]);
    Run::new(PAINTS, 'M')
        .drawn()
        .assert_rects(&[(RIGHT_HALF, RED)]);
}

#[test]
fn a_color_glyph_is_not_stroked() {
    let mut run = Run::new(PAINTS, 'M');
    run.style = Stroke::new(2.0).into();
    run.drawn().assert_rects(&[(RIGHT_HALF, RED)]);
}

#[test]
fn a_color_glyph_has_gradients() {
    let assert_shares = |letter: char, share: fn(Vec2) -> f64| {
        // The sweep's seam runs to the right from the centre.
        let is_checked = |point: Point| EM.contains(point) && (point.y - 20.0).abs() > 2.0;
        Run::new(PAINTS, letter).drawn().assert_follows(2, |point| {
            Some(red_to_blue(share(point - EM.center()))).filter(|_| is_checked(point))
        });
    };

    assert_shares('L', |offset| 0.5 + offset.x / 20.0);
    assert_shares('R', |offset| offset.length() / 20.0);
    assert_shares('S', |offset| (-offset.atan2()).rem_euclid(TAU) / TAU);
}

#[test]
fn a_bitmap_comes_from_the_least_strike_that_is_large_enough() {
    let mut run = Run::new(PAINTS, 'B');
    run.drawn().assert_rects(&[(EM, BLUE)]);

    run.transform = Affine::scale(0.5);
    run.drawn()
        .assert_rects(&[(EM.scale_from_origin(0.5), RED)]);
}

#[test]
fn data_that_is_no_font_is_reported() {
    let mut run = Run::new(BOXES, 'W');
    run.font.index = 3;

    let mut renderer = renderer();
    draw_with(&mut renderer, |scene| run.record(scene)).assert_rects(&[]);
    assert_eq!(renderer.error(), Some(&Error::Font(3)));
}

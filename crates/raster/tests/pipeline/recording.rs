//! Each way of recording something draws what a plainer way does.

use std::sync::{Arc, Mutex};

use multiplane_raster::kurbo::{Affine, Circle, Point, Rect, Shape as _};
use multiplane_raster::*;

use crate::canvas::Canvas;
use crate::random::{Random, Rings};
use crate::supersampled::{Errors, painted};
use crate::{HEIGHT, WIDTH, assert_same, draw_picture, largest_difference, scene_of};

const CANVAS: Rect = Rect::new(0.0, 0.0, WIDTH as f64, HEIGHT as f64);

/// A box's round corners are not covered by exact area, so they differ from a path's by up to this
/// many levels in the mean.
const BOX_FROM_PATH: f64 = 7.0;

fn recorded(record: impl FnOnce(&mut PictureBuilder)) -> Picture {
    let mut builder = PictureBuilder::new();
    record(&mut builder);
    builder.finish()
}

fn placed(random: &mut Random) -> Affine {
    random.affine().then_translate(CANVAS.center().to_vec2())
}

#[test]
fn a_transform_on_an_item_is_a_transform_on_a_group_of_it() {
    for seed in 0..60 {
        let transform = placed(&mut Random::new(seed + 1000));
        let add_item = |builder: &mut PictureBuilder| Random::new(seed).record_item(builder, 1);

        let on_item = recorded(|builder| {
            builder.set_transform(transform);
            add_item(builder);
        });
        let on_group = recorded(|builder| {
            builder.group(recorded(add_item), transform, Effects::default());
        });

        let difference = largest_difference(&draw_picture(on_item), &draw_picture(on_group));
        assert!(difference <= 2, "seed {seed}: {difference}");
    }
}

#[test]
fn a_transform_on_a_fill_covers_the_transformed_shape() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let transform = placed(&mut random);
        let shape = random.shape();

        let picture = recorded(|builder| {
            builder.set_transform(transform);
            builder.fill(shape.clone(), Color::BLACK);
        });
        let canvas = Canvas::transparent(WIDTH, HEIGHT).fresh(&scene_of(picture));
        let actual = canvas.pixels.iter().map(|pixel| pixel[3].into()).collect();

        let (path, rule) = shape.to_path();
        let expected = painted(Shape::path(transform * path, rule), WIDTH, HEIGHT);
        let errors = Errors::between(&actual, &expected);
        let is_close = errors.mean_on_edges() < BOX_FROM_PATH && errors.largest_elsewhere < 20.0;
        assert!(is_close, "seed {seed}: {errors:?}");
    }
}

#[test]
fn what_lies_between_a_push_and_its_pop_is_a_group() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let transform = placed(&mut random);
        let effects = random.effects(0);
        let clip = random.shape();
        let [before, first, second, after] =
            std::array::from_fn(|_| (random.shape(), random.brush(0)));
        let fill = |builder: &mut PictureBuilder, (shape, brush): &(Shape, Brush)| {
            builder.fill(shape.clone(), brush.clone());
        };

        let pushed = recorded(|builder| {
            builder.set_transform(transform);
            fill(builder, &before);
            builder.push_group(effects.clone());
            builder.push_clip(clip.clone());
            fill(builder, &first);
            builder.pop();
            fill(builder, &second);
            builder.pop();
            fill(builder, &after);
        });

        let clipped = recorded(|builder| fill(builder, &first));
        let group = recorded(|builder| {
            builder.group(clipped, Affine::IDENTITY, Effects::clipped(clip));
            fill(builder, &second);
        });
        let nested = recorded(|builder| {
            builder.set_transform(transform);
            fill(builder, &before);
            builder.group(group, Affine::IDENTITY, effects);
            fill(builder, &after);
        });

        let case = format!("seed {seed}");
        assert_same(&draw_picture(pushed), &draw_picture(nested), case);
    }
}

#[test]
fn a_clip_keeps_the_transform_that_it_was_pushed_under() {
    let picture = recorded(|builder| {
        builder.set_transform(Affine::scale(2.0));
        builder.push_clip(Rect::new(10.0, 10.0, 40.0, 40.0));
        builder.set_transform(Affine::translate((50.0, 0.0)));
        builder.fill(Rect::new(0.0, 0.0, 90.0, 30.0), Color::BLACK);
        builder.pop();
        builder.fill(Rect::new(0.0, 90.0, 10.0, 100.0), Color::BLACK);
    });

    let expected = recorded(|builder| {
        builder.fill(Rect::new(50.0, 20.0, 80.0, 30.0), Color::BLACK);
        builder.fill(Rect::new(50.0, 90.0, 60.0, 100.0), Color::BLACK);
    });
    assert_same(&draw_picture(picture), &draw_picture(expected), "a clip");
}

#[test]
fn a_pop_too_many_or_too_few_loses_nothing() {
    let clip = Rect::new(10.0, 10.0, 40.0, 40.0);
    let picture = recorded(|builder| {
        builder.pop();
        builder.push_clip(clip);
        builder.fill(CANVAS, Color::BLACK);
    });

    let expected = Picture::filled(clip, Color::BLACK);
    assert_same(&draw_picture(picture), &draw_picture(expected), "unpaired");
}

#[test]
fn appending_keeps_the_transform_and_the_open_clip() {
    let mut other = PictureBuilder::new();
    other.fill(Rect::new(0.0, 0.0, 30.0, 30.0), Color::BLACK);

    let picture = recorded(|builder| {
        builder.push_clip(Rect::new(0.0, 0.0, 100.0, 20.0));
        builder.set_transform(Affine::translate((40.0, 5.0)));
        builder.append(&mut other);
    });

    let expected = Picture::filled(Rect::new(40.0, 5.0, 70.0, 20.0), Color::BLACK);
    assert_same(&draw_picture(picture), &draw_picture(expected), "appended");
    assert!(other.is_empty());
}

#[test]
fn a_brush_on_glyphs_shows_as_far_as_they_cover_it() {
    let canvas = Canvas::transparent(WIDTH, HEIGHT);

    for seed in 0..30 {
        let mut random = Random::new(seed);
        let transform = placed(&mut random);
        let brush: Brush = match seed % 3 {
            0 => random.gradient().into(),
            1 => random.image_brush().into(),
            _ => Pattern::new(random.picture(0), Rect::new(0.0, 0.0, 9.0, 7.0)).into(),
        };
        let mut run = random.glyph_run();

        // Text is drawn as mere ink, from masks, or as paths, by its size.
        run.size = random.pick(&[1.5, 14.0, 30.0, 400.0]);

        let drawn = |record: &dyn Fn(&mut PictureBuilder)| {
            canvas.fresh(&scene_of(recorded(|builder| {
                builder.set_transform(transform);
                record(builder);
            })))
        };
        let everywhere = Rect::new(-1e5, -1e5, 1e5, 1e5);
        let colors = drawn(&|builder| builder.fill(everywhere, brush.clone()));
        let stencil = drawn(&|builder| builder.glyphs(&run, Color::BLACK));
        let actual = drawn(&|builder| builder.fill_glyphs(&run, brush.clone()));

        let mut expected = colors.pixels;
        for (pixel, [.., alpha]) in expected.iter_mut().zip(stencil.pixels) {
            let share = f32::from(alpha) / 255.0;
            *pixel = pixel.map(|channel| (f32::from(channel) * share).round() as u8);
        }

        let difference = largest_difference(&actual.pixels, &expected);
        assert!(difference <= 2, "seed {seed}: {difference}");
    }
}

/// Squares at small sizes and rings at large ones. It notes the sizes that it is asked for.
struct Hinted {
    asked: Arc<Mutex<Vec<f64>>>,
}

impl SizedGlyphSource for Hinted {
    fn glyph(&self, id: u32, size: f64) -> Option<Glyph> {
        self.asked.lock().unwrap().push(size);
        if size > 20.0 {
            return Rings.glyph(id);
        }
        Some(Glyph::Outline(Rect::new(0.0, -1.0, 1.0, 0.0).to_path(0.1)))
    }
}

#[test]
fn a_sized_source_is_asked_once_for_each_size_under_the_transform() {
    let asked = Arc::default();
    let hinted = Font::sized(Hinted {
        asked: Arc::clone(&asked),
    });
    let run =
        |font: &Font, x: f64| GlyphRun::new(font.clone(), 12.0, vec![(0, Point::new(x, 20.0))]);

    let picture = recorded(|builder| {
        builder.glyphs(&run(&hinted, 5.0), Color::BLACK);
        builder.glyphs(&run(&hinted, 25.0), Color::BLACK);
        builder.set_transform(Affine::scale(3.0));
        builder.glyphs(&run(&hinted, 25.0), Color::BLACK);
    });
    let expected = recorded(|builder| {
        builder.fill(Rect::new(5.0, 8.0, 17.0, 20.0), Color::BLACK);
        builder.fill(Rect::new(25.0, 8.0, 37.0, 20.0), Color::BLACK);
        builder.set_transform(Affine::scale(3.0));
        builder.glyphs(&run(&Font::new(Rings), 25.0), Color::BLACK);
    });

    assert_eq!(*asked.lock().unwrap(), [12.0, 36.0]);
    assert_same(&draw_picture(picture), &draw_picture(expected), "hinted");
}

#[test]
fn kurbos_shapes_cover_what_their_paths_do() {
    fn check(shape: impl kurbo::Shape + Into<Shape> + Copy + std::fmt::Debug) {
        let expected = painted(shape.to_path(1e-3), WIDTH, HEIGHT);

        for converted in [shape.into(), Shape::from_kurbo(&shape, FillRule::NonZero)] {
            let errors = Errors::between(&painted(converted, WIDTH, HEIGHT), &expected);
            let is_close =
                errors.mean_on_edges() < BOX_FROM_PATH && errors.largest_elsewhere < 20.0;
            assert!(is_close, "{shape:?}: {errors:?}");
        }
    }

    check(Circle::new((70.2, 50.4), 41.0));
    check(kurbo::Ellipse::new((70.0, 50.0), (60.0, 20.0), 0.5));
    check(Rect::new(10.3, 9.5, 130.0, 95.2).to_rounded_rect((3.0, 12.0, 25.0, 40.0)));
    check(kurbo::Triangle::new(
        (5.0, 9.0),
        (140.0, 30.0),
        (60.0, 100.0),
    ));
}

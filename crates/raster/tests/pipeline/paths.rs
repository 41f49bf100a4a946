//! Random paths are filled as tiny-skia fills them at a far higher resolution.

use multiplane_raster::kurbo::{Affine, BezPath, Point, Rect, Vec2};
use multiplane_raster::{Color, FillRule, Picture, PictureBuilder, Shape};

use crate::canvas::Canvas;
use crate::random::Random;
use crate::scene_of;
use crate::supersampled::{Errors, in_skia, painted, to_skia};

/// Five tiles by six.
const WIDTH: u32 = 270;
const HEIGHT: u32 = 170;
const CANVAS: Rect = Rect::new(0.0, 0.0, WIDTH as f64, HEIGHT as f64);

const RULES: [FillRule; 2] = [FillRule::NonZero, FillRule::EvenOdd];

/// Where edges cross in a pixel its coverage is not exact, so no edge pixel is judged by itself.
fn check(seeds: u64, most_in_the_mean: f64, make: impl Fn(&mut Random) -> BezPath) {
    let mut all = Errors::default();

    for seed in 0..seeds {
        let path = make(&mut Random::new(seed));
        for rule in RULES {
            let expected = in_skia(&to_skia(&path), rule, WIDTH, HEIGHT);
            let actual = painted(Shape::path(path.clone(), rule), WIDTH, HEIGHT);
            all.add(&actual, &expected);

            let errors = Errors::between(&actual, &expected);
            let is_close = errors.largest_elsewhere < 12.0 && errors.mean_on_edges() < 15.0;
            assert!(is_close, "seed {seed}, {rule:?}: {errors:?}");
        }
    }

    println!("{:.2} levels in the mean: {all:?}", all.mean_on_edges());
    assert!(all.edge_pixels > 1000);
    assert!(all.mean_on_edges() < most_in_the_mean);
}

#[test]
fn small_paths() {
    check(20, 2.5, |random| {
        let rect = Rect::from_center_size(random.point_in(CANVAS), (60.0, 50.0));
        random.path_in(rect, 4)
    });
}

#[test]
fn large_paths_with_several_subpaths() {
    check(10, 2.5, |random| {
        let mut path = random.path_in(CANVAS.inflate(30.0, 30.0), 8);
        path.extend(random.path_in(CANVAS, 5));
        path
    });
}

#[test]
fn paths_that_lie_mostly_far_off_the_canvas() {
    check(12, 2.0, |random| {
        let reach = random.pick(&[400.0, 1500.0, 6000.0]);
        let mut path = BezPath::new();
        path.move_to(random.point_in(CANVAS));

        for _ in 0..4 {
            let [first, second, far] =
                std::array::from_fn(|_| random.point_in(CANVAS.inflate(reach, reach)));
            path.line_to(far);
            path.curve_to(first, second, random.point_in(CANVAS));
        }
        path
    });
}

#[test]
fn coastlines_of_many_short_edges() {
    check(6, 1.0, |random| {
        let center = random.point_in(CANVAS);
        let mut radius = 90.0;
        let mut path = BezPath::new();
        path.move_to(center + Vec2::new(radius, 0.0));

        for step in 1..600 {
            radius += random.number(-2.0..2.0);
            path.line_to(center + radius * Vec2::from_angle(f64::from(step) / 96.0));
        }
        path
    });
}

/// Level edges, and corners on the sides of tiles, are the special cases of binning.
#[test]
fn polygons_whose_corners_lie_on_the_sides_of_tiles() {
    check(16, 1.5, |random| {
        let mut path = BezPath::new();
        let mut corner = Point::ZERO;
        path.move_to(corner);

        for _ in 0..16 {
            let direction = random.rng.u8(..3);
            if direction != 0 {
                corner.x = f64::from(32 * random.rng.i32(-1..10));
            }
            if direction != 1 {
                corner.y = f64::from(16 * random.rng.i32(-1..12));
            }
            path.line_to(corner);
        }
        path
    });
}

/// Moves that lead nowhere add points, which makes a path worth binning, and add no area.
#[test]
fn binning_changes_no_byte() {
    for seed in 0..30 {
        let mut random = Random::new(seed);
        let rect = Rect::from_center_size(random.point_in(CANVAS), (120.0, 90.0));
        let path = random.path_in(rect, 4);

        let mut padded = path.clone();
        for _ in 0..300 {
            padded.move_to(rect.center());
        }

        let rule = random.pick(&RULES);
        let [direct, binned] = [path, padded].map(|path| {
            let picture = Picture::filled(Shape::path(path, rule), Color::BLACK);
            Canvas::new(WIDTH, HEIGHT).fresh(&scene_of(picture))
        });
        binned.assert_same(&direct, format_args!("seed {seed}"));
    }
}

#[test]
fn a_clip_covers_what_a_fill_does() {
    for seed in 0..20 {
        let mut random = Random::new(seed);
        let to_canvas = Affine::scale(2.5).then_translate(CANVAS.center().to_vec2());
        let shape = to_canvas * random.shape();

        let mut builder = PictureBuilder::new();
        builder.push_clip(shape.clone());
        builder.fill(CANVAS, Color::BLACK);
        let clipped = Canvas::transparent(WIDTH, HEIGHT).fresh(&scene_of(builder.finish()));

        for (clipped, filled) in clipped.pixels.iter().zip(painted(shape, WIDTH, HEIGHT)) {
            assert!((f64::from(clipped[3]) - filled).abs() <= 1.0, "seed {seed}");
        }
    }
}

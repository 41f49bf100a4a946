//! Our stroker covers what tiny-skia's does, and a round pen covers what lies within its radius.

use multiplane_raster::kurbo::{
    self, BezPath, Cap, Join, Line, ParamCurveNearest, PathEl, Point, Rect, Stroke,
};
use multiplane_raster::{FillRule, Shape, tiny_skia};

use crate::random::{CAPS, JOINS, Random};
use crate::supersampled::{Coverage, Errors, ZOOM, in_skia, painted, to_skia};
use crate::{HEIGHT, WIDTH, places};

const CANVAS: Rect = Rect::new(0.0, 0.0, WIDTH as f64, HEIGHT as f64);

fn stroked_in_skia(path: &BezPath, pen: &Stroke) -> Coverage {
    let stroke = tiny_skia::Stroke {
        width: pen.width as f32,
        miter_limit: pen.miter_limit as f32,
        line_cap: match pen.start_cap {
            Cap::Butt => tiny_skia::LineCap::Butt,
            Cap::Round => tiny_skia::LineCap::Round,
            Cap::Square => tiny_skia::LineCap::Square,
        },
        line_join: match pen.join {
            Join::Miter => tiny_skia::LineJoin::Miter,
            Join::Round => tiny_skia::LineJoin::Round,
            Join::Bevel => tiny_skia::LineJoin::Bevel,
        },
        dash: None,
    };
    let precision = 4.0 * ZOOM as f32;

    let mut path = to_skia(path);
    let pattern = pen.dash_pattern.iter().map(|&length| length as f32);
    if let Some(dash) = tiny_skia::StrokeDash::new(pattern.collect(), pen.dash_offset as f32) {
        path = path.dash(&dash, precision).unwrap();
    }

    match path.stroke(&stroke, precision) {
        Some(outline) => in_skia(&outline, FillRule::NonZero, WIDTH, HEIGHT),
        None => vec![0.0; (WIDTH * HEIGHT) as usize],
    }
}

/// An outline overlaps itself inside a join, where an edge pixel is not exact. So those are judged
/// in the mean, and only the others one by one.
#[track_caller]
fn check(path: &BezPath, pen: &Stroke) {
    let expected = stroked_in_skia(path, pen);

    for shape in [Shape::stroke(path, pen), Shape::stroked(path.clone(), pen)] {
        let errors = Errors::between(&painted(shape, WIDTH, HEIGHT), &expected);
        let is_close = errors.largest_elsewhere < 24.0 && errors.mean_on_edges() < 8.0;
        assert!(is_close, "{path:?} with {pen:?}: {errors:?}");
    }
}

/// Each join and each cap.
fn pens(width: f64) -> impl Iterator<Item = Stroke> {
    let pairs = JOINS.into_iter().zip(CAPS);
    pairs.map(move |(join, cap)| Stroke::new(width).with_join(join).with_caps(cap))
}

#[track_caller]
fn check_with_each_pen(paths: &[&str], widths: &[f64]) {
    for data in paths {
        let path = BezPath::from_svg(data).unwrap();
        for pen in widths.iter().copied().flat_map(pens) {
            check(&path, &pen);
        }
    }
}

#[test]
fn random_polylines_have_every_join_and_cap() {
    for seed in 0..36 {
        let mut random = Random::new(seed);
        let mut path = BezPath::new();
        path.move_to(random.point_in(CANVAS));
        for _ in 0..4 {
            path.line_to(random.point_in(CANVAS));
        }
        if random.rng.bool() {
            path.close_path();
        }

        let pen = Stroke::new(random.pick(&[0.7, 3.0, 11.0, 40.0]))
            .with_join(JOINS[seed as usize % 3])
            .with_caps(CAPS[seed as usize / 3 % 3])
            .with_miter_limit(random.number(1.0..12.0));
        check(&path, &pen);
    }
}

#[test]
fn random_curves_have_every_join_and_cap() {
    for seed in 0..27 {
        let mut random = Random::new(seed);
        let pen = Stroke::new(random.number(1.0..5.0))
            .with_join(JOINS[seed as usize % 3])
            .with_caps(CAPS[seed as usize / 3 % 3]);
        check(&random.path_in(CANVAS.inflate(20.0, 20.0), 3), &pen);
    }
}

#[test]
fn dashes_follow_lines_and_curves() {
    let patterns: [&[f64]; 3] = [&[9.0, 7.0], &[14.0, 6.0, 2.0, 6.0], &[0.0, 9.0]];
    let paths = [
        "M10.3 10.2 H140 V95.5 H10.3 Z",
        "M-300 -190 L130 90 M10 90 L60 70",
        "M10 90 C30 -30 110 -10 140 80 Q100 110 60 70",
    ];

    for data in paths {
        let path = BezPath::from_svg(data).unwrap();
        for (pattern, offset) in patterns.into_iter().zip([0.0, -5.0, 31.0]) {
            for pen in pens(4.0) {
                check(&path, &pen.with_dashes(offset, pattern));
            }
        }
    }
}

#[test]
fn a_dash_pattern_of_odd_length_is_taken_twice() {
    let path = BezPath::from_svg("M10 20 L140 90").unwrap();
    let [once, twice] = [&[7.0, 3.0, 5.0][..], &[7.0, 3.0, 5.0, 7.0, 3.0, 5.0]].map(|pattern| {
        let pen = Stroke::new(2.0).with_dashes(0.0, pattern);
        painted(Shape::stroked(path.clone(), &pen), WIDTH, HEIGHT)
    });
    assert_eq!(once, twice);
}

#[test]
fn a_cusp() {
    check_with_each_pen(&["M30 90 C120 20 30 20 120 90"], &[2.0, 14.0]);
}

/// Its sides lie on each other, and their pixels are covered twice. So only its extent is judged.
#[test]
fn a_line_that_doubles_back() {
    for data in ["M20 50.3 L120 50.3 L60 50.3", "M20 30 L120 70 Z"] {
        let path = BezPath::from_svg(data).unwrap();

        for pen in pens(14.0) {
            let actual = painted(Shape::stroked(path.clone(), &pen), WIDTH, HEIGHT);
            let errors = Errors::between(&actual, &stroked_in_skia(&path, &pen));
            assert!(
                errors.largest_elsewhere < 24.0,
                "{data}, {pen:?}: {errors:?}"
            );
        }
    }
}

#[test]
fn control_points_that_coincide() {
    let paths = [
        "M20 80 C20 80 70 10 130 80",
        "M20 80 C70 10 130 80 130 80 L120 20",
        "M20 20 C20 20 130 80 130 80",
        "M20 80 C70 10 70 10 130 80",
        "M20 20 Q20 20 90 80 L90 80 L130 30",
        "M20 20 L70 80 C70 80 70 80 70 80 L130 30",
    ];
    check_with_each_pen(&paths, &[9.0]);
}

#[test]
fn a_subpath_of_no_length_is_a_dot() {
    let paths = ["M40.3 50.6 L40.3 50.6 M90 30.4 L90 30.4", "M70.5 50.2 Z"];
    check_with_each_pen(&paths, &[5.0, 30.0]);
}

#[test]
fn closed_paths_and_pens_wider_than_them() {
    let paths = [
        "M60.3 40.3 H90.3 V65.3 H60.3 Z",
        "M60 40 L90 45 L70 66 Z",
        "M50 50 C50 20 100 20 100 50 C100 80 50 80 50 50 Z",
        "M30 30 L70 35 L50 70 Z L120 80",
    ];
    check_with_each_pen(&paths, &[3.0, 36.0]);
}

/// tiny-skia is no oracle here, since it leaves holes where a curve bends more tightly than the pen.
#[test]
fn a_round_pen_covers_what_lies_within_its_radius() {
    // A pixel's corners are this far from its centre, and a little more.
    const MARGIN: f64 = 0.8;

    for seed in 0..24 {
        let mut random = Random::new(seed);
        let inset = random.pick(&[-10.0, -35.0, -48.0]);
        let path = random.path_in(CANVAS.inset(inset), 3);
        let radius = random.number(2.0..30.0);
        let pen = Stroke::new(2.0 * radius)
            .with_join(Join::Round)
            .with_caps(Cap::Round);

        let mut flat: Vec<PathEl> = Vec::new();
        kurbo::flatten(&path, 0.02, |element| flat.push(element));
        let lines: Vec<Line> = kurbo::segments(flat)
            .filter_map(|segment| kurbo::Shape::as_line(&segment))
            .collect();

        let coverage = painted(Shape::stroked(path, &pen), WIDTH, HEIGHT);
        for ((x, y), covered) in places().zip(coverage) {
            let center = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
            let squares = lines
                .iter()
                .map(|line| line.nearest(center, 0.0).distance_sq);
            let distance = squares.fold(f64::MAX, f64::min).sqrt();

            if (distance - radius).abs() > MARGIN {
                let expected = if distance < radius { 255.0 } else { 0.0 };
                assert!(
                    (covered - expected).abs() <= 2.0,
                    "seed {seed}: ({x}, {y}) is {covered}, {distance} from the path"
                );
            }
        }
    }
}

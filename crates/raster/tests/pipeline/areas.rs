//! A pixel's coverage is the area of it that a shape covers, which is calculated here.

use multiplane_raster::kurbo::{
    Affine, BezPath, Cap, Circle, Line, Point, Rect, Shape as _, Stroke, Vec2,
};
use multiplane_raster::{Color, Effects, FillRule, Picture, PictureBuilder, RoundedBox, Shape};

use crate::random::Random;
use crate::supersampled::{Coverage, Errors, painted};
use crate::{HEIGHT, WIDTH, draw_picture, largest_difference, places};

const CANVAS: Rect = Rect::new(0.0, 0.0, WIDTH as f64, HEIGHT as f64);

/// The part of a convex polygon in which `height` is not negative.
fn clipped(polygon: &[Point], height: impl Fn(Point) -> f64) -> Vec<Point> {
    let mut kept = Vec::new();
    for (index, &from) in polygon.iter().enumerate() {
        let to = polygon[(index + 1) % polygon.len()];
        if height(from) >= 0.0 {
            kept.push(from);
        }
        if (height(from) >= 0.0) != (height(to) >= 0.0) {
            kept.push(from.lerp(to, height(from) / (height(from) - height(to))));
        }
    }
    kept
}

fn area(polygon: &[Point]) -> f64 {
    let mut twice = 0.0;
    for (index, from) in polygon.iter().enumerate() {
        let to = polygon[(index + 1) % polygon.len()];
        twice += from.to_vec2().cross(to.to_vec2());
    }
    twice.abs() / 2.0
}

fn convex_coverage(polygon: &[Point]) -> Coverage {
    let mut coverage = Vec::new();
    for top in (0..HEIGHT).map(f64::from) {
        let row = clipped(polygon, |point| point.y - top);
        let row = clipped(&row, |point| top + 1.0 - point.y);

        for left in (0..WIDTH).map(f64::from) {
            let pixel = clipped(&row, |point| point.x - left);
            let pixel = clipped(&pixel, |point| left + 1.0 - point.x);
            coverage.push(255.0 * area(&pixel));
        }
    }
    coverage
}

/// Integrates the length of the disc's chords over the pixel.
fn share_of_disc(disc: Circle, x: u32, y: u32) -> f64 {
    const CHORDS: u32 = 256;

    let corner = Point::new(x.into(), y.into()) - disc.center;
    let outside_by = (corner + Vec2::splat(0.5)).length() - disc.radius;
    if outside_by.abs() > 1.0 {
        return f64::from(outside_by < 0.0);
    }

    let mut sum = 0.0;
    for chord in 0..CHORDS {
        let y = corner.y + (f64::from(chord) + 0.5) / f64::from(CHORDS);
        let half = (disc.radius * disc.radius - y * y).max(0.0).sqrt();
        sum += (half.min(corner.x + 1.0) - (-half).max(corner.x)).max(0.0);
    }
    sum / f64::from(CHORDS)
}

fn ring_coverage(outer: Circle, inner: Circle) -> Coverage {
    let share = |(x, y)| share_of_disc(outer, x, y) - share_of_disc(inner, x, y);
    places().map(|place| 255.0 * share(place)).collect()
}

#[track_caller]
fn check(errors: &Errors, most_in_the_mean: f64, most: f64, case: &str) {
    let mean = errors.mean_on_edges();
    let largest = errors.largest_on_edges.max(errors.largest_elsewhere);
    println!("{case}: {mean:.2} levels in the mean, and at most {largest:.1}");

    assert!(errors.edge_pixels > 30, "{case}: {errors:?}");
    assert!(mean < most_in_the_mean, "{case}: {mean}");
    assert!(largest < most, "{case}: {largest}");
}

#[test]
fn straight_lines_of_any_width_cover_their_exact_area() {
    let mut random = Random::new(1);

    for width in [0.15, 0.3, 0.5, 1.0, 1.5, 2.5, 4.0] {
        let pen = Stroke::new(width).with_caps(Cap::Butt);
        let mut errors = Errors::default();

        for degrees in [0.0, 0.7, 13.0, 45.0, 61.0, 89.0, 90.0, 147.0_f64] {
            let along = Vec2::from_angle(degrees.to_radians());
            let across = along.turn_90() * (width / 2.0);
            let middle = random.point_in(CANVAS.inset(-40.0));
            let from = middle - along * random.number(10.0..90.0);
            let to = middle + along * random.number(10.0..90.0);

            let exact = convex_coverage(&[from - across, to - across, to + across, from + across]);
            let line = Line::new(from, to).to_path(0.1);
            for shape in [Shape::stroke(&line, &pen), Shape::stroked(line, &pen)] {
                errors.add(&painted(shape, WIDTH, HEIGHT), &exact);
            }
        }
        check(&errors, 1.5, 3.0, &format!("lines of {width} px"));
    }
}

#[test]
fn triangles_cover_their_exact_area_however_far_their_corners_are() {
    let mut random = Random::new(2);

    for reach in [0.0, 300.0, 1e4, 1e6, 1e9] {
        let mut errors = Errors::default();
        for _ in 0..8 {
            // One side passes through the canvas, wherever its ends are.
            let middle = random.point_in(CANVAS);
            let end = random.point_in(CANVAS.inflate(reach, reach));
            let apex = random.point_in(CANVAS.inflate(reach, reach));
            let corners = [end, middle + (middle - end), apex];

            let mut path = BezPath::new();
            path.move_to(corners[0]);
            path.line_to(corners[1]);
            path.line_to(corners[2]);
            errors.add(&painted(path, WIDTH, HEIGHT), &convex_coverage(&corners));
        }
        check(&errors, 1.0, 3.0, &format!("triangles within {reach} px"));
    }
}

#[test]
fn discs_cover_their_exact_area() {
    let mut random = Random::new(3);

    for radius in [0.8, 2.0, 5.0, 17.0, 50.0, 400.0, 20_000.0] {
        let mut errors = Errors::default();
        for _ in 0..8 {
            let on_the_edge = random.point_in(CANVAS.inset(-20.0));
            let center = on_the_edge + radius * Vec2::from_angle(random.number(0.0..6.3));
            let disc = Circle::new(center, radius);

            let exact = ring_coverage(disc, Circle::new(center, 0.0));
            errors.add(&painted(disc.to_path(1e-3), WIDTH, HEIGHT), &exact);
        }
        check(&errors, 4.0, 20.0, &format!("discs of radius {radius}"));
    }
}

#[test]
fn rings_cover_their_exact_area_whether_filled_or_stroked() {
    let mut random = Random::new(4);

    for width in [0.15, 0.5, 1.0, 4.0] {
        let mut filled = Errors::default();
        let mut stroked = Errors::default();

        for radius in [3.0, 8.0, 21.0, 50.0] {
            let center = random.point_in(CANVAS.inset(-40.0));
            let outer = Circle::new(center, radius + width / 2.0);
            let inner = Circle::new(center, radius - width / 2.0);
            let exact = ring_coverage(outer, inner);

            // The hole is wound the other way, so that no pixel holds three winding numbers.
            let mut both = outer.to_path(1e-3);
            both.extend(inner.to_path(1e-3).reverse_subpaths());
            for rule in [FillRule::NonZero, FillRule::EvenOdd] {
                let ring = Shape::path(both.clone(), rule);
                filled.add(&painted(ring, WIDTH, HEIGHT), &exact);
            }

            let middle = Circle::new(center, radius).to_path(1e-3);
            let ring = Shape::stroked(middle, &Stroke::new(width));
            stroked.add(&painted(ring, WIDTH, HEIGHT), &exact);
        }

        check(&filled, 4.0, 24.0, &format!("filled rings of {width} px"));
        check(&stroked, 4.0, 24.0, &format!("stroked rings of {width} px"));
    }
}

#[test]
fn a_thin_ring_keeps_its_area_as_a_path() {
    let outer = Circle::new((70.3, 50.6), 40.0);
    let inner = Circle::new(outer.center, 39.6);
    let as_box = |disc: Circle| RoundedBox::uniform(disc.bounding_box(), disc.radius);
    let (path, rule) = Shape::ring(as_box(outer), as_box(inner)).to_path();

    let actual = painted(Shape::path(path, rule), WIDTH, HEIGHT);
    let errors = Errors::between(&actual, &ring_coverage(outer, inner));
    check(&errors, 4.0, 24.0, "the path of a ring");
}

#[test]
fn the_side_of_a_vast_turned_box_keeps_its_place_and_its_slope() {
    let turn = Affine::translate(CANVAS.center().to_vec2()) * Affine::rotate(0.3);
    let half_plane = |reach: f64| {
        let picture = Picture::filled(Rect::new(-reach, 0.0, reach / 3.0, reach), Color::BLACK);
        let mut builder = PictureBuilder::new();
        builder.group(picture, turn, Effects::default());
        draw_picture(builder.finish())
    };

    let expected = half_plane(9000.0);
    for reach in [6e7, 3e9] {
        assert!(
            largest_difference(&half_plane(reach), &expected) <= 1,
            "{reach}"
        );
    }
}

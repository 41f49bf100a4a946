//! Times finding the outlines of strokes, beside tiny-skia's stroker at the same tolerance.
//!
//! `cargo bench --package multiplane-raster --bench strokes`

use std::hint::black_box;
use std::time::Instant;

use multiplane_raster::Shape;
use multiplane_raster::kurbo::{BezPath, PathEl, Point, Stroke};
use multiplane_raster::tiny_skia as skia;

const PATHS: usize = 2000;
const SEGMENTS: usize = 8;
const SIZE: f64 = 100.0;
const WIDTH: f64 = 2.0;

/// tiny-skia strays by a quarter of a unit over this, and we by 1/8192 of a path's size.
const RESOLUTION: f32 = 2048.0 / SIZE as f32;

fn random_path(random: &mut fastrand::Rng, is_curved: bool) -> BezPath {
    let mut point = || Point::new(random.f64() * SIZE, random.f64() * SIZE);

    let mut path = BezPath::new();
    path.move_to(point());
    for _ in 0..SEGMENTS {
        if is_curved {
            path.curve_to(point(), point(), point());
        } else {
            path.line_to(point());
        }
    }
    path
}

fn to_skia(path: &BezPath) -> skia::Path {
    let mut builder = skia::PathBuilder::new();
    for element in path {
        match element {
            PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
            PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
            PathEl::CurveTo(a, b, to) => {
                let [ax, ay, bx, by, x, y] =
                    [a.x, a.y, b.x, b.y, to.x, to.y].map(|value| value as f32);
                builder.cubic_to(ax, ay, bx, by, x, y);
            }
            PathEl::QuadTo(..) | PathEl::ClosePath => unreachable!("the paths have none"),
        }
    }
    builder.finish().expect("a finite path")
}

/// The best of several runs, in nanoseconds for each segment.
fn time<P, T>(paths: &[P], stroke: impl Fn(&P) -> T) -> f64 {
    let mut best = f64::INFINITY;
    for _ in 0..9 {
        let start = Instant::now();
        for path in paths {
            black_box(stroke(path));
        }
        best = best.min(start.elapsed().as_secs_f64());
    }
    best * 1e9 / (PATHS * SEGMENTS) as f64
}

fn main() {
    let our_pen = Stroke::new(WIDTH);
    let their_pen = skia::Stroke {
        width: WIDTH as f32,
        line_cap: skia::LineCap::Round,
        line_join: skia::LineJoin::Round,
        ..skia::Stroke::default()
    };

    let mut random = fastrand::Rng::with_seed(1);
    for (name, is_curved) in [("line", false), ("curve", true)] {
        let paths: Vec<_> = (0..PATHS)
            .map(|_| random_path(&mut random, is_curved))
            .collect();
        let skia_paths: Vec<_> = paths.iter().map(to_skia).collect();

        let ours = time(&paths, |path| Shape::stroke(path, &our_pen));
        let theirs = time(&skia_paths, |path| path.stroke(&their_pen, RESOLUTION));
        println!(
            "{name}: {ours:.0} ns, and {theirs:.0} ns in tiny-skia: {:.1}×",
            theirs / ours
        );
    }
}

//! The coverage of a shape as we paint it and as tiny-skia does at a far higher resolution, and how
//! two coverages differ.

use multiplane_raster::kurbo::{BezPath, PathEl};
use multiplane_raster::{Color, FillRule, Picture, Shape, tiny_skia};

use crate::canvas::Canvas;
use crate::scene_of;

/// With tiny-skia's own 4×4 samples, a pixel has 32×32.
pub(crate) const ZOOM: u32 = 8;

/// The share of each pixel that a shape covers, from 0 to 255.
pub(crate) type Coverage = Vec<f64>;

pub(crate) fn painted(shape: impl Into<Shape>, width: u32, height: u32) -> Coverage {
    let scene = scene_of(Picture::filled(shape, Color::BLACK));
    let canvas = Canvas::transparent(width, height).fresh(&scene);
    canvas.pixels.iter().map(|pixel| pixel[3].into()).collect()
}

pub(crate) fn to_skia(path: &BezPath) -> tiny_skia::Path {
    let mut builder = tiny_skia::PathBuilder::new();
    for element in path {
        match element {
            PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
            PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
            PathEl::QuadTo(a, to) => {
                builder.quad_to(a.x as f32, a.y as f32, to.x as f32, to.y as f32);
            }
            PathEl::CurveTo(a, b, to) => builder.cubic_to(
                a.x as f32,
                a.y as f32,
                b.x as f32,
                b.y as f32,
                to.x as f32,
                to.y as f32,
            ),
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish().unwrap()
}

pub(crate) fn in_skia(path: &tiny_skia::Path, rule: FillRule, width: u32, height: u32) -> Coverage {
    let rule = match rule {
        FillRule::NonZero => tiny_skia::FillRule::Winding,
        FillRule::EvenOdd => tiny_skia::FillRule::EvenOdd,
    };
    let zoom = tiny_skia::Transform::from_scale(ZOOM as f32, ZOOM as f32);
    let mut mask = tiny_skia::Mask::new(width * ZOOM, height * ZOOM).unwrap();
    mask.fill_path(path, rule, true, zoom);

    let mut coverage = vec![0.0; (width * height) as usize];
    for (y, samples) in mask.data().chunks((width * ZOOM) as usize).enumerate() {
        let row = &mut coverage[y / ZOOM as usize * width as usize..];
        for (pixel, samples) in row.iter_mut().zip(samples.chunks(ZOOM as usize)) {
            let sum: u32 = samples.iter().copied().map(u32::from).sum();
            *pixel += f64::from(sum) / f64::from(ZOOM * ZOOM);
        }
    }
    coverage
}

/// How far coverages are from those expected, in levels.
#[derive(Debug, Default)]
pub(crate) struct Errors {
    /// How many pixels should be partly covered.
    pub edge_pixels: usize,
    sum_on_edges: f64,
    pub largest_on_edges: f64,
    /// The largest error in a pixel that should be empty or full.
    pub largest_elsewhere: f64,
}

impl Errors {
    pub(crate) fn between(actual: &Coverage, expected: &Coverage) -> Self {
        let mut errors = Self::default();
        errors.add(actual, expected);
        errors
    }

    pub(crate) fn add(&mut self, actual: &Coverage, expected: &Coverage) {
        for (actual, &expected) in actual.iter().zip(expected) {
            let error = (actual - expected).abs();
            if (0.5..254.5).contains(&expected) {
                self.edge_pixels += 1;
                self.sum_on_edges += error;
                self.largest_on_edges = self.largest_on_edges.max(error);
            } else {
                self.largest_elsewhere = self.largest_elsewhere.max(error);
            }
        }
    }

    pub(crate) fn mean_on_edges(&self) -> f64 {
        self.sum_on_edges / self.edge_pixels.max(1) as f64
    }
}

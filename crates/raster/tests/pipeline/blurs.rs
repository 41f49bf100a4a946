//! Blurs of every width, against the three box blurs of Filter Effects §9.14.

use multiplane_raster::kurbo::{Affine, Rect};
use multiplane_raster::{Color, Effects, Filter, PictureBuilder};

use crate::{WIDTH, draw_picture};

/// How far past the canvas the calculation goes on each side, which is more than any blur here reaches.
const MARGIN: usize = 400;

/// A row of levels after the spec's boxes.
fn three_boxes(mut row: Vec<f64>, deviation: f64) -> Vec<f64> {
    let size = (deviation * 3.0 * std::f64::consts::TAU.sqrt() / 4.0 + 0.5) as usize;
    let short = (size - 1) / 2;
    let long = size / 2;

    for (before, after) in [(short, long), (long, short), (long, long)] {
        let mean = |x: usize| {
            let window = &row[x.saturating_sub(before)..row.len().min(x + after + 1)];
            window.iter().sum::<f64>() / (before + after + 1) as f64
        };
        row = (0..row.len()).map(mean).collect();
    }
    row
}

#[test]
fn bars_are_within_four_levels_at_any_width_and_place() {
    for deviation in [
        2.0, 3.4, 3.9, 5.0, 7.6, 9.0, 11.0, 15.2, 18.0, 20.0, 31.0, 33.0, 64.0,
    ] {
        for start in 50..58 {
            // The first bar is out of sight, and fixes where the reduced grid starts.
            let mut content = PictureBuilder::new();
            let mut row = vec![0.0; WIDTH as usize + 2 * MARGIN];
            for (left, width) in [(-390, 1), (start, 41), (start + 55, 3)] {
                let x = f64::from(left);
                content.fill(
                    Rect::new(x, -999.0, x + f64::from(width), 999.0),
                    Color::WHITE,
                );
                row[(MARGIN as i32 + left) as usize..][..width as usize].fill(255.0);
            }

            let mut builder = PictureBuilder::new();
            builder.fill(Rect::new(0.0, 0.0, 999.0, 999.0), Color::BLACK);
            let effects = Effects::default().with_filter(Filter::Blur(deviation));
            builder.group(content.finish(), Affine::IDENTITY, effects);
            let pixels = draw_picture(builder.finish());

            let expected = &three_boxes(row, deviation)[MARGIN..][..WIDTH as usize];
            for (x, (pixel, expected)) in pixels.iter().zip(expected).enumerate() {
                let error = (f64::from(pixel[0]) - expected).abs();
                assert!(error <= 4.0, "{deviation}, from {start}, at {x}: {error}");
            }
        }
    }
}

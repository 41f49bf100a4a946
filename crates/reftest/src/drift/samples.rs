//! A scene as 0.1 sampled it.
//!
//! 0.1 tested 4×4 points in each pixel. So it drew an upright line 0.6 px wide with a half or three
//! quarters of a pixel's ink, and one 0.15 px wide with a quarter or none. In two pictures alone
//! that looks exactly like a line of another colour. To tell them apart, the scene is magnified,
//! and read at those points.
//!
//! ```text
//! · · · · · ·    A corner of one pixel, magnified. Each point has a cell of 3×3 around it,
//! · x · · x ·    which shows the colours on both sides of an edge that passes close by.
//! · · · · · ·
//! ```

use std::collections::HashMap;

use multiplane::raster::PixelRect;

use super::channel::{CHANNELS, Channel};
use crate::picture::Pixel;
use crate::render::Magnifier;

/// Along each side of a pixel.
const POINTS: usize = 4;

/// The side of a point's cell, in magnified pixels.
const CELL: usize = 3;

const ZOOM: usize = POINTS * CELL;

/// The side of the squares of pixels that are magnified at once, and only when they are needed.
const BLOCK: usize = 16;

/// A point whose magnified pixel is covered by a half, give or take this, may be on either side.
const TIE: f32 = 0.2;

/// The values that sampling may give one channel of a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Sampled {
    pub low: f32,
    pub high: f32,
    /// Across the strongest edge in the pixel. A thin line has more than its pixels show.
    pub contrast: f32,
}

type Block = Vec<[Sampled; CHANNELS.len()]>;

pub(super) struct Samples {
    magnifier: Magnifier,
    /// By column and row. There is none where the scene could not be magnified.
    blocks: HashMap<(usize, usize), Option<Block>>,
}

impl Samples {
    pub(super) fn new(magnifier: Magnifier) -> Self {
        Self {
            magnifier,
            blocks: HashMap::new(),
        }
    }

    pub(super) fn at(&mut self, x: usize, y: usize, channel: usize) -> Option<Sampled> {
        let column = x / BLOCK;
        let row = y / BLOCK;
        let block = self
            .blocks
            .entry((column, row))
            .or_insert_with(|| sample_block(&mut self.magnifier, column, row));
        Some(block.as_ref()?[y % BLOCK * BLOCK + x % BLOCK][channel])
    }
}

fn sample_block(magnifier: &mut Magnifier, column: usize, row: usize) -> Option<Block> {
    const SIDE: usize = BLOCK * ZOOM;
    const WEIGHT: f32 = 1.0 / (POINTS * POINTS) as f32;

    let part = PixelRect {
        x: (column * BLOCK) as u32,
        y: (row * BLOCK) as u32,
        width: BLOCK as u32,
        height: BLOCK as u32,
    };
    let magnified = magnifier.draw(part, ZOOM as u32)?;

    let mut block = vec![[Sampled::default(); CHANNELS.len()]; BLOCK * BLOCK];
    for top in (0..SIDE).step_by(CELL) {
        for left in (0..SIDE).step_by(CELL) {
            let cell: [Pixel; CELL * CELL] =
                std::array::from_fn(|at| magnified[(top + at / CELL) * SIDE + left + at % CELL]);

            let pixel = &mut block[top / ZOOM * BLOCK + left / ZOOM];
            for (sum, channel) in pixel.iter_mut().zip(CHANNELS) {
                let point = sample_point(&cell, channel);
                sum.low += WEIGHT * point.low;
                sum.high += WEIGHT * point.high;
                sum.contrast = sum.contrast.max(point.contrast);
            }
        }
    }
    Some(block)
}

/// The value at the very middle of a cell: that of whichever side covers more of the middle pixel.
fn sample_point(cell: &[Pixel; CELL * CELL], channel: Channel) -> Sampled {
    let middle = cell[cell.len() / 2];
    let value = channel.read(middle);

    let mut darkest = value;
    let mut lightest = value;
    for &pixel in cell {
        if pixel != middle {
            darkest = darkest.min(channel.read(pixel));
            lightest = lightest.max(channel.read(pixel));
        }
    }

    let contrast = lightest - darkest;
    let may_be_dark = value - darkest <= (0.5 + TIE) * contrast;
    let may_be_light = value - darkest >= (0.5 - TIE) * contrast;

    Sampled {
        low: if may_be_dark { darkest } else { lightest },
        high: if may_be_light { lightest } else { darkest },
        contrast,
    }
}

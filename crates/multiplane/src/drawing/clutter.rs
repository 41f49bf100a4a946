//! How much a picture has going on in any rectangle, from tables of running sums.

use multiplane_raster::kurbo::Rect;

use crate::Picture;
use crate::region::Region;

/// Neighbouring pixels that differ by more than this in a channel lie across an edge.
const EDGE_LEVELS: u8 = 12;

/// Counts of pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    /// Those on an edge, as all of a line or a letter is.
    pub edges: u32,
    /// Those that are not paper.
    pub ink: u32,
}

pub(super) struct Clutter {
    /// Where the picture lies, in CSS pixels.
    bounds: Rect,
    /// Its pixels to a CSS pixel.
    scale: f64,
    stride: usize,
    /// For each corner of a pixel, the counts of all that is above it and to its left.
    sums: Vec<Counts>,
}

impl Clutter {
    pub(super) fn new(picture: &Picture, window: Region, scale: f64) -> Self {
        let paper = picture.paper();
        let stride = picture.width() as usize + 1;
        let mut sums = vec![Counts::default(); stride];

        for y in 0..picture.height() {
            let row = picture.row(y);
            let above = picture.row(y.saturating_sub(1));

            let mut in_row = Counts::default();
            sums.push(in_row);
            for x in 0..row.len() {
                let pixel = row[x];
                if differ(pixel, above[x]) || differ(pixel, row[x.saturating_sub(1)]) {
                    in_row.edges += 1;
                }
                if differ(pixel, paper) {
                    in_row.ink += 1;
                }

                let before = sums[sums.len() - stride];
                sums.push(Counts {
                    edges: before.edges + in_row.edges,
                    ink: before.ink + in_row.ink,
                });
            }
        }

        Self {
            bounds: window.to_rect(scale),
            scale,
            stride,
            sums,
        }
    }

    /// Outside the picture there is nothing.
    pub(super) fn within(&self, rect: Rect) -> Counts {
        let rect = rect.intersect(self.bounds) - self.bounds.origin().to_vec2();
        if rect.area() <= 0.0 {
            return Counts::default();
        }

        let pixels = rect.scale_from_origin(self.scale).round();
        let at = |x: f64, y: f64| self.sums[y as usize * self.stride + x as usize];
        let added = [at(pixels.x0, pixels.y0), at(pixels.x1, pixels.y1)];
        let taken = [at(pixels.x0, pixels.y1), at(pixels.x1, pixels.y0)];
        let sum = |count: fn(Counts) -> u32| {
            let pixels = count(added[0]) + count(added[1]) - count(taken[0]) - count(taken[1]);
            (f64::from(pixels) / (self.scale * self.scale)) as u32
        };

        Counts {
            edges: sum(|counts| counts.edges),
            ink: sum(|counts| counts.ink),
        }
    }
}

fn differ(one: [u8; 4], other: [u8; 4]) -> bool {
    one != other && (0..4).any(|channel| one[channel].abs_diff(other[channel]) > EDGE_LEVELS)
}

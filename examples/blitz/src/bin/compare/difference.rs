//! Tells the differences that antialiasing explains from those that it does not.
//!
//! Moving an edge by half a pixel changes a pixel by at most half of the edge's contrast. So a
//! difference lies at an edge if it is within half of the range of the 3×3 pixels around it, in both
//! pictures. A shape that one of them lacks leaves that one flat, and is a real difference.

use std::fmt;
use std::path::Path;

use image::{Rgb, RgbImage};
use multiplane_blitz::Outcome;

/// Two ways of rounding a gradient or a blur differ by up to this many levels.
const TOLERANCE: u8 = 8;

/// A picture is different if more pixels than this differ away from edges. A few lie where thin
/// strokes meet, and neither backend's coverage is exact.
const MOST_STRAY_PIXELS: usize = 50;

/// Both backends' opaque RGBA pixels.
pub struct Pair {
    pub ours: Vec<u8>,
    pub theirs: Vec<u8>,
    pub width: u32,
    pub height: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Same,
    Edge,
    Real,
}

impl Pair {
    fn color(&self, pixels: &[u8], x: u32, y: u32) -> [u8; 3] {
        let [red, green, blue, _] = pixels.as_chunks().0[(y * self.width + x) as usize];
        [red, green, blue]
    }

    fn verdict(&self, x: u32, y: u32) -> Verdict {
        let ours = self.color(&self.ours, x, y);
        let theirs = self.color(&self.theirs, x, y);

        let difference = (0..3).map(|channel| ours[channel].abs_diff(theirs[channel]));
        let difference = difference.max().unwrap_or(0);
        if difference <= TOLERANCE {
            return Verdict::Same;
        }

        let contrast = self
            .contrast(&self.ours, x, y)
            .min(self.contrast(&self.theirs, x, y));
        if difference <= TOLERANCE + contrast / 2 {
            Verdict::Edge
        } else {
            Verdict::Real
        }
    }

    /// The widest range of a channel, in the pixels around a place.
    fn contrast(&self, pixels: &[u8], x: u32, y: u32) -> u8 {
        let mut least = [u8::MAX; 3];
        let mut greatest = [0; 3];
        for y in y.saturating_sub(1)..self.height.min(y + 2) {
            for x in x.saturating_sub(1)..self.width.min(x + 2) {
                for (channel, level) in self.color(pixels, x, y).into_iter().enumerate() {
                    least[channel] = least[channel].min(level);
                    greatest[channel] = greatest[channel].max(level);
                }
            }
        }

        let ranges = (0..3).map(|channel| greatest[channel] - least[channel]);
        ranges.max().unwrap_or(0)
    }

    /// Ours, theirs, and a map in which edges are grey and real differences are red.
    fn side_by_side(&self) -> RgbImage {
        RgbImage::from_fn(3 * self.width, self.height, |across, y| {
            let x = across % self.width;
            Rgb(match across / self.width {
                0 => self.color(&self.ours, x, y),
                1 => self.color(&self.theirs, x, y),
                _ => match self.verdict(x, y) {
                    Verdict::Same => [255; 3],
                    Verdict::Edge => [190; 3],
                    Verdict::Real => [255, 0, 0],
                },
            })
        })
    }
}

#[derive(Default)]
pub struct Tally {
    files: usize,
    different: usize,
}

impl Tally {
    /// Counts a pair. One that differs is printed, and written into `out`.
    pub fn add(&mut self, path: &Path, pair: &Pair, out: &Path) -> Outcome {
        let mut at_edges = 0;
        let mut real = 0;
        for y in 0..pair.height {
            for x in 0..pair.width {
                match pair.verdict(x, y) {
                    Verdict::Same => {}
                    Verdict::Edge => at_edges += 1,
                    Verdict::Real => real += 1,
                }
            }
        }

        self.files += 1;
        if real <= MOST_STRAY_PIXELS {
            return Ok(());
        }
        self.different += 1;

        // Files in different folders can have the same name.
        let stem = path.file_stem().unwrap_or_default().display();
        let name = format!("{}-{stem}.png", self.files);
        println!(
            "{}: {at_edges} pixels differ at edges, and {real} elsewhere: {name}",
            path.display()
        );
        Ok(pair.side_by_side().save(out.join(name))?)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let same = self.files - self.different;
        write!(formatter, "{same} of {} differ only at edges", self.files)
    }
}

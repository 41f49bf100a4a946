//! Whether two pictures differ only as the painters of two versions do.
//!
//! 0.1 counted 4×4 samples for a path's coverage, and 0.2 takes its exact area. That moves an edge
//! by a fraction of a pixel, and leaves its colours alone. Resampled images and blurs move by a few
//! levels. But a shape that has moved and a line of another colour also differ only at edges, so
//! no bound on single pixels tells the two kinds apart. [`Window`] therefore asks of the
//! surroundings of each changed pixel whether they have kept their place and their ink.
//!
//! Thin lines did not keep their ink in 0.1. So a window that fails gets a second look, in which
//! whatever [`Samples`] shows that sampling would have done to the scene is forgiven.

mod channel;
mod samples;
mod version;
mod window;

use std::fmt;

use crate::picture::{Picture, Pixel};
use crate::render::Magnifier;
use channel::{CHANNELS, premultiply};
use samples::Samples;
pub(crate) use version::Version;
use window::{RADIUS, Window};

/// How far apart two roundings of one value may be, in levels.
const ROUNDING: f32 = 1.0;

/// How far a resampled image or a blur may move in one pixel, in levels.
const FEW_LEVELS: f32 = 4.0;

/// How far around a pixel to look, to tell a flat area from a blur. A blur has flat steps too, and
/// they are narrower.
const FLAT_RADIUS: isize = 12;

/// So many faint steps in a row are a gradation. The two sides of a faint shape have up to four.
const GRADATION_STEPS: usize = 5;

/// A pixel at which two pictures differ by more than drift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Excess {
    x: usize,
    y: usize,
}

impl fmt::Display for Excess {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{},{}", self.x, self.y)
    }
}

/// The first place where `old` has more than drifted into `new`, which must be of its size.
///
/// The magnifier is for the scene that `new` shows. Without one, thin lines are seldom drift.
pub(crate) fn find_excess(
    old: &Picture,
    new: &Picture,
    magnifier: Option<Magnifier>,
) -> Option<Excess> {
    let width = new.size().width as usize;
    let mut samples = magnifier.map(Samples::new);

    for (index, (before, after)) in old.pixels().iter().zip(new.pixels()).enumerate() {
        if before == after {
            continue;
        }
        let x = index % width;
        let y = index / width;

        for channel in 0..CHANNELS.len() {
            let spot = Spot {
                old,
                new,
                x,
                y,
                channel,
            };
            if !spot.is_drift(samples.as_mut()) {
                return Some(Excess { x, y });
            }
        }
    }
    None
}

/// One channel of one pixel in both pictures, and the origin of offsets to its neighbours.
struct Spot<'a> {
    old: &'a Picture,
    new: &'a Picture,
    x: usize,
    y: usize,
    /// An index into [`CHANNELS`].
    channel: usize,
}

impl Spot<'_> {
    fn is_drift(&self, samples: Option<&mut Samples>) -> bool {
        let change = (self.value(self.old, 0, 0) - self.value(self.new, 0, 0)).abs();
        if change == 0.0 {
            return true;
        }
        if change <= ROUNDING {
            return !(self.is_flat(self.old) && self.is_flat(self.new));
        }

        // A filter after a blur rounds again, and doubles a few of the blur's differences.
        if change <= 2.0 * ROUNDING && self.is_near_rounding() {
            return true;
        }

        let mut window = Window::new(
            |dx, dy| self.value(self.old, dx, dy),
            |dx, dy| self.value(self.new, dx, dy),
        );
        if window.is_drift() {
            return true;
        }

        // The steps of a blur look like faint edges, but rounding alone decides where they lie.
        if change <= FEW_LEVELS && window.keeps_ink() && self.is_in_gradation() {
            return true;
        }

        let Some(samples) = samples else {
            return false;
        };
        for dy in -RADIUS..=RADIUS {
            for dx in -RADIUS..=RADIUS {
                let (x, y) = self.neighbour(dx, dy);
                match samples.at(x, y, self.channel) {
                    Some(sampled) => window.forgive(dx, dy, sampled),
                    None => return false,
                }
            }
        }
        window.is_drift()
    }

    fn is_flat(&self, picture: &Picture) -> bool {
        let middle = self.value(picture, 0, 0);
        for dy in -FLAT_RADIUS..=FLAT_RADIUS {
            for dx in -FLAT_RADIUS..=FLAT_RADIUS {
                if self.value(picture, dx, dy) != middle {
                    return false;
                }
            }
        }
        true
    }

    /// Whether a pixel nearby differs by rounding, in any channel.
    fn is_near_rounding(&self) -> bool {
        for dy in -RADIUS..=RADIUS {
            for dx in -RADIUS..=RADIUS {
                let old = self.pixel(self.old, dx, dy);
                let new = self.pixel(self.new, dx, dy);
                for (old, new) in old.into_iter().zip(new) {
                    if f32::from(old.abs_diff(new)) == ROUNDING {
                        return true;
                    }
                }
            }
        }
        false
    }

    fn is_in_gradation(&self) -> bool {
        let mut steps_across = 0;
        let mut steps_down = 0;
        for at in -FLAT_RADIUS..FLAT_RADIUS {
            if is_faint_step(self.pixel(self.new, at, 0), self.pixel(self.new, at + 1, 0)) {
                steps_across += 1;
            }
            if is_faint_step(self.pixel(self.new, 0, at), self.pixel(self.new, 0, at + 1)) {
                steps_down += 1;
            }
        }
        steps_across.max(steps_down) >= GRADATION_STEPS
    }

    /// Past its sides, a picture repeats its outermost pixels.
    fn neighbour(&self, dx: isize, dy: isize) -> (usize, usize) {
        let size = self.new.size();
        let x = self.x.saturating_add_signed(dx);
        let y = self.y.saturating_add_signed(dy);
        (
            x.min(size.width as usize - 1),
            y.min(size.height as usize - 1),
        )
    }

    fn pixel(&self, picture: &Picture, dx: isize, dy: isize) -> Pixel {
        let (x, y) = self.neighbour(dx, dy);
        premultiply(picture.pixels()[y * picture.size().width as usize + x])
    }

    fn value(&self, picture: &Picture, dx: isize, dy: isize) -> f32 {
        CHANNELS[self.channel].read(self.pixel(picture, dx, dy))
    }
}

fn is_faint_step(from: Pixel, to: Pixel) -> bool {
    let mut largest = 0;
    for (from, to) in from.into_iter().zip(to) {
        largest = largest.max(from.abs_diff(to));
    }
    largest > 0 && f32::from(largest) <= FEW_LEVELS
}

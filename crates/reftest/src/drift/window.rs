//! The surroundings of a changed pixel, in one channel, and the bounds that drift keeps to there.
//!
//! Every bound is a share of the new picture's own contrast, so a pale shape is held as tightly as
//! a black one, and where nothing is drawn any more, nothing may have been. The shares are a little
//! above the largest that were measured between 0.1 and 0.2.

use multiplane::raster::kurbo::Vec2;

use super::samples::Sampled;
use super::{FEW_LEVELS, ROUNDING};

/// Wide enough for the errors of single samples to cancel along an edge.
pub(super) const RADIUS: isize = 4;

/// There is one more ring of pixels, for the gradients of the outermost.
const SIDE: usize = 2 * RADIUS as usize + 3;

/// How far a resampled image or a blur may move on average over a window, in levels.
const MEAN_LEVELS: f64 = 2.0;

/// How much of the contrast around it one pixel may change by.
const PIXEL_SHARE: f32 = 0.4;

/// How far an edge may move, in pixels. A diagonal that moves by one pixel moves 0.7 across itself.
const EDGE_SHIFT: f64 = 0.3;

/// How far the two sides of a line may each move outward or inward, in pixels.
const SWELL: f64 = 0.07;

/// How far sampling strays on a curve, as a share of its contrast: about one sample in sixteen.
const SAMPLING_NOISE: f32 = 0.08;

/// How far to each side an edge must run level or upright to count as straight.
const STRAIGHT_REACH: isize = 3;

/// Values by their offset from the changed pixel.
struct Grid([[f32; SIDE]; SIDE]);

impl Grid {
    const MIDDLE: isize = SIDE as isize / 2;

    fn new(value: impl Fn(isize, isize) -> f32) -> Self {
        let mut grid = Self([[0.0; SIDE]; SIDE]);
        for dy in -Self::MIDDLE..=Self::MIDDLE {
            for dx in -Self::MIDDLE..=Self::MIDDLE {
                grid.set(dx, dy, value(dx, dy));
            }
        }
        grid
    }

    fn at(&self, dx: isize, dy: isize) -> f32 {
        self.0[(Self::MIDDLE + dy) as usize][(Self::MIDDLE + dx) as usize]
    }

    fn set(&mut self, dx: isize, dy: isize, value: f32) {
        self.0[(Self::MIDDLE + dy) as usize][(Self::MIDDLE + dx) as usize] = value;
    }

    /// The range of the middle pixel and its eight neighbours.
    fn contrast(&self) -> f32 {
        let mut low = f32::MAX;
        let mut high = f32::MIN;
        for dy in -1..=1 {
            for dx in -1..=1 {
                low = low.min(self.at(dx, dy));
                high = high.max(self.at(dx, dy));
            }
        }
        high - low
    }

    fn gradient(&self, dx: isize, dy: isize) -> Vec2 {
        let across = self.at(dx + 1, dy) - self.at(dx - 1, dy);
        let down = self.at(dx, dy + 1) - self.at(dx, dy - 1);
        Vec2::new(across.into(), down.into()) / 2.0
    }

    /// Like the gradient's length, but the two sides of a thin line add up instead of cancelling.
    fn variation(&self, dx: isize, dy: isize) -> f64 {
        let step = |x, y| (self.at(x, y) - self.at(dx, dy)).abs();
        let across = step(dx - 1, dy) + step(dx + 1, dy);
        let down = step(dx, dy - 1) + step(dx, dy + 1);
        Vec2::new(across.into(), down.into()).length() / 2.0
    }

    /// Whether nothing varies along the middle three rows, or along the middle three columns.
    fn is_straight(&self) -> bool {
        let mut is_level = true;
        let mut is_upright = true;
        for across in -1..=1 {
            for along in -STRAIGHT_REACH..=STRAIGHT_REACH {
                is_level &= self.at(along, across) == self.at(0, across);
                is_upright &= self.at(across, along) == self.at(across, 0);
            }
        }
        is_level || is_upright
    }
}

/// Sums over a window, in which a pixel counts for less the further it is from the middle.
#[derive(Default)]
struct Sums {
    /// Of the changes: the ink that was gained or lost.
    ink: f64,
    /// Of the pixels that changed.
    changed: f64,
    /// Of the same, with the weights squared, since that is how random errors add up.
    changed_squared: f64,
    /// Its length is the contrast times the length of the edges that have no opposite edge nearby.
    gradient: Vec2,
    /// The contrast times the length of all edges.
    variation: f64,
    /// Of each change times the gradient. Divided by `energy`, it is the shift that fits best.
    flow: Vec2,
    /// Of the gradient's squares.
    energy: f64,
    /// The most that rounding can add to `flow`.
    flow_rounding: f64,
}

impl Sums {
    fn keep_place(&self) -> bool {
        self.flow.length() <= EDGE_SHIFT * self.energy + self.flow_rounding
    }

    /// A lone edge gains or loses ink as it moves. What one side of a line gains, the other loses.
    fn keep_ink(&self, noise: f32) -> bool {
        let by_shift = EDGE_SHIFT * self.gradient.length();
        let by_swell = SWELL * self.variation;
        let by_rounding = MEAN_LEVELS * self.changed;
        let by_noise = f64::from(noise) * self.changed_squared.sqrt();
        self.ink.abs() <= by_shift + by_swell + by_rounding + by_noise
    }
}

pub(super) struct Window {
    old: Grid,
    new: Grid,
    /// How far sampling may have strayed in one pixel, in levels. It is 0 until that is looked at.
    noise: f32,
}

impl Window {
    /// Each function gives a picture's value at an offset from the changed pixel.
    pub(super) fn new(
        old: impl Fn(isize, isize) -> f32,
        new: impl Fn(isize, isize) -> f32,
    ) -> Self {
        Self {
            old: Grid::new(old),
            new: Grid::new(new),
            noise: 0.0,
        }
    }

    /// Takes from a pixel's change as much as sampling explains.
    pub(super) fn forgive(&mut self, dx: isize, dy: isize, sampled: Sampled) {
        let old = self.old.at(dx, dy);
        let new = self.new.at(dx, dy);
        let explained = old.clamp(sampled.low.min(new), sampled.high.max(new));
        self.old.set(dx, dy, new + (old - explained).round());

        if dx.abs() <= 1 && dy.abs() <= 1 {
            self.noise = self.noise.max(SAMPLING_NOISE * sampled.contrast);
        }
    }

    pub(super) fn is_drift(&self) -> bool {
        if self.change(0, 0).abs() > self.pixel_bound() {
            return false;
        }
        let sums = self.sums();
        sums.keep_place() && sums.keep_ink(self.noise)
    }

    pub(super) fn keeps_ink(&self) -> bool {
        self.sums().keep_ink(self.noise)
    }

    fn change(&self, dx: isize, dy: isize) -> f32 {
        self.old.at(dx, dy) - self.new.at(dx, dy)
    }

    fn pixel_bound(&self) -> f32 {
        // Flat areas, boxes and rules have no curve to flatten, so sampling alone may explain them.
        if self.new.is_straight() && self.old.is_straight() {
            return if self.is_on_a_ramp() {
                FEW_LEVELS
            } else {
                ROUNDING
            };
        }
        FEW_LEVELS + PIXEL_SHARE * self.new.contrast() + self.noise
    }

    /// Whether the new picture rises steadily past the pixel, as a blurred edge does.
    fn is_on_a_ramp(&self) -> bool {
        let middle = self.new.at(0, 0);
        let is_between = |before: f32, after: f32| (before - middle) * (after - middle) < 0.0;
        is_between(self.new.at(-RADIUS, 0), self.new.at(RADIUS, 0))
            || is_between(self.new.at(0, -RADIUS), self.new.at(0, RADIUS))
    }

    fn sums(&self) -> Sums {
        let mut sums = Sums::default();
        for dy in -RADIUS..=RADIUS {
            for dx in -RADIUS..=RADIUS {
                let weight = ((RADIUS + 1 - dx.abs()) * (RADIUS + 1 - dy.abs())) as f64;
                let change = f64::from(self.change(dx, dy));
                let gradient = self.new.gradient(dx, dy);

                sums.gradient += weight * gradient;
                sums.variation += weight * self.new.variation(dx, dy);
                sums.energy += weight * gradient.length_squared();

                if change != 0.0 {
                    sums.ink += weight * change;
                    sums.changed += weight;
                    sums.changed_squared += weight * weight;
                    sums.flow += weight * change * gradient;
                    sums.flow_rounding += weight * f64::from(ROUNDING) * gradient.length();
                }
            }
        }
        sums
    }
}

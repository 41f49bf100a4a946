//! Rectangles of whole pixels.

use kurbo::Rect;
use multiplane_geometry::glam::DVec2;

/// No coordinate is further from the origin than this, so sums and differences of two fit an `i32`.
pub(crate) const FAR: i32 = 1 << 29;

/// The pixels with `x0 ≤ x < x1` and `y0 ≤ y < y1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Area {
    pub x0: i32,
    pub y0: i32,
    pub x1: i32,
    pub y1: i32,
}

impl Area {
    pub(crate) fn sized(x: i32, y: i32, width: usize, height: usize) -> Self {
        Self {
            x0: x,
            y0: y,
            x1: x + width as i32,
            y1: y + height as i32,
        }
    }

    /// The pixels that `rect` touches by more than rounding noise.
    pub(crate) fn around(rect: Rect) -> Self {
        const NOISE: f64 = 1.0 / 4096.0;
        let (low, high) = (|v: f64| floor(v + NOISE), |v: f64| -floor(NOISE - v));
        Self {
            x0: low(rect.x0),
            y0: low(rect.y0),
            x1: high(rect.x1),
            y1: high(rect.y1),
        }
    }

    /// The pixels that a polygon's bounds touch.
    pub(crate) fn between((min, max): (DVec2, DVec2)) -> Self {
        Self::around(Rect::new(min.x, min.y, max.x, max.y))
    }

    pub(crate) fn width(self) -> usize {
        (self.x1 - self.x0).max(0) as usize
    }

    pub(crate) fn height(self) -> usize {
        (self.y1 - self.y0).max(0) as usize
    }

    pub(crate) fn len(self) -> usize {
        self.width() * self.height()
    }

    pub(crate) fn is_empty(self) -> bool {
        self.x1 <= self.x0 || self.y1 <= self.y0
    }

    pub(crate) fn rows(self) -> std::ops::Range<i32> {
        self.y0..if self.is_empty() { self.y0 } else { self.y1 }
    }

    pub(crate) fn intersect(self, other: Self) -> Self {
        Self {
            x0: self.x0.max(other.x0),
            y0: self.y0.max(other.y0),
            x1: self.x1.min(other.x1),
            y1: self.y1.min(other.y1),
        }
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        !self.intersect(other).is_empty()
    }

    pub(crate) fn contains(self, other: Self) -> bool {
        self.intersect(other) == other
    }

    pub(crate) fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                x0: self.x0.min(other.x0),
                y0: self.y0.min(other.y0),
                x1: self.x1.max(other.x1),
                y1: self.y1.max(other.y1),
            },
        }
    }

    pub(crate) fn grown(self, by: i32) -> Self {
        Self {
            x0: self.x0 - by,
            y0: self.y0 - by,
            x1: self.x1 + by,
            y1: self.y1 + by,
        }
    }

    pub(crate) fn moved(self, x: i32, y: i32) -> Self {
        Self {
            x0: self.x0 + x,
            y0: self.y0 + y,
            x1: self.x1 + x,
            y1: self.y1 + y,
        }
    }

    pub(crate) fn rect(self) -> Rect {
        Rect::new(
            self.x0.into(),
            self.y0.into(),
            self.x1.into(),
            self.y1.into(),
        )
    }

    pub(crate) fn min(self) -> DVec2 {
        DVec2::new(self.x0.into(), self.y0.into())
    }

    pub(crate) fn max(self) -> DVec2 {
        DVec2::new(self.x1.into(), self.y1.into())
    }

    /// The union of the [`cells`](Self::cells) that the area touches.
    pub(crate) fn rounded_out(self, width: usize, height: usize) -> Self {
        let down = |value: i32, step: usize| value - value.rem_euclid(step as i32);
        Self {
            x0: down(self.x0, width),
            y0: down(self.y0, height),
            x1: -down(-self.x1, width),
            y1: -down(-self.y1, height),
        }
    }

    /// The cells that the area touches, of a grid that is anchored at the origin, row by row.
    pub(crate) fn cells(self, width: usize, height: usize) -> impl Iterator<Item = Self> {
        let starts = move |from: i32, to: i32, step: usize| {
            (from - from.rem_euclid(step as i32)..if self.is_empty() { i32::MIN } else { to })
                .step_by(step)
        };
        starts(self.y0, self.y1, height).flat_map(move |y| {
            starts(self.x0, self.x1, width).map(move |x| Self::sized(x, y, width, height))
        })
    }
}

/// Rounds down, to within [`FAR`] of the origin. NaN gives zero.
#[inline]
pub(crate) fn floor(value: f64) -> i32 {
    let toward_zero = (value as i32).clamp(-FAR, FAR);
    toward_zero - i32::from(f64::from(toward_zero) > value)
}

/// Whether `rect` is finite and has an area.
pub(crate) fn is_solid(rect: Rect) -> bool {
    rect.is_finite() && rect.x0 < rect.x1 && rect.y0 < rect.y1
}

/// The least and the greatest corner.
pub(crate) fn corners(rect: Rect) -> (DVec2, DVec2) {
    (DVec2::new(rect.x0, rect.y0), DVec2::new(rect.x1, rect.y1))
}

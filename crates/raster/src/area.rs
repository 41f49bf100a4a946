//! Rectangles of whole pixels.

use std::ops::Range;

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
    #[inline]
    pub(crate) const fn sized(x: i32, y: i32, width: usize, height: usize) -> Self {
        Self {
            x0: x,
            y0: y,
            x1: x + width as i32,
            y1: y + height as i32,
        }
    }

    /// The pixels that `rect` touches by more than rounding noise.
    #[inline]
    pub(crate) fn around(rect: Rect) -> Self {
        const NOISE: f64 = 1.0 / 4096.0;

        Self {
            x0: floor(rect.x0 + NOISE),
            y0: floor(rect.y0 + NOISE),
            x1: ceil(rect.x1 - NOISE),
            y1: ceil(rect.y1 - NOISE),
        }
    }

    /// The pixels that lie wholly inside `rect`.
    #[inline]
    pub(crate) fn inside(rect: Rect) -> Self {
        Self {
            x0: ceil(rect.x0),
            y0: ceil(rect.y0),
            x1: floor(rect.x1),
            y1: floor(rect.y1),
        }
    }

    /// The pixels that a polygon's bounds touch.
    #[inline]
    pub(crate) fn between((min, max): (DVec2, DVec2)) -> Self {
        Self::around(Rect::new(min.x, min.y, max.x, max.y))
    }

    #[inline]
    pub(crate) fn width(self) -> usize {
        (self.x1 - self.x0).max(0) as usize
    }

    #[inline]
    pub(crate) fn height(self) -> usize {
        (self.y1 - self.y0).max(0) as usize
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.width().saturating_mul(self.height())
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.x1 <= self.x0 || self.y1 <= self.y0
    }

    #[inline]
    pub(crate) fn rows(self) -> Range<i32> {
        if self.is_empty() {
            return 0..0;
        }
        self.y0..self.y1
    }

    #[inline]
    pub(crate) fn intersect(self, other: Self) -> Self {
        Self {
            x0: self.x0.max(other.x0),
            y0: self.y0.max(other.y0),
            x1: self.x1.min(other.x1),
            y1: self.y1.min(other.y1),
        }
    }

    #[inline]
    pub(crate) fn meets(self, other: Self) -> bool {
        !self.intersect(other).is_empty()
    }

    #[inline]
    pub(crate) fn contains(self, other: Self) -> bool {
        self.intersect(other) == other
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        if self.is_empty() {
            return other;
        }
        if other.is_empty() {
            return self;
        }

        Self {
            x0: self.x0.min(other.x0),
            y0: self.y0.min(other.y0),
            x1: self.x1.max(other.x1),
            y1: self.y1.max(other.y1),
        }
    }

    /// A rectangle around what is left of this one without `other`.
    #[inline]
    pub(crate) fn around_rest_of(mut self, other: Self) -> Self {
        let taken = self.intersect(other);
        if taken.is_empty() {
            return self;
        }

        if taken.width() == self.width() && taken.y0 == self.y0 {
            self.y0 = taken.y1;
        } else if taken.width() == self.width() && taken.y1 == self.y1 {
            self.y1 = taken.y0;
        } else if taken.height() == self.height() && taken.x0 == self.x0 {
            self.x0 = taken.x1;
        } else if taken.height() == self.height() && taken.x1 == self.x1 {
            self.x1 = taken.x0;
        }
        self
    }

    #[inline]
    pub(crate) fn grown(self, by: i32) -> Self {
        Self {
            x0: self.x0 - by,
            y0: self.y0 - by,
            x1: self.x1 + by,
            y1: self.y1 + by,
        }
    }

    #[inline]
    pub(crate) fn moved(self, x: i32, y: i32) -> Self {
        Self {
            x0: self.x0 + x,
            y0: self.y0 + y,
            x1: self.x1 + x,
            y1: self.y1 + y,
        }
    }

    /// The same pixels, counted from the corner of `outer`.
    #[inline]
    pub(crate) fn relative_to(self, outer: Self) -> Self {
        self.moved(-outer.x0, -outer.y0)
    }

    #[inline]
    pub(crate) fn rect(self) -> Rect {
        Rect::new(
            self.x0.into(),
            self.y0.into(),
            self.x1.into(),
            self.y1.into(),
        )
    }

    #[inline]
    pub(crate) fn min(self) -> DVec2 {
        DVec2::new(self.x0.into(), self.y0.into())
    }

    #[inline]
    pub(crate) fn max(self) -> DVec2 {
        DVec2::new(self.x1.into(), self.y1.into())
    }

    /// The union of the [`cells`](Self::cells) that the area touches.
    #[inline]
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
    #[inline]
    pub(crate) fn cells(self, width: usize, height: usize) -> impl Iterator<Item = Self> {
        let grid = if self.is_empty() {
            Self::default()
        } else {
            self.rounded_out(width, height)
        };

        grid.rows().step_by(height).flat_map(move |y| {
            let columns = (grid.x0..grid.x1).step_by(width);
            columns.map(move |x| Self::sized(x, y, width, height))
        })
    }
}

/// Rounds down, to within [`FAR`] of the origin. NaN gives zero.
#[inline]
pub(crate) fn floor(value: f64) -> i32 {
    let toward_zero = (value as i32).clamp(-FAR, FAR);
    toward_zero - i32::from(f64::from(toward_zero) > value)
}

/// Rounds up, as [`floor`] rounds down.
#[inline]
pub(crate) fn ceil(value: f64) -> i32 {
    -floor(-value)
}

/// Whether `rect` is finite and has an area.
#[inline]
pub(crate) fn has_area(rect: Rect) -> bool {
    rect.is_finite() && rect.x0 < rect.x1 && rect.y0 < rect.y1
}

/// The least and the greatest corner.
#[inline]
pub(crate) fn corners(rect: Rect) -> (DVec2, DVec2) {
    (DVec2::new(rect.x0, rect.y0), DVec2::new(rect.x1, rect.y1))
}
